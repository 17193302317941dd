//! The posts, with their kinds and headings.

use cordon_core::Point;
use maud::{Markup, html};

use super::symbols::{self, Legend, Look};
use super::view::Viewport;
use crate::results::headings::direction;
use crate::results::scene::{Scene, ShownPost, post_name};
use crate::terminal::wording::{about, abridged, angle, one_line, rounded};

/// The room that a post's name needs around it, in pixels.
const LABEL_ROOM: Point = Point::new(40.0, 16.0);
const NEVER: f64 = 1e6;
/// The most letters of a kind's name that fit a column of the legend.
const LONGEST_NAME: usize = 20;

fn look(scene: &Scene, kind: Option<usize>) -> Look {
    kind.filter(|_| scene.game.team.len() > 1).map_or(Look::Alike, Look::OfKind)
}

pub fn footprints(scene: &Scene, view: &Viewport) -> Markup {
    html! {
        g #footprints {
            @for post in &scene.posts {
                g.footprint { (look(scene, post.kind).footprint(&view.path([post.footprint.clone()]), post.share)) }
            }
        }
    }
}

pub fn marks(scene: &Scene, view: &Viewport) -> Markup {
    let pixels: Vec<Point> = scene.posts.iter().map(|post| view.pixel(post.position)).collect();
    let offsets: Vec<Point> = scene.posts.iter().map(|post| name_offset(scene, post)).collect();
    // A name shows from the zoom at which it is clear of all posts that are used more.
    let zoom_needed = |index: usize| {
        let zoom = |other: usize| {
            let (gap, shift) = (pixels[other] - pixels[index], offsets[other] - offsets[index]);
            // Cameras on one spot have their names where they look.
            let is_apart =
                gap == Point::default() && (shift.x.abs() > 0.6 * LABEL_ROOM.x || shift.y.abs() > LABEL_ROOM.y);
            if is_apart { 0.0 } else { (LABEL_ROOM.x / gap.x.abs()).min(LABEL_ROOM.y / gap.y.abs()) }
        };
        (0..index).map(zoom).fold(0.0, f64::max).min(NEVER)
    };
    html! {
        g #posts {
            @for (index, post) in scene.posts.iter().enumerate() {
                g.post transform=(view.translation(post.position)) {
                    title {
                        (post_name(index)) ": "
                        @if let Some(kind) = scene.kind_name(post) { (kind) ", " }
                        @if let Some(heading_deg) = post.heading_deg { "heading " (angle(heading_deg)) ", " }
                        "in use " (about(post.share)) " of the time"
                    }
                    g.mark { (look(scene, post.kind).post(post.share, post.heading_deg)) }
                }
            }
        }
        g #post-names font-size="11" font-weight="600" {
            @for (index, post) in scene.posts.iter().enumerate() {
                @let zoom = zoom_needed(index);
                @let Point { x, y } = offsets[index];
                g.post-name transform=(view.translation(post.position)) data-zoom=(rounded(zoom, 2))
                    display=[(zoom > 1.0).then_some("none")] {
                    g.mark text-anchor=[post.heading_deg.map(|_| "middle")] {
                        (symbols::haloed_text(rounded(x, 1), rounded(y, 1), &post_name(index)))
                    }
                }
            }
        }
    }
}

/// Beside a post, or for a camera beyond its arrow.
fn name_offset(scene: &Scene, post: &ShownPost) -> Point {
    let radius = look(scene, post.kind).radius(post.share);
    post.heading_deg.map(direction).map_or(Point::new(radius + 2.0, -3.0), |Point { x, y }| {
        let tip = radius + symbols::ARROW_LENGTH;
        Point::new(x * (tip + 11.0), 4.0 - y * (tip + 7.0))
    })
}

pub fn legend(scene: &Scene) -> Legend {
    let mut entries = Legend::new();
    if scene.posts.is_empty() {
        return entries;
    }
    if scene.game.team.len() > 1 {
        let posted = scene.game.team.iter().enumerate();
        let posted = posted.filter(|&(index, _)| scene.posts.iter().any(|post| post.kind == Some(index)));
        entries.extend(posted.map(|(index, kind)| {
            (Look::OfKind(index).post(0.4, None), format!("Post: {}", abridged(&one_line(&kind.name), LONGEST_NAME)))
        }));
    } else {
        entries.push((Look::Alike.post(0.4, None), "Post: larger if used more".into()));
    }
    let sample = scene.posts.iter().find(|post| post.heading_deg.is_some()).unwrap_or(&scene.posts[0]);
    let (look, is_camera) = (look(scene, sample.kind), sample.heading_deg.is_some());
    if is_camera {
        entries.push((symbols::in_legend(&look.post(0.1, Some(0.0)), true), "A camera's heading".into()));
    }
    entries.push((look.footprint(symbols::outline_sample(is_camera), 0.6), "What a robot there sees".into()));
    entries
}
