//! Every way in which the team may get from one draw to the next, and who stands where meanwhile.
//!
//! The intruder knows neither draw nor the order of the robots, so what stands during a wave is a mix over all three.

use std::collections::HashMap;

use cordon_core::Formation;

use crate::outset::Start;
use crate::pair::{Departure, Pair, Party};
use crate::post::{Legend, Post, Spot};
use crate::traffic::Traffic;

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

#[derive(Clone, Copy, Debug)]
struct Part {
    from: Option<Spot>,
    to: Spot,
    wave: Option<usize>,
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
    pub old_posts: Vec<Post>,
}

impl Changeover {
    pub fn new(waves: usize, robots: usize, pairs: usize) -> Self {
        let waves = waves.clamp(1, robots.max(1));
        let orders = if waves == 1 { 1 } else { (MOST_COURSES / pairs.max(1)).clamp(1, robots) };
        Self { waves, orders, courses: Vec::new(), chains_m: Vec::new(), old_posts: Vec::new() }
    }

    /// By place in the team. Over all orders, each robot is equally often in each wave, unless another is in its way.
    pub fn departures(&self, pair: &Pair, order: usize) -> Vec<Departure> {
        pair.departures(&self.schedule(pair, order))
    }

    fn schedule<'a>(&self, pair: &'a Pair, order: usize) -> Vec<Party<'a>> {
        pair.schedule(self.waves, order * pair.robots.len() / self.orders)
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
            for party in self.schedule(pair, order) {
                let in_wave = party.after.iter().filter(|&&other| parts[pair.robots[other].0].wave == Some(party.wave));
                let before = in_wave.map(|&other| chains[other]).fold((0, 0.0f64), |a, b| (a.0.max(b.0), a.1.max(b.1)));
                let (drives, length_m) = pair.chain(&party, traffic);
                let chain = (before.0 + drives, before.1 + length_m);
                self.allow_for(chain);
                for &robot in &party.robots {
                    (chains[robot], parts[pair.robots[robot].0].wave) = (chain, Some(party.wave));
                }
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
        legend: &Legend,
        is_doubted: impl Fn(Post) -> bool,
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
                mix.push(legend.formation(0.0, posts.iter().copied()));
                mix.len() - 1
            });
            mix[index].probability += probability;
        }
        mix[0].probability = (1.0 - mix[1..].iter().map(|formation| formation.probability).sum::<f64>()).max(0.0);
        mix
    }
}
