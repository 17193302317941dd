//! Standard output and standard error. Unlike `println!`, nothing here panics when a pipe closes.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use serde::Serialize;

use super::failure::{Failure, Result};
use super::wording::printable;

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

/// Says something that standard output has no place for.
pub fn note(message: impl Display) {
    tell("note", &message);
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
