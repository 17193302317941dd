//! Reading areas from OpenStreetMap's forms.

use cordon_core::Point;
use cordon_map::{Contents, FeatureKind, Map, RoadMap};
use serde_json::{Value, json};

use crate::support::*;

/// A road, then the corners of a house and of its court, in ten-thousandths of a degree.
const NODES: [[f64; 2]; 10] = [
    [0.0, -1.0],
    [9.0, -1.0],
    [0.0, 0.0],
    [6.0, 0.0],
    [6.0, 6.0],
    [0.0, 6.0],
    [2.0, 2.0],
    [4.0, 2.0],
    [4.0, 4.0],
    [2.0, 4.0],
];
/// The road, the house's outline in two halves that run against each other, and the court.
const WAYS: [&[usize]; 4] = [&[0, 1], &[2, 3, 4], &[2, 5, 4], &[6, 7, 8, 9, 6]];
const ROLES: [&str; 4] = ["", "outer", "outer", "inner"];

fn lat_lon(node: usize) -> [f64; 2] {
    [NODES[node][1] * 1e-4, 10.0 + NODES[node][0] * 1e-4]
}

/// With positions in the nodes, or as Overpass's `out geom` gives them.
pub fn xml(tag: &str, is_geom: bool) -> String {
    let at = |node: usize| format!("lat='{}' lon='{}'", lat_lon(node)[0], lat_lon(node)[1]);
    let corners =
        |way: usize, each: &dyn Fn(usize) -> String| WAYS[way].iter().map(|&node| each(node)).collect::<String>();
    let mut text = format!(
        "<osm><way id='0'>{}<tag k='highway' v='path'/></way>",
        corners(0, &|it| format!("<nd ref='{it}' {}/>", at(it)))
    );
    text += "<relation id='1'>";
    for (way, role) in ROLES.iter().enumerate().skip(1) {
        let inline = if is_geom { corners(way, &|node| format!("<nd {}/>", at(node))) } else { String::new() };
        text += &format!("<member type='way' ref='{way}' role='{role}'>{inline}</member>");
    }
    text += &format!("<member type='node' ref='1' role='label'/><tag k='type' v='multipolygon'/>{tag}</relation>");
    if !is_geom {
        text.extend(
            (1..4).map(|way| format!("<way id='{way}'>{}</way>", corners(way, &|it| format!("<nd ref='{it}'/>")))),
        );
        text.extend((2..10).map(|node| format!("<node id='{node}' {}/>", at(node))));
    }
    text + "</osm>"
}

fn overpass_json(is_geom: bool) -> String {
    let at = |&node: &usize| json!({"type": "node", "id": node, "lat": lat_lon(node)[0], "lon": lat_lon(node)[1]});
    let geometry = |way: usize| WAYS[way].iter().filter(|_| is_geom).map(at).collect::<Value>();
    let members: Value =
        (1..4).map(|way| json!({"type": "way", "ref": way, "role": ROLES[way], "geometry": geometry(way)})).collect();
    let mut elements = vec![
        json!({"type": "way", "id": 0, "nodes": WAYS[0], "geometry": geometry(0), "tags": {"highway": "path"}}),
        json!({"type": "relation", "id": 1, "members": members, "tags": {"type": "multipolygon", "building": "yes"}}),
    ];
    if !is_geom {
        elements.extend(
            (1..4)
                .map(|way| json!({"type": "way", "id": way, "nodes": WAYS[way]}))
                .chain((0..10).map(|node| at(&node))),
        );
    }
    json!({"elements": elements}).to_string()
}

fn geojson() -> String {
    let line =
        |nodes: &[usize]| nodes.iter().map(|&node| json!([lat_lon(node)[1], lat_lon(node)[0]])).collect::<Value>();
    let rings = [line(&[2, 3, 4, 5, 2]), line(WAYS[3])];
    let road =
        json!({"properties": {"highway": "path"}, "geometry": {"type": "LineString", "coordinates": line(WAYS[0])}});
    let house = json!({"properties": {"building": "yes", "tunnel": null}, "geometry": {"type": "MultiPolygon", "coordinates": [rings]}});
    json!({"features": [road, house]}).to_string()
}

const BUILDING: &str = "<tag k='building' v='yes'/>";

fn kinds(roads: &RoadMap) -> Vec<(FeatureKind, Vec<usize>)> {
    roads.features().iter().map(|feature| (feature.kind, feature.rings.iter().map(Vec::len).collect())).collect()
}

