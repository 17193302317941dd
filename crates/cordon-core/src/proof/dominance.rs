//! Dominance: whether a label of the proof can be dropped.
//!
//! A label is a vector of survival bounds, and a way on from its zone keeps a share b_k ≤ 1 of each. The label
//! `own` is not needed if there are weights λ ≥ 0 on its rivals, the zone's settled labels, with θ = Σ λ ≤ 1 and
//!
//! Σ_k max(0, own_k − Σ_i λ_i rival_ik) ≤ (1 − θ) incumbent,
//!
//! for then own · b is at most a weighted mean of the rivals' survival on the same way and that of the incumbent.
//! The weights are the dual solution of: minimise own · y + s subject to rival · y + s ≥ Σ rival − incumbent for each
//! rival, 0 ≤ y ≤ 1 and s ≥ 0. A small dual simplex finds them, and the inequality is then checked on its own.

use crate::collections::sum_pairs;

const FEASIBLE: f64 = 1e-12;
/// How many of a zone's labels are looked at, and how many of those may be combined. Keeping a label that could have
/// been dropped only costs time.
const MAX_RIVALS: usize = 1000;
const MAX_ROWS: usize = 16;

/// The settled labels of one zone.
#[derive(Clone, Default)]
pub(super) struct Settled {
    bounds: Vec<f64>,
    sums: Vec<f64>,
}

impl Settled {
    pub fn push(&mut self, bounds: &[f64]) {
        self.bounds.extend_from_slice(bounds);
        self.sums.push(bounds.iter().sum());
    }

    pub fn len(&self) -> usize {
        self.sums.len()
    }

    pub fn get(&self, index: usize, formations: usize) -> &[f64] {
        &self.bounds[index * formations..][..formations]
    }

    /// Those that are still looked at.
    pub fn latest(&self, formations: usize) -> Self {
        let first = self.len().saturating_sub(MAX_RIVALS);
        Self { bounds: self.bounds[first * formations..].to_vec(), sums: self.sums[first..].to_vec() }
    }

    pub fn memory_bytes(&self) -> usize {
        8 * (self.bounds.capacity() + self.sums.capacity())
    }
}

/// The linear program. Its variables are y (`0..formations`), s (`formations`), and then the slack of each chosen
/// rival. Row r reads: `basic[r]` = `values[r]` + Σ `rows[r][c]` × `nonbasic[c]`.
#[derive(Default)]
pub(super) struct Dominance {
    formations: usize,
    rows: Vec<f64>,
    values: Vec<f64>,
    costs: Vec<f64>,
    objective: f64,
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    /// Whether each y stands for 1 − y.
    flipped: Vec<bool>,
    chosen: Vec<usize>,
    ratios: Vec<(f64, usize)>,
    vector: Vec<f64>,
    /// In multiplications.
    pub work: u64,
}

impl Dominance {
    /// Whether `own`, which adds up to `sum`, is not needed beside `rivals` and the `incumbent` survival chance.
    pub fn is_dominated(&mut self, own: &[f64], sum: f64, rivals: &Settled, incumbent: f64) -> bool {
        let formations = own.len();
        let first = rivals.len().saturating_sub(MAX_RIVALS);
        let mut closest = (f64::INFINITY, 0);
        for index in (first..rivals.len()).rev() {
            let excess =
                sum_pairs(own, rivals.get(index, formations), |own, rival| if own > rival { own - rival } else { 0.0 });
            self.work += formations as u64 + 4;
            if excess <= 1e-15 {
                return true;
            }
            if excess < closest.0 {
                closest = (excess, index);
            }
        }
        if rivals.len() == 0 {
            return false;
        }
        self.start(own);
        let mut next = closest.1;
        for _ in 0..MAX_ROWS {
            self.add_rival(next, rivals, incumbent);
            if !self.solve(sum - incumbent) {
                return false;
            }
            if self.objective > sum - incumbent {
                return self.check(own, rivals, incumbent);
            }
            let spare = self.solution();
            let shortfall = |index: usize| {
                rivals.sums[index]
                    - incumbent
                    - spare
                    - sum_pairs(&self.vector, rivals.get(index, formations), |y, bound| y * bound)
            };
            let worst = (first..rivals.len())
                .map(|index| (shortfall(index), index))
                .reduce(|a, b| if b.0 > a.0 { b } else { a });
            self.work += ((rivals.len() - first) * (formations + 4)) as u64;
            // Raising s would meet every rival, and the label would still be needed.
            match worst.filter(|worst| worst.0 > FEASIBLE && self.objective + worst.0 > sum - incumbent) {
                Some((_, index)) => next = index,
                None => return false,
            }
        }
        false
    }

    fn start(&mut self, own: &[f64]) {
        (self.formations, self.objective) = (own.len(), 0.0);
        self.rows.clear();
        self.values.clear();
        self.basic.clear();
        self.chosen.clear();
        self.costs.clear();
        self.costs.extend_from_slice(own);
        self.costs.push(1.0);
        self.nonbasic.clear();
        self.nonbasic.extend(0..=own.len());
        self.flipped.clear();
        self.flipped.resize(own.len(), false);
    }

