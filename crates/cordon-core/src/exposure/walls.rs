//! The faces of the walls, and the shadows that they cast on a robot that may be off its post.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use rstar::RTree;
use rstar::primitives::Line;

use super::facades::{Facades, Front};
use super::segment::{Segment, around};
use super::umbra::Contours;
use super::view::{Screen, View};
use crate::geometry::{PatchIndex, meeting, span};
use crate::model::{Footing, Game, Mask, Patch, Point, sides_of};

/// A polygon's faces lie this far inside it, so that a road that is drawn along one is in sight from before it.
const SKIN_M: f64 = 1e-4;

/// Straightened by more, walls would hide nothing from a robot that stands beside them.
const MOST_LEEWAY_M: f64 = 0.1;
/// Deeper notches would seldom be bridged, since robots stand that near them.
const DEEPEST_NOTCH_M: f64 = 0.2;
/// After so many fronts, and each time that they have tripled, those that the nearer ones hide are left out.
const FIRST_CULLING: usize = 24;

/// What blocks sight on one level.
pub(crate) struct Walls {
    mask: Option<Arc<Mask>>,
    polygons: PatchIndex,
    /// Each has the open side to its left.
    faces: RTree<Line<[f64; 2]>>,
    facades: Facades,
    /// By how much the faces may be straightened, since the intruder stays farther from them.
    leeway_m: f64,
    /// The faces as they are, and straightened. Only the upper bound needs them.
    contours: OnceLock<[Contours; 2]>,
}

impl Walls {
    /// The walls of each level that has any.
    pub fn by_level(game: &Game) -> BTreeMap<i32, Self> {
        let levels: BTreeSet<i32> =
            game.obstacles.iter().map(|it| it.level).chain(game.walls.iter().map(|_| 0)).collect();
        let is_all_floor = game.network.edges().iter().all(|edge| edge.footing == Footing::Lattice);
        let clearances = game.floors.iter().filter(|_| is_all_floor).map(|floor| 0.9 * floor.clearance_m.max(0.0));
        let clearance_m = clearances.reduce(f64::min).unwrap_or(0.0);
        let of_level = |level: i32| {
            let mask = game.walls.clone().filter(|_| level == 0);
            let patches = || game.obstacles.iter().filter(|it| it.level == level).map(|it| &it.rings);
            let faces: Vec<Line<[f64; 2]>> =
                mask.iter().flat_map(|mask| faces(mask)).chain(patches().flat_map(polygon_faces)).collect();
            let facades = Facades::new(&ends_of(&faces), clearance_m.min(DEEPEST_NOTCH_M));
            let (polygons, faces) = (PatchIndex::new(patches()), RTree::bulk_load(faces));
            let leeway_m = clearance_m.min(MOST_LEEWAY_M);
            (level, Self { mask, polygons, faces, facades, leeway_m, contours: OnceLock::new() })
        };
        levels.into_iter().map(of_level).collect()
    }

    pub fn has_polygons(&self) -> bool {
        self.polygons.bounds().is_some()
    }

    /// The parts of a segment that are inside no polygon. The rest is out of sight from anywhere.
    pub fn parts_outside(&self, segment: Segment) -> Vec<Segment> {
        let ends @ [tail, head] = [segment.tail, segment.head()];
        let faces = self.faces.locate_in_envelope_intersecting(span(tail, head));
        let met = faces.filter_map(|face| meeting(ends, [face.from.into(), face.to.into()]));
        let mut stops: Vec<f64> = met.map(|(part, _)| part * segment.length).chain([0.0, segment.length]).collect();
        stops.sort_by(f64::total_cmp);
        let parts = stops.windows(2).map(|it| Segment { tail: segment.at(it[0]), length: it[1] - it[0], ..segment });
        let is_deep_in = |at: Point| {
            self.polygons.contains(at)
                && self
                    .faces_near(at, 2.0 * SKIN_M)
                    .all(|(a, b)| at.nearest_on_segment(a, b).distance(at) > 2.0 * SKIN_M)
        };
        parts.filter(|part| !is_deep_in(part.at(part.length / 2.0))).collect()
    }

    fn is_wall_cell(&self, point: Point) -> bool {
        self.mask.as_ref().is_some_and(|mask| mask.contains(point))
    }

    /// The wall faces that may lie within `radius` of a point.
    pub fn faces_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = (Point, Point)> {
        let near = self.faces.locate_in_envelope_intersecting(around(centre, radius));
        near.map(|face| (face.from.into(), face.to.into()))
    }

    /// No less than any post in a box that reaches `half` from a centre has in its [`view`](Self::view), and about
    /// how many faces that took.
    pub fn widest_view(&self, centre: Point, half: Point, range: f64, tolerance: f64) -> (Option<View>, usize) {
        let radius = half.dot(half).sqrt();
        if radius <= tolerance && !self.is_wall_cell(centre) && !self.polygons.contains(centre) {
            // Each of those posts has this open disc within its tolerance.
            let distances =
                self.faces_near(centre, tolerance).map(|(a, b)| centre.nearest_on_segment(a, b).distance(centre));
            let clear = 0.999 * distances.fold(f64::INFINITY, f64::min);
            if clear > 1e-6 {
                let tolerance = clear.min(tolerance - radius);
                let fronts = self.facades.fronts(centre, range, tolerance);
                return (self.view_past(&fronts, centre, range, tolerance), 4 * fronts.len());
            }
        }
        let [exact, straight] = self.contours.get_or_init(|| {
            let faces = ends_of(&self.faces);
            [0.0, self.leeway_m].map(|leeway_m| Contours::new(&faces, leeway_m))
        });
        let mut view = View::open(centre, range);
        let contours = [straight].into_iter().chain((radius < self.leeway_m / 4.0).then_some(exact));
        let faces = contours.map(|contours| contours.hide(&mut view, centre, half, range)).sum();
        ((faces > 0).then(|| view.summed_up()), faces)
    }

