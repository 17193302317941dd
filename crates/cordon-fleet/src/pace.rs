//! How long a wave's slot has to be, from how long drives have taken.

use std::collections::VecDeque;
use std::time::Duration;

const DRIVES_KEPT: usize = 64;
/// A slot is this much longer than the longest drive is expected to take.
const MARGIN: f64 = 1.25;
/// Slots come in this many lengths to each doubling, and shrink only by this factor, so that they seldom change.
const STEPS: f64 = 4.0;
const SHRINK: f64 = 1.5;

/// Short drives are mostly starting and stopping, and would make a long one seem endless. With one wave an overrun
/// costs nothing, so no drive is taken to last more than this many times the longest so far.
const FARTHEST_GUESS: f64 = 4.0;

#[derive(Clone, Copy, Debug)]
struct Drive {
    length_m: f64,
    time_s: f64,
}

#[derive(Debug, Default)]
pub(crate) struct Pace {
    drives: VecDeque<Drive>,
    /// The drives to the present draw. They would tell of it, so they count only from the changeover after the next.
    newest: Vec<Drive>,
    slot_s: f64,
}

impl Pace {
    /// A drive of no length counts if it `turns` to a heading.
    pub fn note(&mut self, length_m: f64, turns: bool, time: Duration) {
        if length_m > 0.0 || turns {
            self.newest.push(Drive { length_m, time_s: time.as_secs_f64() });
        }
    }

    pub fn is_known(&self) -> bool {
        !(self.drives.is_empty() && self.newest.is_empty())
    }

    /// Lets the newest drives count.
    pub fn learn(&mut self) {
        self.drives.extend(self.newest.drain(..));
        self.drives.drain(..self.drives.len().saturating_sub(DRIVES_KEPT));
    }

    /// The time in which each of these chains of 1, 2, ... drives is over. Each may end in a `turn`, which the
    /// drives so far need not have shown.
    pub fn slot(&mut self, chains_m: &[f64], waves: usize, turn: Duration) -> Duration {
        if self.drives.is_empty() {
            self.learn();
        }
        // The long drives tell the speed. Whatever any drive took beyond that is allowed for in each.
        let longest_m = self.drives.iter().fold(0.0, |most, drive| drive.length_m.max(most));
        let long = self.drives.iter().filter(|drive| 2.0 * drive.length_m >= longest_m);
        let (time_s, length_m) = long.fold((0.0, 0.0), |sum, drive| (sum.0 + drive.time_s, sum.1 + drive.length_m));
        let s_per_m = if length_m > 0.0 { time_s / length_m } else { 0.0 };
        let extra_s = self.drives.iter().fold(0.0, |most, it| (it.time_s - s_per_m * it.length_m).max(most));
        let times_s =
            chains_m.iter().zip(1..).map(|(length_m, drives)| f64::from(drives) * extra_s + s_per_m * length_m);
        let longest_s = self.drives.iter().fold(0.0, |most, drive| drive.time_s.max(most));
        let most_s = if waves == 1 { FARTHEST_GUESS * longest_s * chains_m.len() as f64 } else { f64::INFINITY };
        let needed_s = MARGIN * times_s.fold(0.0, f64::max).min(most_s) + turn.as_secs_f64() * chains_m.len() as f64;
        if !(needed_s..=SHRINK * needed_s).contains(&self.slot_s) {
            self.slot_s = ((needed_s.log2() * STEPS).ceil() / STEPS).exp2();
        }
        Duration::try_from_secs_f64(self.slot_s).unwrap_or(Duration::MAX)
    }
}
