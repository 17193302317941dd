//! A scenario on a road map and its features.

use std::sync::Arc;

use cordon_core::{Edge, Network, Polygon};

use super::fixtures::Fixtures;
use super::layout::Layout;
use super::locator::Located;
use super::off_road::OffRoad;
use super::roads;
use super::roles::ByRole;
use super::window::Window;
use crate::error::{Error, Result};
use crate::geometry::Figure;
use crate::map::FeatureKind::{Building, Ground, Roof, Square, Wall, Water};
use crate::map::RoadMap;
use crate::scenario::Scenario;
use crate::terrain::{Terrain, Walker, corridors, drivable_areas, expanses, street_obstacles};

/// What a road map's features add to a game.
#[derive(Clone, Debug)]
pub(super) struct Outdoors {
    /// The map's roads, on the levels that the scenario lets them and the robots have.
    pub roads: Arc<Network>,
    pub obstacles: Arc<Vec<Polygon>>,
    pub drivable_areas: Arc<Vec<Polygon>>,
    /// Whether robots may stand on any point of the plane, since nothing is in their way.
    pub is_plane: bool,
    pub is_held_to_roads: bool,
    pub fences_stop: bool,
}

pub(super) fn layout(
    scenario: &Scenario,
    map: &RoadMap,
    places: &ByRole<Located>,
    fixtures: &Fixtures,
    warnings: &mut Vec<String>,
) -> Result<(Layout, Outdoors)> {
    let (keys, intruder) = (scenario.outdoors(), &scenario.keys.intruder);
    let takes_robots = |level: i32| keys.robot_levels.as_ref().is_none_or(|levels| levels.contains(&level));
    let roads = with_levels(map.network(), keys.levels, takes_robots)?;
    let terrain = Terrain::new(map.features(), keys.squares, keys.levels);
    let is_held_to_roads = intruder.off_road_speed_mps.is_none() && !terrain.has(&[Ground]);
    if is_held_to_roads && roads.edges().is_empty() && !terrain.has(&[Square]) {
        let problem =
            "is missing, and the map has no roads or ground; give it, so that the intruder can cross the land";
        return Err(Error::at("intruder.off_road_speed_mps", problem));
    }

    let is_endless = !is_held_to_roads && !terrain.has(&[Ground]);
    let window = Window::new(scenario, map, places, fixtures, is_endless, warnings);
    let walker = Walker {
        radius_m: scenario.intruder_radius_m(),
        speed_mps: intruder.speed_mps,
        off_road_speed_mps: intruder.off_road_speed_mps,
        is_stopped_by_fences: keys.fences_stop,
    };
    let expanses = &expanses(&terrain, &walker, &window.figure, &window.rim());
    let off_road_m = |at| expanses.iter().map(|expanse| expanse.index.distance_m(at)).fold(f64::INFINITY, f64::min);
    let on_roads = roads::layout(scenario, &roads, places, off_road_m, warnings)?;
    let layout = OffRoad { scenario, terrain: &terrain, window: &window, places, fixtures, expanses, roads: on_roads }
        .into_layout(warnings)?;
    let (mut nodes, what) = (layout.nodes.all(), if is_held_to_roads { "road" } else { "road or open ground" });
    places.convert(|place| nodes.next().filter(|nodes| !nodes.is_empty()).ok_or_else(|| place.holds_no(what)))?;
    drop(nodes);

    let mut obstacles = corridors(&terrain, &roads);
    if keys.blocks_sight {
        obstacles.extend(street_obstacles(&terrain, &roads));
    }
    // With no road or square to stand on, the land is all that there is.
    let has_only_land = roads.edges().is_empty() && !terrain.has(&[Ground, Square]);
    let is_anywhere = scenario.keys.allows_anywhere() || has_only_land;
    let is_hindered = terrain.has(&[Building, Roof, Wall, Water]) && (keys.blocks_sight || !is_held_to_roads);
    let is_plane = is_anywhere && obstacles.is_empty() && !is_hindered && !terrain.has(&[Ground]);
    let range_m = scenario.longest_range_m();
    let land = match window.horizon {
        _ if !is_anywhere || is_plane => Figure::default(),
        Some(horizon) => Figure::of_bounds(horizon.grown(-range_m)),
        None => Figure::of_bounds(window.figure.bounds().grown(range_m)),
    };
    let mut areas = if is_plane { Vec::new() } else { drivable_areas(&terrain, &land, scenario.robot_radius_m()) };
    areas.retain(|area| takes_robots(area.level));
    Ok((
        layout,
        Outdoors {
            roads,
            obstacles: obstacles.into(),
            drivable_areas: areas.into(),
            is_plane,
            is_held_to_roads,
            fences_stop: keys.fences_stop,
        },
    ))
}

fn with_levels(roads: &Arc<Network>, has_levels: bool, takes_robots: impl Fn(i32) -> bool) -> Result<Arc<Network>> {
    if roads.edges().iter().all(|edge| (has_levels || edge.level == 0) && takes_robots(edge.level)) {
        return Ok(roads.clone());
    }
    let mut edges: Vec<Edge> = roads.edges().to_vec();
    for edge in &mut edges {
        edge.level = if has_levels { edge.level } else { 0 };
        edge.drivable &= takes_robots(edge.level);
    }
    Ok(Network::new(roads.nodes().to_vec(), edges)?.into())
}
