use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use cordon_core::{Monitor, Stop};

/// Ends a job when a newer one has come or its time is up.
pub struct Watch<'a> {
    newest: &'a AtomicU64,
    number: u64,
    limit: Duration,
    start: Instant,
}

impl<'a> Watch<'a> {
    pub fn new(newest: &'a AtomicU64, number: u64, limit: Duration) -> Self {
        Self { newest, number, limit, start: Instant::now() }
    }

    /// The same job with its whole time again, for one more solve or proof.
    pub fn afresh(&self) -> Self {
        Self { start: Instant::now(), ..*self }
    }

    pub fn is_superseded(&self) -> bool {
        self.newest.load(Relaxed) != self.number
    }
}

impl Monitor for Watch<'_> {
    fn should_stop(&self) -> Option<Stop> {
        let superseded = self.is_superseded().then_some(Stop::Interrupted);
        superseded.or_else(|| (self.start.elapsed() >= self.limit).then_some(Stop::TimeLimit))
    }

    fn time_used(&self) -> f64 {
        self.start.elapsed().div_duration_f64(self.limit)
    }
}
