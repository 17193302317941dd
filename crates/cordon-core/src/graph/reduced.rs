use super::hops::{Hop, Side, step_of};
use super::prune::{incidence, useful_directions};
use crate::collections::{Table, flags, peak};
use crate::model::{Error, Game, Network, Point, Result, Route};

/// The arcs of a route from a start to a goal. Arc `2 × link` runs along its link, and `2 × link + 1` against it.
pub(crate) type Path = Vec<u32>;

pub(crate) fn link_of(arc: u32) -> u32 {
    arc / 2
}

/// A chain of edges with no choice on the way.
pub(crate) struct Link {
    pub ends: [u32; 2],
    /// Whether it may be passed along and against.
    pub open: [bool; 2],
}

/// The network without dead ends, and with each chain of edges joined into one link.
pub(crate) struct Graph {
    pub links: Vec<Link>,
    pub lengths_m: Vec<f32>,
    /// The starts and the goals. No node is both, no arc enters a start, and none leaves a goal.
    pub terminals: [Vec<u32>; 2],
    /// The network's index of each node.
    pub network_node: Vec<usize>,
    /// The hops of a search from each side.
    hops: [Table<Hop>; 2],
    /// The network's arcs along each link.
    chains: Table<u32>,
    links_on_edge: Table<u32>,
}

#[derive(Default)]
struct Builder {
    links: Vec<Link>,
    terminals: [Vec<u32>; 2],
    network_node: Vec<usize>,
}

impl Builder {
    fn add_node(&mut self, network_node: usize, terminal: Option<Side>) -> u32 {
        let node = self.network_node.len() as u32;
        self.network_node.push(network_node);
        if let Some(side) = terminal {
            self.terminals[side as usize].push(node);
        }
        node
    }

    /// Adds a link that shares no node with any other.
    fn add_lone_link(&mut self, start: usize, goal: usize) {
        let ends = [self.add_node(start, Some(Side::Start)), self.add_node(goal, Some(Side::Goal))];
        self.links.push(Link { ends, open: [true, false] });
    }

    fn finish(self, network: &Network, chains: Table<u32>) -> Graph {
        let length = |chain: &[u32]| {
            chain.iter().map(|&arc| network.edge_length_m(&network.edges()[arc as usize / 2])).sum::<f64>() as f32
        };
        let (links, lengths_m) = (self.links, chains.rows().map(length).collect());
        let arcs = (0..2 * links.len() as u32).filter(|&arc| links[arc as usize / 2].open[arc as usize % 2]);
        let hops = [0, 1].map(|side| {
            let end = |arc: u32, which: usize| links[arc as usize / 2].ends[(arc as usize + which) % 2];
            let hops = arcs.clone().map(|arc| (end(arc, side), Hop { to: end(arc, 1 - side), arc }));
            Table::grouped(self.network_node.len(), hops)
        });
        let uses = chains.rows().zip(0..).flat_map(|(chain, link)| chain.iter().map(move |arc| (arc / 2, link)));
        let links_on_edge = Table::grouped(network.edges().len(), uses);
        Graph {
            links,
            lengths_m,
            terminals: self.terminals,
            network_node: self.network_node,
            hops,
            chains,
            links_on_edge,
        }
    }
}

/// The indices of the points along a curve that fills the plane.
fn z_order(points: &[Point]) -> Vec<usize> {
    let Some(&origin) = points.first() else { return Vec::new() };
    let extent = peak(points.iter().map(|point| point.distance(origin))).max(1e-9);
    let interleaved = |offset: f64| {
        let mut bits = ((offset / extent + 1.0) * 32767.0) as u32;
        for (shift, mask) in [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)] {
            bits = (bits | bits << shift) & mask;
        }
        bits
    };
    let key = |point: &Point| interleaved(point.x - origin.x) | interleaved(point.y - origin.y) << 1;
    let mut keyed: Vec<(u32, usize)> = points.iter().map(key).zip(0..).collect();
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, index)| index).collect()
}

