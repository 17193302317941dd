//! Raises the guarantee round by round. Each round is a duel on the posts in use and some new ones.

use std::sync::Arc;

use super::Survey;
use super::candidates::{band, clusters, neighbours, promising, shortlist};
use crate::contest::{Contest, DUEL_WORK, Effort, QUICK_PROOF, Solution};
use crate::duel::{Rules, Team, seed_teams, slack};
use crate::field::{Path, Post};
use crate::{Placement, Point, Proof, Result};

const MAX_ROUNDS: u32 = 30;
/// How near the equilibrium a round's duel gets, and the rise below which a round counts as stalled.
const TOLERANCE: f64 = 0.003;
/// The multiplications that it costs to work out and index what one post sees of one link.
const SIGHTING_WORK: u64 = 400;

/// How far a climb goes.
#[derive(Clone, Copy)]
pub(super) struct Stamina {
    /// The multiplications after which it begins no further round.
    pub work: u64,
    /// Those that dropping posts may take on top.
    pub thinning_work: u64,
    /// Those after which one duel ends.
    pub duel_work: u64,
    /// The shortest move of a post, as a share of the sensor's reach.
    pub last_step: f64,
}

impl Stamina {
    /// Only games with hundreds of posts use up this work.
    pub const FULL: Self =
        Self { work: 5_000_000_000, thinning_work: 5_000_000_000, duel_work: DUEL_WORK, last_step: 1.0 / 25.0 };
}

pub(super) struct Climb<'a> {
    pub contest: &'a Contest<'a>,
    /// Without one, posts only move to places nearby.
    survey: Option<&'a Survey>,
    /// The solution with the highest floor so far. The climb itself follows the estimates, since on a lattice a mix
    /// with many posts can be too hard to prove.
    pub proven: Option<Solution>,
    /// The multiplications done so far, and those that each proof may do.
    pub work: u64,
    pub proof: u64,
    pub stamina: Stamina,
    /// The fewest posts of a mix on which a quick proof got nowhere.
    unprovable_posts: usize,
}

impl<'a> Climb<'a> {
    pub fn new(contest: &'a Contest<'a>, survey: Option<&'a Survey>, stamina: Stamina) -> Self {
        Self { contest, survey, proven: None, work: 0, proof: QUICK_PROOF, stamina, unprovable_posts: usize::MAX }
    }

