//! The chance that each formation of a mix detects an intruder on each watched link, laid out for vector instructions.

use crate::collections::{Table, Weighted};
use crate::exposure::{PostGain, PostIndices, formations_by_post};
use crate::model::detection;
use crate::proof::ZoneGraph;

pub(super) const LANES: usize = 8;
const NONE: u32 = u32::MAX;
/// One for each formation.
pub(super) type Chances = [[f32; LANES]];

/// What one robot on each post sees, which does not change from one mix to the next.
pub(super) struct PostChances {
    /// `(row, chance of detection)` for each post, and last for the base gains.
    sightings: Table<(u32, f32)>,
    /// The sum of the posts' chances on each row.
    total_chance: Vec<f32>,
}

/// How much a route is steered away from posts, whether or not the mix uses them now. A route that also avoids the
/// posts of recent mixes stays good for longer.
#[derive(Clone, Copy, Default)]
pub(super) struct Penalty<'a> {
    pub every_post: f32,
    pub by_post: &'a [f32],
}

impl PostChances {
    pub fn new(zones: &ZoneGraph, posts: usize) -> Self {
        let mut by_row = Table::new();
        for row in zones.watchers.rows() {
            by_row.push(row.iter().map(|&PostGain { post, gain }| (post, detection(gain) as f32)));
        }
        let total_chance = by_row
            .rows()
            .map(|row| row.iter().filter(|it| it.0 < posts as u32).map(|(_, chance)| chance).sum())
            .collect();
        Self { sightings: by_row.transposed(posts + 1, |row, (post, chance)| (post, (row, chance))), total_chance }
    }

    pub fn of_mix(&self, mix: &[Weighted<PostIndices>], penalty: Penalty) -> LinkChances {
        let blocks = mix.len().div_ceil(LANES).max(1);
        let mut share = vec![[0.0; LANES]; blocks];
        share.as_flattened_mut().iter_mut().zip(mix).for_each(|(share, formation)| *share = formation.weight as f32);
        let mut links = LinkChances {
            share,
            offset: vec![NONE; self.total_chance.len()],
            chances: Vec::new(),
            penalty: self.total_chance.iter().map(|total_chance| penalty.every_post * total_chance).collect(),
        };
        for (sightings, &weight) in self.sightings.rows().zip(penalty.by_post) {
            if weight > 0.3 * penalty.every_post {
                sightings.iter().for_each(|&(row, chance)| links.penalty[row as usize] += weight * chance);
            }
        }
        let formations_on = formations_by_post(mix, self.sightings.len() - 1);
        for (sightings, formations) in
            self.sightings.rows().zip(formations_on.rows()).filter(|(_, formations)| !formations.is_empty())
        {
            for &(row, chance) in sightings {
                let offset = &mut links.offset[row as usize];
                if *offset == NONE {
                    *offset = links.chances.len() as u32;
                    links.chances.resize(links.chances.len() + blocks, [0.0; LANES]);
                }
                let seen = links.chances[*offset as usize..].as_flattened_mut();
                formations
                    .iter()
                    .for_each(|&formation| seen[formation as usize] += chance - seen[formation as usize] * chance);
            }
        }
        links
    }
}

/// A mix, as each link sees it.
pub(super) struct LinkChances {
    pub share: Vec<[f32; LANES]>,
    /// Where each link's chances begin in `chances`; `NONE` if no robot of the mix sees it.
    offset: Vec<u32>,
    chances: Vec<[f32; LANES]>,
    /// What the [`Penalty`] adds to the cost of passing each link.
    pub penalty: Vec<f32>,
}

impl LinkChances {
    pub fn of(&self, row: u32) -> Option<&Chances> {
        let offset = self.offset[row as usize];
        (offset != NONE).then(|| &self.chances[offset as usize..][..self.share.len()])
    }

    /// Σ share × `term`, over the formations.
    pub fn sum(&self, a: &Chances, b: &Chances, term: impl Fn(f32, f32) -> f32) -> f32 {
        let mut sums = [0.0; LANES];
        for ((share, a), b) in self.share.iter().zip(a).zip(b) {
            for lane in 0..LANES {
                sums[lane] += share[lane] * term(a[lane], b[lane]);
            }
        }
        sums.iter().sum()
    }

    /// How much the chances `more` add to the detection probability so far.
    pub fn added(&self, caught: &Chances, more: &Chances) -> f32 {
        self.sum(caught, more, |caught, more| more - caught * more)
    }
}

pub(super) fn combine(caught: &mut Chances, more: &Chances) {
    for (caught, more) in caught.as_flattened_mut().iter_mut().zip(more.as_flattened()) {
        *caught += more - *caught * more;
    }
}
