//! The system of Shishika, Macharet, Sadler and Kumar, "Game Theoretic Formation Design for Probabilistic Barrier
//! Coverage": Algorithm 1 and its routines. [`Method::Paper`](crate::Method::Paper) runs it all.
//!
//! ```
//! use cordon_core::{MatrixGame, paper};
//!
//! // An even mix of the first two formations beats the third on both routes.
//! let game = MatrixGame::from_rows(&[[0.8, 0.0], [0.0, 0.8], [0.3, 0.3], [0.79, 0.02]])?;
//! assert_eq!(paper::elim_dominated(&game)?, [0, 1, 3]);
//! assert!(paper::are_similar(&game, 0, 3, 0.05)?);
//! # Ok::<(), cordon_core::Error>(())
//! ```

mod density;
mod dominance;
mod payoff;
mod refinement;
mod routes;
mod run;
mod settings;
mod similarity;

pub use density::{SamplingDensity, route_weights};
pub use dominance::{Survivors, elim_dominated, iedsms, is_dominated};
pub use payoff::payoff_matrix;
pub use refinement::{Refinement, Strategy};
pub(crate) use routes::lawful_steps;
pub use routes::{RouteSet, intruder_routes};
pub(crate) use run::run;
pub(crate) use settings::require_count;
pub use settings::{PaperSettings, SampleOver};
pub use similarity::{are_similar, elim_similar, strategic_distance};

#[cfg(test)]
pub(crate) mod tests;