    pub fn play<'p>(
        &mut self,
        posts: &[Arc<Post>],
        seeds: Vec<Team>,
        paths: impl Iterator<Item = &'p Path>,
        tolerance: f64,
    ) -> Solution {
        let contest = self.contest;
        // Robots that must keep apart can block each other's moves, so every team is tried where they are few.
        let listed = (contest.squad.separation_m > 0.0).then(|| contest.squad.all_teams(posts)).flatten();
        let rules = listed.map_or(Rules::Any(contest.squad), Rules::Listed);
        let cost = self.survey.map_or(&contest.field.graph.lengths_m, |survey| &survey.spread.cost);
        let duel = contest.duel(posts, rules, seeds, paths, cost);
        let floor = self.proven.as_ref().map_or(0.0, Solution::floor);
        let worth_proving = if self.proof == QUICK_PROOF && floor > 0.0 { floor + slack(floor, 0.005) } else { 0.0 };
        let unprovable_posts = if self.proof == QUICK_PROOF { self.unprovable_posts } else { usize::MAX };
        let work = self.stamina.duel_work;
        let effort = Effort { work, proof: self.proof, worth_proving, unprovable_posts, ..Effort::new(tolerance) };
        let solution = contest.settle(duel, effort);
        if solution.certificate.work == QUICK_PROOF && solution.floor() < 0.5 * solution.estimate() {
            self.unprovable_posts = solution.mix.posts.len();
        }
        self.work += solution.work + SIGHTING_WORK * posts.iter().map(|post| post.gains.len() as u64).sum::<u64>();
        self.remember(&solution);
        solution
    }

    /// Plays again on a solution's own posts.
    pub fn replay(&mut self, solution: &Solution) -> Solution {
        self.play(&solution.mix.posts, solution.teams(), solution.paths(), TOLERANCE)
    }

    pub fn remember(&mut self, solution: &Solution) {
        if self.proven.as_ref().is_none_or(|proven| solution.floor() > proven.floor()) {
            self.contest.report(|progress| progress.guarantee = progress.guarantee.max(solution.floor()));
            self.proven = Some(solution.clone());
        }
    }

    /// The first solution: on the sites that stood in the spread routes' way, and on the cut, which leaves no hole.
    pub fn open(&mut self, survey: &Survey, on_cut: &Solution) -> Result<Solution> {
        let (Survey { sites, spread, .. }, field) = (survey, self.contest.field);
        let mut posts = on_cut.mix.posts.clone();
        let most = 60 + 2 * posts.len();
        let mut offered = shortlist(field, &sites.at, &spread.blame, most);
        if let Placement::Posts(listed) = &field.ground.placement
            && listed.len() <= 2 * most
        {
            offered.extend(listed.iter().filter(|&&at| field.ground.is_free(at)).map(|&at| (at, 0.0)));
        }
        let (positions, blame): (Vec<Point>, Vec<f64>) = offered.into_iter().unzip();
        let usage = [vec![0.0; posts.len()], blame].concat();
        let paths = spread.routes.iter().rev().take(20 + positions.len()).map(|(_, path)| path).chain(on_cut.paths());
        posts.extend(field.posts(positions));
        let mut seeds = seed_teams(field, &mut posts, &usage, self.contest.squad)?;
        seeds.extend(on_cut.teams());
        let solution = self.play(&posts, seeds, paths, 0.01);
        // A mix that is hard to prove is slow to improve as well.
        let unwieldy = solution.certificate.proof == Proof::Capped && solution.work > Stamina::FULL.work / 50;
        Ok(if unwieldy { self.thin(solution, 0.004, 3) } else { solution })
    }

    /// A solution for this team on the posts of one for another.
    pub fn adapt(&mut self, other: &Solution) -> Result<Solution> {
        let mut posts = other.mix.posts.clone();
        let seeds = seed_teams(self.contest.field, &mut posts, &other.mix.usage(), self.contest.squad)?;
        Ok(self.play(&posts, seeds, other.paths(), TOLERANCE))
    }

    /// Plays on the solution's posts and `more`, and gives the better of the two.
    pub fn widen(&mut self, solution: Solution, more: Vec<Point>) -> Solution {
        if more.is_empty() || self.contest.stopped() {
            return solution;
        }
        let posts = [solution.mix.posts.clone(), self.contest.field.posts(more)].concat();
        let next = self.play(&posts, solution.teams(), solution.paths(), TOLERANCE);
        if next.estimate() >= solution.estimate() { next } else { solution }
    }

    /// Tries sites farther off, and ever shorter moves of the posts, the first `step` times the sensor's reach.
    pub fn refine(&mut self, mut solution: Solution, mut step: f64) -> Solution {
        let Contest { field, squad, .. } = self.contest;
        let has_risen = |now: &Solution, before: f64| now.estimate() - before >= slack(before, TOLERANCE);
        let mut try_band = step > 2.0 * self.stamina.last_step;
        for round in 0..MAX_ROUNDS {
            if step < self.stamina.last_step || self.work > self.stamina.work || self.contest.stopped() {
                break;
            }
            let (before, step_m) = (solution.estimate(), step * field.reach_m());
            // The golden angle, so that no direction is tried twice.
            let turn = f64::from(round) * 0.382;
            let mut more = neighbours(field, &solution.mix, step_m, turn);
            if squad.separation_m > step_m {
                more.extend(neighbours(field, &solution.mix, 1.02 * squad.separation_m, turn));
            }
            let groups = clusters(field, &solution.mix, 2.5 * step_m);
            more.extend(groups.into_iter().filter(|(_, group)| group.len() > 1).map(|(at, _)| at));
            let far_off =
                self.survey.map_or_else(Vec::new, |survey| promising(field, survey, &solution, squad.defenders));
            let closing_holes = before == 0.0 && !far_off.is_empty();
            let work_before = self.work;
            solution = self.widen(solution, [more, far_off].concat());
            if closing_holes || has_risen(&solution, before) {
                continue;
            }
            if self.work - work_before > self.stamina.duel_work {
                // The duel ran out of work, and would again with shorter moves.
                break;
            }
            if let Some(survey) = self.survey.filter(|_| try_band) {
                let (before, more) = (solution.estimate(), band(field, survey, &solution.mix));
                solution = self.widen(solution, more);
                try_band = has_risen(&solution, before);
            }
            step /= 2.0;
        }
        solution
    }
}
