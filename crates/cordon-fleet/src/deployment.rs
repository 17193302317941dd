use std::collections::{HashMap, HashSet};

use cordon_core::{Formation, Plan, Point};

use crate::assignment::assign;

/// Where one robot is to go.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Target {
    pub point: Point,
    /// The post's level, if the plan gives levels.
    pub level: Option<i32>,
    /// The length of the drive through the map, where that is known.
    pub drive_m: Option<f64>,
}

/// A plan, with the robots assigned to the posts of every formation. It is made before the draw, so the assignment
/// cannot change the draw, and it tells what a missing robot would have covered in the formations not drawn.
#[derive(Clone, Debug)]
pub struct Deployment {
    plan: Plan,
    team: Vec<usize>,
    /// By formation, then by place in the team.
    targets: Vec<Vec<Target>>,
}

impl Deployment {
    /// Assigns the robots of `team`, each given by its index in [`Command::Plan`](crate::Command::Plan) and its
    /// position. `distances_m(robots, posts)` gives a row of drives for each robot whose position is known; the
    /// others take the posts that are left. Robots beyond the size of the formations get no post.
    pub fn new(
        plan: Plan,
        team: &[(usize, Option<Point>)],
        distances_m: impl FnOnce(&[Point], &[Point]) -> Vec<Vec<f64>>,
    ) -> Self {
        let mut posts = Vec::new();
        let mut index_of = HashMap::new();
        let mut index = |post: &Point| {
            *index_of.entry(post.key()).or_insert_with(|| {
                posts.push(*post);
                posts.len() - 1
            })
        };
        let formations: Vec<Vec<usize>> =
            plan.formations.iter().map(|formation| formation.positions.iter().map(&mut index).collect()).collect();
        let team = &team[..formations.iter().map(Vec::len).max().unwrap_or(0).min(team.len())];
        let known: Vec<Point> = team.iter().filter_map(|robot| robot.1).collect();
        let mut rows = distances_m(&known, &posts).into_iter();
        let drives: Vec<Vec<f64>> =
            team.iter().map(|robot| robot.1.and_then(|_| rows.next()).unwrap_or_default()).collect();
        let drive_m = |robot: usize, post: usize| drives.get(robot)?.get(post).copied();
        let targets = formations.iter().zip(&plan.formations).map(|(formation, Formation { levels, .. })| {
            let slots = assign(formation.len(), |robot, slot| drive_m(robot, formation[slot]).unwrap_or(0.0));
            let targets = slots.into_iter().enumerate().map(|(robot, slot)| Target {
                point: posts[formation[slot]],
                level: levels.get(slot).copied(),
                drive_m: drive_m(robot, formation[slot]).filter(|drive| drive.is_finite()),
            });
            targets.collect()
        });
        Self { targets: targets.collect(), plan, team: team.iter().map(|robot| robot.0).collect() }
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

    /// The mix with only the posts of the robots that are `present`, and with no post at all in a formation that has
    /// a doubted one.
    pub(crate) fn reduced(&self, present: &[bool], is_doubted: impl Fn(Point) -> bool) -> Vec<Formation> {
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
