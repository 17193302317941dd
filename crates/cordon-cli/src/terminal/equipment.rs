//! Robots and sensors in words.

use cordon_core::{ALL_ROUND_DEG, Edge, Game, Kind, Sensor};

use super::wording::{count, one_line, short};

/// Where the robots must stand, and how cameras must face, for a guarantee to hold.
pub fn stance(game: &Game) -> String {
    let facing = facing(game).map(|facing| format!(", and cameras facing {facing}"));
    standing(game) + &facing.unwrap_or_default()
}

pub fn standing(game: &Game) -> String {
    match game.position_tolerance_m {
        0.0 => "exactly on their posts".into(),
        tolerance_m => format!("anywhere within {tolerance_m} m of their posts"),
    }
}

/// There is none if no robot has a camera.
pub fn facing(game: &Game) -> Option<String> {
    game.has_cameras().then(|| match game.heading_tolerance_deg {
        0.0 => "exactly their headings".into(),
        tolerance_deg => format!("anywhere within {tolerance_deg}° of their headings"),
    })
}

/// "2 thermal, 1 lidar".
pub fn counts(team: &[Kind]) -> String {
    team.iter().map(|kind| format!("{} {}", kind.count, one_line(&kind.name))).collect::<Vec<_>>().join(", ")
}

/// "3 robots", "3 robots and 1 fixed sensor", or "2 fixed sensors alone".
pub fn watchers(robots: usize, fixed_sensors: usize) -> String {
    match (robots, fixed_sensors) {
        (_, 0) => count(robots, "robot"),
        (0, _) => format!("{} alone", count(fixed_sensors, "fixed sensor")),
        _ => format!("{} and {}", count(robots, "robot"), count(fixed_sensors, "fixed sensor")),
    }
}

/// How far the robot sees that sees farthest.
pub fn longest_range_m(game: &Game) -> f64 {
    game.kinds().iter().map(|kind| kind.sensor.range_m()).fold(0.0, f64::max)
}

pub fn sensor(sensor: Sensor, fov_deg: f64) -> String {
    let model = match sensor {
        Sensor::Gaussian { sigma_m, .. } => format!(", gaussian fall-off with sigma {} m", short(sigma_m)),
        Sensor::Exponential { decay_m, .. } => format!(", exponential fall-off over {} m", short(decay_m)),
        _ => String::new(),
    };
    let view = if fov_deg < ALL_ROUND_DEG { format!(", field of view {}°", short(fov_deg)) } else { String::new() };
    format!("{} detections a second{model}, range {} m{view}", short(sensor.rate_hz_at(0.0)), short(sensor.range_m()))
}

/// The figures that a guarantee rests on. The robots' are left out if it counts on none.
pub fn assumptions(game: &Game, has_robots: bool) -> String {
    let carried = game.kinds().into_iter().filter(|_| has_robots).map(|kind| {
        let owner = if kind.name.is_empty() { String::new() } else { format!("{} with a ", one_line(&kind.name)) };
        format!("{owner}sensor of {}", sensor(kind.sensor, kind.fov_deg))
    });
    let is_own =
        |edge: &Edge| edge.speed_mps.is_some_and(|speed| speed != game.intruder_speed_mps) && !edge.is_lattice();
    let has_own_speeds = game.network.edges().iter().any(is_own);
    let off_road = game.floors.iter().filter(|floor| floor.level == 0).find_map(|floor| floor.speed_mps);
    let intruder = format!(
        "intruder at {} m/s{}{}",
        short(game.intruder_speed_mps),
        if has_own_speeds { " where a road has no speed of its own" } else { "" },
        off_road.map(|speed| format!(", and {} m/s off the roads", short(speed))).unwrap_or_default(),
    );
    let guards = (game.response_time_s > 0.0).then(|| format!("guards there within {} s", short(game.response_time_s)));
    let robots = has_robots.then(|| format!("robots {}", stance(game)));
    carried.chain([intruder]).chain(guards).chain(robots).collect::<Vec<_>>().join("; ")
}
