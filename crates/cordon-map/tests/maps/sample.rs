//! A small file of each format. Most have 300 m of road, give or take the Earth's curve.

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

/// Overpass's `out tags geom`, with a point that lay outside the box.
pub const POINTS_JSON: &str = r#"{"elements": [
  {"type": "way", "id": 1, "tags": {"highway": "track"},
   "geometry": [{"lat": 0, "lon": 10}, {"lat": 0, "lon": 10.00089832}, {"lat": 0, "lon": 10.00179663}]},
  {"type": "way", "id": 2, "tags": {"highway": "path"},
   "geometry": [{"lat": 0, "lon": 10.00089832}, {"lat": 0.00090437, "lon": 10.00089832}, null]}]}
"#;

pub const POINTS_XML: &str = "<osm version='0.6'>
  <way id='1' version='2'><nd lat='0' lon='10'/><nd lat='0' lon='10.00089832'/><nd lat='0' lon='10.00179663'/>
    <tag k='highway' v='track'/></way>
  <way id='2' version='1'><nd lat='0' lon='10.00089832'/><nd lat='0.00090437' lon='10.00089832'/><nd/>
    <tag k='highway' v='path'/></way>
</osm>
";

pub const SEQUENCE: &str = concat!(
    r#"{"type": "Feature", "properties": {"highway": "track", "other_tags": "\"maxspeed\"=>\"30\""}, "#,
    r#""geometry": {"type": "LineString", "coordinates": [[10, 0], [10.00089832, 0], [10.00179663, 0]]}}"#,
    "\n",
    r#"{"type": "Feature", "properties": {"highway": "path"}, "#,
    r#""geometry": {"type": "LineString", "coordinates": [[10.00089832, 0], [10.00089832, 0.00090437]]}}"#,
    "\n"
);

pub fn varint(mut value: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while value > 127 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    bytes.push(value as u8);
    bytes
}

pub fn field(number: u8, body: &[u8]) -> Vec<u8> {
    [&[number << 3 | 2][..], &varint(body.len() as u64), body].concat()
}

pub fn pbf_block(label: &str, body: &[u8]) -> Vec<u8> {
    let header = [field(1, label.as_bytes()), vec![3 << 3], varint(body.len() as u64)].concat();
    [&(header.len() as u32).to_be_bytes()[..], &header, body].concat()
}

pub fn lz4_body(raw: &[u8]) -> Vec<u8> {
    [vec![2 << 3], varint(raw.len() as u64), field(6, &lz4_flex::block::compress(raw))].concat()
}

/// [`OSM`]'s main road as uncompressed PBF, with dense nodes.
pub fn pbf(id_steps: [i64; 3]) -> Vec<u8> {
    pbf_with(id_steps, |raw| field(1, raw))
}

/// `pack` makes a block's body of its content.
pub fn pbf_with(id_steps: [i64; 3], pack: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let signed = |values: [i64; 3]| values.map(|value| varint((value << 1 ^ value >> 63) as u64)).concat();
    let strings = ["", "highway", "residential"].map(|text| field(1, text.as_bytes())).concat();
    let ids = signed(id_steps);
    let dense = [field(1, &ids), field(8, &signed([0; 3])), field(9, &signed([100_000_000, 8983, 8983]))].concat();
    let way = [vec![1 << 3, 1], field(2, &[1]), field(3, &[2]), field(8, &ids)].concat();
    let data = [field(1, &strings), field(2, &field(3, &way)), field(2, &field(2, &dense))].concat();
    [pbf_block("OSMHeader", &pack(&field(4, b"DenseNodes"))), pbf_block("OSMData", &pack(&data))].concat()
}
