use std::time::Duration;

/// How robots get their goals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dispatch {
    /// As action goals, which are accepted, cancelled and answered.
    #[default]
    Action,
    /// As poses that get no answer. Only a robot's position tells that it has arrived.
    Topic,
}

/// How a fleet is run. The defaults suit Nav2's own, and take a failing robot out within about 45 s.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How robots get their goals.
    pub dispatch: Dispatch,
    /// Time on station, from the end of the changeover to the next episode. Zero waits to be asked.
    pub episode_period: Duration,
    /// The number of groups in which robots move to a new draw.
    pub changeover_waves: usize,
    /// The least time that a wave gets. It gets more if the robots' drives have shown that it needs more.
    pub changeover_slot: Duration,
    /// The longest wait for any reply, and for a position that bears out a success.
    pub reply_timeout: Duration,
    /// A drive fails when the robot reports no movement for this long.
    pub stall_timeout: Duration,
    /// A drive fails when it takes longer than this, plus its length at `min_speed_mps`.
    pub drive_timeout: Duration,
    /// The lowest mean speed of a healthy robot.
    pub min_speed_mps: f64,
    /// A robot is taken out when it fails again this long after its first failure, with no progress between.
    pub patience: Duration,
    /// The time between trials of a robot that is out, and between tries of a plan that failed.
    pub retry_period: Duration,
    /// A robot at rest this near to a new post gets no goal.
    pub goal_tolerance_m: f64,
    /// A robot that has come to rest this near to its post is on it.
    pub arrival_tolerance_m: f64,
    /// How far a robot may be from where it says that it is. It is added to every offset from a post.
    pub localisation_error_m: f64,
    /// How far a robot may face from the way that it says. It is added to a camera's error before that is held against
    /// the plan's heading tolerance.
    pub localisation_error_rad: f64,
    /// What the timetable adds to every drive for the turn to a heading, if the plan has any.
    pub turn_time: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            dispatch: Dispatch::Action,
            episode_period: Duration::from_secs(60),
            changeover_waves: 1,
            changeover_slot: Duration::ZERO,
            reply_timeout: Duration::from_secs(5),
            stall_timeout: Duration::from_secs(20),
            drive_timeout: Duration::from_secs(60),
            min_speed_mps: 0.1,
            patience: Duration::from_secs(15),
            retry_period: Duration::from_secs(15),
            goal_tolerance_m: 0.25,
            arrival_tolerance_m: 0.5,
            localisation_error_m: 0.0,
            localisation_error_rad: 0.0,
            turn_time: Duration::from_secs(5),
        }
    }
}
