use std::sync::Arc;

use rayon::prelude::*;
use rstar::{Envelope, RTreeObject};

use super::allowed::AllowedPositions;
use super::coverage::Credit;
use super::gains::Exposure;
use super::segment::Segment;
use crate::collections::merge_by_index;
use crate::graph::Graph;
use crate::lattice::Refinement;
use crate::model::{Formation, Game, MAX_GAIN, Network, Point, Post, Result, Route};
use crate::stakes::TimedNetwork;

/// What one robot gains on a link.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LinkGain<G = f64> {
    pub link: u32,
    pub gain: G,
}

impl LinkGain {
    pub fn rounded(&self) -> LinkGain<f32> {
        LinkGain { link: self.link, gain: self.gain as f32 }
    }
}

/// What a robot on one of a list of posts gains.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PostGain<G = f64> {
    pub post: u32,
    pub gain: G,
}

/// A post, with its gain on each link of one [`Instance`] that it sees.
#[derive(Debug)]
pub(crate) struct RatedPost {
    pub post: Post,
    pub gains: Vec<LinkGain>,
}

impl RatedPost {
    pub fn at(&self) -> Point {
        self.post.at
    }
}

/// What every formation gains on each link, in order: by the fixed sensors, and on the way into a lesser goal.
pub(crate) type BaseGains = Arc<[LinkGain]>;

/// A game indexed for one set of routes: their graph, what a robot sees of it, and where robots may stand.
#[derive(Clone)]
pub(crate) struct Instance {
    /// The game's own, or its timed one if it has stakes.
    pub network: Arc<Network>,
    pub timed: Option<Arc<TimedNetwork>>,
    pub graph: Arc<Graph>,
    pub exposure: Arc<Exposure>,
    pub allowed: Arc<AllowedPositions>,
    /// What posts are rated with. A proof on this instance is a guarantee only if that is [`Credit::Safe`].
    pub credit: Credit,
    pub base: BaseGains,
    /// The edges whose tolls have a gain, with that gain.
    tolls: Arc<[(u32, f64)]>,
}

impl Instance {
    /// The instance of all the game's routes, as if it had no stakes.
    pub fn new(game: &Game) -> Result<Self> {
        let (graph, exposure) = rayon::join(|| Graph::of_network(game), || Arc::new(Exposure::new(game)));
        let allowed = Arc::new(AllowedPositions::new(game, &exposure));
        let (network, graph, (timed, base, tolls)) = (game.network.clone(), graph?.into(), Default::default());
        Ok(Self { network, timed, graph, exposure, allowed, credit: Credit::Safe, base, tolls }.rebased())
    }

    /// The instance of the same site with the network and the stakes of another `game`, whose lattice has this
    /// `refinement`.
    pub fn on_network_of(&self, game: &Game, refinement: &Refinement) -> Result<Self> {
        let timed = TimedNetwork::new(game, self.reach_m())?.map(Arc::new);
        let game = timed.as_ref().map_or(game, |timed| &timed.game);
        let (graph, exposure) =
            rayon::join(|| Graph::of_network(game), || self.exposure.on_network_of(game, refinement));
        let tolls = (0..).zip(game.network.edges().iter().map(|edge| edge.toll().gain)).filter(|&(_, gain)| gain > 0.0);
        let (network, graph, exposure, tolls) = (game.network.clone(), graph?.into(), exposure.into(), tolls.collect());
        Ok(Self { network, timed, graph, exposure, tolls, ..self.clone() }.rebased())
    }

    /// The instance of these routes alone, each as one link.
    pub fn on_routes(&self, routes: &[Route]) -> Self {
        Self { graph: Graph::of_routes(&self.network, routes).into(), ..self.clone() }.rebased()
    }

    pub fn with_credit(&self, credit: Credit) -> Self {
        Self { credit, ..self.clone() }.rebased()
    }

    /// The same with other optics on the robots.
    pub fn with_exposure(&self, exposure: Exposure) -> Self {
        Self { exposure: exposure.into(), ..self.clone() }
    }

    fn rebased(self) -> Self {
        let mut gains = self.tolls.to_vec();
        for &post in &self.exposure.fixed_posts {
            self.exposure.visit_gains(
                post,
                self.credit,
                |edge| self.is_used(edge),
                |edge, gain| gains.push((edge, gain)),
            );
        }
        let on_links =
            gains.iter().flat_map(|&(edge, gain)| self.graph.links_on(edge).iter().map(move |&it| (it, gain)));
        Self { base: link_gains(on_links.collect()).into(), ..self }
    }

