//! One intruder's walk past one formation, in time steps.

use rand::{Rng, RngExt};

use super::itinerary::Leg;
use super::sight::Sight;
use crate::model::{ALL_ROUND_DEG, FixedSensor, Game, Monitor, Point, Post, Sensor, Stop};

/// However short the time step, one straight stretch takes no more steps than this.
const MAX_STEPS: f64 = 100_000.0;

/// A robot on its post, or a fixed sensor.
#[derive(Clone, Copy)]
pub(super) struct Watcher {
    post: Post,
    sensor: Sensor,
    fov_deg: f64,
}

impl Watcher {
    /// The robots on some posts, and the fixed sensors.
    pub fn all(game: &Game, posts: &[Post]) -> Vec<Self> {
        let kinds = game.kinds();
        let robot = |&post: &Post| Self {
            post,
            sensor: kinds[post.kind as usize].sensor,
            fov_deg: kinds[post.kind as usize].fov_deg,
        };
        let fixed = |it: &FixedSensor| Self {
            post: Post::on(it.level, it.at).facing(it.heading_deg),
            sensor: it.sensor,
            fov_deg: it.fov_deg,
        };
        posts.iter().map(robot).chain(game.fixed_sensors.iter().map(fixed)).collect()
    }

    /// By the angle itself, where the solver uses half planes.
    fn faces(&self, intruder: Point) -> bool {
        let Point { x, y } = intruder - self.post.at;
        let off_deg = || self.post.turn_deg_to(self.post.facing(y.atan2(x).to_degrees())).abs();
        self.fov_deg >= ALL_ROUND_DEG || (x, y) == (0.0, 0.0) || off_deg() < self.fov_deg / 2.0
    }
}

/// The stretches of a route that are in range of a watcher. Nothing can happen on the rest, so no time is spent there.
/// Watchers detect independently, so each has stretches of its own.
pub(super) struct Walk<'a> {
    sight: &'a Sight<'a>,
    stretches: Vec<Stretch>,
}

struct Stretch {
    watcher: Watcher,
    from: Point,
    stride: Point,
    steps: u32,
    step_s: f64,
}

impl<'a> Walk<'a> {
    pub fn new(game: &Game, sight: &'a Sight, watchers: &[Watcher], legs: &[Leg], time_step_s: Option<f64>) -> Self {
        let mut stretches = Vec::new();
        for leg @ &Leg { ends: [a, b], level, duration_s } in legs.iter().filter(|leg| leg.duration_s > 0.0) {
            for &watcher in watchers.iter().filter(|watcher| watcher.post.level == level) {
                if leg.is_pause() {
                    stretches.push(Stretch {
                        watcher,
                        from: a,
                        stride: Point::default(),
                        steps: 1,
                        step_s: duration_s,
                    });
                    continue;
                }
                // Beyond ten times its reach, a sensor's rate is below 1e-17 of its best.
                let radius_m = watcher.sensor.range_m().min(10.0 * watcher.sensor.reach_m());
                let Some((from, to)) = part_within(a, b, watcher.post.at, radius_m) else { continue };
                let speed_mps = a.distance(b) / duration_s;
                let longest_s = time_step_s.unwrap_or_else(|| default_step_s(game, watcher, speed_mps));
                let duration_s = from.distance(to) / speed_mps;
                let steps = (duration_s / longest_s).ceil().clamp(1.0, MAX_STEPS);
                let stride = (to - from) * (1.0 / steps);
                stretches.push(Stretch { watcher, from, stride, steps: steps as u32, step_s: duration_s / steps });
            }
        }
        Self { sight, stretches }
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
                let rate_hz = stretch.watcher.sensor.rate_hz_at(intruder.distance(stretch.watcher.post.at));
                if dice.random::<f64>() < -(-rate_hz * stretch.step_s).exp_m1()
                    && stretch.watcher.faces(intruder)
                    && self.sight.is_clear(stretch.watcher.post, intruder)
                {
                    return Ok(true);
                }
            }
            go_on()?;
        }
        Ok(false)
    }
}

/// A step in which the rate hardly changes. Sight changes at once, so among walls or for a camera a step is also short beside a
/// cell, and beside the time between two detections.
fn default_step_s(game: &Game, Watcher { sensor, fov_deg, .. }: Watcher, speed_mps: f64) -> f64 {
    let smooth_s = sensor.reach_m() / 50.0 / speed_mps;
    if game.walls.is_none() && game.obstacles.is_empty() && fov_deg >= ALL_ROUND_DEG {
        return smooth_s;
    }
    let cell_m = game.walls.as_ref().map_or(f64::INFINITY, |walls| walls.frame().resolution_m);
    smooth_s.min(cell_m / 2.0 / speed_mps).min(0.05 / sensor.rate_hz_at(0.0))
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
