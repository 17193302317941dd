//! From lines as a file draws them to a network in metres.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use cordon_core::{Edge, Network, Point};

use super::crs::Crs;
use super::traffic::{Rules, Tags, Traffic};
use super::{ReadOptions, mend};
use crate::map::Source;
use crate::{Error, Format, Result, RoadMap, limits};

/// Lines that are joined wherever they share a vertex.
pub(super) struct Sketch {
    pub source: Source,
    pub crs: Crs,
    /// In the file's own coordinates.
    pub vertices: Vec<Point>,
    /// One for each vertex; empty where it has none.
    pub names: Vec<String>,
    /// Whether a named vertex in the middle of a road stays a node even if the scenario does not name it.
    pub keeps_names: bool,
    pub lines: Vec<Line>,
}

pub(super) struct Line {
    pub vertices: Vec<usize>,
    pub tags: Tags,
}

/// A straight piece of a line.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    pub from: usize,
    pub to: usize,
    pub line: usize,
    pub traffic: Traffic,
}

impl Sketch {
    pub fn new(format: Format, crs: Crs) -> Self {
        Self {
            source: Source::new(format),
            crs,
            vertices: Vec::new(),
            names: Vec::new(),
            keeps_names: true,
            lines: Vec::new(),
        }
    }

    pub fn add_vertex(&mut self, position: Point, name: String) -> Result<usize> {
        limits::check(self.vertices.len() + 1, limits::NODES, "nodes")?;
        self.vertices.push(position);
        self.names.push(name);
        Ok(self.vertices.len() - 1)
    }

    pub fn road_map(mut self, options: &ReadOptions) -> Result<RoadMap> {
        limits::check(self.lines.iter().map(|line| line.vertices.len()).sum(), limits::NODES, "corners of roads")?;
        if self.lines.iter().all(|line| line.vertices.len() < 2) {
            return Err(Error::new(match self.source.format {
                Format::OsmPbf | Format::OsmXml | Format::OsmJson => {
                    "has no way with a `highway` tag and its nodes; export the area again, with ways and their nodes"
                }
                _ => "has no roads; give a file with lines or edges",
            }));
        }
        // The origin is found before any road is left out, so that no setting moves the frame.
        let datum = self.crs.to_metres(&mut self.vertices, options.datum, &mut self.source.warnings)?;
        let rules = Rules::new(options, &self.lines, &mut self.source.warnings)?;
        let (mut segments, mut ends) = (Vec::new(), Vec::new());
        for (line, Line { vertices, tags }) in self.lines.iter().enumerate() {
            let Some(traffic) = rules.traffic(tags) else { continue };
            segments.extend(vertices.windows(2).map(|pair| Segment { from: pair[0], to: pair[1], line, traffic }));
            ends.extend(vertices.first().into_iter().chain(vertices.last()));
        }
        ends.sort_unstable();
        ends.dedup();
        segments = each_once(segments, &rules);
        if segments.is_empty() {
            return Err(Error::at("roads.classes", "no road of the map is in use; list the classes that it has"));
        }
        let mut drawing = mend::Drawing { vertices: self.vertices, segments, ends };
        if options.roads.join_crossings {
            drawing.join_crossings()?;
        }
        if options.roads.snap_m > 0.0 {
            drawing.snap(options.roads.snap_m)?;
        }
        if self.source.format == Format::GeoJson {
            self.source.warnings.extend(drawing.doubts(datum));
        }
        self.names.resize(drawing.vertices.len(), String::new());
        let is_wanted = |name: &String| !name.is_empty() && (self.keeps_names || options.names.contains(name));
        let pinned: Vec<bool> = self.names.iter().map(is_wanted).collect();
        let (network, vertex_of_node) = chain(&drawing.vertices, &each_once(drawing.segments, &rules), &pinned)?;
        let names = vertex_of_node.into_iter().map(|vertex| std::mem::take(&mut self.names[vertex])).collect();
        RoadMap::with_distinct_names(network, names, datum, self.source)
    }
}

/// Merges the segments between the same two vertices, and drops those that lead nowhere.
fn each_once(segments: Vec<Segment>, rules: &Rules<'_>) -> Vec<Segment> {
    let mut index = HashMap::with_capacity(segments.len());
    let mut kept: Vec<Segment> = Vec::with_capacity(segments.len());
    for segment in segments.into_iter().filter(|segment| segment.from != segment.to) {
        match index.entry((segment.from.min(segment.to) as u32, segment.from.max(segment.to) as u32)) {
            Entry::Vacant(entry) => {
                entry.insert(kept.len());
                kept.push(segment);
            }
            Entry::Occupied(entry) => {
                let first = &mut kept[*entry.get()];
                let traffic = if first.from == segment.from { segment.traffic } else { segment.traffic.reversed() };
                first.traffic = rules.merge(first.traffic, traffic);
            }
        }
    }
    kept
}

/// Strings segments into edges between junctions. Gives the vertex of each node too.
fn chain(vertices: &[Point], segments: &[Segment], pinned: &[bool]) -> Result<(Network, Vec<usize>)> {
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
        let Traffic { forward, backward, speed_mps, drivable } = run[0].traffic;
        let mut edge = Edge::new(node(run[0].from), node(run[run.len() - 1].to));
        edge.via = run[1..].iter().map(|segment| vertices[segment.from]).collect();
        (edge.one_way, edge.speed_mps, edge.drivable) = (forward != backward, speed_mps, drivable);
        if !forward {
            (edge.from, edge.to) = (edge.to, edge.from);
            edge.via.reverse();
        }
        edge
    });
    let network = Network::new(vertex_of_node.iter().map(|&vertex| vertices[vertex]).collect(), edges.collect())?;
    Ok((network, vertex_of_node))
}
