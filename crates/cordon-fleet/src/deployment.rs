use std::collections::{BTreeMap, HashMap, HashSet};

use cordon_core::{Formation, Plan, Point};

use crate::changeover::{Changeover, MOST_COURSES, Stage};
use crate::ground::{Ground, WaysOnly};
use crate::outset::Outset;
use crate::pair::{Departure, Pair};
use crate::pairing::Pairing;
use crate::post::{Legend, Post};
use crate::target::Target;
use crate::traffic::Move;
use crate::way::Way;

/// The pairs of draws times the square of the team's size, beyond which the unlikeliest pairs are left out.
const MOST_PAIRING_WORK: usize = 2_000_000;

/// A plan, with the robots assigned to the posts of every formation. It is made before the draw, so the assignment
/// cannot change the draw, and it tells what a missing robot would have covered in the formations not drawn.
#[derive(Clone, Debug)]
pub struct Deployment {
    plan: Box<Plan>,
    pub(crate) legend: Legend,
    team: Vec<usize>,
    /// By formation, then by place in the team. Empty if the posts do not match the robots.
    targets: Vec<Vec<Target>>,
    /// By formation, by order, then by place in the team.
    departures: Vec<Vec<Vec<Departure>>>,
    pub(crate) changeover: Option<Box<Changeover>>,
    /// Without an outset, a deployment knows too little of the ways to send robots anywhere but to their posts.
    pub(crate) is_from_outset: bool,
    tolerances_m: Vec<f64>,
    /// What has been proven beforehand for the whole team: the stage, the tolerance and the guarantee.
    pub(crate) proven: Vec<(Stage, f64, f64)>,
    /// The ways from the doubted posts to all posts.
    from_doubted: HashMap<[[u64; 2]; 2], Way>,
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
    /// their drives so that none is in another's way. `ways(starts, posts)` gives a row for each start. A plan for
    /// several kinds of robot needs [`for_kinds`](Self::for_kinds).
    pub fn from_outset(
        plan: Plan,
        team: &[usize],
        outset: &Outset,
        ways: impl FnOnce(&[Point], &[Point]) -> Vec<Vec<Way>>,
    ) -> Self {
        let team: Vec<(usize, &str)> = team.iter().map(|&robot| (robot, "")).collect();
        Self::for_kinds(plan, &team, outset, &mut WaysOnly(Some(ways)))
    }

    /// [`from_outset`](Self::from_outset), for robots that each come with the name of their kind, and get only posts of
    /// that. Where robots of different kinds are in each other's way, some wait in a lay-by.
    pub fn for_kinds(plan: Plan, team: &[(usize, &str)], outset: &Outset, ground: &mut dyn Ground) -> Self {
        let legend = Legend::of(&plan);
        let pairing = Pairing::new(&plan, &legend, team, outset, ground);
        let mut tolerances_m: Vec<_> = outset.tolerances_m.iter().map(|it| it.max(plan.position_tolerance_m)).collect();
        tolerances_m.dedup();
        let from_doubted = pairing.doubted.iter().flat_map(|&from| {
            let (start, traffic) = (pairing.start_at(from), &pairing.traffic);
            let posts = traffic.posts.iter().enumerate();
            posts.filter_map(move |(post, to)| {
                Some(([from.key(), to.key()], traffic.way(Move { start, post })?.clone()))
            })
        });
        let mut deployment = Self {
            plan: plan.into(),
            legend,
            team: pairing.team.iter().map(|robot| robot.0).collect(),
            targets: Vec::new(),
            departures: Vec::new(),
            changeover: None,
            is_from_outset: true,
            tolerances_m,
            proven: Vec::new(),
            from_doubted: from_doubted.collect(),
        };
        // If it does not, the plan is refused when it comes to the draw.
        if pairing.fills_every_post() {
            deployment.assign(&pairing, outset, ground);
        }
        deployment
    }

