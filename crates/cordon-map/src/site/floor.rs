//! Starts, goals and routes on a grid, and the lattice between them.

use std::ops::Range;

use cordon_core::Point;

use super::layout::Layout;
use super::locator::Located;
use super::pitch::pitch;
use super::roles::ByRole;
use crate::error::{Error, Result};
use crate::geometry::{Area, Raster};
use crate::map::{Occupancy, OccupancyGrid};
use crate::network::{ALONE, GOAL, Lattice, START};
use crate::scenario::Scenario;

const DEFAULT_RADIUS_M: f64 = 0.15;
/// How far a point may be moved to where the intruder fits, beyond its radius.
const SNAP_M: f64 = 2.0;

/// Cells, as runs of indices.
type Runs = Vec<Range<usize>>;

/// The cells of one place.
#[derive(Default)]
struct PlaceCells {
    runs: Runs,
    is_point: bool,
    remark: Option<String>,
}

impl PlaceCells {
    fn iter(&self) -> impl Iterator<Item = usize> {
        self.runs.iter().cloned().flatten()
    }
}

pub(super) fn layout(
    scenario: &Scenario,
    grid: &OccupancyGrid,
    places: &ByRole<Located>,
    warnings: &mut Vec<String>,
) -> Result<Layout> {
    let intruder = &scenario.keys.intruder;
    let radius_m = intruder.radius_m.unwrap_or(DEFAULT_RADIUS_M);
    let floor = grid.raster(|cell| cell == Occupancy::Free || (intruder.crosses_unknown && cell == Occupancy::Unknown));
    // What lies beyond the grid is unknown too.
    let passable = floor.passable(radius_m, !intruder.crosses_unknown);

    let cells = places.convert(|located| {
        let cells = match located {
            Located::Area { area, .. } => PlaceCells { runs: cells_under(&passable, area), ..PlaceCells::default() },
            Located::Point(position) => snap(&passable, &floor, *position, radius_m)?,
            Located::Node(_) => PlaceCells::default(),
        };
        let has_room = cells.iter().any(|cell| passable.cells[cell]);
        if has_room { Ok(cells) } else { Err(located.holds_no("free cell where the intruder fits")) }
    })?;
    cells.warn(warnings, |place| place.remark.clone());

    let mut zones = vec![0; passable.cells.len()];
    let mut open = Raster::empty(passable.frame);
    let zone_of_place =
        cells.starts.iter().map(|_| START).chain(cells.goals.iter().map(|_| GOAL)).chain(std::iter::repeat(0));
    for (place, zone) in cells.all().zip(zone_of_place) {
        for cell in place.iter() {
            zones[cell] |= if place.is_point { ALONE } else { zone };
            // Space that touches no place cannot be on a route.
            passable.flood(cell, &mut open.cells);
        }
    }
    let pitch = pitch(scenario.keys.lattice_pitch_m, scenario.sensor(), &open, warnings);
    let lattice = Lattice::new(open, &zones, pitch)?;
    let nodes = cells.convert(|place| {
        let mut nodes: Vec<usize> = place.iter().filter_map(|cell| lattice.node_of(cell)).collect();
        nodes.dedup();
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    })?;
    let lattice_pitch_m = Some(pitch as f64 * grid.frame().resolution_m);
    Ok(Layout { network: lattice.network()?.into(), nodes, map_nodes: 0, lattice_pitch_m })
}

/// The cells that an area touches.
fn cells_under(grid: &Raster, area: &Area) -> Runs {
    let frame = grid.frame;
    let (width, mut runs) = (frame.width as f64, Runs::new());
    for row in 0..frame.height {
        let mut in_row = Runs::new();
        for height in [0.01, 0.5, 0.99] {
            let at = |column: f64| frame.to_map(Point::new(column, row as f64 + height));
            let crossings = area.crossings(at(0.0), at(width)).into_iter().map(|along| along / frame.resolution_m);
            let stops: Vec<f64> = [0.0].into_iter().chain(crossings).chain([width]).collect();
            for pair in stops.windows(2).filter(|pair| area.contains(at((pair[0] + pair[1]) / 2.0))) {
                in_row.push((pair[0] + 0.01) as usize..frame.width.min((pair[1] + 0.99) as usize));
            }
        }
        in_row.sort_by_key(|run| run.start);
        for run in in_row.into_iter().filter(|run| !run.is_empty()) {
            let run = row * frame.width + run.start..row * frame.width + run.end;
            match runs.last_mut() {
                Some(last) if run.start <= last.end => last.end = last.end.max(run.end),
                _ => runs.push(run),
            }
        }
    }
    if let (Area::Within(centre, _), true) = (area, runs.is_empty()) {
        runs.extend(grid.cell_at(*centre).map(|cell| cell..cell + 1));
    }
    runs
}

/// The nearest cell where the intruder fits, and a remark if the point was not on the floor.
fn snap(passable: &Raster, floor: &Raster, position: Point, radius_m: f64) -> Result<PlaceCells> {
    let Some(&cell) = passable.approach(position, floor, radius_m + SNAP_M).as_ref().and_then(|walk| walk.last())
    else {
        let low = floor.frame.to_map(Point::default());
        let mend = match floor.cell_at(position) {
            Some(_) => "move it to free space, or check `intruder.radius_m` and `intruder.crosses_unknown`".into(),
            None => format!("it lies off the map, whose origin is at ({:.2}, {:.2})", low.x, low.y),
        };
        return Err(Error::new(format!("has no free cell where the intruder fits within {SNAP_M} m; {mend}")));
    };
    let Point { x, y } = passable.centre(cell);
    let remark =
        (!floor.contains(position)).then(|| format!("is not in free space, and was moved to ({x:.2}, {y:.2})"));
    Ok(PlaceCells { runs: std::iter::once(cell..cell + 1).collect(), is_point: true, remark })
}