    /// Whether any route passes an edge.
    pub fn is_used(&self, edge: u32) -> bool {
        !self.graph.links_on(edge).is_empty()
    }

    pub fn rate(&self, post: Post) -> RatedPost {
        self.rate_on(post, |edge| self.is_used(edge))
    }

    /// The same on the wanted edges alone.
    pub fn rate_on(&self, post: Post, wanted: impl Fn(u32) -> bool) -> RatedPost {
        let mut gains = Vec::new();
        self.exposure.visit_gains(post, self.credit, wanted, |edge, gain| {
            gains.extend(self.graph.links_on(edge).iter().map(|&link| (link, gain)))
        });
        RatedPost { post, gains: link_gains(gains) }
    }

    /// A post as it is [rated](Self::rate), and without margins. Also the segments on which those take anything to speak
    /// of.
    pub fn rate_with_losses(&self, post: Post) -> ([RatedPost; 2], Vec<Segment>) {
        let (mut seen, mut losing) = (Vec::new(), Vec::new());
        self.exposure.coverage(post, self.credit).visit_near(&self.exposure.segments, |coverage, segment| {
            let gains @ [gain, whole] = coverage.gain_and_whole(segment);
            if whole > 0.0 {
                seen.extend(self.graph.links_on(segment.edge).iter().map(|&link| (link, gains)));
                losing.extend((gain < 0.995 * whole).then_some(*segment));
            }
        });
        seen.sort_unstable_by_key(|&(link, _)| link);
        let rated = |which: usize| {
            let gains = seen.iter().map(|&(link, gains)| (link, gains[which])).filter(|&(_, gain)| gain > 0.0);
            RatedPost { post, gains: link_gains(gains.collect()) }
        };
        ([0, 1].map(rated), losing)
    }

    /// A formation's posts. Without levels, each is on the one that its position means.
    pub fn posts_of<'a>(&'a self, formation: &'a Formation) -> impl Iterator<Item = Post> + 'a {
        formation.postings(&[]).map(|posting| {
            let level =
                if formation.levels.is_empty() { self.allowed.post_at(posting.at).level } else { posting.level };
            Post { level, ..Post::of_posting(&posting, &self.exposure.kinds) }
        })
    }

    /// A formation as a plan has it: with the levels, headings and kinds that say anything.
    pub fn in_full(&self, formation: &Formation) -> Formation {
        let mut full = Formation::of_posts(formation.probability, self.posts_of(formation), &self.exposure.kinds);
        full.levels.retain(|_| self.allowed.has_levels);
        full
    }

    /// The points of a route, all the way to its goal.
    pub fn points(&self, route: &Route) -> Vec<Point> {
        self.timed.as_ref().map_or_else(|| self.network.route_points(route), |timed| timed.points(route))
    }

    /// The value of a route's goal, if those of the `game` differ.
    pub fn goal_value(&self, game: &Game, route: &Route) -> Option<f64> {
        self.timed.as_ref().filter(|_| game.has_unequal_goals()).map(|timed| timed.value_of(route))
    }

    pub fn rate_all(&self, posts: impl IntoIterator<Item = Post>) -> Vec<Arc<RatedPost>> {
        // On a floor one post is work enough for a thread.
        let batch = if self.exposure.floors.is_empty() { 8 } else { 1 };
        Vec::from_iter(posts).into_par_iter().with_min_len(batch).map(|post| Arc::new(self.rate(post))).collect()
    }

    /// The box that holds every position from which a wanted segment can be seen.
    pub fn surroundings(&self, wanted: impl Fn(&Segment) -> bool) -> Option<(Point, Point)> {
        let boxes = self.exposure.segments.all().filter(|segment| wanted(segment)).map(RTreeObject::envelope);
        let area = boxes.reduce(|a, b| a.merged(&b))?;
        let range = Point::new(1.0, 1.0) * self.exposure.longest_range_m();
        Some((Point::from(area.lower()) - range, Point::from(area.upper()) + range))
    }

    pub fn reach_m(&self) -> f64 {
        self.exposure.reach_m
    }
}

/// Adds up the gains on each link.
pub(super) fn link_gains(mut gains: Vec<(u32, f64)>) -> Vec<LinkGain> {
    merge_by_index(&mut gains);
    gains.into_iter().map(|(link, gain)| LinkGain { link, gain: gain.min(MAX_GAIN) }).collect()
}
