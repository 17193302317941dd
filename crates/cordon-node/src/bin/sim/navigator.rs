//! What Jazzy's bt_navigator does with goals, with its default tree and parameters.

use std::sync::Arc;
use std::thread::JoinHandle;

use cordon_core::Point;
use cordon_node::convert::{point_from, pose_message};
use r2r::builtin_interfaces::msg::Duration;
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav2_msgs::action::NavigateToPose::Feedback;
use r2r::std_msgs::msg::Header;
use r2r::unique_identifier_msgs::msg::UUID;

use crate::action_server::{ActionServer, Goal, GoalState};
use crate::balking::balks;
use crate::chassis::{Chassis, GOAL_TOLERANCE_RAD, Pose};
use crate::fault::SimFault;
use crate::terrain::Terrain;

const REPLAN_PERIOD_S: f64 = 1.0;
/// The time from a cancel to its result.
const HALT_TICKS: u32 = 10;
const RETRIES: i16 = 6;
/// How long one try lasts when the robot has a path but does not move, and when it has no path.
const NO_PROGRESS_S: f64 = 10.0;
const NO_PATH_S: f64 = 1.0;
/// How long a robot with hiccups drives under one run of the tree.
const HICCUP_S: f64 = 2.0;
const TURN_RAD_PER_S: f64 = 1.0;

/// Error codes of `FollowPath` and `ComputePathToPose`.
const NO_ERROR: u16 = 0;
const CONTROLLER_FAILED: u16 = 100;
const NO_PROGRESS: u16 = 105;
const GOAL_OUTSIDE_MAP: u16 = 204;
const NO_VALID_PATH: u16 = 208;

/// All that the navigator reads and moves in one tick.
pub struct Tick<'a> {
    pub server: &'a mut ActionServer,
    pub chassis: &'a mut Chassis,
    pub terrain: &'a Arc<Terrain>,
    pub faults: &'a [SimFault],
    /// The global frame and the time.
    pub header: &'a Header,
    pub elapsed_s: f64,
    /// Whether something kept the robot from driving.
    pub is_stalled: bool,
}

/// Where the tree is with the path to its target.
enum PathState {
    Wanted,
    Sought(JoinHandle<Option<Vec<Point>>>),
    Found,
    NotFound,
}

/// One run of the tree. Preemption changes its goal, but does not restart it.
struct Run {
    id: UUID,
    target: Pose,
    /// Whether `path` leads to an earlier target.
    is_outdated: bool,
    path: PathState,
    has_set_off: bool,
    driven_s: f64,
    tree_s: f64,
    goal_s: f64,
    failing_s: f64,
    retries: i16,
    recoveries: i16,
    halting_ticks: Option<u32>,
}

#[derive(Default)]
pub struct Navigator {
    run: Option<Run>,
    pending: Option<Goal>,
}

impl Navigator {
    /// Takes a goal that the server has accepted.
    pub fn receive(&mut self, goal: Goal, tick: &mut Tick) {
        if self.run.is_none() {
            self.start(goal, tick.server, &tick.header.frame_id);
        } else if let Some(overtaken) = self.pending.replace(goal) {
            terminate(tick.server, &overtaken.id, NO_ERROR);
        }
    }

    /// Whether the robot has a goal for which it has not begun to move.
    pub fn has_yet_to_set_off(&self) -> bool {
        self.run.as_ref().is_some_and(|run| !run.has_set_off)
    }

