//! Makes a floor's lattice finer where its margins cost a finished mix the most. It only chooses where: whatever it
//! chooses, the guarantee is proven afresh on the result.

use std::borrow::Cow;
use std::cell::LazyCell;
use std::sync::Arc;

use rayon::prelude::*;

use crate::collections::{Table, flags};
use crate::exposure::{Credit, Instance, LinkGain, Mix, PostGain, RatedPost, Segment, formation_gain, watchers};
use crate::graph::{Path, link_of, skeleton};
use crate::lattice::{Refinement, refined};
use crate::model::{Edge, Formation, Game, Proof, Sensor};
use crate::oracle::{FINAL_PROOF, Prover, negligible};
use crate::proof::Certificate;

const MAX_ROUNDS: u32 = 16;
/// Rounds are dear on a network of roads and lattices with this many edges. They are then fewer and bolder, and end once
/// they have had this many links in all.
const MANY_EDGES: usize = 100_000;
const MAX_LINKS: usize = 900_000;
/// What such a network's guarantee may lose besides, as far as the stretch has not cost it that already.
const STRETCH_LOSS: f64 = 0.022;
const MAX_ORDER: u8 = 10;
/// A tile adds four nodes or more.
const MAX_TILES: usize = 15_000;
/// Rows of posts one behind another make the proof on a finer lattice many times as long.
const PROOF_WORK: u64 = 10 * FINAL_PROOF;
/// A loss of this much detection probability is worth no finer lattice.
const NO_LOSS: f64 = 2e-5;
/// A seam between two wedges can be as long as their range, and narrower than any lattice.
const NO_LOSS_WITH_WEDGES: f64 = 1e-3;
/// The share of what the margins take that still counts in the search for weak routes, so that of the routes that
/// seem unseen, it finds those that really come nearest to it.
const FAINT: f64 = 0.02;

/// The share of the guarantee that the margins may cost.
fn affordable_loss(game: &Game) -> f64 {
    if game.kinds().iter().any(|kind| kind.is_camera() || matches!(kind.sensor, Sensor::Disk { .. })) {
        0.035
    } else {
        0.017
    }
}

/// A mix, with what is proven of it on one instance.
pub(crate) struct Proven {
    pub instance: Instance,
    pub mix: Mix,
    pub certificate: Certificate,
}

