//! Plans on disk. They are written whole, and read for their two mixes alone.

use std::path::{Path, PathBuf};

use cordon_core::{Formation, Game, MAX_DEFENDERS, PLAN_FORMAT, Plan, Point, validate_formations};
use cordon_map::{Datum, LatLon, Review, Site, read_document};
use serde::{Deserialize, Serialize};

use crate::terminal::console;
use crate::terminal::failure::{Failure, Result};
use crate::terminal::scope::assumed;

/// What `cordon solve` writes.
#[derive(Serialize)]
pub struct SavedPlan<'a> {
    #[serde(flatten)]
    plan: &'a Plan,
    #[serde(skip_serializing_if = "Option::is_none")]
    origin: Option<LatLon>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    assumes: Vec<String>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    warnings: &'a [String],
}

impl<'a> SavedPlan<'a> {
    pub fn new(plan: &'a Plan, site: &Site, review: &'a Review) -> Self {
        Self {
            plan,
            origin: site.datum.map(|datum| datum.origin()),
            assumes: assumed(site),
            warnings: &review.warnings,
        }
    }
}

/// A plan as Cordon or a person wrote it. Other keys are passed over, so that format 1 can grow.
#[derive(Deserialize)]
struct PlanKeys {
    #[serde(rename = "format")]
    _format: Option<KnownFormat>,
    origin: Option<LatLon>,
    #[serde(default)]
    position_tolerance_m: f64,
    formations: Option<Vec<FormationKeys>>,
    #[serde(default)]
    intruder_mix: Vec<RouteKeys>,
}

#[derive(Deserialize)]
#[serde(try_from = "u32")]
struct KnownFormat;

impl TryFrom<u32> for KnownFormat {
    type Error = String;

    fn try_from(format: u32) -> std::result::Result<Self, String> {
        match format {
            1..=PLAN_FORMAT => Ok(Self),
            0 => Err(format!("is 0; give {PLAN_FORMAT}, or leave the key out")),
            _ => Err(format!("is {format}, which is newer than this Cordon's format {PLAN_FORMAT}; update Cordon")),
        }
    }
}

#[derive(Deserialize)]
struct FormationKeys {
    probability: Option<f64>,
    positions: Vec<Position>,
    #[serde(default)]
    levels: Vec<i32>,
}

#[derive(Deserialize)]
struct RouteKeys {
    probability: f64,
    points: Vec<Position>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = "is no position; give [x, y], {x: .., y: ..} or {lat: .., lon: ..}, with decimal points")]
enum Position {
    Pair(Point),
    Metres { x: f64, y: f64 },
    Degrees(LatLon),
}

pub struct PlanFile {
    path: PathBuf,
    formations: Vec<FormationKeys>,
    intruder_mix: Vec<RouteKeys>,
    position_tolerance_m: f64,
    /// Where the plan's (0, 0) lies on Earth, if it says.
    pub datum: Option<Datum>,
}

impl PlanFile {
    pub fn read(path: &Path) -> Result<Self> {
        let PlanKeys { origin, formations, intruder_mix, position_tolerance_m, .. } = read_document(path)?;
        let no_plan = "formations: is missing; give a plan here, such as `cordon solve --out` writes";
        let formations = formations.ok_or_else(|| Failure::in_file(path, no_plan))?;
        if formations.is_empty() {
            return Err(Failure::in_file(path, "formations: is empty; give at least one, with its `positions`"));
        }
        let datum = origin.map(Datum::new).transpose().map_err(|error| Failure::in_file(path, error))?;
        Ok(Self { path: path.into(), formations, intruder_mix, position_tolerance_m, datum })
    }

    /// The most robots in any formation, within what a game allows.
    pub fn team_size(&self) -> usize {
        self.formations.iter().map(|formation| formation.positions.len()).max().unwrap_or(0).clamp(1, MAX_DEFENDERS)
    }

    /// A warning if the plan was made for a wider tolerance than the game has.
    pub fn lost_tolerance(&self, game: &Game) -> Option<String> {
        let (own_m, game_m) = (self.position_tolerance_m, game.position_tolerance_m);
        let mend = "give --tolerance, or set `tolerance.position_m`";
        (own_m > game_m)
            .then(|| format!("was made for a tolerance of {own_m} m, but the scenario has {game_m} m; {mend}"))
    }

    /// The checked formations, in the `map` frame at `datum`, with probabilities that add up to 1.
    pub fn formations(&self, datum: Option<Datum>) -> Result<Vec<Formation>> {
        if self.datum.is_some() && self.datum != datum {
            let action = if datum.is_some() { "converted to the scenario's frame" } else { "taken as they are" };
            console::warn_about(&self.path, &[format!("origin: is not the scenario's; positions are {action}")]);
        }
        let formation = |(index, keys): (usize, &FormationKeys)| {
            let fault =
                |key: &str, problem| Failure::in_file(&self.path, format!("formations[{index}].{key}: {problem}"));
            let probability = keys.probability.or((self.formations.len() == 1).then_some(1.0));
            let probability = probability.ok_or_else(|| fault("probability", "is missing; give each formation one"))?;
            let positions = keys.positions.iter().enumerate().map(|(robot, &position)| {
                self.locate(position, datum).map_err(|problem| fault(&format!("positions[{robot}]"), problem))
            });
            let mut formation = Formation::new(probability, positions.collect::<Result<_>>()?);
            formation.levels.clone_from(&keys.levels);
            Ok(formation)
        };
        let mut formations = self.formations.iter().enumerate().map(formation).collect::<Result<Vec<_>>>()?;
        validate_formations(&formations).map_err(|error| Failure::from_core(&self.path, error))?;
        let total: f64 = formations.iter().map(|formation| formation.probability).sum();
        if (total - 1.0).abs() > 1e-12 {
            formations.iter_mut().for_each(|formation| formation.probability /= total);
        }
        Ok(formations)
    }

    /// Each route of σ_A with its probability, in the `map` frame at `datum`. A plan typed by hand has none.
    pub fn intruder_mix(&self, datum: Option<Datum>) -> Result<Vec<(f64, Vec<Point>)>> {
        let route = |(index, keys): (usize, &RouteKeys)| {
            let fault = |problem| Failure::in_file(&self.path, format!("intruder_mix[{index}].points: {problem}"));
            let points = keys.points.iter().map(|&point| self.locate(point, datum).map_err(fault));
            Ok((keys.probability, points.collect::<Result<_>>()?))
        };
        self.intruder_mix.iter().enumerate().map(route).collect()
    }

    fn locate(&self, position: Position, datum: Option<Datum>) -> std::result::Result<Point, &'static str> {
        let place = match (position, self.datum) {
            (Position::Degrees(place), _) => place,
            (Position::Metres { x, y }, _) => return self.locate(Position::Pair(Point::new(x, y)), datum),
            (Position::Pair(point), Some(own)) if datum.is_some_and(|datum| datum != own) => own.to_lat_lon(point),
            (Position::Pair(point), _) => return Ok(point),
        };
        let datum =
            datum.ok_or("is in degrees, but no `origin` ties the map frame to the Earth; add one, or give metres")?;
        datum.to_map(place).ok_or_else(|| match datum.to_map(LatLon { lat: place.lon, lon: place.lat }) {
            Some(_) => "lies far off the map; latitude and longitude seem to be swapped",
            None => "lies far off the map; check that the plan belongs to this scenario",
        })
    }
}
