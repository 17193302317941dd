use std::path::PathBuf;

use clap::Args;
use cordon_core::{Evaluation, Formation, Game, Point, Solver, post_shares_by_level};
use serde::Serialize;

use crate::files::loaded::Loaded;
use crate::files::plan::PlanFile;
use crate::flags::exports::ExportPaths;
use crate::flags::search::LimitFlags;
use crate::flags::values::{factor, metres};
use crate::results::findings::{Figure, Findings};
use crate::results::scene::Scene;
use crate::terminal::console::{self, row};
use crate::terminal::failure::Result;
use crate::terminal::watch::{self, Watch};
use crate::terminal::wording::{self, at_least, count, file_name, position};

const MOST_POSTS_NAMED: usize = 5;

#[derive(Args)]
pub struct EvaluateArgs {
    /// The scenario, in YAML or JSON
    scenario: PathBuf,
    /// The plan. Fixed posts can be typed by hand: formations: [{positions: [[10, 0], [20, 5]]}]
    plan: PathBuf,
    #[command(flatten)]
    what_if: WhatIf,
    #[command(flatten)]
    exports: ExportPaths,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Args, Clone, Copy, Serialize)]
struct WhatIf {
    /// Multiply the intruder's speed everywhere: 2 is twice as fast
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = factor, allow_negative_numbers = true)]
    speed_factor: f64,
    /// Multiply the sensor's rate: 0.5 detects half as often
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = factor, allow_negative_numbers = true)]
    rate_factor: f64,
    /// Multiply the sensor's range and fall-off distance: 0.8 sees a fifth less far
    #[arg(long, value_name = "F", default_value_t = 1.0, value_parser = factor, allow_negative_numbers = true)]
    range_factor: f64,
    /// Let each robot stand anywhere within this many metres of its post [default: the scenario's tolerance]
    #[arg(long, visible_alias = "position-tolerance", value_name = "M", value_parser = metres)]
    #[arg(allow_negative_numbers = true)]
    #[serde(skip)]
    tolerance: Option<f64>,
}

#[derive(Serialize)]
struct EvaluateJson<'a> {
    #[serde(flatten)]
    evaluation: &'a Evaluation,
    #[serde(flatten)]
    what_if: WhatIf,
    position_tolerance_m: f64,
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
        let plan = PlanFile::read(&self.plan)?;
        let loaded = Loaded::new(&self.scenario, |stated| stated.or(Some(plan.team_size())))?;
        let mut formations = plan.formations(loaded.site.datum)?;
        let mut outputs = loaded.outputs(Some(&self.plan));
        let exports = self.exports.check(&loaded, &mut outputs)?;
        let solver = loaded.solver_for(self.what_if.apply(&loaded.site.game)?)?;
        let mut warnings = Vec::from_iter(fill_in_levels(&solver, &mut formations));
        warnings.extend(doubts(&solver, &formations));
        warnings.extend(plan.lost_tolerance(solver.game()).filter(|_| self.what_if.tolerance.is_none()));
        console::warn_about(&self.plan, &warnings);

        let options = self.limits.options(&loaded.scenario);
        let limit = self.limits.time_limit.or(loaded.scenario.time_limit());
        let prove = |solver: &Solver| {
            let proven = solver.evaluate(&formations, &options, &Watch::new("proving", limit));
            let proven = proven.map_err(|error| loaded.failure(error))?;
            wording::proof_caveat(proven.proof).into_iter().for_each(console::warn);
            Result::Ok(proven)
        };
        let evaluation = prove(&solver)?;
        let review = loaded.site.review_evaluation(&solver, &formations, &evaluation);
        console::warn_about(&self.plan, &review.warnings);
        warnings.extend(review.warnings);
        let changes = self.what_if.changes();
        let unchanged_guarantee =
            changes.is_some().then(|| prove(&loaded.solver()?)).transpose()?.map(|it| it.guarantee);

        let mut lines =
            console::guarantee_rows(&loaded.site, solver.game(), evaluation.guarantee, evaluation.these_routes_only);
        lines.push(console::worst_route_row(&evaluation.worst_route));
        let subject = format!("{}, as given in {}", file_name(&self.scenario), file_name(&self.plan));
        let mut findings =
            Findings::new(subject, &loaded.site, evaluation.guarantee, evaluation.proof, evaluation.these_routes_only);
        if let (Some(changes), Some(unchanged)) = (&changes, unchanged_guarantee) {
            let meaning = "with the scenario's own figures";
            lines.insert(0, row("What if", changes));
            lines.push(row("Unchanged", format_args!("{}  {meaning}", at_least(unchanged))));
            findings.figures.push(Figure::at_least("Unchanged", unchanged, format!("The guarantee {meaning}.")));
            findings.caveats.push(format!("This report asks what happens with {changes}."));
        }
        if exports.has_any() {
            findings.caveats.extend(warnings.iter().chain(&loaded.site.warnings).cloned());
            let scene = Scene::new(&solver, &formations, &evaluation.worst_route, &[], &review.openings);
            exports.write(&mut outputs, &loaded, &scene, &findings)?;
        }
        lines.extend(outputs.summary());
        let answer = EvaluateJson {
            evaluation: &evaluation,
            what_if: self.what_if,
            position_tolerance_m: solver.game().position_tolerance_m,
            unchanged_guarantee,
            warnings: &warnings,
            assumes: &findings.assumed,
        };
        console::answer(json, &answer, &lines)
    }
}

