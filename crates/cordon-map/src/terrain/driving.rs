//! Where robots can leave the roads.

use std::collections::BTreeSet;
use std::sync::Arc;

use cordon_core::{Edge, Floor, Network, Polygon};

use super::features::{OVERLAP_M, Terrain};
use super::joints::{Joints, join};
use super::walking::Expanse;
use crate::error::Result;
use crate::geometry::Figure;
use crate::map::FeatureKind::{Building, Closed, Ground, Roof, Water};

/// About how many nodes the robots' ways have in the open. They only have to tell a short drive from a long one.
const NODES: f64 = 3000.0;

/// Where a robot has room on the squares, on a site's ground, and on the `land` that is open to it besides.
pub(crate) fn drivable_areas(terrain: &Terrain, land: &Figure, radius_m: f64) -> Vec<Polygon> {
    let on_level = |level: i32| {
        let mut open = Terrain::union(terrain.squares_on(level).filter(|square| square.drivable));
        if level == 0 {
            let closed =
                Terrain::union(terrain.of_kinds(&[Ground]).chain(terrain.squares_on(0)).filter(|it| !it.drivable));
            let ground = if terrain.has(&[Ground]) { terrain.ground() } else { land.clone() }.minus(&closed);
            let near = terrain.near(&open.clone().plus(&ground), radius_m);
            let dry = open.plus(&ground.minus(&near.figure(&[Water])));
            open = dry.minus(&near.figure(&[Building, Roof, Closed])).minus(&near.barriers(0.0));
        }
        let room = open.grown(OVERLAP_M).grown(-OVERLAP_M - radius_m.max(OVERLAP_M));
        room.parts().map(|rings| Polygon::new(level, rings)).collect::<Vec<_>>()
    };
    terrain.levels().into_iter().flat_map(on_level).collect()
}

/// The drivable roads and a lattice over the areas, as one network in which the roads' nodes keep their indices.
pub(crate) fn robots_ways(roads: &Arc<Network>, areas: &[Polygon], radius_m: f64) -> Result<Arc<Network>> {
    if areas.is_empty() {
        return Ok(roads.clone());
    }
    let drivable: Vec<Edge> = roads.edges().iter().filter(|edge| edge.drivable).cloned().collect();
    let roads = Arc::new(Network::new(roads.nodes().to_vec(), drivable)?);
    let floor = |level: i32| {
        let own = areas.iter().filter(|area| area.level == level);
        let expanse = Expanse::new(level, Figure::of_parts(own.map(|area| &area.rings)), radius_m + OVERLAP_M, 1.0);
        let is_open: Vec<bool> = roads.edges().iter().map(|edge| edge.level == level).collect();
        let mut joints = Joints::find(&roads, &expanse, &is_open, |_| true);
        // Only the intruder is let out of a tunnel's dead end.
        let on_level: BTreeSet<usize> =
            roads.edges().iter().filter(|it| it.level == level).flat_map(|it| [it.from, it.to]).collect();
        joints.nodes.retain(|node| on_level.contains(node));
        let pitch_m = (expanse.figure.area_m2() / NODES).sqrt().max(expanse.figure.bounds().diagonal_m() / NODES);
        let mut floor = Floor::new(expanse.figure.rings(), Vec::new(), Vec::new(), pitch_m);
        floor.level = level;
        (floor, joints)
    };
    let levels: BTreeSet<i32> = areas.iter().map(|area| area.level).collect();
    Ok(join(&roads, levels.into_iter().map(floor).collect(), true)?.network.into())
}
