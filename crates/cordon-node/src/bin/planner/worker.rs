//! The thread that reads maps, solves and proves, so that the ROS thread never waits. It never calls ROS itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use cordon_core::{Formation, Point};
use cordon_fleet::{Deployment, Event, Level, Outset, PlanId, ProofId, Report, RobotStatus};

use crate::config::Solving;
use crate::inputs::{Change, Inputs};
use crate::markers::{EpisodeMarkers, Fixtures};
use crate::site_solver::{Request, SiteSolver, Solved};
use crate::staging::{Staging, Uptake};
use crate::watch::Watch;

pub enum Job {
    /// A message, and the topic that it came on.
    Offer(String, Box<Result<Change, String>>),
    Reload,
    Plan(PlanId, Vec<Option<Point>>, Box<Outset>),
    Prove {
        id: ProofId,
        plan: PlanId,
        formations: Vec<Formation>,
        tolerance_m: f64,
    },
    TrialSpot(String, Option<Point>),
    /// Works out the footprints of an episode's robots.
    Markers(usize, Vec<RobotStatus>),
}

pub enum Answer {
    Event(Event),
    /// The time that the next plan took.
    SolveTime(Duration),
    HeldToRoads(bool),
    Reloaded(Result<String, String>),
    /// Why the newest map, mask or scenario is not in use, or `None` now that it is.
    Refusal(Option<String>),
    Markers(EpisodeMarkers),
    Log(Level, String),
}

/// The numbers of the last job that makes earlier plans useless, and of the last that makes earlier proofs so.
#[derive(Default)]
struct Newest {
    plan: AtomicU64,
    proof: AtomicU64,
}

pub struct Worker {
    jobs: Sender<(u64, Job)>,
    answers: Receiver<Answer>,
    newest: Arc<Newest>,
    submitted: u64,
    thread: JoinHandle<()>,
}

impl Worker {
    pub fn start(staging: Staging, solving: Solving) -> std::io::Result<Self> {
        let ((jobs, inbox), (outbox, answers)) = (channel(), channel());
        let newest = Arc::<Newest>::default();
        let mut desk = Desk {
            staging,
            solving,
            outbox,
            newest: newest.clone(),
            solver_since: PlanId::default(),
            remarks: Vec::new(),
        };
        let thread = std::thread::Builder::new().name("solver".into()).spawn(move || {
            if let Some(site) = &desk.staging.staged {
                desk.staged(site.warnings());
            }
            inbox.into_iter().for_each(|(number, job)| desk.work(number, job));
        })?;
        Ok(Self { jobs, answers, newest, submitted: 0, thread })
    }

    pub fn submit(&mut self, job: Job) {
        self.submitted += 1;
        if matches!(job, Job::Plan(..)) {
            self.newest.plan.store(self.submitted, Relaxed);
        }
        if matches!(job, Job::Plan(..) | Job::Prove { .. } | Job::Markers(..)) {
            self.newest.proof.store(self.submitted, Relaxed);
        }
        // A worker that has died is noticed through `is_alive`.
        self.jobs.send((self.submitted, job)).ok();
    }

    pub fn poll(&self) -> Option<Answer> {
        self.answers.try_recv().ok()
    }

    pub fn is_alive(&self) -> bool {
        !self.thread.is_finished()
    }

    /// Ends any solve, and waits briefly for that. Reading a map cannot be ended, and is simply left.
    pub fn stop(self, patience: Duration) {
        self.newest.plan.store(u64::MAX, Relaxed);
        self.newest.proof.store(u64::MAX, Relaxed);
        drop(self.jobs);
        let start = Instant::now();
        while self.answers.recv_timeout(patience.saturating_sub(start.elapsed())).is_ok() {}
    }
}

struct Desk {
    staging: Staging,
    solving: Solving,
    outbox: Sender<Answer>,
    newest: Arc<Newest>,
    /// The first plan that was made on the current site.
    solver_since: PlanId,
    /// What has been said of the last plan, and is not repeated.
    remarks: Vec<String>,
}

