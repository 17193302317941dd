use std::path::PathBuf;

use clap::Args;
use cordon_core::{Error, MAX_DEFENDERS, Monitor, Plan, Stop};
use cordon_map::Review;
use serde::Serialize;

use crate::files::loaded::Loaded;
use crate::files::plan::SavedPlan;
use crate::flags::search::SearchFlags;
use crate::flags::values::{share, team_size};
use crate::picture::chart::chart;
use crate::report::sweep_page;
use crate::results::team_sizes::{Sizes, Sweep, SweepRow};
use crate::terminal::console::{self, write_json};
use crate::terminal::failure::{Failure, Result};
use crate::terminal::scope::{assumed, route_noun};
use crate::terminal::watch::{self, Watch};
use crate::terminal::wording::{self, at_least, at_most, count};

/// The least default for `--to`, without a target and with one.
const DEFAULT_TO: (usize, usize) = (6, 100);
const BAR_WIDTH: f64 = 30.0;

#[derive(Args)]
pub struct SweepArgs {
    /// The scenario, in YAML or JSON
    scenario: PathBuf,
    /// Find the smallest team with this guarantee, such as 0.9, and stop there
    #[arg(long, value_name = "P", value_parser = share, allow_negative_numbers = true)]
    target: Option<f64>,
    /// The smallest team to try
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = team_size)]
    from: usize,
    /// The largest team to try [default: twice the scenario's, but at least 6, or with --target 100]
    #[arg(long, visible_alias = "max", value_name = "N", value_parser = team_size)]
    to: Option<usize>,
    /// The step between sizes [default: 1 up to 24 robots, then a sixth of the team]
    #[arg(long, value_name = "N", value_parser = team_size)]
    step: Option<usize>,
    /// Write the plan of the smallest team that reaches the target
    #[arg(short, long, value_name = "PLAN", requires = "target")]
    out: Option<PathBuf>,
    /// Write the chart and the table as a page
    #[arg(long, value_name = "HTML")]
    report: Option<PathBuf>,
    /// Write the chart
    #[arg(long, value_name = "SVG")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    search: SearchFlags,
}

#[derive(Serialize)]
struct SweepJson<'a> {
    teams: &'a [SweepRow],
    position_tolerance_m: f64,
    target: Option<f64>,
    smallest_team: Option<usize>,
    proven_too_small: Option<usize>,
    /// Why the sweep ended early, if it did.
    stop: Option<Stop>,
}

#[derive(Default)]
struct SweepEnd {
    /// The plan of the smallest team that reaches the target.
    plan: Option<Plan>,
    /// Of that plan, or else of the largest team's.
    review: Review,
    stop: Option<Stop>,
    caveats: Vec<String>,
}

impl SweepArgs {
    pub fn run(self, json: bool) -> Result<()> {
        if self.to.is_some_and(|to| to < self.from) {
            return Err(Failure::BadInput("--to is below --from; give the smaller team first".into()));
        }
        watch::catch_interrupts()?;
        let loaded = Loaded::new(&self.scenario, |stated| stated.or(Some(self.from)))?;
        if loaded.site.game.formations.is_some() {
            let problem = "formations: fixes the size of the team; leave the key out for a sweep";
            return Err(Failure::in_file(&self.scenario, problem));
        }
        let mut outputs = loaded.outputs(None);
        let out = outputs.check(self.out.as_deref())?;
        let (report, svg) = (outputs.check(self.report.as_deref())?, outputs.check(self.svg.as_deref())?);

        let least_to = if self.target.is_some() { DEFAULT_TO.1 } else { DEFAULT_TO.0 };
        let to = self.to.unwrap_or((2 * loaded.site.game.defenders.max(self.from)).clamp(least_to, MAX_DEFENDERS));
        let mut sweep = Sweep::new(Sizes { from: self.from, to, step: self.step }, self.target);
        let SweepEnd { plan, review, stop, mut caveats } = self.solve_each(&loaded, &mut sweep)?;
        caveats.iter().for_each(console::warn);
        let teams = sweep.teams();
        let (noun, stance) = (route_noun(&loaded.site), wording::stance(&loaded.site.game));
        let scope = [vec![format!("The guarantees hold on every {noun}, for robots {stance}.")], assumed(&loaded.site)]
            .concat();

        match (&out, &plan) {
            (Some(out), Some(plan)) => {
                outputs.write(out, |out| write_json(out, &SavedPlan::new(plan, &loaded.site, &review)))?
            }
            (Some(_), None) => console::warn("no team reached the target, so no plan was written"),
            (None, _) => {}
        }
        if let Some(report) = &report {
            caveats.extend(loaded.site.warnings.iter().cloned());
            let (name, assumptions) = (wording::file_name(&self.scenario), wording::assumptions(&loaded.site.game));
            outputs.write_text(report, &sweep_page(&name, &sweep, &caveats, &assumptions, &scope))?;
        }
        if let Some(svg) = &svg {
            outputs.write_text(svg, &chart(&teams, self.target).into_string())?;
        }
        let lines: Vec<_> = table(&teams).chain(scope).chain(sweep.verdict()).chain(outputs.summary()).collect();
        let (smallest_team, proven_too_small) = (sweep.smallest_team(), sweep.proven_too_small());
        let (position_tolerance_m, target) = (loaded.site.game.position_tolerance_m, self.target);
        let answer = SweepJson { teams: &teams, position_tolerance_m, target, smallest_team, proven_too_small, stop };
        console::answer(json, &answer, &lines)
    }

