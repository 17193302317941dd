//! Lines that meet on paper but share no vertex.

use std::collections::HashMap;

use cordon_core::Point;
use geo::line_intersection::{LineIntersection, line_intersection};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::sketch::Segment;
use super::traffic::Traffic;
use crate::road_index::SAME_M;
use crate::site::{coord, point};
use crate::{Datum, Error, Result};

/// An end this near to another line gets a warning.
const NEAR_M: f64 = 2.0;
/// An end is joined to a line already if the way there is within this many times the tolerance.
const DETOUR: f64 = 3.0;

pub(super) struct Drawing {
    pub vertices: Vec<Point>,
    pub segments: Vec<Segment>,
    /// The vertices at which a line begins or ends.
    pub ends: Vec<usize>,
}

/// An end, and the nearest point of a line that it misses.
struct Gap {
    end: usize,
    segment: usize,
    foot: Point,
    width_m: f64,
}

/// Keeps the time in step with the map's size, whatever is drawn.
struct Budget(usize);

impl Budget {
    fn spend(&mut self) -> Option<()> {
        self.0.checked_sub(1).map(|left| self.0 = left)
    }
}

impl Drawing {
    pub fn join_crossings(&mut self) -> Result<()> {
        let too_dense =
            || Error::at("roads.join_crossings", "too many lines lie on top of each other; remove the copies");
        let mut cuts = Vec::new();
        for (first, second, position) in self.crossings().ok_or_else(too_dense)? {
            let vertex = self.vertex_on(&[first, second], position);
            cuts.extend([(first, vertex), (second, vertex)]);
        }
        self.cut(cuts);
        Ok(())
    }

    /// Bridges each gap with a short two-way road, so that no line moves.
    pub fn snap(&mut self, tolerance_m: f64) -> Result<()> {
        let too_dense = || Error::at("roads.snap_m", "takes in too many lines; give a smaller distance");
        let (mut cuts, incident) = (Vec::new(), self.incident());
        for Gap { end, segment, foot, width_m } in self.gaps(tolerance_m).ok_or_else(too_dense)? {
            let vertex = if width_m <= SAME_M { end } else { self.vertex_on(&[segment], foot) };
            let is_drivable = |segment: &usize| self.segments[*segment].traffic.drivable;
            let drivable = is_drivable(&segment) && incident[end].iter().any(is_drivable);
            let traffic = Traffic { forward: true, backward: true, drivable, ..self.segments[segment].traffic };
            self.segments.push(Segment { from: end, to: vertex, line: usize::MAX, traffic });
            cuts.push((segment, vertex));
        }
        self.cut(cuts);
        Ok(())
    }

    /// Warnings about places where a route may have been lost.
    pub fn doubts(&self, datum: Option<Datum>) -> Vec<String> {
        let show = |position: Point| match datum.map(|datum| datum.to_lat_lon(position)) {
            Some(at) => format!("lat {:.6}, lon {:.6}", at.lat, at.lon),
            None => format!("({:.2}, {:.2})", position.x, position.y),
        };
        let (Some(mut gaps), Some(mut crossings)) = (self.gaps(NEAR_M), self.crossings()) else {
            return vec!["the lines are too dense to check for ends that nearly meet".into()];
        };
        gaps.sort_by(|a, b| a.end.cmp(&b.end).then(a.width_m.total_cmp(&b.width_m)));
        gaps.dedup_by_key(|gap| gap.end);
        gaps.sort_by(|a, b| a.width_m.total_cmp(&b.width_m));
        let (incident, mut budget) = (self.incident(), self.budget());
        crossings.retain(|&(first, second, position)| {
            let has_short_way = |end: usize| {
                let limit_m = DETOUR * NEAR_M - self.vertices[end].distance(position);
                let by_road = self.distances_by_road(end, limit_m, &incident, &mut budget);
                by_road.is_some_and(|by_road| self.leads_to(&by_road, second, position, limit_m))
            };
            ![self.segments[first].from, self.segments[first].to].into_iter().any(has_short_way)
        });
        let mut doubts = Vec::new();
        if let Some(widest) = gaps.last() {
            let examples =
                gaps.iter().take(3).map(|gap| format!("{:.2} m at {}", gap.width_m, show(self.vertices[gap.end])));
            doubts.push(format!(
                "{} line ends nearly meet another line but are not joined to it, and each gap may be a lost route ({}); \
                 `roads: {{snap_m: {:.2}}}` joins them all",
                gaps.len(),
                examples.collect::<Vec<_>>().join("; "),
                widest.width_m + 0.015,
            ));
        }
        if let Some(&(.., position)) = crossings.first() {
            doubts.push(format!(
                "lines cross without a shared vertex in {} places, the first at {}; unless they are bridges or \
                 tunnels, join them with `roads: {{join_crossings: true}}`",
                crossings.len(),
                show(position)
            ));
        }
        doubts
    }

    fn ends_of(&self, segment: usize) -> [Point; 2] {
        [self.vertices[self.segments[segment].from], self.vertices[self.segments[segment].to]]
    }

    fn index(&self) -> RTree<GeomWithData<Rectangle<[f64; 2]>, usize>> {
        let boxed = |segment: usize| {
            let [a, b] = self.ends_of(segment);
            GeomWithData::new(Rectangle::from_corners(a.into(), b.into()), segment)
        };
        RTree::bulk_load((0..self.segments.len()).map(boxed).collect())
    }

