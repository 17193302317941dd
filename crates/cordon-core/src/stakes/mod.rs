//! Time and worth, turned into edges. See "Time and worth" in `docs/solver.md`.
//!
//! What comes out is a game with no stakes, whose guarantee is that of the game that went in.

mod barriers;
mod exits;
mod late;
mod portion;
mod timed;

pub(crate) use timed::TimedNetwork;
