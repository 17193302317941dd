use std::sync::Arc;

use rstar::{AABB, RTree, RTreeObject};

use super::gains::Exposure;
use super::segment::{Segment, around};
use super::spacing::Spacing;
use crate::model::{Error, Game, Mask, Placement, Point, Result};

/// How far from a road or a listed post a typed position may be and still count as on it.
const SNAP_M: f64 = 0.02;
/// About the most positions that one sampling lists.
const MAX_SAMPLES: f64 = 1.5e6;

/// Where robots may stand.
pub(crate) struct AllowedPositions {
    pub placement: Placement,
    exposure: Arc<Exposure>,
    forbidden: Vec<Arc<Mask>>,
    posts: RTree<[f64; 2]>,
}

impl AllowedPositions {
    pub fn new(game: &Game, exposure: Arc<Exposure>) -> Self {
        let forbidden = game.walls.iter().chain(&game.keep_out).cloned().collect();
        let mut allowed = Self { placement: game.placement.clone(), exposure, forbidden, posts: RTree::new() };
        if let Placement::Posts(posts) = &game.placement {
            let free = posts.iter().filter(|&&post| allowed.is_free(post));
            allowed.posts = RTree::bulk_load(free.map(|&post| post.into()).collect());
        }
        allowed
    }

    /// Whether a position is outside the walls and the keep-out mask.
    pub fn is_free(&self, position: Point) -> bool {
        !self.forbidden.iter().any(|mask| mask.contains(position))
    }

    pub fn allows(&self, position: Point) -> bool {
        self.is_free(position)
            && match &self.placement {
                Placement::Cells(cells) => cells.contains(position),
                _ => self.nearest(position, SNAP_M).is_some(),
            }
    }

    /// The drivable segments that may touch a box.
    pub fn roads_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = &Segment> {
        self.exposure.segments_in(area).filter(|road| road.drivable)
    }

    /// Whether one mask forbids all of the box between two opposite corners.
    pub fn forbids_all(&self, a: Point, b: Point) -> bool {
        let corners = [a, b, Point::new(a.x, b.y), Point::new(b.x, a.y)];
        self.forbidden
            .iter()
            .any(|mask| corners.iter().all(|&corner| mask.contains(corner)) && mask.under(a, b).all(|set| set))
    }

    /// `false` only if the box between two opposite corners holds no allowed position.
    pub fn may_allow_some(&self, a: Point, b: Point) -> bool {
        let area = AABB::from_corners(a.into(), b.into());
        !self.forbids_all(a, b)
            && match &self.placement {
                Placement::Roads => self.roads_in(area).any(|road| road.clip(&area).is_some()),
                Placement::Cells(cells) => cells.under(a, b).any(|set| set),
                Placement::Anywhere | Placement::Posts(_) => true,
            }
    }

    /// The allowed position nearest to `position`, if one is within `within`.
    pub fn nearest(&self, position: Point, within: f64) -> Option<Point> {
        if !position.is_sane() {
            return None;
        }
        let within = within.min(1e13);
        // Look close by first: the cost grows with the area searched.
        let mut radius = within.min(self.exposure.reach_m / 16.0);
        loop {
            let found = self.nearest_within(position, radius);
            if found.is_some() || radius >= within {
                return found;
            }
            radius = within.min(radius * 3.0);
        }
    }

    fn nearest_within(&self, position: Point, radius: f64) -> Option<Point> {
        let area = around(position, radius);
        let mut best: Option<(f64, Point)> = None;
        let mut offer = |point: Point| {
            let distance = point.distance(position);
            if distance <= radius && best.is_none_or(|(least, _)| distance < least) && self.is_free(point) {
                best = Some((distance, point));
            }
        };
        match &self.placement {
            Placement::Anywhere if self.is_free(position) => return Some(position),
            Placement::Anywhere => self.visit_samples(area, radius / 8.0, &mut offer),
            Placement::Roads => {
                self.roads_in(area).for_each(|road| offer(road.nearest(position)));
                if !self.forbidden.is_empty() {
                    self.visit_samples(area, radius / 8.0, &mut offer);
                }
            }
            _ => self.visit_samples(area, 0.0, &mut offer),
        }
        best.map(|(_, point)| point)
    }

