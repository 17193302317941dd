//! Algorithm 1's loop and its three stopping rules.

use super::refinement::{Refinement, Strategy};
use crate::collections::Weighted;
use crate::model::{Formation, Monitor, Options, PaperSettings, Progress, Result, RouteSetValue, RouteSource, Stop};
use crate::search::{Draft, Evaluator, PreparedGame};

/// Refines the `min_cut` strategy, and proves the result.
pub(crate) fn run(
    prepared: &PreparedGame,
    min_cut: Vec<Formation>,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Draft> {
    let settings = &options.paper;
    let mut refinement = Refinement::starting_from(prepared, min_cut, options, monitor)?;
    let mut incumbent = Incumbent::new(prepared, options, &refinement, monitor);
    let (mut iterations, mut unchanged) = (0, 0);
    let stop = loop {
        let last = stop_by_count(prepared, settings, iterations, unchanged);
        let reaches_target = |value: f64| settings.target.is_some_and(|target| value >= target);
        if incumbent.is_due(iterations) || last.is_some() || reaches_target(refinement.best().value) {
            incumbent.challenge(refinement.best(), iterations, monitor);
        }
        let reached = reaches_target(incumbent.score).then_some(Stop::Target);
        if let Some(stop) = reached.or(monitor.should_stop()).or(last) {
            break stop;
        }
        unchanged = if refinement.step(monitor)? { 0 } else { unchanged + 1 };
        iterations += 1;
    };
    let Strategy { value, formations, intruder } = incumbent.strategy;
    let set = refinement.routes();
    let used = intruder.into_iter().zip(&set.routes).filter(|&(share, _)| share > 0.0);
    let intruder_mix = used.map(|(share, route)| Weighted::new(share, route.clone())).collect();
    let mut evaluation = Evaluator::new(prepared, options, monitor).evaluate(&formations)?;
    // A finer lattice may have proven more of all routes than the first one gives these.
    let value = if prepared.game.floors.is_empty() { value } else { value.max(evaluation.guarantee) };
    evaluation.these_routes_only = Some(RouteSetValue { source: set.source, count: set.routes.len(), value });
    Ok(Draft { formations, intruder_mix, evaluation, stop })
}

fn stop_by_count(
    prepared: &PreparedGame,
    settings: &PaperSettings,
    iterations: usize,
    unchanged: usize,
) -> Option<Stop> {
    if prepared.game.formations.is_some() {
        Some(Stop::Converged)
    } else if settings.unchanged_iterations.is_some_and(|limit| unchanged >= limit) {
        Some(Stop::Unchanged)
    } else {
        (iterations >= settings.iterations).then_some(Stop::Iterations)
    }
}

/// The strategy to hand back. On listed or enumerated routes that is the one of the highest value. A value on a
/// sample flatters a strategy that leaves other routes open, so there only a proven guarantee counts.
struct Incumbent<'a> {
    prepared: &'a PreparedGame,
    options: &'a Options,
    source: RouteSource,
    strategy: Strategy,
    score: f64,
    /// The value of the last challenger, which need not be scored twice.
    last_value: f64,
    next_proof: usize,
}

impl<'a> Incumbent<'a> {
    fn new(prepared: &'a PreparedGame, options: &'a Options, refinement: &Refinement, monitor: &dyn Monitor) -> Self {
        let (source, strategy) = (refinement.routes().source, refinement.start().clone());
        let last_value = strategy.value;
        let mut incumbent = Self { prepared, options, source, strategy, score: 0.0, last_value, next_proof: 0 };
        incumbent.score = incumbent.score_of(&incumbent.strategy, monitor);
        incumbent.report(monitor);
        incumbent
    }

    /// Proofs cost more than iterations, so they come at growing intervals.
    fn is_due(&self, iterations: usize) -> bool {
        self.source != RouteSource::Sampled || iterations >= self.next_proof
    }

    fn challenge(&mut self, challenger: &Strategy, iterations: usize, monitor: &dyn Monitor) {
        if challenger.value <= self.last_value.max(self.score) {
            return;
        }
        (self.last_value, self.next_proof) = (challenger.value, iterations + (iterations / 4).max(10));
        let score = self.score_of(challenger, monitor);
        if score > self.score {
            (self.strategy, self.score) = (challenger.clone(), score);
            self.report(monitor);
        }
    }

    fn score_of(&self, strategy: &Strategy, monitor: &dyn Monitor) -> f64 {
        if self.source != RouteSource::Sampled {
            return strategy.value;
        }
        Evaluator::new(self.prepared, self.options, monitor).prove(&strategy.formations).certificate.guarantee
    }

    fn report(&self, monitor: &dyn Monitor) {
        let guarantee = if self.source == RouteSource::Listed { 0.0 } else { self.score };
        monitor.progress(Progress { stage: "refining formations", guarantee, upper_bound: 1.0 });
    }
}
