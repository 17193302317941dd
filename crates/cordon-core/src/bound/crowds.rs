//! Where routes crowd, as in a doorway. The best posts are often there, and too narrow for any sample to hit.

use std::collections::BTreeMap;

use super::route_mix::RouteMix;
use crate::exposure::Instance;
use crate::model::{Point, Post};

/// The squares in which routes are counted, and how far apart the posts are, as shares of the sensor's reach.
const SQUARE: f64 = 1.0 / 8.0;
const APART: f64 = 1.0 / 4.0;
/// The share of the greatest crowd from which one counts.
const LEAST: f64 = 0.3;

/// Allowed posts for the first kind, at up to so many of the greatest crowds.
pub(super) fn crowded_posts(instance: &Instance, mix: &RouteMix, most: usize) -> Vec<Post> {
    let (by_link, side_m) = (mix.by_link(instance.graph.links.len()), SQUARE * instance.reach_m());
    // The seconds that the intruder spends in each square, and their moment.
    let mut squares: BTreeMap<(i32, i64, i64), (f64, Point)> = BTreeMap::new();
    for segment in instance.exposure.segments.all() {
        let routes = instance.graph.links_on(segment.edge).iter().flat_map(|&link| &by_link[link]);
        let flow: f64 = routes.map(|&route| mix.shares[route as usize]).sum();
        let pieces = (segment.length / side_m).ceil().clamp(1.0, 1000.0);
        let seconds = flow * (segment.length * segment.seconds_per_m + segment.pause_s) / pieces;
        for piece in (0..pieces as u32).filter(|_| seconds > 0.0) {
            let at = segment.at(segment.length * (f64::from(piece) + 0.5) / pieces);
            let key = (segment.level, (at.x / side_m).floor() as i64, (at.y / side_m).floor() as i64);
            let (total, moment) = squares.entry(key).or_default();
            (*total, *moment) = (*total + seconds, *moment + at * seconds);
        }
    }
    let crowd =
        |((level, ..), (total, moment)): ((i32, _, _), (f64, Point))| (total, Post::on(level, moment * total.recip()));
    let mut crowds: Vec<(f64, Post)> = squares.into_iter().map(crowd).collect();
    crowds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (least, mut spacing) =
        (crowds.first().map_or(0.0, |it| LEAST * it.0), instance.spacing(APART * instance.reach_m()));
    let apart = crowds.into_iter().take_while(|it| it.0 >= least).filter(|it| spacing.try_add(it.1)).take(most);
    apart.filter_map(|(_, post)| instance.allowed.nearest(post, APART * instance.reach_m())).collect()
}
