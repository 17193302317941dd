use rstar::AABB;

use crate::exposure::Instance;
use crate::model::{Placement, Point, Post};

/// A convex set of positions on one level.
#[derive(Clone, Copy)]
pub(super) struct Region {
    pub level: i32,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// The lowest and the highest corner.
    Box(Point, Point),
    /// Two ends, which may be the same.
    Stretch(Point, Point),
}

impl Region {
    pub fn of_post(Post { at, level }: Post) -> Self {
        Self { level, shape: Shape::Stretch(at, at) }
    }

    pub fn centre_and_radius(self) -> (Point, f64) {
        let (Shape::Box(a, b) | Shape::Stretch(a, b)) = self.shape;
        ((a + b) * 0.5, a.distance(b) / 2.0)
    }

    pub fn corners(self) -> Vec<Point> {
        match self.shape {
            Shape::Box(low, high) => vec![low, high, Point::new(low.x, high.y), Point::new(high.x, low.y)],
            Shape::Stretch(a, b) => vec![a, b],
        }
    }

    /// Smaller regions that hold all the allowed positions of this one.
    pub fn split(self, instance: &Instance) -> impl Iterator<Item = Region> + use<> {
        self.smaller_shapes(instance).into_iter().map(move |shape| Self { shape, ..self })
    }

    fn smaller_shapes(self, instance: &Instance) -> Vec<Shape> {
        let (centre, radius) = self.centre_and_radius();
        let (low, high) = match self.shape {
            Shape::Stretch(a, b) if instance.allowed.forbids_all(a, b) => return Vec::new(),
            Shape::Stretch(a, b) => return vec![Shape::Stretch(a, centre), Shape::Stretch(centre, b)],
            Shape::Box(low, high) => (low, high),
        };
        let area = AABB::from_corners(low.into(), high.into());
        if instance.allowed.placement == Placement::Roads && !instance.allowed.may_have_area_in(self.level, area) {
            let roads = instance.allowed.roads_in(area).filter(|road| road.level == self.level);
            let stretches =
                roads.filter_map(|road| road.clip(&area).map(|(from, to)| Shape::Stretch(road.at(from), road.at(to))));
            let most = if radius < 0.01 * instance.reach_m() {
                usize::MAX
            } else if radius > instance.reach_m() {
                8
            } else {
                2
            };
            let stretches: Vec<Shape> = stretches.take(most.saturating_add(1)).collect();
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
            .filter(|&(low, high)| instance.allowed.may_allow_some(self.level, low, high))
            .map(|(low, high)| Shape::Box(low, high))
            .collect()
    }
}
