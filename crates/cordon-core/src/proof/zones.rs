use std::collections::HashMap;
use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use crate::collections::Table;
use crate::exposure::{LinkGain, PostGain, RatedPost, watchers};
use crate::graph::{Graph, Hop, Path, ShortestPaths, Side, link_of};

const NONE: u32 = u32::MAX;

/// An arc from one zone to another.
#[derive(Clone, Copy, Default)]
pub(crate) struct Crossing {
    /// The zone that it leaves, and the one that it enters.
    pub zones: [u32; 2],
    pub arc: u32,
    /// The row of its link in `ZoneGraph::watchers`.
    pub row: u32,
}

/// The graph as some posts see it: each region in which the intruder moves unseen is one zone. Zone 0 is all that it
/// reaches unseen from the starts, and zone 1 all from which it reaches a goal unseen.
pub(crate) struct ZoneGraph<'a> {
    graph: &'a Graph,
    pub crossings: Vec<Crossing>,
    /// The posts that see each watched link. Row 0 is empty, and stands for every unwatched one. The base
    /// gains count as one more post after the last, which every formation mans.
    pub watchers: Table<PostGain>,
    row_of_link: Vec<u32>,
    /// The hops of a search from each side. Their arcs are numbers of crossings.
    hops: [Table<Hop>; 2],
    /// What picks between unwatched ways.
    cost: &'a [f32],
    /// The unwatched ways from the starts, and those to the goals.
    trees: [ShortestPaths; 2],
    /// A route that no post sees, if there is one. There are no crossings then.
    pub unseen_path: Option<Path>,
}

impl<'a> ZoneGraph<'a> {
    pub fn new(graph: &'a Graph, posts: &[Arc<RatedPost>], base: &[LinkGain], cost: &'a [f32]) -> Self {
        let mut row_of_link = vec![0; graph.links.len()];
        let mut rows = 1;
        for &LinkGain { link, .. } in watchers(posts, base).flatten() {
            if row_of_link[link as usize] == 0 {
                row_of_link[link as usize] = rows;
                rows += 1;
            }
        }
        let row = |seen: &LinkGain| row_of_link[seen.link as usize];
        let sightings = watchers(posts, base)
            .zip(0..)
            .flat_map(|(gains, post)| gains.iter().map(move |seen| (row(seen), PostGain { post, gain: seen.gain })));
        let mut zones = Self {
            graph,
            crossings: Vec::new(),
            watchers: Table::grouped(rows as usize, sightings),
            row_of_link,
            hops: [Table::new(), Table::new()],
            cost,
            trees: [ShortestPaths::new(0), ShortestPaths::new(0)],
            unseen_path: None,
        };
        let grow = |side: Side| {
            let mut tree = zones.scratch();
            zones.search_unseen(&mut tree, &graph.terminals[side as usize], side, NONE);
            tree
        };
        zones.trees = rayon::join(|| grow(Side::Start), || grow(Side::Goal)).into();
        let distance = |goal: u32| zones.trees[0].distances()[goal as usize];
        let open_goals = graph.terminals[1].iter().copied().filter(|&goal| zones.trees[0].has_reached(goal));
        match open_goals.min_by(|&a, &b| distance(a).total_cmp(&distance(b))) {
            Some(goal) => zones.unseen_path = Some(zones.trees[0].arcs_to(goal)),
            None => zones.divide(),
        }
        zones
    }

    fn divide(&mut self) {
        let graph = self.graph;
        let terminal_zone = |node: u32| self.trees.iter().position(|tree| tree.has_reached(node));
        let mut zone: Vec<u32> =
            (0..graph.node_count() as u32).map(|node| terminal_zone(node).map_or(NONE, |zone| zone as u32)).collect();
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
        self.hops = [0, 1].map(|side| {
            Table::grouped(
                zones as usize,
                crossings
                    .clone()
                    .map(|(crossing, index)| (crossing.zones[side], Hop { to: crossing.zones[1 - side], arc: index })),
            )
        });
    }

    pub fn len(&self) -> usize {
        self.hops[0].len()
    }

    /// The hops that a search from `side` can take from a zone.
    pub fn hops(&self, zone: u32, side: Side) -> &[Hop] {
        &self.hops[side as usize][zone]
    }

    /// The posts that see an arc.
    pub fn watchers_of(&self, arc: u32) -> &[PostGain] {
        &self.watchers[self.row_of_link[link_of(arc) as usize]]
    }

    /// Turns the arcs of successive crossings into a whole simple route, which is watched nowhere else.
    pub fn complete(&self, arcs: &[u32], scratch: &mut ShortestPaths) -> Path {
        let (Some(&first), Some(&last)) = (arcs.first(), arcs.last()) else { return Vec::new() };
        let tail = |arc: u32| self.graph.end(arc, Side::Start);
        let head = |arc: u32| self.graph.end(arc, Side::Goal);
        let mut walk = self.trees[0].arcs_to(tail(first));
        walk.push(first);
        for pair in arcs.windows(2) {
            if head(pair[0]) != tail(pair[1]) {
                self.search_unseen(scratch, &[head(pair[0])], Side::Start, tail(pair[1]));
                walk.extend(scratch.arcs_to(tail(pair[1])));
            }
            walk.push(pair[1]);
        }
        walk.extend(self.trees[1].way_back(head(last)).map(|hop| hop.arc));

        // Leaving each node by the walk's last arc from it skips every loop.
        let last_exit: HashMap<u32, usize> = walk.iter().map(|&arc| tail(arc)).zip(0..).collect();
        let (mut path, mut next) = (Vec::new(), 0);
        while let Some(&arc) = walk.get(next) {
            next = last_exit[&tail(arc)] + 1;
            path.push(walk[next - 1]);
        }
        path
    }

    pub fn scratch(&self) -> ShortestPaths {
        ShortestPaths::new(self.graph.node_count())
    }

    /// Searches the unwatched links, until it reaches `target` if that is a node.
    fn search_unseen(&self, search: &mut ShortestPaths, roots: &[u32], side: Side, target: u32) {
        search.start(roots.iter().copied());
        while let Some(node) = search.next_node().filter(|&node| node != target) {
            for &hop in self.graph.hops(node, side) {
                let link = link_of(hop.arc) as usize;
                if self.row_of_link[link] == 0 {
                    search.relax(node, hop, self.cost[link].into());
                }
            }
        }
    }
}
