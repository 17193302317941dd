use std::sync::Arc;

use crate::exposure::{Instance, Mix, PostIndices, RatedPost, Spacing};
use crate::model::{Game, MAX_KINDS, Point, Post, Result};

const MAX_FIRST: usize = 1200;
/// Up to this many formations can all be listed. Beyond it, those that matter are generated.
const MAX_LISTED: usize = 2000;

/// The robots, and so which lists of posts are formations.
#[derive(Clone, Copy)]
pub(crate) struct Team {
    pub defenders: usize,
    pub separation_m: f64,
    counts: [usize; MAX_KINDS],
    kinds: usize,
}

/// The posts of one kind, laid end to end.
struct Row {
    posts: Vec<u32>,
    ends: Vec<f64>,
}

impl Team {
    pub fn of_game(game: &Game) -> Self {
        let (kinds, mut counts) = (game.kinds(), [0; MAX_KINDS]);
        counts.iter_mut().zip(&kinds).for_each(|(count, kind)| *count = kind.count);
        Self { defenders: game.defenders, separation_m: game.separation_m, counts, kinds: kinds.len() }
    }

    /// The number of robots of each kind.
    pub fn counts(&self) -> &[usize] {
        &self.counts[..self.kinds]
    }

    pub fn is_mixed(&self) -> bool {
        self.counts().iter().filter(|&&count| count > 0).count() > 1
    }

    /// Whether it has any robot of a post's kind.
    pub fn can_man(&self, post: Post) -> bool {
        self.counts[post.kind as usize] > 0
    }

    /// The kind of each robot.
    pub fn robots(&self) -> impl Iterator<Item = u32> {
        self.counts().iter().zip(0..).flat_map(|(&count, kind)| std::iter::repeat_n(kind, count))
    }

    /// Whether a mix was made for these robots.
    pub fn plays(&self, mix: &Mix) -> bool {
        let mut kinds: Vec<u32> =
            mix.formations[0].item.iter().map(|&post| mix.posts[post as usize].post.kind).collect();
        kinds.sort_unstable();
        self.robots().eq(kinds)
    }

    /// At least one allowed formation, to start a restricted game with. Adds posts if those given have no room for one.
    ///
    /// This is systematic sampling: the posts are laid end to end, each as long as its `usage`, and a comb with one
    /// tooth for each robot slides along them. Neighbours lie side by side, so they are seldom manned together, which
    /// would waste a robot. Each kind has a row and a comb of its own.
    pub fn first_formations(
        self,
        instance: &Instance,
        posts: &mut Vec<Arc<RatedPost>>,
        usage: &[f64],
    ) -> Result<Vec<PostIndices>> {
        let of_kind =
            |kind: u32| (0..posts.len() as u32).filter(|&post| posts[post as usize].post.kind == kind).collect();
        let by_kind: Vec<Vec<u32>> = (0..self.kinds as u32).map(of_kind).collect();
        let row = |(own, &count): (&Vec<u32>, &usize)| {
            let usage_of = |post: &u32| usage.get(*post as usize).copied().unwrap_or(0.0);
            let scale = count as f64 / own.iter().map(usage_of).sum::<f64>();
            let posts = tour(posts, own.iter().copied().filter(|post| count > 0 && usage_of(post) > 0.0).collect());
            let ends = posts.iter().scan(0.0, |end, post| {
                *end += usage_of(post) * scale;
                Some(*end)
            });
            Row { ends: ends.collect(), posts }
        };
        let rows: Vec<Row> = by_kind.iter().zip(self.counts()).map(row).collect();
        let mut breaks: Vec<f64> =
            rows.iter().flat_map(|row| &row.ends).map(|end| end.fract()).chain([0.0, 1.0]).collect();
        breaks.sort_by(f64::total_cmp);
        breaks.dedup_by(|later, kept| *later - *kept < 1e-9);
        let offsets = breaks.windows(2).map(|pair| pair[0].midpoint(pair[1])).step_by(breaks.len().div_ceil(MAX_FIRST));
        let mut formations: Vec<PostIndices> = offsets
            .filter_map(|offset| {
                let (mut spacing, mut formation) = (Spacing::new(self.separation_m), PostIndices::new());
                for ((row, own), &count) in rows.iter().zip(&by_kind).zip(self.counts()) {
                    let under_tooth =
                        |tooth: usize| row.posts.get(row.ends.partition_point(|&end| end < offset + tooth as f64));
                    let wished = (0..count).filter_map(under_tooth).chain(own).copied();
                    formation.extend(wished.filter(|&post| spacing.try_add(posts[post as usize].at())).take(count));
                }
                formation.sort_unstable();
                (formation.len() == self.defenders).then_some(formation)
            })
            .collect();
        formations.sort_unstable();
        formations.dedup();
        if formations.is_empty() {
            let anchor = posts.first().map_or_else(
                || instance.exposure.segments.all().next().map_or(Point::default(), |road| road.tail),
                |post| post.at(),
            );
            let positions = instance.allowed.any_formation(anchor, self.defenders, self.separation_m)?;
            formations.push((posts.len() as u32..).take(positions.len()).collect());
            posts.extend(
                instance.rate_all(positions.into_iter().zip(self.robots()).map(|(it, kind)| Post { kind, ..it })),
            );
        }
        Ok(formations)
    }

    /// Every allowed formation, unless they are too many.
    pub fn all_formations(self, posts: &[Arc<RatedPost>]) -> Option<Vec<PostIndices>> {
        let mut formations = vec![PostIndices::new()];
        let slots =
            self.counts().iter().zip(0..).flat_map(|(&count, kind)| (0..count).map(move |it| (kind, it, count)));
        for (kind, placed, count) in slots {
            let still_needed = if self.separation_m > 0.0 { count - placed - 1 } else { 0 };
            let longer = formations.iter().flat_map(|formation| {
                let at = |post: u32| posts[post as usize].at();
                let first = formation.last().copied().filter(|_| placed > 0).unwrap_or(0);
                let later = first..posts.len().saturating_sub(still_needed) as u32;
                let later = later.filter(move |&post| posts[post as usize].post.kind == kind);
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
