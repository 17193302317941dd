//! The search's way to the upper bound: which routes it tries, and how often they are tuned.

use super::bottleneck::Bottleneck;
use super::prepared::{CoarseInstance, PreparedGame};
use super::sample::{in_doorways, scattered_sample};
use super::walks::{Walks, is_plain_floor};
use crate::bound::{Attack, Effort, Probes, Trial, UpperBound};
use crate::collections::Weighted;
use crate::exposure::Instance;
use crate::graph::{Path, Side};
use crate::model::{Post, Reporter};
use crate::oracle::{PostSolver, Solution};

/// How many probes lie in a row within the sensor's reach, on a floor.
const PROBES_IN_REACH: f64 = 3.0;
/// Streamlines begin far from their best shares.
const FLOW_STEPS: usize = 150;
/// How many probes lie on routes that share no node.
const DISJOINT_PROBES: usize = 20_000;
/// The share of a floor's that are busy where the floor is loaded evenly.
const EVEN: f64 = 0.3;
/// How often a floor's routes are tuned again for the posts that beat them, as long as those add this share.
const MOST_SCOUTINGS: usize = 2;
const SETTLED: f64 = 0.003;
/// A floor's bound that has missed a post is tried once more, unless it took more than this work.
const QUICK_WORK: u64 = 7_000_000;
/// One that is not fair is tried this often in all, if its probes show no more than so many times a fair one.
const MOST_ATTEMPTS: u32 = 3;
const NEAR_MISS: f64 = 1.02;
/// Routes whose probes show this many times a fair bound are not worth more work.
const HOPELESS: f64 = 1.19;
/// Where the load is even, a close-up only moves the best posts elsewhere, and gains less.
const HOPELESS_IF_EVEN: f64 = 1.07;
/// The share of a bound that its probes show.
const NEARLY: f64 = 0.985;
/// How far a route may be moved to straighten it, as a share of the sensor's reach.
const COARSE_LEEWAY: f64 = 1.0 / 10.0;
const CLOSE_LEEWAY: f64 = 1.0 / 50.0;
/// With more links in sight of the posts, packing on those would take too long.
const MOST_LINKS_CLOSE_UP: usize = 70_000;
/// Streamlines are far quicker to try than packed routes, which must be this share better to be taken instead.
const FLOW_LEAD: f64 = 0.03;

/// The best routes so far, and the lowest bound.
pub(super) struct Bounding<'a> {
    prepared: &'a PreparedGame,
    solver: PostSolver<'a>,
    reporter: &'a Reporter<'a>,
    attack: Option<Attack>,
    /// Whether that one has yet to be scouted, which is put off until it may be the best.
    is_unscouted: bool,
    bound: UpperBound,
    /// Whether the streamlines load much of the floor alike, so that all cuts about tie.
    pub is_even: bool,
}

impl<'a> Bounding<'a> {
    pub fn new(prepared: &'a PreparedGame, solver: PostSolver<'a>, reporter: &'a Reporter<'a>) -> Self {
        let bound = UpperBound::trivial(solver.team.counts().len(), true);
        Self { prepared, solver, reporter, attack: None, is_unscouted: false, bound, is_even: false }
    }

    /// About the bound that it will end with.
    pub fn estimate(&self) -> f64 {
        self.attack.as_ref().map_or(1.0, Attack::estimate)
    }

    /// Whether it can take streamlines and other walks off the lattice.
    pub fn has_flow(&self) -> bool {
        !self.solver.instance.has_cameras() && is_plain_floor(&self.prepared.game)
    }

    /// Takes a plain floor's streamlines, which need nothing of the search.
    pub fn try_flow(&mut self) {
        let PostSolver { instance, team, monitor, .. } = self.solver;
        if !self.has_flow() || monitor.stopped() {
            return;
        }
        let Some(Walks { instance: walks, routes }) = Walks::of_flow(&self.prepared.game, instance, monitor) else {
            return;
        };
        let mut places = scattered_sample(&walks, instance.reach_m() / PROBES_IN_REACH);
        places.extend(in_doorways(instance, places.len() / 5));
        let kinds = (0..team.counts().len() as u32).flat_map(|kind| places.iter().map(move |&it| Post { kind, ..it }));
        let (posts, steps) = (kinds.collect::<Vec<_>>(), FLOW_STEPS);
        let attack = Attack::sampled(&walks, &routes, &posts, team.counts(), steps, monitor);
        self.is_even = attack.busy_probes() as f64 > EVEN * posts.len() as f64;
        (self.attack, self.is_unscouted) = (Some(attack), true);
        if self.is_even {
            self.scout_if_below(f64::INFINITY);
        }
    }

