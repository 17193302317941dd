//! Plans on disk. They are read for their two mixes and what they were made for, and none of their claims.

use std::path::{Path, PathBuf};

use cordon_core::{Formation, Game, Kind, MAX_DEFENDERS, PLAN_FORMAT, Point, Posting, validate_formations};
use cordon_map::{Datum, LatLon, Site, read_document};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::lineup::misfit;
use crate::results::headings;
use crate::terminal::console;
use crate::terminal::failure::{Failure, Result};

const SOLVE_AGAIN: &str = "the figures are for the scenario's, and a new plan may do better";

/// A plan as Cordon or a person wrote it. Other keys are passed over, so that format 1 can grow.
#[derive(Deserialize)]
struct PlanKeys {
    #[serde(rename = "format")]
    _format: Option<KnownFormat>,
    origin: Option<LatLon>,
    #[serde(default)]
    position_tolerance_m: f64,
    heading_tolerance_deg: Option<f64>,
    response_time_s: Option<f64>,
    /// A plan that has this was solved, and leaves out only those figures that were 0.
    method: Option<IgnoredAny>,
    team: Option<TeamKeys>,
    formations: Option<Vec<FormationKeys>>,
    #[serde(default)]
    intruder_mix: Vec<RouteKeys>,
}

/// A person's own note under `team` is passed over like any other.
#[derive(Deserialize)]
#[serde(untagged)]
enum TeamKeys {
    Kinds(Vec<Kind>),
    Other(IgnoredAny),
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
    #[serde(default)]
    headings_deg: Vec<Option<f64>>,
    #[serde(default)]
    kinds: Vec<String>,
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
    heading_tolerance_deg: Option<f64>,
    response_time_s: Option<f64>,
    team: Vec<Kind>,
    /// Where the plan's (0, 0) lies on Earth, if it says.
    pub datum: Option<Datum>,
}

impl PlanFile {
    pub fn read(path: &Path) -> Result<Self> {
        let keys: PlanKeys = read_document(path)?;
        let PlanKeys { origin, formations, intruder_mix, position_tolerance_m, .. } = keys;
        let no_plan = "formations: is missing; give a plan here, such as `cordon solve --out` writes";
        let formations = formations.ok_or_else(|| Failure::in_file(path, no_plan))?;
        if formations.is_empty() {
            return Err(Failure::in_file(path, "formations: is empty; give at least one, with its `positions`"));
        }
        let datum = origin.map(Datum::new).transpose().map_err(|error| Failure::in_file(path, error))?;
        let unstated = keys.method.map(|_| 0.0);
        Ok(Self {
            path: path.into(),
            formations,
            intruder_mix,
            position_tolerance_m,
            heading_tolerance_deg: keys.heading_tolerance_deg.or(unstated),
            response_time_s: keys.response_time_s.or(unstated),
            team: if let Some(TeamKeys::Kinds(team)) = keys.team { team } else { Vec::new() },
            datum,
        })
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

    /// A warning if the plan was made for another heading tolerance than the game's cameras have.
    pub fn other_heading_tolerance(&self, game: &Game) -> Option<String> {
        let game_deg = game.heading_tolerance_deg;
        let own_deg = self.heading_tolerance_deg.filter(|&own_deg| own_deg != game_deg && game.has_cameras())?;
        let mend =
            if own_deg > game_deg { "give --heading-tolerance, or set `tolerance.heading_deg`" } else { SOLVE_AGAIN };
        Some(format!("was made for a heading tolerance of {own_deg}°, but the scenario has {game_deg}°; {mend}"))
    }

    /// A warning if the plan was made for another response time than the game's.
    pub fn other_response_time(&self, game: &Game) -> Option<String> {
        let game_s = game.response_time_s;
        let own_s = self.response_time_s.filter(|&own_s| own_s != game_s)?;
        let mend = if own_s > game_s { "set `response_time_s` if the guards need longer" } else { SOLVE_AGAIN };
        Some(format!("was made for a response time of {own_s} s, but the scenario has {game_s} s; {mend}"))
    }

    /// The formations on a site, and a warning for each of their keys that its robots have no use for.
    pub fn formations_on(&self, site: &Site) -> Result<(Vec<Formation>, Vec<String>)> {
        let game = &site.game;
        let mut formations = self.formations(site.datum, &game.kinds())?;
        let mut warnings = Vec::new();
        if !game.has_cameras() && formations.iter().any(|formation| !formation.headings_deg.is_empty()) {
            let effect = "because no robot of the scenario has `sensor.fov_deg`; all are taken to see all round";
            warnings.push(format!("headings_deg: has no effect, {effect}"));
            formations.iter_mut().for_each(|formation| formation.headings_deg.clear());
        }
        if game.team.is_empty() && formations.iter().any(|formation| !formation.kinds.is_empty()) {
            let effect = "because the scenario has no `team`; every robot is taken to carry its `sensor`";
            warnings.push(format!("kinds: has no effect, {effect}"));
            formations.iter_mut().for_each(|formation| formation.kinds.clear());
        }
        if let [only] = &game.team[..] {
            formations.iter_mut().for_each(|it| it.kinds = vec![only.name.clone(); it.positions.len()]);
        }
        Ok((formations, warnings))
    }

    /// The formations in the plan's own frame, and the robots of each as the plan's own team has them.
    pub fn own_formations(&self) -> Result<(Vec<Formation>, Vec<Vec<Posting>>)> {
        let formations = self.formations(self.datum, &self.team)?;
        let robots = |(formation, keys): (&Formation, &FormationKeys)| {
            let mut postings: Vec<Posting> = formation.postings(&self.team).collect();
            postings
                .iter_mut()
                .zip(&keys.headings_deg)
                .for_each(|(it, typed)| it.heading_deg = it.heading_deg.and(*typed));
            postings
        };
        let postings = formations.iter().zip(&self.formations).map(robots).collect();
        Ok((formations, postings))
    }

    /// The formations, checked against `team`, in the `map` frame at `datum`, with probabilities that add up to 1.
    fn formations(&self, datum: Option<Datum>, team: &[Kind]) -> Result<Vec<Formation>> {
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
            formation.kinds.clone_from(&keys.kinds);
            formation.headings_deg = keys.headings_deg.iter().map(|heading| heading.unwrap_or(0.0)).collect();
            Ok(formation)
        };
        let mut formations = self.formations.iter().enumerate().map(formation).collect::<Result<Vec<_>>>()?;
        validate_formations(&formations).map_err(|error| Failure::from_core(&self.path, error))?;
        for (index, (formation, keys)) in formations.iter_mut().zip(&self.formations).enumerate() {
            if let Some(problem) = misfit(keys.positions.len(), &keys.kinds, &keys.headings_deg, team) {
                return Err(Failure::in_file(&self.path, format!("formations[{index}].{problem}")));
            }
            for (heading_deg, &at) in formation.headings_deg.iter_mut().zip(&formation.positions) {
                *heading_deg = self.turn(*heading_deg, at, datum).unwrap_or(*heading_deg);
            }
        }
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

    /// A heading of the plan in the frame at `datum`, in which its post is `at`, if that is another frame.
    fn turn(&self, heading_deg: f64, at: Point, datum: Option<Datum>) -> Option<f64> {
        let (own, datum) = self.datum.zip(datum).filter(|(own, datum)| own != datum)?;
        headings::converted(heading_deg, own.to_map(datum.to_lat_lon(at))?, own, datum)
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
