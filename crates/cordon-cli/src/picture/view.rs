//! From metres on the map to pixels in the picture.

use std::fmt::Write;

use cordon_core::Point;
use cordon_map::Bounds;

use crate::terminal::wording::rounded;

/// The width of every picture, in pixels.
pub const WIDTH: f64 = 900.0;
const HEIGHTS: (f64, f64) = (540.0, 680.0);
const PADDING: f64 = 44.0;

/// The part of the map that a picture shows at first. Pixels count from its top left corner, which also keeps
/// coordinates in the millions within the single precision of a browser.
#[derive(Clone, Copy, Debug)]
pub struct Viewport {
    pub centre: Point,
    pub pixels_per_m: f64,
    pub height: f64,
}

impl Viewport {
    pub fn fitting(bounds: Bounds) -> Self {
        // A single point or a straight road has no extent.
        let size = Point::new((bounds.max.x - bounds.min.x).max(1.0), (bounds.max.y - bounds.min.y).max(1.0));
        let height = ((WIDTH - 2.0 * PADDING) * size.y / size.x + 2.0 * PADDING).clamp(HEIGHTS.0, HEIGHTS.1).round();
        let pixels_per_m = ((WIDTH - 2.0 * PADDING) / size.x).min((height - 2.0 * PADDING) / size.y);
        Self { centre: bounds.centre(), pixels_per_m, height }
    }

    pub fn pixel(&self, point: Point) -> Point {
        let offset = (point - self.centre) * self.pixels_per_m;
        Point::new(WIDTH / 2.0 + offset.x, self.height / 2.0 - offset.y)
    }

    /// An SVG transform that moves the origin to `point`.
    pub fn translation(&self, point: Point) -> String {
        let Point { x, y } = self.pixel(point);
        format!("translate({} {})", rounded(x, self.decimals()), rounded(y, self.decimals()))
    }

    /// SVG path data for polylines. A polyline of one point becomes a dot where line caps are round.
    pub fn path<Line: IntoIterator<Item = Point>>(&self, lines: impl IntoIterator<Item = Line>) -> String {
        let decimals = self.decimals();
        let mut data = String::new();
        for line in lines {
            let mut pixels = line.into_iter().map(|point| self.pixel(point));
            let Some(first) = pixels.next() else { continue };
            let mut at = Point::new(rounded(first.x, decimals), rounded(first.y, decimals));
            let _ = write!(data, "M{} {}l", at.x, at.y);
            for pixel in pixels {
                // Steps are shorter to write than positions. Each starts where the rounded last one ended.
                let step = Point::new(rounded(pixel.x - at.x, decimals), rounded(pixel.y - at.y, decimals));
                let _ = write!(data, "{} {} ", step.x, step.y);
                at = at + step;
            }
            if data.ends_with('l') {
                data.push_str("0 0");
            }
        }
        data
    }

    /// Enough decimals of a pixel for a centimetre, so that the picture stays true when it is zoomed.
    fn decimals(&self) -> i32 {
        (2.0 - self.pixels_per_m.log10()).ceil().clamp(2.0, 6.0) as i32
    }
}

/// The greatest of 1, 2 or 5 times a power of ten that does not exceed `limit`.
pub fn round_number_within(limit: f64) -> f64 {
    let power = 10f64.powi(limit.log10().floor() as i32);
    let factor = [5.0, 2.0].into_iter().find(|factor| factor * power <= limit).unwrap_or(1.0);
    rounded(factor * power, 9)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn north_is_up_and_large_coordinates_stay_small() {
        let (low, high) = (Point::new(5e6, 7e6), Point::new(5e6 + 812.0, 7e6 + 400.0));
        let view = Viewport::fitting(Bounds::of([low, high]));
        assert_eq!(view.path([vec![low, high], vec![high]]), "M44 470l812 -400 M856 70l0 0");
    }
}
