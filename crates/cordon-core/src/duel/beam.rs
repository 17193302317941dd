//! The quick search for routes that beat a mix. It keeps a few labels per zone, each with the chance that every
//! formation has detected the intruder so far, and proves nothing.

use super::arena::Arena;
use super::{Team, teams_on_posts};
use crate::field::{Side, detection};
use crate::queue::Queue;
use crate::table::Table;

const LANES: usize = 8;
const NONE: u32 = u32::MAX;
type Chances = [[f32; LANES]];

/// What does not change from one mix to the next.
pub(crate) struct Beam {
    /// `(row, chance of detection)` for each post.
    sightings: Table<(u32, f32)>,
    /// The sum of those chances on each row.
    exposure: Vec<f32>,
}

/// How much a route is steered away from posts, whether or not the mix uses them now. A route that also avoids the
/// posts of recent mixes stays good for longer.
#[derive(Clone, Copy, Default)]
pub(crate) struct Caution<'a> {
    pub every_post: f32,
    pub by_post: &'a [f32],
}

/// A mix, as each link sees it.
struct Hazard {
    share: Vec<[f32; LANES]>,
    /// Where each link's chances begin in `chances`; `NONE` if no robot of the mix sees it.
    offset: Vec<u32>,
    chances: Vec<[f32; LANES]>,
    /// What the [`Caution`] adds to the cost of passing each link.
    caution: Vec<f32>,
}

impl Hazard {
    fn of(&self, row: u32) -> Option<&Chances> {
        let offset = self.offset[row as usize];
        (offset != NONE).then(|| &self.chances[offset as usize..][..self.share.len()])
    }

    /// Σ share × `term`, over the formations.
    fn sum(&self, a: &Chances, b: &Chances, term: impl Fn(f32, f32) -> f32) -> f32 {
        let mut sums = [0.0; LANES];
        for ((share, a), b) in self.share.iter().zip(a).zip(b) {
            for lane in 0..LANES {
                sums[lane] += share[lane] * term(a[lane], b[lane]);
            }
        }
        sums.iter().sum()
    }

    /// How much the chances `more` add to the detection probability so far.
    fn added(&self, caught: &Chances, more: &Chances) -> f32 {
        self.sum(caught, more, |caught, more| more - caught * more)
    }
}

fn combine(caught: &mut Chances, more: &Chances) {
    for (caught, more) in caught.as_flattened_mut().iter_mut().zip(more.as_flattened()) {
        *caught += more - *caught * more;
    }
}

#[derive(Clone, Copy)]
struct Label {
    parent: u32,
    crossing: u32,
    zone: u32,
    /// The zone's label before this one.
    rival: u32,
    offset: u32,
    detection: f32,
    caution: f32,
}

impl Label {
    fn key(&self) -> f32 {
        self.detection + self.caution
    }
}

/// The labels grown from one side.
struct Front {
    labels: Vec<Label>,
    chances: Vec<[f32; LANES]>,
    last_in_zone: Vec<u32>,
    blocks: usize,
}

