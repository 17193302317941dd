//! Drawn formations, as JSON and as CSV.

use std::io::{self, Write};

use cordon_core::{Formation, Point, Posting};
use cordon_map::{Datum, LatLon};
use serde::Serialize;

use crate::results::headings::bearing_deg;
use crate::terminal::wording::{one_line, rounded};

/// A formation as it is drawn. A list is empty if it says nothing of any robot.
#[derive(Serialize)]
pub struct Drawn {
    /// Its number in the plan and the report, from 1.
    pub formation: usize,
    pub probability: f64,
    pub positions: Vec<Point>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lat_lon: Option<Vec<LatLon>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub kinds: Vec<String>,
    /// A robot that sees all round has none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    headings_deg: Vec<Option<f64>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bearings_deg: Vec<Option<f64>>,
}

impl Drawn {
    pub fn new(number: usize, formation: &Formation, postings: &[Posting], datum: Option<Datum>) -> Self {
        let degrees = |datum: Datum| {
            let places = formation.positions.iter().map(|&post| datum.to_lat_lon(post));
            places.map(|LatLon { lat, lon }| LatLon { lat: rounded(lat, 8), lon: rounded(lon, 8) }).collect()
        };
        let angles = |angle: &dyn Fn(&Posting) -> Option<f64>| {
            let all: Vec<_> = postings.iter().map(angle).collect();
            if all.iter().any(Option::is_some) { all } else { Vec::new() }
        };
        let Formation { probability, positions, levels, kinds, .. } = formation.clone();
        Self {
            formation: number,
            probability,
            positions,
            levels,
            lat_lon: datum.map(degrees),
            kinds,
            headings_deg: angles(&|it| it.heading_deg),
            bearings_deg: angles(&|it| bearing_deg(it.heading_deg?, it.at, datum?)),
        }
    }

    pub fn has_headings(&self) -> bool {
        !self.headings_deg.is_empty()
    }

    pub fn place(&self, robot: usize) -> Option<LatLon> {
        self.lat_lon.as_ref().map(|places| places[robot])
    }

    pub fn heading_deg(&self, robot: usize) -> Option<f64> {
        *self.headings_deg.get(robot)?
    }

    pub fn bearing_deg(&self, robot: usize) -> Option<f64> {
        *self.bearings_deg.get(robot)?
    }

    /// A robot's cell in each of [`OPTIONAL_COLUMNS`].
    fn cells(&self, robot: usize) -> [Option<String>; OPTIONAL_COLUMNS.len()] {
        [
            self.place(robot).map(|LatLon { lat, lon }| format!("{lat},{lon}")),
            self.levels.get(robot).map(i32::to_string),
            self.kinds.get(robot).map(|name| text_cell(name)),
            self.heading_deg(robot).map(|angle| angle.to_string()),
            self.bearing_deg(robot).map(|angle| angle.to_string()),
        ]
    }
}

const OPTIONAL_COLUMNS: [&str; 5] = ["lat,lon", "level", "kind", "heading_deg", "bearing_deg"];

#[derive(Serialize)]
pub struct RosterEntry<'a> {
    pub episode: usize,
    #[serde(flatten)]
    pub drawn: &'a Drawn,
}

#[derive(Serialize)]
pub struct Roster<'a> {
    pub episodes: Vec<RosterEntry<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heading_convention: Option<&'static str>,
    /// All that could have been drawn, in order. They decide the columns, so that those do not depend on the dice.
    #[serde(skip)]
    pub choices: &'a [Drawn],
}

impl Roster<'_> {
    /// One row for each robot in each episode.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let robots = |drawn: &Drawn| 0..drawn.positions.len();
        let cells = self.choices.iter().flat_map(|drawn| robots(drawn).map(|robot| drawn.cells(robot)));
        let mut is_used = [false; OPTIONAL_COLUMNS.len()];
        cells.for_each(|row| is_used.iter_mut().zip(row).for_each(|(is_used, cell)| *is_used |= cell.is_some()));
        let used = |row: [Option<String>; OPTIONAL_COLUMNS.len()]| -> String {
            let kept = row.into_iter().zip(is_used).filter(|&(_, is_used)| is_used);
            kept.flat_map(|(cell, _)| [",".into(), cell.unwrap_or_default()]).collect()
        };
        let rows = |drawn: &Drawn| -> Vec<String> {
            let row = |(robot, post): (usize, &Point)| {
                format!("{},{},{},{}{}", drawn.formation, robot + 1, post.x, post.y, used(drawn.cells(robot)))
            };
            drawn.positions.iter().enumerate().map(row).collect()
        };
        let rows: Vec<_> = self.choices.iter().map(rows).collect();
        writeln!(out, "episode,formation,robot,x_m,y_m{}", used(OPTIONAL_COLUMNS.map(|name| Some(name.into()))))?;
        self.episodes.iter().try_for_each(|RosterEntry { episode, drawn }| {
            rows[drawn.formation - 1].iter().try_for_each(|row| writeln!(out, "{episode},{row}"))
        })
    }
}

/// A name as RFC 4180 has it. One that a spreadsheet would run as a formula gets an apostrophe in front.
fn text_cell(name: &str) -> String {
    let mut text = one_line(name);
    if text.trim_start().starts_with(['=', '+', '-', '@']) {
        text.insert(0, '\'');
    }
    if text.contains([',', ';', '"']) { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
