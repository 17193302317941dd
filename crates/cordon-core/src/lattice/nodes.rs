//! The nodes of one order: where its lines cross each other, the outline and the borders of the places.

use rayon::prelude::*;
use rstar::{AABB, Envelope};

use super::outline::{OnRing, Outline};
use super::place::Place;
use super::refinement::{Refinement, pitch_of};
use crate::geometry::{meeting, span};
use crate::model::{Point, main_corners};

/// A corner that stands out by this much gets a node of its own, since routes bend or end there.
const CORNER: f64 = 1.0 / 16.0;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub at: Point,
    pub on_outline: Option<OnRing>,
    pub on_track: Option<OnTrack>,
    pub is_landmark: bool,
}

/// A point of a track: the share `part` of the way along one of its straight pieces.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct OnTrack {
    pub piece: usize,
    pub part: f64,
}

impl Node {
    pub fn at(at: Point) -> Self {
        Self { at, on_outline: None, on_track: None, is_landmark: false }
    }

    pub fn on(outline: &Outline, on: OnRing) -> Self {
        Self { on_outline: Some(on), ..Self::at(outline.point(on)) }
    }
}

/// The nodes at which good routes bend or end, which every order has: corners, and where a place meets or comes nearest to the outline.
pub(super) fn landmarks(outline: &Outline, places: &[Place], barriers: &[[Point; 2]]) -> Vec<Node> {
    let mut nodes = Vec::new();
    for (ring, corners) in outline.rings.iter().enumerate() {
        let corners = main_corners(corners, CORNER).into_iter();
        nodes.extend(corners.map(|side| Node::on(outline, OnRing { ring, side, part: 0.0 })));
    }
    for place in places {
        for ring in &place.rings {
            let corners = main_corners(ring, CORNER / 2.0).into_iter().map(|corner| ring[corner]);
            nodes.extend(corners.filter(|&at| outline.contains(at)).map(Node::at));
            // In a winding passage, a small place may be in sight of no other node.
            let nearest = outline.nearest(ring[0]).map(|on| Node::on(outline, on));
            nodes.extend(nearest.filter(|node| node.at.distance(ring[0]) < 1.5));
        }
        nodes.extend(place.sides_in(outline.bounds()).flat_map(|border| meetings(outline, border)));
    }
    for &piece in barriers {
        nodes
            .extend(piece.into_iter().filter(|&at| outline.contains(at)).map(Node::at).chain(meetings(outline, piece)));
    }
    nodes.into_iter().map(|node| Node { is_landmark: true, ..node }).collect()
}

/// Where a segment meets the outline.
fn meetings(outline: &Outline, ends @ [a, b]: [Point; 2]) -> impl Iterator<Item = Node> {
    let met = move |on: OnRing| meeting(outline.side(on), ends).map(|(part, _)| OnRing { part, ..on });
    outline.sides_in(span(a, b)).filter_map(met).map(|on| Node::on(outline, on))
}

/// All nodes of the first order, or those of a later one that the refinement asks for.
pub(super) fn of_order(
    outline: &Outline,
    places: &[Place],
    barriers: &[[Point; 2]],
    landmarks: &[Node],
    refinement: &Refinement,
    order: usize,
) -> Vec<Node> {
    let pitch = pitch_of(order);
    let (open, area) = if order == 0 { all_crossings(outline) } else { some_crossings(outline, refinement, order) };
    let is_wanted = |at: Point| area.contains_point(&at.into()) && (order == 0 || refinement.reaches(at, order));
    let mut nodes: Vec<Node> = landmarks.iter().copied().filter(|node| is_wanted(node.at)).collect();
    for on in outline.sides_in(area) {
        let crossings = line_crossings(outline.side(on), pitch, area).filter(|&(at, _)| is_wanted(at));
        nodes.extend(crossings.map(|(at, part)| Node { on_outline: Some(OnRing { part, ..on }), ..Node::at(at) }));
    }
    // A route may begin or end right beside a robot, where every step counts, so places get twice the nodes.
    // So do barriers, which a route must be able to follow as it does a wall.
    for border in places.iter().flat_map(|place| place.sides_in(area)).chain(barriers.iter().copied()) {
        let crossings = line_crossings(border, pitch / 2.0, area).map(|(at, _)| at);
        let walkable = crossings.filter(|&at| is_wanted(at) && outline.contains(at));
        nodes.extend(walkable.map(Node::at));
    }
    nodes.extend(open.into_iter().map(Node::at));
    nodes
}

/// Every walkable crossing of the first order's lines, and a box round the floor.
fn all_crossings(outline: &Outline) -> (Vec<Point>, AABB<[f64; 2]>) {
    let area = outline.bounds();
    let in_row = |row: i64| {
        let (y, crossings) = (row as f64, outline.row(row as f64));
        let columns = crossings.chunks_exact(2).flat_map(|ends| ends[0].ceil() as i64..=ends[1].floor() as i64);
        columns.map(|column| Point::new(column as f64, y)).collect::<Vec<_>>()
    };
    let rows = area.lower()[1].ceil() as i64..=area.upper()[1].floor() as i64;
    (rows.into_par_iter().flat_map_iter(in_row).collect(), area)
}

/// The walkable crossings that a refinement asks for, and a box round all that it asks for.
fn some_crossings(outline: &Outline, refinement: &Refinement, order: usize) -> (Vec<Point>, AABB<[f64; 2]>) {
    let (mut points, mut area) = (Vec::new(), AABB::new_empty());
    let point = |&[row, column]: &[i64; 2]| Point::new(column as f64, row as f64) * pitch_of(order);
    for row in refinement.crossings(order).chunk_by(|a, b| a[0] == b[0]) {
        let (first, last) = (point(&row[0]), point(&row[row.len() - 1]));
        let crossings = outline.row(first.y);
        points.extend(row.iter().map(point).filter(|at| crossings.partition_point(|&x| x < at.x) % 2 == 1));
        area.merge(&span(first, last));
    }
    (points, area)
}

/// Where a segment crosses the rows and columns that pass a box, and the share of the way at which it does.
pub(super) fn line_crossings(
    [a, b]: [Point; 2],
    pitch: f64,
    area: AABB<[f64; 2]>,
) -> impl Iterator<Item = (Point, f64)> {
    let (from, to): ([f64; 2], [f64; 2]) = (a.into(), b.into());
    (0..2).filter(move |&axis| from[axis] != to[axis]).flat_map(move |axis| {
        let low = from[axis].min(to[axis]).max(area.lower()[axis]);
        let high = from[axis].max(to[axis]).min(area.upper()[axis]);
        ((low / pitch).ceil() as i64..=(high / pitch).floor() as i64).map(move |line| {
            let part = (line as f64 * pitch - from[axis]) / (to[axis] - from[axis]);
            let mut at: [f64; 2] = (a + (b - a) * part).into();
            at[axis] = line as f64 * pitch;
            (at.into(), part)
        })
    })
}
