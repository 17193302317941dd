//! The report of a plan.

use cordon_core::RatedRoute;
use maud::{Markup, html};

use super::map_panel;
use super::page::{notes, page};
use super::tables::{ALL_FORMATIONS, fixed_table, formation_table, goal_table, post_table};
use crate::picture::{Basemap, Picture};
use crate::results::findings::{Figure, Findings};
use crate::results::scene::Scene;
use crate::terminal::equipment::{assumptions, stance};
use crate::terminal::terms::Terms;
use crate::terminal::wording::{self, at_least, count, rounded, short};

pub fn plan_page(findings: &Findings, scene: &Scene, basemap: &Basemap) -> String {
    let assumed: Vec<_> = findings.terms.timeliness().into_iter().chain(findings.assumed.iter().cloned()).collect();
    let body = html! {
        header {
            p.subject { "Cordon plan for " (findings.subject) }
            h1 { (findings.headline(scene)) }
            dl.figures { @for item in main_figures(findings, scene).iter().chain(&findings.figures) { (figure(item)) } }
            @if !assumed.is_empty() { p #assumed .hint { (assumed.join(" ")) } }
            (notes(&findings.caveats))
            @if !findings.goals.is_empty() { (goal_table(findings, scene)) }
        }
        main {
            div.columns.wide[scene.has_headings() || scene.posts.iter().any(|post| post.kind.is_some())] {
                (map_panel::map(&Picture::new(basemap, Some(scene)), &layer_switches(scene)))
                div {
                    @if !scene.is_fixed_alone() { (formation_table(scene)) (post_table(scene, basemap.datum)) }
                    section { (map_panel::coordinates()) }
                }
            }
            @if !scene.fixed.is_empty() { (fixed_table(scene, basemap.datum)) }
            (best_answer(findings.terms, scene))
            (grounds(findings, scene))
        }
    };
    page(&findings.subject, &body, &[&map_panel::SCRIPTS[..], &[include_str!("formations.js")]].concat())
}

/// The guarantee, and before it the expected loss where goals differ in value.
fn main_figures(findings: &Findings, scene: &Scene) -> Vec<Figure> {
    let Findings { guarantee, terms, route_noun, .. } = *findings;
    let proven = if scene.is_fixed_alone() {
        format!("Proven on every {route_noun}, with no robots.")
    } else {
        let stance = stance(scene.game);
        format!("Proven on every {route_noun}, even if the intruder knows all but the draw, with robots {stance}.")
    };
    let Some((loss, value)) = terms.loss_at_most(guarantee).zip(terms.greatest_value.map(short)) else {
        return vec![Figure::at_least("Guarantee", terms, guarantee, proven)];
    };
    let meaning = format!("1 − that loss / {value}, the greatest value. It is not a detection probability.");
    vec![
        Figure { name: "Expected loss", value: Some((1.0 - guarantee, loss)), meaning: format!("At most. {proven}") },
        Figure { name: "Guarantee", value: Some((guarantee, at_least(guarantee))), meaning },
    ]
}

fn figure(figure: &Figure) -> Markup {
    html! {
        div.figure {
            dt { (figure.name) }
            @if let Some((share, text)) = &figure.value {
                dd.value { (text) }
                dd.bar { div style={ "width:" (rounded(100.0 * share, 1)) "%" } {} }
            }
            dd.hint { (figure.meaning) }
        }
    }
}

fn layer_switches(scene: &Scene) -> Markup {
    let layers = [
        (!scene.is_fixed_alone(), "footprints", "Footprints"),
        (!scene.fixed.is_empty(), "fixed-footprints", "Fixed sensors' footprints"),
        (!scene.late.is_empty(), "late", "Too late"),
        (true, "worst-route", "Worst route"),
        (scene.route_past_fixed.is_some(), "route-past-fixed", "With no robots"),
        (!scene.intruder_mix.is_empty(), "intruder-mix", "Intruder's mix"),
    ];
    html! {
        span #showing aria-live="polite" { (if scene.is_fixed_alone() { "No robots" } else { ALL_FORMATIONS }) }
        @for (_, id, label) in layers.into_iter().filter(|&(is_there, ..)| is_there) {
            label.needs-script { input type="checkbox" checked autocomplete="off" data-layer=(id); (label) }
        }
    }
}

fn best_answer(terms: Terms, scene: &Scene) -> Markup {
    let fate = |route: &RatedRoute| {
        html! {
            "is detected " (at_least(terms.detection(route.detection, route.goal_value))) " of the time"
            @if terms.response_time_s.is_some() { " before it is too late" }
            ". It runs " (wording::route(&route.points))
            @if let Some(value) = route.goal_value { ", to a goal worth " (short(value)) }
            "."
        }
    };
    html! {
        section {
            h2 { "The intruder's best answer" }
            p {
                "The worst route found " (fate(scene.worst_route))
                @if !scene.intruder_mix.is_empty() {
                    " The intruder's mix is how it would best spread its attempts, here over "
                    (count(scene.intruder_mix.len(), "route")) ". The wider its line on the map, the likelier."
                }
            }
            @if let Some(route) = scene.route_past_fixed {
                p { "With no robots, the route that beats the fixed sensors " (fate(route)) }
            }
        }
    }
}

fn grounds(findings: &Findings, scene: &Scene) -> Markup {
    let has_robots = !scene.is_fixed_alone();
    let figures = assumptions(scene.game, has_robots);
    html! {
        section {
            h2 { "What the guarantee rests on" }
            ul {
                li { "The map shows every way in, and these figures are true: " (figures) "." }
                @if has_robots {
                    li { "Each draw is independent, and the intruder does not learn it." }
                    li { "The robots have arrived. Nothing is promised while they move." }
                }
                @if findings.terms.response_time_s.is_some() {
                    li { "Every detection in time reaches the guards, and they stop the intruder." }
                }
                @if !scene.game.floors.is_empty() {
                    li {
                        "In the open, the intruder may walk anywhere that it fits. How much it gains by leaving the \
                         solver's lattice is partly proven and partly measured, and is already taken off."
                    }
                }
            }
            p.hint { (findings.background) }
        }
    }
}
