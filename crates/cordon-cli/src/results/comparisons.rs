//! What simpler plans would give, for the top of a report.

use std::time::Duration;

use cordon_core::{Method, Monitor, Options, Plan, Solver};

use super::findings::Figure;
use crate::terminal::watch::{self, Watch};

pub fn comparisons(solver: &mut Solver, plan: &Plan, options: &Options, limit: Option<Duration>) -> [Figure; 2] {
    let min_cut = |watch: &Watch| {
        if plan.method == Method::MinCut {
            return Ok(plan.guarantee);
        }
        let mut options = options.clone();
        (options.method, options.gap) = (Method::MinCut, None);
        Ok(solver.solve(&options, watch)?.guarantee)
    };
    let half_the_time = limit.map(|limit| (limit + watch::elapsed()) / 2);
    [
        compare(
            "Min-cut posts",
            "The same robots, drawn among the junctions of a narrowest crossing.",
            half_the_time,
            min_cut,
        ),
        compare("Best fixed formation", "The best found for robots that always take the same posts.", limit, |watch| {
            Ok(solver.best_fixed_formation(plan, options, watch)?.1)
        }),
    ]
}

fn compare(
    name: &'static str,
    meaning: &str,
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
            Figure::at_least(name, share, "This search was cut short; it may give more.")
        }
        Ok(share) => Figure::at_least(name, share, meaning),
        Err(error) => missing(error.to_string()),
    }
}
