use cordon_core::Point;
use serde::{Deserialize, Serialize};

use super::bounds::Bounds;
use crate::error::{Error, Result};

const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_141_316e-3;
/// At this distance from the origin the plane shortens lengths by 1.2%.
const MAX_RANGE_M: f64 = 1e6;

/// A position on Earth, in degrees of WGS 84.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct LatLon {
    /// Degrees north of the equator.
    pub lat: f64,
    /// Degrees east of Greenwich.
    pub lon: f64,
}

impl LatLon {
    pub(crate) fn swapped(self) -> Self {
        Self { lat: self.lon, lon: self.lat }
    }

    pub(crate) fn is_valid(self) -> bool {
        self.lat.abs() <= 90.0 && self.lon.abs() <= 180.0
    }

    pub(crate) fn checked(self) -> Result<Self> {
        if self.is_valid() {
            return Ok(self);
        }
        let mend = if self.swapped().is_valid() {
            "latitude and longitude seem to be swapped"
        } else {
            "give degrees: lat from -90 to 90, and lon from -180 to 180"
        };
        Err(Error::new(format!("lat {:?}, lon {:?} is not on Earth; {mend}", self.lat, self.lon)))
    }

    /// Earth-centred coordinates in metres.
    fn geocentric(self) -> Vector {
        let ((sin_lat, cos_lat), (sin_lon, cos_lon)) =
            (self.lat.to_radians().sin_cos(), self.lon.to_radians().sin_cos());
        let radius = EQUATOR_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
        [cos_lat * cos_lon, cos_lat * sin_lon, (1.0 - ECCENTRICITY_SQUARED) * sin_lat].map(|part| radius * part)
    }
}

type Vector = [f64; 3];

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Ties the `map` frame to the Earth: it is the east-north-up plane that touches the ellipsoid at the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Datum {
    origin: LatLon,
    centre: Vector,
    east: Vector,
    north: Vector,
    up: Vector,
}

impl Datum {
    /// Checks that the origin is on Earth.
    pub fn new(origin: LatLon) -> Result<Self> {
        let LatLon { lat, lon } = origin.checked().map_err(|error| error.under("origin"))?;
        let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (lat.to_radians().sin_cos(), lon.to_radians().sin_cos());
        Ok(Self {
            origin,
            centre: origin.geocentric(),
            east: [-sin_lon, cos_lon, 0.0],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            up: [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        })
    }

    /// The datum at the middle of the positions' extent, which may span the date line.
    pub(crate) fn amid(positions: impl Iterator<Item = LatLon>) -> Result<Self> {
        let wrap = |degrees: f64| (degrees + 180.0).rem_euclid(360.0) - 180.0;
        let mut first_lon = None;
        let offset = |at: LatLon| Point::new(wrap(at.lon - *first_lon.get_or_insert(at.lon)), at.lat);
        let centre = Bounds::of(positions.map(offset)).centre();
        // Rounded, so that it can be typed into a scenario as it is printed.
        let round = |degrees: f64| (degrees * 1e7).round() / 1e7;
        Self::new(LatLon { lat: round(centre.y), lon: round(wrap(centre.x + first_lon.unwrap_or(0.0))) })
    }

    /// Where (0, 0) lies.
    pub fn origin(&self) -> LatLon {
        self.origin
    }

    /// Metres east and north of the origin, or `None` for a position that is more than 1,000 km from it.
    pub fn to_map(&self, position: LatLon) -> Option<Point> {
        let at = position.geocentric();
        let offset = [0, 1, 2].map(|axis| at[axis] - self.centre[axis]);
        (position.is_valid() && dot(offset, offset) <= MAX_RANGE_M * MAX_RANGE_M)
            .then(|| Point::new(dot(offset, self.east), dot(offset, self.north)))
    }

    /// The inverse of [`to_map`](Self::to_map).
    pub fn to_lat_lon(&self, point: Point) -> LatLon {
        let above = [0, 1, 2].map(|axis| self.centre[axis] + point.x * self.east[axis] + point.y * self.north[axis]);
        // Drop along `up` onto the ellipsoid, which is a sphere in this inner product.
        let inner = |a: Vector, b: Vector| dot(a, [b[0], b[1], b[2] / (1.0 - ECCENTRICITY_SQUARED)]);
        let (a, b, c) =
            (inner(self.up, self.up), inner(above, self.up), inner(above, above) - EQUATOR_RADIUS_M.powi(2));
        let drop = (b - (b * b - a * c).max(0.0).sqrt()) / a;
        let [x, y, z] = [0, 1, 2].map(|axis| above[axis] - drop * self.up[axis]);
        LatLon { lat: z.atan2((1.0 - ECCENTRICITY_SQUARED) * x.hypot(y)).to_degrees(), lon: y.atan2(x).to_degrees() }
    }

    /// Like [`to_map`](Self::to_map), for a point of a map.
    pub(crate) fn project(&self, position: LatLon) -> Result<Point> {
        self.to_map(position.checked()?).ok_or_else(|| {
            let mend = if self.to_map(position.swapped()).is_some() {
                "latitude and longitude seem to be swapped in one of the two"
            } else {
                "check `origin`, and cut the map down to the site. If its coordinates are not degrees, name their \
                 system with `roads: {crs: ...}`, which is `local` for plain metres"
            };
            let (LatLon { lat, lon }, origin) = (position, self.origin);
            Error::new(format!(
                "lat {lat}, lon {lon} is over 1000 km from the origin at lat {}, lon {}; {mend}",
                origin.lat, origin.lon
            ))
        })
    }
}
