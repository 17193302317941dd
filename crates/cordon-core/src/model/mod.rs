//! What a game and a plan are. Nothing here solves anything.

mod error;
mod floor;
mod formation;
mod game;
mod game_checks;
mod lottery;
mod mask;
mod monitor;
mod network;
mod options;
mod paper_settings;
mod plan;
mod point;
mod polygon;
mod post;
mod sensor;
mod stakes;
mod team;

pub use error::{Error, Result};
pub(crate) use error::{require_count, require_heading_tolerance, require_positive, require_tolerance};
pub use floor::{Floor, Pavement, Track};
pub use formation::{Formation, Posting, post_shares, post_shares_by_level, posting_shares, validate_formations};
pub use game::{Game, MAX_DEFENDERS, Placement};
pub use lottery::Lottery;
pub(crate) use lottery::{pick, seeded_or_fresh};
pub use mask::{GridFrame, Mask};
pub(crate) use monitor::{EarlyLimit, Reporter};
pub use monitor::{Monitor, Progress, Stop};
pub use network::{Edge, Network, Route, Step};
pub(crate) use network::{Footing, Toll};
pub use options::{Method, Options};
pub use paper_settings::{PaperSettings, SampleOver};
pub use plan::{
    Evaluation, GoalGuarantee, MixedRoute, PLAN_FORMAT, Plan, Proof, RatedRoute, RouteSetValue, RouteSource,
};
pub use point::{Point, polyline_length_m};
pub(crate) use point::{main_corners, main_corners_of_line};
pub use polygon::{Patch, Polygon};
pub(crate) use polygon::{area_of, sides_of};
pub(crate) use post::{Post, check_postings};
pub use sensor::Sensor;
pub(crate) use sensor::{MAX_GAIN, detection};
pub use stakes::{Barrier, Stake};
pub(crate) use team::apportion;
pub use team::{ALL_ROUND_DEG, FixedSensor, Kind, MAX_KINDS};
