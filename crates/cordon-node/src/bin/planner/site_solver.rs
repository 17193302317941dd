//! A site, with the solver that stays warm on it.

use std::sync::Arc;

use cordon_core::{Error, Formation, Monitor, Options, Plan, Point, Solver};
use cordon_fleet::Deployment;
use cordon_map::{DriveMap, Map, Overrides, Site};

use crate::config::Solving;
use crate::inputs::Inputs;
use crate::markers::Backdrop;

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

/// The last plan, and the solver that made it.
pub struct Solved {
    pub plan: Plan,
    pub solver: Solver,
}

pub struct SiteSolver {
    pub inputs: Inputs,
    pub options: Options,
    pub backdrop: Arc<Backdrop>,
    pub solved: Option<Solved>,
    overrides: Overrides,
    site: Site,
    drives: DriveMap,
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
        let Some(map) = inputs.map() else { return Ok(None) };
        let scenario = &inputs.scenario;
        let mut overrides = Overrides::default();
        overrides.defenders = Some(scenario.defenders().unwrap_or(1));
        overrides.separation_m = Some(2.0 * (scenario.robot_radius_m() + solving.goal_tolerance_m));
        overrides.position_tolerance_m = Some(solving.goal_tolerance_m);
        overrides.keep_out = inputs.keep_out.clone();
        let site = scenario.site(&map, &overrides).map_err(text)?;
        let mut options = scenario.options();
        options.method = solving.method.unwrap_or(options.method);
        Ok(Some(Self {
            inputs: inputs.clone(),
            options,
            backdrop: Arc::new(Backdrop::of(&site)),
            solved: None,
            overrides,
            drives: site.drive_map().map_err(text)?,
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

    /// Plans for the robots at `positions`, and assigns them. Those that can reach no post are left out, and so are
    /// those for which there is no room.
    pub fn deploy(&mut self, positions: &[Option<Point>], monitor: &dyn Monitor) -> Result<Deployment, String> {
        self.remarks.clear();
        self.locate(positions)?;
        let mut plan = self.solve(positions.len() - self.stranded.len(), monitor)?;
        if plan.guarantee <= 0.0 && monitor.should_stop().is_none() && self.leave_the_roads()? {
            plan = self.solve(positions.len(), monitor)?;
        }
        if plan.formations.iter().flat_map(|formation| &formation.levels).any(|&level| level != 0) {
            self.remarks.push(
                "some posts are in tunnels, indoors or on bridges. A Nav2 goal has no level, so the guarantee holds only \
                 if Nav2 takes the robots there; `outdoors: {robot_levels: [0]}` keeps them on the street"
                    .into(),
            );
        }
        self.review(&plan);
        let team = positions.iter().copied().enumerate().filter(|(robot, _)| !self.stranded.contains(robot));
        let team: Vec<_> = team.collect();
        let deployment = Deployment::new(plan, &team, |robots, posts| {
            let mut drives_m = self.drives.distances(robots, posts);
            for (row, robot) in drives_m.iter_mut().zip(robots) {
                let unknown = row.iter_mut().zip(posts).filter(|(drive_m, _)| !drive_m.is_finite());
                unknown.for_each(|(drive_m, post)| *drive_m = robot.distance(*post));
            }
            drives_m
        });
        let Point { x, y } = self.stranded.first().and_then(|&robot| positions[robot]).unwrap_or_default();
        let (stranded, spare) = (self.stranded.len(), team.len() - deployment.team_size());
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

    fn review(&mut self, plan: &Plan) {
        if let Some(Solved { solver, .. }) = self.solved.as_ref().filter(|_| plan.formations != self.reviewed.0) {
            self.reviewed = (plan.formations.clone(), self.site.review(solver, plan).warnings);
        }
        self.remarks.extend(self.reviewed.1.iter().cloned());
    }

    /// Holds the posts to the part of the map that most robots are in, and notes those that are elsewhere.
    fn locate(&mut self, positions: &[Option<Point>]) -> Result<(), String> {
        let known: Vec<Point> = positions.iter().flatten().copied().collect();
        self.stranded = self.find_stranded(positions, &known);
        let has_moved = match &self.region {
            PostRegion::Unknown(tried) => *tried != known,
            PostRegion::Around(_) => 2 * self.stranded.len() > known.len(),
            PostRegion::Everywhere => false,
        };
        if has_moved {
            self.rebuild(&known)?;
            let at_home = (0..known.len()).find(|robot| !self.site.stranded.contains(robot));
            self.region =
                at_home.map_or_else(|| PostRegion::Unknown(known.clone()), |robot| PostRegion::Around(known[robot]));
            self.stranded = self.find_stranded(positions, &known);
        }
        if self.stranded.len() == positions.len() {
            self.stranded.clear();
        }
        if matches!(&self.region, PostRegion::Unknown(tried) if !tried.is_empty()) {
            self.remarks.push("no robot is in the map's free space, so posts may lie where none can go".into());
        }
        Ok(())
    }

    fn find_stranded(&self, positions: &[Option<Point>], known: &[Point]) -> Vec<usize> {
        let PostRegion::Around(home) = self.region else { return Vec::new() };
        let robots = (0..positions.len()).filter(|&robot| positions[robot].is_some());
        let drives_m = self.drives.distances(&[home], known).into_iter().flatten();
        robots.zip(drives_m).filter(|(_, drive_m)| !drive_m.is_finite()).map(|(robot, _)| robot).collect()
    }

    /// A road map says nothing of the open ground between its roads, which Nav2 drives on. So where the robots' own
    /// roads allow no guarantee at all, and no road is closed to them, they are sent to the others too.
    fn leave_the_roads(&mut self) -> Result<bool, String> {
        let Map::Roads(roads) = &self.site.map else { return Ok(false) };
        if !matches!(self.region, PostRegion::Around(_)) || !roads.network().edges().iter().all(|edge| edge.drivable) {
            return Ok(false);
        }
        (self.region, self.stranded) = (PostRegion::Everywhere, Vec::new());
        let widened = self.rebuild(&[])?;
        if widened {
            self.remarks.push("the roads are not all joined, so robots will cross open ground to their posts".into());
        }
        Ok(widened)
    }

    /// Returns whether that changed the game.
    fn rebuild(&mut self, robots: &[Point]) -> Result<bool, String> {
        self.overrides.robot_positions = robots.to_vec();
        let site = self.inputs.scenario.site(&self.site.map, &self.overrides).map_err(text)?;
        let changed = site.game != self.site.game;
        if changed {
            (self.solved, self.room) = (None, usize::MAX);
        }
        self.site = site;
        Ok(changed)
    }

    fn solve(&mut self, robots: usize, monitor: &dyn Monitor) -> Result<Plan, String> {
        let listed = self.site.game.formations.is_some();
        loop {
            let defenders = robots.min(if listed { self.site.game.defenders } else { self.room });
            // Listed formations belong to one size of team.
            let warm = self.solved.as_mut().filter(|last| !listed || last.solver.game().defenders == defenders);
            let result = match warm {
                Some(Solved { plan: last, solver }) => solver
                    .set_defenders(defenders)
                    .and_then(|()| solver.solve(&self.options, monitor))
                    .inspect(|plan| last.clone_from(plan)),
                None => Solver::new(self.site.game.for_team(defenders)).and_then(|mut solver| {
                    let plan = solver.solve(&self.options, monitor)?;
                    self.solved = Some(Solved { plan: plan.clone(), solver });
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
