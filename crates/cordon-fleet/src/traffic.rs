//! Who takes which post, and who waits for whom, so that no robot has to get past another where there is no room.

use std::collections::BTreeSet;

use cordon_core::Point;
use pathfinding::directed::strongly_connected_components::strongly_connected_component;

use crate::assignment::assign;
use crate::way::Way;

/// The ways from every place where a robot may start to every post.
pub(crate) struct Traffic {
    pub starts: Vec<Point>,
    pub posts: Vec<Point>,
    pub ways: Vec<Vec<Way>>,
    /// A robot this near to a post has no drive to it.
    pub stay_m: f64,
}

/// One robot's part: indices of a start, unless it is unknown, and of a post.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pub start: Option<usize>,
    pub post: usize,
}

/// The moves that take the team to one formation.
#[derive(Clone, Debug)]
pub(crate) struct Moves {
    pub moves: Vec<Move>,
    /// For each robot, those that are in its way until they have moved, and those in whose way it will be.
    pub waits_for: Vec<Vec<usize>>,
    /// The same for those that could be driven round. These give way to all else.
    pub yields_to: Vec<Vec<usize>>,
    /// For each robot, those that it would run into.
    pub meets: Vec<Vec<usize>>,
}

impl Traffic {
    pub fn way(&self, Move { start, post }: Move) -> Option<&Way> {
        self.ways.get(start?)?.get(post)
    }

    /// It counts as 0 where it is unknown.
    pub fn length_m(&self, one: Move) -> f64 {
        self.way(one).map_or(0.0, |way| way.length_m)
    }

    pub fn stays(&self, one: Move) -> bool {
        one.start.is_some_and(|start| self.starts[start].distance(self.posts[one.post]) <= self.stay_m)
    }

    /// Robots that are on a post keep it, and the rest make the longest drive shortest. Then robots that would be in
    /// each other's way whichever went first swap posts: the one in the doorway moves on, and the other takes its place.
    /// All this is within each kind. `kinds` has the robots', and each post comes with its own.
    pub fn arrange(&self, starts: &[Option<usize>], kinds: &[usize], posts: &[(usize, usize)]) -> Moves {
        let mut moves = self.shortest_by_kind(starts, kinds, posts);
        let mut waits_for = self.waits(&moves, Way::is_closed_by);
        let mut jammed = jams(&waits_for);
        while !jammed.is_empty() {
            let swaps = jammed.iter().flat_map(|&[a, b]| [(a, b)].into_iter().chain(with_anyone(a, moves.len())));
            let swaps = swaps.filter(|&(a, b)| kinds[a] == kinds[b]);
            let mut swaps: Vec<_> = swaps.map(|(a, b)| (a.min(b), a.max(b))).take(MOST_SWAPS).collect();
            swaps.sort_unstable();
            swaps.dedup();
            let rated = swaps.into_iter().map(|(a, b)| {
                let mut swapped = moves.clone();
                (swapped[a].post, swapped[b].post) = (moves[b].post, moves[a].post);
                (self.cost(&swapped), swapped)
            });
            match rated.min_by_key(|(cost, _)| *cost) {
                Some((cost, swapped)) if cost < self.cost(&moves) => moves = swapped,
                _ => break,
            }
            waits_for = self.waits(&moves, Way::is_closed_by);
            jammed = jams(&waits_for);
        }
        let way = |robot: usize| self.way(moves[robot]).filter(|_| !self.stays(moves[robot]));
        let meet = |a, b| way(a).zip(way(b)).is_some_and(|(ours, theirs)| ours.runs_against(theirs));
        let meets = (0..moves.len()).map(|a| (0..moves.len()).filter(|&b| a != b && meet(a, b)).collect()).collect();
        let mut yields_to = self.waits(&moves, Way::grazes);
        for (robot, others) in yields_to.iter_mut().enumerate() {
            others.retain(|&other| way(robot).is_some() && way(other).is_some());
        }
        Moves { yields_to, moves, waits_for, meets }
    }

    fn shortest_by_kind(&self, starts: &[Option<usize>], kinds: &[usize], posts: &[(usize, usize)]) -> Vec<Move> {
        let mut moves = Vec::new();
        for &kind in BTreeSet::from_iter(kinds) {
            let robots = (0..starts.len()).filter(|&robot| kinds[robot] == kind);
            let from: Vec<_> = robots.clone().map(|robot| starts[robot]).collect();
            let to: Vec<_> = posts.iter().filter(|post| post.1 == kind).map(|post| post.0).collect();
            moves.extend(robots.zip(self.shortest(&from, &to)));
        }
        moves.sort_by_key(|one| one.0);
        moves.into_iter().map(|one| one.1).collect()
    }

