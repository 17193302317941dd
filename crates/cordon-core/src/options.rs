use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::paper::PaperSettings;
use crate::{Error, Result, Stop};

/// How a plan is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The default solver, which generates routes and formations as it needs them.
    #[default]
    Auto,
    /// The paper's Algorithm 1.
    Paper,
    /// The paper's benchmark: robots on a minimum node cut.
    MinCut,
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Auto => "auto",
            Self::Paper => "paper",
            Self::MinCut => "min-cut",
        })
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        [Self::Auto, Self::Paper, Self::MinCut]
            .into_iter()
            .find(|method| method.to_string().eq_ignore_ascii_case(&name.trim().replace('_', "-")))
            .ok_or_else(|| Error::invalid("method", format!("is {name:?}; give auto, paper or min-cut")))
    }
}

/// Settings for one solve.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// How the plan is made.
    pub method: Method,
    /// Seeds the search, which gives the same plan for the same seed. It has no part in drawing formations.
    pub seed: u64,
    /// If given, the search goes on until the guarantee is within this share of the upper bound, or until
    /// neither moves any more.
    pub gap: Option<f64>,
    /// The most memory that a proof may use.
    pub proof_memory_bytes: usize,
    /// The settings of [`Method::Paper`].
    pub paper: PaperSettings,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            seed: 0,
            gap: None,
            proof_memory_bytes: 256 << 20,
            paper: PaperSettings::default(),
        }
    }
}

/// How far a solve has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What the solver is doing, in a few words.
    pub stage: &'static str,
    /// The best guarantee proven so far.
    pub guarantee: f64,
    /// The lowest upper bound proven so far.
    pub upper_bound: f64,
}

/// Watches a solve and may end it. This is how time limits and interrupts reach a crate that has no clock.
///
/// `()` never stops anything, and a closure that returns `Option<Stop>` is a monitor too.
pub trait Monitor: Sync {
    /// Asked many times a second. Once it gives a reason it must go on giving one, and the solve soon returns its
    /// best plan so far.
    fn should_stop(&self) -> Option<Stop>;

    /// Told when the stage or one of the two numbers changes.
    fn progress(&self, _progress: Progress) {}
}

impl Monitor for () {
    fn should_stop(&self) -> Option<Stop> {
        None
    }
}

impl<F: Fn() -> Option<Stop> + Sync> Monitor for F {
    fn should_stop(&self) -> Option<Stop> {
        self()
    }
}
