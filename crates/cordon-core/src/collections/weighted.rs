/// A pure strategy and its weight in a mix. Where the weights add up to 1, they are probabilities.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Weighted<T> {
    pub weight: f64,
    pub item: T,
}

impl<T> Weighted<T> {
    pub fn new(weight: f64, item: T) -> Self {
        Self { weight, item }
    }

    /// Another item with the same weight.
    pub fn with<U>(&self, item: U) -> Weighted<U> {
        Weighted::new(self.weight, item)
    }
}

pub(crate) fn total_weight<T>(mix: &[Weighted<T>]) -> f64 {
    mix.iter().map(|entry| entry.weight).sum()
}
