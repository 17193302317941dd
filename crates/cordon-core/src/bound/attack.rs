//! A mix of routes on its way to an upper bound: it is tuned on probes, and then tried against every post.

use rayon::prelude::*;

use super::all_round::Sums;
use super::branch_and_bound::{Termination, highest_load};
use super::climb::{ascend, climb};
use super::crowds::crowded_posts;
use super::effort::Effort;
use super::relaxation::Relaxation;
use super::route_mix::RouteMix;
use super::tuning::{Probes, Tuned, tune};
use super::upper_bound::UpperBound;
use crate::collections::{Weighted, peak, ranked};
use crate::exposure::{Credit, Instance, LinkGain};
use crate::graph::Path;
use crate::model::{Monitor, Post, detection};

/// Where a camera's post is found to have this share more load than any probe, the bound is tuned again with some such
/// posts, unless finding them took more than this work.
const RETUNE_FROM: f64 = 0.03;
const QUICK_WORK: u64 = 8_000_000;
const MOST_MISSED: usize = 300;
const MOST_ATTEMPTS: u32 = 3;
/// The most crowds of routes from which posts climb.
const MOST_CLIMBS: usize = 120;
/// The share of the highest load from which a sampled post becomes a probe.
const BUSY: f64 = 0.35;
const NEAR_THE_TOP: f64 = 0.85;

pub(crate) struct Attack {
    instance: Instance,
    counts: Vec<usize>,
    mix: RouteMix,
    probes: Probes,
    tuned: Tuned,
    /// Those of each tuning.
    steps: usize,
}

/// A bound, and how the probes have fared against it.
pub(crate) struct Trial {
    pub bound: UpperBound,
    /// Whether some post has clearly more load than any of them.
    pub has_missed: bool,
    pub work: u64,
}

impl Attack {
    /// Tunes some `routes`, of which there is at least one, for a team with these `counts`.
    pub fn new(
        instance: &Instance,
        routes: &[Weighted<Path>],
        probes: Probes,
        counts: &[usize],
        steps: usize,
        monitor: &dyn Monitor,
    ) -> Self {
        Self::of_mix(instance, RouteMix::new(instance, routes), probes, counts, steps, monitor)
    }

    fn of_mix(
        instance: &Instance,
        mut mix: RouteMix,
        probes: Probes,
        counts: &[usize],
        steps: usize,
        monitor: &dyn Monitor,
    ) -> Self {
        let tuned = tune(&mut mix, &probes, instance.graph.links.len(), counts, steps, monitor);
        Self { instance: instance.clone(), counts: counts.to_vec(), mix, probes, tuned, steps }
    }

    /// Tunes some `routes` with the busy ones among some `posts` for probes.
    pub fn sampled(
        instance: &Instance,
        routes: &[Weighted<Path>],
        posts: &[Post],
        counts: &[usize],
        steps: usize,
        monitor: &dyn Monitor,
    ) -> Self {
        let mix = RouteMix::new(instance, routes);
        let (gains, by_link) = (rate(instance, &mix, posts, monitor), mix.by_link(instance.graph.links.len()));
        let flows: Vec<f64> = by_link.rows().map(|on| on.iter().map(|&it| mix.shares[it as usize]).sum()).collect();
        let load = |seen: &LinkGain<f32>| flows[seen.link as usize] * detection(seen.gain.into());
        let loads: Vec<f64> = gains.iter().map(|gains| gains.iter().map(load).sum()).collect();
        let (mut tops, mut probes) = (vec![1e-300f64; counts.len()], Probes::none());
        posts
            .iter()
            .zip(&loads)
            .for_each(|(post, &load)| tops[post.kind as usize] = tops[post.kind as usize].max(load));
        for ((&post, gains), load) in posts.iter().zip(gains).zip(loads) {
            if load > BUSY * tops[post.kind as usize] {
                probes.push(post, gains.into_iter(), load / tops[post.kind as usize]);
            }
        }
        Self::of_mix(instance, mix, probes, counts, steps, monitor)
    }

    /// What the bound would be if no post did better than the probes.
    pub fn estimate(&self) -> f64 {
        self.mix.constant() + self.team_load()
    }

    /// How many probes have nearly the highest load.
    pub fn busy_probes(&self) -> usize {
        self.tuned.shares_of_top.iter().filter(|&&share| share > NEAR_THE_TOP).count()
    }

    fn team_load(&self) -> f64 {
        self.counts.iter().zip(&self.tuned.highest_loads).map(|(&count, load)| count as f64 * load).sum()
    }

    /// Tunes it again, with more probes.
    pub fn learn(&mut self, posts: &[Post], monitor: &dyn Monitor) {
        let top = peak(self.probes.load.iter().copied()).max(1e-30);
        for (&post, gains) in posts.iter().zip(rate(&self.instance, &self.mix, posts, monitor)) {
            self.probes.push(post, gains.into_iter(), top);
        }
        let links = self.instance.graph.links.len();
        self.tuned = tune(&mut self.mix, &self.probes, links, &self.counts, self.steps, monitor);
    }

