//! A sparser stand-in for a network that is very dense beside the sensor's reach, such as a large floor's lattice.
//!
//! Each of its edges is a walk on the real network. So an upper bound that is proven on it holds for the real game,
//! and a guarantee does not.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::{Exposure, Field, Graph, Path, Side, link_of};
use crate::queue::Queue;
use crate::table::Table;
use crate::{Edge, Game, Network, Point};

/// A smaller network is quick enough as it is.
const MANY_LINKS: usize = 45_000;
/// About how many links a stand-in should have, and how many hubs at least lie within the sensor's reach in a row.
const WANTED_LINKS: f64 = 12_000.0;
const HUBS_IN_REACH: f64 = 2.9;
/// Hubs this many spacings apart are joined, which gives a square lattice its sixteen directions.
const JOINED_WITHIN: f64 = 2.3;
const NONE: u32 = u32::MAX;

pub(crate) struct Coarse {
    pub field: Field,
    pub network: Arc<Network>,
    /// The real graph's arcs along each edge.
    arcs: Vec<Path>,
}

impl Coarse {
    /// `None` unless a stand-in would be several times smaller than `fine`, which holds all of the game's routes.
    pub fn new(game: &Game, fine: &Field) -> Option<Self> {
        let links = fine.graph.links.len();
        let is_plain = |edge: &Edge| !edge.one_way && edge.speed_mps.is_none() && edge.drivable;
        if links <= MANY_LINKS || !game.network.edges().iter().all(is_plain) {
            return None;
        }
        // A whole number of pitches keeps the hubs of a lattice in straight lines.
        let pitch = typical_pitch(&fine.graph);
        let stride = (links as f64 / WANTED_LINKS).sqrt().round().min((fine.reach_m() / HUBS_IN_REACH / pitch).floor());
        (stride >= 2.0 && pitch > 0.0).then(|| Self::with_spacing(game, fine, stride * pitch))?
    }

    /// A stand-in with hubs about `spacing_m` apart.
    pub fn with_spacing(game: &Game, fine: &Field, spacing_m: f64) -> Option<Self> {
        let graph = &fine.graph;
        let at: Vec<Point> = graph.network_node.iter().map(|&node| game.network.nodes()[node]).collect();
        let clusters = Clusters::new(graph, &at, spacing_m);
        if 2 * clusters.hubs.len() > at.len() {
            return None;
        }
        let ways = (0..clusters.hubs.len() as u32).into_par_iter().with_min_len(512);
        let ways = ways.map_init(|| Search::new(at.len()), |search, hub| search.ways_from(&clusters, hub));
        let arcs: Vec<Path> = ways.flatten_iter().collect();
        let edge = |path: &Path| {
            let hub = |arc: u32, side: Side| clusters.of_node[graph.end(arc, side) as usize] as usize;
            let mut edge = Edge::new(hub(path[0], Side::Start), hub(path[path.len() - 1], Side::Goal));
            edge.via = corners(&game.network.route_points(&graph.route(path)));
            edge
        };
        let nodes = clusters.hubs.iter().map(|&hub| at[hub as usize]).collect();
        let network = Arc::new(Network::new(nodes, arcs.par_iter().map(edge).collect()).ok()?);
        let [starts, goals] = (graph.terminals.each_ref())
            .map(|nodes| nodes.iter().map(|&node| clusters.of_node[node as usize] as usize).collect());
        let sparse = Game { network: network.clone(), starts, goals, ..game.clone() };
        let (graph, exposure) = rayon::join(|| Graph::of_network(&sparse), || Arc::new(Exposure::new(&sparse)));
        Some(Self { field: Field { graph: graph.ok()?, exposure, ground: fine.ground.clone() }, network, arcs })
    }

