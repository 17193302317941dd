//! The roads over a floor, and the borders of its pavements. Both have nodes where they cross the lattice's lines, at
//! which the intruder steps on and off.

use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::nodes::{Node, OnTrack, line_crossings};
use super::outline::Outline;
use super::place::Place;
use super::refinement::{Refinement, pitch_of};
use crate::geometry::{meeting, span};
use crate::model::Point;

/// How the intruder passes a track.
#[derive(Clone, Copy)]
pub(crate) struct Passing {
    pub level: i32,
    pub speed_mps: f64,
    pub one_way: bool,
}

/// A straight piece of a track, all of it over the floor.
struct Piece {
    ends: [Point; 2],
    /// The nodes that every order has: its ends, and where it enters a start or a goal.
    fixed: Vec<(Node, f64)>,
    passing: Passing,
}

pub(super) struct Tracks {
    pieces: Vec<Piece>,
    index: RTree<GeomWithData<Line<[f64; 2]>, usize>>,
}

impl Tracks {
    pub fn new(outline: &Outline, terminals: &[Place], lines: impl Iterator<Item = ([Point; 2], Passing)>) -> Self {
        let mut pieces = Vec::new();
        for (whole, passing) in lines.filter(|([a, b], _)| a != b) {
            outline.visit_walkable(whole[0], whole[1], |a, b| {
                let end = |at: Point, own: Point| match outline.nearest(at).filter(|_| at.distance(own) > 1e-9) {
                    Some(on) => Node::on(outline, on),
                    None => Node::at(own),
                };
                let mut fixed = vec![(end(a, whole[0]), 0.0), (end(b, whole[1]), 1.0)];
                let ends @ [a, b] = [fixed[0].0.at, fixed[1].0.at];
                let borders = terminals.iter().flat_map(|place| place.sides_in(span(a, b)));
                let entries = borders.filter_map(|border| meeting(ends, border));
                fixed.extend(entries.map(|(part, _)| (Node::at(a + (b - a) * part), part)));
                pieces.extend((a != b).then_some(Piece { ends, fixed, passing }));
            });
        }
        let line = |(index, Piece { ends: [a, b], .. }): (usize, &Piece)| {
            GeomWithData::new(Line::new((*a).into(), (*b).into()), index)
        };
        Self { index: RTree::bulk_load(pieces.iter().enumerate().map(line).collect()), pieces }
    }

    /// The pieces that may touch a box.
    pub fn pieces_in(&self, area: AABB<[f64; 2]>) -> impl Iterator<Item = ([Point; 2], Passing)> {
        let pieces = self.index.locate_in_envelope_intersecting(area).map(|line| &self.pieces[line.data]);
        pieces.map(|piece| (piece.ends, piece.passing))
    }

    /// All nodes of the first order, or those of a later one that the refinement asks for.
    pub fn nodes(&self, refinement: &Refinement, order: usize) -> Vec<Node> {
        let mut nodes = Vec::new();
        for (piece, Piece { ends: ends @ [a, b], fixed, .. }) in self.pieces.iter().enumerate() {
            if order > 0 && !refinement.reaches_between(*a, *b, order) {
                continue;
            }
            let crossings = line_crossings(*ends, pitch_of(order), span(*a, *b)).map(|(at, part)| (Node::at(at), part));
            let all = fixed.iter().copied().chain(crossings);
            let wanted = all.filter(|(node, _)| order == 0 || refinement.reaches(node.at, order));
            nodes.extend(wanted.map(|(node, part)| Node { on_track: Some(OnTrack { piece, part }), ..node }));
        }
        nodes
    }

    /// The edges from each of the `stations`, which are nodes on the tracks, to the next.
    pub fn joins(&self, mut stations: Vec<(OnTrack, usize)>, pitch: f64) -> Vec<([usize; 2], Passing)> {
        stations.sort_by(|a, b| a.0.piece.cmp(&b.0.piece).then(a.0.part.total_cmp(&b.0.part)));
        let join = |pair: &[(OnTrack, usize)]| {
            let [(from, tail), (to, head)] = [pair[0], pair[1]];
            let Piece { ends: [a, b], passing, .. } = self.pieces[from.piece];
            let is_next = from.piece == to.piece && (to.part - from.part) * a.distance(b) < 1.5 * pitch;
            (is_next && tail != head).then_some(([tail, head], passing))
        };
        stations.windows(2).filter_map(join).collect()
    }
}
