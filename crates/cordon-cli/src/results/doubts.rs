//! What looks wrong in a plan that somebody typed, or made for another scenario.

use cordon_core::{Formation, Game, Point, Solver, post_shares_by_level};

use crate::terminal::equipment::longest_range_m;
use crate::terminal::wording::{count, one_line, position};

const MOST_POSTS_NAMED: usize = 5;

/// Gives levels to the formations that have none, with a warning if one is not the street's.
pub fn fill_in_levels(solver: &Solver, formations: &mut [Formation]) -> Option<String> {
    let mut off_street = None;
    for formation in formations.iter_mut().filter(|formation| formation.levels.is_empty()) {
        formation.levels = formation.positions.iter().map(|&post| solver.level_at(post)).collect();
        off_street = off_street.or(formation.positions.iter().zip(&formation.levels).find(|(_, level)| **level != 0));
    }
    let (post, level) = off_street.map(|(&post, level)| (position(post), level))?;
    Some(format!("the post at {post} is taken to be on level {level}, like the road there; say which with `levels`"))
}

/// Where the plan breaks the scenario's rules. It is still evaluated as it stands.
pub fn doubts(solver: &Solver, formations: &[Formation]) -> Vec<String> {
    let game = solver.game();
    let mut doubts = Vec::new();
    if let Some(index) = formations.iter().position(|formation| formation.positions.len() != game.defenders) {
        let team = count(formations[index].positions.len(), "robot");
        doubts.push(format!("formations[{index}] has {team}, but the scenario has {}", game.defenders));
    }
    doubts.extend(overdrawn_kinds(game, formations));
    let too_close = |posts: &[Point]| {
        let is_near = |a: Point, b: &Point| a.distance(*b) < game.separation_m * (1.0 - 1e-6);
        (0..posts.len()).any(|robot| posts[..robot].iter().any(|other| is_near(posts[robot], other)))
    };
    if let Some(index) = formations.iter().position(|formation| too_close(&formation.positions)) {
        doubts.push(format!("formations[{index}] has robots closer than `separation_m`, {} m", game.separation_m));
    }
    let posts = post_shares_by_level(formations).into_iter();
    let mut forbidden = posts.filter(|&(post, level, _)| !solver.allows_on(level, post));
    doubts.extend(forbidden.by_ref().take(MOST_POSTS_NAMED).map(|(post, level, _)| {
        if solver.allows(post) || level != 0 {
            return format!("the placement does not allow a post at {} on level {level}", position(post));
        }
        let nearest = solver.nearest_allowed(post, longest_range_m(game));
        let mend = nearest.map(|near| {
            format!("; the nearest that it does is {:.2} m away, at {}", near.distance(post), position(near))
        });
        format!("the placement does not allow a post at {}{}", position(post), mend.unwrap_or_default())
    }));
    let more = forbidden.count();
    doubts.extend((more > 0).then(|| format!("the placement does not allow {} either", count(more, "other post"))));
    doubts
}

/// For each kind of a mixed team, the first formation that posts more robots of it than there are.
fn overdrawn_kinds(game: &Game, formations: &[Formation]) -> Vec<String> {
    let mixed = game.team.iter().filter(|_| game.team.len() > 1);
    let overdrawn = mixed.filter_map(|kind| {
        let posted = formations.iter().map(|it| it.kinds.iter().filter(|name| **name == kind.name).count());
        let (index, robots) = posted.enumerate().find(|&(_, robots)| robots > kind.count)?;
        let (robots, name) = (count(robots, "robot"), one_line(&kind.name));
        Some(format!("formations[{index}] has {robots} of the kind `{name}`, but the team has {}", kind.count))
    });
    overdrawn.collect()
}
