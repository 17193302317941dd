//! Strings the ways of a multipolygon into rings.

use std::collections::{HashMap, HashSet};

use cordon_core::Point;

use crate::sketch::{Shape, Tags};

/// The longitude and latitude of each node of a way, where the file has them.
pub(super) type Run = Vec<Option<Point>>;

pub(super) struct Member {
    pub way: i64,
    pub is_inner: bool,
    /// Overpass's `out geom` gives these in place of the way.
    pub positions: Run,
}

pub(super) struct Multipolygon {
    pub members: Vec<Member>,
    pub tags: Option<Box<Tags>>,
    /// Whether it leaves its tags to its outer ways, as old files do.
    pub is_bare: bool,
}

impl Multipolygon {
    /// The area inside some ways, or what there is of its outline.
    pub fn shape(runs: Vec<Run>, tags: Tags) -> Shape {
        let is_whole = !runs.is_empty() && runs.iter().all(|run| !run.is_empty() && !run.contains(&None));
        match is_whole.then(|| rings(Self::pieces(&runs))).flatten() {
            Some(rings) => Shape::area(rings, tags),
            None => Shape { is_broken_area: true, ..Shape::lines(Self::pieces(&runs), tags) },
        }
    }

    /// The stretches between missing nodes, each once.
    pub fn pieces(runs: &[Run]) -> Vec<Vec<Point>> {
        let pieces = runs.iter().flat_map(|run| run.split(Option::is_none)).filter(|piece| piece.len() > 1);
        let mut seen = HashSet::new();
        let is_new = |piece: &Vec<Point>| seen.insert(piece.iter().map(|at| at.key()).collect::<Vec<_>>());
        pieces.map(|piece| piece.iter().flatten().copied().collect()).filter(is_new).collect()
    }
}

/// `None` unless every piece is part of a closed ring. Roles are not needed, since a hole is what two rings enclose.
fn rings(mut pieces: Vec<Vec<Point>>) -> Option<Vec<Vec<Point>>> {
    let mut ending_at: HashMap<[u64; 2], Vec<usize>> = HashMap::new();
    for (index, piece) in pieces.iter().enumerate() {
        [piece[0], piece[piece.len() - 1]].iter().for_each(|end| ending_at.entry(end.key()).or_default().push(index));
    }
    let mut rings = Vec::new();
    for first in 0..pieces.len() {
        let mut ring = std::mem::take(&mut pieces[first]);
        while ring.first() != ring.last() {
            let end = ring.pop()?;
            let waiting = ending_at.get_mut(&end.key())?;
            let next = std::iter::from_fn(|| waiting.pop()).find(|&other| !pieces[other].is_empty())?;
            let mut piece = std::mem::take(&mut pieces[next]);
            if piece[0] != end {
                piece.reverse();
            }
            ring.append(&mut piece);
        }
        rings.push(ring);
    }
    Some(rings)
}
