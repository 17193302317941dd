//! An episode as RViz and Foxglove show it.

use std::collections::BTreeMap;
use std::sync::Arc;

use cordon_core::{Plan, Point, Solver, post_shares};
use cordon_fleet::RobotStatus;
use cordon_map::{Bounds, FeatureKind, Map, Site};
use cordon_node::convert::{point_messages, pose_message, text_message};
use r2r::geometry_msgs::msg::Vector3;
use r2r::std_msgs::msg::{ColorRGBA, Header};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

/// Of a larger network only the pieces nearest to the first goal are shown, since every episode sends them again.
const MAX_SEGMENTS: usize = 40_000;

// Okabe and Ito's colours, which stay apart without full colour vision.
const GREY: [f32; 4] = [0.5, 0.5, 0.5, 0.6];
const ORANGE: [f32; 4] = [0.9, 0.62, 0.0, 1.0];
const GREEN: [f32; 4] = [0.0, 0.62, 0.45, 1.0];
const BLUE: [f32; 4] = [0.0, 0.45, 0.7, 1.0];
const SKY_BLUE: [f32; 4] = [0.34, 0.71, 0.91, 0.7];
const SLATE: [f32; 4] = [0.25, 0.28, 0.35, 1.0];
const BROWN: [f32; 4] = [0.69, 0.55, 0.38, 1.0];
const PURPLE: [f32; 4] = [0.8, 0.47, 0.65, 1.0];
const PALE_YELLOW: [f32; 4] = [0.94, 0.89, 0.26, 0.5];
const VERMILION: [f32; 4] = [0.84, 0.37, 0.0, 1.0];

/// The namespace of each kind of feature that is shown, and its colour.
const LAYERS: [(&str, &[FeatureKind], [f32; 4]); 5] = [
    ("buildings", &[FeatureKind::Building, FeatureKind::Roof], SLATE),
    ("walls", &[FeatureKind::Wall], SLATE),
    ("fences", &[FeatureKind::Fence], BROWN),
    ("water", &[FeatureKind::Water], SKY_BLUE),
    ("ground", &[FeatureKind::Ground, FeatureKind::Square], GREY),
];

/// What stays the same from episode to episode.
pub struct Backdrop {
    /// Both ends of each straight piece.
    segments: Vec<Point>,
    /// The same for the outlines of each of the [`LAYERS`].
    outlines: [Vec<Point>; LAYERS.len()],
    starts: Vec<Point>,
    goals: Vec<Point>,
    /// The width of a line.
    pen_m: f64,
}

impl Backdrop {
    pub fn of(Site { game, map, .. }: &Site) -> Self {
        let network = &game.network;
        let places = |nodes: &[usize]| nodes.iter().take(MAX_SEGMENTS).map(|&node| network.nodes()[node]).collect();
        let (starts, goals): (Vec<Point>, Vec<Point>) = (places(&game.starts), places(&game.goals));
        let nearest = |mut segments: Vec<(Point, Point)>| -> Vec<Point> {
            if let Some(goal) = goals.first().filter(|_| segments.len() > MAX_SEGMENTS) {
                segments.select_nth_unstable_by(MAX_SEGMENTS, |a, b| goal.distance(a.0).total_cmp(&goal.distance(b.0)));
                segments.truncate(MAX_SEGMENTS);
            }
            segments.into_iter().flat_map(<[Point; 2]>::from).collect()
        };
        // Outdoors, a lattice would hide the roads.
        let (shown, features) =
            if let Map::Roads(roads) = map { (roads.network(), roads.features()) } else { (network, &[][..]) };
        let segments = nearest(shown.edges().iter().flat_map(|edge| shown.segments(edge)).collect());
        let outlines = LAYERS.map(|(_, kinds, _)| {
            let sides = features.iter().filter(|feature| kinds.contains(&feature.kind)).flat_map(|feature| {
                let round = feature.rings.iter().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
                round.chain(feature.line.iter().zip(feature.line.iter().skip(1))).map(|(&a, &b)| (a, b))
            });
            nearest(sides.collect())
        });
        let pen_m =
            (Bounds::of(segments.iter().chain(outlines.iter().flatten()).copied()).diagonal_m() / 500.0).max(0.01);
        Self { segments, outlines, starts, goals, pen_m }
    }
}

/// What the site has to see and to delay the intruder with, and where seeing it comes too late.
pub struct Fixtures {
    /// Each fixed sensor's position and footprint.
    sensors: Vec<(Point, Vec<Point>)>,
    barriers: Vec<Vec<Point>>,
    /// Both ends of each straight piece, by the bits of its width.
    too_late: BTreeMap<u64, Vec<Point>>,
}

