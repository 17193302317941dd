//! A site, with the solver that stays warm on it.

mod region;

use std::cell::OnceCell;
use std::sync::Arc;
use std::time::Duration;

use cordon_core::{Error, Formation, Monitor, Options, Plan, Point, Solver};
use cordon_fleet::{Deployment, Outset};
use cordon_map::{Overrides, Site};

use crate::config::{Solving, TIME_LIMIT};
use crate::crossing;
use crate::inputs::Inputs;
use crate::lay_bys::LayBys;
use crate::markers::{Backdrop, Fixtures};
use crate::proofs::Proofs;
use crate::team::{Team, heading_tolerance_deg};
use crate::trials::Trials;
use crate::watch::Watch;
use crate::ways::Ways;

/// Which part of the map the posts are held to.
#[derive(Clone, Debug, PartialEq)]
enum PostRegion {
    /// None, since no robot was known to be on the map. These positions were tried.
    Unknown(Vec<Point>),
    /// The part that holds this position.
    Around(Point),
    /// None, since the robots have to cross open ground between the roads.
    Everywhere,
}

/// What a plan is asked for.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub positions: &'a [Option<Point>],
    pub outset: &'a Outset,
}

/// The last plan, and the solver that made it.
pub struct Solved {
    pub plan: Plan,
    pub solver: Solver,
    pub fixtures: OnceCell<Arc<Fixtures>>,
    proofs: Proofs,
}

pub struct SiteSolver {
    pub inputs: Inputs,
    options: Options,
    solving: Solving,
    pub backdrop: Arc<Backdrop>,
    pub solved: Option<Solved>,
    overrides: Overrides,
    site: Site,
    team: Team,
    /// The kind of each robot that is being planned for.
    kinds: Vec<usize>,
    ways: Ways,
    lay_bys: LayBys,
    /// The obstacles that those ways lead round.
    mapped_obstacles: Vec<(Point, f64)>,
    trials: Trials,
    region: PostRegion,
    stranded: Vec<usize>,
    /// No larger team fits the site. It is remembered, since each try at one costs a part of a solve.
    room: usize,
    /// The formations that were last reviewed, and the warnings about them.
    reviewed: (Vec<Formation>, Vec<String>),
    /// What the operator should hear of the last plan.
    pub remarks: Vec<String>,
}

impl SiteSolver {
    /// `None` if there is no map.
    pub fn new(inputs: &Inputs, solving: &Solving) -> Result<Option<Self>, String> {
        let (scenario, mut overrides) = (&inputs.scenario, Overrides::default());
        let team = Team::new(scenario, &solving.line_up)?;
        overrides.heading_tolerance_deg = heading_tolerance_deg(scenario, solving.heading_tolerance_deg)?;
        let Some(map) = inputs.map() else { return Ok(None) };
        overrides.defenders = Some(scenario.defenders().unwrap_or(1));
        overrides.separation_m = Some(2.0 * (scenario.robot_radius_m() + solving.goal_tolerance_m));
        overrides.position_tolerance_m = Some(solving.goal_tolerance_m + solving.localisation_error_m);
        overrides.post_margin_m = solving.post_margin_m;
        overrides.keep_out = inputs.keep_out.clone();
        let site = scenario.site(&map, &overrides).map_err(text)?;
        let mut options = scenario.options();
        options.method = solving.method.unwrap_or(options.method);
        let drives = Arc::new(site.drive_map().map_err(text)?);
        let ways = || Ways::new(drives.clone(), 2.0 * scenario.robot_radius_m() + solving.goal_tolerance_m);
        let clearance_m = site.game.separation_m.max(2.0 * solving.arrival_tolerance_m);
        Ok(Some(Self {
            solving: solving.clone(),
            inputs: inputs.clone(),
            options,
            backdrop: Arc::new(Backdrop::of(&site)),
            solved: None,
            overrides,
            team,
            kinds: Vec::new(),
            ways: ways(),
            lay_bys: LayBys::default(),
            mapped_obstacles: Vec::new(),
            trials: Trials::new(ways(), site.game.keep_out.clone(), clearance_m, solving.post_margin_m),
            site,
            region: PostRegion::Unknown(Vec::new()),
            stranded: Vec::new(),
            room: usize::MAX,
            reviewed: Default::default(),
            remarks: Vec::new(),
        }))
    }

