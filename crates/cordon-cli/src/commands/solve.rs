use std::path::PathBuf;

use clap::Args;
use cordon_core::{Options, Plan, Stop, posting_shares};
use cordon_map::Site;

use crate::files::loaded::Loaded;
use crate::files::saved_plan::SavedPlan;
use crate::flags::exports::ExportPaths;
use crate::flags::search::SearchFlags;
use crate::flags::values::team_size;
use crate::results::comparisons::comparisons;
use crate::results::findings::{Figure, Findings};
use crate::results::scene::Scene;
use crate::terminal::console::{self, row, write_json};
use crate::terminal::equipment::{counts, watchers};
use crate::terminal::failure::Result;
use crate::terminal::summary::{guarantee_rows, worst_route_row};
use crate::terminal::terms::Terms;
use crate::terminal::watch::{self, Watch};
use crate::terminal::wording::{self, at_least, at_most, count};

/// With a report, the search gets this share of the time limit, and the report's comparisons the rest.
const SEARCH_SHARE: f64 = 0.85;

#[derive(Args)]
pub struct SolveArgs {
    /// The scenario, in YAML or JSON
    scenario: PathBuf,
    /// Write the plan, as JSON
    #[arg(short, long, value_name = "PLAN")]
    out: Option<PathBuf>,
    #[command(flatten)]
    exports: ExportPaths,
    /// The number of robots; a mixed team keeps its proportions [default: the scenario's]
    #[arg(long, value_name = "N", value_parser = team_size, allow_negative_numbers = true)]
    defenders: Option<usize>,
    #[command(flatten)]
    search: SearchFlags,
}

impl SolveArgs {
    pub fn run(self, json: bool) -> Result<()> {
        watch::catch_interrupts()?;
        let loaded = Loaded::new(&self.scenario, |_| self.defenders)?;
        let mut outputs = loaded.outputs(None);
        let out = outputs.check(self.out.as_deref())?;
        let exports = self.exports.check(&loaded, &mut outputs)?;
        let options = self.search.options(&loaded.scenario);
        let limit = self.search.limits.time_limit.or(loaded.scenario.time_limit());
        let search_limit = limit.map(|limit| if exports.has_report() { limit.mul_f64(SEARCH_SHARE) } else { limit });

        let mut solver = loaded.solver()?;
        let plan =
            solver.solve(&options, &Watch::new("solving", search_limit)).map_err(|error| loaded.failure(error))?;
        let mut lines = summary(&plan, &loaded.site);
        wording::proof_caveat(plan.proof)
            .into_iter()
            .chain(missed_gap(&plan, &options).as_deref())
            .for_each(console::warn);
        let review = loaded.site.review(&solver, &plan);
        console::warn_about(&self.scenario, &review.warnings);

        let saved = SavedPlan::new(&plan, &loaded.site, &review);
        if let Some(out) = &out {
            outputs.write(out, |out| write_json(out, &saved))?;
        }
        if exports.has_any() {
            let mut findings = findings(&loaded, &plan, &options);
            findings.caveats.splice(..0, review.warnings.iter().cloned());
            if exports.has_report() {
                findings.figures.extend(comparisons(&mut solver, &plan, &options, limit));
            }
            let scene = Scene::new(&solver, &plan.formations, &plan.worst_route, &plan.intruder_mix, &review.openings);
            exports.write(&mut outputs, &loaded, &scene, &findings)?;
        }
        let hint = || "Keep the plan with --out plan.json, and see it with --report report.html.".into();
        lines.push(outputs.summary().unwrap_or_else(hint));
        console::answer(json, &saved, &lines)
    }
}

fn summary(plan: &Plan, site: &Site) -> Vec<String> {
    let game = &site.game;
    let (terms, team) = (Terms::of(game), watchers(game.defenders, game.fixed_sensors.len()));
    let formations = count(plan.formations.len(), "formation");
    let posts = count(posting_shares(&plan.formations, &game.kinds()).len(), "post");
    let (bound, loss) = (at_most(plan.upper_bound), terms.nor_less_loss(plan.upper_bound));
    let mut lines = guarantee_rows(site, game, plan.into(), true);
    lines.extend([
        row("Upper bound", format_args!("{bound}  no plan for {team} can guarantee more{loss}")),
        worst_route_row("Worst route", terms, &plan.worst_route),
    ]);
    lines.extend((!game.team.is_empty()).then(|| row("Team", counts(&game.team))));
    lines.extend([
        row("Plan", format_args!("{formations} on {posts}, by the {} method", plan.method)),
        row("Stopped", format_args!("after {:.1} s: {}", watch::elapsed().as_secs_f64(), wording::stop(plan.stop))),
    ]);
    lines
}

fn missed_gap(plan: &Plan, options: &Options) -> Option<String> {
    let reached = plan.guarantee / plan.upper_bound;
    let gap = options.gap.filter(|gap| reached < 1.0 - gap - 1e-9)?;
    Some(format!("A gap of {gap} was not reached: the guarantee is {} of the upper bound.", at_least(reached)))
}

fn findings<'a>(loaded: &Loaded, plan: &'a Plan, options: &Options) -> Findings<'a> {
    let name = wording::file_name(&loaded.path);
    let mut findings = Findings::new(name, &loaded.site, plan.into());
    let loss = findings.terms.nor_less_loss(plan.upper_bound);
    findings.figures.push(Figure {
        name: "Upper bound",
        value: Some((plan.upper_bound, at_most(plan.upper_bound))),
        meaning: format!("Proven too: no plan with these robots can guarantee more{loss}."),
    });
    let ending = format!("The search ended because {}.", wording::stop(plan.stop));
    findings.background = format!("Planned by the {} method with seed {}. {ending}", plan.method, options.seed);
    if matches!(plan.stop, Stop::TimeLimit | Stop::Interrupted) {
        findings.caveats.push(ending);
    }
    findings.caveats.extend(loaded.site.warnings.iter().cloned());
    findings
}
