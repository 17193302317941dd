//! The exact search for the route that a mix detects least. See "Why the guarantee holds" in `docs/solver.md`.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rayon::prelude::*;

use super::arena::Arena;
use super::dominance::{Dominance, Rivals};
use super::{Team, teams_on_posts};
use crate::field::{MAX_GAIN, Side, detection};
use crate::queue::Queue;
use crate::table::{Table, sum_pairs};
use crate::{Monitor, Proof};

/// The multiplications, about a tenth of a second's worth, that a proof may do even when told to stop.
const GRACE_WORK: u64 = 100_000_000;

/// What a proof may spend.
#[derive(Clone, Copy)]
pub(crate) struct Allowance<'a> {
    pub memory_bytes: usize,
    /// In multiplications, from each side.
    pub work: u64,
    pub monitor: &'a dyn Monitor,
}

impl Allowance<'_> {
    fn stopped(&self, work: u64) -> bool {
        work > GRACE_WORK && self.monitor.should_stop().is_some()
    }
}

pub(crate) struct Verdict {
    /// No route is detected with less.
    pub floor: f64,
    pub proof: Proof,
    /// The arcs of the crossings of the best route found, if it beats the one known.
    pub better_route: Option<Vec<u32>>,
}

#[derive(Clone, Copy)]
struct Label {
    parent: u32,
    crossing: u32,
    zone: u32,
    /// Its place among the zone's labels.
    place: u32,
}

/// A best-first search from one side. A label holds each formation's hope: its probability, times the chance of
/// having slipped past it so far, times the best chance of slipping past it from here on.
struct Search<'a> {
    arena: &'a Arena<'a>,
    side: Side,
    teams: usize,
    teams_on: Table<u32>,
    /// `[formation][zone]`: the least gain with which the other side can be reached if that formation is known.
    least_gain: Vec<Vec<f64>>,
    /// For each crossing used so far, the share of each formation's hope that survives it.
    factors: Vec<Vec<f64>>,
    labels: Vec<Label>,
    settled: Vec<Rivals>,
    /// The total hope, the parent and the crossing of each label that waits.
    queue: BinaryHeap<(u64, Reverse<u32>, u32)>,
    dominance: Dominance,
    /// The detection probability of an intruder who knows the draw.
    informed: f64,
    /// The survival chance of the best route known, and its last label and crossing if this search found it.
    known: f64,
    best_end: Option<(u32, u32)>,
    memory_bytes: usize,
    work: u64,
}

impl<'a> Search<'a> {
    /// Gives only the floor against an intruder who knows the draw, if the memory allows no more.
    fn new(
        arena: &'a Arena,
        posts: usize,
        mix: &[(f64, Team)],
        side: Side,
        known: f64,
        allowance: Allowance,
    ) -> Result<Self, f64> {
        let (teams, zones, root) = (mix.len(), arena.zone_count(), side as usize);
        let by_post = arena.watchers.transposed(posts);
        let hope_work = |teams: usize| 12 * (teams * arena.crossings.len()) as u64;
        let fits = 16 * teams * zones <= allowance.memory_bytes;
        let against = |(index, (_, team)): (usize, &(f64, Team))| {
            let late = allowance.stopped(hope_work(index));
            let least = if late { vec![0.0; zones] } else { least_gains(arena, &by_post, team, side.opposite()) };
            if fits { least } else { least[..2].to_vec() }
        };
        let least_gain: Vec<Vec<f64>> = mix.par_iter().enumerate().with_min_len(4).map(against).collect();
        let at_root = || mix.iter().zip(&least_gain).map(|((share, _), least)| (share, least[root]));
        let informed = at_root().map(|(share, gain)| share * detection(gain)).sum();
        if !fits {
            return Err(informed);
        }
        let hopes: Vec<f64> = at_root().map(|(share, gain)| share * (-gain).exp()).collect();
        let mut search = Self {
            arena,
            side,
            teams,
            teams_on: teams_on_posts(mix, posts),
            least_gain,
            factors: vec![Vec::new(); arena.crossings.len()],
            labels: Vec::new(),
            settled: vec![Rivals::default(); zones],
            queue: BinaryHeap::new(),
            dominance: Dominance::default(),
            informed,
            known,
            best_end: None,
            memory_bytes: 8 * teams * zones,
            work: hope_work(teams),
        };
        search.settle(u32::MAX, u32::MAX, root as u32, &hopes);
        Ok(search)
    }

