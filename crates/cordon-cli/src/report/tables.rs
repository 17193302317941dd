//! The tables of a plan's report.

use cordon_core::{GoalGuarantee, Point};
use cordon_map::Datum;
use maud::{Markup, html};

use crate::results::findings::Findings;
use crate::results::headings::{bearing_deg, convention};
use crate::results::scene::{Scene, ShownFormation, fixed_name, post_name};
use crate::terminal::equipment::{counts, sensor};
use crate::terminal::terms::Terms;
use crate::terminal::wording::{about, angle, at_least, count, one_line, proof_remark, rounded, short};

pub const ALL_FORMATIONS: &str = "All formations";

pub fn formation_table(scene: &Scene) -> Markup {
    let choice = |label: &str, checked: bool| {
        html! {
            th scope="row" {
                label { input.needs-script type="radio" name="formation" autocomplete="off" checked[checked]; (label) }
            }
        }
    };
    html! {
        section {
            h2 { "Formations" }
            p.hint { "One is drawn at random for each episode. " span.needs-script { "Pick one to see it." } }
            div.scroll { table #formations {
                thead { tr { th { "No." } th.number { "Drawn" } th { "Posts" } } }
                tbody {
                    tr data-caption=(ALL_FORMATIONS) {
                        (choice("All", true)) td.number { (about(1.0)) } td { (count(scene.posts.len(), "post")) }
                    }
                    @for (number, formation) in (1_usize..).zip(&scene.formations) {
                        tr data-posts=(format!("{:?}", formation.posts)) data-caption={ "Formation " (number) } {
                            (choice(&number.to_string(), false))
                            td.number { (about(formation.probability)) }
                            td { (post_names(formation)) }
                        }
                    }
                }
            } }
        }
    }
}

fn post_names(formation: &ShownFormation) -> String {
    let name = |robots: &[usize]| match robots.len() {
        1 => post_name(robots[0]),
        many => format!("{}\u{a0}×{many}", post_name(robots[0])),
    };
    formation.posts.chunk_by(|a, b| a == b).map(name).collect::<Vec<_>>().join(", ")
}

pub fn post_table(scene: &Scene, datum: Option<Datum>) -> Markup {
    let columns = Columns { datum, has_levels: scene.has_levels(), has_headings: scene.has_headings() };
    let has_kinds = !scene.game.team.is_empty();
    html! {
        section {
            h2 { "Posts" }
            @if has_kinds { p.hint { "The team is " (counts(&scene.game.team)) "." } }
            div.scroll { table #post-table {
                thead { tr { th { "Post" } @if has_kinds { th { "Kind" } } th.number { "In use" } (columns.heads()) } }
                tbody {
                    @for (index, post) in scene.posts.iter().enumerate() {
                        tr {
                            th scope="row" { button title="Show on the map" { (post_name(index)) } }
                            @if has_kinds { td { (scene.kind_name(post).unwrap_or_default()) } }
                            td.number { (about(post.share)) }
                            (columns.cells(post.position, post.level, post.heading_deg))
                        }
                    }
                }
            } }
            (columns.hint())
        }
    }
}

pub fn fixed_table(scene: &Scene, datum: Option<Datum>) -> Markup {
    let columns = Columns {
        datum,
        has_levels: scene.fixed.iter().any(|fixed| fixed.sensor.level != 0),
        has_headings: scene.fixed.iter().any(|fixed| fixed.heading_deg.is_some()),
    };
    html! {
        section {
            h2 { "Fixed sensors" }
            div.scroll { table #fixed-table {
                thead { tr { th { "Sensor" } (columns.heads()) th { "Figures" } } }
                tbody {
                    @for (index, fixed) in scene.fixed.iter().enumerate() {
                        tr {
                            th scope="row" { (fixed_name(index)) }
                            (columns.cells(fixed.sensor.at, fixed.sensor.level, fixed.heading_deg))
                            td { (sensor(fixed.sensor.sensor, fixed.sensor.fov_deg)) }
                        }
                    }
                }
            } }
            (columns.hint())
        }
    }
}

/// Each goal's own proven figure, where goals differ in value.
pub fn goal_table(findings: &Findings, scene: &Scene) -> Markup {
    let work_s = |index: usize| scene.game.stakes.get(index).map_or(0.0, |stake| stake.delay_s);
    let has_work = (0..findings.goals.len()).any(|index| work_s(index) > 0.0);
    let proven = |goal: &GoalGuarantee| {
        let remark = proof_remark(goal.proof);
        html! { td.number { (at_least(goal.guarantee)) @if let Some(remark) = remark { ", " (remark) } } }
    };
    let loss = |goal: &GoalGuarantee| {
        Terms { greatest_value: Some(goal.value), ..findings.terms }.loss_at_most(goal.guarantee).unwrap_or_default()
    };
    html! {
        section {
            h2 { "Goals" }
            p.hint { "Each goal's own figure is proven on every way to it." }
            div.scroll { table #goal-table {
                thead { tr {
                    th { "Goal" } th.number { "Value" } @if has_work { th.number { "Work" } }
                    th.number { "Detected" (findings.terms.in_time()) } th.number { "Expected loss" }
                    @if !findings.goals_alone.is_empty() { th.number { "Detected with no robots" } }
                } }
                tbody {
                    @for (index, goal) in findings.goals.iter().enumerate() {
                        tr {
                            th scope="row" { (one_line(&goal.name)) }
                            td.number { (short(goal.value)) }
                            @if has_work { td.number { (short(work_s(index))) " s" } }
                            (proven(goal))
                            td.number { (loss(goal)) }
                            @if let Some(alone) = findings.goals_alone.get(index) { (proven(alone)) }
                        }
                    }
                }
            } }
        }
    }
}

/// The columns that say where a sensor is, and which way it faces.
struct Columns {
    datum: Option<Datum>,
    has_levels: bool,
    has_headings: bool,
}

impl Columns {
    fn heads(&self) -> Markup {
        let place = if self.datum.is_some() { ["Latitude", "Longitude"] } else { ["x (m)", "y (m)"] };
        html! {
            @for head in place { th.number { (head) } }
            @if self.has_levels { th.number { "Level" } }
            @if self.has_headings { th.number { "Heading" } @if self.datum.is_some() { th.number { "Bearing" } } }
        }
    }

    fn cells(&self, at: Point, level: i32, heading_deg: Option<f64>) -> Markup {
        let place = match self.datum.map(|datum| datum.to_lat_lon(at)) {
            Some(place) => [place.lat, place.lon].map(|degrees| format!("{degrees:.7}")),
            None => <[f64; 2]>::from(at).map(|part| format!("{:.2}", rounded(part, 2))),
        };
        let cell = |degrees: Option<f64>| html! { td.number { (degrees.map(angle).unwrap_or_default()) } };
        html! {
            @for part in place { td.number { (part) } }
            @if self.has_levels { td.number { (level) } }
            @if self.has_headings {
                (cell(heading_deg))
                @if let Some(datum) = self.datum { (cell(heading_deg.and_then(|it| bearing_deg(it, at, datum)))) }
            }
        }
    }

    fn hint(&self) -> Markup {
        html! { @if self.has_headings { p.hint { (convention(self.datum.is_some())) } } }
    }
}
