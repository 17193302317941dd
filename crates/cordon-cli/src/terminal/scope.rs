//! What a guarantee takes the site to be, in words.

use cordon_map::{FeatureKind, Map, Site};

/// What one of the routes that the guarantee covers is called.
pub fn route_noun(site: &Site) -> &'static str {
    if site.is_held_to_roads() { "road route" } else { "route" }
}

/// What was assumed of a road map, as whole sentences. A grid says all that itself.
pub fn assumed(site: &Site) -> Vec<String> {
    let (Map::Roads(map), game) = (&site.map, &site.game) else { return Vec::new() };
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
