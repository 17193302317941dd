//! Robots of different kinds that are in each other's way whichever goes first. They cannot swap posts as those of one
//! kind do, so some make way: they wait in a lay-by until the others are through.

use cordon_core::Point;

use crate::ground::Ground;
use crate::traffic::{Moves, Traffic};
use crate::way::Way;

/// Of a robot's lay-bys that are in nobody's way, so many are tried for a way on. Each costs a search of the map.
const MOST_TRIES: usize = 4;

/// One drive of a robot: to a lay-by, or else to its post.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub robot: usize,
    pub lay_by: Option<Point>,
    pub way: Way,
}

#[derive(Clone, Debug)]
pub(crate) struct Knot {
    pub robots: Vec<usize>,
    /// The drives that undo it, one after the other. If none were found, all leave at once and have to dodge each other.
    pub steps: Vec<Step>,
}

/// The knots among these moves. `kinds` has each robot's.
pub(crate) fn knots(traffic: &Traffic, moves: &Moves, kinds: &[usize], ground: &mut dyn Ground) -> Vec<Knot> {
    let is_mixed = |robots: &Vec<usize>| robots.iter().any(|&robot| kinds[robot] != kinds[robots[0]]);
    let all = Vec::from_iter(0..kinds.len());
    if !is_mixed(&all) {
        return Vec::new();
    }
    let undone = |robots: Vec<usize>| {
        let steps = Tangle::new(traffic, moves, &robots).and_then(|tangle| tangle.undo(ground));
        Knot { steps: steps.unwrap_or_default(), robots }
    };
    moves.circles().into_iter().filter(is_mixed).map(undone).collect()
}

/// A robot of a knot, part of the way through its undoing.
struct Member {
    robot: usize,
    at: Point,
    post: Point,
    /// The drive that it still has before it.
    way: Option<Way>,
    has_made_way: bool,
}

struct Tangle<'a> {
    /// Those that are not done with yet.
    members: Vec<Member>,
    /// Where any other robot may stand meanwhile.
    others: Vec<Point>,
    /// The ways of the robots outside the knot.
    other_ways: Vec<&'a Way>,
}

impl<'a> Tangle<'a> {
    fn new(traffic: &'a Traffic, moves: &Moves, robots: &[usize]) -> Option<Self> {
        let mut tangle = Self { members: Vec::new(), others: Vec::new(), other_ways: Vec::new() };
        for (robot, &one) in moves.moves.iter().enumerate() {
            let (start, post) = (one.start.map(|start| traffic.starts[start]), traffic.posts[one.post]);
            let way = traffic.way(one).filter(|_| !traffic.stays(one));
            if robots.contains(&robot) {
                tangle.members.push(Member { robot, at: start?, post, way: way.cloned(), has_made_way: false });
            } else {
                let has_left = robots.iter().any(|&member| moves.waits_for[member].contains(&robot));
                let comes_later = robots.iter().any(|member| moves.waits_for[robot].contains(member));
                tangle.others.extend(start.filter(|_| !has_left).into_iter().chain((!comes_later).then_some(post)));
                tangle.other_ways.extend(way);
            }
        }
        Some(tangle)
    }

    fn undo(mut self, ground: &mut dyn Ground) -> Option<Vec<Step>> {
        let mut steps = Vec::new();
        while !self.members.is_empty() {
            if let Some(free) = (0..self.members.len()).find(|&member| self.may_finish(member)) {
                let Member { robot, post, way, .. } = self.members.remove(free);
                self.others.push(post);
                steps.extend(way.map(|way| Step { robot, lay_by: None, way }));
            } else {
                steps.push((0..self.members.len()).find_map(|member| self.make_way(member, ground))?);
            }
        }
        Some(steps)
    }

    fn rest(&self, member: usize) -> impl Iterator<Item = &Member> {
        self.members.iter().enumerate().filter(move |other| other.0 != member).map(|other| other.1)
    }

    fn is_open(&self, member: usize, way: &Way) -> bool {
        !self.rest(member).any(|other| way.is_closed_by(other.at))
    }

    /// Whether a member would be in the way of another if it stood here.
    fn hinders(&self, member: usize, at: Point) -> bool {
        self.rest(member).filter_map(|other| other.way.as_ref()).any(|way| way.is_closed_by(at))
    }

    fn may_finish(&self, member: usize) -> bool {
        let Member { post, way, .. } = &self.members[member];
        way.as_ref().is_none_or(|way| self.is_open(member, way)) && !self.hinders(member, *post)
    }

    fn make_way(&mut self, member: usize, ground: &mut dyn Ground) -> Option<Step> {
        let Member { robot, at, post, has_made_way: false, .. } = self.members[member] else { return None };
        let is_clear = |way: &Way| !self.others.iter().any(|&other| way.is_closed_by(other));
        let mut lay_bys = ground.lay_bys(at);
        lay_bys.retain(|(lay_by, way)| {
            let hinders_others = self.other_ways.iter().any(|way| way.is_closed_by(*lay_by));
            is_clear(way) && self.is_open(member, way) && !self.hinders(member, *lay_by) && !hinders_others
        });
        // Rather where nobody has to drive round it.
        let ways = || self.rest(member).filter_map(|other| other.way.as_ref());
        lay_bys.sort_by_cached_key(|(lay_by, _)| ways().any(|way| way.grazes(*lay_by)));
        let (lay_by, way, way_on) = lay_bys
            .into_iter()
            .take(MOST_TRIES)
            .find_map(|(lay_by, way)| Some((lay_by, way, ground.way_on(lay_by, post).filter(is_clear)?)))?;
        self.members[member] = Member { robot, at: lay_by, post, way: Some(way_on), has_made_way: true };
        Some(Step { robot, lay_by: Some(lay_by), way })
    }
}
