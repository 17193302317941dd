use std::collections::{HashMap, HashSet};

use cordon_core::{Formation, Plan, Point};

use crate::changeover::{Changeover, Departure, MOST_COURSES, Pair, Stage};
use crate::outset::{Outset, Start};
use crate::target::Target;
use crate::traffic::{Move, Traffic};
use crate::way::Way;

/// The pairs of draws times the square of the team's size, beyond which the unlikeliest pairs are left out.
const MOST_PAIRING_WORK: usize = 2_000_000;

/// A plan, with the robots assigned to the posts of every formation. It is made before the draw, so the assignment
/// cannot change the draw, and it tells what a missing robot would have covered in the formations not drawn.
#[derive(Clone, Debug)]
pub struct Deployment {
    plan: Box<Plan>,
    team: Vec<usize>,
    /// By formation, then by place in the team.
    targets: Vec<Vec<Target>>,
    /// By formation, by order, then by place in the team.
    departures: Vec<Vec<Vec<Departure>>>,
    pub(crate) changeover: Option<Box<Changeover>>,
    /// Without an outset, a deployment knows too little of the ways to send robots anywhere but to their posts.
    pub(crate) is_from_outset: bool,
    tolerances_m: Vec<f64>,
    /// What has been proven beforehand for the whole team: the stage, the tolerance and the guarantee.
    pub(crate) proven: Vec<(Stage, f64, f64)>,
    /// The lengths of the ways between the doubted posts and all posts.
    from_doubted_m: HashMap<[[u64; 2]; 2], f64>,
}

/// Points, each once.
#[derive(Default)]
struct Places {
    points: Vec<Point>,
    index_of: HashMap<[u64; 2], usize>,
}

impl Places {
    fn index(&mut self, point: Point) -> usize {
        *self.index_of.entry(point.key()).or_insert_with(|| {
            self.points.push(point);
            self.points.len() - 1
        })
    }
}

impl Deployment {
    /// Assigns the robots of `team`, each given by its index in [`Command::Plan`](crate::Command::Plan) and its
    /// position. `distances_m(robots, posts)` gives a row of drives for each robot whose position is known; the
    /// others take the posts that are left. Robots beyond the size of the formations get no post.
    ///
    /// All robots then leave at once, and nothing is in force until they have arrived.
    /// [`from_outset`](Self::from_outset) does better.
    pub fn new(
        plan: Plan,
        team: &[(usize, Option<Point>)],
        distances_m: impl FnOnce(&[Point], &[Point]) -> Vec<Vec<f64>>,
    ) -> Self {
        let (outset, places) = (Outset::at(team.iter().map(|robot| robot.1)), Vec::from_iter(0..team.len()));
        let as_ways = |row: Vec<f64>| row.into_iter().map(Way::of_length).collect();
        let mut deployment = Self::from_outset(plan, &places, &outset, |robots, posts| {
            distances_m(robots, posts).into_iter().map(as_ways).collect()
        });
        deployment.team.iter_mut().for_each(|robot| *robot = team[*robot].0);
        Self { is_from_outset: false, ..deployment }
    }

