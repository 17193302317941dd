use crate::collections::Weighted;
use crate::exposure::{Instance, Mix};
use crate::graph::Path;
use crate::proof::Certificate;

/// A mix, what is proven about it, and the intruder's answer.
#[derive(Clone)]
pub(crate) struct Solution {
    pub mix: Mix,
    /// σ_A.
    pub intruder_mix: Vec<Weighted<Path>>,
    pub certificate: Certificate,
    /// What the best formation found achieves against σ_A, which is about the most that the posts allow.
    pub upper_value: f64,
    /// The multiplications that its double oracle took.
    pub work: u64,
}

impl Solution {
    pub fn guarantee(&self) -> f64 {
        self.certificate.guarantee
    }

    /// What the guarantee would be if no better route than those found existed.
    pub fn estimate(&self) -> f64 {
        self.certificate.worst_detection
    }

    /// The routes that the next restricted game should start with.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        let played = self.intruder_mix.iter().map(|route| &route.item);
        played.chain([&self.certificate.worst_path]).filter(|path| !path.is_empty())
    }

    /// The same formations on other routes, where nothing is proven of them.
    pub fn moved_to(&self, instance: &Instance, intruder_mix: Vec<Weighted<Path>>) -> Self {
        let mix = Mix::of_formations(instance, &self.mix.to_formations(instance));
        Self { mix, intruder_mix, certificate: Certificate::unproven(Path::new(), self.estimate()), ..*self }
    }
}

/// The difference that counts as none at a value: about the share `epsilon` of it. It narrows as detection becomes
/// certain, where the share of intruders who get through is what matters.
pub(crate) fn negligible(value: f64, epsilon: f64) -> f64 {
    epsilon * value.min(2.0 * (1.0 - value) + 0.05) + 1e-30
}
