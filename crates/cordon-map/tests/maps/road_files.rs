//! Each road format, and the `roads` keys.

use std::io::Write;

use cordon_core::Point;
use cordon_map::{Datum, Format, LatLon, RoadMap};

use crate::support::sample::*;
use crate::support::*;

#[test]
fn every_format_is_told_by_its_content_and_counts_each_stretch_once() {
    use Format::*;
    for (text, format) in ALL.into_iter().zip([OsmXml, OsmJson, GeoJson, Nav2Route, GraphMl, Rmf, Network]) {
        let map = load(text).unwrap();
        assert_eq!(map.summary().format, format);
        let (length_m, parts) = measure(&roads(map));
        assert!((length_m - 300.0).abs() < 0.15 && parts == 1, "{format}: {length_m} m in {parts} parts");
    }
    let map = load(pbf([5, 1, 1])).unwrap();
    assert_eq!(map.summary().format, OsmPbf);
    assert!(map.attribution().unwrap().contains("OpenStreetMap"));
    assert_near(measure(&roads(map)).0, 200.0, 0.01);
}

#[test]
fn packed_files_are_read_and_truncated_ones_refused() {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(OSM.as_bytes()).unwrap();
    bzip2.write_all(OSM.as_bytes()).unwrap();
    for packed in [gzip.finish().unwrap(), bzip2.finish().unwrap()] {
        assert_eq!(load(&packed).unwrap(), load(OSM).unwrap());
        assert_fails(load(&packed[..packed.len() - 9]), &["map.dat", "truncated"]);
    }
}

#[test]
fn no_truncated_file_passes_for_a_smaller_map() {
    let pbf = pbf([5, 1, 1]);
    for whole in
        [OSM, OVERPASS, GEOJSON, NAV2, GRAPHML].map(|text| text.trim().as_bytes()).into_iter().chain([&pbf[..]])
    {
        for end in (0..whole.len()).step_by(3) {
            assert!(load(&whole[..end]).is_err(), "{}", String::from_utf8_lossy(&whole[..end]));
        }
    }
    let cut_short = OSM.replace("</osm>", "<remark> runtime error: Query timed out </remark></osm>");
    assert_fails(load(cut_short), &["incomplete"]);
}

#[test]
fn a_way_is_split_at_a_missing_node_and_never_bridged() {
    let map = load(OSM.replace("<node id='2'", "<node visible='false' id='2'").replace("<nd ref='5'/>", "")).unwrap();
    assert_warns(map.warnings(), "2 ways name nodes that are not in the file");
    assert_near(measure(&roads(map)).0, 100f64.hypot(100.0), 0.01);
}

/// Each edge's first and last name, sorted.
fn one_way_edges(roads: &RoadMap) -> Vec<[&str; 2]> {
    let edges = roads.network().edges().iter().filter(|edge| edge.one_way);
    let mut names: Vec<_> = edges.map(|edge| [edge.from, edge.to].map(|node| roads.names()[node].as_str())).collect();
    names.sort_unstable();
    names
}

#[test]
fn one_way_roads_bind_the_intruder_only_on_request() {
    let cases: [(_, &[[&str; 2]]); 4] =
        [(OSM, &[["2", "-1"], ["3", "2"]]), (NAV2, &[["0", "7"]]), (GRAPHML, &[["1", "2"]]), (RMF, &[["1", "dock"]])];
    for (text, expected) in cases {
        assert!(one_way_edges(&load_with(text, "").unwrap()).is_empty());
        assert_eq!(one_way_edges(&load_with(text, "roads: {obey_one_way: true}").unwrap()), expected);
    }
    assert_eq!(one_way_edges(&load_with(NETWORK, "").unwrap()), [["entrée", "c"]]);
    assert!(one_way_edges(&load_with(NETWORK, "roads: {obey_one_way: no}").unwrap()).is_empty());
}

