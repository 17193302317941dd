//! Coordinate systems. Places and lengths are those of PROJ 9.5.

use std::panic::catch_unwind;

use cordon_map::{LatLon, Map, Result};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::support::*;

const LONDON: Known = ([530_000.0, 180_000.0], [-0.128354, 51.503991], 141.44);
const PARIS: Known = ([600_000.0, 2_430_000.0], [2.336505, 48.868321], 141.34);
const HAMBURG: Known = ([565_000.0, 5_934_000.0], [9.981100, 53.550863], 141.47);
const NEW_YORK: Known = ([990_000.0, 200_000.0], [-73.979258, 40.715629], 43.11);
const PRAGUE: Known = ([1_043_000.0, 743_000.0], [14.418594, 50.087347], 141.43);
const ALPS: Known = ([1e6, 6e6], [8.983153, 47.353705], 95.83);
const ODENWALD: Known = ([510_000.0, 5_500_000.0], [9.137334, 49.636629], 141.42);

const ESRI_BRITAIN: &str = r#"PROJCS["site",GEOGCS["GCS_OSGB_1936",DATUM["D_OSGB_1936",
    SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],
    PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",400000.0],PARAMETER["False_Northing",-100000.0],
    PARAMETER["Central_Meridian",-2.0],PARAMETER["Scale_Factor",0.9996012717],PARAMETER["Latitude_Of_Origin",49.0],
    UNIT["Meter",1.0]]"#;
const OGC_FRANCE: &str = r#"PROJCS["site",GEOGCS["NTF (Paris)",DATUM["old",SPHEROID["Clarke",6378249.2,293.466021]],
    PRIMEM["Paris",2.33722917],UNIT["grad",0.0157079632679489]],PROJECTION["Lambert_Conformal_Conic_1SP"],
    PARAMETER["latitude_of_origin",52],PARAMETER["central_meridian",0],PARAMETER["scale_factor",0.99987742],
    PARAMETER["false_easting",600000],PARAMETER["false_northing",2200000],UNIT["metre",1,AUTHORITY["EPSG","9001"]]]"#;
const WKT_2_GERMANY: &str = r#"PROJCRS["the ""old"" grid",BASEGEOGCRS["old",DATUM["old",
    ELLIPSOID["Bessel",6377397.155,299.1528128]]],CONVERSION["strip",METHOD["Transverse Mercator",ID["EPSG",9807]],
    PARAMETER["Longitude of natural origin",10,ANGLEUNIT["grad",0.015707963267949]],
    PARAMETER["False easting",500,LENGTHUNIT["kilometre",1000]]],
    CS[Cartesian,2],AXIS["(N)",north],AXIS["(E)",east],LENGTHUNIT["metre",1,ID["EPSG",9001]]]"#;
const WKT_2_SHIFT: &str = r#"TARGETCRS[GEOGCRS["WGS 84",DATUM["World Geodetic System 1984",
    ELLIPSOID["WGS 84",6378137,298.257223563]],CS[ellipsoidal,2],AXIS["lat",north],AXIS["lon",east]]],
    ABRIDGEDTRANSFORMATION["fit",METHOD["Coordinate Frame rotation"],PARAMETER["X-axis translation",600],
    PARAMETER["Y-axis translation",70],PARAMETER["Z-axis translation",420],PARAMETER["X-axis rotation",-0.2],
    PARAMETER["Y-axis rotation",-0.05],PARAMETER["Z-axis rotation",2.5],PARAMETER["Scale difference",1.000007]]"#;
const ROME: &str = "+proj=tmerc +lon_0=-2 +pm=rome +ellps=intl +towgs84=-100,-50,10 +to_meter=0.5 +type=crs";

/// A point as a file gives it, its longitude and latitude, and the length of the road that [`road`] draws from it.
type Known = ([f64; 2], [f64; 2], f64);

fn road(system: &str, [x, y]: [f64; 2]) -> Result<Map> {
    let step = if x.abs() < 100.0 { 0.001 } else { 100.0 };
    load(json!({"type": "LineString", "crs": system, "coordinates": [[x, y], [x + step, y + step]]}).to_string())
}

/// Checks the length, and gives the distance from PROJ's place and the warnings.
#[track_caller]
fn read(system: &str, (point, [lon, lat], length_m): Known) -> (f64, Vec<String>) {
    let map = road(system, point).unwrap();
    let warnings = map.warnings().to_vec();
    let roads = roads(map);
    assert_near(measure(&roads).0, length_m, 0.03);
    let expected = roads.datum().unwrap().to_map(LatLon { lat, lon }).unwrap_or_else(|| panic!("{system} is far off"));
    (roads.network().nodes()[0].distance(expected), warnings)
}

#[track_caller]
fn assert_right(system: &str, known: Known) {
    let (off_m, warnings) = read(system, known);
    assert!(off_m < 10.0 && warnings.is_empty(), "{system} is {off_m} m off, with {warnings:?}");
}

