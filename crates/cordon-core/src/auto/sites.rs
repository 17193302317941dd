//! A coarse sample of the allowed positions, over the whole map.

use rayon::prelude::*;

use super::sample::sample;
use crate::field::{Field, Post, Spacing, around, link_of};
use crate::table::{Table, Tally, peak, retain};
use crate::{Monitor, Network, Point};

/// The share of the highest load from which a site's surroundings are sampled finely.
const BUSY: f64 = 0.75;
/// About the most links that all sites together may see.
const MAX_SIGHTINGS: f64 = 4e6;

pub(crate) struct Sites {
    pub at: Vec<Point>,
    /// `(link, gain)` for each site.
    pub by_site: Table<(u32, f32)>,
    /// `(site, gain)` for each link.
    pub by_link: Table<(u32, f32)>,
    /// Whether each site still stands for a whole square of the first sample, which is `spacing` wide.
    is_coarse: Vec<bool>,
    spacing: f64,
}

impl Sites {
    pub fn new(field: &Field, network: &Network, monitor: &dyn Monitor) -> Self {
        let mut spacing = field.reach_m() / 2.5;
        if monitor.should_stop().is_some() {
            return Self::empty(spacing);
        }
        let mut positions = sample(field, network, spacing);
        for _ in 0..3 {
            let probes = positions.par_iter().step_by(positions.len() / 64 + 1);
            let sightings =
                (probes.map(|&at| field.post(at).gains.len()).sum::<usize>() * (positions.len() / 64 + 1)) as f64;
            if sightings <= MAX_SIGHTINGS * 1.3 || monitor.should_stop().is_some() {
                break;
            }
            spacing *= (sightings / MAX_SIGHTINGS).sqrt();
            positions = sample(field, network, spacing);
        }
        let mut sites = Self::empty(spacing);
        sites.add(field, &positions, monitor);
        sites.is_coarse.fill(true);
        sites
    }

    fn empty(spacing: f64) -> Self {
        Self { at: Vec::new(), by_site: Table::new(), by_link: Table::new(), is_coarse: Vec::new(), spacing }
    }

    /// Adds a finer sample round the coarse sites with the highest `load`.
    pub fn refine(&mut self, field: &Field, load: &[f64], monitor: &dyn Monitor) {
        let (sites, positions) = self.round_the_busiest(field, load, 4, monitor);
        sites.into_iter().for_each(|site| self.is_coarse[site] = false);
        self.add(field, &positions, monitor);
    }

    /// Such a finer sample, on its own.
    pub fn finer(&self, field: &Field, load: &[f64], monitor: &dyn Monitor) -> Self {
        let mut finer = Self::empty(self.spacing);
        finer.add(field, &self.round_the_busiest(field, load, 1, monitor).1, monitor);
        finer
    }

    /// Coarse sites with a high load, and positions round them that cost about the `part`-th part of the first sample.
    fn round_the_busiest(
        &self,
        field: &Field,
        load: &[f64],
        part: usize,
        monitor: &dyn Monitor,
    ) -> (Vec<usize>, Vec<Point>) {
        let (fine, least) = (self.spacing / 3.0, BUSY * peak(load.iter().copied()));
        let mut busy: Vec<usize> =
            (0..load.len()).filter(|&site| self.is_coarse[site] && load[site] >= least).collect();
        busy.sort_by(|&a, &b| load[b].total_cmp(&load[a]));
        let (mut spacing, mut sites, mut positions) = (Spacing::new(0.7 * fine), Vec::new(), Vec::new());
        let (mut cost, budget) = (0, 400_000 + (self.by_site.item_count() / 4).max(self.len() * 4 / part));
        for site in busy.into_iter().take_while(|_| monitor.should_stop().is_none()) {
            spacing.add(self.at[site]);
            field.ground.visit_samples(around(self.at[site], 0.67 * self.spacing), fine, &mut |near| {
                if spacing.try_add(near) {
                    positions.push(near);
                    cost += 8 + self.by_site[site as u32].len();
                }
            });
            sites.push(site);
            if cost > budget {
                break;
            }
        }
        (sites, positions)
    }

    pub fn add(&mut self, field: &Field, positions: &[Point], monitor: &dyn Monitor) {
        let batches = positions.par_chunks(256).filter(|_| monitor.should_stop().is_none());
        let mut posts: Vec<Post> =
            batches.flat_map_iter(|batch| undominated(batch.iter().map(|&at| field.post(at)).collect())).collect();
        // On a large map each of the two steps takes a good part of a second.
        if monitor.should_stop().is_none() {
            posts = undominated(posts);
        }
        if monitor.should_stop().is_some() {
            posts.clear();
        }
        if !posts.is_empty() || self.by_link.len() == 0 {
            self.extend(field, posts.iter());
        }
    }

    pub fn extend<'a>(&mut self, field: &Field, posts: impl Iterator<Item = &'a Post>) {
        for post in posts {
            self.at.push(post.at);
            self.by_site.push(post.gains.iter().map(|&(link, gain)| (link, gain as f32)));
        }
        self.is_coarse.resize(self.len(), false);
        self.by_link = self.by_site.transposed(field.graph.links.len());
    }

    pub fn len(&self) -> usize {
        self.at.len()
    }

    /// Puts each site's gain on a path in `gains`.
    pub fn tally(&self, path: &[u32], gains: &mut Tally) {
        gains.clear();
        for &arc in path {
            self.by_link[link_of(arc)].iter().for_each(|&(site, gain)| gains.add(site, gain.into()));
        }
    }
}

/// Drops posts that see nothing, and those that see the same links as another but less of each.
fn undominated(mut posts: Vec<Post>) -> Vec<Post> {
    let links = |post: &Post| {
        post.gains
            .iter()
            .fold(0u64, |hash, &(link, _)| (hash ^ u64::from(link + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15))
    };
    let total = |post: &Post| post.gains.iter().map(|(_, gain)| gain).sum::<f64>();
    let mut order: Vec<(u64, std::cmp::Reverse<u64>, usize)> = posts
        .iter()
        .enumerate()
        .map(|(index, post)| (links(post), std::cmp::Reverse(total(post).to_bits()), index))
        .collect();
    order.sort_unstable();
    let mut keep = vec![false; posts.len()];
    for group in order.chunk_by(|a, b| a.0 == b.0) {
        let mut front: Vec<&Post> = Vec::new();
        for &(_, _, index) in group {
            let own = &posts[index];
            let covers =
                |other: &&Post| other.gains.iter().zip(&own.gains).all(|(other, own)| other.1 >= own.1 * 0.999);
            if !own.gains.is_empty() && !front.iter().take(64).any(covers) {
                keep[index] = true;
                front.push(own);
            }
        }
    }
    retain(&mut posts, &keep);
    posts
}
