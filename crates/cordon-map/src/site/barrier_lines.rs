//! Finds the barriers that a segment meets.

use cordon_core::{Barrier, Point};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use crate::geometry::{Bounds, SAME_M, meeting_points};

/// The straight pieces of barriers, each with its barrier's index.
pub(super) struct BarrierLines(RTree<Piece>);

type Piece = GeomWithData<Line<[f64; 2]>, usize>;

pub(super) fn pieces_of(line: &[Point]) -> impl DoubleEndedIterator<Item = [Point; 2]> {
    line.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[a, b]| a.distance(*b) > SAME_M)
}

impl BarrierLines {
    pub fn new(barriers: &[Barrier]) -> Self {
        let pieces = barriers.iter().enumerate().flat_map(|(index, it)| {
            pieces_of(&it.line).map(move |[a, b]| Piece::new(Line::new(a.into(), b.into()), index))
        });
        Self(RTree::bulk_load(pieces.collect()))
    }

    /// The pieces, on any level, that may meet a segment, each with its barrier.
    pub fn near(&self, segment: [Point; 2]) -> impl Iterator<Item = (usize, [Point; 2])> {
        let Bounds { min, max } = Bounds::of(segment).grown(SAME_M);
        let near = self.0.locate_in_envelope_intersecting(AABB::from_corners(min.into(), max.into()));
        near.map(|piece| (piece.data, [piece.geom().from.into(), piece.geom().to.into()]))
    }

    /// The barrier of each piece that does meet it.
    pub fn met_by(&self, segment: [Point; 2]) -> impl Iterator<Item = usize> {
        let meets = move |(_, piece): &(usize, [Point; 2])| meeting_points(segment, *piece).next().is_some();
        self.near(segment).filter(meets).map(|(barrier, _)| barrier)
    }
}
