//! Line of sight. A view is a fan of thin sectors, each cut off at its nearest wall, so it never holds a point
//! that the robot cannot see.

use std::sync::Arc;

use rstar::RTree;
use rstar::primitives::Line;

use super::segment::{Segment, around};
use crate::model::{Mask, Point};

pub(crate) struct Walls {
    mask: Arc<Mask>,
    faces: RTree<Line<[f64; 2]>>,
    range: f64,
    /// The unit vector at which each sector begins.
    rays: Vec<Point>,
}

impl Walls {
    pub fn new(mask: Arc<Mask>, range: f64) -> Self {
        // Sectors stay narrower than half a cell at full range.
        let per_side = (4.0 * range / mask.frame().resolution_m).clamp(256.0, 2048.0) as usize;
        let ray = |index: usize| {
            let slope = 2.0 * (index % per_side) as f64 / per_side as f64 - 1.0;
            let (x, y) = [(1.0, slope), (-slope, 1.0), (-1.0, -slope), (slope, -1.0)][index / per_side];
            Point::new(x, y) * (1.0 / slope.hypot(1.0))
        };
        Self { faces: RTree::bulk_load(faces(&mask)), mask, range, rays: (0..4 * per_side).map(ray).collect() }
    }

    /// The wall faces that may lie within `radius` of a point.
    pub fn faces_near(&self, centre: Point, radius: f64) -> impl Iterator<Item = (Point, Point)> {
        let near = self.faces.locate_in_envelope_intersecting(around(centre, radius));
        near.map(|face| (face.from.into(), face.to.into()))
    }

    /// What a robot sees, or `None` if no wall is in range.
    pub fn view(&self, robot: Point) -> Option<View<'_>> {
        if self.mask.contains(robot) {
            return Some(View { walls: self, robot, depth: vec![0.0; self.rays.len()] });
        }
        let mut faces = self.faces_near(robot, self.range).peekable();
        faces.peek()?;
        let mut depth = vec![self.range; self.rays.len()];
        // Within a sector, a face is at most this much nearer than at the sector's sides.
        let shrink = (8.0 / self.rays.len() as f64).cos();
        for (a, b) in faces {
            let (a, b) = (a - robot, b - robot);
            let (a, b) = if a.cross(b) < 0.0 { (b, a) } else { (a, b) };
            let area = a.cross(b);
            if area == 0.0 {
                continue;
            }
            let (mut sector, last) = (self.sector(a), self.sector(b));
            if self.sectors_between(sector, last).is_none() {
                sector = last;
            }
            let mut entry = a.dot(a).sqrt();
            loop {
                let next = self.next(sector);
                let exit = if sector == last { b.dot(b).sqrt() } else { area / self.rays[next].cross(b - a) };
                depth[sector] = depth[sector].min(entry.min(exit).max(0.0) * shrink);
                if sector == last {
                    break;
                }
                (sector, entry) = (next, exit);
            }
        }
        Some(View { walls: self, robot, depth })
    }

    /// Sectors divide the sides of a square evenly, which needs no trigonometry.
    fn sector(&self, Point { x, y }: Point) -> usize {
        let turn = match (x.abs() >= y.abs(), x > 0.0, y > 0.0) {
            (true, true, _) => 1.0 + y / x,
            (false, _, true) => 3.0 - x / y,
            (true, false, _) => 5.0 + y / x,
            (false, _, false) => 7.0 - x / y,
        };
        ((turn / 8.0 * self.rays.len() as f64) as usize).min(self.rays.len() - 1)
    }

    fn next(&self, sector: usize) -> usize {
        if sector + 1 == self.rays.len() { 0 } else { sector + 1 }
    }

    /// The steps from one sector anticlockwise to another. A segment spans half a turn at most, so `None` means
    /// that rounding has swapped two ends in the same direction.
    fn sectors_between(&self, first: usize, last: usize) -> Option<usize> {
        let steps = if last >= first { last - first } else { last + self.rays.len() - first };
        (steps <= self.rays.len() * 3 / 4).then_some(steps)
    }
}

