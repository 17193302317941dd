//! A plan as its pictures and exports show it.

use std::collections::HashMap;

use cordon_core::{
    ALL_ROUND_DEG, FixedSensor, Formation, Game, MixedRoute, Point, Posting, RatedRoute, Solver, Stake, posting_shares,
};
use cordon_map::Opening;
use rayon::prelude::*;

use super::late::Late;
use crate::terminal::wording::one_line;

/// A position at which some formation has a robot, of one kind and with one heading.
pub struct ShownPost {
    pub position: Point,
    pub level: i32,
    /// Its index in the game's team, if that has named kinds.
    pub kind: Option<usize>,
    /// Only a camera has one.
    pub heading_deg: Option<f64>,
    /// The share of episodes in which a robot stands here.
    pub share: f64,
    /// The outline of what that robot sees, with its first point again at the end.
    pub footprint: Vec<Point>,
}

pub struct ShownFixed<'a> {
    pub sensor: &'a FixedSensor,
    /// Only a camera has one.
    pub heading_deg: Option<f64>,
    /// As a post's.
    pub footprint: Vec<Point>,
}

/// A formation by the indices of its posts, in rising order. A post with two robots is there twice.
pub struct ShownFormation {
    pub probability: f64,
    pub posts: Vec<usize>,
}

pub struct Scene<'a> {
    pub game: &'a Game,
    /// The most used first.
    pub posts: Vec<ShownPost>,
    /// In the order of the plan.
    pub formations: Vec<ShownFormation>,
    /// In the order of the scenario.
    pub fixed: Vec<ShownFixed<'a>>,
    pub late: Late,
    pub worst_route: &'a RatedRoute,
    /// The route that beats the fixed sensors alone, if it is shown beside a plan's.
    pub route_past_fixed: Option<&'a RatedRoute>,
    pub intruder_mix: &'a [MixedRoute],
    pub openings: &'a [Opening],
}

impl<'a> Scene<'a> {
    pub fn new(
        solver: &'a Solver,
        formations: &[Formation],
        worst_route: &'a RatedRoute,
        intruder_mix: &'a [MixedRoute],
        openings: &'a [Opening],
    ) -> Self {
        let (game, kinds) = (solver.game(), solver.game().kinds());
        let kind_of = |posting: &Posting| game.team.iter().position(|kind| Some(&kind.name) == posting.kind.as_ref());
        let key =
            |it: &Posting| (it.at.key(), it.level, it.kind.clone(), it.heading_deg.map(|deg| (deg + 0.0).to_bits()));
        let shares = posting_shares(formations, &kinds);
        let index: HashMap<_, _> = shares.iter().enumerate().map(|(index, (it, _))| (key(it), index)).collect();
        let post = |(posting, share): (Posting, f64)| ShownPost {
            position: posting.at,
            level: posting.level,
            kind: kind_of(&posting),
            heading_deg: posting.heading_deg,
            share,
            footprint: closed(solver.footprint_of(&posting)),
        };
        let fixed = |(index, sensor): (usize, &'a FixedSensor)| ShownFixed {
            sensor,
            heading_deg: (sensor.fov_deg < ALL_ROUND_DEG).then_some(sensor.heading_deg),
            footprint: closed(solver.fixed_footprint(index)),
        };
        let shown = |formation: &Formation| {
            let mut posts: Vec<usize> = formation.postings(&kinds).map(|posting| index[&key(&posting)]).collect();
            posts.sort_unstable();
            ShownFormation { probability: formation.probability, posts }
        };
        Self {
            game,
            posts: shares.into_par_iter().map(post).collect(),
            formations: formations.iter().map(shown).collect(),
            fixed: game.fixed_sensors.par_iter().enumerate().map(fixed).collect(),
            late: Late::new(solver.late_stretches()),
            worst_route,
            route_past_fixed: None,
            intruder_mix,
            openings,
        }
    }

    /// Whether some post is not on the street's level.
    pub fn has_levels(&self) -> bool {
        self.posts.iter().any(|post| post.level != 0)
    }

    pub fn has_headings(&self) -> bool {
        self.posts.iter().any(|post| post.heading_deg.is_some())
    }

    /// Whether all is left to the fixed sensors.
    pub fn is_fixed_alone(&self) -> bool {
        self.posts.is_empty() && !self.fixed.is_empty()
    }

    pub fn kind_name(&self, post: &ShownPost) -> Option<String> {
        post.kind.map(|kind| one_line(&self.game.team[kind].name))
    }

    /// The goals, if they are more than places: some are worth more than others, or take work.
    pub fn stakes(&self) -> &[Stake] {
        let matter = self.game.has_unequal_goals() || self.game.stakes.iter().any(|stake| stake.delay_s > 0.0);
        if matter { &self.game.stakes } else { &[] }
    }
}

fn closed(mut outline: Vec<Point>) -> Vec<Point> {
    outline.extend(outline.first().copied());
    outline
}

/// What people call the fixed sensor with this index.
pub fn fixed_name(index: usize) -> String {
    format!("F{}", index + 1)
}

/// What people call the post with this index.
pub fn post_name(index: usize) -> String {
    format!("P{}", index + 1)
}
