//! What each cell of a grid is to those who move and look. That takes more than its own value, since an unknown cell
//! in the open is floor that nobody scanned.

use cordon_core::GridFrame;

use crate::geometry::Raster;

/// A patch with no cell this far from its rim is too slight to hide anything that a robot could hit.
const SPECK_M: f64 = 0.1;
/// From this value on, map_server's default takes a cell for occupied.
const LIKELY_WALL: i8 = 65;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Space {
    Free,
    /// An unknown patch that touches no wall and no edge of the map. It is floor.
    Unscanned,
    /// Such a patch that is so slight that robots need not keep clear of it.
    Speck,
    /// Any other unknown cell.
    Unknown,
    Wall,
}

impl Space {
    /// Whether the intruder and sight pass.
    pub fn is_floor(self) -> bool {
        matches!(self, Self::Free | Self::Unscanned | Self::Speck)
    }

    /// Whether a robot may pass over it.
    pub fn bears_robots(self) -> bool {
        matches!(self, Self::Free | Self::Speck)
    }
}

/// Sorts the `Unknown` cells of `spaces`, whose values are `data`.
pub(super) fn find_patches(frame: GridFrame, data: &[i8], spaces: &mut [Space]) {
    let unknown = Raster { frame, cells: spaces.iter().map(|&space| space == Space::Unknown).collect() };
    let mut attached = vec![false; spaces.len()];
    for cell in 0..spaces.len() {
        if unknown.cells[cell] && !attached[cell] {
            let mut touches = unknown.is_on_border(cell) || data[cell] >= LIKELY_WALL;
            unknown.beside(cell, |next| touches |= spaces[next] == Space::Wall);
            if touches {
                unknown.flood(cell, &mut attached);
            }
        }
    }
    let mut patches = unknown;
    patches.cells.iter_mut().zip(&attached).for_each(|(is_patch, attached)| *is_patch &= !attached);
    if !patches.cells.contains(&true) {
        return;
    }
    let mut is_wide = vec![false; spaces.len()];
    for cell in patches.with_clearance(SPECK_M).members() {
        patches.flood(cell, &mut is_wide);
    }
    patches.members().for_each(|cell| spaces[cell] = if is_wide[cell] { Space::Unscanned } else { Space::Speck });
}
