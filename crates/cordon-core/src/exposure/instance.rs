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
use crate::model::{Game, MAX_GAIN, Network, Point, Post, Result, Route};

/// What one robot gains on a link.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LinkGain<G = f64> {
    pub link: u32,
    pub gain: G,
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

/// A game indexed for one set of routes: their graph, what a robot sees of it, and where robots may stand.
#[derive(Clone)]
pub(crate) struct Instance {
    pub network: Arc<Network>,
    pub graph: Arc<Graph>,
    pub exposure: Arc<Exposure>,
    pub allowed: Arc<AllowedPositions>,
    /// What posts are rated with. A proof on this instance is a guarantee only if that is [`Credit::Safe`].
    pub credit: Credit,
}

impl Instance {
    /// The instance of all the game's routes.
    pub fn new(game: &Game) -> Result<Self> {
        let (graph, exposure) = rayon::join(|| Graph::of_network(game), || Arc::new(Exposure::new(game)));
        let allowed = Arc::new(AllowedPositions::new(game, &exposure));
        Ok(Self { network: game.network.clone(), graph: graph?.into(), exposure, allowed, credit: Credit::Safe })
    }

    /// The instance of the same site with the network of another `game`, whose lattice has this `refinement`.
    pub fn on_network_of(&self, game: &Game, refinement: &Refinement) -> Result<Self> {
        let (graph, exposure) =
            rayon::join(|| Graph::of_network(game), || self.exposure.on_network_of(game, refinement));
        Ok(Self { network: game.network.clone(), graph: graph?.into(), exposure: exposure.into(), ..self.clone() })
    }

    /// The instance of these routes alone, each as one link.
    pub fn on_routes(&self, routes: &[Route]) -> Self {
        Self { graph: Graph::of_routes(&self.network, routes).into(), ..self.clone() }
    }

    pub fn with_credit(&self, credit: Credit) -> Self {
        Self { credit, ..self.clone() }
    }

    pub fn rate(&self, post: Post) -> RatedPost {
        let mut gains = Vec::new();
        self.exposure.visit_gains(
            post,
            self.credit,
            |edge| !self.graph.links_on(edge).is_empty(),
            |edge, gain| gains.extend(self.graph.links_on(edge).iter().map(|&link| (link, gain))),
        );
        merge_by_index(&mut gains);
        let gains = gains.into_iter().map(|(link, gain)| LinkGain { link, gain: gain.min(MAX_GAIN) }).collect();
        RatedPost { post, gains }
    }

    pub fn rate_all(&self, posts: impl IntoIterator<Item = Post>) -> Vec<Arc<RatedPost>> {
        Vec::from_iter(posts).into_par_iter().with_min_len(8).map(|post| Arc::new(self.rate(post))).collect()
    }

    /// The box that holds every position from which a wanted segment can be seen.
    pub fn surroundings(&self, wanted: impl Fn(&Segment) -> bool) -> Option<(Point, Point)> {
        let boxes = self.exposure.segments.iter().filter(|segment| wanted(segment)).map(RTreeObject::envelope);
        let area = boxes.reduce(|a, b| a.merged(&b))?;
        let range = Point::new(1.0, 1.0) * self.exposure.sensor.range_m();
        Some((Point::from(area.lower()) - range, Point::from(area.upper()) + range))
    }

    pub fn reach_m(&self) -> f64 {
        self.exposure.reach_m
    }
}
