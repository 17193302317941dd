//! What a map's features mean for the intruder, for sight and for robots. See `docs/outdoors.md`.

mod driving;
mod features;
mod joints;
mod sight;
mod walking;

pub(crate) use self::driving::{drivable_areas, robots_ways};
pub(crate) use self::features::Terrain;
pub(crate) use self::joints::{Joints, join};
pub(crate) use self::sight::{CORRIDOR_M, corridors, street_obstacles};
pub(crate) use self::walking::{Expanse, Walker, expanses};
