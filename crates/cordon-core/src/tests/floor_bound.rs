//! The upper bound on floors: each of its parts against plain sums, and the whole against a closed form.

use std::sync::atomic::{AtomicBool, Ordering};

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::floor::{game_on, hall, rectangle};
use super::sight::in_sight;
use crate::bound::{Majorant, RouteMix, Termination, highest_load};
use crate::collections::Weighted;
use crate::exposure::{Credit, Instance, Segment};
use crate::lattice::IndexedFloor;
use crate::model::{Post, detection};
use crate::*;

pub(super) const SENSORS: [Sensor; 3] = [
    Sensor::Disk { rate_hz: 0.3, range_m: 1.5 },
    Sensor::Gaussian { rate_hz: 0.6, sigma_m: 0.6, range_m: 1.8 },
    Sensor::Exponential { rate_hz: 1.0, decay_m: 0.5, range_m: 2.0 },
];

pub(super) fn within(rng: &mut ChaCha8Rng, half: Point) -> Point {
    Point::new(half.x * rng.random_range(-1.0..=1.0), half.y * rng.random_range(-1.0..=1.0))
}

#[test]
fn between_its_corners_a_majorant_is_no_less_than_the_gain_and_little_more_in_a_small_box() {
    let (mut rng, mut small) = (ChaCha8Rng::seed_from_u64(1), [0.0; 2]);
    for case in 0..6000 {
        let (sensor, tolerance_m) = (SENSORS[case % 3], if case % 2 == 0 { 0.0 } else { 0.15 });
        let size_m = [0.0, 0.01, 0.1, 0.4, 1.5][case % 5];
        let half = Point::new(size_m * rng.random_range(0.2..1.0), size_m * rng.random_range(0.2..1.0));
        let corners = [half * -1.0, half, Point::new(-half.x, half.y), Point::new(half.x, -half.y)];
        let [a, b] = [0; 2].map(|_| within(&mut rng, Point::new(2.5, 2.5)));
        let segment = Segment { seconds_per_m: 1.0, ..Segment::between(a, a + (b - a) * rng.random_range(0.02..1.0)) };
        let majorant = Majorant::new(sensor, tolerance_m, corners);
        let in_range = segment.within(Point::default(), majorant.range_m());
        let limits = in_range.map_or([0.0; 4], |part| majorant.gain(&segment.part(part)));

        let Point { x, y } = (within(&mut rng, Point::new(1.0, 1.0)) + Point::new(1.0, 1.0)) * 0.5;
        let weights = [(1.0 - x) * (1.0 - y), x * y, (1.0 - x) * y, x * (1.0 - y)];
        let robot = corners.iter().zip(weights).fold(Point::default(), |sum, (&corner, weight)| sum + corner * weight);
        let limit: f64 = limits.iter().zip(weights).map(|(limit, weight)| limit * weight).sum();
        let step = segment.length / 2000.0;
        let rate =
            |index: u32| sensor.rate_hz_at(segment.at((f64::from(index) + 0.5) * step).distance(robot) + tolerance_m);
        let gain = (0..2000).map(rate).sum::<f64>() * step;
        let jumps = 2.0 * sensor.rate_hz_at(sensor.range_m()) * step;
        assert!(limit >= gain * (1.0 - 1e-6) - jumps, "case {case}: {limit} under {gain}");
        if size_m <= 0.01 {
            small = [small[0] + limit, small[1] + gain];
        }
    }
    assert!(small[0] < 1.01 * small[1], "{small:?}");
}

/// Ragged walls and specks on 6 m by 6 m, and a floor that claims 0.15 m of room from them.
pub(super) fn ragged(rng: &mut ChaCha8Rng) -> Game {
    let frame = GridFrame { origin: Point::default(), yaw_rad: 0.0, resolution_m: 0.1, width: 60, height: 60 };
    let (mut cells, middle) = (vec![false; 3600], Point::new(3.0, 3.0));
    for steps in [120, 120, 120, 1, 1, 1, 1] {
        let (mut at, heading) = (middle + within(rng, middle), Point::towards(rng.random_range(0.0..7.0)));
        for _ in 0..steps {
            frame.cell_at(at).into_iter().for_each(|(column, row)| cells[row * 60 + column] = true);
            at = at + heading * 0.03 + within(rng, Point::new(0.02, 0.02));
        }
    }
    let game = game_on(Floor { clearance_m: 0.15, ..hall(6.0, 0.5, 0.0) }, 1, SENSORS[0]);
    Game { walls: Some(Mask::new(frame, cells).unwrap().into()), ..game }
}

