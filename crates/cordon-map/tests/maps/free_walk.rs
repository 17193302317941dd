//! A search for the walk that best beats some formations. It shares no geometry with the solver, and its figure is
//! that of a real walk, so a guarantee above it is wrong.

use cordon_core::{Formation, Mask, Point, Sensor};
use rand::{Rng, RngExt};

use crate::support::samples;

/// A floor to be crossed at 1 m/s by a disc of this radius, from the line x = `ends[0]` to the line x = `ends[1]`.
pub struct Crossing<'a> {
    pub walls: &'a Mask,
    pub radius_m: f64,
    pub ends: [f64; 2],
    pub sensor: Sensor,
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

    /// Each formation's gain on a leg, as a sum over points `step_m` apart.
    fn gains(&self, leg: &[Point], step_m: f64) -> Vec<f64> {
        let points: Vec<Point> = samples(leg, step_m).collect();
        let rate = |robot: Point, at: Point| match self.sensor.rate_hz_at(at.distance(robot)) {
            rate_hz if rate_hz > 0.0 && self.sees(robot, at) => rate_hz,
            _ => 0.0,
        };
        let total = |robot: &Point| points.iter().map(|&at| rate(*robot, at)).sum::<f64>();
        let seconds = leg[0].distance(leg[1]) / points.len() as f64;
        self.formations.iter().map(|formation| formation.positions.iter().map(total).sum::<f64>() * seconds).collect()
    }

    fn detection(&self, legs: &[Vec<f64>]) -> f64 {
        let each = self.formations.iter().enumerate();
        each.map(|(index, it)| -it.probability * (-legs.iter().map(|leg| leg[index]).sum::<f64>()).exp_m1()).sum()
    }

    fn detection_on(&self, walk: &[Point], step_m: f64) -> f64 {
        self.detection(&walk.windows(2).map(|leg| self.gains(leg, step_m)).collect::<Vec<_>>())
    }

    /// Moves one corner at a time, in ever shorter steps, and keeps each move that helps.
    fn polish(&self, mut walk: Vec<Point>, rng: &mut impl Rng) -> Vec<Point> {
        const STEP_M: f64 = 0.02;
        let mut legs: Vec<Vec<f64>> = walk.windows(2).map(|leg| self.gains(leg, STEP_M)).collect();
        for trial in 0..500 {
            let (corner, most_m) = (rng.random_range(0..walk.len()), 0.15 * 0.994f64.powi(trial));
            let mut shift = Point::new(rng.random_range(-most_m..most_m), rng.random_range(-most_m..most_m));
            shift.x *= f64::from(corner > 0 && corner + 1 < walk.len());
            let (mut moved, mut changed) = (walk.clone(), legs.clone());
            moved[corner] = moved[corner] + shift;
            let touched = corner.saturating_sub(1)..legs.len().min(corner + 1);
            if samples(&moved[touched.start..=touched.end], 0.01).chain([moved[corner]]).all(|at| self.fits(at)) {
                touched.for_each(|leg| changed[leg] = self.gains(&moved[leg..=leg + 1], STEP_M));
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
