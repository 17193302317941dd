//! The last word on a mix, whichever method made it.

use rayon::prelude::*;

use super::prepared::PreparedGame;
use super::refine::{Proven, refine};
use crate::collections::ranked;
use crate::exposure::{Credit, Instance, LinkGain, Mix, watchers};
use crate::graph::{Path, Side, link_of};
use crate::lattice::Refinement;
use crate::model::{
    Error, Evaluation, Footing, Formation, Game, GoalGuarantee, Monitor, Options, Proof, RatedRoute, Result,
    RouteSetValue, RouteSource, Stake, check_postings, validate_formations,
};
use crate::oracle::Prover;
use crate::proof::{Certificate, ZoneGraph};

/// The goals that get a proof of their own. The rest get what the expected loss implies.
const MOST_GOALS: usize = 64;
/// On a network of up to this many edges they get it even after a time limit, since it takes a moment.
const FEW_EDGES: usize = 30_000;

/// Proves the guarantees of given formations.
pub(crate) struct Evaluator<'a> {
    game: &'a Game,
    all_routes: Instance,
    listed_routes: Option<Instance>,
    options: &'a Options,
    monitor: &'a dyn Monitor,
    /// The multiplications that each proof may do.
    work: u64,
}

impl<'a> Evaluator<'a> {
    /// One with no limit on the work.
    pub fn new(prepared: &'a PreparedGame, options: &'a Options, monitor: &'a dyn Monitor) -> Self {
        let (all_routes, listed_routes) = (prepared.all_routes.clone(), prepared.listed_routes.clone());
        Self { game: &prepared.game, all_routes, listed_routes, options, monitor, work: u64::MAX }
    }

    pub fn with_work(self, work: u64) -> Self {
        Self { work, ..self }
    }

    /// One for another tolerance than the game's.
    pub fn with_tolerance(mut self, tolerance_m: f64, tolerance_deg: f64) -> Self {
        for instance in std::iter::once(&mut self.all_routes).chain(&mut self.listed_routes) {
            *instance = instance.with_exposure(instance.exposure.with_tolerance(tolerance_m, tolerance_deg));
        }
        self
    }

    pub fn evaluate(&self, formations: &[Formation]) -> Result<Evaluation> {
        validate_formations(formations)?;
        check_postings(formations, &self.all_routes.exposure.kinds)?;
        let on_listed = self.listed_routes.as_ref().map(|listed| self.prove_on(listed, formations).certificate);
        Ok(self.finish(self.prove(formations), on_listed.as_ref()))
    }

    /// What can be proven against all routes, with a floor's lattice as it is.
    pub fn prove(&self, formations: &[Formation]) -> Proven {
        self.prove_on(&self.all_routes, formations)
    }

    fn prove_on(&self, instance: &Instance, formations: &[Formation]) -> Proven {
        let mix = Mix::of_formations(instance, formations);
        let certificate = self.prover(instance).prove(&mix, None, self.work);
        Proven { instance: instance.clone(), mix, certificate }
    }

    /// The evaluation, from what is proven against all routes and against the listed ones. On a floor, it first wins
    /// back what it can of the lattice's margins.
    pub fn finish(&self, on_all: Proven, on_listed: Option<&Certificate>) -> Evaluation {
        let Self { game, all_routes, .. } = self;
        let Proven { instance, mix, certificate } = refine(game, on_all, self.prover(all_routes));
        let Certificate { guarantee, proof, worst_path, worst_detection, .. } = certificate;
        let nominal = (!instance.exposure.sets_nothing_aside()).then(|| nominal_beside(&instance, &mix, &worst_path));
        let worst_path = match &nominal {
            Some(nominal) => out_of_margins(&instance, &mix, nominal, worst_path),
            None => worst_path,
        };
        let route = instance.graph.route(&worst_path);
        let worst_route = RatedRoute {
            // A proof that has discounted the gains has counted this route as less.
            detection: match proof {
                Proof::Complete if worst_detection - guarantee > 1e-9 => guarantee,
                _ => worst_detection,
            },
            nominal_detection: nominal.map(|nominal| nominal.detection_on(&on_tracks(&instance, &worst_path))),
            goal_value: instance.goal_value(game, &route),
            points: instance.points(&route),
        };
        let these_routes_only = on_listed.map(|listed| RouteSetValue {
            source: RouteSource::Listed,
            count: game.routes.as_ref().map_or(0, Vec::len),
            value: if game.floors.is_empty() { listed.guarantee } else { listed.guarantee.max(guarantee) },
        });
        let expected_loss = (!game.stakes.is_empty()).then(|| game.greatest_value() * (1.0 - guarantee));
        Evaluation { guarantee, expected_loss, goals: Vec::new(), proof, these_routes_only, worst_route }
    }

