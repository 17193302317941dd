//! The team on its way to a draw: who leaves when, and who can be counted on meanwhile.
//!
//! Nothing that the figure in force follows may depend on the draws. So it follows the timetable, and not the robots:
//! one that is early does not count before its slot is over.

use std::time::Duration;

use crate::changeover::Stage;
use crate::pace::Pace;
use crate::pair::{Cue, Departure};
use crate::robot::Robot;
use crate::shortfall::{Reason, Untimed};
use crate::target::Target;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Timetable {
    pub began: Duration,
    pub waves: usize,
    pub slot: Duration,
}

impl Timetable {
    /// The wave whose slot it is, or the number of waves once all are over.
    fn wave(self, now: Duration) -> usize {
        let slots = now.saturating_sub(self.began).as_nanos().checked_div(self.slot.as_nanos());
        slots.map_or(self.waves, |slots| slots.min(self.waves as u128) as usize)
    }
}

/// One robot's way to its post.
#[derive(Debug)]
pub(crate) struct Leg {
    /// The robot's index in the fleet.
    pub robot: usize,
    pub target: Target,
    departure: Departure,
    /// Whether it has left for its lay-by, and whether it has got there.
    is_making_way: bool,
    has_made_way: bool,
    /// When it left for its post.
    left_at: Option<Duration>,
    has_arrived: bool,
    /// Whether its time tells how quick the robots are.
    is_typical: bool,
    /// Whether the robot has been where the timetable has it throughout.
    is_present: bool,
}

impl Leg {
    pub fn new(robot: usize, target: Target, departure: Departure) -> Self {
        Self {
            robot,
            target,
            departure,
            is_making_way: false,
            has_made_way: false,
            left_at: None,
            has_arrived: false,
            is_typical: true,
            is_present: true,
        }
    }
}

#[derive(Debug)]
pub(crate) struct Transit {
    pub legs: Vec<Leg>,
    pub timetable: Result<Timetable, Untimed>,
    /// The first robot that was not on its post by the end of its slot.
    late: Option<usize>,
}

impl Transit {
    /// Tells each robot its post, and takes the old one from every other. Under a timetable, a robot that has to wait
    /// keeps watching from its old post.
    pub fn begin(now: Duration, legs: Vec<Leg>, timetable: Result<Timetable, Untimed>, robots: &mut [Robot]) -> Self {
        for (index, robot) in robots.iter_mut().enumerate() {
            robot.post = legs.iter().find(|leg| leg.robot == index).map(|leg| leg.target.post);
            if robot.post.is_none() || timetable.is_err() {
                robot.send_to(None);
            }
        }
        let mut transit = Self { legs, timetable, late: None };
        transit.release(now, robots);
        transit
    }

    /// Sends off the robots whose turn has come. Returns whether there were any.
    pub fn release(&mut self, now: Duration, robots: &mut [Robot]) -> bool {
        let wave = self.timetable.map_or(usize::MAX, |timetable| timetable.wave(now));
        let mut has_released = false;
        for place in 0..self.legs.len() {
            let Leg { left_at, departure, is_making_way, .. } = &self.legs[place];
            if left_at.is_some() || departure.wave.is_some_and(|own| own > wave) {
                continue;
            }
            let lay_by = departure.lay_by.as_ref().filter(|(_, cues)| !is_making_way && self.have_come(cues));
            let (lay_by, may_leave) = (lay_by.map(|lay_by| lay_by.0), self.have_come(&departure.after));
            let leg = &mut self.legs[place];
            if let Some(lay_by) = lay_by {
                robots[leg.robot].make_way(lay_by);
                (leg.is_making_way, has_released) = (true, true);
            } else if may_leave {
                robots[leg.robot].send_to(Some(leg.target));
                (leg.left_at, has_released) = (Some(now), true);
            }
        }
        has_released
    }

    fn have_come(&self, cues: &[Cue]) -> bool {
        cues.iter().all(|&cue| match cue {
            Cue::Arrived(other) => self.legs[other].has_arrived,
            Cue::MadeWay(other) => self.legs[other].has_made_way,
        })
    }

    /// Notes who has arrived, who is late and who has gone missing.
    pub fn watch(&mut self, now: Duration, robots: &[Robot], pace: &mut Pace) {
        let wave = self.timetable.map_or(0, |timetable| timetable.wave(now));
        for leg in &mut self.legs {
            let robot = &robots[leg.robot];
            if robot.refuses_goals() {
                // Nav2 does that while it starts, and the drive begins afterwards.
                leg.left_at = leg.left_at.and(Some(now));
            } else {
                leg.is_typical &= !robot.is_held_up();
            }
            if let Some(left_at) = leg.left_at.filter(|_| !leg.has_arrived && robot.has_arrived()) {
                leg.has_arrived = true;
                if let Some(drive_m) = leg.target.drive_m.filter(|_| leg.is_typical && robot.has_driven()) {
                    pace.note(drive_m, leg.target.post.heading_deg.is_some(), now.saturating_sub(left_at));
                }
            }
            leg.has_made_way |= leg.is_making_way && robot.is_holding();
            let has_left = leg.left_at.is_some() || leg.is_making_way;
            let is_moving = leg.departure.wave.is_some() && has_left && !leg.has_arrived;
            leg.is_present &= robot.is_alive() && (is_moving || robot.errand().is_none() || robot.is_standing());
            if !leg.has_arrived && leg.departure.wave.is_some_and(|own| own < wave) {
                self.late.get_or_insert(leg.robot);
            }
        }
    }

    /// An operator may move the robots, so the timetable is void.
    pub fn pause(&mut self) {
        self.timetable = Err(Untimed::Paused);
        self.legs.iter_mut().for_each(|leg| leg.is_typical = false);
    }

    pub fn has_overrun(&self) -> bool {
        self.late.is_some()
    }

    /// Whether the timetable has yet to run out.
    pub fn is_running(&self, now: Duration) -> bool {
        self.timetable.is_ok_and(|timetable| timetable.wave(now) < timetable.waves)
    }

    /// What can be counted on before all have arrived, and why no more.
    pub fn stage(&self, now: Duration) -> (Option<Stage>, Reason) {
        match (self.timetable, self.late) {
            (Err(untimed), _) => (None, Reason::Untimed(untimed)),
            (Ok(_), Some(robot)) => (Some(Stage::Stayers), Reason::Late(robot)),
            (Ok(Timetable { waves, .. }), None) if waves == 1 || !self.is_running(now) => {
                (Some(Stage::Stayers), Reason::AllAtOnce)
            }
            (Ok(timetable), None) => {
                let wave = timetable.wave(now);
                (Some(Stage::Wave(wave)), Reason::Wave(wave, timetable.waves))
            }
        }
    }

    pub fn present(&self) -> Vec<bool> {
        self.legs.iter().map(|leg| leg.is_present).collect()
    }
}
