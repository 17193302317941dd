//! Plans and ground for a mixed team on the lanes.

use cordon_core::{Formation, Kind, Plan, Point, Posting, Sensor};
use cordon_fleet::{Ground, Way};

use crate::lanes::{self, CAMERA, DOME, LANES, TOLERANCE_DEG};

pub fn posting(kind: &str, at: Point, heading_deg: f64) -> Posting {
    let mut posting = Posting::new(at);
    (posting.kind, posting.heading_deg) = (Some(kind.into()), (kind == CAMERA).then_some(heading_deg));
    posting
}

/// These formations, each as likely as the next.
pub fn plan_of(formations: Vec<Vec<Posting>>) -> Plan {
    let probability = 1.0 / formations.len() as f64;
    let count = |name| formations[0].iter().filter(|it| it.kind.as_deref() == Some(name)).count();
    let mut team = [CAMERA, DOME].map(|name| Kind::new(name, count(name), Sensor::Disk { rate_hz: 1.0, range_m: 1.0 }));
    team[0].fov_deg = 90.0;
    let mut plan = lanes::plan_of(formations.into_iter().map(|it| Formation::of_postings(probability, it)).collect());
    (plan.team, plan.heading_tolerance_deg) = (team.into(), TOLERANCE_DEG);
    plan
}

/// For up to two cameras and one dome. Every lane is watched equally often, and every post is used by both kinds.
pub fn plan(kinds: &[&str]) -> Plan {
    let count = |name| kinds.iter().filter(|&&kind| kind == name).count();
    let shapes = [([(0, 0.0), (1, 0.0)], 2), ([(0, 90.0), (2, 0.0)], 3)];
    let formations = shapes.into_iter().flat_map(|shape| (0..LANES).map(move |shift| (shape, shift)));
    let postings = formations.map(|((cameras, dome), shift)| {
        let at = |lane: usize| lanes::post((lane + shift) % LANES);
        let cameras = cameras.map(|(lane, heading_deg)| posting(CAMERA, at(lane), heading_deg));
        let domes = [posting(DOME, at(dome), 0.0)];
        domes.into_iter().take(count(DOME)).chain(cameras.into_iter().take(count(CAMERA))).collect()
    });
    plan_of(postings.collect())
}

#[derive(Clone, Copy)]
pub struct Site {
    pub way: fn(Point, Point) -> Way,
    pub lay_bys: fn(Point) -> Vec<Point>,
}

pub const OPEN_GROUND: Site = Site {
    way: |from, to| Way::new(&[from, to], &[], 0.75),
    lay_bys: |start| vec![start + Point::new(2.0, 0.0), start - Point::new(2.0, 0.0)],
};

impl Ground for Site {
    fn ways(&mut self, starts: &[Point], posts: &[Point]) -> Vec<Vec<Way>> {
        starts.iter().map(|&start| posts.iter().map(|&post| (self.way)(start, post)).collect()).collect()
    }

    fn lay_bys(&mut self, start: Point) -> Vec<(Point, Way)> {
        (self.lay_bys)(start).into_iter().map(|at| (at, (self.way)(start, at))).collect()
    }

    fn way_on(&mut self, lay_by: Point, post: Point) -> Option<Way> {
        Some((self.way)(lay_by, post))
    }
}
