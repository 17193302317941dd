//! Kinds of robot as a scenario writes them.

use std::collections::HashMap;

use cordon_core::{Kind, MAX_DEFENDERS};
use schemars::JsonSchema;
use serde::Deserialize;

use super::sensor::SensorKeys;
use crate::error::{Error, Result, each, quoted};
use crate::limits::check_name;
use crate::text::Name;

/// Robots that carry the same sensor.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Kind")]
pub(crate) struct KindKeys {
    /// What plans and rosters call it.
    kind: Name,
    /// How many robots there are of it. `robots` gives this too.
    #[schemars(range(max = 1000))]
    count: Option<usize>,
    /// What each of them carries.
    sensor: SensorKeys,
    /// Their namespaces, for the planner node.
    robots: Option<Vec<String>>,
}

impl KindKeys {
    pub fn robots(&self) -> &[String] {
        self.robots.as_deref().unwrap_or_default()
    }

    fn to_kind(&self) -> Result<Kind> {
        check_name("kind", &self.kind.0)?;
        each("robots", self.robots(), |robot| check_name("", robot))?;
        let count = match (self.count, self.robots.as_ref().map(Vec::len)) {
            (Some(count), Some(listed)) if count != listed => {
                let problem = format!("is {count}, but `robots` lists {listed}; make them agree, or leave `count` out");
                return Err(Error::at("count", problem));
            }
            (Some(count), _) | (_, Some(count)) => count,
            (None, None) => return Err(Error::at("count", "is missing; give it, or list the `robots`")),
        };
        let mut kind = Kind::new(self.kind.0.clone(), count, self.sensor.sensor()?);
        kind.fov_deg = self.sensor.fov_deg();
        Ok(kind)
    }
}

/// At least one kind, with at least one robot among them.
pub(super) fn kinds(team: &[KindKeys]) -> Result<Vec<Kind>> {
    let kinds = each("team", team, KindKeys::to_kind)?;
    let size = kinds.iter().fold(0usize, |sum, kind| sum.saturating_add(kind.count));
    if !(1..=MAX_DEFENDERS).contains(&size) {
        return Err(Error::at("team", format!("has {size} robots; give 1 to {MAX_DEFENDERS} in all")));
    }
    let mut kind_of = HashMap::new();
    for (index, keys) in team.iter().enumerate() {
        for (place, robot) in keys.robots().iter().enumerate() {
            // `/robot1` and `robot1` are the same namespace.
            if let Some(first) = kind_of.insert(robot.trim_matches('/'), index) {
                let problem = format!("{} is in `team[{first}]` already; list each robot once", quoted(robot));
                return Err(Error::at(format!("team[{index}].robots[{place}]"), problem));
            }
        }
    }
    Ok(kinds)
}
