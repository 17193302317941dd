use cordon_core::Point;

use crate::way::STRETCH_M;

/// Where one robot is to go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub point: Point,
    /// The post's level, if the plan gives levels.
    pub level: Option<i32>,
    /// The length of the drive through the map, where that is known.
    pub drive_m: Option<f64>,
    /// Where the drive's first stretch ends and its last begins, where that is known.
    pub exit: Option<Point>,
    pub approach: Option<Point>,
    /// Which way to face before setting off, if the start is cramped.
    pub turn_to_rad: Option<f64>,
}

impl Target {
    pub fn at(point: Point) -> Self {
        Self { point, level: None, drive_m: None, exit: None, approach: None, turn_to_rad: None }
    }

    /// For a drive whose way is unknown. The start may be cramped, so the robot first turns towards the target.
    pub fn turning_first(point: Point, position: Option<Point>) -> Self {
        Self { turn_to_rad: position.map(|from| bearing_rad(from, point)), ..Self::at(point) }
    }

    /// The way that a robot from `position` arrives. A controller may never start on a short drive that ends sideways.
    pub fn heading_rad(self, position: Option<Point>, is_retry: bool) -> f64 {
        let has_come_near = |at: &Point| is_retry && at.distance(self.point) < STRETCH_M;
        let from = position.filter(has_come_near).or(self.approach).or(position);
        from.map_or(0.0, |from| bearing_rad(from, self.point))
    }

    /// The way that a robot at `position` has to go: along the first stretch while it is on that, or else straight on.
    pub fn setting_off_rad(self, position: Point) -> f64 {
        let is_ahead = |exit: &Point| (0.5..1.5).contains(&(exit.distance(position) / STRETCH_M));
        bearing_rad(position, self.exit.filter(is_ahead).unwrap_or(self.point))
    }
}

fn bearing_rad(from: Point, to: Point) -> f64 {
    (to.y - from.y).atan2(to.x - from.x)
}
