//! A seeded mutation fuzzer: no input may cause a panic, and every error names a file.
//!
//! For a longer run: `TMPDIR=/dev/shm CORDON_FUZZ_RUNS=150000 CORDON_FUZZ_SEED=7 cargo test --test maps mutated`

use std::panic::catch_unwind;
use std::path::Path;

use cordon_core::Point;
use cordon_map::{Map, Overrides, Result, Scenario};
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::features::xml;
use crate::site_plans::{block, geojson, line, point, polygon, ring};
use crate::support::*;

const NUMBERS: [&str; 20] = [
    "0",
    "1",
    "2",
    "-1",
    "-0.0",
    "0.5",
    "3",
    "90",
    "180",
    "255",
    "1e-12",
    "1e-300",
    "1e6",
    "1e12",
    "-1e12",
    "1e308",
    ".nan",
    "4294967296",
    "9223372036854775807",
    "0,5",
];
const TOKENS: [&str; 20] = [
    "[", "]", "{", "}", "[]", "{}", "null", "\"", "'", "<", "/>", "&a ", "*a", "\n", "é", "\u{feff}", "\u{a0}",
    "\u{1e}", " #", "-nan",
];

const SETTINGS: &str = "map: map
defenders: 2
separation_m: 0.5
robot_radius_m: 0.2
sensor: {model: gaussian, rate_hz: 0.5, sigma_m: 1, range_m: 3}
intruder: {speed_mps: 1, radius_m: 0.1}
";
const PLACES: [&str; 4] = [
    "starts: [{x: 0, y: 3, beyond_m: 2}]\ngoals: [[0, 3]]\nroads: {snap_m: 1, join_crossings: true, use_maxspeed: true}",
    "starts: [[0, 3]]\ngoals: [[1, 4]]\nroutes: [[[0, 3], [1, 4]]]\nformations: [[[0, 3], [1, 4]]]\nlattice_pitch_m: 1",
    "starts: [{polygon: [[-9, -99], [0, -99], [0, 99], [-9, 99]]}]\ngoals: [{x: 1, y: 3, radius_m: 60}]\nplacement: [[0, 3]]",
    "origin: {lat: 0, lon: 10}\nstarts: [{lat: 0, lon: 10}]\ngoals: [{node: 2, radius_m: 5}]\nroads: {obey_one_way: true}",
];
const STAKES: &str = "map: map
starts: [[0, 3]]
goals: [{x: 1, y: 4, value: 2, delay_s: 45, name: safe}, {x: 1, y: 3, radius_m: 60, delay_s: 1}]
team:
  - {kind: thermal, count: 2, sensor: {model: disk, rate_hz: 0.5, range_m: 12, fov_deg: 90}}
  - {kind: lidar, robots: [r1], sensor: {model: gaussian, rate_hz: 0.5, sigma_m: 4, range_m: 12}}
fixed_sensors: [{at: [1, 3], heading_deg: 90, level: 0, sensor: {model: disk, rate_hz: 1, range_m: 2, fov_deg: 60}}]
tolerance: {heading_deg: 15}
response_time_s: 30
barriers: [{line: [[0.5, -9], [0.5, 3.5], {x: 40, y: 9}], delay_s: 20, level: 0}]
";
const IMAGE: &str = "P2 6 5 255\n255 255 255 0 255 255\n255 0 255 255 255 205\n255 255 255 205 255 255\n255 255 255 255 0 255\n0 255 255 255 255 255\n";

fn mutate(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let start = rng.random_range(0..=bytes.len());
    let span = start..bytes.len().min(start + rng.random_range(1..40));
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b"-.".contains(byte);
    let (range, new): (_, Vec<u8>) = match rng.random_range(0..10) {
        0 => (span, Vec::new()),
        1 => (start..start, bytes[span].to_vec()),
        2 => (start..bytes.len().min(start + 1), vec![rng.random()]),
        3 => (start..start, TOKENS.choose(rng).unwrap().as_bytes().into()),
        4 => (span.clone(), span.map(|_| 0xff).take(9).chain([1]).collect()),
        // Changing a number keeps the file well formed, and so reaches the code behind the parser.
        _ => {
            let first = start + bytes[start..].iter().take_while(|byte| !is_numeric(byte)).count();
            let first = first - bytes[..first].iter().rev().take_while(|byte| is_numeric(byte)).count();
            let end = first + bytes[first..].iter().take_while(|byte| is_numeric(byte)).count();
            (first..end, NUMBERS.choose(rng).unwrap().as_bytes().into())
        }
    };
    bytes.splice(range, new);
}

fn use_all(path: &Path) -> Result<()> {
    if let Err(error) = Map::load_with_remedies(path.with_file_name("map")) {
        assert!(error.file().is_some(), "{error}");
    }
    let scenario = Scenario::load(path)?;
    let Some(map) = scenario.load_map()? else { return Ok(()) };
    let bounds = map.summary().bounds;
    let mut overrides = Overrides::default();
    overrides.robot_positions = vec![bounds.centre(), Point::new(0.0, 3.0)];
    let drive = scenario.site(&map, &overrides)?.drive_map()?;
    assert!(
        drive.distances(&overrides.robot_positions, &[bounds.min, bounds.max]).concat().iter().all(|&way| way >= 0.0)
    );
    Ok(())
}

