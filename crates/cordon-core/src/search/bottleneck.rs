use super::candidates::Candidates;
use super::packing::{Pace, Packing};
use crate::bound::{Probes, UpperBound};
use crate::collections::{Weighted, peak};
use crate::exposure::{Credit, Instance, Mix};
use crate::graph::Path;
use crate::model::{Monitor, Post};

/// The first routes only show where finer candidates are needed.
const ROUGH: Pace = Pace { rise: 24.0, step: 1.5 };
const SKETCHY: Pace = Pace { rise: 12.0, ..ROUGH };
const FINE: Pace = Pace { rise: 25.0, step: 1.0 };
const ON_FLOOR: Pace = Pace { rise: 55.0, step: 1.1 };
const AFTER_CLIMB: Pace = Pace { rise: 18.0, step: 1.0 };
/// On a vast map, fewer disjoint routes than this are loaded evenly after a shorter packing.
const MANY_WAYS: f64 = 200.0;
/// The links from which the fine packing is dear enough to be skipped when it cannot help.
const MANY_LINKS: usize = 50_000;
/// The share of the highest load from which a candidate takes part in tuning the bound.
const BUSY: f64 = 0.7;

/// Where on the whole map robots are hardest to avoid: candidates, and the load that packed routes put on each.
pub(super) struct Bottleneck {
    pub candidates: Candidates,
    pub packing: Packing,
    /// The counts of the team that the routes were packed for.
    counts: Vec<usize>,
}

impl Bottleneck {
    /// Reuses as much of an `earlier` one as holds for this team.
    ///
    /// Routes that are `disjoint` are mixed in as far as that evens the load. On a regular grid of streets those are
    /// perfect, and searches find nothing as good.
    pub fn find(
        instance: &Instance,
        counts: &[usize],
        earlier: Option<Self>,
        disjoint: impl FnOnce() -> Vec<Path>,
        monitor: &dyn Monitor,
    ) -> Self {
        // A route must not count on the lattice's margins, which the bound knows nothing of.
        let without_margins = instance.is_all_round_on_floor().then(|| instance.with_credit(Credit::WithoutMargins));
        let instance = without_margins.as_ref().unwrap_or(instance);
        let mut candidates = match earlier {
            Some(earlier) if earlier.suits(counts) => return earlier,
            Some(earlier) => earlier.candidates,
            None => Candidates::new(instance, monitor),
        };
        let graph = &instance.graph;
        let mut packing = Packing::new(instance);
        packing.run(instance, &candidates, counts, if instance.is_vast() { SKETCHY } else { ROUGH }, monitor);

        let disjoint: Vec<_> = disjoint().into_iter().map(|path| Weighted::new(1.0, path)).collect();
        if without_margins.is_some() {
            packing = repacked(instance, &mut candidates, &packing, counts, monitor);
        } else if graph.links.len() < MANY_LINKS
            || instance.is_vast()
            || !instance.base.is_empty()
            || !packing.is_beaten_by(&candidates, &disjoint, monitor)
        {
            candidates.refine(instance, &packing.load, monitor);
            let share = if instance.is_vast() { (disjoint.len() as f64 / MANY_WAYS).clamp(0.5, 1.0) } else { 1.0 };
            let fine = [Pace { rise: share * FINE.rise, ..FINE }];
            // Routes learn to avoid the cameras that there are, so those climb more than once.
            for &pace in if instance.has_cameras() { &[AFTER_CLIMB; 2][..] } else { &fine } {
                let summits = packing.summits(instance, &candidates, monitor);
                if !summits.is_empty() {
                    candidates.extend(instance, summits.iter());
                }
                packing.run(instance, &candidates, counts, pace, monitor);
            }
        }
        // Even loads say nothing of a route that the base gains have lost already.
        if instance.base.is_empty() {
            packing.blend(&candidates, disjoint, monitor);
        }
        Self { candidates, packing, counts: counts.to_vec() }
    }

    /// The same on another network of a floor, with `more` candidates.
    pub fn moved_to(&self, instance: &Instance, more: &[Post], monitor: &dyn Monitor) -> Self {
        let (instance, counts) = (&instance.with_credit(Credit::WithoutMargins), self.counts.clone());
        let mut candidates = self.candidates.moved_to(instance, &self.packing.load, more, monitor);
        let mut packing = Packing::new(instance);
        packing.run(instance, &candidates, &counts, ROUGH, monitor);
        Self { packing: repacked(instance, &mut candidates, &packing, &counts, monitor), candidates, counts }
    }

    pub fn suits(&self, counts: &[usize]) -> bool {
        self.counts
            .iter()
            .zip(counts)
            .all(|(&then, &now)| then.abs_diff(now) <= 1 + then / 5 && (then > 0) == (now > 0))
    }

    /// Sends more routes, in smaller steps: past the posts of `mix` too, and past those that the `last` bound found
    /// between the candidates.
    pub fn deepen(
        &mut self,
        instance: &Instance,
        counts: &[usize],
        mix: &Mix,
        last: &UpperBound,
        pass: u32,
        monitor: &dyn Monitor,
    ) {
        self.candidates.extend(instance, mix.posts.iter().map(|post| &**post));
        self.candidates.add(instance, &last.peaks, monitor);
        self.candidates.refine(instance, &self.packing.load, monitor);
        let pace = Pace { rise: 40.0, step: (1.0 / f64::from(1 + pass)).max(0.25) };
        self.packing.run(instance, &self.candidates, counts, pace, monitor);
    }

    /// The busy candidates, and finer ones round those that have become busy lately.
    pub fn probes(&self, instance: &Instance, monitor: &dyn Monitor) -> Probes {
        let Self { candidates, packing, .. } = self;
        let finer = candidates.finer(instance, &packing.load, monitor);
        let finer_load = packing.load_on(&packing.routes, &finer, 0, monitor);
        let least = BUSY * peak(packing.load.iter().copied());
        let mut probes = Probes::none();
        for (candidates, loads) in [(candidates, &packing.load), (&finer, &finer_load)] {
            for (candidate, &load) in loads.iter().enumerate().filter(|(_, load)| **load >= least) {
                probes.push(candidates.posts[candidate], candidates.by_post[candidate as u32].iter().copied(), load);
            }
        }
        probes
    }
}

/// On a floor the best posts lie between the candidates, such as in doorways. This adds those, and packs afresh, since
/// the `rough` routes did not know of them.
fn repacked(
    instance: &Instance,
    candidates: &mut Candidates,
    rough: &Packing,
    counts: &[usize],
    monitor: &dyn Monitor,
) -> Packing {
    candidates.add(instance, &rough.peaks(instance, candidates, counts, monitor), monitor);
    let mut packing = Packing::new(instance);
    packing.run(instance, candidates, counts, ON_FLOOR, monitor);
    packing
}
