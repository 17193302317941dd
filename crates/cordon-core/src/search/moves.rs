//! The local search's neighbourhoods: which new posts the next round is played on.

use std::collections::HashSet;
use std::sync::Arc;

use rayon::prelude::*;

use super::bottleneck::Bottleneck;
use crate::collections::{Tally, Weighted, peak, ranked};
use crate::exposure::{Instance, Mix, RatedPost, Spacing, gain_on, gains_on};
use crate::model::{Placement, Point, Post, detection};
use crate::oracle::{PostSolver, Solution};

/// The least distance between candidates that are offered together, as a share of the sensor's reach.
const APART: f64 = 1.0 / 3.0;

/// Of each kind, the posts that have most of the `usage`, each with its own and that of the posts too near it.
pub(super) fn shortlist(instance: &Instance, posts: &[Post], usage: &[f64], most: usize) -> Vec<Weighted<Post>> {
    let of_kind = |kind: u32| {
        let own: Vec<f64> =
            posts.iter().zip(usage).map(|(post, &usage)| if post.kind == kind { usage } else { 0.0 }).collect();
        most_used(instance, posts, &own, most)
    };
    (0..instance.exposure.kinds.len() as u32).flat_map(of_kind).collect()
}

fn most_used(instance: &Instance, posts: &[Post], usage: &[f64], most: usize) -> Vec<Weighted<Post>> {
    let spacing = instance.spacing(APART * instance.reach_m());
    let (mut chosen, mut left): (Vec<Weighted<Post>>, f64) = (Vec::new(), 0.98 * usage.iter().sum::<f64>());
    for index in ranked(usage).into_iter().map(|index| index as usize) {
        if left <= 0.0 || chosen.len() == most {
            break;
        }
        left -= usage[index];
        match chosen.iter_mut().find(|other| spacing.are_alike(other.item, posts[index])) {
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
    let mut spacing = clear_of(instance, mix, 0.7 * step);
    near.into_iter().filter(|&post| spacing.try_add(post)).collect()
}

/// The mix's cameras, turned to either side.
pub(super) fn turns(instance: &Instance, mix: &Mix, by_deg: f64) -> Vec<Post> {
    let cameras = mix.posts.iter().map(|rated| rated.post).filter(|&post| instance.is_camera(post));
    let mut spacing = clear_of(instance, mix, 0.7 * by_deg / instance.turn_deg_like(1.0));
    let turned = cameras.flat_map(|post| [-by_deg, by_deg].map(|by| post.facing(post.heading_deg + by)));
    turned.filter(|&post| spacing.try_add(post)).collect()
}

/// At each position of the solution, the best other pose of each kind against the intruder's mix.
pub(super) fn twins(solver: PostSolver, solution: &Solution) -> Vec<Post> {
    let PostSolver { instance, team, .. } = solver;
    let mut places = Spacing::new(instance.reach_m() / 10.0);
    let apart = solution.mix.posts.iter().map(|rated| Post::on(rated.post.level, rated.at()));
    let poses = instance.rate_all_poses(apart.filter(|&place| places.try_add(place)).collect());
    let (scores, taken) = (scores(&poses, solution), clear_of(instance, &solution.mix, APART * instance.reach_m()));
    let mut offered = HashSet::new();
    let best_first = ranked(&scores).into_iter().map(|index| poses[index as usize].post);
    best_first
        .filter(|&post| team.can_man(post) && !taken.crowds(post) && offered.insert(post.facing(0.0).key()))
        .collect()
}

/// What one robot on each post adds to the base gains against the intruder's mix.
fn scores(posts: &[Arc<RatedPost>], solution: &Solution) -> Vec<f64> {
    let mut scores = vec![0.0; posts.len()];
    for route in &solution.intruder_mix {
        let gains = gains_on(posts, &solution.mix.base, &route.item);
        let weight = route.weight * (-gains[posts.len()]).exp();
        scores.iter_mut().zip(gains).for_each(|(score, gain)| *score += weight * detection(gain));
    }
    scores
}

/// Posts of a mix that lie near each other, and the one between them that could stand for all.
pub(super) struct Merger {
    pub post: Post,
    pub members: Vec<u32>,
    pub usage: f64,
}

/// Groups the posts within `radius` of their most used one.
pub(super) fn mergers(instance: &Instance, mix: &Mix, radius: f64) -> Vec<Merger> {
    let (usage, spacing) = (mix.usage(), instance.spacing(radius));
    let mut groups: Vec<Vec<u32>> = Vec::new();
    let (whole, at) = (|post: u32| mix.posts[post as usize].post, |post: u32| mix.posts[post as usize].at());
    for post in ranked(&usage) {
        match groups.iter_mut().find(|group| spacing.are_alike(whole(group[0]), whole(post))) {
            Some(group) => group.push(post),
            None => groups.push(vec![post]),
        }
    }
    let merge = |members: Vec<u32>| {
        let total: f64 = members.iter().map(|&post| usage[post as usize]).sum();
        let first = whole(members[0]);
        let mean =
            members.iter().fold(first.at, |mean, &post| mean + (at(post) - first.at) * (usage[post as usize] / total));
        let turn: f64 = members.iter().map(|&post| first.turn_deg_to(whole(post)) * usage[post as usize] / total).sum();
        let mean = first.moved_to(mean).facing(first.heading_deg + turn);
        let between = if members.len() > 1 { instance.allowed.nearest(mean, radius / 2.0) } else { None };
        Merger { post: between.unwrap_or(first), members, usage: total }
    };
    groups.into_iter().map(merge).collect()
}

/// Candidates anywhere on the map where a robot would do more against the intruder's mix than it does now.
pub(super) fn promising(solver: PostSolver, bottleneck: &Bottleneck, solution: &Solution) -> Vec<Post> {
    let PostSolver { instance, team, .. } = solver;
    let (candidates, load) = (&bottleneck.candidates, &bottleneck.packing.load);
    let (mut gains, mut score) = (Tally::new(candidates.len()), Tally::new(candidates.len()));
    for route in &solution.intruder_mix {
        candidates.tally(&route.item, &mut gains);
        let weight = route.weight * (-gain_on(&instance.base, &route.item)).exp();
        gains.iter().for_each(|(candidate, gain)| score.add(candidate, weight * detection(gain)));
    }
    // Between the watched links the routes bunch up, though they need not. A candidate that the packed routes could
    // avoid would only be avoided again, unless nothing else is there to stop a route.
    let top_load = peak(load.iter().copied()).max(1e-30);
    let discount = |candidate: u32| (load[candidate as usize] / top_load).max(0.01).powi(8);
    let mut scored: Vec<(f64, u32)> =
        score.iter().map(|(candidate, score)| (score * discount(candidate), candidate)).collect();
    let typical = typical_scores(solver, solution);
    let of_kind = |candidate: u32| candidates.posts[candidate as usize].kind as usize;
    scored.retain(|&(score, candidate)| {
        team.counts()[of_kind(candidate)] > 0 && score > typical[of_kind(candidate)] * 0.9
    });
    if team.is_mixed() {
        scored.iter_mut().for_each(|(score, candidate)| *score /= typical[of_kind(*candidate)].max(1e-30));
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let apart = APART * instance.reach_m();
    let mut spacing =
        if solution.estimate() > 0.0 { clear_of(instance, &solution.mix, apart) } else { instance.spacing(apart) };
    let posts = scored.into_iter().map(|(_, candidate)| candidates.posts[candidate as usize]);
    posts.filter(|&post| spacing.try_add(post)).take(4 + solution.mix.posts.len() / 4).collect()
}

/// About what one robot of each kind adds now.
fn typical_scores(solver: PostSolver, solution: &Solution) -> Vec<f64> {
    let (mix, counts) = (&solution.mix, solver.team.counts());
    let by_base = solution.intruder_mix.iter().map(|route| route.weight * detection(gain_on(&mix.base, &route.item)));
    let by_robots = (solution.estimate() - by_base.sum::<f64>()).max(0.0);
    if !solver.team.is_mixed() {
        return vec![by_robots / solver.team.defenders as f64; counts.len()];
    }
    let mut by_kind = vec![0.0; counts.len()];
    for ((rated, score), usage) in mix.posts.iter().zip(scores(&mix.posts, solution)).zip(mix.usage()) {
        by_kind[rated.post.kind as usize] += usage * score;
    }
    let total = by_kind.iter().sum::<f64>().max(1e-30);
    by_kind.iter().zip(counts).map(|(score, &count)| by_robots * score / total / count.max(1) as f64).collect()
}

/// The well-loaded candidates within reach of a post. Offered all at once, they let a whole row of posts shift, which
/// no move of a single post would pay for.
pub(super) fn band(instance: &Instance, bottleneck: &Bottleneck, mix: &Mix) -> Vec<Post> {
    let (candidates, load) = (&bottleneck.candidates, &bottleneck.packing.load);
    let (near, mut apart) =
        (clear_of(instance, mix, instance.reach_m()), clear_of(instance, mix, instance.reach_m() / 10.0));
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
fn clear_of(instance: &Instance, mix: &Mix, distance: f64) -> Spacing {
    let mut spacing = instance.spacing(distance);
    mix.posts.iter().for_each(|post| spacing.add(post.post));
    spacing
}