    pub fn warnings(&self) -> Vec<String> {
        self.site.warnings.clone()
    }

    pub fn is_held_to_roads(&self) -> bool {
        self.site.is_held_to_roads()
    }

    /// The time for one solve or proof.
    pub fn time_limit(&self) -> Duration {
        self.solving.time_limit.or(self.inputs.scenario.time_limit()).unwrap_or(TIME_LIMIT)
    }

    pub fn prove(&mut self, mix: &[Formation], tolerance_m: f64, watch: &Watch) -> Result<f64, String> {
        let Solved { solver, proofs, .. } = self.solved.as_mut().ok_or("there is no plan")?;
        proofs.prove(solver, mix, tolerance_m, &self.options, watch).map_err(text)
    }

    pub fn trial_spot(&mut self, robot: &str, position: Option<Point>) -> Option<Point> {
        let mix = self.solved.iter().flat_map(|solved| &solved.plan.formations);
        self.trials.next_spot(robot, position, &mix.flat_map(|it| &it.positions).copied().collect::<Vec<_>>())
    }

    /// Plans for the robots, and assigns them. Those that are of no kind or can reach no post are left out, and so are
    /// those for which there is no room.
    pub fn deploy(&mut self, Request { positions, outset }: Request, watch: &Watch) -> Result<Deployment, String> {
        let (mut robots, mut strangers) = (Vec::new(), Vec::new());
        for (robot, name) in outset.robots.iter().enumerate() {
            match self.team.kind_of(name) {
                Ok(kind) => robots.push((robot, kind)),
                Err(problem) => strangers.push(problem),
            }
        }
        if robots.is_empty() {
            return Err(strangers.join("; "));
        }
        self.kinds = robots.iter().map(|robot| robot.1).collect();
        let positions: Vec<_> = robots.iter().map(|robot| positions[robot.0]).collect();
        let mut plan = self.plan_around_obstacles(Request { positions: &positions, outset }, watch)?;
        self.remarks.extend(strangers.into_iter().map(|problem| format!("{problem}, and call ~/reload")));
        if let Some(Solved { plan: shown, solver, proofs, .. }) = &mut self.solved {
            plan = proofs.with_merged_posts(solver, plan, &outset.formations, &self.options, watch);
            shown.clone_from(&plan);
        }
        self.remarks.extend(crossing::warning(&self.site.game, &plan, self.solving.episode_period));
        if plan.formations.iter().flat_map(|formation| &formation.levels).any(|&level| level != 0) {
            self.remarks.push(
                "some posts are in tunnels, indoors or on bridges. A Nav2 goal has no level, so the guarantee holds only \
                 if Nav2 takes the robots there; `outdoors: {robot_levels: [0]}` keeps them on the street"
                    .into(),
            );
        }
        self.review(&plan);
        let team: Vec<_> = self.at_home().map(|it| (robots[it].0, self.team.kinds[robots[it].1].as_str())).collect();
        let mut deployment = {
            let mut ground = self.lay_bys.on(&mut self.ways, &self.site.game.keep_out, self.solving.post_margin_m);
            Deployment::for_kinds(plan, &team, outset, &mut ground)
        };
        let spare = team.len() - deployment.team_size();
        deployment.prove_changeover(|mix, tolerance_m| self.prove(mix, tolerance_m, watch).ok());
        let Point { x, y } = self.stranded.first().and_then(|&robot| positions[robot]).unwrap_or_default();
        let stranded = self.stranded.len();
        if stranded > 0 {
            self.remarks.push(format!(
                "{stranded} robot(s), such as the one at ({x:.0}, {y:.0}), can reach no post and get none"
            ));
        }
        if spare > 0 {
            self.remarks.push(format!("the scenario has no room for {spare} robot(s), which get no post"));
        }
        Ok(deployment)
    }

