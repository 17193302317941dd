//! The default spacing of the intruder's lattice. The guarantee holds at any; a wide one makes for a poor plan.

use cordon_core::Sensor;

use crate::geometry::Raster;
use crate::scenario::Scenario;

/// Even a small room needs this many nodes, since routes round its corners are short.
const LEAST_NODES: f64 = 1500.0;
/// Shadows and corners need this pitch however far the sensor sees, unless that takes more than these nodes.
const SHADOW_PITCH_M: f64 = 0.5;
const SHADOW_NODES: f64 = 6000.0;
/// Beyond this many nodes, the pitch widens as far as the sensor allows, to save time.
const QUICK_NODES: f64 = 20_000.0;
/// Beyond this many, it widens further, with a warning.
const MOST_NODES: f64 = 250_000.0;

/// Here and below, there is a warning if the pitch is too wide for the sensor.
pub(super) fn grid_pitch_m(scenario: &Scenario, open: &Raster, warnings: &mut Vec<String>) -> f64 {
    let (given_m, resolution_m) = (scenario.keys.lattice_pitch_m, open.frame.resolution_m);
    let open_cells = open.count() as f64;
    let for_nodes = |nodes: f64| (open_cells / nodes).sqrt() * resolution_m;
    let (fine_m, widest_m) = team_pitches_m(scenario);
    let for_sensor = for_nodes(QUICK_NODES).clamp(fine_m, widest_m);
    let wanted = for_sensor.min(for_nodes(LEAST_NODES)).min(for_nodes(SHADOW_NODES).max(SHADOW_PITCH_M));
    let default_m = two_digits(wanted.max(for_nodes(MOST_NODES)));
    let map_m = open.frame.width.max(open.frame.height) as f64 * resolution_m;
    let pitch_m = given_m.map_or(default_m, |given_m| given_m.max(default_m.min(resolution_m))).min(map_m);
    checked(pitch_m, widest_m, warnings)
}

/// For squares and open ground of this area. Shadows are few there beside the sensor's reach, and are left to the
/// refinement.
pub(super) fn outdoor_pitch_m(scenario: &Scenario, area_m2: f64, span_m: f64, warnings: &mut Vec<String>) -> f64 {
    let (widest_m, for_nodes) = (team_pitches_m(scenario).1, |nodes: f64| (area_m2 / nodes).sqrt());
    let default_m = two_digits(widest_m.min(for_nodes(LEAST_NODES).max(widest_m / 2.0)).max(for_nodes(MOST_NODES)));
    checked(scenario.keys.lattice_pitch_m.unwrap_or(default_m).min(span_m), widest_m, warnings)
}

/// The most open ground that is quick to plan on.
pub(super) fn quick_area_m2(scenario: &Scenario) -> f64 {
    2.0 * QUICK_NODES * scenario.keys.lattice_pitch_m.unwrap_or(team_pitches_m(scenario).1).powi(2)
}

/// [`pitches_m`] for the kind of robot that needs the finest.
fn team_pitches_m(scenario: &Scenario) -> (f64, f64) {
    let each = scenario.kinds().iter().map(|kind| pitches_m(kind.sensor));
    each.fold((f64::INFINITY, f64::INFINITY), |finest, own| (finest.0.min(own.0), finest.1.min(own.1)))
}

/// The pitch that suits a sensor, and the widest that does.
fn pitches_m(sensor: Sensor) -> (f64, f64) {
    match sensor {
        // Where the rate has faded before the range ends, the error falls with the square of the pitch.
        Sensor::Gaussian { sigma_m, range_m, .. } if range_m >= 2.5 * sigma_m => (0.35 * sigma_m, 0.5 * sigma_m),
        Sensor::Exponential { decay_m, range_m, .. } if range_m >= 3.0 * decay_m => (decay_m / 3.0, 0.5 * decay_m),
        _ => (sensor.reach_m() / 12.0, sensor.reach_m() / 12.0),
    }
}

fn checked(pitch_m: f64, widest_m: f64, warnings: &mut Vec<String>) -> f64 {
    if pitch_m > 1.001 * widest_m {
        warnings.push(format!(
            "the lattice's pitch of {pitch_m:.2} m is wide for this sensor, which makes for a poor plan; set \
             `lattice_pitch_m` to {} or less, and crop the map if that is slow",
            two_digits(widest_m)
        ));
    }
    pitch_m
}

/// Rounds down. The slack keeps a 32-bit resolution from a topic on the same side as the file's.
fn two_digits(length_m: f64) -> f64 {
    let scale = 10f64.powf(1.0 - length_m.log10().floor());
    (length_m * scale + 1e-3).floor() / scale
}
