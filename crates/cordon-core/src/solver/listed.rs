//! Games that list their formations: the paper's U_D.

use crate::contest::{Contest, Effort, FINAL_PROOF, Solution, THOROUGH_PROOF};
use crate::duel::{Mix, Rules, gains_on, team_gain};
use crate::field::{Ground, Spacing, detection};
use crate::table::peak;
use crate::{Error, Game, Placement, Point, Result};

/// A listed formation may leave the roads, since somebody chose it, but it must be safe to drive to.
pub(super) fn check_listed_formations(game: &Game, ground: &Ground) -> Result<()> {
    for (index, formation) in game.formations.iter().flatten().enumerate() {
        let mut spacing = Spacing::new(game.separation_m);
        for &post in formation {
            let safe =
                if matches!(game.placement, Placement::Cells(_)) { ground.allows(post) } else { ground.is_free(post) };
            let problem = match (safe, spacing.try_add(post)) {
                (false, _) => "is in or too near a wall, kept out, or out of the robots' reach".to_string(),
                (_, false) => format!("is within {} m of another", game.separation_m),
                _ => continue,
            };
            return Err(Error::invalid(
                format!("formations[{index}]"),
                format!("the post at {}, {} {problem}; move it", post.x, post.y),
            ));
        }
    }
    Ok(())
}

/// The equilibrium on the listed formations, and the most that any of them achieves against its routes.
pub(super) fn mix_listed_formations(contest: &Contest, formations: &[Vec<Point>]) -> (Solution, f64) {
    let (posts, teams) = Mix::posts_and_teams(contest.field, formations.iter());
    let seeds = teams.iter().take(50).cloned().collect();
    let duel = contest.duel(&posts, Rules::Listed(teams.clone()), seeds, [].iter(), &contest.field.graph.lengths_m);
    let mut solution = contest.settle(duel, Effort { iterations: 2000, proof: THOROUGH_PROOF, ..Effort::new(1e-7) });
    contest.prove_further(&mut solution, FINAL_PROOF);

    let mut worth = vec![0.0; teams.len()];
    for (share, path) in &solution.attack {
        let gains = gains_on(&posts, path);
        worth.iter_mut().zip(&teams).for_each(|(worth, team)| *worth += share * detection(team_gain(&gains, team)));
    }
    let upper_bound = if solution.attack.is_empty() { 1.0 } else { (peak(worth) * (1.0 + 1e-8)).min(1.0) };
    (solution, upper_bound)
}
