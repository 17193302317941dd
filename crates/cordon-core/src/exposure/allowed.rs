use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::gains::Exposure;
use super::index::SegmentIndex;
use super::segment::{Segment, around};
use crate::geometry::{PatchIndex, span};
use crate::model::{Edge, Game, Mask, Placement, Point, Post};

/// How far from a road or a listed post a typed position may be and still count as on it.
const SNAP_M: f64 = 0.02;
/// How far from a road a position that is given without a level may be and still take the road's.
const SAME_LEVEL_M: f64 = 0.5;
/// About the most positions that one sampling lists.
const MAX_SAMPLES: f64 = 1.5e6;

/// Where robots may stand.
pub(crate) struct AllowedPositions {
    pub placement: Placement,
    /// Whether the game has more levels than the street.
    pub has_levels: bool,
    pub is_all_drivable: bool,
    /// The drivable segments, and the drivable areas by level.
    roads: Arc<SegmentIndex>,
    areas: BTreeMap<i32, PatchIndex>,
    forbidden: Vec<Arc<Mask>>,
    posts: RTree<GeomWithData<[f64; 2], i32>>,
    reach_m: f64,
}

impl AllowedPositions {
    pub fn new(game: &Game, exposure: &Exposure) -> Self {
        let (edges, areas) = (game.network.edges(), &game.drivable_areas);
        let is_all_drivable = edges.iter().all(|edge| edge.drivable);
        let drivable = || SegmentIndex::new(exposure.segments.all().filter(|it| it.drivable).copied().collect());
        let on_level =
            |level| (level, PatchIndex::new(areas.iter().filter(|it| it.level == level).map(|it| &it.rings)));
        let mut allowed = Self {
            placement: game.placement.clone(),
            has_levels: edges.iter().any(|edge| edge.level != 0 && edge.level != Edge::OUT_OF_SIGHT),
            is_all_drivable,
            roads: if is_all_drivable { exposure.segments.clone() } else { drivable().into() },
            areas: areas.iter().map(|area| area.level).collect::<BTreeSet<_>>().into_iter().map(on_level).collect(),
            forbidden: game.walls.iter().chain(&game.keep_out).cloned().collect(),
            posts: RTree::new(),
            reach_m: exposure.reach_m,
        };
        if let Placement::Posts(posts) = &game.placement {
            let free = posts.iter().filter(|&&at| allowed.is_free(at));
            allowed.posts =
                RTree::bulk_load(free.map(|&at| GeomWithData::new(at.into(), allowed.post_at(at).level)).collect());
        }
        allowed
    }

    /// The post that a bare position means: on the level nearest to the street on which a robot can drive there, and
    /// otherwise on the street's.
    pub fn post_at(&self, at: Point) -> Post {
        if !self.has_levels || !at.is_sane() {
            return at.into();
        }
        let roads =
            self.roads_in(around(at, SAME_LEVEL_M)).filter(|road| road.nearest(at).distance(at) <= SAME_LEVEL_M);
        let areas = self.areas.iter().filter(|(_, areas)| areas.contains(at)).map(|(&level, _)| level);
        let level = roads.map(|road| road.level).chain(areas).min_by_key(|&level| (level.unsigned_abs(), level));
        Post::on(level.unwrap_or(0), at)
    }

    /// The posts that the placement lists, less those in a wall or kept out.
    pub fn listed(&self) -> impl Iterator<Item = Post> {
        let listed = if let Placement::Posts(posts) = &self.placement { &posts[..] } else { &[] };
        listed.iter().filter(|&&at| self.is_free(at)).map(|&at| self.post_at(at))
    }

    /// Whether a position is outside the walls and the keep-out mask.
    pub fn is_free(&self, position: Point) -> bool {
        !self.forbidden.iter().any(|mask| mask.contains(position))
    }

    pub fn allows(&self, post: Post) -> bool {
        self.is_free(post.at)
            && match &self.placement {
                Placement::Cells(cells) => post.level == 0 && cells.contains(post.at),
                _ => self.nearest(post, SNAP_M).is_some(),
            }
    }

    /// The drivable segments of any level that may touch a box.
    pub fn roads_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = &Segment> {
        self.roads.touching(area)
    }

