use super::error::{Error, Result, require_positive};
use super::point::Point;

/// A stretch of road between two nodes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Edge {
    /// The index of the first node.
    pub from: usize,
    /// The index of the last node.
    pub to: usize,
    /// The corners between the two nodes, in order; empty for a straight edge.
    pub via: Vec<Point>,
    /// Whether the intruder may pass only from `from` to `to`.
    pub one_way: bool,
    /// The intruder's speed here, where it differs from the game's.
    pub speed_mps: Option<f64>,
    /// Whether robots may stand here under [`Placement::Roads`](crate::Placement::Roads).
    pub drivable: bool,
    /// A robot sees only the edges of its own level. The street is 0.
    pub level: i32,
    pub(crate) footing: Footing,
    pub(crate) toll: Option<Box<Toll>>,
}

/// What an edge of a timed network costs besides the walk along it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Toll {
    /// The time for which the intruder stands at its first node.
    pub pause_s: f64,
    /// If given, it may stand anywhere on the straight way from there to this point instead.
    pub anywhere_up_to: Option<Point>,
    /// A gain that every formation has on it.
    pub gain: f64,
    /// Whether a detection on it may come too late. It then counts for the upper bound, and not for the guarantee.
    pub is_doubtful: bool,
}

impl Toll {
    pub const NONE: Self = Self { pause_s: 0.0, anywhere_up_to: None, gain: 0.0, is_doubtful: false };
}

/// What an edge stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Footing {
    /// Itself.
    Road,
    /// A stretch of a track over the floor of this level.
    Track(i32),
    /// All walks near it on the floor of its level.
    Lattice,
}

impl Edge {
    /// A level on which no robot stands, for ways that are taken to be unseen.
    pub const OUT_OF_SIGHT: i32 = i32::MAX;

    /// A straight two-way edge that robots may use too.
    pub fn new(from: usize, to: usize) -> Self {
        Self {
            from,
            to,
            via: Vec::new(),
            one_way: false,
            speed_mps: None,
            drivable: true,
            level: 0,
            footing: Footing::Road,
            toll: None,
        }
    }

    pub(crate) fn toll(&self) -> &Toll {
        self.toll.as_deref().unwrap_or(&Toll::NONE)
    }

    /// Whether it is part of a floor's lattice.
    pub fn is_lattice(&self) -> bool {
        self.footing != Footing::Road
    }

    /// The level of the floor whose lattice it belongs to.
    pub(crate) fn floor_level(&self) -> Option<i32> {
        match self.footing {
            Footing::Road => None,
            Footing::Track(level) => Some(level),
            Footing::Lattice => Some(self.level),
        }
    }
}

/// Where the intruder can move. Parallel edges, loops and edges of no length are allowed.
#[derive(Clone, Debug, PartialEq)]
pub struct Network {
    nodes: Vec<Point>,
    edges: Vec<Edge>,
}

impl Network {
    /// Checks that every coordinate is finite, every speed positive, and every edge ends at a node.
    pub fn new(nodes: Vec<Point>, edges: Vec<Edge>) -> Result<Self> {
        const NOT_FINITE: &str = "has a coordinate that is not a finite number of metres";
        if nodes.len().max(edges.len()) > 1 << 26 {
            return Err(Error::invalid("network", "has too many nodes or edges; use a smaller part of the map"));
        }
        if let Some(index) = nodes.iter().position(|node| !node.is_sane()) {
            return Err(Error::invalid(format!("network.nodes[{index}]"), NOT_FINITE));
        }
        for (index, edge) in edges.iter().enumerate() {
            let key = || format!("network.edges[{index}]");
            if edge.from.max(edge.to) >= nodes.len() {
                return Err(Error::invalid(key(), format!("ends at a node beyond the {} that exist", nodes.len())));
            }
            if !edge.via.iter().all(|corner| corner.is_sane()) {
                return Err(Error::invalid(key(), NOT_FINITE));
            }
            if let Some(speed) = edge.speed_mps {
                require_positive(&format!("{}.speed_mps", key()), speed)?;
            }
        }
        Ok(Self { nodes, edges })
    }

    /// The position of every node.
    pub fn nodes(&self) -> &[Point] {
        &self.nodes
    }

    /// Every edge.
    pub fn edges(&self) -> &[Edge] {
        &self.edges
    }

    /// The points of one of this network's edges, from its first node to its last.
    pub fn polyline<'a>(&'a self, edge: &'a Edge) -> impl DoubleEndedIterator<Item = Point> + Clone + 'a {
        let end = |node: usize| self.nodes.get(node).copied();
        end(edge.from).into_iter().chain(edge.via.iter().copied()).chain(end(edge.to))
    }

    /// The straight pieces of one of this network's edges, from its first node to its last.
    pub fn segments<'a>(&'a self, edge: &'a Edge) -> impl Iterator<Item = (Point, Point)> + 'a {
        self.polyline(edge).zip(self.polyline(edge).skip(1))
    }

    /// The length of one of this network's edges.
    pub fn edge_length_m(&self, edge: &Edge) -> f64 {
        self.segments(edge).map(|(a, b)| a.distance(b)).sum()
    }

    /// The length of all edges together.
    pub fn length_m(&self) -> f64 {
        self.edges.iter().map(|edge| self.edge_length_m(edge)).sum()
    }

    /// The points that a route passes, in order. Steps on edges that do not exist are left out.
    pub fn route_points(&self, route: &Route) -> Vec<Point> {
        let mut points: Vec<Point> = self.nodes.get(route.start).copied().into_iter().collect();
        for step in &route.steps {
            match self.edges.get(step.edge) {
                Some(edge) if step.forward => points.extend(self.polyline(edge).skip(1)),
                Some(edge) => points.extend(self.polyline(edge).rev().skip(1)),
                None => {}
            }
        }
        points
    }

    /// The node at which a route ends, or `None` if it is no unbroken and lawful walk on this network.
    pub fn route_end(&self, route: &Route) -> Option<usize> {
        self.nodes.get(route.start)?;
        route.steps.iter().try_fold(route.start, |at, step| {
            let edge = self.edges.get(step.edge)?;
            let (tail, head) = if step.forward { (edge.from, edge.to) } else { (edge.to, edge.from) };
            (tail == at && (step.forward || !edge.one_way)).then_some(head)
        })
    }
}

/// One edge of a route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Step {
    /// The index of the edge.
    pub edge: usize,
    /// Whether it is passed from `from` to `to`.
    pub forward: bool,
}

/// A walk on a network. It has no steps where a start is also a goal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Route {
    /// The index of the first node.
    pub start: usize,
    /// The edges in order.
    pub steps: Vec<Step>,
}
