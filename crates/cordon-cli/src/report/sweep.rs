//! The report of a sweep over team sizes.

use maud::html;

use super::page::{notes, page};
use crate::picture::chart::chart;
use crate::results::team_sizes::Sweep;
use crate::terminal::wording::{at_least, at_most};

pub fn sweep_page(subject: &str, sweep: &Sweep, caveats: &[String], assumptions: &str, scope: &[String]) -> String {
    let teams = sweep.teams();
    let body = html! {
        header {
            p.subject { "Cordon sweep for " (subject) }
            h1 { (sweep.verdict().as_deref().unwrap_or("What each size of team can guarantee")) }
            p.hint { (scope.join(" ")) }
            (notes(caveats))
        }
        main {
            (chart(&teams, sweep.target))
            section {
                table #sweep-table {
                    thead {
                        tr { th.number { "Robots" } th.number { "Guarantee" } th.number { "Upper bound" } th { "Notes" } }
                    }
                    tbody {
                        @for team in &teams {
                            tr.chosen[sweep.smallest_team() == Some(team.defenders)] {
                                td.number { (team.defenders) }
                                td.number { (at_least(team.guarantee)) }
                                td.number { (at_most(team.upper_bound)) }
                                td { (team.remarks()) }
                            }
                        }
                    }
                }
            }
            section { p { "These figures hold if the map shows every way in and these are true: " (assumptions) "." } }
        }
    };
    page(subject, &body, &[])
}
