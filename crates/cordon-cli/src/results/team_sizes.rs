//! The guarantee by team size: which sizes to try, and what their plans prove about one another.

use std::collections::BTreeMap;

use cordon_core::{Evaluation, GoalGuarantee, Kind, Plan, Proof, RouteSetValue, Stop};
use serde::Serialize;

use crate::terminal::terms::{Terms, about_amount};
use crate::terminal::wording::{self, as_typed, count};

/// What is proven for a team of one size.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct SweepRow {
    pub defenders: usize,
    /// How many of those are of each kind, if the scenario has a `team`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub team: Vec<KindCount>,
    /// The robots that the plan with this guarantee posts. It is fewer than `defenders` if a smaller team's plan was
    /// better. The rest then stay off the site, so the figure holds even where there is no room for them.
    pub posted: usize,
    pub guarantee: f64,
    pub upper_bound: f64,
    /// The guarantee and the upper bound as losses, and each goal's own figure, where goals differ in value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_loss: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub expected_loss_bound: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub goals: Vec<GoalGuarantee>,
    pub stop: Stop,
    pub proof: Proof,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub these_routes_only: Option<RouteSetValue>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct KindCount {
    pub kind: String,
    pub count: usize,
}

impl SweepRow {
    fn new(defenders: usize, guarantee: f64, upper_bound: f64) -> Self {
        Self {
            defenders,
            team: Vec::new(),
            posted: defenders,
            guarantee,
            upper_bound,
            expected_loss: None,
            expected_loss_bound: None,
            goals: Vec::new(),
            stop: Stop::Converged,
            proof: Proof::Complete,
            these_routes_only: None,
        }
    }

    pub fn of_plan(defenders: usize, team: &[Kind], plan: &Plan) -> Self {
        let &Plan { guarantee, upper_bound, stop, proof, these_routes_only, .. } = plan;
        let team = team.iter().map(|kind| KindCount { kind: kind.name.clone(), count: kind.count }).collect();
        let goals = plan.goals.clone();
        Self { team, goals, stop, proof, these_routes_only, ..Self::new(defenders, guarantee, upper_bound) }
    }

    /// The row for no robots. There is nothing to choose, so the route that beats the fixed sensors is the bound.
    pub fn of_fixed_sensors(team: &[Kind], alone: Evaluation) -> Self {
        let Evaluation { guarantee, goals, proof, these_routes_only, worst_route, .. } = alone;
        let team = team.iter().map(|kind| KindCount { kind: kind.name.clone(), count: 0 }).collect();
        let upper_bound = worst_route.nominal_detection.unwrap_or(worst_route.detection).max(guarantee);
        Self { team, goals, proof, these_routes_only, ..Self::new(0, guarantee, upper_bound) }
    }

    /// What sets this row of a table apart, if anything does.
    pub fn remarks(&self) -> String {
        let proofs = [self.proof].into_iter().chain(self.goals.iter().map(|goal| goal.proof));
        let remarks = [
            (self.defenders == 0).then(|| "the fixed sensors alone".into()),
            (self.posted < self.defenders).then(|| format!("the plan for {}, with the rest spare", self.posted)),
            matches!(self.stop, Stop::TimeLimit | Stop::Interrupted).then(|| "search cut short".into()),
            proofs.filter_map(wording::proof_remark).next().map(String::from),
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
    pub terms: Terms,
    solved: BTreeMap<usize, SweepRow>,
}

impl Sweep {
    pub fn new(sizes: Sizes, target: Option<f64>, terms: Terms) -> Self {
        Self { sizes, target, terms, solved: BTreeMap::new() }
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
        // The row for no robots is not among the sizes.
        let mut tried = self.solved.keys().copied().filter(|&size| size > 0);
        if let Some(enough) = self.smallest_team() {
            let too_few = tried.rfind(|&size| size < enough)?;
            return Some(too_few.midpoint(enough)).filter(|&size| size > too_few && size <= self.sizes.to);
        }
        let Some(last) = tried.next_back() else {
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
        let share = self.target?;
        let target = match self.terms.loss(share) {
            Some(loss) => format!("{} (an expected loss of {})", as_typed(share), about_amount(loss)),
            None => as_typed(share) + self.terms.in_time(),
        };
        let found = match self.smallest_team().and_then(|size| self.solved.get(&size)) {
            Some(row) if row.defenders == 0 => format!("The fixed sensors alone guarantee {target}."),
            Some(row) => {
                let kinds = row.team.iter().map(|it| format!("{} {}", it.count, wording::one_line(&it.kind)));
                let kinds = kinds.reduce(|all, next| format!("{all}, {next}")).map(|all| format!(": {all}"));
                let robots = count(row.defenders, "robot") + &kinds.unwrap_or_default();
                format!("The smallest team found to guarantee {target} has {robots}.")
            }
            None => {
                format!("No team tried, up to {}, guarantees {target}.", count(*self.solved.keys().last()?, "robot"))
            }
        };
        let is_mixed = self.solved.values().any(|row| row.team.len() > 1);
        let alike = if is_mixed { " in these proportions" } else { "" };
        Some(match self.proven_too_small() {
            Some(0) => format!("{found} The fixed sensors alone cannot."),
            Some(size) => format!("{found} No plan for {size} or fewer{alike} can."),
            None => found,
        })
    }

    /// Where goals differ in value, the target is not a detection probability. This says what it leaves the goals.
    pub fn verdict_on_goals(&self) -> Option<String> {
        let (target, goals) = (self.target?, &self.solved.get(&self.smallest_team()?)?.goals);
        let weakest = goals.iter().min_by(|a, b| a.guarantee.total_cmp(&b.guarantee))?;
        let (wanted, in_time) = (as_typed(target), self.terms.in_time());
        Some(if weakest.guarantee >= target {
            format!("That detects at least {wanted}{in_time} at every goal.")
        } else {
            let (share, name) = (wording::at_least(weakest.guarantee), wording::one_line(&weakest.name));
            format!("That is sure of only {share}{in_time} at {name}. For {wanted} at every goal, add --equal-goals.")
        })
    }

    /// Every team solved, the smallest first. A larger team can do what a smaller one does, so guarantees carry
    /// upwards and upper bounds downwards, and neither column ever falls.
    pub fn teams(&self) -> Vec<SweepRow> {
        let mut teams: Vec<SweepRow> = self.solved.values().cloned().collect();
        for index in 1..teams.len() {
            if teams[index - 1].guarantee > teams[index].guarantee {
                let SweepRow { defenders, team, upper_bound, stop, .. } = teams[index].clone();
                teams[index] = SweepRow { defenders, team, upper_bound, stop, ..teams[index - 1].clone() };
            }
        }
        let mut least_bound = 1.0_f64;
        for team in teams.iter_mut().rev() {
            least_bound = least_bound.min(team.upper_bound);
            team.upper_bound = least_bound.max(team.guarantee);
            team.expected_loss = self.terms.loss(team.guarantee);
            team.expected_loss_bound = self.terms.loss(team.upper_bound);
        }
        teams
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn swept(sizes: Sizes, target: Option<f64>, figures: impl Fn(usize) -> (f64, f64)) -> Sweep {
        let mut sweep = Sweep::new(sizes, target, Terms::default());
        while let Some(defenders) = sweep.next_size() {
            assert!(!sweep.solved.contains_key(&defenders), "{defenders} is tried twice");
            let (guarantee, upper_bound) = figures(defenders);
            sweep.record(SweepRow::new(defenders, guarantee, upper_bound));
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
