//! Label setting: the exact search for the route that a mix detects least.

use std::borrow::Cow;

use rayon::prelude::*;

use super::agenda::{Agenda, Waiting};
use super::dominance::{Dominance, Settled};
use super::zones::ZoneGraph;
use crate::collections::{Table, Weighted, sum_pairs};
use crate::exposure::{Mix, PostGain, PostIndices, formations_by_post};
use crate::graph::{Hop, ShortestPaths, Side};
use crate::model::{MAX_GAIN, Monitor, detection};

/// The multiplications, about a tenth of a second's worth, that a proof may do even when told to stop.
const GRACE_WORK: u64 = 100_000_000;
/// A survival bound within this of the incumbent's is no higher, but for rounding.
const TIE: f64 = 1e-14;
/// The formations times the labels of a batch from which it is worth several threads.
const WORTH_THREADS: usize = 2000;

/// What a proof may spend.
#[derive(Clone, Copy)]
pub(crate) struct ProofBudget<'a> {
    pub memory_bytes: usize,
    /// In multiplications, from each side.
    pub work: u64,
    /// The share of each further gain that a search leaves out, given the work that its labels have taken.
    pub discount: fn(u64) -> f64,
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

/// What has become of the labels of a batch that wait for one zone.
#[derive(Default)]
struct Outcome {
    /// Those that are not dominated, with their bounds.
    kept: Vec<(Waiting, Vec<f64>)>,
    /// The hops on from those. Each one's `parent` is a place among them.
    onward: Vec<Waiting>,
    /// The zone's factors, if these are its first labels.
    factors: Vec<f64>,
    work: u64,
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
    /// For each hop from each zone reached so far, the share of each formation's bound that is left after it.
    factors: Vec<Vec<f64>>,
    labels: Vec<Label>,
    settled: Vec<Settled>,
    agenda: Agenda,
    /// The detection probability of an intruder who knows the draw.
    informed: f64,
    /// The survival chance of the best route known, and its last label and crossing if this search found it.
    pub incumbent: f64,
    best_end: Option<(u32, u32)>,
    memory_bytes: usize,
    pub work: u64,
    /// What the budget's discount has come to.
    pub discount: f64,
}

impl<'a> LabelSearch<'a> {
    /// Gives only the detection probability of an intruder who knows the draw, if the memory allows no more.
    pub fn new(zones: &'a ZoneGraph, mix: &Mix, side: Side, incumbent: f64, budget: ProofBudget) -> Result<Self, f64> {
        let (posts, mix) = (mix.posts.len(), &mix.formations);
        let (formations, zone_count, root) = (mix.len(), zones.len(), side as usize);
        let by_post = zones.watchers.transposed(posts + 1, |row, PostGain { post, gain }| (post, (row, gain)));
        let fits = 16 * formations * zone_count <= budget.memory_bytes;
        let against = |(index, formation): (usize, &Weighted<PostIndices>)| {
            let late = budget.stopped(setup_work(zones, index));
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
            factors: vec![Vec::new(); zone_count],
            labels: Vec::new(),
            settled: vec![Settled::default(); zone_count],
            agenda: Agenda::new(incumbent, bounds.iter().sum()),
            informed,
            incumbent,
            best_end: None,
            discount: 0.0,
            memory_bytes: 8 * formations * zone_count,
            work: setup_work(zones, formations),
        };
        let (start, mut outcome) =
            (Waiting { survival: 1.0, parent: u32::MAX, hop: 0, zone: root as u32 }, Outcome::default());
        search.keep(start, bounds, &mut outcome);
        search.settle(outcome);
        Ok(search)
    }

    fn factors_from(&self, zone: u32) -> Vec<f64> {
        let hops = self.zones.hops(zone, self.side);
        let mut factors = vec![0.0; hops.len() * self.formations];
        for (&Hop { to, arc: crossing }, factors) in hops.iter().zip(factors.chunks_exact_mut(self.formations)) {
            for &PostGain { post, gain } in &self.zones.watchers[self.zones.crossings[crossing as usize].row] {
                self.formations_on[post].iter().for_each(|&formation| factors[formation as usize] += gain);
            }
            for (factor, least) in factors.iter_mut().zip(&self.least_gain) {
                let lost = factor.min(MAX_GAIN) + least[to as usize] - least[zone as usize];
                *factor = if lost > 0.0 { (-lost).exp() } else { 1.0 };
            }
        }
        factors
    }

    /// Adds a label with these `bounds` to the `outcome` of its zone.
    fn keep(&self, label: Waiting, bounds: Vec<f64>, outcome: &mut Outcome) {
        let (hops, known) = (self.zones.hops(label.zone, self.side), &self.factors[label.zone as usize]);
        if known.is_empty() && outcome.factors.is_empty() {
            outcome.factors = self.factors_from(label.zone);
            outcome.work += 8 * outcome.factors.len() as u64;
        }
        let factors = if known.is_empty() { &outcome.factors } else { known }.chunks_exact(self.formations);
        let came_from = self.labels.get(label.parent as usize).map(|parent| parent.zone);
        for ((&Hop { to: zone, .. }, factors), hop) in hops.iter().zip(factors).zip(0..) {
            if Some(zone) != came_from && self.least_gain[0][zone as usize].is_finite() {
                let (survival, parent) =
                    (sum_pairs(&bounds, factors, |bound, factor| bound * factor), outcome.kept.len() as u32);
                outcome.onward.extend((survival > self.incumbent).then_some(Waiting { survival, parent, hop, zone }));
                outcome.work += self.formations as u64 + 30;
            }
        }
        outcome.kept.push((label, bounds));
    }

