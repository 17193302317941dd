//! The places at which a plan leans on unknown cells as if they were a wall.

use cordon_core::{Formation, Point, Solver};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::frontier::{Door, Frontier};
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

/// What a mix of formations gains on each edge of the lattice.
struct Gains {
    /// For each edge, the posts that see it and their gains.
    on_edge: Vec<Vec<(usize, f64)>>,
    /// Each formation's probability and posts.
    formations: Vec<(f64, Vec<usize>)>,
    /// The mean number of robots on each post.
    usage: Vec<f64>,
}

impl Gains {
    fn new(solver: &Solver, formations: &[Formation]) -> Self {
        let mut posts: Vec<Point> = formations.iter().flat_map(|formation| &formation.positions).copied().collect();
        posts.sort_by_key(|post| post.key());
        posts.dedup_by_key(|post| post.key());
        let index = |at: &Point| posts.partition_point(|post| post.key() < at.key());
        let formations: Vec<(f64, Vec<usize>)> =
            formations.iter().map(|it| (it.probability, it.positions.iter().map(index).collect())).collect();
        let mut usage = vec![0.0; posts.len()];
        for (probability, posts) in &formations {
            posts.iter().for_each(|&post| usage[post] += probability);
        }
        let mut on_edge = vec![Vec::new(); solver.game().network.edges().len()];
        let seen: Vec<_> = posts.par_iter().map(|&post| solver.edge_gains(post)).collect();
        for (post, seen) in seen.into_iter().enumerate() {
            seen.into_iter().for_each(|(edge, gain)| on_edge[edge].push((post, gain)));
        }
        Self { on_edge, formations, usage }
    }

    fn mean(&self, edge: usize) -> f64 {
        self.on_edge[edge].iter().map(|&(post, gain)| self.usage[post] * gain).sum()
    }

    /// Of the route that two searches found to two nodes. Steps that are no edge of the lattice are unseen.
    fn detection(&self, halves: [(&ShortestPaths, usize); 2]) -> f64 {
        let mut gains = vec![0.0; self.usage.len()];
        let steps = halves.into_iter().flat_map(|(paths, node)| paths.route_to(node).steps);
        for &(post, gain) in steps.filter_map(|step| self.on_edge.get(step.edge)).flatten() {
            gains[post] += gain;
        }
        let detects = |posts: &[usize]| -(-posts.iter().map(|&post| gains[post]).sum::<f64>()).exp_m1();
        self.formations.iter().map(|(probability, posts)| probability * detects(posts)).sum()
    }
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
    // The regions are further nodes, after the lattice's.
    let first_region = game.network.nodes().len();
    let mut exits = vec![Vec::new(); first_region + frontier.regions];
    let join = |exits: &mut [Vec<Exit>], ends: [usize; 2], edge: u32, cost: f64| {
        exits[ends[0]].push(Exit { to: ends[1] as u32, edge, forward: true, length_m: cost });
        exits[ends[1]].push(Exit { to: ends[0] as u32, edge, forward: false, length_m: cost });
    };
    let search = |exits: &[Vec<Exit>], from: &[usize]| {
        let mut paths = ShortestPaths::new(exits.len());
        paths.search(from.iter().map(|&node| Departure { node, distance_m: 0.0 }), |node, _| Some(&exits[node][..]));
        paths
    };
    for (index, edge) in game.network.edges().iter().enumerate() {
        // Among unseen ways the shortest wins, which is the quickest to rate.
        join(&mut exits, [edge.from, edge.to], index as u32, gains.mean(index) + 1e-12);
    }
    let (from_starts, to_goals) = (search(&exits, &game.starts), search(&exits, &game.goals));
    frontier.doors.iter().for_each(|door| join(&mut exits, [door.node, first_region + door.region], u32::MAX, 0.0));
    let starts = game.starts.iter().copied().chain(frontier.starts.iter().map(|region| first_region + region));
    let through_unknown = search(&exits, &starts.collect::<Vec<_>>());

    let rate = |&Door { node, region, at }: &Door| {
        let (region, onward) = (first_region + region, (&to_goals, node));
        let is_shortcut = through_unknown.distance_m(region) < from_starts.distance_m(node);
        if !is_shortcut || !to_goals.distance_m(node).is_finite() {
            return None;
        }
        let by_floor =
            from_starts.distance_m(node).is_finite().then(|| gains.detection([(&from_starts, node), onward]));
        let share = gains.detection([(&through_unknown, region), onward]) / by_floor.unwrap_or(1.0).min(worst);
        (share < MATTERS_BELOW).then_some((at, share * guarantee))
    };
    let pitch_m = game.floors.first().map_or(0.0, |floor| floor.pitch_m);
    gather(&frontier.doors.par_iter().filter_map(rate).collect::<Vec<_>>(), (3.0 * pitch_m).max(1.0))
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