#[test]
fn classes_choose_the_roads_and_leave_the_frame_alone() {
    let length = |text, keys| measure(&load_with(text, keys).unwrap()).0;
    assert_near(length(OSM, "roads: {classes: [Residential, motorway]}"), 200.0, 0.01);
    assert_near(length(OSM, "roads: {exclude_classes: [residential]}"), 100.0, 0.01);
    assert_near(length(OSM, "roads: {classes: [proposed]}"), 141.42, 0.01);
    assert_near(length(GRAPHML, "roads: {classes: [primary]}"), 200.0, 0.1);
    assert_near(length(GRAPHML, "roads: {classes: [steps]}"), 100.0, 0.1);
    assert_eq!(load_with(OSM, "roads: {classes: [footway]}").unwrap().datum(), load(OSM).unwrap().datum());
    assert_fails(
        load_with(OSM, "roads: {classes: [residental]}"),
        &["scenario.yaml", "roads.classes", "`residential`"],
    );
    assert_fails(load_with(OSM, "roads: {classes: [motorway]}"), &["roads.classes", "no road"]);
    assert_fails(load_with(NAV2, "roads: {robot_classes: [path]}"), &["roads.robot_classes", "no `highway` classes"]);
}

#[test]
fn speeds_and_robot_classes_reach_the_edges() {
    let traffic = |text, keys| {
        let roads = load_with(text, keys).unwrap();
        let edges = roads.network().edges().iter();
        edges.map(|edge| (edge.speed_mps.map(|speed| (speed * 1e3).round() / 1e3), edge.drivable)).collect::<Vec<_>>()
    };
    let keys = "roads: {speeds_mps: {residential: 8, footway: 2}, robot_classes: [residential]}";
    assert_eq!(traffic(OSM, keys), [(Some(8.0), true), (Some(8.0), true), (Some(2.0), false)]);
    let keys = "roads: {use_maxspeed: true, speeds_mps: {residential: 8}}";
    assert_eq!(traffic(OSM, keys), [(Some(11.176), true), (Some(11.176), true), (Some(11.176), true)]);
    assert_eq!(traffic(NAV2, "roads: {use_maxspeed: true}"), [(Some(2.0), true); 2]);
    // The lane back has no limit, so the intruder keeps its own speed there.
    assert_eq!(traffic(RMF, "roads: {use_maxspeed: true}"), [(None, true), (None, true)]);
    // A robot cannot take the steps that are part of the first edge.
    assert_eq!(traffic(GRAPHML, "roads: {robot_classes: [service, primary]}"), [(None, false), (None, true)]);
}

#[test]
fn a_scenario_can_name_a_node_in_the_middle_of_a_way() {
    let folder = Folder::new();
    folder.write("map", pbf([5, 1, 1]));
    let path = folder.write("scenario", format!("map: map\nstarts: [5]\ngoals: ['6']\n{TEAM}"));
    let game = site_of(&cordon_map::Scenario::load(path).unwrap()).unwrap().game;
    assert_near(game.network.nodes()[game.starts[0]].distance(game.network.nodes()[game.goals[0]]), 100.0, 0.01);
}

fn lines(coordinates: &str) -> String {
    format!(r#"{{"type": "MultiLineString", "coordinates": {coordinates}}}"#)
}

#[test]
fn ends_that_nearly_meet_get_a_warning_and_can_be_snapped() {
    // An undershoot, an end right on a line, and four ends round one junction.
    let text = lines(
        "[[[200, 0], [300, 0]], [[220, 0.4], [220, 50]], [[240, 0], [240, -50]], [[300.1, 0], [350, 0]],
          [[300.3, 0.3], [300, 50]], [[300.3, 0.4], [340, 50]]]",
    );
    let map = load(&text).unwrap();
    assert_warns(map.warnings(), "6 line ends nearly meet");
    assert_eq!(measure(&roads(map)).1, 6);
    assert_eq!(measure(&load_with(&text, "roads: {snap_m: 0.2}").unwrap()).1, 3);
    let snapped = load_with(&text, "roads: {snap_m: 0.5, crs: local}").unwrap();
    assert_eq!(measure(&snapped).1, 1);
    assert_eq!(cordon_map::Map::Roads(snapped).warnings(), [""; 0]);
}

