//! Algorithm 1's `sample_new_formation`, and the density of Figure 3.

use std::f64::consts::{SQRT_2, TAU};

use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};

use super::payoff::check_walks;
use crate::matrix_game::MatrixGame;
use crate::model::{Error, Monitor, PaperSettings, Point, Result, Route, SampleOver, pick};
use crate::search::PreparedGame;

/// How many draws one robot gets to find a place that obeys the placement and the separation.
const DRAWS_PER_ROBOT: usize = 64;

/// w_j = 1 − c_j for each column, where c_j is the mean payoff of all formations against route j.
pub fn route_weights(game: &MatrixGame) -> Vec<f64> {
    game.payoffs().column_iter().map(|column| (1.0 - column.mean()).max(0.0)).collect()
}

/// A mixture of round Gaussians from which robots' positions are sampled. Each route has a share of the mass in
/// proportion to its weight, divided evenly among its junctions or along its length.
pub struct SamplingDensity<'a> {
    prepared: &'a PreparedGame,
    routes: &'a [Route],
    shares: Vec<f64>,
    spread_m: f64,
    /// The number of edges that meet at each node, when sampling over junctions.
    degrees: Option<Vec<u32>>,
}

/// A Gaussian whose centre is spread evenly along a segment, which may be a single point.
struct Mode {
    share: f64,
    from: Point,
    to: Point,
}

impl<'a> SamplingDensity<'a> {
    pub(crate) fn of_game(
        prepared: &'a PreparedGame,
        routes: &'a [Route],
        weights: &[f64],
        settings: &PaperSettings,
    ) -> Result<Self> {
        settings.validate()?;
        let game = &prepared.game;
        check_walks(&game.network, routes)?;
        let total: f64 = weights.iter().sum();
        if weights.is_empty() || weights.len() != routes.len() || weights.iter().any(|&w| w < 0.0) || !total.is_finite()
        {
            return Err(Error::invalid("weights", "must be one finite number of zero or more for each route"));
        }
        let share = |weight: &f64| if total > 0.0 { weight / total } else { 1.0 / weights.len() as f64 };
        let degrees = (settings.sample_over == SampleOver::Junctions).then(|| {
            let mut degrees = vec![0; game.network.nodes().len()];
            game.network.edges().iter().flat_map(|edge| [edge.from, edge.to]).for_each(|node| degrees[node] += 1);
            degrees
        });
        let spread_m = settings.spread_m.unwrap_or(game.kinds()[0].sensor.reach_m() / 6.0);
        Ok(Self { prepared, routes, shares: weights.iter().map(share).collect(), spread_m, degrees })
    }

    /// The probability per square metre at a point, before samples are moved to where robots may stand.
    pub fn at(&self, point: Point) -> f64 {
        let of_route = |route| self.modes(route).iter().map(|mode| mode.at(point, self.spread_m)).sum::<f64>();
        self.routes.iter().zip(&self.shares).map(|(route, share)| share * of_route(route)).sum()
    }

    /// One sample for each robot, each moved to the nearest allowed position and drawn again while it is too near
    /// another. `None` if some robot finds no place, or if the monitor stops it.
    pub fn sample_formation(&self, seed: u64, monitor: &dyn Monitor) -> Option<Vec<Point>> {
        let game = &self.prepared.game;
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        // A robot moved further than this cannot see the place that it was drawn for.
        let within_m = game.kinds()[0].sensor.range_m() + 3.0 * self.spread_m;
        let mut positions: Vec<Point> = Vec::with_capacity(game.defenders);
        while positions.len() < game.defenders {
            let is_apart = |post: &Point| positions.iter().all(|other| other.distance(*post) >= game.separation_m);
            let post = (0..DRAWS_PER_ROBOT)
                .take_while(|_| !monitor.stopped())
                .filter_map(|_| self.prepared.all_routes.allowed.nearest_on_any_level(self.sample(&mut rng), within_m))
                .map(|post| post.at)
                .find(|post| post.is_sane() && is_apart(post))?;
            positions.push(post);
        }
        Some(positions)
    }

    fn sample(&self, rng: &mut impl Rng) -> Point {
        let modes = self.modes(&self.routes[pick(rng, self.shares.iter().copied())]);
        let Mode { from, to, .. } = modes[pick(rng, modes.iter().map(|mode| mode.share))];
        // Box and Muller's transform.
        let radius = self.spread_m * (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
        let (sin, cos) = (TAU * rng.random::<f64>()).sin_cos();
        from + (to - from) * rng.random() + Point::new(cos, sin) * radius
    }

    /// At least one mode, with shares that add up to 1.
    fn modes(&self, route: &Route) -> Vec<Mode> {
        let network = &self.prepared.game.network;
        let at_node = |node: usize| Mode { share: 1.0, from: network.nodes()[node], to: network.nodes()[node] };
        let mut modes: Vec<Mode> = match &self.degrees {
            Some(degrees) => {
                let between = route.steps.iter().skip(1).map(|step| {
                    let edge = &network.edges()[step.edge];
                    if step.forward { edge.from } else { edge.to }
                });
                let junctions = between.filter(|&node| degrees[node] >= 3);
                junctions.chain([route.start]).chain(network.route_end(route)).map(at_node).collect()
            }
            None => (route.steps.iter())
                .flat_map(|step| network.segments(&network.edges()[step.edge]))
                .map(|(from, to)| Mode { share: from.distance(to), from, to })
                .filter(|mode| mode.share > 0.0)
                .collect(),
        };
        if modes.is_empty() {
            modes.push(at_node(route.start));
        }
        let total: f64 = modes.iter().map(|mode| mode.share).sum();
        modes.iter_mut().for_each(|mode| mode.share /= total);
        modes
    }
}

impl Mode {
    fn at(&self, point: Point, spread_m: f64) -> f64 {
        let bell = |distance: f64| (-0.5 * (distance / spread_m).powi(2)).exp() / (spread_m * TAU.sqrt());
        let length = self.from.distance(self.to);
        if length < 1e-6 * spread_m {
            return self.share * bell(0.0) * bell(point.distance(self.from));
        }
        let (direction, offset) = ((self.to - self.from) * (1.0 / length), point - self.from);
        let mass_before = |along: f64| 0.5 * libm::erf(along / (spread_m * SQRT_2));
        let along = direction.dot(offset);
        self.share * bell(direction.cross(offset)) * (mass_before(along) - mass_before(along - length)) / length
    }
}
