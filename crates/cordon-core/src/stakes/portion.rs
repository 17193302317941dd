//! Parts of edges.

use crate::graph::step_of;
use crate::model::{Edge, Game, Network, Point, polyline_length_m};

/// The time that the intruder takes to pass an edge.
pub(super) fn duration_s(game: &Game, network: &Network, edge: &Edge) -> f64 {
    network.edge_length_m(edge) / game.speed_mps_on(edge) + edge.toll().pause_s
}

/// The corners along an arc, with both ends.
pub(super) fn corners_of(network: &Network, arc: u32) -> Vec<Point> {
    let (step, edges) = (step_of(arc), network.edges());
    let corners = network.polyline(&edges[step.edge]);
    if step.forward { corners.collect() } else { corners.rev().collect() }
}

/// The corners of a line between two shares of its length, with both ends.
pub(super) fn portion(corners: &[Point], from: f64, to: f64) -> Vec<Point> {
    let length_m = polyline_length_m(corners);
    let (from_m, to_m) = (from * length_m, to * length_m);
    let (mut first, mut between, mut last, mut before_m) = (corners[0], Vec::new(), corners[0], 0.0);
    for pair in corners.windows(2) {
        let after_m = before_m + pair[0].distance(pair[1]);
        let at = |along_m: f64| {
            if along_m >= after_m { pair[1] } else { pair[0] + (pair[1] - pair[0]).unit() * (along_m - before_m) }
        };
        first = if from_m > before_m { at(from_m) } else { first };
        last = if to_m > before_m { at(to_m) } else { last };
        between.extend((from_m < after_m && after_m < to_m).then_some(pair[1]));
        before_m = after_m;
    }
    [&[first], &between[..], &[last]].concat()
}
