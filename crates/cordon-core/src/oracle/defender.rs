//! The defender's oracle: good responses to a mix of routes, by greedy placement and moves of one robot at a time.

use std::sync::Arc;

use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};

use super::column::{Column, Sighting};
use super::team::Team;
use crate::collections::{Table, Weighted};
use crate::exposure::{PostIndices, RatedPost};
use crate::model::detection;

/// How many of the formations in play are improved until no move helps, each time.
const FULLY_IMPROVED: usize = 3;

/// Which formations the defender may play.
pub(crate) enum Choice {
    Any(Team),
    Listed(Vec<PostIndices>),
}

/// A formation, and its detection probability against the intruder's mix.
pub(super) struct Response {
    pub value: f64,
    pub formation: PostIndices,
}

pub(super) struct DefenderOracle {
    pub choice: Choice,
    /// For each post, those that may not be manned with it.
    conflicts: Table<u32>,
    kinds: Vec<u32>,
    rng: ChaCha8Rng,
}

impl DefenderOracle {
    pub fn new(posts: &[Arc<RatedPost>], choice: Choice, seed: u64) -> Self {
        let separation_m = if let Choice::Any(team) = &choice { team.separation_m } else { 0.0 };
        let mut conflicts = Table::new();
        for post in posts {
            let others = if separation_m > 0.0 { 0..posts.len() as u32 } else { 0..0 };
            conflicts.push(others.filter(|&other| posts[other as usize].at().distance(post.at()) < separation_m));
        }
        Self {
            choice,
            conflicts,
            kinds: posts.iter().map(|rated| rated.post.kind).collect(),
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// Distinct responses to `routes`, the best first. Most start from a formation that is `played` now.
    pub fn respond(&mut self, routes: &[Weighted<Arc<Column>>], played: Vec<Weighted<PostIndices>>) -> Vec<Response> {
        let mut responses = match &self.choice {
            Choice::Any(team) => self.search(*team, routes, played),
            Choice::Listed(formations) => {
                let value = |formation| routes.iter().map(|route| route.weight * route.item.payoff(formation)).sum();
                formations.iter().map(|listed| Response { value: value(listed), formation: listed.clone() }).collect()
            }
        };
        responses.sort_by(|a, b| b.value.total_cmp(&a.value).then_with(|| a.formation.cmp(&b.formation)));
        responses.dedup_by(|a, b| a.formation == b.formation);
        responses
    }

    fn search(
        &mut self,
        team: Team,
        routes: &[Weighted<Arc<Column>>],
        mut played: Vec<Weighted<PostIndices>>,
    ) -> Vec<Response> {
        let entries = routes.iter().zip(0..).flat_map(|(Weighted { item: column, .. }, route)| {
            column.sightings.iter().map(move |seen| (seen.post, (route, f64::from(column.gains[seen.post as usize]))))
        });
        let by_post = Table::grouped(self.conflicts.len(), entries);
        let place = |formation: &[u32]| Placing::new(routes, &by_post, &self.conflicts, &self.kinds, formation);
        let mut responses = Vec::new();
        let mut greedy = place(&[]);
        if greedy.fill(team) {
            greedy.improve(0, usize::MAX);
            responses.push(greedy.response());
        }
        // Most formations move only one robot, which lets the mix shift a little at a time.
        played.shuffle(&mut self.rng);
        for (rank, formation) in played.iter().enumerate().take(FULLY_IMPROVED + 2 + played.len() / 4) {
            let mut placing = place(&formation.item);
            let robot = self.rng.random_range(0..team.defenders);
            placing.improve(robot, if rank < FULLY_IMPROVED { usize::MAX } else { 1 });
            responses.push(placing.response());
            if team.is_mixed() {
                // Two robots of different kinds can change places only if both leave.
                let kind = |slot: usize| self.kinds[formation.item[slot] as usize];
                let others: Vec<usize> = (0..team.defenders).filter(|&other| kind(other) != kind(robot)).collect();
                let leaving = [robot, others.choose(&mut self.rng).copied().unwrap_or(robot)];
                let staying = (0..team.defenders).filter(|slot| !leaving.contains(slot));
                let mut placing = place(&staying.map(|slot| formation.item[slot]).collect::<Vec<_>>());
                responses.extend(placing.fill(team).then(|| placing.response()));
            }
        }
        responses
    }
}

/// A formation being improved. It may be short of robots.
struct Placing<'a> {
    routes: &'a [Weighted<Arc<Column>>],
    /// `(route, gain)` for each post.
    by_post: &'a Table<(u32, f64)>,
    conflicts: &'a Table<u32>,
    kinds: &'a [u32],
    formation: PostIndices,
    gain: Vec<f64>,
    /// The probability of each route times the chance that the formation misses it.
    missed: Vec<f64>,
    /// What one more robot would add on each post.
    score: Vec<f64>,
    blocked: Vec<i32>,
}

impl<'a> Placing<'a> {
    fn new(
        routes: &'a [Weighted<Arc<Column>>],
        by_post: &'a Table<(u32, f64)>,
        conflicts: &'a Table<u32>,
        kinds: &'a [u32],
        formation: &[u32],
    ) -> Self {
        let mut gain: Vec<f64> = routes.iter().map(|route| route.item.base_gain()).collect();
        let mut blocked = vec![0; conflicts.len()];
        for &post in formation {
            by_post[post].iter().for_each(|&(route, more)| gain[route as usize] += more);
            conflicts[post].iter().for_each(|&other| blocked[other as usize] += 1);
        }
        let (missed, score) = (vec![0.0; routes.len()], vec![0.0; conflicts.len()]);
        let mut placing =
            Self { routes, by_post, conflicts, kinds, formation: formation.to_vec(), gain, missed, score, blocked };
        (0..routes.len()).for_each(|route| placing.refresh(route));
        placing
    }

