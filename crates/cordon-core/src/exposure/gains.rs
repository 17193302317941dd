use std::ops::ControlFlow;

use rstar::{AABB, RStarInsertionStrategy, RTree, RTreeParams};

use super::segment::{Segment, around};
use super::sight::Walls;
use crate::collections::merge_by_index;
use crate::model::{Game, Point, Post, Sensor};

/// A tree with wide nodes is quicker to build, and to search where a robot sees hundreds of segments.
pub(crate) struct WideNodes;

impl RTreeParams for WideNodes {
    const MIN_SIZE: usize = 6;
    const MAX_SIZE: usize = 16;
    const REINSERTION_COUNT: usize = 4;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

/// Integrates the sensor along the network's edges.
pub(crate) struct Exposure {
    pub sensor: Sensor,
    pub segments: RTree<Segment, WideNodes>,
    pub walls: Option<Walls>,
    /// The scale on which posts are searched: the sensor's reach, or less where the map is small beside it.
    pub reach_m: f64,
}

impl Exposure {
    pub fn new(game: &Game) -> Self {
        let mut segments = Vec::with_capacity(game.network.edges().len());
        for (edge, index) in game.network.edges().iter().zip(0..) {
            let seconds_per_m = 1.0 / game.speed_mps_on(edge);
            segments.extend(game.network.segments(edge).map(|(tail, head)| {
                let length = tail.distance(head);
                let unit = if length > 0.0 { (head - tail) * (1.0 / length) } else { Point::new(1.0, 0.0) };
                Segment { tail, unit, length, seconds_per_m, edge: index, drivable: edge.drivable }
            }));
        }
        let walls = game.walls.as_ref().map(|mask| Walls::new(mask.clone(), game.sensor.range_m()));
        let segments = RTree::bulk_load_with_params(segments);
        let area = segments.root().envelope();
        let diagonal = if segments.size() > 0 { Point::from(area.lower()).distance(area.upper().into()) } else { 0.0 };
        // Among walls it is the rooms, not the range, that decide what a robot sees.
        let map_scale = if walls.is_some() { diagonal / 8.0 } else { diagonal };
        let reach_m = game.sensor.reach_m().min(if map_scale > 1e-6 { map_scale } else { f64::INFINITY });
        Self { sensor: game.sensor, segments, walls, reach_m }
    }

    pub fn segments_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = &Segment> {
        self.segments.locate_in_envelope_intersecting(area)
    }

    /// A quicker [`segments_in`](Self::segments_in), which goes on while `visit` gives `true`.
    pub fn visit_segments<'a>(&'a self, area: AABB<[f64; 2]>, mut visit: impl FnMut(&'a Segment) -> bool) {
        let flow = |segment| if visit(segment) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
        let _ = self.segments.locate_in_envelope_intersecting_int(area, flow);
    }

    /// Calls `visit` with the edge and the gain of each wanted segment that a robot sees.
    pub fn visit_gains(&self, post: Post, wanted: impl Fn(u32) -> bool, mut visit: impl FnMut(u32, f64)) {
        let robot = post.at;
        let view = self.walls.as_ref().and_then(|walls| walls.view(robot));
        self.visit_segments(around(robot, self.sensor.range_m()), |segment| {
            let gain = match &view {
                _ if !wanted(segment.edge) => 0.0,
                None => segment.gain(&self.sensor, robot),
                Some(view) => {
                    let mut sum = 0.0;
                    view.visit_visible(segment, |across, from, to| sum += self.sensor.line_integral(across, from, to));
                    sum * segment.seconds_per_m
                }
            };
            if gain > 0.0 {
                visit(segment.edge, gain);
            }
            true
        });
    }

    /// Equation 7: each edge that a robot sees, in order, with its gain.
    pub fn edge_gains(&self, post: Post) -> Vec<(usize, f64)> {
        let mut gains = Vec::new();
        if post.at.is_sane() {
            self.visit_gains(post, |_| true, |edge, gain| gains.push((edge, gain)));
        }
        merge_by_index(&mut gains);
        gains.into_iter().map(|(edge, gain)| (edge as usize, gain)).collect()
    }

    /// The outline of what a robot sees, anticlockwise.
    pub fn footprint(&self, post: Post) -> Vec<Point> {
        let robot = post.at;
        if let Some(view) = self.walls.as_ref().and_then(|walls| walls.view(robot)) {
            return view.outline();
        }
        let angles = (0..96).map(|step| f64::from(step) * std::f64::consts::TAU / 96.0);
        angles.map(|angle| robot + Point::new(angle.cos(), angle.sin()) * self.sensor.range_m()).collect()
    }
}
