//! The subcommands, one to a file.

mod completions;
mod draw;
mod evaluate;
mod init;
mod inspect;
mod simulate;
mod solve;
mod sweep;

use clap::builder::RangedU64ValueParser;
use clap::{CommandFactory, Parser, Subcommand};
use cordon_map::Scenario;

use crate::terminal::console;
use crate::terminal::failure::{Failure, Result};

const FIRST_STEPS: &str = "\
A first plan from your own map:
  cordon init MAP
  cordon solve scenario.yaml --report report.html

Exit status: 0 done, 2 bad input, 1 anything else.";

/// Plans where guard robots stand, and proves how likely they are to detect an intruder
#[derive(Parser)]
#[command(name = "cordon", version, after_help = FIRST_STEPS)]
pub struct Cli {
    #[command(subcommand)]
    command: Task,
    /// Print one JSON document instead of a summary
    #[arg(long, global = true, display_order = 100)]
    json: bool,
    /// Threads to use; the result is the same for any number [default: one for each core]
    #[arg(long, global = true, display_order = 100, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=256))]
    threads: Option<usize>,
}

#[derive(Subcommand)]
enum Task {
    /// Write a commented scenario for a map, ready to solve
    Init(init::InitArgs),
    /// Say what was read from a map, and show it for choosing places
    Inspect(inspect::InspectArgs),
    /// Make a plan, with a proven guarantee and an upper bound
    Solve(solve::SolveArgs),
    /// Prove the guarantee of any plan, and find the route that beats it
    Evaluate(evaluate::EvaluateArgs),
    /// Play episodes with dice, and compare the share detected with the prediction
    Simulate(simulate::SimulateArgs),
    /// Give the guarantee by team size
    Sweep(sweep::SweepArgs),
    /// Draw a formation from a plan, or a roster of them
    Draw(draw::DrawArgs),
    /// Print the JSON Schema of scenario files
    Schema,
    /// Print the completion script for a shell
    Completions(completions::CompletionsArgs),
}

impl Cli {
    pub fn run(self) -> Result<()> {
        if let Some(threads) = self.threads {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
            pool.map_err(|error| Failure::Other(format!("cannot start {threads} threads: {error}")))?;
        }
        match self.command {
            Task::Init(command) => command.run(self.json),
            Task::Inspect(command) => command.run(self.json),
            Task::Solve(command) => command.run(self.json),
            Task::Evaluate(command) => command.run(self.json),
            Task::Simulate(command) => command.run(self.json),
            Task::Sweep(command) => command.run(self.json),
            Task::Draw(command) => command.run(self.json),
            Task::Schema => console::stream(|out| writeln!(out, "{:#}", Scenario::json_schema())),
            Task::Completions(command) => command.run(Self::command(), self.json),
        }
    }
}
