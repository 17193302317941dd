//! How each thing is drawn, on the map and in its legend.
//!
//! The colours are from Okabe and Ito's palette, and no two things differ by colour alone. Everything is styled by
//! attributes, which every SVG viewer knows; classes are only for the report's script.

use maud::{Markup, html};

use crate::results::headings::direction;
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
const BROWN: &str = "#6b3e0e";
/// Kinds differ by shape. These only help, and come round again in a larger team.
const KIND_COLOURS: [&str; 4] = [BLUE, "#5b3a9e", "#00747a", "#2f9bd6"];
/// How far a heading's arrow reaches beyond its mark, in pixels.
pub const ARROW_LENGTH: f64 = 11.0;

/// Each symbol with its meaning.
pub type Legend = Vec<(Markup, String)>;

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

/// How robots are drawn.
#[derive(Clone, Copy)]
pub enum Look {
    Alike,
    /// By its index in a mixed team.
    OfKind(usize),
}

impl Look {
    /// A mark whose area is in proportion to `share`, except that the smallest can still be told. The first kind has
    /// a disc, and the others stars of ever more points.
    pub fn post(self, share: f64, heading_deg: Option<f64>) -> Markup {
        let (radius, colour) = (self.radius(share), self.colour());
        html! {
            @if let Some(heading_deg) = heading_deg { (arrow(heading_deg, radius, colour)) }
            @if let Self::OfKind(kind @ 1..) = self {
                polygon points=(star(kind, radius)) fill=(colour) stroke="#fff" stroke-width="1" {}
            } @else {
                circle r=(rounded(radius, 1)) fill=(colour) stroke="#fff" stroke-width="1.2" {}
            }
        }
    }

    pub fn radius(self, share: f64) -> f64 {
        let of_disc = 10.0 * share.sqrt();
        match self {
            Self::Alike => of_disc.max(2.5),
            Self::OfKind(0) => of_disc.max(3.5),
            Self::OfKind(_) => 1.6 * of_disc.max(4.0),
        }
    }

    /// Shaded by the `share` of episodes in which its post is taken, so that many overlapping ones do not turn dark.
    pub fn footprint(self, path: &str, share: f64) -> Markup {
        html! {
            path.line d=(path) fill=(self.colour()) fill-opacity=(rounded(0.01 + 0.17 * share, 3))
                stroke=(self.colour()) stroke-opacity=(rounded(0.25 + 0.45 * share, 2)) stroke-width="0.8" {}
        }
    }

    fn colour(self) -> &'static str {
        if let Self::OfKind(kind) = self { KIND_COLOURS[kind % KIND_COLOURS.len()] } else { BLUE }
    }
}

/// The corners of a star. The first few kinds get those that are easiest to tell apart.
fn star(kind: usize, radius: f64) -> String {
    let points = [5, 3, 4].get(kind - 1).copied().unwrap_or(kind + 2);
    let waist = if points == 3 { 0.3 } else { 0.45 };
    let corner = |index: usize| {
        let reach = if index.is_multiple_of(2) { radius } else { waist * radius };
        let at = direction(180.0 * index as f64 / points as f64 + if points == 3 { 90.0 } else { -90.0 }) * reach;
        format!("{},{} ", rounded(at.x, 1), rounded(at.y, 1))
    };
    (0..2 * points).map(corner).collect()
}

/// From the middle of a mark of this radius, along a heading.
fn arrow(heading_deg: f64, radius: f64, colour: &str) -> Markup {
    let path = format!("M0 0H{}m-4.5 -3.5l4.5 3.5l-4.5 3.5", rounded(radius + ARROW_LENGTH, 1));
    html! {
        g.heading transform={ "rotate(" (rounded(-heading_deg % 360.0, 1)) ")" } fill="none" {
            path d=(path) stroke="#fff" stroke-width="3.6" {}
            path d=(path) stroke=(colour) stroke-width="1.7" {}
        }
    }
}

/// A mark in the middle of its room in the legend, even with an arrow to the right.
pub fn in_legend(mark: &Markup, has_arrow: bool) -> Markup {
    html! { g transform=[has_arrow.then_some("translate(-5 0)")] { (mark) } }
}

/// The path of a footprint in the legend.
pub fn outline_sample(is_camera: bool) -> &'static str {
    if is_camera { "M-9 0L7 -9a18 18 0 0 1 0 18Z" } else { "M-9 0a9 9 0 1 0 18 0a9 9 0 1 0 -18 0" }
}

pub fn fixed_sensor(heading_deg: Option<f64>) -> Markup {
    html! {
        @if let Some(heading_deg) = heading_deg { (arrow(heading_deg, 4.5, INK)) }
        circle r="5.5" fill="#fff" stroke=(INK) stroke-width="1.8" {}
        circle r="2.2" fill=(INK) {}
    }
}

pub fn fixed_footprint(path: &str) -> Markup {
    html! {
        path.line d=(path) fill=(INK) fill-opacity="0.08" stroke=(INK) stroke-opacity="0.75" stroke-width="0.9"
            stroke-dasharray="3 3" {}
    }
}

/// A bar with rungs. Its square ends keep a door in sight on the map of a town.
pub fn barrier(path: &str) -> Markup {
    html! {
        g stroke-linecap="square" { (line(path, BROWN, 5.5)) }
        g stroke-dasharray="2 4" stroke-linecap="butt" { (line(path, "#fff", 2.5)) }
    }
}

/// The hatching with this `id`. The map and the legend each need their own, since only the map's follows the zoom.
fn hatching(id: &str) -> Markup {
    html! {
        pattern id=(id) width="7" height="7" patternUnits="userSpaceOnUse" {
            rect width="7" height="7" fill=(VERMILION) fill-opacity="0.07" {}
            path d="M-1 1l2 -2M0 7l7 -7M6 8l2 -2" stroke=(VERMILION) stroke-opacity="0.5" stroke-width="0.9" {}
        }
    }
}

pub fn late_area(hatching_id: &str, path: &str) -> Markup {
    html! {
        (hatching(hatching_id))
        path.line d=(path) fill={ "url(#" (hatching_id) ")" } fill-rule="evenodd" stroke=(VERMILION)
            stroke-opacity="0.6" stroke-width="0.8" {}
    }
}

/// Wider than the intruder's mix, and hatched across.
pub fn late_road(path: &str) -> Markup {
    html! {
        g stroke-linecap="butt" {
            g opacity="0.12" { (line(path, VERMILION, 17.0)) }
            g opacity="0.55" stroke-dasharray="1 4" { (line(path, VERMILION, 17.0)) }
        }
    }
}

pub fn route_past_fixed(path: &str) -> Markup {
    html! { g stroke-dasharray="0.1 7" { (line(path, "#fff", 6.0)) (line(path, "#a3231b", 4.2)) } }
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
