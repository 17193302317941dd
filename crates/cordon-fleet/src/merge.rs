use cordon_core::{Formation, Plan, Point, Solver, post_shares_by_level};

/// The plan's mix with posts that are nearer to each other than its tolerance made one, or `None` if there are no such.
/// A robot cannot tell them apart, and would leave the one only to come back to it. The result needs a new proof.
///
/// Posts of the `last` mix come first, as far as they are still allowed, and then the most used. A post stays where it
/// is in a formation in which it would come too near to another.
pub fn merge_posts(solver: &Solver, plan: &Plan, last: &[Formation]) -> Option<Vec<Formation>> {
    let is_near = |(a, a_level): (Point, i32), (b, b_level): (Point, i32)| {
        a_level == b_level && a.distance(b) < plan.position_tolerance_m
    };
    let by_share = |mix| post_shares_by_level(mix).into_iter().map(|(post, level, _)| (post, level));
    let mut kept: Vec<(Point, i32)> = Vec::new();
    for post in by_share(last).filter(|&(post, level)| solver.allows_on(level, post)).chain(by_share(&plan.formations))
    {
        if !kept.iter().any(|&other| is_near(post, other)) {
            kept.push(post);
        }
    }
    let (mut merged, mut has_changed) = (Vec::<Formation>::new(), false);
    for mut formation in plan.formations.iter().cloned() {
        for robot in 0..formation.positions.len() {
            let own = (formation.positions[robot], formation.level(robot));
            let others = || formation.positions.iter().enumerate().filter(|other| other.0 != robot);
            let has_room = |post: Point| others().all(|(_, other)| other.distance(post) >= solver.game().separation_m);
            let near = kept.iter().filter(|&&post| is_near(post, own) && has_room(post.0));
            if let Some(&(post, _)) = near.min_by(|a, b| a.0.distance(own.0).total_cmp(&b.0.distance(own.0))) {
                has_changed |= post != own.0;
                formation.positions[robot] = post;
            }
        }
        match merged.iter_mut().find(|other| posts_of(other) == posts_of(&formation)) {
            Some(same) => same.probability += formation.probability,
            None => merged.push(formation),
        }
    }
    merged.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    has_changed.then_some(merged)
}

fn posts_of(formation: &Formation) -> Vec<([u64; 2], i32)> {
    let posts = formation.positions.iter().enumerate().map(|(robot, post)| (post.key(), formation.level(robot)));
    let mut posts: Vec<_> = posts.collect();
    posts.sort_unstable();
    posts
}
