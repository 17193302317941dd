//! Nav2 route graphs. They are GeoJSON in form only: coordinates are map metres whatever `crs` says, and an edge
//! runs straight between the nodes that it names, whatever is drawn.

use std::collections::HashMap;

use super::geojson::position;
use crate::error::{Error, Result, each, quoted};
use crate::geometry::Crs;
use crate::map::Format;
use crate::sketch::{Line, Sketch, Tags};
use crate::text::Value;

pub(super) fn is_graph(document: &Value<'_>) -> bool {
    let features = document.get("features").items();
    features.iter().any(|feature| feature.get("properties").has("startid")) && features.iter().any(is_node)
}

fn shape(feature: &Value<'_>) -> String {
    feature.get("geometry").get("type").word().unwrap_or_default().to_lowercase()
}

fn is_node(feature: &Value<'_>) -> bool {
    shape(feature) == "point"
}

/// QGIS may save the id 7 as `7.0`.
fn id(feature: &Value<'_>, key: &str) -> Result<String> {
    let properties = feature.get("properties");
    let whole = properties.read_key::<i64>(key).map(|id| id.to_string());
    whole.or_else(|_| properties.read_key(key)).map_err(|error| error.under("properties"))
}

pub(super) fn read(document: &Value<'_>) -> Result<Sketch> {
    let features = document.get("features").items();
    let mut sketch = Sketch::new(Format::Nav2Route, Crs::Local);
    let (mut vertex_of, mut frame) = (HashMap::new(), None);
    each("features", features, |feature| {
        if !is_node(feature) {
            return Ok(());
        }
        let name = id(feature, "id")?;
        let at = position(feature.get("geometry").get("coordinates"))
            .map_err(|error| error.under("geometry.coordinates"))?;
        let ours = feature.get("properties").get("frame").word().unwrap_or("map".into()).to_lowercase();
        if *frame.get_or_insert(ours.clone()) != ours {
            let problem = format!("is {}, unlike the nodes before it; move all nodes into one frame", quoted(&ours));
            return Err(Error::at("properties.frame", problem));
        }
        if let Some(earlier) = vertex_of.insert(name.clone(), sketch.add_vertex(at, name.clone())?) {
            sketch.names[earlier].clear();
        }
        Ok(())
    })?;
    let repeats = sketch.vertices.len() - vertex_of.len();
    if repeats > 0 {
        sketch.source.warnings.push(format!("{repeats} node ids are repeated; as in Nav2, edges attach to the last"));
    }
    if let Some(frame) = frame.filter(|frame| frame != "map") {
        sketch.source.warnings.push(format!("the nodes are in the frame {}, which is taken as `map`", quoted(&frame)));
    }
    each("features", features, |feature| {
        if is_node(feature) || !(shape(feature).ends_with("linestring") || feature.get("properties").has("startid")) {
            return Ok(());
        }
        let end = |key: &str| {
            let name = id(feature, key)?;
            let unknown =
                || Error::at(format!("properties.{key}"), format!("no node has the id {}; add it", quoted(&name)));
            vertex_of.get(&name).copied().ok_or_else(unknown)
        };
        let speed_limit = feature.get("properties").get("metadata").get("abs_speed_limit").read().ok();
        sketch.lines.push(Line { vertices: vec![end("startid")?, end("endid")?], tags: Tags::lane(speed_limit) });
        Ok(())
    })?;
    Ok(sketch)
}
