//! The game made ready for searching: the routes' graph, what a robot sees of it, and where robots may stand.

mod coarse;
mod cut;
mod exposure;
mod graph;
mod ground;
mod prune;
mod sight;
mod spacing;

use std::sync::Arc;

use rayon::prelude::*;
use rstar::{Envelope, RTreeObject};

pub(crate) use coarse::Coarse;
pub(crate) use cut::{Cut, minimum_node_cut};
pub(crate) use exposure::{Exposure, Segment, around};
pub(crate) use graph::{Graph, Path, Side, link_of};
pub(crate) use ground::Ground;
pub(crate) use spacing::Spacing;

use crate::Point;
use crate::table::merge_by_index;

/// Gains are cut off here. What lies beyond changes no probability by more than 10⁻²¹.
pub(crate) const MAX_GAIN: f64 = 50.0;

/// Equation 9: the detection probability of a gain.
pub(crate) fn detection(gain: f64) -> f64 {
    -(-gain).exp_m1()
}

/// A position, and the gain of a robot there on each link that it sees.
#[derive(Debug)]
pub(crate) struct Post {
    pub at: Point,
    pub gains: Vec<(u32, f64)>,
}

/// One set of routes on the map.
pub(crate) struct Field {
    pub graph: Graph,
    pub exposure: Arc<Exposure>,
    pub ground: Arc<Ground>,
}

impl Field {
    pub fn post(&self, at: Point) -> Post {
        let mut gains = Vec::new();
        self.exposure.visit_gains(
            at,
            |edge| !self.graph.links_on(edge).is_empty(),
            |edge, gain| gains.extend(self.graph.links_on(edge).iter().map(|&link| (link, gain))),
        );
        merge_by_index(&mut gains);
        gains.iter_mut().for_each(|(_, gain)| *gain = gain.min(MAX_GAIN));
        Post { at, gains }
    }

    pub fn posts(&self, positions: Vec<Point>) -> Vec<Arc<Post>> {
        positions.into_par_iter().with_min_len(8).map(|at| Arc::new(self.post(at))).collect()
    }

    /// The same map with other routes.
    pub fn with_graph(&self, graph: Graph) -> Self {
        Self { graph, exposure: self.exposure.clone(), ground: self.ground.clone() }
    }

    /// The box that holds every position from which a wanted segment can be seen.
    pub fn surroundings(&self, wanted: impl Fn(&Segment) -> bool) -> Option<(Point, Point)> {
        let boxes = self.exposure.segments.iter().filter(|segment| wanted(segment)).map(RTreeObject::envelope);
        let area = boxes.reduce(|a, b| a.merged(&b))?;
        let margin = Point::new(1.0, 1.0) * self.exposure.sensor.range_m();
        Some((Point::from(area.lower()) - margin, Point::from(area.upper()) + margin))
    }

    pub fn reach_m(&self) -> f64 {
        self.exposure.reach_m
    }
}
