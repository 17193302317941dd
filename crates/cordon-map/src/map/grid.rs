use std::sync::{Arc, OnceLock};

use cordon_core::{GridFrame, Mask, Point};

use super::source::{Format, Source};
use super::space::{Space, find_patches};
use crate::error::{Error, Result};
use crate::geometry::{Bounds, Raster};
use crate::limits;

/// What a cell's value means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occupancy {
    /// 0.
    Free,
    /// 100, and the values outside −1 to 100, which Nav2 takes as obstacles too.
    Occupied,
    /// −1, and 1 to 99.
    Unknown,
}

impl From<i8> for Occupancy {
    fn from(value: i8) -> Self {
        match value {
            0 => Self::Free,
            -1 | 1..100 => Self::Unknown,
            _ => Self::Occupied,
        }
    }
}

/// A floor plan or a keep-out mask, as in `nav_msgs/OccupancyGrid`. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct OccupancyGrid {
    frame: GridFrame,
    data: Arc<Vec<i8>>,
    spaces: Arc<OnceLock<Vec<Space>>>,
    pub(crate) source: Source,
    /// Those of its warnings that hold for a keep-out mask too.
    pub(crate) file_warnings: Vec<String>,
}

impl OccupancyGrid {
    /// Checks that the frame is finite and within the limits, and that there is one value for each cell.
    pub fn new(frame: GridFrame, data: Vec<i8>) -> Result<Self> {
        // The core's checks of a frame, on a single cell so that they cost nothing.
        Mask::new(GridFrame { width: 1, height: 1, ..frame }, vec![false])?;
        let GridFrame { yaw_rad, width, height, .. } = frame;
        limits::check(width.saturating_mul(height), limits::CELLS, "cells")?;
        if data.is_empty() || data.len() != width * height {
            let problem = format!("has {} values for {width} by {height} cells; send the whole grid", data.len());
            return Err(Error::at("data", problem));
        }
        let mut source = Source::new(Format::OccupancyGrid);
        if is_rotated(&frame) {
            source.warnings.push(format!(
                "the grid is rotated by {yaw_rad:.3} rad. Cordon applies that, but Nav2 ignores it and will look for \
                 the walls elsewhere; for Nav2, rotate the image and set the origin's yaw to 0"
            ));
        }
        let graded = data.iter().filter(|value| (1..100).contains(*value)).count();
        if graded > 0 {
            source.warnings.push(format!(
                "{graded} cells have values from 1 to 99 and count as unknown; if an intruder can cross them, set \
                 `intruder: {{crosses_unknown: true}}`"
            ));
        }
        Ok(Self { frame, data: data.into(), spaces: Arc::default(), source, file_warnings: Vec::new() })
    }

    /// Where the cells lie.
    pub fn frame(&self) -> &GridFrame {
        &self.frame
    }

    /// The cells' values, row by row from the lowest. [`Occupancy::from`] gives their meaning.
    pub fn data(&self) -> &[i8] {
        &self.data
    }

    pub(crate) fn spaces(&self) -> &[Space] {
        self.spaces.get_or_init(|| {
            let space = |&value: &i8| match value.into() {
                Occupancy::Free => Space::Free,
                Occupancy::Occupied => Space::Wall,
                Occupancy::Unknown => Space::Unknown,
            };
            let mut spaces: Vec<Space> = self.data.iter().map(space).collect();
            find_patches(self.frame, &self.data, &mut spaces);
            spaces
        })
    }

    pub(crate) fn raster(&self, select: impl Fn(Space) -> bool) -> Raster {
        Raster { frame: self.frame, cells: self.spaces().iter().map(|&space| select(space)).collect() }
    }

    pub(crate) fn free(&self) -> Raster {
        self.raster(|space| space == Space::Free)
    }

    /// These are the cells that it closes as a keep-out mask.
    pub(crate) fn occupied(&self) -> Raster {
        let cells = self.data.iter().map(|&value| Occupancy::from(value) == Occupancy::Occupied);
        Raster { frame: self.frame, cells: cells.collect() }
    }

    pub(crate) fn is_rotated(&self) -> bool {
        is_rotated(&self.frame)
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let (width, height) = (self.frame.width as f64, self.frame.height as f64);
        let corners = [[0.0, 0.0], [width, 0.0], [0.0, height], [width, height]];
        Bounds::of(corners.map(|corner| self.frame.to_map(Point::from(corner))))
    }
}

fn is_rotated(frame: &GridFrame) -> bool {
    (frame.yaw_rad / 2.0).sin().abs() > 1e-6
}

impl PartialEq for OccupancyGrid {
    fn eq(&self, other: &Self) -> bool {
        self.frame == other.frame && self.data == other.data
    }
}
