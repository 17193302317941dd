//! The bounding step for a robot that sees all round on a floor. It allows for the robot's tolerance, as the guarantee
//! does.

use super::majorant::{Corners, Majorant, mean};
use super::region::{Bounded, Region};
use super::route_mix::RouteMix;
use crate::collections::{Table, merge_by_index, peak};
use crate::exposure::{Exposure, Instance, LinkGain, Optics, Segment, Stretch, around, gaps};
use crate::model::{Point, Post};

/// Whether a point is in sight is asked of a segment this long.
const POINT_M: f64 = 1e-9;
/// A region that is this share of the sensor's reach wide is split unseen if it has so many segments in range.
const WIDE: f64 = 0.45;
const MANY_SEGMENTS: usize = 24;
/// A region is sampled if its limit is this many times what is enough.
const SAMPLED: f64 = 1.02;

pub(super) struct AllRound<'a> {
    pub instance: &'a Instance,
    /// That of the routes alone.
    pub exposure: &'a Exposure,
    pub optics: Optics,
    pub mix: &'a RouteMix,
    pub by_link: &'a Table<u32>,
}

#[derive(Default)]
pub(super) struct Sums {
    gains: Vec<Corners>,
    seen: Vec<u32>,
}

impl AllRound<'_> {
    fn routes_on(&self, segment: &Segment) -> impl Iterator<Item = &u32> {
        self.instance.graph.links_on(segment.edge).iter().flat_map(|&link| &self.by_link[link])
    }

    /// Calls `visit` with each segment of a route and its gain at the region's corners. Gives the work done, or `None`
    /// without a call if it would be in vain.
    fn visit_gains(&self, region: Region, mut visit: impl FnMut(&Segment, Corners)) -> Option<u64> {
        let (Optics { sensor, tolerance_m, .. }, (centre, radius)) = (self.optics, region.centre_and_radius());
        let corners = region.corners();
        let majorant = Majorant::new(sensor, tolerance_m, std::array::from_fn(|it| corners[it % corners.len()]));
        let half = Point::new((corners[0].x - centre.x).abs(), (corners[0].y - centre.y).abs());
        let (range_m, mut near) = (majorant.range_m().max(0.0), Vec::new());
        // Next to nothing is hidden from all of a wide region.
        let is_wide = radius > WIDE * sensor.reach_m();
        let has_routes = || self.exposure.segments.touching(around(centre, range_m)).next().is_some();
        let walls = self.exposure.walls.get(&region.level).filter(|_| !is_wide && has_routes());
        let (view, faces) = walls.map_or((None, 0), |walls| walls.widest_view(centre, half, range_m, tolerance_m));
        let area = view.as_ref().map_or_else(|| around(centre, range_m), |view| view.extent());
        let may_see = |area| view.as_ref().is_none_or(|view| view.may_see(area));
        self.exposure.segments.visit_where(area, may_see, |segment| {
            // The intruder can pause at the tail, so the bound need look no further.
            let part = if segment.is_pause() {
                (segment.tail.distance(centre) <= range_m).then_some(Stretch { from: 0.0, to: POINT_M })
            } else {
                segment.within(centre, range_m)
            };
            let is_on_level = |_: &Stretch| segment.level == region.level;
            near.extend(part.filter(is_on_level).map(|part| segment.part(part)));
            !is_wide || near.len() < MANY_SEGMENTS
        });
        if is_wide && near.len() == MANY_SEGMENTS {
            return None;
        }
        let (mut hidden, mut work) = (Vec::new(), 20 + faces as u64 + near.len() as u64);
        for segment in &near {
            hidden.clear();
            view.iter().for_each(|view| view.find_hidden(segment, segment.whole(), &mut hidden));
            for part in gaps(segment.whole(), &mut hidden) {
                visit(segment, majorant.gain(&segment.part(part)));
                work += majorant.work(part.to - part.from);
            }
        }
        Some(work)
    }

    /// A little more than a robot on a post gains on each link of a route.
    pub fn rate(&self, post: Post) -> Vec<LinkGain<f32>> {
        let mut gains = Vec::new();
        self.visit_gains(Region::of_post(post, 0.0), |segment, [gain, ..]| {
            gains.extend(self.instance.graph.links_on(segment.edge).iter().map(|&link| (link, gain)));
        });
        merge_by_index(&mut gains);
        gains.into_iter().map(|(link, gain)| LinkGain { link, gain }.rounded()).collect()
    }

    /// A convex limit on each route's gain at a region's corners, unless the region is too wide for one.
    pub fn route_gains(&self, region: Region) -> Option<Vec<Corners>> {
        let mut gains = vec![[0.0; 4]; self.mix.paths.len()];
        self.visit_gains(region, |segment, more| {
            for &route in self.routes_on(segment) {
                gains[route as usize].iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            }
        })?;
        Some(gains)
    }

    /// A load that no position in a region exceeds, and the work done.
    fn limit(&self, region: Region, Sums { gains, seen }: &mut Sums) -> Option<(f64, u64)> {
        gains.resize(self.mix.paths.len(), [0.0; 4]);
        let work = self.visit_gains(region, |segment, more| {
            for &route in self.routes_on(segment).filter(|_| more != [0.0; 4]) {
                let sum = &mut gains[route as usize];
                seen.extend((*sum == [0.0; 4]).then_some(route));
                sum.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
            }
        })? + seen.len() as u64;
        // With each ψ replaced by a tangent, the load is as convex as the gains, and so highest at a corner.
        let mut loads = [0.0; 4];
        for route in seen.drain(..).map(|route| route as usize) {
            let (gains, knee) = (std::mem::take(&mut gains[route]), &self.mix.knees[route]);
            let (psi, slope) = knee.psi(mean(gains));
            for (load, gain) in loads.iter_mut().zip(gains) {
                *load += self.mix.shares[route] * (psi + slope * (gain - mean(gains)));
            }
        }
        Some((peak(loads), work))
    }

    /// A little more than the load on a post.
    pub fn load(&self, post: Post, sums: &mut Sums) -> f64 {
        self.limit(Region::of_post(post, 0.0), sums).map_or(0.0, |(load, _)| load)
    }

    /// Bounds the load in a region, and samples one in four of those whose limit is clearly more than `enough`.
    pub fn bound(&self, region: Region, inherited: f64, enough: f64, kind: u32, sums: &mut Sums) -> Bounded {
        let (limit, work) = self.limit(region, sums).unwrap_or((inherited, 30));
        let mut bounded = Bounded { region, limit: limit.min(inherited), sample: 0.0, work };
        let radius = region.centre_and_radius().1;
        if radius == 0.0 {
            bounded.sample = bounded.limit;
        } else if bounded.limit > enough * SAMPLED
            && radius < 0.2 * self.optics.sensor.reach_m()
            && limit.to_bits() % 4 == 0
        {
            let sampled = region.sample(self.instance, kind).and_then(|it| self.limit(Region::of_post(it, 0.0), sums));
            (bounded.sample, bounded.work) = sampled.map_or((0.0, work), |(load, more)| (load, work + more));
        }
        bounded
    }
}
