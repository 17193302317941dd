//! The robots' ways between posts. They are the same in every episode, so they are kept.

use std::collections::HashMap;
use std::sync::Arc;

use cordon_core::Point;
use cordon_fleet::Way;
use cordon_map::DriveMap;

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
        Way::new(path, &self.map.narrows(path, 2.0 * self.berth_m), self.berth_m)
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
