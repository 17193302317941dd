//! Where robots may stand.

use std::collections::BTreeMap;
use std::sync::Arc;

use cordon_core::{Network, Placement, Point};

use super::Context;
use crate::drive::{ROADSIDE_M, drivable_cells, stray_m};
use crate::error::each;
use crate::lattice::Raster;
use crate::road_index::RoadIndex;
use crate::scenario::{Ground, PlacementKey};
use crate::{Error, Occupancy, OccupancyGrid, Result, graph};

/// The placement on roads. Roads that the robots cannot reach are marked as not drivable.
pub(super) fn on_roads(context: &mut Context<'_>, network: &mut Arc<Network>) -> Result<Placement> {
    let posts = match &context.keys.placement {
        Some(PlacementKey::Ground(Ground::Anywhere)) => return Ok(Placement::Anywhere),
        Some(PlacementKey::Posts(posts)) => Some(each("placement", posts, |post| context.locator.post(post))?),
        _ => None,
    };
    let has_road = network.edges().iter().any(|edge| edge.drivable);
    if !has_road && posts.is_none() {
        return Err(Error::at(
            "placement",
            "no road is drivable; check `roads.robot_classes` and the edges' `drivable`",
        ));
    }
    if context.robots.is_empty() || !has_road {
        return Ok(posts.map_or(Placement::Roads, Placement::Posts));
    }
    let (index, parts) = (RoadIndex::new(network, |edge| edge.drivable), graph::parts(network, |edge| edge.drivable));
    let mut sizes = vec![0; parts.len()];
    parts.iter().for_each(|&part| sizes[part] += 1);
    let parts_near = |position: Point| {
        let mut nearest_m = None;
        let near = position.is_sane().then(|| index.feet(position)).into_iter().flatten().take_while(|foot| {
            let distance = foot.point.distance(position);
            distance <= *nearest_m.get_or_insert(distance) + ROADSIDE_M
        });
        near.map(|foot| parts[network.edges()[foot.edge].from]).collect::<Vec<_>>()
    };
    let homes: Vec<_> = context.robots.iter().map(|&robot| parts_near(robot)).collect();
    let home = context.home(&homes, |part| sizes[part]);
    if let Some(posts) = posts {
        return context.reachable_posts(posts, |post| home.is_none_or(|home| parts_near(post).contains(&home)));
    }
    let mut edges = network.edges().to_vec();
    edges.iter_mut().for_each(|edge| edge.drivable &= home.is_none_or(|home| parts[edge.from] == home));
    *network = Network::new(network.nodes().to_vec(), edges)?.into();
    Ok(Placement::Roads)
}

pub(super) fn on_grid(context: &mut Context<'_>, grid: &OccupancyGrid) -> Result<Placement> {
    let radius_m = context.scenario.robot_radius_m();
    let free = grid.raster(|cell| cell == Occupancy::Free);
    let drivable = drivable_cells(&free, radius_m, &context.keep_out);
    let reachable = reachable_cells(context, &drivable, &free);
    let allowed = match (&context.keys.placement, reachable) {
        (Some(PlacementKey::Posts(posts)), reachable) => {
            let posts = each("placement", posts, |post| {
                let position = context.locator.post(post)?;
                let in_wall = || Error::new("is not on a free cell; move it to where a robot can stand");
                free.contains(position).then_some(position).ok_or_else(in_wall)
            })?;
            let (ground, within_m) = (reachable.as_ref().unwrap_or(&drivable), free.frame.resolution_m);
            return context.reachable_posts(posts, |post| ground.nearest(post, within_m).is_some());
        }
        // Real robots are held to where they can drive, whatever the placement.
        (_, Some(reachable)) => reachable,
        (Some(PlacementKey::Ground(Ground::Anywhere)), None) => free,
        _ => drivable,
    };
    if !allowed.cells.contains(&true) {
        let problem =
            format!("no free cell outside the keep-out mask has {radius_m} m of clearance; give a smaller radius");
        return Err(Error::at("robot_radius_m", problem));
    }
    Ok(Placement::Cells(allowed.into_mask()?))
}

/// The part of `drivable` that the robots are in, if that is known.
fn reachable_cells(context: &mut Context<'_>, drivable: &Raster, free: &Raster) -> Option<Raster> {
    let within_m = stray_m(context.scenario.robot_radius_m());
    let entry = |&robot: &Point| drivable.approach(robot, free, within_m)?.pop();
    let entries: Vec<Option<usize>> = context.robots.iter().map(entry).collect();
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
    let home = context.home(&homes, |seed| sizes[&seed])?;
    reached.cells.fill(false);
    drivable.flood(home, &mut reached.cells);
    Some(reached)
}

impl Context<'_> {
    /// The part that most robots can get into, and the largest of those. The other robots are stranded.
    fn home(&mut self, parts_of_robot: &[Vec<usize>], size: impl Fn(usize) -> usize) -> Option<usize> {
        let mut candidates: Vec<usize> = parts_of_robot.iter().flatten().copied().collect();
        candidates.sort_unstable();
        candidates.dedup();
        let robots_in = |part: usize| parts_of_robot.iter().filter(|parts| parts.contains(&part)).count();
        let home = candidates.into_iter().max_by_key(|&part| (robots_in(part), size(part)));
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
