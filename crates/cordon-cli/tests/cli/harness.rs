use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::{Value, json};
use tempfile::TempDir;

/// The chance that one robot of [`lanes`] detects an intruder who passes it: 20 m at 0.05 Hz and 1 m/s.
pub const ONE_PASS: f64 = 1.0 - 1.0 / std::f64::consts::E;

/// Lanes 200 m long and 100 m apart. With n robots on at least n lanes, the value is `ONE_PASS` · n / lanes.
pub fn lanes(count: usize, defenders: usize) -> Value {
    let names = |end: &'static str| (0..count).map(move |lane| format!("{end}{lane}"));
    let nodes = |end, x: usize| names(end).enumerate().map(move |(lane, name)| (name, json!([x, 100 * lane])));
    json!({
        "network": {
            "nodes": nodes("in", 0).chain(nodes("out", 200)).collect::<serde_json::Map<_, _>>(),
            "edges": names("in").zip(names("out")).collect::<Vec<_>>(),
        },
        "starts": names("in").collect::<Vec<_>>(),
        "goals": names("out").collect::<Vec<_>>(),
        "defenders": defenders,
        "sensor": {"model": "disk", "rate_hz": 0.05, "range_m": 10},
        "intruder": {"speed_mps": 1},
    })
}

/// `document` with the keys of `changes` added or replaced.
pub fn with(mut document: Value, changes: Value) -> Value {
    document.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    document
}

/// A scenario with a `team` in place of its `defenders` and `sensor`.
pub fn with_team(mut scenario: Value, team: Value) -> Value {
    scenario.as_object_mut().unwrap().retain(|key, _| key != "defenders" && key != "sensor");
    with(scenario, json!({"team": team}))
}

/// A sensor with the range of that in [`lanes`], so a pass gains 20 times its rate.
pub fn disk(rate_hz: f64) -> Value {
    json!({"model": "disk", "rate_hz": rate_hz, "range_m": 10})
}

/// The chance of detection that a gain gives.
pub fn chance(gain: f64) -> f64 {
    1.0 - (-gain).exp()
}

/// The features of one `kind` in a GeoJSON export.
pub fn features(collection: &Value, kind: &str) -> Vec<Value> {
    list(&collection["features"]).iter().filter(|feature| feature["properties"]["kind"] == kind).cloned().collect()
}

/// A GeoJSON position in metres from an origin at 0° north, 0° east.
pub fn at_equator_m(position: &Value) -> [f64; 2] {
    [number(&position[0]) * 111_319.5, number(&position[1]) * 110_574.3]
}

/// The area within an anticlockwise ring there.
pub fn area_at_equator_m2(ring: &Value) -> f64 {
    let corners: Vec<_> = list(ring).iter().map(at_equator_m).collect();
    corners.windows(2).map(|side| (side[0][0] * side[1][1] - side[0][1] * side[1][0]) / 2.0).sum()
}

/// A file by its path from the root of the checkout.
pub fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

pub fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

#[track_caller]
pub fn assert_near(value: &Value, expected: f64, tolerance: f64) {
    assert!((number(value) - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[track_caller]
pub fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "not all of {parts:?} are in:\n{text}");
}

/// The greys that a map saver writes.
pub const WALL: u8 = 0;
pub const UNKNOWN: u8 = 205;
pub const FREE: u8 = 254;

/// An empty working folder.
pub struct Desk(TempDir);

pub struct Said {
    pub out: String,
    pub err: String,
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder with a scenario in `site.json`.
    pub fn with_site(scenario: &Value) -> Self {
        let desk = Self::new();
        desk.write("site.json", scenario.to_string());
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// A grid in `floor.yaml`, of 0.1 m cells whose greys follow from their centres.
    pub fn write_floor(&self, [width_m, height_m]: [u32; 2], free_thresh: f64, grey: impl Fn(f64, f64) -> u8) {
        let centre = |index: u32| 0.1 * f64::from(index) + 0.05;
        let cells = (0..10 * height_m).rev().flat_map(|row| (0..10 * width_m).map(move |column| (column, row)));
        let head = format!("P5 {} {} 255\n", 10 * width_m, 10 * height_m).into_bytes();
        self.write(
            "floor.pgm",
            [head, cells.map(|(column, row)| grey(centre(column), centre(row))).collect()].concat(),
        );
        let keys = "image: floor.pgm\nresolution: 0.1\norigin: [0, 0, 0]\nnegate: 0\noccupied_thresh: 0.65";
        self.write("floor.yaml", format!("{keys}\nfree_thresh: {free_thresh}\n"));
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn read_json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// `cordon` with these words. One that starts with `@` is a path from the root of the checkout.
    pub fn command(&self, words: &str) -> Command {
        let argument = |word: &str| word.strip_prefix('@').map_or_else(|| word.into(), in_checkout);
        let mut command = Command::new(env!("CARGO_BIN_EXE_cordon"));
        command.current_dir(self.0.path()).args(words.split_whitespace().map(argument));
        command
    }

    #[track_caller]
    fn run_to(&self, code: i32, words: &str) -> Said {
        let Output { status, stdout, stderr } = self.command(words).output().unwrap();
        let said = Said { out: String::from_utf8(stdout).unwrap(), err: String::from_utf8(stderr).unwrap() };
        assert_eq!(status.code(), Some(code), "cordon {words}\n{}", said.err);
        said
    }

    #[track_caller]
    pub fn run(&self, words: &str) -> Said {
        self.run_to(0, words)
    }

    #[track_caller]
    pub fn json(&self, words: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{words} --json")).out).unwrap()
    }

    /// Checks that the command ends as bad input, with all of `parts` in its message.
    #[track_caller]
    pub fn refuses(&self, words: &str, parts: &[&str]) {
        let said = self.run_to(2, words);
        assert_eq!(said.out, "");
        assert_says(&said.err, parts);
    }
}
