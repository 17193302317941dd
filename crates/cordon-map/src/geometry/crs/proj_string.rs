//! Systems as PROJ strings. proj4rs passes over terms that it does not know, so each is checked here.

use super::shift::{Ellipsoid, Shift, helmert};
use super::system::{Axes, Reading, System, WEB_MERCATOR, parse};
use crate::error::quoted;

const GEOGRAPHIC: &[&str] = &["longlat", "latlong", "lonlat", "latlon"];
const FIGURE: &[&str] = &["ellps", "datum", "R", "a", "b", "rf", "f", "es", "e"];
const ANGLES: &[&str] = &["lat_0", "lon_0", "lat_1", "lon_1", "lat_2", "lon_2", "lat_ts", "lonc", "alpha", "gamma"];
const NUMBERS: &[&str] = &["x_0", "y_0", "k", "k_0", "zone", "h"];
const FLAGS: &[&str] = &["south", "approx", "no_uoff", "no_off", "no_rot", "guam", "hyperbolic", "R_A"];
const FRAME: &[&str] = &["proj", "towgs84", "nadgrids", "pm", "axis", "czech", "units", "to_meter"];
/// They say nothing about a place on the ground.
const IDLE: &[&str] =
    &["no_defs", "type", "wktext", "over", "lon_wrap", "vunits", "vto_meter", "geoidgrids", "geoid_crs"];
/// PROJ's names for datums, with the codes of their geographic systems.
const DATUMS: &[(&str, u32)] = &[
    ("WGS84", 4326),
    ("NAD83", 4269),
    ("NAD27", 4267),
    ("GGRS87", 4121),
    ("potsdam", 4314),
    ("carthage", 4223),
    ("hermannskogel", 4312),
    ("ire65", 4299),
    ("nzgd49", 4272),
    ("OSGB36", 4277),
];

/// Keys with their values, which are empty for flags.
pub(super) struct Terms<'a>(Vec<(&'a str, &'a str)>);

impl<'a> Terms<'a> {
    pub fn split(text: &'a str) -> Self {
        // A title runs on to the next plus sign.
        let mut is_title = false;
        let words = text.split_whitespace().filter(|word| {
            is_title = word.starts_with("+title=") || (is_title && !word.starts_with('+'));
            !is_title
        });
        let terms = words.map(|term| term.strip_prefix('+').unwrap_or(term));
        Self(terms.map(|term| term.split_once('=').unwrap_or((term, ""))).collect())
    }

    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|term| term.0 == key).map(|term| term.1)
    }

    /// Refuses any term but those with these keys, and those that do nothing.
    pub fn allow(&self, keys: &[&[&str]]) -> Reading<()> {
        for &(key, value) in self.0.iter().filter(|(key, _)| !IDLE.contains(key)) {
            // proj4rs can panic on an angle with other letters than ASCII.
            let is_plain = value.chars().all(|letter| letter.is_ascii_graphic() || letter == '°');
            if !is_plain || value.starts_with('"') || !keys.iter().any(|keys| keys.contains(&key)) {
                return Err(not_understood(key));
            }
        }
        Ok(())
    }

    /// Metres to the unit, where one is given.
    pub fn unit(&self) -> Reading<Option<f64>> {
        if let (Some(factor), None) = (self.get("to_meter"), self.get("units")) {
            let (above, below) = factor.split_once('/').unwrap_or((factor, "1"));
            return Ok(Some(number(above).zip(number(below)).map(|(a, b)| a / b).ok_or(not_understood("to_meter"))?));
        }
        self.get("units").map(|name| Ok(parse(&format!("+proj=merc +units={name}"))?.to_meter())).transpose()
    }

    pub fn stated_shift(&self) -> Reading<Option<Shift>> {
        let read = |list: &str| helmert(&list.split(',').map(number).collect::<Option<Vec<_>>>()?).map(Shift::stated);
        self.get("towgs84").map(|list| read(list).ok_or_else(|| not_understood("towgs84"))).transpose()
    }

    fn only(&self, keys: &[&[&str]]) -> String {
        let kept = self.0.iter().filter(|(key, _)| keys.iter().any(|keys| keys.contains(key)));
        kept.map(|(key, value)| {
            format!(" +{key}{}{}", if value.is_empty() { "" } else { "=" }, value.replace('°', "d"))
        })
        .collect()
    }
}

