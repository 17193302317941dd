use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;
use rstar::AABB;

use super::coverage::{Coverage, Credit};
use super::field::outline_within;
use super::index::SegmentIndex;
use super::optics::Optics;
use super::segment::{Segment, Stretch, around};
use super::walls::Walls;
use crate::collections::{merge_by_index, peak};
use crate::lattice::{IndexedFloor, Refinement};
use crate::model::{Edge, Footing, Game, Kind, Point, Post, Sensor, Toll};

/// Integrates the sensor along the network's edges.
#[derive(Clone)]
pub(crate) struct Exposure {
    /// The kinds of robot. Their counts are not kept up to date.
    pub kinds: Arc<Vec<Kind>>,
    /// By the kind of a post.
    optics: Vec<Optics>,
    pub fixed_posts: Vec<Post>,
    pub segments: Arc<SegmentIndex>,
    /// By level.
    pub walls: Arc<BTreeMap<i32, Walls>>,
    pub floors: Arc<Vec<IndexedFloor>>,
    /// The scale on which posts are searched: the sensors' reach, or less where the map is small beside it.
    pub reach_m: f64,
}

/// The straight pieces of a game's edges.
fn segments_of(game: &Game) -> impl ParallelIterator<Item = Segment> {
    game.network.edges().par_iter().enumerate().with_min_len(4096).flat_map_iter(|(index, edge)| {
        let (seconds_per_m, &Edge { level, footing, drivable, .. }) = (1.0 / game.speed_mps_on(edge), edge);
        let &Toll { pause_s, anywhere_up_to, is_doubtful, .. } = edge.toll();
        // An edge with a pause has no length.
        let pieces = game.network.segments(edge).map(move |(a, b)| Segment::between(a, anywhere_up_to.unwrap_or(b)));
        pieces.map(move |it| Segment {
            seconds_per_m,
            pause_s,
            edge: index as u32,
            level,
            footing,
            drivable,
            is_doubtful,
            ..it
        })
    })
}

impl Exposure {
    pub fn new(game: &Game) -> Self {
        let segments = Arc::new(SegmentIndex::new(segments_of(game).collect()));
        let walls = Arc::new(Walls::by_level(game));
        let floors = Arc::new(game.floors.iter().map(|floor| IndexedFloor::new(floor)).collect());
        let diagonal = segments.bounds().map_or(0.0, |area| Point::from(area.lower()).distance(area.upper().into()));
        // Among walls it is the rooms, not the range, that decide what a robot sees.
        let map_scale = if game.walls.is_some() { diagonal / 8.0 } else { diagonal };
        let kinds = Arc::new(game.kinds());
        let reaches = || kinds.iter().map(|kind| kind.sensor.reach_m());
        let sensor_scale = reaches().fold(f64::INFINITY, f64::min).max(peak(reaches()) / 3.0);
        let reach_m = sensor_scale.min(if map_scale > 1e-6 { map_scale } else { f64::INFINITY });
        let (optics, fixed_posts) = (Optics::of_game(game), Optics::fixed_posts(game));
        Self { kinds, optics, fixed_posts, segments, walls, floors, reach_m }
    }

    /// The exposure of the same site with the network of another `game`, whose lattice has this `refinement`.
    pub fn on_network_of(&self, game: &Game, refinement: &Refinement) -> Self {
        let by_order = |segment: Segment| {
            let floor = self.floor_on(segment.level).filter(|_| segment.footing == Footing::Lattice);
            let orders = floor.map_or_else(Vec::new, |it| it.orders_along(refinement, segment.tail, segment.head()));
            let whole = orders.is_empty().then_some(segment);
            let parts = orders.into_iter().scan(0.0, move |from, (part, order)| {
                debug_assert!(!segment.is_pause() || part == 1.0, "a pause on a floor is one point");
                let to = part * segment.length;
                let from = std::mem::replace(from, to);
                Some(Segment { order: order as u8, ..segment.part(Stretch { from, to }) })
            });
            parts.chain(whole)
        };
        let segments = match refinement.highest_order() {
            0 => segments_of(game).collect(),
            _ => segments_of(game).flat_map_iter(by_order).collect(),
        };
        Self { segments: SegmentIndex::new(segments).into(), ..self.clone() }
    }

