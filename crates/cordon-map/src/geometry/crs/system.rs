//! A coordinate system, however it was written, and the way from it to WGS 84.

use cordon_core::Point;
use proj4rs::Proj;
use proj4rs::transform::transform;

use super::shift::{Ellipsoid, Shift};
use crate::geometry::datum::LatLon;

/// The error is why a system is refused, in a few words.
pub(super) type Reading<T> = Result<T, String>;

pub(super) const WEB_MERCATOR: &str = "+proj=webmerc";
/// A point must come back this close when it is projected again.
const ROUND_TRIP_M: f64 = 1.0;
const EAST: Point = Point { x: 1.0, y: 0.0 };
const NORTH: Point = Point { x: 0.0, y: 1.0 };

/// Where a file's x and y point.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Axes(Point, Point);

impl Axes {
    pub const EAST_NORTH: Self = Self(EAST, NORTH);

    /// From initials of the compass, such as `ws`, in the system's own order.
    pub fn from_initials(initials: &str) -> Reading<Self> {
        let (west, south) = (EAST * -1.0, NORTH * -1.0);
        Ok(match initials {
            // Files put east first whatever the system says. Around a pole, both axes are named after that pole.
            "en" | "ne" | "nn" | "ss" => Self::EAST_NORTH,
            "ws" => Self(west, south),
            "sw" => Self(south, west),
            "wn" => Self(west, NORTH),
            "nw" => Self(NORTH, west),
            "es" => Self(EAST, south),
            "se" => Self(south, EAST),
            _ => return Err("its axes are not understood".into()),
        })
    }
}

pub(crate) struct System {
    /// PROJ's terms for the method and its parameters, in metres and degrees. A geographic system has none.
    pub(super) projection: Option<String>,
    /// Metres or degrees to one unit of the file.
    pub(super) unit: f64,
    pub(super) axes: Axes,
    /// Degrees east of Greenwich.
    pub(super) meridian: f64,
    pub(super) ellipsoid: Ellipsoid,
    pub(super) shift: Shift,
}

impl System {
    pub(super) fn checked(self) -> Reading<Self> {
        if !self.ellipsoid.is_earthly() {
            return Err("its ellipsoid is not the Earth's".into());
        }
        if !(self.unit > 0.0 && self.unit.is_finite() && self.meridian.abs() <= 180.0) {
            return Err("its unit or its prime meridian is out of range".into());
        }
        if self.projection.is_none() && self.axes != Axes::EAST_NORTH {
            return Err("its degrees do not count east and north".into());
        }
        if !self.shift.is_plausible() {
            return Err("its datum shift is out of range".into());
        }
        let projected = self.projection.as_ref().map(|terms| self.on_ellipsoid(terms)).transpose()?;
        if projected.is_some_and(|projected| projected.is_latlong() || projected.is_geocent()) {
            return Err("it is no map projection".into());
        }
        Ok(self)
    }

    pub(super) fn is_plain_degrees(&self) -> bool {
        self.projection.is_none() && self.unit == 1.0 && self.meridian == 0.0 && self.shift == Shift::NOT_NEEDED
    }

    pub(super) fn is_web_mercator(&self) -> bool {
        let is_neutral = |term: &str| term == WEB_MERCATOR || term.ends_with("=0");
        let is_plain = |terms: &String| terms.starts_with(WEB_MERCATOR) && terms.split_whitespace().all(is_neutral);
        self.unit == 1.0 && self.projection.as_ref().is_some_and(is_plain)
    }

    /// proj4rs only projects and shifts. Units, axes and the prime meridian are applied here, so that they mean the
    /// same for every kind of system.
    pub(super) fn to_wgs_84(&self, vertices: &[Point]) -> Reading<Vec<LatLon>> {
        let projected = self.projection.as_ref().map(|terms| self.on_ellipsoid(terms)).transpose()?;
        let geographic = self.on_ellipsoid("+proj=longlat")?;
        let helmert = self.shift.helmert.map(|terms| terms.map(|term| term.to_string()).join(","));
        let shifted = helmert.map(|terms| self.on_ellipsoid(&format!("+proj=longlat +towgs84={terms}"))).transpose()?;
        let wgs_84 = parse("+proj=longlat +datum=WGS84")?;
        let convert = |vertex: &Point| {
            let at = (self.axes.0 * vertex.x + self.axes.1 * vertex.y) * self.unit;
            let mut angles = match &projected {
                Some(projected) => unproject(projected, &geographic, at)?,
                None => (at.x.abs() <= 360.0 && at.y.abs() <= 90.0).then(|| at * 1f64.to_radians())?,
            };
            angles.x += self.meridian.to_radians();
            angles.x = angles.x.sin().atan2(angles.x.cos());
            if let Some(shifted) = &shifted {
                angles = step(shifted, &wgs_84, angles)?;
            }
            Some(LatLon { lat: angles.y.to_degrees(), lon: angles.x.to_degrees() }).filter(|at| at.is_valid())
        };
        let refuse = |vertex: &Point| format!("({:?}, {:?}) is not on Earth in this system", vertex.x, vertex.y);
        vertices.iter().map(|vertex| convert(vertex).ok_or_else(|| refuse(vertex))).collect()
    }

    fn on_ellipsoid(&self, terms: &str) -> Reading<Proj> {
        // With `+over`, a map may run on past the projection's seam.
        parse(&format!("{terms} +a={} +b={} +over", self.ellipsoid.major_m, self.ellipsoid.minor_m))
    }
}

pub(super) fn parse(terms: &str) -> Reading<Proj> {
    Proj::from_proj_string(terms).map_err(|error| error.to_string())
}

/// Outside its domain a projection's inverse may give any place, which then does not project back.
fn unproject(projected: &Proj, geographic: &Proj, at: Point) -> Option<Point> {
    let angles = step(projected, geographic, at)?;
    (step(geographic, projected, angles)?.distance(at) <= ROUND_TRIP_M).then_some(angles)
}

fn step(from: &Proj, to: &Proj, at: Point) -> Option<Point> {
    let mut position = (at.x, at.y, 0.0);
    (at.x.is_finite() && at.y.is_finite()).then(|| transform(from, to, &mut position).ok())??;
    Some(Point::new(position.0, position.1))
}
