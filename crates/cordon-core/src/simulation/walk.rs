//! One intruder's walk past one formation, in time steps.

use rand::{Rng, RngExt};

use super::sight::Sight;
use crate::model::{Game, Monitor, Point, Post, Route, Stop};

/// However short the time step, one straight stretch takes no more steps than this.
const MAX_STEPS: f64 = 100_000.0;

/// The stretches of a route that are in range of a robot. Nothing can happen on the rest, so no time is spent there.
/// Robots detect independently, so each has stretches of its own.
pub(super) struct Walk<'a> {
    game: &'a Game,
    sight: &'a Sight<'a>,
    stretches: Vec<Stretch>,
}

struct Stretch {
    robot: Post,
    from: Point,
    stride: Point,
    steps: u32,
    step_s: f64,
}

impl<'a> Walk<'a> {
    pub fn new(game: &'a Game, sight: &'a Sight, robots: &[Post], route: &Route, time_step_s: Option<f64>) -> Self {
        // Beyond ten times its reach, a sensor's rate is below 1e-17 of its best.
        let radius_m = game.sensor.range_m().min(10.0 * game.sensor.reach_m());
        let mut stretches = Vec::new();
        for step in &route.steps {
            let edge = &game.network.edges()[step.edge];
            let speed_mps = game.speed_mps_on(edge);
            let longest_s = time_step_s.unwrap_or_else(|| default_step_s(game, speed_mps));
            for (a, b) in game.network.segments(edge) {
                for &robot in robots.iter().filter(|robot| robot.level == edge.level) {
                    let Some((from, to)) = part_within(a, b, robot.at, radius_m) else { continue };
                    let duration_s = from.distance(to) / speed_mps;
                    let steps = (duration_s / longest_s).ceil().clamp(1.0, MAX_STEPS);
                    let stride = (to - from) * (1.0 / steps);
                    stretches.push(Stretch { robot, from, stride, steps: steps as u32, step_s: duration_s / steps });
                }
            }
        }
        Self { game, sight, stretches }
    }

    /// Rolls the dice for one intruder, unless the monitor stops it.
    pub fn is_detected(&self, dice: &mut impl Rng, monitor: &dyn Monitor) -> Result<bool, Stop> {
        let go_on = || monitor.should_stop().map_or(Ok(()), Err);
        go_on()?;
        for stretch in &self.stretches {
            // The robot's clock is not in step with the intruder's arrival.
            let phase: f64 = dice.random();
            for step in 0..stretch.steps {
                let intruder = stretch.from + stretch.stride * (f64::from(step) + phase);
                let rate_hz = self.game.sensor.rate_hz_at(intruder.distance(stretch.robot.at));
                if dice.random::<f64>() < -(-rate_hz * stretch.step_s).exp_m1()
                    && self.sight.is_clear(stretch.robot, intruder)
                {
                    return Ok(true);
                }
            }
            go_on()?;
        }
        Ok(false)
    }
}

/// A step in which the rate hardly changes. Sight changes at once, so among walls a step is also short beside a
/// cell, and beside the time between two detections.
fn default_step_s(game: &Game, speed_mps: f64) -> f64 {
    let smooth_s = game.sensor.reach_m() / 50.0 / speed_mps;
    if game.walls.is_none() && game.obstacles.is_empty() {
        return smooth_s;
    }
    let cell_m = game.walls.as_ref().map_or(f64::INFINITY, |walls| walls.frame().resolution_m);
    smooth_s.min(cell_m / 2.0 / speed_mps).min(0.05 / game.sensor.rate_hz_at(0.0))
}

/// The part of the segment from `a` to `b` that lies in a circle.
fn part_within(a: Point, b: Point, centre: Point, radius_m: f64) -> Option<(Point, Point)> {
    let length = a.distance(b);
    if length == 0.0 || centre.distance(centre.nearest_on_segment(a, b)) >= radius_m {
        return None;
    }
    let direction = (b - a) * (1.0 / length);
    let (along, across) = (direction.dot(centre - a), direction.cross(centre - a));
    let half_chord = (radius_m * radius_m - across * across).max(0.0).sqrt();
    let at = |distance: f64| a + direction * distance.clamp(0.0, length);
    Some((at(along - half_chord), at(along + half_chord)))
}
