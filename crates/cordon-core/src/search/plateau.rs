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

const BUDGET: Budget =
    Budget { work: 600_000_000, thinning_work: 400_000_000, round_work: 200_000_000, last_step: 1.0 / 40.0 };

/// A rim is sharp if a route that cuts a twentieth of the range into it has this gain.
const SHARP: f64 = 0.8;
/// The sigma of each fading sensor as a share of the range, and the first move of posts with it.
const FADINGS: [(f64, f64); 3] = [(0.4, 1.0 / 5.0), (0.3, 1.0 / 8.0), (0.22, 1.0 / 12.0)];
/// The gain that each gives a route that grazes the range, which leaves something to win and something to lose.
const GRAZING_GAIN: f64 = 2.0;
/// Posts within this share of the range of each other are one link of the row.
const ONE_POST: f64 = 0.4;
/// One plateau lies at least this share above the next.
const LEAST_RISE: f64 = 0.02;

/// Solutions that may beat one that has `stalled`. Their figures are estimates. In the last, gaps may be closed by less
/// than the lattice's margins, which only a finer one can prove.
pub(super) fn leave_plateau(game: &Game, solver: PostSolver, stalled: &Solution) -> Option<[Solution; 2]> {
    let range_m = game.sensor.range_m();
    if game.sensor.line_integral(0.95 * range_m, -range_m, range_m) / game.intruder_speed_mps < SHARP {
        return None;
    }
    let (without_margins, mut rough) = (solver.instance.with_credit(Credit::WithoutMargins), stalled.clone());
    for (share, step) in FADINGS {
        let instance = faded(game, &without_margins, share, GRAZING_GAIN);
        let mut search = LocalSearch::new(PostSolver { instance: &instance, ..solver }, None, BUDGET, None);
        let first = search.take_over(&rough)?;
        let improved = improve(&mut search, first, step * range_m.min(2.0 * instance.reach_m()) / instance.reach_m());
        let lean = thin(&mut search, improved, 0.004, 3);
        rough = merge_and_drop(&mut search, &lean, ONE_POST * range_m / instance.reach_m(), 0.0).unwrap_or(lean);
    }
    if rough.estimate() < stalled.estimate() * (1.0 + LEAST_RISE) {
        return None;
    }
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

/// The instance with a Gaussian sensor, whose sigma is a share of the game's range, and which has a given gain on a
/// route that grazes that range.
fn faded(game: &Game, instance: &Instance, share: f64, grazing_gain: f64) -> Instance {
    let sigma_m = share * game.sensor.range_m();
    let rate_hz = grazing_gain * game.intruder_speed_mps / (sigma_m * TAU.sqrt()) * (0.5 / (share * share)).exp();
    let range_m = game.sensor.range_m() * (1.0 + 8.0 * share * share).sqrt();
    let exposure = instance.exposure.with_sensor(Sensor::Gaussian { rate_hz, sigma_m, range_m });
    Instance { exposure: exposure.into(), ..instance.clone() }
}