    fn shortest(&self, starts: &[Option<usize>], posts: &[usize]) -> Vec<Move> {
        let mut free = posts.to_vec();
        let mut keep = |&start: &Option<usize>| {
            let place = free.iter().position(|&post| self.stays(Move { start, post }))?;
            Some(Move { start, post: free.remove(place) })
        };
        let mut moves: Vec<Option<Move>> = starts.iter().map(&mut keep).collect();
        let movers: Vec<usize> = (0..starts.len()).filter(|&robot| moves[robot].is_none()).collect();
        let to = |mover: usize, place: usize| Move { start: starts[movers[mover]], post: free[place] };
        for (mover, place) in
            assign(movers.len(), |mover, place| self.length_m(to(mover, place))).into_iter().enumerate()
        {
            moves[movers[mover]] = Some(to(mover, place));
        }
        moves.into_iter().flatten().collect()
    }

    fn waits(&self, moves: &[Move], is_hindered: fn(&Way, Point) -> bool) -> Vec<Vec<usize>> {
        let closes =
            |place: Point, one: Move| !self.stays(one) && self.way(one).is_some_and(|it| is_hindered(it, place));
        let waits = |one: Move, other: Move| {
            other.start.is_some_and(|start| closes(self.starts[start], one)) || closes(self.posts[one.post], other)
        };
        let robots = || 0..moves.len();
        robots().map(|a| robots().filter(|&b| a != b && waits(moves[a], moves[b])).collect()).collect()
    }

    /// Jams, then robots that drive, then the longest drive and the sum, in millimetres.
    fn cost(&self, moves: &[Move]) -> (usize, usize, u64, u64) {
        let lengths_mm = || moves.iter().map(|&one| (self.length_m(one) * 1e3) as u64);
        let movers = moves.iter().filter(|&&one| !self.stays(one)).count();
        let (longest_mm, sum_mm) = (lengths_mm().max().unwrap_or(0), lengths_mm().fold(0, u64::saturating_add));
        (jams(&self.waits(moves, Way::is_closed_by)).len(), movers, longest_mm, sum_mm)
    }
}

/// Keeps a large team in a tight place from taking for ever.
const MOST_SWAPS: usize = 200;

fn with_anyone(robot: usize, count: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..count).filter(move |&other| other != robot).map(move |other| (robot, other))
}

/// Each robot that waits for one that in turn, directly or round a circle, waits for it.
fn jams(waits_for: &[Vec<usize>]) -> Vec<[usize; 2]> {
    let leads_to = |from: usize, to: usize| {
        pathfinding::directed::bfs::bfs_reach(from, |&robot| waits_for[robot].iter().copied()).any(|robot| robot == to)
    };
    let waits = waits_for.iter().enumerate().flat_map(|(a, others)| others.iter().map(move |&b| [a, b]));
    waits.filter(|&[a, b]| leads_to(b, a)).collect()
}

impl Moves {
    /// The sets of robots in which each waits, directly or round a circle, for all the others.
    pub fn circles(&self) -> Vec<Vec<usize>> {
        let mut circles: Vec<Vec<usize>> = Vec::new();
        for [robot, _] in jams(&self.waits_for) {
            if !circles.iter().flatten().any(|&known| known == robot) {
                circles.push(strongly_connected_component(&robot, |&robot| self.waits_for[robot].iter().copied()));
            }
        }
        circles.iter_mut().for_each(|circle| circle.sort_unstable());
        circles
    }

    /// The robots in an order in which each can drive, and otherwise by `rank`. Those of one of the `parties` come
    /// together, and the rest alone. Each comes with those that must have arrived before it leaves. A jam that no swap
    /// has ended is broken anywhere, so that nobody waits for ever.
    pub fn in_order(
        &self,
        mut parties: Vec<Vec<usize>>,
        rank: impl Fn(usize) -> usize,
    ) -> Vec<(Vec<usize>, Vec<usize>)> {
        let count = self.moves.len();
        let alone: Vec<_> = (0..count).filter(|robot| !parties.iter().any(|party| party.contains(robot))).collect();
        parties.extend(alone.into_iter().map(|robot| vec![robot]));
        parties.sort_by_key(|party| rank(party[0]));
        let (mut order, mut is_placed) = (Vec::new(), vec![false; count]);
        while !parties.is_empty() {
            let open = |party: &[usize], waits: &[Vec<usize>]| {
                party.iter().flat_map(|&robot| &waits[robot]).any(|other| !is_placed[*other] && !party.contains(other))
            };
            let hindrances = |&it: &usize| (open(&parties[it], &self.waits_for), open(&parties[it], &self.yields_to));
            let party = parties.remove((0..parties.len()).min_by_key(hindrances).unwrap_or(0));
            let others = [&self.waits_for, &self.yields_to, &self.meets]
                .into_iter()
                .flat_map(|waits| party.iter().flat_map(|&robot| &waits[robot]));
            let after = others.copied().filter(|&other| is_placed[other]).collect();
            party.iter().for_each(|&robot| is_placed[robot] = true);
            order.push((party, after));
        }
        order
    }
}
