//! Finds a scenario's places on a map.

use std::cell::OnceCell;

use cordon_core::Point;

use super::roles::ByRole;
use crate::error::{Error, Result, each, quoted};
use crate::geometry::{Area, Bounds, Datum, Fix, LatLon};
use crate::map::{Map, Names};
use crate::scenario::{Anchor, Place, ScenarioKeys, Shape};

const DEGREES_AS_METRES: &str = "`x` and `y` are metres, but these look like degrees: write them as `lat` and `lon`";
const WIDEN: &str = "move it, or use a larger `radius_m`";

/// A place in metres.
pub(super) enum Located {
    Node(usize),
    Point(Point),
    /// With what to do if it turns out to hold nothing.
    Area {
        area: Area,
        mend: String,
    },
}

impl Located {
    /// The error for a place that holds nothing of `what`.
    pub fn holds_no(&self, what: &str) -> Error {
        let mend = if let Self::Area { mend, .. } = self { mend } else { WIDEN };
        Error::new(format!("holds no {what}; {mend}"))
    }
}

pub(super) struct Locator<'a> {
    map: &'a Map,
    datum: Option<Datum>,
    bounds: Bounds,
    /// A point farther than this from the map's box is taken for a mistake.
    leeway_m: f64,
    names: OnceCell<Result<Names<'a>>>,
}

impl<'a> Locator<'a> {
    pub fn new(map: &'a Map, datum: Option<Datum>, sensor_range_m: f64) -> Self {
        let bounds = map.bounds();
        let leeway_m = (bounds.diagonal_m() / 2.0).max(sensor_range_m);
        Self { map, datum, bounds, leeway_m, names: OnceCell::new() }
    }

    pub fn locate_all(&self, keys: &ScenarioKeys, warnings: &mut Vec<String>) -> Result<ByRole<Located>> {
        let places = ByRole {
            starts: keys.starts.as_slice().iter().collect(),
            goals: keys.goals.as_slice().iter().collect(),
            routes: keys.routes.iter().flatten().map(|route| route.iter().collect()).collect(),
        };
        places.warn(warnings, |place| self.doubt(place));
        places.convert(|place| self.locate(place))
    }

    fn locate(&self, place: &Place) -> Result<Located> {
        // A wide circle may have its centre far away, but it must come near the map.
        let centre = |anchor, radius: f64| self.anchor(anchor, self.leeway_m + radius);
        let (area, mend) = match place.shape()? {
            Shape::Spot(Anchor::Node(name)) => return Ok(Located::Node(self.node(name)?.0)),
            Shape::Spot(anchor) => return Ok(Located::Point(centre(anchor, 0.0)?)),
            Shape::Within(anchor, radius) => (Area::Within(centre(anchor, radius)?, radius), WIDEN.into()),
            Shape::Beyond(anchor, radius) => {
                (Area::Beyond(centre(anchor, radius)?, radius), "use a smaller `beyond_m`".into())
            }
            Shape::Polygon(corners) => {
                let points = each("polygon", &corners, |&corner| self.anchor(Anchor::At(corner), f64::INFINITY))?;
                (Area::polygon(&points), self.hint(corners[0]))
            }
        };
        Ok(Located::Area { area, mend })
    }

    /// Where a post stands. It is not moved onto the map.
    pub fn post(&self, place: &Place) -> Result<Point> {
        self.near_map(place, 0.0)
    }

    /// Where something is that may lie `reach_m` off the map. It is not moved either.
    pub fn near_map(&self, place: &Place, reach_m: f64) -> Result<Point> {
        self.anchor(place.anchor()?, self.leeway_m.max(reach_m))
    }

    /// Of the levels that meet at a node, the one nearest to the street's. A point is on the street.
    pub fn level_of(&self, place: &Place) -> i32 {
        let node = place.node_name().and_then(|name| self.node(name).ok());
        let (Map::Roads(roads), Some((node, _))) = (self.map, node) else { return 0 };
        let at_node = roads.network().edges().iter().filter(|edge| edge.from == node || edge.to == node);
        at_node.map(|edge| edge.level).min_by_key(|level| (level.abs(), *level)).unwrap_or(0)
    }

