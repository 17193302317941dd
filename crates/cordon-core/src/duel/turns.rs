//! One turn of each side in a duel.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::SliceRandom;

use super::beam::Caution;
use super::reply::Targets;
use super::trail::Trail;
use super::{Duel, Rules, Team, slack};
use crate::table::{Tally, retain};

/// How many of the teams in play are improved until no move helps, in each turn.
const FULLY_IMPROVED: usize = 3;
/// The weight of the recent mixes beside the present one in the route search, and how fast they fade.
const CAUTION: f32 = 0.3;
const MEMORY: f32 = 0.8;

impl Duel<'_> {
    /// Adds teams that beat the intruder's mix, and counts them.
    pub(super) fn answer_attack(&mut self, tolerance: f64) -> usize {
        let played = self.lp.defence().len();
        let spare = 30 + played / 2;
        // Far from the equilibrium, being idle says nothing of a team's or a route's worth.
        if self.teams.len().max(self.trails.len()) > played + 2 * spare && self.lp.value() > 0.5 * self.attack.0 {
            let [teams, trails] = self.lp.trim(spare);
            retain(&mut self.teams, &teams);
            retain(&mut self.trails, &trails);
        }
        let (value, attack) = (self.lp.value(), self.lp.attack());
        let mut replies = self.replies(&attack);
        replies.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        replies.dedup_by(|a, b| a.1 == b.1);
        let best = replies.first().map_or(value, |reply| reply.0.max(value));
        if best < self.attack.0 {
            self.attack = (best, attack.iter().map(|&(route, share)| (share, self.trails[route].clone())).collect());
        }
        replies.retain(|reply| reply.0 > value + 0.1 * slack(value, tolerance));
        replies.truncate(10 + played);
        for (_, team) in &replies {
            self.lp.add_team(|route| self.trails[route].payoff(team));
            self.teams.push(team.clone());
        }
        replies.len()
    }

    fn replies(&mut self, attack: &[(usize, f64)]) -> Vec<(f64, Team)> {
        let routes: Vec<(f64, &Trail)> = attack.iter().map(|&(route, share)| (share, &*self.trails[route])).collect();
        let squad = match &self.rules {
            Rules::Any(squad) => *squad,
            Rules::Listed(teams) => {
                let worth = |team: &Team| routes.iter().map(|(share, trail)| share * trail.payoff(team)).sum();
                return teams.iter().map(|team| (worth(team), team.clone())).collect();
            }
        };
        let targets = Targets::new(&routes, &self.conflicts);
        let mut replies = Vec::new();
        let mut greedy = targets.deploy(&[]);
        if greedy.fill(squad.defenders) {
            greedy.improve(0, usize::MAX);
            replies.push(greedy.result());
        }
        // Most teams move only one robot, which lets the mix shift a little at a time.
        let mut played = self.lp.defence();
        played.shuffle(&mut self.rng);
        for (rank, &(team, _)) in played.iter().enumerate().take(FULLY_IMPROVED + 2 + played.len() / 4) {
            let mut deployment = targets.deploy(&self.teams[team]);
            let moves = if rank < FULLY_IMPROVED { usize::MAX } else { 1 };
            deployment.improve(self.rng.random_range(0..squad.defenders), moves);
            replies.push(deployment.result());
        }
        replies
    }

    /// Adds routes that beat the defender's mix, and counts them.
    pub(super) fn answer_defence(&mut self, tolerance: f64) -> usize {
        let value = self.lp.value();
        let mix: Vec<(f64, Team)> =
            self.lp.defence().into_iter().map(|(team, share)| (share, self.teams[team].clone())).collect();
        self.usage.iter_mut().for_each(|usage| *usage *= MEMORY);
        for (share, team) in &mix {
            team.iter().for_each(|&post| self.usage[post as usize] += (1.0 - MEMORY) * *share as f32);
        }
        let margin = 0.1 * slack(value, tolerance);
        let (mut least, mut added) = self.find_routes(&mix, CAUTION, self.width, value - margin);
        if added == 0 || least > self.defence.0 {
            // Before this mix counts as the best, let the search aim at it alone.
            let (plain, more) = self.find_routes(&mix, 1e-4, self.width, least.min(value) - margin);
            (least, added) = (least.min(plain), added + more);
        }
        if least.min(value) > self.defence.0 {
            let newest = self.trails[self.trails.len() - added..].iter().map(|trail| (trail.detection(&mix), trail));
            self.refutation = newest.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, trail)| trail.clone());
            self.defence = (least.min(value), mix);
        }
        added
    }

    /// Adds routes that `mix` detects with less than `limit`. Gives the least detection, and how many were added.
    pub(super) fn find_routes(&mut self, mix: &[(f64, Team)], caution: f32, width: u8, limit: f64) -> (f64, usize) {
        let least_use = 0.1 * self.usage.iter().sum::<f32>() / self.usage.len() as f32;
        let by_post: Vec<f32> = self.usage.iter().map(|usage| caution * usage).collect();
        let caution = Caution { every_post: caution * least_use, by_post: &by_post };
        let finds = self.beam.search(&self.arena, mix, caution, width, limit);
        self.spent += (self.arena.crossings.len() * usize::from(width) * (100 + mix.len())) as u64;

        // Routes on which the same two posts matter most are alike, and the first of them will do.
        let (mut kinds, mut trails, mut gains) = (HashSet::new(), Vec::new(), Tally::new(self.posts.len()));
        let most = 10 + mix.len() / 2;
        let (least, safest) = finds.safest(&self.arena).unzip();
        for arcs in safest.into_iter().chain(finds.routes(&self.arena)).take(8 * most) {
            gains.clear();
            arcs.iter().flat_map(|&arc| self.arena.watchers_of(arc)).for_each(|&(post, gain)| gains.add(post, gain));
            let mut foremost = [(0.0, u32::MAX); 2];
            for (post, gain) in gains.iter() {
                let entry = (gain * f64::from(self.usage[post as usize] + least_use + 1e-9), post);
                if entry.0 > foremost[0].0 {
                    foremost = [entry, foremost[0]];
                } else if entry.0 > foremost[1].0 {
                    foremost[1] = entry;
                }
            }
            if kinds.insert(foremost.map(|(_, post)| post)) {
                trails.push(Trail::of_crossings(&self.arena, self.posts.len(), arcs));
            }
            if trails.len() == most {
                break;
            }
        }
        let added = trails.len();
        trails.into_iter().for_each(|trail| self.add_trail(trail));
        (least.unwrap_or(f64::INFINITY), added)
    }
}
