//! Posts in one row across a floor. The intruder can weave between those of a thicker barrier, which is also far
//! harder to prove.

use crate::exposure::Instance;
use crate::model::{Point, Post};

/// As shares of the sensor's reach: how far apart the posts of a row are, and the nodes of a cut that count as
/// neighbours.
const APART: f64 = 1.0 / 8.0;
const NEIGHBOURS: f64 = 0.55;
/// A cut with more posts than this gets no row.
const MOST_POSTS: usize = 2000;

/// A row along the middle of the posts on a coarse network's cut, which is two nodes thick.
pub(super) fn row_along(instance: &Instance, cut: &[Post]) -> Option<Vec<Post>> {
    if cut.len() > MOST_POSTS || instance.has_poses() {
        return None;
    }
    let reach_m = instance.reach_m();
    let centred = |&post: &Post| {
        let near = cut.iter().filter(|other| are_within(post, **other, NEIGHBOURS * reach_m));
        let (sum, count) = near.fold((Point::default(), 0.0), |(sum, count), other| (sum + other.at, count + 1.0));
        instance.allowed.nearest(post.moved_to(sum * f64::recip(count)), APART * reach_m)
    };
    let mut spacing = instance.spacing(APART * reach_m);
    let mut row: Vec<Post> = cut.iter().filter_map(centred).filter(|&post| spacing.try_add(post)).collect();
    // Its ends have drawn in.
    let is_left = |post: &&Post| !row.iter().any(|&other| are_within(**post, other, 2.0 * APART * reach_m));
    let left: Vec<Post> = cut.iter().filter(is_left).copied().collect();
    row.extend(left);
    row.extend(filled(instance, &row));
    Some(row)
}

/// Posts between the neighbours of a row.
pub(super) fn filled(instance: &Instance, row: &[Post]) -> Vec<Post> {
    let (posts, apart_m) = (row.iter().copied(), APART * instance.reach_m());
    let (mut spacing, mut between) = (instance.spacing(0.9 * apart_m), Vec::new());
    posts.clone().for_each(|post| spacing.add(post));
    for (index, from) in posts.clone().enumerate() {
        for to in posts.clone().skip(index + 1).filter(|&to| are_within(from, to, instance.reach_m())) {
            let steps = (from.at.distance(to.at) / apart_m).floor();
            let points = (1..steps as u32).map(|step| from.at + (to.at - from.at) * (f64::from(step) / steps));
            let allowed = points.filter_map(|at| instance.allowed.nearest(from.moved_to(at), apart_m / 2.0));
            between.extend(allowed.filter(|&post| spacing.try_add(post)));
        }
    }
    between
}

fn are_within(a: Post, b: Post, distance_m: f64) -> bool {
    a.level == b.level && a.at.distance(b.at) <= distance_m
}
