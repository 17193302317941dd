//! GraphML as OSMnx saves it.

use std::collections::HashMap;

use cordon_core::Point;

use super::osm::ATTRIBUTION;
use crate::error::{Error, Result, quoted};
use crate::geometry::Crs;
use crate::limits;
use crate::map::{Format, Names};
use crate::sketch::{Direction, Line, OTHER_LINES, ReadOptions, Sketch, Tags};
use crate::text::number;
use crate::text::xml::{self, Item};

/// The attributes that are read, by name.
const WANTED: [&str; 11] =
    ["x", "y", "lon", "lat", "crs", "geometry", "highway", "oneway", "maxspeed", "osmid", "from"];

type Data = HashMap<&'static str, String>;

#[derive(Default)]
struct GraphElement {
    key_names: HashMap<String, &'static str>,
    is_directed: bool,
    own: Data,
    nodes: Vec<(String, Point)>,
    edges: Vec<([String; 2], Data)>,
    /// The node or edge being read, with its depth.
    open: Option<(Owner, Data, usize)>,
    open_key: Option<&'static str>,
}

enum Owner {
    Node(String),
    Edge([String; 2]),
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Sketch> {
    let mut graph = GraphElement::default();
    xml::walk(text, |item| graph.take(item))?;
    let crs = Crs::choose(options.roads.crs.as_deref(), graph.own.get("crs").map(String::as_str))?;
    let mut sketch = Sketch::new(Format::GraphMl, crs);
    let (names, positions): (Vec<String>, Vec<Point>) = graph.nodes.into_iter().unzip();
    let index = Names::new(&names)?;
    (sketch.vertices, sketch.names) = (positions, names.clone());
    // Corners are shared only by edges between the same two nodes, which merges a road's two directions.
    let mut corner_at = HashMap::new();
    for (names, data) in &graph.edges {
        let place = || format!("the edge from {} to {}", quoted(&names[0]), quoted(&names[1]));
        let end = |name: &str| index.find(name).map_err(|error| error.under(place()));
        let (mut from, mut to) = (end(&names[0])?, end(&names[1])?);
        let mut tags = Tags::from_osm(|key| data.get(key));
        if graph.is_directed {
            tags.direction = Direction::Forward;
        } else if data.get("from") == Some(&names[1]) {
            (from, to) = (to, from);
        } else if !data.contains_key("from") {
            tags.direction = Direction::Both;
        }
        let mut corners = data
            .get("geometry")
            .map_or(Ok(Vec::new()), |wkt| line_string(wkt))
            .map_err(|error| error.under(place()))?;
        let (first, last) = (sketch.vertices[from], sketch.vertices[to]);
        if let [a, .., b] = corners[..]
            && a.distance(last) + b.distance(first) < a.distance(first) + b.distance(last)
        {
            corners.reverse();
        }
        let mut vertices = vec![from];
        for corner in corners.into_iter().filter(|&corner| corner != first && corner != last) {
            vertices.push(sketch.shared_vertex(corner, corner_at.entry((from.min(to), from.max(to), corner.key())))?);
        }
        vertices.push(to);
        sketch.lines.push(Line { vertices, tags });
    }
    let is_osm = graph.edges.iter().any(|(_, data)| data.contains_key("osmid"));
    sketch.source.attribution = is_osm.then(|| ATTRIBUTION.into());
    Ok(sketch)
}

impl GraphElement {
    fn take(&mut self, item: Item<'_>) -> Result<()> {
        match item {
            Item::Open(element, depth) => match element.name {
                "key" => {
                    let name = WANTED.into_iter().chain(OTHER_LINES).find(|name| element.is("attr.name", name));
                    self.key_names.extend(element.get("id").map(str::to_owned).zip(name));
                }
                "graph" if depth > 1 => return Err(Error::new("graphs inside graphs are not read; flatten them")),
                "graph" => self.is_directed = element.is("edgedefault", "directed"),
                "node" => self.open = Some((Owner::Node(element.require("id")?.into()), Data::new(), depth)),
                "edge" => {
                    let ends = [element.require("source")?.into(), element.require("target")?.into()];
                    self.open = Some((Owner::Edge(ends), Data::new(), depth));
                }
                "data" => self.open_key = self.key_names.get(element.require("key")?).copied(),
                _ => {}
            },
            Item::Text(text) => {
                if let Some(key) = self.open_key {
                    self.open.as_mut().map_or(&mut self.own, |open| &mut open.1).entry(key).or_default().push_str(text);
                }
            }
            Item::Close(depth) => {
                self.open_key = None;
                match self.open.take_if(|open| open.2 == depth) {
                    Some((Owner::Node(name), data, _)) => self.nodes.push((name, node_position(&data)?)),
                    Some((Owner::Edge(ends), data, _)) => self.edges.push((ends, data)),
                    None => {}
                }
                limits::check(self.nodes.len().max(self.edges.len()), limits::NODES, "nodes or edges")?;
            }
        }
        Ok(())
    }
}

fn node_position(data: &Data) -> Result<Point> {
    let coordinate = |key: &str, other: &str| {
        let missing = || Error::at(key, "is missing; every node needs `x` and `y`, as OSMnx saves them");
        number(data.get(key).or(data.get(other)).ok_or_else(missing)?).map_err(|error| error.under(key))
    };
    Ok(Point::new(coordinate("x", "lon")?, coordinate("y", "lat")?))
}

/// The points of `LINESTRING (x y, x y)`.
fn line_string(wkt: &str) -> Result<Vec<Point>> {
    let broken =
        || Error::new(format!("has the geometry {}; give `LINESTRING (x y, x y)` with decimal points", quoted(wkt)));
    let lower = wkt.trim().to_lowercase();
    if ["", "none", "nan", "linestring empty"].contains(&lower.as_str()) {
        return Ok(Vec::new());
    }
    let body = lower
        .strip_prefix("linestring")
        .and_then(|rest| rest.split_once('(')?.1.strip_suffix(')'))
        .ok_or_else(broken)?;
    let corner = |text: &str| {
        let mut numbers = text.split_whitespace().map(|text| number(text).ok());
        Some(Point::new(numbers.next()??, numbers.next()??))
    };
    body.split(',').map(corner).collect::<Option<_>>().ok_or_else(broken)
}
