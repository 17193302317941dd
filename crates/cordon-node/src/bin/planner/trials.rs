//! Where a robot that is out is sent, to see whether it works.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use cordon_core::{Mask, Point};
use cordon_fleet::trial_spots;

use crate::ways::Ways;

/// So many of a robot's last spots are not tried again while there are others.
const SPOTS_KEPT: usize = 7;
/// A way that is this much longer than the straight line leads round a wall.
const DETOUR: f64 = 2.0;

pub struct Trials {
    /// On the map as it is without the robots that are out.
    pub ways: Ways,
    keep_out: Vec<Arc<Mask>>,
    clearance_m: f64,
    margin_m: f64,
    /// Each robot's count of trials, and its last spots.
    tried: HashMap<String, (u32, VecDeque<Point>)>,
}

impl Trials {
    pub fn new(ways: Ways, keep_out: Vec<Arc<Mask>>, clearance_m: f64, margin_m: f64) -> Self {
        Self { ways, keep_out, clearance_m, margin_m, tried: HashMap::new() }
    }

    /// Any place where a robot can drive will do, whether or not it could be a post. It is chosen by all `posts` of the
    /// plan, so that it does not depend on the draw. A robot whose position is unknown is sent near a post.
    pub fn next_spot(&mut self, robot: &str, position: Option<Point>, posts: &[Point]) -> Option<Point> {
        let Self { ways, keep_out, clearance_m, margin_m, tried } = self;
        let (from, (attempt, last)) =
            (position.or(posts.first().copied())?, tried.entry(robot.to_owned()).or_default());
        let spots = trial_spots(from, *clearance_m, *attempt, |spot, within_m| ways.map.nearest(spot, within_m));
        let flaws = |&spot: &Point| {
            let path = ways.map.path(from, spot);
            let way = path.as_deref().map(|path| ways.along(path));
            let others = || posts.iter().filter(|post| post.distance(from) >= ways.berth_m);
            // The worst first.
            [
                path.is_none(),
                last.back().is_some_and(|last| last.distance(spot) < *clearance_m / 2.0),
                posts.iter().any(|post| post.distance(spot) < *clearance_m),
                last.iter().any(|last| last.distance(spot) < *clearance_m / 2.0),
                way.is_some_and(|way| others().any(|&post| way.is_closed_by(post))),
                path.is_some_and(|path| cordon_core::polyline_length_m(&path) > DETOUR * from.distance(spot)),
                ways.map.room_m(spot, *margin_m) < *margin_m,
            ]
        };
        let spot = spots.filter(|&spot| !keep_out.iter().any(|mask| mask.contains(spot))).min_by_key(flaws)?;
        *attempt = attempt.wrapping_add(1);
        last.drain(..(last.len() + 1).saturating_sub(SPOTS_KEPT));
        last.push_back(spot);
        Some(spot)
    }
}
