//! A search for the walk that best beats some formations. It shares no geometry with the solver, and its figure is
//! that of a real walk, so a guarantee above it is wrong.

use cordon_core::{FixedSensor, Formation, Game, Mask, Point};
use rand::{Rng, RngExt};

use crate::support::samples;

/// A floor to be crossed at 1 m/s by a disc of this radius, from the line x = `ends[0]` to the line x = `ends[1]`.
/// The goal is all that lies beyond that.
pub struct Crossing<'a> {
    pub walls: &'a Mask,
    pub radius_m: f64,
    pub ends: [f64; 2],
    /// For its sensors, barriers and times.
    pub game: &'a Game,
    pub formations: &'a [Formation],
}

impl Crossing<'_> {
    fn fits(&self, at: Point) -> bool {
        let (frame, cell) = (self.walls.frame(), self.walls.frame().resolution_m);
        let near =
            |along: f64| ((along - self.radius_m) / cell).floor() as i64..=((along + self.radius_m) / cell) as i64;
        near(at.y).flat_map(|row| near(at.x).map(move |column| (column, row))).all(|(column, row)| {
            let is_on_map = (0..frame.width as i64).contains(&column) && (0..frame.height as i64).contains(&row);
            let gap = |along: f64, index: i64| ((along - (index as f64 + 0.5) * cell).abs() - cell / 2.0).max(0.0);
            (is_on_map && !self.walls.get(column as usize, row as usize))
                || gap(at.x, column).hypot(gap(at.y, row)) >= self.radius_m
        })
    }

    /// Steps from cell to cell along the line of sight.
    fn sees(&self, robot: Point, target: Point) -> bool {
        let [from, to] = [robot, target].map(|at| <[f64; 2]>::from(self.walls.frame().to_cells(at)));
        let (mut cell, last) = (from.map(f64::floor), to.map(f64::floor));
        while cell != last {
            let exit = |axis: usize| match cell[axis] == last[axis] {
                true => f64::INFINITY,
                false => (cell[axis] + f64::from(to[axis] > from[axis]) - from[axis]) / (to[axis] - from[axis]),
            };
            let axis = usize::from(exit(1) < exit(0));
            cell[axis] += (to[axis] - from[axis]).signum();
            if self.walls.get(cell[0] as usize, cell[1] as usize) {
                return false;
            }
        }
        true
    }

    fn rate_hz(&self, watcher: &FixedSensor, at: Point) -> f64 {
        let to = at - watcher.at;
        let off_deg = (to.y.atan2(to.x).to_degrees() - watcher.heading_deg + 180.0).rem_euclid(360.0) - 180.0;
        match watcher.sensor.rate_hz_at(at.distance(watcher.at)) {
            rate_hz if rate_hz > 0.0 && off_deg.abs() <= watcher.fov_deg / 2.0 && self.sees(watcher.at, at) => rate_hz,
            _ => 0.0,
        }
    }

    fn watchers(&self, formation: &Formation) -> Vec<FixedSensor> {
        let kinds = self.game.kinds();
        let robots = formation.positions.iter().enumerate().map(|(robot, &at)| {
            let kind =
                kinds.iter().find(|kind| formation.kinds.get(robot).is_none_or(|name| *name == kind.name)).unwrap();
            let mut watcher = FixedSensor::new(at, kind.sensor);
            (watcher.fov_deg, watcher.heading_deg) = (kind.fov_deg, *formation.headings_deg.get(robot).unwrap_or(&0.0));
            watcher
        });
        robots.chain(self.game.fixed_sensors.iter().cloned()).collect()
    }

    fn work_s(&self) -> f64 {
        self.game.stakes.first().map_or(0.0, |stake| stake.delay_s)
    }

    /// Where a segment crosses a barrier, with the delay there. The barriers are moved by a hair, so that no corner of a
    /// walk lies on one, and their ends are open.
    fn crossings(&self, a: Point, b: Point) -> impl Iterator<Item = (Point, f64)> {
        self.game.barriers.iter().flat_map(move |barrier| {
            let last = barrier.line.len() - 2;
            barrier.line.windows(2).enumerate().filter_map(move |(index, piece)| {
                let (from, along) = (piece[0] + Point::new(7e-7, 3e-7) - a, piece[1] - piece[0]);
                let [on_walk, on_piece] = [along, b - a].map(|other| from.cross(other) / (b - a).cross(along));
                let barred = 1e-5 * f64::from(index == 0)..1.0 - 1e-5 * f64::from(index == last);
                ((0.0..1.0).contains(&on_walk) && barred.contains(&on_piece))
                    .then_some((a + (b - a) * on_walk, barrier.delay_s))
            })
        })
    }

    /// The time to spare for the guards if the intruder dashes straight along x. Its quickest way leaves no more.
    fn spare_s(&self, from: Point) -> f64 {
        let to = Point::new(self.ends[1].max(from.x), from.y);
        let delays_s: f64 = self.crossings(from, to).map(|(_, delay_s)| delay_s).sum();
        let spare_s = to.x - from.x + delays_s + self.work_s() - self.game.response_time_s;
        if spare_s < 0.0 && !samples(&[from, to], 0.05).all(|at| self.fits(at)) { f64::INFINITY } else { spare_s }
    }

    /// Each formation's gain on the leg up to a corner, as a sum over points `step_m` apart and over its stops.
    fn gains(&self, walk: &[Point], corner: usize, step_m: f64) -> Vec<f64> {
        let (a, b) = (walk[corner - 1], walk[corner]);
        let points: Vec<Point> = samples(&[a, b], step_m).collect();
        let step_s = a.distance(b) / points.len() as f64;
        let mut stays: Vec<_> =
            points.into_iter().filter(|&at| self.spare_s(at) >= 0.0).map(|at| (at, step_s)).collect();
        for (at, delay_s) in self.crossings(a, b) {
            let past = at + (b - a) * (1e-5 / a.distance(b));
            stays.push((at, (self.spare_s(past) + delay_s).clamp(0.0, delay_s)));
        }
        stays.extend((corner + 1 == walk.len()).then(|| (b, (self.work_s() - self.game.response_time_s).max(0.0))));
        let gain =
            |watcher: &FixedSensor| stays.iter().map(|&(at, time_s)| self.rate_hz(watcher, at) * time_s).sum::<f64>();
        self.formations.iter().map(|formation| self.watchers(formation).iter().map(gain).sum()).collect()
    }

    fn detection(&self, legs: &[Vec<f64>]) -> f64 {
        let each = self.formations.iter().enumerate();
        each.map(|(index, it)| -it.probability * (-legs.iter().map(|leg| leg[index]).sum::<f64>()).exp_m1()).sum()
    }

    fn detection_on(&self, walk: &[Point], step_m: f64) -> f64 {
        self.detection(&(1..walk.len()).map(|leg| self.gains(walk, leg, step_m)).collect::<Vec<_>>())
    }

    /// Moves one corner at a time, in ever shorter steps, and keeps each move that helps.
    fn polish(&self, mut walk: Vec<Point>, rng: &mut impl Rng) -> Vec<Point> {
        const STEP_M: f64 = 0.02;
        let mut legs: Vec<Vec<f64>> = (1..walk.len()).map(|leg| self.gains(&walk, leg, STEP_M)).collect();
        for trial in 0..500 {
            let (corner, most_m) = (rng.random_range(0..walk.len()), 0.15 * 0.994f64.powi(trial));
            let mut shift = Point::new(rng.random_range(-most_m..most_m), rng.random_range(-most_m..most_m));
            shift.x *= f64::from(corner > 0);
            if corner + 1 == walk.len() {
                shift.x = if self.work_s() > 0.0 { shift.x.max(self.ends[1] - walk[corner].x) } else { 0.0 };
            }
            let (mut moved, mut changed) = (walk.clone(), legs.clone());
            moved[corner] = moved[corner] + shift;
            let touched = corner.saturating_sub(1)..legs.len().min(corner + 1);
            if samples(&moved[touched.start..=touched.end], 0.01).chain([moved[corner]]).all(|at| self.fits(at)) {
                touched.for_each(|leg| changed[leg] = self.gains(&moved, leg + 1, STEP_M));
                if self.detection(&changed) < self.detection(&legs) {
                    (walk, legs) = (moved, changed);
                }
            }
        }
        walk
    }

    /// The least detection probability found, from the solver's worst route and from the best straight walk.
    pub fn least_detection(&self, hint: &[Point], rng: &mut impl Rng) -> f64 {
        let width_m = self.walls.frame().height as f64 * self.walls.frame().resolution_m;
        let [from, to] = self.ends;
        let straight =
            |y: f64| (0..=16).map(|step| Point::new(from + (to - from) * f64::from(step) / 16.0, y)).collect();
        let lines = (0..(width_m / 0.08) as u32).map(|line| -> Vec<Point> { straight(0.08 * f64::from(line)) });
        let open = lines.filter(|walk| samples(walk, 0.02).all(|at| self.fits(at)));
        let best = open.map(|walk| (self.detection_on(&walk, 0.04), walk)).min_by(|a, b| a.0.total_cmp(&b.0));
        let polished = best.map(|(_, walk)| walk).into_iter().chain([hint.to_vec()]).map(|walk| self.polish(walk, rng));
        polished.chain([hint.to_vec()]).map(|walk| self.detection_on(&walk, 0.001)).fold(1.0, f64::min)
    }
}
