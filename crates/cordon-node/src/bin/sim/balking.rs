//! The goals for which a controller does not get a standing robot moving.

use std::f64::consts::FRAC_1_SQRT_2;

use cordon_core::Point;

use crate::chassis::{GOAL_TOLERANCE_M, Pose};
use crate::fault::SimFault;
use crate::terrain::Terrain;

/// Nearer to its goal than this, a controller minds the goal's yaw more than the way there.
const SHORT_DRIVE_M: f64 = 0.75;
/// A robot needs this much between its rim and a wall to turn freely.
const WEDGE_GAP_M: f64 = 0.1;
/// The cosine of the widest angle from straight off a wall at which a goal still leads away from it.
const AWAY_COSINE: f64 = 0.5;

/// Whether one of `faults` keeps a robot that stands at `pose` from setting off for `target`.
pub fn balks(faults: &[SimFault], terrain: &Terrain, pose: Pose, target: Pose) -> bool {
    let length_m = pose.position.distance(target.position);
    if length_m <= GOAL_TOLERANCE_M {
        return false;
    }
    let travel = (target.position - pose.position) * length_m.recip();
    let is_sidestep = || {
        let is_aside = facing(pose).dot(travel).abs() < FRAC_1_SQRT_2;
        length_m < SHORT_DRIVE_M && is_aside && facing(target).dot(travel) < FRAC_1_SQRT_2
    };
    let is_wedged = || {
        let wall = terrain.nearest_wall(pose.position, terrain.robot_radius_m + WEDGE_GAP_M);
        wall.is_some_and(|wall| (pose.position - wall).dot(travel) < AWAY_COSINE * pose.position.distance(wall))
    };
    let is_behind = facing(pose).dot(travel) < -FRAC_1_SQRT_2;
    (faults.contains(&SimFault::NoUTurn) && is_behind)
        || (faults.contains(&SimFault::NoSidestep) && is_sidestep())
        || (faults.contains(&SimFault::Wedging) && is_wedged())
}

fn facing(pose: Pose) -> Point {
    Point::new(pose.yaw_rad.cos(), pose.yaw_rad.sin())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Poses are x, y and degrees. A wall begins at x = 5.
    fn balks_with(fault: SimFault, from: [f64; 3], to: [f64; 3]) -> bool {
        let pose = |[x, y, yaw]: [f64; 3]| Pose { position: Point::new(x, y), yaw_rad: yaw.to_radians() };
        balks(&[fault], &Terrain::with_walls(&[[5.0, 0.0, 6.0, 4.0]]), pose(from), pose(to))
    }

    #[test]
    fn a_short_goal_to_the_side_has_to_face_the_way_of_travel() {
        let balks_at = |to| balks_with(SimFault::NoSidestep, [2.0, 2.0, 0.0], to);
        assert!(balks_at([2.0, 2.4, 0.0]) && balks_at([2.1, 1.5, 90.0]));
        assert!(!balks_at([2.0, 2.4, 70.0]) && !balks_at([2.1, 1.5, -90.0]));
    }

    #[test]
    fn a_goal_that_is_ahead_or_behind_or_far_or_reached_may_face_any_way() {
        for to in [[2.4, 2.0, 90.0], [1.6, 2.0, 0.0], [2.0, 3.0, 0.0], [2.0, 2.2, 0.0]] {
            assert!(!balks_with(SimFault::NoSidestep, [2.0, 2.0, 0.0], to), "{to:?}");
        }
        assert!(!balks_with(SimFault::NoSidestep, [2.0, 2.0, 90.0], [2.0, 2.4, 0.0]));
    }

    #[test]
    fn a_robot_close_to_a_wall_leaves_only_away_from_it() {
        let along = [4.5, 3.5, 0.0];
        assert!(balks_with(SimFault::Wedging, [4.7, 2.0, 0.0], along));
        assert!(balks_with(SimFault::Wedging, [4.7, 2.0, 0.0], [7.0, 2.0, 0.0]));
        assert!(!balks_with(SimFault::Wedging, [4.7, 2.0, 0.0], [3.0, 3.0, 0.0]));
        assert!(!balks_with(SimFault::Wedging, [4.64, 2.0, 0.0], along));
        assert!(!balks_with(SimFault::NoSidestep, [4.7, 2.0, 0.0], along));
    }
}