/// The borders between wall and open cells, joined into straight runs.
fn faces(mask: &Mask) -> Vec<Line<[f64; 2]>> {
    let frame = mask.frame();
    let corner = |column: usize, row: usize| frame.to_map(Point::new(column as f64, row as f64)).into();
    let mut faces = Vec::new();
    let mut upright_from = vec![None; frame.width + 1];
    for row in 0..=frame.height {
        let mut flat_from = None;
        for (column, upright_from) in upright_from.iter_mut().enumerate() {
            let here = mask.get(column, row);
            if here != mask.get(column, row.wrapping_sub(1)) {
                flat_from.get_or_insert(column);
            } else if let Some(from) = flat_from.take() {
                faces.push(Line::new(corner(from, row), corner(column, row)));
            }
            if here != mask.get(column.wrapping_sub(1), row) {
                upright_from.get_or_insert(row);
            } else if let Some(from) = upright_from.take() {
                faces.push(Line::new(corner(column, from), corner(column, row)));
            }
        }
    }
    faces
}

pub(crate) struct View<'a> {
    walls: &'a Walls,
    robot: Point,
    depth: Vec<f64>,
}

impl View<'_> {
    /// Calls `visit` with each visible stretch, in the terms of `Sensor::line_integral`.
    pub fn visit_visible(&self, segment: &Segment, mut visit: impl FnMut(f64, f64, f64)) {
        let walls = self.walls;
        // Follow the segment in the direction that goes anticlockwise round the robot.
        let (mut offset, mut unit) = (segment.tail - self.robot, segment.unit);
        if offset.cross(unit) < 0.0 {
            (offset, unit) = (segment.head() - self.robot, unit * -1.0);
        }
        let across = offset.cross(unit).abs();
        let half_chord = |depth: f64| (depth * depth - across * across).max(0.0).sqrt();
        let from = offset.dot(unit).max(-half_chord(walls.range));
        let to = (offset.dot(unit) + segment.length).min(half_chord(walls.range));
        if from >= to {
            return;
        }
        if across < 1e-9 * walls.range {
            let depth = |direction: Point| {
                let sector = walls.sector(direction);
                let before = (sector + self.depth.len() - 1) % self.depth.len();
                self.depth[before].min(self.depth[sector]).min(self.depth[walls.next(sector)])
            };
            return visit(across, from.max(-depth(unit * -1.0)), to.min(depth(unit)));
        }
        let outward = Point::new(unit.y, -unit.x);
        let first = walls.sector(outward * across + unit * from);
        let steps = walls.sectors_between(first, walls.sector(outward * across + unit * to)).unwrap_or(0);
        let unwrapped = (first + steps + 1).min(self.depth.len());
        let depths = self.depth[first..unwrapped].iter().chain(&self.depth[..first + steps + 1 - unwrapped]);
        let (least, most) = depths.fold((f64::INFINITY, 0.0), |(least, most), &depth| {
            (if depth < least { depth } else { least }, if depth > most { depth } else { most })
        });
        if half_chord(least) >= (-from).max(to) {
            return visit(across, from, to);
        }
        if half_chord(most) <= from.max(-to).max(0.0) {
            return;
        }
        let (mut sector, mut entry, mut run) = (first, from, (from, from));
        for step in 0..=steps {
            let ray = walls.rays[walls.next(sector)];
            let exit = if step == steps { to } else { (across * ray.dot(unit) / ray.dot(outward)).max(entry).min(to) };
            let limit = half_chord(self.depth[sector]);
            let seen = (entry.max(-limit), exit.min(limit));
            if seen.0 < seen.1 && seen.0 == run.1 {
                run.1 = seen.1;
            } else if seen.0 < seen.1 {
                visit(across, run.0, run.1);
                run = seen;
            }
            (sector, entry) = (walls.next(sector), exit);
        }
        visit(across, run.0, run.1);
    }

    /// The edge of the view, without the points that hardly bend it.
    pub fn outline(&self) -> Vec<Point> {
        let points: Vec<Point> =
            self.walls.rays.iter().zip(&self.depth).map(|(&ray, &depth)| self.robot + ray * depth).collect();
        let (mut outline, mut anchor) = (vec![points[0]], 0);
        for end in 2..=points.len() {
            let (a, b) = (points[anchor], points[end % points.len()]);
            let strays = |point: &Point| point.distance(point.nearest_on_segment(a, b)) > 0.002 * self.walls.range;
            if points[anchor + 1..end].iter().any(strays) {
                anchor = end - 1;
                outline.push(points[anchor]);
            }
        }
        outline
    }
}
