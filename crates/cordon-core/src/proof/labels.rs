//! Label setting: the exact search for the route that a mix detects least.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::dominance::{Dominance, Settled};
use super::zones::ZoneGraph;
use crate::collections::{Table, Weighted, sum_pairs};
use crate::exposure::{Mix, PostGain, PostIndices, formations_by_post};
use crate::graph::{Hop, ShortestPaths, Side};
use crate::model::{MAX_GAIN, Monitor, detection};

/// The multiplications, about a tenth of a second's worth, that a proof may do even when told to stop.
const GRACE_WORK: u64 = 100_000_000;

/// What a proof may spend.
#[derive(Clone, Copy)]
pub(crate) struct ProofBudget<'a> {
    pub memory_bytes: usize,
    /// In multiplications, from each side.
    pub work: u64,
    pub monitor: &'a dyn Monitor,
}

impl ProofBudget<'_> {
    pub(super) fn stopped(&self, work: u64) -> bool {
        work > GRACE_WORK && self.monitor.stopped()
    }
}

#[derive(Clone, Copy)]
struct Label {
    parent: u32,
    crossing: u32,
    zone: u32,
    /// Its place among the zone's labels.
    place: u32,
}

/// A best-first search from one side. A label holds a survival bound for each formation: its probability, times the
/// chance of having slipped past it so far, times the best chance of slipping past it from here on.
pub(super) struct LabelSearch<'a> {
    zones: &'a ZoneGraph<'a>,
    side: Side,
    formations: usize,
    formations_on: Table<u32>,
    /// `[formation][zone]`: the least gain with which the other side can be reached if that formation is known.
    least_gain: Vec<Vec<f64>>,
    /// For each crossing used so far, the share of each formation's bound that is left after it.
    factors: Vec<Vec<f64>>,
    labels: Vec<Label>,
    settled: Vec<Settled>,
    /// The sum of the bounds, the parent and the crossing of each label that waits.
    queue: BinaryHeap<(u64, Reverse<u32>, u32)>,
    dominance: Dominance,
    /// The detection probability of an intruder who knows the draw.
    informed: f64,
    /// The survival chance of the best route known, and its last label and crossing if this search found it.
    pub incumbent: f64,
    best_end: Option<(u32, u32)>,
    memory_bytes: usize,
    pub work: u64,
}

impl<'a> LabelSearch<'a> {
    /// Gives only the detection probability of an intruder who knows the draw, if the memory allows no more.
    pub fn new(zones: &'a ZoneGraph, mix: &Mix, side: Side, incumbent: f64, budget: ProofBudget) -> Result<Self, f64> {
        let (posts, mix) = (mix.posts.len(), &mix.formations);
        let (formations, zone_count, root) = (mix.len(), zones.len(), side as usize);
        let by_post = zones.watchers.transposed(posts + 1, |row, PostGain { post, gain }| (post, (row, gain)));
        let bound_work = |formations: usize| 12 * (formations * zones.crossings.len()) as u64;
        let fits = 16 * formations * zone_count <= budget.memory_bytes;
        let against = |(index, formation): (usize, &Weighted<PostIndices>)| {
            let late = budget.stopped(bound_work(index));
            let least = if late {
                vec![0.0; zone_count]
            } else {
                least_gains(zones, &by_post, &formation.item, side.opposite())
            };
            if fits { least } else { least[..2].to_vec() }
        };
        let least_gain: Vec<Vec<f64>> = mix.par_iter().enumerate().with_min_len(4).map(against).collect();
        let at_root = || mix.iter().zip(&least_gain).map(|(formation, least)| (formation.weight, least[root]));
        let informed = at_root().map(|(share, gain)| share * detection(gain)).sum();
        if !fits {
            return Err(informed);
        }
        let bounds: Vec<f64> = at_root().map(|(share, gain)| share * (-gain).exp()).collect();
        let mut search = Self {
            zones,
            side,
            formations,
            formations_on: formations_by_post(mix, posts),
            least_gain,
            factors: vec![Vec::new(); zones.crossings.len()],
            labels: Vec::new(),
            settled: vec![Settled::default(); zone_count],
            queue: BinaryHeap::new(),
            dominance: Dominance::default(),
            informed,
            incumbent,
            best_end: None,
            memory_bytes: 8 * formations * zone_count,
            work: bound_work(formations),
        };
        search.settle(u32::MAX, u32::MAX, root as u32, &bounds);
        Ok(search)
    }

    /// The zones that a crossing leads this search from and to.
    fn ends(&self, crossing: u32) -> [u32; 2] {
        let zones = self.zones.crossings[crossing as usize].zones;
        [zones[self.side as usize], zones[self.side.opposite() as usize]]
    }

