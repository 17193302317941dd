//! A fleet with its robots and its solver. Every event passes through a queue, which a test may hold or shuffle.

mod mixed;

use std::collections::VecDeque;
use std::time::Duration;

use cordon_core::{Formation, Lottery, Plan, Point};
use cordon_fleet::{
    Command, Deployment, Dispatch, Event, Fleet, Order, Record, Report, RobotState, RobotStatus, Settings, State, Way,
};

use crate::bot::{Bot, Habit};
use crate::lanes;
use crate::teams::{OPEN_GROUND, Site};

pub const TICK_S: f64 = 0.1;

/// The defaults, but with episodes on request only.
pub fn on_request() -> Settings {
    every(0)
}

pub fn every(seconds: u64) -> Settings {
    let mut settings = Settings::default();
    settings.episode_period = Duration::from_secs(seconds);
    settings
}

pub fn by_topic() -> Settings {
    let mut settings = on_request();
    settings.dispatch = Dispatch::Topic;
    settings
}

pub fn in_waves(waves: usize, mut settings: Settings) -> Settings {
    settings.changeover_waves = waves;
    settings
}

pub struct World {
    pub fleet: Fleet,
    pub now_s: f64,
    pub bots: Vec<Bot>,
    pub events: VecDeque<Event>,
    pub orders: VecDeque<(usize, Order)>,
    /// Every command that was not for a robot.
    pub commands: Vec<Command>,
    pub solver_fails: bool,
    /// By the size of the team.
    pub plans: Vec<Plan>,
    /// With ways, plans start from the outset and have changeovers. Without, they know distances only.
    pub way: Option<fn(Point, Point) -> Way>,
    /// For robots that have kinds: their ground, and a plan in place of the usual ones.
    pub site: Site,
    pub mixed_plan: Option<Plan>,
    /// The robots for which the last plan was asked.
    asked_for: Vec<String>,
    /// The robots of the present episode, in the deployment's order.
    pub team: Vec<String>,
    dispatch: Dispatch,
}

impl World {
    /// Robots that have not been given a map. Robot i stands 10 m before lane i.
    pub fn without_map(settings: Settings, habits: &[Habit], seed: u64) -> Self {
        let bot = |(lane, &habit)| Bot::new(format!("robot{lane}"), lanes::post(lane) - Point::new(10.0, 0.0), habit);
        let mut world = Self {
            dispatch: settings.dispatch,
            fleet: Fleet::new(settings, Lottery::new(Some(seed)).unwrap()),
            now_s: 0.0,
            bots: habits.iter().enumerate().map(bot).collect(),
            events: VecDeque::new(),
            orders: VecDeque::new(),
            commands: Vec::new(),
            solver_fails: false,
            plans: (0..=habits.len()).map(|robots| lanes::plan(robots.min(lanes::LANES))).collect(),
            way: None,
            site: OPEN_GROUND,
            mixed_plan: None,
            asked_for: Vec::new(),
            team: Vec::new(),
        };
        world.list(&(0..habits.len()).collect::<Vec<_>>());
        world
    }

    /// A fleet whose first episode has just begun.
    pub fn new(settings: Settings, habits: &[Habit]) -> Self {
        let mut world = Self::without_map(settings, habits, 1);
        world.send(Event::SiteChanged);
        world
    }

    /// Healthy robots whose first episode has just begun, and whose later ones have changeovers.
    pub fn with_changeovers(settings: Settings, robots: usize, seed: u64) -> Self {
        let mut world = Self::without_map(settings, &vec![Habit::Healthy; robots], seed);
        world.way = Some(|from, to| Way::new(&[from, to], &[], 0.75));
        world.send(Event::SiteChanged);
        world
    }

    /// Healthy robots on the posts of the first episode.
    pub fn on_station(settings: Settings, robots: usize) -> Self {
        let mut world = Self::new(settings, &vec![Habit::Healthy; robots]);
        world.until_on_station();
        world
    }

    pub fn list(&mut self, bots: &[usize]) {
        self.send(Event::Robots(bots.iter().map(|&bot| self.bots[bot].name.clone()).collect()));
    }

    /// Hands the fleet an event, and lets all that follows at once happen.
    pub fn send(&mut self, event: Event) {
        self.handle(event);
        self.settle();
    }

    /// Hands the fleet an event, and queues what follows.
    pub fn handle(&mut self, event: Event) {
        self.fleet.handle(Duration::from_secs_f64(self.now_s), event);
        self.take_commands();
    }

    pub fn report(&mut self, bot: usize, report: Report) {
        self.handle(Event::Robot(self.bots[bot].name.clone(), report));
    }

    pub fn settle(&mut self) {
        self.take_reports();
        while !(self.events.is_empty() && self.orders.is_empty()) {
            while let Some((bot, order)) = self.orders.pop_front() {
                self.bots[bot].obey(order);
            }
            self.take_reports();
            if let Some(event) = self.events.pop_front() {
                self.handle(event);
            }
        }
    }

    pub fn take_reports(&mut self) {
        for bot in &mut self.bots {
            let is_heard = |report: &Report| {
                let is_answer = matches!(report, Report::Accepted(_) | Report::Rejected(_) | Report::Ended(..));
                self.dispatch == Dispatch::Action || !is_answer
            };
            let heard = bot.reports.drain(..).filter(is_heard);
            self.events.extend(heard.map(|report| Event::Robot(bot.name.clone(), report)));
        }
    }

    /// Lets time pass without delivering anything.
    pub fn pass(&mut self, seconds: f64) {
        self.now_s += seconds;
        self.bots.iter_mut().for_each(|bot| bot.drive(seconds));
        self.fleet.tick(Duration::from_secs_f64(self.now_s));
        self.take_commands();
    }

