//! Every route of a small game with any features, rated by plain sums over short steps, straight from the definitions.

use std::collections::HashMap;

use crate::geometry::meeting;
use crate::*;

const STEP_M: f64 = 0.004;

/// A place that the intruder is at for some time, with the time that it then still needs to reach the end of its arc.
#[derive(Clone, Copy)]
struct Moment {
    at: Point,
    duration_s: f64,
    ahead_s: f64,
}

/// Somebody who watches.
#[derive(Clone, Copy)]
pub struct Eye {
    at: Point,
    heading_deg: f64,
    sensor: Sensor,
    fov_deg: f64,
}

impl Eye {
    pub fn of(game: &Game, posting: &Posting) -> Self {
        let kind = game.kinds().into_iter().find(|kind| posting.kind.as_ref().is_none_or(|it| *it == kind.name));
        let Kind { sensor, fov_deg, .. } = kind.unwrap();
        Self { at: posting.at, heading_deg: posting.heading_deg.unwrap_or(0.0), sensor, fov_deg }
    }

    fn rate_hz(&self, at: Point) -> f64 {
        let (offset, distance_m) = (at - self.at, at.distance(self.at));
        let cos = || offset.dot(Point::towards(self.heading_deg.to_radians())) / distance_m;
        let rate_hz = self.sensor.rate_hz_at(distance_m);
        let is_in_view =
            || self.fov_deg == 360.0 || distance_m == 0.0 || cos() > (self.fov_deg / 2.0).to_radians().cos();
        if rate_hz > 0.0 && is_in_view() { rate_hz } else { 0.0 }
    }
}

pub struct BruteForce<'a> {
    game: &'a Game,
    stakes: Vec<Stake>,
    /// For each goal, what counts of each lawful step, and of the work at each of its nodes.
    timely: Vec<(HashMap<Step, Vec<Moment>>, f64)>,
    /// Every route that visits no node twice, with its goal and its last node.
    routes: Vec<(Route, usize, usize)>,
}

impl<'a> BruteForce<'a> {
    /// No barrier may pass through a corner of the network, and there may be no walls.
    pub fn new(game: &'a Game) -> Self {
        let (network, stakes) = (&*game.network, game.all_stakes());
        let steps = (0..network.edges().len()).flat_map(|edge| [true, false].map(|forward| Step { edge, forward }));
        let steps: Vec<Step> = steps.filter(|step| step.forward || !network.edges()[step.edge].one_way).collect();
        let ends = |step: Step| {
            let Edge { from, to, .. } = network.edges()[step.edge];
            if step.forward { (from, to) } else { (to, from) }
        };
        let moments: HashMap<Step, Vec<Moment>> = steps.iter().map(|&step| (step, moments(game, step))).collect();
        let time_s = |step: Step| moments[&step].iter().map(|it| it.duration_s).sum::<f64>();
        let timely = |stake: &Stake| {
            let mut left_s = vec![f64::INFINITY; network.nodes().len()];
            stake.nodes.iter().for_each(|&node| left_s[node] = stake.delay_s);
            for &step in steps.iter().cycle().take(steps.len() * left_s.len()) {
                left_s[ends(step).0] = left_s[ends(step).0].min(left_s[ends(step).1] + time_s(step));
            }
            let counted = |step: Step| {
                let ((tail, head), whole_s) = (ends(step), time_s(step));
                let cut = |it: &Moment| {
                    let onward = left_s[head] + it.ahead_s + it.duration_s - game.response_time_s;
                    let back = left_s[tail] + whole_s - it.ahead_s - it.duration_s;
                    let may_turn = !network.edges()[step.edge].one_way && back < game.response_time_s;
                    Moment { duration_s: if may_turn { 0.0 } else { onward.clamp(0.0, it.duration_s) }, ..*it }
                };
                (step, moments[&step].iter().map(cut).collect())
            };
            (steps.iter().copied().map(counted).collect(), (stake.delay_s - game.response_time_s).max(0.0))
        };
        let mut open: Vec<_> =
            game.starts.iter().map(|&start| (Route { start, steps: Vec::new() }, vec![start])).collect();
        let mut routes = Vec::new();
        while let Some((route, nodes)) = open.pop() {
            let last = nodes[nodes.len() - 1];
            let goals = (0..stakes.len()).filter(|&goal| stakes[goal].nodes.contains(&last));
            routes.extend(goals.map(|goal| (route.clone(), goal, last)));
            for &step in steps.iter().filter(|&&step| ends(step).0 == last && !nodes.contains(&ends(step).1)) {
                let longer = Route { start: route.start, steps: [&route.steps[..], &[step]].concat() };
                open.push((longer, [&nodes[..], &[ends(step).1]].concat()));
            }
        }
        Self { game, timely: stakes.iter().map(timely).collect(), stakes, routes }
    }

