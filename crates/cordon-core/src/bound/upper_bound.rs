use crate::model::Post;

/// An upper bound, and what was learnt on the way to it.
#[derive(Clone)]
pub(crate) struct UpperBound {
    /// The bound is `constant` and `per_robot` of its kind for each robot, whatever team it was tuned for.
    pub(super) constant: f64,
    pub(super) per_robot: Vec<f64>,
    /// A lower one that holds for a team with these counts alone.
    pub(super) for_team: Option<(Vec<usize>, f64)>,
    /// Whether the monitor let it be finished.
    pub is_whole: bool,
    /// The probes, and the part of each in holding the bound up.
    pub probes: Vec<Post>,
    pub usage: Vec<f64>,
    /// Posts between the probes that do well against the routes.
    pub peaks: Vec<Post>,
}

impl UpperBound {
    /// The bound of 1, for a team of so many kinds.
    pub fn trivial(kinds: usize, is_whole: bool) -> Self {
        let (probes, usage, peaks) = Default::default();
        Self { constant: 1.0, per_robot: vec![1.0; kinds], for_team: None, is_whole, probes, usage, peaks }
    }

    pub fn value(&self, counts: &[usize]) -> f64 {
        let robots: f64 = counts.iter().zip(&self.per_robot).map(|(&count, load)| count as f64 * load).sum();
        // The last factor covers the rounding of sums and the quadrature of the exponential sensor.
        let own = self.for_team.as_ref().filter(|(team, _)| team == counts).map_or(1.0, |(_, value)| *value);
        ((self.constant + robots).min(own) * (1.0 + 1e-8)).min(1.0)
    }

    /// The same, and no more than `value` for a team with these `counts`.
    pub fn capped(self, counts: &[usize], value: f64) -> Self {
        Self { for_team: Some((counts.to_vec(), value.min(self.value(counts)))), ..self }
    }

    /// The lower of two bounds, with what the newer one has learnt.
    pub fn updated(self, newer: Self, counts: &[usize]) -> Self {
        let lower = if newer.value(counts) < self.value(counts) { &newer } else { &self };
        let is_whole = self.is_whole && newer.is_whole;
        Self {
            constant: lower.constant,
            per_robot: lower.per_robot.clone(),
            for_team: lower.for_team.clone(),
            is_whole,
            ..newer
        }
    }
}
