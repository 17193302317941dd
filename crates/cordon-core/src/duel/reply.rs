//! The defender's reply to a mix of routes: greedy placement, and moves of one robot at a time.

use super::Team;
use super::trail::Trail;
use crate::field::detection;
use crate::table::Table;

/// The routes being played, as the posts see them.
pub(super) struct Targets<'a> {
    weights: Vec<f64>,
    /// `(post, chance of detection)` for each route.
    by_route: Vec<&'a [(u32, f64)]>,
    /// `(route, gain)` for each post.
    by_post: Table<(u32, f64)>,
    /// For each post, those that may not be manned with it.
    conflicts: &'a Table<u32>,
}

impl<'a> Targets<'a> {
    /// `routes` gives each route with its probability.
    pub fn new(routes: &[(f64, &'a Trail)], conflicts: &'a Table<u32>) -> Self {
        let entries = routes.iter().zip(0..).flat_map(|((_, trail), route)| {
            trail.chances.iter().map(move |&(post, _)| (post, (route, f64::from(trail.gains[post as usize]))))
        });
        Self {
            weights: routes.iter().map(|route| route.0).collect(),
            by_route: routes.iter().map(|route| &route.1.chances[..]).collect(),
            by_post: Table::grouped(conflicts.len(), entries),
            conflicts,
        }
    }

    /// A deployment of `team`, which may be short of robots.
    pub fn deploy(&'a self, team: &[u32]) -> Deployment<'a> {
        let posts = self.conflicts.len();
        let mut deployment = Deployment {
            targets: self,
            team: team.to_vec(),
            gain: vec![0.0; self.weights.len()],
            missed: vec![0.0; self.weights.len()],
            score: vec![0.0; posts],
            blocked: vec![0; posts],
        };
        for &post in team {
            self.by_post[post].iter().for_each(|&(route, gain)| deployment.gain[route as usize] += gain);
            self.conflicts[post].iter().for_each(|&other| deployment.blocked[other as usize] += 1);
        }
        (0..self.weights.len()).for_each(|route| deployment.refresh(route));
        deployment
    }
}

/// A team being improved.
pub(super) struct Deployment<'a> {
    targets: &'a Targets<'a>,
    team: Team,
    gain: Vec<f64>,
    /// The probability of each route times the chance that the team misses it.
    missed: Vec<f64>,
    /// What one more robot would add on each post.
    score: Vec<f64>,
    blocked: Vec<i32>,
}

impl Deployment<'_> {
    fn refresh(&mut self, route: usize) {
        let missed = self.targets.weights[route] * (-self.gain[route]).exp();
        let change = missed - std::mem::replace(&mut self.missed[route], missed);
        self.targets.by_route[route].iter().for_each(|&(post, chance)| self.score[post as usize] += change * chance);
    }

    /// Adds a robot to a post (`robots` = 1) or takes one off it (−1).
    fn change(&mut self, post: u32, robots: i32) {
        let targets = self.targets;
        for &(route, gain) in &targets.by_post[post] {
            self.gain[route as usize] += f64::from(robots) * gain;
            self.refresh(route as usize);
        }
        targets.conflicts[post].iter().for_each(|&other| self.blocked[other as usize] += robots);
    }

    fn best_post(&self) -> Option<u32> {
        let mut best = (f64::NEG_INFINITY, None);
        for ((&score, &blocked), post) in self.score.iter().zip(&self.blocked).zip(0..) {
            if score > best.0 && blocked == 0 {
                best = (score, Some(post));
            }
        }
        best.1
    }

    /// Adds robots greedily until there are `defenders`, and says whether there was room.
    pub fn fill(&mut self, defenders: usize) -> bool {
        while self.team.len() < defenders {
            let Some(post) = self.best_post() else { return false };
            self.change(post, 1);
            self.team.push(post);
        }
        true
    }

    /// Moves one robot to the best post for it, and says whether that is another.
    pub fn move_robot(&mut self, robot: usize) -> bool {
        let old = self.team[robot];
        self.change(old, -1);
        let clearly_better = |post: &u32| self.score[*post as usize] > self.score[old as usize] * (1.0 + 1e-7) + 1e-15;
        let new = self.best_post().filter(clearly_better).unwrap_or(old);
        self.change(new, 1);
        self.team[robot] = new;
        new != old
    }

    /// Moves robots, `first` first, until no move helps or `moves` are made.
    pub fn improve(&mut self, first: usize, mut moves: usize) {
        let (size, mut settled) = (self.team.len(), 0);
        for robot in (0..size).cycle().skip(first % size.max(1)).take(8 * size) {
            if settled == size || moves == 0 {
                break;
            }
            (settled, moves) = if self.move_robot(robot) { (1, moves - 1) } else { (settled + 1, moves) };
        }
    }

    /// The detection probability and the team, its posts in order.
    pub fn result(&self) -> (f64, Team) {
        let mut team = self.team.clone();
        team.sort_unstable();
        (self.targets.weights.iter().zip(&self.gain).map(|(weight, &gain)| weight * detection(gain)).sum(), team)
    }
}
