//! The measurements: the calibration, and the runs behind Figure 6.

use std::thread;

use cordon_core::paper::{PaperSettings, Refinement};
use cordon_core::{Game, Method, Options, Plan, Result, Solver};

/// What the paper reports for its min-cut strategy.
pub const PAPER_MIN_CUT: f64 = 0.291;

pub const RUNS: u64 = 25;
pub const ITERATIONS: [usize; 5] = [5, 10, 25, 50, 100];
pub const MAX_FORMATIONS: [usize; 4] = [5, 10, 20, 40];

/// All runs with one N_max, after one number of iterations. Both lists are sorted.
pub struct Outcome {
    /// The value of the best strategy seen, which is what `--method paper` gives.
    pub best: Vec<f64>,
    /// The value of the formations held at the end, which is what Algorithm 1 as printed gives.
    pub last: Vec<f64>,
}

pub fn solve(game: &Game, method: Method) -> Result<Plan> {
    let mut options = Options::default();
    options.method = method;
    Solver::new(game.clone())?.solve(&options, &())
}

/// The game with the sensor's rate at which min-cut gives the paper's figure, found by bisection.
pub fn calibrate(game: &Game) -> Result<Game> {
    let scaled = |log_factor: f64| {
        let mut scaled = game.clone();
        scaled.sensor = game.sensor.scaled(log_factor.exp(), 1.0);
        scaled
    };
    let (mut low, mut high) = (-8.0, 8.0);
    while high - low > 1e-5 {
        let middle = (low + high) / 2.0;
        *(if solve(&scaled(middle), Method::MinCut)?.guarantee < PAPER_MIN_CUT { &mut low } else { &mut high }) =
            middle;
    }
    Ok(scaled(high))
}

/// For each N_max, an outcome for each number of iterations.
pub fn measure(solver: &Solver, settings: &PaperSettings) -> Result<Vec<Vec<Outcome>>> {
    thread::scope(|scope| {
        let series = MAX_FORMATIONS.map(|max_formations| {
            let mut settings = settings.clone();
            settings.max_formations = max_formations;
            scope.spawn(move || series(solver, &settings))
        });
        series
            .into_iter()
            .map(|series| series.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

/// A short run is the beginning of a long one with the same seed, so each run is read at every number of iterations.
fn series(solver: &Solver, settings: &PaperSettings) -> Result<Vec<Outcome>> {
    let mut outcomes = ITERATIONS.map(|_| Outcome { best: Vec::new(), last: Vec::new() });
    let mut options = Options::default();
    options.paper = settings.clone();
    for seed in 0..RUNS {
        options.seed = seed;
        let mut refinement = Refinement::new(solver, &options, &())?;
        let mut done = 0;
        for (outcome, iterations) in outcomes.iter_mut().zip(ITERATIONS) {
            for _ in done..iterations {
                refinement.step(&())?;
            }
            done = iterations;
            outcome.best.push(refinement.best().value);
            outcome.last.push(refinement.value());
        }
    }
    for outcome in &mut outcomes {
        outcome.best.sort_by(f64::total_cmp);
        outcome.last.sort_by(f64::total_cmp);
    }
    Ok(outcomes.into())
}

/// The least, the three quartiles and the greatest of sorted values.
pub fn quartiles(sorted: &[f64]) -> [f64; 5] {
    [0, 1, 2, 3, 4].map(|quarter| sorted[(sorted.len() - 1) * quarter / 4])
}