    /// Takes routes that share no node. On a regular grid of streets there are no better.
    pub fn try_disjoint(&mut self, paths: Vec<Path>) {
        let PostSolver { instance, team, monitor, .. } = self.solver;
        let routes: Vec<_> = paths.into_iter().map(|path| Weighted::new(1.0, path)).collect();
        let arcs = || routes.iter().flat_map(|route| &route.item);
        let junction = |&arc: &u32| {
            let node = instance.graph.network_node[instance.graph.end(arc, Side::Goal) as usize];
            instance.allowed.nearest_on_any_level(instance.network.nodes()[node], instance.reach_m())
        };
        let posts: Vec<Post> = arcs().step_by(arcs().count() / DISJOINT_PROBES + 1).filter_map(junction).collect();
        if !posts.is_empty() && !instance.has_poses() && !monitor.stopped() {
            self.attack = Some(Attack::sampled(instance, &routes, &posts, team.counts(), 0, monitor));
        }
    }

    /// Takes the packed routes, unless those that it has are better.
    pub fn try_packed(&mut self, bottleneck: &Bottleneck, effort: Effort) {
        let PostSolver { instance, team, monitor, .. } = self.solver;
        let (packed, counts, steps) = (&bottleneck.packing.routes, team.counts(), effort.steps(instance));
        if let Some(route) = &bottleneck.packing.out_of_reach {
            self.try_evenly(vec![route.clone()], &[], Effort::PLAIN);
        }
        self.bound.is_whole &= !monitor.stopped();
        if packed.is_empty() || monitor.stopped() {
            return;
        }
        if !instance.is_all_round_on_floor() {
            let probes = bottleneck.probes(instance, monitor);
            self.attack = Some(Attack::new(instance, packed, probes, counts, steps, monitor));
            return;
        }
        self.try_on_floor(instance, bottleneck, COARSE_LEEWAY, steps);
    }

    /// Packs routes again, on a network that is the real one round a `solution` of the real game, if that may make
    /// the bound a `fair` one. A coarse network lacks the ways that graze a rim or a shadow.
    pub fn try_close_up(&mut self, bottleneck: &Bottleneck, solution: &Solution, fair: f64) {
        let (PostSolver { instance, monitor, .. }, times) = (self.solver, self.estimate() / fair);
        let hopeless = if self.is_even { HOPELESS_IF_EVEN } else { HOPELESS };
        let may_help = self.attack.is_some() && (NEARLY..hopeless).contains(&times);
        let close_up =
            (may_help && !monitor.stopped()).then(|| self.prepared.close_up(&solution.mix, MOST_LINKS_CLOSE_UP));
        if let Some(CoarseInstance { instance: near, .. }) = &close_up.flatten() {
            let posts: Vec<Post> = solution.mix.posts.iter().map(|rated| rated.post).collect();
            let bottleneck = bottleneck.moved_to(near, &posts, monitor);
            self.try_on_floor(near, &bottleneck, CLOSE_LEEWAY, Effort::PLAIN.steps(instance));
        }
    }

    fn try_on_floor(&mut self, instance: &Instance, bottleneck: &Bottleneck, leeway: f64, steps: usize) {
        let (PostSolver { team, monitor, .. }, packed) = (self.solver, &bottleneck.packing.routes);
        if packed.is_empty() || monitor.stopped() {
            return;
        }
        // A lone route is one that no candidate sees, and must stay where it is.
        let straighten = || Walks::of_routes(&self.prepared.game, instance, packed, leeway * instance.reach_m());
        let (walks, counts) = ((self.has_flow() && packed.len() > 1).then(straighten).flatten(), team.counts());
        let (on, routes) = walks.as_ref().map_or((instance, packed), |walks| (&walks.instance, &walks.routes));
        let attack = Attack::sampled(on, routes, &bottleneck.candidates.posts, counts, steps, monitor);
        if self.is_beaten_by(&attack) {
            let attack = self.scouted(attack, MOST_SCOUTINGS);
            if self.is_beaten_by(&attack) {
                (self.attack, self.is_unscouted) = (Some(attack), false);
            }
        }
    }

    fn is_beaten_by(&mut self, other: &Attack) -> bool {
        self.scout_if_below(other.estimate());
        self.attack.is_none() || other.estimate() < self.estimate() * (1.0 - if self.is_even { FLOW_LEAD } else { 0.0 })
    }

    fn scout_if_below(&mut self, estimate: f64) {
        if let Some(attack) = self.attack.take_if(|attack| self.is_unscouted && attack.estimate() <= estimate) {
            (self.attack, self.is_unscouted) = (Some(self.scouted(attack, 1)), false);
        }
    }

