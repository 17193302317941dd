//! The robots' ways between posts. They are the same in every episode, so they are kept.

use std::collections::HashMap;
use std::sync::Arc;

use cordon_core::Point;
use cordon_fleet::Way;
use cordon_map::DriveMap;

/// How far a robot may swing out when it sets off and turns at once, with a stop short of its post on top.
const SWING_M: f64 = 0.45;
/// Of equally good ones the last is taken.
const VEERS_RAD: [f64; 5] = [-0.6, 0.6, -0.3, 0.3, 0.0];

pub struct Ways {
    pub map: Arc<DriveMap>,
    /// How far a robot's centre keeps from where another should be, which may itself be off that by the goal tolerance.
    pub berth_m: f64,
    ends: Vec<Point>,
    rows: HashMap<[u64; 2], Vec<Way>>,
}

impl Ways {
    pub fn new(map: Arc<DriveMap>, berth_m: f64) -> Self {
        Self { map, berth_m, ends: Vec::new(), rows: HashMap::new() }
    }

    pub fn along(&self, path: &[Point]) -> Way {
        let way = Way::new(path, &self.map.narrows(path, 2.0 * self.berth_m), self.berth_m);
        self.heading_out_rad(path).into_iter().fold(way, Way::turning_first)
    }

    /// The way to face before leaving a cramped start. The path grazes corners and Nav2's does not, so this is the
    /// heading near the path's that has the most room ahead.
    fn heading_out_rad(&self, path: &[Point]) -> Option<f64> {
        let &start = path.first().filter(|&&start| self.map.room_m(start, SWING_M) < SWING_M)?;
        let ahead = *path.iter().find(|corner| corner.distance(start) >= SWING_M)? - start;
        let room_m = |heading_rad: f64| {
            let forwards = Point::new(heading_rad.cos(), heading_rad.sin());
            [0.5, 1.0].map(|share| self.map.room_m(start + forwards * (share * SWING_M), SWING_M)).iter().sum::<f64>()
        };
        let rated = VEERS_RAD.map(|veer_rad| ahead.y.atan2(ahead.x) + veer_rad).map(|it| (room_m(it), it));
        rated.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
    }

    /// A row for each start. Where the map has no way, Nav2 may still find one, and a straight line stands for it.
    pub fn between(&mut self, starts: &[Point], ends: &[Point]) -> Vec<Vec<Way>> {
        if self.ends != ends {
            (self.ends, self.rows) = (ends.to_vec(), HashMap::new());
        }
        self.rows.retain(|key, _| starts.iter().any(|start| start.key() == *key));
        let new: Vec<Point> = starts.iter().copied().filter(|start| !self.rows.contains_key(&start.key())).collect();
        for (&start, row) in new.iter().zip(self.map.table(&new, ends, |path| path.map(|path| self.along(&path)))) {
            let straight = |end| Way::new(&[start, end], &[], self.berth_m);
            let row = row.into_iter().zip(ends).map(|(way, &end)| way.unwrap_or_else(|| straight(end))).collect();
            self.rows.insert(start.key(), row);
        }
        starts.iter().map(|start| self.rows[&start.key()].clone()).collect()
    }
}
