//! The routes for the upper bound on a plain floor. Any real walk will do, so they need not keep to the lattice, whose
//! zigzags and lanes would raise the bound by a tenth or more.

use rayon::prelude::*;

use crate::collections::Weighted;
use crate::exposure::Instance;
use crate::graph::Path;
use crate::lattice::Refinement;
use crate::model::{Edge, Footing, Game, Monitor, Network, Point, Sensor, area_of};

/// How far a streamline may be moved to straighten it, as a share of the sensor's reach.
const STREAMLINE_LEEWAY: f64 = 1.0 / 100.0;
/// The streamlines within that reach of each other where they are spread over all of a square floor.
const STREAMLINES_IN_REACH: f64 = 5.0;
const MOST_CORNERS: usize = 20_000;

/// Walks, each as one link of an instance of their own.
pub(super) struct Walks {
    pub instance: Instance,
    pub routes: Vec<Weighted<Path>>,
}

/// Whether all of a game is one floor, on which nothing matters but the way that the intruder takes.
pub(super) fn is_plain_floor(game: &Game) -> bool {
    let is_plain = |edge: &Edge| edge.footing == Footing::Lattice && edge.speed_mps.is_none() && edge.level == 0;
    game.floors.len() == 1 && !game.has_stakes() && game.routes.is_none() && game.network.edges().iter().all(is_plain)
}

impl Walks {
    /// The floor's streamlines.
    pub fn of_flow(game: &Game, instance: &Instance, monitor: &dyn Monitor) -> Option<Self> {
        let (floor, reach_m) = (instance.exposure.floors.first()?, instance.reach_m());
        // A sharp rim would tell the lines apart.
        let is_sharp = game.kinds().iter().any(|kind| matches!(kind.sensor, Sensor::Disk { .. }));
        let in_reach = STREAMLINES_IN_REACH * if is_sharp { 2.0 } else { 1.0 };
        let count = (in_reach * area_of(&game.floors[0].outline).sqrt() / reach_m).clamp(100.0, 500.0);
        let taut = |line: Weighted<Vec<Point>>| line.with(floor.pulled_taut(&line.item, STREAMLINE_LEEWAY * reach_m));
        let walks: Vec<_> = floor.streamlines(count as usize, monitor).into_par_iter().map(taut).collect();
        Self::of_points(game, instance, &walks)
    }

    /// Some routes of an instance, straightened. Gives `None` if they wind so much that the bound would be slow, since
    /// walks share no segments.
    pub fn of_routes(game: &Game, instance: &Instance, routes: &[Weighted<Path>], leeway_m: f64) -> Option<Self> {
        let floor = instance.exposure.floors.first()?;
        let points = |route: &Weighted<Path>| instance.points(&instance.graph.route(&route.item));
        let walks: Vec<_> = routes.par_iter().map(|it| it.with(floor.pulled_taut(&points(it), leeway_m))).collect();
        let corners: usize = walks.iter().map(|walk| walk.item.len()).sum();
        (corners <= MOST_CORNERS).then(|| Self::of_points(game, instance, &walks))?
    }

    fn of_points(game: &Game, instance: &Instance, walks: &[Weighted<Vec<Point>>]) -> Option<Self> {
        let (mut nodes, mut edges) = (Vec::new(), Vec::new());
        for Weighted { item: points, .. } in walks {
            let [first, via @ .., last] = &points[..] else { return None };
            let ends = Edge::new(nodes.len(), nodes.len() + 1);
            edges.push(Edge { via: via.to_vec(), footing: Footing::Lattice, ..ends });
            nodes.extend([*first, *last]);
        }
        let [starts, goals] = [0, 1].map(|end| (end..nodes.len()).step_by(2).collect());
        let game = Game { network: Network::new(nodes, edges).ok()?.into(), starts, goals, ..game.clone() };
        let instance = instance.on_network_of(&game, &Refinement::default()).ok()?;
        let route = |(walk, edge): (&Weighted<_>, u32)| {
            let link = *instance.graph.links_on(edge).first()?;
            Some(walk.with(vec![2 * link + u32::from(!instance.graph.links[link as usize].open[0])]))
        };
        Some(Self { routes: walks.iter().zip(0..).map(route).collect::<Option<_>>()?, instance })
    }
}
