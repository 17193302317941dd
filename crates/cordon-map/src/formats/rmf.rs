//! Open-RMF navigation graphs.

use std::collections::HashSet;

use cordon_core::Point;

use crate::error::{Error, Result, each, quoted};
use crate::geometry::Crs;
use crate::map::{Format, fold};
use crate::remedy::Remedy;
use crate::sketch::{Direction, Line, ReadOptions, Sketch, Tags};
use crate::text::Value;

pub(super) fn read(document: &Value<'_>, options: &ReadOptions) -> Result<Sketch> {
    let mut levels: Vec<_> =
        document.get("levels").entries().iter().filter(|(_, level)| !level.get("lanes").items().is_empty()).collect();
    let choices = levels.iter().take(20).map(|(name, _)| quoted(name)).collect::<Vec<_>>().join(", ");
    let mut sketch = Sketch::new(Format::Rmf, Crs::Local);
    let warnings = &mut sketch.source.warnings;
    // Planned on together, levels would let a robot see through floors.
    match &options.roads.level {
        Some(wanted) => {
            let count = levels.len();
            let unknown = || Error::at("roads.level", format!("is {}; give one of {choices}", quoted(wanted)));
            levels = vec![levels.into_iter().find(|(name, _)| fold(name) == fold(wanted)).ok_or_else(unknown)?];
            warnings.extend(
                (count > 1).then(|| "other levels are left out; list their lifts and stairs among the starts".into()),
            );
        }
        None if levels.len() > 1 && options.intruder_speed_mps.is_some() => {
            return Err(Error::at(
                "roads.level",
                format!("is missing, and the map has several; give one of {choices}"),
            ));
        }
        None if levels.len() > 1 => {
            warnings
                .push(format!("the levels {choices} lie on top of each other; to plan, choose one with `roads.level`"));
            let busiest = levels.iter().rev().max_by_key(|(_, level)| level.get("lanes").items().len());
            sketch.source.remedies.extend(busiest.map(|(name, _)| Remedy::level(name)));
        }
        None => {}
    }
    let mut taken = HashSet::new();
    for (name, level) in levels {
        add_level(&mut sketch, level, &mut taken)
            .map_err(|error| error.under(format_args!("levels.{}", name.escape_debug())))?;
    }
    Ok(sketch)
}

fn add_level(sketch: &mut Sketch, level: &Value<'_>, taken: &mut HashSet<String>) -> Result<()> {
    let first = sketch.vertices.len();
    each("vertices", level.get("vertices").items(), |vertex| {
        let (x, y, name) = match vertex.items() {
            [x, y] => (x, y, None),
            [x, y, settings @ (Value::Table(_) | Value::Null)] => (x, y, settings.get("name").word()),
            _ => return Err(Error::new("is not [x, y, {...}]; check for decimal commas")),
        };
        let name = name.filter(|name| !name.is_empty() && taken.insert(name.to_string())).unwrap_or_default();
        sketch.add_vertex(Point::new(x.read()?, y.read()?), name.into())
    })?;
    // Lanes know a vertex by its index, so that names the others.
    for (index, name) in sketch.names[first..].iter_mut().enumerate() {
        if name.is_empty() && taken.insert(index.to_string()) {
            *name = index.to_string();
        }
    }
    let count = sketch.vertices.len() - first;
    let end = |index: &Value<'_>| match index.read::<usize>()? {
        index if index < count => Ok(first + index),
        index => Err(Error::new(format!("names vertex {index}, but the level has {count}; is the file truncated?"))),
    };
    let lanes = each("lanes", level.get("lanes").items(), |lane| {
        let [from, to, rest @ ..] = lane.items() else {
            return Err(Error::new("is not a lane; give [from, to, {...}]"));
        };
        let settings = rest.first().unwrap_or(&Value::Null);
        let mut tags = Tags::lane(settings.get("speed_limit").read().ok());
        if settings.get("is_bidirectional").read() == Ok(true) {
            tags.direction = Direction::Both;
        }
        Ok(Line { vertices: vec![end(from)?, end(to)?], tags })
    })?;
    sketch.lines.extend(lanes);
    Ok(())
}
