//! What a [`Solver`] can tell of its site without solving anything.

use crate::collections::merge_by_index;
use crate::exposure::Credit;
use crate::model::{Point, Post, Posting};
use crate::solver::Solver;

impl Solver {
    /// Whether the placement, the walls and the keep-out mask let a robot stand here.
    pub fn allows(&self, position: Point) -> bool {
        self.allows_on(self.level_at(position), position)
    }

    /// [`allows`](Self::allows), on a given level.
    pub fn allows_on(&self, level: i32, position: Point) -> bool {
        self.prepared.all_routes.allowed.allows(Post::on(level, position))
    }

    /// The level that a position is on when none is given. It is the street's, unless only other levels have a drivable
    /// area there, or a drivable road within 0.5 m. Then it is the one of those that is nearest to the street's.
    pub fn level_at(&self, position: Point) -> i32 {
        self.prepared.all_routes.allowed.post_at(position).level
    }

    /// The allowed position nearest to `position`, if one is within `within_m`.
    pub fn nearest_allowed(&self, position: Point, within_m: f64) -> Option<Point> {
        self.prepared.all_routes.allowed.nearest_on_any_level(position, within_m).map(|post| post.at)
    }

    /// Equation 7 for each edge: the detection gain of passing it with a robot of the first kind exactly at `position`,
    /// facing along x. The edges are in order. Left out are those with no gain, those that reach where a detection
    /// comes too late for the greatest goal, and pauses.
    pub fn edge_gains(&self, position: Point) -> Vec<(usize, f64)> {
        self.gains_of(self.prepared.all_routes.allowed.post_at(position))
    }

    /// [`edge_gains`](Self::edge_gains), for a robot of any kind and heading.
    pub fn edge_gains_of(&self, posting: &Posting) -> Vec<(usize, f64)> {
        self.gains_of(Post::of_posting(posting, &self.prepared.exposure.kinds))
    }

    /// [`edge_gains`](Self::edge_gains), for the fixed sensor with this index.
    pub fn fixed_edge_gains(&self, index: usize) -> Vec<(usize, f64)> {
        self.prepared.exposure.fixed_posts.get(index).map_or_else(Vec::new, |&post| self.gains_of(post))
    }

    fn gains_of(&self, post: Post) -> Vec<(usize, f64)> {
        let instance = &self.prepared.all_routes;
        let gains = instance.exposure.edge_gains(post, Credit::Nominal);
        let Some(timed) = &instance.timed else { return gains };
        let mut gains = gains.into_iter().filter_map(|(edge, gain)| Some((timed.origin(edge)? as u32, gain))).collect();
        merge_by_index(&mut gains);
        gains.into_iter().map(|(edge, gain)| (edge as usize, gain)).collect()
    }

    /// The outline of what a robot of the first kind at `position` can see, anticlockwise, when it faces along x.
    pub fn footprint(&self, position: Point) -> Vec<Point> {
        self.footprint_on(self.level_at(position), position)
    }

    /// [`footprint`](Self::footprint), on a given level.
    pub fn footprint_on(&self, level: i32, position: Point) -> Vec<Point> {
        self.footprint_of(&Posting { level, ..Posting::new(position) })
    }

    /// [`footprint`](Self::footprint), for a robot of any kind and heading.
    pub fn footprint_of(&self, posting: &Posting) -> Vec<Point> {
        let exposure = &self.prepared.exposure;
        if posting.at.is_sane() { exposure.footprint(Post::of_posting(posting, &exposure.kinds)) } else { Vec::new() }
    }

    /// [`footprint`](Self::footprint), for the fixed sensor with this index.
    pub fn fixed_footprint(&self, index: usize) -> Vec<Point> {
        let exposure = &self.prepared.exposure;
        exposure.fixed_posts.get(index).map_or_else(Vec::new, |&post| exposure.footprint(post))
    }

    /// The straight stretches of the network on which a detection comes too late for some goal. Each has the width of
    /// the strip of floor that it stands for, which is 0 for a road.
    pub fn late_stretches(&self) -> Vec<([Point; 2], f64)> {
        self.prepared.all_routes.timed.as_ref().map_or_else(Vec::new, |timed| timed.late_stretches())
    }

    /// The nodes of a minimum cut between starts and goals. It may hold starts and goals. Where the cut lies on a barrier
    /// or on the last point that is in time, it has the nearest node.
    pub fn minimum_node_cut(&self) -> Vec<usize> {
        let (own, timed) = (self.game().network.nodes(), self.prepared.all_routes.network.nodes());
        let nearest = |at: Point| (0..own.len()).min_by(|&a, &b| own[a].distance(at).total_cmp(&own[b].distance(at)));
        let cut = self.prepared.cut(&());
        let mut nodes: Vec<usize> = cut
            .nodes
            .iter()
            .filter_map(|&node| if node < own.len() { Some(node) } else { nearest(timed[node]) })
            .collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}
