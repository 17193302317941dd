//! What a robot gains from a post, and where it may stand.

mod allowed;
mod coverage;
mod gains;
mod instance;
mod mix;
mod room;
mod segment;
mod spacing;
mod strips;
mod view;
mod walls;

pub(crate) use allowed::AllowedPositions;
pub(crate) use coverage::Credit;
pub(crate) use gains::Exposure;
pub(crate) use instance::{Instance, LinkGain, PostGain, RatedPost};
pub(crate) use mix::{Mix, PostIndices, formation_gain, formations_by_post, gains_on, index_posts};
pub(crate) use segment::{Segment, Stretch, around};
pub(crate) use spacing::Spacing;
