use std::time::Duration;

use cordon_core::Plan;

use crate::changeover::Stage;
use crate::cover::{Basis, Cover};
use crate::deployment::Deployment;
use crate::doubts::Doubts;
use crate::protocol::{Command, Level, Outbox, PlanId, rounded_down, shown};
use crate::robot::{Presence, Robot};
use crate::shortfall::{Reason, Shortfall, Untimed};
use crate::status::Draw;
use crate::transit::Transit;
use crate::visits::{Finding, Visit};

/// One draw, from the moment that it is made until the next.
#[derive(Debug)]
pub(crate) struct Episode {
    pub plan: PlanId,
    pub deployment: Deployment,
    pub draw: Draw,
    pub transit: Transit,
    pub began: Duration,
    /// Time on station, once all have arrived and the timetable has run out.
    pub on_station: Option<Duration>,
    pub shortfall: Shortfall,
    visit: Option<Visit>,
    has_visited: bool,
    /// Whether a visit has failed, so that a plan without that post is wanted.
    pub has_blocked_post: bool,
    goals_sent: bool,
}

impl Episode {
    pub fn new(plan: PlanId, deployment: Deployment, draw: Draw, transit: Transit, began: Duration) -> Self {
        let (on_station, shortfall, visit, has_visited, has_blocked_post, goals_sent) = Default::default();
        Self {
            plan,
            deployment,
            draw,
            transit,
            began,
            on_station,
            shortfall,
            visit,
            has_visited,
            has_blocked_post,
            goals_sent,
        }
    }

    /// The index in the fleet of each robot of the deployment.
    pub fn team(&self) -> impl Iterator<Item = usize> {
        self.transit.legs.iter().map(|leg| leg.robot)
    }

    pub fn announce(&self, robots: &[Robot], out: &mut Outbox) {
        let posts =
            self.transit.legs.iter().map(|leg| format!("{} to {}", robots[leg.robot].name, shown(leg.target.post)));
        let timetable = self.transit.timetable.ok().filter(|timetable| !timetable.slot.is_zero());
        let plan = self.deployment.plan();
        let text = format!(
            "episode {}: guarantee {:.3}, upper bound {:.3}; drew formation {} of {}: {}",
            self.draw.episode,
            rounded_down(plan.guarantee),
            rounded_down(-plan.upper_bound).abs(),
            self.draw.formation + 1,
            plan.formations.len(),
            posts.collect::<Vec<_>>().join(", ")
        );
        out.log(Level::Info, text);
        if let Some(text) = stakes_in_words(plan) {
            out.log(Level::Info, text);
        }
        if let Some(timetable) = timetable {
            let (waves, slot_s) = (timetable.waves, timetable.slot.as_secs_f64());
            let text = if waves == 1 { format!("{slot_s:.1} s") } else { format!("{waves} waves of {slot_s:.1} s") };
            out.log(Level::Info, format!("the changeover takes {text}"));
        }
        out.push(Command::EpisodeBegan);
    }

    /// Whether all have arrived and the timetable has run out, but the time on station has not begun.
    fn may_begin_station(&self, now: Duration, robots: &[Robot]) -> bool {
        let mut posted = self.team().map(|index| &robots[index]).filter(|robot| robot.post.is_some()).peekable();
        self.on_station.is_none()
            && !self.transit.is_running(now)
            && posted.peek().is_some()
            && posted.all(Robot::has_arrived)
    }

    /// Begins or ends a visit. Returns whether a robot has been sent anywhere.
    pub fn settle_posts(
        &mut self,
        now: Duration,
        robots: &mut [Robot],
        doubts: &mut Doubts,
        cover: &mut Cover,
        out: &mut Outbox,
    ) -> bool {
        if let Some(visit) = self.visit {
            self.note_offsets(robots, cover, out);
            let Some(finding) = visit.end(now, &mut robots[visit.robot], doubts, out) else { return false };
            (self.visit, self.has_blocked_post) = (None, finding == Finding::Blocked);
            return true;
        }
        if self.may_begin_station(now, robots) && !self.has_blocked_post {
            let team: Vec<usize> = self.team().collect();
            self.note_offsets(robots, cover, out);
            self.visit = Visit::begin(&self.deployment, self.draw.formation, &team, robots, doubts, cover);
            self.has_visited |= self.visit.is_some();
        }
        self.visit.is_some()
    }

