mod listed;
mod outcome;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use self::listed::{check_listed_formations, mix_listed_formations};
use self::outcome::listed_value;
use crate::auto::{self, Level, Outcome};
use crate::contest::{Contest, FINAL_PROOF, Solution};
use crate::duel::{Allowance, Mix, Squad};
use crate::field::{Coarse, Cut, Exposure, Field, Graph, Ground, Path, Post, minimum_node_cut};
use crate::table::merge_by_index;
use crate::{
    Error, Evaluation, Formation, Game, Method, Monitor, Options, Plan, Point, Result, Route, RouteSetValue, Stop,
    min_cut, paper, validate_formations,
};

/// Solves one game, and remembers enough to start the next solve warm.
///
/// It works on rayon's current thread pool. Unless a [`Monitor`] stops it, the same calls give the same plans
/// whatever the number of threads.
pub struct Solver {
    game: Game,
    all_routes: Field,
    listed_routes: Option<Field>,
    coarse: OnceLock<Option<Coarse>>,
    cut: Mutex<Option<Arc<Cut>>>,
    /// The default solver's last outcome, and the last plan that was not cut short.
    outcome: Option<Outcome>,
    finished: Option<(usize, Options, Plan)>,
}

/// A method's result, before the guarantee and the upper bound are proven.
pub(crate) struct Draft {
    pub formations: Vec<Formation>,
    pub intruder_mix: Vec<(f64, Route)>,
    pub stop: Stop,
    pub these_routes_only: Option<RouteSetValue>,
}

impl Solver {
    /// Checks the game and prepares its network.
    pub fn new(game: Game) -> Result<Self> {
        game.validate()?;
        let (graph, exposure) = rayon::join(|| Graph::of_network(&game), || Arc::new(Exposure::new(&game)));
        let ground = Arc::new(Ground::new(&game, exposure.clone()));
        check_listed_formations(&game, &ground)?;
        let all_routes = Field { graph: graph?, exposure, ground };
        let listed_routes =
            game.routes.as_ref().map(|routes| all_routes.with_graph(Graph::of_routes(&game.network, routes)));
        Ok(Self {
            all_routes,
            listed_routes,
            game,
            coarse: OnceLock::new(),
            cut: Mutex::new(None),
            outcome: None,
            finished: None,
        })
    }

    /// The game being solved.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// Changes the size of the team. The next solve still starts warm.
    pub fn set_defenders(&mut self, defenders: usize) -> Result<()> {
        let before = std::mem::replace(&mut self.game.defenders, defenders);
        self.game.validate().inspect_err(|_| self.game.defenders = before)
    }

    /// Makes a plan, starting warm from the last one. A search that was stopped goes on; one that ended by itself
    /// has nothing to add while the team and the options stay the same, so its plan is given again.
    pub fn solve(&mut self, options: &Options, monitor: &dyn Monitor) -> Result<Plan> {
        if let Some(gap) = options.gap.filter(|gap| !(0.0..1.0).contains(gap)) {
            return Err(Error::invalid("gap", format!("is {gap}; give a share from 0 to below 1, such as 0.04")));
        }
        if let Some((defenders, same, plan)) = &self.finished
            && (*defenders, same) == (self.game.defenders, options)
        {
            return Ok(plan.clone());
        }
        let earlier = self.outcome.take();
        let contest = self.contest(options, monitor);
        let (plan, outcome) = match (options.method, &self.game.formations) {
            (Method::Auto, None) => {
                let cut = || (self.cut_posts(&contest), self.disjoint_paths(monitor));
                let outcome = auto::solve(self.level(&contest), &cut, earlier)?;
                (self.plan_of_solution(&contest, &outcome.solution, outcome.upper_bound), Some(outcome))
            }
            (Method::Paper, _) => (self.solve_as_the_paper(&contest)?, earlier),
            (_, Some(formations)) => {
                let (solution, upper_bound) = mix_listed_formations(&contest, formations);
                (self.plan_of_solution(&contest, &solution, upper_bound), earlier)
            }
            (Method::MinCut, None) => {
                contest.report(|progress| progress.stage = "guarding the cut");
                let (solution, upper_bound) =
                    rayon::join(|| self.min_cut_solution(&contest), || self.upper_bound(&contest));
                (self.plan_of_solution(&contest, &solution?, upper_bound), earlier)
            }
        };
        let whole = monitor.should_stop().is_none();
        self.outcome = outcome;
        self.finished = whole.then(|| (self.game.defenders, options.clone(), plan.clone()));
        Ok(plan)
    }

    /// Proves the guarantee of any formations, whatever their size and wherever they stand.
    pub fn evaluate(&self, formations: &[Formation], options: &Options, monitor: &dyn Monitor) -> Result<Evaluation> {
        validate_formations(formations)?;
        let allowance = Allowance { memory_bytes: options.proof_memory_bytes, work: u64::MAX, monitor };
        let certify = |field: &Field| Mix::of_formations(field, formations).certify(&field.graph, None, allowance);
        let mut evaluation = self.evaluation(&certify(&self.all_routes));
        evaluation.these_routes_only = self.listed_routes.as_ref().map(|field| listed_value(field, &certify(field)));
        Ok(evaluation)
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
        let contest = Contest::new(&self.all_routes, self.squad(), options, monitor);
        let on_cut = if self.game.formations.is_none() { self.cut_posts(&contest) } else { Vec::new() };
        Ok(crate::fixed::best_formation(&contest, &plan.formations, &on_cut, self.game.formations.is_none()))
    }

