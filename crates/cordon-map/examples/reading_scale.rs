//! Measures how the time and memory for reading a map and making its game grow with the map (on Linux).
//!
//! `cargo run --release --example reading_scale` generates each kind of map at two sizes, and reads each in a
//! process of its own. The last row also plans on the smaller grid, which is 100 m by 50 m.

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use cordon_core::Solver;
use cordon_map::{Overrides, Scenario};

const SCENARIO: &str = "map: map
starts: [{x: 0, y: 0, beyond_m: 48}]
goals: [{x: 0, y: 0, radius_m: 6}]
defenders: 3
sensor: {model: gaussian, rate_hz: 0.5, sigma_m: 1, range_m: 3}
intruder: {speed_mps: 1}
";

const PLANNED: &str = "Grid, with a plan";

type Writer = fn(&mut dyn Write, &Path, usize) -> io::Result<()>;

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, scenario, label] = &std::env::args().collect::<Vec<_>>()[..] {
        return measure(scenario, label == PLANNED);
    }
    println!("| Map | Junctions or cells | Seconds | CPU seconds | Peak MB |\n| --- | --- | --- | --- | --- |");
    let kinds: [(&str, &[usize], Writer); 5] = [
        ("Network", &[20_000, 200_000], network),
        ("OSM XML", &[20_000, 200_000], osm),
        ("GeoJSON", &[20_000, 200_000], geojson),
        ("Grid", &[2_000_000, 20_000_000], grid),
        (PLANNED, &[2_000_000], grid),
    ];
    for (label, sizes, write) in kinds {
        for size in sizes {
            let folder = tempfile::tempdir()?;
            let mut file = BufWriter::new(File::create(folder.path().join("map"))?);
            write(&mut file, folder.path(), size.isqrt())?;
            file.flush()?;
            fs::write(folder.path().join("scenario"), SCENARIO)?;
            let run = Command::new(std::env::current_exe()?).arg(folder.path().join("scenario")).arg(label).output()?;
            if !run.status.success() {
                return Err(String::from_utf8_lossy(&run.stderr).into());
            }
            print!("| {label} | {size} | {}", String::from_utf8_lossy(&run.stdout));
        }
    }
    Ok(())
}

fn measure(path: &str, plans: bool) -> Result<(), Box<dyn Error>> {
    let started = Instant::now();
    let scenario = Scenario::load(path)?;
    let site = scenario.site(&scenario.load_map()?.ok_or("no map")?, &Overrides::default())?;
    if plans {
        Solver::new(site.game)?.solve(&scenario.options(), &())?;
    }
    let (stat, status) = (fs::read_to_string("/proc/self/stat")?, fs::read_to_string("/proc/self/status")?);
    let ticks: f64 = stat.split(' ').skip(13).take(2).filter_map(|field| field.parse::<f64>().ok()).sum();
    let peak_kb: f64 =
        status.split_whitespace().skip_while(|word| *word != "VmHWM:").nth(1).ok_or("no peak")?.parse()?;
    println!("{:.2} | {:.2} | {:.0} |", started.elapsed().as_secs_f64(), ticks / 100.0, peak_kb / 1000.0);
    Ok(())
}

/// The streets of a square town, as pairs of junctions.
fn streets(side: usize) -> impl Iterator<Item = (usize, usize)> {
    let east = (0..side * side).filter(move |node| node % side + 1 < side).map(|node| (node, node + 1));
    east.chain((0..side * (side - 1)).map(move |node| (node, node + side)))
}

/// A junction's position in blocks from the town's middle.
fn blocks(node: usize, side: usize) -> [f64; 2] {
    [node % side, node / side].map(|index| index as f64 - (side / 2) as f64)
}

fn degrees(node: usize, side: usize) -> [f64; 2] {
    blocks(node, side).map(|blocks| 10.0 + blocks / 1e4)
}

fn comma(index: usize) -> &'static str {
    if index == 0 { "" } else { "," }
}

fn network(file: &mut dyn Write, _: &Path, side: usize) -> io::Result<()> {
    write!(file, r#"{{"nodes": {{"#)?;
    for node in 0..side * side {
        write!(file, r#"{}"n{node}": {:?}"#, comma(node), blocks(node, side).map(|blocks| 10.0 * blocks))?;
    }
    write!(file, r#"}}, "edges": ["#)?;
    for (index, (a, b)) in streets(side).enumerate() {
        write!(file, r#"{}["n{a}", "n{b}"]"#, comma(index))?;
    }
    write!(file, "]}}")
}

fn osm(file: &mut dyn Write, _: &Path, side: usize) -> io::Result<()> {
    writeln!(file, "<osm>")?;
    for node in 0..side * side {
        let [lon, lat] = degrees(node, side);
        writeln!(file, "<node id='{node}' lat='{lat:.7}' lon='{lon:.7}'/>")?;
    }
    for (a, b) in streets(side) {
        writeln!(file, "<way><nd ref='{a}'/><nd ref='{b}'/><tag k='highway' v='service'/></way>")?;
    }
    writeln!(file, "</osm>")
}

fn geojson(file: &mut dyn Write, _: &Path, side: usize) -> io::Result<()> {
    write!(file, r#"{{"type": "FeatureCollection", "features": ["#)?;
    for (index, (a, b)) in streets(side).enumerate() {
        let line = [degrees(a, side), degrees(b, side)];
        write!(file, r#"{}{{"geometry": {{"type": "LineString", "coordinates": {line:?}}}}}"#, comma(index))?;
    }
    write!(file, "]}}")
}

/// A hall at 5 cm with rows of racks, twice as long as it is wide.
fn grid(file: &mut dyn Write, folder: &Path, side: usize) -> io::Result<()> {
    let height = (side as f64 / std::f64::consts::SQRT_2).round() as usize;
    let (width, corner) = (2 * height, height as f64 * -0.025);
    write!(file, "{{image: image, resolution: 0.05, origin: [{}, {corner}, 0], negate: 0, ", 2.0 * corner)?;
    write!(file, "free_thresh: 0.196, occupied_thresh: 0.65}}")?;
    let pixels =
        (0..width * height).map(|cell| if cell % width % 200 < 160 && cell / width % 80 < 20 { 0 } else { 254 });
    fs::write(folder.join("image"), format!("P5 {width} {height} 255\n").bytes().chain(pixels).collect::<Vec<u8>>())
}
