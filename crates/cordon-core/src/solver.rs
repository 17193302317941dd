use crate::algorithm_1;
use crate::exposure::Credit;
use crate::model::{
    EarlyLimit, Error, Evaluation, Formation, Game, MAX_DEFENDERS, Method, Monitor, Options, Plan, Point, Reporter,
    Result, Stop, apportion, check_postings, require_count, require_heading_tolerance, require_tolerance,
    validate_formations,
};
use crate::oracle::{FINAL_PROOF, PostSolver, Solution};
use crate::search::{self, Draft, Evaluator, PreparedGame, Solved, solve_listed, solve_on_cut};

/// The share of a time limit that the search gets on a floor. Refining the lattice gets the rest.
const SEARCH_SHARE: f64 = 0.6;

/// Solves one game, and remembers enough to start the next solve warm.
///
/// It works on rayon's current thread pool. Unless a [`Monitor`] stops it, the same calls give the same plans
/// whatever the number of threads.
pub struct Solver {
    pub(crate) prepared: PreparedGame,
    /// The default solver's last result, and the last plan that was not cut short.
    solved: Option<Solved>,
    finished: Option<(Vec<usize>, Options, Plan)>,
    /// The counts of the game as it came, which a team of another size keeps the proportions of.
    proportions: Vec<usize>,
}

impl Solver {
    /// Checks the game and prepares its network.
    pub fn new(game: Game) -> Result<Self> {
        let proportions = counts_of(&game);
        Ok(Self { prepared: PreparedGame::new(game)?, solved: None, finished: None, proportions })
    }

    /// The game being solved.
    pub fn game(&self) -> &Game {
        &self.prepared.game
    }

    /// Changes the size of the team, whose kinds keep their first proportions. The next solve still starts warm.
    pub fn set_defenders(&mut self, defenders: usize) -> Result<()> {
        require_count("defenders", defenders, 1..=MAX_DEFENDERS)?;
        self.set_counts(&apportion(&self.proportions, defenders))
    }

    /// Changes the count of each of the game's [kinds](Game::kinds). The next solve still starts warm.
    pub fn set_counts(&mut self, counts: &[usize]) -> Result<()> {
        if counts.len() != self.proportions.len() {
            return Err(Error::invalid("team", format!("has {} kinds; give a count for each", self.proportions.len())));
        }
        let mut game = self.game().clone();
        game.defenders = counts.iter().fold(0, |sum, &count| count.saturating_add(sum));
        game.team.iter_mut().zip(counts).for_each(|(kind, &count)| kind.count = count);
        game.validate().map(|()| self.prepared.game = game)
    }

    /// Makes a plan, starting warm from the last one. A search that was stopped goes on; one that ended by itself
    /// has nothing to add while the team and the options stay the same, so its plan is given again.
    pub fn solve(&mut self, options: &Options, monitor: &dyn Monitor) -> Result<Plan> {
        if let Some(gap) = options.gap.filter(|gap| !(0.0..1.0).contains(gap)) {
            return Err(Error::invalid("gap", format!("is {gap}; give a share from 0 to below 1, such as 0.04")));
        }
        if let Some((counts, same, plan)) = &self.finished
            && (counts, same) == (&counts_of(self.game()), options)
        {
            return Ok(plan.clone());
        }
        let (mut draft, upper_bound) = self.run_method(options, monitor)?;
        draft.stop = monitor.should_stop().unwrap_or(draft.stop);
        let evaluator = Evaluator::new(&self.prepared, options, monitor).with_work(FINAL_PROOF);
        draft.evaluation.goals = evaluator.each_goal(&draft.formations, &draft.evaluation);
        let plan = draft.into_plan(&self.prepared, options.method, upper_bound);
        let is_finished = !monitor.stopped() && !matches!(plan.stop, Stop::TimeLimit | Stop::Interrupted);
        self.finished = is_finished.then(|| (counts_of(self.game()), options.clone(), plan.clone()));
        Ok(plan)
    }

