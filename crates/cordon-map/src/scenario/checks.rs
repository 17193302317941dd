//! All that can be checked without the map.

use std::collections::HashSet;

use cordon_core::paper::PaperSettings;
use cordon_core::{Game, Kind, MAX_DEFENDERS, Network, Point};

use super::fixtures::{BarrierKeys, FixedSensorKeys};
use super::keys::ScenarioKeys;
use super::place::{Place, Shape};
use super::team;
use crate::error::{Error, Result, each, quoted};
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
        (NOT_NEGATIVE, "response_time_s", keys.response_time_s),
    ];
    for (allowed, key, value) in numbers {
        value.map(|value| allowed.check(key, value)).transpose()?;
    }
    keys.roads.as_ref().map_or(Ok(()), RoadKeys::validate)?;
    keys.grid.as_ref().map_or(Ok(()), GridKeys::validate)?;
    keys.paper.as_ref().map_or(Ok(()), PaperSettings::validate)?;
    let corners = keys.barriers().iter().map(|barrier| barrier.line.len()).sum();
    limits::check(corners, limits::BARRIER_CORNERS, "corners").map_err(|error| error.under("barriers"))?;
    each("barriers", keys.barriers(), BarrierKeys::validate)?;
    validate_places(keys)?;
    validate_goal_names(keys.goals.as_slice())
}

/// The kinds of robot: the `team`, or else one with no name. The fixed sensors are checked with them.
pub(super) fn checked_kinds(keys: &ScenarioKeys) -> Result<Vec<Kind>> {
    let beside_team =
        |key, own| Error::at(key, format!("is given beside `team`; remove it, and give each kind its {own}"));
    let kinds = match (&keys.team, &keys.sensor) {
        (Some(_), Some(_)) => return Err(beside_team("sensor", "`sensor`")),
        (Some(_), None) if keys.defenders.is_some() => return Err(beside_team("defenders", "`count`")),
        (Some(team), None) => team::kinds(team)?,
        (None, Some(sensor)) => {
            let mut only = Kind::new("", keys.defenders.unwrap_or(1), sensor.sensor()?);
            only.fov_deg = sensor.fov_deg();
            vec![only]
        }
        (None, None) => return Err(Error::at("sensor", "is missing; add this key, or a `team`")),
    };
    limits::check(keys.fixed_sensors().len(), limits::FIXED_SENSORS, "sensors")
        .map_err(|error| error.under("fixed_sensors"))?;

    // The core has the rules for optics, and a game on a single node lets it apply them before there is a map.
    let (spot, size) = (Point::default(), kinds.iter().map(|kind| kind.count).sum());
    let mut game = Game::new(Network::new(vec![spot], Vec::new())?, vec![0], vec![0], size, kinds[0].sensor, 1.0);
    (game.fov_deg, game.heading_tolerance_deg) = (kinds[0].fov_deg, keys.heading_tolerance_deg());
    game.team = if keys.team.is_some() { kinds.clone() } else { Vec::new() };
    game.fixed_sensors = each("fixed_sensors", keys.fixed_sensors(), FixedSensorKeys::unplaced)?;
    game.formations = keys.formations.as_ref().map(|_| vec![vec![spot; size]]);
    game.validate()?;
    Ok(kinds)
}

fn validate_goal_names(goals: &[Place]) -> Result<()> {
    let mut names = HashSet::new();
    let is_new = |goal| match Place::name(goal).filter(|name| !names.insert(*name)) {
        Some(name) => Err(Error::at("name", format!("another goal is called {}; give each its own", quoted(name)))),
        None => Ok(()),
    };
    each("goals", goals, is_new).map(drop)
}

fn validate_places(keys: &ScenarioKeys) -> Result<()> {
    let by_coordinates = keys.places().filter(|place| place.node_name().is_none()).count();
    limits::check(by_coordinates, limits::PLACES, "places with coordinates")?;
    let mut corners = 0;
    for (key, places) in [("starts", keys.starts.as_slice()), ("goals", keys.goals.as_slice())] {
        if places.is_empty() {
            return Err(Error::at(key, "is empty; give at least one place"));
        }
        for shape in each(key, places, if key == "goals" { Place::goal_shape } else { Place::plain_shape })? {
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
