//! Headings in other frames and conventions.

use cordon_core::Point;
use cordon_map::Datum;

use crate::terminal::wording::rounded;

/// Far enough that rounding does not show in an angle, and near enough that the Earth's curve does not.
const AHEAD_M: f64 = 10.0;

/// How angles are counted, as a sentence.
pub fn convention(has_bearings: bool) -> &'static str {
    if has_bearings {
        "Headings are degrees anticlockwise from the map's x axis, and bearings clockwise from true north."
    } else {
        "Headings are degrees anticlockwise from the map's x axis."
    }
}

/// The offset of length 1 along a heading.
pub fn direction(heading_deg: f64) -> Point {
    let (y, x) = heading_deg.to_radians().sin_cos();
    Point::new(x, y)
}

/// A heading at `at` in the frame `from`, as the frame `to` has it. Their axes part as the meridians close in.
pub fn converted(heading_deg: f64, at: Point, from: Datum, to: Datum) -> Option<f64> {
    let moved = |point| to.to_map(from.to_lat_lon(point));
    let ahead = moved(at + direction(heading_deg) * AHEAD_M)? - moved(at)?;
    Some(ahead.y.atan2(ahead.x).to_degrees())
}

/// The compass bearing of a heading at `at`, to a hundredth of a degree.
pub fn bearing_deg(heading_deg: f64, at: Point, datum: Datum) -> Option<f64> {
    let on_the_spot = converted(heading_deg, at, datum, Datum::new(datum.to_lat_lon(at)).ok()?)?;
    Some(rounded((90.0 - on_the_spot).rem_euclid(360.0), 2) % 360.0)
}

#[cfg(test)]
mod tests {
    use cordon_map::LatLon;

    use super::*;

    #[test]
    fn a_bearing_counts_clockwise_from_true_north() {
        let datum = Datum::new(LatLon { lat: 60.0, lon: 25.0 }).unwrap();
        let bearings = [0.0, 90.0, 180.0, -90.0, 450.001].map(|it| bearing_deg(it, Point::default(), datum).unwrap());
        assert_eq!(bearings, [90.0, 0.0, 270.0, 180.0, 0.0]);
        // One degree of longitude to the east, the meridian leans by sin 60° of a degree.
        let far_east = bearing_deg(90.0, Point::new(55_800.0, 0.0), datum).unwrap();
        assert!((far_east - 0.866).abs() < 0.01, "{far_east}");
    }
}
