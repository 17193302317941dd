//! The loop that joins the fleet's state machine to ROS and to the worker.

use std::time::{Duration, Instant};

use cordon_core::Lottery;
use cordon_fleet::{Command, Event, Fleet, Level, Report, State};
use cordon_node::{Error, ParameterServer, Result, Ros};
use r2r::ParameterValue;

use crate::clock::Clock;
use crate::config::Config;
use crate::link::RobotLink;
use crate::map_topics::MapTopics;
use crate::publishers::Publishers;
use crate::recorder::Recorder;
use crate::services::{Service, Services};
use crate::staging::Staging;
use crate::start_up::StartUp;
use crate::worker::{Answer, Job, Worker};

/// How long the results of cancelled goals are awaited at the end, and then how long the last cancels get to leave.
const SHUTDOWN_WAIT: Duration = Duration::from_secs(2);
const LAST_WORDS: Duration = Duration::from_millis(500);
/// Positions come at 100 Hz from each robot and rarely change the status, so they alone do not have it looked at.
const STATUS_PERIOD: Duration = Duration::from_millis(50);

pub struct Planner<'a> {
    ros: &'a mut Ros,
    config: Config,
    parameters: ParameterServer,
    clock: Clock,
    fleet: Fleet,
    worker: Worker,
    /// r2r cannot destroy a client, so a robot that leaves keeps its link, and has it again if it comes back.
    links: Vec<RobotLink>,
    maps: MapTopics,
    services: Services,
    publishers: Publishers,
    recorder: Option<Recorder>,
    start_up: Option<StartUp>,
    status_due: Instant,
}

impl<'a> Planner<'a> {
    pub fn start(ros: &'a mut Ros) -> Result<Self> {
        let (config, parameters) = Config::read(ros)?;
        let staging = Staging::open(config.solving.clone()).map_err(Error::BadInput)?;
        if config.seed.is_some() {
            ros.log.warn("the seed is fixed, so whoever knows it knows every draw, and the guarantee is void");
        }
        if config.fleet.localisation_error_m == 0.0 {
            ros.log.info("the guarantee takes robots to be where they say that they are, as localisation_error_m is 0");
        }
        let lottery = Lottery::new(config.seed).map_err(std::io::Error::other)?;
        let mut planner = Self {
            recorder: config.record.as_deref().map(Recorder::new).transpose()?,
            clock: Clock::new(config.use_sim_time),
            fleet: Fleet::new(config.fleet.clone(), lottery),
            worker: Worker::start(staging, config.solving.clone())?,
            links: Vec::new(),
            maps: MapTopics::new(ros, &config.frame_id)?,
            services: Services::new(ros)?,
            publishers: Publishers::new(ros, &config.frame_id)?,
            start_up: Some(StartUp::new()),
            status_due: Instant::now(),
            ros,
            config,
            parameters,
        };
        planner.set_robots(planner.config.robots.clone());
        Ok(planner)
    }

    /// Runs until a signal comes, and then stops the robots.
    pub async fn run(mut self) -> Result<()> {
        while !self.ros.is_interrupted() && self.worker.is_alive() {
            self.turn().await;
        }
        let result = if self.worker.is_alive() { Ok(()) } else { Err(std::io::Error::other("the solver crashed")) };
        self.handle(Event::Stop);
        self.spin_until_stopped(SHUTDOWN_WAIT).await;
        for (name, order) in self.fleet.stop_orders() {
            self.ros.log.warn(format!("{name} has not confirmed that it has stopped"));
            self.links.iter_mut().filter(|link| link.name == name).for_each(|link| link.order(order, 0.0));
        }
        self.spin_until_stopped(LAST_WORDS).await;
        self.services.refuse_draw("the planner is stopping");
        self.services.answer_drawn(Duration::ZERO);
        self.worker.stop(SHUTDOWN_WAIT);
        Ok(result?)
    }

    async fn spin_until_stopped(&mut self, limit: Duration) {
        let start = Instant::now();
        self.turn().await;
        while self.fleet.stop_orders().next().is_some() && start.elapsed() < limit {
            self.turn().await;
        }
    }

    async fn turn(&mut self) {
        self.ros.spin().await;
        if let Some(ParameterValue::StringArray(robots)) = self.parameters.take_change("robots") {
            self.set_robots(robots);
        }
        for link in 0..self.links.len() {
            for report in self.links[link].poll() {
                self.handle(Event::Robot(self.links[link].name.clone(), report));
            }
        }
        while let Some((topic, change)) = self.maps.poll() {
            self.worker.submit(Job::Offer(topic, change.into()));
        }
        while let Some(answer) = self.worker.poll() {
            self.take(answer);
        }
        self.serve();
        self.finish_start_up();
        self.fleet.tick(self.clock.now(self.ros));
        self.carry_out();
        if self.start_up.is_none() && self.fleet.state() == State::WaitingForMap {
            self.maps.remind(self.ros, &self.config.robots);
        }
        if Instant::now() >= self.status_due {
            self.publish_status();
        }
        // The fleet's own deadlines stand still with a paused clock, but a caller should not hang.
        self.services.answer_drawn(2 * self.config.fleet.reply_timeout);
    }

