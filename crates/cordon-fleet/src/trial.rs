use std::f64::consts::TAU;

use cordon_core::{Plan, Point, Solver};

const DIRECTIONS: u32 = 8;
/// The distances tried, as multiples of the least.
const RINGS: [f64; 5] = [1.5, 3.0, 6.0, 12.0, 24.0];

/// Where to send a robot that is out, to see whether it works: an allowed position nearby, but at least
/// `clearance_m` from the robot, so that it has to move, and from every post of `plan`, so that it is in nobody's
/// way and the trial does not depend on the draw. Failing that, where the robot is. A robot whose position is unknown
/// is sent near a post.
pub fn trial_spot(solver: &Solver, plan: &Plan, position: Option<Point>, clearance_m: f64) -> Option<Point> {
    let posts = || plan.formations.iter().flat_map(|formation| formation.positions.iter().copied());
    let robot = position.or_else(|| posts().next())?;
    // The robot may be far from anywhere that it may stand, such as in a yard beside the roads.
    let centre = solver.nearest_allowed(robot, f64::INFINITY).unwrap_or(robot);
    let tries = RINGS.iter().flat_map(|ring| (0..DIRECTIONS).map(move |turn| (ring * clearance_m, turn)));
    let mut allowed = tries.filter_map(|(radius_m, turn)| {
        let (sin, cos) = (TAU * f64::from(turn) / f64::from(DIRECTIONS)).sin_cos();
        solver.nearest_allowed(centre + Point::new(cos, sin) * radius_m, radius_m / 2.0)
    });
    let is_clear = |spot: &Point| posts().chain([robot]).all(|taken| taken.distance(*spot) >= clearance_m);
    Some(allowed.find(is_clear).unwrap_or(robot))
}
