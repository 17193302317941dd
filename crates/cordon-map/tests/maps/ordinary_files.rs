//! Files as robots, Overpass and GIS programs write them.

use cordon_map::{Map, Scenario};

use crate::support::sample::*;
use crate::support::*;

const IMAGE: &str = "P2 2 1 255 0 255\n";

fn grid_with(from: &str, to: &str) -> cordon_map::Result<Map> {
    let folder = Folder::new();
    folder.write("floor.img", IMAGE);
    Map::load(folder.write("floor.yaml", GRID.replace(from, to)))
}

#[test]
fn an_image_is_found_beside_its_file_whatever_folder_the_robot_kept_it_in() {
    for folder in ["/home/nobody/ws/maps/", "../../old/", "~/no-such-maps/", r"C:\maps\", "package://site/maps/"] {
        let map = grid_with("floor.img", &format!("{folder}floor.img")).unwrap();
        assert_eq!(map, grid_with("", "").unwrap());
        assert_warns(map.warnings(), "`floor.img` beside this file was read");
    }
    assert_fails(grid_with("floor.img", "/home/nobody/other.img"), &["image", "/home/nobody/other.img"]);
    assert_fails(grid_with("floor.img", "/home/nobody/"), &["image", "not a file"]);
}

#[test]
fn a_yaw_that_is_no_number_is_zero() {
    for yaw in ["-nan", "nan", ".nan", ".NaN", "-nan(ind)"] {
        let map = grid_with("0.0]", &format!("{yaw}]")).unwrap();
        assert_eq!(map, grid_with("", "").unwrap());
        assert_warns(map.warnings(), "yaw is not a number");
    }
    assert_fails(grid_with("-1.0", "-nan"), &["origin[0]"]);
}