#[test]
fn crossings_are_joined_on_request() {
    let text = lines("[[[200, 0], [300, 0]], [[250, -50], [250, 50]], [[220, -30], [280, 30]], [[290, 0], [320, 0]]]");
    assert_warns(load(&text).unwrap().warnings(), "join_crossings");
    let (length_m, parts) = measure(&load_with(&text, "roads: {join_crossings: true}").unwrap());
    assert_eq!(parts, 1);
    assert_near(length_m, 220.0 + 60f64.hypot(60.0), 1e-6);
}

#[test]
fn coordinate_systems_give_true_metres() {
    let with_crs = |name: &str, line: &str| {
        load(format!(
            r#"{{"type": "LineString", "crs": {{"properties": {{"name": "{name}"}}}}, "coordinates": {line}}}"#
        ))
    };
    let length = |name, line| measure(&roads(with_crs(name, line).unwrap())).0;
    // Web Mercator doubles lengths at 60° north, and New York's state plane is in feet.
    assert_near(length("EPSG:3857", "[[0, 8399738], [1000, 8399738]]"), 501.26, 0.05);
    assert_near(length("epsg:2263", "[[990000, 200000], [991000, 200000]]"), 304.8, 0.05);
    assert_near(length("EPSG:26715", "[[500000, 4000000], [501000, 4000000]]"), 1000.4, 0.05);
    assert_near(length("urn:ogc:def:crs:OGC:1.3:CRS84", "[[179.999, 0], [-179.999, 0]]"), 222.64, 0.01);
    assert_fails(with_crs("EPSG:99999", "[[0, 0], [1, 1]]"), &["crs", "not a known"]);
    assert_fails(load(lines("[[[0, 0], [50, 0]]]")), &["1000 km", "`local`"]);
    assert_fails(load(lines("[[[35.1, 139.1], [35.2, 139.2]]]")), &["swapped"]);
}

#[test]
fn the_datum_agrees_with_geodesics_and_with_its_inverse() {
    use geo::{Destination, Geodesic};
    for (lat, lon) in [(60.17, 24.94), (-33.9, 151.2), (0.0, 179.99), (89.0, -70.0)] {
        let datum = Datum::new(LatLon { lat, lon }).unwrap();
        for bearing in [0.0, 35.0, 90.0, 200.0] {
            let end = Geodesic.destination(geo::Point::new(lon, lat), bearing, 10_000.0);
            let point = datum.to_map(LatLon { lat: end.y(), lon: end.x() }).unwrap();
            let (east, north) = f64::to_radians(bearing).sin_cos();
            assert_near(point.distance(Point::new(east, north) * 10_000.0), 0.0, 0.01);
            assert_near(datum.to_map(datum.to_lat_lon(point)).unwrap().distance(point), 0.0, 1e-6);
        }
        assert_eq!(datum.to_map(LatLon { lat: -lat, lon: lon - 180f64.copysign(lon) }), None);
    }
}

#[test]
fn an_open_rmf_level_must_be_chosen_for_planning() {
    let text = format!("{RMF}  L2:\n    lanes: [[0, 1, {{}}]]\n    vertices: [[0, 1, {{}}], [7, 1, {{}}]]\n");
    assert_eq!(measure(&roads(load(&text).unwrap())), (307.0, 2));
    assert_fails(load_with(&text, ""), &["roads.level", "`L1`, `L2`"]);
    assert_eq!(measure(&load_with(&text, "roads: {level: l2}").unwrap()), (7.0, 1));
}

#[test]
fn a_map_survives_the_trip_through_plain_values() {
    for text in ALL {
        let read = roads(load(text).unwrap());
        let datum = read.datum().map(|datum| Datum::new(datum.origin()).unwrap());
        let copy = |names| RoadMap::new((**read.network()).clone(), names, datum);
        assert_eq!(copy(read.names().to_vec()).unwrap(), read);
        assert_fails(copy(vec!["twin".into(); read.names().len()]), &["two nodes named `twin`"]);
        assert_fails(copy(Vec::new()), &["0 names"]);
    }
}