    /// Notes the bound of some paths that are all as likely, with one knee that suits the `posts`.
    fn try_evenly(&mut self, paths: Vec<Path>, posts: &[Post], effort: Effort) {
        let PostSolver { instance, team, monitor, .. } = self.solver;
        let routes: Vec<_> = paths.into_iter().map(|path| Weighted::new(1.0, path)).collect();
        if !routes.is_empty() {
            let attack = match posts {
                [] => Attack::new(instance, &routes, Probes::none(), team.counts(), 0, monitor),
                _ => Attack::sampled(instance, &routes, posts, team.counts(), 0, monitor),
            };
            self.note(attack.prove(effort, monitor).bound);
        }
    }

    /// Tunes some routes again for the best posts that can be found against them.
    fn scouted(&self, mut attack: Attack, times: usize) -> Attack {
        let monitor = self.solver.monitor;
        for _ in (0..times).take_while(|_| !monitor.stopped()) {
            let before = attack.estimate();
            attack.learn(&attack.summits(monitor), monitor);
            if attack.estimate() < before * (1.0 + SETTLED) {
                break;
            }
        }
        attack
    }

    fn note(&mut self, newer: UpperBound) {
        let counts = self.solver.team.counts();
        self.bound = self.bound.clone().updated(newer, counts);
        self.reporter.upper_bound(self.bound.value(counts));
    }

    /// Notes a bound that holds for this team alone.
    pub fn cap(&mut self, value: f64) {
        self.note(self.bound.clone().capped(self.solver.team.counts(), value));
    }

    /// Notes that the search for its routes was stopped.
    pub fn cut_short(&mut self) {
        self.bound.is_whole = false;
    }

    /// Notes the bound of an earlier solve.
    pub fn start_from(&mut self, earlier: Option<UpperBound>) {
        earlier.into_iter().for_each(|bound| self.note(bound));
    }

    /// Tries the best routes against every post, unless that is done.
    pub fn conclude(&mut self, effort: Effort) {
        let PostSolver { instance, monitor, .. } = self.solver;
        self.scout_if_below(f64::INFINITY);
        match self.attack.take() {
            Some(attack) if monitor.stopped() => (self.attack, self.bound.is_whole) = (Some(attack), false),
            Some(mut attack) if instance.has_cameras() => self.note(attack.prove_by_turns(effort, monitor)),
            Some(attack) => self.attack = Some(self.proven(attack, effort)).filter(|_| monitor.stopped()),
            None => {}
        }
    }

    /// Notes the bound of some routes. On a floor they are tuned again for the posts that beat them, where that pays.
    fn proven(&mut self, mut attack: Attack, effort: Effort) -> Attack {
        let PostSolver { instance, team, monitor, .. } = self.solver;
        for attempt in 1..=MOST_ATTEMPTS {
            let Trial { bound, has_missed, work } = attack.prove(effort, monitor);
            let (peaks, is_first) = (bound.peaks.clone(), attempt == 1);
            self.note(bound);
            let pays = match effort {
                Effort::Full { fair: Some(fair), .. } => {
                    let hope = if has_missed && is_first { HOPELESS } else { NEAR_MISS };
                    (has_missed || is_first)
                        && self.bound.value(team.counts()) > fair
                        && attack.estimate() < hope * fair
                }
                _ => has_missed && is_first && work < QUICK_WORK && instance.is_all_round_on_floor(),
            };
            if !pays || peaks.is_empty() || attempt == MOST_ATTEMPTS || monitor.stopped() {
                break;
            }
            attack.learn(&peaks, monitor);
            attack = self.scouted(attack, 1);
        }
        attack
    }

    pub fn bound(&self) -> &UpperBound {
        &self.bound
    }

    /// The bound. Where the search was stopped with a plan in hand and the bound still says nothing, it gets a moment
    /// more: with the routes that it has, or else with some `disjoint` paths.
    pub fn into_bound(self, disjoint: impl FnOnce() -> Vec<Path>, solution: &Solution) -> UpperBound {
        let counts = self.solver.team.counts();
        if self.bound.value(counts) < 1.0 || self.bound.is_whole || solution.estimate() == 0.0 {
            return self.bound;
        }
        let mut late = Self { solver: PostSolver { monitor: &(), ..self.solver }, ..self };
        if late.attack.is_none() {
            late.try_flow();
        }
        match late.attack.take() {
            Some(attack) => late.note(attack.prove(Effort::Hasty, &()).bound),
            None => {
                let posts: Vec<Post> = solution.mix.posts.iter().map(|rated| rated.post).collect();
                late.try_evenly(disjoint(), &posts, Effort::Hasty);
            }
        }
        late.bound
    }
}
