//! The lines in use, as segments in metres.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use cordon_core::{Edge, Network, Point};

use super::line::Line;
use super::traffic::{Traffic, TrafficRules};
use crate::error::Result;
use crate::geometry::SAME_M;

pub(super) struct Drawing {
    pub vertices: Vec<Point>,
    pub segments: Vec<Segment>,
    /// The vertices at which a line begins or ends.
    pub ends: Vec<usize>,
}

/// A straight piece of a line.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub from: usize,
    pub to: usize,
    pub line: usize,
    pub traffic: Traffic,
}

/// A vertex that a segment is to pass through.
pub(super) struct Junction {
    pub segment: usize,
    pub vertex: usize,
}

/// A drawing as a network.
pub(super) struct Chained {
    pub network: Network,
    pub vertex_of_node: Vec<usize>,
}

impl Drawing {
    pub fn new(vertices: Vec<Point>, lines: &[Line], rules: &TrafficRules<'_>) -> Self {
        let (mut segments, mut ends) = (Vec::new(), Vec::new());
        for (line, Line { vertices, tags }) in lines.iter().enumerate() {
            let Some(traffic) = rules.traffic(tags) else { continue };
            segments.extend(vertices.windows(2).map(|pair| Segment { from: pair[0], to: pair[1], line, traffic }));
            ends.extend(vertices.first().into_iter().chain(vertices.last()));
        }
        ends.sort_unstable();
        ends.dedup();
        let mut drawing = Self { vertices, segments, ends };
        drawing.merge_copies(rules);
        drawing
    }

    pub fn ends_of(&self, segment: usize) -> [Point; 2] {
        [self.vertices[self.segments[segment].from], self.vertices[self.segments[segment].to]]
    }

    /// Merges the segments between the same two vertices on one level, and drops those that lead nowhere.
    pub fn merge_copies(&mut self, rules: &TrafficRules<'_>) {
        let mut index = HashMap::with_capacity(self.segments.len());
        for segment in std::mem::take(&mut self.segments).into_iter().filter(|segment| segment.from != segment.to) {
            match index.entry((
                segment.from.min(segment.to) as u32,
                segment.from.max(segment.to) as u32,
                segment.traffic.tier,
            )) {
                Entry::Vacant(entry) => {
                    entry.insert(self.segments.len());
                    self.segments.push(segment);
                }
                Entry::Occupied(entry) => {
                    let first = &mut self.segments[*entry.get()];
                    let traffic = if first.from == segment.from { segment.traffic } else { segment.traffic.reversed() };
                    first.traffic = rules.merge(first.traffic, traffic);
                }
            }
        }
    }

    /// An end of one of the segments if it lies at the position, and otherwise a new vertex.
    pub fn vertex_on(&mut self, segments: &[usize], position: Point) -> usize {
        let mut ends = segments.iter().flat_map(|&segment| [self.segments[segment].from, self.segments[segment].to]);
        ends.find(|&end| self.vertices[end].distance(position) <= SAME_M).unwrap_or_else(|| {
            self.vertices.push(position);
            self.vertices.len() - 1
        })
    }

    /// Cuts the segments at their junctions.
    pub fn join(&mut self, mut junctions: Vec<Junction>) {
        let along = |at: &Junction| self.ends_of(at.segment)[0].distance(self.vertices[at.vertex]);
        junctions.sort_by(|a, b| a.segment.cmp(&b.segment).then(along(a).total_cmp(&along(b))));
        let mut junctions = junctions.into_iter().peekable();
        for (index, mut rest) in std::mem::take(&mut self.segments).into_iter().enumerate() {
            while let Some(Junction { vertex, .. }) = junctions.next_if(|at| at.segment == index) {
                self.segments.push(Segment { to: vertex, ..rest });
                rest.from = vertex;
            }
            self.segments.push(rest);
        }
        self.segments.retain(|segment| segment.from != segment.to);
    }

    /// Strings the segments into edges, between the vertices where roads meet or that are `pinned`.
    pub fn chain(&self, pinned: &[bool]) -> Result<Chained> {
        let Self { vertices, segments, .. } = self;
        let mut degree = vec![0u32; vertices.len()];
        segments.iter().flat_map(|segment| [segment.from, segment.to]).for_each(|vertex| degree[vertex] += 1);
        let goes_on =
            |a: &Segment, b: &Segment| a.to == b.from && degree[a.to] == 2 && !pinned[a.to] && a.traffic == b.traffic;
        let mut is_node = pinned.to_vec();
        for run in segments.chunk_by(goes_on) {
            (is_node[run[0].from], is_node[run[run.len() - 1].to]) = (true, true);
        }
        let vertex_of_node: Vec<usize> = (0..vertices.len()).filter(|&vertex| is_node[vertex]).collect();
        let node = |vertex: usize| vertex_of_node.partition_point(|&other| other < vertex);
        let edges = segments.chunk_by(goes_on).map(|run| {
            let Traffic { forward, backward, speed_mps, drivable, tier, .. } = run[0].traffic;
            let mut edge = Edge::new(node(run[0].from), node(run[run.len() - 1].to));
            edge.via = run[1..].iter().map(|segment| vertices[segment.from]).collect();
            (edge.one_way, edge.speed_mps, edge.drivable) = (forward != backward, speed_mps, drivable);
            edge.level = tier.level;
            if !forward {
                (edge.from, edge.to) = (edge.to, edge.from);
                edge.via.reverse();
            }
            edge
        });
        let network = Network::new(vertex_of_node.iter().map(|&vertex| vertices[vertex]).collect(), edges.collect())?;
        Ok(Chained { network, vertex_of_node })
    }
}
