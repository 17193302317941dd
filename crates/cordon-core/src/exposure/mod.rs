//! What a robot gains from a post, and where it may stand.

mod allowed;
mod gains;
mod instance;
mod mix;
mod segment;
mod sight;
mod spacing;

pub(crate) use allowed::AllowedPositions;
pub(crate) use instance::{Instance, LinkGain, PostGain, RatedPost};
pub(crate) use mix::{Mix, PostIndices, formation_gain, formations_by_post, gains_on, index_posts};
pub(crate) use segment::{Segment, around};
pub(crate) use spacing::Spacing;
