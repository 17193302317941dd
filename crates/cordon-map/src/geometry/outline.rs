//! Where a disc fits among square cells, as polygons.

use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;

use cordon_core::Point;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

use super::raster::Raster;

/// The sides of a quarter of the disc. They lie inside it, by under 1% of its radius.
const QUARTER_SIDES: u32 = 6;
/// In cells. The disc is this much smaller, so that it passes a gap of just its width. It is never smaller than this,
/// which closes a diagonal wall one cell thick.
const PLAY: f64 = 1e-3;
/// East, north, west and south.
const HEADINGS: [[i64; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

type Ring = Vec<[f64; 2]>;

impl Raster {
    /// Each connected part of where a disc can have its centre without touching a cell outside the set, as rings that
    /// have it to their left.
    pub fn room_for(&self, radius_m: f64, border_blocks: bool) -> Vec<Vec<Vec<Point>>> {
        let radius = (radius_m / self.frame.resolution_m - PLAY).max(PLAY);
        let inset = if border_blocks { radius } else { PLAY };
        let (right, top) = (self.frame.width as f64 - inset, self.frame.height as f64 - inset);
        if inset >= right.min(top) {
            return Vec::new();
        }
        let whole: Vec<Ring> = vec![vec![[inset, inset], [right, inset], [right, top], [inset, top]]];
        let grown: Vec<Ring> = self.obstacle_rings().iter().map(|ring| grown(ring, radius)).collect();
        let in_metres = |ring: Ring| ring.into_iter().map(|corner| self.frame.to_map(corner.into())).collect();
        let parts = whole.overlay(&grown, OverlayRule::Difference, FillRule::NonZero);
        parts.into_iter().map(|rings| rings.into_iter().map(in_metres).collect()).collect()
    }

    /// The rings that have the cells outside the set to their left: each corner, and the heading on from it.
    fn obstacle_rings(&self) -> Vec<Vec<([i64; 2], usize)>> {
        let (width, height) = (self.frame.width as i64, self.frame.height as i64);
        let is_obstacle = |[column, row]: [i64; 2]| {
            (0..width).contains(&column) && (0..height).contains(&row) && !self.cells[(row * width + column) as usize]
        };
        let to_the_left =
            |[x, y]: [i64; 2], heading: usize| [[x, y], [x - 1, y], [x - 1, y - 1], [x, y - 1]][heading % 4];
        let is_face =
            |at, heading: usize| is_obstacle(to_the_left(at, heading)) && !is_obstacle(to_the_left(at, heading + 3));
        // Every ring runs east somewhere.
        let corners = (0..height).flat_map(|y| (0..width).map(move |x| [x, y]));
        let mut eastward: BTreeSet<[i64; 2]> = corners.filter(|&at| is_face(at, 0)).collect();
        let mut rings = Vec::new();
        while let Some(first) = eastward.pop_first() {
            let (mut at, mut heading, mut ring) = (first, 0, Vec::new());
            loop {
                at = [at[0] + HEADINGS[heading][0], at[1] + HEADINGS[heading][1]];
                let next = [3, 0, 1].map(|turn| (heading + turn) % 4).into_iter().find(|&next| is_face(at, next));
                let next = next.unwrap_or(heading);
                ring.extend((next != heading).then_some((at, next)));
                heading = next;
                if heading == 0 && !eastward.remove(&at) {
                    break;
                }
            }
            rings.push(ring);
        }
        rings
    }
}

/// A ring that winds round all that one of obstacles does, and all within `radius` of it. It may cross itself.
fn grown(ring: &[([i64; 2], usize)], radius: f64) -> Ring {
    let mut grown = Vec::new();
    for (index, &(corner, heading)) in ring.iter().enumerate() {
        let ([x, y], before) = (corner.map(|along| along as f64), ring[(index + ring.len() - 1) % ring.len()].1);
        let to_the_right = |quarters: f64| {
            let (sin, cos) = (quarters * FRAC_PI_2).sin_cos();
            [x + radius * sin, y - radius * cos]
        };
        if heading == (before + 1) % 4 {
            let parts = (0..=QUARTER_SIDES).map(|side| f64::from(side) / f64::from(QUARTER_SIDES));
            grown.extend(parts.map(|part| to_the_right(before as f64 + part)));
        } else {
            grown.extend([to_the_right(before as f64), [x, y], to_the_right(heading as f64)]);
        }
    }
    grown
}
