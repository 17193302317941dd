//! The paper's numerical study, on a network of our own. From the workspace's root,
//!
//! ```sh
//! cargo run --example paper-study [SCENARIO [FOLDER]]
//! ```
//!
//! calibrates the sensor, redraws Figures 6 and 3 into the folder, and prints the table of docs/paper.md.

mod figure3;
mod figure6;
mod runs;
mod svg;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use cordon_core::paper::intruder_routes;
use cordon_core::{Method, RouteSource, Solver};
use cordon_map::{Overrides, Scenario};
use runs::{ITERATIONS, MAX_FORMATIONS, Outcome, RUNS, quartiles};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let argument = |index, default: &str| std::env::args_os().nth(index).map_or_else(|| default.into(), PathBuf::from);
    match study(&argument(1, "config/paper_study.yaml"), &argument(2, "docs")) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn study(path: &Path, folder: &Path) -> Result<()> {
    if !folder.is_dir() {
        return Err(
            format!("{}: is no folder; create it, or run this from the workspace's root", folder.display()).into()
        );
    }
    let scenario = Scenario::load(path)?;
    let map = scenario.load_map()?.ok_or("the scenario needs a map or a network")?;
    let given = scenario.site(&map, &Overrides::default())?.game;
    let settings = scenario.options().paper;

    let solver = Solver::new(runs::calibrate(&given)?)?;
    let routes = intruder_routes(&solver, settings.max_routes, 0, &())?;
    if routes.source != RouteSource::Enumerated {
        return Err("the study compares values on all simple routes; list none, and raise paper.max_routes".into());
    }
    let (min_cut, default) = (runs::solve(solver.game(), Method::MinCut)?, runs::solve(solver.game(), Method::Auto)?);
    let [rate_hz, given_hz] = [solver.game(), &given].map(|game| game.sensor.rate_hz_at(0.0));
    println!("{} simple routes, a minimum node cut of {}", routes.routes.len(), solver.minimum_node_cut().len());
    println!("Min-cut gives {:.4} with rate_hz: {rate_hz:.5} (the scenario has {given_hz})", min_cut.guarantee);
    let (guarantee, formations) = (default.guarantee, default.formations.len());
    println!(
        "The default solver gives {guarantee:.4} with {formations} formations, under a bound of {:.4}",
        default.upper_bound
    );

    let outcomes = runs::measure(&solver, &settings)?;
    print_table(&outcomes, min_cut.guarantee);
    save(folder, "paper-figure-6.svg", &figure6::draw(&outcomes, &min_cut, &default))?;
    save(folder, "paper-figure-3.svg", &figure3::draw(&solver, &settings, &routes.routes)?)
}

fn print_table(outcomes: &[Vec<Outcome>], min_cut: f64) {
    let row = |head: String, cell: &dyn Fn(usize) -> String| {
        println!("| {head} | {} |", (0..MAX_FORMATIONS.len()).map(cell).collect::<Vec<_>>().join(" | "));
    };
    println!("\nMedian of {RUNS} runs: the best strategy seen / the last set of formations (its runs below min-cut)\n");
    row("Iterations".into(), &|series| format!("N_max = {}", MAX_FORMATIONS[series]));
    row("---".into(), &|_| "---".into());
    for (index, iterations) in ITERATIONS.iter().enumerate() {
        row(iterations.to_string(), &|series| {
            let Outcome { best, last } = &outcomes[series][index];
            let below = last.iter().filter(|&&value| value < min_cut - 1e-6).count();
            format!("{:.3} / {:.3} ({below})", quartiles(best)[2], quartiles(last)[2])
        });
    }
    let best = || outcomes.iter().flatten().flat_map(|outcome| outcome.best.iter().copied());
    println!("\nThe best strategies range from {:.4} to {:.4}", best().fold(1.0, f64::min), best().fold(0.0, f64::max));
}

fn save(folder: &Path, name: &str, svg: &str) -> Result<()> {
    let (path, draft) = (folder.join(name), folder.join(format!(".{name}.part")));
    let written = std::fs::write(&draft, svg).and_then(|()| std::fs::rename(&draft, &path));
    written.map_err(|error| format!("{}: {error}", path.display()))?;
    println!("Wrote {}", path.display());
    Ok(())
}
