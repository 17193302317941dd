//! What the margins of a floor's lattice cost a mix, route by route.

use std::sync::Arc;

use rayon::prelude::*;

use crate::collections::Table;
use crate::exposure::{Credit, Instance, LinkGain, Mix, PostGain, RatedPost, Segment, formation_gain, watchers};
use crate::graph::{Path, link_of};

/// The most often that the pitch is halved.
pub(super) const MAX_ORDER: u8 = 10;
/// The share of what the margins take that still counts in the search for weak routes, so that of the routes that
/// seem unseen, it finds those that really come nearest to it.
const FAINT: f64 = 0.02;

/// A mix with its safe gains, and with those that it would have without margins.
pub(super) struct Losses {
    pub instance: Instance,
    mixes: [Mix; 2],
    by_link: [Table<PostGain>; 2],
    /// For each watcher, the segments on which a margin takes anything to speak of.
    losing: Vec<Vec<Segment>>,
}

impl Losses {
    /// Of the same formations as a `mix`, on an instance with safe gains.
    pub fn new(instance: Instance, mix: &Mix) -> Self {
        let posts = mix.posts.par_iter().map(|rated| &rated.post).chain(&instance.exposure.fixed_posts);
        let (rated, losing): (Vec<_>, _) = posts.map(|&post| instance.rate_with_losses(post)).unzip();
        let (safe, whole) = rated.into_iter().take(mix.posts.len()).map(|it| it.map(Arc::new).into()).unzip();
        let bases = [instance.base.clone(), instance.with_credit(Credit::WithoutMargins).base];
        let mixes = [(safe, &bases[0]), (whole, &bases[1])].map(|(posts, base)| Mix {
            posts,
            base: base.clone(),
            formations: mix.formations.clone(),
        });
        let by_link = mixes.each_ref().map(|mix| {
            let sightings = watchers(&mix.posts, &mix.base).zip(0..).flat_map(|(gains, post)| {
                gains.iter().map(move |&LinkGain { link, gain }| (link, PostGain { post, gain }))
            });
            Table::grouped(instance.graph.links.len(), sightings)
        });
        Self { instance, mixes, by_link, losing }
    }

    pub fn safe_mix(&self) -> &Mix {
        &self.mixes[0]
    }

    /// The safe mix, with a [`FAINT`] trace of what its margins take.
    pub fn faintly(&self) -> Mix {
        let blend = |whole: &[LinkGain], post: u32| {
            let Mix { posts, base, .. } = &self.mixes[0];
            let mut safe = posts.get(post as usize).map_or(&base[..], |rated| &rated.gains).iter().peekable();
            let gains = whole.iter().map(|&LinkGain { link, gain }| {
                while safe.next_if(|seen| seen.link < link).is_some() {}
                let safe = safe.next_if(|seen| seen.link == link).map_or(0.0, |seen| seen.gain);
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
    pub fn costly_segments(&self, is_costly: &[bool]) -> impl Iterator<Item = &Segment> {
        let is_wanted =
            |it: &&Segment| self.instance.graph.links_on(it.edge).iter().any(|&link| is_costly[link as usize]);
        self.losing.iter().flatten().filter(|it| it.order < MAX_ORDER).filter(is_wanted)
    }
}
