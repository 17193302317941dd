use std::path::{Path, PathBuf};

use cordon_core::{GridFrame, Point, Solver};
use cordon_map::{Contents, Map, OccupancyGrid, Overrides, Result, RoadMap, Scenario, Site};
use tempfile::TempDir;

pub(crate) use crate::sample;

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