    fn refresh(&mut self, route: usize) {
        let missed = self.routes[route].weight * (-self.gain[route]).exp();
        let change = missed - std::mem::replace(&mut self.missed[route], missed);
        for &Sighting { post, chance } in &self.routes[route].item.sightings {
            self.score[post as usize] += change * chance;
        }
    }

    /// Adds a robot to a post (`robots` = 1) or takes one off it (−1).
    fn change(&mut self, post: u32, robots: i32) {
        for &(route, gain) in &self.by_post[post] {
            self.gain[route as usize] += f64::from(robots) * gain;
            self.refresh(route as usize);
        }
        self.conflicts[post].iter().for_each(|&other| self.blocked[other as usize] += robots);
    }

    /// The best post of any kind that is `wanted`.
    fn best_post(&self, wanted: impl Fn(u32) -> bool) -> Option<u32> {
        let mut best = (f64::NEG_INFINITY, None);
        for ((&score, &blocked), post) in self.score.iter().zip(&self.blocked).zip(0..) {
            if score > best.0 && blocked == 0 && wanted(self.kinds[post as usize]) {
                best = (score, Some(post));
            }
        }
        best.1
    }

    /// Adds robots greedily until the team is whole, and says whether there was room.
    fn fill(&mut self, team: Team) -> bool {
        let mut spare = team.counts().to_vec();
        self.formation.iter().for_each(|&post| spare[self.kinds[post as usize] as usize] -= 1);
        while self.formation.len() < team.defenders {
            let Some(post) = self.best_post(|kind| spare[kind as usize] > 0) else { return false };
            spare[self.kinds[post as usize] as usize] -= 1;
            self.change(post, 1);
            self.formation.push(post);
        }
        true
    }

    /// Moves one robot to the best post for it, and says whether that is another.
    fn move_robot(&mut self, robot: usize) -> bool {
        let old = self.formation[robot];
        self.change(old, -1);
        let clearly_better = |post: &u32| self.score[*post as usize] > self.score[old as usize] * (1.0 + 1e-7) + 1e-15;
        let new = self.best_post(|kind| kind == self.kinds[old as usize]).filter(clearly_better).unwrap_or(old);
        self.change(new, 1);
        self.formation[robot] = new;
        new != old
    }

    /// Moves robots, `first` first, until no move helps or `moves` are made.
    fn improve(&mut self, first: usize, mut moves: usize) {
        let (size, mut settled) = (self.formation.len(), 0);
        for robot in (0..size).cycle().skip(first % size.max(1)).take(8 * size) {
            if settled == size || moves == 0 {
                break;
            }
            (settled, moves) = if self.move_robot(robot) { (1, moves - 1) } else { (settled + 1, moves) };
        }
    }

    /// Its posts are put in order, so that equal formations look alike.
    fn response(mut self) -> Response {
        self.formation.sort_unstable();
        let value = self.routes.iter().zip(&self.gain).map(|(route, &gain)| route.weight * detection(gain)).sum();
        Response { value, formation: self.formation }
    }
}
