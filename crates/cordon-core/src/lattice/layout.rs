//! From a floor to its network, in metres.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::edges::{self, Join};
use super::floor::IndexedFloor;
use super::nodes;
use super::refinement::{Refinement, pitch_of};
use crate::model::{Edge, Floor, Footing, Game, Network, Point, Result};

/// A floor's lattice.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lattice {
    /// The network for a game on the floor. The intruder can walk each of its edges.
    pub network: Network,
    /// The nodes in each of the floor's starts, then in each goal, then at each waypoint.
    pub places: Vec<Vec<usize>>,
}

impl Floor {
    /// Checks the floor, and lays a lattice over it.
    pub fn lattice(&self) -> Result<Lattice> {
        self.validate()?;
        let floor = IndexedFloor::new(self);
        let mut layout = Layout { places: vec![Vec::new(); floor.places.len()], ..Layout::default() };
        layout.add(&floor, &Refinement::default(), 0);
        Ok(Lattice { network: Network::new(layout.nodes, layout.edges)?, places: layout.places })
    }
}

/// A network in the making.
#[derive(Default)]
struct Layout {
    nodes: Vec<Point>,
    edges: Vec<Edge>,
    places: Vec<Vec<usize>>,
    node_at: FxHashMap<[u64; 2], usize>,
}

/// A `game` with only some of its `edges`, and with the finer orders of its `floors` added.
pub(crate) fn refined(floors: &[IndexedFloor], game: &Game, edges: &[Edge], refinement: &Refinement) -> Result<Game> {
    let (network, mut starts, mut goals) = (&game.network, game.starts.clone(), game.goals.clone());
    let mut layout = Layout { nodes: network.nodes().to_vec(), edges: edges.to_vec(), ..Layout::default() };
    let mut stakes = game.stakes.clone();
    for (floor, whole) in floors.iter().zip(&game.floors) {
        let mut is_own = vec![false; network.nodes().len()];
        for edge in network.edges().iter().filter(|edge| edge.floor_level() == Some(floor.level)) {
            (is_own[edge.from], is_own[edge.to]) = (true, true);
        }
        let own = network.nodes().iter().enumerate().filter(|&(node, _)| is_own[node]);
        layout.node_at = own.map(|(node, at)| (at.key(), node)).collect();
        layout.places = vec![Vec::new(); floor.places.len()];
        (1..=refinement.highest_order()).for_each(|order| layout.add(floor, refinement, order));
        let (in_starts, others) = layout.places.split_at(floor.terminals[0]);
        starts.extend(in_starts.concat());
        for (goal, nodes) in others[..floor.terminals[1]].iter().enumerate() {
            goals.extend(nodes);
            stakes.get_mut(whole.stake_of(goal)).into_iter().for_each(|stake| stake.nodes.extend(nodes));
        }
    }
    Ok(Game { starts, goals, stakes, network: Network::new(layout.nodes, layout.edges)?.into(), ..game.clone() })
}

impl Layout {
    /// Adds the nodes and edges of one order. Orders are joined by the nodes that they share.
    fn add(&mut self, floor: &IndexedFloor, refinement: &Refinement, order: usize) {
        let IndexedFloor { frame, outline, places, tracks, .. } = floor;
        let (mut nodes, mut numbers, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        let (mut on_outline, mut on_tracks) = (Vec::new(), Vec::new());
        let own = nodes::of_order(outline, places, &floor.barriers, &floor.landmarks, refinement, order);
        for node in own.into_iter().chain(tracks.nodes(refinement, order)) {
            let at = frame.to_map(node.at);
            let index = *known.entry(at.key()).or_insert(nodes.len());
            if index == nodes.len() {
                nodes.push(node);
                numbers.push(*self.node_at.entry(at.key()).or_insert(self.nodes.len()));
                self.nodes.extend((numbers[index] == self.nodes.len()).then_some(at));
            }
            on_outline.extend(node.on_outline.map(|on| (on, index)));
            on_tracks.extend(node.on_track.map(|on| (on, index)));
        }
        let index = edges::index_of(&nodes);
        for (place, members) in places.iter().zip(&mut self.places) {
            let inside = index.locate_in_envelope(place.bounds()).filter(|node| place.contains(nodes[node.data].at));
            members.extend(inside.map(|node| numbers[node.data]));
            members.sort_unstable();
        }
        let mut joins = edges::straight(outline, &nodes, &index, pitch_of(order));
        let mut hugging = edges::along_outline(outline, on_outline, pitch_of(order));
        hugging.retain(|join| !join.via.is_empty() || joins.binary_search_by_key(&join.ends, |it| it.ends).is_err());
        joins.append(&mut hugging);
        let walk = |Join { ends, via }: Join| {
            let [from, to] = ends.map(|end| numbers[end]);
            let via: Vec<Point> = via.into_iter().map(|corner| frame.to_map(corner)).collect();
            let points = [self.nodes[from]].into_iter().chain(via.iter().copied()).chain([self.nodes[to]]);
            let speed_mps = floor.speed_mps_along(points.clone().zip(points.skip(1)).map(Into::into));
            Edge { via, speed_mps, level: floor.level, footing: Footing::Lattice, ..Edge::new(from, to) }
        };
        self.edges.par_extend(joins.into_par_iter().with_min_len(4096).map(walk));
        self.edges.extend(tracks.joins(on_tracks, pitch_of(order)).into_iter().map(|([from, to], passing)| Edge {
            one_way: passing.one_way,
            speed_mps: Some(passing.speed_mps),
            level: passing.level,
            footing: Footing::Track(floor.level),
            ..Edge::new(numbers[from], numbers[to])
        }));
    }
}
