//! The game with robots held to a list of posts, by double oracle: each side in turn adds its best replies to a
//! matrix game, until neither gains much.

mod arena;
mod beam;
mod dominance;
mod mix;
mod proof;
mod reply;
mod seeds;
mod tableau;
mod trail;
mod turns;

use std::sync::Arc;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use self::arena::Arena;
use self::beam::Beam;
use self::mix::teams_on_posts;
pub(crate) use self::mix::{Certificate, Mix, Team, gains_on, team_gain};
pub(crate) use self::proof::Allowance;
pub(crate) use self::seeds::{Squad, seed_teams};
use self::tableau::Tableau;
use self::trail::Trail;
use crate::Monitor;
use crate::field::{Graph, Path, Post, detection};
use crate::table::{Table, peak};

/// The most labels per zone in the route search.
const MAX_WIDTH: u8 = 8;

/// Which teams the defender may play.
pub(crate) enum Rules {
    Any(Squad),
    Listed(Vec<Team>),
}

/// The result of a duel. Nothing in it is proven.
pub(crate) struct Standing {
    pub mix: Mix,
    /// The detection probability on the best route found against the mix.
    pub estimate: f64,
    pub worst_path: Option<Path>,
    /// σ_A.
    pub attack: Vec<(f64, Path)>,
    /// What the best team found achieves against σ_A, which is about the most that these posts allow.
    pub potential: f64,
}

pub(crate) struct Duel<'a> {
    posts: &'a [Arc<Post>],
    rules: Rules,
    monitor: &'a dyn Monitor,
    arena: Arena<'a>,
    beam: Beam,
    conflicts: Table<u32>,
    scale: f64,
    lp: Tableau,
    teams: Vec<Team>,
    trails: Vec<Arc<Trail>>,
    rng: ChaCha8Rng,
    /// The recent mean number of robots on each post.
    usage: Vec<f32>,
    width: u8,
    /// The work of all but the present matrix game.
    spent: u64,
    /// The best mix of each side so far, with the payoff of the best reply found to it.
    defence: (f64, Vec<(f64, Team)>),
    attack: (f64, Vec<(f64, Arc<Trail>)>),
    /// The route that did best against that mix of the defender's.
    refutation: Option<Arc<Trail>>,
}

impl<'a> Duel<'a> {
    /// `seeds` holds at least one allowed team, and `cost` picks between unwatched ways.
    pub fn new(
        graph: &'a Graph,
        cost: &'a [f32],
        posts: &'a [Arc<Post>],
        rules: Rules,
        seeds: Vec<Team>,
        seed: u64,
        monitor: &'a dyn Monitor,
    ) -> Self {
        let arena = Arena::new(graph, posts.iter().map(|post| &**post), cost);
        let separation_m = if let Rules::Any(squad) = &rules { squad.separation_m } else { 0.0 };
        let mut conflicts = Table::new();
        for post in posts {
            let others = if separation_m > 0.0 { 0..posts.len() as u32 } else { 0..0 };
            conflicts.push(others.filter(|&other| posts[other as usize].at.distance(post.at) < separation_m));
        }
        let scale = detection(3.0 * peak(posts.iter().flat_map(|post| &post.gains).map(|&(_, gain)| gain))).max(1e-30);
        let even_mix = seeds.iter().map(|team| (1.0 / seeds.len() as f64, team.clone())).collect();
        let mut duel = Self {
            posts,
            rules,
            monitor,
            beam: Beam::new(&arena, posts.len()),
            arena,
            conflicts,
            scale,
            lp: Tableau::new(scale),
            teams: seeds,
            trails: Vec::new(),
            rng: ChaCha8Rng::seed_from_u64(seed),
            usage: vec![0.0; posts.len()],
            width: 1,
            spent: 0,
            defence: (f64::NEG_INFINITY, even_mix),
            attack: (f64::INFINITY, Vec::new()),
            refutation: None,
        };
        duel.rebuild();
        duel
    }

    /// Tells the duel of a route that its search missed, and widens the search.
    pub fn correct(&mut self, path: &Path) {
        self.add_path(path);
        self.width = (2 * self.width).min(MAX_WIDTH);
    }

    /// In multiplications.
    pub fn work(&self) -> u64 {
        self.spent + self.lp.work
    }

    /// Tells the duel of a route.
    pub fn add_path(&mut self, path: &Path) {
        self.add_trail(Trail::of_path(&self.arena, self.posts.len(), path.clone()));
    }

    fn add_trail(&mut self, trail: Trail) {
        let (payoff, trail) = (trail.detection(&self.defence.1), Arc::new(trail));
        if payoff < self.defence.0 {
            (self.defence.0, self.refutation) = (payoff, Some(trail.clone()));
        }
        self.lp.add_route(|team| trail.payoff(&self.teams[team]));
        self.trails.push(trail);
    }

