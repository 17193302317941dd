//! From one episode to the next: what the plan starts from, and the timetable for the draw.

use std::time::Duration;

use cordon_core::Formation;

use super::Fleet;
use crate::deployment::Deployment;
use crate::episode::Episode;
use crate::outset::{Outset, Start};
use crate::robot::Robot;
use crate::shortfall::Untimed;
use crate::transit::{Leg, Timetable, Transit};

/// Added to a slot that another follows, for replies and ticks that come late.
const BETWEEN_WAVES: Duration = Duration::from_secs(1);

impl Fleet {
    /// What a plan should start from. Take it when [`Command::Plan`](crate::Command::Plan) comes, and hand it to
    /// [`Deployment::from_outset`]. It tells the present draw, so it is as secret as that.
    pub fn outset(&self) -> Outset {
        let team = || self.team().iter().map(|&index| (index, &self.robots[index]));
        let held =
            |robot: &Robot| robot.errand().filter(|_| robot.is_holding()).map(|it| it.at).or(robot.whereabouts());
        let mut outset = Outset::at(team().map(|(_, robot)| held(robot)));
        outset.robots = team().map(|(_, robot)| robot.name.clone()).collect();
        outset.obstacles = self.robots.iter().filter_map(Robot::in_the_way_at).collect();
        outset.blocked_posts = self.doubts.blocked().map(|post| post.at).collect();
        outset.formations = self.deployment().map(|it| it.plan().formations.clone()).unwrap_or_default();
        outset.doubted = self.doubts.posts().map(|post| post.at).collect();
        outset.doubt_radius_m = self.settings.arrival_tolerance_m;
        if let Ok(episode) = self.settled_episode() {
            let start = |old: usize, (index, robot): (usize, &Robot)| {
                let place = episode.team().position(|other| other == index);
                match place.and_then(|place| episode.deployment.target(old, place)) {
                    Some(target) => Start::OnPost(target.post, target.level),
                    None => robot.whereabouts().map_or(Start::Unknown, Start::At),
                }
            };
            let starts = outset.formations.iter().enumerate();
            outset.starts =
                starts.map(|(old, it)| (it.probability, team().map(|it| start(old, it)).collect())).collect();
            (outset.actual, outset.waves) = (episode.draw.formation, Some(self.settings.changeover_waves));
            outset.heading_tolerance_deg = episode.deployment.plan().heading_tolerance_deg;
            outset.tolerances_m = self.cover.likely_tolerances_m(episode.deployment.plan().position_tolerance_m);
        }
        outset
    }

    /// The present episode, if a changeover from it can have a timetable. For that, the robots must stand on its draw,
    /// and nothing that has happened may tell the intruder which that is.
    fn settled_episode(&self) -> Result<&Episode, Untimed> {
        let episode = self.episode.as_ref().ok_or(Untimed::First)?;
        let is_settled = |robot: &Robot| robot.has_arrived() || !robot.is_listed();
        if episode.on_station.is_none() || !episode.team().all(|index| is_settled(&self.robots[index])) {
            Err(Untimed::Unsettled)
        } else if episode.deployment.posts().any(|post| self.doubts.has(post)) {
            Err(Untimed::Doubts)
        } else {
            Ok(episode)
        }
    }

    fn timetable(&mut self, deployment: &Deployment) -> Result<Timetable, Untimed> {
        self.settled_episode()?;
        let changeover = deployment.changeover.as_ref().ok_or(if deployment.is_from_outset {
            Untimed::Unsettled
        } else {
            Untimed::NotPlanned
        })?;
        let (waves, least) = (changeover.waves, self.settings.changeover_slot);
        if deployment.posts().any(|post| self.doubts.has(post)) {
            return Err(Untimed::Doubts);
        }
        let has_headings = deployment.posts().any(|post| post.heading_deg.is_some());
        let turn = if has_headings { self.settings.turn_time } else { Duration::ZERO };
        let slot = match changeover.chains_m[..] {
            [] => Duration::ZERO,
            _ if !self.pace.is_known() && least.is_zero() => return Err(Untimed::UnknownPace),
            _ if waves == 1 => self.pace.slot(&changeover.chains_m, waves, turn).max(least),
            _ => self.pace.slot(&changeover.chains_m, waves, turn).saturating_add(BETWEEN_WAVES).max(least),
        };
        Ok(Timetable { began: self.now, waves, slot })
    }

    /// Sets the robots of `team` off towards a formation, in an order that is drawn too.
    pub(super) fn set_off(&mut self, deployment: &Deployment, team: &[usize], formation: usize) -> Transit {
        // A slot that has proved too short is mended at once.
        if self.episode.as_ref().is_some_and(|episode| episode.transit.has_overrun()) {
            self.pace.learn();
        }
        let timetable = self.timetable(deployment);
        if deployment.is_from_outset {
            self.cover.mark_costly_offsets(deployment.plan().position_tolerance_m);
        }
        self.pace.learn();
        let orders = deployment.departures(formation);
        let lots = vec![Formation::new(1.0 / orders.len() as f64, Vec::new()); orders.len()];
        let order = if orders.len() > 1 { self.lottery.draw(&lots).unwrap_or(0) } else { 0 };
        let legs = team.iter().zip(&orders[order]).enumerate().filter_map(|(place, (&robot, departure))| {
            Some(Leg::new(robot, deployment.target(formation, place)?, departure.clone()))
        });
        let legs: Vec<Leg> = legs.collect();
        for Leg { robot, target, .. } in &legs {
            let robot = &mut self.robots[*robot];
            robot.kind = deployment.legend.name(target.post.kind).map(str::to_owned);
            robot.heading_tolerance_deg = target.post.heading_deg.map(|_| target.heading_tolerance_deg);
        }
        Transit::begin(self.now, legs, timetable, &mut self.robots)
    }

    /// Whether a new draw has to wait, since it would open the cordon that the waves keep closed.
    pub(super) fn is_between_waves(&self) -> bool {
        self.episode.as_ref().is_some_and(|episode| {
            episode.on_station.is_none()
                && episode.transit.timetable.is_ok_and(|timetable| timetable.waves > 1)
                && episode.team().all(|index| self.robots[index].post.is_some())
        })
    }
}
