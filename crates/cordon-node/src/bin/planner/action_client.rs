//! Nav2's `navigate_to_pose`, by way of the three services that an action consists of.
//!
//! r2r's action client keeps entries for every goal for ever, and tells a goal's id only once it is accepted, so a
//! goal whose answer is lost could never be cancelled. Here the ids are ours, and an answered request leaves nothing.

use std::collections::VecDeque;
use std::rc::Rc;
use std::time::{Duration, Instant};

use cordon_fleet::{GoalId, Outcome, Report};
use cordon_node::{Result, Ros};
use futures::FutureExt;
use futures::future::{LocalBoxFuture, try_join_all};
use r2r::action_msgs::msg::{GoalInfo, GoalStatus};
use r2r::action_msgs::srv::CancelGoal;
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::nav2_msgs::action::NavigateToPose::{GetResult, Goal, SendGoal};
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::uuid::Uuid;
use r2r::{Client, Node, QosProfile};

const PROBE_PERIOD: Duration = Duration::from_millis(200);
/// Nav2 gives feedback all the time. After this long without any, and then after twice as long each time, the goal's
/// result is asked for again: a server that has restarted unseen has lost the first request, and says so only then.
const SILENCE: Duration = Duration::from_secs(2);
/// Replies to older requests than this many are no longer awaited.
const OPEN_REQUESTS: usize = 16;

type Pending<T> = LocalBoxFuture<'static, r2r::Result<T>>;

enum Reply {
    Report(Report),
    Cancel { goal: GoalId, code: i8 },
}

pub struct ActionClient {
    goals: Client<SendGoal::Service>,
    cancels: Client<CancelGoal::Service>,
    results: Rc<Client<GetResult::Service>>,
    /// The first half of every goal id, so that no other client's or earlier run's is the same.
    id_prefix: u64,
    /// The goal whose result has been asked for last.
    awaited: Option<GoalId>,
    /// While that result is outstanding: when the server was last heard or asked, and how long to wait from then.
    silence: Option<(Instant, Duration)>,
    open: VecDeque<Pending<Reply>>,
    probe: Option<Pending<()>>,
    next_probe: Instant,
    available: bool,
}

impl ActionClient {
    pub fn new(ros: &mut Ros, prefix: &str) -> Result<Self> {
        let name = |service: &str| format!("{prefix}navigate_to_pose/_action/{service}");
        Ok(Self {
            goals: ros.node.create_client(&name("send_goal"), QosProfile::services_default())?,
            cancels: ros.node.create_client(&name("cancel_goal"), QosProfile::services_default())?,
            results: Rc::new(ros.node.create_client(&name("get_result"), QosProfile::services_default())?),
            id_prefix: Uuid::new_v4().as_u64_pair().0,
            awaited: None,
            silence: None,
            open: VecDeque::new(),
            probe: None,
            next_probe: Instant::now(),
            available: false,
        })
    }

    /// Whether the server is there. It may still be inactive.
    pub fn is_available(&self) -> bool {
        self.available
    }

    pub fn send(&mut self, goal: GoalId, pose: PoseStamped) {
        let request = SendGoal::Request { goal_id: self.uuid(goal), goal: Goal { pose, behavior_tree: String::new() } };
        let response = self.goals.request(&request);
        self.expect(async move {
            let accepted = response?.await?.accepted;
            Ok(Reply::Report(if accepted { Report::Accepted(goal) } else { Report::Rejected(goal) }))
        });
    }

    pub fn cancel(&mut self, goal: GoalId) {
        // The answer to a cancel tells as much.
        self.silence = self.silence.filter(|_| self.awaited != Some(goal));
        let goal_info = GoalInfo { goal_id: self.uuid(goal), ..Default::default() };
        let response = self.cancels.request(&CancelGoal::Request { goal_info });
        self.expect(async move { Ok(Reply::Cancel { goal, code: response?.await?.return_code }) });
    }

