//! Where a robot can wait while one of another kind gets past.

use std::collections::HashMap;
use std::sync::Arc;

use cordon_core::{Mask, Point, polyline_length_m};
use cordon_fleet::{Ground, Way, trial_spots};

use crate::ways::Ways;

/// Beyond so many ways, those that are kept are dropped. New plans and new starts would add to them for ever.
const WAYS_KEPT: usize = 20_000;

/// What has been found on one drive map.
#[derive(Default)]
pub struct LayBys {
    from: HashMap<[u64; 2], Vec<(Point, Way)>>,
    ways_on: HashMap<[[u64; 2]; 2], Option<Way>>,
}

impl LayBys {
    /// The map as a deployment sees it. A lay-by keeps `margin_m` from walls, as a post does.
    pub fn on<'a>(&'a mut self, ways: &'a mut Ways, keep_out: &'a [Arc<Mask>], margin_m: f64) -> impl Ground + 'a {
        if self.from.values().map(Vec::len).sum::<usize>() + self.ways_on.len() > WAYS_KEPT {
            *self = Self::default();
        }
        Survey { known: self, ways, keep_out, margin_m }
    }
}

struct Survey<'a> {
    known: &'a mut LayBys,
    ways: &'a mut Ways,
    keep_out: &'a [Arc<Mask>],
    margin_m: f64,
}

impl Ground for Survey<'_> {
    fn ways(&mut self, starts: &[Point], posts: &[Point]) -> Vec<Vec<Way>> {
        self.ways.between(starts, posts)
    }

    fn lay_bys(&mut self, start: Point) -> Vec<(Point, Way)> {
        let Self { known, ways, keep_out, margin_m } = self;
        let find = || {
            let is_fit = |&spot: &Point| {
                ways.map.room_m(spot, *margin_m) >= *margin_m && !keep_out.iter().any(|mask| mask.contains(spot))
            };
            let spots = trial_spots(start, ways.berth_m, 0, |spot, within_m| ways.map.nearest(spot, within_m));
            let spots: Vec<Point> = spots.filter(is_fit).collect();
            let paths = ways.map.table(&[start], &spots, |path| path).into_iter().flatten();
            let mut found: Vec<_> = spots.into_iter().zip(paths).filter_map(|(at, path)| Some((at, path?))).collect();
            found.sort_by(|a, b| polyline_length_m(&a.1).total_cmp(&polyline_length_m(&b.1)));
            found.into_iter().map(|(at, path)| (at, ways.along(&path))).collect()
        };
        known.from.entry(start.key()).or_insert_with(find).clone()
    }

    fn way_on(&mut self, lay_by: Point, post: Point) -> Option<Way> {
        let find = || self.ways.map.path(lay_by, post).map(|path| self.ways.along(&path));
        self.known.ways_on.entry([lay_by.key(), post.key()]).or_insert_with(find).clone()
    }
}
