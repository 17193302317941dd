//! The candidates: a sample of the allowed posts, over the whole map.

use rayon::prelude::*;

use super::sample::{in_doorways, sample};
use crate::collections::{Table, Tally, peak, retain};
use crate::exposure::{Instance, LinkGain, PostGain, RatedPost, around};
use crate::graph::link_of;
use crate::model::{Monitor, Post};

/// The share of the highest load from which a candidate's surroundings are sampled finely.
const BUSY: f64 = 0.75;
/// The share under which it is of no account.
const SLIGHT: f64 = 0.15;
/// About the most links that all candidates together may see.
const MAX_SIGHTINGS: f64 = 4e6;

pub(super) struct Candidates {
    pub posts: Vec<Post>,
    pub by_post: Table<LinkGain<f32>>,
    pub by_link: Table<PostGain<f32>>,
    /// Whether each candidate still stands for a whole square of the first sample, which is `spacing` wide.
    is_unrefined: Vec<bool>,
    spacing: f64,
}

impl Candidates {
    pub fn new(instance: &Instance, monitor: &dyn Monitor) -> Self {
        let mut spacing = instance.reach_m() / if instance.is_vast() { 1.3 } else { 2.5 };
        if monitor.stopped() {
            return Self::empty(spacing);
        }
        let mut posts = sample(instance, spacing);
        for _ in 0..3 {
            let some = posts.par_iter().step_by(posts.len() / 64 + 1);
            let poses = some.flat_map_iter(|&place| instance.rate_poses(place));
            let sightings = (poses.map(|rated| rated.gains.len()).sum::<usize>() * (posts.len() / 64 + 1)) as f64;
            if sightings <= MAX_SIGHTINGS * 1.3 || monitor.stopped() {
                break;
            }
            spacing *= (sightings / MAX_SIGHTINGS).sqrt();
            posts = sample(instance, spacing);
        }
        posts.extend(in_doorways(instance, posts.len() / 4));
        let mut candidates = Self::empty(spacing);
        candidates.add_rated(instance, &posts, |place| instance.rate_poses(place), monitor);
        candidates.is_unrefined.fill(true);
        candidates
    }

    /// The same candidates on another network, but for those whose `load` is slight.
    pub fn moved_to(&self, instance: &Instance, load: &[f64], more: &[Post], monitor: &dyn Monitor) -> Self {
        let least = SLIGHT * peak(load.iter().copied());
        let kept = self.posts.iter().zip(load).filter(|(_, load)| **load >= least).map(|(post, _)| post);
        let mut moved = Self::empty(self.spacing);
        moved.add(instance, &kept.chain(more).copied().collect::<Vec<_>>(), monitor);
        moved
    }

    fn empty(spacing: f64) -> Self {
        Self { posts: Vec::new(), by_post: Table::new(), by_link: Table::new(), is_unrefined: Vec::new(), spacing }
    }

    /// Adds a finer sample round the unrefined candidates with the highest `load`.
    pub fn refine(&mut self, instance: &Instance, load: &[f64], monitor: &dyn Monitor) {
        let (busy, posts) = self.round_the_busiest(instance, load, 4, monitor);
        busy.into_iter().for_each(|candidate| self.is_unrefined[candidate] = false);
        self.add(instance, &posts, monitor);
    }

    /// Such a finer sample, on its own.
    pub fn finer(&self, instance: &Instance, load: &[f64], monitor: &dyn Monitor) -> Self {
        let mut finer = Self::empty(self.spacing);
        finer.add(instance, &self.round_the_busiest(instance, load, 1, monitor).1, monitor);
        finer
    }

