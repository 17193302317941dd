//! The buildings, water and other features of an outdoor map.

use std::collections::BTreeMap;

use cordon_core::Point;
use cordon_map::{Bounds, Feature, FeatureKind};
use maud::{Markup, html};

use super::view::Viewport;

/// Features are split by area into this many tiles a side, so that a browser can skip what is out of sight.
const TILES_A_SIDE: f64 = 12.0;

struct Style {
    kind: FeatureKind,
    label: &'static str,
    fill: &'static str,
    stroke: &'static str,
    width: f64,
}

/// From the bottom up.
const STYLES: [Style; 7] = [
    Style { kind: FeatureKind::Ground, label: "Ground", fill: "#f3f5ec", stroke: "#b9c0a5", width: 0.8 },
    Style { kind: FeatureKind::Water, label: "Water", fill: "#cfe4f3", stroke: "#a5c8e1", width: 0.6 },
    Style { kind: FeatureKind::Square, label: "Square or car park", fill: "#f1ece0", stroke: "none", width: 0.0 },
    Style { kind: FeatureKind::Roof, label: "Roof: blocks sight only", fill: "#e6e8ec", stroke: "#b4bac4", width: 0.6 },
    Style { kind: FeatureKind::Building, label: "Building", fill: "#ccd0d8", stroke: "#a3aab6", width: 0.6 },
    Style { kind: FeatureKind::Fence, label: "Fence", fill: "none", stroke: "#b08d62", width: 0.7 },
    Style { kind: FeatureKind::Wall, label: "Wall or hedge", fill: "none", stroke: "#4c5666", width: 1.3 },
];

impl Style {
    fn draw(&self, path: &str) -> Markup {
        html! { path.line d=(path) fill=(self.fill) stroke=(self.stroke) stroke-width=(self.width) {} }
    }
}

pub fn draw(features: &[Feature], view: &Viewport) -> Markup {
    let bounds = Bounds::of(features.iter().flat_map(Feature::points));
    let tiles = |kind: FeatureKind| {
        let mut tiles: BTreeMap<_, Vec<Vec<Point>>> = BTreeMap::new();
        for feature in features.iter().filter(|feature| feature.kind == kind) {
            let Point { x, y } =
                (feature.points().next().unwrap_or_default() - bounds.min) * (TILES_A_SIDE / bounds.diagonal_m());
            let lines = tiles.entry((x as u32, y as u32)).or_default();
            lines.extend(wound(&feature.rings).chain((!feature.line.is_empty()).then(|| feature.line.clone())));
        }
        tiles.into_values().map(|lines| view.path(lines))
    };
    html! { @for style in &STYLES { g.feature data-kind=(style.kind) { @for tile in tiles(style.kind) { (style.draw(&tile)) } } } }
}

/// Closed rings, with the holes turned against the others, so that areas of one path may overlap.
fn wound(rings: &[Vec<Point>]) -> impl Iterator<Item = Vec<Point>> {
    let sides = |ring: &[Point]| ring.iter().copied().zip(ring.iter().copied().cycle().skip(1)).collect::<Vec<_>>();
    let encloses = move |ring: &[Point], at: Point| {
        let passes =
            |&(a, b): &(Point, Point)| (a.y > at.y) != (b.y > at.y) && ((b - a).cross(at - a) > 0.0) == (b.y > a.y);
        sides(ring).into_iter().filter(passes).count() % 2 == 1
    };
    rings.iter().enumerate().map(move |(index, ring)| {
        let on_side = (ring[0] + ring[1]) * 0.5;
        let is_hole =
            rings.iter().enumerate().filter(|&(other, it)| other != index && encloses(it, on_side)).count() % 2 == 1;
        let is_clockwise = sides(ring).into_iter().map(|(a, b)| (a - ring[0]).cross(b - ring[0])).sum::<f64>() < 0.0;
        let mut closed = [ring, &ring[..1]].concat();
        if is_hole != is_clockwise {
            closed.reverse();
        }
        closed
    })
}

pub fn legend(features: &[Feature]) -> impl Iterator<Item = (Markup, &'static str)> {
    let shown = STYLES.iter().filter(|style| features.iter().any(|feature| feature.kind == style.kind));
    shown.map(|style| (style.draw(if style.fill == "none" { "M-11 0h22" } else { "M-9 -6h18v12h-18Z" }), style.label))
}
