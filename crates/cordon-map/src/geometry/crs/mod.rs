//! Coordinate systems of map files.

mod epsg;
mod method;
mod name;
mod proj_string;
mod shift;
mod shift_errors;
mod small_plan;
mod system;
mod wkt;
mod wkt_tree;

use cordon_core::Point;

use self::system::System;
use super::bounds::Bounds;
use super::datum::{Datum, LatLon};
use crate::error::{Error, Result, printable, quoted};

/// Web Mercator has only sea this near to its origin.
const NULL_ISLAND_M: f64 = 1e4;
const EXPORT: &str = "export the map in WGS 84 with `ogr2ogr -t_srs EPSG:4326`";

pub(crate) enum Crs {
    /// Metres in the map frame.
    Local,
    /// Longitude and latitude of WGS 84.
    Degrees,
    /// Degrees if the coordinates can be, and otherwise local.
    Unstated,
    Other(Box<System>),
}

impl Crs {
    /// The scenario's system, or else the one that the file states.
    pub fn choose(given: Option<&str>, stated: Option<&str>) -> Result<Self> {
        let named = given.map(|name| ("roads.crs", name)).or(stated.map(|name| ("crs", name)));
        let Some((key, name)) = named else { return Ok(Self::Unstated) };
        if name.trim().eq_ignore_ascii_case("local") {
            return Ok(Self::Local);
        }
        let system = name::read(name).map_err(|cause| {
            let problem = format!(
                "{} is not a known coordinate system ({}); {EXPORT}, or set `roads: {{crs: ...}}` to `EPSG:` and a \
                 code, a PROJ string, WKT, or `local` for plain metres",
                quoted(name),
                printable(&cause)
            );
            Error::at(key, problem)
        })?;
        Ok(if system.is_plain_degrees() { Self::Degrees } else { Self::Other(Box::new(system)) })
    }

    /// Whether no system is stated and these vertices could be degrees, but look more like a plan in metres.
    pub fn may_be_metres(&self, vertices: &[Point]) -> bool {
        matches!(self, Self::Unstated) && small_plan::may_be_metres(vertices)
    }

    /// Moves vertices into the map frame, and gives that frame's datum. By default that lies amid the first
    /// `anchors` of them.
    pub fn to_metres(
        &self,
        vertices: &mut [Point],
        anchors: usize,
        datum: Option<Datum>,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Datum>> {
        let bounds = Bounds::of(vertices.iter().copied());
        let Point { x: far_x, y: far_y } = small_plan::farthest(bounds);
        let positions: Vec<_> = match self {
            Self::Local => return keep(far_x.max(far_y), datum),
            Self::Unstated if small_plan::cannot_be_degrees(bounds) => {
                warnings.push(
                    "the coordinates are not degrees and no `crs` is given, so they are taken as metres; if they are \
                     in feet or Web Mercator, name the system with `roads: {crs: ...}`"
                        .into(),
                );
                return keep(far_x.max(far_y), datum);
            }
            // Plans drawn in QGIS often carry this label on plain metres.
            Self::Other(system) if system.is_web_mercator() && far_x.max(far_y) < NULL_ISLAND_M => return Ok(datum),
            Self::Degrees | Self::Unstated => {
                vertices.iter().map(|at| LatLon { lat: at.y, lon: at.x }.checked()).collect::<Result<_>>()?
            }
            Self::Other(system) => {
                let positions = system.to_wgs_84(vertices).map_err(|cause| {
                    let mend = "or take its coordinates as metres with `roads: {crs: local}`";
                    Error::at("crs", format!("the coordinates cannot be converted ({cause}); {EXPORT}, {mend}"))
                })?;
                warnings.extend(system.shift.error.and_then(|error| error.metres_at(&positions)).map(shift_warning));
                positions
            }
        };
        if self.may_be_metres(vertices) {
            warnings.push(format!(
                "no `crs` is given, so the coordinates are taken as degrees, of about 100 km each; if this is a plan \
                 of {:.1} m by {:.1} m, say so with `roads: {{crs: local}}`, and otherwise with `EPSG:4326`",
                bounds.max.x - bounds.min.x,
                bounds.max.y - bounds.min.y
            ));
        }
        let datum = datum.map_or_else(|| Datum::amid(positions.iter().copied().take(anchors)), Ok)?;
        for (vertex, position) in vertices.iter_mut().zip(positions) {
            *vertex = datum.project(position)?;
        }
        Ok(Some(datum))
    }
}

fn keep(farthest_m: f64, datum: Option<Datum>) -> Result<Option<Datum>> {
    if farthest_m <= 1e12 { Ok(datum) } else { Err(Error::new("has a coordinate beyond 1e12 m; check its units")) }
}

fn shift_warning(error_m: u32) -> String {
    format!(
        "the map may lie up to {error_m} m from its true place on Earth, since the shift from its datum to WGS 84 is \
         not known well; {EXPORT}, or give a PROJ string with `+towgs84` in `roads.crs`"
    )
}
