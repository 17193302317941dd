//! Finds the posts of cameras that do best against a mix of routes. A wedge's edges are sharp, so those lie on narrow
//! ridges between any sampled positions and headings.

use std::f64::consts::FRAC_PI_2;

use rayon::prelude::*;

use super::route_mix::RouteMix;
use crate::collections::{Table, Tally, peak, ranked};
use crate::exposure::{Instance, RatedPost};
use crate::model::{Monitor, Point, Post};

/// The first move, as a share of the sensors' reach, and how often it is halved.
const FIRST_STEP: f64 = 1.0 / 12.0;
const HALVINGS: i32 = 3;
/// About how many posts one climb rates.
const RATINGS: usize = 30;
/// About how many sightings of links all climbs together may rate.
const SIGHTINGS: usize = 450_000;
/// Climbs start from posts with this share of the highest load, which are this share of the reach apart.
const BUSY: f64 = 0.6;
const APART: f64 = 1.0 / 7.0;

struct Slope<'a> {
    instance: &'a Instance,
    mix: &'a RouteMix,
    by_link: Table<u32>,
}

impl Slope<'_> {
    fn load(&self, post: Post, gains: &mut Tally) -> f64 {
        let rated = self.instance.rate(post);
        gains.clear();
        for seen in &rated.gains {
            self.by_link[seen.link].iter().for_each(|&route| gains.add(route, seen.gain));
        }
        let load =
            |(route, gain): (u32, f64)| self.mix.shares[route as usize] * self.mix.knees[route as usize].psi(gain).0;
        gains.iter().map(load).sum()
    }
}

/// A pattern search, whose step is halved so often. Gives where it ends, and the load there and at the start.
pub(super) fn ascend(
    instance: &Instance,
    start: Post,
    halvings: i32,
    mut load: impl FnMut(Post) -> f64,
) -> (Post, [f64; 2]) {
    let first = load(start);
    let (mut best, mut highest) = (start, first);
    for halvings in 0..=halvings {
        let step_m = FIRST_STEP * instance.reach_m() * 0.5f64.powi(halvings);
        for direction in 0..if instance.is_camera(start) { 6 } else { 4 } {
            // It goes on in one direction for as long as that pays.
            for _ in 0..3 {
                let next = moved(instance, best, direction, step_m).map(|next| (next, load(next)));
                let Some(higher) = next.filter(|&(_, load)| load > highest) else { break };
                (best, highest) = higher;
            }
        }
    }
    (best, [highest, first])
}

/// Four directions are moves, and two are turns.
fn moved(instance: &Instance, post: Post, direction: i32, step_m: f64) -> Option<Post> {
    if direction >= 4 {
        let turn_deg = instance.turn_deg_like(step_m) * f64::from(2 * direction - 9);
        return Some(post.facing(post.heading_deg + turn_deg));
    }
    let offset = Point::towards(post.heading_deg.to_radians() + f64::from(direction) * FRAC_PI_2) * step_m;
    instance.allowed.nearest(post.moved_to(post.at + offset), 0.8 * step_m)
}

/// Climbs from the cameras among some `posts` that have the highest `load`. Gives the summits that are clearly higher.
pub(crate) fn climb(
    instance: &Instance,
    mix: &RouteMix,
    posts: &[Post],
    load: &[f64],
    monitor: &dyn Monitor,
) -> Vec<RatedPost> {
    let least = BUSY * peak(load.iter().copied());
    let busy = ranked(load).into_iter().map(|index| index as usize).take_while(|&index| load[index] >= least);
    let mut spacing = instance.spacing(APART * instance.reach_m());
    let mut starts: Vec<usize> =
        busy.filter(|&it| instance.is_camera(posts[it]) && spacing.try_add(posts[it])).collect();
    let Some(&first) = starts.first() else { return Vec::new() };
    starts.truncate(SIGHTINGS / (RATINGS * (15 + instance.rate(posts[first]).gains.len())));
    let slope = Slope { instance, mix, by_link: mix.by_link(instance.graph.links.len()) };
    let from = |gains: &mut Tally, &start: &usize| {
        let ascent = || ascend(instance, posts[start], HALVINGS, |post| slope.load(post, gains));
        let (summit, [highest, first]) = (!monitor.stopped()).then(ascent)?;
        let rise = highest / first.max(1e-300);
        (rise > 1.005).then(|| (instance.rate(summit), load[start] * rise.min(2.0)))
    };
    let mut summits: Vec<_> =
        starts.par_iter().with_min_len(16).map_init(|| Tally::new(mix.paths.len()), from).flatten_iter().collect();
    summits.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut distinct = instance.spacing(instance.reach_m() / 100.0);
    summits.into_iter().map(|(summit, _)| summit).filter(|summit| distinct.try_add(summit.post)).collect()
}
