//! The table of a sweep, the same on the terminal and in its report.

use super::team_sizes::SweepRow;
use crate::terminal::terms::Terms;
use crate::terminal::wording::{at_least, at_most, one_line};

/// The heads of the columns that [`cells`] fills.
pub fn heads(teams: &[SweepRow]) -> Vec<String> {
    let mut heads = vec!["Robots".to_owned()];
    let Some(row) = teams.first() else { return heads };
    heads.extend(row.team.iter().map(|it| one_line(&it.kind)));
    heads.extend(["Guarantee", "Upper bound"].map(String::from));
    heads.extend(row.expected_loss.iter().flat_map(|_| ["Expected loss", "Its bound"].map(String::from)));
    heads.extend(row.goals.iter().map(|goal| format!("At {}", one_line(&goal.name))));
    heads
}

pub fn cells(row: &SweepRow, terms: Terms) -> Vec<String> {
    let mut cells = vec![row.defenders.to_string()];
    cells.extend(row.team.iter().map(|it| it.count.to_string()));
    cells.extend([at_least(row.guarantee), at_most(row.upper_bound)]);
    cells.extend(terms.loss_at_most(row.guarantee).into_iter().chain(terms.loss_at_least(row.upper_bound)));
    cells.extend(row.goals.iter().map(|goal| at_least(goal.guarantee)));
    cells
}

/// What the columns mean beyond a plain chance of detection, as sentences.
pub fn meaning(terms: Terms) -> Vec<String> {
    let timely = terms.timeliness().map(|meaning| format!("Only detections in time count. {meaning}"));
    let goals = terms.greatest_value.map(|_| {
        format!("The figure at a goal is the proven chance of detection{} on every way to it.", terms.in_time())
    });
    timely.into_iter().chain(terms.weighing()).chain(goals).collect()
}
