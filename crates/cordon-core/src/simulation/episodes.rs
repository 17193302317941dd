use std::collections::HashMap;

use serde::Serialize;

use super::free_routes;
use super::interval::Counts;
use super::itinerary::Itinerary;
use super::prediction;
use super::sight::Sight;
use super::timing::Timing;
use super::trace::Tracer;
use super::walk::{Walk, Watcher};
use crate::exposure::Exposure;
use crate::model::{
    Error, Formation, Game, Monitor, Point, Post, Result, Stop, check_postings, pick, require_count, require_positive,
    seeded_or_fresh, validate_formations,
};
use crate::solver::Solver;

/// Walks are set up again once this many are remembered.
const MAX_REMEMBERED_WALKS: usize = 100_000;

/// What [`simulate`] plays.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulationSettings {
    /// How many times a formation is drawn.
    pub episodes: usize,
    /// The paper's m: how many intruders meet each drawn formation.
    pub intruders: usize,
    /// The longest time step. By default it is short beside the sensor's reach, its rate and the walls' cells.
    pub time_step_s: Option<f64>,
    /// Seeds the dice. Without one they come from the operating system's entropy.
    pub seed: Option<u64>,
}

impl SimulationSettings {
    /// The most episodes that may be asked for.
    pub const MAX_EPISODES: usize = 1_000_000_000;
    /// The most intruders in an episode.
    pub const MAX_INTRUDERS: usize = 1_000_000;
}

impl Default for SimulationSettings {
    fn default() -> Self {
        Self { episodes: 10_000, intruders: 10, time_step_s: None, seed: None }
    }
}

/// What [`simulate`] saw.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// How many episodes were played to their end.
    pub episodes: usize,
    /// How many intruders each had.
    pub intruders: usize,
    /// How many intruders were detected in all.
    pub detected: u64,
    /// Their share of all intruders.
    pub share_detected: f64,
    /// A 95% confidence interval for that share. It is taken over episodes, whose intruders share one draw.
    pub confidence_interval: [f64; 2],
    /// Equation 1: the share that the solver's integrals predict.
    pub predicted: f64,
    /// Where goals differ in value, the mean value that an intruder took undetected.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean_loss: Option<f64>,
    /// And the mean that the solver's integrals predict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub predicted_loss: Option<f64>,
    /// Why it ended before all episodes were played, if it did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stop: Option<Stop>,
}

/// Plays episodes. Each draws one of `formations`; then each intruder draws one of `routes` by its weight, and walks
/// it in time steps, in each of which every robot that sees it rolls for a detection (equation 3).
///
/// Routes are lists of points as a [`Plan`](crate::Plan) has them, and must lead from a start to a goal along the
/// game's edges, or over its floor. Where parallel edges have the same shape, intruders take the fastest. Robots stand
/// exactly on their posts. Only detections that come in time count.
pub fn simulate(
    solver: &Solver,
    formations: &[Formation],
    routes: &[(f64, Vec<Point>)],
    settings: &SimulationSettings,
    monitor: &dyn Monitor,
) -> Result<Simulation> {
    check(formations, routes, settings)?;
    let (game, exposure) = (solver.game(), &*solver.prepared.exposure);
    check_postings(formations, &exposure.kinds)?;
    let posts: Vec<Vec<Post>> = formations.iter().map(|it| solver.prepared.all_routes.posts_of(it).collect()).collect();
    let weights = routes.iter().map(|&(weight, _)| weight);
    let shares = formations.iter().map(|formation| formation.probability);
    // Where goals overlap, the intruder goes for the one that costs the site most.
    let costliest = |choices: Vec<Itinerary>| {
        let detections =
            if choices.len() > 1 { prediction::detections(exposure, &posts, &choices) } else { Vec::new() };
        let missed = |choice: usize| {
            detections.iter().zip(shares.clone()).map(|(row, share)| share * (1.0 - row[choice])).sum::<f64>()
        };
        let losses = choices.into_iter().enumerate().map(|(index, choice)| (missed(index) * choice.value, choice));
        losses.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
    };
    let routes: Vec<Itinerary> = itineraries(game, exposure, routes)?.into_iter().filter_map(costliest).collect();
    let sight = Sight::new(game);
    let detections = prediction::detections(exposure, &posts, &routes);
    let mean_of = |figure: &dyn Fn(f64, &Itinerary) -> f64| {
        let of_formation = |row: &Vec<f64>| {
            weighted_mean(row.iter().zip(&routes).map(|(&it, route)| figure(it, route)), weights.clone())
        };
        weighted_mean(detections.iter().map(of_formation), shares.clone())
    };
    let (predicted, predicted_loss) = (mean_of(&|it, _| it), mean_of(&|it, route| (1.0 - it) * route.value));
    let watchers: Vec<Vec<Watcher>> = posts.iter().map(|posts| Watcher::all(game, posts)).collect();

    let mut dice = seeded_or_fresh(settings.seed)?;
    let mut walks = HashMap::new();
    let mut counts = Counts::new(settings.intruders);
    let (mut stop, mut loss) = (None, 0.0);
    'episodes: for _ in 0..settings.episodes {
        let formation = pick(&mut dice, shares.clone());
        let (mut detected, mut lost) = (0, 0.0);
        for _ in 0..settings.intruders {
            let route = pick(&mut dice, weights.clone());
            if walks.len() >= MAX_REMEMBERED_WALKS {
                walks.clear();
            }
            let walk = (walks.entry((formation, route))).or_insert_with(|| {
                Walk::new(game, &sight, &watchers[formation], &routes[route].legs, settings.time_step_s)
            });
            match walk.is_detected(&mut dice, monitor) {
                Ok(true) => detected += 1,
                Ok(false) => lost += routes[route].value,
                Err(reason) => {
                    stop = Some(reason);
                    break 'episodes;
                }
            }
        }
        counts.add_episode(detected);
        loss += lost;
    }
    Ok(Simulation {
        episodes: counts.episodes(),
        intruders: settings.intruders,
        detected: counts.detected(),
        share_detected: counts.share(),
        confidence_interval: counts.interval(),
        predicted,
        mean_loss: game.has_unequal_goals().then(|| loss / (counts.episodes().max(1) * settings.intruders) as f64),
        predicted_loss: game.has_unequal_goals().then_some(predicted_loss),
        stop,
    })
}