    fn add_rival(&mut self, index: usize, rivals: &Settled, incumbent: f64) {
        let (formations, bounds) = (self.formations, rivals.get(index, self.formations));
        let entry = |variable: usize| match bounds.get(variable) {
            Some(&bound) if self.flipped[variable] => -bound,
            Some(&bound) => bound,
            None => f64::from(u8::from(variable == formations)),
        };
        let at_one: f64 =
            bounds.iter().zip(&self.flipped).map(|(bound, &flipped)| if flipped { *bound } else { 0.0 }).sum();
        let mut value = incumbent - rivals.sums[index] + at_one;
        let end = self.rows.len();
        self.rows.extend(self.nonbasic.iter().map(|&variable| entry(variable)));
        let (others, row) = self.rows.split_at_mut(end);
        for ((other, other_value), &variable) in others.chunks_exact(formations + 1).zip(&self.values).zip(&self.basic)
        {
            let factor = entry(variable);
            row.iter_mut().zip(other).for_each(|(entry, other)| *entry += factor * other);
            value += factor * other_value;
        }
        self.values.push(value);
        self.basic.push(formations + 1 + self.chosen.len());
        self.chosen.push(index);
    }

    /// Pivots until the rows hold or the objective passes `target`. Gives `false` if it gets stuck.
    fn solve(&mut self, target: f64) -> bool {
        let width = self.formations + 1;
        for _ in 0..20 {
            let breach = |row: usize| {
                if self.basic[row] < self.formations {
                    (-self.values[row]).max(self.values[row] - 1.0)
                } else {
                    -self.values[row]
                }
            };
            let worst =
                (0..self.values.len()).map(|row| (breach(row), row)).reduce(|a, b| if b.0 > a.0 { b } else { a });
            let Some((_, row)) = worst.filter(|worst| worst.0 > FEASIBLE && self.objective <= target) else {
                return true;
            };
            if self.values[row] > 0.0 {
                self.values[row] = 1.0 - self.values[row];
                self.rows[row * width..][..width].iter_mut().for_each(|entry| *entry = -*entry);
                self.flipped[self.basic[row]] ^= true;
            }
            self.ratios.clear();
            let rising = self.rows[row * width..][..width]
                .iter()
                .zip(&self.costs)
                .enumerate()
                .filter(|(_, (entry, _))| **entry > 1e-11);
            self.ratios.extend(rising.map(|(column, (entry, cost))| (cost / entry, column)));
            self.ratios.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            self.work += ((self.values.len() + 30) * width) as u64;
            let mut rank = 0;
            let column = loop {
                let Some(&(_, column)) = self.ratios.get(rank) else { return false };
                if self.nonbasic[column] >= self.formations || self.values[row] + self.rows[row * width + column] >= 0.0
                {
                    break column;
                }
                self.flip(column);
                rank += 1;
            };
            self.pivot(row, column);
        }
        false
    }

    /// Moves a nonbasic y to its other bound.
    fn flip(&mut self, column: usize) {
        let rows = self.rows.chunks_exact_mut(self.formations + 1).zip(&mut self.values);
        for (row, value) in rows.chain([(&mut self.costs[..], &mut self.objective)]) {
            *value += row[column];
            row[column] = -row[column];
        }
        self.flipped[self.nonbasic[column]] ^= true;
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let width = self.formations + 1;
        let inverse = 1.0 / self.rows[row * width + column];
        self.vector.clear();
        self.vector.extend(self.rows[row * width..][..width].iter().map(|entry| -entry * inverse));
        self.vector[column] = inverse;
        let entering = -self.values[row] * inverse;
        let rows = self.rows.chunks_exact_mut(width).zip(&mut self.values);
        for (other, value) in rows.chain([(&mut self.costs[..], &mut self.objective)]) {
            let factor = std::mem::take(&mut other[column]);
            other.iter_mut().zip(&self.vector).for_each(|(entry, pivot)| *entry += factor * pivot);
            *value += factor * entering;
        }
        self.rows[row * width..][..width].copy_from_slice(&self.vector);
        self.values[row] = entering;
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[column]);
    }

    /// Puts y in `vector`, and gives s.
    fn solution(&mut self) -> f64 {
        self.vector.clear();
        self.vector.extend(self.flipped.iter().map(|&flipped| f64::from(u8::from(flipped))));
        let mut spare = 0.0;
        for (&variable, &value) in self.basic.iter().zip(&self.values) {
            match self.flipped.get(variable) {
                Some(&flipped) => self.vector[variable] = if flipped { 1.0 - value } else { value },
                None if variable == self.formations => spare = value,
                None => {}
            }
        }
        spare
    }

    fn check(&mut self, own: &[f64], rivals: &Settled, incumbent: f64) -> bool {
        let slacks = self
            .nonbasic
            .iter()
            .zip(&self.costs)
            .filter(|&(&variable, &cost)| variable > self.formations && cost > 0.0);
        let theta: f64 = slacks.clone().map(|(_, cost)| cost).sum();
        self.vector.clear();
        self.vector.resize(self.formations, 0.0);
        for (variable, cost) in slacks {
            let (weight, bounds) =
                (cost / theta.max(1.0), rivals.get(self.chosen[variable - self.formations - 1], self.formations));
            self.vector.iter_mut().zip(bounds).for_each(|(mean, bound)| *mean += weight * bound);
        }
        let excess = sum_pairs(own, &self.vector, |own, mean| if own <= mean { 0.0 } else { own - mean });
        theta.is_finite() && excess <= (1.0 - theta.min(1.0)) * incumbent + 1e-15
    }
}
