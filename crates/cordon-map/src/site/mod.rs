//! A scenario on a map.

mod assembly;
mod barrier_lines;
mod causes;
mod elbow_room;
mod fixtures;
mod floor;
mod frontier;
mod gains;
mod haste;
mod keep_out;
mod lateness;
mod layout;
mod locator;
mod misplaced;
mod off_road;
mod openings;
mod outdoors;
mod pitch;
mod posts;
mod review;
mod roads;
mod roles;
mod routes;
mod stakes;
mod watchers;
mod window;

pub use self::assembly::{Overrides, Site};
pub use self::openings::Opening;
pub use self::review::Review;
