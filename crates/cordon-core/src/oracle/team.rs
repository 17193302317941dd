use std::sync::Arc;

use crate::exposure::{Instance, PostIndices, RatedPost, Spacing};
use crate::model::{Point, Result};

const MAX_FIRST: usize = 1200;
/// Up to this many formations can all be listed. Beyond it, those that matter are generated.
const MAX_LISTED: usize = 2000;

/// The robots, and so which lists of posts are formations.
#[derive(Clone, Copy)]
pub(crate) struct Team {
    pub defenders: usize,
    pub separation_m: f64,
}

impl Team {
    /// At least one allowed formation, to start a restricted game with. Adds posts if those given have no room for one.
    ///
    /// This is systematic sampling: the posts are laid end to end, each as long as its `usage`, and a comb with one
    /// tooth for each robot slides along them. Neighbours lie side by side, so they are seldom manned together, which
    /// would waste a robot.
    pub fn first_formations(
        self,
        instance: &Instance,
        posts: &mut Vec<Arc<RatedPost>>,
        usage: &[f64],
    ) -> Result<Vec<PostIndices>> {
        let order = tour(posts, (0..usage.len() as u32).filter(|&post| usage[post as usize] > 0.0).collect());
        let scale = self.defenders as f64 / usage.iter().sum::<f64>();
        let ends: Vec<f64> = order
            .iter()
            .scan(0.0, |end, &post| {
                *end += usage[post as usize] * scale;
                Some(*end)
            })
            .collect();
        let mut breaks: Vec<f64> = ends.iter().map(|end| end.fract()).chain([0.0, 1.0]).collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|later, kept| *later - *kept < 1e-9);
        let offsets = breaks.windows(2).map(|pair| pair[0].midpoint(pair[1])).step_by(breaks.len().div_ceil(MAX_FIRST));
        let mut formations: Vec<PostIndices> = offsets
            .filter_map(|offset| {
                let under_tooth =
                    |tooth: usize| order.get(ends.partition_point(|&end| end < offset + tooth as f64)).copied();
                let wished = (0..self.defenders).filter_map(under_tooth);
                let mut spacing = Spacing::new(self.separation_m);
                let allowed =
                    wished.chain(0..posts.len() as u32).filter(|&post| spacing.try_add(posts[post as usize].at()));
                let mut formation: PostIndices = allowed.take(self.defenders).collect();
                formation.sort_unstable();
                (formation.len() == self.defenders).then_some(formation)
            })
            .collect();
        formations.sort_unstable();
        formations.dedup();
        if formations.is_empty() {
            let anchor = posts.first().map_or_else(
                || instance.exposure.segments.iter().next().map_or(Point::default(), |road| road.tail),
                |post| post.at(),
            );
            let positions = instance.allowed.any_formation(anchor, self.defenders, self.separation_m)?;
            formations.push((posts.len() as u32..).take(positions.len()).collect());
            posts.extend(instance.rate_all(positions));
        }
        Ok(formations)
    }

    /// Every allowed formation, unless they are too many.
    pub fn all_formations(self, posts: &[Arc<RatedPost>]) -> Option<Vec<PostIndices>> {
        let mut formations = vec![PostIndices::new()];
        for placed in 0..self.defenders {
            let still_needed = if self.separation_m > 0.0 { self.defenders - placed - 1 } else { 0 };
            let longer = formations.iter().flat_map(|formation| {
                let at = |post: u32| posts[post as usize].at();
                let later = formation.last().copied().unwrap_or(0)..posts.len().saturating_sub(still_needed) as u32;
                let fitting = later.filter(move |&post| {
                    formation.iter().all(|&other| at(other).distance(at(post)) >= self.separation_m)
                });
                fitting.map(|post| [&formation[..], &[post]].concat())
            });
            formations = longer.take(MAX_LISTED + 1).collect();
            if formations.len() > MAX_LISTED {
                return None;
            }
        }
        Some(formations).filter(|formations| !formations.is_empty())
    }

    /// Whether the formation's posts are far enough apart.
    pub fn admits(&self, posts: &[Arc<RatedPost>], formation: &[u32]) -> bool {
        let mut spacing = Spacing::new(self.separation_m);
        self.separation_m == 0.0 || formation.iter().all(|&post| spacing.try_add(posts[post as usize].at()))
    }
}

/// From the westernmost post always on to the nearest one left.
fn tour(posts: &[Arc<RatedPost>], mut order: Vec<u32>) -> Vec<u32> {
    for done in 0..order.len() {
        let last = done.checked_sub(1).map(|last| posts[order[last] as usize].at());
        let remoteness = |index: &usize| {
            let at = posts[order[*index] as usize].at();
            last.map_or(at.x + 1e-3 * at.y, |last| last.distance(at))
        };
        let next = (done..order.len()).min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        order.swap(done, next.unwrap_or(done));
    }
    order
}
