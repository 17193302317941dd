use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use cordon_core::{Monitor, Proof, Simulation, SimulationSettings, simulate};
use serde::Serialize;

use crate::files::loaded::Loaded;
use crate::files::plan::PlanFile;
use crate::flags::search::LimitFlags;
use crate::flags::values::{seconds, whole_number};
use crate::terminal::console::{self, row};
use crate::terminal::failure::{Failure, Result};
use crate::terminal::summary::response_row;
use crate::terminal::terms::{Terms, about_amount};
use crate::terminal::watch::{self, Watch};
use crate::terminal::wording::{about, at_least, at_most, count};

#[derive(Args)]
pub struct SimulateArgs {
    /// The scenario, in YAML or JSON
    scenario: PathBuf,
    /// The plan, saved by `cordon solve` or typed by hand
    plan: PathBuf,
    /// How many episodes to play; each draws one formation
    #[arg(long, value_name = "N", default_value_t = SimulationSettings::default().episodes)]
    #[arg(value_parser = |text: &str| whole_number(text, SimulationSettings::MAX_EPISODES))]
    #[arg(allow_negative_numbers = true)]
    episodes: usize,
    /// How many intruders come in each episode
    #[arg(long, value_name = "M", default_value_t = SimulationSettings::default().intruders)]
    #[arg(value_parser = |text: &str| whole_number(text, SimulationSettings::MAX_INTRUDERS))]
    #[arg(allow_negative_numbers = true)]
    intruders: usize,
    /// Which routes they take [default: mix if the plan has one, and otherwise worst]
    #[arg(long, ignore_case = true)]
    route: Option<RouteChoice>,
    /// The longest time step, in seconds [default: short beside the sensor's reach and the map's cells]
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    time_step: Option<Duration>,
    /// Repeat the same dice [default: new ones each time]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, Serialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
enum RouteChoice {
    /// Each draws its own from the plan's intruder mix
    Mix,
    /// All take the route on which the plan is weakest
    Worst,
}

#[derive(Serialize)]
struct SimulateJson<'a> {
    route: RouteChoice,
    #[serde(flatten)]
    simulation: &'a Simulation,
    #[serde(skip_serializing_if = "Option::is_none")]
    response_time_s: Option<f64>,
}

impl SimulateArgs {
    pub fn run(self, json: bool) -> Result<()> {
        watch::catch_interrupts()?;
        let plan = PlanFile::read(&self.plan)?;
        let loaded = Loaded::new(&self.scenario, |stated| stated.or(Some(plan.team_size())))?;
        let (formations, mut warnings) = plan.formations_on(&loaded.site)?;
        let mix = plan.intruder_mix(loaded.site.datum)?;
        warnings.extend(plan.other_response_time(&loaded.site.game));
        console::warn_about(&self.plan, &warnings);
        let solver = loaded.solver()?;
        let watch = Watch::new("simulating", self.limits.time_limit);

        let route = self.route.unwrap_or(if mix.is_empty() { RouteChoice::Worst } else { RouteChoice::Mix });
        let routes = match route {
            RouteChoice::Mix if mix.is_empty() => {
                return Err(Failure::in_file(&self.plan, "intruder_mix: is missing; use --route worst"));
            }
            RouteChoice::Mix => mix,
            RouteChoice::Worst => {
                let options = self.limits.options(&loaded.scenario);
                let evaluation = solver.evaluate(&formations, &options, &|| watch.should_stop());
                let evaluation = evaluation.map_err(|error| loaded.failure(error))?;
                if evaluation.proof != Proof::Complete {
                    console::warn("the search for the worst route did not finish, so there may be a worse one");
                }
                vec![(1.0, evaluation.worst_route.points)]
            }
        };

        let mut settings = SimulationSettings::default();
        (settings.episodes, settings.intruders, settings.seed) = (self.episodes, self.intruders, self.seed);
        settings.time_step_s = self.time_step.map(|step| step.as_secs_f64().max(1e-9));
        let simulation = simulate(&solver, &formations, &routes, &settings, &watch);
        let simulation = simulation.map_err(|error| Failure::from_core(&self.plan, error))?;
        drop(watch);
        if simulation.stop.is_some() {
            console::warn(format_args!("stopped after {} of {} episodes", simulation.episodes, self.episodes));
        }
        let terms = Terms::of(solver.game());
        let answer = SimulateJson { route, simulation: &simulation, response_time_s: terms.response_time_s };
        console::answer(json, &answer, &lines(route, &simulation, terms))
    }
}

fn lines(route: RouteChoice, simulation: &Simulation, terms: Terms) -> Vec<String> {
    let Simulation { episodes, intruders, share_detected, confidence_interval: [low, high], predicted, .. } =
        *simulation;
    let routes = match route {
        RouteChoice::Mix => "on routes drawn from the intruder's mix",
        RouteChoice::Worst => "on the worst route",
    };
    let (from, to) = (at_least(low), at_most(high));
    let verdict = if (low..=high).contains(&predicted) {
        "inside the interval"
    } else {
        "outside the interval, as chance has it in 1 run of 20"
    };
    let in_time = if terms.response_time_s.is_some() { "in time; " } else { "" };
    let mut lines = vec![
        row("Played", format_args!("{} of {}, {routes}", count(episodes, "episode"), count(intruders, "intruder"))),
        row("Detected", format_args!("{}  {in_time}95% confidence interval {from} to {to}", about(share_detected))),
        row("Predicted", format_args!("{}  {verdict}", about(predicted))),
    ];
    if let Some((mean, predicted)) = simulation.mean_loss.zip(simulation.predicted_loss) {
        let [mean, predicted] = [mean, predicted].map(about_amount);
        lines.push(row("Mean loss", format_args!("{mean}  for each intruder, where {predicted} was predicted")));
    }
    lines.extend(response_row(terms));
    lines
}
