//! DDS takes a moment to find the other nodes. The first episode waits for that, so that it knows where the robots
//! are and has the keep-out mask; but only briefly, since any of them may be missing.

use std::time::{Duration, Instant};

use cordon_node::Ros;

use crate::link::RobotLink;
use crate::map_topics::MapTopics;

const SHORTEST: Duration = Duration::from_millis(500);
const LONGEST: Duration = Duration::from_secs(5);
/// How long a robot that has been found may take to tell its position.
const POSITION_WAIT: Duration = Duration::from_millis(1500);

pub struct StartUp {
    pub has_site: bool,
    began: Instant,
    all_found: Option<Instant>,
}

impl StartUp {
    pub fn new() -> Self {
        Self { has_site: false, began: Instant::now(), all_found: None }
    }

    pub fn is_over(&mut self, ros: &Ros, links: &[RobotLink], maps: &MapTopics) -> bool {
        if links.iter().all(|link| link.available) {
            self.all_found.get_or_insert_with(Instant::now);
        }
        let is_located = |found: Instant| links.iter().all(|link| link.located) || found.elapsed() >= POSITION_WAIT;
        let waited = self.began.elapsed();
        waited >= LONGEST
            || (waited >= SHORTEST
                && self.has_site
                && self.all_found.is_some_and(is_located)
                && !maps.is_expecting(ros))
    }
}