    fn note_offsets(&self, robots: &[Robot], cover: &mut Cover, out: &mut Outbox) {
        let standing = self.team().map(|index| &robots[index]).filter(|it| it.is_standing() && !it.is_making_way());
        for (post, position) in standing.filter_map(|robot| robot.errand().zip(robot.whereabouts())) {
            cover.note_offset(post, position, self.deployment.plan().position_tolerance_m, out);
        }
    }

    pub fn report_goals_sent(&mut self, robots: &[Robot], out: &mut Outbox) {
        if !self.goals_sent && !robots.iter().any(Robot::awaits_goal) {
            self.goals_sent = true;
            out.push(Command::GoalsSent);
        }
    }

    /// Returns whether the time on station has just begun.
    pub fn advance(&mut self, now: Duration, robots: &[Robot]) -> bool {
        let begins = self.may_begin_station(now, robots);
        if begins {
            self.on_station = Some(Duration::ZERO);
        }
        begins
    }

    /// Tells the cover which robots count and how near to their posts they are, and says why if that is not all.
    pub fn update_cover(
        &mut self,
        now: Duration,
        robots: &[Robot],
        doubts: &Doubts,
        cover: &mut Cover,
        out: &mut Outbox,
    ) {
        let plan = self.deployment.plan();
        self.note_offsets(robots, cover, out);
        let (basis, under_way) = self.basis(now, robots, doubts);
        cover.update(&basis, &self.deployment, out);

        let mut reasons = Vec::new();
        if cover.in_force() < plan.guarantee {
            let missing =
                self.team().zip(&basis.present).filter(|robot| !robot.1).map(|robot| Reason::Missing(robot.0));
            let doubted =
                doubts.posts().filter(|&doubt| basis.doubted.iter().any(|&post| doubts.is_about(doubt, post)));
            reasons.extend(under_way.into_iter().chain(missing).chain(doubted.map(Reason::Doubted)));
            if basis.stage.is_some() && cover.tolerance_m() > plan.position_tolerance_m {
                reasons.push(Reason::Offset(cover.tolerance_m()));
            }
            reasons.extend(cover.awaits_proof.then_some(Reason::Unproven));
        }
        self.shortfall.update(reasons, [cover.in_force(), plan.guarantee], |index| &robots[index].name, out);
    }

    /// What the figure is about now, and the reason if robots are under way.
    fn basis(&self, now: Duration, robots: &[Robot], doubts: &Doubts) -> (Basis, Option<Reason>) {
        let presences = || self.team().map(|index| robots[index].presence());
        // The stayers' figure holds for a robot that is failing on its way too.
        let has_stayers = self.transit.timetable.is_ok() && self.team().all(|index| robots[index].post.is_some());
        let is_under_way = self.on_station.is_none()
            && (has_stayers || self.transit.is_running(now) || presences().any(|it| it == Presence::OnItsWay));
        let (stage, reason) = match self.visit {
            Some(Visit { robot, post, .. }) => (None, Some(Reason::Visit(robot, post))),
            None if is_under_way && self.has_visited => (None, Some(Reason::Untimed(Untimed::Visited))),
            None if is_under_way => {
                let (stage, reason) = self.transit.stage(now);
                (stage, Some(reason))
            }
            None => (Some(Stage::Held), None),
        };
        let mut basis = Basis { plan: self.plan, stage, present: Vec::new(), doubted: Vec::new() };
        match stage {
            None => {}
            Some(Stage::Held) => basis.present = presences().map(|presence| presence == Presence::OnPost).collect(),
            Some(_) => basis.present = self.transit.present(),
        }
        // A drive that fails within its slot has broken no promise yet. A robot that strays from a post has.
        if doubts.posts().next().is_some() && (stage == Some(Stage::Held) || basis.present.contains(&false)) {
            let old_posts = self.deployment.changeover.iter().filter(|_| stage != Some(Stage::Held));
            let posts = self.deployment.posts().chain(old_posts.flat_map(|it| it.old_posts.iter().copied()));
            basis.doubted = posts.filter(|&post| doubts.has(post)).collect();
        }
        (basis, reason)
    }
}

/// What the guarantee means, if the goals differ in value.
fn stakes_in_words(plan: &Plan) -> Option<String> {
    let loss = rounded_down(-plan.expected_loss.filter(|_| !plan.goals.is_empty())?).abs();
    let goals = plan.goals.iter().map(|goal| format!("{} {:.3}", goal.name, rounded_down(goal.guarantee)));
    Some(format!(
        "the goals differ in value, so a guarantee is not a probability of detection, but 1 - expected loss / greatest \
         value; the expected loss is at most {loss:.3}, and each goal's probability is at least: {}",
        goals.collect::<Vec<_>>().join(", ")
    ))
}