    /// Assigns the robots of `team`, each given by its index in [`Command::Plan`](crate::Command::Plan), and orders
    /// their drives so that none is in another's way. `ways(starts, posts)` gives a row for each start.
    pub fn from_outset(
        plan: Plan,
        team: &[usize],
        outset: &Outset,
        ways: impl FnOnce(&[Point], &[Point]) -> Vec<Vec<Way>>,
    ) -> Self {
        let size = plan.formations.iter().map(|formation| formation.positions.len()).max().unwrap_or(0);
        let team = &team[..size.min(team.len())];
        let start_of = |old: usize, robot: usize| outset.starts[old].1.get(robot).copied().unwrap_or(Start::Unknown);
        let (mut starts, mut posts) = (Places::default(), Places::default());
        plan.formations.iter().flat_map(|formation| &formation.positions).for_each(|&post| _ = posts.index(post));
        let is_doubted = |post: &Point| outset.doubted.iter().any(|it| it.distance(*post) <= outset.doubt_radius_m);
        let doubted: Vec<Point> = posts.points.iter().copied().filter(is_doubted).collect();
        let all_starts = (0..outset.starts.len()).flat_map(|old| team.iter().map(move |&robot| start_of(old, robot)));
        all_starts.filter_map(Start::point).chain(doubted.iter().copied()).for_each(|start| _ = starts.index(start));
        let traffic = Traffic {
            ways: ways(&starts.points, &posts.points),
            starts: starts.points,
            posts: posts.points,
            stay_m: plan.position_tolerance_m,
        };

        let pair = |old: usize, new: usize| {
            let formation = &plan.formations[new];
            // A formation that is larger than the team is refused when it comes to the draw.
            let start = |place: usize| team.get(place).map_or(Start::Unknown, |&robot| start_of(old, robot));
            let mut robots: Vec<_> = (0..formation.positions.len()).map(|place| (place, start(place))).collect();
            robots.sort_by_key(|(_, start)| start.point().map(Point::key));
            let from: Vec<_> = robots.iter().map(|it| Some(starts.index_of[&it.1.point()?.key()])).collect();
            let mut to: Vec<_> = formation.positions.iter().map(|post| posts.index_of[&post.key()]).collect();
            let moves = traffic.arrange(&from, &to);
            // Two posts may lie above each other, so each is given out once.
            let robots = robots.into_iter().zip(&moves.moves).filter_map(|((place, start), one)| {
                let slot = to.iter().position(|&post| post == one.post)?;
                to[slot] = usize::MAX;
                Some((place, start, (formation.positions[slot], formation.level(slot))))
            });
            Pair { turn: old + new, robots: robots.collect(), moves }
        };

        let likelihood = |&(old, new): &(usize, usize)| outset.starts[old].0 * plan.formations[new].probability;
        let (count, has_levels) = (plan.formations.len(), plan.formations.iter().any(|it| !it.levels.is_empty()));
        let mut changeover = Changeover::new(outset.waves.unwrap_or(1), size, outset.starts.len() * count, has_levels);
        let (mut targets, mut departures) = (Vec::new(), Vec::new());
        for actual in (0..count).map(|new| pair(outset.actual, new)) {
            let mut posted: Vec<_> = actual.robots.iter().zip(&actual.moves.moves).collect();
            posted.sort_by_key(|(robot, _)| robot.0);
            let target = |(&(_, _, (point, level)), &one): (&(usize, Start, (Point, i32)), &Move)| Target {
                point,
                level: has_levels.then_some(level),
                drive_m: traffic.way(one).map(|way| way.length_m).filter(|length_m| length_m.is_finite()),
                turn_to_rad: traffic.way(one).and_then(|way| way.turn_to_rad),
                exit: traffic.way(one).and_then(|way| way.exit),
                approach: traffic.way(one).and_then(|way| way.approach),
            };
            targets.push(posted.into_iter().map(target).collect());
            departures.push((0..changeover.orders).map(|order| changeover.departures(&actual, order)).collect());
        }
        if outset.waves.is_some() {
            changeover.old_posts.clone_from(&traffic.starts);
            let mut pairs: Vec<_> =
                (0..outset.starts.len()).flat_map(|old| (0..count).map(move |new| (old, new))).collect();
            pairs.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
            let most = MOST_COURSES.min(MOST_PAIRING_WORK / size.pow(2).max(1));
            if pairs.len() > most {
                changeover.allow_for((1, traffic.ways.iter().flatten().fold(0.0, |most, way| way.length_m.max(most))));
            }
            pairs.iter().take(most).for_each(|it| changeover.add(likelihood(it), &pair(it.0, it.1), &traffic));
        }
        let from_doubted_m = doubted.iter().flat_map(|from| {
            let (start, traffic) = (starts.index_of.get(&from.key()).copied(), &traffic);
            let posts = traffic.posts.iter().enumerate();
            posts.map(move |(post, to)| ([from.key(), to.key()], traffic.length_m(Move { start, post })))
        });
        let mut tolerances_m: Vec<_> = outset.tolerances_m.iter().map(|it| it.max(plan.position_tolerance_m)).collect();
        tolerances_m.dedup();
        Self {
            from_doubted_m: from_doubted_m.collect(),
            changeover: outset.waves.map(|_| changeover.into()),
            team: team.to_vec(),
            is_from_outset: true,
            proven: Vec::new(),
            plan: plan.into(),
            targets,
            departures,
            tolerances_m,
        }
    }

    /// Has each stage of the changeover proven now, while the robots still hold their old posts, so that no figure is
    /// missing later. `prove(formations, tolerance_m)` gives their guarantee. While the plan stays the same, so do
    /// these mixes, and it pays to keep the answers.
    pub fn prove_changeover(&mut self, mut prove: impl FnMut(&[Formation], f64) -> Option<f64>) {
        let Some(changeover) = &self.changeover else { return };
        for stage in changeover.stages().chain([Stage::Held]) {
            let formations = self.standing(stage, &vec![true; self.team.len()], |_| false);
            let is_open = |&&tolerance_m: &&f64| stage != Stage::Held || tolerance_m != self.plan.position_tolerance_m;
            for &tolerance_m in self.tolerances_m.iter().filter(is_open) {
                self.proven.extend(prove(&formations, tolerance_m).map(|guarantee| (stage, tolerance_m, guarantee)));
            }
        }
    }

