//! Standard output and standard error. Unlike `println!`, nothing here panics when a pipe closes.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use cordon_core::{Game, RatedRoute, RouteSetValue};
use cordon_map::Site;
use serde::Serialize;

use super::failure::{Failure, Result};
use super::scope::{assumed, route_noun};
use super::wording::{at_least, printable, route, route_set, stance};

/// Prints a command's result: as one JSON document with `--json`, and otherwise as `lines` for a person.
pub fn answer(json: bool, document: &impl Serialize, lines: &[String]) -> Result<()> {
    stream(|out| {
        if json {
            write_json(out, document)
        } else {
            lines.iter().try_for_each(|line| writeln!(out, "{}", printable(line)))
        }
    })
}

/// Writes to standard output. A reader that has gone away, such as `head`, is no failure.
pub fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn write_json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, document)?;
    writeln!(out)
}

/// A line of a summary, with its label in a column.
pub fn row(label: &str, value: impl Display) -> String {
    format!("{label:<13} {value}")
}

/// The summary's lines on a guarantee: the figure, what it assumes, and any figure that covers some routes only.
pub fn guarantee_rows(
    site: &Site,
    game: &Game,
    guarantee: f64,
    these_routes_only: Option<RouteSetValue>,
) -> Vec<String> {
    let all = row(
        "Guarantee",
        format_args!("{}  of intruders are detected, on every {}", at_least(guarantee), route_noun(site)),
    );
    let some = these_routes_only.map(|set| row("Some routes", route_set(&set)));
    [all, tolerance_row(game)].into_iter().chain(assumed_rows(site)).chain(some).collect()
}

fn assumed_rows(site: &Site) -> impl Iterator<Item = String> + use<> {
    assumed(site)
        .into_iter()
        .enumerate()
        .map(|(index, sentence)| row(if index == 0 { "Assumes" } else { "" }, sentence))
}

pub fn tolerance_row(game: &Game) -> String {
    row("Tolerance", format_args!("{} m  robots stand {}", game.position_tolerance_m, stance(game)))
}

pub fn worst_route_row(worst: &RatedRoute) -> String {
    let nominal = worst.nominal_detection.map(|share| format!(" ({} with nothing set aside)", at_least(share)));
    let (detection, nominal) = (at_least(worst.detection), nominal.unwrap_or_default());
    row("Worst route", format_args!("{detection}  detected{nominal}; {}", route(&worst.points)))
}

pub fn warn(message: impl Display) {
    tell("warning", &message);
}

pub fn warn_about(file: &Path, warnings: &[String]) {
    warnings.iter().for_each(|warning| warn(format_args!("{}: {warning}", file.display())));
}

pub fn error(message: impl Display) {
    tell("error", &message);
}

fn tell(label: &str, message: &dyn Display) {
    // If standard error is gone too, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{label}: {}", printable(&message.to_string()));
}
