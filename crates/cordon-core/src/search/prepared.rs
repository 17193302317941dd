use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

use crate::exposure::{AllowedPositions, Credit, Exposure, Instance, LinkGain, Mix, Spacing, around};
use crate::graph::{CoarseNetwork, Cut, Path, minimum_node_cut};
use crate::lattice::Refinement;
use crate::model::{Error, Game, Monitor, Options, Placement, Post, Result, Route};
use crate::oracle::{PostSolver, Team};

/// On a longer cut, such as one across a hall, nodes that stand side by side share a post.
const LONG_CUT: usize = 120;

/// A checked game with all that every method needs of it. Only the size of its team may change.
pub(crate) struct PreparedGame {
    pub game: Game,
    /// That of the game's own network, whatever its stakes.
    pub exposure: Arc<Exposure>,
    pub all_routes: Instance,
    pub listed_routes: Option<Instance>,
    /// All routes, with the credit that the search plans for.
    planned: Instance,
    /// These two are worked out when they are first needed.
    pub coarse: OnceLock<Option<CoarseInstance>>,
    cut: Mutex<Option<Arc<Cut>>>,
}

pub(crate) struct CoarseInstance {
    pub network: CoarseNetwork,
    pub instance: Instance,
}

impl CoarseInstance {
    pub fn new(real: &PreparedGame, network: CoarseNetwork) -> Option<Self> {
        let instance = real.planned.on_network_of(&network.game, &Refinement::default()).ok()?;
        Some(Self { network, instance })
    }

    /// One of its paths as a walk on the real graph.
    pub fn real_walk(&self, path: &Path) -> Path {
        self.network.real_walk(&self.instance.graph.route(path))
    }
}

impl PreparedGame {
    pub fn new(game: Game) -> Result<Self> {
        game.validate()?;

        let untimed = Instance::new(&game)?;

        let exposure = untimed.exposure.clone();
        let all_routes =
            if game.has_stakes() { untimed.on_network_of(&game, &Refinement::default())? } else { untimed };
        check_listed_formations(&game, &all_routes.allowed)?;
        let listed_routes = game.routes.as_ref().map(|routes| on_listed(&game, &all_routes, routes)).transpose()?;
        let planned = all_routes.with_credit(if game.floors.is_empty() { Credit::Safe } else { Credit::Planned });
        Ok(Self { game, exposure, all_routes, listed_routes, planned, coarse: OnceLock::new(), cut: Mutex::new(None) })
    }

