use crate::paper::{PaperSettings, SampleOver, SamplingDensity, route_weights};
use crate::tests::games::{all_routes, lattice};
use crate::{MatrixGame, Point, Solver};

#[test]
fn less_covered_routes_weigh_more() {
    let game = MatrixGame::from_rows(&[[1.0, 0.5, 0.0], [0.5, 0.0, 0.0]]).unwrap();
    assert_eq!(route_weights(&game), [0.25, 0.75, 1.0]);
}

#[test]
fn samples_follow_the_density_and_the_density_follows_the_weights() {
    let solver = Solver::new(lattice(3, 4, 1)).unwrap();
    let straight: Vec<_> = all_routes(solver.game()).into_iter().filter(|route| route.steps.len() == 2).collect();
    let weights = [0.2, 0.8, 0.6, 0.1];
    for sample_over in [SampleOver::Junctions, SampleOver::Routes] {
        let settings = PaperSettings { sample_over, spread_m: Some(2.0), ..PaperSettings::default() };
        let density = SamplingDensity::new(&solver, &straight, &weights, &settings).unwrap();
        let samples: Vec<Point> = (0..8000).map(|seed| density.sample_formation(seed, &()).unwrap()[0]).collect();
        // The density's integral over a box, and the share of the samples in it.
        let in_box = |xs: std::ops::Range<i32>, ys: std::ops::Range<i32>| {
            let cells = xs.clone().flat_map(|x| ys.clone().map(move |y| Point::new(x.into(), y.into())));
            let mass: f64 = cells.map(|corner| density.at(corner + Point::new(0.5, 0.5))).sum();
            let inside = |at: &&Point| xs.contains(&(at.x.floor() as i32)) && ys.contains(&(at.y.floor() as i32));
            let share = samples.iter().filter(inside).count() as f64 / samples.len() as f64;
            assert!((mass - share).abs() < 0.02, "{sample_over:?} in {xs:?} by {ys:?}: {mass} against {share}");
            mass
        };
        for (street, weight) in (0..).zip(weights) {
            assert!((in_box(-12..52, 20 * street - 10..20 * street + 10) - weight / 1.7).abs() < 1e-4);
        }
        in_box(-12..52, 19..21);
        let between_junctions = in_box(7..13, -10..70);
        assert!((between_junctions - if sample_over == SampleOver::Routes { 0.15 } else { 0.0 }).abs() < 1e-3);
    }
}

#[test]
fn weights_must_fit_the_routes() {
    let solver = Solver::new(lattice(2, 2, 1)).unwrap();
    let routes = all_routes(solver.game());
    let density = |weights: &[f64]| SamplingDensity::new(&solver, &routes, weights, &PaperSettings::default());
    for wrong in [&[][..], &[1.0], &[1.0, -0.5], &[f64::NAN, 1.0]] {
        assert!(density(wrong).is_err());
    }
    let origin = Point::default();
    assert_eq!(density(&[0.0, 0.0]).unwrap().at(origin), density(&[3.0, 3.0]).unwrap().at(origin));
}