    /// Starts the matrix game afresh, which clears its rounding errors.
    fn rebuild(&mut self) {
        self.spent += self.lp.work;
        self.lp = Tableau::new(self.scale);
        self.teams.iter().for_each(|_| self.lp.add_team(|_| 0.0));
        self.trails.iter().for_each(|trail| self.lp.add_route(|team| trail.payoff(&self.teams[team])));
    }

    fn solve_matrix(&mut self) -> bool {
        let monitor = self.monitor;
        let stopped = || monitor.should_stop().is_some();
        let mut solved = !stopped() && self.lp.solve(&stopped);
        if !solved && !stopped() {
            self.rebuild();
            solved = self.lp.solve(&stopped);
        }
        solved && !self.lp.defence().is_empty() && !self.lp.attack().is_empty()
    }

    /// Plays until the two sides' best mixes are within `tolerance` of each other, or for `iterations` and `work`
    /// multiplications at most.
    pub fn play(&mut self, tolerance: f64, iterations: usize, work: u64) -> Standing {
        if let Some(hole) = &self.arena.hole {
            let mix = Mix::new(self.posts, vec![(1.0, self.teams[0].clone())]);
            return Standing {
                mix,
                estimate: 0.0,
                worst_path: None,
                attack: vec![(1.0, hole.clone())],
                potential: 0.0,
            };
        }
        self.exchange(tolerance, iterations, work);
        self.standing()
    }

    fn exchange(&mut self, tolerance: f64, iterations: usize, work: u64) {
        if self.trails.is_empty() {
            let even_mix = self.defence.1.clone();
            self.defence.0 = self.find_routes(&even_mix, 0.0, 1, 2.0).0;
        }
        let work = self.work() + work;
        for _ in 0..iterations {
            if self.work() > work && self.defence.0.is_finite() || !self.solve_matrix() {
                break;
            }
            let added_teams = self.answer_attack(tolerance);
            if !self.solve_matrix() {
                break;
            }
            let added_routes = self.answer_defence(tolerance);
            let close = |duel: &Self| duel.defence.0 >= duel.attack.0 - slack(duel.attack.0, tolerance);
            if close(self) || added_teams + added_routes == 0 {
                // Only the wider search's word is taken for it.
                let (estimate, mix) = self.defence.clone();
                let (_, missed) =
                    self.find_routes(&mix, 0.0, (2 * self.width).max(3), estimate - 0.1 * slack(estimate, tolerance));
                if missed == 0 || close(self) {
                    break;
                }
                if added_routes == 0 {
                    self.width = (self.width + 1).min(MAX_WIDTH);
                }
            }
        }
    }

    /// Holds the duel to those of `teams` that keep a probability of `least` or more once the others are gone. Gives
    /// up if the value falls below `lowest`.
    pub fn drop_rare_teams(
        &mut self,
        teams: &[(f64, Team)],
        least: f64,
        lowest: f64,
        tolerance: f64,
        work: u64,
    ) -> bool {
        self.defence.1 = teams.to_vec();
        while self.defence.1.iter().any(|(probability, _)| *probability < least) {
            self.teams = self.defence.1.iter().filter(|team| team.0 >= least).map(|team| team.1.clone()).collect();
            self.rules = Rules::Listed(self.teams.clone());
            (self.defence.0, self.attack.0) = (f64::NEG_INFINITY, f64::INFINITY);
            self.rebuild();
            self.exchange(tolerance, 100, work);
            if self.defence.0 < lowest {
                return false;
            }
        }
        true
    }

    fn standing(&self) -> Standing {
        let mut scratch = self.arena.scratch();
        let mut whole = |trail: &Trail| trail.path(&self.arena, &mut scratch);
        let attack = self.attack.1.iter().map(|(probability, trail)| (*probability, whole(trail))).collect();
        let rated = self.trails.iter().chain(&self.refutation).map(|trail| (trail.detection(&self.defence.1), trail));
        let worst = rated.min_by(|a, b| a.0.total_cmp(&b.0));
        let (estimate, worst_path) = worst.map_or((0.0, None), |(detection, trail)| (detection, Some(whole(trail))));
        Standing {
            mix: Mix::new(self.posts, self.defence.1.clone()),
            estimate,
            worst_path,
            attack,
            potential: self.attack.0,
        }
    }
}

/// The difference that counts as none at a value. It narrows as detection becomes certain, where the share of
/// intruders who get through is what matters.
pub(crate) fn slack(value: f64, tolerance: f64) -> f64 {
    tolerance * value.min(2.0 * (1.0 - value) + 0.05) + 1e-30
}
