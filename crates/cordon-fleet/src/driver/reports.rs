//! What a robot's news means for its goal.

use std::time::Duration;

use super::watch::SETTLING;
use super::{Driver, Effect, Phase};
use crate::fault::Fault;
use crate::protocol::{Order, Outcome, Report};

/// Nav2 answers a cancel before it has halted, and silently drops a pose that comes meanwhile.
const HALTING: Duration = Duration::from_millis(500);

impl Driver {
    pub fn report(&mut self, now: Duration, report: Report) {
        let is_live = |goal| self.live_goal() == Some(goal);
        match (report, self.phase) {
            (Report::Available(available), phase) => {
                self.may_have_moved |= self.available && !available;
                let came_back = available && !self.available;
                self.available = available;
                if let Phase::Cancelling { goal, .. } = phase
                    && came_back
                {
                    self.cancel(now, goal);
                }
            }
            (Report::Position(position), _) if position.x.is_finite() && position.y.is_finite() => {
                self.position = Some(position);
                if let Phase::Driving { headway, .. } = &mut self.phase {
                    headway.note(now, position);
                }
            }
            (Report::Facing(yaw_rad), _) => {
                self.yaw_rad = Some(yaw_rad).filter(|yaw_rad| yaw_rad.is_finite());
                if let (Phase::Driving { headway, .. }, Some(yaw_rad)) = (&mut self.phase, self.yaw_rad) {
                    headway.note_yaw(now, yaw_rad);
                }
            }
            (Report::Accepted(goal), Phase::Sending { .. }) if is_live(goal) => self.drive(now, goal),
            (Report::Accepted(goal), Phase::Driving { .. }) if is_live(goal) => {}
            // The answer came so late that our cancel may have gone out before the goal existed.
            (Report::Accepted(goal), _) => self.effects.push(Effect::Order(Order::Cancel(goal))),
            (Report::Rejected(goal) | Report::Ended(goal, _), Phase::Cancelling { .. }) if is_live(goal) => {
                self.stopped(now);
            }
            (Report::Rejected(goal), Phase::Sending { .. }) if is_live(goal) => self.fail(Fault::Rejected),
            (Report::Ended(goal, _), Phase::Driving { headway, .. }) if is_live(goal) && self.is_turning() => {
                (self.phase, self.stood) = (Phase::Idle, headway.stood(now));
            }
            (Report::Ended(goal, outcome), _) if is_live(goal) => match outcome {
                Outcome::Aborted if self.has_settled(now, SETTLING) => self.verify(now, false),
                Outcome::Aborted => self.fail(Fault::Aborted),
                Outcome::Cancelled => self.fail(Fault::Cancelled),
                Outcome::Unknown if self.position.is_none() => self.fail(Fault::Forgotten),
                // A server may forget a long goal that succeeded, so the position decides.
                Outcome::Unknown => self.verify(now.saturating_add(SETTLING.min(self.settings.reply_timeout)), true),
                Outcome::Succeeded => self.verify(self.reply_due(now), false),
            },
            (Report::Cleared { had_goals }, Phase::Clearing { .. }) => {
                self.may_have_moved |= had_goals;
                if had_goals && self.by_topic() {
                    self.clear_at = now.saturating_add(HALTING);
                }
                self.stopped(now);
            }
            _ => {}
        }
    }
}
