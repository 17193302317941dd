//! One simulated robot: a chassis, and a Nav2 stack that can come and go.

use std::sync::Arc;
use std::time::Duration;

use cordon_core::Point;
use cordon_node::convert::pose_message;
use cordon_node::{Result, latched, ready};
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::geometry_msgs::msg::{PoseStamped, PoseWithCovariance, PoseWithCovarianceStamped};
use r2r::nav2_msgs::action::NavigateToPose;
use r2r::std_msgs::msg::Header;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile};

use crate::action_server::ActionServer;
use crate::chassis::{Chassis, GOAL_TOLERANCE_M, Pose};
use crate::fault::SimFault;
use crate::navigator::{Navigator, Tick};
use crate::terrain::Terrain;
use crate::traffic::Traffic;

pub struct SimRobot {
    faults: Vec<SimFault>,
    namespace: String,
    chassis: Chassis,
    traffic: Traffic,
    stack: Option<Stack>,
}

/// It has a node of its own, because r2r takes a service off the network only with its node.
struct Stack {
    server: ActionServer,
    navigator: Navigator,
    goal_poses: LocalBoxStream<'static, PoseStamped>,
    amcl: Publisher<PoseWithCovarianceStamped>,
    reported: Option<Pose>,
    node: Node,
}

impl SimRobot {
    /// `index` is its place in the fleet, and `namespace` is absolute.
    pub fn new(index: usize, namespace: String, chassis: Chassis, faults: Vec<SimFault>) -> Self {
        Self { faults, namespace, chassis, traffic: Traffic::new(index), stack: None }
    }

    pub fn position(&self) -> Point {
        self.chassis.pose.position
    }

    /// Returns whether they differ from those that it had.
    pub fn switch_faults(&mut self, faults: Vec<SimFault>) -> bool {
        let respawns = faults.contains(&SimFault::Respawn) && !self.faults.contains(&SimFault::Respawn);
        if let Some(stack) = self.stack.as_mut().filter(|_| respawns) {
            stack.server.forget_goals();
            stack.navigator = Navigator::default();
            self.chassis.stop();
        }
        std::mem::replace(&mut self.faults, faults) != self.faults
    }

    /// The index of a robot that has just proved to leave this one no way.
    pub fn take_hold_up(&mut self) -> Option<usize> {
        self.traffic.take_hold_up()
    }

    /// Serves what has come, and lives through `elapsed_s`. `fleet` holds every robot's position, and `header` the
    /// global frame and the time.
    pub fn tick(&mut self, terrain: &Arc<Terrain>, fleet: &[Point], header: &Header, elapsed_s: f64) -> Result<()> {
        let has = |fault| self.faults.contains(&fault);
        if has(SimFault::Absent) {
            self.stack = None;
            self.chassis.stop();
            return Ok(());
        }
        let stack = match &mut self.stack {
            Some(stack) => stack,
            none => none.insert(Stack::start(&self.namespace)?),
        };
        if has(SimFault::Frozen) {
            return Ok(());
        }
        let room_m = if has(SimFault::Stuck) || stack.navigator.has_yet_to_set_off() {
            0.0
        } else {
            self.traffic.steer(&mut self.chassis, terrain, if has(SimFault::Solid) { fleet } else { &[] }, elapsed_s)
        };
        let is_stalled = room_m <= 0.0;
        if !is_stalled {
            self.chassis.drive(elapsed_s, room_m, if has(SimFault::Imprecise) { GOAL_TOLERANCE_M } else { 0.0 });
        }

        stack.node.spin_once(Duration::ZERO);
        let server = &mut stack.server;
        server.active = !has(SimFault::Inactive);
        server.loses_replies = has(SimFault::LostReplies);
        server.hides_outcomes = has(SimFault::UnknownResult);
        let mut goals = server.serve(&header.stamp);
        while let Some(pose) = ready(&mut stack.goal_poses) {
            let id = UUID { uuid: r2r::uuid::Uuid::new_v4().as_bytes().to_vec() };
            goals.extend(server.accept(id, NavigateToPose::Goal { pose, behavior_tree: String::new() }, &header.stamp));
        }
        let chassis = &mut self.chassis;
        let mut tick = Tick { server, chassis, terrain, faults: &self.faults, header, elapsed_s, is_stalled };
        for goal in goals {
            stack.navigator.receive(goal, &mut tick);
        }
        let arrived = stack.navigator.tick(&mut tick);

        let pose = self.chassis.pose;
        let is_news =
            |reported| pose.is_news_after(reported) || (arrived && !has(SimFault::Imprecise) && pose != reported);
        if !has(SimFault::NoAmcl) && stack.reported.is_none_or(is_news) {
            stack.report(pose, header)?;
        }
        Ok(())
    }
}

impl Stack {
    fn start(namespace: &str) -> Result<Self> {
        let mut node = Node::create(r2r::Context::create()?, "bt_navigator", namespace)?;
        // Absolute names, because a namespace given on the command line replaces that of every node in the process.
        let name = |relative: &str| format!("{}/{relative}", namespace.trim_end_matches('/'));
        Ok(Self {
            server: ActionServer::new(&mut node, &name("navigate_to_pose"))?,
            navigator: Navigator::default(),
            goal_poses: node.subscribe(&name("goal_pose"), QosProfile::default())?.boxed_local(),
            amcl: node.create_publisher(&name("amcl_pose"), latched())?,
            reported: None,
            node,
        })
    }

    fn report(&mut self, pose: Pose, header: &Header) -> Result<()> {
        self.reported = Some(pose);
        let pose = PoseWithCovariance { pose: pose_message(pose.position, pose.yaw_rad), covariance: vec![0.0; 36] };
        Ok(self.amcl.publish(&PoseWithCovarianceStamped { header: header.clone(), pose })?)
    }
}
