//! The `cordon` command: plans where guard robots stand, and proves how likely they are to detect an intruder.

mod arguments;
mod basemap;
mod commands;
mod comparisons;
mod console;
mod exports;
mod failure;
mod geojson;
mod loaded;
mod output;
mod picture;
mod plan_file;
mod report;
mod scene;
mod starter;
mod team_sizes;
mod watch;
mod wording;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Cli;

fn main() -> ExitCode {
    watch::start_clock();
    match Cli::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            console::error(&failure);
            failure.exit_code()
        }
    }
}