    /// Only the wanted segments, less their parts inside polygons.
    pub fn outside_polygons(&self, wanted: impl Fn(&Segment) -> bool) -> Self {
        let mut segments = Vec::new();
        for &segment in self.segments.all().filter(|segment| wanted(segment)) {
            match self.walls.get(&segment.level).filter(|walls| walls.has_polygons()) {
                Some(walls) => segments.extend(walls.parts_outside(segment)),
                None => segments.push(segment),
            }
        }
        Self { segments: SegmentIndex::new(segments).into(), ..self.clone() }
    }

    /// The same with another sensor on the first kind of robot.
    pub fn with_sensor(&self, sensor: Sensor) -> Self {
        let mut changed = self.clone();
        changed.optics[0].sensor = sensor;
        changed
    }

    pub fn with_tolerance(&self, tolerance_m: f64, tolerance_deg: f64) -> Self {
        let mut changed = self.clone();
        for optics in &mut changed.optics[..self.kinds.len()] {
            (optics.tolerance_m, optics.tolerance_deg) = (tolerance_m, tolerance_deg);
        }
        changed
    }

    pub fn optics(&self, kind: u32) -> &Optics {
        &self.optics[kind as usize]
    }

    /// Whether any robot or fixed sensor is a camera.
    pub fn has_wedges(&self) -> bool {
        self.optics.iter().any(Optics::is_camera)
    }

    /// The longest range of any robot.
    pub fn longest_range_m(&self) -> f64 {
        peak(self.optics[..self.kinds.len()].iter().map(|optics| optics.sensor.range_m()))
    }

    /// The box that holds all in range of a post.
    pub fn range_of(&self, post: Post) -> AABB<[f64; 2]> {
        around(post.at, self.optics(post.kind).sensor.range_m())
    }

    /// Whether every [`Credit`] gives the same gains.
    pub fn sets_nothing_aside(&self) -> bool {
        self.floors.is_empty() && self.optics.iter().all(Optics::is_exact)
    }

    pub fn floor_on(&self, level: i32) -> Option<&IndexedFloor> {
        self.floors.iter().find(|floor| floor.level == level)
    }

    pub fn coverage(&self, post: Post, credit: Credit) -> Coverage<'_> {
        Coverage::new(*self.optics(post.kind), post, self.walls.get(&post.level), self.floor_on(post.level), credit)
    }

    /// Calls `visit` with the edge and the gain of each wanted segment that a robot sees.
    pub fn visit_gains(
        &self,
        post: Post,
        credit: Credit,
        wanted: impl Fn(u32) -> bool,
        mut visit: impl FnMut(u32, f64),
    ) {
        self.coverage(post, credit).visit_near(&self.segments, |coverage, segment| {
            let gain = if wanted(segment.edge) { coverage.gain(segment) } else { 0.0 };
            if gain > 0.0 {
                visit(segment.edge, gain);
            }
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
        let (robot, optics) = (post.at, self.optics(post.kind));
        let range_m = optics.sensor.range_m();
        let circle = || (0..96).map(|step| robot + Point::towards(f64::from(step) * TAU / 96.0) * range_m).collect();
        let view = self.walls.get(&post.level).and_then(|walls| walls.view(robot, range_m, 0.0));
        let all_round = view.map_or_else(circle, |view| view.outline());
        if optics.is_camera() && all_round.len() > 1 {
            outline_within(&all_round, robot, post.heading_deg.to_radians(), optics.half_rad())
        } else {
            all_round
        }
    }
}
