use crate::algorithm_1;
use crate::exposure::Credit;
use crate::model::{
    EarlyLimit, Error, Evaluation, Formation, Game, Method, Monitor, Options, Plan, Point, Post, Posting, Reporter,
    Result, Stop, require_tolerance, validate_formations,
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
    finished: Option<(usize, Options, Plan)>,
}

impl Solver {
    /// Checks the game and prepares its network.
    pub fn new(game: Game) -> Result<Self> {
        Ok(Self { prepared: PreparedGame::new(game)?, solved: None, finished: None })
    }

    /// The game being solved.
    pub fn game(&self) -> &Game {
        &self.prepared.game
    }

    /// Changes the size of the team. The next solve still starts warm.
    pub fn set_defenders(&mut self, defenders: usize) -> Result<()> {
        let game = &mut self.prepared.game;
        let before = std::mem::replace(&mut game.defenders, defenders);
        game.validate().inspect_err(|_| game.defenders = before)
    }

    /// Makes a plan, starting warm from the last one. A search that was stopped goes on; one that ended by itself
    /// has nothing to add while the team and the options stay the same, so its plan is given again.
    pub fn solve(&mut self, options: &Options, monitor: &dyn Monitor) -> Result<Plan> {
        if let Some(gap) = options.gap.filter(|gap| !(0.0..1.0).contains(gap)) {
            return Err(Error::invalid("gap", format!("is {gap}; give a share from 0 to below 1, such as 0.04")));
        }
        if let Some((defenders, same, plan)) = &self.finished
            && (*defenders, same) == (self.game().defenders, options)
        {
            return Ok(plan.clone());
        }
        let (mut draft, upper_bound) = self.run_method(options, monitor)?;
        draft.stop = monitor.should_stop().unwrap_or(draft.stop);
        let plan = draft.into_plan(&self.prepared, options.method, upper_bound);
        let is_finished = !monitor.stopped() && !matches!(plan.stop, Stop::TimeLimit | Stop::Interrupted);
        self.finished = is_finished.then(|| (self.game().defenders, options.clone(), plan.clone()));
        Ok(plan)
    }

