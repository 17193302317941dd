//! Bad scenarios and limits: each message names the place and the mend.

use cordon_map::{Map, Scenario};

use crate::support::*;

const GOOD: &str = "network: {nodes: {gate: [0, 0], yard: [50, 0]}, edges: [[gate, yard]]}
origin: {lat: 60, lon: 25}
starts: [gate]
goals: [{x: 50, y: 0, radius_m: 2}]
defenders: 2
sensor: {model: gaussian, rate_hz: 0.5, sigma_m: 1, range_m: 3}
intruder:
  speed_mps: 1.5
";

#[test]
fn each_slip_is_named_with_its_file_and_its_mend() {
    let cases: [(&str, &str, &[&str]); 31] = [
        ("defenders", "defendres", &["unknown key `defendres`", "did you mean `defenders`"]),
        ("rate_hz", "rate", &["sensor:", "did you mean `rate_hz`"]),
        ("speed_mps", "speed_kmh", &["intruder:", "did you mean `speed_mps`"]),
        ("radius_m", "radius", &["goals[0]:", "did you mean `radius_m`"]),
        ("gaussian", "gausian", &["sensor.model:", "did you mean `gaussian`"]),
        ("sigma_m: 1, ", "", &["sensor.sigma_m: is missing"]),
        ("gaussian", "disk", &["sensor.sigma_m:", "belongs to `model: gaussian`"]),
        ("[gate]", "[gait]", &["starts[0]:", "did you mean `gate`"]),
        ("[gate, yard]", "[gate, yarrd]", &["network.edges[0]:", "did you mean `yard`"]),
        ("yard: [50, 0]", "yard: [50, 0], gate: [1, 1]", &["network.nodes:", "two nodes named `gate`"]),
        ("[gate]", "[]", &["starts: is empty"]),
        ("0.5", "0,5", &["sensor.rate_hz:", "decimal comma"]),
        ("1.5", "1,5", &["intruder.speed_mps:", "decimal comma"]),
        ("[50, 0]", "[50,5, 0]", &["network.nodes.yard:", "decimal comma"]),
        ("1.5", "1.5 m/s", &["intruder.speed_mps:", "plain number"]),
        ("1.5", "-1", &["intruder.speed_mps:", "positive"]),
        ("range_m: 3", "range_m: 0", &["sensor.range_m:", "positive"]),
        ("radius_m: 2", "radius_m: .inf", &["goals[0].radius_m:", "finite"]),
        ("[0, 0]", "[.nan, 0]", &["network.nodes.gate[0]:", "finite"]),
        ("defenders: 2", "defenders: 2.5", &["defenders:", "whole number"]),
        ("defenders: 2", "defenders: 1000000", &["defenders:", "1 to 1000"]),
        ("defenders: 2", "", &["defenders: is missing"]),
        ("defenders: 2", "defenders: 2\ndefenders: 3", &["defenders: is given twice"]),
        ("defenders: 2", "format: 2\nfuture: 1", &["format:", "update Cordon"]),
        ("defenders: 2", "placement: road", &["placement:", "did you mean `roads`"]),
        ("x: 50, y: 0", "x: 5000, y: 0", &["goals[0]:", "4950 m off the map", "x 0.0 to 50.0"]),
        ("x: 50, y: 0, radius_m", "lat: 25, lon: 60, beyond_m", &["goals[0]:", "swapped", "try lat: 60, lon: 25"]),
        ("y: 0", "y: 10", &["goals[0]: holds no road"]),
        ("x: 50", "lat: 60", &["goals[0]:", "either `x` and `y`"]),
        ("network", "```yaml\nnetwork", &["line 1", "remove the line"]),
        ("  speed", "\tspeed", &["line 8", "tabs"]),
    ];
    let folder = Folder::new();
    for (from, to, words) in cases {
        let path = folder.write("site.yaml", GOOD.replacen(from, to, 1));
        assert_fails(Scenario::load(path).and_then(|scenario| site_of(&scenario)), &[&["site.yaml: "], words].concat());
    }
}

#[test]
fn missing_and_mistaken_files_are_named() {
    let folder = Folder::new();
    let path = folder.write("site.yaml", format!("map: gone.osm\nstarts: [a]\ngoals: [b]\n{TEAM}"));
    assert_fails(Scenario::load(&path).unwrap().load_map(), &["site.yaml: map:", "gone.osm does not exist"]);
    assert_fails(Scenario::load(path.with_extension("yml")), &["site.yml", "no such file"]);
    assert_fails(Scenario::load(path.parent().unwrap()), &["is a folder"]);
    assert_fails(Map::load(&path), &["is a scenario"]);
    assert_fails(Scenario::load(folder.write("map.yaml", sample::GRID)), &["is a map"]);
    assert_fails(load(" \n"), &["is empty"]);
    assert_fails(load("<html><body>Not found</body></html>"), &["root `html`"]);
    assert_fails(load(sample::OSM.replace("10.00179663", "10,00179663")), &["line 5", "`lon`", "decimal comma"]);
}

#[test]
fn input_beyond_the_limits_is_refused() {
    let folder = Folder::new();
    let sparse = folder.write("huge.osm", "");
    std::fs::File::options().write(true).open(&sparse).unwrap().set_len(1 << 31).unwrap();
    assert_fails(Map::load(sparse), &["huge.osm", "limit", "bytes"]);
    for deep in [
        "[".repeat(1_000_000),
        r#"{"a":"#.repeat(100_000),
        "- ".repeat(100_000),
        format!("<osm>{}", "<a>".repeat(100_000)),
    ] {
        assert_fails(load(deep), &["limit of 64"]);
    }
    let aliases = (1..30).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1));
    assert_fails(load(format!("a0: &a0 [x]\n{}", aliases.collect::<String>())), &["limit"]);
}

#[test]
fn a_packed_file_is_measured_before_it_is_kept() {
    use std::io::Write;
    let mut member = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    member.write_all(&vec![b' '; 1 << 24]).unwrap();
    assert_fails(load(member.finish().unwrap().repeat(65)), &["limit", "unpacked bytes"]);
}
