use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use crate::exposure::{AllowedPositions, Instance, Mix, Spacing};
use crate::graph::{CoarseNetwork, Cut, coarse_spacing_m, minimum_node_cut};
use crate::model::{
    Error, Evaluation, Formation, Game, Monitor, Options, Placement, Point, Post, RatedRoute, Result, RouteSetValue,
    RouteSource, validate_formations,
};
use crate::oracle::{PostSolver, Prover, Team};
use crate::proof::Certificate;

/// On a longer cut, such as one across a hall, nodes that stand side by side share a post.
const LONG_CUT: usize = 120;

/// A checked game with all that every method needs of it. Only the size of its team may change.
pub(crate) struct PreparedGame {
    pub game: Game,
    pub all_routes: Instance,
    pub listed_routes: Option<Instance>,
    /// These two are worked out when they are first needed.
    pub coarse: OnceLock<Option<CoarseInstance>>,
    cut: Mutex<Option<Arc<Cut>>>,
}

pub(crate) struct CoarseInstance {
    pub network: CoarseNetwork,
    pub instance: Instance,
}

impl CoarseInstance {
    pub fn new(real: &PreparedGame, spacing_m: f64) -> Option<Self> {
        let network = CoarseNetwork::new(&real.game, &real.all_routes.graph, spacing_m)?;
        let instance = Instance::new(&network.game, Some(real.all_routes.allowed.clone())).ok()?;
        Some(Self { network, instance })
    }
}

impl PreparedGame {
    pub fn new(game: Game) -> Result<Self> {
        game.validate()?;
        let all_routes = Instance::new(&game, None)?;
        check_listed_formations(&game, &all_routes.allowed)?;
        let listed_routes = game.routes.as_ref().map(|routes| all_routes.on_routes(routes));
        Ok(Self { game, all_routes, listed_routes, coarse: OnceLock::new(), cut: Mutex::new(None) })
    }

    /// A solver for the routes that the plan is made against.
    pub fn post_solver<'a>(&'a self, options: &'a Options, monitor: &'a dyn Monitor) -> PostSolver<'a> {
        let team = Team { defenders: self.game.defenders, separation_m: self.game.separation_m };
        PostSolver { instance: self.listed_routes.as_ref().unwrap_or(&self.all_routes), team, options, monitor }
    }

    /// `None` unless the network is very dense. It is not made once the monitor says stop.
    pub fn coarse(&self, monitor: &dyn Monitor) -> Option<&CoarseInstance> {
        let Instance { network, graph, .. } = &self.all_routes;
        let coarsen = || CoarseInstance::new(self, coarse_spacing_m(network, graph, self.all_routes.reach_m())?);
        if monitor.stopped() { self.coarse.get()? } else { self.coarse.get_or_init(coarsen) }.as_ref()
    }

    /// Empty if the monitor stops the search for it.
    pub fn cut(&self, monitor: &dyn Monitor) -> Arc<Cut> {
        let mut cut = self.cut.lock().unwrap_or_else(PoisonError::into_inner);
        if cut.is_none() {
            *cut = minimum_node_cut(&self.all_routes.graph, monitor).map(Arc::new);
        }
        cut.clone().unwrap_or_default()
    }

    /// The allowed post nearest to each node of the cut, where one is in range.
    pub fn cut_posts(&self, monitor: &dyn Monitor) -> Vec<Post> {
        let (cut, Instance { network, allowed, .. }) = (self.cut(monitor), &self.all_routes);
        let nearest = |&node: &usize| allowed.nearest(network.nodes()[node], self.game.sensor.range_m());
        let positions: Vec<Point> = cut.nodes.par_iter().filter_map(nearest).collect();
        let apart = if cut.nodes.len() > LONG_CUT { 1.0 / 7.0 } else { 1e-6 };
        let mut distinct = Spacing::new(apart * self.all_routes.reach_m());
        positions.into_iter().filter(|&at| distinct.try_add(at)).map(Post::new).collect()
    }

    /// Proves the guarantee of any formations, with no limit on the work.
    pub fn evaluate(&self, formations: &[Formation], options: &Options, monitor: &dyn Monitor) -> Result<Evaluation> {
        validate_formations(formations)?;
        let prove = |instance: &Instance| {
            let prover = Prover { graph: &instance.graph, memory_bytes: options.proof_memory_bytes, monitor };
            prover.prove(&Mix::of_formations(instance, formations), None, u64::MAX)
        };
        Ok(self.evaluation(&prove(&self.all_routes), self.listed_routes.as_ref().map(prove).as_ref()))
    }

    /// What is proven against all routes, and against the listed ones.
    pub fn evaluation(&self, on_all: &Certificate, on_listed: Option<&Certificate>) -> Evaluation {
        let points = self.game.network.route_points(&self.all_routes.graph.route(&on_all.worst_path));
        let count = self.game.routes.as_ref().map_or(0, Vec::len);
        let listed_value =
            |listed: &Certificate| RouteSetValue { source: RouteSource::Listed, count, value: listed.guarantee };
        Evaluation {
            guarantee: on_all.guarantee,
            proof: on_all.proof,
            these_routes_only: on_listed.map(listed_value),
            worst_route: RatedRoute { detection: on_all.worst_detection, points },
        }
    }
}

/// A listed formation may leave the roads, since somebody chose it, but it must be safe to drive to.
fn check_listed_formations(game: &Game, allowed: &AllowedPositions) -> Result<()> {
    for (index, formation) in game.formations.iter().flatten().enumerate() {
        let mut spacing = Spacing::new(game.separation_m);
        for &post in formation {
            let safe = if matches!(game.placement, Placement::Cells(_)) {
                allowed.allows(post)
            } else {
                allowed.is_free(post)
            };
            let problem = match (safe, spacing.try_add(post)) {
                (false, _) => "is in or too near a wall, kept out, or out of the robots' reach".to_string(),
                (_, false) => format!("is within {} m of another", game.separation_m),
                _ => continue,
            };
            return Err(Error::invalid(
                format!("formations[{index}]"),
                format!("the post at {}, {} {problem}; move it", post.x, post.y),
            ));
        }
    }
    Ok(())
}
