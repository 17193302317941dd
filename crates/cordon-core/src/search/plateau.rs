//! The way off a plateau.
//!
//! A strong sensor with a sharp rim detects a route for certain or not at all. Where a few footprints could just span a
//! hall, no move of a post then gains anything until every gap is closed at once. So the search is repeated with a
//! sensor that fades out across the rim, which rewards every narrowing of a gap.

use std::f64::consts::TAU;

use super::gaps::even_out_gaps;
use super::local_search::improve;
use super::rounds::{Budget, EPSILON, LocalSearch};
use super::simplify::{merge_and_drop, thin};
use crate::exposure::{Credit, Instance};
use crate::model::{Game, Sensor};
use crate::oracle::{PostSolver, Solution};

const BUDGET: Budget = Budget {
    work: 600_000_000,
    thinning_work: 400_000_000,
    round_work: 200_000_000,
    idle_work: 200_000_000,
    last_step: 1.0 / 40.0,
};

/// A rim is sharp if a route that cuts a twentieth of the range into it has this gain.
const SHARP: f64 = 0.8;
/// For each fading sensor: its sigma as a share of the range, its gain on a route that grazes the range, and the first
/// move of posts with it. The first is for a second try: it scatters the posts, but is too weak to have a plateau of
/// its own. The others leave something to win and something to lose in a gap.
const FADINGS: [(f64, f64, f64); 4] =
    [(0.4, 0.2, 1.0 / 3.0), (0.4, 2.0, 1.0 / 5.0), (0.3, 2.0, 1.0 / 8.0), (0.22, 2.0, 1.0 / 12.0)];
/// Posts within this share of the range of each other are one link of the row.
const ONE_POST: f64 = 0.4;
/// One plateau lies at least this share above the next.
const LEAST_RISE: f64 = 0.02;

/// Solutions that may beat one that has `stalled`. Their figures are estimates. In the last, gaps may be closed by less
/// than the lattice's margins, which only a finer one can prove.
pub(super) fn leave_plateau(game: &Game, solver: PostSolver, stalled: &Solution) -> Option<[Solution; 2]> {
    let sensor = sensor_of(solver.instance);
    let range_m = sensor.range_m();
    // The rows that it evens out are of equal circles.
    if solver.instance.has_poses()
        || sensor.line_integral(0.95 * range_m, -range_m, range_m) / game.intruder_speed_mps < SHARP
    {
        return None;
    }
    let without_margins = solver.instance.with_credit(Credit::WithoutMargins);
    let faded_from = |first: usize| fade(game, PostSolver { instance: &without_margins, ..solver }, stalled, first);
    let has_risen = |rough: &Solution| rough.estimate() >= stalled.estimate() * (1.0 + LEAST_RISE);
    let rough = [1, 0].into_iter().filter_map(faded_from).find(has_risen)?;
    let (faint, posts) = (faded(game, &without_margins, 0.3, 1e-4), rough.mix.posts.iter().map(|rated| rated.post));
    let posts = without_margins.rate_all(even_out_gaps(PostSolver { instance: &faint, ..solver }, posts.collect()));
    let formations = rough.mix.support();
    let is_allowed = formations.iter().all(|formation| solver.team.admits(&posts, formation));
    let mut search = LocalSearch::new(PostSolver { instance: &without_margins, ..solver }, None, BUDGET, None);
    let even = if is_allowed && !search.stopped() {
        search.play(&posts, formations, rough.paths(), EPSILON)
    } else {
        search.take_over(&rough)?
    };
    let mut search = LocalSearch::new(solver, None, BUDGET, None);
    let first = search.take_over(&even)?;
    let improved = if first.estimate() > stalled.estimate() { improve(&mut search, first, 1.0 / 15.0) } else { first };
    Some([thin(&mut search, improved, 0.002, 3), even])
}

/// A local search with each of the [`FADINGS`] from the `first` on, unless the monitor says stop.
fn fade(game: &Game, solver: PostSolver, stalled: &Solution, first: usize) -> Option<Solution> {
    let range_in_reaches = sensor_of(solver.instance).range_m() / solver.instance.reach_m();
    FADINGS[first..].iter().try_fold(stalled.clone(), |rough, &(share, grazing_gain, step)| {
        let instance = faded(game, solver.instance, share, grazing_gain);
        let mut search = LocalSearch::new(PostSolver { instance: &instance, ..solver }, None, BUDGET, None);
        let start = search.take_over(&rough)?;
        let improved = improve(&mut search, start, step * range_in_reaches.min(2.0));
        let lean = thin(&mut search, improved, 0.004, 3);
        Some(merge_and_drop(&mut search, &lean, ONE_POST * range_in_reaches, 0.0).unwrap_or(lean))
    })
}

/// The instance with a Gaussian sensor, whose sigma is a share of the game's range, and which has a given gain on a
/// route that grazes that range.
fn faded(game: &Game, instance: &Instance, share: f64, grazing_gain: f64) -> Instance {
    let sigma_m = share * sensor_of(instance).range_m();
    let rate_hz = grazing_gain * game.intruder_speed_mps / (sigma_m * TAU.sqrt()) * (0.5 / (share * share)).exp();
    let range_m = sensor_of(instance).range_m() * (1.0 + 8.0 * share * share).sqrt();
    instance.with_exposure(instance.exposure.with_sensor(Sensor::Gaussian { rate_hz, sigma_m, range_m }))
}

/// What the robots really carry.
fn sensor_of(instance: &Instance) -> Sensor {
    instance.exposure.kinds[0].sensor
}