impl Front {
    fn grow(arena: &Arena, hazard: &Hazard, side: Side, width: u8, limit: f32) -> Self {
        let blocks = hazard.share.len();
        let root = Label {
            parent: NONE,
            crossing: NONE,
            zone: side as u32,
            rival: NONE,
            offset: 0,
            detection: 0.0,
            caution: 0.0,
        };
        let mut front = Self {
            labels: vec![root],
            chances: vec![[0.0; LANES]; blocks],
            last_in_zone: vec![NONE; arena.zone_count()],
            blocks,
        };
        let mut room = vec![width; arena.zone_count()];
        room[1 - side as usize] = 0;
        let mut least = vec![f32::INFINITY; arena.zone_count()];
        let mut caught = vec![[0.0; LANES]; blocks];
        let mut queue = Queue::default();
        queue.push(0.0, 0);
        while let Some((_, index)) = queue.pop() {
            let mut label = front.labels[index as usize];
            if room[label.zone as usize] == 0 {
                continue;
            }
            caught.copy_from_slice(front.caught(&label));
            let more = arena.crossings.get(label.crossing as usize).and_then(|crossing| hazard.of(crossing.row));
            more.into_iter().for_each(|more| combine(&mut caught, more));
            // A further label earns its place only by doing clearly better against some of the formations.
            let advantage = |rival: &Label| {
                hazard.sum(front.caught(rival), &caught, |rival, own| if rival > own { rival - own } else { 0.0 })
            };
            if front.in_zone(label.zone).any(|(_, rival)| advantage(rival) <= limit * 0.08 / f32::from(width)) {
                continue;
            }
            if more.is_some() {
                label.offset = front.chances.len() as u32;
                front.chances.extend_from_slice(&caught);
            }
            label.rival = std::mem::replace(&mut front.last_in_zone[label.zone as usize], index);
            front.labels[index as usize] = label;
            room[label.zone as usize] -= 1;
            let came_from = front.labels.get(label.parent as usize).map_or(NONE, |parent| parent.zone);
            for &(zone, crossing) in arena.steps_from(label.zone, side) {
                if room[zone as usize] == 0 || zone == came_from || width == 1 && label.key() >= least[zone as usize] {
                    continue;
                }
                let row = arena.crossings[crossing as usize].row;
                let detection =
                    label.detection + hazard.of(row).map_or(0.0, |more| hazard.added(&caught, more).max(0.0));
                let next = Label {
                    parent: index,
                    crossing,
                    zone,
                    detection,
                    caution: label.caution + hazard.caution[row as usize],
                    ..label
                };
                if detection < limit && (width > 1 || next.key() < least[zone as usize]) {
                    least[zone as usize] = next.key();
                    queue.push(next.key().into(), front.labels.len() as u32);
                    front.labels.push(next);
                }
            }
        }
        front
    }

    fn caught(&self, label: &Label) -> &Chances {
        &self.chances[label.offset as usize..][..self.blocks]
    }

    fn in_zone(&self, zone: u32) -> impl Iterator<Item = (u32, &Label)> {
        self.chain(self.last_in_zone[zone as usize], |label| label.rival)
    }

    fn chain(&self, first: u32, next: fn(&Label) -> u32) -> impl Iterator<Item = (u32, &Label)> {
        let at = |index: u32| Some((index, self.labels.get(index as usize)?));
        std::iter::successors(at(first), move |(_, label)| at(next(label)))
    }

    fn least_key(&self, zone: u32) -> f32 {
        self.in_zone(zone).last().map_or(f32::INFINITY, |(_, label)| label.key())
    }

    /// The crossings from a label back to its side.
    fn trail(&self, label: u32) -> impl Iterator<Item = u32> {
        self.chain(label, |label| label.parent).map(|(_, label)| label.crossing).filter(|&crossing| crossing != NONE)
    }
}

/// The routes found, the most promising first.
pub(crate) struct Finds {
    fronts: [Front; 2],
    /// The detection probability, the crossing in the middle, and the labels on its two sides.
    joints: Vec<(f32, u32, [u32; 2])>,
}

impl Finds {
    /// The route with the least detection probability.
    pub fn safest(&self, arena: &Arena) -> Option<(f64, Vec<u32>)> {
        let joint = self.joints.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((joint.0.into(), self.arcs(arena, joint)))
    }

    /// The arcs of the crossings of each route.
    pub fn routes<'a>(&'a self, arena: &'a Arena) -> impl Iterator<Item = Vec<u32>> + 'a {
        self.joints.iter().map(|joint| self.arcs(arena, joint))
    }

    fn arcs(&self, arena: &Arena, &(_, middle, [before, after]): &(f32, u32, [u32; 2])) -> Vec<u32> {
        let mut crossings: Vec<u32> = self.fronts[0].trail(before).collect();
        crossings.reverse();
        crossings.push(middle);
        crossings.extend(self.fronts[1].trail(after));
        crossings.into_iter().map(|crossing| arena.crossings[crossing as usize].arc).collect()
    }
}

