//! Finds the points of a network that are nearest to a position.

use cordon_core::{Edge, Network, Point};
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::geometry::SAME_M;

/// A point on an edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Foot {
    pub edge: usize,
    /// The distance along the edge from its first node.
    pub along_m: f64,
    pub point: Point,
}

/// A segment, with its edge and the distance along that at which it begins.
type IndexedSegment = GeomWithData<Line<[f64; 2]>, (usize, f64)>;

#[derive(Debug)]
pub(crate) struct RoadIndex(RTree<IndexedSegment>);

impl RoadIndex {
    pub fn new(network: &Network, usable: impl Fn(&Edge) -> bool) -> Self {
        let mut segments = Vec::new();
        for (index, edge) in network.edges().iter().enumerate().filter(|(_, edge)| usable(edge)) {
            let mut along_m = 0.0;
            for (a, b) in network.segments(edge) {
                // rstar divides by a line's length.
                let end = if a.distance(b) > 0.0 { b } else { a + Point::new((a.x.abs() + 1.0) * 1e-15, 0.0) };
                segments.push(GeomWithData::new(Line::new(a.into(), end.into()), (index, along_m)));
                along_m += a.distance(b);
            }
        }
        Self(RTree::bulk_load(segments))
    }

    /// The foot of a finite position on each segment, nearest first.
    pub fn feet(&self, position: Point) -> impl Iterator<Item = Foot> {
        self.0.nearest_neighbor_iter(position.into()).map(move |segment| {
            let (a, b) = (segment.geom().from.into(), segment.geom().to.into());
            let point = position.nearest_on_segment(a, b);
            Foot { edge: segment.data.0, along_m: segment.data.1 + point.distance(a), point }
        })
    }
}

/// The corners of an edge that lie strictly between two distances along it, in the edge's order.
pub(crate) fn corners_between(network: &Network, edge: &Edge, from_m: f64, to_m: f64) -> Vec<Point> {
    let mut along_m = 0.0;
    let corners = network.segments(edge).take(edge.via.len()).filter_map(|(a, b)| {
        along_m += a.distance(b);
        (from_m + SAME_M < along_m && along_m < to_m - SAME_M).then_some(b)
    });
    corners.collect()
}
