//! A game with a closed form: four separate lanes, and one post on each. A dome sees all round, and watches the lane of
//! its post. So does a camera that faces along x. One that faces along y watches the next lane instead.

use cordon_core::{Formation, Plan, Point};

pub const LANES: usize = 4;
/// The chance that a robot detects an intruder on its lane.
pub const DETECTION: f64 = 0.8;
/// The plans allow for this. Each further metre costs all of a robot's chance.
pub const TOLERANCE_M: f64 = 0.25;
pub const TOLERANCE_DEG: f64 = 15.0;
pub const CAMERA: &str = "camera";
pub const DOME: &str = "dome";

pub fn post(lane: usize) -> Point {
    Point::new(10.0, 10.0 * lane as f64)
}

/// Every choice of `defenders` lanes, each as likely as the next.
pub fn plan(defenders: usize) -> Plan {
    let choices: Vec<u32> = (0..1u32 << LANES).filter(|set| set.count_ones() as usize == defenders).collect();
    let posts = |set: u32| (0..LANES).filter(|lane| set >> lane & 1 == 1).map(post).collect();
    let formations: Vec<_> =
        choices.iter().map(|&set| Formation::new(1.0 / choices.len() as f64, posts(set))).collect();
    plan_of(formations)
}

pub fn plan_of(formations: Vec<Formation>) -> Plan {
    let value = guarantee(&formations);
    let plan = serde_json::json!({
        "format": 1, "method": "auto", "stop": "converged", "proof": "complete", "guarantee": value,
        "upper_bound": value, "worst_route": {"detection": value, "points": []}, "formations": formations,
        "position_tolerance_m": TOLERANCE_M,
    });
    serde_json::from_value(plan).unwrap()
}

/// Each place and heading from which a camera watches a lane.
pub fn views(lane: usize) -> [(Point, f64); 2] {
    [(post(lane), 0.0), (post((lane + LANES - 1) % LANES), 90.0)]
}

/// Like the solver, this takes no camera without its heading, and no heading without its kind.
fn watches(formation: &Formation, lane: usize) -> bool {
    assert!(formation.headings_deg.is_empty() || formation.kinds.len() == formation.positions.len());
    formation.positions.iter().enumerate().any(|(robot, &at)| match formation.kinds.get(robot) {
        Some(kind) if kind == CAMERA => views(lane).contains(&(at, formation.headings_deg[robot])),
        _ => at == post(lane),
    })
}

pub fn guarantee(formations: &[Formation]) -> f64 {
    let watching = |lane| formations.iter().filter(move |formation| watches(formation, lane));
    let share = |lane| watching(lane).map(|formation| formation.probability).sum::<f64>();
    DETECTION * (0..LANES).map(share).fold(1.0, f64::min)
}
