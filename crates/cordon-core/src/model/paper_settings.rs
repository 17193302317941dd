use serde::{Deserialize, Serialize};

use super::error::{Error, Result, require_count, require_positive};

/// The settings of Algorithm 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PaperSettings {
    /// Stops after this many iterations.
    #[schemars(range(min = 0, max = 1_000_000_000))]
    pub iterations: usize,
    /// Stops once the detection probability reaches this.
    #[schemars(range(min = 0, max = 1))]
    pub target: Option<f64>,
    /// Stops once the set of formations has stayed the same for this many iterations.
    #[schemars(range(min = 1, max = 1_000_000_000))]
    pub unchanged_iterations: Option<usize>,
    /// The paper's N_max: the most formations carried from one iteration to the next.
    #[schemars(range(min = 1, max = 500))]
    pub max_formations: usize,
    /// How many new formations each iteration samples.
    #[schemars(range(min = 1, max = 500))]
    pub samples_per_iteration: usize,
    /// Where the Gaussians of the sampling density are centred.
    pub sample_over: SampleOver,
    /// The standard deviation of those Gaussians. The default is a sixth of the sensor's reach.
    pub spread_m: Option<f64>,
    /// With more simple routes than this, a diverse sample of at most this many stands for them.
    #[schemars(range(min = 1, max = 20_000))]
    pub max_routes: usize,
}

/// Where the Gaussians of the sampling density are centred.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SampleOver {
    /// On each route's two ends, and its nodes where three or more edges meet.
    #[default]
    Junctions,
    /// Evenly along the whole of each route.
    Routes,
}

impl Default for PaperSettings {
    fn default() -> Self {
        Self {
            iterations: 100,
            target: None,
            unchanged_iterations: None,
            max_formations: 100,
            samples_per_iteration: 5,
            sample_over: SampleOver::Junctions,
            spread_m: None,
            max_routes: 2000,
        }
    }
}

impl PaperSettings {
    /// Checks that every setting is in its range.
    pub fn validate(&self) -> Result<()> {
        require_count("paper.iterations", self.iterations, 0..=1_000_000_000)?;
        require_count("paper.max_formations", self.max_formations, 1..=500)?;
        require_count("paper.samples_per_iteration", self.samples_per_iteration, 1..=500)?;
        require_count("paper.max_routes", self.max_routes, 1..=20_000)?;
        if let Some(count) = self.unchanged_iterations {
            require_count("paper.unchanged_iterations", count, 1..=1_000_000_000)?;
        }
        if let Some(target) = self.target.filter(|target| !(0.0..=1.0).contains(target)) {
            return Err(Error::invalid("paper.target", format!("is {target}; give a probability from 0 to 1")));
        }
        self.spread_m.map_or(Ok(()), |spread_m| require_positive("paper.spread_m", spread_m))
    }
}
