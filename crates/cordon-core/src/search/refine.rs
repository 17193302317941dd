//! Makes a floor's lattice finer where its margins cost a finished mix the most. It only chooses where: whatever it
//! chooses, the guarantee is proven afresh on the result.

use std::borrow::Cow;
use std::sync::Arc;

use rayon::prelude::*;

use super::losses::{Losses, MAX_ORDER};
use crate::collections::flags;
use crate::exposure::{Credit, Instance, Mix, RatedPost};
use crate::graph::{Path, link_of, skeleton};
use crate::lattice::{Refinement, refined};
use crate::model::{Edge, Game, Proof, Sensor};
use crate::oracle::{FINAL_PROOF, Prover, negligible};
use crate::proof::Certificate;

const MAX_ROUNDS: u32 = 16;
/// Rounds end once they have had this many links in all.
const MAX_LINKS: usize = 900_000;
/// They also end, while a long proof is due, once that needs this share of its memory for each formation's chances on
/// each arc. On a finer lattice it would run out.
const MEMORY_SHARE: f64 = 0.3;
/// A lattice with fewer edges is not worth cutting down.
const FEW_EDGES: usize = 10_000;
/// Rounds are dear on a network of roads and lattices with this many edges. They are then fewer and bolder.
const MANY_EDGES: usize = 100_000;
/// What such a network's guarantee may lose besides, as far as the stretch has not cost it that already.
const STRETCH_LOSS: f64 = 0.022;
/// A tile adds four nodes or more.
const MAX_TILES: usize = 15_000;
/// Rows of posts one behind another make the proof on a finer lattice many times as long.
const PROOF_WORK: u64 = 10 * FINAL_PROOF;
/// What each round's own proof may do.
const QUICK_PROOF_WORK: u64 = FINAL_PROOF / 20;
/// A mix whose first proof took this long may defeat the one on the finest lattice. So it is proven on each, with that
/// much work, and the first that falls short ends the rounds.
const HARD_PROOF_WORK: u64 = 80_000_000;
const EACH_PROOF_WORK: u64 = 3 * FINAL_PROOF;
/// The formations times the links beyond which it would not even get started.
const MOST_FOR_QUICK_PROOF: usize = 300_000;
/// A proof this short is always worth doing again. For each multiplication more that the last one took, a finer lattice
/// must promise this share of the guarantee.
const SHORT_PROOF_WORK: u64 = 200_000_000;
const WORTH_OF_WORK: f64 = 0.012 / 1e8;
/// The share of a time limit after which no round begins while a long proof is due.
const LAST_ROUND: f64 = 0.8;
/// A loss of this much detection probability is worth no finer lattice.
const NO_LOSS: f64 = 2e-5;
/// A seam between two wedges can be as long as their range, and narrower than any lattice.
const NO_LOSS_WITH_WEDGES: f64 = 1e-3;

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

