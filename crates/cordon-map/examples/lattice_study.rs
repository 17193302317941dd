//! Measures how much a finer lattice lowers the guarantee on Nav2's maps.
//!
//! `cargo run --release --example lattice_study -- FOLDER [FILTER [PITCH_M]]`, where the folder holds `depot.yaml`,
//! `warehouse.yaml` and `tb3_sandbox.yaml`. It plans on the default lattice, proves that same plan on a lattice
//! at least twice as fine, and fails if that takes 2% or more off the guarantee.

use std::error::Error;
use std::path::Path;

use cordon_core::Solver;
use cordon_map::{Map, Overrides, Scenario, Site};

const SITES: [(&str, &str); 3] = [
    ("tb3_sandbox", "defenders: 1\nstarts: [{x: -2.4, y: 0, radius_m: 0.3}]\ngoals: [{x: 2.1, y: 0, radius_m: 0.3}]"),
    (
        "depot",
        "defenders: 3\nstarts: [{x: 1.5, y: 7.5, radius_m: 1}]\ngoals: [{polygon: [[28, 0], [30, 0], [30, 15], [28, 15]]}]",
    ),
    (
        "warehouse",
        "defenders: 3\nstarts: [{polygon: [[-15, -25], [15, -25], [15, -23], [-15, -23]]}]\ngoals: [{polygon: [[-15, 22], [15, 22], [15, 25], [-15, 25]]}]",
    ),
];

const SENSORS: [(&str, &str); 5] = [
    ("gaussian 1 m", "{model: gaussian, rate_hz: 0.5, sigma_m: 1, range_m: 3}"),
    ("gaussian 3 m", "{model: gaussian, rate_hz: 0.2, sigma_m: 3, range_m: 9}"),
    ("exponential 1 m", "{model: exponential, rate_hz: 1, decay_m: 1, range_m: 4}"),
    ("disk 2 m", "{model: disk, rate_hz: 0.3, range_m: 2}"),
    ("disk 5 m", "{model: disk, rate_hz: 0.1, range_m: 5}"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("give the folder that holds Nav2's maps")?;
    let filter = arguments.next().unwrap_or_default();
    let pitch = arguments.next().map(|pitch_m| format!("lattice_pitch_m: {pitch_m}")).unwrap_or_default();
    println!("| Map | Sensor | Pitch, m | Edges | Guarantee | Twice as fine |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let mut worst_loss: f64 = 0.0;
    for (name, places) in SITES {
        let map = Map::load(Path::new(&folder).join(format!("{name}.yaml")))?;
        for (label, sensor) in SENSORS.into_iter().filter(|(label, _)| format!("{name} {label}").contains(&filter)) {
            let text = format!("{places}\nsensor: {sensor}\nintruder: {{speed_mps: 1}}\n");
            let scenario: Scenario = format!("{text}{pitch}").parse()?;
            let Site { game, lattice_pitch_m, .. } = scenario.site(&map, &Overrides::default())?;
            let (pitch_m, edges) = (lattice_pitch_m.ok_or("not a grid")?, game.network.edges().len());
            let plan = Solver::new(game)?.solve(&scenario.options(), &())?;
            let finer: Scenario = format!("{text}lattice_pitch_m: {}", pitch_m / 2.0).parse()?;
            let solver = Solver::new(finer.site(&map, &Overrides::default())?.game)?;
            let worst = solver.evaluate(&plan.formations, &scenario.options(), &())?.worst_route.detection;
            let loss = 100.0 * (1.0 - worst / plan.guarantee);
            println!("| {name} | {label} | {pitch_m:.2} | {edges} | {:.4} | {:+.1}% |", plan.guarantee, -loss);
            worst_loss = worst_loss.max(loss);
        }
    }
    if worst_loss < 2.0 { Ok(()) } else { Err(format!("a finer lattice took {worst_loss:.1}% off").into()) }
}
