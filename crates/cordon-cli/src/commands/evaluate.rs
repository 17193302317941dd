use std::path::{Path, PathBuf};

use clap::Args;
use cordon_core::{Evaluation, Formation, Solver};
use serde::Serialize;

use crate::files::loaded::Loaded;
use crate::files::plan::PlanFile;
use crate::flags::exports::ExportPaths;
use crate::flags::search::LimitFlags;
use crate::flags::what_if::WhatIf;
use crate::results::doubts::{doubts, fill_in_levels};
use crate::results::findings::{Figure, Findings, no_robots};
use crate::results::scene::Scene;
use crate::terminal::console::{self, row};
use crate::terminal::equipment::watchers;
use crate::terminal::failure::{Failure, Result};
use crate::terminal::summary::{alone_rows, guarantee_rows, worst_route_row};
use crate::terminal::terms::Terms;
use crate::terminal::watch::{self, Watch};
use crate::terminal::wording::{self, at_least, file_name};

#[derive(Args)]
pub struct EvaluateArgs {
    /// The scenario, in YAML or JSON
    scenario: PathBuf,
    /// The plan, which can be typed by hand: formations: [{positions: [[10, 0], [20, 5]]}]. Without one, the
    /// scenario's fixed sensors are scored alone
    plan: Option<PathBuf>,
    #[command(flatten)]
    what_if: WhatIf,
    #[command(flatten)]
    exports: ExportPaths,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Serialize)]
struct EvaluateJson<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    #[serde(flatten)]
    what_if: WhatIf,
    position_tolerance_m: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    heading_tolerance_deg: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    response_time_s: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    fixed_sensors_alone: Option<&'a Evaluation>,
    /// The guarantee with the scenario's own figures, if any was changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    unchanged_guarantee: Option<f64>,
    warnings: &'a [String],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    assumes: &'a [String],
}

