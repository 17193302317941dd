use cordon_core::Point;

use crate::way::APPROACH_M;

/// Where one robot is to go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub point: Point,
    /// The post's level, if the plan gives levels.
    pub level: Option<i32>,
    /// The length of the drive through the map, where that is known.
    pub drive_m: Option<f64>,
    /// Where the drive's last stretch begins, where that is known.
    pub approach: Option<Point>,
}

impl Target {
    pub fn at(point: Point) -> Self {
        Self { point, level: None, drive_m: None, approach: None }
    }

    /// The way that a robot from `position` arrives. A controller may never start on a short drive that ends sideways.
    pub fn heading_rad(self, position: Option<Point>, is_retry: bool) -> f64 {
        let has_come_near = |at: &Point| is_retry && at.distance(self.point) < APPROACH_M;
        let from = position.filter(has_come_near).or(self.approach).or(position);
        from.map_or(0.0, |from| (self.point.y - from.y).atan2(self.point.x - from.x))
    }
}
