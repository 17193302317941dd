//! What the margins of a floor's lattice cost a mix, route by route.

use std::sync::Arc;

use rayon::prelude::*;

use crate::collections::Table;
use crate::exposure::{Credit, Instance, LinkGain, Mix, PostGain, RatedPost, Segment, formation_gain, watchers};
use crate::graph::{Path, link_of};
use crate::model::{Formation, Post};

/// The most often that the pitch is halved.
pub(super) const MAX_ORDER: u8 = 10;
/// The share of what the margins take that still counts in the search for weak routes, so that of the routes that
/// seem unseen, it finds those that really come nearest to it.
const FAINT: f64 = 0.02;

/// A mix with its safe gains, and with those that it would have without margins.
pub(super) struct Losses<'a> {
    instance: &'a Instance,
    mixes: [Mix; 2],
    by_link: [Table<PostGain>; 2],
}

impl<'a> Losses<'a> {
    pub fn new(instance: &'a Instance, safe: Mix, formations: &[Formation]) -> Self {
        let mixes = [safe, Mix::of_formations(&instance.with_credit(Credit::WithoutMargins), formations)];
        let by_link = mixes.each_ref().map(|mix| {
            let sightings = watchers(&mix.posts, &mix.base).zip(0..).flat_map(|(gains, post)| {
                gains.iter().map(move |&LinkGain { link, gain }| (link, PostGain { post, gain }))
            });
            Table::grouped(instance.graph.links.len(), sightings)
        });
        Self { instance, mixes, by_link }
    }

    /// The safe mix, with a [`FAINT`] trace of what its margins take.
    pub fn faintly(&self) -> Mix {
        let blend = |whole: &[LinkGain], post: u32| {
            let gains = whole.iter().map(|&LinkGain { link, gain }| {
                let safe = self.by_link[0][link].iter().find(|seen| seen.post == post).map_or(0.0, |seen| seen.gain);
                LinkGain { link, gain: safe + FAINT * (gain - safe).min(1.0) }
            });
            gains.collect::<Vec<_>>()
        };
        let Mix { posts, base, .. } = &self.mixes[1];
        let rated = |(whole, post): (&Arc<RatedPost>, u32)| {
            Arc::new(RatedPost { post: whole.post, gains: blend(&whole.gains, post) })
        };
        let (posts, base) = (posts.iter().zip(0..).map(rated).collect(), blend(base, posts.len() as u32).into());
        Mix { posts, base, formations: self.mixes[0].formations.clone() }
    }

    /// Each post's gain on a route: safe, and without margins.
    fn gains(&self, route: &Path) -> [Vec<f64>; 2] {
        self.by_link.each_ref().map(|by_link| {
            let mut gains = vec![0.0; self.mixes[0].posts.len() + 1];
            route
                .iter()
                .flat_map(|&arc| &by_link[link_of(arc)])
                .for_each(|seen| gains[seen.post as usize] += seen.gain);
            gains
        })
    }

    pub fn detections(&self, route: &Path) -> [f64; 2] {
        self.gains(route).map(|gains| self.mixes[0].detection_with(&gains))
    }

    /// If a route falls more than `spare` short of the `ceiling`, the links on which it loses most: enough of them that
    /// halving their loss would leave it half as short.
    pub fn costly_links(&self, route: &Path, ceiling: f64, spare: f64) -> Vec<usize> {
        let [safe, whole] = self.detections(route);
        if safe >= ceiling - spare {
            return Vec::new();
        }
        // How fast detection rises with each post's gain.
        let ([gains, _], mut slopes) = (self.gains(route), vec![0.0; self.mixes[0].posts.len() + 1]);
        for formation in &self.mixes[0].formations {
            let missed = formation.weight * (-formation_gain(&gains, &formation.item)).exp();
            formation.item.iter().for_each(|&post| slopes[post as usize] += missed);
            slopes[gains.len() - 1] += missed;
        }
        let loss = |link: u32| {
            let worth = |seen: &PostGain| slopes[seen.post as usize] * seen.gain;
            let [safe, whole] = self.by_link.each_ref().map(|by_link| by_link[link].iter().map(worth).sum::<f64>());
            whole - safe
        };
        let mut losses: Vec<(f64, u32)> = route.iter().map(|&arc| (loss(link_of(arc)), link_of(arc))).collect();
        let density = |&(loss, link): &(f64, u32)| loss / f64::from(self.instance.graph.lengths_m[link as usize]);
        losses.retain(|&(loss, _)| loss > 0.0);
        losses.sort_by(|a, b| density(b).total_cmp(&density(a)));
        let share = 2.0 * (ceiling - spare / 2.0 - safe) / (whole - safe);
        let mut wanted = share.min(0.9) * losses.iter().map(|(loss, _)| loss).sum::<f64>();
        let enough = losses.into_iter().take_while(|(loss, _)| {
            wanted -= loss;
            wanted + loss > 0.0
        });
        enough.map(|(_, link)| link as usize).collect()
    }

    /// The segments of some links on which a margin takes anything to speak of.
    pub fn costly_segments(&self, is_costly: &[bool]) -> Vec<Segment> {
        let Instance { graph, exposure, .. } = self.instance;
        let posts = self.mixes[1].posts.par_iter().map(|rated| &rated.post).chain(&exposure.fixed_posts);
        let of_post = |&post: &Post| {
            let [mut safe, mut whole] = [Credit::Safe, Credit::WithoutMargins].map(|it| exposure.coverage(post, it));
            let mut costly = Vec::new();
            whole.visit_near(&exposure.segments, |whole, it| {
                let is_wanted = graph.links_on(it.edge).iter().any(|&link| is_costly[link as usize]);
                costly.extend((is_wanted && it.order < MAX_ORDER && safe.gain(it) < 0.995 * whole.gain(it)).then_some(*it));
            });
            costly
        };
        posts.flat_map_iter(of_post).collect()
    }
}