impl Graph {
    /// The graph of all routes.
    pub fn of_network(game: &Game) -> Result<Self> {
        let network = &*game.network;
        let [is_start, is_goal] = [&game.starts, &game.goals].map(|nodes| flags(nodes, network.nodes().len()));
        let useful = useful_directions(network, &is_start, &is_goal);
        let touching = incidence(network, &useful);
        let (mut builder, mut chains) = (Builder::default(), Table::new());
        let mut junctions = vec![None; touching.len()];
        // Neighbours on the map become neighbours in memory, which makes every search quicker.
        let order = z_order(network.nodes());
        for &node in &order {
            let edges = &touching[node as u32];
            let terminal = Side::BOTH.into_iter().find(|&side| [is_start[node], is_goal[node]][side as usize]);
            if is_start[node] && is_goal[node] {
                builder.add_lone_link(node, node);
                chains.push([]);
            } else if !edges.is_empty() && (terminal.is_some() || edges.len() != 2) {
                junctions[node] = Some(builder.add_node(node, terminal));
            }
        }
        let mut taken = vec![false; useful.len()];
        for &from in &order {
            let Some(first) = junctions[from] else { continue };
            for mut hop in touching[from as u32].iter().copied() {
                if taken[hop.arc as usize / 2] {
                    continue;
                }
                let (mut chain, mut open) = (Vec::new(), [true; 2]);
                let last = loop {
                    let (edge, direction) = (hop.arc as usize / 2, hop.arc as usize % 2);
                    taken[edge] = true;
                    chain.push(hop.arc);
                    open = [open[0] && useful[edge][direction], open[1] && useful[edge][1 - direction]];
                    if let Some(last) = junctions[hop.to as usize] {
                        break last;
                    }
                    let pair = &touching[hop.to];
                    hop = if pair[0].arc == hop.arc ^ 1 { pair[1] } else { pair[0] };
                };
                if first != last && open != [false; 2] {
                    builder.links.push(Link { ends: [first, last], open });
                    chains.push(chain);
                }
            }
        }
        if builder.links.is_empty() { Err(Error::NoRoute) } else { Ok(builder.finish(network, chains)) }
    }

    /// The graph of the given routes alone, each as one link.
    pub fn of_routes(network: &Network, routes: &[Route]) -> Self {
        let (mut builder, mut chains) = (Builder::default(), Table::new());
        for route in routes {
            builder.add_lone_link(route.start, network.route_end(route).unwrap_or(route.start));
            chains.push(route.steps.iter().map(|step| 2 * step.edge as u32 + u32::from(!step.forward)));
        }
        builder.finish(network, chains)
    }

    pub fn node_count(&self) -> usize {
        self.network_node.len()
    }

    /// The end of an arc that faces `side`.
    pub fn end(&self, arc: u32, side: Side) -> u32 {
        self.links[arc as usize / 2].ends[(arc as usize + side as usize) % 2]
    }

    /// The hops that a search from `side` can take from a node.
    pub fn hops(&self, node: u32, side: Side) -> &[Hop] {
        &self.hops[side as usize][node]
    }

    /// The links that an edge of the network is part of.
    pub fn links_on(&self, edge: u32) -> &[u32] {
        &self.links_on_edge[edge]
    }

    /// The network's edges along a link.
    pub fn edges_of(&self, link: u32) -> impl Iterator<Item = usize> {
        self.chains[link].iter().map(|&arc| arc as usize / 2)
    }

    /// A path as a walk on the network.
    pub fn route(&self, path: &[u32]) -> Route {
        let mut steps = Vec::new();
        for &arc in path {
            let first = steps.len();
            steps.extend(self.chains[link_of(arc)].iter().map(|along| step_of(along ^ (arc % 2))));
            if arc % 2 == 1 {
                steps[first..].reverse();
            }
        }
        let start = path.first().map_or(0, |&arc| self.end(arc, Side::Start));
        Route { start: self.network_node[start as usize], steps }
    }
}