    /// Each goal's own guarantee, if their values differ. `whole` is the evaluation of the same formations.
    pub fn each_goal(&self, formations: &[Formation], whole: &Evaluation) -> Vec<GoalGuarantee> {
        let Self { game, all_routes, monitor, .. } = self;
        let values: Vec<f64> = game.stakes.iter().filter(|_| game.has_unequal_goals()).map(|it| it.value).collect();
        let foremost: Vec<u32> = ranked(&values).into_iter().take(MOST_GOALS).collect();
        // If only one goal has the worst route's value, the expected loss is that goal's own.
        let worst: Vec<usize> =
            (0..values.len()).filter(|&it| Some(values[it]) == whole.worst_route.goal_value).collect();
        let figure = |index: usize| {
            if worst == [index] && whole.proof == Proof::Complete {
                return (0.0, Proof::Complete);
            } else if !foremost.contains(&(index as u32)) {
                return (0.0, Proof::Capped);
            } else if monitor.stopped() && game.network.edges().len() > FEW_EDGES {
                return (0.0, Proof::Stopped);
            }
            let game = game.for_goal(index);
            let all_routes = match all_routes.on_network_of(&game, &Refinement::default()) {
                Ok(instance) => instance,
                Err(Error::NoRoute) => return (1.0, Proof::Complete),
                Err(_) => return (0.0, Proof::Capped),
            };
            let own = Evaluator { game: &game, all_routes, listed_routes: None, ..*self };
            let Certificate { guarantee, proof, .. } =
                refine(&game, own.prove(formations), own.prover(&own.all_routes)).certificate;
            (guarantee, proof)
        };
        let of_goal = |(index, stake): (usize, &Stake)| {
            // No goal loses more than the worst does.
            let implied = 1.0 - whole.expected_loss.unwrap_or(f64::INFINITY) / stake.value;
            let (guarantee, proof) = figure(index);
            GoalGuarantee { name: stake.name.clone(), value: stake.value, guarantee: guarantee.max(implied), proof }
        };
        game.stakes.iter().enumerate().take(values.len()).map(of_goal).collect()
    }

    fn prover<'i>(&'i self, instance: &'i Instance) -> Prover<'i> {
        Prover::new(instance, self.options, self.monitor)
    }
}

/// A `safe` mix with nothing set aside. Of a lattice it has only the links of a `path`, and those that it could take instead
/// at no safe gain.
fn nominal_beside(instance: &Instance, safe: &Mix, path: &Path) -> Mix {
    let (nominal, mut matters) = (instance.with_credit(Credit::Nominal), vec![true; instance.graph.links.len()]);
    safe.posts.iter().flat_map(|rated| &rated.gains).for_each(|seen| matters[seen.link as usize] = false);
    path.iter().for_each(|&arc| matters[link_of(arc) as usize] = true);
    let wanted = |edge: u32| {
        instance.graph.links_on(edge).iter().any(|&link| matters[link as usize])
            || instance.network.edges()[edge as usize].footing != Footing::Lattice
    };
    let posts = safe.posts.par_iter().map(|rated| nominal.rate_on(rated.post, wanted).into()).collect();
    Mix { posts, base: nominal.base, formations: safe.formations.clone() }
}

/// The same path wherever it is credited with a gain. In between, it keeps out of what the robots really see as far as
/// it can, though the guarantee does not count on that.
fn out_of_margins(instance: &Instance, safe: &Mix, nominal: &Mix, path: Path) -> Path {
    let mut cost = instance.graph.lengths_m.clone();
    for &LinkGain { link, gain } in watchers(&nominal.posts, &nominal.base).flatten() {
        cost[link as usize] += (1e4 * instance.reach_m() * gain) as f32;
    }
    let mut zones = ZoneGraph::new(&instance.graph, &safe.posts, &safe.base, &cost);
    let watched: Path = path.iter().copied().filter(|&arc| !zones.watchers_of(arc).is_empty()).collect();
    zones.unseen_path.take().unwrap_or_else(|| zones.complete(&watched, &mut zones.scratch()))
}

/// The same way, but on a track wherever an edge of the lattice lies on one. The guarantee takes both to be as quick,
/// and nobody would keep to the slower.
fn on_tracks(instance: &Instance, path: &Path) -> Path {
    let Instance { network, graph, .. } = instance;
    let is = |arc: u32, wanted: fn(Footing, i32) -> bool| {
        graph
            .edges_of(link_of(arc))
            .map(|edge| &network.edges()[edge])
            .all(|it| it.via.is_empty() && wanted(it.footing, it.level))
    };
    let quickest = |&arc: &u32| {
        let beside = graph
            .hops(graph.end(arc, Side::Start), Side::Start)
            .iter()
            .filter(|hop| hop.to == graph.end(arc, Side::Goal));
        let track =
            beside.map(|hop| hop.arc).find(|&other| is(other, |footing, level| footing == Footing::Track(level)));
        track.filter(|_| is(arc, |footing, _| footing == Footing::Lattice)).unwrap_or(arc)
    };
    path.iter().map(quickest).collect()
}
