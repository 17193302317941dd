//! Which positions the next duel is played on.

use rayon::prelude::*;

use super::Survey;

use crate::contest::Solution;
use crate::duel::Mix;
use crate::field::{Field, Spacing, detection};
use crate::table::{Tally, peak, ranked};
use crate::{Placement, Point};

/// The least distance between sites that are offered together, as a share of the sensor's reach.
const APART: f64 = 1.0 / 3.0;

/// The sites that bear most of the `blame`, each with its own and that of the sites too near it.
pub(super) fn shortlist(field: &Field, at: &[Point], blame: &[f64], most: usize) -> Vec<(Point, f64)> {
    let radius = APART * field.reach_m();
    let (mut chosen, mut left): (Vec<(Point, f64)>, f64) = (Vec::new(), 0.98 * blame.iter().sum::<f64>());
    for site in ranked(blame).into_iter().map(|site| site as usize) {
        if left <= 0.0 || chosen.len() == most {
            break;
        }
        left -= blame[site];
        match chosen.iter_mut().find(|(other, _)| other.distance(at[site]) < radius) {
            Some((_, share)) => *share += blame[site],
            None => chosen.push((at[site], blame[site])),
        }
    }
    chosen
}

/// Allowed positions about `step` away from each post.
pub(super) fn neighbours(field: &Field, mix: &Mix, step: f64, turn: f64) -> Vec<Point> {
    let directions = if field.ground.placement == Placement::Roads { 8 } else { 5 };
    let around = |centre: Point| {
        (0..directions).filter_map(move |index| {
            let (sin, cos) = ((f64::from(index) + turn) * std::f64::consts::TAU / f64::from(directions)).sin_cos();
            field.ground.nearest(centre + Point::new(cos, sin) * step, 0.8 * step)
        })
    };
    let near: Vec<Point> = mix.posts.par_iter().flat_map_iter(|post| around(post.at)).collect();
    let mut spacing = Spacing::new(0.7 * step);
    mix.posts.iter().for_each(|post| spacing.add(post.at));
    near.into_iter().filter(|&at| spacing.try_add(at)).collect()
}

/// Groups of posts within `radius` of their most used one that are seldom manned together: the position between
/// them that could stand for all, and the group.
pub(super) fn clusters(field: &Field, mix: &Mix, radius: f64) -> Vec<(Point, Vec<u32>)> {
    let usage = mix.usage();
    let mut groups: Vec<Vec<u32>> = Vec::new();
    let at = |post: u32| mix.posts[post as usize].at;
    for post in ranked(&usage) {
        match groups.iter_mut().find(|group| at(group[0]).distance(at(post)) < radius) {
            Some(group) => group.push(post),
            None => groups.push(vec![post]),
        }
    }
    let centre = |group: &[u32]| {
        let total: f64 = group.iter().map(|&post| usage[post as usize]).sum();
        let first = at(group[0]);
        let mean = group.iter().fold(first, |mean, &post| mean + (at(post) - first) * (usage[post as usize] / total));
        field.ground.nearest(mean, radius / 2.0).filter(|_| group.len() > 1).unwrap_or(first)
    };
    groups.into_iter().map(|group| (centre(&group), group)).collect()
}

/// Sites anywhere on the map where a robot would do more against the intruder's mix than it does now.
pub(super) fn promising(field: &Field, survey: &Survey, solution: &Solution, defenders: usize) -> Vec<Point> {
    let Survey { sites, spread, .. } = survey;
    let (mut gains, mut score) = (Tally::new(sites.len()), Tally::new(sites.len()));
    for (share, path) in &solution.attack {
        sites.tally(path, &mut gains);
        gains.iter().for_each(|(site, gain)| score.add(site, share * detection(gain)));
    }
    // Between the watched links the routes bunch up, though they need not. A site that the spread routes could
    // avoid would only be avoided again, unless nothing else is there to stop a route.
    let top_load = peak(spread.load.iter().copied());
    let mut scored: Vec<(f64, u32)> = score
        .iter()
        .map(|(site, score)| (score * (spread.load[site as usize] / top_load.max(1e-30)).max(0.01).powi(8), site))
        .collect();
    let most = 4 + solution.mix.posts.len() / 4;
    let typical = solution.estimate() / defenders as f64;
    scored.retain(|&(score, _)| score > typical * 0.9);
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut spacing = Spacing::new(APART * field.reach_m());
    solution.mix.posts.iter().filter(|_| typical > 0.0).for_each(|post| spacing.add(post.at));
    scored.into_iter().map(|(_, site)| sites.at[site as usize]).filter(|&at| spacing.try_add(at)).take(most).collect()
}

/// The well-loaded sites within reach of a post. Offered all at once, they let a whole row of posts shift, which no
/// move of a single post would pay for.
pub(super) fn band(field: &Field, survey: &Survey, mix: &Mix) -> Vec<Point> {
    let Survey { sites, spread, .. } = survey;
    let mut near = Spacing::new(field.reach_m());
    let mut apart = Spacing::new(field.reach_m() / 10.0);
    for post in &mix.posts {
        near.add(post.at);
        apart.add(post.at);
    }
    let least = 0.85 * peak(spread.load.iter().copied());
    let mut hot: Vec<usize> =
        (0..spread.load.len()).filter(|&site| spread.load[site] >= least && near.crowds(sites.at[site])).collect();
    hot.sort_by(|&a, &b| spread.load[b].total_cmp(&spread.load[a]));
    let mut sightings = 0;
    let affordable = |&site: &usize| {
        sightings += 30 + sites.by_site[site as u32].len();
        sightings < 50_000
    };
    hot.into_iter()
        .filter(|&site| apart.try_add(sites.at[site]))
        .take_while(affordable)
        .map(|site| sites.at[site])
        .collect()
}
