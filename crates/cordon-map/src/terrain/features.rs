//! Features as figures.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rstar::primitives::Rectangle;
use rstar::{AABB, RTree};

use crate::geometry::{Bounds, Figure};
use crate::map::{Feature, FeatureKind};

/// Areas that are drawn side by side are joined across a crack of twice this, and their outlines lie inside them.
pub(super) const OVERLAP_M: f64 = 0.01;
/// The same for a site's ground, which is drawn by hand.
const GROUND_OVERLAP_M: f64 = 0.5;

/// The features that count.
#[derive(Clone)]
pub(crate) struct Terrain<'a> {
    features: Vec<&'a Feature>,
    has_levels: bool,
}

/// How far to each side a feature reaches that is drawn as a line.
fn half_width_m(kind: FeatureKind) -> f64 {
    match kind {
        // An arcade's line lies about this far behind its pillars, at most.
        FeatureKind::Passage => 3.0,
        FeatureKind::Closed => 1.5,
        FeatureKind::Gate => 1.0,
        _ => 0.05,
    }
}

pub(super) fn figure_of(feature: &Feature) -> Figure {
    match &feature.line[..] {
        [] => Figure::of_rings(&feature.rings),
        line => Figure::along([line], half_width_m(feature.kind)),
    }
}

impl<'a> Terrain<'a> {
    pub fn new(features: &'a [Feature], has_squares: bool, has_levels: bool) -> Self {
        Self {
            features: features.iter().filter(|it| has_squares || it.kind != FeatureKind::Square).collect(),
            has_levels,
        }
    }

    pub fn of_kinds(&self, kinds: &[FeatureKind]) -> impl Iterator<Item = &'a Feature> {
        self.features.iter().copied().filter(|feature| kinds.contains(&feature.kind))
    }

    pub fn has(&self, kinds: &[FeatureKind]) -> bool {
        self.of_kinds(kinds).next().is_some()
    }

    /// Only the features that may come within `reach_m` of a figure.
    pub fn near(&self, figure: &Figure, reach_m: f64) -> Self {
        let envelope = |bounds: Bounds| AABB::<[f64; 2]>::from_corners(bounds.min.into(), bounds.max.into());
        let boxes = figure.parts().map(|rings| Bounds::of(rings[0].iter().copied()).grown(reach_m));
        let boxes = RTree::bulk_load(boxes.map(|bounds| Rectangle::from_aabb(envelope(bounds))).collect());
        let is_near = |feature: &&Feature| {
            boxes
                .locate_in_envelope_intersecting(envelope(feature.bounds().grown(half_width_m(feature.kind))))
                .next()
                .is_some()
        };
        Self { features: self.features.iter().copied().filter(is_near).collect(), ..*self }
    }

    pub(super) fn union<'f>(features: impl Iterator<Item = &'f Feature>) -> Figure {
        Figure::union_of(features.collect::<Vec<_>>().into_par_iter().map(figure_of))
    }

    pub fn figure(&self, kinds: &[FeatureKind]) -> Figure {
        Self::union(self.of_kinds(kinds))
    }

    /// The street's level, and those of the squares.
    pub(super) fn levels(&self) -> BTreeSet<i32> {
        self.of_kinds(&[FeatureKind::Square]).filter(|_| self.has_levels).map(|it| it.level).chain([0]).collect()
    }

    pub(super) fn squares_on(&self, level: i32) -> impl Iterator<Item = &'a Feature> {
        self.of_kinds(&[FeatureKind::Square])
            .filter(move |it| if self.has_levels { it.level == level } else { level == 0 })
    }

    /// A site's ground, with the cracks between its areas filled.
    pub(super) fn ground(&self) -> Figure {
        let drawn = self.figure(&[FeatureKind::Ground]);
        let paved = if drawn.is_empty() { Figure::default() } else { Self::union(self.squares_on(0)) };
        let with_cracks = drawn.clone().plus(&paved).grown(GROUND_OVERLAP_M).grown(OVERLAP_M - GROUND_OVERLAP_M);
        with_cracks.plus(&drawn)
    }

    /// What a site plan says nothing of, given the `land` that it has. Anything may stand there.
    pub(super) fn unmapped(&self, land: &Figure) -> Figure {
        if !self.has(&[FeatureKind::Ground]) {
            return Figure::default();
        }
        let around = Figure::of_bounds(Bounds::round(self.features.iter().map(|feature| feature.bounds())).grown(5.0));
        around
            .minus(land)
            .minus(&Self::union(self.squares_on(0).chain(self.of_kinds(&[FeatureKind::Water]))).grown(OVERLAP_M))
    }

    /// Walls and fences, grown by `by_m`, without their gates.
    pub(super) fn barriers(&self, by_m: f64) -> Figure {
        let barriers = self.figure(&[FeatureKind::Wall, FeatureKind::Fence]).grown_at_most(by_m);
        barriers.minus(&self.figure(&[FeatureKind::Gate]))
    }
}
