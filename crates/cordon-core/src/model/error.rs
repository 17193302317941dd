use std::ops::RangeInclusive;

/// Why a game could not be set up or solved.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value is out of range or refers to something that does not exist.
    #[error("{key}: {problem}")]
    Invalid {
        /// The value's name, as a scenario or plan spells it.
        key: String,
        /// What is wrong, and how to mend it.
        problem: String,
    },
    /// The intruder cannot get in at all, which nearly always means that the map or the places are wrong.
    #[error("no route leads from any start to any goal; check the places, one-way edges and gaps in the map")]
    NoRoute,
    /// The placement has no room for the whole team.
    #[error(
        "found no room for {defenders} robots {separation_m} m apart; allow more posts, or use fewer robots or a \
         smaller separation"
    )]
    NoRoom {
        /// The size of the team.
        defenders: usize,
        /// The least distance between two robots.
        separation_m: f64,
    },
    /// A linear program could not be solved.
    #[error("the linear program failed: {0}")]
    LinearProgram(String),
    /// The operating system gave no random numbers.
    #[error("the operating system gave no entropy: {0}")]
    Entropy(String),
}

impl Error {
    /// Whether the user can mend this by changing the input.
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Invalid { .. } | Self::NoRoute | Self::NoRoom { .. })
    }

    pub(crate) fn invalid(key: impl Into<String>, problem: impl Into<String>) -> Self {
        Self::Invalid { key: key.into(), problem: problem.into() }
    }
}

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Lengths, speeds and rates stay within these, so that no product of a few of them overflows.
pub(crate) fn require_positive(key: &str, value: f64) -> Result<()> {
    if (1e-12..=1e12).contains(&value) {
        Ok(())
    } else {
        Err(Error::invalid(key, format!("is {value:?}; give a positive number between 1e-12 and 1e12")))
    }
}

pub(crate) fn require_tolerance(tolerance_m: f64) -> Result<()> {
    if (0.0..=1e12).contains(&tolerance_m) {
        Ok(())
    } else {
        Err(Error::invalid("tolerance.position_m", format!("is {tolerance_m:?}; give a number from 0 to 1e12")))
    }
}

pub(crate) fn require_heading_tolerance(tolerance_deg: f64) -> Result<()> {
    let problem = || Error::invalid("tolerance.heading_deg", format!("is {tolerance_deg:?}; give 0 to 180 degrees"));
    (0.0..=180.0).contains(&tolerance_deg).then_some(()).ok_or_else(problem)
}

pub(crate) fn require_count(key: &str, count: usize, range: RangeInclusive<usize>) -> Result<()> {
    if range.contains(&count) {
        Ok(())
    } else {
        Err(Error::invalid(key, format!("is {count}; give {} to {}", range.start(), range.end())))
    }
}
