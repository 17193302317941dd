use rstar::AABB;

use crate::exposure::Instance;
use crate::model::{Placement, Point, Post};

/// Headings are split when a turn through them moves a point at this share of the sensors' reach more than the positions
/// do, once those span under this share of it.
const LEVER: f64 = 0.25;
const WIDEST_TURNING: f64 = 0.1;
const LEAST_SPREAD_RAD: f64 = 1e-5;

/// A convex set of positions on one level, with a range of headings.
#[derive(Clone, Copy)]
pub(super) struct Region {
    pub level: i32,
    pub shape: Shape,
    /// The middle of the headings, and how far they reach to either side.
    pub heading_rad: f64,
    pub spread_rad: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// The lowest and the highest corner.
    Box(Point, Point),
    /// Two ends, which may be the same.
    Stretch(Point, Point),
}

/// What is known of a region.
pub(super) struct Bounded {
    pub region: Region,
    /// No position in it has a higher load.
    pub limit: f64,
    /// About the load at the centre, if it was worth working out.
    pub sample: f64,
    /// In segments integrated.
    pub work: u64,
}

impl Region {
    pub fn new(level: i32, shape: Shape, spread_rad: f64) -> Self {
        Self { level, shape, heading_rad: 0.0, spread_rad }
    }

    /// The position of a post, with a spread of headings.
    pub fn of_post(post: Post, spread_rad: f64) -> Self {
        Self::new(post.level, Shape::Stretch(post.at, post.at), spread_rad)
    }

    /// Whether its headings are split next, and not its positions.
    pub fn turns_next(self, instance: &Instance) -> bool {
        let reaches = || self.centre_and_radius().1 / instance.reach_m();
        self.spread_rad > LEAST_SPREAD_RAD && reaches() < WIDEST_TURNING.min(LEVER * self.spread_rad)
    }

    /// A post with the middle heading.
    pub fn post_at(self, at: Point, kind: u32) -> Post {
        Post { kind, ..Post::on(self.level, at) }.facing(self.heading_rad.to_degrees())
    }

    /// An allowed post at or near the centre, if one is found.
    pub fn sample(self, instance: &Instance, kind: u32) -> Option<Post> {
        let (allowed, (centre, radius)) = (&instance.allowed, self.centre_and_radius());
        let middle = self.post_at(centre, kind);
        let post = match (self.shape, &allowed.placement) {
            (Shape::Box(..), Placement::Cells(cells)) if cells.contains(centre) => Some(middle),
            (Shape::Box(..), _) => allowed.nearest(middle, radius),
            (Shape::Stretch(..), _) => Some(middle),
        };
        post.filter(|post| allowed.is_free(post.at))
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

    /// Smaller regions that hold all the allowed posts of this one.
    pub fn split(self, instance: &Instance) -> impl Iterator<Item = Region> + use<> {
        let (spread_rad, turns) = (self.spread_rad / 2.0, self.turns_next(instance));
        let turned =
            [-spread_rad, spread_rad].map(|by| Self { heading_rad: self.heading_rad + by, spread_rad, ..self });
        let shapes = if turns { Vec::new() } else { self.smaller_shapes(instance) };
        turned.into_iter().filter(move |_| turns).chain(shapes.into_iter().map(move |shape| Self { shape, ..self }))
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
            } else if radius > instance.reach_m() || self.spread_rad > 0.0 {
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
            // A box that keeps off the walls has far more hidden from it.
            .filter_map(|(low, high)| match &instance.allowed.placement {
                Placement::Cells(cells) => cells.tighten(low, high),
                _ => Some((low, high)),
            })
            .map(|(low, high)| Shape::Box(low, high))
            .collect()
    }
}
