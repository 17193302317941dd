//! A goal that runs: whether the robot has come to rest near enough, needs turning, or has failed.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};
use std::time::Duration;

use super::{Driver, Effect, Phase, SAME_TARGET_M, Turn, is_same_aim};
use crate::fault::Fault;
use crate::headway::Headway;
use crate::post::Post;
use crate::protocol::{GoalId, Order};
use crate::target::Target;

/// A robot that has been at rest within the goal tolerance for this long is only turning.
pub(super) const SETTLING: Duration = Duration::from_secs(1);
/// A robot that still has its back to its way after this long at rest is not turning by itself.
const DITHERING: Duration = Duration::from_secs(3);
/// A turn is over once the robot faces its way to within this angle, or after this time.
const TURNED_RAD: f64 = 0.3;
const LONGEST_TURN: Duration = Duration::from_secs(8);

impl Driver {
    pub(super) fn watch(&mut self, now: Duration, goal: GoalId, headway: Headway, target: Target) {
        // Farther off than Nav2 would stop, it may only be turning to set off.
        let is_there = self.is_there(target);
        let rest = if is_there { SETTLING.min(self.settings.reply_timeout) } else { self.settings.reply_timeout };
        if !self.available {
            self.abandon(now, goal, Fault::Vanished);
        } else if self.has_settled(now, rest) {
            self.cancel(now, goal);
            self.is_settling = true;
        } else if self.by_topic() && self.position.is_none() && now >= self.reply_due(headway.began) {
            self.arrive();
        } else if headway.stood(now) >= self.settings.stall_timeout {
            self.abandon(now, goal, Fault::Stalled);
        } else if headway.is_overdue(now, target, &self.settings) {
            self.abandon(now, goal, Fault::TooSlow);
        } else if let Some(turn) = self.next_turn(now, headway, target) {
            (self.turn, self.stood) = (turn, headway.stood(now));
            self.cancel(now, goal);
        } else if self.by_topic() && now >= self.reply_due(headway.heard_at) {
            // A goal that runs has feedback. Nothing else tells that Nav2 has aborted or dropped a pose.
            self.effects.push(Effect::Order(Order::Send(goal, self.goal_at)));
            self.phase = Phase::Driving { goal, headway: headway.renewed(now) };
        }
    }

    /// Decides where the next goal leads and faces: to the target, or on the spot for a turn. `last` is the aim before.
    pub(super) fn choose_goal(&mut self, target: Target, last: Option<Post>) {
        let is_retry = last.is_some_and(|last| is_same_aim(last, target.post));
        let was_sent_here = last.is_some_and(|last| last.at.distance(target.post.at) <= SAME_TARGET_M);
        let mut goal_at = target.post.at;
        self.turn = match (self.turn, self.turning_spot(target, was_sent_here)) {
            (Turn::Wanted(heading_rad), _) if is_retry => Turn::Running(heading_rad),
            (Turn::Running(_), _) if is_retry => Turn::Tried,
            (_, Some(spot)) => {
                goal_at = spot;
                Turn::Tried
            }
            _ if is_retry => self.turn_for_short_drive(target).map_or(Turn::Untried, Turn::Running),
            _ => self.first_turn(target).map_or(Turn::Untried, Turn::Running),
        };
        (self.goal_at, self.heading_rad) = match (self.turn, self.position) {
            (Turn::Running(heading_rad), Some(position)) => (position, heading_rad),
            _ => (goal_at, target.heading_rad(self.position, is_retry && self.turn != Turn::Tried)),
        };
    }

    /// Whether a turn is to begin or to end now.
    fn next_turn(&self, now: Duration, headway: Headway, target: Target) -> Option<Turn> {
        let position = self.position.filter(|_| headway.reported)?;
        match self.turn {
            Turn::Untried if headway.rested(now) >= DITHERING && self.miss_m(target.post.at).is_some() => {
                Some(target.setting_off_rad(position)).filter(|&it| self.faces_away(it, FRAC_PI_2)).map(Turn::Wanted)
            }
            Turn::Running(heading_rad) => {
                let is_over =
                    !self.faces_away(heading_rad, TURNED_RAD) || now.saturating_sub(headway.began) >= LONGEST_TURN;
                is_over.then_some(self.turn)
            }
            _ => None,
        }
    }

    /// The turn with which a drive begins, if it needs one.
    fn first_turn(&self, target: Target) -> Option<f64> {
        let is_needed = |&it: &f64| self.faces_away(it, FRAC_PI_4) && self.miss_m(target.post.at).is_some();
        target.turn_to_rad.filter(is_needed).or(self.turn_for_short_drive(target))
    }

    pub(super) fn faces_away(&self, heading_rad: f64, by_rad: f64) -> bool {
        self.yaw_rad.is_some_and(|yaw_rad| (heading_rad - yaw_rad).cos() < by_rad.cos())
    }

    pub(super) fn is_turning(&self) -> bool {
        matches!(self.turn, Turn::Running(_))
    }

    /// Whether the robot has a goal, and has been at rest near enough to it for this long. A camera must have
    /// stopped turning too.
    pub(super) fn has_settled(&self, now: Duration, rest: Duration) -> bool {
        let Phase::Driving { headway, .. } = self.phase else { return false };
        // By topic a parked robot reports nothing, so silence near the target is an arrival too.
        let position_is_current = headway.reported || (self.by_topic() && now >= self.reply_due(headway.began));
        let rested = if self.aims_a_camera() { headway.kept_still(now) } else { headway.rested(now) };
        position_is_current && rested >= rest && self.is_within(self.settings.arrival_tolerance_m)
    }
}