    /// `false` only if no drivable area of a level touches a box.
    pub fn may_have_area_in(&self, level: i32, area: AABB<[f64; 2]>) -> bool {
        let Some(areas) = self.areas.get(&level) else { return false };
        // A slanted side's own box also covers ground that is far from it. Rounding must not hide one that grazes.
        let hair = Point::new(1e-6, 1e-6);
        let grown = span(Point::from(area.lower()) - hair, Point::from(area.upper()) + hair);
        areas.sides_in(area).any(|([a, b], _)| Segment::between(a, b).clip(&grown).is_some())
            || areas.contains(area.lower().into())
    }

    /// Whether one mask forbids all of the box between two opposite corners.
    pub fn forbids_all(&self, a: Point, b: Point) -> bool {
        let corners = [a, b, Point::new(a.x, b.y), Point::new(b.x, a.y)];
        self.forbidden
            .iter()
            .any(|mask| corners.iter().all(|&corner| mask.contains(corner)) && mask.under(a, b).all(|set| set))
    }

    /// `false` only if the box between two opposite corners holds no allowed position on a level.
    pub fn may_allow_some(&self, level: i32, a: Point, b: Point) -> bool {
        let area = span(a, b);
        !self.forbids_all(a, b)
            && match &self.placement {
                Placement::Roads => {
                    self.roads_in(area).any(|road| road.level == level && road.clip(&area).is_some())
                        || self.may_have_area_in(level, area)
                }
                Placement::Cells(cells) => level == 0 && cells.under(a, b).any(|set| set),
                Placement::Anywhere => level == 0,
                Placement::Posts(_) => true,
            }
    }

    /// The allowed post nearest to another on its level, with the same kind and heading, if one is within `within`.
    pub fn nearest(&self, post: Post, within: f64) -> Option<Post> {
        self.nearest_on(Some(post.level), post.at, within).map(|nearest| post.moved_to(nearest.at))
    }

    pub fn nearest_on_any_level(&self, position: Point, within: f64) -> Option<Post> {
        self.nearest_on(None, position, within)
    }

    fn nearest_on(&self, level: Option<i32>, position: Point, within: f64) -> Option<Post> {
        if !position.is_sane() {
            return None;
        }
        let within = within.min(1e13);
        // Look close by first: the cost grows with the area searched.
        let mut radius = within.min(self.reach_m / 16.0);
        loop {
            let found = self.nearest_within(level, position, radius);
            if found.is_some() || radius >= within {
                return found;
            }
            radius = within.min(radius * 3.0);
        }
    }

    fn nearest_within(&self, level: Option<i32>, position: Point, radius: f64) -> Option<Post> {
        let (area, is_wanted) = (around(position, radius), |other: i32| level.is_none_or(|level| level == other));
        let mut best: Option<(f64, Post)> = None;
        let mut offer = |post: Post| {
            let distance = post.at.distance(position);
            let is_better = distance <= radius && best.is_none_or(|(least, _)| distance < least);
            if is_better && is_wanted(post.level) && self.is_free(post.at) {
                best = Some((distance, post));
            }
        };
        match &self.placement {
            Placement::Anywhere if !is_wanted(0) => {}
            Placement::Anywhere if self.is_free(position) => return Some(position.into()),
            Placement::Anywhere => self.visit_samples(area, radius / 8.0, &mut offer),
            Placement::Roads => {
                self.roads_in(area).for_each(|road| offer(Post::on(road.level, road.nearest(position))));
                for (&level, areas) in self.areas.iter().filter(|(level, _)| is_wanted(**level)) {
                    areas.nearest(position).into_iter().for_each(|at| offer(Post::on(level, at)));
                }
                if !self.forbidden.is_empty() {
                    self.visit_samples(area, radius / 8.0, &mut offer);
                }
            }
            _ => self.visit_samples(area, 0.0, &mut offer),
        }
        best.map(|(_, post)| post)
    }

