//! Where robots may stand.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::sync::Arc;

use cordon_core::{Mask, Network, Placement, Point, Polygon};

use super::elbow_room::away_from_walls;
use super::locator::Locator;
use super::outdoors::Outdoors;
use super::roads::AS_NEAR_M;
use crate::drive::{DrivableRoads, drivable_cells, stray_m};
use crate::error::{Error, Result, each};
use crate::geometry::{Bounds, Figure, FigureIndex, Raster};
use crate::map::{FeatureKind, OccupancyGrid, RoadMap, Space};
use crate::network::RoadIndex;
use crate::scenario::Scenario;
use crate::terrain::{Terrain, robots_ways};

/// Works out a game's placement, from the scenario's and from where the robots are.
pub(super) struct Placer<'a> {
    pub scenario: &'a Scenario,
    pub locator: &'a Locator<'a>,
    pub robots: &'a [Point],
    pub warnings: Vec<String>,
    /// The robots that turn out to be cut off from the posts.
    pub stranded: Vec<usize>,
}

impl Placer<'_> {
    /// Roads that the robots cannot reach are marked as not drivable, and such `areas` are dropped.
    pub fn on_roads(
        &mut self,
        network: &mut Arc<Network>,
        outdoors: &Outdoors,
        areas: &mut Arc<Vec<Polygon>>,
    ) -> Result<Placement> {
        let keys = &self.scenario.keys;
        if outdoors.is_plane && keys.posts().is_none() {
            return Ok(Placement::Anywhere);
        }
        let posts = keys.posts().map(|posts| each("placement", posts, |post| self.locator.post(post))).transpose()?;
        let has_road = network.edges().iter().any(|edge| edge.drivable) || !areas.is_empty();
        if !has_road && posts.is_none() {
            let problem =
                "no road is drivable; check `roads.robot_classes`, `outdoors.robot_levels` and the edges' `drivable`";
            return Err(Error::at("placement", problem));
        }
        if self.robots.is_empty() || !has_road {
            return Ok(posts.map_or(Placement::Roads, Placement::Posts));
        }
        let roads = DrivableRoads::new(&robots_ways(network, areas, self.scenario.robot_radius_m())?);
        let mut sizes = vec![0; roads.parts.len()];
        roads.parts.iter().for_each(|&part| sizes[part] += 1);
        let homes: Vec<_> = self.robots.iter().map(|&robot| roads.parts_near(robot)).collect();
        let home = self.home(&homes, |part| sizes[part]);
        if let Some(posts) = posts {
            return self.reachable_posts(posts, |post| home.is_none_or(|home| roads.parts_near(post).contains(&home)));
        }
        let mut edges = network.edges().to_vec();
        edges.iter_mut().for_each(|edge| edge.drivable &= home.is_none_or(|home| roads.parts[edge.from] == home));
        *network = Network::new(network.nodes().to_vec(), edges)?.into();
        let is_home =
            |area: &&Polygon| home.is_none_or(|home| roads.parts_near(area.rings[0][0]).first() == Some(&home));
        *areas = areas.iter().filter(is_home).cloned().collect::<Vec<_>>().into();
        Ok(Placement::Roads)
    }

    /// Warns about the first listed post that is in a building or in water, and on no road.
    pub fn check_listed(&mut self, map: &RoadMap, posts: impl Iterator<Item = Point>) {
        let posts: Vec<Point> = posts.collect();
        if posts.is_empty() {
            return;
        }
        let around = Figure::of_bounds(Bounds::of(posts.iter().copied()).grown(1.0));
        let near = Terrain::new(map.features(), true, true).near(&around, 0.0);
        let closed = FigureIndex::new(&near.figure(&[FeatureKind::Building, FeatureKind::Water]));
        let roads = LazyCell::new(|| RoadIndex::new(map.network(), |edge| edge.drivable));
        let is_on_road =
            |post: Point| roads.feet(post).next().is_some_and(|foot| foot.point.distance(post) <= AS_NEAR_M);
        if let Some(Point { x, y }) = posts.into_iter().find(|&post| closed.contains(post) && !is_on_road(post)) {
            self.warnings.push(format!("the listed post at ({x:.2}, {y:.2}) is in a building or in water; move it"));
        }
    }

    pub fn on_grid(&mut self, grid: &OccupancyGrid, keep_out: &[Arc<Mask>], margin_m: f64) -> Result<Placement> {
        let (keys, radius_m, free) = (&self.scenario.keys, self.scenario.robot_radius_m(), grid.free());
        let bearing = grid.raster(Space::bears_robots);
        let drivable = drivable_cells(&bearing, radius_m, keep_out);
        let reachable = self.reachable_cells(&drivable, &bearing);
        if let Some(posts) = keys.posts() {
            let posts = each("placement", posts, |post| {
                let position = self.locator.post(post)?;
                let in_wall = || Error::new("is not on a free cell; move it to where a robot can stand");
                free.contains(position).then_some(position).ok_or_else(in_wall)
            })?;
            let cells = reachable.unwrap_or(drivable);
            return self.reachable_posts(posts, |post| cells.nearest(post, cells.frame.resolution_m).is_some());
        }
        // Real robots are held to where they can drive, whatever the placement.
        let mut allowed = reachable.unwrap_or(if keys.allows_anywhere() { bearing.clone() } else { drivable });
        allowed.intersect(&free);
        if !allowed.cells.contains(&true) {
            let problem =
                format!("no free cell outside the keep-out mask has {radius_m} m of clearance; give a smaller radius");
            return Err(Error::at("robot_radius_m", problem));
        }
        if margin_m > 0.0 {
            allowed = away_from_walls(&allowed, &bearing, radius_m, margin_m);
        }
        Ok(Placement::Cells(allowed.into_mask()?))
    }

    /// The part of `drivable` that the robots are in, if that is known.
    fn reachable_cells(&mut self, drivable: &Raster, free: &Raster) -> Option<Raster> {
        let within_m = stray_m(self.scenario.robot_radius_m());
        let entry = |&robot: &Point| drivable.approach(robot, free, within_m)?.pop();
        let entries: Vec<Option<usize>> = self.robots.iter().map(entry).collect();
        // A part is named by the first robot's cell in it.
        let (mut homes, mut sizes) = (vec![Vec::new(); entries.len()], BTreeMap::new());
        let mut reached = Raster::empty(drivable.frame);
        for &seed in entries.iter().flatten() {
            sizes.entry(seed).or_insert_with(|| drivable.flood(seed, &mut reached.cells));
            for (home, entry) in homes.iter_mut().zip(&entries) {
                if home.is_empty() && entry.is_some_and(|cell| reached.cells[cell]) {
                    home.push(seed);
                }
            }
        }
        let home = self.home(&homes, |seed| sizes[&seed])?;
        reached.cells.fill(false);
        drivable.flood(home, &mut reached.cells);
        Some(reached)
    }

    /// The part that most robots can get into, and the largest of those. The other robots are stranded.
    fn home(&mut self, parts_of_robot: &[Vec<usize>], size: impl Fn(usize) -> usize) -> Option<usize> {
        let mut occupied: Vec<usize> = parts_of_robot.iter().flatten().copied().collect();
        occupied.sort_unstable();
        occupied.dedup();
        let robots_in = |part: usize| parts_of_robot.iter().filter(|parts| parts.contains(&part)).count();
        let home = occupied.into_iter().max_by_key(|&part| (robots_in(part), size(part)));
        let is_stranded = |&robot: &usize| home.is_none_or(|home| !parts_of_robot[robot].contains(&home));
        self.stranded = (0..parts_of_robot.len()).filter(is_stranded).collect();
        let whither = if home.is_some() { "the part of the map that holds the posts" } else { "any free space" };
        for Point { x, y } in self.stranded.iter().map(|&robot| self.robots[robot]) {
            self.warnings.push(format!(
                "the robot at ({x:.2}, {y:.2}) cannot drive to {whither}; check its localisation, the map and \
                 `robot_radius_m`"
            ));
        }
        home
    }

    fn reachable_posts(&mut self, posts: Vec<Point>, is_reachable: impl Fn(Point) -> bool) -> Result<Placement> {
        let (kept, dropped): (Vec<_>, Vec<_>) = posts.into_iter().partition(|&post| is_reachable(post));
        let Some(Point { x, y }) = dropped.first() else { return Ok(Placement::Posts(kept)) };
        let why = "too near a wall for `robot_radius_m`, kept out, or cut off from the robots";
        if kept.is_empty() {
            return Err(Error::at("placement", format!("every post is {why}; list posts that a robot can drive to")));
        }
        self.warnings
            .push(format!("placement: left out {} posts that are {why}, the first at ({x:.2}, {y:.2})", dropped.len()));
        Ok(Placement::Posts(kept))
    }
}