#[test]
fn a_house_with_a_court_reads_the_same_in_every_form_and_moves_no_origin() {
    let bare = roads(load(xml("", true)).unwrap());
    assert!(bare.features().is_empty());
    let first = roads(load(xml(BUILDING, false)).unwrap());
    assert_eq!(kinds(&first), [(FeatureKind::Building, vec![4, 4])]);
    assert_eq!((first.datum(), measure(&first)), (bare.datum(), measure(&bare)));
    for text in [xml(BUILDING, true), overpass_json(false), overpass_json(true), geojson()] {
        assert_eq!(roads(load(&text).unwrap()).features(), first.features(), "{text}");
    }
}

#[test]
fn an_outer_way_that_carries_the_tags_does_not_fill_the_hole() {
    let closed = |text: String| {
        text.replace(
            "<nd ref='2'/><nd ref='3'/><nd ref='4'/>",
            &format!("<nd ref='2'/><nd ref='3'/><nd ref='4'/><nd ref='5'/><nd ref='2'/>{BUILDING}"),
        )
    };
    for own_tag in ["", BUILDING] {
        let text = closed(xml(own_tag, false)).replace("<member type='way' ref='2' role='outer'></member>", "");
        assert_eq!(kinds(&roads(load(text).unwrap())), [(FeatureKind::Building, vec![4, 4])]);
    }
}

#[test]
fn a_broken_outline_stops_nobody_but_still_blocks_sight_or_is_crossed() {
    let broken = |tag: &str| {
        let map = load(xml(tag, false).replace("<node id='5'", "<node id='55'")).unwrap();
        assert_warns(map.warnings(), "part of their outline missing");
        roads(map)
    };
    assert_eq!(kinds(&broken(BUILDING)), [(FeatureKind::Wall, vec![]), (FeatureKind::Wall, vec![])]);
    assert_eq!(kinds(&broken("<tag k='natural' v='water'/>")), []);
    let cut = xml("", false).replace("</way><way id='2'>", &format!("{BUILDING}</way><way id='2'>"));
    assert_eq!(kinds(&roads(load(cut.replace("multipolygon", "site")).unwrap())), [(FeatureKind::Wall, vec![])]);
    let square = broken("<tag k='highway' v='pedestrian'/>");
    assert_eq!((kinds(&square), square.features()[0].drivable), (vec![(FeatureKind::Square, vec![4])], false));
}

#[test]
fn squares_and_road_works_add_nothing_to_the_length() {
    let length_m = measure(&roads(load(xml("", false)).unwrap())).0;
    let works = xml("", false).replace("</way><way id='2'>", "<tag k='highway' v='construction'/></way><way id='2'>");
    for text in [xml("<tag k='highway' v='pedestrian'/>", false), works.clone()] {
        let roads = roads(load(text).unwrap());
        assert!(roads.network().length_m() > length_m + 100.0);
        assert_near(measure(&roads).0, length_m, 1e-3);
    }
    assert!(measure(&load_with(works, "roads: {classes: [path, construction]}").unwrap()).0 > length_m + 100.0);
}

#[test]
fn a_gate_is_read_where_it_lies_on_a_fence() {
    let fenced = xml("", false).replace("</way><way id='2'>", "<tag k='barrier' v='fence'/></way><way id='2'>");
    let gate = |text: String, node: usize| {
        let (at, end) = (format!("<node id='{node}'"), "><tag k='barrier' v='gate'/></node>");
        let (before, after) = text.split_once(&at).unwrap();
        format!("{before}{at}{}", after.replacen("/>", end, 1))
    };
    let found = kinds(&roads(load(gate(gate(fenced, 3), 7)).unwrap()));
    assert_eq!(found, [(FeatureKind::Fence, vec![]), (FeatureKind::Gate, vec![])]);
}

#[test]
fn features_from_plain_values_are_checked() {
    let with = |feature| {
        RoadMap::with_features(cordon_core::Network::new(vec![], vec![]).unwrap(), vec![], vec![feature], None)
    };
    let corners = |x: f64| vec![Point::new(0.0, 0.0), Point::new(x, 0.0), Point::new(0.0, 9.0)];
    assert_fails(with(cordon_map::Feature::line(FeatureKind::Water, corners(9.0))), &["features[0]", "is an area"]);
    assert_fails(with(cordon_map::Feature::area(FeatureKind::Water, vec![corners(f64::NAN)])), &["finite"]);
    assert_fails(with(cordon_map::Feature::area(FeatureKind::Water, vec![vec![]])), &["three corners"]);
    let summary = Map::Roads(with(cordon_map::Feature::area(FeatureKind::Roof, vec![corners(9.0)])).unwrap()).summary();
    assert!(matches!(summary.contents, Contents::Network { length_m: 0.0, buildings: 1, .. }));
}
