//! A checked floor, ready for questions in metres.

use rstar::Envelope;

use super::nodes::{self, Node};
use super::outline::Outline;
use super::place::Place;
use super::refinement::{Refinement, pitch_of};
use super::tracks::{Passing, Tracks};
use crate::geometry::{PatchIndex, meeting, span};
use crate::model::{Floor, GridFrame, Point, sides_of};

/// The parts of a pitch to which corners are rounded.
const FINEST: f64 = (1u64 << 28) as f64;
/// An edge that ends on a pavement's border is not taken to cross it within this share of its length.
const END_SHARE: f64 = 1e-4;

pub(crate) struct IndexedFloor {
    pub level: i32,
    pub clearance_m: f64,
    pub(super) frame: GridFrame,
    pub(super) outline: Outline,
    /// The starts, the goals and the waypoints, and how many there are of the first two.
    pub(super) places: Vec<Place>,
    pub(super) terminals: [usize; 2],
    pub(super) landmarks: Vec<Node>,
    /// The straight pieces of the barriers.
    pub(super) barriers: Vec<[Point; 2]>,
    pub(super) tracks: Tracks,
    speed_mps: Option<f64>,
    /// In metres, with the speed on each.
    pavements: PatchIndex,
    paved_speeds_mps: Vec<f64>,
}

impl IndexedFloor {
    pub fn new(floor: &Floor) -> Self {
        let (frame, &Floor { level, clearance_m, speed_mps, .. }) = (floor.frame(), floor);
        // Rounding keeps a point that is meant to be on a line from lying a last bit beside it.
        let rounded =
            |at: Point| Point::from(<[f64; 2]>::from(frame.to_cells(at)).map(|it| (it * FINEST).round() / FINEST));
        let in_pitches = |rings: &Vec<Vec<Point>>| -> Vec<Vec<Point>> {
            rings.iter().map(|ring| ring.iter().copied().map(rounded).collect()).collect()
        };
        let outline = Outline::new(in_pitches(&floor.outline));
        let place = |patch: &Vec<Vec<Point>>| {
            let mut rings = in_pitches(patch);
            if let [ring] = &mut rings[..]
                && let [point] = &mut ring[..]
                && !outline.contains(*point)
            {
                *point = outline.nearest(*point).map_or(*point, |on| outline.point(on));
            }
            Place::new(rings)
        };
        let waypoints = floor.waypoints.iter().map(|&point| place(&vec![vec![point]]));
        let places: Vec<Place> = floor.starts.iter().chain(&floor.goals).map(place).chain(waypoints).collect();
        let pieces = floor.barriers.iter().flat_map(|line| line.windows(2));
        let barriers: Vec<[Point; 2]> = pieces.map(|pair| [pair[0], pair[1]].map(rounded)).collect();
        let landmarks = nodes::landmarks(&outline, &places, &barriers);
        let terminals = [floor.starts.len(), floor.goals.len()];

        let roads = floor.tracks.iter().flat_map(|track| {
            let passing = Passing { level: track.level, speed_mps: track.speed_mps, one_way: track.one_way };
            track.points.windows(2).map(move |pair| ([pair[0], pair[1]], passing))
        });
        let borders = floor.pavements.iter().flat_map(|pavement| {
            let passing = Passing { level, speed_mps: pavement.speed_mps, one_way: false };
            sides_of(&pavement.rings).map(move |side| (side, passing))
        });
        let lines = roads.chain(borders).map(|(ends, passing)| (ends.map(rounded), passing));
        let tracks = Tracks::new(&outline, &places[..terminals[0] + terminals[1]], lines);
        let pavements = PatchIndex::new(floor.pavements.iter().map(|pavement| &pavement.rings));
        let paved_speeds_mps = floor.pavements.iter().map(|pavement| pavement.speed_mps).collect();
        Self {
            level,
            clearance_m,
            frame,
            outline,
            places,
            terminals,
            landmarks,
            barriers,
            tracks,
            speed_mps,
            pavements,
            paved_speeds_mps,
        }
    }

    /// The starts for 0, and the goals for 1.
    pub(super) fn ends(&self, end: usize) -> &[Place] {
        &self.places[end * self.terminals[0]..][..self.terminals[end]]
    }

    pub(super) fn is_in_end(&self, end: usize, at: Point) -> bool {
        self.ends(end).iter().any(|place| place.bounds().contains_point(&at.into()) && place.contains(at))
    }

    pub fn pitch_m(&self, order: usize) -> f64 {
        self.frame.resolution_m * pitch_of(order)
    }

    /// Calls `visit` with each walkable stretch of a segment.
    pub fn visit_walkable(&self, a: Point, b: Point, mut visit: impl FnMut(Point, Point)) {
        let frame = &self.frame;
        self.outline
            .visit_walkable(frame.to_cells(a), frame.to_cells(b), |a, b| visit(frame.to_map(a), frame.to_map(b)));
    }

    /// How far a point is from where the intruder can be.
    pub fn distance_m(&self, point: Point) -> f64 {
        let at = self.frame.to_cells(point);
        let nearest = self.outline.nearest(at).filter(|_| !self.outline.contains(at));
        nearest.map_or(0.0, |on| self.outline.point(on).distance(at) * self.frame.resolution_m)
    }

    /// The straight pieces of tracks that may come within `radius_m` of a point.
    pub fn tracks_near(&self, centre: Point, radius_m: f64) -> impl Iterator<Item = ([Point; 2], Passing)> {
        let (at, reach) = (self.frame.to_cells(centre), Point::new(1.0, 1.0) * (radius_m / self.pitch_m(0)));
        let pieces = self.tracks.pieces_in(span(at - reach, at + reach));
        pieces.map(|(ends, passing)| (ends.map(|end| self.frame.to_map(end)), passing))
    }

    /// The speed that the intruder can keep up along all of a walk, where it differs from the game's.
    pub fn speed_mps_along(&self, legs: impl Iterator<Item = [Point; 2]> + Clone) -> Option<f64> {
        let Some([a, b]) = legs.clone().next().filter(|_| !self.paved_speeds_mps.is_empty()) else {
            return self.speed_mps;
        };
        let leaves = |pavement: usize, [a, b]: [Point; 2]| {
            let inner = [a + (b - a) * END_SHARE, b + (a - b) * END_SHARE];
            self.pavements.sides_in(span(a, b)).any(|(side, of)| of == pavement && meeting(inner, side).is_some())
        };
        let under = self.pavements.holding((a + b) * 0.5).filter(|&it| !legs.clone().any(|leg| leaves(it, leg)));
        under.map(|pavement| self.paved_speeds_mps[pavement]).reduce(f64::max).or(self.speed_mps)
    }

    /// Makes the lattice of at least this `order` along a segment.
    pub fn refine_along(&self, refinement: &mut Refinement, a: Point, b: Point, order: usize) {
        refinement.add_along(self.frame.to_cells(a), self.frame.to_cells(b), order);
    }

    /// Cuts a segment into stretches of one order. Gives the share of the way at which each ends, and its order.
    pub fn orders_along(&self, refinement: &Refinement, a: Point, b: Point) -> Vec<(f64, usize)> {
        refinement.orders_along(self.frame.to_cells(a), self.frame.to_cells(b))
    }
}
