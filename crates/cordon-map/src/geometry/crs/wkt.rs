//! Systems in well-known text: WKT 1 as OGC and ESRI write it, and WKT 2.

use super::method::{self, Units, degrees};
use super::proj_string;
use super::shift::{DATUM, Ellipsoid, Helmert, Shift, helmert};
use super::system::{Axes, Reading, System, WEB_MERCATOR, parse};
use super::wkt_tree::{Node, plain};

const PROJECTED: &[&str] = &["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: &[&str] =
    &["GEOGCS", "GEOGCRS", "GEOGRAPHICCRS", "GEODCRS", "GEODETICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const WRAPPERS: &[&str] = &["COMPD_CS", "COMPOUNDCRS", "BOUNDCRS", "SOURCECRS", "COORDINATEMETADATA"];
const PARIS_DEG: f64 = 2.337_229_17;

/// The nodes from the whole text down to its horizontal system.
fn wrapping<'a, 'b>(root: &'a Node<'b>) -> impl Iterator<Item = &'a Node<'b>> {
    std::iter::successors(Some(root), |node| node.children.first().filter(|_| node.is(WRAPPERS)))
}

pub(super) fn horizontal<'a, 'b>(root: &'a Node<'b>) -> &'a Node<'b> {
    wrapping(root).last().unwrap_or(root)
}

/// What the text says, with the shift that is known for its datum.
pub(super) fn read(root: &Node<'_>) -> Reading<System> {
    let node = horizontal(root);
    if let Some(extension) = node.all(&["EXTENSION"]).find(|extension| extension.name() == "PROJ4") {
        return proj_string::read(extension.value(1));
    }
    let base = geographic(node).ok_or("it is neither projected nor geographic")?;
    let datum = base.child(DATUM).ok_or("it has no datum")?;
    let ellipsoid = Ellipsoid::of(datum).ok_or("it has no ellipsoid")?;
    let meridian = base.child(&["PRIMEM", "PRIMEMERIDIAN"]);
    let radians = axis_unit(base).or_else(|| meridian?.unit()).unwrap_or(1f64.to_radians());
    let meridian = meridian.map_or(Ok(0.0), |meridian| prime_meridian(meridian, radians))?;
    let (projection, unit, axes) = if node.is(PROJECTED) {
        let metres = axis_unit(node).ok_or("it has no unit of length")?;
        let mut projection = match node.child(&["CONVERSION"]) {
            // In WKT 2, PROJ writes a bare parameter in the system's units, but reads it in metres and degrees.
            Some(conversion) => {
                let units = Units {
                    metres: Some(metres).filter(|&metres| metres == 1.0),
                    radians: Some(radians).filter(|&radians| degrees(radians) == 1.0),
                };
                method::read(conversion, units)?
            }
            None => method::read(node, Units { metres: Some(metres), radians: Some(radians) })?,
        };
        // WKT 1 has no method for Web Mercator, so only the system's name tells it from the true one.
        if ["pseudomercator", "webmercator", "googlemaps"].iter().any(|word| plain(node.name()).contains(word)) {
            projection.terms = projection.terms.replace("+proj=merc", WEB_MERCATOR);
        }
        (Some(projection.terms), metres, projection.axes)
    } else {
        (None, degrees(radians), "en")
    };
    let system = System {
        projection,
        unit,
        axes: Axes::from_initials(listed_axes(node).as_deref().unwrap_or(axes))?,
        meridian,
        ellipsoid,
        shift: known_shift(base, datum, ellipsoid, meridian).unwrap_or(Shift::of_unknown_datum(ellipsoid)),
    };
    system.checked()
}

fn geographic<'a, 'b>(node: &'a Node<'b>) -> Option<&'a Node<'b>> {
    let is_ellipsoidal = node.child(&["CS"]).is_none_or(|kind| kind.name().eq_ignore_ascii_case("ellipsoidal"));
    if node.is(PROJECTED) { node.child(GEOGRAPHIC) } else { (node.is(GEOGRAPHIC) && is_ellipsoidal).then_some(node) }
}

/// Not a number where the two axes differ in it.
fn axis_unit(node: &Node<'_>) -> Option<f64> {
    let mut units = node.all(&["AXIS"]).take(2).filter_map(Node::unit).chain(node.unit()).take(2);
    let first = units.next()?;
    Some(if units.all(|second| second == first) { first } else { f64::NAN })
}

fn listed_axes(node: &Node<'_>) -> Option<String> {
    let initial = |axis: &Node<'_>| match plain(axis.value(1)).as_str() {
        "east" => 'e',
        "west" => 'w',
        "north" => 'n',
        "south" => 's',
        _ => '?',
    };
    // Old versions of GDAL write `UNKNOWN` for axes around a pole.
    let is_given = |axis: &&Node<'_>| !axis.value(1).eq_ignore_ascii_case("unknown");
    Some(node.all(&["AXIS"]).take(2).filter(is_given).map(initial).collect::<String>()).filter(|all| !all.is_empty())
}

/// In degrees.
fn prime_meridian(node: &Node<'_>, radians: f64) -> Reading<f64> {
    let value = node.number(1).ok_or("its prime meridian has no longitude")?;
    // GDAL and ESRI write Paris in degrees, even where the system counts in grads.
    let is_in_degrees = node.unit().is_none() && (value - PARIS_DEG).abs() < 1e-3;
    let longitude = if is_in_degrees { value } else { value * degrees(node.unit().unwrap_or(radians)) };
    // Some writers pack minutes and seconds into the decimals.
    let named = parse(&format!("+proj=longlat +pm={}", plain(node.name())));
    if named.is_ok_and(|named| (named.from_greenwich().to_degrees() - longitude).abs() > 0.01) {
        return Err("the name and the longitude of its prime meridian disagree".into());
    }
    Ok(longitude)
}

fn known_shift(base: &Node<'_>, datum: &Node<'_>, ellipsoid: Ellipsoid, meridian: f64) -> Option<Shift> {
    // ESRI gives a datum the same name whatever its meridian.
    let names = if meridian == 0.0 { [datum.name(), base.name()] } else { [base.name(), datum.name()] };
    let by_name = || names.iter().find_map(|name| Shift::by_name(name, ellipsoid));
    base.epsg_code().and_then(|code| Shift::by_code(code, ellipsoid)).or_else(by_name)
}

/// The shift to WGS 84 that the text spells out, if any.
pub(super) fn stated_shift(root: &Node<'_>) -> Reading<Option<Helmert>> {
    let in_datum = || geographic(horizontal(root))?.child(DATUM)?.child(&["TOWGS84"]);
    let shift = match (in_datum(), wrapping(root).find(|node| node.is(&["BOUNDCRS"]) && leads_to_wgs_84(node))) {
        (Some(terms), _) => terms.numbers().and_then(|terms| helmert(&terms)),
        (None, Some(bound)) => match bound.child(&["ABRIDGEDTRANSFORMATION"]) {
            Some(shift) if shift.child(&["PARAMETERFILE"]).is_some() => return Ok(None),
            shift => shift.and_then(abridged),
        },
        (None, None) => return Ok(None),
    };
    shift.map(Some).ok_or_else(|| "its datum shift is not understood".into())
}

fn leads_to_wgs_84(bound: &Node<'_>) -> bool {
    let target = bound.child(&["TARGETCRS"]).and_then(|target| target.children.first());
    target.is_some_and(|target| read(target).is_ok_and(|system| system.is_plain_degrees()))
}

/// Its parameters are in metres and arcseconds, and its scale is a ratio.
fn abridged(transformation: &Node<'_>) -> Option<Helmert> {
    let method = plain(transformation.child(&["METHOD"])?.name());
    let senses = [("geocentrictranslations", 1.0), ("positionvector", 1.0), ("coordinateframe", -1.0)];
    let (_, sense) = senses.into_iter().find(|(start, _)| method.starts_with(start))?;
    let mut terms = [0.0; 7];
    for parameter in transformation.all(&["PARAMETER"]) {
        let (name, value) = (plain(parameter.name()), parameter.number(1).filter(|_| parameter.unit().is_none())?);
        let axis = ["xaxis", "yaxis", "zaxis"].iter().position(|axis| name.starts_with(axis));
        match (axis, name.get("xaxis".len()..)) {
            (Some(axis), Some("translation")) => terms[axis] = value,
            (Some(axis), Some("rotation")) => terms[3 + axis] = sense * value,
            _ if name == "scaledifference" => terms[6] = (value - 1.0) * 1e6,
            _ => return None,
        }
    }
    Some(terms)
}
