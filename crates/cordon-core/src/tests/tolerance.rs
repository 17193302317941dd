//! Robots off their posts.

use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};

use super::checks::*;
use super::games::*;
use super::sight::in_sight;
use crate::exposure::{Credit, Instance};
use crate::model::Post;
use crate::*;

/// Points all over a disc, most of them on its rim.
fn around_post(post: Point, tolerance_m: f64, count: u32) -> impl Iterator<Item = Point> + Clone {
    (0..count).map(move |index| {
        let (sin, cos) = (f64::from(index) * 2.399_963).sin_cos();
        post + Point::new(cos, sin) * (tolerance_m * (3.0 * f64::from(index) / f64::from(count)).min(0.999_999))
    })
}

fn with_tolerance(seed: u64, rng: &mut impl Rng) -> Game {
    let walls = (!seed.is_multiple_of(3)).then(|| odd_walls(rng));
    Game { walls, position_tolerance_m: rng.random_range(0.05..1.2), ..odd_game(seed) }
}

#[test]
fn each_point_is_credited_with_the_least_rate_from_anywhere_within_the_tolerance() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut credited, mut least) = (0.0, 0.0);
    for seed in 0..60 {
        let (game, post) = (with_tolerance(seed, &mut rng), somewhere(&mut rng));
        let is_open = |at: &Point| game.walls.as_ref().is_none_or(|walls| !walls.contains(*at));
        let robots: Vec<Point> = around_post(post, game.position_tolerance_m, 60).filter(is_open).collect();
        let rate = |robot: Point, at: Point| {
            let rate_hz = game.sensor.rate_hz_at(at.distance(robot));
            if rate_hz > 0.0 && game.walls.as_ref().is_none_or(|walls| in_sight(walls, robot, at)) {
                rate_hz
            } else {
                0.0
            }
        };
        let least_rate = |at: Point| {
            let mut rates = robots.iter().map(|&robot| rate(robot, at));
            rates.try_fold(f64::INFINITY, |least, rate| (rate > 0.0).then(|| least.min(rate))).unwrap_or(0.0)
        };
        let gains = Instance::new(&game).unwrap().exposure.edge_gains(Post::from(post), Credit::Safe);
        for (index, edge) in game.network.edges().iter().enumerate().filter(|_| is_open(&post)) {
            let (mut sum, mut step_gain) = (0.0, 0.0f64);
            for (a, b) in game.network.segments(edge) {
                let seconds = a.distance(b) / 300.0 / game.speed_mps_on(edge);
                sum += (0..300).map(|step| least_rate(a + (b - a) * ((f64::from(step) + 0.5) / 300.0))).sum::<f64>()
                    * seconds;
                step_gain = step_gain.max(game.sensor.rate_hz_at(0.0) * seconds);
            }
            let gain = gains.iter().find(|(seen, _)| *seen == index).map_or(0.0, |(_, gain)| *gain);
            assert!(gain <= sum + 2.0 * step_gain, "game {seed}: {gain} exceeds {sum}");
            (credited, least) = (credited + gain, least + sum);
        }
    }
    assert!(least > 10.0 && credited > 0.93 * least, "{credited} of {least}");
}

#[test]
fn no_offsets_within_the_tolerance_bring_any_method_below_its_guarantee() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut positive = 0;
    for seed in 0..24 {
        let game = Game { separation_m: 0.0, ..with_tolerance(seed, &mut rng) };
        let (mut solver, routes) = (Solver::new(game.clone()).unwrap(), all_routes(&game));
        let mut options = by([Method::Auto, Method::MinCut, Method::Auto, Method::Paper][seed as usize % 4]);
        options.paper.iterations = 10;
        let plan = solver.solve(&options, &()).unwrap();
        assert_eq!(plan.position_tolerance_m, game.position_tolerance_m);
        assert!(least_detection(&solver, &plan.formations, &routes) <= plan.upper_bound);
        // Each robot takes the offset that is worst for the route.
        let mut detection = vec![0.0; routes.len()];
        for formation in &plan.formations {
            let mut gains = vec![0.0; routes.len()];
            for &post in &formation.positions {
                let open = around_post(post, game.position_tolerance_m, 40)
                    .filter(|&at| game.walls.as_ref().is_none_or(|walls| !walls.contains(at)));
                let each: Vec<Vec<f64>> = open.map(|at| route_gains(&solver, at, &routes)).collect();
                for (route, gain) in gains.iter_mut().enumerate() {
                    *gain += each.iter().map(|gains| gains[route]).fold(f64::INFINITY, f64::min);
                }
            }
            detection.iter_mut().zip(gains).for_each(|(sum, gain)| *sum -= formation.probability * (-gain).exp_m1());
        }
        let worst = detection.into_iter().fold(1.0, f64::min);
        assert!(plan.guarantee <= worst, "game {seed}: claims {} of {worst}", plan.guarantee);
        positive += usize::from(plan.guarantee > 0.0);
    }
    assert!(positive >= 12, "{positive}");
}

#[test]
fn a_tolerance_shortens_a_disks_range_and_can_be_changed_for_one_proof() {
    let solver = Solver::new(Game { position_tolerance_m: 2.0, ..lanes(1, 1) }).unwrap();
    let (on_lane, options) = ([Formation::new(1.0, vec![Point::new(100.0, 0.0)])], Options::default());
    let evaluation = solver.evaluate(&on_lane, &options, &()).unwrap();
    assert_near(evaluation.guarantee, 1.0 - f64::exp(-0.8), 1e-9);
    assert_near(evaluation.worst_route.nominal_detection.unwrap(), ONE_ROBOT, 1e-9);

    let within = |tolerance_m| solver.evaluate_within(&on_lane, tolerance_m, &options, &()).map(|it| it.guarantee);
    assert_near(within(0.0).unwrap(), ONE_ROBOT, 1e-9);
    assert_eq!((within(10.0), within(25.0)), (Ok(0.0), Ok(0.0)));
    assert!(within(-1.0).is_err() && within(f64::NAN).is_err());
}

#[test]
fn a_robot_whose_tolerance_reaches_a_corridors_walls_still_sees_along_it() {
    let frame = GridFrame { origin: Point::new(0.0, -0.6), yaw_rad: 0.0, resolution_m: 0.2, width: 1000, height: 6 };
    let walls = Some(Mask::new(frame, (0..6000).map(|cell| !(1000..5000).contains(&cell)).collect()).unwrap().into());
    let solver = Solver::new(Game { walls, position_tolerance_m: 0.5, ..lanes(1, 1) }).unwrap();
    let on_lane = [Formation::new(1.0, vec![Point::new(100.0, 0.0)])];
    let within = |tolerance_m| solver.evaluate_within(&on_lane, tolerance_m, &Options::default(), &()).unwrap();
    assert_near(within(0.5).guarantee, 1.0 - f64::exp(-0.95), 1e-9);
    assert_eq!(within(0.7).guarantee, 0.0, "it may stand beyond a wall");
}
