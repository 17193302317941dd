//! Where a robot is, from AMCL and from the feedback of whichever goal it is running.

use std::time::{Duration, Instant};

use cordon_core::Point;
use cordon_node::convert::{point_from, yaw_from};
use cordon_node::{Log, Result, Ros, latched, ready};
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::QosProfile;
use r2r::geometry_msgs::msg::{PoseStamped, PoseWithCovarianceStamped, Quaternion};
use r2r::nav2_msgs::action::NavigateToPose::FeedbackMessage;

/// For this long after a report, one with an older stamp has been overtaken. Later it means that a clock was reset.
const OVERTAKEN_WITHIN: Duration = Duration::from_secs(5);

pub struct PositionReader {
    sources: Vec<LocalBoxStream<'static, PoseStamped>>,
    frame_id: String,
    /// The newest stamp in nanoseconds, and when it came.
    newest: Option<(i64, Instant)>,
    /// Said once, about the first pose in another frame.
    warning: Option<(Log, String)>,
}

impl PositionReader {
    pub fn new(ros: &mut Ros, prefix: &str, frame_id: &str) -> Result<Self> {
        let latest = QosProfile::default().keep_last(1);
        let topic = format!("{prefix}navigate_to_pose/_action/feedback");
        let feedback = ros.node.subscribe::<FeedbackMessage>(&topic, latest.clone())?;
        let mut sources = vec![feedback.map(|message| message.feedback.current_pose).boxed_local()];
        // Only a latched subscription learns where a parked robot is, and only the other matches every publisher.
        for qos in [latched(), latest.best_effort()] {
            let poses = ros.node.subscribe::<PoseWithCovarianceStamped>(&format!("{prefix}amcl_pose"), qos)?;
            sources.push(poses.map(|pose| PoseStamped { header: pose.header, pose: pose.pose.pose }).boxed_local());
        }
        let warning = Some((ros.log.clone(), ros.full_name(prefix)));
        Ok(Self { sources, frame_id: frame_id.to_owned(), newest: None, warning })
    }

    /// The newest position that has come since the last call, with its yaw. That is no number if the pose has none.
    pub fn poll(&mut self) -> Option<(Point, f64)> {
        let mut position = None;
        for source in 0..self.sources.len() {
            while let Some(pose) = ready(&mut self.sources[source]) {
                position = self.accept(&pose).or(position);
            }
        }
        position
    }

    fn accept(&mut self, PoseStamped { header, pose }: &PoseStamped) -> Option<(Point, f64)> {
        let position = point_from(&pose.position);
        match header.frame_id.trim_start_matches('/') {
            // A pose that nobody filled in.
            "" if position == Point::default() => return None,
            // Humble, too, sends a pose in the robot's own frame when it has lost its transform.
            frame if !frame.is_empty() && frame != self.frame_id => {
                if let Some((log, robot)) = self.warning.take() {
                    log.warn(format!(
                        "{robot}: ignoring poses in frame {frame:?}, since frame_id is {:?}",
                        self.frame_id
                    ));
                }
                return None;
            }
            _ => {}
        }
        let stamp = i64::from(header.stamp.sec) * 1_000_000_000 + i64::from(header.stamp.nanosec);
        if stamp != 0 {
            if self.newest.is_some_and(|(newest, came)| stamp < newest && came.elapsed() < OVERTAKEN_WITHIN) {
                return None;
            }
            self.newest = Some((stamp, Instant::now()));
        }
        // An orientation that nobody filled in would read as a yaw of 0.
        let Quaternion { x, y, z, w } = pose.orientation;
        Some((position, if [x, y, z, w] == [0.0; 4] { f64::NAN } else { yaw_from(&pose.orientation) }))
    }
}
