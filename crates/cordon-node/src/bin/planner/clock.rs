use std::time::{Duration, Instant};

use cordon_node::Ros;

/// The fleet's time, which starts at zero and never runs backwards.
pub enum Clock {
    /// Unlike ROS time on a real robot, this does not jump when the system's clock is set.
    Steady(Instant),
    Simulated {
        last: Duration,
        elapsed: Duration,
    },
}

impl Clock {
    pub fn new(use_sim_time: bool) -> Self {
        let zero = Duration::ZERO;
        if use_sim_time { Self::Simulated { last: zero, elapsed: zero } } else { Self::Steady(Instant::now()) }
    }

    pub fn now(&mut self, ros: &Ros) -> Duration {
        match self {
            Self::Steady(start) => start.elapsed(),
            Self::Simulated { last, elapsed } => {
                let now = ros.now();
                // Neither the first message on /clock nor a reset of the simulation is time that has passed.
                if !last.is_zero() {
                    *elapsed = elapsed.saturating_add(now.saturating_sub(*last));
                }
                *last = now;
                *elapsed
            }
        }
    }
}
