//! The parameters, and the map and robots' places that they lead to.

use cordon_core::{ALL_ROUND_DEG, Kind, Point};
use cordon_map::{DriveMap, Map, Overrides, Scenario};
use cordon_node::{Error, Log, Parameters, Result};

use crate::fault::{self, SimFault};
use crate::terrain::Terrain;

/// A robot that drives at 0.5 m/s turns at 1 rad/s.
const TURN_RAD_PER_M: f64 = 2.0;

pub struct SimConfig {
    pub robots: Vec<String>,
    pub faults: Vec<Vec<SimFault>>,
    pub speed_mps: f64,
    pub frame_id: String,
    map: String,
    scenario: String,
    turn_speed_radps: f64,
    robot_radius_m: f64,
    start_positions: Vec<Point>,
}

impl SimConfig {
    pub fn read(parameters: &mut Parameters) -> Self {
        let map = parameters.text("map", "", "A map file of any kind, unless the scenario has its own map");
        let scenario = parameters.text("scenario", "", "A scenario, for its map and for where robots can drive");
        if map.is_empty() && scenario.is_empty() {
            parameters.refuse("map", "is missing; give a map file, or as scenario one that names its map");
        }
        let robots = parameters.namespaces("robots", "The robots' namespaces. With none, only the map is published");
        let faults = parameters.texts("faults", "Entries such as robot2/stuck. It can be changed at any time");
        let faults = fault::parse(&faults, &robots).unwrap_or_else(|problem| {
            parameters.refuse("faults", problem);
            Vec::new()
        });
        let starts = parameters.numbers("start_positions_m", "x and y of each robot in turn. Chosen if left out");
        if !starts.is_empty() && starts.len() != 2 * robots.len() {
            let problem = format!("has {} numbers; give x and y for each of the {} robots", starts.len(), robots.len());
            parameters.refuse("start_positions_m", problem);
        }
        let robot_radius_m = parameters.number("robot_radius_m", 0.25, 0.0..=10.0, "Counts only without a scenario");
        if parameters.is_given("robot_radius_m") && !scenario.is_empty() {
            parameters.refuse("robot_radius_m", "is the scenario's to give; set it there");
        }
        let about = "How fast they turn to a goal's yaw. With 0, only a scenario with cameras makes it take time";
        Self {
            speed_mps: parameters.number("speed_mps", 0.5, 0.001..=10_000.0, "How fast the robots drive"),
            turn_speed_radps: parameters.number("turn_speed_radps", 0.0, 0.0..=10_000.0, about),
            frame_id: parameters.text("frame_id", "map", "The frame of the map, of poses and of goals"),
            robot_radius_m,
            start_positions: starts.chunks_exact(2).map(|pair| Point::new(pair[0], pair[1])).collect(),
            robots,
            faults,
            map,
            scenario,
        }
    }

    /// Reads the files.
    pub fn load(&self, log: &Log) -> Result<(Map, Option<Scenario>)> {
        let scenario = (!self.scenario.is_empty()).then(|| Scenario::load(&self.scenario)).transpose().map_err(bad)?;
        let own_map = scenario.as_ref().map(Scenario::load_map).transpose().map_err(bad)?.flatten();
        let map = match (own_map, self.map.as_str()) {
            (Some(map), "") => map,
            // The planner would use the scenario's, and send the robots to posts on another map than theirs.
            (Some(_), _) => return Err(bad(format!("{} has its own map; leave out parameter map", self.scenario))),
            (None, "") => return Err(bad(format!("{} names no map; give one as parameter map", self.scenario))),
            (None, path) => Map::load(path).map_err(bad)?,
        };
        map.warnings().iter().for_each(|warning| log.warn(warning));
        Ok((map, scenario))
    }

    /// `None` for a turn that takes no time. That will do for robots that see all round.
    pub fn turn_speed_radps(&self, scenario: Option<&Scenario>) -> Option<f64> {
        let has_cameras =
            scenario.is_some_and(|it| it.fov_deg() < ALL_ROUND_DEG || it.team().iter().any(Kind::is_camera));
        let given = Some(self.turn_speed_radps).filter(|&speed| speed > 0.0);
        given.or(has_cameras.then_some(TURN_RAD_PER_M * self.speed_mps))
    }

    /// The terrain, and where on it each robot starts.
    pub fn place_robots(&self, map: Map, scenario: Option<&Scenario>) -> Result<(Terrain, Vec<Point>)> {
        let robot_radius_m = scenario.map_or(self.robot_radius_m, Scenario::robot_radius_m);
        let (ways, landmarks, keep_out) = match scenario {
            None => (DriveMap::new(&map, robot_radius_m), Vec::new(), Vec::new()),
            Some(scenario) => {
                let mut overrides = Overrides::default();
                overrides.defenders = Some(self.robots.len());
                let site = scenario.site(&map, &overrides).map_err(bad)?;
                let ends = site.game.starts.iter().chain(&site.game.goals);
                let landmarks = ends.map(|&node| site.game.network.nodes()[node]).collect();
                (site.drive_map(), landmarks, site.game.keep_out.clone())
            }
        };
        let terrain = Terrain { ways: ways.map_err(bad)?, map, keep_out, robot_radius_m };

        let mut starts = self.start_positions.clone();
        if let Some((name, Point { x, y })) = self.robots.iter().zip(&starts).find(|(_, at)| !terrain.has_room_at(**at))
        {
            return Err(bad(format!("parameter start_positions_m puts {name} at ({x}, {y}), where it does not fit")));
        }
        if starts.is_empty() {
            starts = terrain.parking(self.robots.len(), &landmarks);
        }
        if starts.is_empty() {
            return Err(bad("found no place on the map for the robots; give the parameter start_positions_m"));
        }
        Ok((terrain, starts))
    }
}

fn bad(problem: impl ToString) -> Error {
    Error::BadInput(problem.to_string())
}