    /// A warning if `x` and `y` look like the map's own longitude and latitude.
    fn doubt(&self, place: &Place) -> Option<String> {
        let fix = match place.shape().ok()? {
            Shape::Spot(Anchor::At(fix)) | Shape::Within(Anchor::At(fix), _) | Shape::Beyond(Anchor::At(fix), _) => fix,
            Shape::Polygon(corners) => corners[0],
            _ => return None,
        };
        let Fix::Metres(point) = fix else { return None };
        (point != Point::default() && self.fits_as_degrees(point)).then(|| DEGREES_AS_METRES.to_owned())
    }

    fn anchor(&self, anchor: Anchor<'_>, leeway_m: f64) -> Result<Point> {
        let fix = match anchor {
            Anchor::Node(name) => return Ok(self.node(name)?.1),
            Anchor::At(fix) => fix,
        };
        let point = match (fix, self.datum) {
            (Fix::Metres(point), _) => Some(point),
            (Fix::Degrees(position), Some(datum)) => datum.to_map(position),
            (Fix::Degrees(_), None) => {
                return Err(Error::new(
                    "is in degrees, but the map is in plain metres; give `x` and `y`, or say where the map lies \
                     with `origin: {lat: ..., lon: ...}`",
                ));
            }
        };
        let distance = match point.map(|point| (point, self.bounds.distance_m(point))) {
            Some((point, distance)) if distance <= leeway_m => return Ok(point),
            Some((_, distance)) => format!("{distance:.0} m"),
            None => "over 1000 km".into(),
        };
        Err(Error::new(format!("lies {distance} off the map; {}", self.hint(fix))))
    }

    fn is_on_map(&self, position: LatLon) -> bool {
        let point = self.datum.and_then(|datum| datum.to_map(position));
        point.is_some_and(|point| self.bounds.distance_m(point) <= self.leeway_m)
    }

    fn fits_as_degrees(&self, Point { x, y }: Point) -> bool {
        self.is_on_map(LatLon { lat: y, lon: x }) || self.is_on_map(LatLon { lat: x, lon: y })
    }

    /// The likely reason why a position misses the map.
    fn hint(&self, fix: Fix) -> String {
        let Bounds { min, max } = self.bounds;
        match (fix, self.datum) {
            (Fix::Degrees(position), _) if self.is_on_map(position.swapped()) => {
                format!("latitude and longitude seem to be swapped: try lat: {}, lon: {}", position.lon, position.lat)
            }
            (Fix::Degrees(_), Some(datum)) => {
                let (low, high) = (datum.to_lat_lon(min), datum.to_lat_lon(max));
                format!("the map spans lat {:.5} to {:.5} and lon {:.5} to {:.5}", low.lat, high.lat, low.lon, high.lon)
            }
            (Fix::Metres(point), _) if self.fits_as_degrees(point) => DEGREES_AS_METRES.into(),
            (_, datum) => {
                let frame = if datum.is_some() { " from its origin; you can also give `lat` and `lon`" } else { "" };
                format!("the map spans x {:.1} to {:.1} and y {:.1} to {:.1} m{frame}", min.x, max.x, min.y, max.y)
            }
        }
    }

    fn node(&self, name: &str) -> Result<(usize, Point)> {
        let Map::Roads(roads) = self.map else {
            return Err(Error::new(format!(
                "a grid has no node named {}; give a point such as {{x: 0, y: 0}}",
                quoted(name)
            )));
        };
        let names = self.names.get_or_init(|| Names::new(roads.names())).as_ref().map_err(Error::clone)?;
        names.find(name).map(|node| (node, roads.network().nodes()[node]))
    }
}
