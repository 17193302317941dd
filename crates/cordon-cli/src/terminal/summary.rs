//! The lines of a summary that say what is proven.

use cordon_core::{Evaluation, Game, GoalGuarantee, Plan, Proof, RatedRoute, RouteSetValue};
use cordon_map::Site;

use super::console::row;
use super::equipment::{facing, standing, watchers};
use super::scope::{assumed, route_noun};
use super::terms::Terms;
use super::wording::{at_least, one_line, proof_remark, route, route_set, short};

/// What a plan and an evaluation both have.
#[derive(Clone, Copy)]
pub struct Proven<'a> {
    pub guarantee: f64,
    pub proof: Proof,
    pub goals: &'a [GoalGuarantee],
    pub these_routes_only: Option<RouteSetValue>,
}

impl<'a> From<&'a Plan> for Proven<'a> {
    fn from(&Plan { guarantee, proof, ref goals, these_routes_only, .. }: &'a Plan) -> Self {
        Self { guarantee, proof, goals, these_routes_only }
    }
}

impl<'a> From<&'a Evaluation> for Proven<'a> {
    fn from(&Evaluation { guarantee, proof, ref goals, these_routes_only, .. }: &'a Evaluation) -> Self {
        Self { guarantee, proof, goals, these_routes_only }
    }
}

/// The guarantee, what it means and assumes, and any figure that covers some routes only.
pub fn guarantee_rows(site: &Site, game: &Game, proven: Proven, has_robots: bool) -> Vec<String> {
    let (terms, noun, share) = (Terms::of(game), route_noun(site), at_least(proven.guarantee));
    let mut rows = match terms.loss_at_most(proven.guarantee).zip(terms.greatest_value.map(short)) {
        None => {
            vec![row(
                "Guarantee",
                format_args!("{share}  of intruders are detected{}, on every {noun}", terms.in_time()),
            )]
        }
        Some((loss, value)) => vec![
            row("Expected loss", format_args!("{loss}  at most, on every {noun} to every goal")),
            row(
                "Guarantee",
                format_args!("{share}  is 1 − that loss / {value}, the greatest value; not a detection probability"),
            ),
        ],
    };
    rows.extend(goal_rows("Goals", terms, proven.goals));
    rows.extend(response_row(terms));
    if has_robots {
        rows.push(row("Tolerance", format_args!("{} m  robots stand {}", game.position_tolerance_m, standing(game))));
        let tolerance_deg = game.heading_tolerance_deg;
        rows.extend(facing(game).map(|it| row("", format_args!("{tolerance_deg}°  cameras face {it}"))));
    }
    rows.extend(under("Assumes", assumed(site)));
    rows.extend(proven.these_routes_only.map(|set| row("Some routes", route_set(&set))));
    rows
}

pub fn response_row(terms: Terms) -> Option<String> {
    let meaning = "a detection is in time if the intruder then needs this long or more to finish at its goal";
    terms.response_time_s.map(|time_s| row("Response", format_args!("{} s  {meaning}", short(time_s))))
}

/// What the fixed sensors give with no robots, and the route that beats them.
pub fn alone_rows(game: &Game, alone: &Evaluation) -> Vec<String> {
    let (terms, sensors) = (Terms::of(game), watchers(0, game.fixed_sensors.len()));
    let meaning = match terms.loss_at_most(alone.guarantee) {
        Some(loss) => format!("is the guarantee of the {sensors}: an expected loss of at most {loss}"),
        None => format!("of intruders are detected{} by the {sensors}", terms.in_time()),
    };
    let head = row("No robots", format_args!("{}  {meaning}", at_least(alone.guarantee)));
    let worst = worst_route_row("  Worst route", terms, &alone.worst_route);
    [head].into_iter().chain(goal_rows("  Goals", terms, &alone.goals)).chain([worst]).collect()
}

pub fn worst_route_row(label: &str, terms: Terms, worst: &RatedRoute) -> String {
    let chance = |share| at_least(terms.detection(share, worst.goal_value));
    let nominal = worst.nominal_detection.map(|share| format!(" ({} with nothing set aside)", chance(share)));
    let goal = worst.goal_value.map(|value| format!(" to a goal worth {}", short(value)));
    let (detection, nominal, goal) = (chance(worst.detection), nominal.unwrap_or_default(), goal.unwrap_or_default());
    let way = if goal.is_empty() { "" } else { " on the way" };
    row(label, format_args!("{detection}  detected{}{nominal}{way}{goal}; {}", terms.in_time(), route(&worst.points)))
}

fn goal_rows(label: &str, terms: Terms, goals: &[GoalGuarantee]) -> Vec<String> {
    let line = |goal: &GoalGuarantee| {
        format!(
            "{}  detected{} on every way to {}, worth {}{}",
            at_least(goal.guarantee),
            terms.in_time(),
            one_line(&goal.name),
            short(goal.value),
            proof_remark(goal.proof).map(|remark| format!(" ({remark})")).unwrap_or_default()
        )
    };
    under(label, goals.iter().map(line))
}

/// Rows of which only the first has the label.
fn under(label: &str, lines: impl IntoIterator<Item = String>) -> Vec<String> {
    lines.into_iter().enumerate().map(|(index, line)| row(if index == 0 { label } else { "" }, line)).collect()
}
