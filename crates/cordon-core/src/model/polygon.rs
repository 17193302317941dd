use super::error::{Error, Result};
use super::point::Point;

/// A part of the plane, as the rings round it. A point is in it if it is on a ring, or inside an odd number of them.
pub type Patch = Vec<Vec<Point>>;

/// A part of one level.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Polygon {
    /// The [level](crate::Edge::level) that it lies on.
    pub level: i32,
    /// It lies to the left of each. They must not cross.
    pub rings: Patch,
}

impl Polygon {
    /// The part of a level that lies to the left of some rings.
    pub fn new(level: i32, rings: Patch) -> Self {
        Self { level, rings }
    }
}

/// The two ends of each side of some rings.
pub(crate) fn sides_of(rings: &[Vec<Point>]) -> impl Iterator<Item = [Point; 2]> {
    rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1))).map(|(&a, &b)| [a, b])
}

/// The area to the left of some rings, which is negative if they go the wrong way round.
pub(crate) fn area_of(rings: &[Vec<Point>]) -> f64 {
    let area =
        |ring: &Vec<Point>| ring.windows(2).map(|side| (side[0] - ring[0]).cross(side[1] - ring[0])).sum::<f64>();
    rings.iter().map(area).sum::<f64>() / 2.0
}

pub(super) fn validate_rings(key: &str, rings: &[Vec<Point>]) -> Result<()> {
    let problem = if !rings.iter().flatten().all(|corner| corner.is_sane()) {
        "has a corner that is not a finite number of metres"
    } else if rings.is_empty() || rings.iter().any(|ring| ring.len() < 3) {
        "needs rings with three corners or more"
    } else if area_of(rings) < 0.0 {
        "has its outline the wrong way round; keep the inside to its left"
    } else {
        return Ok(());
    };
    Err(Error::invalid(key, problem))
}
