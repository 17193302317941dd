//! OpenStreetMap as XML, and as Overpass's JSON.

use super::extract::{Extract, in_degrees};
use super::history::Versions;
use super::multipolygon::Member;
use crate::error::{Error, Result, each, quoted};
use crate::geometry::LatLon;
use crate::map::Format;
use crate::sketch::Sketch;
use crate::text::xml::{self, Element, Item};
use crate::text::{Value, number};

/// A node, a way or a relation whose end has not come yet.
struct Open {
    thing: Thing,
    tags: Vec<(String, String)>,
}

enum Thing {
    Node(i64),
    Way(i64, Vec<i64>),
    Relation(Vec<Member>),
}

impl Open {
    fn close(self, extract: &mut Extract) -> Result<()> {
        let pairs: Vec<_> = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        match self.thing {
            Thing::Node(id) => extract.tag_node(id, &pairs),
            Thing::Way(id, nodes) => extract.add_way(id, nodes, &pairs)?,
            Thing::Relation(members) => extract.add_relation(members, &pairs)?,
        }
        Ok(())
    }
}

pub(crate) fn from_xml(text: &str) -> Result<Sketch> {
    let (mut extract, mut open, mut in_remark) = (Extract::default(), None, false);
    let mut versions = Versions::default();
    xml::walk(text, |item| {
        if let Item::Open(element, 1) = item {
            let version = element.get("version").and_then(|text| text.parse().ok());
            versions.note(element.name, element.get("id").and_then(|text| text.parse().ok()), version);
        }
        match (item, &mut open) {
            (Item::Open(element, 1), _) if !element.is("action", "delete") && !element.is("visible", "false") => {
                in_remark = element.name == "remark";
                let thing = match element.name {
                    "node" => Thing::Node(add_node(&mut extract, id(element, "id")?, element)?),
                    // Only a relation needs a way's id.
                    "way" => Thing::Way(id(element, "id").unwrap_or(i64::MIN), Vec::new()),
                    "relation" => Thing::Relation(Vec::new()),
                    _ => return Ok(()),
                };
                open = Some(Open { thing, tags: Vec::new() });
            }
            (Item::Open(element, 2), Some(Open { thing, tags })) => match (element.name, thing) {
                // Overpass's `out geom` puts positions here, and `out tags geom` nothing else.
                ("nd", Thing::Way(_, nodes)) if element.get("ref").is_none() => {
                    nodes.push(extract.add_point(position(element)?)?)
                }
                ("nd", Thing::Way(_, nodes)) => nodes.push(add_node(&mut extract, id(element, "ref")?, element)?),
                ("member", Thing::Relation(members)) if element.is("type", "way") => {
                    let (way, is_inner) = (id(element, "ref")?, element.is("role", "inner"));
                    members.push(Member { way, is_inner, positions: Vec::new() });
                }
                ("tag", Thing::Way(..)) => tags.push((element.require("k")?.into(), element.require("v")?.into())),
                ("tag", _) => tags.extend(element.get("k").zip(element.get("v")).map(|(k, v)| (k.into(), v.into()))),
                _ => {}
            },
            (Item::Open(element, 3), Some(Open { thing: Thing::Relation(members), .. })) if element.name == "nd" => {
                let at = position(element)?.map(in_degrees).transpose()?;
                members.last_mut().into_iter().for_each(|member| member.positions.push(at));
            }
            (Item::Text(remark), _) if in_remark => check_remark(remark)?,
            (Item::Close(1), _) => {
                in_remark = false;
                open.take().map_or(Ok(()), |open| open.close(&mut extract))?;
            }
            _ => {}
        }
        Ok(())
    })?;
    versions.check()?;
    extract.into_sketch(Format::OsmXml)
}

fn id(element: &Element<'_>, key: &str) -> Result<i64> {
    let text = element.require(key)?;
    text.parse().map_err(|_| Error::at(key, format!("is {}; give a whole number", quoted(text))))
}

