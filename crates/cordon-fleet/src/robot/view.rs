//! How a robot stands, for those who count on it.

use cordon_core::Point;

use super::{Duty, Presence, Purpose, Robot};
use crate::driver::Phase;
use crate::fault::Fault;
use crate::protocol::Order;
use crate::status::{RobotState, RobotStatus};

impl Robot {
    /// The best guess of where it is: as reported, or else where it was last sent.
    pub fn whereabouts(&self) -> Option<Point> {
        self.driver.position.or(self.driver.aim.map(|aim| aim.at))
    }

    /// Whether it has got as far as it will in this episode.
    pub fn has_arrived(&self) -> bool {
        self.is_holding() && self.errand() == self.post
    }

    /// Whether it should be at the end of its errand.
    pub fn is_holding(&self) -> bool {
        self.errand().is_some_and(|to| self.driver.aims_at(to)) && matches!(self.driver.phase, Phase::Holding { .. })
    }

    /// Whether its position shows that too.
    pub fn is_standing(&self) -> bool {
        self.is_holding() && self.driver.phase == Phase::Holding { confirmed: true }
    }

    /// Whether it stands where a goal has taken it on this errand.
    pub fn has_driven(&self) -> bool {
        self.is_standing() && self.driver.goals_sent > self.goals_before
    }

    /// Whether it would count if it stood on a post.
    pub fn is_alive(&self) -> bool {
        self.post.is_some() && self.driver.available && self.driver.is_located()
    }

    pub fn is_making_way(&self) -> bool {
        self.purpose == Purpose::MakingWay
    }

    pub fn refuses_goals(&self) -> bool {
        self.trouble.is_some_and(|trouble| trouble.ends_with_acceptance)
    }

    /// Whether it has worse trouble than an abort, which any drive may have.
    pub fn is_held_up(&self) -> bool {
        self.trouble.is_some_and(|trouble| trouble.last != Fault::Aborted)
    }

    /// Its failures in a row, if the last may be due to where it was sent.
    pub fn failed_to_reach(&self) -> u32 {
        self.trouble.filter(|trouble| trouble.last.may_be_the_post()).map_or(0, |trouble| trouble.failures)
    }

    /// Where it was last seen, if it is out.
    pub fn in_the_way_at(&self) -> Option<Point> {
        self.driver.position.filter(|_| matches!(self.duty, Duty::Out(_)))
    }

    pub fn heading_rad(&self) -> f64 {
        self.driver.heading_rad
    }

    /// Whether a goal for its post is about to go out.
    pub fn awaits_goal(&self) -> bool {
        let has_goal =
            matches!(self.driver.phase, Phase::Sending { .. } | Phase::Driving { .. } | Phase::Verifying { .. });
        let is_served = |post| self.driver.aims_at(post) && (has_goal || self.is_holding());
        // A robot that merely failed its last drive still answers promptly.
        let is_unresponsive = self.trouble.is_some_and(|trouble| trouble.last.ends_with_acceptance());
        let is_backing_off = self.trouble.is_some() && self.driver.phase == Phase::Idle;
        self.errand().is_some_and(|post| !is_served(post))
            && self.driver.available
            && !is_unresponsive
            && !is_backing_off
    }

    /// The order that stops it, if it may be driving and can be reached.
    pub fn stop_order(&self) -> Option<Order> {
        let order = match self.driver.phase {
            Phase::Clearing { .. } => Some(Order::CancelAll),
            _ if self.driver.pose_is_live => Some(Order::CancelAll),
            _ => self.driver.live_goal().map(Order::Cancel),
        };
        order.filter(|_| self.driver.available)
    }

    pub fn presence(&self) -> Presence {
        match self.state() {
            RobotState::OnPost => Presence::OnPost,
            RobotState::Waiting | RobotState::Driving | RobotState::Cancelling
                if self.post.is_some() && self.trouble.is_none() =>
            {
                Presence::OnItsWay
            }
            _ => Presence::Missing,
        }
    }

    fn state(&self) -> RobotState {
        match (self.duty, self.driver.phase) {
            (Duty::Out(_), _) => RobotState::Out,
            (_, Phase::Clearing { .. } | Phase::Cancelling { .. }) => RobotState::Cancelling,
            (_, Phase::Sending { .. } | Phase::Driving { .. } | Phase::Verifying { .. }) => RobotState::Driving,
            _ if self.post.is_none() => RobotState::Idle,
            _ if !self.has_arrived() => RobotState::Waiting,
            _ if self.is_standing() => RobotState::OnPost,
            _ => RobotState::Unconfirmed,
        }
    }

    pub fn status(&self) -> RobotStatus {
        RobotStatus {
            name: self.name.clone(),
            state: self.state(),
            post: self.post.map(|post| post.at),
            position: self.driver.position,
            failures: self.trouble.map_or(0, |trouble| trouble.failures),
            fault: self.trouble.map(|trouble| trouble.last.to_string()),
            kind: self.kind.clone(),
            post_heading_deg: self.post.and_then(|post| post.heading_deg),
            heading_deg: self.heading_tolerance_deg.and(self.driver.yaw_rad).map(f64::to_degrees),
        }
    }
}
