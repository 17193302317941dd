/// Why a robot is not getting to its post.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("nothing is there to take its goals")]
    Absent,
    #[error("it rejected the goal; Nav2 does that until it is active and localised")]
    Rejected,
    #[error("it did not answer the goal")]
    NoAnswer,
    #[error("its cancelled goal has not ended")]
    NotStopping,
    #[error("its server vanished during the drive")]
    Vanished,
    #[error("it aborted the goal")]
    Aborted,
    #[error("somebody else cancelled its goal")]
    Cancelled,
    #[error("it forgot the goal, as a navigator does that has restarted")]
    Forgotten,
    #[error("it has reported no movement for too long")]
    Stalled,
    #[error("its drive took too long")]
    TooSlow,
    #[error("it reported success {0:.2} m from the goal")]
    FalseSuccess(f64),
    #[error("it is {0:.2} m off its post")]
    Strayed(f64),
    #[error("it faces {0:.1}° off its heading")]
    FacingAway(f64),
}

impl Fault {
    /// Whether an accepted goal shows that this trouble is over. For any other, only an arrival does.
    pub fn ends_with_acceptance(self) -> bool {
        matches!(self, Self::Absent | Self::Rejected | Self::NoAnswer | Self::NotStopping)
    }

    /// Whether the cause may lie in the post or the way to it, and not in the robot.
    pub fn may_be_the_post(self) -> bool {
        !self.ends_with_acceptance() && !matches!(self, Self::Vanished | Self::Forgotten)
    }
}
