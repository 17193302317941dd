//! A matrix game that grows by rows and columns and is solved again from its last basis.
//!
//! It is the simplex method on a dense tableau for: maximise Σ y subject to B y ≤ 1 and y ≥ 0, where B is the payoff
//! matrix made positive. Routes are the variables y, and formations the constraints. No guarantee rests on it.

use crate::table::retain;

/// Added to every scaled payoff, so that a route which nobody detects leaves the program bounded.
const SHIFT: f64 = 0.1;
const FEASIBLE: f64 = 1e-11;
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    /// The slack of a formation's constraint.
    Team(usize),
    Route(usize),
}

/// Row r reads: `basic[r]` + Σ `rows[r][c]` × `nonbasic[c]` = `values[r]`.
pub(crate) struct Tableau {
    rows: Vec<Vec<f64>>,
    values: Vec<f64>,
    costs: Vec<f64>,
    objective: f64,
    basic: Vec<Variable>,
    nonbasic: Vec<Variable>,
    scale: f64,
    ties_broken: u32,

    /// In multiplications.
    pub work: u64,
}

fn subtract(row: &mut [f64], factor: f64, other: &[f64]) {
    row.iter_mut().zip(other).for_each(|(entry, other)| *entry -= factor * other);
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    crate::table::sum_pairs(a, b, |a, b| a * b)
}

impl Tableau {
    /// An empty game whose payoffs are about `scale` at most.
    pub fn new(scale: f64) -> Self {
        let (rows, values, costs, basic, nonbasic) = Default::default();
        Self { rows, values, costs, objective: 0.0, basic, nonbasic, scale, ties_broken: 0, work: 0 }
    }

    /// A number just above 1, different each time: games full of ties would make the simplex method cycle.
    fn about_one(&mut self) -> f64 {
        self.ties_broken = self.ties_broken.wrapping_add(1);
        1.0 + 2e-9 * (f64::from(self.ties_broken) * 0.618_033_988_749_895).fract()
    }

    /// Adds a formation, given its payoff against each route.
    pub fn add_team(&mut self, payoff: impl Fn(usize) -> f64) {
        let mut value = self.about_one();
        let entry = |variable: &Variable| {
            if let Variable::Route(route) = *variable { payoff(route) / self.scale + SHIFT } else { 0.0 }
        };
        let mut row: Vec<f64> = self.nonbasic.iter().map(entry).collect();
        for ((variable, other), other_value) in self.basic.iter().zip(&self.rows).zip(&self.values) {
            let factor = entry(variable);
            if factor != 0.0 {
                subtract(&mut row, factor, other);
                value -= factor * other_value;
            }
        }
        self.basic.push(Variable::Team(self.rows.len()));
        self.rows.push(row);
        self.values.push(value);
    }

    /// Adds a route, given each formation's payoff against it.
    pub fn add_route(&mut self, payoff: impl Fn(usize) -> f64) {
        let worth = self.about_one();
        let entry = |variable: &Variable| {
            if let Variable::Team(team) = *variable { payoff(team) / self.scale + SHIFT } else { 0.0 }
        };
        let binding: Vec<f64> = self.nonbasic.iter().map(entry).collect();
        for (row, variable) in self.rows.iter_mut().zip(&self.basic) {
            row.push(dot(row, &binding) + entry(variable));
        }
        self.costs.push(dot(&self.costs, &binding) - worth);
        self.nonbasic.push(Variable::Route(self.nonbasic.len()));
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let mut pivot_row = std::mem::take(&mut self.rows[row]);
        let inverse = 1.0 / std::mem::replace(&mut pivot_row[column], 1.0);
        pivot_row.iter_mut().for_each(|entry| *entry *= inverse);
        let pivot_value = self.values[row] * inverse;
        let others = self.rows.iter_mut().zip(&mut self.values).chain([(&mut self.costs, &mut self.objective)]);
        for (other, value) in others.filter(|(other, _)| !other.is_empty()) {
            let factor = std::mem::take(&mut other[column]);
            if factor.abs() > 1e-15 {
                subtract(other, factor, &pivot_row);
                *value -= factor * pivot_value;
            }
        }
        (self.rows[row], self.values[row]) = (pivot_row, pivot_value);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);

