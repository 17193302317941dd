//! The local search's neighbourhoods: which new posts the next round is played on.

use rayon::prelude::*;

use super::bottleneck::Bottleneck;
use crate::collections::{Tally, Weighted, peak, ranked};
use crate::exposure::{Instance, Mix, Spacing};
use crate::model::{Placement, Point, Post, detection};
use crate::oracle::Solution;

/// The least distance between candidates that are offered together, as a share of the sensor's reach.
const APART: f64 = 1.0 / 3.0;

fn are_within(a: Post, b: Post, radius: f64) -> bool {
    a.level == b.level && a.at.distance(b.at) < radius
}

/// The posts that have most of the `usage`, each with its own and that of the posts too near it.
pub(super) fn shortlist(instance: &Instance, posts: &[Post], usage: &[f64], most: usize) -> Vec<Weighted<Post>> {
    let radius = APART * instance.reach_m();
    let (mut chosen, mut left): (Vec<Weighted<Post>>, f64) = (Vec::new(), 0.98 * usage.iter().sum::<f64>());
    for index in ranked(usage).into_iter().map(|index| index as usize) {
        if left <= 0.0 || chosen.len() == most {
            break;
        }
        left -= usage[index];
        match chosen.iter_mut().find(|other| are_within(other.item, posts[index], radius)) {
            Some(other) => other.weight += usage[index],
            None => chosen.push(Weighted::new(usage[index], posts[index])),
        }
    }
    chosen
}

/// Allowed posts about `step` away from each of the mix.
pub(super) fn neighbours(instance: &Instance, mix: &Mix, step: f64, turn: f64) -> Vec<Post> {
    let directions = if instance.allowed.placement == Placement::Roads { 8 } else { 5 };
    let around = |centre: Post| {
        (0..directions).filter_map(move |index| {
            let (sin, cos) = ((f64::from(index) + turn) * std::f64::consts::TAU / f64::from(directions)).sin_cos();
            instance.allowed.nearest(centre.moved_to(centre.at + Point::new(cos, sin) * step), 0.8 * step)
        })
    };
    let near: Vec<Post> = mix.posts.par_iter().flat_map_iter(|post| around(post.post)).collect();
    let mut spacing = clear_of(mix, 0.7 * step);
    near.into_iter().filter(|&post| spacing.try_add(post)).collect()
}

/// Posts of a mix that lie near each other, and the one between them that could stand for all.
pub(super) struct Merger {
    pub post: Post,
    pub members: Vec<u32>,
    pub usage: f64,
}

/// Groups the posts within `radius` of their most used one.
pub(super) fn mergers(instance: &Instance, mix: &Mix, radius: f64) -> Vec<Merger> {
    let usage = mix.usage();
    let mut groups: Vec<Vec<u32>> = Vec::new();
    let (whole, at) = (|post: u32| mix.posts[post as usize].post, |post: u32| mix.posts[post as usize].at());
    for post in ranked(&usage) {
        match groups.iter_mut().find(|group| are_within(whole(group[0]), whole(post), radius)) {
            Some(group) => group.push(post),
            None => groups.push(vec![post]),
        }
    }
    let merge = |members: Vec<u32>| {
        let total: f64 = members.iter().map(|&post| usage[post as usize]).sum();
        let first = whole(members[0]);
        let mean =
            members.iter().fold(first.at, |mean, &post| mean + (at(post) - first.at) * (usage[post as usize] / total));
        let between =
            if members.len() > 1 { instance.allowed.nearest(first.moved_to(mean), radius / 2.0) } else { None };
        Merger { post: between.unwrap_or(first), members, usage: total }
    };
    groups.into_iter().map(merge).collect()
}

/// Candidates anywhere on the map where a robot would do more against the intruder's mix than it does now.
pub(super) fn promising(instance: &Instance, bottleneck: &Bottleneck, solution: &Solution) -> Vec<Post> {
    let (candidates, load) = (&bottleneck.candidates, &bottleneck.packing.load);
    let (mut gains, mut score) = (Tally::new(candidates.len()), Tally::new(candidates.len()));
    for route in &solution.intruder_mix {
        candidates.tally(&route.item, &mut gains);
        gains.iter().for_each(|(candidate, gain)| score.add(candidate, route.weight * detection(gain)));
    }
    // Between the watched links the routes bunch up, though they need not. A candidate that the packed routes could
    // avoid would only be avoided again, unless nothing else is there to stop a route.
    let top_load = peak(load.iter().copied()).max(1e-30);
    let discount = |candidate: u32| (load[candidate as usize] / top_load).max(0.01).powi(8);
    let mut scored: Vec<(f64, u32)> =
        score.iter().map(|(candidate, score)| (score * discount(candidate), candidate)).collect();
    let typical = solution.estimate() / solution.defenders() as f64;
    scored.retain(|&(score, _)| score > typical * 0.9);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let apart = APART * instance.reach_m();
    let mut spacing = if typical > 0.0 { clear_of(&solution.mix, apart) } else { Spacing::new(apart) };
    let posts = scored.into_iter().map(|(_, candidate)| candidates.posts[candidate as usize]);
    posts.filter(|&post| spacing.try_add(post)).take(4 + solution.mix.posts.len() / 4).collect()
}

/// The well-loaded candidates within reach of a post. Offered all at once, they let a whole row of posts shift, which
/// no move of a single post would pay for.
pub(super) fn band(instance: &Instance, bottleneck: &Bottleneck, mix: &Mix) -> Vec<Post> {
    let (candidates, load) = (&bottleneck.candidates, &bottleneck.packing.load);
    let (near, mut apart) = (clear_of(mix, instance.reach_m()), clear_of(mix, instance.reach_m() / 10.0));
    let least = 0.85 * peak(load.iter().copied());
    let at = |candidate: usize| candidates.posts[candidate];
    let mut busy: Vec<usize> =
        (0..load.len()).filter(|&index| load[index] >= least && near.crowds(at(index))).collect();
    busy.sort_by(|&a, &b| load[b].total_cmp(&load[a]));
    let mut sightings = 0;
    let affordable = |&candidate: &usize| {
        sightings += 30 + candidates.by_post[candidate as u32].len();
        sightings < 50_000
    };
    let spaced = busy.into_iter().filter(|&candidate| apart.try_add(at(candidate)));
    spaced.take_while(affordable).map(|candidate| candidates.posts[candidate]).collect()
}

/// A spacing that holds the posts of a mix already.
fn clear_of(mix: &Mix, distance: f64) -> Spacing {
    let mut spacing = Spacing::new(distance);
    mix.posts.iter().for_each(|post| spacing.add(post.post));
    spacing
}
