use std::time::Duration;

use cordon_core::Point;

use crate::settings::Settings;
use crate::target::Target;

/// Less than this is the jitter of localisation. Nav2's progress checker asks for 0.5 m in 10 s.
const MOVEMENT_M: f64 = 0.35;
/// How much longer than the straight line a drive of unknown length is taken to be.
const DETOUR: f64 = 3.0;
/// A goal that is replaced sooner than this gave the robot no chance to move.
const TIME_TO_START: Duration = Duration::from_secs(3);

/// A robot that stays within this is at rest, though it may be turning.
const REST_M: f64 = 0.05;
/// One that also faces the same way to within this is still.
const STILL_RAD: f64 = 0.05;

/// How one drive is going.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Headway {
    pub began: Duration,
    /// Whether any position has come since.
    pub reported: bool,
    /// When the last one came, or the goal was last sent.
    pub heard_at: Duration,
    /// The first position known.
    from: Option<Point>,
    /// The place and time of the last movement.
    moved_to: Option<Point>,
    moved_at: Duration,
    /// How long the robot had stood under earlier goals, unless it has moved since.
    stood_before: Duration,
    /// Where and since when it has been at rest.
    rest: (Option<Point>, Duration),
    /// Which way and since when it has faced.
    yaw: (Option<f64>, Duration),
}

impl Headway {
    pub fn new(now: Duration, position: Option<Point>, stood_before: Duration) -> Self {
        let (from, moved_to, rest) = (position, position, (position, now));
        Self {
            began: now,
            reported: false,
            heard_at: now,
            from,
            moved_to,
            moved_at: now,
            stood_before,
            rest,
            yaw: (None, now),
        }
    }

    pub fn note(&mut self, now: Duration, position: Point) {
        (self.reported, self.heard_at) = (true, now);
        self.from.get_or_insert(position);
        if self.rest.0.is_none_or(|rest| rest.distance(position) > REST_M) {
            self.rest = (Some(position), now);
        }
        if self.moved_to.get_or_insert(position).distance(position) >= MOVEMENT_M {
            (self.moved_to, self.moved_at, self.stood_before) = (Some(position), now, Duration::ZERO);
        }
    }

    pub fn note_yaw(&mut self, now: Duration, yaw_rad: f64) {
        if self.yaw.0.is_none_or(|before_rad| (yaw_rad - before_rad).cos() < STILL_RAD.cos()) {
            self.yaw = (Some(yaw_rad), now);
        }
    }

    /// After the same goal has been sent again.
    pub fn renewed(self, now: Duration) -> Self {
        Self { heard_at: now, ..self }
    }

    pub fn rested(&self, now: Duration) -> Duration {
        now.saturating_sub(self.rest.1)
    }

    /// How long it has neither moved nor turned.
    pub fn kept_still(&self, now: Duration) -> Duration {
        self.rested(now).min(now.saturating_sub(self.yaw.1))
    }

    /// How long the robot has had a goal and not moved.
    pub fn stood(&self, now: Duration) -> Duration {
        self.stood_before.saturating_add(now.saturating_sub(self.moved_at))
    }

    /// What counts against the next goal, so that a stuck robot does not hide behind short episodes.
    pub fn stood_to_carry_over(&self, now: Duration) -> Duration {
        if now.saturating_sub(self.began) < TIME_TO_START { self.stood_before } else { self.stood(now) }
    }

    pub fn is_overdue(&self, now: Duration, target: Target, settings: &Settings) -> bool {
        now.saturating_sub(self.began) >= time_allowed(self.from, target, settings)
    }
}

/// The longest that a drive may take.
pub(crate) fn time_allowed(from: Option<Point>, target: Target, settings: &Settings) -> Duration {
    let straight_m = from.map_or(0.0, |from| from.distance(target.post.at));
    let length_m = target.drive_m.map_or(DETOUR * straight_m, |drive_m| drive_m.max(straight_m));
    let driving = Duration::try_from_secs_f64(length_m / settings.min_speed_mps).unwrap_or(Duration::MAX);
    settings.drive_timeout.saturating_add(driving)
}
