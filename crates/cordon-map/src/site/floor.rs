//! Starts, goals and routes on a grid, and the lattice between them.

use std::ops::Range;

use cordon_core::{Floor, Patch, Point};

use super::fixtures::Fixtures;
use super::layout::Layout;
use super::locator::Located;
use super::pitch::grid_pitch_m;
use super::roles::ByRole;
use crate::error::{Error, Result};
use crate::geometry::{Area, Raster};
use crate::map::{OccupancyGrid, Space};
use crate::scenario::Scenario;

/// How far a point may be moved to where the intruder fits, beyond its radius.
const SNAP_M: f64 = 2.0;

/// Cells, as runs of indices.
type Runs = Vec<Range<usize>>;

/// One place: its shape, and its cells.
#[derive(Default)]
struct PlaceCells {
    patch: Patch,
    runs: Runs,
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
    fixtures: &Fixtures,
    warnings: &mut Vec<String>,
) -> Result<Layout> {
    let intruder = &scenario.keys.intruder;
    let radius_m = scenario.intruder_radius_m();
    let floor = grid.raster(|space| space.is_floor() || (intruder.crosses_unknown && space == Space::Unknown));
    // What lies beyond the grid is unknown too.
    let passable = floor.passable(radius_m, !intruder.crosses_unknown);
    let frame = passable.frame;

    let cells = places.convert(|located| {
        let cells = match located {
            Located::Area { area, .. } => {
                PlaceCells { patch: area.patch(grid.bounds()), runs: cells_under(&passable, area), remark: None }
            }
            Located::Point(position) => snap(&passable, &floor, *position, radius_m)?,
            Located::Node(_) => PlaceCells::default(),
        };
        let has_room = cells.iter().any(|cell| passable.cells[cell]);
        if has_room { Ok(cells) } else { Err(located.holds_no("free cell where the intruder fits")) }
    })?;
    cells.warn(warnings, |place| place.remark.clone());

    // Space that touches no place cannot be on a route.
    let (mut open, mut joined) = (Raster::empty(frame), Raster::empty(frame));
    for cell in cells.all().flat_map(PlaceCells::iter) {
        if passable.flood(cell, &mut open.cells) > 0 {
            floor.flood(cell, &mut joined.cells);
        }
    }
    let parts = joined.room_for(radius_m, !intruder.crosses_unknown).into_iter();
    let outline = parts.filter(|rings| rings.iter().flatten().any(|&corner| open.contains(corner))).flatten().collect();
    let pitch_m = grid_pitch_m(scenario, &open, warnings);
    let patches = |places: &[PlaceCells]| places.iter().map(|place| place.patch.clone()).collect();
    let mut floor = Floor::new(outline, patches(&cells.starts), patches(&cells.goals), pitch_m);
    floor.waypoints = cells.routes.iter().flatten().flat_map(|place| place.patch.concat()).collect();
    floor.barriers = fixtures.lines_on(0);
    floor.clearance_m = if intruder.crosses_unknown { 0.0 } else { 0.99 * radius_m };
    (floor.origin, floor.yaw_rad) = (frame.centre(0, 0), frame.yaw_rad);
    if floor.outline.is_empty() {
        return Err(Error::at("intruder.radius_m", "leaves the intruder no room near any start or goal; give less"));
    }

    let mut lattice = floor.lattice()?;
    if lattice.places.iter().any(Vec::is_empty) {
        // An area that misses the intruder's room by less than a cell counts as the nearest point of that.
        let each = floor.starts.iter_mut().chain(&mut floor.goals).zip(cells.all()).zip(&lattice.places);
        for ((patch, place), _) in each.filter(|(_, nodes)| nodes.is_empty()) {
            *patch = place
                .iter()
                .filter(|&cell| passable.cells[cell])
                .take(1)
                .map(|cell| vec![passable.centre(cell)])
                .collect();
        }
        lattice = floor.lattice()?;
    }
    let mut nodes = lattice.places.into_iter();
    let nodes = cells.convert(|_| Ok(nodes.next().unwrap_or_default()))?;
    Ok(Layout { network: lattice.network.into(), nodes, map_nodes: 0, floors: vec![floor.into()] })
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
    let at = if passable.contains(position) { position } else { Point { x, y } };
    Ok(PlaceCells { patch: vec![vec![at]], runs: std::iter::once(cell..cell + 1).collect(), remark })
}