/// Gives the id again. A node with no position counts as missing.
fn add_node(extract: &mut Extract, id: i64, element: &Element<'_>) -> Result<i64> {
    position(element)?.map_or(Ok(()), |at| extract.add_node(id, at)).map(|()| id)
}

fn position(element: &Element<'_>) -> Result<Option<LatLon>> {
    let degrees = |key: &str| number(element.require(key)?).map_err(|error| error.under(key));
    element
        .get("lat")
        .or(element.get("lon"))
        .map(|_| Ok(LatLon { lat: degrees("lat")?, lon: degrees("lon")? }))
        .transpose()
}

/// Overpass ends a query that ran out of time or memory with a remark, in a file that is otherwise well formed.
fn check_remark(remark: &str) -> Result<()> {
    if remark.contains("error") {
        return Err(Error::new(format!(
            "the export is incomplete, as it says {}; run the query again",
            quoted(remark.trim())
        )));
    }
    Ok(())
}

pub(crate) fn from_json(document: &Value<'_>) -> Result<Sketch> {
    check_remark(&document.get("remark").word().unwrap_or_default())?;
    let (mut extract, mut versions) = (Extract::default(), Versions::default());
    let position = |at: &Value<'_>| -> Result<Option<LatLon>> {
        (at.has("lat") || at.has("lon"))
            .then(|| Ok(LatLon { lat: at.read_key("lat")?, lon: at.read_key("lon")? }))
            .transpose()
    };
    let add_node = |extract: &mut Extract, id: i64, at| position(at)?.map_or(Ok(()), |at| extract.add_node(id, at));
    let is = |value: &Value<'_>, key: &str, word: &str| {
        value.get(key).word().is_some_and(|it| it.eq_ignore_ascii_case(word))
    };
    each("elements", document.get("elements").items(), |element| {
        let tags: Vec<_> =
            element.get("tags").entries().iter().filter_map(|(key, value)| Some((key, value.word()?))).collect();
        let pairs: Vec<(&str, &str)> = tags.iter().map(|(key, value)| (&***key, &**value)).collect();
        let kind = element.read_key::<String>("type")?.to_lowercase();
        versions.note(&kind, element.get("id").read().ok(), element.get("version").read().unwrap_or_default());
        match kind.as_str() {
            _ if is(element, "visible", "false") => Ok(()),
            "node" => {
                let id = element.read_key("id")?;
                extract.tag_node(id, &pairs);
                add_node(&mut extract, id, element)
            }
            "way" => {
                let points = element.get("geometry").items();
                let nodes = if element.has("nodes") {
                    let nodes: Vec<i64> = element.read_key("nodes")?;
                    nodes.iter().zip(points).try_for_each(|(&id, at)| add_node(&mut extract, id, at))?;
                    nodes
                } else if element.has("geometry") {
                    each("geometry", points, |at| extract.add_point(position(at)?))?
                } else {
                    return Err(Error::new(
                        "is a way with no `nodes` and no `geometry`; end the query with `out geom`",
                    ));
                };
                extract.add_way(element.read_key("id").unwrap_or(i64::MIN), nodes, &pairs)
            }
            "relation" => {
                let members = each("members", element.get("members").items(), |member| {
                    let positions = each("geometry", member.get("geometry").items(), |at| {
                        position(at)?.map(in_degrees).transpose()
                    })?;
                    let (way, is_inner) = (member.read_key("ref")?, is(member, "role", "inner"));
                    Ok(is(member, "type", "way").then_some(Member { way, is_inner, positions }))
                })?;
                extract.add_relation(members.into_iter().flatten().collect(), &pairs)
            }
            // Overpass has further types, such as `area` and `count`, but none of them is drawn like a way.
            _ if ["nodes", "geometry", "members"].iter().any(|key| !element.get(key).items().is_empty()) => {
                Err(Error::at("type", format!("is {}; give node, way or relation", quoted(&kind))))
            }
            _ => Ok(()),
        }
    })?;
    versions.check()?;
    extract.into_sketch(Format::OsmJson)
}
