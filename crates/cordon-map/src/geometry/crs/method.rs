//! From the method and parameters of a projection in WKT to PROJ's terms.

use std::collections::BTreeMap;

use super::system::{Reading, WEB_MERCATOR};
use super::wkt_tree::{Node, plain};
use crate::error::quoted;

pub(super) struct Projection {
    pub terms: String,
    /// The initials of the axes, unless the WKT lists them.
    pub axes: &'static str,
}

/// The units of parameters that have none of their own, where those are beyond doubt.
#[derive(Clone, Copy)]
pub(super) struct Units {
    pub metres: Option<f64>,
    pub radians: Option<f64>,
}

/// `conversion` is the node that holds the method and its parameters.
pub(super) fn read(conversion: &Node<'_>, units: Units) -> Reading<Projection> {
    let name = conversion.child(&["METHOD", "PROJECTION"]).ok_or("it names no projection")?.name();
    let refusal = || format!("the projection {} is not supported", quoted(name));
    let method = plain(name);
    let (start, keys) = proj_method(&method).ok_or_else(refusal)?;
    let mut values = parameters(conversion, units)?;
    let axes = adapt(&method, start, &mut values).ok_or_else(refusal)?;
    let mut terms = start.to_owned();
    for (key, value) in values {
        if keys.split(' ').chain(["x_0", "y_0"]).any(|wanted| wanted == key) {
            terms += &format!(" +{key}={value}");
        } else if value != if key == "k_0" { 1.0 } else { 0.0 } {
            return Err(format!("the projection {} has a parameter that is not understood", quoted(name)));
        }
    }
    // EPSG files the Swiss and Hungarian projection under Hotine's, whose formulas are unsound at this azimuth.
    if start == HOTINE_FROM_CENTRE && terms.contains("+alpha=90 +gamma=90 ") {
        terms = terms.replace("omerc", "somerc").replace("lonc", "lon_0");
    }
    Ok(Projection { terms, axes })
}

const HOTINE_FROM_CENTRE: &str = "+proj=omerc";
const HOTINE_FROM_EQUATOR: &str = "+proj=omerc +no_uoff";

