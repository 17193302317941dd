//! How each thing is drawn, on the map and in its legend.
//!
//! The colours are from Okabe and Ito's palette, and no two things differ by colour alone. Everything is styled by
//! attributes, which every SVG viewer knows; classes are only for the report's script.

use maud::{Markup, html};

use crate::terminal::wording::rounded;

pub const INK: &str = "#1b2430";
pub const FAINT_INK: &str = "#566170";
pub const RULE: &str = "#c9ced6";
pub const BLUE: &str = "#0072b2";
pub const FONT: &str = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
const ROAD: &str = "#8b939f";
const ORANGE: &str = "#e69f00";
const GREEN: &str = "#009e73";
const VERMILION: &str = "#d55e00";
const PURPLE: &str = "#cc79a7";

/// The two ends of the intruder's routes.
#[derive(Clone, Copy)]
pub enum End {
    Start,
    Goal,
}

impl End {
    pub fn mark(self) -> Markup {
        match self {
            Self::Start => html! { path d="M0 -7L6.5 4.5H-6.5Z" fill=(ORANGE) stroke=(INK) stroke-width="1" {} },
            Self::Goal => html! { path d="M-4.5 -4.5h9v9h-9Z" fill=(GREEN) stroke=(INK) stroke-width="1" {} },
        }
    }

    /// The stretches of the network that belong to this end.
    pub fn area(self, path: &str, width: f64) -> Markup {
        line(path, self.colour(), width)
    }

    /// The part of the plane that belongs to this end.
    pub fn patch(self, path: &str) -> Markup {
        html! { path d=(path) fill=(self.colour()) fill-opacity="0.13" fill-rule="evenodd" {} }
    }

    fn colour(self) -> &'static str {
        if matches!(self, Self::Start) { ORANGE } else { GREEN }
    }
}

fn line(path: &str, colour: &str, width: f64) -> Markup {
    html! { path.line d=(path) fill="none" stroke=(colour) stroke-width=(rounded(width, 2)) {} }
}

pub fn road(path: &str, width: f64) -> Markup {
    line(path, ROAD, width)
}

pub fn covered_road(path: &str, width: f64) -> Markup {
    html! { g stroke-opacity="0.4" { (line(path, "#7a5aa6", width)) } }
}

/// A disc whose area is in proportion to `share`, except that the smallest can still be seen.
pub fn post(share: f64) -> Markup {
    html! { circle r=(rounded(post_radius(share), 1)) fill=(BLUE) stroke="#fff" stroke-width="1.2" {} }
}

pub fn post_radius(share: f64) -> f64 {
    (10.0 * share.sqrt()).max(2.5)
}

/// Shaded by the `share` of episodes in which its post is taken, so that many overlapping ones do not turn dark.
pub fn footprint(path: &str, share: f64) -> Markup {
    html! {
        path.line d=(path) fill=(BLUE) fill-opacity=(rounded(0.01 + 0.17 * share, 3)) stroke=(BLUE)
            stroke-opacity=(rounded(0.25 + 0.45 * share, 2)) stroke-width="0.8" {}
    }
}

pub fn worst_route(path: &str) -> Markup {
    html! { (line(path, "#fff", 4.5)) g stroke-dasharray="7 5" stroke-linecap="butt" { (line(path, INK, 2.4)) } }
}

/// A stretch that the intruder's mix passes with probability `share`.
pub fn flow(path: &str, share: f64) -> Markup {
    line(path, PURPLE, 2.5 + 9.0 * share.sqrt())
}

/// A place where the guarantee rests on unknown cells being closed.
pub fn opening() -> Markup {
    html! {
        path d="M0 -9L9 0L0 9L-9 0Z" fill=(VERMILION) stroke="#fff" stroke-width="1.2" {}
        path d="M0 -4V0.5M0 4v0.01" fill="none" stroke="#fff" stroke-width="2" {}
    }
}

pub fn opening_trace(path: &str) -> Markup {
    line(path, VERMILION, 4.0)
}

/// Text that can be read over anything.
pub fn haloed_text(x: f64, y: f64, text: &str) -> Markup {
    html! {
        text x=(x) y=(y) fill="#fff" stroke="#fff" stroke-width="3" aria-hidden="true" { (text) }
        text x=(x) y=(y) { (text) }
    }
}

/// A whole SVG on white. `title` is its name for screen readers.
pub fn canvas(id: &str, title: &str, width: f64, height: f64, content: &Markup) -> Markup {
    html! {
        svg id=(id) xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (width) " " (height) } width=(width)
            height=(height) role="img" aria-label=(title) font-family=(FONT) font-size="13" fill=(INK)
            stroke-linecap="round" stroke-linejoin="round" {
            rect width=(width) height=(height) fill="#fff" {}
            (content)
        }
    }
}
