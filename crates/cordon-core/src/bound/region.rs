use rstar::AABB;

use crate::exposure::Instance;
use crate::model::{Placement, Point};

/// A convex set of positions.
#[derive(Clone, Copy)]
pub(super) enum Region {
    /// The lowest and the highest corner.
    Box(Point, Point),
    /// Two ends, which may be the same.
    Stretch(Point, Point),
}

impl Region {
    pub fn centre_and_radius(self) -> (Point, f64) {
        let (Self::Box(a, b) | Self::Stretch(a, b)) = self;
        ((a + b) * 0.5, a.distance(b) / 2.0)
    }

    pub fn corners(self) -> Vec<Point> {
        match self {
            Self::Box(low, high) => vec![low, high, Point::new(low.x, high.y), Point::new(high.x, low.y)],
            Self::Stretch(a, b) => vec![a, b],
        }
    }

    /// Smaller regions that hold all the allowed positions of this one.
    pub fn split(self, instance: &Instance) -> Vec<Region> {
        let (centre, radius) = self.centre_and_radius();
        let (low, high) = match self {
            Region::Stretch(a, b) if instance.allowed.forbids_all(a, b) => return Vec::new(),
            Region::Stretch(a, b) => return vec![Region::Stretch(a, centre), Region::Stretch(centre, b)],
            Region::Box(low, high) => (low, high),
        };
        if instance.allowed.placement == Placement::Roads {
            let area = AABB::from_corners(low.into(), high.into());
            let roads = instance.allowed.roads_in(area);
            let stretches =
                roads.filter_map(|road| road.clip(&area).map(|(from, to)| Region::Stretch(road.at(from), road.at(to))));
            let most = if radius < 0.01 * instance.reach_m() {
                usize::MAX
            } else if radius > instance.reach_m() {
                8
            } else {
                2
            };
            let stretches: Vec<Region> = stretches.take(most.saturating_add(1)).collect();
            if stretches.len() <= most {
                return stretches;
            }
        }
        let halves = if high.x - low.x > high.y - low.y {
            [(low, Point::new(centre.x, high.y)), (Point::new(centre.x, low.y), high)]
        } else {
            [(low, Point::new(high.x, centre.y)), (Point::new(low.x, centre.y), high)]
        };
        halves
            .into_iter()
            .filter(|&(low, high)| instance.allowed.may_allow_some(low, high))
            .map(|(low, high)| Region::Box(low, high))
            .collect()
    }
}
