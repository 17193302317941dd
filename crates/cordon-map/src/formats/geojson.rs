//! GeoJSON lines, joined at every shared vertex. Heights are ignored.

use std::collections::HashMap;

use cordon_core::Point;

use super::osm::ATTRIBUTION;
use crate::error::{Error, Result, each, quoted};
use crate::geometry::Crs;
use crate::map::Format;
use crate::sketch::{Line, ReadOptions, Sketch, Tags};
use crate::text::Value;

struct Reader {
    sketch: Sketch,
    vertex_at: HashMap<[u64; 2], usize>,
    polygons: usize,
}

pub(super) fn read(document: &Value<'_>, options: &ReadOptions) -> Result<Sketch> {
    let crs = document.get("crs");
    let stated =
        crs.word().or_else(|| ["name", "code", "href"].iter().find_map(|key| crs.get("properties").get(key).word()));
    let sketch = Sketch::new(Format::GeoJson, Crs::choose(options.roads.crs.as_deref(), stated.as_deref())?);
    let mut reader = Reader { sketch, vertex_at: HashMap::new(), polygons: 0 };
    reader.object(document, &Tags::default())?;
    let Reader { mut sketch, polygons, .. } = reader;
    if polygons > 0 {
        let note =
            format!("{polygons} polygons were left out; if an intruder can cross them, draw those ways as lines");
        sketch.source.warnings.push(note);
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
    fn object(&mut self, object: &Value<'_>, tags: &Tags) -> Result<()> {
        if let Some(key) = ["features", "geometries"].into_iter().find(|key| object.has(key)) {
            return each(key, object.get(key).items(), |member| self.object(member, tags)).map(drop);
        }
        if object.has("geometry") {
            let properties = object.get("properties");
            let tag = |key: &str| {
                let value = if properties.has(key) { properties.get(key) } else { properties.get("tags").get(key) };
                let listed = || value.items().iter().filter_map(Value::word).collect::<Vec<_>>().join(";");
                Some(value.word().map_or_else(listed, Into::into))
            };
            return self.object(object.get("geometry"), &Tags::from_osm(tag)).map_err(|error| error.under("geometry"));
        }
        let name = object.get("type").word().unwrap_or_default();
        match name.to_lowercase().as_str() {
            "polygon" | "multipolygon" if tags.classes.is_empty() => self.polygons += 1,
            // A square with a `highway` tag counts by its outline, as it does in OpenStreetMap files.
            "linestring" | "multilinestring" | "polygon" | "multipolygon" => {
                self.lines(object.get("coordinates"), tags).map_err(|error| error.under("coordinates"))?;
            }
            "feature" if object.entries().iter().all(|(key, _)| key != "geometry") => {
                return Err(Error::at("geometry", "is missing; give a geometry or null"));
            }
            "point" | "multipoint" | "feature" | "featurecollection" | "geometrycollection" => {}
            "" if matches!(object, Value::Null) => {}
            _ => {
                return Err(Error::at("type", format!("is {}; give a GeoJSON type such as LineString", quoted(&name))));
            }
        }
        Ok(())
    }

    /// Goes by the nesting, because files mix up lines and multi-lines.
    fn lines(&mut self, coordinates: &Value<'_>, tags: &Tags) -> Result<()> {
        let Value::List(items) = coordinates else { return Err(Error::new("is not a list; give a list of positions")) };
        if !items.first().is_some_and(|first| first.items().first().is_none_or(|inner| matches!(inner, Value::List(_))))
        {
            let vertices = each("", items, |item| self.vertex(position(item)?))?;
            self.sketch.lines.push(Line { vertices, tags: tags.clone() });
            return Ok(());
        }
        each("", items, |item| self.lines(item, tags)).map(drop)
    }

    fn vertex(&mut self, position: Point) -> Result<usize> {
        self.sketch.shared_vertex(position, self.vertex_at.entry(position.key()))
    }
}