    /// Tries some labels of one zone, the highest first. It changes nothing, so that zones can be tried side by side.
    fn try_labels(&self, waiting: &[Waiting], dominance: &mut Dominance) -> Outcome {
        let (mut outcome, mut own) = (Outcome::default(), Vec::new());
        let mut rivals = Cow::Borrowed(&self.settled[waiting[0].zone as usize]);
        for (index, &label) in waiting.iter().enumerate() {
            let from = self.labels[label.parent as usize];
            let inherited = self.settled[from.zone as usize].get(from.place as usize, self.formations);
            let factors = &self.factors[from.zone as usize][label.hop as usize * self.formations..];
            own.clear();
            own.extend(inherited.iter().zip(factors).map(|(bound, factor)| bound * factor));
            let is_dominated = dominance.is_dominated(&own, label.survival, &rivals, self.incumbent);
            outcome.work += self.formations as u64 + 100 + std::mem::take(&mut dominance.work);
            if is_dominated {
                continue;
            }
            self.apply_discount(label, &mut own);
            if index + 1 < waiting.len() {
                if let Cow::Borrowed(settled) = rivals {
                    rivals = Cow::Owned(settled.latest(self.formations));
                }
                rivals.to_mut().push(&own);
            }
            self.keep(label, std::mem::take(&mut own), &mut outcome);
        }
        outcome
    }

    /// Raises the bounds of a label that is kept, as if its last crossing had gained a little less. Higher bounds hold
    /// too, and dominate the many labels that differ from it by next to nothing.
    fn apply_discount(&self, label: Waiting, bounds: &mut [f64]) {
        if self.discount > 0.0 {
            let row = self.zones.crossings[self.crossing(label) as usize].row;
            for &PostGain { post, gain } in &self.zones.watchers[row] {
                let rise = 1.0 + self.discount * gain.min(1.0);
                self.formations_on[post].iter().for_each(|&formation| bounds[formation as usize] *= rise);
            }
        }
    }

    fn crossing(&self, Waiting { parent, hop, .. }: Waiting) -> u32 {
        self.labels
            .get(parent as usize)
            .map_or(u32::MAX, |from| self.zones.hops(from.zone, self.side)[hop as usize].arc)
    }

    fn settle(&mut self, Outcome { kept, onward, factors, work }: Outcome) {
        let first = self.labels.len() as u32;
        (self.work, self.memory_bytes) = (self.work + work, self.memory_bytes + 8 * factors.len());
        if let Some((label, _)) = kept.first().filter(|_| !factors.is_empty()) {
            self.factors[label.zone as usize] = factors;
        }
        for (label @ Waiting { parent, zone, .. }, bounds) in kept {
            let (crossing, settled) = (self.crossing(label), &mut self.settled[zone as usize]);
            self.labels.push(Label { parent, crossing, zone, place: settled.len() as u32 });
            self.memory_bytes -= settled.memory_bytes();
            settled.push(&bounds);
            self.memory_bytes += settled.memory_bytes() + 2 * size_of::<Label>();
        }
        for next in onward.into_iter().map(|next| Waiting { parent: first + next.parent, ..next }) {
            if next.survival > self.incumbent && next.zone == self.side.opposite() as u32 {
                (self.incumbent, self.best_end) = (next.survival, Some((next.parent, self.crossing(next))));
            } else if next.survival > self.incumbent + TIE {
                self.agenda.push(next);
            }
        }
    }

    /// The highest sum of bounds that waits, unless the search is complete.
    fn head(&self) -> Option<f64> {
        self.agenda.head().filter(|&survival| survival > self.incumbent + TIE)
    }

    pub fn is_complete(&self) -> bool {
        self.head().is_none()
    }

    /// No route is detected with less, wherever the search has got to.
    pub fn least_detection(&self) -> f64 {
        (1.0 - self.head().unwrap_or(self.incumbent)).max(self.informed)
    }

    pub fn is_full(&self, memory_bytes: usize) -> bool {
        self.memory_bytes + self.agenda.memory_bytes() > memory_bytes
    }

    /// Searches until it is complete, has done `work` in all, or holds `memory_bytes`.
    pub fn advance(&mut self, work: u64, memory_bytes: usize) {
        let mut dominance = Dominance::default();
        while self.work < work && !self.is_full(memory_bytes) {
            let mut batch = self.agenda.take();
            batch.retain(|label| label.survival > self.incumbent + TIE);
            if batch.is_empty() && self.is_complete() {
                return;
            }
            batch.sort_unstable_by_key(|it| (it.zone, !it.survival.to_bits(), it.parent, it.hop));
            let by_zone: Vec<&[Waiting]> = batch.chunk_by(|a, b| a.zone == b.zone).collect();
            let outcomes: Vec<Outcome> = if batch.len() * (self.formations + 10) < WORTH_THREADS {
                by_zone.iter().map(|waiting| self.try_labels(waiting, &mut dominance)).collect()
            } else {
                let each = by_zone.par_iter().with_min_len(8);
                each.map_init(Dominance::default, |dominance, waiting| self.try_labels(waiting, dominance)).collect()
            };
            outcomes.into_iter().for_each(|outcome| self.settle(outcome));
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

/// The multiplications that a search takes before its first label.
pub(crate) fn setup_work(zones: &ZoneGraph, formations: usize) -> u64 {
    12 * (formations * zones.crossings.len()) as u64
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