    /// A solver for the routes that the plan is made against.
    pub fn post_solver<'a>(&'a self, options: &'a Options, monitor: &'a dyn Monitor) -> PostSolver<'a> {
        let team = Team::of_game(&self.game);
        PostSolver { instance: self.listed_routes.as_ref().unwrap_or(&self.planned), team, options, monitor }
    }

    /// `None` unless the network is very dense. It is not made once the monitor says stop.
    pub fn coarse(&self, monitor: &dyn Monitor) -> Option<&CoarseInstance> {
        let (graph, reach_m) = (&self.all_routes.graph, self.all_routes.reach_m());
        let coarsen = || CoarseInstance::new(self, CoarseNetwork::of_dense(self.timed_game(), graph, reach_m, &[])?);
        if monitor.stopped() { self.coarse.get()? } else { self.coarse.get_or_init(coarsen) }.as_ref()
    }

    /// The real network wherever some posts could see it after moves of `slack_m`, and its skeleton elsewhere.
    pub fn window(&self, posts: impl Iterator<Item = Post>, slack_m: f64) -> Option<CoarseInstance> {
        let Instance { graph, exposure, .. } = &self.all_routes;
        let mut is_watched = self.edges_in_range(posts.chain(exposure.fixed_posts.iter().copied()), slack_m);
        for LinkGain { link, .. } in self.all_routes.base.iter() {
            graph.edges_of(*link).for_each(|edge| is_watched[edge] = true);
        }
        CoarseInstance::new(self, CoarseNetwork::window(self.timed_game(), graph, &is_watched)?)
    }

    /// A coarse network that is the real one wherever a mix sees it, unless that would be over `most` links.
    pub fn close_up(&self, mix: &Mix, most: usize) -> Option<CoarseInstance> {
        let Instance { graph, exposure, .. } = &self.all_routes;
        let links = mix.seen_links();
        let ends = links.iter().flat_map(|&link| graph.links[link as usize].ends.map(|end| end as usize));
        let kept: Vec<usize> = (links.len() <= most).then(|| ends.collect())?;
        CoarseInstance::new(self, CoarseNetwork::of_dense(self.timed_game(), graph, exposure.reach_m, &kept)?)
    }

    fn edges_in_range(&self, posts: impl Iterator<Item = Post>, slack_m: f64) -> Vec<bool> {
        let (exposure, mut is_in_range) =
            (&self.all_routes.exposure, vec![false; self.all_routes.network.edges().len()]);
        for post in posts {
            let radius_m = exposure.optics(post.kind).sensor.range_m() + slack_m;
            exposure.segments.visit(around(post.at, radius_m), |segment| {
                is_in_range[segment.edge as usize] |= segment.nearest(post.at).distance(post.at) <= radius_m;
                true
            });
        }
        is_in_range
    }

    /// The game whose network all routes are on.
    fn timed_game(&self) -> &Game {
        self.all_routes.timed.as_ref().map_or(&self.game, |timed| &timed.game)
    }

    /// Empty if the monitor stops the search for it.
    pub fn cut(&self, monitor: &dyn Monitor) -> Arc<Cut> {
        let mut cut = self.cut.lock().unwrap_or_else(PoisonError::into_inner);
        if cut.is_none() {
            *cut = minimum_node_cut(&self.all_routes.graph, monitor).map(Arc::new);
        }
        cut.clone().unwrap_or_default()
    }

    /// The allowed post nearest to each node of the cut, where one is in range: on the node's level, if that has one.
    pub fn cut_posts(&self, monitor: &dyn Monitor) -> Vec<Post> {
        self.posts_on(&self.all_routes, &self.cut(monitor))
    }

    /// The same for a cut of any instance of this game.
    pub fn posts_on(&self, instance: &Instance, cut: &Cut) -> Vec<Post> {
        let Instance { network, graph, allowed, .. } = instance;
        let mut levels = vec![None; network.nodes().len()];
        let edges = network.edges().iter().zip(0..).take_while(|_| allowed.has_levels);
        for (edge, _) in edges.filter(|&(_, index)| !graph.links_on(index).is_empty()) {
            for end in [edge.from, edge.to] {
                levels[end] = levels[end].filter(|&level| level == 0).or(Some(edge.level));
            }
        }
        let nearest = |&node: &usize| {
            let (at, range_m) = (network.nodes()[node], self.exposure.longest_range_m());
            let own = allowed.nearest(Post::on(levels[node].unwrap_or(0), at), range_m);
            own.or_else(|| allowed.nearest_on_any_level(at, range_m))
        };
        let posts: Vec<Post> = cut.nodes.par_iter().filter_map(nearest).collect();
        let apart = match (self.all_routes.has_poses(), cut.nodes.len()) {
            (true, nodes) if nodes > LONG_CUT / 4 => 1.0 / 3.0,
            (_, nodes) if nodes > LONG_CUT => 1.0 / 7.0,
            _ => 1e-6,
        };
        let mut distinct = Spacing::new(apart * self.all_routes.reach_m());
        posts.into_iter().filter(|&post| distinct.try_add(post)).collect()
    }
}

/// The instance of the game's listed routes, each as far as it counts in time.
fn on_listed(game: &Game, all_routes: &Instance, routes: &[Route]) -> Result<Instance> {
    let Some(timed) = &all_routes.timed else { return Ok(all_routes.on_routes(routes)) };
    let follow = |(index, route)| {
        let problem = "leads through a place where the intruder has won already; end it there";
        timed.follow(game, route).ok_or_else(|| Error::invalid(format!("routes[{index}]"), problem))
    };
    Ok(all_routes.on_routes(&routes.iter().enumerate().map(follow).collect::<Result<Vec<_>>>()?))
}

/// A listed formation may leave the roads, since somebody chose it, but it must be safe to drive to.
fn check_listed_formations(game: &Game, allowed: &AllowedPositions) -> Result<()> {
    for (index, formation) in game.formations.iter().flatten().enumerate() {
        let mut spacing = Spacing::new(game.separation_m);
        for &post in formation {
            let safe = if matches!(game.placement, Placement::Cells(_)) {
                allowed.allows(post.into())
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
