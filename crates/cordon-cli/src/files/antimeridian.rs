//! Cuts lines and polygons where they cross 180° of longitude, as RFC 7946 asks in section 3.1.9.

use geo::orient::{Direction, Orient};
use geo::{BooleanOps, BoundingRect, LineString, Polygon, Rect};

use crate::terminal::wording::rounded;

/// Longitude and latitude.
pub type Position = [f64; 2];
type Ring = Vec<Position>;

/// About a millimetre.
pub fn position(lon: f64, lat: f64) -> Position {
    [rounded(lon, 8), rounded(lat, 8)]
}

/// The parts of a line, in its order. A line that only touches the antimeridian stays whole.
pub fn cut_line(line: &[Position]) -> Vec<Vec<Position>> {
    let line = unwound(line);
    let mut lap = line.iter().find_map(|at| lap_of(at[0])).unwrap_or(0.0);
    let mut parts = Vec::new();
    let mut part: Vec<Position> = Vec::new();
    for (index, &to) in line.iter().enumerate() {
        if let Some(next_lap) = lap_of(to[0]).filter(|&next_lap| next_lap != lap) {
            let (from, lon) = (line[index - 1], 180.0 * (lap + next_lap));
            let crossing = [lon, from[1] + (to[1] - from[1]) * (lon - from[0]) / (to[0] - from[0])];
            part.extend(lap_of(from[0]).map(|_| wound(crossing, lap)));
            parts.push(std::mem::replace(&mut part, vec![wound(crossing, next_lap)]));
            lap = next_lap;
        }
        part.push(wound(to, lap));
    }
    parts.push(part);
    parts
}

/// The polygons within a closed ring, each as its rings.
pub fn cut_ring(ring: &[Position]) -> Vec<Vec<Ring>> {
    let parts = cut_line(ring);
    let mut outline = unwound(ring);
    let (Some(&first), Some(&last)) = (outline.first(), outline.last()) else { return Vec::new() };
    // A ring round a pole ends a lap from where it began.
    if (last[0] - first[0]).abs() > 180.0 {
        outline = closed_over_pole(parts, 90f64.copysign(first[1]));
    } else if parts.len() == 1 {
        return vec![parts];
    }
    let whole = Polygon::new(LineString::from(outline), Vec::new());
    let Some((min, max)) = whole.bounding_rect().map(|bounds| (bounds.min(), bounds.max())) else { return Vec::new() };
    let mut polygons = Vec::new();
    for lap in [-1.0, 0.0, 1.0] {
        // Clipping rounds to a share of the extent, so the window is no larger than it must be.
        let (west, east) = (min.x.max(360.0 * lap - 180.0), max.x.min(360.0 * lap + 180.0));
        if west < east {
            let pieces = whole.intersection(&Rect::new((west, min.y), (east, max.y)).to_polygon());
            let positions = |ring: &LineString| ring.coords().map(|at| wound([at.x, at.y], lap)).collect();
            let rings =
                |piece: Polygon| [piece.exterior()].into_iter().chain(piece.interiors()).map(positions).collect();
            polygons.extend(pieces.orient(Direction::Default).into_iter().map(rings));
        }
    }
    polygons
}

/// From the crossing that is nearest to the pole, the way there meets no other part of the ring.
fn closed_over_pole(mut parts: Vec<Vec<Position>>, pole: f64) -> Ring {
    let gap = |index: &usize| (parts[*index][0][1] - pole).abs();
    let nearest = (1..parts.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
    parts.rotate_left(nearest.unwrap_or(0));
    let mut outline = unwound(&parts.concat());
    outline.extend([outline[outline.len() - 1], outline[0]].map(|[lon, _]| [lon, pole]));
    outline
}

/// With longitudes that run on past 180° instead of jumping.
fn unwound(line: &[Position]) -> Vec<Position> {
    let mut previous = line.first().map_or(0.0, |at| at[0]);
    let follow = |&[lon, lat]: &Position| {
        previous = lon + 360.0 * ((previous - lon) / 360.0).round();
        [previous, lat]
    };
    line.iter().map(follow).collect()
}

/// How often an unwound longitude has gone round the Earth. On the antimeridian itself that is open.
fn lap_of(lon: f64) -> Option<f64> {
    (lon.rem_euclid(360.0) != 180.0).then(|| (lon / 360.0).round())
}

fn wound([lon, lat]: Position, lap: f64) -> Position {
    position((lon - 360.0 * lap).clamp(-180.0, 180.0), lat.clamp(-90.0, 90.0))
}
