//! `cordon-planner`: sends a fleet of Nav2 robots to the posts of each episode's draw. See docs/planner.md.

mod action_client;
mod clock;
mod config;
mod crossing;
mod diagnostics;
mod inputs;
mod lay_bys;
mod link;
mod map_topics;
mod markers;
mod planner;
mod position;
mod proofs;
#[cfg(test)]
mod public_api;
mod publishers;
mod recorder;
mod services;
mod site_solver;
mod staging;
mod start_up;
mod team;
mod trials;
mod watch;
mod ways;
mod worker;

use std::process::ExitCode;

use cordon_node::Ros;

use crate::planner::Planner;

const USAGE: &str = "\
Sends a fleet of Nav2 robots to guard posts that are drawn anew in each episode.

Usage: cordon-planner --ros-args -p scenario:=PATH -p robots:=[robot1,robot2] [--params-file PATH] [-r map:=TOPIC]

The package's config/planner.yaml explains every parameter.";

fn main() -> ExitCode {
    match std::env::args_os().nth(1).as_ref().and_then(|argument| argument.to_str()) {
        Some("-h" | "--help") => println!("{USAGE}"),
        Some("-V" | "--version") => println!("cordon-planner {}", env!("CARGO_PKG_VERSION")),
        _ => return cordon_node::run("cordon_planner", async |ros: &mut Ros| Planner::start(ros)?.run().await),
    }
    ExitCode::SUCCESS
}