    /// Returns whether a goal has just succeeded.
    pub fn tick(&mut self, tick: &mut Tick) -> bool {
        let Some(run) = &mut self.run else { return false };
        let consulted = self.pending.as_ref().map_or(&run.id, |pending| &pending.id);
        if run.halting_ticks.is_some() || tick.server.is_canceling(consulted) {
            let ticks = run.halting_ticks.get_or_insert(0);
            *ticks += 1;
            if *ticks > HALT_TICKS {
                self.halt(tick, NO_ERROR);
            }
            return false;
        }
        if let Some(goal) = self.pending.take() {
            run.preempt(goal, tick);
        }
        match run.step(tick) {
            None => tick.server.publish_feedback(&run.id, run.feedback(tick)),
            Some(Err(error_code)) => self.halt(tick, error_code),
            Some(Ok(())) => {
                tick.chassis.stop();
                tick.server.finish(&run.id, GoalState::Succeeded, NO_ERROR);
                self.run = None;
                return true;
            }
        }
        false
    }

    fn start(&mut self, goal: Goal, server: &mut ActionServer, frame: &str) {
        match target_of(&goal, frame).filter(|_| goal.request.behavior_tree.is_empty()) {
            None => terminate(server, &goal.id, NO_ERROR),
            Some(target) => self.run = Some(Run::new(goal.id, target)),
        }
    }

    /// Ends the running goal and the pending one with it.
    fn halt(&mut self, tick: &mut Tick, error_code: u16) {
        if let Some(run) = self.run.take() {
            terminate(tick.server, &run.id, error_code);
        }
        if let Some(pending) = self.pending.take() {
            terminate(tick.server, &pending.id, error_code);
        }
        if !tick.faults.contains(&SimFault::Runaway) {
            tick.chassis.stop();
        }
    }
}

impl Run {
    fn new(id: UUID, target: Pose) -> Self {
        Self {
            id,
            target,
            is_outdated: false,
            path: PathState::Wanted,
            has_set_off: false,
            driven_s: 0.0,
            tree_s: 0.0,
            goal_s: 0.0,
            failing_s: 0.0,
            retries: 0,
            recoveries: 0,
            halting_ticks: None,
        }
    }

    fn preempt(&mut self, goal: Goal, tick: &mut Tick) {
        if !goal.request.behavior_tree.is_empty() {
            return terminate(tick.server, &goal.id, NO_ERROR);
        }
        tick.server.finish(&self.id, GoalState::Aborted, NO_ERROR);
        // With a goal that it cannot transform, Nav2 drives on to the old pose under the new id.
        if let Some(target) = target_of(&goal, &tick.header.frame_id) {
            (self.target, self.is_outdated, self.goal_s, self.recoveries) = (target, true, 0.0, 0);
        }
        self.id = goal.id;
    }

