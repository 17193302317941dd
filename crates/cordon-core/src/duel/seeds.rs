//! First formations for a duel, made to man each post as often as wished.

use std::sync::Arc;

use super::Team;
use crate::field::{Field, Post, Spacing};
use crate::{Point, Result};

const MAX_SEEDS: usize = 1200;
/// Up to this many teams can all be listed. Beyond it, those that matter are generated.
const MAX_LISTED: usize = 2000;

/// What makes a list of positions a formation.
#[derive(Clone, Copy)]
pub(crate) struct Squad {
    pub defenders: usize,
    pub separation_m: f64,
}

/// At least one allowed team. Adds posts if those given have no room for one.
///
/// The posts are laid end to end, each as long as its `usage`, and a comb with one tooth for each robot slides along
/// them. Neighbours lie side by side, so they are seldom manned together, which would waste a robot.
pub(crate) fn seed_teams(field: &Field, posts: &mut Vec<Arc<Post>>, usage: &[f64], squad: Squad) -> Result<Vec<Team>> {
    let order = tour(posts, (0..usage.len() as u32).filter(|&post| usage[post as usize] > 0.0).collect());
    let scale = squad.defenders as f64 / usage.iter().sum::<f64>();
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
    let offsets = breaks.windows(2).map(|pair| pair[0].midpoint(pair[1])).step_by(breaks.len().div_ceil(MAX_SEEDS));
    let mut teams: Vec<Team> = offsets
        .filter_map(|offset| {
            let under_tooth =
                |tooth: usize| order.get(ends.partition_point(|&end| end < offset + tooth as f64)).copied();
            let wished = (0..squad.defenders).filter_map(under_tooth);
            let mut spacing = Spacing::new(squad.separation_m);
            let allowed = wished.chain(0..posts.len() as u32).filter(|&post| spacing.try_add(posts[post as usize].at));
            let mut team: Team = allowed.take(squad.defenders).collect();
            team.sort_unstable();
            (team.len() == squad.defenders).then_some(team)
        })
        .collect();
    teams.sort_unstable();
    teams.dedup();
    if teams.is_empty() {
        let anchor = posts.first().map_or_else(
            || field.exposure.segments.iter().next().map_or(Point::default(), |road| road.tail),
            |post| post.at,
        );
        let positions = field.ground.any_formation(anchor, squad.defenders, squad.separation_m)?;
        teams.push((posts.len() as u32..).take(positions.len()).collect());
        posts.extend(field.posts(positions));
    }
    Ok(teams)
}

/// From the westernmost post always on to the nearest one left.
fn tour(posts: &[Arc<Post>], mut order: Vec<u32>) -> Vec<u32> {
    for done in 0..order.len() {
        let last = done.checked_sub(1).map(|last| posts[order[last] as usize].at);
        let remoteness = |index: &usize| {
            let at = posts[order[*index] as usize].at;
            last.map_or(at.x + 1e-3 * at.y, |last| last.distance(at))
        };
        let next = (done..order.len()).min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
        order.swap(done, next.unwrap_or(done));
    }
    order
}

impl Squad {
    /// Every allowed team, unless they are too many.
    pub fn all_teams(self, posts: &[Arc<Post>]) -> Option<Vec<Team>> {
        let mut teams = vec![Team::new()];
        for placed in 0..self.defenders {
            let still_needed = if self.separation_m > 0.0 { self.defenders - placed - 1 } else { 0 };
            let longer = teams.iter().flat_map(|team| {
                let at = |post: u32| posts[post as usize].at;
                let later = team.last().copied().unwrap_or(0)..posts.len().saturating_sub(still_needed) as u32;
                let fitting = later
                    .filter(move |&post| team.iter().all(|&other| at(other).distance(at(post)) >= self.separation_m));
                fitting.map(|post| [&team[..], &[post]].concat())
            });
            teams = longer.take(MAX_LISTED + 1).collect();
            if teams.len() > MAX_LISTED {
                return None;
            }
        }
        Some(teams).filter(|teams| !teams.is_empty())
    }

    /// Whether the team's posts are far enough apart.
    pub fn admits(&self, posts: &[Arc<Post>], team: &[u32]) -> bool {
        let mut spacing = Spacing::new(self.separation_m);
        self.separation_m == 0.0 || team.iter().all(|&post| spacing.try_add(posts[post as usize].at))
    }
}
