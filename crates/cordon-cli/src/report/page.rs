//! What all reports share.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::terminal::wording::printable;

pub fn notes(notes: &[String]) -> Markup {
    html! { @for note in notes { p.note { b { "Note: " } (printable(note)) } } }
}

pub fn page(name: &str, body: &Markup, scripts: &[&str]) -> String {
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
