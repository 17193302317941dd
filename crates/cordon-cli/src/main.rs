//! The `cordon` command: plans where guard robots stand, and proves how likely they are to detect an intruder.

// Each layer uses only those before it: terminal, results, files, picture, report, flags, commands.
mod commands;
mod files;
mod flags;
mod picture;
mod report;
mod results;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Cli;
use crate::terminal::{console, watch};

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