    fn solve_each(&self, loaded: &Loaded, sweep: &mut Sweep) -> Result<SweepEnd> {
        let options = self.search.options(&loaded.scenario);
        let mut solver = loaded.solver_for(loaded.site.game.for_team(self.from))?;
        let (mut end, mut largest) = (SweepEnd::default(), None::<(usize, Plan)>);
        while let Some(size) = sweep.next_size() {
            let is_first = size == self.from;
            end.stop = Watch::new("", self.search.limits.time_limit).should_stop().filter(|_| !is_first);
            if end.stop.is_some() {
                end.caveats.push(format!("The sweep was cut short before it tried {}.", count(size, "robot")));
                break;
            }
            // The scenario's limit is for each solve, and the command's for all of them.
            let own_limit = loaded.scenario.time_limit().map(|limit| watch::elapsed() + limit);
            let watch =
                Watch::new(count(size, "robot"), own_limit.into_iter().chain(self.search.limits.time_limit).min());
            match solver.set_defenders(size).and_then(|()| solver.solve(&options, &watch)) {
                Ok(plan) => {
                    sweep.record(SweepRow::new(size, &plan));
                    if sweep.smallest_team() == Some(size) {
                        end.plan = Some(plan);
                    } else if largest.as_ref().is_none_or(|(other, _)| *other < size) {
                        largest = Some((size, plan));
                    }
                }
                Err(error @ Error::NoRoom { .. }) if !is_first => {
                    sweep.end_before(size);
                    end.caveats.push(format!("The sweep {error}."));
                }
                Err(error) => return Err(loaded.failure(error)),
            }
        }
        let chosen = sweep.smallest_team().zip(end.plan.as_ref());
        if let Some((size, plan)) = chosen.or(largest.as_ref().map(|(size, plan)| (*size, plan))) {
            end.review = loaded.site.review(&solver, plan);
            end.caveats.extend(end.review.warnings.iter().map(|it| format!("With {}, {it}.", count(size, "robot"))));
        }
        Ok(end)
    }
}

/// The table, with a bar for each team: solid up to the guarantee, and dotted from there to the upper bound.
fn table(teams: &[SweepRow]) -> impl Iterator<Item = String> {
    let line = |robots: &str, guarantee: &str, bound: &str, rest: String| {
        format!("{robots:>6}  {guarantee:>9}  {bound:>11}  {rest}").trim_end().to_owned()
    };
    let width = BAR_WIDTH as usize;
    let header = line("Robots", "Guarantee", "Upper bound", format!("0%{:>width$}", "100%"));
    [header].into_iter().chain(teams.iter().map(move |team| {
        let solid = "#".repeat((team.guarantee * BAR_WIDTH) as usize);
        let bar = format!("{solid:.<0$}", (team.upper_bound.min(1.0) * BAR_WIDTH).ceil() as usize);
        let rest = format!("|{bar:width$}|  {}", team.remarks());
        line(&team.defenders.to_string(), &at_least(team.guarantee), &at_most(team.upper_bound), rest)
    }))
}