impl EvaluateArgs {
    pub fn run(self, json: bool) -> Result<()> {
        watch::catch_interrupts()?;
        let plan = self.plan.as_deref().map(PlanFile::read).transpose()?;
        let team_size = plan.as_ref().map_or(1, PlanFile::team_size);
        let loaded = Loaded::new(&self.scenario, |stated| stated.or(Some(team_size)))?;
        let has_fixed = !loaded.site.game.fixed_sensors.is_empty();
        let (mut formations, mut warnings) = match &plan {
            Some(plan) => plan.formations_on(&loaded.site)?,
            None if has_fixed => (no_robots().into(), Vec::new()),
            None => {
                let problem = "fixed_sensors: is missing, so there is nothing to evaluate without a plan; give one, \
                               as in `cordon evaluate SCENARIO PLAN`, or list the sensors that the site has";
                return Err(Failure::in_file(&self.scenario, problem));
            }
        };
        let is_alone = has_fixed && formations.iter().all(|formation| formation.positions.is_empty());
        let mut outputs = loaded.outputs(self.plan.as_deref());
        let exports = self.exports.check(&loaded, &mut outputs)?;
        let solver = loaded.solver_for(self.what_if.apply(&loaded.site.game)?)?;
        let (game, terms) = (solver.game(), Terms::of(solver.game()));
        if let Some(plan) = plan.as_ref().filter(|_| !is_alone) {
            warnings.extend(fill_in_levels(&solver, &mut formations));
            warnings.extend(self.mismatches(plan, &solver, &formations));
        }
        console::warn_about(self.subject(), &warnings);
        if self.what_if.heading_tolerance.is_some() && !game.has_cameras() {
            console::warn("--heading-tolerance: has no effect, because no robot of the scenario has `sensor.fov_deg`");
        }

        let evaluation = self.prove(&loaded, &solver, &formations)?;
        let review = loaded.site.review_evaluation(&solver, &formations, &evaluation);
        console::warn_about(self.subject(), &review.warnings);
        warnings.extend(review.warnings);
        let alone = (has_fixed && !is_alone).then(|| self.prove(&loaded, &solver, &no_robots())).transpose()?;

        let mut lines = Vec::from_iter(is_alone.then(|| row("No robots", watchers(0, game.fixed_sensors.len()))));
        lines.extend(guarantee_rows(&loaded.site, game, (&evaluation).into(), !is_alone));
        lines.push(worst_route_row("Worst route", terms, &evaluation.worst_route));
        let mut findings = Findings::new(self.title(), &loaded.site, (&evaluation).into());
        let mut unchanged_guarantee = None;
        if let Some(changes) = self.what_if.changes(game) {
            let unchanged = *unchanged_guarantee.insert(self.prove(&loaded, &loaded.solver()?, &formations)?.guarantee);
            let meaning = "with the scenario's own figures";
            let loss = terms.loss_at_most(unchanged).map(|loss| format!(": an expected loss of at most {loss}"));
            lines.insert(0, row("What if", &changes));
            lines
                .push(row("Unchanged", format_args!("{}  {meaning}{}", at_least(unchanged), loss.unwrap_or_default())));
            findings.figures.push(Figure::at_least("Unchanged", terms, unchanged, format!("The guarantee {meaning}.")));
            findings.caveats.push(format!("This report asks what happens with {changes}."));
        }
        if let Some(alone) = &alone {
            lines.extend(alone_rows(game, alone));
            findings.compare_with_fixed_sensors(alone);
        }
        if exports.has_any() {
            findings.caveats.extend(warnings.iter().chain(&loaded.site.warnings).cloned());
            let mut scene = Scene::new(&solver, &formations, &evaluation.worst_route, &[], &review.openings);
            scene.route_past_fixed = alone.as_ref().map(|alone| &alone.worst_route);
            exports.write(&mut outputs, &loaded, &scene, &findings)?;
        }
        lines.extend(outputs.summary());
        let answer = EvaluateJson {
            evaluation: &evaluation,
            what_if: self.what_if,
            position_tolerance_m: game.position_tolerance_m,
            heading_tolerance_deg: game.has_cameras().then_some(game.heading_tolerance_deg),
            response_time_s: terms.response_time_s,
            fixed_sensors_alone: if is_alone { Some(&evaluation) } else { alone.as_ref() },
            unchanged_guarantee,
            warnings: &warnings,
            assumes: &findings.assumed,
        };
        console::answer(json, &answer, &lines)
    }

    fn prove(&self, loaded: &Loaded, solver: &Solver, formations: &[Formation]) -> Result<Evaluation> {
        let options = self.limits.options(&loaded.scenario);
        let limit = self.limits.time_limit.or(loaded.scenario.time_limit());
        let proven = solver.evaluate(formations, &options, &Watch::new("proving", limit));
        let proven = proven.map_err(|error| loaded.failure(error))?;
        wording::proof_caveat(proven.proof).into_iter().for_each(console::warn);
        Ok(proven)
    }

    /// Where the plan and the scenario disagree.
    fn mismatches(&self, plan: &PlanFile, solver: &Solver, formations: &[Formation]) -> Vec<String> {
        let (game, mut found) = (solver.game(), doubts(solver, formations));
        found.extend(plan.lost_tolerance(game).filter(|_| self.what_if.tolerance.is_none()));
        found.extend(plan.other_heading_tolerance(game).filter(|_| self.what_if.heading_tolerance.is_none()));
        found.extend(plan.other_response_time(game));
        found
    }

    /// The file that says who watches.
    fn subject(&self) -> &Path {
        self.plan.as_ref().unwrap_or(&self.scenario)
    }

    fn title(&self) -> String {
        let given = self.plan.as_ref().map(|plan| format!("as given in {}", file_name(plan)));
        format!("{}, {}", file_name(&self.scenario), given.as_deref().unwrap_or("with no robots"))
    }
}
