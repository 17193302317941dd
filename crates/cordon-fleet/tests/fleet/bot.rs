//! A robot behind something like Nav2.

use std::f64::consts::{PI, TAU};

use cordon_core::Point;
use cordon_fleet::{GoalId, Order, Outcome, Report};

use crate::lanes::{CAMERA, TOLERANCE_DEG};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Habit {
    Healthy,
    Absent,
    Rejecting,
    /// Takes goals and drives, but answers nothing.
    Mute,
    Aborting,
    Stuck,
    /// Succeeds at once, without moving.
    Lying,
    /// Moves all the time and never arrives.
    Circling,
    IgnoringCancels,
    /// Drives, but never says where it is.
    Blind,
    /// Arrives, but has forgotten the goal by then.
    Forgetful,
    /// Aborts each goal after driving 2 m.
    Flaky,
    /// Gets there, and then turns for ever.
    Spinning,
    /// Drives 1 m to one side or the other, and aborts.
    Pacing,
    /// Aborts goals at this post only.
    BlockedAt(Point),
    /// Succeeds facing this many degrees off the goal's yaw.
    Askew(f64),
    /// Says where it is, but not which way it faces.
    Disoriented,
}

#[derive(Debug)]
pub struct Bot {
    pub name: String,
    pub position: Point,
    pub habit: Habit,
    pub speed_mps: f64,
    /// Only a robot that has a kind turns, and says which way it faces.
    pub kind: &'static str,
    pub yaw_rad: f64,
    pub goal_yaw_rad: f64,
    pub turn_speed_radps: f64,
    /// Where it got its last goal.
    set_off_at: Point,
    pub goal: Option<(GoalId, Point)>,
    /// Every order that the fleet gave it, with the time in seconds.
    pub orders: Vec<(f64, Order)>,
    pub reports: Vec<Report>,
}

impl Bot {
    pub fn new(name: String, position: Point, habit: Habit) -> Self {
        let mut bot = Self {
            name,
            position,
            habit,
            speed_mps: 2.0,
            kind: "",
            yaw_rad: 0.0,
            goal_yaw_rad: 0.0,
            turn_speed_radps: 1.0,
            set_off_at: position,
            goal: None,
            orders: Vec::new(),
            reports: Vec::new(),
        };
        bot.adopt(habit);
        bot.move_to(position);
        bot
    }

    pub fn adopt(&mut self, habit: Habit) {
        self.habit = habit;
        self.reports.push(Report::Available(habit != Habit::Absent));
    }

    pub fn become_a(&mut self, kind: &'static str) {
        self.kind = kind;
        self.move_to(self.position);
    }

    pub fn move_to(&mut self, position: Point) {
        self.position = position;
        if !matches!(self.habit, Habit::Blind | Habit::Absent) {
            let yaw_rad = if self.habit == Habit::Disoriented { f64::NAN } else { self.yaw_rad };
            self.reports.extend((!self.kind.is_empty()).then_some(Report::Facing(yaw_rad)));
            self.reports.push(Report::Position(position));
        }
    }

    pub fn goals(&self) -> Vec<(f64, Point)> {
        let goal = |&(time, order): &(f64, Order)| if let Order::Send(_, to) = order { Some((time, to)) } else { None };
        self.orders.iter().filter_map(goal).collect()
    }

    pub fn obey(&mut self, order: Order) {
        match (order, self.habit) {
            (_, Habit::Absent) | (Order::Cancel(_) | Order::CancelAll, Habit::Mute | Habit::IgnoringCancels) => {}
            (Order::Send(goal, _), Habit::Rejecting) => self.reports.push(Report::Rejected(goal)),
            (Order::Send(goal, to), _) => {
                self.end(Outcome::Aborted);
                (self.goal, self.set_off_at) = (Some((goal, to)), self.position);
                self.answer(Report::Accepted(goal));
            }
            (Order::Cancel(goal), _) if self.goal.is_some_and(|live| live.0 == goal) => self.end(Outcome::Cancelled),
            (Order::Cancel(goal), _) => self.reports.push(Report::Ended(goal, Outcome::Unknown)),
            (Order::CancelAll, _) => {
                let had_goals = self.goal.is_some();
                self.end(Outcome::Cancelled);
                self.reports.push(Report::Cleared { had_goals });
            }
        }
    }

    pub fn drive(&mut self, seconds: f64) {
        let Some((_, to)) = self.goal else { return };
        let (left_m, step_m) = (self.position.distance(to), self.speed_mps * seconds);
        match self.habit {
            Habit::Absent | Habit::Stuck => {}
            Habit::Aborting => self.end(Outcome::Aborted),
            Habit::BlockedAt(blocked) if blocked == to => self.end(Outcome::Aborted),
            Habit::Lying => self.end(Outcome::Succeeded),
            Habit::Circling => self.move_to(Point::new(-1.0 - self.position.x, self.position.y)),
            Habit::Flaky if self.position.distance(self.set_off_at) >= 2.0 => self.end(Outcome::Aborted),
            Habit::Pacing => {
                self.move_to(Point::new(-1.0 - self.position.x, self.position.y));
                self.end(Outcome::Aborted);
            }
            Habit::Spinning if left_m <= step_m => {
                self.yaw_rad += self.turn_speed_radps * seconds;
                self.move_to(to);
            }
            _ if left_m > step_m => {
                self.yaw_rad = (to.y - self.position.y).atan2(to.x - self.position.x);
                self.move_to(self.position + (to - self.position) * (step_m / left_m));
            }
            _ => {
                let has_turned = self.kind.is_empty() || self.turn(seconds);
                self.move_to(to);
                if has_turned {
                    self.end(if self.habit == Habit::Forgetful { Outcome::Unknown } else { Outcome::Succeeded });
                }
            }
        }
    }

    /// Returns whether it faces as it means to.
    fn turn(&mut self, seconds: f64) -> bool {
        let to_rad =
            self.goal_yaw_rad + if let Habit::Askew(off_deg) = self.habit { off_deg.to_radians() } else { 0.0 };
        let (left_rad, step_rad) = ((to_rad - self.yaw_rad + PI).rem_euclid(TAU) - PI, self.turn_speed_radps * seconds);
        self.yaw_rad = if left_rad.abs() <= step_rad { to_rad } else { self.yaw_rad + step_rad.copysign(left_rad) };
        left_rad.abs() <= step_rad
    }

    /// Whether it sees all round, or truly faces this way.
    pub fn faces(&self, heading_deg: f64) -> bool {
        self.kind != CAMERA || (self.yaw_rad - heading_deg.to_radians()).cos() >= TOLERANCE_DEG.to_radians().cos()
    }

    fn end(&mut self, outcome: Outcome) {
        if let Some((goal, _)) = self.goal.take() {
            self.answer(Report::Ended(goal, outcome));
        }
    }

    fn answer(&mut self, report: Report) {
        if self.habit != Habit::Mute {
            self.reports.push(report);
        }
    }
}
