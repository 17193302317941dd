//! What the intruder is after, and what holds it up.

use super::error::{Error, Result, require_positive};
use super::network::Network;
use super::point::Point;

/// A door, a gate or a fence. The intruder can go round its ends, and along either side of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Barrier {
    /// Its corners, with both ends.
    pub line: Vec<Point>,
    /// How long each crossing takes, at the spot where it is made.
    pub delay_s: f64,
    /// The [level](crate::Edge::level) whose ways it bars.
    pub level: i32,
}

impl Barrier {
    /// One on the street.
    pub fn new(line: Vec<Point>, delay_s: f64) -> Self {
        Self { line, delay_s, level: 0 }
    }

    pub(super) fn validate(&self, index: usize) -> Result<()> {
        require_duration(&format!("barriers[{index}].delay_s"), self.delay_s)?;
        let has_length = self.line.iter().any(|corner| corner.distance(self.line[0]) >= 1e-3);
        if !has_length || !self.line.iter().all(|corner| corner.is_sane()) {
            return Err(Error::invalid(
                format!("barriers[{index}].line"),
                "needs two different, finite points or more",
            ));
        }
        // Rounding would move a longer one off its nodes.
        if self.line.windows(2).any(|side| side[0].distance(side[1]) > 1e7) {
            return Err(Error::invalid(format!("barriers[{index}].line"), "has a side of over 10,000 km; shorten it"));
        }
        Ok(())
    }
}

/// One goal, with what it is worth and how long the work there takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Stake {
    /// What a plan calls it.
    pub name: String,
    /// Those of the game's goals that belong to it.
    pub nodes: Vec<usize>,
    /// The roads that lie in it. The intruder may work at any point of these, as at its nodes.
    pub edges: Vec<usize>,
    /// What is lost if an intruder finishes here undetected, in any unit.
    pub value: f64,
    /// How long the work takes. The intruder stands still for it, wherever in the goal it likes.
    pub delay_s: f64,
}

impl Stake {
    /// A goal that is worth 1, and lost as soon as it is reached.
    pub fn new(name: impl Into<String>, nodes: Vec<usize>) -> Self {
        Self { name: name.into(), nodes, edges: Vec::new(), value: 1.0, delay_s: 0.0 }
    }

    pub(super) fn validate(&self, index: usize, network: &Network) -> Result<()> {
        require_positive(&format!("goals[{index}].value"), self.value)?;
        require_duration(&format!("goals[{index}].delay_s"), self.delay_s)?;
        let is_on_network = self.nodes.iter().all(|&node| node < network.nodes().len())
            && self.edges.iter().all(|&edge| edge < network.edges().len());
        if self.nodes.is_empty() || !is_on_network {
            return Err(Error::invalid(format!("goals[{index}]"), "needs a node, and only those that the network has"));
        }
        Ok(())
    }
}

pub(super) fn require_duration(key: &str, duration_s: f64) -> Result<()> {
    let problem = || Error::invalid(key, format!("is {duration_s:?}; give seconds from 0 to 1e12"));
    (0.0..=1e12).contains(&duration_s).then_some(()).ok_or_else(problem)
}
