use petgraph::unionfind::UnionFind;

use crate::field::{Graph, Path, Post, Side, link_of};
use crate::queue::Queue;
use crate::table::Table;

const NONE: u32 = u32::MAX;

/// An arc from one zone to another.
#[derive(Clone, Copy, Default)]
pub(crate) struct Crossing {
    /// The zone that it leaves, and the one that it enters.
    pub zones: [u32; 2],
    pub arc: u32,
    /// The row of its link in `Arena::watchers`.
    pub row: u32,
}

/// The graph as some posts see it: each region in which the intruder moves unseen is one zone. Zone 0 is all that it
/// reaches unseen from the starts, and zone 1 all from which it reaches a goal unseen.
pub(crate) struct Arena<'a> {
    graph: &'a Graph,
    pub crossings: Vec<Crossing>,
    /// `(post, gain)` for each watched link. Row 0 is empty, and stands for every unwatched one.
    pub watchers: Table<(u32, f64)>,
    row_of_link: Vec<u32>,
    /// `(zone, crossing)` for the steps that a search from each side can take.
    steps: [Table<(u32, u32)>; 2],
    /// What picks between unwatched ways.
    cost: &'a [f32],
    /// For each side, the arc that leads from a node of its zone back towards its terminals.
    homeward: [Vec<u32>; 2],
    /// A route that no post sees, if there is one. The arena has no crossings then.
    pub hole: Option<Path>,
}

impl<'a> Arena<'a> {
    pub fn new<'p>(graph: &'a Graph, posts: impl Iterator<Item = &'p Post> + Clone, cost: &'a [f32]) -> Self {
        let mut row_of_link = vec![0; graph.links.len()];
        let mut rows = 1;
        for &(link, _) in posts.clone().flat_map(|post| &post.gains) {
            if row_of_link[link as usize] == 0 {
                row_of_link[link as usize] = rows;
                rows += 1;
            }
        }
        let sightings =
            posts.zip(0..).flat_map(|(post, index)| post.gains.iter().map(move |&(link, gain)| (link, (index, gain))));
        let watchers =
            Table::grouped(rows as usize, sightings.map(|(link, entry)| (row_of_link[link as usize], entry)));
        let mut arena = Self {
            graph,
            crossings: Vec::new(),
            watchers,
            row_of_link,
            steps: [Table::new(), Table::new()],
            cost,
            homeward: Default::default(),
            hole: None,
        };
        let grow = |side: Side| {
            let mut search = Unseen::new(graph.node_count());
            search.run(&arena, &graph.terminals[side as usize], side, NONE);
            search
        };
        let trees = <[Unseen; 2]>::from(rayon::join(|| grow(Side::Start), || grow(Side::Goal)));
        let from_start = &trees[0].distance;
        let open_goals = graph.terminals[1].iter().filter(|&&goal| from_start[goal as usize].is_finite());
        match open_goals.min_by(|&&a, &&b| from_start[a as usize].total_cmp(&from_start[b as usize])) {
            Some(&goal) => arena.hole = Some(arena.way_home(&trees[0].homeward, goal, Side::Start)),
            None => arena.divide(&trees),
        }
        arena.homeward = trees.map(|tree| tree.homeward);
        arena
    }

    fn divide(&mut self, trees: &[Unseen; 2]) {
        let graph = self.graph;
        let terminal_zone = |node: usize| trees.iter().position(|tree| tree.distance[node].is_finite());
        let mut zone: Vec<u32> =
            (0..graph.node_count()).map(|node| terminal_zone(node).map_or(NONE, |zone| zone as u32)).collect();
        let mut regions = UnionFind::<u32>::new(graph.node_count());
        for (link, &row) in graph.links.iter().zip(&self.row_of_link) {
            if row == 0 && link.open == [true; 2] && zone[link.ends[0] as usize] == NONE {
                regions.union(link.ends[0], link.ends[1]);
            }
        }
        let mut zones = 2;
        for node in 0..graph.node_count() {
            let root = regions.find_mut(node as u32) as usize;
            if zone[root] == NONE {
                zone[root] = zones;
                zones += 1;
            }
            zone[node] = zone[root];
        }
        for (link, index) in graph.links.iter().zip(0..) {
            for direction in (0..2).filter(|&direction| link.open[direction]) {
                let zones = [zone[link.ends[direction] as usize], zone[link.ends[1 - direction] as usize]];
                if zones[0] != zones[1] && zones[0] != 1 && zones[1] != 0 {
                    let (arc, row) = (2 * index + direction as u32, self.row_of_link[index as usize]);
                    self.crossings.push(Crossing { zones, arc, row });
                }
            }
        }
        let crossings = self.crossings.iter().zip(0..);
        self.steps = [0, 1].map(|side| {
            Table::grouped(
                zones as usize,
                crossings.clone().map(|(step, index)| (step.zones[side], (step.zones[1 - side], index))),
            )
        });
    }

    pub fn zone_count(&self) -> usize {
        self.steps[0].len()
    }

    /// `(zone, crossing)` for each step that a search from `side` can take from a zone.
    pub fn steps_from(&self, zone: u32, side: Side) -> &[(u32, u32)] {
        &self.steps[side as usize][zone]
    }

    /// `(post, gain)` for the posts that see an arc.
    pub fn watchers_of(&self, arc: u32) -> &[(u32, f64)] {
        &self.watchers[self.row_of_link[link_of(arc) as usize]]
    }

    /// Turns the arcs of successive crossings into a whole simple route, which is watched nowhere else.
    pub fn complete(&self, arcs: &[u32], scratch: &mut Unseen) -> Path {
        let (Some(&first), Some(&last)) = (arcs.first(), arcs.last()) else { return Vec::new() };
        let tail = |arc: u32| self.graph.end(arc, Side::Start);
        let head = |arc: u32| self.graph.end(arc, Side::Goal);
        let mut walk = self.way_home(&self.homeward[0], tail(first), Side::Start);
        walk.push(first);
        for pair in arcs.windows(2) {
            if head(pair[0]) != tail(pair[1]) {
                scratch.run(self, &[head(pair[0])], Side::Start, tail(pair[1]));
                walk.extend(self.way_home(&scratch.homeward, tail(pair[1]), Side::Start));
                scratch.clear();
            }
            walk.push(pair[1]);
        }
        walk.extend(self.way_home(&self.homeward[1], head(last), Side::Goal));

        // Leaving each node by the walk's last arc from it skips every loop.
        walk.iter().zip(0..).for_each(|(&arc, index)| scratch.homeward[tail(arc) as usize] = index);
        let (mut path, mut next) = (Vec::new(), 0);
        while let Some(&arc) = walk.get(next) {
            next = scratch.homeward[tail(arc) as usize] as usize + 1;
            path.push(walk[next - 1]);
        }
        walk.iter().for_each(|&arc| scratch.homeward[tail(arc) as usize] = NONE);
        path
    }

    /// The arcs between a node and the root of its tree, in the intruder's order.
    fn way_home(&self, homeward: &[u32], mut node: u32, side: Side) -> Path {
        let mut arcs = Vec::new();
        while homeward[node as usize] != NONE {
            arcs.push(homeward[node as usize]);
            node = self.graph.end(homeward[node as usize], side);
        }
        if side == Side::Start {
            arcs.reverse();
        }
        arcs
    }

    pub fn scratch(&self) -> Unseen {
        Unseen::new(self.graph.node_count())
    }
}

