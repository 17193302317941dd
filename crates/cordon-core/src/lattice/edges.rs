//! The edges between the nodes of one order. Each is a way that the intruder can really walk.
//!
//! Those along the lines and along the outline enclose every walkable part of every square. So whatever the pitch,
//! each walk has a route beside it that passes the same squares, and no gap is lost.

use std::ops::ControlFlow;

use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::nodes::Node;
use super::outline::{OnRing, Outline};
use crate::collections::Table;
use crate::geometry::span;
use crate::model::Point;

/// How many pitches long a straight edge may be, by how many of its ends are landmarks. The first gives sixteen
/// directions. The others keep the way between two points off the lattice from being stretched more than that does.
const REACH: [f64; 3] = [2.25, 3.2, 4.5];
/// How far the outline may stray between two nodes that are joined along it.
const OUTLINE_REACH: f64 = 3.0;
/// Where the pitch is wide beside the clutter, a node is joined to only so many of the nearest.
const MOST_NEIGHBOURS: usize = 96;
/// How many times as long as an edge the two that stand in for it may be.
const DETOUR: f64 = 1.02;

/// An edge between two nodes of a list, the lower first, with the corners between.
pub(super) struct Join {
    pub ends: [usize; 2],
    pub via: Vec<Point>,
}

pub(super) type NodeIndex = RTree<GeomWithData<[f64; 2], usize>>;

pub(super) fn index_of(nodes: &[Node]) -> NodeIndex {
    RTree::bulk_load(nodes.iter().enumerate().map(|(index, node)| GeomWithData::new(node.at.into(), index)).collect())
}

/// The straight edges.
pub(super) fn straight(outline: &Outline, nodes: &[Node], index: &NodeIndex, pitch: f64) -> Vec<Join> {
    let from = |node: usize| neighbours(outline, nodes, index, node, pitch).map(move |to| [node, to]);
    let mut pairs: Vec<[usize; 2]> = (0..nodes.len()).into_par_iter().with_min_len(256).flat_map_iter(from).collect();
    pairs.par_sort_unstable();
    if nodes.iter().any(|node| node.on_track.is_some()) {
        pairs = without_shortcuts(nodes, pairs);
    }
    pairs.into_iter().map(|ends| Join { ends, via: Vec::new() }).collect()
}

/// Tracks crowd the nodes. So an edge at a track is dropped if two shorter ones lead the same way with next to no detour.
fn without_shortcuts(nodes: &[Node], pairs: Vec<[usize; 2]>) -> Vec<[usize; 2]> {
    let both_ways = pairs.iter().flat_map(|&[a, b]| [(a as u32, b as u32), (b as u32, a as u32)]);
    let joined = Table::grouped(nodes.len(), both_ways);
    let is_needed = |&[from, to]: &[usize; 2]| {
        let (a, b) = (nodes[from].at, nodes[to].at);
        let (length, is_on_a_line) = (a.distance(b), a.x == b.x || a.y == b.y);
        let stands_in = |&by: &u32| {
            let legs = [a, b].map(|end| end.distance(nodes[by as usize].at));
            legs[0] + legs[1] <= DETOUR * length
                && legs[0].max(legs[1]) < 0.9 * length
                && joined[to as u32].contains(&by)
        };
        is_on_a_line
            || nodes[from].on_track.or(nodes[to].on_track).is_none()
            || !joined[from as u32].iter().any(stands_in)
    };
    pairs.into_par_iter().with_min_len(4096).filter(is_needed).collect()
}

/// The later nodes that one is joined to. Landmarks come first in the list.
fn neighbours(
    outline: &Outline,
    nodes: &[Node],
    index: &NodeIndex,
    node: usize,
    pitch: f64,
) -> impl Iterator<Item = usize> + use<> {
    let reach_to = |other: &Node| REACH[usize::from(nodes[node].is_landmark) + usize::from(other.is_landmark)] * pitch;
    let (here, reach) = (nodes[node].at, reach_to(&nodes[node]));
    let area = span(here - Point::new(reach, reach), here + Point::new(reach, reach));
    let mut near: Vec<(f64, usize)> = Vec::with_capacity(32);
    let _ = index.locate_in_envelope_int(area, |other| {
        let distance = here.distance((*other.geom()).into());
        near.extend((distance <= reach_to(&nodes[other.data]) && other.data != node).then_some((distance, other.data)));
        ControlFlow::<()>::Continue(())
    });
    near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

    let (is_far_from_walls, mut is_taken, mut found) = (outline.all_sides_in(area, |_| false), [false; 4], Vec::new());
    for (rank, (_, other)) in near.into_iter().enumerate() {
        let step = nodes[other].at - here;
        // Along a row or column, only the next node is needed.
        let is_wanted = match (step.x == 0.0, step.y == 0.0) {
            (false, false) => rank < MOST_NEIGHBOURS,
            (is_upright, _) => !std::mem::replace(
                &mut is_taken[2 * usize::from(is_upright) + usize::from(step.x + step.y > 0.0)],
                true,
            ),
        };
        if is_wanted && other > node && (is_far_from_walls || outline.is_clear(here, nodes[other].at)) {
            found.push(other);
        }
    }
    found.into_iter()
}

/// The edges from each of the `stations`, which are nodes on the outline, to the next two along it.
pub(super) fn along_outline(outline: &Outline, mut stations: Vec<(OnRing, usize)>, pitch: f64) -> Vec<Join> {
    stations.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    let round_ring = |ring: &[(OnRing, usize)]| {
        let pairs = (1..ring.len().min(3)).flat_map(|skip| (0..ring.len()).map(move |first| (first, first + skip)));
        let join = |(first, last): (usize, usize)| {
            let ((from, tail), (to, head)) = (ring[first], ring[last % ring.len()]);
            let mut via = taut_corners(outline, from, to, last >= ring.len(), OUTLINE_REACH * pitch)?;
            if head < tail {
                via.reverse();
            }
            (head != tail).then(|| Join { ends: [tail.min(head), tail.max(head)], via })
        };
        pairs.filter_map(join).collect::<Vec<_>>()
    };
    stations.par_chunk_by(|a, b| a.0.ring == b.0.ring).flat_map_iter(round_ring).collect()
}

/// The corners of a string that is laid along a ring and pulled taut, unless the ring strays beyond `reach`.
fn taut_corners(outline: &Outline, from: OnRing, to: OnRing, wraps: bool, reach: f64) -> Option<Vec<Point>> {
    let ring = &outline.rings[from.ring];
    let corners = (from.side + 1..=to.side + usize::from(wraps) * ring.len()).map(|corner| ring[corner % ring.len()]);
    let mut string = vec![outline.point(from)];
    for next in corners.chain([outline.point(to)]) {
        if next.distance(string[0]) > reach {
            return None;
        }
        while string.len() > 1 && outline.is_clear(string[string.len() - 2], next) {
            string.pop();
        }
        string.push(next);
    }
    Some(string[1..string.len() - 1].to_vec())
}