    fn assign(&mut self, pairing: &Pairing, outset: &Outset, ground: &mut dyn Ground) {
        let (size, count, traffic) = (self.team.len(), self.plan.formations.len(), &pairing.traffic);
        let mut changeover = Changeover::new(outset.waves.unwrap_or(1), size, outset.starts.len() * count);
        for actual in (0..count).map(|new| pairing.pair(outset.actual, new, ground)) {
            self.targets.push(self.targets_of(&actual, pairing));
            self.departures.push((0..changeover.orders).map(|order| changeover.departures(&actual, order)).collect());
        }
        if outset.waves.is_none() {
            return;
        }
        changeover.old_posts = pairing.old_posts();
        let likelihood = |&(old, new): &(usize, usize)| outset.starts[old].0 * self.plan.formations[new].probability;
        let mut pairs: Vec<_> =
            (0..outset.starts.len()).flat_map(|old| (0..count).map(move |new| (old, new))).collect();
        pairs.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
        let most = MOST_COURSES.min(MOST_PAIRING_WORK / size.pow(2).max(1));
        if pairs.len() > most {
            changeover.allow_for((1, traffic.ways.iter().flatten().fold(0.0, |most, way| way.length_m.max(most))));
        }
        for draws in pairs.iter().take(most) {
            changeover.add(likelihood(draws), &pairing.pair(draws.0, draws.1, ground), traffic);
        }
        self.changeover = Some(changeover.into());
    }

    /// By place in the team.
    fn targets_of(&self, pair: &Pair, pairing: &Pairing) -> Vec<Target> {
        let targets = pair.robots.iter().enumerate().map(|(robot, &(place, _, (post, level)))| {
            let target = Target { level, ..Target::new(post, self.plan.heading_tolerance_deg) };
            (place, target.along(pair.last_way(robot, &pairing.traffic)))
        });
        BTreeMap::from_iter(targets).into_values().collect()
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
        let fills_every_post = self.targets.len() == self.plan.formations.len();
        let team = self.team.iter().map(|&robot| asked_for.get(robot).copied());
        (is_distinct && fills_every_post).then(|| team.collect()).flatten()
    }

    /// The post of the team's `robot`th robot if that formation is drawn.
    pub fn post(&self, formation: usize, robot: usize) -> Option<Point> {
        self.target(formation, robot).map(|target| target.post.at)
    }

    /// The way that it has to face there, if it carries a camera.
    pub fn heading_deg(&self, formation: usize, robot: usize) -> Option<f64> {
        self.target(formation, robot)?.post.heading_deg
    }

    pub(crate) fn target(&self, formation: usize, robot: usize) -> Option<Target> {
        self.targets.get(formation)?.get(robot).copied()
    }

    pub(crate) fn posts(&self) -> impl Iterator<Item = Post> {
        self.targets.iter().flatten().map(|target| target.post)
    }

    /// Each order in which the robots may leave for a formation.
    pub(crate) fn departures(&self, formation: usize) -> &[Vec<Departure>] {
        &self.departures[formation]
    }

    /// The robot of a formation that is nearest to a doubted post of its kind, and how near. No other of that kind
    /// stands between the two. If one of another kind does, there is none.
    pub(crate) fn nearest_to(&self, doubted: Post, formation: usize) -> Option<(usize, Option<f64>)> {
        let way = |own: &Target| self.from_doubted.get(&[doubted.at.key(), own.post.at.key()]);
        let length_m = |own: &Target| way(own).map_or(own.post.at.distance(doubted.at), |way| way.length_m);
        let targets = &self.targets[formation];
        let robots = targets.iter().enumerate().filter(|robot| robot.1.post.kind == doubted.kind);
        let (robot, own) = robots.min_by(|a, b| length_m(a.1).total_cmp(&length_m(b.1)))?;
        let mut strangers = targets.iter().filter(|other| other.post.kind != doubted.kind);
        let is_barred = way(own).is_some_and(|way| strangers.any(|other| way.is_closed_either_way_by(other.post.at)));
        (!is_barred).then(|| (robot, way(own).map(|way| way.length_m)))
    }

    /// The mix with only the posts of the robots that are `present` and stand still at that stage, and with no post at
    /// all in a formation that has a doubted one.
    pub(crate) fn standing(&self, stage: Stage, present: &[bool], is_doubted: impl Fn(Post) -> bool) -> Vec<Formation> {
        match (stage, &self.changeover) {
            (Stage::Held, _) => self.reduced(present, is_doubted),
            (Stage::Wave(wave), Some(changeover)) => changeover.standing(Some(wave), present, &self.legend, is_doubted),
            (Stage::Stayers, Some(changeover)) => changeover.standing(None, present, &self.legend, is_doubted),
            (_, None) => Vec::new(),
        }
    }

    fn reduced(&self, present: &[bool], is_doubted: impl Fn(Post) -> bool) -> Vec<Formation> {
        let formations = self.plan.formations.iter().zip(&self.targets).map(|(formation, targets)| {
            let counts = !targets.iter().any(|target| is_doubted(target.post));
            let posts = targets.iter().zip(present).filter(|&(_, &present)| present && counts);
            self.legend.formation(formation.probability, posts.map(|(target, _)| (target.post, target.level)))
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