/// For each route, one itinerary to each goal that it ends in.
fn itineraries(game: &Game, exposure: &Exposure, routes: &[(f64, Vec<Point>)]) -> Result<Vec<Vec<Itinerary>>> {
    let each = routes.iter().map(|(_, points)| points).enumerate();
    if game.floors.is_empty() && !game.has_stakes() {
        let tracer = Tracer::new(game);
        let traced = |(index, points): (usize, &Vec<Point>)| {
            let route = tracer.route(points).ok_or_else(|| stray_route(index, "follow the edges"))?;
            Ok(vec![Itinerary::of_route(game, &route)])
        };
        return each.map(traced).collect();
    }
    let mut timing = Timing::new(game);
    let timed = |(index, points): (usize, &Vec<Point>)| {
        let stray =
            || stray_route(index, if game.floors.is_empty() { "follow the edges" } else { "stay on the floor" });
        let end = *points.last().ok_or_else(stray)?;
        let (goals, to_goal_m) = timing.goals_near(end);
        let walk =
            free_routes::legs(game, exposure, points, to_goal_m).filter(|_| !goals.is_empty()).ok_or_else(stray)?;
        Ok(goals.into_iter().map(|goal| timing.itinerary(&walk, end, goal)).collect())
    };
    each.map(timed).collect()
}

fn stray_route(index: usize, duty: &str) -> Error {
    let problem = format!("does not {duty} from a start to a goal; use the scenario that the plan was made for");
    Error::invalid(format!("the intruder's route {index}"), problem)
}

fn check(formations: &[Formation], routes: &[(f64, Vec<Point>)], settings: &SimulationSettings) -> Result<()> {
    validate_formations(formations)?;
    require_count("episodes", settings.episodes, 1..=SimulationSettings::MAX_EPISODES)?;
    require_count("intruders", settings.intruders, 1..=SimulationSettings::MAX_INTRUDERS)?;
    settings.time_step_s.map_or(Ok(()), |step| require_positive("time_step_s", step))?;
    let total: f64 = routes.iter().map(|(weight, _)| weight).sum();
    if !total.is_normal() || routes.iter().any(|&(weight, _)| weight < 0.0) {
        return Err(Error::invalid(
            "intruder_mix",
            "must have routes with probabilities of zero or more, not all zero",
        ));
    }
    Ok(())
}

fn weighted_mean(values: impl Iterator<Item = f64>, weights: impl Iterator<Item = f64> + Clone) -> f64 {
    values.zip(weights.clone()).map(|(value, weight)| value * weight).sum::<f64>() / weights.sum::<f64>()
}