    fn set_robots(&mut self, robots: Vec<String>) {
        for name in &robots {
            if self.links.iter().all(|link| link.name != *name) {
                match RobotLink::new(self.ros, name, &self.config) {
                    Ok(link) => {
                        self.ros.log.info(format!("{name} gets its goals on {}", link.address));
                        self.links.push(link);
                    }
                    Err(error) => self.ros.log.error(format!("{name} cannot be reached: {error}")),
                }
            }
        }
        self.config.robots.clone_from(&robots);
        self.handle(Event::Robots(robots));
    }

    fn finish_start_up(&mut self) {
        let Some(start_up) = self.start_up.take_if(|start_up| start_up.is_over(self.ros, &self.links, &self.maps))
        else {
            return;
        };
        if start_up.has_site {
            self.handle(Event::SiteChanged);
        }
        if !self.services.awaiting_draw.is_empty() {
            self.handle(Event::NextEpisode);
        }
    }

    fn serve(&mut self) {
        while let Some((service, call)) = self.services.poll() {
            match service {
                Service::NextEpisode => {
                    self.services.awaiting_draw.push(call);
                    if self.start_up.is_none() {
                        self.handle(Event::NextEpisode);
                    }
                }
                Service::Pause | Service::Resume => {
                    self.handle(if service == Service::Pause { Event::Pause } else { Event::Resume });
                    self.publish_status();
                    call.answer(Ok(self.fleet.state().name()));
                }
                Service::Reload => {
                    self.services.awaiting_reload.push_back(call);
                    self.worker.submit(Job::Reload);
                }
            }
        }
    }

    fn take(&mut self, answer: Answer) {
        match (answer, &mut self.start_up) {
            (Answer::Event(Event::SiteChanged), Some(start_up)) => start_up.has_site = true,
            (Answer::Event(event), _) => self.handle(event),
            (Answer::SolveTime(time), _) => self.publishers.solve_time = time,
            (Answer::HeldToRoads(is_held), _) => self.publishers.is_held_to_roads = is_held,
            (Answer::Reloaded(result), _) => {
                if let Some(call) = self.services.awaiting_reload.pop_front() {
                    call.answer(result.as_deref().map_err(String::as_str));
                }
            }
            (Answer::Refusal(refusal), _) => self.publishers.refusal = refusal,
            (Answer::Markers(markers), _) => self.publishers.show(self.ros, &markers),
            (Answer::Log(level, text), _) => self.log(level, &text),
        }
    }

    fn handle(&mut self, event: Event) {
        if !matches!(event, Event::Robot(_, Report::Position(_) | Report::Facing(_))) {
            self.status_due = Instant::now();
        }
        self.fleet.handle(self.clock.now(self.ros), event);
        self.carry_out();
    }

    fn carry_out(&mut self) {
        while let Some(command) = self.fleet.poll() {
            self.status_due = Instant::now();
            match command {
                Command::Robot(name, order) => {
                    let links = self.links.iter_mut().filter(|link| link.name == name);
                    links.for_each(|link| link.order(order, self.fleet.heading_rad(&name)));
                }
                Command::Plan { id, positions } => {
                    self.worker.submit(Job::Plan(id, positions, self.fleet.outset().into()))
                }
                Command::Prove { id, plan, formations } => {
                    let tolerance_m = self.fleet.status().tolerance_in_force_m;
                    self.worker.submit(Job::Prove { id, plan, formations, tolerance_m });
                }
                Command::FindTrialSpot { robot, position } => self.worker.submit(Job::TrialSpot(robot, position)),
                Command::EpisodeBegan => self.begin_episode(),
                Command::GoalsSent => {
                    self.publish_status();
                    self.services.answer_drawn(Duration::ZERO);
                }
                Command::NoEpisode(reason) => self.services.refuse_draw(&reason),
                Command::Record(record) => self.recorder.iter().for_each(|recorder| recorder.write(self.ros, &record)),
                Command::Log(level, text) => self.log(level, &text),
            }
        }
    }

    fn begin_episode(&mut self) {
        self.publish_status();
        let status = self.fleet.status();
        let (number, formation) = status.draw.map_or((0, 0), |draw| (draw.episode, draw.formation));
        self.services.drawn(&format!("episode {number}, guarantee {}", status.guarantee));
        self.worker.submit(Job::Markers(formation, status.robots));
    }

    fn publish_status(&mut self) {
        self.status_due = Instant::now() + STATUS_PERIOD;
        self.publishers.update(self.ros, &self.fleet.status(), self.fleet.deployment());
    }

    fn log(&self, level: Level, text: &str) {
        match level {
            Level::Info => self.ros.log.info(text),
            Level::Warning => self.ros.log.warn(text),
            Level::Error => self.ros.log.error(text),
        }
    }
}