    /// A new site means a cold solve, so it is made only if something really is in the way.
    fn plan_around_obstacles(&mut self, request: Request, watch: &Watch) -> Result<Plan, String> {
        let Outset { obstacles, blocked_posts, formations, .. } = request.outset;
        if !self.avoids(obstacles, blocked_posts) && !self.is_hindered(formations, request) {
            let plan = self.plan(&[], &[], request.positions, watch)?;
            if !self.is_hindered(&plan.formations, request) {
                return Ok(plan);
            }
        }
        match self.plan(obstacles, blocked_posts, request.positions, &watch.afresh()) {
            Err(problem) if obstacles.len() + blocked_posts.len() > 0 && !watch.is_superseded() => {
                let plan = self.plan(&[], &[], request.positions, &watch.afresh())?;
                self.remarks
                    .push(format!("no plan keeps clear of the robots that are out and the blocked posts: {problem}"));
                Ok(plan)
            }
            result => result,
        }
    }

    fn plan(
        &mut self,
        obstacles: &[Point],
        blocked: &[Point],
        positions: &[Option<Point>],
        watch: &Watch,
    ) -> Result<Plan, String> {
        self.remarks.clear();
        self.avoid(obstacles, blocked, positions)?;
        if let Some(Point { x, y }) = obstacles.first() {
            self.remarks
                .push(format!("the plan keeps clear of the robot that is out at ({x:.1}, {y:.1}); move it away"));
        }
        let plan = self.solve(watch)?;
        if plan.guarantee <= 0.0 && watch.should_stop().is_none() && self.leave_the_roads()? {
            return self.solve(watch);
        }
        Ok(plan)
    }

    fn review(&mut self, plan: &Plan) {
        if let Some(Solved { solver, .. }) = self.solved.as_ref().filter(|_| plan.formations != self.reviewed.0) {
            self.reviewed = (plan.formations.clone(), self.site.review(solver, plan).warnings);
        }
        self.remarks.extend(self.reviewed.1.iter().cloned());
    }

    /// Those of the robots that can reach a post.
    fn at_home(&self) -> impl Iterator<Item = usize> {
        (0..self.kinds.len()).filter(|robot| !self.stranded.contains(robot))
    }

    /// How many there are of each kind, and `most` in all. The largest kinds give up robots first.
    fn counts(&self, most: usize) -> Vec<usize> {
        let mut counts = vec![0; self.team.kinds.len()];
        self.at_home().for_each(|robot| counts[self.kinds[robot]] += 1);
        for _ in most..self.at_home().count() {
            counts.iter_mut().max().into_iter().for_each(|count| *count -= 1);
        }
        counts
    }

    fn solve(&mut self, monitor: &dyn Monitor) -> Result<Plan, String> {
        let listed = self.site.game.formations.is_some();
        loop {
            let counts = self.counts(if listed { self.site.game.defenders } else { self.room });
            let defenders: usize = counts.iter().sum();
            // Listed formations belong to one size of team.
            let warm = self.solved.as_mut().filter(|last| !listed || last.solver.game().defenders == defenders);
            let result = match warm {
                Some(Solved { plan: last, solver, .. }) => solver
                    .set_counts(&counts)
                    .and_then(|()| solver.solve(&self.options, monitor))
                    .inspect(|plan| last.clone_from(plan)),
                None => Solver::new(self.game_for(&counts)).and_then(|mut solver| {
                    let plan = solver.solve(&self.options, monitor)?;
                    let (fixtures, proofs) = Default::default();
                    self.solved = Some(Solved { plan: plan.clone(), solver, fixtures, proofs });
                    Ok(plan)
                }),
            };
            match result {
                Err(Error::NoRoom { .. }) if defenders > 1 && !listed => self.room = defenders - 1,
                result => return result.map_err(text),
            }
        }
    }
}

fn text(error: impl std::error::Error) -> String {
    error.to_string()
}
