//! The intruder's oracle: unlike routes that beat a mix.

use std::collections::HashSet;

use super::beam::beam_search;
use super::column::Column;
use super::link_chances::{Penalty, PostChances};
use crate::collections::{Tally, Weighted};
use crate::exposure::PostIndices;
use crate::proof::ZoneGraph;

/// How slowly earlier mixes fade.
const MEMORY: f32 = 0.8;
/// A search gives one more route for so many crossings, up to a limit.
const CROSSINGS_PER_ROUTE: usize = 300;
const MOST_SCATTERED: usize = 200;

pub(super) struct IntruderOracle {
    chances: PostChances,
    /// The recent mean number of robots on each post.
    usage: Vec<f32>,
    /// In multiplications.
    pub work: u64,
}

pub(super) struct Responses {
    /// The least detection probability found.
    pub least: f64,
    pub routes: Vec<Column>,
}

impl IntruderOracle {
    pub fn new(zones: &ZoneGraph, posts: usize) -> Self {
        Self { chances: PostChances::new(zones, posts), usage: vec![0.0; posts], work: 0 }
    }

    /// Notes a mix that the defender has played.
    pub fn remember(&mut self, mix: &[Weighted<PostIndices>]) {
        self.usage.iter_mut().for_each(|usage| *usage *= MEMORY);
        for Weighted { weight, item: formation } in mix {
            formation.iter().for_each(|&post| self.usage[post as usize] += (1.0 - MEMORY) * *weight as f32);
        }
    }

    /// Routes that `mix` detects with less than `limit`, from a beam of `width` labels to a zone. The recent mixes
    /// count with `recent_weight` beside this one.
    pub fn respond(
        &mut self,
        zones: &ZoneGraph,
        mix: &[Weighted<PostIndices>],
        recent_weight: f32,
        width: u8,
        limit: f64,
    ) -> Responses {
        let posts = self.usage.len();
        let least_use = 0.1 * self.usage.iter().sum::<f32>() / posts as f32;
        let by_post: Vec<f32> = self.usage.iter().map(|usage| recent_weight * usage).collect();
        let penalty = Penalty { every_post: recent_weight * least_use, by_post: &by_post };
        let found = beam_search(zones, &self.chances.of_mix(mix, penalty), width, limit);
        self.work += (zones.crossings.len() * usize::from(width) * (100 + mix.len())) as u64;

        // Routes on which the same two posts matter most are alike, and the first of them will do.
        let (mut pairs, mut routes, mut gains) = (HashSet::new(), Vec::new(), Tally::new(posts + 1));
        let most = 10 + mix.len() / 2;
        let (least, safest) = found.safest(zones).unzip();
        for arcs in safest.into_iter().chain(found.routes(zones)).take(8 * most) {
            gains.clear();
            arcs.iter().flat_map(|&arc| zones.watchers_of(arc)).for_each(|seen| gains.add(seen.post, seen.gain));
            let mut foremost = [(0.0, u32::MAX); 2];
            for (post, gain) in gains.iter().filter(|&(post, _)| post < posts as u32) {
                let entry = (gain * f64::from(self.usage[post as usize] + least_use + 1e-9), post);
                if entry.0 > foremost[0].0 {
                    foremost = [entry, foremost[0]];
                } else if entry.0 > foremost[1].0 {
                    foremost[1] = entry;
                }
            }
            if pairs.insert(foremost.map(|(_, post)| post)) {
                routes.push(Column::of_crossings(zones, posts, arcs));
            }
            if routes.len() == most {
                break;
            }
        }
        // On a lattice the best routes all pass one gap, and a search costs as much as hundreds of them do.
        let more = (zones.crossings.len() / CROSSINGS_PER_ROUTE).min(MOST_SCATTERED);
        if more > routes.len() {
            let scattered: Vec<Vec<u32>> = found.scattered_routes(zones).take(8 * more).collect();
            let chosen = scattered.iter().step_by(scattered.len().div_ceil(more).max(1));
            routes.extend(chosen.map(|arcs| Column::of_crossings(zones, posts, arcs.clone())));
        }
        Responses { least: least.unwrap_or(f64::INFINITY), routes }
    }
}
