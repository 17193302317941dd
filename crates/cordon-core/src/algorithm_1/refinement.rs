//! Algorithm 1, one iteration at a time.

use nalgebra::DMatrix;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::density::{SamplingDensity, route_weights};
use super::dominance::{Witness, undominated_rows};
use super::payoff::RouteIndex;
use super::routes::{RouteSet, intruder_routes};
use super::similarity::distinct_rows;
use crate::matrix_game::{MatrixGame, Profile, equilibrium};
use crate::model::{Formation, Monitor, Options, PaperSettings, Point, Result};
use crate::search::PreparedGame;

/// With more n-subsets of the cut than this, only those of their best mix are the start.
const MAX_START_SUBSETS: usize = 200;

/// Both sides' mixes in the game on a [`RouteSet`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Strategy {
    /// The least detection probability of `formations` on any route of the set.
    pub value: f64,
    /// σ_D, without the formations that it never uses.
    pub formations: Vec<Formation>,
    /// σ_A, with a probability for each route of the set.
    pub intruder: Vec<f64>,
}

/// The state of Algorithm 1, for those who want to watch it work. [`Method::Paper`](crate::Method::Paper) steps
/// one until a stopping rule holds.
pub struct Refinement<'a> {
    prepared: &'a PreparedGame,
    settings: PaperSettings,
    rng: ChaCha8Rng,
    routes: RouteSet,
    index: RouteIndex,
    formations: Vec<Vec<Point>>,
    /// For each formation, why it was not dominated when last asked.
    witnesses: Vec<Witness>,
    game: MatrixGame,
    /// The equilibrium of `game`.
    mixes: Profile,
    start: Strategy,
    best: Strategy,
}

