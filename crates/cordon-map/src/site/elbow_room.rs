//! What real robots need beyond their radius: room from walls, and from what stands in their way.

use std::sync::Arc;

use cordon_core::{GridFrame, Mask, Point};

use crate::error::Result;
use crate::geometry::Raster;
use crate::limits::POSITIVE;

/// A place with less room is given up only for one that is at most this far off, besides the margin itself.
const NEARBY_M: f64 = 0.5;
/// Where the whole margin is not to be had, these shares of it are tried in turn.
const SHARES: [f64; 4] = [1.0, 2.0 / 3.0, 1.0 / 3.0, 0.0];
const DISC_CELLS: usize = 41;

/// The `allowed` cells that are `margin_m` farther than `radius_m` from the edge of `floor`. A passage that is too
/// narrow for that keeps its middle, since it could not be guarded otherwise.
pub(super) fn away_from_walls(allowed: &Raster, floor: &Raster, radius_m: f64, margin_m: f64) -> Raster {
    let (mut kept, mut unserved) = (Raster::empty(allowed.frame), allowed.clone());
    for share in SHARES {
        let mut roomy = floor.with_clearance(radius_m + share * margin_m);
        roomy.intersect(&unserved);
        roomy.members().for_each(|cell| kept.cells[cell] = true);
        let others = Raster { frame: kept.frame, cells: kept.cells.iter().map(|kept| !kept).collect() };
        unserved.intersect(&others.passable(NEARBY_M + margin_m, false));
    }
    kept
}

/// A mask for each centre and radius.
pub(super) fn discs(key: &str, discs: &[(Point, f64)]) -> Result<Vec<Arc<Mask>>> {
    let mask = |&(centre, radius_m): &(Point, f64)| {
        let resolution_m = 2.0 * POSITIVE.check(key, radius_m)? / DISC_CELLS as f64;
        let origin = centre - Point::new(radius_m, radius_m);
        let mut disc =
            Raster::empty(GridFrame { origin, yaw_rad: 0.0, resolution_m, width: DISC_CELLS, height: DISC_CELLS });
        // Every cell that the disc touches.
        disc.cells =
            (0..disc.cells.len()).map(|cell| disc.centre(cell).distance(centre) < radius_m + resolution_m).collect();
        disc.into_mask()
    };
    discs.iter().map(mask).collect()
}
