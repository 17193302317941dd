//! The posts that share a position: one for each kind, and for a camera one for each of a few headings.

use std::sync::Arc;

use rayon::prelude::*;

use super::instance::{Instance, RatedPost, link_gains};
use super::segment::Segment;
use super::spacing::Spacing;
use crate::model::{Kind, Post};

/// A turn counts like a move of a point that is this share of the sensors' reach ahead.
const LEVER: f64 = 0.5;
const VAST_LINKS: usize = 100_000;

impl Instance {
    /// Whether a post is more than a position and a level.
    pub fn has_poses(&self) -> bool {
        self.exposure.kinds.len() > 1 || self.has_cameras()
    }

    pub fn has_cameras(&self) -> bool {
        self.exposure.kinds.iter().any(Kind::is_camera)
    }

    /// Whether there is a floor, and no robot is a camera.
    pub fn is_all_round_on_floor(&self) -> bool {
        !self.exposure.floors.is_empty() && !self.has_cameras()
    }

    /// The same for the robots of one kind.
    pub fn is_kind_all_round_on_floor(&self, kind: u32) -> bool {
        !self.exposure.floors.is_empty() && !self.exposure.optics(kind).is_camera()
    }

    /// Whether it is a road map so large that the solver trades a little of its bound for time.
    pub fn is_vast(&self) -> bool {
        self.exposure.floors.is_empty() && self.graph.links.len() >= VAST_LINKS
    }

    pub fn is_camera(&self, post: Post) -> bool {
        self.exposure.optics(post.kind).is_camera()
    }

    /// The turn that changes a camera's view about as much as a move of this length.
    pub fn turn_deg_like(&self, move_m: f64) -> f64 {
        (move_m / (LEVER * self.reach_m())).to_degrees()
    }

    /// A spacing in which posts of another kind, or with another heading, do not crowd each other.
    pub fn spacing(&self, distance_m: f64) -> Spacing {
        Spacing::new(distance_m).with_turn(self.turn_deg_like(distance_m))
    }

    /// Every pose at a place, but the headings in which a camera sees nothing.
    pub fn rate_poses(&self, place: Post) -> Vec<RatedPost> {
        (0..self.exposure.kinds.len() as u32).flat_map(|kind| self.rate_headings(Post { kind, ..place })).collect()
    }

    pub fn rate_all_poses(&self, places: Vec<Post>) -> Vec<Arc<RatedPost>> {
        places.into_par_iter().with_min_len(8).flat_map_iter(|place| self.rate_poses(place)).map(Arc::new).collect()
    }

    /// The poses of one kind at its post. A camera's first looks along the nearest way, which a narrow one would miss.
    pub fn rate_headings(&self, post: Post) -> Vec<RatedPost> {
        if !self.is_camera(post) {
            return vec![self.rate(post.facing(0.0))];
        }
        let (optics, mut near) = (self.exposure.optics(post.kind), Vec::new());
        let distance_m = |segment: &Segment| segment.nearest(post.at).distance(post.at);
        self.exposure.segments.visit(self.exposure.range_of(post), |segment| {
            if segment.level == post.level && self.is_used(segment.edge) {
                near.extend(Some((distance_m(segment), segment)).filter(|it| it.0 <= optics.sensor.range_m()));
            }
            true
        });
        let nearest = near.iter().filter(|(_, segment)| segment.length > 0.0).min_by(|a, b| a.0.total_cmp(&b.0));
        let first_deg = nearest.map_or(0.0, |(_, segment)| segment.unit.y.atan2(segment.unit.x).to_degrees());
        let (mut coverage, headings) = (self.exposure.coverage(post, self.credit), optics.headings());
        let rate = |step: u32| {
            let (post, mut gains) =
                (post.facing(first_deg + 360.0 * f64::from(step) / f64::from(headings)), Vec::new());
            coverage.face(post.heading_deg);
            for (_, segment) in &near {
                let gain = coverage.gain(segment);
                gains.extend(self.graph.links_on(segment.edge).iter().filter(|_| gain > 0.0).map(|&link| (link, gain)));
            }
            RatedPost { post, gains: link_gains(gains) }
        };
        (0..headings).map(rate).filter(|rated| !rated.gains.is_empty()).collect()
    }
}
