//! The report of `cordon inspect`: the map alone, for choosing places.

use maud::html;

use super::map_panel;
use super::page::{notes, page};
use crate::picture::{Basemap, Picture};

pub fn map_page(name: &str, facts: &[(&str, String)], warnings: &[String], basemap: &Basemap) -> String {
    let body = html! {
        header { p.subject { "Cordon map" } h1 { (name) } }
        main.columns {
            (map_panel::map(&Picture::new(basemap, None), &html! {}))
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
