use std::f64::consts::TAU;

use cordon_core::{Plan, Point, Solver};

const DIRECTIONS: u32 = 8;
/// Each attempt begins this many directions further on, which is far from the last and comes to all in turn.
const STRIDE: u32 = 3;
/// The distances tried, as multiples of the least.
const RINGS: [f64; 5] = [1.5, 3.0, 6.0, 12.0, 24.0];

/// Where a robot that is out may be sent, to see whether it works, the best first. The spots are at least
/// `clearance_m` from the robot, so that it has to move, and each `attempt` begins with another direction.
/// `nearest(position, within_m)` gives the nearest place where a robot may stand.
pub fn trial_spots(
    robot: Point,
    clearance_m: f64,
    attempt: u32,
    nearest: impl Fn(Point, f64) -> Option<Point>,
) -> impl Iterator<Item = Point> {
    // The robot may be far from anywhere that it may stand, such as in a yard beside the roads.
    let centre = nearest(robot, f64::INFINITY).unwrap_or(robot);
    let first = attempt % DIRECTIONS * STRIDE;
    let tries = RINGS.iter().flat_map(move |ring| (0..DIRECTIONS).map(move |turn| (ring * clearance_m, first + turn)));
    let spots = tries.filter_map(move |(radius_m, turn)| {
        let (sin, cos) = (TAU * f64::from(turn) / f64::from(DIRECTIONS)).sin_cos();
        nearest(centre + Point::new(cos, sin) * radius_m, radius_m / 2.0)
    });
    spots.filter(move |spot| spot.distance(robot) >= clearance_m)
}

/// The first of the [`trial_spots`] that the solver allows as a post and that is `clearance_m` from every post of
/// `plan`, so that it is in nobody's way and the trial does not depend on the draw. Failing that, where the robot is.
/// A robot whose position is unknown is sent near a post.
pub fn trial_spot(solver: &Solver, plan: &Plan, position: Option<Point>, clearance_m: f64) -> Option<Point> {
    let posts = || plan.formations.iter().flat_map(|formation| formation.positions.iter().copied());
    let robot = position.or_else(|| posts().next())?;
    let mut spots = trial_spots(robot, clearance_m, 0, |spot, within_m| solver.nearest_allowed(spot, within_m));
    Some(spots.find(|spot| posts().all(|post| post.distance(*spot) >= clearance_m)).unwrap_or(robot))
}
