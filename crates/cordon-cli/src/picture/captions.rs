//! The words on the map, placed clear of one another.

use cordon_core::Point;
use maud::{Markup, html};

use super::symbols::haloed_text;
use super::view::{Viewport, WIDTH};
use crate::terminal::wording::rounded;

/// About how wide a letter is and how high a line, in pixels.
const LETTER: Point = Point::new(7.0, 14.0);
/// The zoom from which a caption shows that had no room at first.
const CLOSE_UP: u32 = 3;

pub struct Caption {
    pub at: Point,
    pub text: String,
    /// Whether its own mark is in the way of words under it.
    pub is_beside: bool,
}

/// Each goes under its point, over it or beside it, wherever it is clear of the marks and of those before it.
pub fn draw(captions: &[Caption], view: &Viewport) -> Markup {
    // Words are placed by the middle of their baseline and half their width. Each mark counts as a short word.
    let mark = |caption: &Caption| (view.pixel(caption.at) + Point::new(0.0, 4.0), 6.0);
    let mut taken: Vec<(Point, f64)> = captions.iter().map(mark).collect();
    let mut place = |Caption { at, text, is_beside }: &Caption| {
        let (pixel, half) = (view.pixel(*at), 0.5 * LETTER.x * text.chars().count() as f64 + 2.0);
        let is_in_view = (0.0..WIDTH).contains(&pixel.x);
        let inwards = if is_in_view { pixel.x.max(half).min(WIDTH - half) - pixel.x } else { 0.0 };
        let mut offsets = [[inwards, 21.0], [inwards, -13.0], [-half - 7.0, 4.0], [half + 7.0, 4.0]].map(Point::from);
        offsets.rotate_left(if *is_beside { 2 } else { 0 });
        let is_clear = |offset: &Point| {
            taken.iter().all(|&(other, other_half)| {
                let gap = pixel + *offset - other;
                gap.x.abs() > half + other_half || gap.y.abs() > LETTER.y
            })
        };
        let offset = offsets.into_iter().find(is_clear);
        taken.extend(offset.map(|offset| (pixel + offset, half)));
        (offset.unwrap_or(offsets[0]), offset.is_none())
    };
    html! {
        @if !captions.is_empty() {
            g #captions font-size="11" font-weight="600" text-anchor="middle" {
                @for caption in captions {
                    @let (offset, is_crowded) = place(caption);
                    g transform=(view.translation(caption.at)) data-zoom=[is_crowded.then_some(CLOSE_UP)]
                        display=[is_crowded.then_some("none")] {
                        g.mark { (haloed_text(rounded(offset.x, 1), offset.y, &caption.text)) }
                    }
                }
            }
        }
    }
}