fn bound_wkt() -> String {
    format!("BOUNDCRS[SOURCECRS[{WKT_2_GERMANY}],{WKT_2_SHIFT}]")
}

#[test]
fn common_systems_are_right_without_a_warning() {
    assert_right("EPSG:27700", LONDON);
    assert_right("EPSG:25832", HAMBURG);
    assert_right("EPSG:2263", NEW_YORK);
    assert_right("EPSG:3857", ALPS);
    assert_right("EPSG:28992", ([121_000.0, 487_000.0], [4.887971, 52.369826], 141.43));
    assert_right("EPSG:2056", ([2_683_000.0, 1_248_000.0], [8.537690, 47.377607], 141.42));
    assert_right("EPSG:2154", ([652_000.0, 6_862_000.0], [2.345812, 48.856248], 141.44));
    assert_right("EPSG:2100", ([476_000.0, 4_203_000.0], [23.728433, 37.976910], 141.48));
    assert_right("EPSG:3068", ([25_000.0, 21_000.0], [13.404459, 52.515896], 141.42));
    assert_right("EPSG:3031", ([300_000.0, -1_300_000.0], [167.005383, -77.765607], 143.73));
}

#[test]
fn meridians_units_and_axes_count() {
    assert_right("EPSG:27572", PARIS);
    assert_right("EPSG:20790", ([112_000.0, 194_000.0], [-9.144798, 38.709098], 141.41));
    assert_right("EPSG:4807", ([1.0, 52.0], [3.236569, 46.799954], 121.37));
    assert_right("+init=epsg:4807", ([1.0, 47.0], [3.336570, 46.999952], 134.7));
    assert_right("EPSG:5513", PRAGUE);
    assert_right("EPSG:5514", ([-743_000.0, -1_043_000.0], PRAGUE.1, PRAGUE.2));
    assert_right("EPSG:2053", ([95_000.0, 2_900_000.0], [28.049480, -26.205953], 141.41));
    assert_right(ROME, ([20_000.0, 9e6], [10.570168, 40.633764], 70.71));
    assert_right("+proj=longlat +datum=WGS84 +pm=ferro", ([34.0, 48.0], [16.333333, 48.0], 133.91));
    let turned = "+proj=utm +zone=33 +datum=WGS84 +units=us-ft +axis=wsu";
    assert_right(turned, ([-1.6e6, -18e6], [14.829761, 49.530189], 43.12));
}

#[test]
fn a_code_has_many_spellings() {
    for name in [
        "27700",
        "EPSG:27700+5701",
        "EPSG:7405",
        "+init=EPSG:27700 +no_defs",
        "{'init': 'epsg:27700'}",
        "urn:ogc:def:crs:EPSG:9.8.15:27700",
        "urn:ogc:def:crs,crs:EPSG::27700,crs:EPSG::5701",
        "http://www.opengis.net/def/crs/EPSG/0/27700",
        "http://spatialreference.org/ref/epsg/27700/proj4/",
        r#"PROJCS["only an id",AUTHORITY["EPSG","27700"]]"#,
    ] {
        assert_right(name, LONDON);
    }
    assert_right("ESRI:102100", ALPS);
}