    /// Visits allowed posts of every level in an area, about `spacing` apart, or wider if they would be too many.
    pub fn visit_samples(&self, area: AABB<[f64; 2]>, spacing: f64, visit: &mut dyn FnMut(Post)) {
        let mut offer = |at: Point, level: i32| {
            if self.is_free(at) {
                visit(Post::on(level, at));
            }
        };
        match &self.placement {
            Placement::Posts(_) => {
                self.posts.locate_in_envelope(area).for_each(|it| offer((*it.geom()).into(), it.data))
            }
            Placement::Anywhere => rows_of_points(area, spacing).for_each(|at| offer(at, 0)),
            Placement::Roads => {
                let stretches = || self.roads_in(area).filter_map(|road| Some((road, road.clip(&area)?)));
                let length: f64 = stretches().map(|(_, (from, to))| to - from).sum();
                let along = spacing.max(length / MAX_SAMPLES).max(1e-9);
                for (road, (from, to)) in stretches() {
                    let steps = ((to - from) / along).ceil().max(1.0);
                    let points = (0..=steps as u32).map(|step| road.at(from + (to - from) * f64::from(step) / steps));
                    points.for_each(|at| offer(at, road.level));
                }
                for (&level, areas) in &self.areas {
                    for shared in areas.boxes_in(area) {
                        rows_of_points(shared, spacing)
                            .filter(|&at| areas.contains(at))
                            .for_each(|at| offer(at, level));
                    }
                }
            }
            Placement::Cells(cells) => visit_cells(cells, area, spacing, |at| self.is_free(at), |at| offer(at, 0)),
        }
    }

    /// Two corners of a box that holds the roads, the areas, the listed posts and every mask.
    pub(super) fn extent(&self) -> Option<(Point, Point)> {
        let mut corners: Vec<[f64; 2]> = self.posts.iter().map(|post| *post.geom()).collect();
        let boxes = self.roads.bounds().into_iter().chain(self.areas.values().filter_map(PatchIndex::bounds));
        corners.extend(boxes.flat_map(|area| [area.lower(), area.upper()]));
        let cells = if let Placement::Cells(cells) = &self.placement { Some(cells) } else { None };
        for frame in self.forbidden.iter().chain(cells).map(|mask| mask.frame()) {
            let (width, height) = (frame.width as f64, frame.height as f64);
            let outline = [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]];
            corners.extend(outline.map(|corner| <[f64; 2]>::from(frame.to_map(corner.into()))));
        }
        let area = (!corners.is_empty()).then(|| AABB::from_points(&corners))?;
        Some((area.lower().into(), area.upper().into()))
    }
}

/// Points that fill a box, about `spacing` apart, or wider if they would be too many.
fn rows_of_points(area: AABB<[f64; 2]>, spacing: f64) -> impl Iterator<Item = Point> {
    let (low, size) = (Point::from(area.lower()), Point::from(area.upper()) - area.lower().into());
    let spacing = spacing.max(size.x.max(size.y) / MAX_SAMPLES.sqrt()).max(1e-9);
    let row = move |row: u32| (0..=(size.x / spacing) as u32).map(move |column| Point::new(column.into(), row.into()));
    (0..=(size.y / spacing) as u32).flat_map(row).map(move |steps| low + steps * spacing)
}

/// Visits the centre of the first free cell of each block, so that a strip narrower than `spacing` is not missed.
fn visit_cells(
    cells: &Mask,
    area: AABB<[f64; 2]>,
    spacing: f64,
    is_free: impl Fn(Point) -> bool,
    mut visit: impl FnMut(Point),
) {
    let frame = cells.frame();
    let (columns, rows) = frame.cells_under(area.lower().into(), area.upper().into());
    let stride = ((spacing / frame.resolution_m) as usize).max(1);
    for block_row in rows.clone().step_by(stride) {
        for block_column in columns.clone().step_by(stride) {
            let across = block_column..block_column.saturating_add(stride).min(columns.end);
            let block = (block_row..block_row.saturating_add(stride).min(rows.end))
                .flat_map(|row| across.clone().map(move |column| (column, row)));
            let allowed = block.filter(|&(column, row)| cells.get(column, row));
            let mut centres = allowed.map(|(column, row)| frame.centre(column, row));
            centres.find(|&centre| is_free(centre)).into_iter().for_each(&mut visit);
        }
    }
}