    /// A path of the stand-in as a walk on the real graph. It may have loops.
    pub fn walk(&self, path: &[u32]) -> Path {
        let mut walk = Vec::new();
        for step in self.field.graph.route(path).steps {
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
        graph
            .steps_from(node, Side::Start)
            .iter()
            .map(|&(_, arc)| graph.lengths_m[link_of(arc) as usize])
            .reduce(f32::min)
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

/// Nodes of one kind that are joined within one square of a grid. The node nearest to its middle is the hub.
struct Clusters<'a> {
    graph: &'a Graph,
    at: &'a [Point],
    spacing: f64,
    of_node: Vec<u32>,
    hubs: Vec<u32>,
    /// For each cluster, those that one link leads to, with repeats.
    beside: Table<u32>,
}

impl<'a> Clusters<'a> {
    fn new(graph: &'a Graph, at: &'a [Point], spacing: f64) -> Self {
        // Starts, goals and nodes along a wall keep to themselves, since the best routes use them most.
        let mut kinds: Vec<u8> = (0..at.len() as u32).map(|node| u8::from(is_at_edge(graph, at, node))).collect();
        for (terminals, kind) in graph.terminals.iter().zip([2, 3]) {
            terminals.iter().for_each(|&node| kinds[node as usize] = kind);
        }
        // The odd offset keeps a lattice's nodes off the borders of the squares, and their distances from ties.
        let in_squares = |node: u32| (at[node as usize] - at[0]) * (1.0 / spacing) + Point::new(0.0137, 0.0171);
        let key = |node: u32| (in_squares(node).x.floor(), in_squares(node).y.floor(), kinds[node as usize]);
        let mut sets = UnionFind::new(at.len());
        for link in graph.links.iter().filter(|link| key(link.ends[0]) == key(link.ends[1])) {
            sets.union(link.ends[0], link.ends[1]);
        }
        // No link joins two starts or two goals, so those are joined by a neighbour that they share.
        for side in Side::BOTH {
            for node in 0..at.len() as u32 {
                let ends =
                    graph.steps_from(node, side).iter().map(|step| step.0).filter(|&end| kinds[end as usize] > 1);
                for (a, b) in ends.clone().flat_map(|a| ends.clone().take(16).map(move |b| (a, b))) {
                    if key(a) == key(b) {
                        sets.union(a, b);
                    }
                }
            }
        }
        let off_middle = |node: u32| in_squares(node).distance(Point::new(key(node).0 + 0.5, key(node).1 + 0.5));
        let (mut numbers, mut hubs) = (vec![None; at.len()], Vec::new());
        let mut join = |node: u32| {
            let cluster = *numbers[sets.find_mut(node) as usize].get_or_insert(hubs.len());
            match hubs.get_mut(cluster) {
                Some(hub) if off_middle(node) < off_middle(*hub) => *hub = node,
                Some(_) => {}
                None => hubs.push(node),
            }
            cluster as u32
        };
        let of_node: Vec<u32> = (0..at.len() as u32).map(&mut join).collect();
        let pairs = graph.links.iter().map(|link| link.ends.map(|end| of_node[end as usize]));
        let beside = Table::grouped(hubs.len(), pairs.filter(|[a, b]| a != b).flat_map(|[a, b]| [(a, b), (b, a)]));
        Self { graph, at, spacing, of_node, hubs, beside }
    }

    fn is_hub(&self, node: u32) -> bool {
        self.hubs[self.of_node[node as usize] as usize] == node
    }
}

/// Whether a node's links lead mostly to one side.
fn is_at_edge(graph: &Graph, at: &[Point], node: u32) -> bool {
    let (here, steps) = (at[node as usize], graph.steps_from(node, Side::Start));
    let heading = |next: Point| (next - here) * (1.0 / here.distance(next).max(1e-30));
    let pull = steps.iter().fold(Point::default(), |sum, &(next, _)| sum + heading(at[next as usize]));
    pull.distance(Point::default()) > 0.4 * steps.len() as f64
}

/// A shortest-path search among the nodes near one hub.
struct Search {
    distance: Vec<f64>,
    homeward: Vec<u32>,
    reached: Vec<u32>,
    /// For each cluster, the last one searched from that it was beside.
    last_beside: Vec<u32>,
    queue: Queue,
}

impl Search {
    fn new(nodes: usize) -> Self {
        let (distance, queue) = (vec![f64::INFINITY; nodes], Queue::default());
        Self { distance, homeward: vec![NONE; nodes], reached: Vec::new(), last_beside: vec![NONE; nodes], queue }
    }

    /// The ways to other hubs that pass no third, except those that the other end finds. The search covers all the
    /// clusters beside this one, however far round a corner they lie.
    fn ways_from(&mut self, clusters: &Clusters, cluster: u32) -> Vec<Path> {
        let Clusters { graph, at, of_node, .. } = clusters;
        let (hub, within) = (clusters.hubs[cluster as usize], JOINED_WITHIN * clusters.spacing);
        clusters.beside[cluster].iter().for_each(|&other| self.last_beside[other as usize] = cluster);
        let is_start = graph.steps_from(hub, Side::Goal).is_empty();
        let mut ways = Vec::new();
        self.distance[hub as usize] = 0.0;
        self.reached.push(hub);
        self.queue.push(0.0, hub);
        while let Some((key, node)) = self.queue.pop() {
            let distance = self.distance[node as usize];
            if key > distance {
                continue;
            }
            let steps = graph.steps_from(node, Side::Start);
            if node != hub && clusters.is_hub(node) && (node > hub || is_start || steps.is_empty()) {
                ways.extend(self.way_to(clusters, node, hub));
            }
            for &(next, arc) in steps {
                let further = distance + f64::from(graph.lengths_m[link_of(arc) as usize]);
                let is_near = || {
                    at[next as usize].distance(at[hub as usize]) <= within
                        || self.last_beside[of_node[next as usize] as usize] == cluster
                };
                if further * (1.0 + 1e-6) < self.distance[next as usize] && is_near() {
                    (self.distance[next as usize], self.homeward[next as usize]) = (further, arc);
                    self.reached.push(next);
                    self.queue.push(further, next);
                }
            }
        }
        self.reached.drain(..).for_each(|node| self.distance[node as usize] = f64::INFINITY);
        ways
    }

    fn way_to(&self, clusters: &Clusters, end: u32, hub: u32) -> Option<Path> {
        let (mut node, mut way) = (end, Vec::new());
        while node != hub {
            if node != end && clusters.is_hub(node) {
                return None;
            }
            way.push(self.homeward[node as usize]);
            node = clusters.graph.end(self.homeward[node as usize], Side::Start);
        }
        way.reverse();
        Some(way)
    }
}