impl<'a> Refinement<'a> {
    /// Line 1, given the `min_cut` strategy. The settings must be valid.
    pub(crate) fn starting_from(
        prepared: &'a PreparedGame,
        min_cut: Vec<Formation>,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Self> {
        let settings = options.paper.clone();
        let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
        let routes = intruder_routes(prepared, settings.max_routes, rng.random(), monitor)?;
        let index = RouteIndex::new(&routes.routes);
        let formations = (prepared.game.formations.clone())
            .or_else(|| (!monitor.stopped()).then(|| cut_subsets(prepared))?)
            .unwrap_or_else(|| min_cut.iter().map(|formation| formation.positions.clone()).collect());
        let rows: Vec<_> = formations.iter().map(|positions| index.detections(prepared, positions)).collect();
        let game = MatrixGame::from_rows(&rows)?;
        let mixes = equilibrium(game.payoffs(), Profile::safest_pure(game.payoffs()), &|_| false, monitor)?;

        let mut detections = vec![0.0; routes.routes.len()];
        for formation in &min_cut {
            let row = index.detections(prepared, &formation.positions);
            detections.iter_mut().zip(row).for_each(|(sum, detection)| *sum += formation.probability * detection);
        }
        let value = detections.into_iter().fold(1.0, f64::min);
        let start = Strategy { value, formations: min_cut, intruder: mixes.columns.as_slice().to_vec() };

        let (witnesses, best) = (vec![Witness::new(); formations.len()], start.clone());
        let mut refinement =
            Self { prepared, settings, rng, routes, index, formations, witnesses, game, mixes, start, best };
        refinement.keep_if_best();
        Ok(refinement)
    }

    /// Lines 3 to 7: one iteration. Returns whether the set of formations changed, which listed formations never do.
    /// An iteration that the monitor stops changes nothing.
    pub fn step(&mut self, monitor: &dyn Monitor) -> Result<bool> {
        if self.prepared.game.formations.is_some() {
            return Ok(false);
        }
        let old = self.formations.len();
        let mut formations = self.formations.clone();
        let mut payoffs = self.game.payoffs().clone();
        let (sampled, rows) = self.sample(monitor)?;
        formations.extend(sampled);
        payoffs.resize_vertically_mut(formations.len(), 0.0);
        payoffs.rows_mut(old, rows.nrows()).copy_from(&rows);

        let mut witnesses = self.witnesses.clone();
        witnesses.resize(formations.len(), Witness::new());
        let needed = undominated_rows(&payoffs, &mut witnesses, monitor)?;
        let payoffs = payoffs.select_rows(&needed);
        let mixes = equilibrium(&payoffs, self.mixes.on_rows(&needed), &|_| false, monitor)?;
        let distinct = distinct_rows(&payoffs, &mixes.rows, self.settings.max_formations, monitor);
        let Some(distinct) = distinct.filter(|_| !monitor.stopped()) else { return Ok(false) };
        let kept = chosen(&needed, &distinct);
        let game = MatrixGame::new(payoffs.select_rows(&distinct))?;

        self.mixes = equilibrium(game.payoffs(), mixes.on_rows(&distinct), &|_| false, monitor)?;
        (self.formations, self.witnesses, self.game) = (chosen(&formations, &kept), chosen(&witnesses, &kept), game);
        self.keep_if_best();
        Ok(!kept.into_iter().eq(0..old))
    }

    /// U_A.
    pub fn routes(&self) -> &RouteSet {
        &self.routes
    }

    /// U_D as it is now.
    pub fn formations(&self) -> &[Vec<Point>] {
        &self.formations
    }

    /// The game of [`formations`](Self::formations) against [`routes`](Self::routes).
    pub fn game(&self) -> &MatrixGame {
        &self.game
    }

    /// V* of that game. It falls when `elim_similar` removes a formation in use, even below the min-cut strategy's.
    pub fn value(&self) -> f64 {
        self.mixes.lower_value(self.game.payoffs(), 0.0)
    }

    /// The min-cut strategy.
    pub fn start(&self) -> &Strategy {
        &self.start
    }

    /// The best strategy seen so far, [`start`](Self::start) included.
    pub fn best(&self) -> &Strategy {
        &self.best
    }

    /// New formations, and their rows of the payoff matrix.
    fn sample(&mut self, monitor: &dyn Monitor) -> Result<(Vec<Vec<Point>>, DMatrix<f64>)> {
        let routes = &self.routes.routes;
        let density = SamplingDensity::of_game(self.prepared, routes, &route_weights(&self.game), &self.settings)?;
        let (mut formations, mut entries) = (Vec::new(), Vec::new());
        for _ in 0..self.settings.samples_per_iteration {
            if let Some(positions) = density.sample_formation(self.rng.random(), monitor) {
                entries.extend(self.index.detections(self.prepared, &positions));
                formations.push(positions);
            }
        }
        let rows = DMatrix::from_row_slice(formations.len(), routes.len(), &entries);
        Ok((formations, rows))
    }

    fn keep_if_best(&mut self) {
        let value = self.value();
        // A gain in the last digits could turn into a loss when the guarantee is proven with other rounding.
        if value > self.best.value * (1.0 + 1e-7) {
            let used = self.mixes.rows.iter().zip(&self.formations).filter(|&(&share, _)| share > 0.0);
            let formations = used.map(|(&share, positions)| Formation::new(share, positions.clone())).collect();
            self.best = Strategy { value, formations, intruder: self.mixes.columns.as_slice().to_vec() };
        }
    }
}

fn chosen<T: Clone>(items: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| items[index].clone()).collect()
}

/// All n-subsets of the minimum node cut, if they are few and all allowed.
fn cut_subsets(prepared: &PreparedGame) -> Option<Vec<Vec<Point>>> {
    let game = &prepared.game;
    let cut = chosen(game.network.nodes(), &prepared.cut(&()).nodes);
    let spare = cut.len().checked_sub(game.defenders)?;
    let mut subsets: Vec<Vec<usize>> = vec![Vec::new()];
    for size in 0..game.defenders {
        // Every one of these can be completed, so their number only grows.
        let longer = subsets.iter().flat_map(|subset| {
            (subset.last().map_or(0, |last| last + 1)..=spare + size).map(move |next| [subset, &[next][..]].concat())
        });
        subsets = longer.take(MAX_START_SUBSETS + 1).collect();
        if subsets.len() > MAX_START_SUBSETS {
            return None;
        }
    }
    let is_apart = |index: usize| cut[..index].iter().all(|other| other.distance(cut[index]) >= game.separation_m);
    let allowed = (0..cut.len())
        .all(|index| prepared.all_routes.allowed.allows(cut[index].into()) && (game.defenders == 1 || is_apart(index)));
    allowed.then(|| subsets.iter().map(|subset| chosen(&cut, subset)).collect())
}
