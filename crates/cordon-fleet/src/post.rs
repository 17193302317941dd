//! A post as the fleet knows it, and its way from and to a plan's formations.

use cordon_core::{Formation, Plan, Point, Posting};

/// The same position with another heading, or for another kind of robot, is another post.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Post {
    pub at: Point,
    /// `None` for a robot that sees all round.
    pub heading_deg: Option<f64>,
    /// An index into the [`Legend`].
    pub kind: usize,
}

pub(crate) type PostKey = ([u64; 2], Option<u64>, usize);

/// A post, with its level.
pub(crate) type Spot = (Post, i32);

impl Post {
    /// A place at which a robot may face any way.
    pub fn at(at: Point) -> Self {
        Self { at, heading_deg: None, kind: 0 }
    }

    /// A key for hash maps, which is the same for equal posts.
    pub fn key(self) -> PostKey {
        (self.at.key(), self.heading_deg.map(|heading_deg| (heading_deg + 0.0).to_bits()), self.kind)
    }
}

/// The angle between two headings, from 0 to 180.
pub(crate) fn apart_deg(a_deg: f64, b_deg: f64) -> f64 {
    ((a_deg - b_deg + 180.0).rem_euclid(360.0) - 180.0).abs()
}

/// What a plan's formations say of their posts besides the positions and the headings.
#[derive(Clone, Debug)]
pub(crate) struct Legend {
    /// Empty if they give none. In the team's order, so that an index means the same in every plan for that team.
    kinds: Vec<String>,
    pub has_levels: bool,
}

impl Legend {
    pub fn of(plan: &Plan) -> Self {
        let mut kinds: Vec<String> = Vec::new();
        let posted = plan.formations.iter().flat_map(|formation| &formation.kinds);
        for name in plan.team.iter().map(|kind| &kind.name).chain(posted) {
            if !name.is_empty() && !kinds.contains(name) {
                kinds.push(name.clone());
            }
        }
        Self { kinds, has_levels: plan.formations.iter().any(|formation| !formation.levels.is_empty()) }
    }

    /// The index of a kind. Where there is only one, it need not be named.
    pub fn kind(&self, name: &str) -> Option<usize> {
        let is_the_only = self.kinds.is_empty() || (self.kinds.len() == 1 && name.is_empty());
        if is_the_only { Some(0) } else { self.kinds.iter().position(|kind| kind == name) }
    }

    pub fn name(&self, kind: usize) -> Option<&str> {
        self.kinds.get(kind).map(String::as_str)
    }

    /// The posts of each formation. One that names no kind, where there are several, is for no robot.
    pub fn spots(&self, plan: &Plan) -> Vec<Vec<Spot>> {
        let spot = |Posting { at, level, heading_deg, kind, .. }| {
            let kind = self.kind(kind.as_deref().unwrap_or_default()).unwrap_or(usize::MAX);
            (Post { at, heading_deg, kind }, level)
        };
        plan.formations.iter().map(|formation| formation.postings(&plan.team).map(spot).collect()).collect()
    }

    pub fn formation(&self, probability: f64, spots: impl Iterator<Item = Spot>) -> Formation {
        let postings = spots.map(|(post, level)| {
            let mut posting = Posting::new(post.at);
            (posting.level, posting.heading_deg) = (level, post.heading_deg);
            posting.kind = self.name(post.kind).map(str::to_owned);
            posting
        });
        let mut formation = Formation::of_postings(probability, postings);
        formation.levels.retain(|_| self.has_levels);
        formation
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_compared_the_short_way_round() {
        let pairs = [(350.0, 10.0), (-170.0, 170.0), (0.0, 180.0), (725.0, 0.0)];
        assert_eq!(pairs.map(|(a, b)| apart_deg(a, b)), [20.0, 20.0, 180.0, 5.0]);
    }
}
