//! Reports: single HTML files that need no network. All text goes through `maud`, which escapes it.

mod map_panel;
mod plan;
mod sweep;

use maud::{DOCTYPE, Markup, PreEscaped, html};

pub use self::plan::{Figure, Findings, plan_page};
pub use self::sweep::sweep_page;
use crate::basemap::Basemap;
use crate::wording::printable;

/// The report of `cordon inspect`: the map alone, for choosing places.
pub fn map_page(name: &str, facts: &[(&str, String)], warnings: &[String], basemap: &Basemap) -> String {
    let body = html! {
        header { p.subject { "Cordon map" } h1 { (name) } }
        main.columns {
            (map_panel::map(basemap, &basemap.picture(None), &html! {}))
            div {
                section {
                    (map_panel::coordinates())
                    p.hint {
                        "Paste a point into a scenario's " code { "starts" } " or " code { "goals" } ". Add "
                        code { "radius_m" } " for everything within that distance of it, or " code { "beyond_m" }
                        " for everything farther away."
                    }
                }
                section {
                    h2 { "What was read" }
                    table { @for (label, value) in facts { tr { th scope="row" { (label) } td { (value) } } } }
                }
                section { (notes(warnings)) }
            }
        }
    };
    page(name, &body, &map_panel::SCRIPTS)
}

fn notes(notes: &[String]) -> Markup {
    html! { @for note in notes { p.note { b { "Note: " } (printable(note)) } } }
}

fn page(name: &str, body: &Markup, scripts: &[&str]) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                link rel="icon" href="data:,";
                title { (name) " – Cordon" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                (body)
                footer { "Made by Cordon " (env!("CARGO_PKG_VERSION")) }
                @for script in scripts { script { (PreEscaped(script)) } }
            }
        }
    };
    page.into_string()
}
