use std::sync::{Mutex, OnceLock, PoisonError};

use serde::{Deserialize, Serialize};

/// Why a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Stop {
    /// The guarantee stopped rising.
    Converged,
    /// The guarantee is within the wanted share of the upper bound.
    Gap,
    /// The time was up.
    TimeLimit,
    /// The user or the caller ended it.
    Interrupted,
    /// Algorithm 1 reached the wanted value.
    Target,
    /// Algorithm 1 ran all its iterations.
    Iterations,
    /// Algorithm 1's formations stayed the same for long enough.
    Unchanged,
}

/// How far a solve has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What the solver is doing, in a few words.
    pub stage: &'static str,
    /// The best guarantee proven so far.
    pub guarantee: f64,
    /// The lowest upper bound proven so far.
    pub upper_bound: f64,
}

/// Watches a solve and may end it. This is how time limits and interrupts reach a crate that has no clock.
///
/// `()` never stops anything, and a closure that returns `Option<Stop>` is a monitor too.
pub trait Monitor: Sync {
    /// Asked many times a second. Once it gives a reason it must go on giving one, and the solve soon returns its
    /// best plan so far.
    fn should_stop(&self) -> Option<Stop>;

    /// The share of its time limit that the solve has used, or 0 if it has none. On a floor the search ends before the
    /// limit, to leave time for the proof.
    fn time_used(&self) -> f64 {
        0.0
    }

    /// Told when the stage or one of the two numbers changes.
    fn progress(&self, _progress: Progress) {}
}

impl dyn Monitor + '_ {
    pub(crate) fn stopped(&self) -> bool {
        self.should_stop().is_some()
    }
}

impl Monitor for () {
    fn should_stop(&self) -> Option<Stop> {
        None
    }
}

impl<F: Fn() -> Option<Stop> + Sync> Monitor for F {
    fn should_stop(&self) -> Option<Stop> {
        self()
    }
}

/// A monitor whose time is up at a share of another's.
pub(crate) struct EarlyLimit<'a> {
    monitor: &'a dyn Monitor,
    share: f64,
    stop: OnceLock<Stop>,
}

impl<'a> EarlyLimit<'a> {
    pub fn new(monitor: &'a dyn Monitor, share: f64) -> Self {
        Self { monitor, share, stop: OnceLock::new() }
    }

    /// The reason to stop that it has given, if any.
    pub fn given_stop(&self) -> Option<Stop> {
        self.stop.get().copied()
    }
}

impl Monitor for EarlyLimit<'_> {
    fn should_stop(&self) -> Option<Stop> {
        let early = || (self.monitor.time_used() >= self.share).then_some(Stop::TimeLimit);
        self.monitor.should_stop().or_else(early).map(|stop| *self.stop.get_or_init(|| stop))
    }
}

/// Tells a monitor of the best figures so far, whichever thread finds them.
pub(crate) struct Reporter<'a> {
    monitor: &'a dyn Monitor,
    progress: Mutex<Progress>,
    tells_guarantees: bool,
}

impl<'a> Reporter<'a> {
    /// One that keeps the guarantees to itself unless they hold for the real game.
    pub fn new(monitor: &'a dyn Monitor, tells_guarantees: bool) -> Self {
        let progress = Mutex::new(Progress { stage: "", guarantee: 0.0, upper_bound: 1.0 });
        Self { monitor, progress, tells_guarantees }
    }

    pub fn stage(&self, stage: &'static str) {
        self.report(|progress| progress.stage = stage);
    }

    pub fn guarantee(&self, guarantee: f64) {
        if self.tells_guarantees {
            self.report(|progress| progress.guarantee = progress.guarantee.max(guarantee));
        }
    }

    pub fn upper_bound(&self, upper_bound: f64) {
        self.report(|progress| progress.upper_bound = progress.upper_bound.min(upper_bound));
    }

    fn report(&self, change: impl FnOnce(&mut Progress)) {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut progress);
        self.monitor.progress(*progress);
    }
}
