use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};
use super::game::MAX_DEFENDERS;
use super::point::Point;
use super::team::{Kind, require_heading};

/// One way to post the team, and how often it is drawn.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Formation {
    /// Its share of σ_D.
    pub probability: f64,
    /// One position for each robot.
    pub positions: Vec<Point>,
    /// The [level](crate::Edge::level) of each position. A plan has them if its game has more than the street.
    /// Without them, [`Solver::level_at`](crate::Solver::level_at) decides.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<i32>,
    /// The way that each robot faces, anticlockwise from the x axis. A plan has them if its game has cameras. For a
    /// robot that sees all round it is 0, and means nothing.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub headings_deg: Vec<f64>,
    /// The [name](Kind::name) of each robot's kind. A plan has them if its game has a team.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub kinds: Vec<String>,
}

/// All that a formation says of one robot.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Posting {
    /// Where it stands.
    pub at: Point,
    /// The [level](crate::Edge::level) that it stands on.
    pub level: i32,
    /// The way that it faces, if that matters.
    pub heading_deg: Option<f64>,
    /// The name of its kind, if the formation gives kinds.
    pub kind: Option<String>,
}

impl Posting {
    /// A robot on the street that may face any way.
    pub fn new(at: Point) -> Self {
        Self { at, level: 0, heading_deg: None, kind: None }
    }
}

impl Formation {
    /// Robots at `positions` in a share `probability` of the episodes.
    pub fn new(probability: f64, positions: Vec<Point>) -> Self {
        Self { probability, positions, levels: Vec::new(), headings_deg: Vec::new(), kinds: Vec::new() }
    }

    /// The formation of these robots. It has every level, and headings and kinds if any of them has one.
    pub fn of_postings(probability: f64, postings: impl IntoIterator<Item = Posting>) -> Self {
        let postings: Vec<Posting> = postings.into_iter().collect();
        let (positions, levels) = postings.iter().map(|it| (it.at, it.level)).unzip();
        let mut formation = Self { levels, ..Self::new(probability, positions) };
        if postings.iter().any(|it| it.heading_deg.is_some()) {
            formation.headings_deg = postings.iter().map(|it| it.heading_deg.unwrap_or(0.0)).collect();
        }
        if postings.iter().any(|it| it.kind.is_some()) {
            formation.kinds = postings.into_iter().map(|it| it.kind.unwrap_or_default()).collect();
        }
        formation
    }

    /// Each robot's posting, in order. Those whose kind in `team` sees all round get no heading.
    pub fn postings<'a>(&'a self, team: &'a [Kind]) -> impl Iterator<Item = Posting> + 'a {
        self.positions.iter().enumerate().map(|(robot, &at)| {
            let kind = self.kinds.get(robot);
            let own = team.iter().find(|it| kind.is_none_or(|name| it.name == *name || it.name.is_empty()));
            let heading_deg = self.headings_deg.get(robot).copied().filter(|_| own.is_none_or(Kind::is_camera));
            Posting { at, level: self.level(robot), heading_deg, kind: kind.cloned() }
        })
    }

    /// The level of a robot's post, and 0 if the formation gives none.
    pub fn level(&self, robot: usize) -> i32 {
        self.levels.get(robot).copied().unwrap_or(0)
    }
}

/// Checks that the positions are finite and that the probabilities add up to 1, give or take 0.001 for rounding.
/// Formations may differ in size, and may be empty.
pub fn validate_formations(formations: &[Formation]) -> Result<()> {
    for (index, formation) in formations.iter().enumerate() {
        let key = |field: &str| format!("formations[{index}].{field}");
        if !(0.0..=1.001).contains(&formation.probability) {
            return Err(Error::invalid(key("probability"), format!("is {}; give 0 to 1", formation.probability)));
        }
        if formation.positions.len() > MAX_DEFENDERS || !formation.positions.iter().all(|post| post.is_sane()) {
            return Err(Error::invalid(key("positions"), format!("must be at most {MAX_DEFENDERS} finite points")));
        }
        if ![0, formation.positions.len()].contains(&formation.levels.len()) {
            return Err(Error::invalid(key("levels"), "must have one whole number for each position, or be left out"));
        }
        for (field, count) in [("headings_deg", formation.headings_deg.len()), ("kinds", formation.kinds.len())] {
            if ![0, formation.positions.len()].contains(&count) {
                return Err(Error::invalid(key(field), "must have one entry for each position, or be left out"));
            }
        }
        formation.headings_deg.iter().try_for_each(|&heading| require_heading(&key("headings_deg"), heading))?;
    }
    let total: f64 = formations.iter().map(|formation| formation.probability).sum();
    if (total - 1.0).abs() > 1.001e-3 {
        return Err(Error::invalid(
            "formations",
            format!("the probabilities add up to {total}; make them add up to 1"),
        ));
    }
    Ok(())
}

/// Every post once, with the share of episodes in which it is taken, the greatest first.
pub fn post_shares(formations: &[Formation]) -> Vec<(Point, f64)> {
    post_shares_by_level(formations).into_iter().map(|(position, _, share)| (position, share)).collect()
}

/// [`post_shares`], with each post's level between the two.
pub fn post_shares_by_level(formations: &[Formation]) -> Vec<(Point, i32, f64)> {
    let places =
        |formation| Formation::postings(formation, &[]).map(|it| Posting { heading_deg: None, kind: None, ..it });
    shares_of(formations, places).into_iter().map(|(posting, share)| (posting.at, posting.level, share)).collect()
}

/// [`post_shares`], in which posts also differ by their kind and heading. `team` is as in [`Formation::postings`].
pub fn posting_shares(formations: &[Formation], team: &[Kind]) -> Vec<(Posting, f64)> {
    shares_of(formations, |formation| formation.postings(team))
}

fn shares_of<'a, P: Iterator<Item = Posting>>(
    formations: &'a [Formation],
    postings: impl Fn(&'a Formation) -> P,
) -> Vec<(Posting, f64)> {
    let rest = |it: &Posting| (it.level, it.kind.clone(), it.heading_deg.map(|heading| (heading + 0.0).to_bits()));
    let mut shares = HashMap::new();
    for formation in formations {
        let taken: HashMap<_, _> = postings(formation).map(|it| ((it.at.key(), rest(&it)), it)).collect();
        for (key, posting) in taken {
            shares.entry(key).or_insert((posting, 0.0)).1 += formation.probability;
        }
    }
    let mut shares: Vec<(Posting, f64)> = shares.into_values().collect();
    shares.sort_by(|(a, a_share), (b, b_share)| {
        let by_place = a.at.x.total_cmp(&b.at.x).then(a.at.y.total_cmp(&b.at.y));
        b_share.total_cmp(a_share).then(by_place).then_with(|| rest(a).cmp(&rest(b)))
    });
    shares
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_robots_on_one_post_use_it_once() {
        let (a, b) = (Point::new(0.0, 0.0), Point::new(1.0, 0.0));
        let formations = [Formation::new(0.25, vec![a, a]), Formation::new(0.75, vec![b, Point::new(-0.0, 0.0)])];
        assert_eq!(post_shares(&formations), [(a, 1.0), (b, 0.75)]);
    }
}