#[test]
fn wkt_is_read_from_what_it_says() {
    assert_right(ESRI_BRITAIN, LONDON);
    assert_right(OGC_FRANCE, PARIS);
    assert_right(&bound_wkt(), ODENWALD);
    assert_right(&format!(r#"COMPD_CS["both",{OGC_FRANCE},VERT_CS["up",AUTHORITY["EPSG","5720"]]]"#), PARIS);
    assert_right(&format!(r#"{ESRI_BRITAIN},VERTCS["up",UNIT["Meter",1.0]]"#), LONDON);
    let edited = ESRI_BRITAIN.replace("400000.0", "0").replace("1.0]]", r#"1.0],AUTHORITY["EPSG","27700"]]"#);
    assert_right(&edited, ([130_000.0, 180_000.0], LONDON.1, LONDON.2));
}

#[test]
fn a_doubtful_shift_warns_with_a_figure_that_holds() {
    let lima = ([280_000.0, 8_665_000.0], [-77.023146, -12.072360], 141.39);
    let north_sea = ([670_000.0, 1_200_000.0], [2.930195, 60.592317], 141.35);
    let by_grid = "+proj=tmerc +lon_0=9 +x_0=500000 +ellps=bessel +nadgrids=local.gsb";
    let unnamed = "+proj=utm +zone=18 +south +ellps=intl";
    for (system, known, stated_m) in [
        ("EPSG:27700", north_sea, 200),
        (WKT_2_GERMANY, ODENWALD, 3000),
        (by_grid, ODENWALD, 3000),
        (unnamed, lima, 3000),
    ] {
        let (off_m, warnings) = read(system, known);
        assert!(off_m < f64::from(stated_m), "{system} is {off_m} m off");
        for words in [&format!("up to {stated_m} m"), "ogr2ogr", "+towgs84"] {
            assert_warns(&warnings, words);
        }
    }
}

#[test]
fn what_is_not_understood_is_refused() {
    for (system, cause) in [
        ("ESRI:27700", "code of EPSG"),
        ("EPSG:27200", "New_Zealand_Map_Grid"),
        ("EPSG:4978", "neither projected nor geographic"),
        (r#"{"type": "ProjectedCRS", "unit": {"id": {"authority": "EPSG", "code": 27700}}}"#, "code of EPSG"),
        ("+proj=utm +zone=30 +sotuh", "`sotuh`"),
        ("+proj=utm +zone=30 +to_meter=0", "unit"),
        ("+proj=tmerc +R=3396190", "Earth"),
        ("+proj=geocent", "no map projection"),
        (&ESRI_BRITAIN[..200], "well-formed"),
        (&ESRI_BRITAIN.replace("Transverse_Mercator", "Bonne"), "`Bonne`"),
        (&ESRI_BRITAIN.replace("Scale_Factor", "Height"), "`Height`"),
        (&"A[".repeat(40_000), "well-formed"),
    ] {
        assert_fails(road(system, LONDON.0), &["map.dat: crs: ", cause, "ogr2ogr"]);
    }
    assert_fails(road("EPSG:25832", [5e9, 5e9]), &["map.dat: crs: ", "not on Earth"]);
}

#[test]
fn a_small_plan_that_is_taken_for_degrees_warns() {
    let warnings = |line: &[[f64; 2]]| {
        load(json!({"type": "LineString", "coordinates": line}).to_string()).unwrap().warnings().to_vec()
    };
    for plan in [
        [[0.0, 0.0], [8.0, 0.0], [8.0, 6.0]],
        [[0.0, 0.0], [0.9, 0.0], [0.9, 0.4]],
        [[10.0, 55.0], [16.0, 55.0], [16.0, 60.0]],
    ] {
        assert_warns(&warnings(&plan), "roads: {crs: local}");
    }
    let highway: Vec<_> = (0..1000).map(|step| [20.0 + 0.003 * f64::from(step), 50.0]).collect();
    let (county, date_line) = ([[24.2, 60.1], [25.3, 60.2], [25.0, 60.7]], [[179.99, -16.8], [-179.99, -16.8]]);
    for map in [&highway[..], &county, &date_line] {
        assert_eq!(warnings(map), [""; 0]);
    }
}

#[test]
fn mutated_systems_do_not_panic() {
    let methods = "tmerc utm lcc aea omerc somerc krovak cass poly stere sterea laea aeqd robin geos eqearth moll cea";
    let terms = "+lat_0=45d30'N +lat_1=40 +lat_2=50 +lon_0=3 +alpha=20 +k=1 +zone=31 +h=900000 +axis=enu +pm=2 +rf=298";
    let mut samples = vec![ESRI_BRITAIN.into(), OGC_FRANCE.into(), bound_wkt(), ROME.into()];
    let wkt_samples = samples.len();
    samples.extend(methods.split(' ').map(|method| format!("+proj={method} {terms}")));
    let numbers = ["0", "-1", "90", "-90", "180", "1e-300", "1e308", "nan", "inf", "4294967296"];
    let marks = ["", "\"", "[", "]", ",", "=", "+", " ", "é", "°", "é5'", "\0"];
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let runs = std::env::var("CORDON_FUZZ_RUNS").map_or(2000, |runs| runs.parse().unwrap());
    for run in 0..runs {
        let sample = samples[..if run % 2 == 0 { wkt_samples } else { samples.len() }].choose(&mut random).unwrap();
        let mut pieces: Vec<_> = sample.split_inclusive([',', '=', ' ', '[', ']']).map(String::from).collect();
        for _ in 0..random.random_range(1..5) {
            let index = random.random_range(0..pieces.len());
            let piece = &mut pieces[index];
            if piece.starts_with(|letter: char| letter.is_ascii_digit()) {
                *piece = format!("{}{}", numbers.choose(&mut random).unwrap(), piece.chars().last().unwrap());
            } else if random.random_bool(0.3) {
                piece.push_str(marks.choose(&mut random).unwrap());
            }
        }
        let (system, point) =
            (pieces.concat(), [0; 2].map(|_| *[0.0, 5e5, -6e6, 2e7, 1e300].choose(&mut random).unwrap()));
        let outcome = catch_unwind(|| road(&system, point)).unwrap_or_else(|_| panic!("{system} at {point:?}"));
        assert!(outcome.err().is_none_or(|error| error.file().is_some()), "{system}");
    }
}
