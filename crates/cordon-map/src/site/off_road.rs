//! Adds squares and open ground to the intruder's roads.

use std::sync::Arc;

use cordon_core::{Edge, Floor, Network, Patch, Pavement, Point, Track};

use super::fixtures::Fixtures;
use super::layout::Layout;
use super::locator::Located;
use super::pitch::outdoor_pitch_m;
use super::roads::AS_NEAR_M;
use super::roles::ByRole;
use super::window::Window;
use crate::error::Result;
use crate::geometry::{Area, Figure, FigureIndex};
use crate::map::FeatureKind;
use crate::scenario::Scenario;
use crate::terrain::{Expanse, Joints, Terrain, join};

/// The roads with their places, and all that decides how they meet the expanses.
pub(super) struct OffRoad<'a> {
    pub scenario: &'a Scenario,
    pub terrain: &'a Terrain<'a>,
    pub window: &'a Window,
    pub places: &'a ByRole<Located>,
    pub fixtures: &'a Fixtures,
    pub expanses: &'a [Expanse],
    pub roads: Layout,
}

impl OffRoad<'_> {
    pub fn into_layout(self, warnings: &mut Vec<String>) -> Result<Layout> {
        let mut floors: Vec<(Floor, Joints, Figure)> = self.expanses.iter().filter_map(|it| self.floor(it)).collect();
        if floors.is_empty() {
            return Ok(self.roads);
        }
        let area_m2 = floors.iter().map(|(.., figure)| figure.area_m2()).sum();
        let bounds = self.window.figure.bounds();
        let pitch_m = outdoor_pitch_m(self.scenario, area_m2, bounds.diagonal_m(), warnings);
        floors.iter_mut().for_each(|(floor, ..)| (floor.pitch_m, floor.origin) = (pitch_m, bounds.min));
        let joined =
            join(&self.roads.network, floors.into_iter().map(|(floor, joints, _)| (floor, joints)).collect(), false)?;

        let mut on_floors: Vec<_> = joined.places.into_iter().map(Vec::into_iter).collect();
        let mut each_place = self.places.all();
        let expanse_of = |floor: &Floor| self.expanses.iter().find(|expanse| expanse.level == floor.level);
        let nodes = self.roads.nodes.convert(|on_roads| {
            let (mut nodes, place) = (on_roads.clone(), each_place.next());
            for (floor, on_floor) in joined.floors.iter().zip(&mut on_floors) {
                if place
                    .zip(expanse_of(floor))
                    .is_some_and(|(place, expanse)| self.may_lie_on(place, on_roads, expanse))
                {
                    nodes.extend(on_floor.next().unwrap_or_default());
                }
            }
            Ok(nodes)
        })?;
        let floors = joined.floors.into_iter().map(Arc::new).collect();
        Ok(Layout { network: joined.network.into(), nodes, map_nodes: self.roads.map_nodes, floors })
    }

    /// An area lies on every level. A point lies on what is nearest, and a node is joined to a floor like a road.
    fn may_lie_on(&self, place: &Located, on_roads: &[usize], expanse: &Expanse) -> bool {
        let &Located::Point(position) = place else { return matches!(place, Located::Area { .. }) };
        let to_roads = on_roads.iter().map(|&node| self.roads.network.nodes()[node].distance(position));
        let nearest_m =
            to_roads.chain(self.expanses.iter().map(|it| it.index.distance_m(position))).fold(f64::INFINITY, f64::min);
        expanse.index.distance_m(position) <= nearest_m + AS_NEAR_M
    }

    fn patch(&self, place: &Located) -> Patch {
        match place {
            // A goal that is drawn along the walls of a building is reached by touching them.
            Located::Area { area: area @ Area::Polygon(..), .. } => {
                let drawn = area.patch(self.window.figure.bounds());
                let grown = Figure::of_rings(&drawn).grown(self.scenario.intruder_radius_m() + 0.05);
                if grown.is_empty() { drawn } else { grown.rings() }
            }
            Located::Area { area, .. } => area.patch(self.window.figure.bounds()),
            Located::Point(position) => vec![vec![*position]],
            Located::Node(_) => Patch::new(),
        }
    }

    /// The floor of the parts of an expanse that a road or a place touches, but for its rows and columns.
    fn floor(&self, expanse: &Expanse) -> Option<(Floor, Joints, Figure)> {
        let (Layout { network: roads, nodes, .. }, places) = (&self.roads, self.places);
        let patches = |places: &[Located], nodes: &[Vec<usize>]| -> Vec<Patch> {
            let own = places.iter().zip(nodes).filter(|(place, nodes)| self.may_lie_on(place, nodes, expanse));
            own.map(|(place, _)| self.patch(place)).collect()
        };
        let (starts, goals) = (patches(&places.starts, &nodes.starts), patches(&places.goals, &nodes.goals));
        let waypoints = places.routes.iter().zip(&nodes.routes).flat_map(|(route, nodes)| patches(route, nodes));
        let waypoints: Vec<Point> = waypoints.flatten().flatten().collect();

        let is_open = self.open_edges(expanse.level);
        let mut is_wanted = vec![false; roads.nodes().len()];
        let spots = places.all().zip(nodes.all()).filter(|(place, _)| !matches!(place, Located::Area { .. }));
        spots.flat_map(|(_, nodes)| nodes).for_each(|&node| is_wanted[node] = true);
        let mut joints = Joints::find(roads, expanse, &is_open, |node| is_wanted[node]);
        let mut tracks = self.tracks(expanse, &is_open);
        if let Some(horizon) = self.window.horizon.filter(|_| expanse.level == 0) {
            let line = FigureIndex::new(&Figure::of_bounds(horizon));
            (0..roads.edges().len())
                .for_each(|edge| joints.add_feet(roads, edge, |a, b| line.crossings(a, b).collect()));
            let corners = horizon.corners();
            let speed_mps = expanse.speed_mps.max(self.window.beyond_mps);
            tracks.push(Track::new([&corners[..], &corners[..1]].concat(), Edge::OUT_OF_SIGHT, speed_mps));
        }

        let inside = |patch: &Patch| match &patch[..] {
            [ring] if ring.len() < 3 => ring.clone(),
            _ => expanse.figure.within(&Figure::of_rings(patch)).inner_points().collect(),
        };
        let touching =
            starts.iter().chain(&goals).flat_map(inside).chain(joints.positions(roads)).chain(waypoints.clone());
        let mut is_touched = vec![false; expanse.figure.parts().count()];
        touching.filter_map(|at| expanse.index.nearest_part(at)).for_each(|(part, _)| is_touched[part] = true);
        let figure = Some(expanse.figure.only(&is_touched)).filter(|figure| !figure.is_empty())?;

        let mut floor = Floor::new(figure.rings(), starts, goals, 1.0);
        (floor.level, floor.waypoints, floor.tracks) = (expanse.level, waypoints, tracks);
        floor.barriers = self.fixtures.lines_on(expanse.level);
        if self.scenario.keys.has_stakes() {
            let is_here = |&goal: &usize| self.may_lie_on(&places.goals[goal], &nodes.goals[goal], expanse);
            floor.stake_of_goal = (0..places.goals.len()).filter(is_here).collect();
        }
        floor.speed_mps =
            Some(expanse.speed_mps).filter(|&speed_mps| speed_mps != self.scenario.keys.intruder.speed_mps);
        for (paved, speed_mps) in &expanse.pavements {
            floor.pavements.extend(paved.parts().map(|rings| Pavement::new(rings, *speed_mps)));
        }
        Some((floor, joints, figure))
    }

    /// Whether the intruder can step between each edge and the floor of a level, wherever one is above the other. On
    /// the street's, that goes for bridges and cuttings too, since the map does not say how high or deep they are.
    fn open_edges(&self, level: i32) -> Vec<bool> {
        let (roads, cuttings) = (&self.roads.network, FigureIndex::new(&self.terrain.figure(&[FeatureKind::Cutting])));
        let is_cutting = |edge: &Edge| roads.segments(edge).take(1).any(|(a, b)| cuttings.contains((a + b) * 0.5));
        roads
            .edges()
            .iter()
            .map(|edge| edge.level == level || level == 0 && (edge.level > 0 || is_cutting(edge)))
            .collect()
    }

    /// The stretches of open edges that offer more than the floor under them.
    fn tracks(&self, expanse: &Expanse, is_open: &[bool]) -> Vec<Track> {
        let roads: &Network = &self.roads.network;
        let pavements: Vec<_> =
            expanse.pavements.iter().map(|(paved, speed)| (FigureIndex::new(paved), *speed)).collect();
        let mut tracks = Vec::new();
        for (edge, _) in roads.edges().iter().zip(is_open).filter(|(_, is_open)| **is_open) {
            let speed_mps = edge.speed_mps.unwrap_or(self.scenario.keys.intruder.speed_mps);
            let is_outdone = |a: Point, b: Point| {
                let mut as_quick = pavements.iter().filter(|(_, paved_mps)| *paved_mps >= speed_mps);
                speed_mps <= expanse.speed_mps
                    || as_quick.any(|(it, _)| it.contains(a) && it.crossings(a, b).next().is_none())
            };
            let touches =
                |a: Point, b: Point| expanse.index.contains(a) || expanse.index.crossings(a, b).next().is_some();
            let offering = roads
                .segments(edge)
                .filter(|&(a, b)| (edge.level != expanse.level || !is_outdone(a, b)) && touches(a, b));
            tracks.extend(offering.map(|(a, b)| {
                let mut track = Track::new(vec![a, b], edge.level, speed_mps);
                track.one_way = edge.one_way;
                track
            }));
        }
        tracks
    }
}