    /// The posts between the probes that do about as well as any, or better, for robots that see all round on a floor.
    pub fn summits(&self, monitor: &dyn Monitor) -> Vec<Post> {
        let Self { instance, mix, probes, tuned, .. } = self;
        let crowded = crowded_posts(instance, mix, MOST_CLIMBS);
        let mut summits = Vec::new();
        for kind in (0..self.counts.len() as u32).filter(|&kind| self.counts[kind as usize] > 0) {
            let (relaxation, known) = (Relaxation::new(instance, mix, kind), tuned.highest_loads[kind as usize]);
            let Some(all_round) = relaxation.all_round() else { continue };
            let busy = ranked(&tuned.shares_of_top)
                .into_iter()
                .take_while(|&it| tuned.shares_of_top[it as usize] > NEAR_THE_TOP);
            let (busy, mut spacing) =
                (busy.map(|it| probes.posts[it as usize]), instance.spacing(instance.reach_m() / 5.0));
            let starts = crowded.iter().map(|&post| Post { kind, ..post }).chain(busy.filter(|post| post.kind == kind));
            let starts: Vec<Post> =
                starts.filter(|&post| spacing.try_add(post)).take(crowded.len() + MOST_CLIMBS / 2).collect();
            let summit = |sums: &mut Sums, &start: &Post| {
                if monitor.stopped() || all_round.load(start, sums) < 0.7 * known {
                    return None;
                }
                let (summit, [load, _]) = ascend(instance, start, 2, |post| all_round.load(post, sums));
                (load > 0.9 * known).then_some(summit)
            };
            summits.par_extend(starts.par_iter().map_init(Sums::default, summit).flatten_iter());
        }
        let mut spacing = instance.spacing(instance.reach_m() / 40.0);
        summits.retain(|&post| spacing.try_add(post));
        summits
    }

    /// The bound for cameras. The tuning sends routes wherever no probe looks, and their best posts are hard to probe.
    pub fn prove_by_turns(&mut self, effort: Effort, monitor: &dyn Monitor) -> UpperBound {
        let nominal = self.instance.with_credit(Credit::Nominal);
        let summits = climb(&nominal, &self.mix, &self.probes.posts, &self.tuned.shares_of_top, monitor);
        let mut missed: Vec<Post> = summits.iter().map(|rated| rated.post).collect();
        let mut best = UpperBound::trivial(self.counts.len(), true);
        for _ in 0..MOST_ATTEMPTS {
            self.learn(&missed, monitor);
            let Trial { bound, has_missed, work } = self.prove(effort, monitor);
            best = best.updated(bound, &self.counts);
            if !has_missed || work >= QUICK_WORK || monitor.stopped() {
                break;
            }
            missed = best.peaks.iter().take(MOST_MISSED).copied().collect();
        }
        best
    }

    /// The bound of the mix as it is tuned now.
    pub fn prove(&self, effort: Effort, monitor: &dyn Monitor) -> Trial {
        let Self { instance, counts, mix, tuned, .. } = self;
        let (reach_m, most_peaks) = (instance.reach_m(), 1000 + instance.graph.links.len() / 20);
        let (mut per_robot, mut peaks, mut has_missed, mut work) = (vec![1.0; counts.len()], Vec::new(), false, 0);
        for kind in (0..counts.len()).filter(|&kind| counts[kind] > 0) {
            // Each kind may have its share of what is enough.
            let (count, known) = (counts[kind] as f64, tuned.highest_loads[kind]);
            let share = if counts.len() == 1 { 1.0 } else { count * known / self.team_load().max(1e-300) };
            let as_load = |bound: f64| (bound - mix.constant()) * share / count;
            let termination: Termination = effort.termination(instance, kind as u32, known, as_load);
            let highest = highest_load(instance, mix, kind as u32, termination, monitor);
            let mut spacing = instance.spacing(reach_m / 12.0);
            let allowed = highest.peaks.iter().take(20_000).filter_map(|&post| {
                let is_allowed = !instance.exposure.floors.is_empty() && instance.allowed.allows(post);
                if is_allowed { Some(post) } else { instance.allowed.nearest(post, reach_m / 3.0) }
            });
            peaks.extend(allowed.filter(|&at| spacing.try_add(at)).take(most_peaks).take_while(|_| !monitor.stopped()));
            (per_robot[kind], work) = (highest.load, work + highest.work);
            has_missed |= highest.reached > known * (1.0 + RETUNE_FROM);
        }
        let (constant, probes, usage) = (mix.constant(), self.probes.posts.clone(), tuned.usage.clone());
        let bound =
            UpperBound { constant, per_robot, for_team: None, probes, usage, peaks, is_whole: !monitor.stopped() };
        Trial { bound, has_missed, work }
    }
}

/// The gains of some posts as the bound counts them, at least on the links of the routes.
fn rate(instance: &Instance, mix: &RouteMix, posts: &[Post], monitor: &dyn Monitor) -> Vec<Vec<LinkGain<f32>>> {
    let kinds = 0..instance.exposure.kinds.len() as u32;
    let relaxed = |kind| instance.is_kind_all_round_on_floor(kind).then(|| Relaxation::new(instance, mix, kind));
    let relaxations: Vec<Option<Relaxation>> = kinds.map(relaxed).collect();
    let nominal = instance.with_credit(Credit::Nominal);
    let gains = |&post: &Post| match relaxations[post.kind as usize].as_ref().and_then(Relaxation::all_round) {
        Some(all_round) => all_round.rate(post),
        None => nominal.rate(post).gains.iter().map(LinkGain::rounded).collect(),
    };
    let batch = |batch: &[Post]| {
        if monitor.stopped() { vec![Vec::new(); batch.len()] } else { batch.iter().map(gains).collect() }
    };
    posts.par_chunks(16).flat_map_iter(batch).collect()
}
