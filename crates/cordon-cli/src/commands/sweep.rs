use std::path::PathBuf;

use clap::Args;
use cordon_core::{Error, MAX_DEFENDERS, Monitor, Plan, Stop};
use cordon_map::Review;
use serde::Serialize;

use crate::files::loaded::Loaded;
use crate::files::saved_plan::SavedPlan;
use crate::flags::search::SearchFlags;
use crate::flags::values::{share, team_size};
use crate::picture::chart::chart;
use crate::report::sweep_page;
use crate::results::findings::no_robots;
use crate::results::sweep_table::{cells, heads, meaning};
use crate::results::team_sizes::{Sizes, Sweep, SweepRow};
use crate::terminal::console::{self, write_json};
use crate::terminal::equipment::{assumptions, stance};
use crate::terminal::failure::{Failure, Result};
use crate::terminal::scope::{assumed, route_noun};
use crate::terminal::terms::Terms;
use crate::terminal::watch::{self, Watch};
use crate::terminal::wording::{self, count};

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
    /// Take every goal to be worth as much as the greatest, so that the guarantee is a chance of detection at each
    #[arg(long)]
    equal_goals: bool,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    heading_tolerance_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    response_time_s: Option<f64>,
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
        let mut loaded = Loaded::new(&self.scenario, |stated| stated.or(Some(self.from)))?;
        if loaded.site.game.formations.is_some() {
            let problem = "formations: fixes the size of the team; leave the key out for a sweep";
            return Err(Failure::in_file(&self.scenario, problem));
        }
        let is_levelled = self.equal_goals && loaded.site.game.has_unequal_goals();
        if is_levelled {
            let value = loaded.site.game.greatest_value();
            loaded.site.game.stakes.iter_mut().for_each(|stake| stake.value = value);
        }
        let (game, terms) = (&loaded.site.game, Terms::of(&loaded.site.game));
        let mut outputs = loaded.outputs(None);
        let out = outputs.check(self.out.as_deref())?;
        let (report, svg) = (outputs.check(self.report.as_deref())?, outputs.check(self.svg.as_deref())?);

        let least_to = if self.target.is_some() { DEFAULT_TO.1 } else { DEFAULT_TO.0 };
        let to = self.to.unwrap_or((2 * game.defenders.max(self.from)).clamp(least_to, MAX_DEFENDERS));
        let mut sweep = Sweep::new(Sizes { from: self.from, to, step: self.step }, self.target, terms);
        let SweepEnd { plan, review, stop, mut caveats } = self.solve_each(&loaded, &mut sweep)?;
        caveats.iter().for_each(console::warn);
        let teams = sweep.teams();
        let (noun, stance) = (route_noun(&loaded.site), stance(game));
        let mut scope = vec![format!("The guarantees hold on every {noun}, for robots {stance}.")];
        scope.extend(is_levelled.then(|| "Every goal is taken to be worth the same, so they hold at each.".into()));
        scope.extend(meaning(terms).into_iter().chain(assumed(&loaded.site)));

        match (&out, &plan) {
            (Some(out), Some(plan)) => {
                outputs.write(out, |out| write_json(out, &SavedPlan::new(plan, &loaded.site, &review)))?
            }
            (Some(_), None) if sweep.smallest_team() == Some(0) => {
                console::warn("the target needs no robots, so no plan was written");
            }
            (Some(_), None) => console::warn("no team reached the target, so no plan was written"),
            (None, _) => {}
        }
        if let Some(report) = &report {
            caveats.extend(loaded.site.warnings.iter().cloned());
            let (name, assumptions) = (wording::file_name(&self.scenario), assumptions(game, true));
            outputs.write_text(report, &sweep_page(&name, &sweep, &caveats, &assumptions, &scope))?;
        }
        if let Some(svg) = &svg {
            outputs.write_text(svg, &chart(&teams, self.target, terms).into_string())?;
        }
        let verdicts = sweep.verdict().into_iter().chain(sweep.verdict_on_goals());
        let lines: Vec<_> =
            table(&teams, terms).into_iter().chain(scope).chain(verdicts).chain(outputs.summary()).collect();
        let answer = SweepJson {
            teams: &teams,
            position_tolerance_m: game.position_tolerance_m,
            heading_tolerance_deg: game.has_cameras().then_some(game.heading_tolerance_deg),
            response_time_s: terms.response_time_s,
            target: self.target,
            smallest_team: sweep.smallest_team(),
            proven_too_small: sweep.proven_too_small(),
            stop,
        };
        console::answer(json, &answer, &lines)
    }

    fn solve_each(&self, loaded: &Loaded, sweep: &mut Sweep) -> Result<SweepEnd> {
        let options = self.search.options(&loaded.scenario);
        let mut solver = loaded.solver_for(loaded.site.game.for_team(self.from))?;
        let (mut end, mut largest) = (SweepEnd::default(), None::<(usize, Plan)>);
        let game = &loaded.site.game;
        // The scenario's limit is for each solve, and the command's for all of them.
        let watch = |size: usize| {
            let own_limit = loaded.scenario.time_limit().map(|limit| watch::elapsed() + limit);
            Watch::new(count(size, "robot"), own_limit.into_iter().chain(self.search.limits.time_limit).min())
        };
        if !game.fixed_sensors.is_empty() {
            let alone = solver.evaluate(&no_robots(), &options, &watch(0)).map_err(|error| loaded.failure(error))?;
            sweep.record(SweepRow::of_fixed_sensors(&game.team, alone));
        }
        while let Some(size) = sweep.next_size() {
            let is_first = size == self.from;
            end.stop = Watch::new("", self.search.limits.time_limit).should_stop().filter(|_| !is_first);
            if end.stop.is_some() {
                end.caveats.push(format!("The sweep was cut short before it tried {}.", count(size, "robot")));
                break;
            }
            // Each size comes from the scenario's own proportions, which a small team no longer shows.
            let sized = game.for_team(size);
            let counts: Vec<usize> = sized.kinds().iter().map(|kind| kind.count).collect();
            match solver.set_counts(&counts).and_then(|()| solver.solve(&options, &watch(size))) {
                Ok(plan) => {
                    sweep.record(SweepRow::of_plan(size, &sized.team, &plan));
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

/// The table. Unless the goals' figures take its room, each team has a bar: solid up to the guarantee, and dotted from
/// there to the upper bound.
fn table(teams: &[SweepRow], terms: Terms) -> Vec<String> {
    let (width, has_bars) = (BAR_WIDTH as usize, terms.greatest_value.is_none());
    let head = (heads(teams), if has_bars { format!("0%{:>width$}", "100%") } else { String::new() });
    let body = teams.iter().map(|team| {
        let solid = "#".repeat((team.guarantee * BAR_WIDTH) as usize);
        let bar = format!("{solid:.<0$}", (team.upper_bound.min(1.0) * BAR_WIDTH).ceil() as usize);
        (cells(team, terms), if has_bars { format!("|{bar:width$}|  {}", team.remarks()) } else { team.remarks() })
    });
    let rows: Vec<_> = [head].into_iter().chain(body).collect();
    let widest =
        |column| rows.iter().filter_map(|(cells, _)| cells.get(column)).map(|it: &String| it.chars().count()).max();
    let widths: Vec<usize> = (0..).map_while(widest).collect();
    let line = |(cells, rest): &(Vec<String>, String)| {
        let padded: String = cells.iter().zip(&widths).map(|(cell, &width)| format!("{cell:>width$}  ")).collect();
        (padded + rest).trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}
