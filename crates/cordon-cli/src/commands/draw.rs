use std::path::PathBuf;

use clap::Args;
use cordon_core::Lottery;
use cordon_map::LatLon;
use serde::Serialize;

use crate::files::output::Outputs;
use crate::files::plan::PlanFile;
use crate::files::roster::{Drawn, Roster, RosterEntry};
use crate::flags::values::whole_number;
use crate::results::headings::convention;
use crate::terminal::console::{self, row, write_json};
use crate::terminal::failure::Result;
use crate::terminal::wording::{about, angle, count, one_line, position};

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

#[derive(Serialize)]
struct DrawJson<'a> {
    #[serde(flatten)]
    drawn: &'a Drawn,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading_convention: Option<&'static str>,
}

impl DrawArgs {
    pub fn run(self, json: bool) -> Result<()> {
        let plan = PlanFile::read(&self.plan)?;
        let (formations, postings) = plan.own_formations()?;
        let mut outputs = Outputs::besides([self.plan.as_path()]);
        let out = outputs.check(self.out.as_deref())?;
        if self.seed.is_some() {
            console::warn("with --seed, anyone who knows the seed knows every draw, which voids the guarantee");
        }

        let choice = |index: usize| Drawn::new(index + 1, &formations[index], &postings[index], plan.datum);
        let choices: Vec<_> = (0..formations.len()).map(choice).collect();
        let heading_convention = choices.iter().any(Drawn::has_headings).then(|| convention(plan.datum.is_some()));
        let angles = heading_convention.map(|sentence| row("Angles", sentence));
        let mut lottery = Lottery::new(self.seed)?;
        let draw = |episode| Ok(RosterEntry { episode, drawn: &choices[lottery.draw(&formations)?] });
        let episodes = (1..=self.episodes.unwrap_or(1)).map(draw).collect::<Result<_>>()?;
        let roster = Roster { episodes, heading_convention, choices: &choices };

        if let (Some(out), Some(path)) = (&out, &self.out) {
            let is_json = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("json"));
            outputs.write(out, |out| if is_json { write_json(out, &roster) } else { roster.write_csv(out) })?;
        }
        match (self.episodes, outputs.summary()) {
            (None, wrote) => {
                let drawn = roster.episodes[0].drawn;
                let lines: Vec<_> = lines(drawn, formations.len()).chain(angles).chain(wrote).collect();
                console::answer(json, &DrawJson { drawn, heading_convention }, &lines)
            }
            (Some(_), None) if !json => {
                heading_convention.into_iter().for_each(console::note);
                console::stream(|out| roster.write_csv(out))
            }
            (Some(episodes), wrote) => {
                let secrecy =
                    format!("{}; the guarantee holds only while the roster is secret", count(episodes, "episode"));
                let lines: Vec<_> = [row("Drew", secrecy)].into_iter().chain(angles).chain(wrote).collect();
                console::answer(json, &roster, &lines)
            }
        }
    }
}

fn lines(drawn: &Drawn, formations: usize) -> impl Iterator<Item = String> {
    let which = format!("{} of {formations}, which is drawn {} of the time", drawn.formation, about(drawn.probability));
    let posts = drawn.positions.iter().enumerate().map(|(robot, &post)| {
        let parts = [
            Some(position(post)),
            drawn.place(robot).map(|LatLon { lat, lon }| format!("{{lat: {lat}, lon: {lon}}}")),
            drawn.levels.get(robot).map(|level| format!("level {level}")),
            drawn.kinds.get(robot).map(|name| one_line(name)),
            drawn.heading_deg(robot).map(|degrees| format!("heading {}", angle(degrees))),
            drawn.bearing_deg(robot).map(|degrees| format!("bearing {}", angle(degrees))),
        ];
        row(&format!("Robot {}", robot + 1), parts.into_iter().flatten().collect::<Vec<_>>().join("  "))
    });
    [row("Formation", which)].into_iter().chain(posts)
}
