//! What a guarantee takes the site to be, in words.

use cordon_core::Game;
use cordon_map::{FeatureKind, Map, Occupancy, RoadMap, Site};

/// What one of the routes that the guarantee covers is called.
pub fn route_noun(site: &Site) -> &'static str {
    if site.is_held_to_roads() { "road route" } else { "route" }
}

/// What was assumed of the site, as whole sentences.
pub fn assumed(site: &Site) -> Vec<String> {
    [assumed_of_map(site), assumed_of_defences(&site.game)].concat()
}

/// What was assumed of the things that the scenario adds to the map.
pub fn assumed_of_defences(game: &Game) -> Vec<String> {
    let sentences = [
        (!game.fixed_sensors.is_empty(), "Fixed sensors always work, and nobody blinds or turns them."),
        (!game.barriers.is_empty(), "Every crossing of a barrier takes its full delay."),
        (game.stakes.iter().any(|stake| stake.delay_s > 0.0), "The work at a goal takes its full time."),
    ];
    sentences.into_iter().filter(|(holds, _)| *holds).map(|(_, sentence)| sentence.into()).collect()
}

fn assumed_of_map(site: &Site) -> Vec<String> {
    match &site.map {
        Map::Roads(map) => assumed_of_roads(site, map),
        Map::Grid(grid) => {
            let unknown = grid.data().iter().filter(|&&value| Occupancy::from(value) == Occupancy::Unknown).count();
            let unscanned = unscanned_cells(site).count();
            let sentences = [
                (unscanned > 0, "Unknown patches in the open are floor: the intruder and sight pass."),
                (
                    unknown > unscanned && !site.crosses_unknown(),
                    "Unknown cells that reach a wall or the map's edge are closed.",
                ),
            ];
            sentences.into_iter().filter(|(holds, _)| *holds).map(|(_, sentence)| sentence.into()).collect()
        }
    }
}

/// The unknown cells of a grid that are taken for floor.
pub fn unscanned_cells(site: &Site) -> impl Iterator<Item = usize> {
    let values = if let Map::Grid(grid) = &site.map { grid.data() } else { &[] };
    let cells = values.iter().zip(site.game.walls.iter().flat_map(|walls| walls.cells())).enumerate();
    cells.filter(|&(_, (&value, &is_wall))| value != 0 && !is_wall).map(|(cell, _)| cell)
}

fn assumed_of_roads(site: &Site, map: &RoadMap) -> Vec<String> {
    let game = &site.game;
    let moves = match (site.is_held_to_roads(), map.has(FeatureKind::Ground)) {
        (true, _) if game.floors.is_empty() => {
            "The intruder keeps to the centre lines of the roads. Set `intruder.off_road_speed_mps` if it need not."
        }
        (true, _) => {
            "The intruder keeps to the squares and to the centre lines of the roads. Set \
             `intruder.off_road_speed_mps` if it need not."
        }
        (false, true) => {
            "The intruder goes anywhere on the roads and the marked ground, but into no building or water."
        }
        (false, false) => {
            "The intruder goes anywhere but into buildings and water, and at the roads' speed only on their centre lines."
        }
    };
    let has_buildings = map.has(FeatureKind::Building) || map.has(FeatureKind::Roof);
    let sight = match (game.obstacles.iter().any(|obstacle| obstacle.level == 0), has_buildings) {
        (true, true) => "Buildings, walls and hedges block sight. Trees, slopes and vehicles do not.",
        (true, false) => {
            "The map has no buildings, so nothing but its walls, hedges or border was taken to block sight."
        }
        (false, true) => "Nothing was taken to block sight, not even the map's buildings.",
        (false, false) => "The map has no buildings, so nothing was taken to block sight.",
    };
    let fences = site.fences_stop().then_some("Nobody gets over a fence, a wall or a hedge.");
    [moves, sight].into_iter().chain(fences).map(String::from).collect()
}
