//! A robot behind something like Nav2.

use cordon_core::Point;
use cordon_fleet::{GoalId, Order, Outcome, Report};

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
}

#[derive(Debug)]
pub struct Bot {
    pub name: String,
    pub position: Point,
    pub habit: Habit,
    pub speed_mps: f64,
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

    pub fn move_to(&mut self, position: Point) {
        self.position = position;
        if !matches!(self.habit, Habit::Blind | Habit::Absent) {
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
            Habit::Spinning if left_m <= step_m => self.move_to(to),
            _ if left_m > step_m => self.move_to(self.position + (to - self.position) * (step_m / left_m)),
            _ => {
                self.move_to(to);
                self.end(if self.habit == Habit::Forgetful { Outcome::Unknown } else { Outcome::Succeeded });
            }
        }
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
