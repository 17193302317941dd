//! Areas and other features as a file draws them.

use std::collections::HashMap;

use cordon_core::Point;

use super::line::{Line, Tags};
use super::marks::Marks;
use super::traffic::TrafficRules;
use crate::geometry::convex_hull;
use crate::map::{Feature, FeatureKind};

/// Something with tags that is more than a road.
pub(crate) struct Shape {
    /// Closed lines, without the last point again.
    pub rings: Vec<Vec<Point>>,
    /// Lines and points. An area whose outline is broken has its pieces here, and no rings.
    pub lines: Vec<Vec<Point>>,
    pub is_broken_area: bool,
    /// Whether the sketch has its outline as a road already.
    pub is_road: bool,
    pub tags: Tags,
}

impl Shape {
    pub fn area(mut rings: Vec<Vec<Point>>, tags: Tags) -> Self {
        for ring in rings.iter_mut().filter(|ring| ring.first() == ring.last()) {
            ring.pop();
        }
        rings.retain(|ring| ring.len() > 2);
        Self { rings, ..Self::lines(Vec::new(), tags) }
    }

    pub fn lines(lines: Vec<Vec<Point>>, tags: Tags) -> Self {
        Self { rings: Vec::new(), lines, is_broken_area: false, is_road: false, tags }
    }

    pub fn gate(at: Point) -> Self {
        let marks = Marks { as_line: Some(FeatureKind::Gate), ..Marks::default() };
        Self::lines(vec![vec![at]], Tags { marks, ..Tags::default() })
    }

    pub(super) fn points_mut(&mut self) -> impl Iterator<Item = &mut Point> {
        self.rings.iter_mut().chain(&mut self.lines).flatten()
    }

    fn outlines(&self) -> impl Iterator<Item = Vec<Point>> {
        self.rings.iter().map(|ring| [ring, &ring[..1]].concat()).chain(self.lines.iter().cloned())
    }

    pub(super) fn is_square(&self) -> bool {
        self.tags.marks.as_area.contains(&FeatureKind::Square) && (self.is_broken_area || !self.rings.is_empty())
    }

    /// Its tags as those of the road round it.
    fn road_tags(&self) -> Tags {
        let classes = self.tags.classes.iter().chain(&self.tags.marks.paved_like).cloned().collect();
        Tags { classes, direction: Default::default(), is_outline: true, is_implied: true, ..self.tags.clone() }
    }

    /// Adds its features. `level_at` gives the level that its outline has come to have at a corner.
    pub(super) fn add_features(
        &self,
        rules: &TrafficRules<'_>,
        level_at: impl Fn(Point) -> Option<i32>,
        features: &mut Vec<Feature>,
    ) {
        let marks = &self.tags.marks;
        let mut as_line = marks.as_line.filter(|kind| self.rings.is_empty() || !marks.as_area.contains(kind));
        for &kind in &marks.as_area {
            let mut feature = Feature::area(kind, self.rings.clone());
            feature.drivable = !marks.is_closed_to_robots && !self.is_broken_area;
            match kind {
                FeatureKind::Square if self.is_square() && rules.crosses_squares() => {
                    let Some(traffic) = rules.traffic(&Tags { is_outline: false, ..self.road_tags() }) else {
                        continue;
                    };
                    if self.is_broken_area {
                        feature.rings = Self::area(vec![convex_hull(&self.lines.concat())], Tags::default()).rings;
                    }
                    let level = feature.points().find_map(&level_at).unwrap_or(traffic.tier.level);
                    (feature.level, feature.speed_mps) = (level, traffic.speed_mps);
                    feature.drivable &= traffic.drivable;
                }
                FeatureKind::Square => continue,
                // What is known of it blocks sight, and stops nobody.
                FeatureKind::Building | FeatureKind::Roof if !self.lines.is_empty() => {
                    as_line = Some(FeatureKind::Wall)
                }
                _ => {}
            }
            features.extend((!feature.rings.is_empty()).then_some(feature));
        }
        if let Some(kind) = as_line {
            features.extend(self.outlines().filter(|line| !line.is_empty()).map(|line| Feature::line(kind, line)));
        }
    }
}

/// Adds a road round each square that has none, joined to the others at the corners that they share.
pub(super) fn add_outlines(shapes: &[Shape], vertices: &mut Vec<Point>, lines: &mut Vec<Line>) {
    let mut squares = shapes.iter().filter(|shape| shape.is_square() && !shape.is_road).peekable();
    if squares.peek().is_none() {
        return;
    }
    let on_roads = lines.iter().flat_map(|line| &line.vertices);
    let mut vertex_at: HashMap<_, _> = on_roads.map(|&vertex| (vertices[vertex].key(), vertex)).collect();
    for square in squares {
        let mut vertex = |at: Point| {
            *vertex_at.entry(at.key()).or_insert_with(|| {
                vertices.push(at);
                vertices.len() - 1
            })
        };
        for outline in square.outlines() {
            lines.push(Line { vertices: outline.into_iter().map(&mut vertex).collect(), tags: square.road_tags() });
        }
    }
}
