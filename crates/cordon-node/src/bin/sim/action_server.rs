//! The server side of `NavigateToPose`, on its three services and two topics.
//!
//! r2r's own action server cannot end a cancelled goal in any other way than CANCELED, never says so on the status
//! topic, never forgets a goal, and reads freed memory when asked for an unknown one.

use std::time::{Duration, Instant};

use cordon_node::{Result, latched, ready};
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::builtin_interfaces::msg::Time;
use r2r::nav2_msgs::action::NavigateToPose::{self, FeedbackMessage, GetResult, SendGoal};
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile, ServiceRequest, WrappedServiceTypeSupport};

/// How long a finished goal is remembered: Nav2's `action_server_result_timeout`.
const RESULT_TIMEOUT: Duration = Duration::from_secs(900);

/// The numbers of `action_msgs/GoalStatus`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalState {
    Unknown = 0,
    Executing = 2,
    Canceling = 3,
    Succeeded = 4,
    Canceled = 5,
    Aborted = 6,
}

/// The numbers of `action_msgs/CancelGoal`'s reply.
enum CancelReply {
    Accepted = 0,
    Rejected = 1,
    UnknownGoal = 2,
    AlreadyEnded = 3,
}

/// An accepted goal.
pub struct Goal {
    pub id: UUID,
    pub request: NavigateToPose::Goal,
}

struct GoalRecord {
    info: GoalInfo,
    status: GoalState,
    error_code: u16,
    ended: Option<Instant>,
    waiting: Vec<ServiceRequest<GetResult::Service>>,
}

type Requests<S> = LocalBoxStream<'static, ServiceRequest<S>>;

pub struct ActionServer {
    /// Whether goals are accepted.
    pub active: bool,
    /// Whether every reply goes missing.
    pub loses_replies: bool,
    /// Whether results say UNKNOWN instead of the outcome.
    pub hides_outcomes: bool,
    goal_requests: Requests<SendGoal::Service>,
    cancel_requests: Requests<CancelGoal::Service>,
    result_requests: Requests<GetResult::Service>,
    feedback: Publisher<FeedbackMessage>,
    status: Publisher<GoalStatusArray>,
    records: Vec<GoalRecord>,
}

impl ActionServer {
    pub fn new(node: &mut Node, action: &str) -> Result<Self> {
        let name = |part: &str| format!("{action}/_action/{part}");
        let qos = QosProfile::services_default;
        Ok(Self {
            active: true,
            loses_replies: false,
            hides_outcomes: false,
            goal_requests: node.create_service(&name("send_goal"), qos())?.boxed_local(),
            cancel_requests: node.create_service(&name("cancel_goal"), qos())?.boxed_local(),
            result_requests: node.create_service(&name("get_result"), qos())?.boxed_local(),
            feedback: node.create_publisher(&name("feedback"), QosProfile::default())?,
            status: node.create_publisher(&name("status"), latched())?,
            records: Vec::new(),
        })
    }

    /// Answers the requests that have come, and returns the goals that it accepted.
    pub fn serve(&mut self, now: &Time) -> Vec<Goal> {
        let mut goals = Vec::new();
        while let Some(request) = ready(&mut self.goal_requests) {
            let SendGoal::Request { goal_id, goal } = request.message.clone();
            let goal = self.accept(goal_id, goal, now);
            self.reply(request, SendGoal::Response { accepted: goal.is_some(), stamp: now.clone() });
            goals.extend(goal);
        }
        while let Some(request) = ready(&mut self.cancel_requests) {
            let response = self.cancel(&request.message.goal_info);
            self.reply(request, response);
        }
        while let Some(request) = ready(&mut self.result_requests) {
            match self.record(&request.message.goal_id) {
                Some(record) if record.ended.is_none() => record.waiting.push(request),
                Some(&mut GoalRecord { status, error_code, .. }) => self.send_result(request, status, error_code),
                None => self.send_result(request, GoalState::Unknown, 0),
            }
        }
        goals
    }

