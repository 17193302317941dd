//! Where on a map robots can stand and drive.

use std::sync::Arc;

use cordon_core::{Mask, Point};
use cordon_map::{DriveMap, Map, Occupancy, OccupancyGrid};

/// NavFn's `tolerance`: how far along each axis it moves a goal at which the robot does not fit.
const PLANNER_TOLERANCE_M: f64 = 0.5;
/// Nav2 blocks cells within the inscribed radius only, which is less than the clearance that a post has.
const INSCRIBED_SHARE: f64 = 0.9;
/// How many places are sampled to find the part of the map that matters.
const PROBES: usize = 16;

pub struct Terrain {
    pub map: Map,
    pub ways: DriveMap,
    pub keep_out: Vec<Arc<Mask>>,
    pub robot_radius_m: f64,
}

impl Terrain {
    /// Whether a position is on the grid. A road map has no edge.
    pub fn contains(&self, position: Point) -> bool {
        match &self.map {
            Map::Grid(grid) => grid.frame().cell_at(position).is_some(),
            Map::Roads(_) => position.x.is_finite() && position.y.is_finite(),
        }
    }

    /// The way to `goal`, or to the nearest place within the planner's tolerance where the robot fits.
    pub fn path(&self, from: Point, goal: Point) -> Option<Vec<Point>> {
        let Map::Grid(grid) = &self.map else { return self.ways.path(from, goal) };
        let frame = grid.frame();
        let cell = frame.cell_at(goal)?;
        if self.fits(grid, cell) {
            return self.ways.path(from, goal);
        }
        let mut nearby: Vec<_> = cells_around(cell, (PLANNER_TOLERANCE_M / frame.resolution_m) as usize).collect();
        let centre = |(column, row)| frame.centre(column, row);
        nearby.sort_by(|&a, &b| centre(a).distance(goal).total_cmp(&centre(b).distance(goal)));
        self.ways.path(from, centre(nearby.into_iter().find(|&cell| self.fits(grid, cell))?))
    }

    /// Whether a robot can stand at a position.
    pub fn has_room_at(&self, position: Point) -> bool {
        match &self.map {
            Map::Grid(grid) => grid.frame().cell_at(position).is_some_and(|cell| self.fits(grid, cell)),
            Map::Roads(_) => true,
        }
    }

    /// The nearest point of any occupied cell, if there is one within `reach_m`.
    pub fn nearest_wall(&self, position: Point, reach_m: f64) -> Option<Point> {
        let Map::Grid(grid) = &self.map else { return None };
        let (frame, at) = (grid.frame(), grid.frame().to_cells(position));
        let reach = ((reach_m / frame.resolution_m).ceil() as usize).min(frame.width.max(frame.height));
        let cells = cells_around(frame.cell_at(position)?, reach);
        let walls = cells.filter(|&cell| occupancy(grid, cell) == Some(Occupancy::Occupied));
        let within = |cell: usize, value: f64| value.clamp(cell as f64, cell as f64 + 1.0);
        let points = walls.map(|(column, row)| frame.to_map(Point::new(within(column, at.x), within(row, at.y))));
        let nearest = points.min_by(|a, b| a.distance(position).total_cmp(&b.distance(position)));
        nearest.filter(|wall| wall.distance(position) < reach_m)
    }

    /// Places for `count` robots, together in the part of the map that holds the most of `landmarks`, or without
    /// any in the largest part. They are shared if there are too few, and none is found if robots fit nowhere.
    pub fn parking(&self, count: usize, landmarks: &[Point]) -> Vec<Point> {
        let spacing_m = (4.0 * self.robot_radius_m).max(1.0);
        let mut places = self.places(spacing_m);
        let sample = if landmarks.is_empty() { &places } else { landmarks };
        let probes: Vec<Point> = sample.iter().copied().step_by(sample.len().div_ceil(PROBES).max(1)).collect();
        let Some(hub) = self.best_connected(probes) else { return Vec::new() };

        places.sort_by(|a, b| a.distance(hub).total_cmp(&b.distance(hub)));
        let mut chosen: Vec<Point> = Vec::new();
        for place in places {
            if chosen.len() == count {
                break;
            }
            let is_vacant = chosen.iter().all(|taken| taken.distance(place) > 0.9 * spacing_m);
            if is_vacant && self.ways.path(place, hub).is_some() {
                chosen.push(place);
            }
        }
        chosen.into_iter().cycle().take(count).collect()
    }