        self.work += 2 * (self.rows.len() * self.costs.len()) as u64;
    }

    /// Harris's ratio test on `(slack, rate at which it shrinks)`: the largest rate among those that nearly tie.
    fn first_to_bind(pairs: impl Iterator<Item = (f64, f64)> + Clone) -> Option<usize> {
        let shrinking = pairs.enumerate().filter(|(_, (_, rate))| *rate > SMALLEST_PIVOT);
        let step = shrinking
            .clone()
            .map(|(_, (slack, rate))| (slack.max(0.0) + FEASIBLE) / rate)
            .fold(f64::INFINITY, f64::min);
        shrinking
            .filter(|(_, (slack, rate))| *slack <= step * rate)
            .max_by(|a, b| a.1.1.total_cmp(&b.1.1))
            .map(|(index, _)| index)
    }

    /// The steepest of the negative `slopes`.
    fn steepest(slopes: &[f64], norm: impl Fn(usize) -> f64) -> Option<usize> {
        let falling = slopes.iter().enumerate().filter(|(_, slope)| **slope < -10.0 * FEASIBLE);
        falling
            .map(|(index, slope)| (slope * slope / norm(index), index))
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|(_, index)| index)
    }

    /// Finds the equilibrium. It is quickest if only formations, or only routes, were added since the last time.
    /// Gives `false` if rounding errors have spoilt the tableau or `stopped` says so.
    pub fn solve(&mut self, stopped: &dyn Fn() -> bool) -> bool {
        let mut norms: Vec<f64> = Vec::new();
        for step in 0..1000 + 20 * (self.rows.len() + self.costs.len()) {
            if step % 16 == 15 && stopped() {
                return false;
            }
            let place =
                if let Some(row) = Self::steepest(&self.values, |row| 1.0 + dot(&self.rows[row], &self.rows[row])) {
                    let pairs = self.costs.iter().zip(&self.rows[row]).map(|(&cost, &entry)| (cost, -entry));
                    Self::first_to_bind(pairs).map(|column| (row, column))
                } else {
                    norms.clear();
                    norms.resize(self.costs.len(), 1.0);
                    for row in &self.rows {
                        norms.iter_mut().zip(row).for_each(|(norm, entry)| *norm += entry * entry);
                    }
                    let Some(column) = Self::steepest(&self.costs, |column| norms[column]) else {
                        return self.objective.is_finite() && self.objective > 0.0;
                    };
                    let pairs = self.values.iter().zip(&self.rows).map(|(&value, row)| (value, row[column]));
                    Self::first_to_bind(pairs).map(|row| (row, column))
                };
            let Some((row, column)) = place else { return false };
            self.pivot(row, column);
        }
        false
    }

    pub fn value(&self) -> f64 {
        ((1.0 / self.objective - SHIFT) * self.scale).max(0.0)
    }

    /// `(formation, probability)` of the defender's mix.
    pub fn defence(&self) -> Vec<(usize, f64)> {
        let teams = self.nonbasic.iter().zip(&self.costs);
        self.normalised(teams.filter_map(
            |(variable, &cost)| if let Variable::Team(team) = *variable { Some((team, cost)) } else { None },
        ))
    }

    /// `(route, probability)` of the intruder's mix.
    pub fn attack(&self) -> Vec<(usize, f64)> {
        let routes = self.basic.iter().zip(&self.values);
        self.normalised(routes.filter_map(|(variable, &value)| {
            if let Variable::Route(route) = *variable { Some((route, value)) } else { None }
        }))
    }

    fn normalised(&self, weights: impl Iterator<Item = (usize, f64)>) -> Vec<(usize, f64)> {
        let mut mix: Vec<(usize, f64)> = weights.filter(|&(_, weight)| weight > 1e-7 * self.objective).collect();
        let total: f64 = mix.iter().map(|(_, weight)| weight).sum();
        mix.iter_mut().for_each(|(_, weight)| *weight /= total);
        mix.sort_unstable_by_key(|&(index, _)| index);
        mix
    }

    /// Forgets the formations and routes that are farthest from being played, down to `spare` idle ones of each.
    /// Gives which of each stay; those are numbered anew, in their old order.
    pub fn trim(&mut self, spare: usize) -> [Vec<bool>; 2] {
        let choose = |variables: &[Variable], slacks: &[f64], idle: fn(Variable) -> Option<usize>| {
            let mut ranking: Vec<(f64, usize, usize)> =
                (0..variables.len()).filter_map(|at| Some((slacks[at], at, idle(variables[at])?))).collect();
            ranking.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (mut by_place, mut by_index) = (vec![true; variables.len()], vec![true; variables.len()]);
            ranking.iter().skip(spare).for_each(|&(_, at, index)| (by_place[at], by_index[index]) = (false, false));
            (by_place, by_index)
        };
        let (rows, teams) =
            choose(
                &self.basic,
                &self.values,
                |variable| if let Variable::Team(team) = variable { Some(team) } else { None },
            );
        let (columns, routes) =
            choose(
                &self.nonbasic,
                &self.costs,
                |variable| if let Variable::Route(route) = variable { Some(route) } else { None },
            );
        retain(&mut self.rows, &rows);
        retain(&mut self.values, &rows);
        retain(&mut self.basic, &rows);
        retain(&mut self.nonbasic, &columns);
        self.rows.iter_mut().chain([&mut self.costs]).for_each(|row| retain(row, &columns));
        let [team_number, route_number] = [&teams, &routes].map(|kept| {
            kept.iter()
                .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
                .collect::<Vec<usize>>()
        });
        for variable in self.basic.iter_mut().chain(&mut self.nonbasic) {
            match variable {
                Variable::Team(team) => *team = team_number[*team],
                Variable::Route(route) => *route = route_number[*route],
            }
        }
        [teams, routes]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::MatrixGame;

    #[test]
    fn a_growing_game_keeps_the_value_that_a_fresh_linear_program_gives() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(4);
        for levels in [2, 3, 1000] {
            let mut entry = |_| f64::from(rng.random_range(0..levels)) / f64::from(levels);
            let matrix: Vec<Vec<f64>> = (0..40).map(|_| (0..40).map(&mut entry).collect()).collect();
            let (mut lp, mut teams, mut routes) = (Tableau::new(1.0), Vec::new(), Vec::<usize>::new());
            for next in 0..40 {
                lp.add_team(|route| matrix[next][routes[route]]);
                teams.push(next);
                assert!(next == 0 || lp.solve(&|| false));
                lp.add_route(|team| matrix[teams[team]][next]);
                routes.push(next);
                assert!(lp.solve(&|| false));
                let [kept_teams, kept_routes] = lp.trim(8);
                retain(&mut teams, &kept_teams);
                retain(&mut routes, &kept_routes);

                let rows: Vec<Vec<f64>> =
                    teams.iter().map(|&team| routes.iter().map(|&route| matrix[team][route]).collect()).collect();
                let value = MatrixGame::from_rows(&rows).unwrap().solve().unwrap().value;
                let against =
                    |route: usize| lp.defence().iter().map(|&(team, share)| share * rows[team][route]).sum::<f64>();
                let with =
                    |team: usize| lp.attack().iter().map(|&(route, share)| share * rows[team][route]).sum::<f64>();
                assert!((lp.value() - value).abs() < 1e-6);
                assert!((0..routes.len()).all(|route| against(route) > value - 1e-6));
                assert!((0..teams.len()).all(|team| with(team) < value + 1e-6));
            }
        }
    }
}
