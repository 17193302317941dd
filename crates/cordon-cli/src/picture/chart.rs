//! The chart of guarantee and upper bound by team size.

use maud::{Markup, html};

use super::symbols::{BLUE, FAINT_INK, INK, RULE, canvas};
use super::view::{WIDTH, round_number_within};
use crate::results::team_sizes::SweepRow;
use crate::terminal::terms::Terms;
use crate::terminal::wording::{as_typed, at_least, at_most, count, rounded, short};

const HEIGHT: f64 = 440.0;
const LEFT: f64 = 76.0;
const RIGHT: f64 = WIDTH - 30.0;
const TOP: f64 = 48.0;
const BOTTOM: f64 = HEIGHT - 56.0;

pub fn chart(teams: &[SweepRow], target: Option<f64>, terms: Terms) -> Markup {
    let measure = match (terms.greatest_value, terms.response_time_s) {
        (Some(value), _) => format!("1 − expected loss / {}", short(value)),
        (None, Some(time_s)) => format!("Chance of detection with {} s or more to spare", short(time_s)),
        (None, None) => "Chance of detection".into(),
    };
    let largest = teams.last().map_or(1, |team| team.defenders).max(1);
    let x = |size: usize| rounded(LEFT + (RIGHT - LEFT) * size as f64 / largest as f64, 1);
    let y = |share: f64| rounded(BOTTOM - (BOTTOM - TOP) * share, 1);
    let tick_step = round_number_within((largest as f64 / 8.0).max(1.0)) as usize;
    let curve = |figure: fn(&SweepRow) -> f64| {
        teams.iter().map(|team| format!("{},{} ", x(team.defenders), y(figure(team)))).collect::<String>()
    };
    let content = html! {
        @for tenth in 0..=10 {
            @let rule_y = y(f64::from(tenth) / 10.0);
            path d={ "M" (LEFT) " " (rule_y) "H" (RIGHT) } stroke=(if tenth == 0 { INK } else { RULE })
                stroke-width="0.7" {}
            text x=(LEFT - 8.0) y=(rule_y + 4.0) text-anchor="end" { (10 * tenth) "%" }
        }
        @for size in (0..=largest).step_by(tick_step) {
            text x=(x(size)) y=(BOTTOM + 20.0) text-anchor="middle" { (size) }
        }
        g text-anchor="middle" font-weight="600" {
            text x=((LEFT + RIGHT) / 2.0) y=(HEIGHT - 12.0) { "Robots" }
            text transform={ "translate(20 " ((TOP + BOTTOM) / 2.0) ") rotate(-90)" } { (measure) }
        }
        @if let Some(target) = target {
            (target_line(&format!("{LEFT},{0} {RIGHT},{0}", y(target))))
            g transform="translate(660 24)" {
                (target_line("-16,0 16,0")) text x="24" y="4" { "Target: " (as_typed(target)) }
            }
        }
        (bound_line(&curve(|team| team.upper_bound)))
        (guarantee_line(&curve(|team| team.guarantee)))
        @for team in teams {
            g {
                title {
                    (count(team.defenders, "robot")) ": " (at_least(team.guarantee)) " to " (at_most(team.upper_bound))
                }
                (bound_mark(x(team.defenders), y(team.upper_bound)))
                (guarantee_mark(x(team.defenders), y(team.guarantee)))
            }
        }
        g transform="translate(96 24)" {
            (guarantee_line("-16,0 16,0")) (guarantee_mark(0.0, 0.0))
            text x="24" y="4" { "Guarantee of the plan found" }
        }
        g transform="translate(360 24)" {
            (bound_line("-16,0 16,0")) (bound_mark(0.0, 0.0)) text x="24" y="4" { "Upper bound: no plan can beat it" }
        }
    };
    canvas("chart", "Guarantee and upper bound by team size", WIDTH, HEIGHT, &content)
}

fn guarantee_line(points: &str) -> Markup {
    html! { polyline points=(points) fill="none" stroke=(BLUE) stroke-width="2.4" {} }
}

fn bound_line(points: &str) -> Markup {
    html! { polyline points=(points) fill="none" stroke=(FAINT_INK) stroke-width="1.4" stroke-dasharray="6 5" {} }
}

fn target_line(points: &str) -> Markup {
    html! { polyline points=(points) fill="none" stroke=(INK) stroke-width="2" stroke-dasharray="0.1 5" {} }
}

fn guarantee_mark(x: f64, y: f64) -> Markup {
    html! { circle cx=(x) cy=(y) r="4" fill=(BLUE) {} }
}

fn bound_mark(x: f64, y: f64) -> Markup {
    html! { rect x=(x - 4.0) y=(y - 4.0) width="8" height="8" fill="#fff" stroke=(FAINT_INK) stroke-width="1.4" {} }
}
