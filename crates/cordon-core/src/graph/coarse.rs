//! Coarsening: a sparser network in place of one that is very dense beside the sensor's reach, such as a large floor's
//! lattice.
//!
//! Each of its edges is a walk on the real network. So an upper bound that is proven on it holds for the real game,
//! and a guarantee does not.

use rayon::prelude::*;

use super::clusters::Clusters;
use super::hops::Side;
use super::reduced::{Graph, Path, link_of};
use super::shortest_paths::ShortestPaths;
use super::skeleton::skeleton;
use super::thinning::needed;
use crate::collections::flags;
use crate::model::{Edge, Game, Network, Point, Route};

/// A smaller network is quick enough as it is. On a floor with many corners each link costs more.
const MANY_LINKS: usize = 45_000;
const MANY_AMONG_CLUTTER: usize = 16_000;
const RAGGED_CORNERS: usize = 400;
/// About how many links a coarse network should have, and how many hubs at least lie within the sensor's reach in a
/// row.
const WANTED_LINKS: f64 = 12_000.0;
const HUBS_IN_REACH: f64 = 2.9;
/// Hubs this many spacings apart are joined, which gives a square lattice its sixteen directions.
const JOINED_WITHIN: f64 = 2.3;

/// How far apart the hubs should be; `None` unless they would make the network several times smaller.
fn spacing_m(graph: &Graph, reach_m: f64) -> Option<f64> {
    // A whole number of pitches keeps the hubs of a lattice in straight lines.
    let pitch = typical_pitch(graph);
    let stride = (graph.links.len() as f64 / WANTED_LINKS)
        .sqrt()
        .round()
        .max(2.0)
        .min((reach_m / HUBS_IN_REACH / pitch).floor());
    (stride >= 2.0 && pitch > 0.0).then_some(stride * pitch)
}

pub(crate) struct CoarseNetwork {
    /// The same game, on the coarse network.
    pub game: Game,
    /// The real graph's arcs along each edge.
    arcs: Vec<Path>,
}

impl CoarseNetwork {
    /// Coarsens the `graph` of all the game's routes, if it is very dense. Where its edges differ in more than their
    /// ends, hubs would mix them up, so it is thinned instead. Nodes that are `kept` stay as they are.
    pub fn of_dense(game: &Game, graph: &Graph, reach_m: f64, kept: &[usize]) -> Option<Self> {
        let corners: usize = game.floors.iter().flat_map(|floor| &floor.outline).map(Vec::len).sum();
        let many = if corners < RAGGED_CORNERS { MANY_LINKS } else { MANY_AMONG_CLUTTER };
        let edges = Some(game.network.edges()).filter(|_| graph.links.len() > many)?;
        let is_plain = |edge: &Edge| !edge.one_way && edge.speed_mps.is_none() && edge.drivable && edge.level == 0;
        if edges.iter().all(is_plain) {
            Self::new(game, graph, spacing_m(graph, reach_m)?, kept)
        } else {
            (kept.is_empty() && graph.links.len() > MANY_LINKS).then(|| Self::thinned(game, graph))?
        }
    }

    /// Keeps the links that are [`needed`], unless those are most.
    pub fn thinned(game: &Game, graph: &Graph) -> Option<Self> {
        let kept = Some(needed(&game.network, graph)).filter(|kept| 3 * kept.len() < 2 * graph.links.len())?;
        Self::of_links(game, graph, kept)
    }

    /// Keeps every link that `is_watched` has an edge of, and a [`skeleton`] of the others.
    pub fn window(game: &Game, graph: &Graph, is_watched: &[bool]) -> Option<Self> {
        let is_kept = skeleton(game, is_watched);
        let kept = (0..graph.links.len() as u32).filter(|&link| graph.edges_of(link).all(|edge| is_kept[edge]));
        Self::of_links(game, graph, kept.collect())
    }

    fn of_links(game: &Game, graph: &Graph, kept: Vec<u32>) -> Option<Self> {
        let (mut edges, mut arcs) = (Vec::new(), Vec::new());
        for link in kept {
            for (index, step) in graph.route(&[2 * link]).steps.into_iter().enumerate() {
                edges.push(game.network.edges()[step.edge].clone());
                arcs.push(Path::from_iter((index == 0).then_some(2 * link + u32::from(!step.forward))));
            }
        }
        let network = Network::new(game.network.nodes().to_vec(), edges).ok()?.into();
        Some(Self { game: Game { network, ..game.clone() }, arcs })
    }

