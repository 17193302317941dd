//! Tells apart the ways of naming a system: codes, URNs and URLs, PROJ strings and WKT.

use super::proj_string::{self, Terms};
use super::shift::Shift;
use super::system::{Reading, System};
use super::wkt_tree::{Node, plain};
use super::{epsg, wkt};

/// Lower numbers in a URN or URL are versions.
const FIRST_CODE: u32 = 1024;

pub(super) fn read(name: &str) -> Reading<System> {
    let name = name.trim();
    let terms = Terms::split(name);
    if let Some(root) = Node::parse(name) {
        from_wkt(&root)
    } else if let Some(identifier) = terms.get("init") {
        from_init(identifier, &terms)
    } else if name.contains('[') {
        Err("it is not well-formed WKT".into())
    } else if terms.get("proj").is_some() {
        proj_string::read(name)
    } else {
        epsg::read(code(name).ok_or("it is no PROJ string, WKT or code of EPSG")?)
    }
}

/// A definition that is understood goes before its id, which is often left in place when a parameter is edited.
fn from_wkt(root: &Node<'_>) -> Reading<System> {
    let listed = wkt::horizontal(root).epsg_code().or(root.epsg_code()).and_then(|code| epsg::read(code).ok());
    let mut system = match (wkt::read(root), listed) {
        (Ok(_), Some(listed)) if listed.is_web_mercator() => listed,
        (Ok(own), Some(listed)) if own.ellipsoid.is_like(listed.ellipsoid) => System { shift: listed.shift, ..own },
        (Ok(own), _) => own,
        (Err(_), Some(listed)) => listed,
        (Err(cause), None) => return Err(cause),
    };
    // Old WKT of Web Mercator shifts its sphere by nothing, which would move latitudes by up to 20 km.
    if !system.is_web_mercator() {
        system.shift = wkt::stated_shift(root)?.map_or(system.shift, Shift::stated);
    }
    system.checked()
}

/// `+init=epsg:27700`. PROJ then counts angles in degrees, whatever the system's unit.
fn from_init(identifier: &str, terms: &Terms<'_>) -> Reading<System> {
    terms.allow(&[&["init", "towgs84", "units", "to_meter", "proj", "datum", "ellps"]])?;
    let mut system = epsg::read(code(identifier).ok_or("its `+init` is no EPSG code")?)?;
    // Older tools repeat the definition of WGS 84 after its code.
    let repeats = [("proj", "longlat"), ("datum", "WGS84"), ("ellps", "WGS84")];
    let is_harmless =
        |&(key, value): &(&str, &str)| terms.get(key).is_none_or(|given| given == value && system.is_plain_degrees());
    if !repeats.iter().all(is_harmless) {
        return Err("it has both `+init` and a definition".into());
    }
    system.unit = if system.projection.is_some() { terms.unit()?.unwrap_or(system.unit) } else { 1.0 };
    system.shift = terms.stated_shift()?.unwrap_or(system.shift);
    system.checked()
}

/// The EPSG code in an identifier. In that of a compound system, the horizontal one comes first.
fn code(name: &str) -> Option<u32> {
    let lower = name.to_lowercase();
    match plain(&lower).as_str() {
        "wgs84" | "wgs1984" => return Some(4326),
        // PROJJSON holds the ids of its parts too. Older GeoPandas writes `{'init': 'epsg:4326'}`.
        text if lower.starts_with('{') && !text.starts_with("initepsg") => return None,
        _ => {}
    }
    let mut words = lower.split(|letter: char| !letter.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let authorities = ["epsg", "esri", "ignf", "iau", "crs84", "crs83", "crs27"];
    let Some(first) = words.find(|word| authorities.iter().any(|authority| word.starts_with(authority))) else {
        return if lower == "crs:84" { Some(4326) } else { lower.parse().ok() };
    };
    let mut numbers = first.get("epsg".len()..).into_iter().chain(words).filter_map(|word| word.parse::<u32>().ok());
    let number = numbers.find(|&number| number >= FIRST_CODE);
    match first {
        "crs84" | "crs84h" => Some(4326),
        "crs83" => Some(4269),
        "crs27" => Some(4267),
        // ESRI's codes are a list of their own.
        "esri" => matches!(number?, 102_100 | 102_113).then_some(3857),
        _ => number.filter(|_| first.starts_with("epsg")),
    }
}