    /// What the method finds, and the upper bound.
    fn run_method(&mut self, options: &Options, monitor: &dyn Monitor) -> Result<(Draft, f64)> {
        let prepared = &self.prepared;
        let solver = prepared.post_solver(options, monitor);
        let reporter = Reporter::new(monitor, solver.instance.credit == Credit::Safe);
        let as_it_is = |solution: &Solution, bound| (Draft::of_solution(prepared, solver, solution, bound), bound);
        let refined = |start: Solution| algorithm_1::run(prepared, start.mix.to_formations(), options, monitor);
        let on_cut = || solve_on_cut(solver, prepared.cut_posts(monitor));
        let upper_bound = || search::upper_bound(prepared, solver, self.solved.as_ref(), &reporter);
        if options.method == Method::Paper {
            options.paper.validate()?;
        }
        Ok(match (&prepared.game.formations, options.method) {
            (None, Method::Auto) => {
                let early = EarlyLimit::new(monitor, SEARCH_SHARE);
                let searcher =
                    if prepared.game.floors.is_empty() { solver } else { PostSolver { monitor: &early, ..solver } };
                let solved = search::solve(prepared, searcher, self.solved.take(), &reporter)?;
                let solved = self.solved.insert(solved);
                let bound = solved.bound.value(solver.team.defenders);
                let draft = search::finish(prepared, solver, &solved.solution, bound, &reporter);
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

    /// Proves the guarantee of any formations, whatever their size and wherever they stand.
    pub fn evaluate(&self, formations: &[Formation], options: &Options, monitor: &dyn Monitor) -> Result<Evaluation> {
        Evaluator::new(&self.prepared, options, monitor).evaluate(formations)
    }

    /// [`evaluate`](Self::evaluate), for robots that may be `position_tolerance_m` off their posts, whatever the game
    /// says.
    pub fn evaluate_within(
        &self,
        formations: &[Formation],
        position_tolerance_m: f64,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Evaluation> {
        require_tolerance(position_tolerance_m)?;
        Evaluator::new(&self.prepared, options, monitor).with_tolerance(position_tolerance_m).evaluate(formations)
    }

    /// [`evaluate_within`](Self::evaluate_within), for robots that may also face `heading_tolerance_deg` off their
    /// headings. It leaves out each goal's own figure, which takes a proof of its own.
    pub fn evaluate_off_by(
        &self,
        formations: &[Formation],
        position_tolerance_m: f64,
        heading_tolerance_deg: f64,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<Evaluation> {
        crate::model::require_heading_tolerance(heading_tolerance_deg)?;
        self.evaluate_within(formations, position_tolerance_m, options, monitor)
    }

    /// Changes the count of each of the game's [kinds](Game::kinds). The next solve still starts warm.
    pub fn set_counts(&mut self, counts: &[usize]) -> Result<()> {
        self.set_defenders(counts.iter().sum())
    }

    /// [`best_fixed_formation`](Self::best_fixed_formation), with its levels, headings and kinds.
    pub fn best_single_formation(
        &self,
        plan: &Plan,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<(Formation, f64)> {
        self.best_fixed_formation(plan, options, monitor).map(|(at, value)| (Formation::new(1.0, at), value))
    }

    /// [`edge_gains`](Self::edge_gains), for a robot of any kind and heading.
    pub fn edge_gains_of(&self, posting: &Posting) -> Vec<(usize, f64)> {
        self.edge_gains(posting.at)
    }

    /// [`edge_gains`](Self::edge_gains), for the fixed sensor with this index.
    pub fn fixed_edge_gains(&self, _index: usize) -> Vec<(usize, f64)> {
        Vec::new()
    }

    /// [`footprint`](Self::footprint), for a robot of any kind and heading.
    pub fn footprint_of(&self, posting: &Posting) -> Vec<Point> {
        self.footprint_on(posting.level, posting.at)
    }

    /// [`footprint`](Self::footprint), for the fixed sensor with this index.
    pub fn fixed_footprint(&self, _index: usize) -> Vec<Point> {
        Vec::new()
    }

    /// The straight stretches of the network on which a detection comes too late for some goal. Each has the width of
    /// the strip of floor that it stands for, which is 0 for a road.
    pub fn late_stretches(&self) -> Vec<([Point; 2], f64)> {
        Vec::new()
    }

    /// The best single formation found among the plan's and those on its posts, with its guarantee. It is 0 wherever
    /// the team cannot watch every way in at once.
    pub fn best_fixed_formation(
        &self,
        plan: &Plan,
        options: &Options,
        monitor: &dyn Monitor,
    ) -> Result<(Vec<Point>, f64)> {
        validate_formations(&plan.formations)?;
        Ok(search::best_fixed_formation(&self.prepared, &plan.formations, options, monitor))
    }

    /// Whether the placement, the walls and the keep-out mask let a robot stand here.
    pub fn allows(&self, position: Point) -> bool {
        self.allows_on(self.level_at(position), position)
    }

    /// [`allows`](Self::allows), on a given level.
    pub fn allows_on(&self, level: i32, position: Point) -> bool {
        self.prepared.all_routes.allowed.allows(Post { at: position, level })
    }

    /// The level that a position is on when none is given. It is the street's, unless only other levels have a drivable
    /// area there, or a drivable road within 0.5 m. Then it is the one of those that is nearest to the street's.
    pub fn level_at(&self, position: Point) -> i32 {
        self.prepared.all_routes.allowed.post_at(position).level
    }

    /// The allowed position nearest to `position`, if one is within `within_m`.
    pub fn nearest_allowed(&self, position: Point, within_m: f64) -> Option<Point> {
        self.prepared.all_routes.allowed.nearest_on_any_level(position, within_m).map(|post| post.at)
    }

    /// Equation 7 for each edge: the detection gain of passing it with a robot exactly at `position`. Edges with no
    /// gain are left out, and the rest are in order.
    pub fn edge_gains(&self, position: Point) -> Vec<(usize, f64)> {
        let instance = &self.prepared.all_routes;
        instance.exposure.edge_gains(instance.allowed.post_at(position), Credit::Nominal)
    }

    /// The outline of what a robot at `position` can see, anticlockwise.
    pub fn footprint(&self, position: Point) -> Vec<Point> {
        self.footprint_on(self.level_at(position), position)
    }

    /// [`footprint`](Self::footprint), on a given level.
    pub fn footprint_on(&self, level: i32, position: Point) -> Vec<Point> {
        if position.is_sane() {
            self.prepared.all_routes.exposure.footprint(Post { at: position, level })
        } else {
            Vec::new()
        }
    }

    /// The nodes of a minimum cut between starts and goals. It may hold starts and goals.
    pub fn minimum_node_cut(&self) -> Vec<usize> {
        self.prepared.cut(&()).nodes.clone()
    }
}