impl Desk {
    fn work(&mut self, number: u64, job: Job) {
        match job {
            Job::Offer(topic, change) => drop(self.offer(&format!("the message on {topic}"), *change)),
            Job::Reload => {
                let change = Inputs::load(&self.solving.scenario).map(Box::new).map(Change::Scenario);
                let result = self.offer("the reloaded scenario", change);
                self.answer(Answer::Reloaded(result));
            }
            Job::Plan(id, positions, outset) if self.newest.plan.load(Relaxed) == number => {
                let start = Instant::now();
                let result = self.plan(number, id, Request { positions: &positions, outset: &outset });
                self.answer(Answer::SolveTime(start.elapsed()));
                self.answer(Answer::HeldToRoads(
                    self.staging.current.as_ref().is_some_and(SiteSolver::is_held_to_roads),
                ));
                self.answer(Answer::Event(Event::Planned(id, result)));
            }
            Job::Prove { id, plan, formations, tolerance_m }
                if self.newest.proof.load(Relaxed) == number && plan >= self.solver_since =>
            {
                let Some(site) = &mut self.staging.current else { return };
                let watch = Watch::new(&self.newest.proof, number, site.time_limit());
                let answer = match site.prove(&formations, tolerance_m, &watch) {
                    Ok(guarantee) => Answer::Event(Event::Proven(id, guarantee)),
                    Err(error) => Answer::Log(Level::Error, format!("the guarantee in force stays 0: {error}")),
                };
                self.answer(answer);
            }
            Job::Plan(..) | Job::Prove { .. } => {}
            Job::TrialSpot(robot, position) => {
                let spot = self.staging.current.as_mut().and_then(|site| site.trial_spot(&robot, position));
                self.answer(Answer::Event(Event::Robot(robot, Report::TrialSpot(spot))));
            }
            Job::Markers(formation, robots) => {
                let Some(site @ SiteSolver { solved: Some(Solved { plan, solver, fixtures, .. }), .. }) =
                    &self.staging.current
                else {
                    return;
                };
                let Some(drawn) = plan.formations.get(formation) else { return };
                let footprints = drawn.postings(&plan.team).map(|posting| solver.footprint_of(&posting)).collect();
                let fixtures = fixtures.get_or_init(|| Fixtures::of(solver).into()).clone();
                let (backdrop, plan) = (site.backdrop.clone(), plan.clone());
                self.answer(Answer::Markers(EpisodeMarkers { backdrop, fixtures, plan, robots, footprints }));
            }
        }
    }

    fn offer(&mut self, what: &str, change: Result<Change, String>) -> Result<String, String> {
        let text = match change.and_then(|change| self.staging.offer(&change)) {
            Ok(Uptake::Same) => return Ok(format!("{what} is unchanged")),
            Ok(Uptake::Unused(reason)) => format!("{what} is not used, since {reason}"),
            Ok(Uptake::AwaitsMap) => format!("{what} will be used once there is a map"),
            Ok(Uptake::Staged { warnings }) => {
                self.staged(warnings);
                format!("{what} takes effect at the next episode")
            }
            Err(problem) => return Err(self.refuse(what, &problem)),
        };
        self.answer(Answer::Log(Level::Info, text.clone()));
        Ok(text)
    }

    fn staged(&self, warnings: Vec<String>) {
        warnings.into_iter().for_each(|warning| self.answer(Answer::Log(Level::Warning, warning)));
        self.answer(Answer::Refusal(None));
        self.answer(Answer::Event(Event::SiteChanged));
    }

    fn refuse(&self, what: &str, problem: &str) -> String {
        let kept = if self.staging.current.is_some() { ", and the last good plan stays" } else { "" };
        let text = format!("{what} is refused{kept}: {problem}");
        self.answer(Answer::Log(Level::Error, text.clone()));
        self.answer(Answer::Refusal(Some(text.clone())));
        text
    }

    /// Plans on the staged site if there is one, and otherwise or failing that on the current one.
    fn plan(&mut self, number: u64, id: PlanId, request: Request) -> Result<Deployment, String> {
        if let Some(mut staged) = self.staging.staged.take() {
            let result = self.deploy(&mut staged, number, request);
            match &result {
                Ok(_) => (self.staging.current, self.solver_since) = (Some(staged), id),
                Err(problem) if self.staging.current.is_some() && self.newest.plan.load(Relaxed) == number => {
                    self.staging.discard_staged();
                    self.refuse("the new site", problem);
                    return self.plan(number, id, request);
                }
                Err(_) => self.staging.staged = Some(staged),
            }
            return result;
        }
        let mut current = self.staging.current.take().ok_or("there is no map")?;
        let result = self.deploy(&mut current, number, request);
        self.staging.current = Some(current);
        result
    }

    fn deploy(&mut self, site: &mut SiteSolver, number: u64, request: Request) -> Result<Deployment, String> {
        let result = site.deploy(request, &Watch::new(&self.newest.plan, number, site.time_limit()));
        for remark in site.remarks.iter().filter(|remark| !self.remarks.contains(remark)) {
            self.answer(Answer::Log(Level::Warning, remark.clone()));
        }
        self.remarks.clone_from(&site.remarks);
        result
    }

    fn answer(&self, answer: Answer) {
        // Nobody listens once the planner is stopping.
        self.outbox.send(answer).ok();
    }
}
