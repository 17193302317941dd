//! OpenStreetMap's ways with a `highway` tag. Nodes and ways may come in any order.

use cordon_core::Point;

use crate::error::Result;
use crate::geometry::{Crs, LatLon};
use crate::limits;
use crate::map::Format;
use crate::sketch::{Line, Sketch, Tags};

pub(crate) const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL";

#[derive(Default)]
pub(super) struct Extract {
    nodes: Vec<(i64, LatLon)>,
    ways: Vec<(Vec<i64>, Tags)>,
    way_nodes: usize,
}

impl Extract {
    pub fn append(&mut self, other: Self) -> Result<()> {
        other.nodes.into_iter().try_for_each(|(id, position)| self.add_node(id, position))?;
        other.ways.into_iter().try_for_each(|(nodes, tags)| self.add_way(nodes, tags))
    }

    pub fn add_node(&mut self, id: i64, position: LatLon) -> Result<()> {
        limits::check(self.nodes.len() + 1, limits::NODES, "nodes")?;
        self.nodes.push((id, position));
        Ok(())
    }

    pub fn add_way(&mut self, nodes: Vec<i64>, tags: Tags) -> Result<()> {
        if !tags.classes.is_empty() && !nodes.is_empty() {
            self.way_nodes += nodes.len();
            limits::check(self.way_nodes, limits::NODES, "corners of roads")?;
            self.ways.push((nodes, tags));
        }
        Ok(())
    }

    pub fn into_sketch(mut self, format: Format) -> Result<Sketch> {
        let mut sketch = Sketch::new(format, Crs::Degrees);
        sketch.keeps_names = false;
        sketch.source.attribution = Some(ATTRIBUTION.into());
        // The sort is stable, so the last of a node's copies counts.
        self.nodes.sort_by_key(|&(id, _)| id);
        let mut vertex_of = vec![None; self.nodes.len()];
        let mut broken_ways = 0;
        for (ids, tags) in self.ways {
            let mut vertices = Vec::with_capacity(ids.len());
            for id in ids {
                let last = self.nodes.partition_point(|&(other, _)| other <= id).checked_sub(1);
                let index = last.filter(|&index| self.nodes[index].0 == id);
                if let Some(index) = index.filter(|&index| vertex_of[index].is_none()) {
                    let at = self.nodes[index].1.checked().map_err(|error| error.under(format_args!("node {id}")))?;
                    vertex_of[index] = Some(sketch.add_vertex(Point::new(at.lon, at.lat), id.to_string())?);
                }
                vertices.push(index.and_then(|index| vertex_of[index]));
            }
            broken_ways += usize::from(vertices.contains(&None));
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
        Ok(sketch)
    }
}