    /// One tick of the tree. Returns its outcome if it has ended.
    fn step(&mut self, tick: &mut Tick) -> Option<Result<(), u16>> {
        let has = |fault| tick.faults.contains(&fault);
        if has(SimFault::Inactive) {
            return Some(Err(NO_ERROR));
        } else if has(SimFault::Abort) {
            return Some(Err(CONTROLLER_FAILED));
        } else if has(SimFault::FalseSuccess) {
            return Some(Ok(()));
        }

        let period = |time_s: f64| (time_s / REPLAN_PERIOD_S).floor();
        if self.is_outdated && period(self.tree_s + tick.elapsed_s) > period(self.tree_s) {
            (self.path, self.is_outdated) = (PathState::Wanted, false);
        }
        self.tree_s += tick.elapsed_s;
        self.goal_s += tick.elapsed_s;

        match &self.path {
            PathState::Wanted if !tick.terrain.contains(self.target.position) => return Some(Err(GOAL_OUTSIDE_MAP)),
            PathState::Wanted => {
                tick.chassis.stop();
                let (terrain, from, to) = (tick.terrain.clone(), tick.chassis.pose.position, self.target.position);
                // A search across a large map takes long enough to hold up every other robot.
                let search = std::thread::Builder::new().spawn(move || terrain.path(from, to));
                self.path = search.map_or(PathState::NotFound, PathState::Sought);
            }
            PathState::Sought(search) if search.is_finished() => {
                if let PathState::Sought(search) = std::mem::replace(&mut self.path, PathState::NotFound)
                    && let Ok(Some(path)) = search.join()
                {
                    tick.chassis.follow(path);
                    self.path = PathState::Found;
                    self.try_to_set_off(tick);
                }
            }
            PathState::Sought(_) => {}
            PathState::Found if tick.chassis.is_parked() && has(SimFault::EndlessTurn) => {
                tick.chassis.turn(TURN_RAD_PER_S * tick.elapsed_s);
            }
            // The path's end may be an earlier goal's, or only near this one. Nav2 does not check.
            PathState::Found if tick.chassis.is_parked() => {
                let short_rad = if has(SimFault::Imprecise) { GOAL_TOLERANCE_RAD } else { 0.0 };
                match tick.chassis.turn_to_rad(self.target.yaw_rad, short_rad).filter(|_| !has(SimFault::NoTurn)) {
                    None => return Some(Ok(())),
                    Some(_) if has(SimFault::Stuck) => return self.fail(tick.elapsed_s, NO_PROGRESS_S, NO_PROGRESS),
                    Some(angle_rad) => tick.chassis.turn_for(angle_rad, tick.elapsed_s),
                }
            }
            PathState::Found if tick.is_stalled => {
                self.try_to_set_off(tick);
                return self.fail(tick.elapsed_s, NO_PROGRESS_S, NO_PROGRESS);
            }
            PathState::Found => {
                (self.failing_s, self.driven_s) = (0.0, self.driven_s + tick.elapsed_s);
                if has(SimFault::Hiccups) && self.driven_s >= HICCUP_S {
                    return Some(Err(CONTROLLER_FAILED));
                }
            }
            PathState::NotFound => return self.fail(tick.elapsed_s, NO_PATH_S, NO_VALID_PATH),
        }
        None
    }

    fn try_to_set_off(&mut self, tick: &Tick) {
        self.has_set_off = self.has_set_off || !balks(tick.faults, tick.terrain, tick.chassis.pose, self.target);
    }

    fn fail(&mut self, elapsed_s: f64, try_s: f64, error_code: u16) -> Option<Result<(), u16>> {
        self.failing_s += elapsed_s;
        while self.failing_s >= try_s {
            if self.retries == RETRIES {
                return Some(Err(error_code));
            }
            self.failing_s -= try_s;
            self.retries += 1;
            self.recoveries += 1;
        }
        None
    }

    #[allow(clippy::needless_update, reason = "Lyrical's feedback has two more fields")]
    fn feedback(&self, tick: &Tick) -> Feedback {
        let duration = |time_s: f64| Duration { sec: time_s as i32, nanosec: (time_s.fract() * 1e9) as u32 };
        let (Pose { position, yaw_rad }, remaining_m) = (tick.chassis.pose, tick.chassis.remaining_m());
        let is_moving = remaining_m > 0.1 && !tick.is_stalled;
        Feedback {
            current_pose: PoseStamped { header: tick.header.clone(), pose: pose_message(position, yaw_rad) },
            navigation_time: duration(self.goal_s),
            estimated_time_remaining: duration(if is_moving { remaining_m / tick.chassis.speed_mps } else { 0.0 }),
            number_of_recoveries: self.recoveries,
            distance_remaining: remaining_m as f32,
            ..Default::default()
        }
    }
}

/// A goal that did not succeed counts as cancelled only if somebody asked for that.
fn terminate(server: &mut ActionServer, id: &UUID, error_code: u16) {
    let status = if server.is_canceling(id) { GoalState::Canceled } else { GoalState::Aborted };
    server.finish(id, status, error_code);
}

/// A goal's pose, if it is in the global frame. There is no TF here to transform any other.
fn target_of(goal: &Goal, frame: &str) -> Option<Pose> {
    let PoseStamped { header, pose } = &goal.request.pose;
    let yaw_rad = 2.0 * pose.orientation.z.atan2(pose.orientation.w);
    (header.frame_id == frame && yaw_rad.is_finite()).then(|| Pose { position: point_from(&pose.position), yaw_rad })
}
