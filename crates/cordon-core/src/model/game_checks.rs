//! What a game must be for it to be solved.

use std::collections::HashSet;
use std::sync::Arc;

use super::error::{Error, Result, require_heading_tolerance, require_positive, require_tolerance};
use super::floor::Floor;
use super::game::{Game, MAX_DEFENDERS, Placement};
use super::network::Route;
use super::point::Point;
use super::polygon::validate_rings;
use super::stakes::require_duration;
use super::team::{MAX_KINDS, validate_optics};

impl Game {
    /// Checks every value and index. Whether a route exists, and whether listed formations obey the placement,
    /// is checked by [`Solver::new`](crate::Solver::new).
    pub fn validate(&self) -> Result<()> {
        require_heading_tolerance(self.heading_tolerance_deg)?;
        self.validate_team()?;
        require_positive("intruder.speed_mps", self.intruder_speed_mps)?;
        if !(1..=MAX_DEFENDERS).contains(&self.defenders) {
            return Err(Error::invalid("defenders", format!("is {}; give 1 to {MAX_DEFENDERS}", self.defenders)));
        }
        if self.separation_m != 0.0 {
            require_positive("separation_m", self.separation_m)?;
        }
        require_tolerance(self.position_tolerance_m)?;
        self.validate_floors()?;
        self.obstacles.iter().try_for_each(|polygon| validate_rings("obstacles", &polygon.rings))?;
        self.drivable_areas.iter().try_for_each(|polygon| validate_rings("drivable_areas", &polygon.rings))?;
        for (key, nodes) in [("starts", &self.starts), ("goals", &self.goals)] {
            if nodes.is_empty() {
                return Err(Error::invalid(key, "is empty; give at least one place"));
            }
            if let Some(node) = nodes.iter().find(|&&node| node >= self.network.nodes().len()) {
                return Err(Error::invalid(key, format!("names node {node}, which the network does not have")));
            }
        }
        if let Placement::Posts(posts) = &self.placement
            && (posts.is_empty() || !posts.iter().all(|post| post.is_sane()))
        {
            return Err(Error::invalid("placement", "must list at least one post, each with finite coordinates"));
        }
        self.validate_stakes()?;
        self.validate_routes()?;
        self.validate_formations()
    }

    fn validate_team(&self) -> Result<()> {
        self.fixed_sensors.iter().enumerate().try_for_each(|(index, fixed)| fixed.validate(index))?;
        if self.team.is_empty() {
            return validate_optics("", self.sensor, self.fov_deg, self.heading_tolerance_deg);
        } else if self.team.len() > MAX_KINDS {
            return Err(Error::invalid("team", format!("has {} kinds; give at most {MAX_KINDS}", self.team.len())));
        }
        for (index, kind) in self.team.iter().enumerate() {
            validate_optics(&format!("team[{index}]."), kind.sensor, kind.fov_deg, self.heading_tolerance_deg)?;
            if kind.name.is_empty() || self.team[..index].iter().any(|other| other.name == kind.name) {
                return Err(Error::invalid(format!("team[{index}].kind"), "needs a name that no other kind has"));
            }
        }
        let robots = self.team.iter().fold(0usize, |sum, kind| sum.saturating_add(kind.count));
        if robots != self.defenders {
            let problem = format!("has {robots} robots, and `defenders` is {}; make them agree", self.defenders);
            return Err(Error::invalid("team", problem));
        }
        Ok(())
    }

    fn validate_stakes(&self) -> Result<()> {
        require_duration("response_time_s", self.response_time_s)?;
        for (index, barrier) in self.barriers.iter().enumerate() {
            barrier.validate(index)?;
            if self.floors.iter().any(|floor| floor.level == barrier.level && !floor.barriers.contains(&barrier.line)) {
                let problem = "is not among the barriers of its level's floor; add it there before laying the lattice";
                return Err(Error::invalid(format!("barriers[{index}].line"), problem));
            }
        }
        if self.stakes.is_empty() {
            return Ok(());
        }
        self.stakes.iter().enumerate().try_for_each(|(index, stake)| stake.validate(index, &self.network))?;
        let at_stake: HashSet<usize> = self.stakes.iter().flat_map(|stake| &stake.nodes).copied().collect();
        let is_known = |floor: &Arc<Floor>| (0..floor.goals.len()).all(|it| floor.stake_of(it) < self.stakes.len());
        if at_stake != self.goals.iter().copied().collect() || !self.floors.iter().all(is_known) {
            return Err(Error::invalid("stakes", "must hold every goal of the game and of its floors, and no other"));
        }
        Ok(())
    }

    fn validate_floors(&self) -> Result<()> {
        for (index, floor) in self.floors.iter().enumerate() {
            floor.validate()?;
            if self.floors[..index].iter().any(|other| other.level == floor.level || other.frame() != floor.frame()) {
                return Err(Error::invalid("floors", "must differ in level, and agree in pitch, origin and yaw"));
            }
        }
        Ok(())
    }

    fn validate_routes(&self) -> Result<()> {
        let Some(routes) = &self.routes else { return Ok(()) };
        if routes.is_empty() {
            return Err(Error::invalid("routes", "is empty; list a route, or leave the key out"));
        }
        let leads_in = |route: &Route| {
            self.starts.contains(&route.start)
                && self.network.route_end(route).is_some_and(|end| self.goals.contains(&end))
        };
        match routes.iter().position(|route| !leads_in(route)) {
            Some(index) => Err(Error::invalid(format!("routes[{index}]"), "must follow edges from a start to a goal")),
            None => Ok(()),
        }
    }

    fn validate_formations(&self) -> Result<()> {
        let Some(formations) = &self.formations else { return Ok(()) };
        if formations.is_empty() {
            return Err(Error::invalid("formations", "is empty; list a formation, or leave the key out"));
        }
        if self.has_cameras() || self.team.len() > 1 {
            let problem = "lists positions, but with `fov_deg` or a mixed `team` a post also has a heading or a kind; \
                           list the positions under `placement` instead";
            return Err(Error::invalid("formations", problem));
        }
        let is_whole = |posts: &Vec<Point>| posts.len() == self.defenders && posts.iter().all(|post| post.is_sane());
        match formations.iter().position(|posts| !is_whole(posts)) {
            Some(index) => Err(Error::invalid(
                format!("formations[{index}]"),
                format!("must have one finite position for each of the {} robots", self.defenders),
            )),
            None => Ok(()),
        }
    }
}
