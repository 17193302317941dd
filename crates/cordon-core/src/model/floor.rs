use super::error::{Error, Result, require_positive};
use super::mask::GridFrame;
use super::point::{Point, polyline_length_m};

/// The most nodes that a floor's lattice may have.
const MAX_NODES: f64 = 2e6;

/// A part of the plane, as the rings round it. A point is in it if it is on a ring, or inside an odd number of them.
pub type Patch = Vec<Vec<Point>>;

/// Open space, in which the intruder walks anywhere and at any angle. A game on a floor has the floor's
/// [`lattice`](Self::lattice) as its network, and its guarantee is for every walk, not only for those on the lattice.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Floor {
    /// The rings round where the intruder's centre can be, which lies to their left. They must not cross.
    pub outline: Vec<Vec<Point>>,
    /// How far at least that centre stays from all that blocks sight. 0 is always right, and more saves time.
    pub clearance_m: f64,
    /// Where the intruder may enter. A patch that is one point moves to the nearest place where the intruder can be.
    pub starts: Vec<Patch>,
    /// What it tries to reach, likewise.
    pub goals: Vec<Patch>,
    /// Further points that need a node, likewise.
    pub waypoints: Vec<Point>,
    /// The distance between the lattice's rows, and between its columns.
    pub pitch_m: f64,
    /// A point where a row and a column meet.
    pub origin: Point,
    /// The angle from the x axis to the rows, anticlockwise.
    pub yaw_rad: f64,
}

impl Floor {
    /// A floor whose lattice runs along the axes.
    pub fn new(outline: Vec<Vec<Point>>, starts: Vec<Patch>, goals: Vec<Patch>, pitch_m: f64) -> Self {
        let origin = outline.iter().flatten().next().copied().unwrap_or_default();
        Self { outline, clearance_m: 0.0, starts, goals, waypoints: Vec::new(), pitch_m, origin, yaw_rad: 0.0 }
    }

    /// The frame in which the lattice's squares are cells.
    pub(crate) fn frame(&self) -> GridFrame {
        GridFrame { origin: self.origin, yaw_rad: self.yaw_rad, resolution_m: self.pitch_m, width: 0, height: 0 }
    }

    pub(crate) fn validate(&self) -> Result<()> {
        require_positive("lattice_pitch_m", self.pitch_m)?;
        let rings = || self.outline.iter().chain(self.starts.iter().chain(&self.goals).flatten());
        let points = || rings().flatten().chain(&self.waypoints).chain([&self.origin]);
        if !points().all(|point| point.is_sane()) || !self.yaw_rad.is_finite() || !self.clearance_m.is_finite() {
            return Err(Error::invalid("floor", "has a figure that is not a finite number of metres"));
        }
        if self.outline.is_empty() || self.outline.iter().any(|ring| ring.len() < 3) || rings().any(Vec::is_empty) {
            return Err(Error::invalid(
                "floor",
                "needs an outline of rings with three corners or more, and no empty ring",
            ));
        }
        let (mut area, mut length, mut extent) = (0.0, 0.0, 0.0f64);
        for ring in &self.outline {
            area += ring.windows(2).map(|side| (side[0] - ring[0]).cross(side[1] - ring[0]) / 2.0).sum::<f64>();
            length += polyline_length_m(ring);
            extent = ring.iter().fold(extent, |extent, corner| extent.max(corner.distance(self.origin)));
        }
        if area < 0.0 {
            return Err(Error::invalid("floor", "has its outline the wrong way round; keep the floor to its left"));
        }
        if (area / self.pitch_m + length).max(extent) / self.pitch_m > MAX_NODES {
            let problem = format!("the lattice is over the limit of {MAX_NODES} nodes; give a wider pitch");
            return Err(Error::invalid("lattice_pitch_m", problem));
        }
        Ok(())
    }
}