impl Beam {
    pub fn new(arena: &Arena, posts: usize) -> Self {
        let mut by_row = Table::new();
        for row in arena.watchers.rows() {
            by_row.push(row.iter().map(|&(post, gain)| (post, detection(gain) as f32)));
        }
        let exposure = by_row.rows().map(|row| row.iter().map(|(_, chance)| chance).sum()).collect();
        Self { sightings: by_row.transposed(posts), exposure }
    }

    fn hazard(&self, mix: &[(f64, Team)], caution: Caution) -> Hazard {
        let blocks = mix.len().div_ceil(LANES).max(1);
        let mut share = vec![[0.0; LANES]; blocks];
        share.as_flattened_mut().iter_mut().zip(mix).for_each(|(share, (probability, _))| *share = *probability as f32);
        let mut hazard = Hazard {
            share,
            offset: vec![NONE; self.exposure.len()],
            chances: Vec::new(),
            caution: self.exposure.iter().map(|exposure| caution.every_post * exposure).collect(),
        };
        for (sightings, &weight) in self.sightings.rows().zip(caution.by_post) {
            if weight > 0.3 * caution.every_post {
                sightings.iter().for_each(|&(row, chance)| hazard.caution[row as usize] += weight * chance);
            }
        }
        let teams_on = teams_on_posts(mix, self.sightings.len());
        for (sightings, teams) in self.sightings.rows().zip(teams_on.rows()).filter(|(_, teams)| !teams.is_empty()) {
            for &(row, chance) in sightings {
                let offset = &mut hazard.offset[row as usize];
                if *offset == NONE {
                    *offset = hazard.chances.len() as u32;
                    hazard.chances.resize(hazard.chances.len() + blocks, [0.0; LANES]);
                }
                let seen = hazard.chances[*offset as usize..].as_flattened_mut();
                teams.iter().for_each(|&team| seen[team as usize] += chance - seen[team as usize] * chance);
            }
        }
        hazard
    }

    /// Routes that `mix` detects with less than `limit`.
    pub fn search(&self, arena: &Arena, mix: &[(f64, Team)], caution: Caution, width: u8, limit: f64) -> Finds {
        let (hazard, limit) = (self.hazard(mix, caution), limit as f32);
        let grow = |side| Front::grow(arena, &hazard, side, width, limit);
        let worth_two_threads = arena.crossings.len() * usize::from(width) > 3000;
        let (ahead, behind) = if worth_two_threads {
            rayon::join(|| grow(Side::Start), || grow(Side::Goal))
        } else {
            (grow(Side::Start), grow(Side::Goal))
        };
        // Join the fronts where they meet halfway, and at both ends.
        let past_halfway: Vec<bool> =
            (0..arena.zone_count() as u32).map(|zone| ahead.least_key(zone) > behind.least_key(zone)).collect();
        let mut joints = Vec::new();
        let mut caught = vec![[0.0; LANES]; hazard.share.len()];
        for (crossing, index) in arena.crossings.iter().zip(0..) {
            let [from, to] = crossing.zones;
            if !(from == 0 || to == 1 || (!past_halfway[from as usize] && past_halfway[to as usize])) {
                continue;
            }
            for (before, first) in ahead.in_zone(from) {
                caught.copy_from_slice(ahead.caught(first));
                let mut so_far = first.detection;
                if let Some(more) = hazard.of(crossing.row) {
                    so_far += hazard.added(&caught, more);
                    combine(&mut caught, more);
                }
                for (after, last) in behind.in_zone(to) {
                    let detection = so_far + hazard.added(&caught, behind.caught(last));
                    if detection < limit {
                        let key = detection + first.caution + hazard.caution[crossing.row as usize] + last.caution;
                        joints.push((key, (detection, index, [before, after])));
                    }
                }
            }
        }
        joints.sort_by(|a, b| a.0.total_cmp(&b.0));
        Finds { fronts: [ahead, behind], joints: joints.into_iter().map(|(_, joint)| joint).collect() }
    }
}