    /// What a robot sees within `range` from every open point within `tolerance` of its post, or `None` if no wall is
    /// in range.
    ///
    /// A line of sight that is blocked enters a wall through a face. So it is enough to take, for each face, all that
    /// it hides from any of those points in front of it. That is convex, and bounded by the face and two rays.
    pub fn view(&self, post: Point, range: f64, tolerance: f64) -> Option<View> {
        if self.is_wall_cell(post) || self.polygons.contains(post) {
            return Some(View::blind(post, range));
        }
        self.view_past(&self.facades.fronts(post, range, tolerance), post, range, tolerance)
    }

    fn view_past(&self, fronts: &[Front], post: Point, range: f64, tolerance: f64) -> Option<View> {
        fronts.first()?;
        let (mut view, cell) =
            (View::open(post, range), self.mask.as_ref().map_or(1.0, |mask| mask.frame().resolution_m));
        let mut next_culling = FIRST_CULLING;
        for (index, &Front { ends: [a, b], along, distance_m, goes_on }) in fronts.iter().enumerate() {
            let in_front = a.cross(along);
            if in_front < 1e-9 * cell && distance_m < (tolerance * (1.0 - 1e-9)).max(1e-9 * cell) {
                return Some(View::blind(post, range));
            }
            if index == next_culling && fronts.len() > index + FIRST_CULLING {
                (view, next_culling) = (view.summed_up(), 3 * index);
            }
            if in_front <= -tolerance || view.hides_box([a, b], tolerance) {
                continue;
            }
            view.hide_behind(a, b, Screen::Face);
            for ((end, outward), goes_on) in [(a, along * -1.0), (b, along)].into_iter().zip(goes_on) {
                // A ray that begins inside a wall lies within the shadows of that wall's other faces.
                if goes_on || tolerance == 0.0 {
                    continue;
                }
                let (out, back) = shadow_edge(end.dot(outward), in_front, tolerance);
                let direction = outward * out - along.left() * back;
                if back == 0.0 || !self.is_wall_cell(post + end + direction * (0.01 * cell)) {
                    view.hide_behind(end, end + direction * (range + end.dot(end).sqrt()), Screen::ShadowEdge);
                }
            }
        }
        Some(view.summed_up())
    }
}

fn ends_of<'a>(faces: impl IntoIterator<Item = &'a Line<[f64; 2]>>) -> Vec<[Point; 2]> {
    faces.into_iter().map(|face| [face.from.into(), face.to.into()]).collect()
}

/// The direction in which a face's widest shadow leaves one of its ends: outward along the face, and back from it.
/// That end lies `ahead` of the post in the first direction, and `behind` it in the second.
fn shadow_edge(ahead: f64, behind: f64, tolerance: f64) -> (f64, f64) {
    if behind < tolerance && ahead > -(tolerance * tolerance - behind * behind).sqrt() {
        return (1.0, 0.0);
    }
    let distance = (ahead * ahead + behind * behind).sqrt();
    let sin = (tolerance / distance).min(1.0);
    let cos = (1.0 - sin * sin).sqrt();
    ((ahead * cos + behind * sin) / distance, (behind * cos - ahead * sin) / distance)
}

/// Each is made longer by as much as it is moved, so that no crack opens at a corner.
fn polygon_faces(rings: &Patch) -> impl Iterator<Item = Line<[f64; 2]>> {
    sides_of(rings).filter(|[a, b]| a != b).map(|[a, b]| {
        let along = (b - a).unit() * SKIN_M;
        Line::new((b + along + along.left()).into(), (a - along + along.left()).into())
    })
}

/// The borders between wall and open cells, joined into straight runs.
fn faces(mask: &Mask) -> Vec<Line<[f64; 2]>> {
    let frame = mask.frame();
    let corner = |column: usize, row: usize| frame.to_map(Point::new(column as f64, row as f64)).into();
    let mut faces = Vec::new();
    // A run has the corner at which it began, and whether there is wall to its left and to its right.
    let mut extend = |run: &mut ((usize, usize), [bool; 2]), here: (usize, usize), sides: [bool; 2]| {
        if run.1 != sides {
            let (from, to) = (corner(run.0.0, run.0.1), corner(here.0, here.1));
            match run.1 {
                [false, true] => faces.push(Line::new(from, to)),
                [true, false] => faces.push(Line::new(to, from)),
                _ => {}
            }
            *run = (here, sides);
        }
    };
    let mut upright = vec![Default::default(); frame.width + 1];
    for row in 0..=frame.height {
        let mut flat = Default::default();
        for (column, upright) in upright.iter_mut().enumerate() {
            let here = mask.get(column, row);
            extend(&mut flat, (column, row), [here, mask.get(column, row.wrapping_sub(1))]);
            extend(upright, (column, row), [mask.get(column.wrapping_sub(1), row), here]);
        }
    }
    faces
}
