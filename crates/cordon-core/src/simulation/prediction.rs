//! What the solver's integrals say of the same itineraries that the dice are rolled on.

use std::collections::HashMap;

use super::itinerary::{Itinerary, Leg};
use crate::exposure::{Credit, Exposure, Segment};
use crate::model::{Post, detection};

/// For each formation, the chance that it and the fixed sensors detect an intruder on each itinerary.
pub(super) fn detections(exposure: &Exposure, formations: &[Vec<Post>], itineraries: &[Itinerary]) -> Vec<Vec<f64>> {
    let segment = |leg @ &Leg { ends: [a, b], level, duration_s }: &Leg| {
        let (pause_s, seconds_per_m) =
            if leg.is_pause() { (duration_s, 0.0) } else { (0.0, duration_s / a.distance(b)) };
        Segment { level, pause_s, seconds_per_m, ..Segment::between(a, b) }
    };
    let routes: Vec<Vec<Segment>> = itineraries.iter().map(|it| it.legs.iter().map(segment).collect()).collect();
    let gains_of = |post: Post| -> Vec<f64> {
        let mut coverage = exposure.coverage(post, Credit::Nominal);
        routes.iter().map(|route| route.iter().map(|segment| coverage.gain(segment)).sum()).collect()
    };
    let mut known = HashMap::new();
    let of_formation = |posts: &Vec<Post>| {
        let mut gains = vec![0.0; routes.len()];
        for &post in posts.iter().chain(&exposure.fixed_posts) {
            let own = known.entry(post.key()).or_insert_with(|| gains_of(post));
            gains.iter_mut().zip(own).for_each(|(gain, own)| *gain += *own);
        }
        gains.into_iter().map(detection).collect()
    };
    formations.iter().map(of_formation).collect()
}