    /// Whether the placement, the walls and the keep-out mask let a robot stand here.
    pub fn allows(&self, position: Point) -> bool {
        self.all_routes.ground.allows(position)
    }

    /// The allowed position nearest to `position`, if one is within `within_m`.
    pub fn nearest_allowed(&self, position: Point, within_m: f64) -> Option<Point> {
        self.all_routes.ground.nearest(position, within_m)
    }

    /// Equation 7 for each edge: the detection gain of passing it with a robot at `position`. Edges with no gain
    /// are left out, and the rest are in order.
    pub fn edge_gains(&self, position: Point) -> Vec<(usize, f64)> {
        let mut gains = Vec::new();
        if position.is_sane() {
            self.all_routes.exposure.visit_gains(position, |_| true, |edge, gain| gains.push((edge, gain)));
        }
        merge_by_index(&mut gains);
        gains.into_iter().map(|(edge, gain)| (edge as usize, gain)).collect()
    }

    /// The outline of what a robot at `position` can see, anticlockwise.
    pub fn footprint(&self, position: Point) -> Vec<Point> {
        if position.is_sane() { self.all_routes.exposure.footprint(position) } else { Vec::new() }
    }

    /// The nodes of a minimum cut between starts and goals. It may hold starts and goals.
    pub fn minimum_node_cut(&self) -> Vec<usize> {
        self.cut(&()).nodes.clone()
    }

    /// The mix that [`Method::MinCut`] gives: the best of the cut's n-subsets, or of the listed formations.
    pub(crate) fn min_cut_formations(&self, options: &Options, monitor: &dyn Monitor) -> Result<Vec<Formation>> {
        let contest = self.contest(options, monitor);
        let solution = match &self.game.formations {
            Some(formations) => mix_listed_formations(&contest, formations).0,
            None => min_cut::solve(&contest, self.cut_posts(&contest))?,
        };
        Ok(solution.mix.formations())
    }

    /// The routes that the plan is made against.
    fn played(&self) -> &Field {
        self.listed_routes.as_ref().unwrap_or(&self.all_routes)
    }

    fn squad(&self) -> Squad {
        Squad { defenders: self.game.defenders, separation_m: self.game.separation_m }
    }

    fn contest<'a>(&'a self, options: &'a Options, monitor: &'a dyn Monitor) -> Contest<'a> {
        Contest::new(self.played(), self.squad(), options, monitor)
    }

    /// A stand-in would keep the two numbers apart, so a search for a small gap uses none.
    fn level<'a>(&'a self, contest: &'a Contest) -> Level<'a> {
        let may_stand_in = contest.options.gap.is_none() && self.listed_routes.is_none();
        if may_stand_in && !contest.stopped() {
            self.coarse.get_or_init(|| Coarse::new(&self.game, &self.all_routes));
        }
        let coarse = self.coarse.get().and_then(Option::as_ref).filter(|_| may_stand_in);
        Level { real: contest, network: &self.game.network, coarse }
    }

    /// Searches on a stand-in, however small the network.
    #[cfg(test)]
    pub(crate) fn coarsened(self, spacing_m: f64) -> Self {
        let coarse = Coarse::with_spacing(&self.game, &self.all_routes, spacing_m).expect("the network is dense");
        Self { coarse: Some(coarse).into(), ..self }
    }

    /// Empty if the monitor stops the search for it.
    fn cut(&self, monitor: &dyn Monitor) -> Arc<Cut> {
        let mut cut = self.cut.lock().unwrap_or_else(PoisonError::into_inner);
        if cut.is_none() {
            *cut = minimum_node_cut(&self.all_routes.graph, &|| monitor.should_stop().is_some()).map(Arc::new);
        }
        cut.clone().unwrap_or_default()
    }

    /// A post's gains name the links of one graph, so these hold for this contest's routes only.
    fn cut_posts(&self, contest: &Contest) -> Vec<Arc<Post>> {
        let nodes: Vec<Point> =
            self.cut(contest.monitor).nodes.iter().map(|&node| self.game.network.nodes()[node]).collect();
        min_cut::posts(contest.field, &nodes)
    }

    /// Routes of the game being played that share no node.
    fn disjoint_paths(&self, monitor: &dyn Monitor) -> Vec<Path> {
        if self.listed_routes.is_some() { Vec::new() } else { self.cut(monitor).paths.clone() }
    }

    fn min_cut_solution(&self, contest: &Contest) -> Result<Solution> {
        let mut solution = min_cut::solve(contest, self.cut_posts(contest))?;
        contest.prove_further(&mut solution, FINAL_PROOF);
        Ok(solution)
    }

    fn upper_bound(&self, contest: &Contest) -> f64 {
        match &self.game.formations {
            Some(formations) => mix_listed_formations(contest, formations).1,
            None => auto::upper_bound(self.level(contest), || self.disjoint_paths(contest.monitor)),
        }
    }

    fn solve_as_the_paper(&self, contest: &Contest) -> Result<Plan> {
        let (draft, upper_bound) =
            rayon::join(|| paper::run(self, contest.options, contest.monitor), || self.upper_bound(contest));
        let mut draft = draft?;
        let mut evaluation = self.evaluate(&draft.formations, contest.options, contest.monitor)?;
        evaluation.these_routes_only = draft.these_routes_only.or(evaluation.these_routes_only);
        draft.stop = contest.monitor.should_stop().unwrap_or(draft.stop);
        Ok(self.plan(Method::Paper, draft, evaluation, upper_bound))
    }
}
