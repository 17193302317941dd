//! Where the next plan starts from.

use cordon_core::{Formation, Point};

use crate::post::Post;

/// Where a robot is when a changeover begins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Start {
    Unknown,
    At(Point),
    /// On a post, with its level. It watches from there until it leaves.
    OnPost(Post, i32),
}

impl Start {
    pub fn point(self) -> Option<Point> {
        match self {
            Self::Unknown => None,
            Self::At(point) | Self::OnPost(Post { at: point, .. }, _) => Some(point),
        }
    }
}

/// What the fleet knows that a plan should heed. [`Fleet::outset`](crate::Fleet::outset) gives it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outset {
    /// The names of the robots, in the order of their positions in [`Command::Plan`](crate::Command::Plan).
    pub robots: Vec<String>,
    /// Where the robots that are out stand. The others have to drive round them.
    pub obstacles: Vec<Point>,
    /// Posts that a second try has shown to be out of reach. The plan should do without them.
    pub blocked_posts: Vec<Point>,
    /// The mix of the present episode, for [`merge_posts`](crate::merge_posts).
    pub formations: Vec<Formation>,
    /// Each way in which the team may stand for all that the intruder knows, with its probability.
    pub(crate) starts: Vec<(f64, Vec<Start>)>,
    /// The one of those in which it does stand.
    pub(crate) actual: usize,
    /// The waves of the changeover, if it can have a timetable.
    pub(crate) waves: Option<usize>,
    pub(crate) doubted: Vec<Point>,
    /// A post this near to a doubted one is doubted too.
    pub(crate) doubt_radius_m: f64,
    /// The changeover is proven for robots this far off their posts, or for the plan's tolerance if that is more.
    pub(crate) tolerances_m: Vec<f64>,
    /// How far off their headings the cameras on the old posts may face.
    pub(crate) heading_tolerance_deg: f64,
}

impl Outset {
    /// Robots that are simply where they are.
    pub(crate) fn at(positions: impl Iterator<Item = Option<Point>>) -> Self {
        Self {
            robots: Vec::new(),
            obstacles: Vec::new(),
            blocked_posts: Vec::new(),
            formations: Vec::new(),
            starts: vec![(1.0, positions.map(|position| position.map_or(Start::Unknown, Start::At)).collect())],
            actual: 0,
            waves: None,
            doubted: Vec::new(),
            doubt_radius_m: 0.0,
            tolerances_m: Vec::new(),
            heading_tolerance_deg: 0.0,
        }
    }
}
