use rayon::prelude::*;

use crate::exposure::{Instance, Segment};
use crate::geometry::span;
use crate::graph::Side;
use crate::model::{Placement, Point, Post};

/// As a share of the sensor's reach.
const WIDEST_DOORWAY: f64 = 0.6;

/// One allowed post in each square of a grid: on a junction if it can be, or else on a road.
pub(super) fn sample(instance: &Instance, spacing: f64) -> Vec<Post> {
    let Instance { network, graph, allowed, .. } = instance;
    let degree = |node: u32| Side::BOTH.iter().map(|&side| graph.hops(node, side).len()).sum::<usize>().min(100) as u8;
    let junctions = (0..graph.node_count() as u32)
        .map(|node| (100 - degree(node), network.nodes()[graph.network_node[node as usize]]));
    let side = 0.8 * spacing;
    let square = |point: Point| ((point.y / side).floor() as i64, (point.x / side).floor() as i64);
    let is_used = |road: &Segment| !graph.links_on(road.edge).is_empty();
    let roads = || instance.exposure.segments.all().filter(|road| is_used(road));
    // Within a square the lowest rank wins.
    let mut ranked: Vec<(u8, Post)> = Vec::new();
    match allowed.placement {
        Placement::Anywhere => {
            ranked.extend(junctions.map(|(rank, at)| (rank, at.into())));
            let step = spacing.max(roads().map(|road| road.length).sum::<f64>() / 4e5);
            for road in roads() {
                let pieces = (road.length / step).ceil();
                for at in (0..pieces as u32).map(|piece| road.at(road.length * (f64::from(piece) + 0.5) / pieces)) {
                    let aside = road.unit.left() * spacing;
                    let row = [(101, 0.0), (102, 1.0), (102, -1.0), (103, 2.0), (103, -2.0)];
                    ranked.extend(row.map(|(rank, steps)| (rank, (at + aside * steps).into())));
                }
            }
            ranked.retain(|(_, post)| allowed.is_free(post.at));
        }
        _ => {
            if allowed.placement == Placement::Roads {
                let is_plain = allowed.is_all_drivable && !allowed.has_levels;
                let on_road = |at: Point| {
                    if is_plain {
                        allowed.is_free(at).then(|| at.into())
                    } else {
                        allowed.nearest_on_any_level(at, 1e-6)
                    }
                };
                ranked.extend(junctions.filter_map(|(rank, at)| Some((rank, on_road(at)?))));
            }
            if let Some((low, high)) = instance.surroundings(is_used) {
                allowed.visit_samples(span(low, high), spacing, &mut |post| ranked.push((101, post)));
            }
        }
    }
    if matches!(allowed.placement, Placement::Cells(_))
        || matches!(&allowed.placement, Placement::Posts(posts) if posts.len() < 5000)
    {
        return ranked.into_iter().map(|(_, post)| post).collect();
    }
    // Tiles keep neighbours on the map near each other in memory.
    let tile = |(row, column): (i64, i64)| (row >> 6, column >> 6, (row & 63) as u8, (column & 63) as u8);
    let mut keyed: Vec<(_, u8, u32)> = ranked
        .iter()
        .zip(0..)
        .map(|(&(rank, post), index)| ((post.level, tile(square(post.at))), rank, index))
        .collect();
    keyed.par_sort_unstable();
    keyed.dedup_by_key(|entry| entry.0);
    keyed.into_iter().map(|(_, _, index)| ranked[index as usize].1).collect()
}

/// The same, each moved about in its square. Routes that are tuned against posts in rows learn to pass between the rows.
pub(super) fn scattered_sample(instance: &Instance, spacing: f64) -> Vec<Post> {
    let moved = |(index, post): (usize, Post)| {
        // Roberts's sequence, which fills a square evenly.
        let offset = [0.754_877_666_246_692_7, 0.569_840_290_998_053_2].map(|step| (index as f64 * step).fract() - 0.5);
        instance.allowed.nearest(post.moved_to(post.at + Point::from(offset) * spacing), spacing / 2.0).unwrap_or(post)
    };
    let posts = sample(instance, spacing);
    if matches!(instance.allowed.placement, Placement::Posts(_)) {
        return posts;
    }
    posts.into_par_iter().enumerate().map(moved).collect()
}

/// Allowed posts in up to so many of a floor's doorways, for robots that see all round.
pub(super) fn in_doorways(instance: &Instance, most: usize) -> Vec<Post> {
    let (reach_m, mut posts) = (instance.reach_m(), Vec::new());
    if !instance.is_all_round_on_floor() || !matches!(instance.allowed.placement, Placement::Cells(_)) {
        return posts;
    }
    for floor in instance.exposure.floors.iter() {
        let (middles, mut spacing) = (floor.doorways(WIDEST_DOORWAY * reach_m), instance.spacing(reach_m / 5.0));
        let apart = middles.iter().filter(|&&at| spacing.try_add(Post::on(floor.level, at))).take(most);
        // Each corner of each jamb has given one.
        let centred = |&at: &Point| {
            let near = middles.iter().filter(|other| other.distance(at) < reach_m / 8.0);
            let (sum, count) = near.fold((Point::default(), 0.0), |(sum, count), &other| (sum + other, count + 1.0));
            instance.allowed.nearest(Post::on(floor.level, sum * f64::recip(count)), reach_m / 8.0)
        };
        posts.extend(apart.filter_map(centred));
    }
    posts
}
