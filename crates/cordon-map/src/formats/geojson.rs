//! GeoJSON lines, joined at every shared vertex, and polygons. Heights are ignored.

use std::borrow::Cow;
use std::collections::HashMap;

use cordon_core::Point;

use super::osm::ATTRIBUTION;
use crate::error::{Error, Result, each, quoted};
use crate::geometry::Crs;
use crate::map::{FeatureKind, Format};
use crate::sketch::{Line, Marks, ReadOptions, Shape, Sketch, Tags};
use crate::text::Value;

struct Reader {
    sketch: Sketch,
    vertex_at: HashMap<[u64; 2], usize>,
    /// How many polygons have no tag that says what they are.
    unmarked: usize,
}

#[derive(Default)]
struct Properties {
    tags: Tags,
    is_gate: bool,
}

impl Properties {
    fn read(properties: &Value<'_>) -> Result<Self> {
        let all = || properties.entries().iter().chain(properties.get("tags").entries());
        let others = properties.get("other_tags").word().unwrap_or_default();
        // A layer that has been a shapefile may have its fields in capitals.
        let tag = |key: &str| {
            let own = all().find(|(name, value)| name.eq_ignore_ascii_case(key) && !matches!(value, Value::Null));
            let Some((_, value)) = own else { return other_tag(&others, key) };
            let listed = || value.items().iter().filter_map(Value::word).collect::<Vec<_>>().join(";");
            Some(value.word().map_or_else(listed, Into::into))
        };
        let mark = tag("cordon").filter(|mark| !mark.is_empty() && !mark.eq_ignore_ascii_case("road"));
        mark.map(|mark| mark.parse::<FeatureKind>().map_err(|error| error.under("properties.cordon"))).transpose()?;
        let is_gate = ["barrier", "entrance", "cordon"]
            .iter()
            .any(|key| Marks::is_gate(tag(key).iter().map(|it| (*key, it.as_str()))));
        Ok(Self { tags: Tags::from_osm(tag), is_gate })
    }
}

/// ogr2ogr keeps the tags that have no field of their own as `"power"=>"line","cables"=>"3"`.
fn other_tag(tags: &str, key: &str) -> Option<String> {
    let mut pairs = tags.strip_prefix('"')?.strip_suffix('"')?.split("\",\"");
    pairs.find_map(|pair| pair.strip_prefix(key)?.strip_prefix("\"=>\"")).map(str::to_owned)
}

const GEOMETRIES: [&str; 6] = ["point", "multipoint", "linestring", "multilinestring", "polygon", "multipolygon"];
/// The types that hold other objects, and the member under which each does.
const CONTAINERS: [(&str, &str); 3] =
    [("featurecollection", "features"), ("geometrycollection", "geometries"), ("feature", "geometry")];

fn type_of(object: &Value<'_>) -> String {
    object.get("type").word().unwrap_or_default().to_lowercase()
}

pub(super) fn has_own_type(object: &Value<'_>) -> bool {
    let name = type_of(object);
    GEOMETRIES.contains(&name.as_str()) || CONTAINERS.iter().any(|&(container, _)| container == name)
}

