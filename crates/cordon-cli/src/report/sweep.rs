//! The report of a sweep over team sizes.

use maud::html;

use super::page::{notes, page};
use crate::picture::chart::chart;
use crate::results::sweep_table::{cells, heads};
use crate::results::team_sizes::Sweep;

pub fn sweep_page(subject: &str, sweep: &Sweep, caveats: &[String], assumptions: &str, scope: &[String]) -> String {
    let teams = sweep.teams();
    let body = html! {
        header {
            p.subject { "Cordon sweep for " (subject) }
            h1 { (sweep.verdict().as_deref().unwrap_or("What each size of team can guarantee")) }
            @if let Some(verdict) = sweep.verdict_on_goals() { p { (verdict) } }
            p.hint { (scope.join(" ")) }
            (notes(caveats))
        }
        main {
            (chart(&teams, sweep.target, sweep.terms))
            section {
                table #sweep-table {
                    thead {
                        tr { @for head in heads(&teams) { th.number { (head) } } th { "Notes" } }
                    }
                    tbody {
                        @for team in &teams {
                            tr.chosen[sweep.smallest_team() == Some(team.defenders)] {
                                @for cell in cells(team, sweep.terms) { td.number { (cell) } }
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
