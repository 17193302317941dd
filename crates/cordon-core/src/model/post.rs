//! A post, and its way into and out of a plan's formations.

use super::error::{Error, Result};
use super::formation::{Formation, Posting};
use super::point::Point;
use super::team::Kind;

/// All that the solver chooses for one robot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Post {
    pub at: Point,
    pub level: i32,
    /// The index of its kind. The fixed sensors come after the robots, each as a kind of its own.
    pub kind: u32,
    /// From −180 to 180. It is 0 for a kind that sees all round.
    pub heading_deg: f64,
}

impl Post {
    /// A post for the first kind, facing along x.
    pub fn on(level: i32, at: Point) -> Self {
        Self { at, level, kind: 0, heading_deg: 0.0 }
    }

    /// The post that a posting means, on a game with these `kinds`.
    pub fn of_posting(posting: &Posting, kinds: &[Kind]) -> Self {
        let kind = kinds.iter().position(|kind| Some(&kind.name) == posting.kind.as_ref()).unwrap_or(0);
        let heading_deg = posting.heading_deg.filter(|it| it.is_finite() && kinds[kind].is_camera()).unwrap_or(0.0);
        Self { kind: kind as u32, ..Self::on(posting.level, posting.at) }.facing(heading_deg)
    }

    /// The same post at another position.
    pub fn moved_to(self, at: Point) -> Self {
        Self { at, ..self }
    }

    /// The same post with another heading.
    pub fn facing(self, heading_deg: f64) -> Self {
        Self { heading_deg: within_half_turn(heading_deg), ..self }
    }

    /// The least turn, anticlockwise, from this heading to another post's.
    pub fn turn_deg_to(self, other: Self) -> f64 {
        within_half_turn(other.heading_deg - self.heading_deg)
    }

    /// A key for hash maps, which is the same for equal posts.
    pub fn key(self) -> ([u64; 2], i32, u32, u64) {
        (self.at.key(), self.level, self.kind, (self.heading_deg + 0.0).to_bits())
    }
}

fn within_half_turn(angle_deg: f64) -> f64 {
    if angle_deg.abs() <= 180.0 { angle_deg } else { (angle_deg + 180.0).rem_euclid(360.0) - 180.0 }
}

/// A post on the street.
impl From<Point> for Post {
    fn from(at: Point) -> Self {
        Self::on(0, at)
    }
}

impl Formation {
    /// It has headings if some of the game's `kinds` is a camera, and kinds if they have names.
    pub(crate) fn of_posts(probability: f64, posts: impl Iterator<Item = Post>, kinds: &[Kind]) -> Self {
        let has_cameras = kinds.iter().any(Kind::is_camera);
        let posting = |Post { at, level, kind, heading_deg }| {
            let kind = Some(kinds[kind as usize].name.clone()).filter(|name| !name.is_empty());
            Posting { at, level, heading_deg: has_cameras.then_some(heading_deg), kind }
        };
        Self::of_postings(probability, posts.map(posting))
    }
}

/// Checks that formations say all that a game with these `kinds` needs to know of each robot.
pub(crate) fn check_postings(formations: &[Formation], kinds: &[Kind]) -> Result<()> {
    let names = || kinds.iter().map(|kind| format!("{:?}", kind.name)).collect::<Vec<_>>().join(", ");
    for (index, formation) in formations.iter().enumerate() {
        let invalid =
            |field: &str, problem: String| Err(Error::invalid(format!("formations[{index}].{field}"), problem));
        for posting in formation.postings(&[]) {
            let kind = &kinds[Post::of_posting(&posting, kinds).kind as usize];
            match posting.kind {
                None if kinds.len() > 1 => {
                    return invalid("kinds", format!("is missing; give one of {} for each position", names()));
                }
                Some(name) if name != kind.name && !kind.name.is_empty() => {
                    return invalid("kinds", format!("has {name:?}, which the team has not; give one of {}", names()));
                }
                _ if kind.is_camera() && posting.heading_deg.is_none() => {
                    let problem = "is missing, and the sensor has `fov_deg`; give a heading for each position";
                    return invalid("headings_deg", problem.into());
                }
                _ => {}
            }
        }
    }
    Ok(())
}
