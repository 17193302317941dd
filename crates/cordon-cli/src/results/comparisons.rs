//! What simpler plans would give, for the top of a report.

use std::time::Duration;

use cordon_core::{Method, Monitor, Options, Plan, Solver};

use super::findings::{FIXED_ALONE, Figure, no_robots};
use crate::terminal::terms::Terms;
use crate::terminal::watch::{self, Watch};

pub fn comparisons(solver: &mut Solver, plan: &Plan, options: &Options, limit: Option<Duration>) -> Vec<Figure> {
    let terms = Terms::of(solver.game());
    let alone = (!solver.game().fixed_sensors.is_empty()).then(|| {
        compare(FIXED_ALONE.0, FIXED_ALONE.1, terms, halfway_to(limit), |watch| {
            // With no robots the tolerance says nothing, and this way leaves out the proof for each goal.
            Ok(solver.evaluate_within(&no_robots(), 0.0, options, watch)?.guarantee)
        })
    });
    let min_cut = |watch: &Watch| {
        if plan.method == Method::MinCut {
            return Ok(plan.guarantee);
        }
        let mut options = options.clone();
        (options.method, options.gap) = (Method::MinCut, None);
        Ok(solver.solve(&options, watch)?.guarantee)
    };
    let meaning = "The same robots, drawn among the junctions of a narrowest crossing.";
    let min_cut = compare("Min-cut posts", meaning, terms, halfway_to(limit), min_cut);
    let meaning = "The best found for robots that always take the same posts.";
    let single = compare("Best fixed formation", meaning, terms, limit, |watch| {
        Ok(solver.best_single_formation(plan, options, watch)?.1)
    });
    [min_cut, single].into_iter().chain(alone).collect()
}

fn halfway_to(limit: Option<Duration>) -> Option<Duration> {
    limit.map(|limit| (limit + watch::elapsed()) / 2)
}

fn compare(
    name: &'static str,
    meaning: &str,
    terms: Terms,
    limit: Option<Duration>,
    guarantee: impl FnOnce(&Watch) -> cordon_core::Result<f64>,
) -> Figure {
    let watch = Watch::new(name.to_lowercase(), limit);
    let missing = |reason: String| Figure { name, value: None, meaning: format!("Not computed: {reason}.") };
    if watch.should_stop().is_some() {
        return missing("the command was interrupted or out of time".into());
    }
    match guarantee(&watch) {
        Ok(share) if watch.has_stopped() => {
            Figure::at_least(name, terms, share, "This search was cut short; it may give more.")
        }
        Ok(share) => Figure::at_least(name, terms, share, meaning),
        Err(error) => missing(error.to_string()),
    }
}
