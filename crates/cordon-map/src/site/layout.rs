//! The intruder's network, with the nodes of every place.

use std::sync::Arc;

use cordon_core::{Floor, Network};

use super::roles::{ByRole, warn};
use crate::error::{Error, Result};
use crate::network::Adjacency;
use crate::scenario::ScenarioKeys;

pub(super) struct Layout {
    pub network: Arc<Network>,
    pub nodes: ByRole<Vec<usize>>,
    /// Nodes from this index on lie inside the map's edges.
    pub map_nodes: usize,
    pub floors: Vec<Arc<Floor>>,
}

impl Layout {
    pub fn starts(&self) -> Vec<usize> {
        self.distinct(&self.nodes.starts)
    }

    pub fn goals(&self) -> Vec<usize> {
        self.distinct(&self.nodes.goals)
    }

    fn distinct(&self, places: &[Vec<usize>]) -> Vec<usize> {
        let mut seen = vec![false; self.network.nodes().len()];
        places.iter().flatten().copied().filter(|&node| !std::mem::replace(&mut seen[node], true)).collect()
    }

    /// Checks that a route joins a start to a goal, and warns about the places that none does.
    pub fn check_joined(&self, keys: &ScenarioKeys, is_grid: bool, warnings: &mut Vec<String>) -> Result<()> {
        let (mut starts, goals) = (self.starts(), self.goals());
        let from_starts = Adjacency::downstream(&self.network).reachable(&starts);
        let to_goals = Adjacency::upstream(&self.network).reachable(&goals);
        let causes = match self.map_nodes {
            _ if is_grid => "check the places, `intruder.radius_m` and `intruder.crosses_unknown`",
            0 => "check the places, and gaps between the areas that are marked as ground",
            _ => "check the places, one-way edges and gaps in the map (`roads.snap_m` closes small ones)",
        };
        if !goals.iter().any(|&goal| from_starts[goal]) {
            return Err(Error::at("starts, goals", format!("no route leads from any start to any goal; {causes}")));
        }
        let cut_off = |nodes: &[usize], joined: &[bool], other: &str| {
            (!nodes.iter().any(|&node| joined[node])).then(|| format!("is cut off from every {other}; {causes}"))
        };
        warn("starts", self.nodes.starts.iter().map(|nodes| cut_off(nodes, &to_goals, "goal")), warnings);
        warn("goals", self.nodes.goals.iter().map(|nodes| cut_off(nodes, &from_starts, "start")), warnings);
        starts.sort_unstable();
        // Work that outlasts the response can still be seen in time, and a lesser goal is only a part of the loss.
        let greatest = keys.goals.as_slice().iter().map(|goal| goal.value()).fold(0.0, f64::max);
        let each = keys.goals.as_slice().iter().zip(&self.nodes.goals);
        let lost_at_once =
            each.filter(|(goal, _)| goal.value() == greatest && goal.delay_s() <= keys.response_time_s());
        if lost_at_once.flat_map(|(_, nodes)| nodes).any(|goal| starts.binary_search(goal).is_ok()) {
            warnings.push("a start is also a goal, so no plan can guarantee anything; move them apart".into());
        }
        Ok(())
    }
}
