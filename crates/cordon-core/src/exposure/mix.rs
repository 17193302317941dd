//! The defender's strategies, on a list of rated posts.

use std::collections::HashMap;
use std::sync::Arc;

use super::instance::{Instance, RatedPost};
use crate::collections::{Table, Weighted, total_weight};
use crate::graph::link_of;
use crate::model::{Formation, Post, detection};

/// A formation, as indices into a list of posts.
pub(crate) type PostIndices = Vec<u32>;

/// The distinct posts of some formations, and each formation as indices into those.
pub(crate) fn index_posts(
    instance: &Instance,
    formations: impl Iterator<Item = impl Iterator<Item = Post>>,
) -> (Vec<Arc<RatedPost>>, Vec<PostIndices>) {
    let (mut known, mut posts) = (HashMap::new(), Vec::new());
    let mut index = |post: Post| {
        *known.entry(post.key()).or_insert_with(|| {
            posts.push(post);
            posts.len() as u32 - 1
        })
    };
    let formations = formations.map(|formation| formation.map(&mut index).collect()).collect();
    (instance.rate_all(posts), formations)
}

/// For each post, the formations of a mix that man it, once for each robot.
pub(crate) fn formations_by_post(mix: &[Weighted<PostIndices>], posts: usize) -> Table<u32> {
    let robots =
        mix.iter().zip(0..).flat_map(|(formation, index)| formation.item.iter().map(move |&post| (post, index)));
    Table::grouped(posts, robots)
}

/// Each post's gain on a simple path.
pub(crate) fn gains_on(posts: &[Arc<RatedPost>], path: &[u32]) -> Vec<f64> {
    let mut links: Vec<u32> = path.iter().map(|&arc| link_of(arc)).collect();
    links.sort_unstable();
    let on_path = |post: &Arc<RatedPost>| {
        post.gains.iter().filter(|seen| links.binary_search(&seen.link).is_ok()).map(|seen| seen.gain).sum()
    };
    posts.iter().map(on_path).collect()
}

/// A formation's gain, given each post's.
pub(crate) fn formation_gain(gains: &[f64], formation: &[u32]) -> f64 {
    formation.iter().map(|&post| gains[post as usize]).sum()
}

/// A mixed strategy of the defender, with only the posts that it uses.
#[derive(Clone)]
pub(crate) struct Mix {
    pub posts: Vec<Arc<RatedPost>>,
    /// The likeliest first. The weights add up to 1.
    pub formations: Vec<Weighted<PostIndices>>,
}

impl Mix {
    pub fn new(posts: &[Arc<RatedPost>], mut formations: Vec<Weighted<PostIndices>>) -> Self {
        let (mut renumbered, mut used) = (vec![None; posts.len()], Vec::new());
        formations.retain(|formation| formation.weight > 0.0);
        formations.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let total = total_weight(&formations);
        for formation in &mut formations {
            formation.weight /= total;
            for post in &mut formation.item {
                *post = *renumbered[*post as usize].get_or_insert_with(|| {
                    used.push(posts[*post as usize].clone());
                    used.len() as u32 - 1
                });
            }
        }
        Self { posts: used, formations }
    }

    /// The mix that always draws one formation.
    pub fn pure(posts: &[Arc<RatedPost>], formation: PostIndices) -> Self {
        Self::new(posts, vec![Weighted::new(1.0, formation)])
    }

    pub fn of_formations(instance: &Instance, formations: &[Formation]) -> Self {
        let (posts, indices) = index_posts(instance, formations.iter().map(|it| instance.allowed.posts_of(it)));
        let weighted =
            formations.iter().zip(indices).map(|(formation, item)| Weighted::new(formation.probability, item));
        Self::new(&posts, weighted.collect())
    }

    pub fn to_formations(&self) -> Vec<Formation> {
        let post = |&index: &u32| self.posts[index as usize].post;
        self.formations.iter().map(|entry| Formation::of_posts(entry.weight, entry.item.iter().map(post))).collect()
    }

    /// The formations without their weights.
    pub fn support(&self) -> Vec<PostIndices> {
        self.formations.iter().map(|formation| formation.item.clone()).collect()
    }

    /// The mean number of robots on each post.
    pub fn usage(&self) -> Vec<f64> {
        let mut usage = vec![0.0; self.posts.len()];
        for formation in &self.formations {
            formation.item.iter().for_each(|&post| usage[post as usize] += formation.weight);
        }
        usage
    }

    /// The detection probability on a simple path.
    pub fn detection_on(&self, path: &[u32]) -> f64 {
        self.detection_with(&gains_on(&self.posts, path))
    }

    /// The detection probability, given each post's gain.
    pub fn detection_with(&self, gains: &[f64]) -> f64 {
        let chances = self.formations.iter().map(|entry| entry.weight * detection(formation_gain(gains, &entry.item)));
        chances.fold(0.0, |sum, chance| sum + chance).min(1.0)
    }
}
