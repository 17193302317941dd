//! Gives different levels to spaces that a file puts on the same one, and that are too near to have a wall between.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use cordon_core::Point;
use petgraph::unionfind::UnionFind;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use super::drawing::Drawing;
use super::marks::Tier;
use crate::geometry::{Bounds, meeting_points};
use crate::terrain::CORRIDOR_M;

/// No segment is compared with more others than this, so that a heap of lines cannot take for ever.
const MOST_NEIGHBOURS: usize = 1000;

/// The level that each corner of a way off the street's has come to have, by the tier that the file gave it.
pub(super) type Levels = HashMap<(Tier, [u64; 2]), i32>;

pub(super) fn tell_apart(drawing: &mut Drawing) -> Levels {
    let off_street: Vec<usize> =
        (0..drawing.segments.len()).filter(|&it| drawing.segments[it].traffic.tier.level != 0).collect();
    let (mut spaces, mut first_at) = (UnionFind::new(off_street.len()), HashMap::new());
    for (index, segment) in off_street.iter().map(|&segment| drawing.segments[segment]).enumerate() {
        for vertex in [segment.from, segment.to] {
            spaces.union(index, *first_at.entry((segment.traffic.tier, vertex)).or_insert(index));
        }
    }
    let space_of = spaces.into_labeling();
    let ends = |index: usize| drawing.ends_of(off_street[index]);
    let line =
        |index: usize| GeomWithData::new(Line::<[f64; 2]>::new(ends(index)[0].into(), ends(index)[1].into()), index);
    let lines = RTree::bulk_load((0..off_street.len()).map(line).collect());
    let mut beside: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for index in 0..off_street.len() {
        let Bounds { min, max } = Bounds::of(ends(index)).grown(CORRIDOR_M);
        let near = lines.locate_in_envelope_intersecting(rstar::AABB::from_corners(min.into(), max.into()));
        let others =
            near.map(|other| other.data).filter(|&other| space_of[other] != space_of[index]).take(MOST_NEIGHBOURS);
        let touching = others.filter(|&other| distance_m(ends(index), ends(other)) <= CORRIDOR_M);
        beside.entry(space_of[index]).or_default().extend(touching.map(|other| space_of[other]));
    }

    // Those nearest to the street choose first, and keep their number if they can.
    let stated = |space: usize| drawing.segments[off_street[space]].traffic.tier.level;
    let (mut order, mut level_of): (Vec<usize>, HashMap<usize, i32>) =
        (beside.keys().copied().collect(), HashMap::new());
    order.sort_by_key(|&space| stated(space).abs());
    for space in order {
        let taken: BTreeSet<i32> = beside[&space].iter().filter_map(|other| level_of.get(other).copied()).collect();
        let mut level = stated(space);
        while taken.contains(&level) {
            level += level.signum();
        }
        level_of.insert(space, level);
    }
    let mut levels = Levels::new();
    for (&segment, space) in off_street.iter().zip(&space_of) {
        let (ends, tier) = (drawing.ends_of(segment), &mut drawing.segments[segment].traffic.tier);
        levels.extend(ends.map(|end| ((*tier, end.key()), level_of[space])));
        tier.level = level_of[space];
    }
    levels
}

fn distance_m(first: [Point; 2], second: [Point; 2]) -> f64 {
    let from = |ends: [Point; 2], [a, b]: [Point; 2]| ends.map(|end| end.distance(end.nearest_on_segment(a, b)));
    let crossing = meeting_points(first, second).map(|_| 0.0);
    from(first, second).into_iter().chain(from(second, first)).chain(crossing).fold(f64::INFINITY, f64::min)
}