#[test]
fn what_is_hidden_from_a_box_is_hidden_from_each_of_its_points_though_walls_are_ragged() {
    let (mut rng, middle) = (ChaCha8Rng::seed_from_u64(2), Point::new(3.0, 3.0));
    let (mut claimed, mut really) = (0, 0);
    for _ in 0..12 {
        let game = ragged(&mut rng);
        let (instance, mask) = (Instance::new(&game).unwrap(), game.walls.as_ref().unwrap());
        let walls = &instance.exposure.walls[&0];
        let is_clear = |at: Point| {
            !mask.contains(at)
                && walls.faces_near(at, 0.15).all(|(a, b)| at.nearest_on_segment(a, b).distance(at) > 0.15)
        };
        for size_m in [0.01, 0.05, 0.1, 0.2, 0.5].repeat(4) {
            let (centre, half) = (middle + within(&mut rng, middle), Point::new(size_m, size_m * rng.random::<f64>()));
            let view = walls.widest_view(centre, half, 9.0, 0.0).0.unwrap();
            let points: Vec<Point> = (0..40).map(|_| middle + within(&mut rng, middle)).collect();
            for point in points.into_iter().filter(|&point| is_clear(point)) {
                let (spot, mut hidden) = (Segment::between(point, point + Point::new(1e-6, 0.0)), Vec::new());
                view.find_hidden(&spot, spot.whole(), &mut hidden);
                let corners = [half, half * -1.0, Point::new(half.x, -half.y), Point::new(-half.x, half.y)];
                let eyes = corners.into_iter().chain([0; 4].map(|_| within(&mut rng, half)));
                let is_seen = eyes.into_iter().any(|eye| in_sight(mask, centre + eye, point));
                assert!(hidden.is_empty() || !is_seen, "{point:?} from {centre:?} ± {half:?}");
                (claimed, really) = (claimed + u32::from(!hidden.is_empty()), really + u32::from(!is_seen));
            }
        }
    }
    assert!(really > 1000 && claimed > really * 2 / 3, "{claimed} of {really}");
}

#[test]
fn with_a_tolerance_no_post_among_walls_is_credited_with_more_than_branch_and_bound_gives() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for case in 0..9 {
        let (mut game, tolerance_m) = (ragged(&mut rng), [0.0, 0.1, 0.25][case / 3]);
        // Its lattice runs through the walls.
        game.floors = vec![hall(6.0, 0.5, 0.0).into()];
        let game = Game { sensor: SENSORS[case % 3], position_tolerance_m: tolerance_m, ..game };
        let whole = Instance::new(&game).unwrap().with_credit(Credit::WithoutMargins);
        let links = whole.graph.links.len() as u32;
        let arcs = |_| Weighted::new(1.0, (0..links).filter(|_| rng.random_bool(0.04)).map(|link| 2 * link).collect());
        let routes: Vec<Weighted<Vec<u32>>> = (0..6).map(arcs).collect();
        let load = |cell: u32| {
            let post = Post::from(Point::new(f64::from(cell % 50), f64::from(cell / 50)) * 0.1213);
            let gains = whole.rate(post).gains;
            let on =
                |route: &Weighted<Vec<u32>>| crate::exposure::gain_on(&gains, &route.item) * crate::lattice::STRETCH;
            routes.iter().map(|route| detection(on(route)) / 6.0).sum::<f64>()
        };
        let highest = (0..2500).map(load).fold(0.0, f64::max);
        for work in [3000, 100_000, 3_000_000] {
            let limit =
                highest_load(&whole, &RouteMix::new(&whole, &routes), 0, Termination::new(0.0, 0.01, work), &());
            assert!(limit.load >= highest, "case {case}, work {work}: {} under {highest}", limit.load);
            assert!(work < 3_000_000 || limit.load < 1.3 * highest, "case {case}: {} for {highest}", limit.load);
        }
    }
}