impl WhatIf {
    fn apply(self, game: &Game) -> Result<Game> {
        let mut game = if self.speed_factor == 1.0 { game.clone() } else { game.with_speed_factor(self.speed_factor)? };
        game.sensor = game.sensor.scaled(self.rate_factor, self.range_factor);
        game.position_tolerance_m = self.tolerance.unwrap_or(game.position_tolerance_m);
        Ok(game)
    }

    /// What is changed, in words.
    fn changes(self) -> Option<String> {
        let factors = [
            ("intruder's speed", self.speed_factor),
            ("sensor's rate", self.rate_factor),
            ("sensor's range", self.range_factor),
        ];
        let changed = factors.into_iter().filter(|&(_, factor)| factor != 1.0);
        let changed = changed.map(|(name, factor)| format!("the {name} × {factor}"));
        let tolerance = self.tolerance.map(|metres| format!("a tolerance of {metres} m"));
        changed.chain(tolerance).reduce(|all, next| format!("{all} and {next}"))
    }
}

/// Gives levels to the formations that have none, with a warning if one is not the street's.
fn fill_in_levels(solver: &Solver, formations: &mut [Formation]) -> Option<String> {
    let mut off_street = None;
    for formation in formations.iter_mut().filter(|formation| formation.levels.is_empty()) {
        formation.levels = formation.positions.iter().map(|&post| solver.level_at(post)).collect();
        off_street = off_street.or(formation.positions.iter().zip(&formation.levels).find(|(_, level)| **level != 0));
    }
    let (post, level) = off_street.map(|(&post, level)| (position(post), level))?;
    Some(format!("the post at {post} is taken to be on level {level}, like the road there; say which with `levels`"))
}

/// Where the plan breaks the scenario's rules. It is still evaluated as it stands.
fn doubts(solver: &Solver, formations: &[Formation]) -> Vec<String> {
    let game = solver.game();
    let mut doubts = Vec::new();
    if let Some(index) = formations.iter().position(|formation| formation.positions.len() != game.defenders) {
        let team = count(formations[index].positions.len(), "robot");
        doubts.push(format!("formations[{index}] has {team}, but the scenario has {}", game.defenders));
    }
    let too_close = |posts: &[Point]| {
        let is_near = |a: Point, b: &Point| a.distance(*b) < game.separation_m * (1.0 - 1e-6);
        (0..posts.len()).any(|robot| posts[..robot].iter().any(|other| is_near(posts[robot], other)))
    };
    if let Some(index) = formations.iter().position(|formation| too_close(&formation.positions)) {
        doubts.push(format!("formations[{index}] has robots closer than `separation_m`, {} m", game.separation_m));
    }
    let posts = post_shares_by_level(formations).into_iter();
    let mut forbidden = posts.filter(|&(post, level, _)| !solver.allows_on(level, post));
    doubts.extend(forbidden.by_ref().take(MOST_POSTS_NAMED).map(|(post, level, _)| {
        if solver.allows(post) || level != 0 {
            return format!("the placement does not allow a post at {} on level {level}", position(post));
        }
        let nearest = solver.nearest_allowed(post, game.sensor.range_m());
        let mend = nearest.map(|near| {
            format!("; the nearest that it does is {:.2} m away, at {}", near.distance(post), position(near))
        });
        format!("the placement does not allow a post at {}{}", position(post), mend.unwrap_or_default())
    }));
    let more = forbidden.count();
    doubts.extend((more > 0).then(|| format!("the placement does not allow {} either", count(more, "other post"))));
    doubts
}
