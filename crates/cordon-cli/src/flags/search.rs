//! The flags that steer a search or a proof.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cordon_core::{Method, Options};
use cordon_map::Scenario;

use super::values::{megabytes, seconds, share};

const MEGABYTE: usize = 1 << 20;

/// How much a command may spend.
#[derive(Args)]
pub struct LimitFlags {
    /// Stop this many seconds after the command started, with the best result so far
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Megabytes that a proof may use; at this cap it gives a lower guarantee and says so
    #[arg(long, value_name = "MB", value_parser = megabytes, allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().proof_memory_bytes / MEGABYTE)]
    proof_memory: usize,
}

impl LimitFlags {
    pub fn options(&self, scenario: &Scenario) -> Options {
        let mut options = scenario.options();
        options.proof_memory_bytes = self.proof_memory.saturating_mul(MEGABYTE);
        options
    }
}

/// How plans are searched for. Each of these goes before the scenario's own key.
#[derive(Args)]
pub struct SearchFlags {
    /// How to plan [default: the scenario's, or auto]
    #[arg(long, ignore_case = true, value_parser = method())]
    method: Option<Method>,
    /// Seed of the search; the same seed gives the same plan. It has no part in drawing formations
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    seed: u64,
    /// Search until the guarantee is within this share of the upper bound, such as 0.04
    #[arg(long, value_name = "G", value_parser = share, allow_negative_numbers = true)]
    gap: Option<f64>,
    #[command(flatten)]
    pub limits: LimitFlags,
}

impl SearchFlags {
    pub fn options(&self, scenario: &Scenario) -> Options {
        let mut options = self.limits.options(scenario);
        options.method = self.method.unwrap_or(options.method);
        options.seed = self.seed;
        options.gap = self.gap.or(options.gap);
        options
    }
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(["auto", "paper", "min-cut"]).try_map(|name| name.parse::<Method>())
}
