//! What matters of an OpenStreetMap file. Nodes, ways and relations may come in any order.

use std::collections::{HashMap, HashSet};

use cordon_core::Point;

use super::multipolygon::{Member, Multipolygon, Run};
use crate::error::Result;
use crate::geometry::{Crs, LatLon};
use crate::limits;
use crate::map::{FeatureKind, Format};
use crate::sketch::{KEYS, Line, Marks, Shape, Sketch, Tags};

pub(crate) const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL";

/// A thing's tags, as keys and values.
pub(super) type Pairs<'a> = [(&'a str, &'a str)];

/// Its tags, unless they plainly say nothing of use.
fn tags_of(pairs: &Pairs<'_>) -> Option<Box<Tags>> {
    let tag = |wanted: &str| pairs.iter().find(|(key, _)| key.eq_ignore_ascii_case(wanted)).map(|(_, value)| value);
    let tags = ["highway"].iter().chain(&KEYS).any(|key| tag(key).is_some()).then(|| Tags::from_osm(tag))?;
    (!tags.classes.is_empty() || tags.marks.is_feature()).then(|| tags.into())
}

/// The longitude and latitude of a position that is on the Earth.
pub(super) fn in_degrees(at: LatLon) -> Result<Point> {
    at.checked().map(|at| Point::new(at.lon, at.lat))
}

/// The id of a node that a way lacks. Those just above it are for points that come without an id.
const MISSING: i64 = i64::MIN;

struct Way {
    id: i64,
    nodes: Vec<i64>,
    tags: Option<Box<Tags>>,
}

#[derive(Default)]
pub(super) struct Extract {
    nodes: Vec<(i64, LatLon)>,
    /// The ids given to points that have none, by position.
    made_up_ids: HashMap<[u64; 2], i64>,
    gates: HashSet<i64>,
    ways: Vec<Way>,
    multipolygons: Vec<Multipolygon>,
    way_nodes: usize,
}

impl Extract {
    pub fn append(&mut self, mut other: Self) -> Result<()> {
        other.nodes.into_iter().try_for_each(|(id, position)| self.add_node(id, position))?;
        self.gates.extend(other.gates);
        self.ways.append(&mut other.ways);
        self.multipolygons.append(&mut other.multipolygons);
        self.count(other.way_nodes)
    }

    fn count(&mut self, corners: usize) -> Result<()> {
        self.way_nodes += corners;
        limits::check(self.way_nodes, 2 * limits::NODES, "corners of ways")
    }

    pub fn add_node(&mut self, id: i64, position: LatLon) -> Result<()> {
        limits::check(self.nodes.len() + 1, limits::NODES, "nodes")?;
        self.nodes.push((id, position));
        Ok(())
    }

    /// An id for a corner of a way that has none, as in Overpass's `out tags geom`. Ways meet where such corners do.
    pub fn add_point(&mut self, position: Option<LatLon>) -> Result<i64> {
        let Some(position) = position else { return Ok(MISSING) };
        let next = MISSING + 1 + self.made_up_ids.len() as i64;
        let id = *self.made_up_ids.entry(in_degrees(position)?.key()).or_insert(next);
        if id == next { self.add_node(id, position).map(|()| id) } else { Ok(id) }
    }

    /// Where a file has both, a point becomes the node at its position, so that their ways meet.
    fn merge_points_with_nodes(&mut self) {
        if self.made_up_ids.is_empty() {
            return;
        }
        let made_up = |at: LatLon| self.made_up_ids.get(&Point::new(at.lon, at.lat).key()).copied();
        // The made-up ids are the lowest, so a node's own replaces them.
        let own: HashMap<i64, i64> = self.nodes.iter().filter_map(|&(id, at)| Some((made_up(at)?, id))).collect();
        for id in self.ways.iter_mut().flat_map(|way| &mut way.nodes) {
            *id = own.get(id).copied().unwrap_or(*id);
        }
    }

    pub fn tag_node(&mut self, id: i64, pairs: &Pairs<'_>) {
        self.gates.extend(Marks::is_gate(pairs.iter().copied()).then_some(id));
    }

    /// Any way may turn out to be part of a multipolygon.
    pub fn add_way(&mut self, id: i64, nodes: Vec<i64>, pairs: &Pairs<'_>) -> Result<()> {
        self.count(nodes.len() + 1)?;
        self.ways.push(Way { id, nodes, tags: tags_of(pairs) });
        Ok(())
    }

    pub fn add_relation(&mut self, members: Vec<Member>, pairs: &Pairs<'_>) -> Result<()> {
        if pairs
            .iter()
            .any(|(key, value)| key.eq_ignore_ascii_case("type") && value.eq_ignore_ascii_case("multipolygon"))
        {
            self.count(members.len())?;
            let is_bare = pairs.iter().all(|(key, _)| ["type", "source", "created_by", "name", "note"].contains(key));
            self.multipolygons.push(Multipolygon { members, tags: tags_of(pairs), is_bare });
        }
        Ok(())
    }

    pub fn into_sketch(mut self, format: Format) -> Result<Sketch> {
        let mut sketch = Sketch::new(format, Crs::Degrees);
        sketch.keeps_names = false;
        sketch.source.attribution = Some(ATTRIBUTION.into());
        // The sort is stable, so the last of a node's copies counts.
        self.nodes.sort_by_key(|&(id, _)| id);
        self.merge_points_with_nodes();
        self.add_roads(&mut sketch)?;
        self.add_shapes(&mut sketch)?;
        Ok(sketch)
    }

