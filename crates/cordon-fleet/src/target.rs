use cordon_core::Point;

use crate::post::Post;
use crate::way::{STRETCH_M, Way};

/// Where one robot is to go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub post: Post,
    pub level: i32,
    /// How far off the post's heading the plan lets the robot face.
    pub heading_tolerance_deg: f64,
    /// The length of the drive through the map, where that is known.
    pub drive_m: Option<f64>,
    /// Where the drive's first stretch ends and its last begins, where that is known.
    pub exit: Option<Point>,
    pub approach: Option<Point>,
    /// Which way to face before setting off, if the start is cramped.
    pub turn_to_rad: Option<f64>,
}

impl Target {
    pub fn new(post: Post, heading_tolerance_deg: f64) -> Self {
        Self { post, level: 0, heading_tolerance_deg, drive_m: None, exit: None, approach: None, turn_to_rad: None }
    }

    /// The same post, by this way.
    pub fn along(self, way: Option<&Way>) -> Self {
        Self {
            drive_m: way.map(|way| way.length_m).filter(|length_m| length_m.is_finite()),
            exit: way.and_then(|way| way.exit),
            approach: way.and_then(|way| way.approach),
            turn_to_rad: way.and_then(|way| way.turn_to_rad),
            ..self
        }
    }

    /// For a drive whose way is unknown. The start may be cramped, so the robot first turns towards the target.
    pub fn turning_first(self, position: Option<Point>) -> Self {
        Self { turn_to_rad: position.map(|from| bearing_rad(from, self.post.at)), ..self.along(None) }
    }

    /// The way that the goal faces: the post's heading, or else the way that a robot from `position` arrives. A
    /// controller may never start on a short drive that ends sideways.
    pub fn heading_rad(self, position: Option<Point>, is_retry: bool) -> f64 {
        let has_come_near = |at: &Point| is_retry && at.distance(self.post.at) < STRETCH_M;
        let from = position.filter(has_come_near).or(self.approach).or(position);
        let arriving_rad = from.map_or(0.0, |from| bearing_rad(from, self.post.at));
        self.post.heading_deg.map_or(arriving_rad, f64::to_radians)
    }

    /// The way that a robot at `position` has to go: along the first stretch while it is on that, or else straight on.
    pub fn setting_off_rad(self, position: Point) -> f64 {
        let is_ahead = |exit: &Point| (0.5..1.5).contains(&(exit.distance(position) / STRETCH_M));
        bearing_rad(position, self.exit.filter(is_ahead).unwrap_or(self.post.at))
    }
}

pub(crate) fn bearing_rad(from: Point, to: Point) -> f64 {
    (to.y - from.y).atan2(to.x - from.x)
}
