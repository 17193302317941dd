//! What the planner publishes.

use std::time::{Duration, Instant};

use cordon_core::ALL_ROUND_DEG;
use cordon_fleet::{Deployment, Draw, RobotStatus, Status};
use cordon_node::convert::{point_message, point_messages, text_message};
use cordon_node::{Result, Ros, latched};
use r2r::cordon_msgs::msg;
use r2r::diagnostic_msgs::msg::DiagnosticArray;
use r2r::std_msgs::msg::Header;
use r2r::visualization_msgs::msg::MarkerArray;
use r2r::{Publisher, QosProfile, WrappedTypesupport};

use crate::diagnostics;
use crate::markers::{self, EpisodeMarkers};

/// How often the status goes out when nothing but positions has changed. In wall time, so also under a paused clock.
const HEARTBEAT: Duration = Duration::from_secs(1);

pub struct Publishers {
    strategy: Publisher<msg::Strategy>,
    episode: Publisher<msg::Episode>,
    markers: Publisher<MarkerArray>,
    diagnostics: Publisher<DiagnosticArray>,
    node: String,
    frame_id: String,
    /// The last status sent, less its poses, and when.
    sent: Option<(Status, Instant)>,
    /// The episode of the last strategy sent, or 0.
    strategy_of: u64,
    pub solve_time: Duration,
    pub is_held_to_roads: bool,
    /// Why the newest map, mask or scenario is not in use.
    pub refusal: Option<String>,
}

impl Publishers {
    pub fn new(ros: &mut Ros, frame_id: &str) -> Result<Self> {
        Ok(Self {
            strategy: ros.node.create_publisher("~/strategy", latched())?,
            episode: ros.node.create_publisher("~/episode", latched())?,
            markers: ros.node.create_publisher("~/markers", latched())?,
            diagnostics: ros.node.create_publisher("/diagnostics", QosProfile::default())?,
            node: ros.node.fully_qualified_name()?.trim_start_matches('/').to_owned(),
            frame_id: frame_id.to_owned(),
            sent: None,
            strategy_of: 0,
            solve_time: Duration::ZERO,
            is_held_to_roads: false,
            refusal: None,
        })
    }

    pub fn show(&self, ros: &Ros, shown: &EpisodeMarkers) {
        if self.strategy_of > 0 {
            send(ros, &self.markers, &shown.markers(&ros.header(&self.frame_id)));
        }
    }

    /// Publishes what has changed, or is due again.
    pub fn update(&mut self, ros: &Ros, status: &Status, deployment: Option<&Deployment>) {
        let mut essence = status.clone();
        essence.robots.iter_mut().for_each(|robot| (robot.position, robot.heading_deg) = (None, None));
        if self.sent.as_ref().is_some_and(|(sent, when)| *sent == essence && when.elapsed() < HEARTBEAT) {
            return;
        }
        self.sent = Some((essence, Instant::now()));
        let header = ros.header(&self.frame_id);
        let episode = status.draw.as_ref().map_or(0, |draw| draw.episode);
        if episode != self.strategy_of {
            self.strategy_of = episode;
            // With no episode there is no strategy, and the latched ones must not go on saying otherwise.
            let strategy = deployment.map(|deployment| strategy(deployment, self.solve_time)).unwrap_or_default();
            let held_to_roads = self.is_held_to_roads && deployment.is_some();
            send(ros, &self.strategy, &msg::Strategy { header: header.clone(), episode, held_to_roads, ..strategy });
            if deployment.is_none() {
                send(ros, &self.markers, &markers::blank(&header));
            }
        }
        send(ros, &self.episode, &self::episode(header.clone(), status));
        let status = diagnostics::entries(&self.node, status, self.refusal.as_deref());
        send(ros, &self.diagnostics, &DiagnosticArray { header, status });
    }
}

/// A message that cannot be sent is no reason to leave the robots without a planner.
fn send<M: WrappedTypesupport + 'static>(ros: &Ros, publisher: &Publisher<M>, message: &M) {
    if let Err(error) = publisher.publish(message) {
        ros.log.warn(format!("could not publish a {}: {error}", std::any::type_name::<M>()));
    }
}

fn strategy(deployment: &Deployment, solve_time: Duration) -> msg::Strategy {
    let plan = deployment.plan();
    let name = |value: serde_json::Value| value.as_str().unwrap_or_default().to_owned();
    let fov_deg = |name: Option<&String>| {
        plan.team.iter().find(|kind| name.is_none_or(|name| kind.name == *name)).map_or(ALL_ROUND_DEG, |it| it.fov_deg)
    };
    let formations = plan.formations.iter().map(|formation| msg::Formation {
        probability: formation.probability,
        positions: point_messages(&formation.positions),
        levels: formation.levels.clone(),
        headings_deg: formation.headings_deg.clone(),
        kinds: formation.kinds.iter().map(text_message).collect(),
        fovs_deg: (0..formation.headings_deg.len()).map(|post| fov_deg(formation.kinds.get(post))).collect(),
    });
    let goals = plan.goals.iter().map(|goal| msg::GoalGuarantee {
        name: text_message(&goal.name),
        value: goal.value,
        guarantee: goal.guarantee,
    });
    msg::Strategy {
        guarantee: plan.guarantee,
        position_tolerance_m: plan.position_tolerance_m,
        upper_bound: plan.upper_bound,
        formations: formations.collect(),
        worst_route: msg::Route {
            detection: plan.worst_route.detection,
            points: point_messages(&plan.worst_route.points),
        },
        defenders: deployment.team_size() as u32,
        method: plan.method.to_string(),
        stop: name(serde_json::json!(plan.stop)),
        proof: name(serde_json::json!(plan.proof)),
        solve_time_s: solve_time.as_secs_f64(),
        heading_tolerance_deg: plan.heading_tolerance_deg,
        response_time_s: plan.response_time_s,
        expected_loss: plan.expected_loss.unwrap_or(1.0 - plan.guarantee),
        goals: goals.collect(),
        ..Default::default()
    }
}

fn episode(header: Header, status: &Status) -> msg::Episode {
    let draw: Option<&Draw> = status.draw.as_ref();
    msg::Episode {
        header,
        number: draw.map_or(0, |draw| draw.episode),
        state: status.state.name().to_owned(),
        formation: draw.map_or(0, |draw| draw.formation as u32),
        posts: point_messages(draw.map_or(&[], |draw| &draw.posts)),
        robots: status.robots.iter().map(robot).collect(),
        guarantee: status.guarantee,
        guarantee_in_force: status.guarantee_in_force,
        tolerance_in_force_m: status.tolerance_in_force_m,
        shortfall: status.shortfall.as_ref().map(text_message).unwrap_or_default(),
    }
}

fn robot(robot: &RobotStatus) -> msg::RobotStatus {
    msg::RobotStatus {
        name: robot.name.clone(),
        state: robot.state.name().to_owned(),
        detail: robot.fault.clone().unwrap_or_default(),
        failures: robot.failures,
        has_post: robot.post.is_some(),
        post: point_message(robot.post.unwrap_or_default()),
        has_position: robot.position.is_some(),
        position: point_message(robot.position.unwrap_or_default()),
        kind: robot.kind.as_ref().map(text_message).unwrap_or_default(),
        has_post_heading: robot.post_heading_deg.is_some(),
        post_heading_deg: robot.post_heading_deg.unwrap_or_default(),
        has_heading: robot.heading_deg.is_some(),
        heading_deg: robot.heading_deg.unwrap_or_default(),
    }
}
