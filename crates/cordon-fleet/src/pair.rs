//! One pair of draws: which robot goes where, and when it leaves.

use crate::knot::{Knot, Step};
use crate::outset::Start;
use crate::post::{Post, Spot};
use crate::target::Target;
use crate::traffic::{Moves, Traffic};
use crate::way::Way;

/// What a robot waits for. The other is given by its place in the team.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cue {
    Arrived(usize),
    MadeWay(usize),
}

/// When one robot leaves.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Departure {
    /// `None` if it keeps its post.
    pub wave: Option<usize>,
    /// What must have happened before it drives to its post.
    pub after: Vec<Cue>,
    /// The lay-by in which it first makes way, and what must have happened before that.
    pub lay_by: Option<(Target, Vec<Cue>)>,
}

/// The robots are in the order of their starts. That makes the mixes the same in every episode, whichever robot is
/// where, so their proofs can be kept.
pub(crate) struct Pair {
    /// Turns the order of the waves, so that it is balanced over the pairs even with one order to each.
    pub turn: usize,
    /// Each robot's place in the team, its start and its new post.
    pub robots: Vec<(usize, Start, Spot)>,
    pub moves: Moves,
    pub knots: Vec<Knot>,
}

/// One robot that moves, or those of a knot.
pub(crate) struct Party<'a> {
    pub robots: Vec<usize>,
    pub wave: usize,
    /// The robots that must have arrived first.
    pub after: Vec<usize>,
    steps: &'a [Step],
}

impl Pair {
    /// Those that move, in their order. Every `shift` up to the size of the team gives another.
    pub fn schedule(&self, waves: usize, shift: usize) -> Vec<Party<'_>> {
        let count = self.robots.len();
        let rank = |robot: usize| (robot + self.turn + shift) % count;
        // A robot that only turns watches neither post meanwhile, so it is no stayer.
        let moves = |&robot: &usize| {
            let (_, start, (post, level)) = self.robots[robot];
            start != Start::OnPost(post, level) || self.steps().any(|step| step.robot == robot)
        };
        let mut waves: Vec<_> = (0..count).filter(moves).map(|robot| rank(robot) * waves / count).collect();
        waves.sort_unstable();
        let (knots, mut earlier) = (self.knots.iter().map(|knot| knot.robots.clone()).collect(), 0);
        let parties = self.moves.in_order(knots, rank).into_iter().filter_map(|(mut robots, mut after)| {
            robots.retain(moves);
            after.retain(moves);
            let first = robots.first()?;
            let steps = self.knots.iter().find(|knot| knot.robots.contains(first)).map_or(&[][..], |knot| &knot.steps);
            let wave = waves[earlier];
            earlier += robots.len();
            Some(Party { robots, wave, after, steps })
        });
        parties.collect()
    }

    /// By place in the team.
    pub fn departures(&self, schedule: &[Party]) -> Vec<Departure> {
        let (mut departures, place) = (vec![Departure::default(); self.robots.len()], |it: usize| self.robots[it].0);
        for party in schedule {
            let mut cues: Vec<Cue> = party.after.iter().map(|&other| Cue::Arrived(place(other))).collect();
            for &robot in &party.robots {
                departures[place(robot)] = Departure { wave: Some(party.wave), after: cues.clone(), lay_by: None };
            }
            for Step { robot, lay_by, way } in party.steps {
                let (departure, (own, _)) = (&mut departures[place(*robot)], self.robots[*robot].2);
                if let &Some(at) = lay_by {
                    let target = Target::new(Post { at, heading_deg: None, ..own }, 0.0).along(Some(way));
                    departure.lay_by = Some((target, cues.clone()));
                    cues.push(Cue::MadeWay(place(*robot)));
                } else {
                    departure.after.clone_from(&cues);
                    cues.push(Cue::Arrived(place(*robot)));
                }
            }
        }
        departures
    }

    /// The way by which a robot comes to its post.
    pub fn last_way<'a>(&'a self, robot: usize, traffic: &'a Traffic) -> Option<&'a Way> {
        let step = self.steps().find(|step| step.robot == robot && step.lay_by.is_none());
        step.map(|step| &step.way).or(traffic.way(self.moves.moves[robot]))
    }

    /// The number of drives that a party makes one after the other, and their length.
    pub fn chain(&self, party: &Party, traffic: &Traffic) -> (usize, f64) {
        if party.steps.is_empty() {
            (1, party.robots.iter().fold(0.0, |most, &robot| traffic.length_m(self.moves.moves[robot]).max(most)))
        } else {
            (party.steps.len(), party.steps.iter().map(|step| step.way.length_m).sum())
        }
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        self.knots.iter().flat_map(|knot| &knot.steps)
    }
}
