//! A bound that shares no robot between places: branch and bound on how many robots stand in which sets of regions.
//! It suits a small team on a small map, against a few routes.
//!
//! Detection lies below each tangent, so a team does no better than if each robot took the highest of a weighted sum of
//! gains in its set. The more alike the gains in each set are, the less that gives away.

use std::rc::Rc;

use rayon::prelude::*;

use super::majorant::{Corners, mean};
use super::region::Region;
use super::relaxation::Relaxation;
use super::route_mix::RouteMix;
use crate::collections::{Weighted, peak};
use crate::exposure::Instance;
use crate::graph::Path;
use crate::model::{Monitor, Post};

const MOST_ROBOTS: usize = 6;
const MOST_ROUTES: usize = 40;
/// The radius of a region as a share of the sensor's reach, and how many there may be of one kind.
const FINE: f64 = 1.0 / 40.0;
const MOST_REGIONS: usize = 100_000;
/// The multiplications after which it gives up.
const MOST_WORK: u64 = 1_000_000_000;
/// The tangents tried on one branch.
const TANGENTS: u32 = 20;
/// The share by which the result may exceed the best team found.
const EPSILON: f64 = 0.001;

/// A small region, and a limit on each route's gain at its corners.
struct Spot {
    post: Post,
    gains: Vec<Corners>,
}

impl Spot {
    /// The highest weighted sum of its gains, and the corner that has it.
    fn best(&self, weights: &[f64]) -> (f64, usize) {
        let mut sums = [0.0; 4];
        for (gains, weight) in self.gains.iter().zip(weights) {
            sums.iter_mut().zip(gains).for_each(|(sum, gain)| *sum += weight * gain);
        }
        (0..4).map(|corner| (sums[corner], corner)).fold((0.0, 0), |a, b| if b.0 > a.0 { b } else { a })
    }
}

/// So many robots on each of some sets of spots.
type Branch<'a> = Vec<(usize, Rc<[&'a Spot]>)>;

/// The most that a team can do against some routes.
pub(crate) struct TeamBound {
    pub value: f64,
    /// About where it does so.
    pub posts: Vec<Post>,
}

struct Brancher<'a> {
    mix: &'a RouteMix,
    enough: f64,
    /// What the best team found achieves, and its posts.
    reached: (f64, Vec<Post>),
    work: u64,
}

/// Gives `None` if the game is too large for it, or the monitor says stop. It may end at a value that is `enough`.
pub(crate) fn bound_whole_robots(
    instance: &Instance,
    routes: &[Weighted<Path>],
    counts: &[usize],
    enough: f64,
    monitor: &dyn Monitor,
) -> Option<TeamBound> {
    let is_small = counts.iter().sum::<usize>() <= MOST_ROBOTS && (1..=MOST_ROUTES).contains(&routes.len());
    if !is_small || instance.has_cameras() || !instance.exposure.floors.is_empty() {
        return None;
    }
    let mix = RouteMix::new(instance, routes);
    let kinds = (0..).zip(counts).filter(|&(_, &count)| count > 0);
    let spots: Vec<_> =
        kinds.map(|(kind, &count)| Some((count, spots(instance, &mix, kind)?))).collect::<Option<_>>()?;
    let seeing = spots.iter().filter(|(_, spots)| !spots.is_empty());
    let mut open: Vec<Branch> = vec![seeing.map(|(count, spots)| (*count, spots.iter().collect())).collect()];
    let (mut brancher, mut value) = (Brancher { mix: &mix, enough, reached: (0.0, Vec::new()), work: 0 }, 0.0f64);
    while let Some(branch) = open.pop() {
        if brancher.work > MOST_WORK || monitor.stopped() {
            return None;
        }
        let (limit, weights) = brancher.limit(&branch);
        let parts = if limit > brancher.target() { split(&branch, &weights) } else { Vec::new() };
        if parts.is_empty() {
            value = value.max(limit);
        }
        open.extend(parts);
    }
    Some(TeamBound { value, posts: brancher.reached.1 })
}

