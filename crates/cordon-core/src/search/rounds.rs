//! The rounds of a local search. Each solves the game on the posts in use and some new ones.

use std::sync::Arc;

use super::bottleneck::Bottleneck;
use crate::exposure::{PostIndices, RatedPost};
use crate::graph::Path;
use crate::model::{Post, Reporter};
use crate::oracle::{Choice, Limits, ORACLE_WORK, PostSolver, QUICK_PROOF, Solution, negligible};

/// How near the equilibrium a round gets, and the rise below which it counts as stalled.
pub(super) const EPSILON: f64 = 0.003;
/// A mix on more posts than this is slow to prove, and each of them matters little.
pub(super) const MANY_POSTS: usize = 30;
/// The multiplications from which a round on a floor is dear.
pub(super) const DEAR_ROUND: u64 = 90_000_000;
/// The multiplications that it costs to work out and index what one post sees of one link.
const SIGHTING_WORK: u64 = 400;

/// How far a local search goes.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// The multiplications after which it begins no further round.
    pub work: u64,
    /// Those that dropping posts may take on top.
    pub thinning_work: u64,
    /// Those after which one round ends.
    pub round_work: u64,
    /// Those from which a round that gains nothing is the last.
    pub idle_work: u64,
    /// The shortest move of a post, as a share of the sensor's reach.
    pub last_step: f64,
}

impl Budget {
    /// Only games with hundreds of posts use up this work.
    pub const FULL: Self = Self {
        work: 5_000_000_000,
        thinning_work: 5_000_000_000,
        round_work: ORACLE_WORK,
        idle_work: ORACLE_WORK,
        last_step: 1.0 / 25.0,
    };
}

pub(super) struct LocalSearch<'a> {
    pub solver: PostSolver<'a>,
    /// Without one, posts only move to places nearby.
    pub bottleneck: Option<&'a Bottleneck>,
    pub budget: Budget,
    /// Is told of each higher guarantee.
    reporter: Option<&'a Reporter<'a>>,
    /// The solution with the highest guarantee so far. The search itself follows the estimates, since on a lattice a
    /// mix with many posts can be too hard to prove.
    pub proven: Option<Solution>,
    /// The multiplications done so far, and those that each proof may do.
    pub work: u64,
    pub proof_work: u64,
    /// The fewest posts of a mix on which a quick proof got nowhere.
    unprovable_posts: usize,
}

impl<'a> LocalSearch<'a> {
    pub fn new(
        solver: PostSolver<'a>,
        bottleneck: Option<&'a Bottleneck>,
        budget: Budget,
        reporter: Option<&'a Reporter<'a>>,
    ) -> Self {
        let (work, proof_work, unprovable_posts) = (0, QUICK_PROOF, usize::MAX);
        Self { solver, bottleneck, budget, reporter, proven: None, work, proof_work, unprovable_posts }
    }

    pub fn stopped(&self) -> bool {
        self.solver.monitor.stopped()
    }

    /// One round on `posts`, starting from some formations and paths.
    pub fn play<'p>(
        &mut self,
        posts: &[Arc<RatedPost>],
        formations: Vec<PostIndices>,
        paths: impl Iterator<Item = &'p Path>,
        epsilon: f64,
    ) -> Solution {
        let team = self.solver.team;
        // Robots that must keep apart can block each other's moves, so every formation is tried where they are few.
        let listed = (team.separation_m > 0.0).then(|| team.all_formations(posts)).flatten();
        let choice = listed.map_or(Choice::Any(team), Choice::Listed);
        let cost = self.bottleneck.map(|bottleneck| &bottleneck.packing.cost[..]);
        let mut limits = Limits { work: self.budget.round_work, proof_work: self.proof_work, ..Limits::new(epsilon) };
        if self.proof_work == QUICK_PROOF {
            let best = self.proven.as_ref().map(Solution::guarantee).filter(|&best| best > 0.0);
            limits.worth_proving = best.map_or(0.0, |best| best + negligible(best, 0.005));
            limits.unprovable_posts = self.unprovable_posts;
        }
        let solution = self.solver.solve(self.solver.start(posts, choice, formations, paths, cost), limits);
        // Mixes of cameras stay large for many rounds, in each of which a quick proof would fall short again.
        let nowhere = if self.solver.instance.has_cameras() { 0.8 } else { 0.5 };
        if solution.certificate.work == QUICK_PROOF && solution.guarantee() < nowhere * solution.estimate() {
            self.unprovable_posts = solution.mix.posts.len();
        }
        self.work += solution.work + SIGHTING_WORK * posts.iter().map(|post| post.gains.len() as u64).sum::<u64>();
        self.remember(&solution);
        solution
    }

    /// A round on a solution's own posts.
    pub fn replay(&mut self, solution: &Solution, epsilon: f64) -> Solution {
        self.play(&solution.mix.posts, solution.mix.support(), solution.paths(), epsilon)
    }

    /// A round on the posts of a solution for the same graph with other gains, unless the monitor says stop.
    pub fn take_over(&mut self, other: &Solution) -> Option<Solution> {
        let moved = (!self.stopped()).then(|| other.moved_to(self.solver.instance, other.intruder_mix.clone()))?;
        Some(self.replay(&moved, EPSILON))
    }

    /// A round on a solution's posts and `more`. Gives the better of the two.
    pub fn widen(&mut self, solution: Solution, more: Vec<Post>) -> Solution {
        if more.is_empty() || self.stopped() {
            return solution;
        }
        let posts = [solution.mix.posts.clone(), self.solver.instance.rate_all(more)].concat();
        let next = self.play(&posts, solution.mix.support(), solution.paths(), EPSILON);
        if next.estimate() >= solution.estimate() { next } else { solution }
    }

    pub fn remember(&mut self, solution: &Solution) {
        if self.proven.as_ref().is_none_or(|proven| solution.guarantee() > proven.guarantee()) {
            self.reporter.inspect(|reporter| reporter.guarantee(solution.guarantee()));
            self.proven = Some(solution.clone());
        }
    }
}
