mod handover;
mod view;

use std::time::Duration;

use cordon_core::{Formation, Lottery};

use crate::cover::Cover;
use crate::deployment::Deployment;
use crate::doubts::Doubts;
use crate::episode::Episode;
use crate::pace::Pace;
use crate::protocol::{Command, Event, Level, Outbox, PlanId};
use crate::robot::Robot;
use crate::settings::Settings;
use crate::status::{Cause, Draw, Record, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RunMode {
    Running,
    Paused,
    Stopping,
}

/// How far the next episode has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Next {
    NotDue,
    Due { cause: Cause, not_before: Duration },
    Planning { cause: Cause, site_changed: bool },
}

/// Runs the episodes of a fleet. Time is any clock that never runs backwards; it may stand still.
#[derive(Debug)]
pub struct Fleet {
    settings: Settings,
    lottery: Lottery,
    now: Duration,
    mode: RunMode,
    has_site: bool,
    /// Every robot that was ever listed, so that indices stay.
    robots: Vec<Robot>,
    /// The indices of those that plans are made for; `None` until the fleet is first told of its robots.
    team: Option<Vec<usize>>,
    next: Next,
    last_plan: PlanId,
    plan_failure: Option<String>,
    episode: Option<Episode>,
    episodes: u64,
    doubts: Doubts,
    pace: Pace,
    cover: Cover,
    out: Outbox,
}

impl Fleet {
    /// A fleet that waits for its robots and its site.
    pub fn new(settings: Settings, lottery: Lottery) -> Self {
        Self {
            doubts: Doubts::new(settings.arrival_tolerance_m),
            pace: Pace::default(),
            cover: Cover::new(settings.localisation_error_m),
            settings,
            lottery,
            now: Duration::ZERO,
            mode: RunMode::Running,
            has_site: false,
            robots: Vec::new(),
            team: None,
            next: Next::NotDue,
            last_plan: PlanId::default(),
            plan_failure: None,
            episode: None,
            episodes: 0,
            out: Outbox::default(),
        }
    }

    /// Takes in an event that happened at `now`.
    pub fn handle(&mut self, now: Duration, event: Event) {
        self.set_time(now);
        match event {
            Event::Robots(names) => self.list(&names),
            Event::Robot(name, report) => {
                if let Some(robot) = self.robots.iter_mut().find(|robot| robot.name == name) {
                    robot.report(self.now, report);
                }
            }
            Event::SiteChanged => {
                self.has_site = true;
                match &mut self.next {
                    Next::Due { not_before, .. } => *not_before = self.now,
                    Next::Planning { site_changed, .. } => *site_changed = true,
                    Next::NotDue => {}
                }
            }
            Event::Planned(id, result) => self.planned(id, result),
            Event::Proven(id, guarantee) => self.cover.proven(id, guarantee),
            Event::NextEpisode => self.request(),
            Event::Pause if self.mode == RunMode::Running => self.halt(RunMode::Paused, "the planner is paused"),
            Event::Resume if self.mode == RunMode::Paused => {
                self.mode = RunMode::Running;
                self.robots.iter_mut().for_each(|robot| robot.resume(self.now));
                self.out.log(Level::Info, "the planner has resumed");
            }
            Event::Pause | Event::Resume => {}
            Event::Stop => {
                self.end_episode(Cause::Shutdown);
                self.halt(RunMode::Stopping, "the planner is stopping");
            }
        }
        self.advance();
    }

    /// Lets time pass. A deadline is noticed at the first tick or event after it.
    pub fn tick(&mut self, now: Duration) {
        self.set_time(now);
        self.advance();
    }

    /// The next thing to do.
    pub fn poll(&mut self) -> Option<Command> {
        self.out.0.pop_front()
    }

    fn team(&self) -> &[usize] {
        self.team.as_deref().unwrap_or_default()
    }

    fn set_time(&mut self, now: Duration) {
        if let (RunMode::Running, Some(Episode { on_station: Some(time), .. })) = (self.mode, &mut self.episode) {
            *time = time.saturating_add(now.saturating_sub(self.now));
        }
        self.now = self.now.max(now);
    }

    fn list(&mut self, names: &[String]) {
        for name in names {
            if !self.robots.iter().any(|robot| robot.name == *name) {
                self.robots.push(Robot::new(name.clone(), &self.settings));
            }
        }
        self.robots.iter_mut().for_each(|robot| robot.set_listed(names.contains(&robot.name)));
        if self.team.is_none() {
            self.change_team();
        }
    }

    fn halt(&mut self, mode: RunMode, reason: &str) {
        self.mode = mode;
        self.out.log(Level::Info, reason);
        self.episode.iter_mut().for_each(|episode| episode.transit.pause());
        if let Next::Planning { cause, .. } = self.next {
            self.next = Next::Due { cause, not_before: self.now };
            self.out.push(Command::NoEpisode(reason.to_owned()));
        }
    }

    fn request(&mut self) {
        let refusal = match self.state() {
            State::Stopping => "the planner is stopping",
            State::Paused => "the planner is paused; resume it first",
            State::NoRobots => NO_ROBOTS,
            State::WaitingForMap => "there is no usable map yet",
            // The draw is still to come, so it serves this request too.
            _ if matches!(self.next, Next::Planning { site_changed: false, .. }) => return,
            _ => return self.next = Next::Due { cause: Cause::Request, not_before: self.now },
        };
        self.out.push(Command::NoEpisode(refusal.to_owned()));
    }

