//! Intruders who try every lane, and are judged by where the robots really stand.

use std::collections::BTreeMap;

use crate::bot::Habit;
use crate::lanes::{self, CAMERA, DETECTION, LANES};
use crate::world::World;

/// Fewer episodes than this say too little.
const ENOUGH: f64 = 200.0;
/// Standard errors that luck may account for.
const LUCK: f64 = 4.5;
const FAULT_WORDS: [&str; 3] = ["cannot be counted on", "doubted", "overrun"];
/// No more than these count from one episode, or a few long faults would outweigh all others.
const MOMENTS_OF_A_FAULT: f64 = 3.0;

#[derive(Default)]
struct Tally {
    moments: f64,
    claimed: f64,
    watched: [f64; LANES],
    /// The moments of one episode go together, so the error follows from the sum of the squares of their counts.
    squares: f64,
    episode: (u64, f64),
}

/// Tallied by a moment of the timetable and by the figure claimed then, in millionths. Each figure that a fault leads
/// to is rare, so those are also tallied together, under `None`.
#[derive(Default)]
pub struct Intruders(BTreeMap<(u32, Option<u64>), Tally>);

impl Intruders {
    pub fn play(&mut self, world: &World, moment: u32) {
        let status = world.fleet.status();
        let (claim, episode) = (status.guarantee_in_force, status.draw.map_or(0, |draw| draw.episode));
        if claim == 0.0 {
            return;
        }
        let has_fault = status.shortfall.is_some_and(|why| FAULT_WORDS.iter().any(|words| why.contains(words)));
        for figure in [Some((claim * 1e6).round() as u64)].into_iter().chain(has_fault.then_some(None)) {
            let tally = self.0.entry((moment, figure)).or_default();
            let earlier = if tally.episode.0 == episode { tally.episode.1 } else { 0.0 };
            if figure.is_none() && earlier >= MOMENTS_OF_A_FAULT {
                continue;
            }
            (tally.moments, tally.episode) = (tally.moments + 1.0, (episode, earlier + 1.0));
            tally.squares += 2.0 * earlier + 1.0;
            tally.claimed += claim / DETECTION;
            for (lane, watched) in tally.watched.iter_mut().enumerate() {
                let mut standing = world.bots.iter().filter(|bot| bot.habit != Habit::Absent && bot.goal.is_none());
                *watched += f64::from(standing.any(|bot| {
                    let mut views = lanes::views(lane).into_iter().take(if bot.kind == CAMERA { 2 } else { 1 });
                    views.any(|(at, heading_deg)| {
                        bot.position.distance(at) <= lanes::TOLERANCE_M && bot.faces(heading_deg)
                    })
                }));
            }
        }
    }

    /// Fails if any lane was watched less often than claimed. Returns how many claims could be judged.
    #[track_caller]
    pub fn check(&self) -> usize {
        let episodes = |tally: &Tally| tally.moments.powi(2) / tally.squares;
        let judged = self.0.iter().filter(|(_, tally)| episodes(tally) >= ENOUGH).inspect(|(key, tally)| {
            let share = (tally.claimed / tally.moments).min(1.0);
            let least = share - LUCK * (share * (1.0 - share) / episodes(tally)).sqrt();
            let shares = tally.watched.map(|watched| watched / tally.moments);
            assert!(shares.iter().all(|&seen| seen >= least), "at {key:?}: {shares:?}, and {share} was claimed");
        });
        judged.collect::<Vec<_>>().len()
    }
}
