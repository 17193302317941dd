//! What a robot gains from a post, and where it may stand.

mod allowed;
mod coverage;
mod gains;
mod instance;
mod mix;
mod segment;
mod shadow_edges;
mod spacing;
mod view;
mod walls;

pub(crate) use allowed::AllowedPositions;
pub(crate) use coverage::Credit;
pub(crate) use instance::{Instance, LinkGain, PostGain, RatedPost};
pub(crate) use mix::{Mix, PostIndices, formation_gain, formations_by_post, gains_on, index_posts};
pub(crate) use segment::{Segment, Stretch, around};
pub(crate) use spacing::Spacing;