    /// Joins hubs that are `spacing_m` apart, unless that leaves over half of the nodes.
    pub fn new(game: &Game, graph: &Graph, spacing_m: f64, kept: &[usize]) -> Option<Self> {
        let at: Vec<Point> = graph.network_node.iter().map(|&node| game.network.nodes()[node]).collect();
        let is_kept = flags(kept, at.len());
        let clusters = Clusters::new(graph, &at, spacing_m, &is_kept);
        if kept.is_empty() && 2 * clusters.hubs.len() > at.len() {
            return None;
        }
        let nodes: Vec<Point> = clusters.hubs.iter().map(|&hub| at[hub as usize]).collect();
        let join = |search: &mut ShortestPaths, cluster: usize| {
            let within_m = if is_kept[clusters.hubs[cluster] as usize] { 0.0 } else { JOINED_WITHIN * spacing_m };
            let is_near = |node: u32| at[node as usize].distance(nodes[cluster]) <= within_m;
            paths_from(graph, &clusters, cluster as u32, is_near, search)
        };
        let each_cluster = (0..nodes.len()).into_par_iter().with_min_len(512);
        let arcs: Vec<Path> = each_cluster.map_init(|| ShortestPaths::new(at.len()), join).flatten_iter().collect();
        let cluster_of = |node: u32| clusters.of_node[node as usize] as usize;
        let edge = |path: &Path| {
            let (from, to) = (graph.end(path[0], Side::Start), graph.end(path[path.len() - 1], Side::Goal));
            let via = corners(&game.network.route_points(&graph.route(path)));
            Edge { via, footing: game.network.edges()[0].footing, ..Edge::new(cluster_of(from), cluster_of(to)) }
        };
        let network = Network::new(nodes, arcs.par_iter().map(edge).collect()).ok()?.into();
        let [starts, goals] = graph.terminals.each_ref().map(|nodes| nodes.iter().copied().map(cluster_of).collect());
        Some(Self { game: Game { network, starts, goals, ..game.clone() }, arcs })
    }

    /// A route of the coarse network as a walk on the real graph. It may have loops.
    pub fn real_walk(&self, route: &Route) -> Path {
        let mut walk = Vec::new();
        for step in &route.steps {
            match &self.arcs[step.edge] {
                arcs if step.forward => walk.extend(arcs),
                arcs => walk.extend(arcs.iter().rev().map(|arc| arc ^ 1)),
            }
        }
        walk
    }
}

/// The length of a node's shortest link in the open. Near walls it is less.
fn typical_pitch(graph: &Graph) -> f64 {
    let shortest = |node: u32| {
        graph.hops(node, Side::Start).iter().map(|hop| graph.lengths_m[link_of(hop.arc) as usize]).reduce(f32::min)
    };
    let mut lengths: Vec<f32> = (0..graph.node_count() as u32).filter_map(shortest).collect();
    let rank = lengths.len() * 9 / 10;
    (*lengths.select_nth_unstable_by(rank, f32::total_cmp).1).into()
}

/// The points of a line at which it bends.
fn corners(points: &[Point]) -> Vec<Point> {
    let bends = |three: &&[Point]| {
        let (before, after) = (three[1] - three[0], three[2] - three[1]);
        before.cross(after).abs() >= 1e-11 * before.dot(after)
    };
    points.windows(3).filter(bends).map(|three| three[1]).collect()
}

/// The shortest paths from a cluster's hub to other hubs that pass no third, except those that the other end finds.
/// The search covers the nodes that are near, and all the clusters beside this one, however far round a corner.
fn paths_from(
    graph: &Graph,
    clusters: &Clusters,
    cluster: u32,
    is_near: impl Fn(u32) -> bool,
    search: &mut ShortestPaths,
) -> Vec<Path> {
    let hub = clusters.hubs[cluster as usize];
    let mut beside = clusters.beside[cluster].to_vec();
    beside.sort_unstable();
    beside.dedup();
    let is_start = graph.hops(hub, Side::Goal).is_empty();
    let mut paths = Vec::new();
    search.start([hub]);
    while let Some(node) = search.next_node() {
        let hops = graph.hops(node, Side::Start);
        let is_ours = node != hub && clusters.is_hub(node) && (node > hub || is_start || hops.is_empty());
        if is_ours && search.way_back(node).all(|hop| hop.to == hub || !clusters.is_hub(hop.to)) {
            paths.push(search.arcs_to(node));
        }
        for &hop in hops.iter().filter(|hop| is_near(hop.to) || beside.contains(&clusters.of_node[hop.to as usize])) {
            search.relax(node, hop, graph.lengths_m[link_of(hop.arc) as usize].into());
        }
    }
    paths
}
