//! The terminal: what is said and in which words, the progress bar, Ctrl-C and the exit status.

pub mod console;
pub mod equipment;
pub mod failure;
pub mod scope;
pub mod summary;
pub mod terms;
pub mod watch;
pub mod wording;