/// The most that can be proven of a mix, given what is on the game's own lattice.
pub(super) fn refine(game: &Game, mut best: Proven, prover: Prover) -> Proven {
    if best.instance.exposure.floors.is_empty() || best.certificate.proof != Proof::Complete {
        return best;
    }
    let (mut refiner, is_hard) = (Refiner::new(game, &best, prover), best.certificate.spent > HARD_PROOF_WORK);
    // The finest lattice so far. As long as a quick proof on it falls short, many rounds share one long proof.
    let (mut finest, mut certificate): (Option<Losses>, _) = (None, best.certificate.clone());
    let proven = |losses: &Losses, certificate| Proven {
        instance: losses.instance.clone(),
        mix: losses.safe_mix().clone(),
        certificate,
    };
    for round in (0..=MAX_ROUNDS).rev() {
        let finer = (round > 0 && refiner.may_go_on(&certificate)).then(|| {
            let losses = finest.get_or_insert_with(|| Losses::new(best.instance.clone(), &best.mix));
            refiner.finer(losses, &certificate)
        });
        let (finer, was_proven) = (finer.flatten(), certificate.proof == Proof::Complete);
        let is_last = finer.is_none();
        if let Some(instance) = finer {
            drop(finest.take());
            finest = Some(Losses::new(instance, &best.mix));
        }
        let Some(losses) = finest.as_ref().filter(|_| !(is_last && was_proven)) else { break };
        let (graph, mix) = (&losses.instance.graph, losses.safe_mix());
        let prove = |work: u64| Prover { graph, ..prover }.prove(mix, None, work);
        certificate = match (is_hard, is_last) {
            (true, _) => prove(EACH_PROOF_WORK),
            (_, true) => prove(PROOF_WORK),
            _ if mix.formations.len() * graph.links.len() <= MOST_FOR_QUICK_PROOF => prove(QUICK_PROOF_WORK),
            _ => Certificate::unproven(Path::new(), 1.0),
        };
        match certificate.proof {
            Proof::Complete => best = proven(losses, certificate.clone()),
            _ if !is_last && !is_hard => {}
            _ if certificate.guarantee > best.certificate.guarantee => return proven(losses, certificate),
            _ => break,
        }
    }
    if prover.monitor.stopped() && !refiner.is_content(best.certificate.guarantee) {
        best.certificate.proof = Proof::Stopped;
    }
    best
}

/// Chooses ever finer lattices for one mix.
struct Refiner<'a> {
    game: &'a Game,
    prover: Prover<'a>,
    first: Instance,
    /// The first lattice's edges that bear on the proof, once they are needed.
    edges: Option<Cow<'a, [Edge]>>,
    refinement: Refinement,
    /// Whether it has very many edges, and roads among them.
    is_large: bool,
    /// The least that any route found gives without margins, which no refinement can beat, and how much less will do.
    ceiling: f64,
    spare: f64,
    /// Those of all finer lattices so far.
    links: usize,
}

impl<'a> Refiner<'a> {
    fn new(game: &'a Game, first: &Proven, prover: Prover<'a>) -> Self {
        let edges = game.network.edges();
        Self {
            game,
            prover,
            first: first.instance.clone(),
            edges: None,
            refinement: Refinement::default(),
            is_large: edges.len() >= MANY_EDGES && !edges.iter().all(Edge::is_lattice),
            ceiling: 1.0,
            spare: negligible(1.0, affordable_loss(game)),
            links: 0,
        }
    }

    fn is_content(&self, detection: f64) -> bool {
        detection >= self.ceiling - self.spare
    }

    /// After a long proof, a little more is not worth a far longer one.
    fn slack(certificate: &Certificate) -> f64 {
        let spent = if certificate.proof == Proof::Complete { certificate.spent } else { 0 };
        negligible(certificate.guarantee, WORTH_OF_WORK * spent.saturating_sub(SHORT_PROOF_WORK) as f64)
    }

    /// Whether there is something to win after a lattice with this `certificate`, and time for it.
    fn may_go_on(&self, certificate: &Certificate) -> bool {
        let (is_proven, monitor) = (certificate.proof == Proof::Complete, self.prover.monitor);
        // What is left of the time goes to the proof.
        let is_late = monitor.stopped() || !is_proven && monitor.time_used() > LAST_ROUND;
        !(is_proven && self.is_content(certificate.guarantee + Self::slack(certificate))
            || self.links > MAX_LINKS
            || is_late)
    }

