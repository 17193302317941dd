//! Ways on a grid that lead round other robots.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use cordon_core::{GridFrame, Point};
use cordon_map::Map;

use crate::terrain::{Terrain, cells_around};

/// How many cells off a way may join the grid's centres. The robot's own may lie too near to another robot.
const RAMP_CELLS: usize = 2;

type Cell = (usize, usize);

/// How far a robot gets on a straight leg before its centre is `span_m` from `body`. It may always move away.
pub fn contact_m(from: Point, to: Point, body: Point, span_m: f64) -> Option<f64> {
    let (length_m, offset) = (from.distance(to), body - from);
    let along_m = offset.dot(to - from) / length_m;
    let half_chord_m = (span_m * span_m - offset.dot(offset) + along_m * along_m).sqrt();
    // A leg of no length and a line that misses the body both give NaN, which fails these tests.
    (along_m > 0.0 && along_m - half_chord_m < length_m).then(|| (along_m - half_chord_m).max(0.0))
}

/// The corners of a way that touches none of the robots at `bodies`, if there is one.
pub fn find(terrain: &Terrain, bodies: &[Point], from: Point, to: Point) -> Option<Vec<Point>> {
    let Map::Grid(grid) = &terrain.map else { return None };
    let span_m = 2.0 * terrain.robot_radius_m;
    if bodies.iter().any(|body| body.distance(to) < span_m) {
        return None;
    }
    let mut search = Search { terrain, frame: *grid.frame(), bodies, span_m, open: HashMap::new() };
    let walk = search.walk(from, to)?;
    Some(search.pull_taut(&walk))
}

struct Search<'a> {
    terrain: &'a Terrain,
    frame: GridFrame,
    bodies: &'a [Point],
    span_m: f64,
    /// Whether the map lets a robot onto each cell that has been looked at.
    open: HashMap<Cell, bool>,
}

impl Search<'_> {
    /// A* over the cells, by steps along the axes.
    fn walk(&mut self, from: Point, to: Point) -> Option<Vec<Point>> {
        let (first, last) = (self.frame.cell_at(from)?, self.frame.cell_at(to)?);
        let steps = |a: Cell, b: Cell| a.0.abs_diff(b.0) + a.1.abs_diff(b.1);
        let entry = |taken: usize, cell: Cell, before: Option<Cell>| {
            Reverse((taken + steps(cell, last), Reverse(taken), cell, before))
        };
        let ramps = cells_around(first, RAMP_CELLS).filter(|&cell| self.is_straight(from, self.centre(cell)));
        let mut queue: BinaryHeap<_> = ramps.map(|cell| entry(steps(first, cell), cell, None)).collect();
        let mut came_from = HashMap::new();
        while let Some(Reverse((_, Reverse(taken), cell, before))) = queue.pop() {
            if came_from.contains_key(&cell) || !self.is_open(cell) {
                continue;
            }
            came_from.insert(cell, before);
            let at = self.centre(cell);
            if steps(cell, last) <= RAMP_CELLS && self.is_straight(at, to) {
                let back = std::iter::successors(Some(cell), |cell| *came_from.get(cell)?);
                let mut walk: Vec<_> = [to].into_iter().chain(back.map(|at| self.centre(at))).chain([from]).collect();
                walk.reverse();
                return Some(walk);
            }
            let beside = cells_around(cell, 1).filter(|&next| steps(cell, next) == 1 && !came_from.contains_key(&next));
            let clear = beside.filter(|&next| self.misses_bodies(at, self.centre(next)));
            queue.extend(clear.map(|next| entry(taken + 1, next, Some(cell))));
        }
        None
    }

    /// A walk without the corners that a straight line can skip.
    fn pull_taut(&mut self, walk: &[Point]) -> Vec<Point> {
        let mut corners: Vec<Point> = walk.iter().copied().take(1).collect();
        for (&corner, &next) in walk.iter().zip(walk.iter().skip(1)).skip(1) {
            if corners.last().is_some_and(|&last| !self.is_straight(last, next)) {
                corners.push(corner);
            }
        }
        corners.extend(walk.last());
        corners
    }

    fn is_straight(&mut self, from: Point, to: Point) -> bool {
        let samples = (from.distance(to) / self.frame.resolution_m).ceil();
        let between = |sample: usize| from + (to - from) * (sample as f64 / samples);
        self.misses_bodies(from, to)
            && (1..samples as usize)
                .all(|sample| self.frame.cell_at(between(sample)).is_some_and(|at| self.is_open(at)))
    }

    fn misses_bodies(&self, from: Point, to: Point) -> bool {
        // A little wider than they are, so that rounding makes no contact of a way that grazes one.
        self.bodies.iter().all(|&body| contact_m(from, to, body, self.span_m + 1e-6).is_none())
    }

    fn is_open(&mut self, cell: Cell) -> bool {
        let (terrain, at) = (self.terrain, self.centre(cell));
        let is_allowed = || terrain.has_room_at(at) && !terrain.keep_out.iter().any(|mask| mask.contains(at));
        *self.open.entry(cell).or_insert_with(is_allowed)
    }

    fn centre(&self, (column, row): Cell) -> Point {
        self.frame.centre(column, row)
    }
}

