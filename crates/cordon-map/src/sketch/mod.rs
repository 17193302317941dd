//! From lines as a file draws them to a network in metres.

mod drawing;
mod flaws;
mod line;
mod mend;
mod options;
mod traffic;

use std::collections::hash_map::Entry;

use cordon_core::Point;

use self::drawing::Drawing;
pub(crate) use self::line::{Direction, Line, Tags};
pub(crate) use self::options::{ReadOptions, RoadKeys};
use self::traffic::TrafficRules;
use crate::error::{Error, Result};
use crate::geometry::Crs;
use crate::limits;
use crate::map::{Format, RoadMap, Source};

/// Lines that are joined wherever they share a vertex.
pub(crate) struct Sketch {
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

    /// The vertex that a reader has noted for a position. If there is none yet, it is added with no name.
    pub fn shared_vertex<K>(&mut self, position: Point, noted: Entry<'_, K, usize>) -> Result<usize> {
        let vertex = *noted.or_insert(self.vertices.len());
        if vertex == self.vertices.len() { self.add_vertex(position, String::new()) } else { Ok(vertex) }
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
        let rules = TrafficRules::new(options, &self.lines, &mut self.source.warnings)?;
        let mut drawing = Drawing::new(self.vertices, &self.lines, &rules);
        if drawing.segments.is_empty() {
            return Err(Error::at("roads.classes", "no road of the map is in use; list the classes that it has"));
        }
        if options.roads.join_crossings {
            mend::join_crossings(&mut drawing)?;
        }
        if options.roads.snap_m > 0.0 {
            mend::snap(&mut drawing, options.roads.snap_m)?;
        }
        if self.source.format == Format::GeoJson {
            self.source.warnings.extend(mend::doubts(&drawing, datum));
        }
        drawing.merge_copies(&rules);
        self.names.resize(drawing.vertices.len(), String::new());
        let is_wanted = |name: &String| !name.is_empty() && (self.keeps_names || options.names.contains(name));
        let chained = drawing.chain(&self.names.iter().map(is_wanted).collect::<Vec<_>>())?;
        let names = chained.vertex_of_node.iter().map(|&vertex| std::mem::take(&mut self.names[vertex])).collect();
        RoadMap::with_distinct_names(chained.network, names, datum, self.source)
    }
}
