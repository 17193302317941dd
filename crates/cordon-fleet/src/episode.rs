use std::time::Duration;

use crate::cover::{Cover, Presence};
use crate::deployment::Deployment;
use crate::protocol::{Command, Level, Outbox, PlanId, shown};
use crate::robot::Robot;
use crate::status::Draw;

/// One draw, from the moment that it is made until the next.
#[derive(Debug)]
pub(crate) struct Episode {
    pub plan: PlanId,
    pub deployment: Deployment,
    pub draw: Draw,
    /// The index in the fleet of each robot of the deployment.
    pub team: Vec<usize>,
    pub began: Duration,
    /// Time on station, once all have arrived.
    pub on_station: Option<Duration>,
    pub goals_sent: bool,
}

impl Episode {
    /// Gives each robot its post, and takes the old one from every other.
    pub fn announce(&self, robots: &mut [Robot], out: &mut Outbox) {
        robots.iter_mut().for_each(|robot| robot.set_post(None));
        let mut posts = Vec::new();
        for (slot, &index) in self.team.iter().enumerate() {
            let robot = &mut robots[index];
            robot.set_post(self.deployment.target(self.draw.formation, slot));
            posts.extend(robot.post().map(|post| format!("{} to {}", robot.name, shown(post))));
        }
        let plan = self.deployment.plan();
        let text = format!(
            "episode {}: guarantee {:.3}, upper bound {:.3}; drew formation {} of {}: {}",
            self.draw.episode,
            // Rounded outwards, beyond the noise of the arithmetic, so that both stay true.
            (plan.guarantee * 1e3 + 1e-6).floor() / 1e3,
            (plan.upper_bound * 1e3 - 1e-6).ceil().abs() / 1e3,
            self.draw.formation + 1,
            plan.formations.len(),
            posts.join(", ")
        );
        out.log(Level::Info, text);
        out.push(Command::EpisodeBegan);
    }

    /// Tells the cover which robots are on their posts, and how nearly.
    pub fn update_cover(&self, robots: &[Robot], cover: &mut Cover, out: &mut Outbox) {
        let team = || self.team.iter().map(|&index| &robots[index]);
        let standing = team().filter(|robot| robot.presence() == Presence::OnPost);
        for (post, position) in standing.filter_map(|robot| robot.post().zip(robot.whereabouts())) {
            cover.note_offset(post, position, self.deployment.plan().position_tolerance_m, out);
        }
        cover.update(self.plan, &self.deployment, team().map(Robot::presence).collect(), out);
    }

    /// Notes when the goals are out. Returns whether the last robot has just arrived.
    pub fn advance(&mut self, robots: &[Robot], out: &mut Outbox) -> bool {
        if !self.goals_sent && !robots.iter().any(Robot::awaits_goal) {
            self.goals_sent = true;
            out.push(Command::GoalsSent);
        }
        let posted = || robots.iter().filter(|robot| robot.post().is_some());
        let arrived = self.on_station.is_none() && posted().next().is_some() && posted().all(Robot::has_arrived);
        if arrived {
            self.on_station = Some(Duration::ZERO);
        }
        arrived
    }
}