/// PROJ's terms for a method as EPSG, OGC or ESRI name it, and the parameters that it takes besides the false origin.
fn proj_method(method: &str) -> Option<(&'static str, &'static str)> {
    const CENTRED: &str = "lat_0 lon_0";
    const SCALED: &str = "lat_0 lon_0 k_0";
    const CONIC: &str = "lat_0 lon_0 lat_1 lat_2";
    const OBLIQUE: &str = "lat_0 lonc alpha gamma k_0";
    Some(match method {
        "transversemercator" | "gausskruger" | "transversemercatorsouthorientated" => ("+proj=tmerc", SCALED),
        "lambertconformalconic"
        | "lambertconformalconic1sp"
        | "lambertconformalconic2sp"
        | "lambertconformalconic2spbelgium"
        | "lambertconicconformal1sp"
        | "lambertconicconformal1spvariantb"
        | "lambertconicconformal2sp"
        | "lambertconicconformal2spbelgium"
        | "lambertconicconformal2spmichigan" => ("+proj=lcc", "lat_0 lon_0 lat_1 lat_2 k_0"),
        "albers" | "albersconicequalarea" | "albersequalarea" => ("+proj=aea", CONIC),
        "equidistantconic" => ("+proj=eqdc", CONIC),
        "cassini" | "cassinisoldner" => ("+proj=cass", CENTRED),
        "hyperboliccassinisoldner" => ("+proj=cass +hyperbolic", CENTRED),
        "polyconic" | "americanpolyconic" => ("+proj=poly", CENTRED),
        "lambertazimuthalequalarea" => ("+proj=laea", CENTRED),
        "lambertazimuthalequalareaspherical" => ("+proj=laea +R_A", CENTRED),
        "azimuthalequidistant" | "modifiedazimuthalequidistant" => ("+proj=aeqd", CENTRED),
        "guamprojection" => ("+proj=aeqd +guam", CENTRED),
        "obliquestereographic" | "doublestereographic" => ("+proj=sterea", SCALED),
        "stereographic" | "polarstereographicvarianta" => ("+proj=stere", SCALED),
        "polarstereographic" | "polarstereographicvariantb" | "stereographicnorthpole" | "stereographicsouthpole" => {
            ("+proj=stere", "lat_0 lon_0 lat_ts k_0")
        }
        "mercator" | "mercator1sp" | "mercator2sp" | "mercatorvarianta" | "mercatorvariantb" => {
            ("+proj=merc", "lon_0 lat_ts k_0")
        }
        "popularvisualisationpseudomercator" | "mercatorauxiliarysphere" => (WEB_MERCATOR, "lon_0"),
        "hotineobliquemercator"
        | "hotineobliquemercatorvarianta"
        | "hotineobliquemercatorazimuthnaturalorigin"
        | "rectifiedskeworthomorphicnaturalorigin" => (HOTINE_FROM_EQUATOR, OBLIQUE),
        "hotineobliquemercatorvariantb" | "hotineobliquemercatorazimuthcenter" | "rectifiedskeworthomorphiccenter" => {
            (HOTINE_FROM_CENTRE, OBLIQUE)
        }
        "krovak" | "krovaknorthorientated" => ("+proj=krovak", SCALED),
        "equirectangular" | "equidistantcylindrical" | "equidistantcylindricalspherical" | "platecarree" => {
            ("+proj=eqc", "lat_0 lon_0 lat_ts")
        }
        "cylindricalequalarea" | "lambertcylindricalequalarea" | "behrmann" => ("+proj=cea", "lon_0 lat_ts"),
        "lambertcylindricalequalareaspherical" => ("+proj=cea +R_A", "lon_0 lat_ts"),
        "equalearth" => ("+proj=eqearth", "lon_0"),
        "sinusoidal" => ("+proj=sinu", "lon_0"),
        _ => return None,
    })
}

type Values = BTreeMap<&'static str, f64>;

/// In metres and degrees, under the key that PROJ has for them in most methods.
fn parameters(conversion: &Node<'_>, units: Units) -> Reading<Values> {
    let mut values = Values::new();
    for parameter in conversion.all(&["PARAMETER"]) {
        let refusal = || format!("the parameter {} is not understood", quoted(parameter.name()));
        let key = proj_key(&plain(parameter.name())).ok_or_else(refusal)?;
        let factor = match key {
            "x_0" | "y_0" => parameter.unit().or(units.metres),
            "k_0" | "x_scale" | "y_scale" | "sphere_type" => parameter.unit().or(Some(1.0)),
            _ => parameter.unit().or(units.radians).map(degrees),
        };
        let factor = factor.ok_or_else(|| format!("the parameter {} has no unit", quoted(parameter.name())))?;
        let value = parameter.number(1).map(|value| value * factor).filter(|value| value.is_finite());
        if values.insert(key, value.ok_or_else(refusal)?).is_some() {
            return Err(refusal());
        }
    }
    if values.is_empty() || values.get("k_0").is_some_and(|&scale| scale <= 0.0) {
        return Err("its projection has no parameters, or no positive scale".into());
    }
    Ok(values)
}

/// WKT rounds the radians in a degree or a grad, which would move a pole off the Earth.
pub(super) fn degrees(radians: f64) -> f64 {
    let degrees = radians.to_degrees();
    [1.0, 0.9].into_iter().find(|exact| (degrees - exact).abs() < 1e-7).unwrap_or(degrees)
}

