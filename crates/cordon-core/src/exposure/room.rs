//! Finds room for a whole team, wherever that may be.

use super::allowed::AllowedPositions;
use super::segment::around;
use super::spacing::Spacing;
use crate::model::{Error, Point, Post, Result};

impl AllowedPositions {
    /// Some allowed formation, gathered near `anchor`.
    pub fn any_formation(&self, anchor: Point, defenders: usize, separation_m: f64) -> Result<Vec<Post>> {
        let no_room = || Error::NoRoom { defenders, separation_m };
        let first = self.nearest_on_any_level(anchor, f64::INFINITY).ok_or_else(|| {
            Error::invalid(
                "placement",
                "leaves a robot nowhere to stand; allow more posts, or check the robot's radius",
            )
        })?;
        if separation_m == 0.0 || defenders == 1 {
            return Ok(vec![first; defenders]);
        }
        let pack = |samples: &[Post]| {
            let mut spacing = Spacing::new(separation_m);
            let formation: Vec<Post> =
                samples.iter().copied().filter(|post| spacing.try_add(post.at)).take(defenders).collect();
            (formation.len() == defenders).then_some(formation)
        };
        let mut samples = Vec::new();
        let mut radius = separation_m * defenders as f64;
        let extent = self.extent().map_or(0.0, |(low, high)| low.distance(high) + first.at.distance(low));
        loop {
            samples.clear();
            self.visit_samples(around(first.at, radius), separation_m / 4.0, &mut |post| samples.push(post));
            samples.sort_by(|a, b| a.at.distance(first.at).total_cmp(&b.at.distance(first.at)));
            if let Some(formation) = pack(&samples) {
                return Ok(formation);
            }
            if radius > extent {
                break;
            }
            radius *= 4.0;
        }
        // Room is tight: sweeps from each side pack better than growing from the middle.
        (0..8)
            .find_map(|turn| {
                let (sin, cos) = (0.01 + f64::from(turn) * std::f64::consts::FRAC_PI_4).sin_cos();
                samples.sort_by(|a, b| a.at.dot(Point::new(cos, sin)).total_cmp(&b.at.dot(Point::new(cos, sin))));
                pack(&samples)
            })
            .ok_or_else(no_room)
    }
}
