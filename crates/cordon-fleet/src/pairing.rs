//! Gives each robot a post of its kind, for any pair of draws.

use std::collections::HashMap;

use cordon_core::{Plan, Point};

use crate::ground::Ground;
use crate::knot::knots;
use crate::outset::{Outset, Start};
use crate::pair::Pair;
use crate::post::{Legend, Post, Spot};
use crate::traffic::Traffic;

/// Points, each once.
#[derive(Default)]
struct Places {
    points: Vec<Point>,
    index_of: HashMap<[u64; 2], usize>,
}

impl Places {
    fn add(&mut self, point: Point) {
        self.index_of.entry(point.key()).or_insert_with(|| {
            self.points.push(point);
            self.points.len() - 1
        });
    }
}

pub(crate) struct Pairing {
    /// The robots that get a post, each with its kind.
    pub team: Vec<(usize, usize)>,
    pub traffic: Traffic,
    /// The plan's positions that are in doubt. The traffic has ways from these too.
    pub doubted: Vec<Point>,
    /// By new formation.
    spots: Vec<Vec<Spot>>,
    /// By old formation, then by place in the team.
    starts: Vec<Vec<Start>>,
    start_index: HashMap<[u64; 2], usize>,
    post_index: HashMap<[u64; 2], usize>,
}

impl Pairing {
    /// Of each kind, the first of the `robots` make the team, as far as the plan has posts for them.
    pub fn new(
        plan: &Plan,
        legend: &Legend,
        robots: &[(usize, &str)],
        outset: &Outset,
        ground: &mut dyn Ground,
    ) -> Self {
        let spots = legend.spots(plan);
        let (mut team, mut vacancies) = (Vec::new(), HashMap::new());
        for (robot, kind) in robots.iter().filter_map(|&(robot, name)| Some((robot, legend.kind(name)?))) {
            let count = |formation: &Vec<Spot>| formation.iter().filter(|spot| spot.0.kind == kind).count();
            let left = vacancies.entry(kind).or_insert_with(|| spots.iter().map(count).max().unwrap_or(0));
            team.extend((*left > 0).then_some((robot, kind)));
            *left = left.saturating_sub(1);
        }
        let cameras: Vec<bool> = team
            .iter()
            .map(|robot| spots.iter().flatten().any(|(post, _)| post.kind == robot.1 && post.heading_deg.is_some()))
            .collect();
        let is_as_exact = outset.heading_tolerance_deg <= plan.heading_tolerance_deg;
        // A new scenario may have given a robot another sensor. A camera counts only if it is known which way it faces.
        let start = |old: &[Start], (&(robot, kind), &is_camera): (&(usize, usize), &bool)| match old.get(robot) {
            Some(&Start::OnPost(post, _)) if is_camera && !(post.heading_deg.is_some() && is_as_exact) => {
                Start::At(post.at)
            }
            Some(&Start::OnPost(post, level)) => {
                Start::OnPost(Post { heading_deg: post.heading_deg.filter(|_| is_camera), kind, ..post }, level)
            }
            other => other.copied().unwrap_or(Start::Unknown),
        };
        let starts: Vec<Vec<Start>> =
            outset.starts.iter().map(|old| team.iter().zip(&cameras).map(|it| start(&old.1, it)).collect()).collect();

        let (mut from, mut to) = (Places::default(), Places::default());
        spots.iter().flatten().for_each(|spot| to.add(spot.0.at));
        let is_doubted = |post: &Point| outset.doubted.iter().any(|it| it.distance(*post) <= outset.doubt_radius_m);
        let doubted: Vec<Point> = to.points.iter().copied().filter(is_doubted).collect();
        starts.iter().flatten().filter_map(|it| it.point()).chain(doubted.iter().copied()).for_each(|it| from.add(it));
        let ways = ground.ways(&from.points, &to.points);
        let traffic = Traffic { ways, starts: from.points, posts: to.points, stay_m: plan.position_tolerance_m };
        Self { team, traffic, doubted, spots, starts, start_index: from.index_of, post_index: to.index_of }
    }

    /// Whether every formation has just one post for each robot, of its kind. Only then are there any pairs.
    pub fn fills_every_post(&self) -> bool {
        let sorted = |mut kinds: Vec<usize>| {
            kinds.sort_unstable();
            kinds
        };
        let kinds = sorted(self.team.iter().map(|robot| robot.1).collect());
        self.spots.iter().all(|formation| sorted(formation.iter().map(|spot| spot.0.kind).collect()) == kinds)
    }

    pub fn start_at(&self, point: Point) -> Option<usize> {
        self.start_index.get(&point.key()).copied()
    }

    /// The posts that the team may be leaving.
    pub fn old_posts(&self) -> Vec<Post> {
        let post = |(start, robot): (&Start, &(usize, usize))| match *start {
            Start::OnPost(post, _) => Some(post),
            _ => start.point().map(|at| Post { kind: robot.1, ..Post::at(at) }),
        };
        let mut seen = std::collections::HashSet::new();
        let posts = self.starts.iter().flat_map(|old| old.iter().zip(&self.team).filter_map(post));
        posts.filter(|post| seen.insert(post.key())).collect()
    }

    pub fn pair(&self, old: usize, new: usize, ground: &mut dyn Ground) -> Pair {
        let mut robots: Vec<(usize, Start)> = self.starts[old].iter().copied().enumerate().collect();
        robots.sort_by_key(|(_, start)| start.point().map(Point::key));
        let kinds: Vec<usize> = robots.iter().map(|robot| self.team[robot.0].1).collect();
        let from: Vec<_> = robots.iter().map(|robot| self.start_at(robot.1.point()?)).collect();
        let mut to: Vec<_> =
            self.spots[new].iter().map(|(post, _)| (self.post_index[&post.at.key()], post.kind)).collect();
        let moves = self.traffic.arrange(&from, &kinds, &to);
        // Two posts may lie above each other, so each is given out once.
        let robots = robots.into_iter().zip(&moves.moves).filter_map(|((place, start), one)| {
            let slot = to.iter().position(|&post| post == (one.post, self.team[place].1))?;
            to[slot].0 = usize::MAX;
            Some((place, start, self.spots[new][slot]))
        });
        Pair { turn: old + new, robots: robots.collect(), knots: knots(&self.traffic, &moves, &kinds, ground), moves }
    }
}