    /// A node's place in the list, and its longitude and latitude.
    fn find(&self, id: i64) -> Result<Option<(usize, Point)>> {
        let last = self.nodes.partition_point(|&(other, _)| other <= id).checked_sub(1);
        let Some(index) = last.filter(|&index| self.nodes[index].0 == id) else { return Ok(None) };
        let at = in_degrees(self.nodes[index].1).map_err(|error| error.under(format_args!("node {id}")))?;
        Ok(Some((index, at)))
    }

    fn run_of(&self, way: &Way) -> Result<Run> {
        way.nodes.iter().map(|&id| Ok(self.find(id)?.map(|(_, at)| at))).collect()
    }

    fn tagged_ways(&self) -> impl Iterator<Item = (&Way, &Tags)> + Clone {
        self.ways.iter().filter_map(|way| Some((way, way.tags.as_deref()?)))
    }

    fn add_roads(&self, sketch: &mut Sketch) -> Result<()> {
        let (mut vertex_of, mut broken_ways) = (vec![None; self.nodes.len()], 0);
        let roads = self.tagged_ways().filter(|(_, tags)| !tags.classes.is_empty());
        // Only ways with a `highway` tag count for the default origin.
        for (way, tags) in
            roads.clone().filter(|(_, tags)| !tags.is_implied).chain(roads.filter(|(_, tags)| tags.is_implied))
        {
            sketch.anchors = sketch.anchors.or(tags.is_implied.then_some(sketch.vertices.len()));
            let mut vertices = Vec::with_capacity(way.nodes.len());
            for &id in &way.nodes {
                let found = self.find(id)?;
                if let Some((index, at)) = found.filter(|&(index, _)| vertex_of[index].is_none()) {
                    let is_own = id > MISSING + self.made_up_ids.len() as i64;
                    vertex_of[index] =
                        Some(sketch.add_vertex(at, if is_own { id.to_string() } else { String::new() })?);
                }
                vertices.push(found.and_then(|(index, _)| vertex_of[index]));
            }
            broken_ways += usize::from(vertices.contains(&None));
            let tags = Tags {
                is_outline: is_area(way, tags) && tags.marks.as_area.contains(&FeatureKind::Square),
                ..tags.clone()
            };
            // Bridging a missing node would invent a road.
            for run in vertices.split(Option::is_none).filter(|run| run.len() > 1) {
                sketch.lines.push(Line { vertices: run.iter().flatten().copied().collect(), tags: tags.clone() });
            }
        }
        if broken_ways > 0 {
            sketch.source.warnings.push(format!(
                "{broken_ways} ways name nodes that are not in the file, and were split there. That is usual at an \
                 extract's border; if the site is near it, export a larger area"
            ));
        }
        Ok(())
    }

    fn add_shapes(&self, sketch: &mut Sketch) -> Result<()> {
        let wanted: HashSet<i64> = self.multipolygons.iter().flat_map(|it| &it.members).map(|it| it.way).collect();
        let members: HashMap<i64, &Way> =
            self.ways.iter().filter(|it| wanted.contains(&it.id)).map(|it| (it.id, it)).collect();
        // An outer way that is tagged like its multipolygon must not fill the holes again.
        let (mut stands_for_holes, mut corners) = (HashSet::new(), 0);
        for multipolygon in &self.multipolygons {
            let outers = || multipolygon.members.iter().filter(|it| !it.is_inner).filter_map(|it| members.get(&it.way));
            let inherited = outers().find_map(|way| way.tags.as_ref().filter(|tags| tags.encloses_area()));
            let Some(tags) = multipolygon.tags.as_ref().or(inherited.filter(|_| multipolygon.is_bare)) else {
                continue;
            };
            let alike =
                outers().filter(|way| way.tags.as_ref().is_some_and(|own| own.marks.as_area == tags.marks.as_area));
            stands_for_holes.extend(alike.map(|way| way.id));
            let run = |member: &Member| {
                let way = members.get(&member.way).filter(|_| member.positions.is_empty());
                let run = way.map_or_else(|| Ok(member.positions.clone()), |way| self.run_of(way))?;
                corners += run.len();
                limits::check(corners, limits::NODES, "corners of multipolygons").map(|()| run)
            };
            let runs = multipolygon.members.iter().map(run).collect::<Result<Vec<Run>>>()?;
            sketch.shapes.push(Multipolygon::shape(runs, (**tags).clone()));
        }
        for (way, tags) in self.tagged_ways() {
            if is_area(way, tags) && !stands_for_holes.contains(&way.id) {
                let shape = Multipolygon::shape(vec![self.run_of(way)?], tags.clone());
                sketch.shapes.push(Shape { is_road: !tags.classes.is_empty(), ..shape });
            } else if tags.marks.as_line.is_some() {
                sketch.shapes.push(Shape::lines(Multipolygon::pieces(&[self.run_of(way)?]), tags.clone()));
            }
            let is_barrier = matches!(tags.marks.as_line, Some(FeatureKind::Wall | FeatureKind::Fence));
            for &gate in way.nodes.iter().filter(|id| is_barrier && self.gates.contains(id)) {
                sketch.shapes.extend(self.find(gate)?.map(|(_, at)| Shape::gate(at)));
            }
        }
        let broken = sketch.shapes.iter().filter(|shape| shape.is_broken_area).count();
        if broken > 0 {
            sketch.source.warnings.push(format!(
                "{broken} buildings, squares or waters have a part of their outline missing, so they stop nobody. If \
                 they matter, export a larger area, and from Overpass with `out geom`"
            ));
        }
        Ok(())
    }
}

fn is_area(way: &Way, tags: &Tags) -> bool {
    tags.encloses_area() && (tags.marks.is_never_line || way.nodes.len() > 3 && way.nodes.first() == way.nodes.last())
}