    /// What the method finds, and the upper bound.
    fn run_method(&mut self, options: &Options, monitor: &dyn Monitor) -> Result<(Draft, f64)> {
        let prepared = &self.prepared;
        let solver = prepared.post_solver(options, monitor);
        let reporter = Reporter::new(monitor, solver.instance.credit == Credit::Safe);
        let as_it_is =
            |solution: &Solution, bound| (Draft::of_solution(prepared, solver, solution).beside(bound, options), bound);
        let refined =
            |start: Solution| algorithm_1::run(prepared, start.mix.to_formations(solver.instance), options, monitor);
        let on_cut = || solve_on_cut(solver, prepared.cut_posts(monitor));
        let upper_bound = || search::upper_bound(prepared, solver, self.solved.as_ref(), &reporter);
        if options.method == Method::Paper {
            options.paper.validate()?;
            algorithm_1::check_suits(&prepared.game)?;
        }
        Ok(match (&prepared.game.formations, options.method) {
            (None, Method::Auto) => {
                let early = EarlyLimit::new(monitor, SEARCH_SHARE);
                let searcher =
                    if prepared.game.floors.is_empty() { solver } else { PostSolver { monitor: &early, ..solver } };
                let (solved, draft) = search::solve(prepared, [solver, searcher], self.solved.take(), &reporter)?;
                let bound = self.solved.insert(solved).bound.value(solver.team.counts());
                (Draft { stop: early.given_stop().unwrap_or(draft.stop), ..draft }, bound)
            }
            (None, Method::MinCut) => {
                reporter.stage("guarding the cut");
                let proven = || {
                    let mut solution = on_cut()?;
                    solver.prover().prove_further(&mut solution, FINAL_PROOF);
                    Ok(solution)
                };
                let (solution, bound) = rayon::join(proven, upper_bound);
                as_it_is(&solution?, bound)
            }
            (None, Method::Paper) => {
                let (draft, bound) = rayon::join(|| refined(on_cut()?), upper_bound);
                (draft?, bound)
            }
            (Some(listed), method) => {
                let (solution, bound) = solve_listed(solver, listed);
                if method == Method::Paper { (refined(solution)?, bound) } else { as_it_is(&solution, bound) }
            }
        })
    }

    /// Proves the guarantee of any formations, whatever their size and wherever they stand. An empty one scores the
    /// fixed sensors alone.
    pub fn evaluate(&self, formations: &[Formation], options: &Options, monitor: &dyn Monitor) -> Result<Evaluation> {
        let evaluator = Evaluator::new(&self.prepared, options, monitor);
        let evaluation = evaluator.evaluate(formations)?;
        Ok(Evaluation { goals: evaluator.each_goal(formations, &evaluation), ..evaluation })
    }

    /// [`evaluate`](Self::evaluate), for robots that may be `position_tolerance_m` off their posts, whatever the game
    /// says. It leaves out each goal's own figure, which takes a proof of its own.
    pub fn evaluate_within(
        &self,
        formations: &[Formation],
        position_tolerance_m: f64,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Evaluation> {
        self.evaluate_off_by(formations, position_tolerance_m, self.game().heading_tolerance_deg, options, monitor)
    }

    /// [`evaluate_within`](Self::evaluate_within), for robots that may also face `heading_tolerance_deg` off their
    /// headings.
    pub fn evaluate_off_by(
        &self,
        formations: &[Formation],
        position_tolerance_m: f64,
        heading_tolerance_deg: f64,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Evaluation> {
        require_tolerance(position_tolerance_m)?;
        require_heading_tolerance(heading_tolerance_deg)?;
        let evaluator = Evaluator::new(&self.prepared, options, monitor);
        evaluator.with_tolerance(position_tolerance_m, heading_tolerance_deg).evaluate(formations)
    }

    /// The best single formation found among the plan's and those on its posts, with its guarantee. It is 0 wherever
    /// the team cannot watch every way in at once.
    pub fn best_single_formation(
        &self,
        plan: &Plan,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<(Formation, f64)> {
        validate_formations(&plan.formations)?;
        check_postings(&plan.formations, &self.prepared.exposure.kinds)?;
        Ok(search::best_fixed_formation(&self.prepared, &plan.formations, options, monitor))
    }

    /// [`best_single_formation`](Self::best_single_formation), of which it gives only the positions.
    pub fn best_fixed_formation(
        &self,
        plan: &Plan,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<Point>, f64)> {
        self.best_single_formation(plan, options, monitor)
            .map(|(formation, guarantee)| (formation.positions, guarantee))
    }
}

fn counts_of(game: &Game) -> Vec<usize> {
    game.kinds().iter().map(|kind| kind.count).collect()
}
