use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::Arc;

use rstar::{AABB, RStarInsertionStrategy, RTree, RTreeParams};

use super::coverage::{Coverage, Credit};
use super::segment::{Segment, around};
use super::walls::Walls;
use crate::collections::merge_by_index;
use crate::lattice::{IndexedFloor, Refinement};
use crate::model::{Edge, Footing, Game, Point, Post, Sensor};

/// A tree with wide nodes is quicker to build, and to search where a robot sees hundreds of segments.
pub(crate) struct WideNodes;

impl RTreeParams for WideNodes {
    const MIN_SIZE: usize = 6;
    const MAX_SIZE: usize = 16;
    const REINSERTION_COUNT: usize = 4;
    type DefaultInsertionStrategy = RStarInsertionStrategy;
}

/// Integrates the sensor along the network's edges.
#[derive(Clone)]
pub(crate) struct Exposure {
    pub sensor: Sensor,
    pub segments: Arc<RTree<Segment, WideNodes>>,
    /// By level.
    pub walls: Arc<BTreeMap<i32, Walls>>,
    pub floors: Arc<Vec<IndexedFloor>>,
    tolerance_m: f64,
    /// The scale on which posts are searched: the sensor's reach, or less where the map is small beside it.
    pub reach_m: f64,
}

/// The straight pieces of a game's edges.
fn segments_of(game: &Game) -> impl Iterator<Item = Segment> {
    game.network.edges().iter().zip(0..).flat_map(|(edge, index)| {
        let (seconds_per_m, &Edge { level, footing, drivable, .. }) = (1.0 / game.speed_mps_on(edge), edge);
        let pieces = game.network.segments(edge).map(|(tail, head)| Segment::between(tail, head));
        pieces.map(move |piece| Segment { seconds_per_m, edge: index, level, footing, drivable, ..piece })
    })
}

impl Exposure {
    pub fn new(game: &Game) -> Self {
        let segments = Arc::new(RTree::bulk_load_with_params(segments_of(game).collect()));
        let walls = Arc::new(Walls::by_level(game));
        let floors = Arc::new(game.floors.iter().map(|floor| IndexedFloor::new(floor)).collect());
        let area = segments.root().envelope();
        let diagonal = if segments.size() > 0 { Point::from(area.lower()).distance(area.upper().into()) } else { 0.0 };
        // Among walls it is the rooms, not the range, that decide what a robot sees.
        let map_scale = if game.walls.is_some() { diagonal / 8.0 } else { diagonal };
        let reach_m = game.sensor.reach_m().min(if map_scale > 1e-6 { map_scale } else { f64::INFINITY });
        Self { sensor: game.sensor, segments, walls, floors, tolerance_m: game.position_tolerance_m, reach_m }
    }

    /// The exposure of the same site with the network of another `game`, whose lattice has this `refinement`.
    pub fn on_network_of(&self, game: &Game, refinement: &Refinement) -> Self {
        let mut segments = Vec::new();
        for segment in segments_of(game) {
            let may_be_finer = segment.footing == Footing::Lattice && refinement.highest_order() > 0;
            let Some(floor) = self.floor_on(segment.level).filter(|_| may_be_finer) else {
                segments.push(segment);
                continue;
            };
            let mut from = 0.0;
            for (part, order) in floor.orders_along(refinement, segment.tail, segment.head()) {
                let to = part * segment.length;
                segments.push(Segment { tail: segment.at(from), length: to - from, order: order as u8, ..segment });
                from = to;
            }
        }
        Self { segments: RTree::bulk_load_with_params(segments).into(), ..self.clone() }
    }

    /// Only the wanted segments, less their parts inside polygons, if there are any of those.
    pub fn outside_polygons(&self, wanted: impl Fn(&Segment) -> bool) -> Option<Self> {
        self.walls.values().find(|walls| walls.has_polygons())?;
        let parts = |&segment: &Segment| {
            self.walls.get(&segment.level).map_or_else(|| vec![segment], |it| it.parts_outside(segment))
        };
        let segments = self.segments.iter().filter(|segment| wanted(segment)).flat_map(parts).collect();
        Some(Self { segments: RTree::bulk_load_with_params(segments).into(), ..self.clone() })
    }

    pub fn with_sensor(&self, sensor: Sensor) -> Self {
        Self { sensor, ..self.clone() }
    }

    pub fn with_tolerance(&self, tolerance_m: f64) -> Self {
        Self { tolerance_m, ..self.clone() }
    }

    /// Whether every [`Credit`] gives the same gains.
    pub fn sets_nothing_aside(&self) -> bool {
        self.floors.is_empty() && self.tolerance_m == 0.0
    }

    pub fn floor_on(&self, level: i32) -> Option<&IndexedFloor> {
        self.floors.iter().find(|floor| floor.level == level)
    }

    pub fn coverage(&self, post: Post, credit: Credit) -> Coverage<'_> {
        Coverage::new(
            self.sensor,
            post,
            self.tolerance_m,
            self.walls.get(&post.level),
            self.floor_on(post.level),
            credit,
        )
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
    pub fn visit_gains(
        &self,
        post: Post,
        credit: Credit,
        wanted: impl Fn(u32) -> bool,
        mut visit: impl FnMut(u32, f64),
    ) {
        let mut coverage = self.coverage(post, credit);
        self.visit_segments(around(post.at, self.sensor.range_m()), |segment| {
            let gain = if wanted(segment.edge) { coverage.gain(segment) } else { 0.0 };
            if gain > 0.0 {
                visit(segment.edge, gain);
            }
            true
        });
    }

    /// Equation 7: each edge that a robot sees, in order, with its gain.
    pub fn edge_gains(&self, post: Post, credit: Credit) -> Vec<(usize, f64)> {
        let mut gains = Vec::new();
        if post.at.is_sane() {
            self.visit_gains(post, credit, |_| true, |edge, gain| gains.push((edge, gain)));
        }
        merge_by_index(&mut gains);
        gains.into_iter().map(|(edge, gain)| (edge as usize, gain)).collect()
    }

    /// The outline of what a robot sees, anticlockwise.
    pub fn footprint(&self, post: Post) -> Vec<Point> {
        let robot = post.at;
        if let Some(view) = self.walls.get(&post.level).and_then(|walls| walls.view(robot, self.sensor.range_m(), 0.0))
        {
            return view.outline();
        }
        let angles = (0..96).map(|step| f64::from(step) * std::f64::consts::TAU / 96.0);
        angles.map(|angle| robot + Point::new(angle.cos(), angle.sin()) * self.sensor.range_m()).collect()
    }
}
