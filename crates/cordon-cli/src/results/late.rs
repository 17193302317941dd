//! Where a detection comes too late, as lines on the roads and as outlines on floors.

use cordon_core::Point;
use cordon_map::Bounds;
use geo::orient::{Direction, Orient};
use geo::{Area, Coord, LineString, Polygon, Rect, Simplify, unary_union};

/// A floor's strips are merged on a raster with at most this many cells across, which bounds the outlines' size.
const MOST_CELLS: f64 = 500.0;
const CELLS_TO_A_STRIP: f64 = 6.0;

/// Closed rings: the outer one, anticlockwise, and then its holes.
pub type Rings = Vec<Vec<Point>>;

#[derive(Default)]
pub struct Late {
    pub roads: Vec<Vec<Point>>,
    pub areas: Vec<Rings>,
}

impl Late {
    /// From [`Solver::late_stretches`](cordon_core::Solver::late_stretches).
    pub fn new(stretches: Vec<([Point; 2], f64)>) -> Self {
        let (strips, on_roads): (Vec<_>, Vec<_>) = stretches.into_iter().partition(|&(_, width_m)| width_m > 0.0);
        let mut roads: Vec<Vec<Point>> = Vec::new();
        for ([from, to], _) in on_roads {
            match roads.last_mut() {
                Some(line) if line.last() == Some(&from) => line.push(to),
                _ => roads.push(vec![from, to]),
            }
        }
        Self { roads, areas: if strips.is_empty() { Vec::new() } else { Raster::covering(&strips).outlines() } }
    }

    pub fn is_empty(&self) -> bool {
        self.roads.is_empty() && self.areas.is_empty()
    }
}

struct Raster {
    origin: Point,
    cell_m: f64,
    rows: Vec<Vec<bool>>,
}

impl Raster {
    fn covering(strips: &[([Point; 2], f64)]) -> Self {
        let around = |&(ends, width_m): &([Point; 2], f64)| {
            let (Bounds { min, max }, room) = (Bounds::of(ends), Point::new(width_m, width_m) * 0.5);
            [min - room, max + room]
        };
        let bounds = Bounds::of(strips.iter().flat_map(around));
        let narrowest_m = strips.iter().map(|&(_, width_m)| width_m).fold(f64::INFINITY, f64::min);
        let size = bounds.max - bounds.min;
        let cell_m = (size.x.max(size.y) / MOST_CELLS).max(narrowest_m / CELLS_TO_A_STRIP);
        let in_cells = |point: Point| (point - bounds.min) * (1.0 / cell_m);
        let far = in_cells(bounds.max);
        let mut rows = vec![vec![false; far.x as usize + 1]; far.y as usize + 1];
        for strip @ &(ends, width_m) in strips {
            let ([low, high], [from, to]) = (around(strip).map(in_cells), ends.map(in_cells));
            // A strip narrower than a cell still marks the cells that it passes.
            let reach = (0.5 * width_m / cell_m).max(0.71);
            for (y, row) in rows.iter_mut().enumerate().take(high.y as usize + 1).skip(low.y as usize) {
                for (x, is_late) in row.iter_mut().enumerate().take(high.x as usize + 1).skip(low.x as usize) {
                    let centre = Point::new(x as f64 + 0.5, y as f64 + 0.5);
                    *is_late = *is_late || centre.distance(centre.nearest_on_segment(from, to)) <= reach;
                }
            }
        }
        Self { origin: bounds.min, cell_m, rows }
    }

    fn outlines(&self) -> Vec<Rings> {
        let mut runs = Vec::new();
        for (y, row) in self.rows.iter().enumerate() {
            let mut x = 0.0;
            for run in row.chunk_by(|a, b| a == b) {
                let end = x + run.len() as f64;
                runs.extend(run[0].then(|| Rect::new((x, y as f64), (end, y as f64 + 1.0)).to_polygon()));
                x = end;
            }
        }
        let in_metres = |ring: &LineString| {
            ring.coords().map(|&Coord { x, y }| self.origin + Point::new(x, y) * self.cell_m).collect()
        };
        let rings = |polygon: Polygon| {
            // Specks between the strips are no part of the floor's shape.
            let is_wide = |hole: &&LineString| {
                Polygon::new((*hole).clone(), Vec::new()).unsigned_area() > CELLS_TO_A_STRIP.powi(2) / 4.0
            };
            [polygon.exterior()].into_iter().chain(polygon.interiors().iter().filter(is_wide)).map(in_metres).collect()
        };
        unary_union(&runs).simplify(1.0).orient(Direction::Default).into_iter().map(rings).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_strips_of_a_lattice_become_one_short_outline_with_its_hole() {
        // Rows 1 m apart fill a square of 100 m, but for one of 40 m in its middle.
        let steps = (0..100).flat_map(|y| (0..100).map(move |x| (x, y)));
        let outside = steps.filter(|(x, y)| !((30..70).contains(x) && (30..70).contains(y)));
        let strip = |(x, y): (i32, i32)| ([x, x + 1].map(|x| Point::new(x.into(), f64::from(y) + 0.5)), 1.0);
        let late = Late::new(outside.map(strip).collect());
        let area = |ring: &Vec<Point>| ring.windows(2).map(|side| side[0].cross(side[1]) / 2.0).sum::<f64>();
        let [rings] = &late.areas[..] else { panic!("{} areas", late.areas.len()) };
        let [outer, hole] = &rings[..] else { panic!("{} rings", rings.len()) };
        assert!((area(outer) - 10_000.0).abs() < 200.0 && (area(hole) + 1600.0).abs() < 100.0);
        assert!(outer.len() < 1000 && late.roads.is_empty());
    }
}
