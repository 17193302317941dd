//! Names all that is public, so that this stops compiling when a name goes or a signature changes.
#![expect(clippy::type_complexity, reason = "signatures are spelt out")]

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use cordon_core::{Evaluation, Formation, Game, GridFrame, Kind, Network, Options, Patch, Plan, Point, Sensor, Solver};
use cordon_map::{
    Bounds, Contents, Datum, DriveMap, Error, Feature, FeatureKind, Format, LatLon, Map, Middle, Occupancy,
    OccupancyGrid, Opening, Overrides, Remedy, Result, Review, RoadMap, Scenario, Site, Summary, decode_text,
    read_document, read_text,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Each function, with its signature.
macro_rules! functions {
    ($($function:expr => $signature:ty;)*) => { $(const _: $signature = $function;)* };
}

/// Each struct, with its fields.
macro_rules! fields {
    ($($owner:ty { $($field:ident: $type:ty),* })*) => { $($(const _: fn($owner) -> $type = |it| it.$field;)*)* };
}

/// Each set of traits, with the types that have them.
macro_rules! traits {
    ($([$($bound:tt)*]: $($type:ty),*;)*) => {$(
        const _: () = {
            const fn has<T: $($bound)*>() {}
            $(has::<$type>();)*
        };
    )*};
}

functions! {
    decode_text => fn(&[u8]) -> Result<Cow<'_, str>>;
    read_text => fn(PathBuf) -> Result<String>;
    read_document => fn(PathBuf) -> Result<LatLon>;

    Error::file => fn(&Error) -> Option<&Path>;
    Error::place => fn(&Error) -> Option<&str>;
    Error::problem => fn(&Error) -> &str;

    Bounds::of => fn(Vec<Point>) -> Bounds;
    Bounds::centre => fn(Bounds) -> Point;
    Bounds::diagonal_m => fn(Bounds) -> f64;

    Datum::new => fn(LatLon) -> std::result::Result<Datum, Error>;
    Datum::origin => fn(&Datum) -> LatLon;
    Datum::to_map => fn(&Datum, LatLon) -> Option<Point>;
    Datum::to_lat_lon => fn(&Datum, Point) -> LatLon;

    RoadMap::new => fn(Network, Vec<String>, Option<Datum>) -> Result<RoadMap>;
    RoadMap::with_features => fn(Network, Vec<String>, Vec<Feature>, Option<Datum>) -> Result<RoadMap>;
    RoadMap::features => fn(&RoadMap) -> &[Feature];
    RoadMap::has => fn(&RoadMap, FeatureKind) -> bool;
    RoadMap::network => fn(&RoadMap) -> &Arc<Network>;
    RoadMap::names => fn(&RoadMap) -> &[String];
    RoadMap::datum => fn(&RoadMap) -> Option<Datum>;

    Feature::area => fn(FeatureKind, Patch) -> Feature;
    Feature::line => fn(FeatureKind, Vec<Point>) -> Feature;
    |feature| feature.points().collect() => fn(&Feature) -> Vec<Point>;

    OccupancyGrid::new => fn(GridFrame, Vec<i8>) -> Result<OccupancyGrid>;
    OccupancyGrid::frame => fn(&OccupancyGrid) -> &GridFrame;
    OccupancyGrid::data => fn(&OccupancyGrid) -> &[i8];

    Map::Roads => fn(RoadMap) -> Map;
    Map::Grid => fn(OccupancyGrid) -> Map;
    Map::load => fn(PathBuf) -> Result<Map>;
    Map::load_with_remedies => fn(PathBuf) -> Result<(Map, Vec<Remedy>)>;
    Map::bounds => fn(&Map) -> Bounds;
    Map::datum => fn(&Map) -> Option<Datum>;
    Map::attribution => fn(&Map) -> Option<&str>;
    Map::warnings => fn(&Map) -> &[String];
    Map::summary => fn(&Map) -> Summary;
    Map::middle => fn(&Map) -> Option<Middle>;

    Scenario::load => fn(PathBuf) -> Result<Scenario>;
    Scenario::json_schema => fn() -> serde_json::Value;
    Scenario::load_map => fn(&Scenario) -> Result<Option<Map>>;
    Scenario::map_path => fn(&Scenario) -> Option<&Path>;
    Scenario::site => fn(&Scenario, &Map, &Overrides) -> Result<Site>;
    Scenario::options => fn(&Scenario) -> Options;
    Scenario::time_limit => fn(&Scenario) -> Option<Duration>;
    Scenario::defenders => fn(&Scenario) -> Option<usize>;
    Scenario::sensor => fn(&Scenario) -> Sensor;
    Scenario::fov_deg => fn(&Scenario) -> f64;
    Scenario::team => fn(&Scenario) -> &[Kind];
    Scenario::robots_of_kind => fn(&Scenario, usize) -> &[String];
    Scenario::heading_tolerance_deg => fn(&Scenario) -> f64;
    Scenario::robot_radius_m => fn(&Scenario) -> f64;
    Scenario::position_tolerance_m => fn(&Scenario) -> f64;
    Scenario::separation_m => fn(&Scenario) -> f64;

    Site::drive_map => fn(&Site) -> Result<DriveMap>;
    Site::is_held_to_roads => fn(&Site) -> bool;
    Site::fences_stop => fn(&Site) -> bool;
    Site::crosses_unknown => fn(&Site) -> bool;
    Site::review => fn(&Site, &Solver, &Plan) -> Review;
    Site::review_evaluation => fn(&Site, &Solver, &[Formation], &Evaluation) -> Review;
    DriveMap::waypoints => fn(&DriveMap) -> Vec<Point>;
    DriveMap::new => fn(&Map, f64) -> Result<DriveMap>;
    DriveMap::distances => fn(&DriveMap, &[Point], &[Point]) -> Vec<Vec<f64>>;
    DriveMap::table => fn(&DriveMap, &[Point], &[Point], fn(Option<Vec<Point>>) -> u8) -> Vec<Vec<u8>>;
    DriveMap::narrows => fn(&DriveMap, &[Point], f64) -> Vec<[Point; 2]>;
    DriveMap::room_m => fn(&DriveMap, Point, f64) -> f64;
    DriveMap::nearest => fn(&DriveMap, Point, f64) -> Option<Point>;
    DriveMap::path => fn(&DriveMap, Point, Point) -> Option<Vec<Point>>;

    // Callers build these two, so they may not gain a field.
    |min, max| Bounds { min, max } => fn(Point, Point) -> Bounds;
    |lat, lon| LatLon { lat, lon } => fn(f64, f64) -> LatLon;
}

fields! {
    Feature { kind: FeatureKind, rings: Patch, line: Vec<Point>, level: i32, speed_mps: Option<f64>, drivable: bool }
    Middle { centre: Point, reach_m: f64 }
    Opening { position: Point, points: Vec<Point>, detection: f64 }
    Remedy { section: &'static str, key: &'static str, value: String, effect: &'static str }
    Review { warnings: Vec<String>, openings: Vec<Opening> }
    Summary {
        format: Format, contents: Contents, bounds: Bounds, origin: Option<LatLon>, attribution: Option<String>,
        warnings: Vec<String>
    }
    Overrides {
        post_margin_m: f64, no_posts: Vec<(Point, f64)>, obstacles: Vec<(Point, f64)>,
        position_tolerance_m: Option<f64>, heading_tolerance_deg: Option<f64>, team_counts: Option<Vec<usize>>,
        defenders: Option<usize>, separation_m: Option<f64>, keep_out: Option<OccupancyGrid>,
        robot_positions: Vec<Point>
    }
    Site {
        game: Game, map: Map, datum: Option<Datum>, attribution: Option<String>, warnings: Vec<String>,
        stranded: Vec<usize>, lattice_pitch_m: Option<f64>
    }
}

const _: &[Occupancy] = &[Occupancy::Free, Occupancy::Occupied, Occupancy::Unknown];
const _: &[FeatureKind] = {
    use FeatureKind::*;
    &[Ground, Square, Building, Water, Roof, Wall, Fence, Gate, Passage, Cutting, Closed]
};
const _: &[Format] = {
    use Format::*;
    &[OsmPbf, OsmXml, OsmJson, GeoJson, Nav2Route, GraphMl, Rmf, Network, OccupancyGrid]
};
const _: fn(Contents) -> (Vec<usize>, Vec<f64>) = |contents| match contents {
    Contents::Network {
        length_m,
        nodes,
        edges,
        parts,
        levels,
        buildings,
        walls,
        fences,
        squares,
        grounds,
        waters,
        ..
    } => (vec![nodes, edges, parts, levels, buildings, walls, fences, squares, grounds, waters], vec![length_m]),
    Contents::Grid { width, height, resolution_m, yaw_rad, free, occupied, unknown, .. } => {
        (vec![width, height, free, occupied, unknown], vec![resolution_m, yaw_rad])
    }
};

traits! {
    [Debug + Send + Sync]: DriveMap;
    [Debug + Send + Sync + Clone]: Scenario, Site;
    [Debug + Send + Sync + Clone + PartialEq]: Error, Feature, Map, OccupancyGrid, Overrides, RoadMap, Summary;
    [Debug + Send + Sync + Clone + PartialEq]: Opening, Remedy, Review;
    [Debug + Send + Sync + Copy + PartialEq]: Bounds, Contents, Datum, FeatureKind, Format, LatLon, Middle, Occupancy;
    [Eq]: Error, Format, Occupancy, Remedy;
    [Serialize]: Bounds, Contents, Format, LatLon, Summary;
    [DeserializeOwned + schemars::JsonSchema]: LatLon;
    [Display]: FeatureKind, Format;
    [Default]: Overrides, Review;
    [From<i8>]: Occupancy;
    [FromStr<Err = Error>]: FeatureKind, Scenario;
    [std::error::Error + serde::de::Error + From<cordon_core::Error>]: Error;
}
