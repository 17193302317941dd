//! Which robot is of which kind, and whether its camera can work with Nav2's tolerance.

use std::collections::HashMap;

use cordon_core::ALL_ROUND_DEG;
use cordon_map::Scenario;

pub struct Team {
    /// The names of the kinds. A scenario with no `team` has one, whose name is empty.
    pub kinds: Vec<String>,
    /// Each robot's kind, unless there is only one and any robot is of it.
    members: Option<HashMap<String, usize>>,
    is_listed: bool,
}

/// The robots that a scenario names.
pub fn listed_robots(scenario: &Scenario) -> Vec<String> {
    (0..scenario.team().len()).flat_map(|kind| scenario.robots_of_kind(kind)).cloned().collect()
}

/// `/robot1` and `robot1` are the same robot to the parameter too.
fn bare(name: &str) -> &str {
    name.trim_matches('/')
}

impl Team {
    /// Where the scenario names no robots, those of `line_up` are dealt out to the kinds in order. That is the `robots`
    /// parameter as it was at start-up, so that no robot changes its kind when another leaves.
    pub fn new(scenario: &Scenario, line_up: &[String]) -> Result<Self, String> {
        let (team, listed) = (scenario.team(), listed_robots(scenario));
        let is_listed = !listed.is_empty();
        let count = |kind: usize| if is_listed { scenario.robots_of_kind(kind).len() } else { team[kind].count };
        let places: Vec<usize> = (0..team.len()).flat_map(|kind| std::iter::repeat_n(kind, count(kind))).collect();
        let needs_names = is_listed || team.len() > 1;
        if needs_names && !is_listed && places.len() != line_up.len() {
            let counts: Vec<String> = team.iter().map(|kind| format!("{} {}", kind.count, kind.name)).collect();
            return Err(format!(
                "the scenario's `team` has {} robots ({}), and parameter robots named {} at start-up; name as many in \
                 that order, or list each kind's own under `team[].robots`",
                places.len(),
                counts.join(", "),
                line_up.len()
            ));
        }
        let names = if is_listed { &listed[..] } else { line_up }.iter().map(|name| bare(name).to_owned());
        let mut kinds: Vec<String> = team.iter().map(|kind| kind.name.clone()).collect();
        kinds.resize(kinds.len().max(1), String::new());
        Ok(Self { kinds, members: needs_names.then(|| names.zip(places).collect()), is_listed })
    }

    /// The index of a robot's kind, or why it has none.
    pub fn kind_of(&self, robot: &str) -> Result<usize, String> {
        let Some(members) = &self.members else { return Ok(0) };
        members.get(bare(robot)).copied().ok_or_else(|| {
            let mend = if self.is_listed { "add it to its kind's `robots`" } else { "give every kind its `robots`" };
            format!("{robot} is of no kind in the scenario's `team`; {mend} there")
        })
    }
}

/// The heading tolerance to plan for, if the scenario has cameras. `least_deg` is what the parameters call for.
pub fn heading_tolerance_deg(scenario: &Scenario, least_deg: f64) -> Result<Option<f64>, String> {
    let of_kinds = scenario.team().iter().enumerate().map(|(index, kind)| (format!("team[{index}]."), kind.fov_deg));
    let all = of_kinds.chain(scenario.team().is_empty().then(|| (String::new(), scenario.fov_deg())));
    match all.filter(|sensor| sensor.1 < ALL_ROUND_DEG).min_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((owner, fov_deg)) if fov_deg <= 2.0 * least_deg => Err(format!(
            "the scenario's `{owner}sensor.fov_deg` is {fov_deg}, and nothing of that is sure to be seen by a robot \
             that may face {least_deg:.1} degrees off; lower Nav2's yaw_goal_tolerance, and the parameter \
             goal_tolerance_rad with it, until that and localisation_error_rad add up to well under {:.3}",
            (fov_deg / 2.0).to_radians()
        )),
        narrowest => Ok(narrowest.map(|_| least_deg)),
    }
}