#[test]
fn ways_without_node_ids_meet_where_their_points_do() {
    for text in [POINTS_JSON, POINTS_XML] {
        let map = load(text).unwrap();
        assert_warns(map.warnings(), "1 ways name nodes that are not in the file");
        let roads = roads(map);
        let (length_m, parts) = measure(&roads);
        assert!((length_m - 300.0).abs() < 0.01 && parts == 1, "{length_m} m in {parts} parts");
        assert!(roads.names().iter().all(String::is_empty));
    }
    let with_ids = r#"[{"type": "way", "nodes": [7, 8], "tags": {"highway": "path"},
        "geometry": [{"lat": 0, "lon": 10}, {"lat": 0.001, "lon": 10}]},"#;
    assert_eq!(measure(&roads(load(POINTS_JSON.replacen('[', with_ids, 1)).unwrap())).1, 1);
    assert_fails(load(POINTS_JSON.replace("geometry", "bounds")), &["elements[0]", "out geom"]);
    assert_fails(load(POINTS_JSON.replacen("way", "way.", 1)), &["elements[0].type", "`way.`"]);
    assert_fails(load(POINTS_JSON.replacen("\"lat\": 0", "\"lat\": null", 1)), &["elements[0].geometry[0].lat"]);
    assert!(load(POINTS_JSON.replacen('[', r#"[{"type": "count", "tags": {"ways": "2"}},"#, 1)).is_ok());
    let square = r#"[{"type": "relation", "tags": {"type": "multipolygon", "place": "square"}},"#;
    assert_warns(load(POINTS_JSON.replacen('[', square, 1)).unwrap().warnings(), "outline missing");
}

#[test]
fn a_sequence_of_features_is_their_collection() {
    let features: Vec<&str> = SEQUENCE.lines().collect();
    let whole = load(format!(r#"{{"type": "FeatureCollection", "features": [{}]}}"#, features.join(","))).unwrap();
    for (before, after) in [("", "\n"), ("\u{1e}", "\n"), ("", "\r\n\r\n"), ("", "")] {
        let text: String = features.iter().flat_map(|feature| [before, feature, after]).collect();
        assert_eq!(load(text).unwrap(), whole);
    }
    assert_near(measure(&roads(load(format!("\u{1e}{}\n", features[0])).unwrap())).0, 200.0, 0.01);
    assert_fails(load(&SEQUENCE[..SEQUENCE.len() - 9]), &["line 2", "truncated"]);
    assert_fails(load(format!("{SEQUENCE}{{\"type\": \"Road\"}}")), &["record[2].type"]);
    assert_fails(load(format!("{SEQUENCE}{GEOJSON}")), &["record[2].crs", "one system"]);
    assert_fails(SEQUENCE.parse::<Scenario>(), &["line 2"]);
}

#[test]
fn geojson_may_have_members_of_any_name() {
    let names = "resolution image occupied_thresh elements levels nodes edges network starts geometryType \
                 format_version geometry geometries features coordinates";
    for name in names.split(' ') {
        for (owner, own) in [("FeatureCollection", "features"), ("Feature", "geometry"), ("LineString", "coordinates")]
        {
            let owner = format!("\"type\": \"{owner}\",");
            let text = GEOJSON.replace(&owner, &format!("{owner} \"{name}\": [{{\"L1\": 5}}],"));
            assert!(name == own || load(text).unwrap() == load(GEOJSON).unwrap(), "{name} in {owner}");
        }
    }
}

#[test]
fn pbf_may_be_packed_with_lz4_and_hold_blocks_of_other_programs() {
    let plain = load(pbf([5, 1, 1])).unwrap();
    assert_eq!(load(pbf_with([5, 1, 1], lz4_body)).unwrap(), plain);
    let other = pbf_block("SpatialIndex", b"\xff\xff not a message");
    for bytes in [[pbf([5, 1, 1]), other.clone()].concat(), [other, pbf([5, 1, 1])].concat()] {
        let map = load(bytes).unwrap();
        assert_warns(map.warnings(), "`SpatialIndex`");
        assert_eq!(map, plain);
    }
    assert_fails(load([pbf([5, 1, 1]), pbf_block("OSMDa7a", b"")].concat()), &["damaged", "`OSMDa7a`"]);
    assert_fails(load([pbf([5, 1, 1]), vec![0]].concat()), &["truncated"]);
    assert_fails(load(pbf_with([5, 1, 1], |raw| field(7, raw))), &["zstd", "zlib or lz4"]);
    let too_large = |raw: &[u8]| [vec![2 << 3], varint(1 << 40), field(6, raw)].concat();
    assert_fails(load(pbf_with([5, 1, 1], too_large)), &["too large"]);
}

#[test]
fn history_is_refused_in_every_form() {
    let way = |version: u32, rest: &str| format!("<way id='9' version='{version}' {rest}/>");
    let with = |ways: [String; 2]| {
        load(OSM.replace("<relation", &format!("{}<node id='9' version='4'/>{}<relation", ways[0], ways[1])))
    };
    let json =
        r#"[{"type": "node", "id": 1, "version": 1}, {"type": "node", "id": 1, "version": 2, "visible": false},"#;
    let header = pbf_block("OSMHeader", &field(1, &field(4, b"HistoricalInformation")));
    for result in [with([way(1, ""), way(2, "visible='false'")]), load(OVERPASS.replacen('[', json, 1)), load(header)] {
        assert_fails(result, &["history", "osmium time-filter"]);
    }
    assert_eq!(with([way(3, ""), way(3, "")]).unwrap(), load(OSM).unwrap());
}

#[test]
fn other_formats_are_named_with_the_command_that_converts_them() {
    let building = "levels: {L1: {vertices: [[10, 20, 0, ''], [30, 20, 0, dock]], walls: [[0, 1, {}]]}}";
    let cases: [(&[u8], &str, &str); 12] = [
        (b"<?xml version='1.0'?><kml xmlns='k'><Document/></kml>", "KML", "ogr2ogr -f GeoJSON map.geojson"),
        (b"PK\x03\x04\x14\0doc.kml", "KMZ", "ogr2ogr"),
        (b"<gpx version='1.1'><trk/></gpx>", "GPX", "map.dat tracks`"),
        (b"999\r\nZeichnung f\xfcr\r\n  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF", "crs: local"),
        (b"AutoCAD Binary DXF\r\n\x1a\0", "DXF", "ogr2ogr"),
        (br#"{"features": [{"attributes": {}, "geometry": {"paths": [[[0, 0], [1, 1]]]}}]}"#, "Esri JSON", "ogr2ogr"),
        (br#"{"type": "Topology", "objects": {}, "arcs": []}"#, "TopoJSON", "ogr2ogr"),
        (b"<ogr:FeatureCollection xmlns:ogr='o'/>", "GML", "ogr2ogr"),
        (b"SQLite format 3\0", "GeoPackage", "ogr2ogr"),
        (building.as_bytes(), "Open-RMF building file", "building_map_generator nav"),
        (br#"{"format_version": "0.1", "levels": {"1": {}}}"#, "Open-RMF site file", "--export-nav"),
        (b"(\n  format_version: \"0.1\",\n)", "Open-RMF site file", "rmf_site_editor"),
    ];
    for (bytes, name, command) in cases {
        assert_fails(load(bytes), &[name, command]);
    }
    assert_fails(Map::load(Folder::new().write("Bob's paths.kml", "<kml/>")), &[r"Bob'\''s paths.kml'`"]);
}
