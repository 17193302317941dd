use rstar::AABB;
use static_aabb2d_index::{StaticAABB2DIndex, StaticAABB2DIndexBuilder};

use super::segment::Segment;
use crate::geometry::span;
use crate::model::Point;

/// Segments by where they lie. A packed tree is built many times as fast as one that can change, and each finer
/// lattice needs a new one.
pub(crate) struct SegmentIndex {
    /// In the tree's order, so that neighbours are near each other in memory, and the place of each among those.
    segments: Vec<Segment>,
    places: Vec<u32>,
    tree: StaticAABB2DIndex<f64>,
}

impl SegmentIndex {
    pub fn new(segments: Vec<Segment>) -> Self {
        let mut tree = StaticAABB2DIndexBuilder::new(segments.len());
        for (a, b) in segments.iter().map(|segment| (segment.tail, segment.head())) {
            tree.add(a.x.min(b.x), a.y.min(b.y), a.x.max(b.x), a.y.max(b.y));
        }
        let (tree, mut places) = (tree.build().expect("there is one box for each segment"), vec![0; segments.len()]);
        tree.item_indices().iter().zip(0..).for_each(|(&index, place)| places[index] = place);
        Self { segments: tree.item_indices().iter().map(|&index| segments[index]).collect(), places, tree }
    }

    /// In the order in which they were given.
    pub fn all(&self) -> impl ExactSizeIterator<Item = &Segment> + Clone {
        self.places.iter().map(|&place| &self.segments[place as usize])
    }

    pub fn get(&self, index: usize) -> &Segment {
        &self.segments[self.places[index] as usize]
    }

    /// The box that holds them all, unless there are none.
    pub fn bounds(&self) -> Option<AABB<[f64; 2]>> {
        self.tree.bounds().map(|it| span(Point::new(it.min_x, it.min_y), Point::new(it.max_x, it.max_y)))
    }

    /// Those that may touch a box.
    pub fn touching(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = &Segment> {
        let ([left, low], [right, high]) = (area.lower(), area.upper());
        self.tree.query_iter(left, low, right, high).map(|index| self.get(index))
    }

    /// A quicker [`touching`](Self::touching), which goes on while `visit` gives `true`.
    pub fn visit<'a>(&'a self, area: AABB<[f64; 2]>, visit: impl FnMut(&'a Segment) -> bool) {
        self.visit_where(area, |_| true, visit);
    }

    /// The same, less groups of segments round which no box `may_matter`.
    pub fn visit_where<'a>(
        &'a self,
        area: AABB<[f64; 2]>,
        may_matter: impl Fn([Point; 2]) -> bool,
        mut visit: impl FnMut(&'a Segment) -> bool,
    ) {
        let ([left, low], [right, high]) = (area.lower(), area.upper());
        let (boxes, indices, level_ends) =
            (self.tree.all_boxes(), self.tree.all_box_indices(), self.tree.level_bounds());
        let mut open = Vec::with_capacity(64);
        open.extend((!self.segments.is_empty()).then(|| (boxes.len() - 1, level_ends.len() - 1)));
        while let Some((first, level)) = open.pop() {
            let group = first..level_ends[level].min(first + self.tree.node_size());
            for (place, it) in group.clone().zip(&boxes[group]).filter(|(_, it)| it.overlaps(left, low, right, high)) {
                if level == 0 && !visit(&self.segments[place]) {
                    return;
                } else if level > 0 && may_matter([Point::new(it.min_x, it.min_y), Point::new(it.max_x, it.max_y)]) {
                    open.push((indices[place], level - 1));
                }
            }
        }
    }
}
