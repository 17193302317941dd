//! The defender's strategies, on a list of rated posts.

use std::collections::HashMap;
use std::sync::Arc;

use super::instance::{BaseGains, Instance, LinkGain, RatedPost};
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

/// For each post, the formations of a mix that man it, once for each robot. A last row, for the base gains, has all.
pub(crate) fn formations_by_post(mix: &[Weighted<PostIndices>], posts: usize) -> Table<u32> {
    let robots = mix.iter().zip(0..).flat_map(|(formation, index)| {
        formation.item.iter().copied().chain([posts as u32]).map(move |post| (post, index))
    });
    Table::grouped(posts + 1, robots)
}

/// The gains of each post, and last the base gains.
pub(crate) fn watchers<'a>(
    posts: &'a [Arc<RatedPost>],
    base: &'a [LinkGain],
) -> impl Iterator<Item = &'a [LinkGain]> + Clone {
    posts.iter().map(|post| &post.gains[..]).chain([base])
}

/// The sum of some gains, which are in order of their links, on a path.
pub(crate) fn gain_on(gains: &[LinkGain], path: &[u32]) -> f64 {
    let on_arc = |&arc: &u32| gains.binary_search_by_key(&link_of(arc), |seen| seen.link).ok();
    path.iter().take_while(|_| !gains.is_empty()).filter_map(on_arc).fold(0.0, |sum, index| sum + gains[index].gain)
}

/// Each post's gain on a simple path, and last its base gain.
pub(crate) fn gains_on(posts: &[Arc<RatedPost>], base: &[LinkGain], path: &[u32]) -> Vec<f64> {
    let mut links: Vec<u32> = path.iter().map(|&arc| link_of(arc)).collect();
    links.sort_unstable();
    let on_path = |gains: &[LinkGain]| {
        gains.iter().filter(|seen| links.binary_search(&seen.link).is_ok()).map(|seen| seen.gain).sum()
    };
    watchers(posts, base).map(on_path).collect()
}

/// A formation's gain, given each post's and last the base gain.
pub(crate) fn formation_gain(gains: &[f64], formation: &[u32]) -> f64 {
    formation.iter().map(|&post| gains[post as usize]).sum::<f64>() + gains[gains.len() - 1]
}

/// A mixed strategy of the defender, with only the posts that it uses.
#[derive(Clone)]
pub(crate) struct Mix {
    pub posts: Vec<Arc<RatedPost>>,
    pub base: BaseGains,
    /// The likeliest first. The weights add up to 1.
    pub formations: Vec<Weighted<PostIndices>>,
}

impl Mix {
    pub fn new(posts: &[Arc<RatedPost>], base: &BaseGains, mut formations: Vec<Weighted<PostIndices>>) -> Self {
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
        Self { posts: used, base: base.clone(), formations }
    }

    /// The mix that always draws one formation.
    pub fn pure(posts: &[Arc<RatedPost>], base: &BaseGains, formation: PostIndices) -> Self {
        Self::new(posts, base, vec![Weighted::new(1.0, formation)])
    }

    pub fn of_formations(instance: &Instance, formations: &[Formation]) -> Self {
        let (posts, indices) = index_posts(instance, formations.iter().map(|it| instance.posts_of(it)));
        let weighted =
            formations.iter().zip(indices).map(|(formation, item)| Weighted::new(formation.probability, item));
        Self::new(&posts, &instance.base, weighted.collect())
    }

    pub fn to_formations(&self, instance: &Instance) -> Vec<Formation> {
        let post = |&index: &u32| self.posts[index as usize].post;
        self.formations
            .iter()
            .map(|entry| Formation::of_posts(entry.weight, entry.item.iter().map(post), &instance.exposure.kinds))
            .collect()
    }

    /// The formations without their weights.
    pub fn support(&self) -> Vec<PostIndices> {
        self.formations.iter().map(|formation| formation.item.clone()).collect()
    }

    /// The links that any of its posts sees, in order.
    pub fn seen_links(&self) -> Vec<u32> {
        let mut links: Vec<u32> =
            self.posts.iter().flat_map(|rated| rated.gains.iter().map(|seen| seen.link)).collect();
        // Each post's are in order already, which this sort makes use of.
        links.sort();
        links.dedup();
        links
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
        self.detection_with(&gains_on(&self.posts, &self.base, path))
    }

    /// The detection probability, given each post's gain and last the base gain.
    pub fn detection_with(&self, gains: &[f64]) -> f64 {
        let chances = self.formations.iter().map(|entry| entry.weight * detection(formation_gain(gains, &entry.item)));
        chances.fold(0.0, |sum, chance| sum + chance).min(1.0)
    }
}