/// A shortest-path search on unwatched links.
pub(crate) struct Unseen {
    distance: Vec<f64>,
    homeward: Vec<u32>,
    reached: Vec<u32>,
}

impl Unseen {
    fn new(nodes: usize) -> Self {
        Self { distance: vec![f64::INFINITY; nodes], homeward: vec![NONE; nodes], reached: Vec::new() }
    }

    fn run(&mut self, arena: &Arena, sources: &[u32], side: Side, target: u32) {
        let mut queue = Queue::default();
        for &source in sources {
            self.distance[source as usize] = 0.0;
            self.reached.push(source);
            queue.push(0.0, source);
        }
        while let Some((key, node)) = queue.pop() {
            let distance = self.distance[node as usize];
            if node == target {
                break;
            }
            if key > distance {
                continue;
            }
            for &(next, arc) in arena.graph.steps_from(node, side) {
                let link = link_of(arc) as usize;
                let further = distance + f64::from(arena.cost[link]);
                // The margin keeps the queue's rounding from reopening nodes without end.
                if arena.row_of_link[link] == 0 && further * (1.0 + 1e-6) < self.distance[next as usize] {
                    (self.distance[next as usize], self.homeward[next as usize]) = (further, arc);
                    self.reached.push(next);
                    queue.push(further, next);
                }
            }
        }
    }

    fn clear(&mut self) {
        for node in self.reached.drain(..) {
            (self.distance[node as usize], self.homeward[node as usize]) = (f64::INFINITY, NONE);
        }
    }
}
