use serde_json::{Value, json};

use crate::harness::*;

#[test]
fn geojson_is_in_longitude_and_latitude() {
    let desk = Desk::with_site(&with(lanes(1, 1), json!({"origin": {"lat": 60, "lon": 25}, "placement": [[100, 0]]})));
    assert_eq!(desk.json("solve site.json --geojson plan.geojson")["origin"], json!({"lat": 60.0, "lon": 25.0}));
    let collection = desk.read_json("plan.geojson");
    let coordinates = |kind: &str| {
        let feature = list(&collection["features"]).iter().find(|feature| feature["properties"]["kind"] == kind);
        &feature.unwrap_or_else(|| panic!("no {kind}"))["geometry"]["coordinates"]
    };
    // At 60° north, a degree of longitude is 55,800 m and one of latitude 111,412 m.
    assert_near(&coordinates("post")[0], 25.0 + 100.0 / 55_800.0, 1e-7);
    assert_near(&coordinates("post")[1], 60.0, 1e-7);
    assert_eq!(coordinates("starts"), &json!([[25.0, 60.0]]));
    assert_eq!(coordinates("worst_route")[0], coordinates("starts")[0]);
    let ring = list(&coordinates("footprint")[0]);
    assert_eq!(ring.first(), ring.last());
    let in_metres =
        |index: usize| ((number(&ring[index][0]) - 25.0) * 55_800.0, (number(&ring[index][1]) - 60.0) * 111_412.0);
    let sides = (1..ring.len()).map(|index| (in_metres(index - 1), in_metres(index)));
    let anticlockwise_area: f64 = sides.map(|(a, b)| (a.0 * b.1 - a.1 * b.0) / 2.0).sum();
    assert_near(&json!(anticlockwise_area), 100.0 * std::f64::consts::PI, 5.0);
}

/// The geometries of a footprint and of a route, with a post 100 m east of the origin, on a lane that runs east.
fn footprint_and_route(lat: f64, lon: f64) -> [Value; 2] {
    let site = with(lanes(1, 1), json!({"origin": {"lat": lat, "lon": lon}, "placement": [[100, 0]]}));
    let desk = Desk::with_site(&site);
    desk.run("solve site.json --geojson plan.geojson");
    let collection = desk.read_json("plan.geojson");
    ["footprint", "worst_route"].map(|kind| {
        let feature = list(&collection["features"]).iter().find(|feature| feature["properties"]["kind"] == kind);
        feature.unwrap()["geometry"].clone()
    })
}

#[test]
fn geojson_is_cut_at_the_antimeridian() {
    // The antimeridian passes 3 m east of the post.
    let [footprint, route] = footprint_and_route(60.0, 180.0 - 103.0 / 55_800.0);
    assert_eq!([&footprint["type"], &route["type"]], ["MultiPolygon", "MultiLineString"]);
    let [west, east] = list(&route["coordinates"]) else { panic!("{route}") };
    let end = list(west).last().unwrap();
    assert_eq!([end, &east[0]], [&json!([180.0, end[1]]), &json!([-180.0, end[1]])]);

    let area = |polygon: &Value| {
        let ring = list(&polygon[0]);
        assert_eq!(ring.first(), ring.last());
        assert!(ring.iter().any(|at| number(&at[0]).abs() == 180.0), "{polygon}");
        let in_metres = |at: &Value| ((number(&at[0]) - number(&ring[0][0])) * 55_800.0, number(&at[1]) * 111_412.0);
        let sides = ring.windows(2).map(|side| (in_metres(&side[0]), in_metres(&side[1])));
        sides.map(|(a, b)| (a.0 * b.1 - a.1 * b.0) / 2.0).sum::<f64>()
    };
    let [west, east] = list(&footprint["coordinates"]) else { panic!("{footprint}") };
    // A disc of 10 m, parted by a chord 3 m from its centre.
    assert_near(&json!(area(west)), 216.2, 4.0);
    assert_near(&json!(area(east)), 98.0, 4.0);
}

#[test]
fn geojson_that_only_touches_the_antimeridian_stays_whole() {
    let [footprint, route] = footprint_and_route(60.0, 180.0);
    assert_eq!([&footprint["type"], &route["type"]], ["Polygon", "LineString"]);
    assert_eq!(route["coordinates"][0], json!([-180.0, 60.0]));
}

#[test]
fn geojson_needs_a_place_on_earth() {
    Desk::with_site(&lanes(1, 1)).refuses("solve site.json --geojson plan.geojson", &["site.json", "origin"]);
}

#[test]
fn the_report_compares_with_min_cut_and_fixed_posts() {
    // The cut is the lanes' ends, where a robot sees half a pass. Fixed posts leave a lane open.
    let desk = Desk::with_site(&lanes(2, 1));
    desk.run("solve site.json --report report.html");
    let figure = |name: &str, value: &str| format!("<dt>{name}</dt><dd class=\"value\">{value}</dd>");
    let figures =
        [figure("Guarantee", "31.60%"), figure("Min-cut posts", "19.67%"), figure("Best fixed formation", "0.00%")];
    assert_says(&desk.read("report.html"), &figures.each_ref().map(String::as_str));
}

#[test]
fn a_start_that_is_also_a_goal_can_still_be_shown() {
    let desk = Desk::with_site(&with(lanes(1, 1), json!({"goals": ["in0"], "origin": {"lat": 0, "lon": 0}})));
    desk.run("solve site.json --report report.html --svg plan.svg --geojson plan.geojson");
    for name in ["report.html", "plan.svg"] {
        let text = desk.read(name);
        assert!(text.contains("at least 0.00%") && !text.contains("NaN"), "{name}");
    }
    let collection = desk.read_json("plan.geojson");
    assert_eq!(
        list(&collection["features"]).last().unwrap()["geometry"]["coordinates"],
        json!([[0.0, 0.0], [0.0, 0.0]])
    );
}

#[test]
fn the_committed_schema_is_current() {
    let committed = std::fs::read_to_string(in_checkout("docs/scenario.schema.json")).unwrap();
    let is_current = Desk::new().run("schema").out.lines().eq(committed.lines());
    assert!(is_current, "run: cargo run -q -- schema > docs/scenario.schema.json");
}

#[test]
fn completions_know_the_options() {
    let desk = Desk::new();
    for shell in ["bash", "zsh", "fish"] {
        let script = desk.run(&format!("completions {shell}")).out;
        assert_says(&script, &["sweep", "time-limit", "min-cut"]);
        assert_eq!(desk.json(&format!("completions {shell}"))["script"], script);
    }
}
