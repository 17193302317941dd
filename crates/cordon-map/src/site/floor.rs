//! Starts, goals and routes on a grid, and the lattice between them.

use std::ops::Range;

use cordon_core::Point;

use super::area::Area;
use super::locator::Located;
use super::pitch::pitch;
use super::{Context, Groups, Layout};
use crate::lattice::{ALONE, GOAL, Lattice, Raster, START};
use crate::scenario::Place;
use crate::{Error, Occupancy, OccupancyGrid, Result};

const DEFAULT_RADIUS_M: f64 = 0.15;
/// How far a point may be moved to where the intruder fits, beyond its radius.
const SNAP_M: f64 = 2.0;

/// Cells, as runs of indices.
type Runs = Vec<Range<usize>>;

pub(super) fn layout(
    context: &mut Context<'_>,
    grid: &OccupancyGrid,
    places: &Groups<(&Place, Located)>,
) -> Result<Layout> {
    let intruder = &context.keys.intruder;
    let radius_m = intruder.radius_m.unwrap_or(DEFAULT_RADIUS_M);
    let ground =
        grid.raster(|cell| cell == Occupancy::Free || (intruder.crosses_unknown && cell == Occupancy::Unknown));
    // What lies beyond the grid is unknown too.
    let passable = ground.passable(radius_m, !intruder.crosses_unknown);

    let cells = places.convert(|(place, located)| {
        let (runs, remark) = match located {
            Located::Area(area) => (cells_under(&passable, area), None),
            Located::Point(position) => snap(&passable, &ground, *position, radius_m)?,
            Located::Node(_) => Default::default(),
        };
        if runs.iter().all(|run| !passable.cells[run.clone()].contains(&true)) {
            return Err(context.locator.empty_area(place, "free cell where the intruder fits"));
        }
        Ok((runs, remark, matches!(located, Located::Point(_))))
    })?;
    context.warn_about(cells.convert(|(_, remark, _)| Ok(remark.clone()))?);

    let mut zones = vec![0; passable.cells.len()];
    let mut open = Raster::empty(passable.frame);
    let zone_of_place =
        cells.starts.iter().map(|_| START).chain(cells.goals.iter().map(|_| GOAL)).chain(std::iter::repeat(0));
    for ((runs, _, is_point), zone) in cells.all().zip(zone_of_place) {
        for cell in runs.iter().cloned().flatten() {
            zones[cell] |= if *is_point { ALONE } else { zone };
            // Space that touches no place cannot be on a route.
            passable.flood(cell, &mut open.cells);
        }
    }
    let (pitch, warning) = pitch(context.keys.lattice_pitch_m, context.scenario.sensor(), &open);
    context.warnings.extend(warning);
    let lattice = Lattice::new(open, &zones, pitch)?;
    let nodes = cells.convert(|(runs, ..)| {
        let mut nodes: Vec<usize> = runs.iter().cloned().flatten().filter_map(|cell| lattice.node_of(cell)).collect();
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

/// The nearest cell where the intruder fits, and a remark if the point was not on open ground.
fn snap(passable: &Raster, ground: &Raster, position: Point, radius_m: f64) -> Result<(Runs, Option<String>)> {
    let Some(&cell) = passable.approach(position, ground, radius_m + SNAP_M).as_ref().and_then(|walk| walk.last())
    else {
        let low = ground.frame.to_map(Point::default());
        let mend = match ground.cell_at(position) {
            Some(_) => "move it to free space, or check `intruder.radius_m` and `intruder.crosses_unknown`".into(),
            None => format!("it lies off the map, whose origin is at ({:.2}, {:.2})", low.x, low.y),
        };
        return Err(Error::new(format!("has no free cell where the intruder fits within {SNAP_M} m; {mend}")));
    };
    let Point { x, y } = passable.centre(cell);
    let remark =
        (!ground.contains(position)).then(|| format!("is not in free space, and was moved to ({x:.2}, {y:.2})"));
    Ok((std::iter::once(cell..cell + 1).collect(), remark))
}
