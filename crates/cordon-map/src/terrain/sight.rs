//! What blocks sight on each level.

use std::collections::BTreeSet;

use cordon_core::{Edge, Network, Point, Polygon};
use rayon::prelude::*;

use super::features::{OVERLAP_M, Terrain, figure_of};
use crate::geometry::Figure;
use crate::map::FeatureKind::{Building, Ground, Roof, Wall};

/// A tunnel, a bridge or a way indoors is taken to be no wider than this.
pub(crate) const CORRIDOR_M: f64 = 2.0;

fn lines_on(roads: &Network, level: i32) -> impl Iterator<Item = Vec<Point>> {
    roads.edges().iter().filter(move |edge| edge.level == level).map(|edge| roads.polyline(edge).collect())
}

fn polygons(level: i32, figure: &Figure) -> Vec<Polygon> {
    figure.parts().map(|rings| Polygon::new(level, rings)).collect()
}

/// Buildings, walls and hedges, and on a site plan all that is not drawn.
pub(crate) fn street_obstacles(terrain: &Terrain, roads: &Network) -> Vec<Polygon> {
    // They stay apart, since a union of a whole town's would round their corners more coarsely.
    let solid: Vec<_> = terrain.of_kinds(&[Building, Roof, Wall]).collect();
    let mut obstacles: Vec<Polygon> = solid.into_par_iter().flat_map_iter(|it| polygons(0, &figure_of(it))).collect();
    if terrain.has(&[Ground]) {
        let land =
            terrain.figure(&[Ground]).grown(OVERLAP_M).plus(&Figure::along(lines_on(roads, 0), CORRIDOR_M / 2.0));
        obstacles.extend(polygons(0, &terrain.unmapped(&land)));
    }
    obstacles
}

/// On every level but the street's, all that is beside its roads and squares.
pub(crate) fn corridors(terrain: &Terrain, roads: &Network) -> Vec<Polygon> {
    let levels: BTreeSet<i32> = roads.edges().iter().map(|edge| edge.level).chain(terrain.levels()).collect();
    let walls = |level: i32| {
        let squares = Terrain::union(terrain.squares_on(level)).grown_at_most(CORRIDOR_M / 2.0);
        let open = Figure::along(lines_on(roads, level), CORRIDOR_M / 2.0).plus(&squares);
        polygons(level, &Figure::of_bounds(open.bounds().grown(CORRIDOR_M)).minus(&open))
    };
    levels.into_par_iter().filter(|&level| level != 0 && level != Edge::OUT_OF_SIGHT).flat_map_iter(walls).collect()
}
