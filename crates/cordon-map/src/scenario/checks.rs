//! All that can be checked without the map.

use cordon_core::MAX_DEFENDERS;
use cordon_core::paper::PaperSettings;

use super::keys::ScenarioKeys;
use super::place::{Place, Shape};
use crate::error::{Error, Result, each};
use crate::limits::{self, NOT_NEGATIVE, POSITIVE};
use crate::sketch::{GridKeys, RoadKeys};

pub(super) fn validate(keys: &ScenarioKeys) -> Result<()> {
    if keys.map.is_some() && keys.network.is_some() {
        return Err(Error::new("has both `map` and `network`; keep one"));
    }
    if let Some(defenders) = keys.defenders.filter(|defenders| !(1..=MAX_DEFENDERS).contains(defenders)) {
        return Err(Error::at("defenders", format!("is {defenders}; give 1 to {MAX_DEFENDERS}")));
    }
    if let Some(gap) = keys.gap.filter(|gap| !(0.0..1.0).contains(gap)) {
        return Err(Error::at("gap", format!("is {gap}; give a share from 0 to below 1, such as 0.04 for 4%")));
    }
    let numbers = [
        (POSITIVE, "intruder.speed_mps", Some(keys.intruder.speed_mps)),
        (POSITIVE, "intruder.off_road_speed_mps", keys.intruder.off_road_speed_mps),
        (POSITIVE, "lattice_pitch_m", keys.lattice_pitch_m),
        (POSITIVE, "time_limit_s", keys.time_limit_s),
        (NOT_NEGATIVE, "intruder.radius_m", keys.intruder.radius_m),
        (NOT_NEGATIVE, "robot_radius_m", keys.robot_radius_m),
        (NOT_NEGATIVE, "separation_m", keys.separation_m),
        (NOT_NEGATIVE, "tolerance.position_m", keys.position_tolerance_m()),
    ];
    for (allowed, key, value) in numbers {
        value.map(|value| allowed.check(key, value)).transpose()?;
    }
    keys.roads.as_ref().map_or(Ok(()), RoadKeys::validate)?;
    keys.grid.as_ref().map_or(Ok(()), GridKeys::validate)?;
    keys.paper.as_ref().map_or(Ok(()), PaperSettings::validate)?;
    validate_places(keys)
}

fn validate_places(keys: &ScenarioKeys) -> Result<()> {
    let by_coordinates = keys.places().filter(|place| place.node_name().is_none()).count();
    limits::check(by_coordinates, limits::PLACES, "places with coordinates")?;
    let mut corners = 0;
    for (key, places) in [("starts", keys.starts.as_slice()), ("goals", keys.goals.as_slice())] {
        if places.is_empty() {
            return Err(Error::at(key, "is empty; give at least one place"));
        }
        for shape in each(key, places, Place::shape)? {
            corners += match shape {
                Shape::Spot(_) => 0,
                Shape::Within(..) | Shape::Beyond(..) => 1,
                Shape::Polygon(corners) => corners.len(),
            };
        }
    }
    limits::check(corners, limits::AREA_CORNERS, "circles and corners of polygons")?;
    if keys.posts().is_some_and(<[Place]>::is_empty) {
        return Err(Error::at("placement", "is empty; list a post, or leave the key out"));
    }
    each("placement", keys.posts().unwrap_or_default(), Place::anchor)?;
    for (key, lists) in [("routes", &keys.routes), ("formations", &keys.formations)] {
        let Some(lists) = lists else { continue };
        if lists.is_empty() || lists.iter().any(Vec::is_empty) {
            return Err(Error::at(key, "has an empty list; fill it, or leave the key out"));
        }
        each(key, lists, |list| each("", list, Place::anchor))?;
    }
    Ok(())
}
