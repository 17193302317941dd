use super::error::{Error, Result, require_positive};
use super::mask::GridFrame;
use super::point::{Point, polyline_length_m};
use super::polygon::{Patch, area_of, validate_rings};

/// The most nodes that a floor's lattice may have.
const MAX_NODES: f64 = 2e6;

/// Open space, in which the intruder walks anywhere and at any angle. A game on a floor has the floor's
/// [`lattice`](Self::lattice) in its network, and its guarantee is for every walk, not only for those on the lattice.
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
    /// The [level](crate::Edge::level) that it lies on.
    pub level: i32,
    /// The intruder's speed here, where it differs from the game's.
    pub speed_mps: Option<f64>,
    /// The parts on which it is quicker.
    pub pavements: Vec<Pavement>,
    /// The roads that it can step on and off anywhere.
    pub tracks: Vec<Track>,
    /// The line of each of the game's [barriers](crate::Game::barriers) on this level, which gets nodes all along it.
    pub barriers: Vec<Vec<Point>>,
    /// For each of `goals`, its index among the game's [stakes](crate::Game::stakes). If this is empty, they are in the
    /// same order.
    pub stake_of_goal: Vec<usize>,
}

/// A part of a floor on which the intruder is quicker. It may reach beyond the floor.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pavement {
    /// It lies to the left of each.
    pub rings: Patch,
    /// The intruder's speed on it.
    pub speed_mps: f64,
}

impl Pavement {
    /// The part to the left of some rings.
    pub fn new(rings: Patch, speed_mps: f64) -> Self {
        Self { rings, speed_mps }
    }
}

/// A road over a floor, on which the intruder is quicker or on another level. Only the parts over the floor count.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Track {
    /// Its corners, with both ends.
    pub points: Vec<Point>,
    /// The [level](crate::Edge::level) that it lies on.
    pub level: i32,
    /// The intruder's speed on it.
    pub speed_mps: f64,
    /// Whether it may be passed only in the order of its corners.
    pub one_way: bool,
}

impl Track {
    /// A two-way track.
    pub fn new(points: Vec<Point>, level: i32, speed_mps: f64) -> Self {
        Self { points, level, speed_mps, one_way: false }
    }
}

impl Floor {
    /// A floor whose lattice runs along the axes.
    pub fn new(outline: Vec<Vec<Point>>, starts: Vec<Patch>, goals: Vec<Patch>, pitch_m: f64) -> Self {
        let origin = outline.iter().flatten().next().copied().unwrap_or_default();
        let (waypoints, pavements, tracks) = Default::default();
        let (clearance_m, yaw_rad, level, speed_mps) = (0.0, 0.0, 0, None);
        Self {
            outline,
            clearance_m,
            starts,
            goals,
            waypoints,
            pitch_m,
            origin,
            yaw_rad,
            level,
            speed_mps,
            pavements,
            tracks,
            barriers: Vec::new(),
            stake_of_goal: Vec::new(),
        }
    }

    /// The frame in which the lattice's squares are cells.
    pub(crate) fn frame(&self) -> GridFrame {
        GridFrame { origin: self.origin, yaw_rad: self.yaw_rad, resolution_m: self.pitch_m, width: 0, height: 0 }
    }

    pub(crate) fn stake_of(&self, goal: usize) -> usize {
        self.stake_of_goal.get(goal).copied().unwrap_or(goal)
    }

    /// Every speed that it states.
    pub(super) fn speeds_mut(&mut self) -> impl Iterator<Item = &mut f64> {
        let paved = self.pavements.iter_mut().map(|pavement| &mut pavement.speed_mps);
        self.speed_mps.iter_mut().chain(paved).chain(self.tracks.iter_mut().map(|track| &mut track.speed_mps))
    }

    pub(crate) fn validate(&self) -> Result<()> {
        require_positive("lattice_pitch_m", self.pitch_m)?;
        let rings = || self.outline.iter().chain(self.starts.iter().chain(&self.goals).flatten()).chain(&self.barriers);
        let on_tracks = || self.tracks.iter().flat_map(|track| &track.points);
        let points = || rings().flatten().chain(on_tracks()).chain(&self.waypoints).chain([&self.origin]);
        if !points().all(|point| point.is_sane()) || !self.yaw_rad.is_finite() || !self.clearance_m.is_finite() {
            return Err(Error::invalid("floor", "has a figure that is not a finite number of metres"));
        }
        if rings().any(Vec::is_empty) {
            return Err(Error::invalid("floor", "has an empty ring; leave it out"));
        }
        validate_rings("floor", &self.outline)?;
        self.pavements.iter().try_for_each(|pavement| validate_rings("floor.pavements", &pavement.rings))?;
        let (paved, tracked) =
            (self.pavements.iter().map(|it| it.speed_mps), self.tracks.iter().map(|it| it.speed_mps));
        paved.chain(tracked).chain(self.speed_mps).try_for_each(|speed| require_positive("floor.speed_mps", speed))?;
        let (area, length) =
            (area_of(&self.outline), self.outline.iter().map(|ring| polyline_length_m(ring)).sum::<f64>());
        let extent = self.outline.iter().flatten().map(|corner| corner.distance(self.origin)).fold(0.0, f64::max);
        if (area / self.pitch_m + length).max(extent) / self.pitch_m > MAX_NODES {
            let problem = format!("the lattice is over the limit of {MAX_NODES} nodes; give a wider pitch");
            return Err(Error::invalid("lattice_pitch_m", problem));
        }
        Ok(())
    }
}