    fn factors(&mut self, crossing: u32) -> &[f64] {
        let [from, to] = self.ends(crossing);
        let factors = &mut self.factors[crossing as usize];
        if factors.is_empty() {
            factors.resize(self.formations, 0.0);
            for &PostGain { post, gain } in &self.zones.watchers[self.zones.crossings[crossing as usize].row] {
                self.formations_on[post].iter().for_each(|&formation| factors[formation as usize] += gain);
            }
            for (factor, least) in factors.iter_mut().zip(&self.least_gain) {
                let lost = factor.min(MAX_GAIN) + least[to as usize] - least[from as usize];
                *factor = if lost > 0.0 { (-lost).exp() } else { 1.0 };
            }
            self.memory_bytes += 8 * self.formations;
            self.work += 8 * self.formations as u64;
        }
        factors
    }

    fn settle(&mut self, parent: u32, crossing: u32, zone: u32, bounds: &[f64]) {
        let (label, settled) = (self.labels.len() as u32, &mut self.settled[zone as usize]);
        let came_from = self.labels.get(parent as usize).map(|parent| parent.zone);
        self.labels.push(Label { parent, crossing, zone, place: settled.len() as u32 });
        self.memory_bytes -= settled.memory_bytes();
        settled.push(bounds);
        self.memory_bytes += settled.memory_bytes() + 2 * size_of::<Label>();
        for &Hop { to: next, arc: crossing } in self.zones.hops(zone, self.side) {
            if Some(next) == came_from || self.least_gain[0][next as usize].is_infinite() {
                continue;
            }
            let survival = sum_pairs(bounds, self.factors(crossing), |bound, factor| bound * factor);
            self.work += self.formations as u64 + 30;
            if survival > self.incumbent && next == self.side.opposite() as u32 {
                (self.incumbent, self.best_end) = (survival, Some((label, crossing)));
            } else if survival > self.incumbent {
                self.queue.push((survival.to_bits(), Reverse(label), crossing));
            }
        }
    }

    /// The highest sum of bounds that waits, unless the search is complete.
    fn head(&self) -> Option<f64> {
        self.queue.peek().map(|entry| f64::from_bits(entry.0)).filter(|&survival| survival > self.incumbent + 1e-14)
    }

    pub fn is_complete(&self) -> bool {
        self.head().is_none()
    }

    /// No route is detected with less, wherever the search has got to.
    pub fn least_detection(&self) -> f64 {
        (1.0 - self.head().unwrap_or(self.incumbent)).max(self.informed)
    }

    pub fn is_full(&self, memory_bytes: usize) -> bool {
        self.memory_bytes + 32 * self.queue.len() > memory_bytes
    }

    /// Searches until it is complete, has done `work` in all, or holds `memory_bytes`.
    pub fn advance(&mut self, work: u64, memory_bytes: usize) {
        let mut own = vec![0.0; self.formations];
        while let Some(survival) = self.head().filter(|_| self.work < work && !self.is_full(memory_bytes)) {
            let Some((_, Reverse(parent), crossing)) = self.queue.pop() else { return };
            let (from, [_, zone]) = (self.labels[parent as usize], self.ends(crossing));
            let inherited = self.settled[from.zone as usize].get(from.place as usize, self.formations);
            let kept = inherited.iter().zip(&self.factors[crossing as usize]);
            own.iter_mut().zip(kept).for_each(|(own, (bound, factor))| *own = bound * factor);
            let is_dominated =
                self.dominance.is_dominated(&own, survival, &self.settled[zone as usize], self.incumbent);
            self.work += self.formations as u64 + 100 + std::mem::take(&mut self.dominance.work);
            if !is_dominated {
                self.settle(parent, crossing, zone, &own);
            }
        }
    }

    /// The arcs of the crossings of the best route, if this search found it.
    pub fn best_route(&self) -> Option<Vec<u32>> {
        let back = |&(label, _): &(u32, u32)| {
            let label = self.labels[label as usize];
            (label.parent != u32::MAX).then_some((label.parent, label.crossing))
        };
        let way_back = std::iter::successors(Some(self.best_end?), back);
        let mut arcs: Vec<u32> = way_back.map(|(_, crossing)| self.zones.crossings[crossing as usize].arc).collect();
        if self.side == Side::Start {
            arcs.reverse();
        }
        Some(arcs)
    }
}

/// Each zone's least gain on the way to the zone of `side`, against one formation.
fn least_gains(zones: &ZoneGraph, rows_by_post: &Table<(u32, f64)>, formation: &[u32], side: Side) -> Vec<f64> {
    let mut gain = vec![0.0; zones.watchers.len()];
    let manned = formation.iter().copied().chain([rows_by_post.len() as u32 - 1]);
    manned.flat_map(|post| &rows_by_post[post]).for_each(|&(row, more)| gain[row as usize] += more);
    let mut search = ShortestPaths::exact(zones.len());
    search.start([side as u32]);
    while let Some(zone) = search.next_node() {
        for &hop in zones.hops(zone, side) {
            search.relax(zone, hop, gain[zones.crossings[hop.arc as usize].row as usize].min(MAX_GAIN));
        }
    }
    search.distances().to_vec()
}