#[test]
fn mutated_files_never_cause_a_panic() {
    let mut maps: Vec<Vec<u8>> = sample::ALL.into_iter().chain([sample::GRID; 3]).map(Into::into).collect();
    maps.extend([sample::POINTS_JSON, sample::POINTS_XML, sample::SEQUENCE].map(Into::into));
    maps.push(sample::pbf([1, 1, 1]));
    maps.push([sample::pbf_with([1, 1, 1], sample::lz4_body), sample::pbf_block("Index", b"12")].concat());
    maps.push(
        sample::GRID.replace("floor", "/maps/floor").replace("0.0]", "-nan] # \u{a0}").replace("0.196", "0.25").into(),
    );
    fuzz(&maps, &PLACES.map(|places| format!("{SETTINGS}{places}")), 1);
    fuzz(&maps, &[format!("{STAKES}intruder: {{speed_mps: 1, radius_m: 0.1}}\nrobot_radius_m: 0.2")], 3);
}

#[test]
fn mutated_outdoor_maps_never_cause_a_panic() {
    let mut features = vec![
        polygon("building=yes", &[ring([10.0, 10.0, 30.0, 30.0]), ring([15.0, 15.0, 25.0, 25.0])]),
        block("amenity=parking", [30.0, 0.0, 50.0, 20.0]),
        block("highway=footway layer=-2 tunnel=yes", [0.0, 20.0, 9.0, 30.0]),
        block("natural=water", [35.0, 25.0, 50.0, 40.0]),
        line("highway=path bridge=yes", &[[0.0, 3.0], [40.0, 45.0]]),
        line("highway=path covered=yes layer=-1", &[[0.0, 3.0], [20.0, 20.0], [30.0, 20.0]]),
        line("barrier=wall", &[[5.0, 0.0], [5.0, 9.0], [5.0, 40.0]]),
        point("barrier=gate", [5.0, 9.0]),
    ];
    let mut maps =
        vec![geojson(&features), xml("<tag k='building' v='yes'/>", true), xml("<tag k='place' v='square'/>", false)];
    features.push(block("cordon=ground", [-5.0, -5.0, 55.0, 45.0]));
    maps.push(geojson(&features));
    let moves = [
        "starts: [{x: 0, y: 3, beyond_m: 30}]\nintruder: {speed_mps: 3, off_road_speed_mps: 1}\nplacement: anywhere",
        "starts: [[40, 10]]\nintruder: {speed_mps: 3, off_road_speed_mps: 1, radius_m: 0.3}\noutdoors: {fences_stop: true}",
        "starts: [{polygon: [[20, -20], [60, -20], [40, 50]]}]\nintruder: {speed_mps: 1}\nrobot_radius_m: 0.5",
    ];
    let shared =
        "map: map\ndefenders: 1\nsensor: {model: disk, rate_hz: 1, range_m: 12}\ngoals: [[0, 3]]\nlattice_pitch_m: 20";
    let maps: Vec<Vec<u8>> = maps.into_iter().map(Into::into).collect();
    fuzz(&maps, &moves.map(|keys| format!("{shared}\n{keys}")), 40);
    let stakes = format!("{STAKES}intruder: {{speed_mps: 3, off_road_speed_mps: 1}}\nlattice_pitch_m: 20");
    fuzz(&maps, &[stakes.replace("radius_m", "beyond_m"), stakes], 80);
}

/// Does the `part`-th part of the runs.
fn fuzz(maps: &[Vec<u8>], scenarios: &[String], part: u64) {
    let setting = |name: &str, default: u64| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let (runs, mut rng) =
        (setting("CORDON_FUZZ_RUNS", 4000) / part, ChaCha8Rng::seed_from_u64(setting("CORDON_FUZZ_SEED", 0)));
    let (folder, mut sites) = (Folder::new(), 0);
    for run in 0..runs {
        let scenario = scenarios.choose(&mut rng).unwrap().clone();
        let mut files = [maps.choose(&mut rng).unwrap().clone(), scenario.into(), IMAGE.into()];
        for _ in 0..rng.random_range(1..=3) {
            mutate(&mut files[*[0, 0, 0, 1, 1, 2].choose(&mut rng).unwrap()], &mut rng);
        }
        let [_, path, _] =
            [("map", 0), ("scenario", 1), ("floor.img", 2)].map(|(name, file)| folder.write(name, &files[file]));
        let show = || files.each_ref().map(|file| file.escape_ascii().to_string()).join("\n\n");
        match catch_unwind(|| use_all(&path)).unwrap_or_else(|_| panic!("run {run}:\n{}", show())) {
            Ok(()) => sites += 1,
            Err(error) => assert!(error.file().is_some(), "run {run}: {error}"),
        }
    }
    println!("{sites} of {runs} inputs gave a site");
    assert!(sites > runs / 20, "only {sites} inputs got past the parsers");
}

#[test]
#[cfg(debug_assertions)]
fn pbf_ids_that_overflow_are_an_error() {
    assert_fails(load(sample::pbf([i64::MAX, i64::MAX, 1])), &["damaged"]);
}
