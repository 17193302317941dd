//! The places at which a plan leans on unknown cells as if they were a wall.

use cordon_core::{Formation, Game, Point, Solver};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::frontier::{Door, Frontier};
use super::gains::Gains;
use super::haste::Haste;
use crate::network::{Departure, Exit, ShortestPaths};

/// A way through the unknown matters if it leaves less than this share of the detection.
const MATTERS_BELOW: f64 = 0.95;

/// A stretch along which mapped floor ends in unknown cells, and through which an intruder would beat the guarantee.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Opening {
    /// The point of it that is nearest to its middle.
    pub position: Point,
    /// Points all along it.
    pub points: Vec<Point>,
    /// About what would be left of the guarantee, if it were open.
    pub detection: f64,
}

/// For each door, rates the way through it that has the least mean gain. `worst` is the detection of the worst route
/// on the floor with nothing set aside. The openings that matter most come first.
pub(super) fn find(
    frontier: &Frontier,
    solver: &Solver,
    formations: &[Formation],
    guarantee: f64,
    worst: f64,
) -> Vec<Opening> {
    if frontier.doors.is_empty() {
        return Vec::new();
    }
    let (game, gains) = (solver.game(), Gains::new(solver, formations));
    let graph = Graph::new(game, frontier, &gains);
    let (from_starts, to_goals) = (graph.search_starts(&[]), graph.search_goals());
    let through_unknown = graph.with_doors(frontier).search_starts(&frontier.starts);

    let rate = |&Door { node, region, at }: &Door| {
        let (region, onward) = (game.network.nodes().len() + region, (&to_goals, node));
        let is_shortcut = through_unknown.distance_m(region) < from_starts.distance_m(node);
        if !is_shortcut || !to_goals.distance_m(node).is_finite() {
            return None;
        }
        let by_floor =
            from_starts.distance_m(node).is_finite().then(|| gains.detection([(&from_starts, node), onward]));
        Some((at, gains.detection([(&through_unknown, region), onward]) / by_floor.unwrap_or(1.0).min(worst)))
    };
    let mut rated: Vec<(Point, f64)> = frontier.doors.par_iter().filter_map(rate).collect();
    if let Some(Haste { hops, is_late }) = Haste::find(frontier, game) {
        let timely = gains.without(|edge| is_late[edge]);
        let graph = Graph::new(game, frontier, &timely);
        let (from_starts, to_goals) = (graph.search_starts(&[]), graph.search_goals());
        for [entry, exit] in hops.into_iter().filter(|[entry, _]| from_starts.distance_m(entry.node).is_finite()) {
            let halves = [(&from_starts, entry.node), (&to_goals, exit.node)];
            rated.push((exit.at, timely.detection(halves) / gains.detection(halves).min(worst)));
        }
    }
    let matter = rated.into_iter().filter(|&(_, share)| share < MATTERS_BELOW);
    let pitch_m = game.floors.first().map_or(0.0, |floor| floor.pitch_m);
    gather(&matter.map(|(at, share)| (at, share * guarantee)).collect::<Vec<_>>(), (3.0 * pitch_m).max(1.0))
}

/// The lattice with mean gains for lengths. The regions are further nodes, after the lattice's.
struct Graph<'a> {
    game: &'a Game,
    gains: &'a Gains,
    exits: Vec<Vec<Exit>>,
}

impl<'a> Graph<'a> {
    fn new(game: &'a Game, frontier: &Frontier, gains: &'a Gains) -> Self {
        let mut graph = Self { game, gains, exits: vec![Vec::new(); game.network.nodes().len() + frontier.regions] };
        for (index, edge) in game.network.edges().iter().enumerate() {
            // Among unseen ways the shortest wins, which is the quickest to rate.
            graph.join([edge.from, edge.to], index as u32, gains.mean(index) + 1e-12);
        }
        graph
    }

    fn with_doors(mut self, frontier: &Frontier) -> Self {
        let first_region = self.game.network.nodes().len();
        frontier.doors.iter().for_each(|door| self.join([door.node, first_region + door.region], u32::MAX, 0.0));
        self
    }

    fn join(&mut self, ends: [usize; 2], edge: u32, cost: f64) {
        self.exits[ends[0]].push(Exit { to: ends[1] as u32, edge, forward: true, length_m: cost });
        self.exits[ends[1]].push(Exit { to: ends[0] as u32, edge, forward: false, length_m: cost });
    }

    /// From the game's starts, and from some regions.
    fn search_starts(&self, regions: &[usize]) -> ShortestPaths {
        let regions = regions.iter().map(|region| self.game.network.nodes().len() + region);
        self.search(self.game.starts.iter().copied().chain(regions).map(|node| Departure { node, distance_m: 0.0 }))
    }

    fn search_goals(&self) -> ShortestPaths {
        self.search(self.game.goals.iter().map(|&goal| self.gains.finish_at(goal)))
    }

    fn search(&self, departures: impl Iterator<Item = Departure>) -> ShortestPaths {
        let mut paths = ShortestPaths::new(self.exits.len());
        paths.search(departures, |node, _| Some(&self.exits[node][..]));
        paths
    }
}

/// Makes one opening of the rated points that follow each other within `link_m`.
fn gather(rated: &[(Point, f64)], link_m: f64) -> Vec<Opening> {
    let indexed = rated.iter().enumerate().map(|(index, &(at, _))| GeomWithData::new(<[f64; 2]>::from(at), index));
    let (tree, mut sets) = (RTree::bulk_load(indexed.collect()), UnionFind::new(rated.len()));
    for point in &tree {
        for near in tree.locate_within_distance(*point.geom(), link_m * link_m) {
            sets.union(point.data, near.data);
        }
    }
    let mut members: Vec<usize> = (0..rated.len()).collect();
    members.sort_by_key(|&index| sets.find(index));
    let opening = |members: &[usize]| {
        let points: Vec<Point> = members.iter().map(|&index| rated[index].0).collect();
        let middle = points.iter().fold(Point::default(), |sum, &at| sum + at) * (1.0 / points.len() as f64);
        let position = *points.iter().min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))?;
        Some(Opening { position, points, detection: members.iter().map(|&index| rated[index].1).fold(1.0, f64::min) })
    };
    let mut openings: Vec<_> = members.chunk_by(|&a, &b| sets.equiv(a, b)).filter_map(opening).collect();
    openings.sort_by(|a, b| a.detection.total_cmp(&b.detection).then(b.points.len().cmp(&a.points.len())));
    openings
}