    fn incident(&self) -> Vec<Vec<usize>> {
        let mut incident = vec![Vec::new(); self.vertices.len()];
        for (index, segment) in self.segments.iter().enumerate() {
            incident[segment.from].push(index);
            incident[segment.to].push(index);
        }
        incident
    }

    fn budget(&self) -> Budget {
        Budget(4_000_000 + 100 * self.segments.len())
    }

    /// Pairs of segments that meet but share no vertex, and where.
    fn crossings(&self) -> Option<Vec<(usize, usize, Point)>> {
        let (index, mut budget, mut crossings) = (self.index(), self.budget(), Vec::new());
        let line = |segment: usize| {
            let [a, b] = self.ends_of(segment);
            geo::Line::new(coord(a), coord(b))
        };
        for (first, ours) in self.segments.iter().enumerate() {
            let [a, b] = self.ends_of(first);
            for second in
                index.locate_in_envelope_intersecting(AABB::from_corners(a.into(), b.into())).map(|found| found.data)
            {
                budget.spend()?;
                let theirs = self.segments[second];
                if second <= first || [ours.from, ours.to].iter().any(|&end| end == theirs.from || end == theirs.to) {
                    continue;
                }
                match line_intersection(line(first), line(second)) {
                    Some(LineIntersection::SinglePoint { intersection, .. }) => {
                        crossings.push((first, second, point(intersection)))
                    }
                    Some(LineIntersection::Collinear { intersection }) => {
                        crossings.extend([intersection.start, intersection.end].map(|end| (first, second, point(end))));
                    }
                    None => {}
                }
            }
        }
        Some(crossings)
    }

    /// For each end, the lines within the tolerance that it has no short way to.
    fn gaps(&self, tolerance_m: f64) -> Option<Vec<Gap>> {
        let (index, incident, mut budget, mut gaps) = (self.index(), self.incident(), self.budget(), Vec::new());
        for &end in self.ends.iter().filter(|&&end| !incident[end].is_empty()) {
            let (position, limit_m) = (self.vertices[end], DETOUR * tolerance_m);
            let by_road = self.distances_by_road(end, limit_m, &incident, &mut budget)?;
            let mut missed = Vec::new();
            for segment in
                index.locate_within_distance(position.into(), tolerance_m * tolerance_m).map(|found| found.data)
            {
                budget.spend()?;
                let [a, b] = self.ends_of(segment);
                let foot = position.nearest_on_segment(a, b);
                if foot.distance(position) <= tolerance_m && !self.leads_to(&by_road, segment, foot, limit_m) {
                    missed.push(Gap { end, segment, foot, width_m: foot.distance(position) });
                }
            }
            let line = |gap: &Gap| self.segments[gap.segment].line;
            missed.sort_by(|a, b| line(a).cmp(&line(b)).then(a.width_m.total_cmp(&b.width_m)));
            missed.dedup_by_key(|gap| line(gap));
            gaps.append(&mut missed);
        }
        Some(gaps)
    }

    /// Whether a point of a segment is within a distance by road.
    fn leads_to(&self, by_road: &HashMap<usize, f64>, segment: usize, point: Point, limit_m: f64) -> bool {
        let Segment { from, to, .. } = self.segments[segment];
        [from, to]
            .iter()
            .any(|end| by_road.get(end).is_some_and(|way| way + self.vertices[*end].distance(point) <= limit_m))
    }

    fn distances_by_road(
        &self,
        from: usize,
        limit_m: f64,
        incident: &[Vec<usize>],
        budget: &mut Budget,
    ) -> Option<HashMap<usize, f64>> {
        let (mut distances, mut queue) = (HashMap::from([(from, 0.0)]), std::collections::VecDeque::from([from]));
        while let Some(vertex) = queue.pop_front() {
            for segment in incident[vertex].iter().map(|&segment| &self.segments[segment]) {
                budget.spend()?;
                let next = segment.from + segment.to - vertex;
                let distance = distances[&vertex] + self.vertices[vertex].distance(self.vertices[next]);
                if distance <= limit_m && distances.get(&next).is_none_or(|&known| distance < known) {
                    distances.insert(next, distance);
                    queue.push_back(next);
                }
            }
        }
        Some(distances)
    }

    /// An end of one of the segments if it lies at the position, and otherwise a new vertex.
    fn vertex_on(&mut self, segments: &[usize], position: Point) -> usize {
        let mut ends = segments.iter().flat_map(|&segment| [self.segments[segment].from, self.segments[segment].to]);
        ends.find(|&end| self.vertices[end].distance(position) <= SAME_M).unwrap_or_else(|| {
            self.vertices.push(position);
            self.vertices.len() - 1
        })
    }

    /// Makes each segment pass through the vertices that are paired with it.
    fn cut(&mut self, mut cuts: Vec<(usize, usize)>) {
        let along = |&(segment, vertex): &(usize, usize)| self.ends_of(segment)[0].distance(self.vertices[vertex]);
        cuts.sort_by(|a, b| a.0.cmp(&b.0).then(along(a).total_cmp(&along(b))));
        let mut cuts = cuts.into_iter().peekable();
        for (index, mut rest) in std::mem::take(&mut self.segments).into_iter().enumerate() {
            while let Some((_, vertex)) = cuts.next_if(|cut| cut.0 == index) {
                self.segments.push(Segment { to: vertex, ..rest });
                rest.from = vertex;
            }
            self.segments.push(rest);
        }
        self.segments.retain(|segment| segment.from != segment.to);
    }
}