/// The member that holds an object's parts. Where the type does not tell, the members do.
fn parts_key(object: &Value<'_>, name: &str) -> Option<&'static str> {
    let has_member = |key: &&str| object.entries().iter().any(|(member, _)| member == key);
    let own = CONTAINERS.iter().find(|&&(container, _)| container == name).map(|&(_, key)| key).filter(has_member);
    let is_geometry = GEOMETRIES.contains(&name) && object.has("coordinates");
    own.or_else(|| CONTAINERS.iter().map(|&(_, key)| key).find(|key| !is_geometry && object.has(key)))
}

fn stated_crs<'a>(object: &'a Value<'_>) -> Option<Cow<'a, str>> {
    let crs = object.get("crs");
    crs.word().or_else(|| ["name", "code", "href"].iter().find_map(|key| crs.get("properties").get(key).word()))
}

/// One document, or the records of a sequence.
pub(super) fn read(records: &[Value<'_>], options: &ReadOptions) -> Result<Sketch> {
    let document = records.first().unwrap_or(&Value::Null);
    let stated = stated_crs(document);
    let sketch = Sketch::new(Format::GeoJson, Crs::choose(options.roads.crs.as_deref(), stated.as_deref())?);
    let mut reader = Reader { sketch, vertex_at: HashMap::new(), unmarked: 0 };
    let mut read = |record: &Value<'_>| {
        if stated_crs(record).is_some_and(|own| Some(own) != stated) {
            return Err(Error::at("crs", "is not that of the first record; export all in one system"));
        }
        reader.object(record, &Properties::default())
    };
    if records.len() == 1 { read(document) } else { each("record", records, read).map(drop) }?;
    let Reader { mut sketch, unmarked, .. } = reader;
    if unmarked > 0 {
        sketch.source.warnings.push(format!(
            "{unmarked} polygons were left out, since nothing says what they are; mark those that matter with a field \
             `cordon`, as `ground`, `square`, `building` or `water`"
        ));
    }
    let credit = ["attribution", "copyright"].iter().find_map(|key| document.get(key).word());
    let is_osm = sketch.lines.iter().any(|line| !line.tags.classes.is_empty());
    sketch.source.attribution = credit.map(Into::into).or(is_osm.then(|| ATTRIBUTION.into()));
    Ok(sketch)
}

/// The first two numbers of a position.
pub(super) fn position(value: &Value<'_>) -> Result<Point> {
    match value.items() {
        [x, y] | [x, y, _] => Ok(Point::new(x.read()?, y.read()?)),
        // Four numbers are x, y, height and measure, unless decimal commas have cut two numbers in two.
        [Value::Integer(_), Value::Integer(_), Value::Integer(_), Value::Integer(1..)] | [_, _, _, _, _, ..] => {
            Err(Error::new("has too many numbers; write a decimal point, and never a decimal comma"))
        }
        [x, y, _, _] => Ok(Point::new(x.read()?, y.read()?)),
        _ => Err(Error::new("is not a position; give [x, y], which is [longitude, latitude]")),
    }
}

impl Reader {
    /// A collection, a feature or a geometry.
    fn object(&mut self, object: &Value<'_>, properties: &Properties) -> Result<()> {
        let (name, tags) = (type_of(object), &properties.tags);
        match parts_key(object, &name) {
            Some("geometry") if !object.has("geometry") => return Ok(()),
            Some("geometry") => {
                let properties = Properties::read(object.get("properties"))?;
                return self.object(object.get("geometry"), &properties).map_err(|error| error.under("geometry"));
            }
            Some(key) => return each(key, object.get(key).items(), |part| self.object(part, properties)).map(drop),
            None => {}
        }
        let (coordinates, under) = (object.get("coordinates"), |error: Error| error.under("coordinates"));
        match name.as_str() {
            "polygon" | "multipolygon" if tags.classes.is_empty() && !tags.marks.is_feature() => self.unmarked += 1,
            "polygon" | "multipolygon" => self.polygons(coordinates, tags).map_err(under)?,
            "linestring" | "multilinestring" => {
                lines(coordinates).map_err(under)?.into_iter().try_for_each(|line| self.line(line, tags))?;
            }
            "point" if properties.is_gate => {
                self.sketch.shapes.push(Shape::gate(position(coordinates).map_err(under)?))
            }
            "feature" => return Err(Error::at("geometry", "is missing; give a geometry or null")),
            "point" | "multipoint" | "featurecollection" | "geometrycollection" => {}
            "" if matches!(object, Value::Null) => {}
            _ => {
                return Err(Error::at("type", format!("is {}; give a GeoJSON type such as LineString", quoted(&name))));
            }
        }
        Ok(())
    }

    fn polygons(&mut self, coordinates: &Value<'_>, tags: &Tags) -> Result<()> {
        if depth(coordinates) > 3 {
            return each("", coordinates.items(), |polygon| self.polygons(polygon, tags)).map(drop);
        }
        let (rings, is_road) = (lines(coordinates)?, !tags.classes.is_empty());
        for ring in rings.iter().filter(|_| is_road) {
            self.road(ring, Tags { is_outline: tags.marks.as_area.contains(&FeatureKind::Square), ..tags.clone() })?;
        }
        self.sketch.shapes.push(Shape { is_road, ..Shape::area(rings, tags.clone()) });
        Ok(())
    }

    fn line(&mut self, points: Vec<Point>, tags: &Tags) -> Result<()> {
        let is_area = tags.encloses_area() && points.len() > 3 && points.first() == points.last();
        let kinds = || {
            tags.marks.as_area.iter().filter(|_| is_area || tags.marks.paved_like.is_none()).chain(&tags.marks.as_line)
        };
        // A line is a road unless it is plainly something else.
        let is_road =
            !tags.classes.is_empty() || kinds().all(|kind| matches!(kind, FeatureKind::Passage | FeatureKind::Square));
        if is_road {
            self.road(&points, Tags { is_outline: is_area, ..tags.clone() })?;
        } else {
            // Every line counts for the default origin.
            points.iter().try_for_each(|&at| self.vertex(at).map(drop))?;
        }
        if is_area {
            self.sketch.shapes.push(Shape { is_road, ..Shape::area(vec![points], tags.clone()) });
        } else if tags.marks.as_line.is_some() || !is_road {
            self.sketch.shapes.push(Shape::lines(vec![points], tags.clone()));
        }
        Ok(())
    }

    fn road(&mut self, points: &[Point], tags: Tags) -> Result<()> {
        let vertices = points.iter().map(|&at| self.vertex(at)).collect::<Result<_>>()?;
        self.sketch.lines.push(Line { vertices, tags });
        Ok(())
    }

    fn vertex(&mut self, position: Point) -> Result<usize> {
        self.sketch.shared_vertex(position, self.vertex_at.entry(position.key()))
    }
}

/// How many lists deep the first number lies.
fn depth(coordinates: &Value<'_>) -> usize {
    if let Value::List(items) = coordinates { 1 + items.first().map_or(0, depth) } else { 0 }
}

/// Goes by the nesting, because files mix up lines and multi-lines.
fn lines(coordinates: &Value<'_>) -> Result<Vec<Vec<Point>>> {
    let Value::List(items) = coordinates else { return Err(Error::new("is not a list; give a list of positions")) };
    if items.first().is_some_and(|first| first.items().first().is_none_or(|inner| matches!(inner, Value::List(_)))) {
        return Ok(each("", items, lines)?.concat());
    }
    Ok(vec![each("", items, position)?])
}
