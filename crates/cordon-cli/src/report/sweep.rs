//! The report of a sweep over team sizes.

use maud::html;

use super::{notes, page};
use crate::picture::chart::chart;
use crate::team_sizes::Survey;
use crate::wording::{at_least, at_most};

pub fn sweep_page(subject: &str, survey: &Survey, caveats: &[String], assumptions: &str) -> String {
    let teams = survey.teams();
    let body = html! {
        header {
            p.subject { "Cordon sweep for " (subject) }
            h1 { (survey.verdict().as_deref().unwrap_or("What each size of team can guarantee")) }
            (notes(caveats))
        }
        main {
            (chart(&teams, survey.target))
            section {
                table #sweep-table {
                    thead {
                        tr { th.number { "Robots" } th.number { "Guarantee" } th.number { "Upper bound" } th { "Notes" } }
                    }
                    tbody {
                        @for team in &teams {
                            tr.chosen[survey.smallest_team() == Some(team.defenders)] {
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
