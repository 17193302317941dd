//! Every way in which the team may get from one draw to the next, and who stands where meanwhile.
//!
//! The intruder knows neither draw nor the order of the robots, so what stands during a wave is a mix over all three.

use std::collections::HashMap;

use cordon_core::{Formation, Point};

use crate::outset::Start;
use crate::traffic::{Moves, Traffic};

/// Mixes beyond this size take too long to prove. The unlikeliest pairs of draws then count as if nobody stood.
pub(crate) const MOST_COURSES: usize = 6000;

/// What is counted on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The robots of earlier waves on their new posts, and those of later ones on their old posts.
    Wave(usize),
    /// Only the robots whose post is in both draws. That holds however long the drives take.
    Stayers,
    /// The new draw.
    Held,
}

/// When one robot leaves.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Departure {
    /// `None` if it keeps its post.
    pub wave: Option<usize>,
    /// The robots that must have arrived first.
    pub after: Vec<usize>,
}

/// A post, with its level.
pub(crate) type Spot = (Point, i32);

#[derive(Clone, Copy, Debug)]
struct Part {
    from: Option<Spot>,
    to: Spot,
    wave: Option<usize>,
}

/// One pair of draws, with the robots in the order of their starts. That makes the mixes the same in every episode,
/// whichever robot is where, so their proofs can be kept.
pub(crate) struct Pair {
    /// Turns the order of the waves, so that it is balanced over the pairs even with one order to each.
    pub turn: usize,
    /// Each robot's place in the team, its start and its new post.
    pub robots: Vec<(usize, Start, Spot)>,
    pub moves: Moves,
}

#[derive(Clone, Debug)]
pub(crate) struct Changeover {
    pub waves: usize,
    /// The number of orders, of which one is drawn.
    pub orders: usize,
    /// Each pair of draws in each order, with its probability and every robot's part.
    courses: Vec<(f64, Vec<Part>)>,
    /// For 1, 2, ... drives that follow each other within a wave, the most that they add up to.
    pub chains_m: Vec<f64>,
    /// The last plan's posts.
    pub old_posts: Vec<Point>,
    has_levels: bool,
}

impl Changeover {
    pub fn new(waves: usize, robots: usize, pairs: usize, has_levels: bool) -> Self {
        let waves = waves.clamp(1, robots.max(1));
        let orders = if waves == 1 { 1 } else { (MOST_COURSES / pairs.max(1)).clamp(1, robots) };
        Self { waves, orders, courses: Vec::new(), chains_m: Vec::new(), old_posts: Vec::new(), has_levels }
    }

    /// By place in the team. Over all orders, each robot is equally often in each wave, unless another is in its way.
    pub fn departures(&self, pair: &Pair, order: usize) -> Vec<Departure> {
        let mut departures = vec![Departure::default(); pair.robots.len()];
        for (robot, wave, after) in self.schedule(pair, order) {
            let after = after.into_iter().map(|other| pair.robots[other].0).collect();
            departures[pair.robots[robot].0] = Departure { wave: Some(wave), after };
        }
        departures
    }

    /// The robots that move, in their order, each with its wave and with those that it waits for.
    fn schedule(&self, pair: &Pair, order: usize) -> Vec<(usize, usize, Vec<usize>)> {
        let count = pair.robots.len();
        let rank = |robot: usize| (robot + pair.turn + order * count / self.orders) % count;
        let moves = |robot: usize| {
            let (_, start, (post, level)) = pair.robots[robot];
            start != Start::OnPost(post, level)
        };
        let mut waves: Vec<_> = (0..count).filter(|&it| moves(it)).map(|it| rank(it) * self.waves / count).collect();
        waves.sort_unstable();
        let movers = pair.moves.in_order(rank).into_iter().filter(|&(robot, _)| moves(robot));
        let scheduled = movers.zip(waves).map(|((robot, mut after), wave)| {
            after.retain(|&other| moves(other));
            (robot, wave, after)
        });
        scheduled.collect()
    }

    pub fn add(&mut self, probability: f64, pair: &Pair, traffic: &Traffic) {
        let mut by_team: Vec<_> = pair.robots.clone();
        by_team.sort_by_key(|robot| robot.0);
        for order in 0..self.orders {
            let part = |&(_, start, to): &(usize, Start, Spot)| Part {
                from: if let Start::OnPost(post, level) = start { Some((post, level)) } else { None },
                to,
                wave: None,
            };
            let mut parts: Vec<Part> = by_team.iter().map(part).collect();
            let mut chains = vec![(0, 0.0f64); parts.len()];
            for (robot, wave, after) in self.schedule(pair, order) {
                let in_wave = after.into_iter().filter(|&other| parts[pair.robots[other].0].wave == Some(wave));
                let (drives, length_m) =
                    in_wave.map(|other| chains[other]).fold((0, 0.0f64), |a, b| (a.0.max(b.0), a.1.max(b.1)));
                chains[robot] = (drives + 1, length_m + traffic.length_m(pair.moves.moves[robot]));
                self.allow_for(chains[robot]);
                parts[pair.robots[robot].0].wave = Some(wave);
            }
            self.courses.push((probability / self.orders as f64, parts));
        }
    }

    pub fn allow_for(&mut self, (drives, length_m): (usize, f64)) {
        self.chains_m.resize(self.chains_m.len().max(drives), 0.0);
        self.chains_m[drives - 1] = self.chains_m[drives - 1].max(length_m);
    }

    /// The stages that have a figure of their own.
    pub fn stages(&self) -> impl Iterator<Item = Stage> + use<> {
        (0..if self.waves > 1 { self.waves } else { 0 }).map(Stage::Wave).chain([Stage::Stayers])
    }

    /// The posts on which the robots that are `present` stand during a wave, or with `None` throughout. A course that
    /// leads from or to a doubted post counts for nothing.
    pub fn standing(
        &self,
        wave: Option<usize>,
        present: &[bool],
        is_doubted: impl Fn(Point) -> bool,
    ) -> Vec<Formation> {
        let key = |&(post, level): &Spot| (post.key(), level);
        let (mut mix, mut index_of) = (vec![Formation::new(0.0, Vec::new())], HashMap::from([(Vec::new(), 0)]));
        for (probability, parts) in &self.courses {
            let counts =
                !parts.iter().flat_map(|part| part.from.into_iter().chain([part.to])).any(|it| is_doubted(it.0));
            let stands = |(part, &present): (&Part, &bool)| match (part.wave, wave) {
                _ if !(present && counts) => None,
                (None, _) => Some(part.to),
                (Some(own), Some(now)) if own < now => Some(part.to),
                (Some(own), Some(now)) if own > now => part.from,
                _ => None,
            };
            let mut posts: Vec<Spot> = parts.iter().zip(present).filter_map(stands).collect();
            posts.sort_by_key(key);
            let index = *index_of.entry(posts.iter().map(key).collect::<Vec<_>>()).or_insert_with(|| {
                let mut formation = Formation::new(0.0, posts.iter().map(|post| post.0).collect());
                formation.levels = posts.iter().filter(|_| self.has_levels).map(|post| post.1).collect();
                mix.push(formation);
                mix.len() - 1
            });
            mix[index].probability += probability;
        }
        mix[0].probability = (1.0 - mix[1..].iter().map(|formation| formation.probability).sum::<f64>()).max(0.0);
        mix
    }
}