pub(super) fn read(text: &str) -> Reading<System> {
    let terms = Terms::split(text);
    terms.allow(&[FRAME, FIGURE, ANGLES, NUMBERS, FLAGS])?;
    let method = terms.get("proj").ok_or("it has no `+proj`")?;
    let is_geographic = GEOGRAPHIC.contains(&method);
    if is_geographic {
        terms.allow(&[FRAME, FIGURE])?;
    }
    let base = parse(&format!("+proj=longlat{}", figure(&terms)))?;
    let (major_m, minor_m) = base.ellipse_parameters();
    let ellipsoid = Ellipsoid { major_m, minor_m };
    let meridian = parse(&format!("+proj=longlat{}", terms.only(&[&["pm"]])))?.from_greenwich().to_degrees();
    let axes = match (terms.get("czech"), terms.get("axis")) {
        (None, axes) => axes.unwrap_or("enu").strip_suffix(['u', 'd']).ok_or_else(|| not_understood("axis"))?,
        (Some(""), None) if method == "krovak" => "ws",
        _ => return Err(not_understood("czech")),
    };
    let system = System {
        projection: (!is_geographic).then(|| projection(method, &terms, ellipsoid)).transpose()?,
        unit: if is_geographic { 1.0 } else { terms.unit()?.unwrap_or(1.0) },
        axes: Axes::from_initials(axes)?,
        meridian,
        ellipsoid,
        shift: shift(&terms, ellipsoid)?,
    };
    system.checked()
}

/// The terms for the ellipsoid. proj4rs would look for the grids of NAD27.
fn figure(terms: &Terms<'_>) -> String {
    terms.only(&[FIGURE]).replace("+datum=NAD27", "+ellps=clrk66").replace("+datum=potsdam", "+ellps=bessel")
}

fn projection(method: &str, terms: &Terms<'_>, ellipsoid: Ellipsoid) -> Reading<String> {
    let is_zero = |key: &str| terms.get(key).is_none_or(|value| number(value) == Some(0.0));
    let scale = terms.get("k_0").or(terms.get("k")).map_or(Some(1.0), number);
    let scale = scale.filter(|&scale| scale > 0.0).ok_or_else(|| not_understood("k"))?;
    let has_false_origin = !is_zero("x_0") || !is_zero("y_0");
    if method.eq_ignore_ascii_case("krovak") && has_false_origin {
        return Err("Krovak's projection is not supported with a false origin".into());
    }
    if method.eq_ignore_ascii_case("lcc") && terms.get("lat_2").or(terms.get("lat_0")).is_none() {
        return Err("`lcc` needs `+lat_0` or `+lat_2`".into());
    }
    let is_web_sphere = ellipsoid.major_m == Ellipsoid::WGS_84.major_m && ellipsoid.minor_m == ellipsoid.major_m;
    let is_plain = scale == 1.0 && !has_false_origin && ANGLES.iter().all(|key| is_zero(key));
    if method == "merc" && is_web_sphere && is_plain {
        return Ok(WEB_MERCATOR.into());
    }
    // PROJ puts Miller's projection on the sphere of equal area.
    let sphere = if method == "mill" { " +R_A" } else { "" };
    Ok(format!("+proj={method}{sphere}{}", terms.only(&[ANGLES, NUMBERS, FLAGS])))
}

fn shift(terms: &Terms<'_>, ellipsoid: Ellipsoid) -> Reading<Shift> {
    let grids = terms.get("nadgrids");
    if matches!(grids, Some("@null" | "null")) {
        return Ok(Shift::NOT_NEEDED);
    }
    let named = terms.get("datum").map(|name| {
        let code = DATUMS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, code)| code);
        code.and_then(|code| Shift::by_code(code, ellipsoid)).or_else(|| Shift::by_name(name, ellipsoid))
    });
    let unnamed = if grids.is_some() || named.is_some() { Shift::UNKNOWN } else { Shift::of_unknown_datum(ellipsoid) };
    let stated = terms.stated_shift()?;
    if terms.get("datum") == Some("WGS84") && stated.is_some_and(|shift| shift.helmert != Some([0.0; 7])) {
        return Err("`+towgs84` contradicts `+datum=WGS84`".into());
    }
    Ok(stated.or(named.flatten()).unwrap_or(unnamed))
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

fn not_understood(key: &str) -> String {
    format!("the term {} is not understood", quoted(key))
}
