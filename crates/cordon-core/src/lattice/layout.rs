//! From a floor to its network, in metres.

use std::collections::HashMap;

use super::edges::{self, Join};
use super::nodes::{self, Node};
use super::outline::Outline;
use super::place::Place;
use super::refinement::{Refinement, pitch_of};
use crate::model::{Edge, Floor, Game, GridFrame, Network, Point, Result};

/// The parts of a pitch to which corners are rounded.
const FINEST: f64 = (1u64 << 28) as f64;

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
        floor.lay(&Refinement::default(), 0, &mut layout);
        Ok(Lattice { network: Network::new(layout.nodes, layout.edges)?, places: layout.places })
    }
}

/// A network in the making.
#[derive(Default)]
struct Layout {
    nodes: Vec<Point>,
    edges: Vec<Edge>,
    places: Vec<Vec<usize>>,
    node_at: HashMap<[u64; 2], usize>,
}

/// A checked floor, ready for questions in metres.
pub(crate) struct IndexedFloor {
    pub clearance_m: f64,
    frame: GridFrame,
    outline: Outline,
    /// The starts, the goals and the waypoints, and how many there are of the first two.
    places: Vec<Place>,
    terminals: [usize; 2],
    landmarks: Vec<Node>,
}

impl IndexedFloor {
    pub fn new(floor: &Floor) -> Self {
        let frame = floor.frame();
        // Rounding keeps a point that is meant to be on a line from lying a last bit beside it.
        let rounded = |at: Point| Point::from([at.x, at.y].map(|along| (along * FINEST).round() / FINEST));
        let in_pitches = |rings: &Vec<Vec<Point>>| -> Vec<Vec<Point>> {
            rings.iter().map(|ring| ring.iter().map(|&corner| rounded(frame.to_cells(corner))).collect()).collect()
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
        let (landmarks, terminals) = (nodes::landmarks(&outline, &places), [floor.starts.len(), floor.goals.len()]);
        Self { clearance_m: floor.clearance_m, frame, outline, places, terminals, landmarks }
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

    /// Makes the lattice of at least this `order` along a segment.
    pub fn refine_along(&self, refinement: &mut Refinement, a: Point, b: Point, order: usize) {
        refinement.add_along(self.frame.to_cells(a), self.frame.to_cells(b), order);
    }

    /// Cuts a segment into stretches of one order. Gives the share of the way at which each ends, and its order.
    pub fn orders_along(&self, refinement: &Refinement, a: Point, b: Point) -> Vec<(f64, usize)> {
        refinement.orders_along(self.frame.to_cells(a), self.frame.to_cells(b))
    }

    /// A `game` on this floor, with the finer orders added to its network.
    pub fn refined(&self, game: &Game, refinement: &Refinement) -> Result<Game> {
        let nodes = game.network.nodes().to_vec();
        let node_at = nodes.iter().enumerate().map(|(node, at)| (at.key(), node)).collect();
        let places = vec![Vec::new(); self.places.len()];
        let mut layout = Layout { nodes, edges: game.network.edges().to_vec(), places, node_at };
        (1..=refinement.highest_order()).for_each(|order| self.lay(refinement, order, &mut layout));
        let (starts, others) = layout.places.split_at(self.terminals[0]);
        Ok(Game {
            starts: [game.starts.clone(), starts.concat()].concat(),
            goals: [game.goals.clone(), others[..self.terminals[1]].concat()].concat(),
            network: Network::new(layout.nodes, layout.edges)?.into(),
            ..game.clone()
        })
    }

    /// Adds the nodes and edges of one order. Orders are joined by the nodes that they share.
    fn lay(&self, refinement: &Refinement, order: usize, layout: &mut Layout) {
        let (mut nodes, mut numbers, mut stations, mut known) = (Vec::new(), Vec::new(), Vec::new(), HashMap::new());
        for node in nodes::of_order(&self.outline, &self.places, &self.landmarks, refinement, order) {
            let at = self.frame.to_map(node.at);
            let index = *known.entry(at.key()).or_insert(nodes.len());
            if index == nodes.len() {
                nodes.push(node);
                numbers.push(*layout.node_at.entry(at.key()).or_insert(layout.nodes.len()));
                layout.nodes.extend((numbers[index] == layout.nodes.len()).then_some(at));
            }
            stations.extend(node.on_outline.map(|on| (on, index)));
        }
        let index = edges::index_of(&nodes);
        for (place, members) in self.places.iter().zip(&mut layout.places) {
            let inside = index.locate_in_envelope(place.bounds()).filter(|node| place.contains(nodes[node.data].at));
            members.extend(inside.map(|node| numbers[node.data]));
            members.sort_unstable();
        }
        let mut joins = edges::straight(&self.outline, &nodes, &index, pitch_of(order));
        let mut hugging = edges::along_outline(&self.outline, stations, pitch_of(order));
        hugging.retain(|join| !join.via.is_empty() || joins.binary_search_by_key(&join.ends, |it| it.ends).is_err());
        joins.append(&mut hugging);
        layout.edges.extend(joins.into_iter().map(|Join { ends: [from, to], via }| Edge {
            via: via.into_iter().map(|corner| self.frame.to_map(corner)).collect(),
            ..Edge::new(numbers[from], numbers[to])
        }));
    }
}
