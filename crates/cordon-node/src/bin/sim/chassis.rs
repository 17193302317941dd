//! Where a robot truly is, and how it moves.

use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

use cordon_core::Point;

/// Nav2's `xy_goal_tolerance` and `yaw_goal_tolerance`.
pub const GOAL_TOLERANCE_M: f64 = 0.25;
pub const GOAL_TOLERANCE_RAD: f64 = 0.25;
/// AMCL's `update_min_d` and `update_min_a`.
const AMCL_MOVE_M: f64 = 0.25;
const AMCL_TURN_RAD: f64 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pose {
    pub position: Point,
    pub yaw_rad: f64,
}

impl Pose {
    /// Whether AMCL would publish this pose, having last published `reported`.
    pub fn is_news_after(self, reported: Self) -> bool {
        let moved = self.position - reported.position;
        let turned_rad = wrapped_rad(self.yaw_rad - reported.yaw_rad);
        moved.x.abs().max(moved.y.abs()) > AMCL_MOVE_M || turned_rad.abs() > AMCL_TURN_RAD
    }
}

/// The same angle, from -π to π.
fn wrapped_rad(angle_rad: f64) -> f64 {
    (angle_rad + PI).rem_euclid(TAU) - PI
}

/// Follows a path at a constant speed, and takes its corners in no time.
pub struct Chassis {
    pub pose: Pose,
    pub speed_mps: f64,
    /// How fast it turns on the spot, if that takes any time.
    turn_speed_radps: Option<f64>,
    path: VecDeque<Point>,
    remaining_m: f64,
}

impl Chassis {
    pub fn new(position: Point, speed_mps: f64, turn_speed_radps: Option<f64>) -> Self {
        Self {
            pose: Pose { position, yaw_rad: 0.0 },
            speed_mps,
            turn_speed_radps,
            path: VecDeque::new(),
            remaining_m: 0.0,
        }
    }

    pub fn follow(&mut self, path: Vec<Point>) {
        self.path = path.into();
        self.remaining_m = self.legs().map(|(from, to)| from.distance(to)).sum();
    }

    pub fn stop(&mut self) {
        self.follow(Vec::new());
    }

    pub fn is_parked(&self) -> bool {
        self.path.is_empty()
    }

    pub fn remaining_m(&self) -> f64 {
        self.remaining_m
    }

    /// The straight pieces of the path that lie ahead.
    pub fn legs(&self) -> impl Iterator<Item = (Point, Point)> {
        let corners = || self.path.iter().copied();
        std::iter::once(self.pose.position).chain(corners()).zip(corners())
    }

    pub fn destination(&self) -> Option<Point> {
        self.path.back().copied()
    }

    pub fn turn(&mut self, angle_rad: f64) {
        self.pose.yaw_rad = wrapped_rad(self.pose.yaw_rad + angle_rad);
    }

    /// The turn to a yaw, the short way, less `short_rad`. It is `None` if there is nothing left of it.
    pub fn turn_to_rad(&self, yaw_rad: f64, short_rad: f64) -> Option<f64> {
        let off_rad = wrapped_rad(yaw_rad - self.pose.yaw_rad);
        (off_rad.abs() > short_rad + 1e-9).then(|| off_rad - short_rad.copysign(off_rad))
    }

    /// Makes as much of a turn as it can in `time_s`.
    pub fn turn_for(&mut self, angle_rad: f64, time_s: f64) {
        let most_rad = self.turn_speed_radps.map_or(PI, |speed_radps| speed_radps * time_s);
        self.turn(angle_rad.clamp(-most_rad, most_rad));
    }

    /// Drives for `time_s`, but no farther than `room_m`, and parks once `short_m` of the path is left.
    pub fn drive(&mut self, time_s: f64, room_m: f64, short_m: f64) {
        let wanted_m = (self.remaining_m - short_m).max(0.0);
        let mut step_m = wanted_m.min(self.speed_mps * time_s).min(room_m);
        let arrives = step_m == wanted_m;
        self.remaining_m -= step_m;
        while let Some(&corner) = self.path.front() {
            let (offset, leg_m) = (corner - self.pose.position, self.pose.position.distance(corner));
            if leg_m > 0.0 {
                self.pose.yaw_rad = offset.y.atan2(offset.x);
            }
            // The slack keeps rounding from leaving the robot just short of the last corner.
            if leg_m > step_m + 1e-6 {
                self.pose.position = self.pose.position + offset * (step_m / leg_m);
                break;
            }
            step_m = (step_m - leg_m).max(0.0);
            self.pose.position = corner;
            self.path.pop_front();
        }
        if arrives {
            self.stop();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_an_l_shaped_path() -> Chassis {
        let mut chassis = Chassis::new(Point::new(0.0, 0.0), 2.0, Some(1.0));
        chassis.follow(vec![Point::new(0.0, 0.0), Point::new(3.0, 0.0), Point::new(3.0, 4.0)]);
        chassis
    }

    #[test]
    fn a_long_step_goes_round_the_corner_and_never_past_the_end() {
        let mut chassis = on_an_l_shaped_path();
        chassis.drive(2.0, f64::INFINITY, 0.0);
        assert_eq!((chassis.pose.position, chassis.remaining_m()), (Point::new(3.0, 1.0), 3.0));
        assert!(!chassis.is_parked());
        chassis.drive(1e9, f64::INFINITY, 0.0);
        assert_eq!(chassis.pose.position, Point::new(3.0, 4.0));
        assert!(chassis.is_parked());
    }

    #[test]
    fn it_can_park_short_of_the_end() {
        let mut chassis = on_an_l_shaped_path();
        chassis.drive(100.0, f64::INFINITY, 0.25);
        assert_eq!(chassis.pose.position, Point::new(3.0, 3.75));
        assert!(chassis.is_parked());
    }

    #[test]
    fn it_turns_the_short_way_and_can_stop_short() {
        let mut chassis = on_an_l_shaped_path();
        chassis.turn(3.0);
        chassis.turn_for(chassis.turn_to_rad(-2.0, 0.25).unwrap(), 0.5);
        assert!((chassis.pose.yaw_rad - (3.5 - TAU)).abs() < 1e-12);
        chassis.turn_for(chassis.turn_to_rad(-2.0, 0.25).unwrap(), 100.0);
        assert_eq!(chassis.turn_to_rad(-2.0, 0.25), None);
        assert!((chassis.pose.yaw_rad + 2.25).abs() < 1e-12);
    }

    #[test]
    fn amcl_measures_each_axis_alone_and_turns_the_short_way() {
        let pose = |x, y, yaw_rad| Pose { position: Point::new(x, y), yaw_rad };
        assert!(!pose(0.24, 0.24, 3.1).is_news_after(pose(0.0, 0.0, -3.1)));
        assert!(pose(0.0, -0.26, 0.0).is_news_after(pose(0.0, 0.0, 0.0)));
        assert!(pose(0.0, 0.0, 0.21).is_news_after(pose(0.0, 0.0, 0.0)));
    }
}
