//! From lines and shapes as a file draws them to a road map in metres.

mod drawing;
mod flaws;
mod levels;
mod line;
mod marks;
mod mend;
mod options;
mod shape;
mod traffic;

use std::collections::hash_map::Entry;

use cordon_core::Point;

use self::drawing::Drawing;
pub(crate) use self::line::{Direction, Line, Tags};
pub(crate) use self::marks::{KEYS, Marks, OTHER_LINES};
pub(crate) use self::options::{GridKeys, OutdoorKeys, ReadOptions, RoadKeys};
pub(crate) use self::shape::Shape;
use self::traffic::TrafficRules;
use crate::error::{Error, Result};
use crate::geometry::{Crs, Datum, Figure, FigureIndex};
use crate::limits;
use crate::map::{Feature, FeatureKind, Format, RoadMap, Source, distinct_length_m};
use crate::remedy::Remedy;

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
    pub shapes: Vec<Shape>,
    /// The default origin lies amid this many of the first vertices, if not amid all.
    pub anchors: Option<usize>,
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
            shapes: Vec::new(),
            anchors: None,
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
        if self.lines.iter().all(|line| line.vertices.len() < 2) && self.shapes.iter().all(|it| it.rings.is_empty()) {
            return Err(Error::new(match self.source.format {
                Format::OsmPbf | Format::OsmXml | Format::OsmJson => {
                    "has no way with a `highway` tag and its nodes; export the area again, with ways and their nodes"
                }
                Format::GeoJson => {
                    "has no roads and no marked polygon; draw lines, or give each polygon a field `cordon` that says \
                     `ground`, `building` or `water`"
                }
                _ => "has no roads; give a file with lines or edges",
            }));
        }
        // The origin is found before any road is left out, so that no setting moves the frame.
        let datum = self.move_to_metres(options.datum)?;
        self.keep_roads_only(options);
        if options.outdoors.squares {
            shape::add_outlines(&self.shapes, &mut self.vertices, &mut self.lines);
        }
        let rules = TrafficRules::new(options, &self.lines, &mut self.source.warnings)?;
        let mut drawing = Drawing::new(self.vertices, &self.lines, &rules);
        if drawing.segments.is_empty() && self.lines.iter().any(|line| line.vertices.len() > 1) {
            return Err(Error::at("roads.classes", "no road of the map is in use; list the classes that it has"));
        }
        if options.roads.join_crossings {
            mend::join_crossings(&mut drawing)?;
        }
        if options.roads.snap_m > 0.0 {
            mend::snap(&mut drawing, options.roads.snap_m)?;
        }
        if self.source.format == Format::GeoJson {
            let squares = self.shapes.iter().filter(|shape| shape.is_square() && options.outdoors.squares);
            let squares = Figure::union_of(squares.map(|shape| Figure::of_rings(&shape.rings)).collect::<Vec<_>>());
            mend::note_doubts(&drawing, &FigureIndex::new(&squares.grown(0.05)), datum, &mut self.source);
        }
        drawing.merge_copies(&rules);
        let levels = levels::tell_apart(&mut drawing);
        let cuttings = (0..drawing.segments.len()).filter(|&segment| drawing.segments[segment].traffic.tier.is_cutting);
        let mut features: Vec<Feature> =
            cuttings.map(|segment| Feature::line(FeatureKind::Cutting, drawing.ends_of(segment).into())).collect();
        let has_land = !self.shapes.is_empty();
        for line in self.lines.iter().filter(|line| has_land && line.vertices.len() > 1 && rules.closes(&line.tags)) {
            let points = line.vertices.iter().map(|&vertex| drawing.vertices[vertex]);
            features.push(Feature::line(FeatureKind::Closed, points.collect()));
        }
        for shape in &self.shapes {
            shape.add_features(&rules, |at| levels.get(&(shape.tags.marks.tier, at.key())).copied(), &mut features);
        }
        if drawing.segments.iter().any(|segment| !segment.traffic.is_counted) {
            let counted = (0..drawing.segments.len()).filter(|&segment| drawing.segments[segment].traffic.is_counted);
            self.source.length_m = Some(distinct_length_m(counted.map(|segment| drawing.ends_of(segment).into())));
        }
        self.names.resize(drawing.vertices.len(), String::new());
        let is_wanted = |name: &String| !name.is_empty() && (self.keeps_names || options.names.contains(name));
        let chained = drawing.chain(&self.names.iter().map(is_wanted).collect::<Vec<_>>())?;
        let names = chained.vertex_of_node.iter().map(|&vertex| std::mem::take(&mut self.names[vertex])).collect();
        RoadMap::with_distinct_names(chained.network, names, features, datum, self.source)
    }

    /// A file with `highway` tags may hold all of OpenStreetMap's lines. One that says nothing of itself stays, since
    /// a lost route would raise the guarantee.
    fn keep_roads_only(&mut self, options: &ReadOptions) {
        if self.lines.iter().all(|line| line.tags.classes.is_empty()) {
            return;
        }
        let all = self.lines.len();
        self.lines.retain(|line| !line.tags.marks.is_no_road || !line.tags.classes.is_empty());
        let (left_out, warnings) = (all - self.lines.len(), &mut self.source.warnings);
        warnings.extend((left_out > 0).then(|| {
            format!("{left_out} lines, such as canals, railways or power lines, are no roads and were left out")
        }));
        let is_bare = |Line { tags, .. }: &&Line| {
            tags.classes.is_empty() && !tags.marks.is_called_road && !tags.marks.is_feature()
        };
        let bare = self.lines.iter().filter(is_bare).count();
        warnings.extend((bare > 0 && options.roads.classes.is_none()).then(|| {
            format!(
                "{bare} lines have no `highway` tag, unlike the others, and are taken as roads; if they are not, list \
                 the real ones' classes in `roads.classes`"
            )
        }));
    }

    /// Shapes count for the origin only where there are no roads.
    fn move_to_metres(&mut self, datum: Option<Datum>) -> Result<Option<Datum>> {
        let own = self.vertices.len();
        self.vertices.extend(self.shapes.iter_mut().flat_map(Shape::points_mut).map(|point| *point));
        limits::check(self.vertices.len() - own, limits::NODES, "corners of features")?;
        let anchors = Some(self.anchors.unwrap_or(own)).filter(|&anchors| anchors > 0).unwrap_or(usize::MAX);
        let remedy = self.crs.may_be_metres(&self.vertices).then(Remedy::local_metres);
        self.source.remedies.extend(remedy.clone());
        let datum = self.crs.to_metres(&mut self.vertices, anchors, datum, &mut self.source.warnings);
        let datum = datum.map_err(|error| error.mended_by(remedy))?;
        let points = self.shapes.iter_mut().flat_map(Shape::points_mut);
        points.zip(self.vertices.drain(own..)).for_each(|(point, in_metres)| *point = in_metres);
        Ok(datum)
    }
}