#[test]
fn streamlines_lead_from_start_to_goal_round_every_obstacle_also_once_they_are_taut() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..4 {
        let mut floor = hall(6.0, 0.3, rng.random_range(0.0..1.0));
        let obstacle = |index: u32| {
            let centre = Point::new(1.5 + 1.5 * f64::from(index % 3), 1.0 + 2.0 * f64::from(index / 3));
            (centre, Point::new(rng.random_range(0.005..0.6), rng.random_range(0.005..0.9)))
        };
        let obstacles: Vec<(Point, Point)> = (0..9).map(obstacle).collect();
        let ring = |&(at, half): &(Point, Point)| rectangle((at - half).into(), (at + half).into()).remove(0);
        floor.outline.extend(obstacles.iter().map(|obstacle| ring(obstacle).into_iter().rev().collect::<Vec<_>>()));
        let floor = IndexedFloor::new(&floor);
        let lines = floor.streamlines(40, &());
        assert!(lines.len() >= 20, "{}", lines.len());
        for walk in lines.iter().flat_map(|line| [0.01, 0.5].map(|leeway_m| floor.pulled_taut(&line.item, leeway_m))) {
            assert!(walk[0].x <= 0.5 + 1e-6 && walk[walk.len() - 1].x >= 5.5 - 1e-6, "{walk:?}");
            assert!(walk.iter().all(|point| (-1e-6..6.0 + 1e-6).contains(&point.y)));
            for (step, &(at, half)) in walk.windows(2).flat_map(|step| obstacles.iter().map(move |it| (step, it))) {
                let inner = half - Point::new(1e-6, 1e-6);
                assert!(
                    Segment::between(step[0], step[1]).clip(&crate::geometry::span(at - inner, at + inner)).is_none()
                );
            }
        }
    }
}

#[test]
fn in_a_wide_hall_both_numbers_are_near_what_straight_crossings_give() {
    for sensor in SENSORS {
        let plan =
            Solver::new(game_on(hall(18.0, 0.2, 0.0), 1, sensor)).unwrap().solve(&Options::default(), &()).unwrap();
        // A robot catches this width of the crossings. The intruder spreads them over the hall, and the robot can spread
        // itself evenly over that and a range on either side.
        let chance = |step: i32| detection(sensor.line_integral(f64::from(step) / 500.0, -2.5, 2.5));
        let caught_m = (-1000..1000).map(chance).sum::<f64>() / 500.0;
        let (least, most) = (caught_m / (18.0 + 2.0 * sensor.range_m()), caught_m / 18.0);
        assert!((least..1.04 * most).contains(&plan.upper_bound), "{sensor:?}: {} for {most}", plan.upper_bound);
        // A row of disks needs more posts than can be proven, so it falls well short.
        let share = if matches!(sensor, Sensor::Disk { .. }) { 0.6 } else { 0.75 };
        assert!((share * plan.upper_bound..most).contains(&plan.guarantee), "{sensor:?}: {}", plan.guarantee);
    }
}

#[test]
fn a_solve_that_is_stopped_as_soon_as_it_has_a_plan_has_a_bound_too() {
    struct AfterTheCut(AtomicBool);
    impl Monitor for AfterTheCut {
        fn should_stop(&self) -> Option<Stop> {
            self.0.load(Ordering::Relaxed).then_some(Stop::Interrupted)
        }
        fn progress(&self, progress: Progress) {
            self.0.fetch_or(progress.stage == "placing posts", Ordering::Relaxed);
        }
    }
    for game in [game_on(hall(9.0, 0.2, 0.0), 1, SENSORS[1]), super::games::lattice(5, 4, 2)] {
        let solve =
            |monitor: &dyn Monitor| Solver::new(game.clone()).unwrap().solve(&Options::default(), monitor).unwrap();
        let (early, whole) = (solve(&AfterTheCut(false.into())), solve(&()));
        assert!(early.stop == Stop::Interrupted && early.guarantee > 0.0);
        assert!((whole.guarantee..1.5 * whole.upper_bound).contains(&early.upper_bound), "{}", early.upper_bound);
        assert!(early.upper_bound < 1.0);
    }
}
