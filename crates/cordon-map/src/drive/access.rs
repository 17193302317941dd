use cordon_core::Point;

use crate::network::Foot;

/// How a position is joined to the network. There is no way on or off if it has no ramps.
#[derive(Default)]
pub(super) struct Access {
    pub ramps: Vec<Ramp>,
    /// The way to the first point of the network or of the open cells.
    pub entry: Vec<Point>,
    /// Where it gets onto roads.
    pub feet: Vec<Foot>,
}

/// A node, with the way from the position to it.
pub(super) struct Ramp {
    pub node: usize,
    pub way: Vec<Point>,
}
