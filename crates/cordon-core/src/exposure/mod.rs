//! What a robot gains from a post, and where it may stand.

mod allowed;
mod coverage;
mod facades;
mod field;
mod gains;
mod index;
mod instance;
mod mix;
mod optics;
mod poses;
mod room;
mod segment;
mod spacing;
mod strips;
mod umbra;
mod view;
mod walls;

pub(crate) use allowed::AllowedPositions;
pub(crate) use coverage::{Credit, gaps};
pub(crate) use field::FieldOfView;
pub(crate) use gains::Exposure;
pub(crate) use instance::{BaseGains, Instance, LinkGain, PostGain, RatedPost};
pub(crate) use mix::{Mix, PostIndices, formation_gain, formations_by_post, gain_on, gains_on, index_posts, watchers};
pub(crate) use optics::Optics;
pub(crate) use segment::{Segment, Stretch, around};
pub(crate) use spacing::Spacing;
