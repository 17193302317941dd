//! The fleet's status for `/diagnostics`.

use cordon_core::Point;
use cordon_fleet::{RobotState, RobotStatus, State, Status};
use cordon_node::convert::text_message;
use r2r::diagnostic_msgs::msg::{DiagnosticStatus, KeyValue};

const OK: u8 = DiagnosticStatus::OK as u8;
const WARN: u8 = DiagnosticStatus::WARN as u8;
const ERROR: u8 = DiagnosticStatus::ERROR as u8;

/// One entry for the planner, then one for each robot. `refusal` says why the newest map or scenario is not in use.
pub fn entries(node: &str, status: &Status, refusal: Option<&str>) -> Vec<DiagnosticStatus> {
    let (level, message) = summary(status, refusal);
    let mut values = vec![
        ("state", status.state.name().to_owned()),
        ("robots", status.robots_in_use.to_string()),
        ("guarantee", status.guarantee.to_string()),
        ("guarantee_in_force", status.guarantee_in_force.to_string()),
        ("tolerance_in_force_m", format!("{:.3}", status.tolerance_in_force_m)),
        ("upper_bound", status.upper_bound.to_string()),
        ("episode", status.draw.as_ref().map_or(0, |draw| draw.episode).to_string()),
        ("robots_on_post", status.robots.iter().filter(|robot| robot.state == RobotState::OnPost).count().to_string()),
        ("doubted_posts", shown(&status.doubted_posts)),
        ("shortfall", status.shortfall.as_ref().map(text_message).unwrap_or_default()),
    ];
    values.extend(status.expected_loss.map(|loss| ("expected_loss", loss.to_string())));
    if !status.goals.is_empty() {
        values.push(("guarantee_means", "1 - expected loss / greatest value; not a probability of detection".into()));
    }
    let planner = entry(node.to_owned(), node, level, &message, &values);
    [planner].into_iter().chain(status.robots.iter().map(|robot| robot_entry(node, robot))).collect()
}

fn summary(status: &Status, refusal: Option<&str>) -> (u8, String) {
    let troubled = status.robots.iter().filter(|robot| level_of(robot) != OK).count();
    let (level, message) = match (status.state, status.plan_failure.as_deref().or(refusal)) {
        (State::NoRobots, _) => (ERROR, "no robot is left".into()),
        (_, Some(problem)) => (if status.draw.is_some() { WARN } else { ERROR }, problem.into()),
        (State::WaitingForMap, _) => (WARN, "no map has come".into()),
        (State::Paused, _) => (WARN, "paused".into()),
        _ if troubled > 0 => (WARN, format!("{troubled} of {} robots are in trouble", status.robots.len())),
        (state, _) => {
            let may_be_blocked =
                state == State::OnStation && status.shortfall.is_some() && !status.doubted_posts.is_empty();
            (if may_be_blocked { WARN } else { OK }, state.name().into())
        }
    };
    (level, status.shortfall.iter().fold(message, |message, why| format!("{message}; less is in force: {why}")))
}

fn level_of(robot: &RobotStatus) -> u8 {
    match robot.state {
        RobotState::Out => ERROR,
        RobotState::Unconfirmed => WARN,
        _ if robot.failures > 0 => WARN,
        _ => OK,
    }
}

fn robot_entry(node: &str, robot: &RobotStatus) -> DiagnosticStatus {
    // No key is the same as one of the planner's, for tools that merge all entries.
    let mut values = vec![
        ("robot_state", robot.state.name().to_owned()),
        ("failures", robot.failures.to_string()),
        ("post", shown(robot.post.as_slice())),
        ("position", shown(robot.position.as_slice())),
    ];
    values.extend(robot.kind.as_ref().map(|kind| ("kind", text_message(kind))));
    for (key, heading_deg) in [("post_heading_deg", robot.post_heading_deg), ("heading_deg", robot.heading_deg)] {
        values.extend(heading_deg.map(|heading_deg| (key, format!("{heading_deg:.1}"))));
    }
    let message = robot.fault.as_deref().unwrap_or(robot.state.name());
    entry(format!("{node}: {}", robot.name), &robot.name, level_of(robot), message, &values)
}

fn entry(name: String, hardware: &str, level: u8, message: &str, values: &[(&str, String)]) -> DiagnosticStatus {
    let values = values.iter().map(|(key, value)| KeyValue { key: (*key).to_owned(), value: value.clone() }).collect();
    DiagnosticStatus { level, name, message: text_message(message), hardware_id: hardware.to_owned(), values }
}

fn shown(points: &[Point]) -> String {
    points.iter().map(|Point { x, y }| format!("({x:.2}, {y:.2})")).collect::<Vec<_>>().join(" ")
}