impl Fixtures {
    pub fn of(solver: &Solver) -> Self {
        let (game, mut too_late) = (solver.game(), BTreeMap::<u64, Vec<Point>>::new());
        for (ends, width_m) in solver.late_stretches().into_iter().take(MAX_SEGMENTS) {
            too_late.entry(width_m.to_bits()).or_default().extend(ends);
        }
        let sensors = game.fixed_sensors.iter().enumerate().map(|(index, it)| (it.at, solver.fixed_footprint(index)));
        Self {
            sensors: sensors.collect(),
            barriers: game.barriers.iter().map(|it| it.line.clone()).collect(),
            too_late,
        }
    }
}

pub struct EpisodeMarkers {
    pub backdrop: Arc<Backdrop>,
    pub fixtures: Arc<Fixtures>,
    pub plan: Plan,
    pub robots: Vec<RobotStatus>,
    pub footprints: Vec<Vec<Point>>,
}

/// Takes away all earlier markers.
pub fn blank(header: &Header) -> MarkerArray {
    MarkerArray {
        markers: vec![Marker { header: header.clone(), action: Marker::DELETEALL as i32, ..Default::default() }],
    }
}

impl EpisodeMarkers {
    pub fn markers(&self, header: &Header) -> MarkerArray {
        let Backdrop { segments, outlines, starts, goals, pen_m } = &*self.backdrop;
        let marker = |name: &str, type_: i32, pens: f64, [r, g, b, a]: [f32; 4], at: Point| Marker {
            header: header.clone(),
            ns: name.to_owned(),
            type_,
            pose: pose_message(at, 0.0),
            scale: Vector3 { x: pens * pen_m, y: pens * pen_m, z: pens * pen_m },
            color: ColorRGBA { r, g, b, a },
            ..Default::default()
        };
        let shape = |name, type_, pens, colour, points: &[Point]| Marker {
            points: point_messages(points),
            ..marker(name, type_, pens, colour, Point::default())
        };
        let posts: Vec<Point> = self.robots.iter().filter_map(|robot| robot.post).collect();
        let mut markers = vec![
            shape("network", Marker::LINE_LIST as i32, 0.3, GREY, segments),
            shape("starts", Marker::CUBE_LIST as i32, 2.0, ORANGE, starts),
            shape("goals", Marker::CUBE_LIST as i32, 2.0, GREEN, goals),
            shape("posts", Marker::SPHERE_LIST as i32, 5.0, BLUE, &posts),
        ];
        for ((name, _, colour), outline) in LAYERS.into_iter().zip(outlines).filter(|(_, outline)| !outline.is_empty())
        {
            markers.push(shape(name, Marker::LINE_LIST as i32, 0.6, colour, outline));
        }
        let route = &self.plan.worst_route.points;
        markers
            .extend((route.len() > 1).then(|| shape("worst_route", Marker::LINE_STRIP as i32, 1.5, VERMILION, route)));
        let Fixtures { sensors, barriers, too_late } = &*self.fixtures;
        for (&width, ends) in too_late {
            let pens = if width == 0 { 4.0 } else { f64::from_bits(width) / pen_m };
            markers.push(shape("too_late", Marker::LINE_LIST as i32, pens, PALE_YELLOW, ends));
        }
        markers.extend(barriers.iter().map(|line| shape("barriers", Marker::LINE_STRIP as i32, 2.5, BROWN, line)));
        markers
            .extend(sensors.iter().map(|sensor| marker("fixed_sensors", Marker::CUBE as i32, 4.0, PURPLE, sensor.0)));
        let fixed = sensors.iter().map(|sensor| ("fixed_footprints", PURPLE, &sensor.1));
        let footprints = self.footprints.iter().map(|outline| ("footprints", BLUE, outline)).chain(fixed);
        for (name, colour, outline) in footprints.filter(|footprint| footprint.2.len() > 1) {
            markers.push(shape(name, Marker::LINE_STRIP as i32, 1.0, colour, &[outline, &outline[..1]].concat()));
        }
        for (post, share) in post_shares(&self.plan.formations) {
            let mut disc = marker("mix", Marker::CYLINDER as i32, 3.0 + 9.0 * share.sqrt(), SKY_BLUE, post);
            disc.scale.z = *pen_m;
            markers.push(disc);
        }
        for RobotStatus { name, post, kind, post_heading_deg, .. } in &self.robots {
            let &Some(post) = post else { continue };
            let label =
                marker("robots", Marker::TEXT_VIEW_FACING as i32, 7.0, BLUE, post + Point::new(0.0, 9.0 * pen_m));
            let text = kind.as_ref().map_or_else(|| name.clone(), |kind| text_message(format!("{name} ({kind})")));
            markers.push(Marker { text, ..label });
            if let Some(heading_deg) = post_heading_deg {
                let mut arrow = marker("headings", Marker::ARROW as i32, 2.0, BLUE, post);
                (arrow.pose, arrow.scale.x) = (pose_message(post, heading_deg.to_radians()), 20.0 * pen_m);
                markers.push(arrow);
            }
        }
        let mut array = blank(header);
        array.markers.extend(markers.into_iter().zip(1..).map(|(marker, id)| Marker { id, ..marker }));
        array
    }
}
