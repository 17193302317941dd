//! Where posts may lie: where the robots can get to, and clear of what stands in their way.

use std::collections::HashMap;

use cordon_core::{Formation, Game, Point};
use cordon_map::Map;

use super::{PostRegion, Request, SiteSolver, text};
use crate::lay_bys::LayBys;
use crate::ways::Ways;

/// An obstacle's reported position may wander this far before the site is made anew.
const JITTER_M: f64 = 0.1;

impl SiteSolver {
    /// Holds the posts to the part of the map that most robots are in, and notes those that are elsewhere.
    fn locate(&mut self, positions: &[Option<Point>], has_changed: bool) -> Result<(), String> {
        let known: Vec<Point> = positions.iter().flatten().copied().collect();
        self.stranded = self.find_stranded(positions, &known);
        let has_moved = match &self.region {
            PostRegion::Unknown(tried) => *tried != known,
            PostRegion::Around(_) => 2 * self.stranded.len() > known.len(),
            PostRegion::Everywhere => false,
        };
        if has_moved || has_changed {
            self.rebuild(&known)?;
            let at_home = (0..known.len()).find(|robot| !self.site.stranded.contains(robot));
            self.region =
                at_home.map_or_else(|| PostRegion::Unknown(known.clone()), |robot| PostRegion::Around(known[robot]));
            self.stranded = self.find_stranded(positions, &known);
        }
        if self.stranded.len() == positions.len() {
            self.stranded.clear();
        }
        if matches!(&self.region, PostRegion::Unknown(tried) if !tried.is_empty()) {
            self.remarks.push("no robot is in the map's free space, so posts may lie where none can go".into());
        }
        Ok(())
    }

    fn find_stranded(&self, positions: &[Option<Point>], known: &[Point]) -> Vec<usize> {
        let PostRegion::Around(home) = self.region else { return Vec::new() };
        let robots = (0..positions.len()).filter(|&robot| positions[robot].is_some());
        let drives_m = self.ways.map.distances(&[home], known).into_iter().flatten();
        robots.zip(drives_m).filter(|(_, drive_m)| !drive_m.is_finite()).map(|(robot, _)| robot).collect()
    }

    /// A road map says nothing of the open ground between its roads, which Nav2 drives on. So where the robots' own
    /// roads allow no guarantee at all, and no road is closed to them, they are sent to the others too.
    pub(super) fn leave_the_roads(&mut self) -> Result<bool, String> {
        let Map::Roads(roads) = &self.site.map else { return Ok(false) };
        if !matches!(self.region, PostRegion::Around(_)) || !roads.network().edges().iter().all(|edge| edge.drivable) {
            return Ok(false);
        }
        (self.region, self.stranded) = (PostRegion::Everywhere, Vec::new());
        let widened = self.rebuild(&[])?;
        if widened {
            self.remarks.push("the roads are not all joined, so robots will cross open ground to their posts".into());
        }
        Ok(widened)
    }

    /// Returns whether that changed the game.
    fn rebuild(&mut self, robots: &[Point]) -> Result<bool, String> {
        self.overrides.robot_positions = robots.to_vec();
        let site = self.inputs.scenario.site(&self.site.map, &self.overrides).map_err(text)?;
        let changed = site.game != self.site.game;
        if changed {
            (self.solved, self.room) = (None, usize::MAX);
        }
        if self.overrides.obstacles != self.mapped_obstacles {
            let has_none = self.overrides.obstacles.is_empty();
            let map = if has_none { self.trials.ways.map.clone() } else { site.drive_map().map_err(text)?.into() };
            (self.ways, self.mapped_obstacles) = (Ways::new(map, self.ways.berth_m), self.overrides.obstacles.clone());
            self.lay_bys = LayBys::default();
        }
        self.site = site;
        Ok(changed)
    }

    /// Whether the site is the one for these obstacles and blocked posts.
    pub(super) fn avoids(&self, obstacles: &[Point], blocked_posts: &[Point]) -> bool {
        let (given, known) = (obstacles.iter().chain(blocked_posts), &self.overrides.no_posts);
        given.clone().count() == known.len() && given.zip(known).all(|(a, b)| a.distance(b.0) <= JITTER_M)
    }

    pub(super) fn avoid(
        &mut self,
        obstacles: &[Point],
        blocked_posts: &[Point],
        positions: &[Option<Point>],
    ) -> Result<(), String> {
        if self.avoids(obstacles, blocked_posts) {
            return self.locate(positions, false);
        }
        let discs = |centres: &[Point], radius_m: f64| centres.iter().map(|&at| (at, radius_m)).collect::<Vec<_>>();
        let (before, [obstacle_m, blocked_m]) = (self.overrides.clone(), self.room_m());
        self.overrides.obstacles = discs(obstacles, self.ways.berth_m);
        self.overrides.no_posts = [discs(obstacles, obstacle_m), discs(blocked_posts, blocked_m)].concat();
        self.locate(positions, true).inspect_err(|_| self.overrides = before)
    }

    /// The game for a team. Listed formations are taken as they are, so those that are hindered are dropped here.
    pub(super) fn game_for(&self, counts: &[usize]) -> Game {
        let mut game = self.site.game.for_team(counts.iter().sum());
        game.team.iter_mut().zip(counts).for_each(|(kind, &count)| kind.count = count);
        let is_open = |&post: &Point| {
            let is_reached =
                |&home: &Point| self.overrides.obstacles.is_empty() || self.ways.map.path(home, post).is_some();
            self.overrides.no_posts.iter().all(|&(centre, radius_m)| centre.distance(post) >= radius_m)
                && if let PostRegion::Around(home) = &self.region { is_reached(home) } else { true }
        };
        // The formations share their posts, and each answer may cost a search of the map.
        let mut known = HashMap::new();
        if let Some(listed) = &mut game.formations {
            listed.retain(|posts| posts.iter().all(|post| *known.entry(post.key()).or_insert_with(|| is_open(post))));
        }
        game
    }

    /// How far posts keep from an obstacle, and from a blocked post.
    fn room_m(&self) -> [f64; 2] {
        [self.site.game.separation_m, self.solving.arrival_tolerance_m + JITTER_M]
    }

    /// Whether a mix has a post that is blocked, or on or behind a robot that is out.
    pub(super) fn is_hindered(&mut self, mix: &[Formation], Request { positions, outset }: Request) -> bool {
        let posts: Vec<Point> = cordon_core::post_shares(mix).into_iter().map(|post| post.0).collect();
        let has_post_near = |places: &[Point], m: f64| places.iter().any(|a| posts.iter().any(|&b| a.distance(b) < m));
        let [obstacle_m, blocked_m] = self.room_m();
        let mut is_behind = || {
            let ways = self.ways.between(&positions.iter().flatten().copied().collect::<Vec<_>>(), &posts);
            ways.iter().flatten().any(|way| outset.obstacles.iter().any(|&obstacle| way.is_closed_by(obstacle)))
        };
        has_post_near(&outset.obstacles, obstacle_m)
            || has_post_near(&outset.blocked_posts, blocked_m)
            || (!outset.obstacles.is_empty() && is_behind())
    }
}
