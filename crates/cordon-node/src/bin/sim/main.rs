//! `cordon-sim`: publishes a map, and plays robots behind Nav2's interfaces.

mod action_server;
mod balking;
mod chassis;
mod config;
mod detour;
mod fault;
mod navigator;
mod robot;
mod terrain;
mod traffic;

use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use cordon_core::Point;
use cordon_map::Map;
use cordon_node::{ParameterServer, Parameters, Result, Ros, convert, latched, texts};
use r2r::ParameterValue;

use crate::chassis::Chassis;
use crate::config::SimConfig;
use crate::fault::SimFault;
use crate::robot::SimRobot;
use crate::terrain::Terrain;

/// Nav2's `bt_loop_duration`.
const TICK: Duration = Duration::from_millis(10);

fn main() -> ExitCode {
    cordon_node::run("cordon_sim", async |ros: &mut Ros| {
        let mut parameters = Parameters::of(ros);
        let config = SimConfig::read(&mut parameters);
        let parameter_server = parameters.finish(ros)?;
        let (map, scenario) = config.load(&ros.log)?;
        publish_map(ros, &map, &config.frame_id)?;
        if config.robots.is_empty() {
            while !ros.is_interrupted() {
                ros.spin().await;
            }
            return Ok(());
        }

        let (terrain, starts) = config.place_robots(map, scenario.as_ref())?;
        let mut robots = Vec::new();
        for ((name, faults), start) in config.robots.iter().zip(&config.faults).zip(starts) {
            ros.log.info(format!("{name} starts at ({:.2}, {:.2})", start.x, start.y));
            let chassis = Chassis::new(start, config.speed_mps, config.turn_speed_radps(scenario.as_ref()));
            robots.push(SimRobot::new(robots.len(), ros.full_name(name), chassis, faults.clone()));
        }
        let names = config.robots.clone();
        parameter_server.allow_changes("faults", move |value| {
            faults_of(value, &names)?;
            texts(value).map(ParameterValue::StringArray)
        });

        let terrain = Arc::new(terrain);
        let (mut last_tick, mut last_time) = (Instant::now(), ros.now());
        while !ros.is_interrupted() {
            ros.spin().await;
            if last_tick.elapsed() < TICK {
                continue;
            }
            switch_faults(ros, &parameter_server, &config.robots, &mut robots);
            // Simulated time is zero before the first /clock, and the jump from there is no time that has passed.
            let now = ros.now();
            let elapsed = if last_time.is_zero() { Duration::ZERO } else { now.saturating_sub(last_time) };
            (last_tick, last_time) = (Instant::now(), now);
            tick(ros, &config, &terrain, &mut robots, elapsed)?;
        }
        Ok(())
    })
}

/// The robots move one after the other, so that no two take the same room.
fn tick(
    ros: &Ros,
    config: &SimConfig,
    terrain: &Arc<Terrain>,
    robots: &mut [SimRobot],
    elapsed: Duration,
) -> Result<()> {
    let header = ros.header(&config.frame_id);
    let mut fleet: Vec<Point> = robots.iter().map(SimRobot::position).collect();
    for (index, robot) in robots.iter_mut().enumerate() {
        robot.tick(terrain, &fleet, &header, elapsed.as_secs_f64())?;
        fleet[index] = robot.position();
        if let Some(other) = robot.take_hold_up() {
            let (name, other, Point { x, y }) = (&config.robots[index], &config.robots[other], fleet[index]);
            ros.log.warn(format!("{name} is held up by {other} at ({x:.2}, {y:.2})"));
        }
    }
    Ok(())
}

/// The node keeps the publisher, and with it the message for those who come later.
fn publish_map(ros: &mut Ros, map: &Map, frame_id: &str) -> Result<()> {
    let header = ros.header(frame_id);
    let topic = match map {
        Map::Grid(grid) => {
            ros.node.create_publisher("map", latched())?.publish(&convert::grid_message(grid, header))?;
            "map"
        }
        Map::Roads(roads) => {
            ros.node.create_publisher("road_map", latched())?.publish(&convert::road_map_message(roads, header))?;
            "road_map"
        }
    };
    ros.log.info(format!("published the map on {topic}"));
    Ok(())
}

fn faults_of(value: &ParameterValue, names: &[String]) -> std::result::Result<Vec<Vec<SimFault>>, String> {
    fault::parse(&texts(value)?, names)
}

fn switch_faults(ros: &Ros, parameters: &ParameterServer, names: &[String], robots: &mut [SimRobot]) {
    let Some(Ok(faults)) = parameters.take_change("faults").map(|value| faults_of(&value, names)) else { return };
    for ((name, robot), faults) in names.iter().zip(robots).zip(faults) {
        if robot.switch_faults(faults.clone()) {
            ros.log.info(format!("{name} now has the faults {faults:?}"));
        }
    }
}
