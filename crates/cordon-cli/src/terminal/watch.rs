//! The clock, Ctrl-C and the progress bar, as the solver's [`Monitor`].

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use cordon_core::{Monitor, Progress, Stop};
use indicatif::{ProgressBar, ProgressStyle};

use super::failure::{Failure, Result};
use super::wording::{at_least, at_most};

static STARTED: OnceLock<Instant> = OnceLock::new();
static INTERRUPTED: OnceLock<Instant> = OnceLock::new();

/// Tools such as `timeout` send one signal twice, so a second one counts only after this long.
const REPEAT_AFTER: Duration = Duration::from_secs(1);
const KILLED_BY_SIGINT: i32 = 130;
const BAR_STEPS: u64 = 1000;

pub fn start_clock() {
    STARTED.get_or_init(Instant::now);
}

/// The time since the process started.
pub fn elapsed() -> Duration {
    STARTED.get_or_init(Instant::now).elapsed()
}

/// From now on, Ctrl-C and SIGTERM stop every [`Watch`] instead of ending the process. A later one still does that.
pub fn catch_interrupts() -> Result<()> {
    ctrlc::set_handler(|| {
        if INTERRUPTED.get_or_init(Instant::now).elapsed() > REPEAT_AFTER {
            std::process::exit(KILLED_BY_SIGINT);
        }
    })
    .map_err(|error| Failure::Other(format!("cannot catch Ctrl-C: {error}")))
}

/// Watches one piece of work. On a terminal it shows a bar until it is dropped.
pub struct Watch {
    began: Duration,
    limit: Option<Duration>,
    stop: OnceLock<Stop>,
    bar: ProgressBar,
}

impl Watch {
    /// `limit` counts from the start of the process.
    pub fn new(task: impl Into<String>, limit: Option<Duration>) -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {prefix} [{bar:12}] {msg}")
            .map_or_else(|_| ProgressStyle::default_spinner(), |style| style.progress_chars("=> "));
        let bar = ProgressBar::new(BAR_STEPS).with_style(style).with_prefix(task.into()).with_elapsed(elapsed());
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self { began: elapsed(), limit, stop: OnceLock::new(), bar }
    }

    /// Whether the work has been told to stop.
    pub fn has_stopped(&self) -> bool {
        self.stop.get().is_some()
    }
}

impl Monitor for Watch {
    fn should_stop(&self) -> Option<Stop> {
        let reason = match self.limit {
            _ if INTERRUPTED.get().is_some() => Stop::Interrupted,
            Some(limit) if elapsed() >= limit => Stop::TimeLimit,
            _ => return None,
        };
        Some(*self.stop.get_or_init(|| reason))
    }

    fn time_used(&self) -> f64 {
        let since_began = |time: Duration| time.saturating_sub(self.began).as_secs_f64();
        self.limit.map_or(0.0, |limit| since_began(elapsed()) / since_began(limit))
    }

    /// The bar fills as the guarantee closes in on the upper bound.
    fn progress(&self, Progress { stage, guarantee, upper_bound, .. }: Progress) {
        self.bar.set_position((guarantee / upper_bound * BAR_STEPS as f64) as u64);
        self.bar.set_message(format!("{} to {}, {stage}", at_least(guarantee), at_most(upper_bound)));
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
