//! A camera is on its post only while it is known to face the post's way.

use std::f64::consts::FRAC_PI_4;

use cordon_core::Point;

use super::Driver;
use crate::post::apart_deg;
use crate::target::{Target, bearing_rad};
use crate::way::STRETCH_M;

const ROUNDING_DEG: f64 = 1e-6;

impl Driver {
    /// Whether the robot has said all that its last target asks: where it is, and for a camera which way it faces.
    pub fn is_located(&self) -> bool {
        self.position.is_some() && (self.yaw_rad.is_some() || !self.aims_a_camera())
    }

    pub(super) fn aims_a_camera(&self) -> bool {
        self.aim.is_some_and(|aim| aim.heading_deg.is_some())
    }

    /// How far the robot says that it faces off the target's heading, if that is too far.
    pub(super) fn miss_deg(&self, target: Target) -> Option<f64> {
        let allowed_deg = target.heading_tolerance_deg - self.settings.localisation_error_rad.max(0.0).to_degrees();
        let miss_deg = apart_deg(self.yaw_rad?.to_degrees(), target.post.heading_deg?);
        Some(miss_deg).filter(|&miss_deg| miss_deg > allowed_deg + ROUNDING_DEG)
    }

    /// Whether the robot is known to need neither a drive nor a turn to the target that it aims at.
    pub(super) fn is_there(&self, target: Target) -> bool {
        self.is_within(self.settings.goal_tolerance_m) && self.is_located() && self.miss_deg(target).is_none()
    }

    /// Where the robot stands, if all that it lacks is the heading. A goal there is a plain turn, where one on the post
    /// might ask for a step to the side. A robot that `was_sent_here` before has come as near as it will.
    pub(super) fn turning_spot(&self, target: Target, was_sent_here: bool) -> Option<Point> {
        let near_m = if was_sent_here { self.settings.arrival_tolerance_m } else { self.settings.goal_tolerance_m };
        self.position.filter(|_| self.is_within(near_m) && self.miss_deg(target).is_some())
    }

    /// A camera's goal cannot face the way of travel, so before a short drive the robot has to.
    pub(super) fn turn_for_short_drive(&self, target: Target) -> Option<f64> {
        let is_short =
            |from: &Point| (self.settings.goal_tolerance_m..STRETCH_M).contains(&from.distance(target.post.at));
        let from = self.position.filter(|from| self.aims_a_camera() && is_short(from))?;
        Some(bearing_rad(from, target.post.at)).filter(|&it| self.faces_away(it, FRAC_PI_4))
    }
}