    /// The next lattice after one with these `losses`, unless that is fine enough or a finer one would take too long.
    fn finer(&mut self, losses: &Losses, certificate: &Certificate) -> Option<Instance> {
        let (instance, mix, monitor) = (&losses.instance, losses.safe_mix(), self.prover.monitor);
        let proof_bytes = || (2 * size_of::<f64>() * mix.formations.len() * mix.seen_links().len()) as f64;
        if certificate.proof != Proof::Complete && proof_bytes() > MEMORY_SHARE * self.prover.memory_bytes as f64 {
            return None;
        }
        let slack = Self::slack(certificate);
        let mut routes = Prover { graph: &instance.graph, ..self.prover }.weak_routes(&losses.faintly());
        if routes.is_empty() {
            // Some route is unseen even without margins.
            return None;
        }
        routes.extend(Some(certificate.worst_path.clone()).filter(|path| !path.is_empty()));
        let detections: Vec<[f64; 2]> = routes.par_iter().map(|route| losses.detections(route)).collect();
        let (weakest, [_, detection]) = routes.iter().zip(&detections).min_by(|a, b| a.1[1].total_cmp(&b.1[1]))?;
        if *detection < self.ceiling {
            self.lower_ceiling(*detection, losses, weakest);
        }
        let least = detections.iter().map(|[safe, _]| *safe).fold(certificate.worst_detection, f64::min);
        if self.is_content(least + slack) {
            return None;
        }
        // Aiming higher than is needed saves a last round for a few stragglers.
        let (ceiling, spare) = (self.ceiling, 0.75 * self.spare);
        let mut costly: Vec<usize> =
            routes.par_iter().flat_map_iter(|route| losses.costly_links(route, ceiling, spare)).collect();
        // Where the worst route runs along a track or a shadow, no finer lattice wins back what it loses most.
        costly.extend(certificate.worst_path.iter().filter(|_| self.is_large).map(|&arc| link_of(arc) as usize));
        let orders = if self.is_large && ceiling - least > 1.5 * self.spare { 2 } else { 1 };
        let (floors, tiles) = (&instance.exposure.floors, self.refinement.tile_count());
        for segment in losses.costly_segments(&flags(&costly, instance.graph.links.len())) {
            // All floors have the same rows and columns, so any of them finds the tiles.
            let order = (segment.order + orders).min(MAX_ORDER).into();
            floors[0].refine_along(&mut self.refinement, segment.tail, segment.head(), order);
        }
        if !(tiles + 1..=MAX_TILES).contains(&self.refinement.tile_count()) || monitor.stopped() {
            return None;
        }
        let edges = self.edges.get_or_insert_with(|| edges_that_matter(self.game, &self.first, &mix.posts));
        let game = refined(floors, self.game, edges, &self.refinement).ok()?;
        instance.on_network_of(&game, &self.refinement).ok().inspect(|finer| self.links += finer.graph.links.len())
    }

    /// Notes a `route` that is detected this little even without margins.
    fn lower_ceiling(&mut self, detection: f64, losses: &Losses, route: &Path) {
        let instance = &losses.instance;
        let no_loss = if instance.exposure.has_wedges() { NO_LOSS_WITH_WEDGES } else { NO_LOSS };
        (self.ceiling, self.spare) = (detection, negligible(detection, affordable_loss(self.game)).max(no_loss));
        if self.is_large {
            let nominal =
                Mix::of_formations(&instance.with_credit(Credit::Nominal), &losses.safe_mix().to_formations(instance));
            self.spare += (negligible(detection, STRETCH_LOSS) - (nominal.detection_on(route) - detection)).max(0.0);
        }
    }
}

/// Each round builds the network again, so a large one is first cut down to what bears on the proof for these posts.
fn edges_that_matter<'a>(game: &'a Game, instance: &Instance, posts: &[Arc<RatedPost>]) -> Cow<'a, [Edge]> {
    let edges = game.network.edges();
    let few = if edges.iter().all(Edge::is_lattice) { FEW_EDGES } else { MANY_EDGES };
    // The quickest ways need every edge, watched or not.
    if edges.len() < few || game.has_stakes() {
        return edges.into();
    }
    let posts = posts.par_iter().map(|rated| &rated.post).chain(&instance.exposure.fixed_posts);
    let seen = posts.flat_map_iter(|&post| instance.exposure.edge_gains(post, Credit::Nominal));
    let is_kept = skeleton(game, &flags(&seen.map(|(edge, _)| edge).collect::<Vec<_>>(), edges.len()));
    edges.iter().zip(is_kept).filter(|&(_, is_kept)| is_kept).map(|(edge, _)| edge.clone()).collect()
}
