use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::paper_settings::PaperSettings;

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