    /// What an eye gains on each route.
    pub fn gains(&self, eye: Eye) -> Vec<f64> {
        let mut known = HashMap::new();
        let on_route = |(route, goal, last): &(Route, usize, usize)| {
            let (moments, work_s) = &self.timely[*goal];
            let mut on_step = |step: &Step| {
                let sum = || moments[step].iter().map(|it| eye.rate_hz(it.at) * it.duration_s).sum::<f64>();
                *known.entry((*goal, *step)).or_insert_with(sum)
            };
            route.steps.iter().map(&mut on_step).sum::<f64>() + work_s * eye.rate_hz(self.game.network.nodes()[*last])
        };
        self.routes.iter().map(on_route).collect()
    }

    pub fn fixed_gains(&self) -> Vec<f64> {
        let eye = |&FixedSensor { at, heading_deg, sensor, fov_deg, .. }: &FixedSensor| Eye {
            at,
            heading_deg,
            sensor,
            fov_deg,
        };
        self.game.fixed_sensors.iter().fold(vec![0.0; self.routes.len()], |sum, it| added(&sum, &self.gains(eye(it))))
    }

    /// One less each route's share of the greatest loss, given its gain.
    pub fn payoffs(&self, gains: &[f64]) -> Vec<f64> {
        let share = |goal: usize| self.stakes[goal].value / self.game.greatest_value();
        self.routes.iter().zip(gains).map(|((_, goal, _), gain)| 1.0 - share(*goal) * (-gain).exp()).collect()
    }

    /// The true guarantee of some formations, and each goal's least detection probability.
    pub fn guarantees(&self, formations: &[Formation]) -> (f64, Vec<f64>) {
        let (fixed, mut known, mut missed) = (self.fixed_gains(), HashMap::new(), vec![0.0; self.routes.len()]);
        for formation in formations {
            let gains = formation.postings(&[]).fold(fixed.clone(), |sum, posting| {
                let own =
                    known.entry(format!("{posting:?}")).or_insert_with(|| self.gains(Eye::of(self.game, &posting)));
                added(&sum, own)
            });
            missed.iter_mut().zip(gains).for_each(|(missed, gain)| *missed += formation.probability * (-gain).exp());
        }
        let mut by_goal = vec![1.0f64; self.stakes.len()];
        self.routes
            .iter()
            .zip(missed)
            .for_each(|((_, goal, _), missed)| by_goal[*goal] = by_goal[*goal].min(1.0 - missed));
        let losses = by_goal.iter().zip(&self.stakes).map(|(detection, stake)| (1.0 - detection) * stake.value);
        (1.0 - losses.fold(0.0, f64::max) / self.game.greatest_value(), by_goal)
    }
}

pub fn added(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// The short steps along an edge, and its pauses.
fn moments(game: &Game, step: Step) -> Vec<Moment> {
    let (edge, mut moments) = (&game.network.edges()[step.edge], Vec::new());
    for (a, b) in game.network.segments(edge) {
        let count = (a.distance(b) / STEP_M).ceil();
        let point = |index: f64| a + (b - a) * (index / count);
        for index in (0..count as u32).map(f64::from) {
            let (ends, duration_s) =
                ([point(index), point(index + 1.0)], a.distance(b) / count / game.speed_mps_on(edge));
            moments.push(Moment { at: point(index + 0.5), duration_s, ahead_s: 0.0 });
            for barrier in &game.barriers {
                let met = barrier.line.windows(2).filter_map(|side| meeting(ends, [side[0], side[1]]));
                let pause = |(part, _)| Moment { at: point(index + part), duration_s: barrier.delay_s, ahead_s: 0.0 };
                moments.extend(met.map(pause));
            }
        }
    }
    if !step.forward {
        moments.reverse();
    }
    let mut ahead_s = 0.0;
    for moment in moments.iter_mut().rev() {
        (moment.ahead_s, ahead_s) = (ahead_s, ahead_s + moment.duration_s);
    }
    moments
}