    pub fn run(&mut self, seconds: f64) {
        let end_s = self.now_s + seconds;
        self.until(seconds + 1.0, |world| world.now_s >= end_s);
    }

    /// Runs until `done`, and gives the seconds that it took.
    #[track_caller]
    pub fn until(&mut self, limit_s: f64, done: impl Fn(&Self) -> bool) -> f64 {
        let start_s = self.now_s;
        self.settle();
        while !done(self) {
            assert!(self.now_s - start_s < limit_s, "not within {limit_s} s: {:#?}", self.fleet.status());
            self.pass(TICK_S);
            self.settle();
        }
        self.now_s - start_s
    }

    #[track_caller]
    pub fn until_on_station(&mut self) -> f64 {
        self.until(120.0, |world| world.fleet.state() == State::OnStation)
    }

    /// Asks for episodes until one gives a robot another post, and leaves that one's orders in the queue.
    pub fn redraw_until_moved(&mut self, bot: usize) {
        let old = self.robot(bot).post;
        self.redraw_until(|world| world.robot(bot).post != old);
    }

    pub fn redraw_until(&mut self, done: impl Fn(&Self) -> bool) {
        while !done(self) {
            self.settle();
            self.handle(Event::NextEpisode);
            let plan = self.events.pop_back().unwrap();
            self.handle(plan);
        }
    }

    pub fn robot(&self, bot: usize) -> RobotStatus {
        self.fleet.status().robots.into_iter().find(|robot| robot.name == self.bots[bot].name).unwrap()
    }

    pub fn episode(&self) -> u64 {
        self.fleet.status().draw.map_or(0, |draw| draw.episode)
    }

    pub fn in_force(&self) -> f64 {
        self.fleet.status().guarantee_in_force
    }

    pub fn count(&self, is_wanted: impl Fn(&Command) -> bool) -> usize {
        self.commands.iter().filter(|command| is_wanted(command)).count()
    }

    pub fn logged(&self, words: &str) -> usize {
        self.count(|command| matches!(command, Command::Log(_, text) if text.contains(words)))
    }

    pub fn records(&self) -> Vec<&Record> {
        let commands = self.commands.iter();
        commands
            .filter_map(|command| if let Command::Record(record) = command { Some(&**record) } else { None })
            .collect()
    }

    /// Drops the commands and orders that are kept for the checks.
    pub fn forget(&mut self) {
        self.commands.clear();
        self.bots.iter_mut().for_each(|bot| bot.orders.clear());
    }

    fn deploy(&self, positions: &[Option<Point>]) -> Deployment {
        fn table<T>(from: &[Point], to: &[Point], entry: fn(Point, Point) -> T) -> Vec<Vec<T>> {
            from.iter().map(|&from| to.iter().map(|&to| entry(from, to)).collect()).collect()
        }
        if !self.bots[0].kind.is_empty() {
            return self.deploy_kinds();
        }
        let plan = self.plans[positions.len()].clone();
        let Some(way) = self.way else {
            let team: Vec<_> = positions.iter().copied().enumerate().collect();
            return Deployment::new(plan, &team, |robots, posts| table(robots, posts, Point::distance));
        };
        let team = Vec::from_iter(0..positions.len());
        let mut deployment = Deployment::from_outset(plan, &team, &self.fleet.outset(), |a, b| table(a, b, way));
        deployment.prove_changeover(|formations, tolerance_m| Some(prove(formations, tolerance_m)));
        deployment
    }

    fn take_commands(&mut self) {
        while let Some(command) = self.fleet.poll() {
            match &command {
                Command::Robot(name, order) => {
                    self.queue_order(name, *order);
                    continue;
                }
                Command::Plan { id, positions } => {
                    let team = self.fleet.status().robots.into_iter().filter(|robot| robot.state != RobotState::Out);
                    self.asked_for = team.map(|robot| robot.name).collect();
                    let result =
                        if self.solver_fails { Err("no route".to_owned()) } else { Ok(self.deploy(positions)) };
                    self.events.push_back(Event::Planned(*id, result));
                }
                Command::Prove { id, formations, .. } => {
                    let tolerance_m = self.fleet.status().tolerance_in_force_m;
                    self.events.push_back(Event::Proven(*id, prove(formations, tolerance_m)));
                }
                Command::FindTrialSpot { robot, position } => {
                    let spot = position.unwrap_or_default() + Point::new(0.0, 2.0);
                    self.events.push_back(Event::Robot(robot.clone(), Report::TrialSpot(Some(spot))));
                }
                Command::EpisodeBegan => self.team = self.asked_for.clone(),
                _ => {}
            }
            self.commands.push(command);
        }
    }

    /// Every test also checks here that no robot ever has two live goals.
    fn queue_order(&mut self, name: &str, order: Order) {
        let index = self.bots.iter().position(|bot| bot.name == name).unwrap();
        if matches!(order, Order::Send(..)) && self.dispatch == Dispatch::Action {
            let in_flight = self.orders.iter().any(|&(bot, order)| bot == index && matches!(order, Order::Send(..)));
            assert!(!in_flight && self.bots[index].goal.is_none(), "a second goal: {:#?}", self.bots[index]);
        }
        self.bots[index].goal_yaw_rad = self.fleet.heading_rad(name);
        self.bots[index].orders.push((self.now_s, order));
        self.orders.push_back((index, order));
    }
}

fn prove(formations: &[Formation], tolerance_m: f64) -> f64 {
    lanes::guarantee(formations) * (1.0 - (tolerance_m - lanes::TOLERANCE_M))
}
