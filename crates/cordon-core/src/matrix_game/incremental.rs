//! A matrix game that grows by rows and columns and is solved again from its last basis.
//!
//! It is the simplex method on a dense tableau for: maximise Σ y subject to B y ≤ 1 and y ≥ 0, where B is the payoff
//! matrix made positive. Routes are the variables y, and formations the constraints. No guarantee rests on it.

use crate::collections::{Weighted, retain, sum_pairs, total_weight};
use crate::model::Monitor;

/// Added to every scaled payoff, so that a route which nobody detects leaves the program bounded.
const SHIFT: f64 = 0.1;
const FEASIBLE: f64 = 1e-11;
const SMALLEST_PIVOT: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
enum Variable {
    /// The slack of a formation's constraint.
    Formation(usize),
    Route(usize),
}

impl Variable {
    fn formation(self) -> Option<usize> {
        if let Self::Formation(formation) = self { Some(formation) } else { None }
    }

    fn route(self) -> Option<usize> {
        if let Self::Route(route) = self { Some(route) } else { None }
    }
}

/// Row r reads: `basic[r]` + Σ `rows[r][c]` × `nonbasic[c]` = `values[r]`.
pub(crate) struct IncrementalGame {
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
    sum_pairs(a, b, |a, b| a * b)
}

impl IncrementalGame {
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
    pub fn add_formation(&mut self, payoff: impl Fn(usize) -> f64) {
        let mut value = self.about_one();
        let entry = |variable: &Variable| variable.route().map_or(0.0, |route| payoff(route) / self.scale + SHIFT);
        let mut row: Vec<f64> = self.nonbasic.iter().map(entry).collect();
        for ((variable, other), other_value) in self.basic.iter().zip(&self.rows).zip(&self.values) {
            let factor = entry(variable);
            if factor != 0.0 {
                subtract(&mut row, factor, other);
                value -= factor * other_value;
            }
        }
        self.basic.push(Variable::Formation(self.rows.len()));
        self.rows.push(row);
        self.values.push(value);
    }

    /// Adds a route, given each formation's payoff against it.
    pub fn add_route(&mut self, payoff: impl Fn(usize) -> f64) {
        let worth = self.about_one();
        let entry =
            |variable: &Variable| variable.formation().map_or(0.0, |formation| payoff(formation) / self.scale + SHIFT);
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
    /// Gives `false` if rounding errors have spoilt the tableau or the monitor stops it.
    pub fn solve(&mut self, monitor: &dyn Monitor) -> bool {
        let mut norms: Vec<f64> = Vec::new();
        for step in 0..1000 + 20 * (self.rows.len() + self.costs.len()) {
            if step % 16 == 15 && monitor.stopped() {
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

    pub fn defender_mix(&self) -> Vec<Weighted<usize>> {
        self.mix(&self.nonbasic, &self.costs, Variable::formation)
    }

    pub fn intruder_mix(&self) -> Vec<Weighted<usize>> {
        self.mix(&self.basic, &self.values, Variable::route)
    }

    fn mix(&self, variables: &[Variable], weights: &[f64], own: fn(Variable) -> Option<usize>) -> Vec<Weighted<usize>> {
        let used = variables.iter().zip(weights).filter(|&(_, &weight)| weight > 1e-7 * self.objective);
        let mut mix: Vec<_> =
            used.filter_map(|(&variable, &weight)| Some(Weighted::new(weight, own(variable)?))).collect();
        let total = total_weight(&mix);
        mix.iter_mut().for_each(|entry| entry.weight /= total);
        mix.sort_unstable_by_key(|entry| entry.item);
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
        let (rows, formations) = choose(&self.basic, &self.values, Variable::formation);
        let (columns, routes) = choose(&self.nonbasic, &self.costs, Variable::route);
        retain(&mut self.rows, &rows);
        retain(&mut self.values, &rows);
        retain(&mut self.basic, &rows);
        retain(&mut self.nonbasic, &columns);
        self.rows.iter_mut().chain([&mut self.costs]).for_each(|row| retain(row, &columns));
        let [formation_number, route_number] = [&formations, &routes].map(|kept| {
            kept.iter()
                .scan(0, |next, &kept| Some(std::mem::replace(next, *next + usize::from(kept))))
                .collect::<Vec<usize>>()
        });
        for variable in self.basic.iter_mut().chain(&mut self.nonbasic) {
            match variable {
                Variable::Formation(formation) => *formation = formation_number[*formation],
                Variable::Route(route) => *route = route_number[*route],
            }
        }
        [formations, routes]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::matrix_game::game::MatrixGame;

    #[test]
    fn a_growing_game_keeps_the_value_that_a_fresh_linear_program_gives() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(4);
        for steps in [2, 3, 1000] {
            let mut entry = |_| f64::from(rng.random_range(0..steps)) / f64::from(steps);
            let matrix: Vec<Vec<f64>> = (0..40).map(|_| (0..40).map(&mut entry).collect()).collect();
            let (mut lp, mut formations, mut routes) = (IncrementalGame::new(1.0), Vec::new(), Vec::<usize>::new());
            for next in 0..40 {
                lp.add_formation(|route| matrix[next][routes[route]]);
                formations.push(next);
                assert!(next == 0 || lp.solve(&()));
                lp.add_route(|formation| matrix[formations[formation]][next]);
                routes.push(next);
                assert!(lp.solve(&()));
                let [kept_formations, kept_routes] = lp.trim(8);
                retain(&mut formations, &kept_formations);
                retain(&mut routes, &kept_routes);

                let rows: Vec<Vec<f64>> = formations
                    .iter()
                    .map(|&formation| routes.iter().map(|&route| matrix[formation][route]).collect())
                    .collect();
                let value = MatrixGame::from_rows(&rows).unwrap().solve().unwrap().value;
                let against = |route: usize| {
                    lp.defender_mix().iter().map(|used| used.weight * rows[used.item][route]).sum::<f64>()
                };
                let with = |formation: usize| {
                    lp.intruder_mix().iter().map(|used| used.weight * rows[formation][used.item]).sum::<f64>()
                };
                assert!((lp.value() - value).abs() < 1e-6);
                assert!((0..routes.len()).all(|route| against(route) > value - 1e-6));
                assert!((0..formations.len()).all(|formation| with(formation) < value + 1e-6));
            }
        }
    }
}