    /// The zones that a crossing leads this search from and to.
    fn zones(&self, crossing: u32) -> [u32; 2] {
        let zones = self.arena.crossings[crossing as usize].zones;
        [zones[self.side as usize], zones[self.side.opposite() as usize]]
    }

    fn factors(&mut self, crossing: u32) -> &[f64] {
        let [from, to] = self.zones(crossing);
        let factors = &mut self.factors[crossing as usize];
        if factors.is_empty() {
            factors.resize(self.teams, 0.0);
            for &(post, gain) in &self.arena.watchers[self.arena.crossings[crossing as usize].row] {
                self.teams_on[post].iter().for_each(|&team| factors[team as usize] += gain);
            }
            for (factor, least) in factors.iter_mut().zip(&self.least_gain) {
                let lost = factor.min(MAX_GAIN) + least[to as usize] - least[from as usize];
                *factor = if lost > 0.0 { (-lost).exp() } else { 1.0 };
            }
            self.memory_bytes += 8 * self.teams;
            self.work += 8 * self.teams as u64;
        }
        factors
    }

    fn settle(&mut self, parent: u32, crossing: u32, zone: u32, hopes: &[f64]) {
        let (label, rivals) = (self.labels.len() as u32, &mut self.settled[zone as usize]);
        let came_from = self.labels.get(parent as usize).map(|parent| parent.zone);
        self.labels.push(Label { parent, crossing, zone, place: rivals.len() as u32 });
        self.memory_bytes -= rivals.memory_bytes();
        rivals.push(hopes);
        self.memory_bytes += rivals.memory_bytes() + 2 * size_of::<Label>();
        for &(next, crossing) in self.arena.steps_from(zone, self.side) {
            if Some(next) == came_from || self.least_gain[0][next as usize].is_infinite() {
                continue;
            }
            let hope = sum_pairs(hopes, self.factors(crossing), |hope, factor| hope * factor);
            self.work += self.teams as u64 + 30;
            if hope > self.known && next == self.side.opposite() as u32 {
                (self.known, self.best_end) = (hope, Some((label, crossing)));
            } else if hope > self.known {
                self.queue.push((hope.to_bits(), Reverse(label), crossing));
            }
        }
    }

    /// The highest hope that waits, unless the search is complete.
    fn head(&self) -> Option<f64> {
        self.queue.peek().map(|entry| f64::from_bits(entry.0)).filter(|&hope| hope > self.known + 1e-14)
    }

    fn floor(&self) -> f64 {
        (1.0 - self.head().unwrap_or(self.known)).max(self.informed)
    }

    fn is_full(&self, memory_bytes: usize) -> bool {
        self.memory_bytes + 32 * self.queue.len() > memory_bytes
    }

    /// Searches until it is complete, has done `work` in all, or holds `memory_bytes`.
    fn advance(&mut self, work: u64, memory_bytes: usize) {
        let mut own = vec![0.0; self.teams];
        while let Some(hope) = self.head().filter(|_| self.work < work && !self.is_full(memory_bytes)) {
            let Some((_, Reverse(parent), crossing)) = self.queue.pop() else { return };
            let (from, [_, zone]) = (self.labels[parent as usize], self.zones(crossing));
            let inherited = self.settled[from.zone as usize].get(from.place as usize, self.teams);
            let kept = inherited.iter().zip(&self.factors[crossing as usize]);
            own.iter_mut().zip(kept).for_each(|(own, (hope, factor))| *own = hope * factor);
            let outdone = self.dominance.outdone(&own, hope, &self.settled[zone as usize], self.known);
            self.work += self.teams as u64 + 100 + std::mem::take(&mut self.dominance.work);
            if !outdone {
                self.settle(parent, crossing, zone, &own);
            }
        }
    }