    /// The middle one of the largest group of points that have ways between them.
    fn best_connected(&self, mut points: Vec<Point>) -> Option<Point> {
        let mut largest: Vec<Point> = Vec::new();
        while let Some(first) = points.pop() {
            let (mut group, rest): (Vec<_>, _) = points.iter().partition(|&&to| self.ways.path(first, to).is_some());
            group.extend(self.ways.path(first, first).map(|_| first));
            if group.len() > largest.len() {
                largest = group;
            }
            points = rest;
        }
        largest.get(largest.len() / 2).copied()
    }

    /// Places where a robot can stand, all over the map.
    fn places(&self, spacing_m: f64) -> Vec<Point> {
        match &self.map {
            Map::Roads(roads) => {
                let network = roads.network();
                let segments =
                    network.edges().iter().filter(|edge| edge.drivable).flat_map(|edge| network.segments(edge));
                let on_roads: Vec<Point> = segments.flat_map(|(a, b)| [a, (a + b) * 0.5, b]).collect();
                if on_roads.is_empty() { self.ways.waypoints() } else { on_roads }
            }
            Map::Grid(grid) => {
                let frame = grid.frame();
                // Finer than the spacing, so that a narrow corridor has places too.
                let step = ((spacing_m / 3.0 / frame.resolution_m) as usize).max(1);
                let row_of = |row| (0..frame.width).step_by(step).map(move |column| (column, row));
                let cells = (0..frame.height).step_by(step).flat_map(row_of);
                cells.filter(|&cell| self.fits(grid, cell)).map(|(column, row)| frame.centre(column, row)).collect()
            }
        }
    }

    fn fits(&self, grid: &OccupancyGrid, (column, row): (usize, usize)) -> bool {
        let frame = grid.frame();
        let reach = INSCRIBED_SHARE * self.robot_radius_m / frame.resolution_m;
        let is_covered = |&(c, r): &(usize, usize)| (c.abs_diff(column) as f64).hypot(r.abs_diff(row) as f64) <= reach;
        // Nav2 does not inflate unknown cells.
        let is_clear = |at| occupancy(grid, at).is_some_and(|cell| cell != Occupancy::Occupied);
        occupancy(grid, (column, row)) == Some(Occupancy::Free)
            && reach < frame.width.max(frame.height) as f64
            && cells_around((column, row), reach as usize).filter(is_covered).all(is_clear)
    }
}

fn occupancy(grid: &OccupancyGrid, (column, row): (usize, usize)) -> Option<Occupancy> {
    let frame = grid.frame();
    (column < frame.width && row < frame.height).then(|| Occupancy::from(grid.data()[row * frame.width + column]))
}

/// The square of cells within `reach` of a cell along each axis. It may run off the grid's far sides.
pub fn cells_around((column, row): (usize, usize), reach: usize) -> impl Iterator<Item = (usize, usize)> {
    let span = move |middle: usize| middle.saturating_sub(reach)..=middle.saturating_add(reach);
    span(row).flat_map(move |row| span(column).map(move |column| (column, row)))
}

#[cfg(test)]
impl Terrain {
    /// A floor of 8 by 4 m for robots of radius 0.25 m, with walls given as left, bottom, right and top.
    pub fn with_walls(walls: &[[f64; 4]]) -> Self {
        let origin = Point::default();
        let frame = cordon_core::GridFrame { origin, yaw_rad: 0.0, resolution_m: 0.1, width: 80, height: 40 };
        let value = |cell: usize| {
            let Point { x, y } = frame.centre(cell % frame.width, cell / frame.width);
            let is_wall = walls.iter().any(|wall| (wall[0]..wall[2]).contains(&x) && (wall[1]..wall[3]).contains(&y));
            if is_wall { 100 } else { 0 }
        };
        let map = Map::Grid(OccupancyGrid::new(frame, (0..frame.width * frame.height).map(value).collect()).unwrap());
        Self { ways: DriveMap::new(&map, 0.25).unwrap(), map, keep_out: Vec::new(), robot_radius_m: 0.25 }
    }
}