    fn advance(&mut self) {
        let running = self.mode == RunMode::Running;
        while self.advance_robots(running) {}
        if self.team.is_some() && !members(&self.robots).eq(self.team().iter().copied()) {
            self.change_team();
        }
        if let Some(episode) = &mut self.episode {
            if std::mem::take(&mut episode.has_blocked_post) {
                self.next = Next::Due { cause: Cause::PostBlocked, not_before: self.now };
            }
            let arrived = episode.advance(self.now, &self.robots);
            if arrived && self.next == Next::NotDue {
                self.out.log(Level::Info, format!("episode {}: all robots are on station", episode.draw.episode));
            }
            episode.update_cover(self.now, &self.robots, &self.doubts, &mut self.cover, &mut self.out);
            episode.report_goals_sent(&self.robots, &mut self.out);
            let period = self.settings.episode_period;
            if self.next == Next::NotDue && !period.is_zero() && episode.on_station >= Some(period) {
                self.next = Next::Due { cause: Cause::Timer, not_before: self.now };
            }
        }
        if let Next::Due { cause, not_before } = self.next
            && running
            && self.has_site
            && self.now >= not_before
            && !self.is_between_waves()
        {
            self.doubts.age(self.now);
            self.next = Next::Planning { cause, site_changed: false };
            self.last_plan.0 += 1;
            let positions = self.team().iter().map(|&index| self.robots[index].whereabouts()).collect();
            self.out.push(Command::Plan { id: self.last_plan, positions });
        }
    }

    /// Returns whether a robot has got a new errand.
    fn advance_robots(&mut self, running: bool) -> bool {
        let Self { now, robots, doubts, cover, out, .. } = self;
        robots.iter_mut().for_each(|robot| robot.advance(*now, !running, doubts, out));
        self.episode.as_mut().is_some_and(|episode| {
            episode.transit.watch(*now, robots, &mut self.pace);
            episode.transit.release(*now, robots) || episode.settle_posts(*now, robots, doubts, cover, out)
        })
    }

    fn change_team(&mut self) {
        self.team = Some(members(&self.robots).collect());
        self.next = Next::Due { cause: Cause::TeamChanged, not_before: self.now };
        if self.team().is_empty() {
            self.next = Next::NotDue;
            self.end_episode(Cause::TeamChanged);
            self.out.log(Level::Error, format!("{NO_ROBOTS}; waiting for one to work or to be added to robots"));
            self.out.push(Command::NoEpisode(NO_ROBOTS.to_owned()));
        }
    }

    fn planned(&mut self, id: PlanId, result: Result<Deployment, String>) {
        let Next::Planning { cause, site_changed } = self.next else { return };
        if id != self.last_plan {
            return;
        }
        let drawn = result.and_then(|deployment| {
            let team = deployment.team_among(self.team()).ok_or("its posts do not match the robots")?;
            let formation = self.lottery.draw(&deployment.plan().formations).map_err(|error| error.to_string())?;
            Ok((deployment, team, formation))
        });
        match drawn {
            Ok((deployment, team, formation)) => self.begin_episode(cause, deployment, team, formation),
            Err(reason) => {
                let wait = if site_changed { Duration::ZERO } else { self.settings.retry_period };
                self.next = Next::Due { cause, not_before: self.now.saturating_add(wait) };
                // Asking for the plan may have ended a proof.
                self.cover.reset();
                let text = format!("no new plan, so the robots keep their posts: {reason}");
                if self.plan_failure.replace(reason.clone()) != Some(reason) {
                    self.out.log(Level::Error, &text);
                }
                self.out.push(Command::NoEpisode(text));
            }
        }
    }

    fn begin_episode(&mut self, cause: Cause, deployment: Deployment, team: Vec<usize>, formation: usize) {
        let record = self.record(cause);
        let transit = self.set_off(&deployment, &team, formation);
        self.close_episode(record);
        (self.next, self.plan_failure) = (Next::NotDue, None);
        self.episodes += 1;
        let Formation { positions: posts, headings_deg, kinds, .. } = deployment.plan().formations[formation].clone();
        let draw = Draw { episode: self.episodes, formation, posts, headings_deg, kinds };
        let episode = self.episode.insert(Episode::new(self.last_plan, deployment, draw, transit, self.now));
        episode.announce(&self.robots, &mut self.out);
    }

    fn end_episode(&mut self, ended_by: Cause) {
        self.close_episode(self.record(ended_by));
    }

    fn record(&self, ended_by: Cause) -> Option<Box<Record>> {
        let episode = self.episode.as_ref()?;
        Some(Box::new(Record {
            ended_by,
            duration_s: (self.now - episode.began).as_secs_f64(),
            on_station_s: episode.on_station.unwrap_or_default().as_secs_f64(),
            status: self.status(),
        }))
    }

    fn close_episode(&mut self, record: Option<Box<Record>>) {
        self.episode = None;
        self.cover.reset();
        self.out.0.extend(record.map(Command::Record));
    }
}

const NO_ROBOTS: &str = "no robot is left";

fn members(robots: &[Robot]) -> impl Iterator<Item = usize> {
    (0..robots.len()).filter(|&index| robots[index].is_in_team())
}