/// The most that can be proven of some formations, given what is on the game's own lattice.
pub(super) fn refine(game: &Game, formations: &[Formation], mut best: Proven, prover: Prover) -> Proven {
    // All floors have the same rows and columns, so any of them finds the tiles.
    let floors = best.instance.exposure.floors.clone();
    let Some(floor) = floors.first().filter(|_| best.certificate.proof == Proof::Complete) else {
        return best;
    };
    // The least that any route found gives without margins, which no refinement can beat.
    let (mut refinement, mut ceiling) = (Refinement::default(), 1.0f64);
    let is_large = game.network.edges().len() >= MANY_EDGES && !game.network.edges().iter().all(Edge::is_lattice);
    let (mut spare, mut links) = (negligible(ceiling, affordable_loss(game)), 0);
    let (first, posts) = (best.instance.clone(), best.mix.posts.clone());
    let edges = LazyCell::new(|| {
        // The quickest ways need every edge, watched or not.
        if is_large && !game.has_stakes() {
            edges_that_matter(game, &first, &posts).into()
        } else {
            Cow::from(game.network.edges())
        }
    });
    let no_loss = if best.instance.exposure.has_wedges() { NO_LOSS_WITH_WEDGES } else { NO_LOSS };
    for _ in 0..MAX_ROUNDS {
        let Proven { instance, mix, certificate } = &mut best;
        if certificate.guarantee >= ceiling - spare || is_large && links > MAX_LINKS {
            break;
        } else if prover.monitor.stopped() {
            certificate.proof = Proof::Stopped;
            break;
        }
        let losses = Losses::new(instance, mix.clone(), formations);
        let mut routes = Prover { graph: &instance.graph, ..prover }.weak_routes(&losses.faintly());
        if routes.is_empty() {
            // Some route is unseen even without margins.
            break;
        }
        routes.push(certificate.worst_path.clone());
        let weakest =
            routes.iter().map(|route| (losses.detections(route)[1], route)).min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((detection, route)) = weakest.filter(|&(detection, _)| detection < ceiling) {
            (ceiling, spare) = (detection, negligible(detection, affordable_loss(game)).max(no_loss));
            if is_large {
                let nominal =
                    Mix::of_formations(&instance.with_credit(Credit::Nominal), formations).detection_on(route);
                spare += (negligible(ceiling, STRETCH_LOSS) - (nominal - ceiling)).max(0.0);
            }
        }
        if certificate.guarantee >= ceiling - spare {
            break;
        }
        // Aiming higher than is needed saves a last round for a few stragglers.
        let costly = routes.iter().flat_map(|route| losses.costly_links(route, ceiling, 0.75 * spare));
        // Where the worst route runs along a track or a shadow, no finer lattice wins back what it loses most.
        let worst = certificate.worst_path.iter().filter(|_| is_large).map(|&arc| link_of(arc) as usize);
        let (costly, orders) =
            (costly.chain(worst), if is_large && ceiling - certificate.guarantee > 1.5 * spare { 2 } else { 1 });
        let (is_costly, tiles) =
            (flags(&costly.collect::<Vec<_>>(), instance.graph.links.len()), refinement.tile_count());
        for segment in losses.costly_segments(&is_costly) {
            floor.refine_along(
                &mut refinement,
                segment.tail,
                segment.head(),
                (segment.order + orders).min(MAX_ORDER).into(),
            );
        }
        if !(tiles + 1..=MAX_TILES).contains(&refinement.tile_count()) {
            break;
        } else if prover.monitor.stopped() {
            continue;
        }
        let finer =
            refined(&floors, game, &edges, &refinement).and_then(|game| instance.on_network_of(&game, &refinement));
        let Ok(instance) = finer else { break };
        links += instance.graph.links.len();
        let mix = Mix::of_formations(&instance, formations);
        let certificate = Prover { graph: &instance.graph, ..prover }.prove(&mix, None, PROOF_WORK);
        match certificate.proof {
            Proof::Complete => best = Proven { instance, mix, certificate },
            Proof::Stopped => {}
            Proof::Capped => break,
        }
    }
    best
}

/// Each round builds the network again, so a large one is first cut down to what bears on the proof for these posts.
fn edges_that_matter(game: &Game, instance: &Instance, posts: &[Arc<RatedPost>]) -> Vec<Edge> {
    let posts = posts.par_iter().map(|rated| &rated.post).chain(&instance.exposure.fixed_posts);
    let seen = posts.flat_map_iter(|&post| instance.exposure.edge_gains(post, Credit::Nominal));
    skeleton(game, &flags(&seen.map(|(edge, _)| edge).collect::<Vec<_>>(), game.network.edges().len()))
}

/// A mix with its safe gains, and with those that it would have without margins.
struct Losses<'a> {
    instance: &'a Instance,
    mixes: [Mix; 2],
    by_link: [Table<PostGain>; 2],
}

impl<'a> Losses<'a> {
    fn new(instance: &'a Instance, safe: Mix, formations: &[Formation]) -> Self {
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
    fn faintly(&self) -> Mix {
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

    fn detections(&self, route: &Path) -> [f64; 2] {
        self.gains(route).map(|gains| self.mixes[0].detection_with(&gains))
    }

    /// If a route falls more than `spare` short of the `ceiling`, the links on which it loses most: enough of them that
    /// halving their loss would leave it half as short.
    fn costly_links(&self, route: &Path, ceiling: f64, spare: f64) -> Vec<usize> {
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
    fn costly_segments(&self, is_costly: &[bool]) -> Vec<Segment> {
        let (Instance { graph, exposure, .. }, mut costly) = (self.instance, Vec::new());
        for &post in self.mixes[1].posts.iter().map(|rated| &rated.post).chain(&exposure.fixed_posts) {
            let [mut safe, mut whole] = [Credit::Safe, Credit::WithoutMargins].map(|it| exposure.coverage(post, it));
            let near = exposure.segments_in(exposure.range_of(post));
            let wanted = near.filter(|it| graph.links_on(it.edge).iter().any(|&link| is_costly[link as usize]));
            costly.extend(wanted.filter(|it| it.order < MAX_ORDER && safe.gain(it) < 0.995 * whole.gain(it)).copied());
        }
        costly
    }
}
