use super::Team;
use super::arena::{Arena, Unseen};
use crate::field::{Path, detection};

/// A route, as far as a duel's posts see it.
pub(super) struct Trail {
    /// The whole route, or only the arcs of its crossings.
    arcs: Vec<u32>,
    is_whole: bool,
    /// Each post's gain on it.
    pub gains: Vec<f32>,
    /// `(post, chance of detection)` for the posts that see it.
    pub chances: Vec<(u32, f64)>,
}

impl Trail {
    pub fn of_path(arena: &Arena, posts: usize, path: Path) -> Self {
        Self { is_whole: true, ..Self::of_crossings(arena, posts, path) }
    }

    pub fn of_crossings(arena: &Arena, posts: usize, arcs: Vec<u32>) -> Self {
        let mut gains = vec![0.0; posts];
        arcs.iter()
            .flat_map(|&arc| arena.watchers_of(arc))
            .for_each(|&(post, gain)| gains[post as usize] += gain as f32);
        let seen = gains.iter().zip(0..).filter(|(gain, _)| **gain > 0.0);
        Self {
            arcs,
            is_whole: false,
            chances: seen.map(|(&gain, post)| (post, detection(gain.into()))).collect(),
            gains,
        }
    }

    pub fn path(&self, arena: &Arena, scratch: &mut Unseen) -> Path {
        if self.is_whole { self.arcs.clone() } else { arena.complete(&self.arcs, scratch) }
    }

    pub fn payoff(&self, team: &[u32]) -> f64 {
        let gain: f64 = team.iter().map(|&post| f64::from(self.gains[post as usize])).sum();
        if gain > 0.0 { detection(gain) } else { 0.0 }
    }

    pub fn detection(&self, mix: &[(f64, Team)]) -> f64 {
        mix.iter().map(|(probability, team)| probability * self.payoff(team)).sum()
    }
}
