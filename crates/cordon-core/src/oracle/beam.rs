//! Beam search for routes that beat a mix. It keeps a few labels per zone, each with the chance that every
//! formation has detected the intruder so far, and proves nothing.

use super::link_chances::{Chances, LANES, LinkChances, combine};
use crate::collections::Queue;
use crate::graph::{Hop, Side};
use crate::proof::ZoneGraph;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Label {
    parent: u32,
    crossing: u32,
    zone: u32,
    /// The zone's label before this one.
    rival: u32,
    offset: u32,
    detection: f32,
    penalty: f32,
}

impl Label {
    fn key(&self) -> f32 {
        self.detection + self.penalty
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
    fn grow(zones: &ZoneGraph, links: &LinkChances, side: Side, width: u8, limit: f32) -> Self {
        let blocks = links.share.len();
        let root = Label {
            parent: NONE,
            crossing: NONE,
            zone: side as u32,
            rival: NONE,
            offset: 0,
            detection: 0.0,
            penalty: 0.0,
        };
        let mut front = Self {
            labels: vec![root],
            chances: vec![[0.0; LANES]; blocks],
            last_in_zone: vec![NONE; zones.len()],
            blocks,
        };
        let mut room = vec![width; zones.len()];
        room[1 - side as usize] = 0;
        let mut least = vec![f32::INFINITY; zones.len()];
        let mut caught = vec![[0.0; LANES]; blocks];
        let mut queue = Queue::default();
        queue.push(0.0, 0);
        while let Some((_, index)) = queue.pop() {
            let mut label = front.labels[index as usize];
            if room[label.zone as usize] == 0 {
                continue;
            }
            caught.copy_from_slice(front.caught(&label));
            let more = zones.crossings.get(label.crossing as usize).and_then(|crossing| links.of(crossing.row));
            more.into_iter().for_each(|more| combine(&mut caught, more));
            // A further label earns its place only by doing clearly better against some of the formations.
            let advantage = |rival: &Label| {
                links.sum(front.caught(rival), &caught, |rival, own| if rival > own { rival - own } else { 0.0 })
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
            for &Hop { to: zone, arc: crossing } in zones.hops(label.zone, side) {
                if room[zone as usize] == 0 || zone == came_from || width == 1 && label.key() >= least[zone as usize] {
                    continue;
                }
                let row = zones.crossings[crossing as usize].row;
                let detection = label.detection + links.of(row).map_or(0.0, |more| links.added(&caught, more).max(0.0));
                let next = Label {
                    parent: index,
                    crossing,
                    zone,
                    detection,
                    penalty: label.penalty + links.penalty[row as usize],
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
    fn way_back(&self, label: u32) -> impl Iterator<Item = u32> {
        self.chain(label, |label| label.parent).map(|(_, label)| label.crossing).filter(|&crossing| crossing != NONE)
    }
}

/// The routes found, the most promising first.
pub(super) struct FoundRoutes {
    fronts: [Front; 2],
    joints: Vec<Joint>,
}

/// A route, as a crossing and the labels before and after it.
struct Joint {
    detection: f32,
    crossing: u32,
    labels: [u32; 2],
    is_halfway: bool,
}

impl FoundRoutes {
    /// The least detection probability, and its route.
    pub fn safest(&self, zones: &ZoneGraph) -> Option<(f64, Vec<u32>)> {
        let joint = self.joints.iter().min_by(|a, b| a.detection.total_cmp(&b.detection))?;
        Some((joint.detection.into(), self.arcs(zones, joint)))
    }

    /// The arcs of the crossings of each route.
    pub fn routes<'a>(&'a self, zones: &'a ZoneGraph) -> impl Iterator<Item = Vec<u32>> + 'a {
        self.joints.iter().map(|joint| self.arcs(zones, joint))
    }

    /// Routes that share no zone with each other at their joints, and so lie all along the barrier.
    pub fn scattered_routes<'a>(&'a self, zones: &'a ZoneGraph) -> impl Iterator<Item = Vec<u32>> + 'a {
        let mut is_taken = vec![false; zones.len()];
        self.joints.iter().filter(|joint| joint.is_halfway).filter_map(move |joint| {
            let ends = zones.crossings[joint.crossing as usize].zones.map(|zone| zone as usize);
            let is_new = ends.iter().all(|&zone| zone < 2 || !is_taken[zone]);
            is_new.then(|| {
                ends.iter().for_each(|&zone| is_taken[zone] = true);
                self.arcs(zones, joint)
            })
        })
    }

    /// Those routes that were joined halfway, which make no detour to get to their joint.
    pub fn direct_routes<'a>(&'a self, zones: &'a ZoneGraph) -> impl Iterator<Item = Vec<u32>> + 'a {
        self.joints.iter().filter(|joint| joint.is_halfway).map(|joint| self.arcs(zones, joint))
    }

    fn arcs(&self, zones: &ZoneGraph, &Joint { crossing, labels: [before, after], .. }: &Joint) -> Vec<u32> {
        let mut crossings: Vec<u32> = self.fronts[0].way_back(before).collect();
        crossings.reverse();
        crossings.push(crossing);
        crossings.extend(self.fronts[1].way_back(after));
        crossings.into_iter().map(|crossing| zones.crossings[crossing as usize].arc).collect()
    }
}

/// Routes that the mix of `links` detects with less than `limit`.
pub(super) fn beam_search(zones: &ZoneGraph, links: &LinkChances, width: u8, limit: f64) -> FoundRoutes {
    let limit = limit as f32;
    let grow = |side| Front::grow(zones, links, side, width, limit);
    let worth_two_threads = zones.crossings.len() * usize::from(width) > 3000;
    let (ahead, behind) = if worth_two_threads {
        rayon::join(|| grow(Side::Start), || grow(Side::Goal))
    } else {
        (grow(Side::Start), grow(Side::Goal))
    };
    // Join the fronts where they meet halfway, and at both ends.
    let past_halfway: Vec<bool> =
        (0..zones.len() as u32).map(|zone| ahead.least_key(zone) > behind.least_key(zone)).collect();
    let mut joints = Vec::new();
    let mut caught = vec![[0.0; LANES]; links.share.len()];
    for (crossing, index) in zones.crossings.iter().zip(0..) {
        let [from, to] = crossing.zones;
        let is_halfway = !past_halfway[from as usize] && past_halfway[to as usize];
        if !(from == 0 || to == 1 || is_halfway) {
            continue;
        }
        for (before, first) in ahead.in_zone(from) {
            caught.copy_from_slice(ahead.caught(first));
            let mut so_far = first.detection;
            if let Some(more) = links.of(crossing.row) {
                so_far += links.added(&caught, more);
                combine(&mut caught, more);
            }
            for (after, last) in behind.in_zone(to) {
                let detection = so_far + links.added(&caught, behind.caught(last));
                if detection < limit {
                    let key = detection + first.penalty + links.penalty[crossing.row as usize] + last.penalty;
                    joints.push((key, Joint { detection, crossing: index, labels: [before, after], is_halfway }));
                }
            }
        }
    }
    joints.sort_by(|a, b| a.0.total_cmp(&b.0));
    FoundRoutes { fronts: [ahead, behind], joints: joints.into_iter().map(|(_, joint)| joint).collect() }
}
