//! Where robots cannot stand on the cut, or cannot see it, its posts leave routes unseen. Against those every mix is
//! worth 0, so no round of the search could tell a better one from a worse.

use std::sync::Arc;

use super::bottleneck::Bottleneck;
use crate::collections::{Tally, peak};
use crate::exposure::RatedPost;
use crate::model::detection;
use crate::oracle::PostSolver;
use crate::proof::ZoneGraph;

/// Each post costs a search of the graph, and those searches may pass this many links in all.
const MOST_LINKS: usize = 60_000_000;
const MOST_POSTS: usize = 600;

/// Adds candidates to the `posts` until no route is unseen, or one is out of sight of them all.
pub(super) fn close_holes(solver: PostSolver, bottleneck: &Bottleneck, posts: &mut Vec<Arc<RatedPost>>) {
    let (graph, Bottleneck { candidates, packing, .. }) = (&solver.instance.graph, bottleneck);
    let (mut gains, top_load) = (Tally::new(candidates.len()), peak(packing.load.iter().copied()).max(1e-30));
    for _ in (0..MOST_POSTS.min(MOST_LINKS / graph.links.len())).take_while(|_| !solver.monitor.stopped()) {
        let Some(unseen) = ZoneGraph::new(graph, posts, &solver.instance.base, &graph.lengths_m).unseen_path else {
            return;
        };
        candidates.tally(&unseen, &mut gains);
        // Those that the packed routes could not avoid are where the others will be too.
        let worth = |&(candidate, gain): &(u32, f64)| {
            detection(gain) * (packing.load[candidate as usize] / top_load).max(0.01).powi(4)
        };
        let manned = gains.iter().filter(|&(candidate, _)| solver.team.can_man(candidates.posts[candidate as usize]));
        let Some((best, _)) = manned.max_by(|a, b| worth(a).total_cmp(&worth(b))) else { return };
        posts.push(solver.instance.rate(candidates.posts[best as usize]).into());
    }
}