    /// Takes a goal on, unless the server is inactive or knows its id already.
    pub fn accept(&mut self, id: UUID, request: NavigateToPose::Goal, now: &Time) -> Option<Goal> {
        self.records.retain(|record| record.ended.is_none_or(|ended| ended.elapsed() < RESULT_TIMEOUT));
        if !self.active || self.record(&id).is_some() {
            return None;
        }
        let info = GoalInfo { goal_id: id.clone(), stamp: now.clone() };
        self.records.push(GoalRecord {
            info,
            status: GoalState::Executing,
            error_code: 0,
            ended: None,
            waiting: Vec::new(),
        });
        self.publish_status();
        Some(Goal { id, request })
    }

    pub fn is_canceling(&mut self, id: &UUID) -> bool {
        self.record(id).is_some_and(|record| record.status == GoalState::Canceling)
    }

    pub fn finish(&mut self, id: &UUID, status: GoalState, error_code: u16) {
        let Some(record) = self.record(id) else { return };
        (record.status, record.error_code, record.ended) = (status, error_code, Some(Instant::now()));
        for request in std::mem::take(&mut record.waiting) {
            self.send_result(request, status, error_code);
        }
        self.publish_status();
    }

    /// Drops every goal and the requests that wait for it, and tells nobody, as a process that dies.
    pub fn forget_goals(&mut self) {
        self.records.clear();
    }

    pub fn publish_feedback(&self, id: &UUID, feedback: NavigateToPose::Feedback) {
        self.feedback.publish(&FeedbackMessage { goal_id: id.clone(), feedback }).ok();
    }

    fn record(&mut self, id: &UUID) -> Option<&mut GoalRecord> {
        self.records.iter_mut().rev().find(|record| record.info.goal_id == *id)
    }

    /// A request names one goal, or all up to a time, or both. If it names neither, it means all.
    fn cancel(&mut self, wanted: &GoalInfo) -> CancelGoal::Response {
        let instant = |time: &Time| (time.sec, time.nanosec);
        let has_id = wanted.goal_id.uuid.iter().any(|&byte| byte != 0);
        let has_time = instant(&wanted.stamp) != (0, 0);
        let is_meant = |info: &GoalInfo| {
            let by_time = if has_time { instant(&info.stamp) <= instant(&wanted.stamp) } else { !has_id };
            by_time || info.goal_id == wanted.goal_id
        };
        let mut goals_canceling = Vec::new();
        for record in self.records.iter_mut().filter(|record| record.status == GoalState::Executing) {
            if is_meant(&record.info) {
                record.status = GoalState::Canceling;
                goals_canceling.push(record.info.clone());
            }
        }
        let reply = if !goals_canceling.is_empty() {
            self.publish_status();
            CancelReply::Accepted
        } else if has_time || !has_id {
            CancelReply::Rejected
        } else if self.record(&wanted.goal_id).is_some() {
            CancelReply::AlreadyEnded
        } else {
            CancelReply::UnknownGoal
        };
        CancelGoal::Response { return_code: reply as i8, goals_canceling }
    }

    fn send_result(&self, request: ServiceRequest<GetResult::Service>, status: GoalState, error_code: u16) {
        let status = if self.hides_outcomes { GoalState::Unknown } else { status };
        // Humble's result has no such field, so it cannot be named in Rust.
        let result = serde_json::from_value(serde_json::json!({ "error_code": error_code })).unwrap_or_default();
        self.reply(request, GetResult::Response { status: status as i8, result });
    }

    fn reply<S: WrappedServiceTypeSupport + 'static>(&self, request: ServiceRequest<S>, response: S::Response) {
        if !self.loses_replies {
            // A caller that has gone needs no reply.
            request.respond(response).ok();
        }
    }

    fn publish_status(&self) {
        let status = |record: &GoalRecord| GoalStatus { goal_info: record.info.clone(), status: record.status as i8 };
        self.status.publish(&GoalStatusArray { status_list: self.records.iter().map(status).collect() }).ok();
    }
}
