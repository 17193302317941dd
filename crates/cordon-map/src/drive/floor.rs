//! Getting onto the cells where a robot fits.

use std::sync::{Arc, OnceLock};

use cordon_core::{Mask, Point};

use super::access::{Access, Ramp};
use super::narrows::Passages;
use crate::error::Result;
use crate::geometry::Raster;
use crate::map::{OccupancyGrid, Space};
use crate::network::Lattice;

/// The spacing of the lattice that drives are planned on, unless that takes more than about these nodes.
const PITCH_M: f64 = 0.5;
const MOST_NODES: f64 = 50_000.0;

/// How far a robot on a grid may be from the cells where it fits, and still drive off.
pub(crate) fn stray_m(robot_radius_m: f64) -> f64 {
    robot_radius_m + 2.0
}

/// The cells on which a robot may have its centre. Nav2 does not inflate keep-out zones, so neither does this.
pub(crate) fn drivable_cells(free: &Raster, robot_radius_m: f64, keep_out: &[Arc<Mask>]) -> Raster {
    let mut cells = free.with_clearance(robot_radius_m);
    keep_out.iter().for_each(|mask| cells.remove(mask));
    cells
}

#[derive(Debug)]
pub(super) struct DrivableFloor {
    pub lattice: Lattice,
    free: Raster,
    stray_m: f64,
    passages: OnceLock<Passages>,
}

impl DrivableFloor {
    pub fn new(grid: &OccupancyGrid, robot_radius_m: f64, keep_out: &[Arc<Mask>]) -> Result<Self> {
        let free = grid.raster(Space::bears_robots);
        let open = drivable_cells(&free, robot_radius_m, keep_out);
        let pitch = (PITCH_M / free.frame.resolution_m).max((open.count() as f64 / MOST_NODES).sqrt());
        let lattice = Lattice::new(open, pitch.round() as usize)?;
        Ok(Self { lattice, free, stray_m: stray_m(robot_radius_m), passages: OnceLock::new() })
    }

    pub fn passages(&self) -> &Passages {
        self.passages.get_or_init(|| Passages::new(&self.lattice.open))
    }

    pub fn room_m(&self, position: Point, most_m: f64) -> f64 {
        let open = &self.lattice.open;
        if !open.contains(position) {
            return 0.0;
        }
        let closed = open.nearest_where(position, most_m.max(0.0), false);
        closed.map_or(most_m, |cell| open.centre(cell).distance(position))
    }

    pub fn access(&self, position: Point) -> Option<Access> {
        let Self { lattice, free, stray_m, .. } = self;
        let walk = lattice.open.approach(position, free, *stray_m)?;
        let cell = *walk.last()?;
        let centre = |cell: usize| free.centre(cell);
        let ramp =
            Ramp { node: lattice.node_of(cell)?, way: lattice.way_to_node(cell).into_iter().map(centre).collect() };
        let entry = [position].into_iter().chain(free.pull_taut(&walk).into_iter().map(centre)).collect();
        Some(Access { ramps: vec![ramp], entry, feet: Vec::new() })
    }

    /// A path over the lattice, less the corners that a straight line can skip.
    pub fn pull_taut(&self, path: &[Point]) -> Vec<Point> {
        let open = &self.lattice.open;
        let cells: Vec<usize> = path.iter().filter_map(|&corner| open.cell_at(corner)).collect();
        open.pull_taut(&cells).into_iter().map(|cell| open.centre(cell)).collect()
    }
}
