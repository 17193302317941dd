//! Who watches: kinds of robot, and the sensors that the site has already.

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::point::Point;
use super::sensor::Sensor;

/// The field of view of a sensor that sees all round, in degrees.
pub const ALL_ROUND_DEG: f64 = 360.0;
/// The most kinds that a team may have.
pub const MAX_KINDS: usize = 16;

/// Robots that carry the same sensor, so that any of them can take another's post.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Kind {
    /// What [`Formation::kinds`](crate::Formation::kinds) calls it. It is empty in a game with no
    /// [`team`](crate::Game::team).
    #[serde(rename = "kind", default, skip_serializing_if = "String::is_empty")]
    pub name: String,
    /// How many robots there are of it. It may be 0.
    pub count: usize,
    /// What each carries.
    pub sensor: Sensor,
    /// How wide that sees, with the robot's heading in the middle.
    pub fov_deg: f64,
}

impl Kind {
    /// Robots that see all round.
    pub fn new(name: impl Into<String>, count: usize, sensor: Sensor) -> Self {
        Self { name: name.into(), count, sensor, fov_deg: ALL_ROUND_DEG }
    }

    /// Whether it matters which way these robots face.
    pub fn is_camera(&self) -> bool {
        self.fov_deg < ALL_ROUND_DEG
    }
}

/// A sensor that is part of every formation. It is exactly where it is said to be: no tolerance applies to it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FixedSensor {
    /// Where it is.
    pub at: Point,
    /// The [level](crate::Edge::level) that it sees.
    pub level: i32,
    /// The middle of its field of view, anticlockwise from the x axis.
    pub heading_deg: f64,
    /// How it detects.
    pub sensor: Sensor,
    /// How wide it sees.
    pub fov_deg: f64,
}

impl FixedSensor {
    /// One on the street that sees all round.
    pub fn new(at: Point, sensor: Sensor) -> Self {
        Self { at, level: 0, heading_deg: 0.0, sensor, fov_deg: ALL_ROUND_DEG }
    }

    pub(super) fn validate(&self, index: usize) -> Result<()> {
        let key = format!("fixed_sensors[{index}].");
        validate_optics(&key, self.sensor, self.fov_deg, 0.0)?;
        if !self.at.is_sane() {
            return Err(Error::invalid(key + "at", "must be a finite point"));
        }
        require_heading(&(key + "heading_deg"), self.heading_deg)
    }
}

pub(super) fn require_heading(key: &str, heading_deg: f64) -> Result<()> {
    let problem = || Error::invalid(key, format!("has {heading_deg:?}; give degrees anticlockwise from the x axis"));
    (heading_deg.abs() <= 1e6).then_some(()).ok_or_else(problem)
}

/// Checks a sensor whose keys begin with `owner`, on a robot that may face `tolerance_deg` off its heading.
pub(super) fn validate_optics(owner: &str, sensor: Sensor, fov_deg: f64, tolerance_deg: f64) -> Result<()> {
    sensor.validate().map_err(|error| match error {
        Error::Invalid { key, problem } => Error::invalid(format!("{owner}{key}"), problem),
        other => other,
    })?;
    let key = format!("{owner}sensor.fov_deg");
    if !(1e-3..=ALL_ROUND_DEG).contains(&fov_deg) {
        return Err(Error::invalid(key, format!("is {fov_deg:?}; give 0.001 to 360 degrees")));
    }
    if fov_deg < ALL_ROUND_DEG && fov_deg <= 2.0 * tolerance_deg {
        let problem = format!(
            "is {tolerance_deg}, which leaves nothing of the {fov_deg} degrees of `{key}` that is sure to be seen; \
             give less than half of that"
        );
        return Err(Error::invalid("tolerance.heading_deg", problem));
    }
    Ok(())
}

/// The counts of a team of `size` that is most like one with these `counts`. One more robot never takes any away.
pub(crate) fn apportion(counts: &[usize], size: usize) -> Vec<usize> {
    let mut shared = vec![0; counts.len()];
    for _ in 0..size {
        // Sainte-Laguë's method. Of equal claims the first wins.
        let claim = |kind: &usize| counts[*kind] as f64 / (2 * shared[*kind] + 1) as f64;
        let Some(kind) = (0..counts.len()).rev().max_by(|a, b| claim(a).total_cmp(&claim(b))) else { break };
        shared[kind] += 1;
    }
    shared
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_team_keeps_its_proportions_as_it_grows() {
        let sizes: Vec<_> = (1..=6).map(|size| apportion(&[2, 0, 1], size)).collect();
        assert_eq!(sizes, [[1, 0, 0], [1, 0, 1], [2, 0, 1], [3, 0, 1], [3, 0, 2], [4, 0, 2]]);
    }
}
