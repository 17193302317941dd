//! A plain ray test. It shares nothing with the solver's line of sight, so that each checks the other.

use std::collections::BTreeMap;

use crate::geometry::{PatchIndex, meeting, span};
use crate::model::{Game, Mask, Point, Post};

/// An intruder that is in an obstacle by less than this is on its face.
const GRAZE_M: f64 = 1e-3;

pub(super) struct Sight<'a> {
    walls: Option<&'a Mask>,
    /// By level.
    obstacles: BTreeMap<i32, PatchIndex>,
}

impl<'a> Sight<'a> {
    pub fn new(game: &'a Game) -> Self {
        let mut obstacles = BTreeMap::new();
        for level in game.obstacles.iter().map(|obstacle| obstacle.level) {
            let patches = game.obstacles.iter().filter(|it| it.level == level).map(|it| &it.rings);
            obstacles.entry(level).or_insert_with(|| PatchIndex::new(patches));
        }
        Self { walls: game.walls.as_deref(), obstacles }
    }

    /// Whether nothing stands between a robot and a point of its level.
    pub fn is_clear(&self, Post { at, level, .. }: Post, to: Point) -> bool {
        let ray = [at, to + (at - to).unit() * GRAZE_M];
        let blocks = |it: &PatchIndex| {
            it.contains(at) || it.sides_in(span(at, to)).any(|(side, _)| meeting(ray, side).is_some())
        };
        !self.obstacles.get(&level).is_some_and(blocks)
            && self.walls.is_none_or(|walls| level != 0 || is_clear(walls, at, to))
    }
}

/// Whether the straight line between two points passes through no wall. Beyond the grid there are none.
fn is_clear(walls: &Mask, from: Point, to: Point) -> bool {
    let frame = walls.frame();
    let (from, to) = (frame.to_cells(from), frame.to_cells(to));
    let lowest = from.x.min(to.x).floor().max(0.0);
    let highest = from.x.max(to.x).floor().min(frame.width as f64 - 1.0);
    if highest < lowest {
        return true;
    }
    // In each column, the line covers one run of rows.
    (lowest as usize..=highest as usize).all(|column| {
        let y_at = |x: f64| from.y + (to.y - from.y) * ((x - from.x) / (to.x - from.x)).clamp(0.0, 1.0);
        let (left, right) =
            if from.x == to.x { (from.y, to.y) } else { (y_at(column as f64), y_at(column as f64 + 1.0)) };
        let (bottom, top) = (left.min(right).floor().max(0.0), left.max(right).floor().min(frame.height as f64 - 1.0));
        top < bottom || (bottom as usize..=top as usize).all(|row| !walls.get(column, row))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::GridFrame;

    #[test]
    fn a_diagonal_wall_one_cell_thick_blocks_every_ray_across_it() {
        let frame = GridFrame { origin: Point::new(3.0, -2.0), yaw_rad: 0.0, resolution_m: 0.5, width: 8, height: 8 };
        let walls = Mask::new(frame, (0..64).map(|cell| cell % 8 == cell / 8).collect()).unwrap();
        let side = |sign: isize| {
            (0..64_isize)
                .filter(move |cell| (cell % 8 - cell / 8) * sign > 1)
                .map(move |cell| frame.centre(cell as usize % 8, cell as usize / 8))
        };
        for a in side(1) {
            assert!(side(-1).all(|b| !is_clear(&walls, a, b) && !is_clear(&walls, b, a)), "from {a:?}");
            assert!(side(1).all(|b| is_clear(&walls, a, b)), "from {a:?}");
        }
        assert!(is_clear(&walls, Point::new(-50.0, -3.0), Point::new(50.0, -3.0)));
        assert!(!is_clear(&walls, Point::new(-50.0, 0.1), Point::new(50.0, 0.1)));
    }
}
