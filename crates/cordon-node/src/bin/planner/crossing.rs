//! The guarantee takes a crossing to fall within one episode.

use std::time::Duration;

use cordon_core::{Barrier, Game, Plan, Point, polyline_length_m};

/// A warning if the intruder's best routes are under watch for longer than an episode lasts.
pub fn warning(game: &Game, plan: &Plan, period: Duration) -> Option<String> {
    let posts: Vec<Point> = plan.formations.iter().flat_map(|formation| &formation.positions).copied().collect();
    let routes = plan.intruder_mix.iter().map(|route| &route.points).chain([&plan.worst_route.points]);
    let reach_m = game.kinds().iter().fold(0.0, |most, kind| kind.sensor.reach_m().max(most));
    let watched_s =
        |route: &Vec<Point>| watched_m(route, &posts, reach_m) / game.intruder_speed_mps + delays_s(game, route);
    let (crossing_s, period_s) = (routes.map(watched_s).fold(0.0, f64::max).ceil(), period.as_secs_f64());
    (!period.is_zero() && period_s < crossing_s).then(|| {
        format!(
            "the guarantee assumes that a crossing falls within one episode, but an intruder may need {crossing_s} s \
             to get past the posts, and episode_period_s is {period_s}; make it several times that long"
        )
    })
}

/// The most that barriers and the work at a goal add to a route, wherever they are.
fn delays_s(game: &Game, route: &[Point]) -> f64 {
    let parts = |line: &[Point], ends: &[Point]| {
        let side = |end: Point| (line[1] - line[0]).cross(end - line[0]) > 0.0;
        side(ends[0]) != side(ends[1])
    };
    let crossings = |barrier: &Barrier| {
        let pairs = barrier.line.windows(2).flat_map(|piece| route.windows(2).map(move |leg| (piece, leg)));
        pairs.filter(|(piece, leg)| parts(piece, leg) && parts(leg, piece)).count()
    };
    let at_barriers_s: f64 = game.barriers.iter().map(|barrier| barrier.delay_s * crossings(barrier) as f64).sum();
    at_barriers_s + game.stakes.iter().fold(0.0, |most, stake| stake.delay_s.max(most))
}

/// The length of a route from where it first comes within reach of a post to where it last does.
fn watched_m(route: &[Point], posts: &[Point], reach_m: f64) -> f64 {
    let (mut first_m, mut last_m, mut along_m) = (f64::INFINITY, 0.0f64, 0.0);
    for leg in route.windows(2).filter(|leg| leg[0] != leg[1]) {
        let length_m = polyline_length_m(leg);
        let forwards = (leg[1] - leg[0]) * (1.0 / length_m);
        for &post in posts {
            let (ahead_m, aside_m) = (forwards.dot(post - leg[0]), forwards.cross(post - leg[0]));
            let half_m = (reach_m.powi(2) - aside_m.powi(2)).max(0.0).sqrt();
            let (enters_m, leaves_m) = ((ahead_m - half_m).max(0.0), (ahead_m + half_m).min(length_m));
            if enters_m < leaves_m {
                (first_m, last_m) = (first_m.min(along_m + enters_m), last_m.max(along_m + leaves_m));
            }
        }
        along_m += length_m;
    }
    (last_m - first_m).max(0.0)
}

#[cfg(test)]
mod tests {
    use cordon_core::{Edge, Network, Sensor, Stake};

    use super::*;

    #[test]
    fn a_route_is_watched_from_the_first_footprint_to_the_last() {
        let route = [[0.0, 0.0], [20.0, 0.0], [20.0, 30.0]].map(Point::from);
        assert_eq!(watched_m(&route, &[[10.0, 3.0], [20.0, 10.0], [0.0, 50.0]].map(Point::from), 5.0), 29.0);
        assert_eq!(watched_m(&route, &[Point::new(0.0, 50.0)], 5.0), 0.0);
    }

    #[test]
    fn each_crossing_of_a_barrier_and_the_longest_work_add_to_the_time() {
        let route = [[0.0, 0.0], [20.0, 0.0], [20.0, 30.0]].map(Point::from);
        let network = Network::new(vec![route[0], route[2]], vec![Edge::new(0, 1)]).unwrap();
        let mut game = Game::new(network, vec![0], vec![1], 1, Sensor::Disk { rate_hz: 1.0, range_m: 1.0 }, 1.0);
        assert_eq!(delays_s(&game, &route), 0.0);
        let barrier = |line: [[f64; 2]; 2], delay_s| Barrier::new(line.map(Point::from).to_vec(), delay_s);
        game.barriers = vec![barrier([[10.0, -5.0], [25.0, 10.0]], 30.0), barrier([[5.0, 1.0], [5.0, 9.0]], 1000.0)];
        game.stakes = vec![Stake::new("safe", vec![1])];
        game.stakes[0].delay_s = 7.0;
        assert_eq!(delays_s(&game, &route), 67.0);
    }
}
