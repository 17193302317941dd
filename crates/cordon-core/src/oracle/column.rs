use crate::collections::Weighted;
use crate::exposure::{PostGain, PostIndices};
use crate::graph::{Path, ShortestPaths};
use crate::model::detection;
use crate::proof::ZoneGraph;

/// A route as a column of the restricted game: what a list of posts sees of it.
pub(super) struct Column {
    /// The whole route, or only the arcs of its crossings.
    arcs: Vec<u32>,
    is_whole: bool,
    /// Each post's gain on it, and last its base gain.
    pub gains: Vec<f32>,
    /// The posts that see it.
    pub sightings: Vec<Sighting>,
}

pub(super) struct Sighting {
    pub post: u32,
    /// The detection probability of one robot there.
    pub chance: f64,
}

impl Column {
    pub fn of_path(zones: &ZoneGraph, posts: usize, path: Path) -> Self {
        Self { is_whole: true, ..Self::of_crossings(zones, posts, path) }
    }

    pub fn of_crossings(zones: &ZoneGraph, posts: usize, arcs: Vec<u32>) -> Self {
        let mut gains = vec![0.0; posts + 1];
        for &PostGain { post, gain } in arcs.iter().flat_map(|&arc| zones.watchers_of(arc)) {
            gains[post as usize] += gain as f32;
        }
        let seen = gains[..posts].iter().zip(0..).filter(|(gain, _)| **gain > 0.0);
        let sightings = seen.map(|(&gain, post)| Sighting { post, chance: detection(gain.into()) }).collect();
        Self { arcs, is_whole: false, gains, sightings }
    }

    pub fn path(&self, zones: &ZoneGraph, scratch: &mut ShortestPaths) -> Path {
        if self.is_whole { self.arcs.clone() } else { zones.complete(&self.arcs, scratch) }
    }

    pub fn base_gain(&self) -> f64 {
        self.gains[self.gains.len() - 1].into()
    }

    pub fn payoff(&self, formation: &[u32]) -> f64 {
        let gain = formation.iter().map(|&post| f64::from(self.gains[post as usize])).sum::<f64>() + self.base_gain();
        if gain > 0.0 { detection(gain) } else { 0.0 }
    }

    pub fn detection(&self, mix: &[Weighted<PostIndices>]) -> f64 {
        mix.iter().map(|formation| formation.weight * self.payoff(&formation.item)).sum()
    }
}
