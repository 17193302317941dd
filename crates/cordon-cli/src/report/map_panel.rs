//! The map that can be panned, zoomed and clicked.

use cordon_core::Point;
use cordon_map::{Bounds, Datum};
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::picture::{Picture, WIDTH};

pub const SCRIPTS: [&str; 2] = [include_str!("map.js"), include_str!("coordinates.js")];

/// The picture under a toolbar that starts with `tools`.
pub fn map(picture: &Picture, tools: &Markup) -> Markup {
    let corners = |bounds: Bounds| [bounds.min, bounds.max].map(|corner| picture.view.pixel(corner));
    let geometry = json!({
        "width": WIDTH,
        "height": picture.view.height,
        "centre": picture.view.centre,
        "pixels_per_m": picture.view.pixels_per_m,
        "whole": corners(picture.whole),
        "posts": picture.posts.map(corners),
        "degrees": picture.basemap.datum.map(|datum| degree_grid(datum, picture.whole)),
    });
    html! {
        section #map-panel data-site=(geometry.to_string()) {
            div.toolbar {
                (tools)
                span.needs-script {
                    button #zoom-in aria-label="Zoom in" { "+" } " "
                    button #zoom-out aria-label="Zoom out" { "−" } " "
                    @if picture.posts.is_some() { button #all-posts { "Posts" } " " }
                    button #whole-map { "Whole map" } " "
                    button #first-view { "Reset" }
                }
            }
            (picture.svg())
            p.hint.needs-script { "Drag to pan and scroll to zoom, or use the arrow keys, + and −." }
        }
    }
}

pub fn coordinates() -> Markup {
    let fields = [("picked-degrees", "Degrees"), ("picked-metres", "Metres"), ("picked-list", "List")];
    html! {
        div.needs-script {
            h2 { "Coordinates" }
            @for (id, label) in fields {
                p.paste hidden { label for=(id) { (label) } input id=(id) readonly; button { "Copy" } }
            }
            p.hint { "Click the map for a point. Shift-click adds points, for a polygon or a formation." }
        }
    }
}

/// Latitude and longitude at five by five points, between which the page interpolates.
fn degree_grid(datum: Datum, whole: Bounds) -> Value {
    let (centre, side) = (whole.centre(), whole.diagonal_m().max(100.0));
    let knots = |middle: f64| [-0.5, -0.25, 0.0, 0.25, 0.5].map(|share| middle + share * side);
    let (xs, ys) = (knots(centre.x), knots(centre.y));
    let middle_lon = datum.to_lat_lon(centre).lon;
    let lat_lon = |x: f64, y: f64| {
        let place = datum.to_lat_lon(Point::new(x, y));
        // Longitudes run on past 180°, so that the values have no jump.
        [place.lat, middle_lon + (place.lon - middle_lon + 180.0).rem_euclid(360.0) - 180.0]
    };
    let values: Vec<_> = ys.into_iter().flat_map(|y| xs.map(|x| lat_lon(x, y))).collect();
    json!({ "xs": xs, "ys": ys, "lat_lon": values })
}