    /// The plan.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The number of robots that get a post.
    pub fn team_size(&self) -> usize {
        self.team.len()
    }

    /// Picks the team from the robots that the plan was asked for, if there is a distinct one for every post.
    pub(crate) fn team_among(&self, asked_for: &[usize]) -> Option<Vec<usize>> {
        let is_distinct = self.team.iter().collect::<HashSet<_>>().len() == self.team.len();
        let fills_every_post = self.targets.iter().all(|posts| posts.len() == self.team.len());
        let team = self.team.iter().map(|&robot| asked_for.get(robot).copied());
        (is_distinct && fills_every_post).then(|| team.collect()).flatten()
    }

    /// The post of the team's `robot`th robot if that formation is drawn.
    pub fn post(&self, formation: usize, robot: usize) -> Option<Point> {
        self.target(formation, robot).map(|target| target.point)
    }

    pub(crate) fn target(&self, formation: usize, robot: usize) -> Option<Target> {
        self.targets.get(formation)?.get(robot).copied()
    }

    pub(crate) fn posts(&self) -> impl Iterator<Item = Point> {
        self.targets.iter().flatten().map(|target| target.point)
    }

    /// Each order in which the robots may leave for a formation.
    pub(crate) fn departures(&self, formation: usize) -> &[Vec<Departure>] {
        &self.departures[formation]
    }

    /// The robot of a formation that is nearest to a doubted post, and how near. No other stands between the two.
    pub(crate) fn nearest_to(&self, doubted: Point, formation: usize) -> Option<(usize, Option<f64>)> {
        let drive_m = |own: Point| self.from_doubted_m.get(&[doubted.key(), own.key()]).copied();
        let length_m = |own: &Target| drive_m(own.point).unwrap_or(own.point.distance(doubted));
        let robots = self.targets[formation].iter().enumerate();
        robots.min_by(|a, b| length_m(a.1).total_cmp(&length_m(b.1))).map(|(robot, own)| (robot, drive_m(own.point)))
    }

    /// The mix with only the posts of the robots that are `present` and stand still at that stage, and with no post at
    /// all in a formation that has a doubted one.
    pub(crate) fn standing(
        &self,
        stage: Stage,
        present: &[bool],
        is_doubted: impl Fn(Point) -> bool,
    ) -> Vec<Formation> {
        match (stage, &self.changeover) {
            (Stage::Held, _) => self.reduced(present, is_doubted),
            (Stage::Wave(wave), Some(changeover)) => changeover.standing(Some(wave), present, is_doubted),
            (Stage::Stayers, Some(changeover)) => changeover.standing(None, present, is_doubted),
            (_, None) => Vec::new(),
        }
    }

    fn reduced(&self, present: &[bool], is_doubted: impl Fn(Point) -> bool) -> Vec<Formation> {
        let formations = self.plan.formations.iter().zip(&self.targets).map(|(formation, targets)| {
            let counts = !formation.positions.iter().any(|&post| is_doubted(post));
            let posts = targets.iter().zip(present).filter(|&(_, &present)| present && counts);
            let mut reduced =
                Formation::new(formation.probability, posts.clone().map(|(target, _)| target.point).collect());
            reduced.levels = posts.filter_map(|(target, _)| target.level).collect();
            reduced
        });
        formations.collect()
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_robot_that_is_left_keeps_its_posts_level() {
        let formation = json!({"probability": 1, "positions": [[0, 0], [9, 0]], "levels": [0, -1]});
        let plan = json!({
            "format": 1, "method": "auto", "stop": "converged", "proof": "complete", "guarantee": 1, "upper_bound": 1,
            "worst_route": {"detection": 1, "points": []}, "formations": [formation],
        });
        let team = [(0, Some(Point::new(8.0, 0.0))), (1, Some(Point::new(1.0, 0.0)))];
        let straight = |robots: &[Point], posts: &[Point]| {
            robots.iter().map(|robot| posts.iter().map(|&post| robot.distance(post)).collect()).collect()
        };
        let deployment = Deployment::new(serde_json::from_value(plan).unwrap(), &team, straight);
        let left = &deployment.reduced(&[true, false], |_| false)[0];
        assert_eq!((&left.positions[..], &left.levels[..]), (&[Point::new(9.0, 0.0)][..], &[-1][..]));
    }
}
