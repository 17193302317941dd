use cordon_core::{Formation, Plan, Point, Posting, Solver, posting_shares};

use crate::post::{Legend, PostKey, Spot, apart_deg};

/// The plan's mix with posts that are nearer to each other than its tolerance made one, or `None` if there are no such.
/// A robot cannot tell them apart, and would leave the one only to come back to it. The result needs a new proof. Such
/// posts are of one kind, and their headings differ by at most half of that tolerance.
///
/// Posts of the `last` mix come first, as far as they are still allowed, and then the most used. A post stays where it
/// is in a formation in which it would come too near to another.
pub fn merge_posts(solver: &Solver, plan: &Plan, last: &[Formation]) -> Option<Vec<Formation>> {
    let turn_deg = |a: &Posting, b: &Posting| match (a.heading_deg, b.heading_deg) {
        (Some(a_deg), Some(b_deg)) => apart_deg(a_deg, b_deg),
        (None, None) => 0.0,
        _ => f64::INFINITY,
    };
    let is_near = |a: &Posting, b: &Posting| {
        (a.level, &a.kind) == (b.level, &b.kind)
            && a.at.distance(b.at) < plan.position_tolerance_m
            && turn_deg(a, b) <= plan.heading_tolerance_deg / 2.0
    };
    let by_share = |mix| posting_shares(mix, &plan.team).into_iter().map(|(post, _)| post);
    let mut kept: Vec<Posting> = Vec::new();
    for post in by_share(last).filter(|post| solver.allows_on(post.level, post.at)).chain(by_share(&plan.formations)) {
        if !kept.iter().any(|other| is_near(&post, other)) {
            kept.push(post);
        }
    }
    let (mut merged, mut has_changed) = (plan.clone(), false);
    for (formation, given) in merged.formations.iter_mut().zip(&plan.formations) {
        for (robot, own) in given.postings(&plan.team).enumerate() {
            let others = || formation.positions.iter().enumerate().filter(|other| other.0 != robot);
            let has_room = |post: Point| others().all(|(_, other)| other.distance(post) >= solver.game().separation_m);
            let near = kept.iter().filter(|post| is_near(post, &own) && has_room(post.at));
            if let Some(post) = near.min_by(|a, b| a.at.distance(own.at).total_cmp(&b.at.distance(own.at))) {
                has_changed |= *post != own;
                formation.positions[robot] = post.at;
                if let Some(heading_deg) = post.heading_deg {
                    formation.headings_deg[robot] = heading_deg;
                }
            }
        }
    }
    has_changed.then(|| without_repeats(merged))
}

/// The plan's formations, each once and the likeliest first.
fn without_repeats(plan: Plan) -> Vec<Formation> {
    let keys = |spots: Vec<Spot>| {
        let mut keys: Vec<(PostKey, i32)> = spots.into_iter().map(|(post, level)| (post.key(), level)).collect();
        keys.sort_unstable();
        keys
    };
    let mut distinct: Vec<(_, Formation)> = Vec::new();
    for (posts, formation) in Legend::of(&plan).spots(&plan).into_iter().map(keys).zip(plan.formations) {
        match distinct.iter_mut().find(|other| other.0 == posts) {
            Some((_, same)) => same.probability += formation.probability,
            None => distinct.push((posts, formation)),
        }
    }
    distinct.sort_by(|a, b| b.1.probability.total_cmp(&a.1.probability));
    distinct.into_iter().map(|(_, formation)| formation).collect()
}
