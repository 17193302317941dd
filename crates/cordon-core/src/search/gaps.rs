//! Spreads a row of posts evenly, by plain geometry. The lattice is too coarse to tell where a narrow gap lies.

use crate::collections::peak;
use crate::exposure::{Instance, Mix};
use crate::graph::{Path, Side};
use crate::model::{Placement, Point, Post};
use crate::oracle::PostSolver;

/// A route that comes nearer to a post than this share of the widest gap passes no gap.
const NARROWEST: f64 = 0.5;
/// Gaps are found anew this often, and in between a post moves by at most this share of the widest.
const ROUNDS: u32 = 5;
const LONGEST_MOVE: f64 = 0.15;
const STEPS: i32 = 1000;

/// Where a route keeps as far from the posts as it can.
#[derive(Clone, Copy, PartialEq)]
struct Gap {
    post: usize,
    far_side: FarSide,
}

#[derive(Clone, Copy, PartialEq)]
enum FarSide {
    Post(usize),
    Wall(Point),
}

impl Gap {
    /// From the post to where the intruder passes.
    fn span(self, at: &[Point]) -> Point {
        match self.far_side {
            FarSide::Post(other) => (at[other] - at[self.post]) * 0.5,
            FarSide::Wall(point) => point - at[self.post],
        }
    }

    fn width(self, at: &[Point]) -> f64 {
        self.span(at).distance(Point::default())
    }
}

/// The posts, moved so that the widest gap beside them is as narrow as it can be. On the solver's instance, gains must
/// fall steeply with distance and be far too small to make detection certain, so that good routes keep to the gaps.
pub(super) fn even_out_gaps(solver: PostSolver, mut posts: Vec<Post>) -> Vec<Post> {
    for _ in (0..ROUNDS).take_while(|_| !solver.monitor.stopped()) {
        let all_at_once = Mix::pure(
            &solver.instance.rate_all(posts.clone()),
            &solver.instance.base,
            (0..posts.len() as u32).collect(),
        );
        posts = narrow_gaps(solver.instance, &posts, &solver.prover().weak_routes(&all_at_once));
    }
    posts
}

/// One step of that, for the gaps that some `routes` pass.
fn narrow_gaps(instance: &Instance, posts: &[Post], routes: &[Path]) -> Vec<Post> {
    let mut at: Vec<Point> = posts.iter().map(|post| post.at).collect();
    let mut gaps: Vec<Gap> = Vec::new();
    for gap in routes.iter().filter_map(|route| gap_on(instance, &at, route)) {
        gaps.extend((!gaps.contains(&gap)).then_some(gap));
    }
    let widest = peak(gaps.iter().map(|gap| gap.width(&at)));
    gaps.retain(|gap| gap.width(&at) > NARROWEST * widest);

    // Gradient descent on a maximum that is sharpened step by step.
    for step in 0..STEPS {
        let softness = 0.03 * widest * 0.02f64.powf(f64::from(step) / f64::from(STEPS));
        let top = peak(gaps.iter().map(|gap| gap.width(&at)));
        let weights: Vec<f64> = gaps.iter().map(|gap| ((gap.width(&at) - top) / softness).exp()).collect();
        let (scale, before) = (softness / weights.iter().sum::<f64>(), at.clone());
        for (gap, weight) in gaps.iter().zip(weights) {
            let pull = gap.span(&before).unit() * (scale * weight);
            match gap.far_side {
                FarSide::Post(other) => (at[gap.post], at[other]) = (at[gap.post] + pull * 0.5, at[other] - pull * 0.5),
                FarSide::Wall(_) => at[gap.post] = at[gap.post] + pull,
            }
        }
        for (at, post) in at.iter_mut().zip(posts) {
            *at = post.at + (*at - post.at).unit() * post.at.distance(*at).min(LONGEST_MOVE * widest);
        }
    }
    posts.iter().zip(at).map(|(old, at)| allowed_near(instance, old.moved_to(at)).unwrap_or(*old)).collect()
}

/// The gap at which a route comes nearest to a post.
fn gap_on(instance: &Instance, at: &[Point], route: &Path) -> Option<Gap> {
    let Instance { network, graph, exposure, .. } = instance;
    let node = |arc: u32, side| network.nodes()[graph.network_node[graph.end(arc, side) as usize]];
    let passes = route.iter().flat_map(|&arc| {
        let (tail, head) = (node(arc, Side::Start), node(arc, Side::Goal));
        at.iter().enumerate().map(move |(post, from)| (post, from.nearest_on_segment(tail, head)))
    });
    let distance = |&(post, point): &(usize, Point)| at[post].distance(point);
    let (post, point) = passes.min_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    let (width, floor) = (at[post].distance(point), exposure.floor_on(0)?);
    // A wall is where a step farther from the post leaves the floor.
    let farther = point + (point - at[post]).unit() * (0.1 * floor.pitch_m(0));
    if floor.distance_m(farther) > 0.0 {
        return Some(Gap { post, far_side: FarSide::Wall(point) });
    }
    let opposite = point * 2.0 - at[post];
    let other = (0..at.len()).min_by(|&a, &b| at[a].distance(opposite).total_cmp(&at[b].distance(opposite)))?;
    let gap = Gap { post: post.min(other), far_side: FarSide::Post(post.max(other)) };
    (at[other].distance(opposite) < 0.3 * width).then_some(gap)
}

/// A position itself where a robot has room all round it, and otherwise the nearest allowed one.
fn allowed_near(instance: &Instance, post: Post) -> Option<Post> {
    let allowed = &instance.allowed;
    if let Placement::Cells(cells) = &allowed.placement {
        let around = (0..9).map(|index| Point::new(f64::from(index % 3 - 1), f64::from(index / 3 - 1)));
        if around.into_iter().all(|offset| allowed.allows(post.moved_to(post.at + offset * cells.frame().resolution_m)))
        {
            return Some(post);
        }
    }
    allowed.nearest(post, instance.reach_m() / 10.0)
}
