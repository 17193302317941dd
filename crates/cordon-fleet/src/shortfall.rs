//! Why less than the plan's guarantee is in force.

use crate::post::Post;
use crate::protocol::{Level, Outbox, rounded_down, shown};

/// Why the robots drive to a draw with no timetable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Untimed {
    #[error("this is their first deployment")]
    First,
    #[error("not all were on station when the last episode ended")]
    Unsettled,
    #[error("a post is in doubt")]
    Doubts,
    #[error("one has been away to try a post")]
    Visited,
    #[error("no drive has been timed yet, and changeover_slot_s is 0")]
    UnknownPace,
    #[error("the changeover was paused")]
    Paused,
    #[error("the plan came with no changeover")]
    NotPlanned,
}

/// Robots are given by their index in the fleet.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Reason {
    Untimed(Untimed),
    AllAtOnce,
    /// Which wave, from 0, and of how many.
    Wave(usize, usize),
    Late(usize),
    Visit(usize, Post),
    Missing(usize),
    Doubted(Post),
    /// The tolerance in force.
    Offset(f64),
    Unproven,
}

impl Reason {
    fn in_words<'a>(self, name: impl Fn(usize) -> &'a str) -> String {
        const STAYERS: &str = "only robots whose post is in both draws count";
        match self {
            Self::Untimed(why) => {
                format!("robots are on their way, and none counts until all have arrived, since {why}")
            }
            Self::AllAtOnce => format!("until the changeover's time is up, {STAYERS}"),
            Self::Wave(wave, waves) => format!("it is the turn of wave {} of {waves} in the changeover", wave + 1),
            Self::Late(robot) => format!("{} has overrun its slot in the changeover, so {STAYERS}", name(robot)),
            Self::Visit(robot, post) => format!("{} is trying the post {} again", name(robot), shown(post)),
            Self::Missing(robot) => format!("{} cannot be counted on", name(robot)),
            Self::Doubted(post) => format!("the post {} is doubted until a robot reaches it", shown(post)),
            Self::Offset(tolerance_m) => format!("robots stop up to {tolerance_m:.2} m off their posts"),
            Self::Unproven => "the proof for this has yet to come".into(),
        }
    }

    fn is_trouble(self) -> bool {
        matches!(self, Self::Late(_) | Self::Visit(..) | Self::Missing(_) | Self::Doubted(_))
    }
}

#[derive(Debug, Default)]
pub(crate) struct Shortfall {
    reasons: Vec<Reason>,
    pub text: Option<String>,
}

impl Shortfall {
    /// Logs the reasons if they have changed. `figures` are the guarantee in force and the plan's.
    pub fn update<'a>(
        &mut self,
        reasons: Vec<Reason>,
        figures: [f64; 2],
        name: impl Fn(usize) -> &'a str,
        out: &mut Outbox,
    ) {
        if reasons == self.reasons {
            return;
        }
        let [in_force, whole] = figures.map(rounded_down);
        let words: Vec<String> = reasons.iter().map(|reason| reason.in_words(&name)).collect();
        self.text = (!words.is_empty()).then(|| words.join("; "));
        let level = if reasons.iter().any(|reason| reason.is_trouble()) { Level::Warning } else { Level::Info };
        match &self.text {
            Some(text) => out.log(level, format!("{in_force:.3} of {whole:.3} is in force: {text}")),
            None => out.log(level, format!("the whole guarantee of {whole:.3} is in force")),
        }
        self.reasons = reasons;
    }
}
