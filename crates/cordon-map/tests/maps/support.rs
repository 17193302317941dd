use std::path::{Path, PathBuf};

use cordon_core::{GridFrame, Point, Solver};
use cordon_map::{Contents, Map, OccupancyGrid, Overrides, Result, RoadMap, Scenario, Site};
use tempfile::TempDir;

/// The keys that every scenario needs besides its map and places.
pub const TEAM: &str = "defenders: 1\nsensor: {model: disk, rate_hz: 0.1, range_m: 3}\nintruder: {speed_mps: 1}\n";

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).unwrap();
        path
    }
}

/// The file has no telling name, so its format must be found from its content.
pub fn load(content: impl AsRef<[u8]>) -> Result<Map> {
    Map::load(Folder::new().write("map.dat", content))
}

/// A map file, read with a scenario's further keys.
pub fn load_with(content: impl AsRef<[u8]>, keys: &str) -> Result<RoadMap> {
    let folder = Folder::new();
    folder.write("map.dat", content);
    let scenario = folder.write("scenario.yaml", format!("map: map.dat\nstarts: [a]\ngoals: [b]\n{TEAM}{keys}"));
    Ok(roads(Scenario::load(scenario)?.load_map()?.unwrap()))
}

pub fn roads(map: Map) -> RoadMap {
    let Map::Roads(roads) = map else { panic!("not a road map") };
    roads
}

/// The length and the number of parts.
pub fn measure(roads: &RoadMap) -> (f64, usize) {
    let Contents::Network { length_m, parts, .. } = Map::Roads(roads.clone()).summary().contents else {
        unreachable!()
    };
    (length_m, parts)
}

pub fn site_of(scenario: &Scenario) -> Result<Site> {
    scenario.site(&scenario.load_map()?.unwrap(), &Overrides::default())
}

pub fn site(text: &str) -> Result<Site> {
    site_of(&text.parse()?)
}

pub fn site_on(map: &Map, text: &str) -> Result<Site> {
    text.parse::<Scenario>()?.site(map, &Overrides::default())
}

pub fn guarantee(site: &Site) -> f64 {
    Solver::new(site.game.clone()).unwrap().solve(&Default::default(), &()).unwrap().guarantee
}

/// A grid whose values follow from the cells' centres.
pub fn floor(width_m: f64, height_m: f64, resolution_m: f64, value: impl Fn(f64, f64) -> i8) -> OccupancyGrid {
    let (width, height) = ((width_m / resolution_m).round() as usize, (height_m / resolution_m).round() as usize);
    let frame = GridFrame { origin: Point::default(), yaw_rad: 0.0, resolution_m, width, height };
    let centres = (0..width * height).map(|cell| frame.centre(cell % width, cell / width));
    OccupancyGrid::new(frame, centres.map(|centre| value(centre.x, centre.y)).collect()).unwrap()
}

pub fn walled(width_m: f64, height_m: f64, resolution_m: f64, is_wall: impl Fn(f64, f64) -> bool) -> Map {
    Map::Grid(floor(width_m, height_m, resolution_m, |x, y| if is_wall(x, y) { 100 } else { 0 }))
}

/// Points along a polyline, at most `step_m` apart and never on a corner.
pub fn samples(points: &[Point], step_m: f64) -> impl Iterator<Item = Point> {
    points.windows(2).flat_map(move |pair| {
        let steps = (pair[0].distance(pair[1]) / step_m).ceil().max(1.0);
        (0..steps as u32).map(move |step| pair[0] + (pair[1] - pair[0]) * ((f64::from(step) + 0.4321) / steps))
    })
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "{found} is not within {tolerance} of {expected}");
}

#[track_caller]
pub fn assert_fails<T>(result: Result<T>, words: &[&str]) {
    let message = result.err().unwrap_or_else(|| panic!("no error with {words:?}")).to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message:?} lacks one of {words:?}");
}

#[track_caller]
pub fn assert_warns(warnings: &[String], words: &str) {
    assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?} lacks {words:?}");
}

/// A small file of each text format. Each has 300 m of road, give or take the Earth's curve.
pub mod sample {
    pub const OSM: &str = r#"<?xml version='1.0' encoding='UTF-8'?>
<osm version='0.6'>
  <way id='-1'><nd ref='-1'/><nd ref='2'/><nd ref='3'/><tag k='highway' v='residential'/><tag k='oneway' v='-1'/>
    <tag k='maxspeed' v='25 mph'/><tag k='name' v='Rue de l&apos;Église'/></way>
  <node id='3' uid='99999999999999999999999' lat='0' lon='10.00179663'/>
  <node id='-1' lat='0' lon='10'/>
  <node id='2' lat='0' lon='10.00089832'/>
  <node id='4' lat='0.00090437' lon='10.00089832'/>
  <node id='5' action='delete' lat='0.001' lon='10'/>
  <way id='2'><nd ref='2'/><nd ref='4'/><nd ref='5'/><nd ref='-1'/><tag k='highway' v='footway'/></way>
  <way id='3' action='delete'><nd ref='3'/><nd ref='4'/><tag k='highway' v='path'/></way>
  <way id='4'><nd ref='-1'/><nd ref='4'/><tag k='highway' v='proposed'/></way>
  <way id='5'><nd ref='3'/><nd ref='4'/><tag k='waterway' v='river'/></way>
  <relation id='1'><member type='way' ref='2' role=''/><tag k='highway' v='pedestrian'/></relation>
</osm>
"#;

