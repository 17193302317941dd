use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use cordon_core::{Formation, Lottery, Point};
use cordon_map::{Datum, LatLon};
use serde::Serialize;

use crate::files::output::Outputs;
use crate::files::plan::PlanFile;
use crate::flags::values::whole_number;
use crate::terminal::console::{self, row, write_json};
use crate::terminal::failure::Result;
use crate::terminal::wording::{about, count, position, rounded};

const MOST_EPISODES: usize = 1_000_000;

#[derive(Args)]
pub struct DrawArgs {
    /// The plan; only its formations are needed
    plan: PathBuf,
    /// Draw a roster of N independent episodes, and print it as CSV, or with --json as JSON
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(value_parser = |text: &str| whole_number(text, MOST_EPISODES))]
    episodes: Option<usize>,
    /// Write the roster to a file: JSON if its name ends in .json, and otherwise CSV
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Repeat the same draws, for tests only: whoever knows the seed knows where the robots will be
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

/// A formation as it is drawn.
#[derive(Serialize)]
struct Drawn {
    /// Its number in the plan and the report, from 1.
    formation: usize,
    probability: f64,
    positions: Vec<Point>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    levels: Vec<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lat_lon: Option<Vec<LatLon>>,
}

#[derive(Serialize)]
struct RosterEntry<'a> {
    episode: usize,
    #[serde(flatten)]
    drawn: &'a Drawn,
}

#[derive(Serialize)]
struct Roster<'a> {
    episodes: Vec<RosterEntry<'a>>,
}

impl DrawArgs {
    pub fn run(self, json: bool) -> Result<()> {
        let plan = PlanFile::read(&self.plan)?;
        let formations = plan.formations(plan.datum)?;
        let mut outputs = Outputs::besides([self.plan.as_path()]);
        let out = outputs.check(self.out.as_deref())?;
        if self.seed.is_some() {
            console::warn("with --seed, anyone who knows the seed knows every draw, which voids the guarantee");
        }

        let choices: Vec<_> = (1..).zip(&formations).map(|(number, it)| Drawn::new(number, it, plan.datum)).collect();
        let mut lottery = Lottery::new(self.seed)?;
        let draw = |episode| Ok(RosterEntry { episode, drawn: &choices[lottery.draw(&formations)?] });
        let roster = Roster { episodes: (1..=self.episodes.unwrap_or(1)).map(draw).collect::<Result<_>>()? };

        if let (Some(out), Some(path)) = (&out, &self.out) {
            let is_json = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
            outputs.write(out, |out| if is_json { write_json(out, &roster) } else { roster.write_csv(out) })?;
        }
        match (self.episodes, outputs.summary()) {
            (None, wrote) => {
                let drawn = roster.episodes[0].drawn;
                console::answer(json, drawn, &drawn.lines(formations.len()).chain(wrote).collect::<Vec<_>>())
            }
            (Some(_), None) if !json => console::stream(|out| roster.write_csv(out)),
            (Some(episodes), wrote) => {
                let secrecy =
                    format!("{}; the guarantee holds only while the roster is secret", count(episodes, "episode"));
                console::answer(json, &roster, &[row("Drew", secrecy), wrote.unwrap_or_default()])
            }
        }
    }
}

impl Drawn {
    fn new(number: usize, formation: &Formation, datum: Option<Datum>) -> Self {
        let degrees = |datum: Datum| {
            let places = formation.positions.iter().map(|&post| datum.to_lat_lon(post));
            places.map(|LatLon { lat, lon }| LatLon { lat: rounded(lat, 8), lon: rounded(lon, 8) }).collect()
        };
        let Formation { probability, positions, levels, .. } = formation.clone();
        Self { formation: number, probability, positions, levels, lat_lon: datum.map(degrees) }
    }

    fn place(&self, robot: usize) -> Option<LatLon> {
        self.lat_lon.as_ref().map(|places| places[robot])
    }

    fn lines(&self, formations: usize) -> impl Iterator<Item = String> {
        let which =
            format!("{} of {formations}, which is drawn {} of the time", self.formation, about(self.probability));
        let posts = self.positions.iter().enumerate().map(|(robot, &post)| {
            let degrees = self.place(robot).map(|LatLon { lat, lon }| format!("  {{lat: {lat}, lon: {lon}}}"));
            let level = self.levels.get(robot).map(|level| format!("  level {level}"));
            row(
                &format!("Robot {}", robot + 1),
                position(post) + &degrees.unwrap_or_default() + &level.unwrap_or_default(),
            )
        });
        [row("Formation", which)].into_iter().chain(posts)
    }
}

impl Roster<'_> {
    /// One row for each robot in each episode. Every field is a number, so none needs quotes.
    fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let has_degrees = self.episodes.iter().any(|episode| episode.drawn.lat_lon.is_some());
        let has_levels = self.episodes.iter().any(|episode| !episode.drawn.levels.is_empty());
        let (degrees, level) = (if has_degrees { ",lat,lon" } else { "" }, if has_levels { ",level" } else { "" });
        writeln!(out, "episode,formation,robot,x_m,y_m{degrees}{level}")?;
        for RosterEntry { episode, drawn } in &self.episodes {
            for (robot, post) in drawn.positions.iter().enumerate() {
                write!(out, "{episode},{},{},{},{}", drawn.formation, robot + 1, post.x, post.y)?;
                drawn.place(robot).map_or(Ok(()), |LatLon { lat, lon }| write!(out, ",{lat},{lon}"))?;
                match drawn.levels.get(robot) {
                    Some(level) => writeln!(out, ",{level}")?,
                    None => writeln!(out, "{}", if has_levels { "," } else { "" })?,
                }
            }
        }
        Ok(())
    }
}
