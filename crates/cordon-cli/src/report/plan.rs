//! The report of a plan.

use maud::{Markup, html};

use super::map_panel;
use super::page::{notes, page};
use crate::picture::{Basemap, Picture};
use crate::results::findings::{Figure, Findings};
use crate::results::scene::{Scene, ShownFormation, post_name};
use crate::terminal::wording::{self, about, at_least, count, rounded};

pub fn plan_page(findings: &Findings, scene: &Scene, basemap: &Basemap) -> String {
    let stance = wording::stance(scene.game);
    let meaning = format!(
        "Proven on every {}, even if the intruder knows all but the draw, with robots {stance}.",
        findings.route_noun
    );
    let guarantee = Figure::at_least("Guarantee", findings.guarantee, meaning);
    let body = html! {
        header {
            p.subject { "Cordon plan for " (findings.subject) }
            h1 { (findings.headline(scene)) }
            dl.figures { @for item in [&guarantee].into_iter().chain(&findings.figures) { (figure(item)) } }
            @if !findings.assumed.is_empty() { p #assumed .hint { (findings.assumed.join(" ")) } }
            (notes(&findings.caveats))
        }
        main {
            div.columns {
                (map_panel::map(&Picture::new(basemap, Some(scene)), &layer_switches(scene)))
                div {
                    (formation_table(scene))
                    (post_table(scene, basemap))
                    section { (map_panel::coordinates()) }
                }
            }
            (explanation(findings, scene))
        }
    };
    page(&findings.subject, &body, &[&map_panel::SCRIPTS[..], &[include_str!("formations.js")]].concat())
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

const ALL_FORMATIONS: &str = "All formations";

fn layer_switches(scene: &Scene) -> Markup {
    let mix = (!scene.intruder_mix.is_empty()).then_some(("intruder-mix", "Intruder's mix"));
    let layers = [("footprints", "Footprints"), ("worst-route", "Worst route")].into_iter().chain(mix);
    html! {
        span #showing aria-live="polite" { (ALL_FORMATIONS) }
        @for (id, label) in layers {
            label.needs-script { input type="checkbox" checked autocomplete="off" data-layer=(id); (label) }
        }
    }
}

fn formation_table(scene: &Scene) -> Markup {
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

fn post_table(scene: &Scene, basemap: &Basemap) -> Markup {
    let columns = if basemap.datum.is_some() { ["Latitude", "Longitude"] } else { ["x (m)", "y (m)"] };
    html! {
        section {
            h2 { "Posts" }
            div.scroll { table #post-table {
                thead { tr {
                    th { "Post" } th.number { "In use" } @for column in columns { th.number { (column) } }
                    @if scene.has_levels() { th.number { "Level" } }
                } }
                tbody {
                    @for (index, post) in scene.posts.iter().enumerate() {
                        @let cells = match basemap.datum.map(|datum| datum.to_lat_lon(post.position)) {
                            Some(place) => [place.lat, place.lon].map(|degrees| format!("{degrees:.7}")),
                            None => <[f64; 2]>::from(post.position).map(|part| format!("{:.2}", rounded(part, 2))),
                        };
                        tr {
                            th scope="row" { button title="Show on the map" { (post_name(index)) } }
                            td.number { (about(post.share)) }
                            @for cell in cells { td.number { (cell) } }
                            @if scene.has_levels() { td.number { (post.level) } }
                        }
                    }
                }
            } }
        }
    }
}

fn explanation(findings: &Findings, scene: &Scene) -> Markup {
    html! {
        section {
            h2 { "The intruder's best answer" }
            p {
                "The worst route found is detected " (at_least(scene.worst_route.detection)) " of the time. It runs "
                (wording::route(&scene.worst_route.points)) "."
                @if !scene.intruder_mix.is_empty() {
                    " The intruder's mix is how it would best spread its attempts, here over "
                    (count(scene.intruder_mix.len(), "route")) ". The wider its line on the map, the likelier."
                }
            }
        }
        section {
            h2 { "What the guarantee rests on" }
            ul {
                li { "The map shows every way in, and these figures are true: " (wording::assumptions(scene.game)) "." }
                li { "Each draw is independent, and the intruder does not learn it." }
                li { "The robots have arrived. Nothing is promised while they move." }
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
