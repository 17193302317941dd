//! Arguments that several commands share, and the parsers of their values.

use std::time::Duration;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use cordon_core::{MAX_DEFENDERS, Method, Options};
use cordon_map::Scenario;

const MEGABYTE: usize = 1 << 20;

/// How much a command may spend.
#[derive(Args)]
pub struct Budget {
    /// Stop this many seconds after the command started, with the best result so far
    #[arg(long, value_name = "S", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Megabytes that a proof may use; at this cap it gives a lower guarantee and says so
    #[arg(long, value_name = "MB", value_parser = megabytes, allow_negative_numbers = true)]
    #[arg(default_value_t = Options::default().proof_memory_bytes / MEGABYTE)]
    proof_memory: usize,
}

impl Budget {
    pub fn options(&self, scenario: &Scenario) -> Options {
        let mut options = scenario.options();
        options.proof_memory_bytes = self.proof_memory.saturating_mul(MEGABYTE);
        options
    }
}

/// How plans are searched for. Each of these goes before the scenario's own key.
#[derive(Args)]
pub struct Search {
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
    pub budget: Budget,
}

impl Search {
    pub fn options(&self, scenario: &Scenario) -> Options {
        let mut options = self.budget.options(scenario);
        options.method = self.method.unwrap_or(options.method);
        options.seed = self.seed;
        options.gap = self.gap.or(options.gap);
        options
    }
}

fn method() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(["auto", "paper", "min-cut"]).try_map(|name| name.parse::<Method>())
}

fn number(text: &str, is_valid: impl Fn(f64) -> bool, mend: &str) -> Result<f64, String> {
    match text.trim().parse() {
        Ok(value) if is_valid(value) => Ok(value),
        Err(_) if text.contains(',') => Err("write a decimal point, and no comma".into()),
        _ => Err(mend.into()),
    }
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    number(text, |value| value > 0.0 && value <= 1e12, "give a positive number of seconds").map(Duration::from_secs_f64)
}

fn megabytes(text: &str) -> Result<usize, String> {
    whole_number(text, 1 << 24)
}

pub fn share(text: &str) -> Result<f64, String> {
    number(text, |value| (0.0..1.0).contains(&value), "give a share from 0 to below 1: 90% is 0.9")
}

pub fn factor(text: &str) -> Result<f64, String> {
    number(text, |value| (1e-6..=1e6).contains(&value), "give a positive factor, such as 0.5 or 2")
}

pub fn team_size(text: &str) -> Result<usize, String> {
    whole_number(text, MAX_DEFENDERS)
}

pub fn whole_number(text: &str, most: usize) -> Result<usize, String> {
    let number = text.trim().parse().ok().filter(|number| (1..=most).contains(number));
    number.ok_or_else(|| format!("give a whole number from 1 to {most}"))
}
