//! What the fleet needs to know of a way through the map.

use cordon_core::{Point, polyline_length_m};

/// Of narrows that are nearer to each other than this, only the tightest is kept.
const NARROWS_APART_M: f64 = 0.3;
/// The length of a way's first and last stretch, along which a robot sets off and its goal faces.
pub(crate) const STRETCH_M: f64 = 1.0;

/// Two robots that run into each other may jam even in the open. Waiting costs little on ways up to this length, so
/// those are kept apart everywhere, and are looked at in steps of this.
const SHORT_M: f64 = 15.0;
const STEP_M: f64 = 0.25;
/// Real robots take corners wider than their ways do, so two that drive need this many berths between those.
const SWERVE: f64 = 1.6;
/// The cosine of the widest angle at which something still lies ahead.
const AHEAD: f64 = 0.2;

/// The way from one place to another.
#[derive(Clone, Debug, PartialEq)]
pub struct Way {
    pub(crate) length_m: f64,
    /// Where the first stretch ends and the last begins, if the way is longer than one.
    pub(crate) exit: Option<Point>,
    pub(crate) approach: Option<Point>,
    pub(crate) turn_to_rad: Option<f64>,
    ends: Option<[Point; 2]>,
    /// The least and the greatest coordinates.
    bounds: [Point; 2],
    narrows: Vec<[Point; 2]>,
    /// Points along a short way. A long one has none.
    steps: Vec<Point>,
    berth_m: f64,
}

impl Way {
    /// The way along `path`, for robots whose centres keep `berth_m` apart. `narrows` are lines across it, in its
    /// order, where a robot's centre has less than twice that from side to side. Each runs from the driver's left to
    /// its right.
    pub fn new(path: &[Point], narrows: &[[Point; 2]], berth_m: f64) -> Self {
        let mut kept: Vec<[Point; 2]> = Vec::new();
        let mut stretch_began = None;
        for &narrow in narrows {
            match (stretch_began, kept.last_mut()) {
                (Some(began), Some(last)) if middle(narrow).distance(began) < NARROWS_APART_M => {
                    if narrow[0].distance(narrow[1]) < last[0].distance(last[1]) {
                        *last = narrow;
                    }
                }
                _ => {
                    stretch_began = Some(middle(narrow));
                    kept.push(narrow);
                }
            }
        }
        let ends = path.first().zip(path.last()).map(|(&start, &end)| [start, end]);
        let (exit, approach) = (along(path.iter(), STRETCH_M), along(path.iter().rev(), STRETCH_M));
        let length_m = polyline_length_m(path);
        let corner =
            |pick: fn(f64, f64) -> f64| path.iter().copied().reduce(|a, b| Point::new(pick(a.x, b.x), pick(a.y, b.y)));
        let bounds = [f64::min, f64::max].map(|pick| corner(pick).unwrap_or_default());
        let steps =
            (0..).map_while(|step| along(path.iter(), f64::from(step) * STEP_M).filter(|_| length_m <= SHORT_M));
        Self {
            length_m,
            steps: steps.collect(),
            exit,
            approach,
            turn_to_rad: None,
            ends,
            bounds,
            narrows: kept,
            berth_m,
        }
    }

    /// The same way from a cramped start. A controller swings wide when it sets off and turns at once, and would wedge
    /// there, so a robot that faces well away from `heading_rad` is first turned on the spot.
    pub fn turning_first(self, heading_rad: f64) -> Self {
        Self { turn_to_rad: Some(heading_rad), ..self }
    }

    /// A way of which only the length is known.
    pub(crate) fn of_length(length_m: f64) -> Self {
        Self {
            length_m,
            exit: None,
            approach: None,
            turn_to_rad: None,
            ends: None,
            bounds: Default::default(),
            narrows: Vec::new(),
            steps: Vec::new(),
            berth_m: 0.0,
        }
    }

    /// Whether a robot that stands here is on the way's end, or leaves no room to get past.
    pub fn is_closed_by(&self, robot: Point) -> bool {
        let Some([start, end]) = self.ends else { return false };
        let is_near = |point: Point| point.distance(robot) < self.berth_m;
        // A robot close behind the start is no hindrance.
        let is_ahead = |narrow| middle(narrow).distance(robot) < start.distance(robot);
        is_near(end) || self.narrows.iter().any(|&narrow| narrow.into_iter().all(is_near) && is_ahead(narrow))
    }

    /// [`is_closed_by`](Self::is_closed_by), for a drive there or back.
    pub(crate) fn is_closed_either_way_by(&self, robot: Point) -> bool {
        self.is_closed_by(robot) || self.ends.is_some_and(|[start, _]| start.distance(robot) < self.berth_m)
    }

    /// Whether a short way leads up to a robot that stands here, which would have to be driven round.
    pub(crate) fn grazes(&self, robot: Point) -> bool {
        self.steps.windows(2).any(|step| nears(step, robot, self.berth_m))
    }

    /// `false` only if the two stay farther apart than this, which in a large team most do.
    fn comes_within(&self, distance_m: f64, other: &Self) -> bool {
        let gaps = [self.bounds[0] - other.bounds[1], other.bounds[0] - self.bounds[1]];
        gaps.iter().all(|gap| gap.x.max(gap.y) <= 2.0 * distance_m)
    }

    /// Whether the two lead through the same narrow place in opposite directions, or are short and run into each other.
    pub(crate) fn runs_against(&self, other: &Self) -> bool {
        let apart_m = SWERVE * self.berth_m;
        if !self.comes_within(apart_m.max(NARROWS_APART_M), other) {
            return false;
        }
        let are_opposed = |a: [Point; 2], b: [Point; 2]| {
            (a[1] - a[0]).dot(b[1] - b[0]) < 0.0 && middle(a).distance(middle(b)) < self.berth_m.max(NARROWS_APART_M)
        };
        let converge =
            |ours: &[Point], theirs: &[Point]| nears(ours, theirs[0], apart_m) && nears(theirs, ours[0], apart_m);
        self.narrows.iter().any(|&ours| other.narrows.iter().any(|&theirs| are_opposed(ours, theirs)))
            || self.steps.windows(2).any(|ours| other.steps.windows(2).any(|theirs| converge(ours, theirs)))
    }
}

/// Whether a step leads towards a robot that is near.
fn nears(step: &[Point], robot: Point, within_m: f64) -> bool {
    let distance_m = step[0].distance(robot);
    distance_m < within_m && (step[1] - step[0]).dot(robot - step[0]) > AHEAD * STEP_M * distance_m
}

fn middle([left, right]: [Point; 2]) -> Point {
    (left + right) * 0.5
}

fn along<'a>(corners: impl Iterator<Item = &'a Point> + Clone, mut left_m: f64) -> Option<Point> {
    for (&from, &to) in corners.clone().zip(corners.skip(1)) {
        let length_m = from.distance(to);
        if length_m > 0.0 && length_m >= left_m {
            return Some(from + (to - from) * (left_m / length_m));
        }
        left_m -= length_m;
    }
    None
}
