//! A map as pictures show it.

use cordon_core::{Game, GridFrame};
use cordon_map::{Datum, Map, Occupancy, Site};

use super::map_layer::{MapLayer, Shade};
use crate::terminal::scope::unscanned_cells;
use crate::terminal::wording::printable;

pub struct Basemap<'a> {
    pub layer: MapLayer<'a>,
    pub attribution: Option<String>,
    pub datum: Option<Datum>,
}

impl<'a> Basemap<'a> {
    pub fn of_map(map: &'a Map) -> Self {
        Self::new(map, map.datum())
    }

    pub fn of_site(site: &'a Site) -> Self {
        let mut basemap = Self::new(&site.map, site.datum);
        if let (MapLayer::Floor(frame, shades), Some(pitch_m)) = (&mut basemap.layer, site.lattice_pitch_m) {
            unscanned_cells(site).for_each(|cell| shades[cell] = Shade::Unscanned);
            shade_starts_and_goals(frame, shades, &site.game, pitch_m);
            shade_keep_out(frame, shades, &site.game);
        }
        basemap
    }

    fn new(map: &'a Map, datum: Option<Datum>) -> Self {
        let layer = match map {
            Map::Roads(roads) => MapLayer::Roads(roads.network(), roads.features()),
            Map::Grid(grid) => {
                MapLayer::Floor(*grid.frame(), grid.data().iter().map(|&value| shade(value.into())).collect())
            }
        };
        Self { layer, attribution: map.attribution().map(printable), datum }
    }
}

fn shade(cell: Occupancy) -> Shade {
    match cell {
        Occupancy::Free => Shade::Free,
        Occupancy::Occupied => Shade::Wall,
        Occupancy::Unknown => Shade::Unknown,
    }
}

/// Gives each free cell the role of the lattice node that is the shortest walk away, so no colour crosses a wall.
fn shade_starts_and_goals(frame: &GridFrame, shades: &mut [Shade], game: &Game, pitch_m: f64) {
    let nodes = game.network.nodes();
    let roles = (game.goals.iter().map(|&node| (node, Shade::Goal)))
        .chain(game.starts.iter().map(|&node| (node, Shade::Start)))
        .chain((0..nodes.len()).map(|node| (node, Shade::Free)));
    let mut is_open: Vec<bool> = shades.iter().map(|shade| matches!(shade, Shade::Free | Shade::Unscanned)).collect();
    let mut claim = |&((column, row), role): &((usize, usize), Shade)| {
        let is_on_grid = column < frame.width && row < frame.height;
        let is_new = is_on_grid && std::mem::take(&mut is_open[row * frame.width + column]);
        if is_new {
            let shade = &mut shades[row * frame.width + column];
            *shade = role.max(*shade);
        }
        is_new
    };
    let cells = roles.filter_map(|(node, role)| Some((frame.cell_at(nodes[node])?, role)));
    let mut front: Vec<_> = cells.filter(&mut claim).collect();
    for _ in 0..(2.0 * pitch_m / frame.resolution_m) as usize {
        let beside = front.into_iter().flat_map(|((x, y), role)| {
            [(x + 1, y), (x.wrapping_sub(1), y), (x, y + 1), (x, y.wrapping_sub(1))].map(|cell| (cell, role))
        });
        front = beside.filter(&mut claim).collect();
    }
}

fn shade_keep_out(frame: &GridFrame, shades: &mut [Shade], game: &Game) {
    for (cell, shade) in shades.iter_mut().enumerate().filter(|(_, shade)| **shade != Shade::Unknown) {
        if game.keep_out.iter().any(|mask| mask.contains(frame.centre(cell % frame.width, cell / frame.width))) {
            *shade = Shade::KeepOut.max(*shade);
        }
    }
}