    fn best_route(&self) -> Option<Vec<u32>> {
        let back = |&(label, _): &(u32, u32)| {
            let label = self.labels[label as usize];
            (label.parent != u32::MAX).then_some((label.parent, label.crossing))
        };
        let trail = std::iter::successors(Some(self.best_end?), back);
        let mut arcs: Vec<u32> = trail.map(|(_, crossing)| self.arena.crossings[crossing as usize].arc).collect();
        if self.side == Side::Start {
            arcs.reverse();
        }
        Some(arcs)
    }
}

/// Each zone's least gain on the way to the zone of `side`, against one team.
fn least_gains(arena: &Arena, posts: &Table<(u32, f64)>, team: &Team, side: Side) -> Vec<f64> {
    let mut gain = vec![0.0; arena.watchers.len()];
    team.iter().flat_map(|&post| &posts[post]).for_each(|&(row, more)| gain[row as usize] += more);
    let mut least = vec![f64::INFINITY; arena.zone_count()];
    least[side as usize] = 0.0;
    let (mut queue, mut free) = (Queue::default(), vec![(0.0, side as u32)]);
    while let Some((key, zone)) = free.pop().or_else(|| queue.pop()) {
        let here = least[zone as usize];
        if key > here {
            continue;
        }
        for &(next, crossing) in arena.steps_from(zone, side) {
            let further = here + gain[arena.crossings[crossing as usize].row as usize].min(MAX_GAIN);
            if further < least[next as usize] {
                least[next as usize] = further;
                if further == here { free.push((further, next)) } else { queue.push(further, next) }
            }
        }
    }
    least
}

/// Proves a floor for `mix`, given a route that it detects with `known_detection`. The arena has no hole.
///
/// Either side's search is a whole proof. One is often far shorter than the other, so they race, in equal steps of
/// work that make the result the same on any number of threads.
pub(crate) fn prove(
    arena: &Arena,
    posts: usize,
    mix: &[(f64, Team)],
    known_detection: f64,
    allowance: Allowance,
) -> Verdict {
    let start = |side| Search::new(arena, posts, mix, side, 1.0 - known_detection, allowance);
    let mut searches = match start(Side::Start) {
        Ok(search) => vec![search],
        Err(informed) => {
            let proof = if informed < known_detection - 1e-14 { Proof::Capped } else { Proof::Complete };
            return Verdict { floor: informed.min(known_detection), proof, better_route: None };
        }
    };
    let memory_bytes = allowance.memory_bytes / 2;
    let (mut work, mut step) = (searches[0].work, 2_000_000 + searches[0].work / 2);
    let proof = loop {
        (work, step) = (work + step, (2 * step).min(20_000_000));
        searches.par_iter_mut().for_each(|search| search.advance(work, memory_bytes));
        if searches.iter().any(|search| search.head().is_none()) {
            break Proof::Complete;
        } else if allowance.stopped(work) {
            break Proof::Stopped;
        } else if work > allowance.work || searches.iter().all(|search| search.is_full(memory_bytes)) {
            break Proof::Capped;
        } else if searches.len() == 1 {
            searches.extend(start(Side::Goal).ok());
        }
    };
    let floor = searches.iter().map(Search::floor).fold(0.0, f64::max).min(known_detection);
    let better_route = searches.iter().max_by(|a, b| a.known.total_cmp(&b.known)).and_then(Search::best_route);
    Verdict { floor, proof, better_route }
}
