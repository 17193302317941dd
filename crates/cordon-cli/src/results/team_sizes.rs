//! The guarantee by team size: which sizes to try, and what their plans prove about one another.

use std::collections::BTreeMap;

use cordon_core::{Plan, Proof, RouteSetValue, Stop};
use serde::Serialize;

use crate::terminal::wording::{self, as_typed, count};

/// What is proven for a team of one size.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct SweepRow {
    pub defenders: usize,
    /// The robots that the plan with this guarantee posts. It is fewer than `defenders` if a smaller team's plan was
    /// better. The rest then stay off the site, so the figure holds even where there is no room for them.
    pub posted: usize,
    pub guarantee: f64,
    pub upper_bound: f64,
    pub stop: Stop,
    pub proof: Proof,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub these_routes_only: Option<RouteSetValue>,
}

impl SweepRow {
    pub fn new(defenders: usize, plan: &Plan) -> Self {
        let &Plan { guarantee, upper_bound, stop, proof, these_routes_only, .. } = plan;
        Self { defenders, posted: defenders, guarantee, upper_bound, stop, proof, these_routes_only }
    }

    /// What sets this row of a table apart, if anything does.
    pub fn remarks(&self) -> String {
        let remarks = [
            (self.posted < self.defenders).then(|| format!("the plan for {}, with the rest spare", self.posted)),
            matches!(self.stop, Stop::TimeLimit | Stop::Interrupted).then(|| "search cut short".into()),
            (self.proof == Proof::Capped).then(|| "proof capped".into()),
            (self.proof == Proof::Stopped).then(|| "proof stopped".into()),
            self.these_routes_only.map(|set| wording::route_set(&set)),
        ];
        remarks.into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}

/// The sizes that a sweep goes through.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub from: usize,
    pub to: usize,
    /// Without one, steps grow with the team.
    pub step: Option<usize>,
}

/// The teams solved so far.
pub struct Sweep {
    sizes: Sizes,
    pub target: Option<f64>,
    solved: BTreeMap<usize, SweepRow>,
}

impl Sweep {
    pub fn new(sizes: Sizes, target: Option<f64>) -> Self {
        Self { sizes, target, solved: BTreeMap::new() }
    }

    pub fn record(&mut self, team: SweepRow) {
        self.solved.insert(team.defenders, team);
    }

    /// Tries no team of `size` or more.
    pub fn end_before(&mut self, size: usize) {
        self.sizes.to = size - 1;
    }

    /// Sizes rise until the last, or until one reaches the target. Then the gap below that one is halved.
    pub fn next_size(&self) -> Option<usize> {
        if let Some(enough) = self.smallest_team() {
            let (&too_few, _) = self.solved.range(..enough).next_back()?;
            return Some(too_few.midpoint(enough)).filter(|&size| size > too_few && size <= self.sizes.to);
        }
        let Some((&last, _)) = self.solved.last_key_value() else {
            return Some(self.sizes.from).filter(|&size| size <= self.sizes.to);
        };
        let step = self.sizes.step.unwrap_or(if last < 24 { 1 } else { last / 6 });
        (last < self.sizes.to).then(|| (last + step).min(self.sizes.to))
    }

    /// The smallest team whose plan reaches the target.
    pub fn smallest_team(&self) -> Option<usize> {
        let target = self.target?;
        self.solved.values().find(|team| team.guarantee >= target).map(|team| team.defenders)
    }

    /// The largest team that no plan can bring to the target.
    pub fn proven_too_small(&self) -> Option<usize> {
        let target = self.target?;
        self.solved.values().rfind(|team| team.upper_bound < target).map(|team| team.defenders)
    }

    /// The answer to "how many robots do I need?", if there is a target.
    pub fn verdict(&self) -> Option<String> {
        let target = as_typed(self.target?);
        let found = match self.smallest_team() {
            Some(size) => format!("The smallest team found to guarantee {target} has {}.", count(size, "robot")),
            None => {
                format!("No team tried, up to {}, guarantees {target}.", count(*self.solved.keys().last()?, "robot"))
            }
        };
        Some(match self.proven_too_small() {
            Some(size) => format!("{found} No plan for {size} or fewer can."),
            None => found,
        })
    }

    /// Every team solved, the smallest first. A larger team can do what a smaller one does, so guarantees carry
    /// upwards and upper bounds downwards, and neither column ever falls.
    pub fn teams(&self) -> Vec<SweepRow> {
        let mut teams: Vec<SweepRow> = self.solved.values().copied().collect();
        for index in 1..teams.len() {
            let (smaller, SweepRow { defenders, guarantee, upper_bound, stop, .. }) = (teams[index - 1], teams[index]);
            if smaller.guarantee > guarantee {
                teams[index] = SweepRow { defenders, upper_bound, stop, ..smaller };
            }
        }
        let mut least_bound = 1.0_f64;
        for team in teams.iter_mut().rev() {
            least_bound = least_bound.min(team.upper_bound);
            team.upper_bound = least_bound.max(team.guarantee);
        }
        teams
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn swept(sizes: Sizes, target: Option<f64>, figures: impl Fn(usize) -> (f64, f64)) -> Sweep {
        let mut sweep = Sweep::new(sizes, target);
        while let Some(defenders) = sweep.next_size() {
            assert!(!sweep.solved.contains_key(&defenders), "{defenders} is tried twice");
            let (guarantee, upper_bound) = figures(defenders);
            let (stop, proof) = (Stop::Converged, Proof::Complete);
            let posted = defenders;
            sweep.record(SweepRow { defenders, posted, guarantee, upper_bound, stop, proof, these_routes_only: None });
        }
        sweep
    }

    #[test]
    fn a_worse_plan_for_more_robots_gives_way_to_the_smaller_teams() {
        let found = [(0.2, 0.9), (0.5, 0.6), (0.4, 0.8), (0.45, 0.7), (0.7, 0.75)];
        let sweep = swept(Sizes { from: 1, to: 5, step: None }, None, |size| found[size - 1]);
        let shown: Vec<_> = sweep.teams().iter().map(|team| (team.posted, team.guarantee, team.upper_bound)).collect();
        assert_eq!(shown, [(1, 0.2, 0.6), (2, 0.5, 0.6), (2, 0.5, 0.7), (2, 0.5, 0.7), (5, 0.7, 0.75)]);
    }

    #[test]
    fn the_smallest_team_is_found_exactly_whatever_the_step() {
        let figures = |size: usize| (size as f64 / 200.0, size as f64 / 199.0);
        for step in [None, Some(1), Some(7), Some(500)] {
            for wanted in 1..=150 {
                let sweep = swept(Sizes { from: 1, to: 150, step }, Some(figures(wanted).0), figures);
                assert_eq!(sweep.smallest_team(), Some(wanted));
                assert_eq!(sweep.proven_too_small(), Some(wanted - 1).filter(|&size| size > 0));
            }
            let sweep = swept(Sizes { from: 1, to: 150, step }, Some(0.9), figures);
            assert_eq!((sweep.smallest_team(), sweep.proven_too_small()), (None, Some(150)));
        }
    }
}