    pub fn cancel_all(&mut self) {
        if !self.available {
            return self.expect(async { Ok(Reply::Report(Report::Cleared { had_goals: false })) });
        }
        // An id and a stamp of zero mean every goal.
        let (response, results) = (self.cancels.request(&CancelGoal::Request::default()), self.results.clone());
        self.expect(async move {
            let requests =
                response?.await?.goals_canceling.into_iter().map(|goal| GetResult::Request { goal_id: goal.goal_id });
            let requests: Vec<_> = requests.collect();
            try_join_all(requests.iter().map(async |request| results.request(request)?.await)).await?;
            Ok(Reply::Report(Report::Cleared { had_goals: !requests.is_empty() }))
        });
    }

    /// Adds what the server has said. Call it once after each spin. `is_heard` says whether a position came in that.
    pub fn poll(&mut self, is_heard: bool, reports: &mut Vec<Report>) {
        self.check_availability();
        self.check_silence(is_heard);
        let mut replies = Vec::new();
        // A request that could not be sent is like one that is never answered: the fleet's deadline deals with it.
        self.open.retain_mut(|reply| reply.now_or_never().map(|reply| replies.extend(reply.ok())).is_none());
        for reply in replies {
            match reply {
                Reply::Report(report) => {
                    match report {
                        Report::Accepted(goal) => {
                            self.await_result(goal);
                            self.silence = Some((Instant::now(), SILENCE));
                        }
                        Report::Ended(goal, _) if self.awaited == Some(goal) => self.silence = None,
                        _ => {}
                    }
                    reports.push(report);
                }
                Reply::Cancel { goal, code } if code == CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8 => {
                    reports.push(Report::Ended(goal, Outcome::Unknown));
                }
                Reply::Cancel { goal, code } => {
                    // "Terminated" is also the answer for a goal that is still stopping, so only a result counts.
                    // The first may have been lost.
                    if self.awaited != Some(goal) || code == CancelGoal::Response::ERROR_GOAL_TERMINATED as i8 {
                        self.await_result(goal);
                    }
                }
            }
        }
    }

    fn check_silence(&mut self, is_heard: bool) {
        let (Some(goal), Some((since, wait))) = (self.awaited, self.silence) else { return };
        if is_heard {
            self.silence = Some((Instant::now(), SILENCE));
        } else if self.available && since.elapsed() >= wait {
            self.silence = Some((Instant::now(), 2 * wait));
            self.await_result(goal);
        }
    }

    fn await_result(&mut self, goal: GoalId) {
        self.awaited = Some(goal);
        let response = self.results.request(&GetResult::Request { goal_id: self.uuid(goal) });
        // The status is all that the results of Humble and Jazzy have in common.
        self.expect(async move {
            let outcome = match response?.await?.status {
                status if status == GoalStatus::STATUS_SUCCEEDED as i8 => Outcome::Succeeded,
                status if status == GoalStatus::STATUS_ABORTED as i8 => Outcome::Aborted,
                status if status == GoalStatus::STATUS_CANCELED as i8 => Outcome::Cancelled,
                _ => Outcome::Unknown,
            };
            Ok(Reply::Report(Report::Ended(goal, outcome)))
        });
    }

    fn expect(&mut self, reply: impl Future<Output = r2r::Result<Reply>> + 'static) {
        if self.open.len() == OPEN_REQUESTS {
            self.open.pop_front();
        }
        self.open.push_back(reply.boxed_local());
    }

    /// r2r answers a probe in the next spin if the server is there, and otherwise keeps it until it is.
    fn check_availability(&mut self) {
        if let Some(probe) = &mut self.probe {
            let answer = probe.now_or_never();
            self.available = matches!(answer, Some(Ok(())));
            if answer.is_some() {
                (self.probe, self.next_probe) = (None, Instant::now() + PROBE_PERIOD);
            }
        } else if Instant::now() >= self.next_probe {
            let probes = [probe(&self.goals), probe(&self.cancels), probe(&*self.results)];
            self.probe = Some(try_join_all(probes).map(|answer| answer.map(drop)).boxed_local());
        }
    }

    fn uuid(&self, goal: GoalId) -> UUID {
        UUID { uuid: Uuid::from_u64_pair(self.id_prefix, goal.0).as_bytes().to_vec() }
    }
}

fn probe<S: r2r::WrappedServiceTypeSupport + 'static>(client: &Client<S>) -> Pending<()> {
    let probe = Node::is_available(client);
    async { probe?.await }.boxed_local()
}
