//! Posts that cost cover until a robot has stood on them again. Waiting for them to be drawn could take many episodes,
//! so once the team has arrived, the nearest robot of its kind drives there and back.

use std::time::Duration;

use crate::cover::Cover;
use crate::deployment::Deployment;
use crate::doubts::{BLOCKED_FOR, Doubts};
use crate::post::Post;
use crate::protocol::{Level, Outbox, shown};
use crate::robot::Robot;
use crate::target::Target;

/// A visit is given up after this many failures.
const TRIES: u32 = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Visit {
    /// The robot's index in the fleet.
    pub robot: usize,
    pub post: Post,
    /// The robot's own post.
    home: Target,
}

/// How a visit has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    /// The post is settled, or the robot has left the team.
    Nothing,
    Blocked,
}

impl Visit {
    /// Sends a robot to the next post that needs one. `team` has the robots' indices in the deployment's order.
    pub fn begin(
        deployment: &Deployment,
        formation: usize,
        team: &[usize],
        robots: &mut [Robot],
        doubts: &Doubts,
        cover: &mut Cover,
    ) -> Option<Self> {
        let wanted = deployment.posts().filter(|&post| doubts.awaits_visit(post) || cover.awaits_visit(post));
        let (robot, target, home) = wanted.into_iter().find_map(|post| {
            let (place, drive_m) = deployment.nearest_to(post, formation)?;
            let robot = &robots[team[place]];
            // Only a robot that tells its position can show that it has been there.
            let can_go = robot.is_standing() && (robot.post != Some(post) || cover.awaits_visit(post));
            let home = deployment.target(formation, place).filter(|_| can_go)?;
            Some((team[place], Target { drive_m, ..Target { post, ..home }.turning_first(robot.whereabouts()) }, home))
        })?;
        cover.note_visit(target.post);
        robots[robot].visit(target);
        Some(Self { robot, post: target.post, home })
    }

    /// Sends the robot back if the visit is over.
    pub fn end(self, now: Duration, robot: &mut Robot, doubts: &mut Doubts, out: &mut Outbox) -> Option<Finding> {
        let finding = if robot.failed_to_reach() >= TRIES {
            let text = format!(
                "the post {} is out of reach, and is left out for {} minutes; if it stays blocked, put it in the \
                 keep-out mask",
                shown(self.post),
                BLOCKED_FOR.as_secs() / 60
            );
            out.log(Level::Error, text);
            doubts.block(now, self.post);
            robot.forgive();
            Finding::Blocked
        } else if robot.errand().is_none() || robot.is_holding() {
            Finding::Nothing
        } else {
            return None;
        };
        robot.send_to(robot.post.map(|_| self.home.turning_first(robot.whereabouts())));
        Some(finding)
    }
}