#[cfg(test)]
mod tests {
    use cordon_core::{Mask, polyline_length_m};

    use super::*;

    const WEST: Point = Point::new(1.0, 1.0);
    const EAST: Point = Point::new(7.0, 1.0);
    const DOORWAY: Point = Point::new(4.0, 1.0);

    /// A wall at x = 4, with a doorway at y = 1 and another at y = 3.
    fn two_doorways() -> Terrain {
        Terrain::with_walls(&[[3.8, 0.0, 4.2, 0.5], [3.8, 1.5, 4.2, 2.5], [3.8, 3.5, 4.2, 4.0]])
    }

    #[test]
    fn contact_comes_only_on_the_way_towards_a_body() {
        assert_eq!(contact_m(WEST, EAST, DOORWAY, 0.5), Some(2.5));
        assert_eq!(contact_m(WEST, EAST, Point::new(1.25, 1.0), 0.5), Some(0.0));
        for body in [Point::new(0.9, 1.0), WEST, Point::new(4.0, 1.51), Point::new(7.51, 1.0)] {
            assert_eq!(contact_m(WEST, EAST, body, 0.5), None, "{body:?}");
        }
        assert_eq!(contact_m(WEST, WEST, Point::new(1.25, 1.0), 0.5), None);
    }

    #[test]
    fn a_closed_doorway_is_avoided_by_another() {
        let terrain = two_doorways();
        let way = find(&terrain, &[DOORWAY], WEST, EAST).unwrap();
        assert_eq!((way[0], way[way.len() - 1]), (WEST, EAST));
        assert!((7.0..9.0).contains(&polyline_length_m(&way)), "{way:?}");
        for leg in way.windows(2) {
            let points = (0..100).map(|step| leg[0] + (leg[1] - leg[0]) * (f64::from(step) / 100.0));
            assert!(points.into_iter().all(|at| terrain.nearest_wall(at, 0.1).is_none()), "{way:?}");
        }
        assert_eq!(find(&terrain, &[DOORWAY, Point::new(4.0, 3.0)], WEST, EAST), None);
    }

    #[test]
    fn a_detour_keeps_out_of_the_mask() {
        let mut terrain = two_doorways();
        let frame = GridFrame { origin: Point::new(3.0, 2.0), yaw_rad: 0.0, resolution_m: 2.0, width: 1, height: 1 };
        terrain.keep_out.push(Mask::new(frame, vec![true]).unwrap().into());
        assert_eq!(find(&terrain, &[DOORWAY], WEST, EAST), None);
    }
}
