//! A robot's run of failures, and what ends it.

use std::time::Duration;

use cordon_core::Point;

use crate::fault::Fault;

/// What Nav2's progress checker asks for. Its recoveries move a robot by less.
const PROGRESS_M: f64 = 0.5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trouble {
    pub since: Duration,
    pub failures: u32,
    pub last: Fault,
    pub ends_with_acceptance: bool,
}

impl Trouble {
    pub fn after(earlier: Option<Self>, now: Duration, fault: Fault) -> Self {
        Self {
            since: earlier.map_or(now, |trouble| trouble.since),
            failures: earlier.map_or(1, |trouble| trouble.failures.saturating_add(1)),
            last: fault,
            ends_with_acceptance: fault.ends_with_acceptance() && earlier.is_none_or(|old| old.ends_with_acceptance),
        }
    }
}

/// Where runs of failures have begun on the way to one target. Only new ground is progress, and only for as long as a
/// whole drive may take, so a robot that paces before a closed door is not forgiven for ever.
#[derive(Debug, Default)]
pub(crate) struct Setbacks {
    places: Vec<Point>,
    forgivable_until: Option<Duration>,
}

impl Setbacks {
    pub fn note(&mut self, place: Option<Point>, forgivable_until: Duration) {
        self.places.extend(place);
        self.forgivable_until.get_or_insert(forgivable_until);
    }

    pub fn forgive_no_more(&mut self) {
        self.forgivable_until = Some(Duration::ZERO);
    }

    pub fn is_progress(&mut self, now: Duration, position: Point) -> bool {
        if self.places.is_empty() {
            self.places.push(position);
        }
        self.forgivable_until.is_none_or(|until| now < until)
            && self.places.iter().all(|place| place.distance(position) >= PROGRESS_M)
    }
}