/// Small regions that hold every allowed position from which a kind gains anything.
fn spots(instance: &Instance, mix: &RouteMix, kind: u32) -> Option<Vec<Spot>> {
    let relaxation = Relaxation::new(instance, mix, kind);
    let (all_round, mut open, mut spots) = (relaxation.exactly_all_round(), relaxation.first_regions(), Vec::new());
    while !open.is_empty() {
        let rated: Vec<(Region, Option<Vec<Corners>>)> =
            open.par_iter().map(|&it| (it, all_round.route_gains(it))).collect();
        open.clear();
        for (region, gains) in rated {
            let (centre, radius) = region.centre_and_radius();
            match gains {
                Some(gains) if gains.iter().all(|corners| *corners == [0.0; 4]) => {}
                Some(gains) if radius <= FINE * instance.reach_m() => {
                    spots.push(Spot { post: region.post_at(centre, kind), gains });
                }
                _ => open.extend(region.split(instance)),
            }
        }
        if open.len() + spots.len() > MOST_REGIONS {
            return None;
        }
    }
    Some(spots)
}

impl Brancher<'_> {
    fn target(&self) -> f64 {
        self.enough.max(self.reached.0 * (1.0 + EPSILON))
    }

    /// The tangent at some gains: where it meets the axis, and its slope for each route.
    fn tangent(&self, gains: &[f64]) -> (f64, Vec<f64>) {
        let knees = self.mix.knees.iter().zip(gains).map(|(knee, &gain)| knee.moved_to(gain)).zip(&self.mix.shares);
        let slopes = knees.clone().map(|(knee, share)| share * knee.psi(0.0).1).collect();
        (knees.map(|(knee, share)| share * knee.intercept).sum(), slopes)
    }

    fn detection(&self, gains: &[f64]) -> f64 {
        let (intercept, slopes) = self.tangent(gains);
        intercept + slopes.iter().zip(gains).map(|(slope, gain)| slope * gain).sum::<f64>()
    }

    /// No team of a branch does better. The tangents follow Frank and Wolfe's steps, and the last is given too.
    fn limit(&mut self, branch: &Branch) -> (f64, Vec<f64>) {
        let (mut gains, mut limit, mut weights) = (vec![0.0; self.mix.shares.len()], f64::INFINITY, Vec::new());
        for step in 0..TANGENTS {
            let ((mut value, slopes), mut best, mut posts) = (self.tangent(&gains), vec![0.0; gains.len()], Vec::new());
            weights = slopes;
            for (count, spots) in branch {
                let rated = spots.iter().map(|spot| (spot.best(&weights), spot));
                let Some(((sum, corner), spot)) = rated.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) else { continue };
                value += *count as f64 * sum;
                best.iter_mut().zip(&spot.gains).for_each(|(best, gains)| *best += *count as f64 * gains[corner]);
                posts.push(spot.post);
                self.work += (4 * spots.len() * gains.len()) as u64 + 2000;
            }
            if self.detection(&best) > self.reached.0 {
                self.reached = (self.detection(&best), posts);
            }
            limit = limit.min(value);
            gains.iter_mut().zip(best).for_each(|(gain, best)| *gain += (best - *gain) * 2.0 / f64::from(step + 2));
            if limit <= self.target() || self.detection(&gains) > self.target() {
                break;
            }
        }
        (limit, weights)
    }
}

/// The branches that halve the set with the widest range of a weighted gain, or none if each set is one spot.
fn split<'a>(branch: &Branch<'a>, weights: &[f64]) -> Vec<Branch<'a>> {
    let range = |spots: &[&Spot], route: usize| {
        let gains = spots.iter().map(|spot| mean(spot.gains[route]));
        (gains.clone().fold(f64::INFINITY, f64::min), peak(gains))
    };
    let choices = branch.iter().enumerate().flat_map(|(set, (count, spots))| {
        weights.iter().enumerate().map(move |(route, weight)| {
            let (low, high) = range(spots, route);
            (*count as f64 * weight * (high - low), set, route, (low + high) / 2.0)
        })
    });
    let Some((_, set, route, middle)) = choices.filter(|it| it.0 > 1e-12).max_by(|a, b| a.0.total_cmp(&b.0)) else {
        return Vec::new();
    };
    let (count, spots) = &branch[set];
    let (low, high): (Vec<&Spot>, _) = spots.iter().partition(|spot| mean(spot.gains[route]) < middle);
    let (low, high) = (Rc::<[_]>::from(low), Rc::<[_]>::from(high));
    let part = |above: usize| {
        let others = branch[..set].iter().chain(&branch[set + 1..]).cloned();
        others.chain([(count - above, low.clone()), (above, high.clone())]).filter(|(count, _)| *count > 0).collect()
    };
    (0..=*count).map(part).collect()
}