    /// Visits allowed positions in an area, about `spacing` apart, or wider if they would be too many.
    pub fn visit_samples(&self, area: AABB<[f64; 2]>, spacing: f64, visit: &mut dyn FnMut(Point)) {
        let mut offer = |point: Point| {
            if self.is_free(point) {
                visit(point);
            }
        };
        let (low, high) = (Point::from(area.lower()), Point::from(area.upper()));
        match &self.placement {
            Placement::Posts(_) => self.posts.locate_in_envelope(area).for_each(|&post| visit(post.into())),
            Placement::Anywhere => {
                let size = high - low;
                let spacing = spacing.max(size.x.max(size.y) / MAX_SAMPLES.sqrt()).max(1e-9);
                for row in 0..=(size.y / spacing) as u32 {
                    for column in 0..=(size.x / spacing) as u32 {
                        offer(low + Point::new(column.into(), row.into()) * spacing);
                    }
                }
            }
            Placement::Roads => {
                let roads = || self.roads_in(area);
                let stretches = || roads().filter_map(|road| Some((road, road.clip(&area)?)));
                let length: f64 = stretches().map(|(_, (from, to))| to - from).sum();
                let spacing = spacing.max(length / MAX_SAMPLES).max(1e-9);
                for (road, (from, to)) in stretches() {
                    let steps = ((to - from) / spacing).ceil().max(1.0);
                    (0..=steps as u32).for_each(|step| offer(road.at(from + (to - from) * f64::from(step) / steps)));
                }
            }
            Placement::Cells(cells) => {
                let frame = cells.frame();
                let (columns, rows) = frame.cells_under(low, high);
                let stride = ((spacing / frame.resolution_m) as usize).max(1);
                // The first cell of each block, so that a strip narrower than the stride is not missed.
                for block_row in rows.clone().step_by(stride) {
                    for block_column in columns.clone().step_by(stride) {
                        let across = block_column..block_column.saturating_add(stride).min(columns.end);
                        let block = (block_row..block_row.saturating_add(stride).min(rows.end))
                            .flat_map(|row| across.clone().map(move |column| (column, row)));
                        let allowed = block.filter(|&(column, row)| cells.get(column, row));
                        let mut centres = allowed.map(|(column, row)| frame.centre(column, row));
                        centres.find(|&centre| self.is_free(centre)).into_iter().for_each(&mut *visit);
                    }
                }
            }
        }
    }

    /// Some allowed formation, gathered near `anchor`.
    pub fn any_formation(&self, anchor: Point, defenders: usize, separation_m: f64) -> Result<Vec<Point>> {
        let no_room = || Error::NoRoom { defenders, separation_m };
        let first = self.nearest(anchor, f64::INFINITY).ok_or_else(|| {
            Error::invalid(
                "placement",
                "leaves a robot nowhere to stand; allow more posts, or check the robot's radius",
            )
        })?;
        if separation_m == 0.0 || defenders == 1 {
            return Ok(vec![first; defenders]);
        }
        let pack = |samples: &[Point]| {
            let mut spacing = Spacing::new(separation_m);
            let formation: Vec<Point> =
                samples.iter().copied().filter(|&point| spacing.try_add(point)).take(defenders).collect();
            (formation.len() == defenders).then_some(formation)
        };
        let mut samples = Vec::new();
        let mut radius = separation_m * defenders as f64;
        let extent = self.extent().map_or(0.0, |(low, high)| low.distance(high) + first.distance(low));
        loop {
            samples.clear();
            self.visit_samples(around(first, radius), separation_m / 4.0, &mut |point| samples.push(point));
            samples.sort_by(|a, b| a.distance(first).total_cmp(&b.distance(first)));
            if let Some(formation) = pack(&samples) {
                return Ok(formation);
            }
            if radius > extent {
                break;
            }
            radius *= 4.0;
        }
        // Room is tight: sweeps from each side pack better than growing from the middle.
        (0..8)
            .find_map(|turn| {
                let (sin, cos) = (0.01 + f64::from(turn) * std::f64::consts::FRAC_PI_4).sin_cos();
                samples.sort_by(|a, b| a.dot(Point::new(cos, sin)).total_cmp(&b.dot(Point::new(cos, sin))));
                pack(&samples)
            })
            .ok_or_else(no_room)
    }

    /// Two corners of a box that holds the roads, the listed posts and every mask.
    fn extent(&self) -> Option<(Point, Point)> {
        let mut corners: Vec<[f64; 2]> = self.posts.iter().copied().collect();
        corners
            .extend(self.exposure.segments.iter().flat_map(|road| [road.envelope().lower(), road.envelope().upper()]));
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