fn proj_key(parameter: &str) -> Option<&'static str> {
    Some(match parameter {
        "falseeasting" | "eastingatfalseorigin" | "eastingatprojectioncentre" => "x_0",
        "falsenorthing" | "northingatfalseorigin" | "northingatprojectioncentre" => "y_0",
        "latitudeoforigin" | "latitudeofcenter" | "latitudeofnaturalorigin" | "latitudeofprojectioncentre" => "lat_0",
        "latitudeoffalseorigin" => "lat_false",
        "centralmeridian"
        | "longitudeofcenter"
        | "longitudeoforigin"
        | "longitudeofnaturalorigin"
        | "longitudeoffalseorigin"
        | "longitudeofprojectioncentre" => "lon_0",
        "standardparallel1" | "latitudeof1ststandardparallel" | "latitudeofstandardparallel" => "lat_1",
        "standardparallel2" | "latitudeof2ndstandardparallel" => "lat_2",
        "scalefactor"
        | "scalefactoratnaturalorigin"
        | "scalefactoratprojectioncentre"
        | "scalefactoroninitialline"
        | "scalefactoronpseudostandardparallel"
        | "ellipsoidscalingfactor" => "k_0",
        "azimuth" | "azimuthofinitialline" | "azimuthatprojectioncentre" | "colatitudeofconeaxis" => "alpha",
        "rectifiedgridangle" | "anglefromrectifiedtoskewgrid" | "xyplanerotation" => "gamma",
        "pseudostandardparallel1" | "latitudeofpseudostandardparallel" => "lat_pseudo",
        "xscale" => "x_scale",
        "yscale" => "y_scale",
        "auxiliaryspheretype" => "sphere_type",
        _ => return None,
    })
}

/// Gives parameters the keys that this method has for them, and says where its axes point.
fn adapt(method: &str, start: &str, values: &mut Values) -> Option<&'static str> {
    let has_no_false_origin = ["x_0", "y_0"].iter().all(|key| values.get(key).is_none_or(|&value| value == 0.0));
    if start == "+proj=lcc" && !values.contains_key("lat_1") {
        values.insert("lat_1", *values.get("lat_0")?);
        values.extend(values.get("lat_false").map(|&latitude| ("lat_0", latitude)));
        values.remove("lat_false");
    }
    rename(values, "lat_false", "lat_0")?;
    match start {
        "+proj=tmerc" if method.ends_with("southorientated") => return has_no_false_origin.then_some("ws"),
        "+proj=merc" | "+proj=eqc" | "+proj=cea" | "+proj=cea +R_A" => rename(values, "lat_1", "lat_ts")?,
        "+proj=stere" if method != "stereographic" => {
            let parallel = values.remove("lat_1").or_else(|| values.remove("lat_0"))?;
            values.insert("lat_0", 90f64.copysign(parallel));
            if parallel.abs() != 90.0 {
                values.remove("k_0").is_none_or(|scale| scale == 1.0).then_some(())?;
                values.insert("lat_ts", parallel);
            }
        }
        HOTINE_FROM_CENTRE | HOTINE_FROM_EQUATOR => {
            rename(values, "lon_0", "lonc")?;
            let azimuth = *values.get("alpha")?;
            values.entry("gamma").or_insert(azimuth);
        }
        "+proj=krovak" => return krovak_axes(values).filter(|_| has_no_false_origin),
        _ => {}
    }
    Some("en")
}

fn rename(values: &mut Values, from: &str, to: &'static str) -> Option<()> {
    values.remove(from).is_none_or(|value| values.insert(to, value).is_none()).then_some(())
}

/// The cone is fixed in proj4rs. ESRI writes the axes as a mirroring and a turn.
fn krovak_axes(values: &mut Values) -> Option<&'static str> {
    let mut is = |key, fixed: f64| values.remove(key).is_none_or(|value| (value - fixed).abs() < 1e-5);
    (is("alpha", 30.288_139_75) && is("lat_pseudo", 78.5)).then_some(())?;
    match ["x_scale", "y_scale", "gamma"].map(|key| values.remove(key)) {
        [None, None, None] | [Some(-1.0), Some(1.0), Some(90.0)] => Some("en"),
        [Some(1.0), Some(1.0), Some(0.0)] => Some("sw"),
        _ => None,
    }
}