    pub const OVERPASS: &str = r#"{"elements": [
  {"type": "way", "id": 1, "nodes": [1, 2], "tags": {"highway": "track"},
   "geometry": [{"lat": 0, "lon": 10}, {"lat": 0, "lon": 10.00269495}]}]}
"#;

    pub const GEOJSON: &str = r#"{"type": "FeatureCollection",
 "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32632"}},
 "features": [
  {"type": "Feature", "properties": {"name": "Straße"}, "geometry": {"type": "LineString",
   "coordinates": [[500000, 5000000, 7.5], [500100, 5000000, 8], [500100, 5000000, 8], [500200, 5000000, 9]]}},
  {"type": "Feature", "properties": null, "geometry": {"type": "MultiLineString",
   "coordinates": [[[500100, 5000100], [500100, 5000000]], [[500200, 5000000], [500100, 5000000]]]}},
  {"type": "Feature", "properties": {}, "geometry": null}]}
"#;

    pub const NAV2: &str = r#"{"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}, "features": [
  {"properties": {"id": 9, "startid": 0, "endid": 7, "metadata": {"abs_speed_limit": 2}},
   "geometry": {"type": "LineString", "coordinates": [[[5, 5], [6, 6]]]}},
  {"properties": {"id": 9, "startid": 7, "endid": 3}, "geometry": {"type": "MultiLineString"}},
  {"properties": {"id": 10, "startid": 3, "endid": 7}, "geometry": {"type": "MultiLineString"}},
  {"properties": {"id": 11, "startid": 3, "endid": 3}, "geometry": {"type": "MultiLineString"}},
  {"properties": {"id": 0, "frame": "map"}, "geometry": {"type": "Point", "coordinates": [0, 0]}},
  {"properties": {"id": 7.0}, "geometry": {"type": "Point", "coordinates": [100, 0, 0]}},
  {"properties": {"id": 3}, "geometry": {"type": "Point", "coordinates": [100, 200]}}]}
"#;

    pub const GRAPHML: &str = r#"<?xml version='1.0' encoding='utf-8'?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="graph" attr.name="crs"/><key id="d1" for="node" attr.name="x"/><key id="d2" for="node" attr.name="y"/>
  <key id="d3" for="edge" attr.name="geometry"/><key id="d4" for="edge" attr.name="highway"/>
  <graph edgedefault="directed">
    <node id="1"><data key="d1">500000</data><data key="d2">5000000</data></node>
    <node id="2"><data key="d1">500100</data><data key="d2">5000000</data></node>
    <edge source="1" target="2"><data key="d4">['service', 'steps']</data></edge>
    <edge source="1" target="2"><data key="d4">primary_link</data>
      <data key="d3">LINESTRING (500000 5000000, 500000 5000050, 500100 5000050, 500100 5000000)</data></edge>
    <edge source="2" target="1"><data key="d4">primary_link</data>
      <data key="d3">LINESTRING (500000 5000000, 500000 5000050, 500100 5000050, 500100 5000000)</data></edge>
    <data key="d0">+proj=utm +zone=32 +datum=WGS84 +units=m +no_defs +type=crs</data>
  </graph>
</graphml>
"#;

    pub const RMF: &str = "building_name: café
levels:
  L1:
    lanes:
    - [0, 1, {speed_limit: 0.5}]
    - [1, 0, {}]
    - [1, 2, {door_name: side}]
    vertices:
    - [0.0, 0.0, {name: entrée}]
    - [100.0, 0.0, {name: ''}]
    - [100.0, 200.0, {name: dock, is_charger: true}]
";

    pub const NETWORK: &str = "nodes: {1: [0, 0], entrée: {x: 100.0, y: 0}, c: [200, 100]}
edges:
  - [1, entrée]
  - {from: entrée, to: c, via: [[200, 0]], one_way: true, speed_mps: 2.5, drivable: false}
";

    pub const ALL: [&str; 7] = [OSM, OVERPASS, GEOJSON, NAV2, GRAPHML, RMF, NETWORK];

    pub const GRID: &str = "image: floor.img
resolution: 0.5
origin: [-1.0, 2.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
";

    /// [`OSM`]'s main road as uncompressed PBF, with dense nodes.
    pub fn pbf(id_steps: [i64; 3]) -> Vec<u8> {
        fn varint(mut value: u64) -> Vec<u8> {
            let mut bytes = Vec::new();
            while value > 127 {
                bytes.push(value as u8 | 128);
                value >>= 7;
            }
            bytes.push(value as u8);
            bytes
        }
        let field = |number: u8, body: &[u8]| [&[number << 3 | 2][..], &varint(body.len() as u64), body].concat();
        let signed = |values: [i64; 3]| values.map(|value| varint((value << 1 ^ value >> 63) as u64)).concat();
        let block = |kind: &str, body: &[u8]| {
            let blob = field(1, body);
            let header = [field(1, kind.as_bytes()), vec![3 << 3], varint(blob.len() as u64)].concat();
            [&(header.len() as u32).to_be_bytes()[..], &header, &blob].concat()
        };
        let strings = ["", "highway", "residential"].map(|text| field(1, text.as_bytes())).concat();
        let ids = signed(id_steps);
        let dense = [field(1, &ids), field(8, &signed([0; 3])), field(9, &signed([100_000_000, 8983, 8983]))].concat();
        let way = [vec![1 << 3, 1], field(2, &[1]), field(3, &[2]), field(8, &ids)].concat();
        let data = [field(1, &strings), field(2, &field(3, &way)), field(2, &field(2, &dense))].concat();
        [block("OSMHeader", &field(4, b"DenseNodes")), block("OSMData", &data)].concat()
    }
}
