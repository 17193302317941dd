//! Why a command failed, and the exit status that says so.

use std::fmt::Display;
use std::path::Path;
use std::process::ExitCode;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// The user can mend it by changing a file or an argument.
    #[error("{0}")]
    BadInput(String),
    #[error("{0}")]
    Other(String),
}

pub type Result<T> = std::result::Result<T, Failure>;

impl Failure {
    /// Bad input in the file at `path`.
    pub fn in_file(path: &Path, problem: impl Display) -> Self {
        Self::BadInput(format!("{}: {problem}", path.display()))
    }

    /// The core knows nothing of files, so this names the one that its input came from.
    pub fn from_core(path: &Path, error: cordon_core::Error) -> Self {
        if error.is_bad_input() { Self::in_file(path, error) } else { error.into() }
    }

    pub fn exit_code(&self) -> ExitCode {
        match self {
            Self::BadInput(_) => ExitCode::from(2),
            Self::Other(_) => ExitCode::FAILURE,
        }
    }
}

impl From<cordon_core::Error> for Failure {
    fn from(error: cordon_core::Error) -> Self {
        if error.is_bad_input() { Self::BadInput(error.to_string()) } else { Self::Other(error.to_string()) }
    }
}

impl From<cordon_map::Error> for Failure {
    fn from(error: cordon_map::Error) -> Self {
        Self::BadInput(error.to_string())
    }
}
