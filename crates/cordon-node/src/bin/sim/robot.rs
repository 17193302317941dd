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
use crate::chassis::{Chassis, Pose};
use crate::fault::SimFault;
use crate::navigator::{Navigator, Tick};
use crate::terrain::Terrain;

/// Nav2's `xy_goal_tolerance`.
const GOAL_TOLERANCE_M: f64 = 0.25;

pub struct SimRobot {
    pub faults: Vec<SimFault>,
    namespace: String,
    chassis: Chassis,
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
    /// `namespace` is absolute.
    pub fn new(namespace: String, position: Point, speed_mps: f64, faults: Vec<SimFault>) -> Self {
        Self { faults, namespace, chassis: Chassis::new(position, speed_mps), stack: None }
    }

    /// Serves what has come, and lives through `elapsed_s`. `header` holds the global frame and the time.
    pub fn tick(&mut self, terrain: &Arc<Terrain>, header: &Header, elapsed_s: f64) -> Result<()> {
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
        if !has(SimFault::Stuck) {
            self.chassis.drive(elapsed_s, if has(SimFault::Imprecise) { GOAL_TOLERANCE_M } else { 0.0 });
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
        let mut tick = Tick { server, chassis: &mut self.chassis, terrain, faults: &self.faults, header, elapsed_s };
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