    /// Unrefined candidates with a high load, and posts round them that cost about the `part`-th part of the first
    /// sample.
    fn round_the_busiest(
        &self,
        instance: &Instance,
        load: &[f64],
        part: usize,
        monitor: &dyn Monitor,
    ) -> (Vec<usize>, Vec<Post>) {
        let (fine, least) = (self.spacing / 3.0, BUSY * peak(load.iter().copied()));
        let mut busy: Vec<usize> =
            (0..load.len()).filter(|&candidate| self.is_unrefined[candidate] && load[candidate] >= least).collect();
        // Cameras climb instead.
        busy.retain(|&candidate| !instance.is_camera(self.posts[candidate]));
        busy.sort_by(|&a, &b| load[b].total_cmp(&load[a]));
        let (mut spacing, mut done, mut posts) = (instance.spacing(0.7 * fine), Vec::new(), Vec::new());
        let (mut cost, budget) = (0, 400_000 + (self.by_post.item_count() / 4).max(self.len() * 4 / part));
        for candidate in busy.into_iter().take_while(|_| !monitor.stopped()) {
            let own = self.posts[candidate];
            spacing.add(own);
            instance.allowed.visit_samples(around(own.at, 0.67 * self.spacing), fine, &mut |near| {
                if near.level == own.level && spacing.try_add(own.moved_to(near.at)) {
                    posts.push(own.moved_to(near.at));
                    cost += 8 + self.by_post[candidate as u32].len();
                }
            });
            done.push(candidate);
            if cost > budget {
                break;
            }
        }
        (done, posts)
    }

    pub fn add(&mut self, instance: &Instance, posts: &[Post], monitor: &dyn Monitor) {
        self.add_rated(instance, posts, |post| [instance.rate(post)], monitor);
    }

    fn add_rated<R: IntoIterator<Item = RatedPost>>(
        &mut self,
        instance: &Instance,
        posts: &[Post],
        rate: impl Fn(Post) -> R + Sync,
        monitor: &dyn Monitor,
    ) {
        let batches =
            posts.par_chunks(if instance.exposure.floors.is_empty() { 256 } else { 16 }).filter(|_| !monitor.stopped());
        let mut rated: Vec<RatedPost> =
            batches.flat_map_iter(|batch| undominated(batch.iter().flat_map(|&post| rate(post)).collect())).collect();
        // On a large map each of the two steps takes a good part of a second.
        if !monitor.stopped() {
            rated = undominated(rated);
        }
        if monitor.stopped() {
            rated.clear();
        }
        if !rated.is_empty() || self.by_link.len() == 0 {
            self.extend(instance, rated.iter());
        }
    }

    pub fn extend<'a>(&mut self, instance: &Instance, posts: impl Iterator<Item = &'a RatedPost>) {
        for post in posts {
            self.posts.push(post.post);
            self.by_post.push(post.gains.iter().map(LinkGain::rounded));
        }
        self.is_unrefined.resize(self.len(), false);
        self.by_link = self
            .by_post
            .transposed(instance.graph.links.len(), |post, LinkGain { link, gain }| (link, PostGain { post, gain }));
    }

    pub fn len(&self) -> usize {
        self.posts.len()
    }

    /// Puts each candidate's gain on a path in `gains`.
    pub fn tally(&self, path: &[u32], gains: &mut Tally) {
        gains.clear();
        for &arc in path {
            self.by_link[link_of(arc)].iter().for_each(|seen| gains.add(seen.post, seen.gain.into()));
        }
    }
}

/// Drops posts that see nothing, and those that see the same links as another of their kind but less of each.
fn undominated(mut posts: Vec<RatedPost>) -> Vec<RatedPost> {
    let links = |post: &RatedPost| {
        post.gains.iter().fold(u64::from(post.post.kind) << 40, |hash, seen| {
            (hash ^ u64::from(seen.link + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        })
    };
    let total = |post: &RatedPost| post.gains.iter().map(|seen| seen.gain).sum::<f64>();
    let mut order: Vec<(u64, std::cmp::Reverse<u64>, usize)> = posts
        .iter()
        .enumerate()
        .map(|(index, post)| (links(post), std::cmp::Reverse(total(post).to_bits()), index))
        .collect();
    order.sort_unstable();
    let mut keep = vec![false; posts.len()];
    for group in order.chunk_by(|a, b| a.0 == b.0) {
        let mut front: Vec<&RatedPost> = Vec::new();
        for &(_, _, index) in group {
            let own = &posts[index];
            let covers = |other: &&RatedPost| {
                other.gains.iter().zip(&own.gains).all(|(other, own)| other.gain >= own.gain * 0.999)
            };
            if !own.gains.is_empty() && !front.iter().take(64).any(covers) {
                keep[index] = true;
                front.push(own);
            }
        }
    }
    retain(&mut posts, &keep);
    posts
}
