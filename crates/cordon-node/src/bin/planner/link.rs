//! Everything between the planner and one robot.

use cordon_fleet::{Dispatch, Order, Report};
use cordon_node::convert::pose_message;
use cordon_node::{Result, Ros};
use r2r::geometry_msgs::msg::PoseStamped;
use r2r::std_msgs::msg::Header;
use r2r::{Publisher, QosProfile};

use crate::action_client::ActionClient;
use crate::config::Config;
use crate::position::PositionReader;

pub struct RobotLink {
    pub name: String,
    /// The full name of what takes the robot's goals.
    pub address: String,
    pub available: bool,
    pub located: bool,
    frame_id: String,
    position: PositionReader,
    /// By topic it only stops the robot, which a topic cannot.
    action: ActionClient,
    goal_pose: Option<Publisher<PoseStamped>>,
}

/// What goes in front of a robot's topic names.
pub fn prefix(robot: &str) -> String {
    format!("{}/", robot.trim_end_matches('/'))
}

impl RobotLink {
    pub fn new(ros: &mut Ros, name: &str, config: &Config) -> Result<Self> {
        let prefix = prefix(name);
        let by_topic = config.fleet.dispatch == Dispatch::Topic;
        let address = format!("{prefix}{}", if by_topic { "goal_pose" } else { "navigate_to_pose" });
        Ok(Self {
            name: name.to_owned(),
            available: false,
            located: false,
            frame_id: config.frame_id.clone(),
            position: PositionReader::new(ros, &prefix, &config.frame_id)?,
            action: ActionClient::new(ros, &prefix)?,
            goal_pose: by_topic.then(|| ros.node.create_publisher(&address, QosProfile::default())).transpose()?,
            address: ros.full_name(&address),
        })
    }

    pub fn order(&mut self, order: Order, heading_rad: f64) {
        match order {
            Order::Send(goal, post) => {
                // The global frame with a stamp of zero is the one form that every Nav2 takes under every clock.
                let header = Header { frame_id: self.frame_id.clone(), ..Default::default() };
                let pose = PoseStamped { header, pose: pose_message(post, heading_rad) };
                match &self.goal_pose {
                    // A pose that is lost shows as a robot that does not move.
                    Some(topic) => topic.publish(&pose).unwrap_or(()),
                    None => self.action.send(goal, pose),
                }
            }
            Order::Cancel(goal) => self.action.cancel(goal),
            Order::CancelAll => self.action.cancel_all(),
        }
    }

    /// The robot's news. Call it once after each spin.
    pub fn poll(&mut self) -> Vec<Report> {
        let pose =
            self.position.poll().map(|(position, yaw_rad)| [Report::Facing(yaw_rad), Report::Position(position)]);
        let mut reports: Vec<Report> = pose.into_iter().flatten().collect();
        self.located |= !reports.is_empty();
        self.action.poll(!reports.is_empty(), &mut reports);
        let available = match &self.goal_pose {
            Some(topic) => topic.get_inter_process_subscription_count().is_ok_and(|count| count > 0),
            None => self.action.is_available(),
        };
        if available != self.available {
            self.available = available;
            reports.push(Report::Available(available));
        }
        reports
    }
}
