//! The bounding step: a limit on the load, Σ σ ψ(g), of one robot anywhere in a region.

use std::collections::BTreeSet;

use super::occlusion::{cut_off_hidden, in_view};
use super::region::{Region, Shape};
use super::route_mix::RouteMix;
use crate::collections::{Table, Tally, peak};
use crate::exposure::{Exposure, FieldOfView, Instance, Optics, Segment, around};
use crate::model::{Placement, Point, Post, Sensor};

/// Headings are split if their spread accounts for this share of how far a limit lies above the load at the centre.
const TURNING_SHARE: f64 = 0.4;
const LEAST_SPREAD_RAD: f64 = 1e-5;

pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    mix: &'a RouteMix,
    kind: u32,
    optics: Optics,
    by_link: Table<u32>,
    /// Routes crowd under a roof, where a robot would seem to see them all if it were not blind.
    in_the_open: Option<Exposure>,
}

pub(super) struct Scratch {
    links: Tally,
    routes: Tally,
    slopes: Vec<f64>,
}

/// What is known of a region.
pub(super) struct Bounded {
    pub region: Region,
    /// No position in it has a higher load.
    pub limit: f64,
    /// About the load at the centre, if it was worth working out.
    pub sample: f64,
    /// In segments integrated.
    pub work: u64,
}

impl<'a> Relaxation<'a> {
    pub fn new(instance: &'a Instance, mix: &'a RouteMix, kind: u32) -> Self {
        let (optics, by_link) = (*instance.exposure.optics(kind), mix.by_link(instance.graph.links.len()));
        let whole = Self { instance, mix, kind, optics, by_link, in_the_open: None };
        Self { in_the_open: instance.exposure.outside_polygons(|segment| whole.is_used(segment)), ..whole }
    }

    pub fn scratch(&self) -> Scratch {
        let routes = self.mix.paths.len();
        Scratch { links: Tally::new(self.by_link.len()), routes: Tally::new(routes), slopes: vec![0.0; routes] }
    }

    fn is_used(&self, segment: &Segment) -> bool {
        self.instance.graph.links_on(segment.edge).iter().any(|&link| !self.by_link[link].is_empty())
    }

    /// The load, given the gain on each segment. Leaves each route's gain in the scratch.
    fn load(&self, near: &[Segment], gain: impl Fn(usize) -> f64, scratch: &mut Scratch) -> f64 {
        scratch.links.clear();
        scratch.routes.clear();
        for (index, segment) in near.iter().enumerate() {
            let gain = gain(index);
            self.instance.graph.links_on(segment.edge).iter().for_each(|&link| scratch.links.add(link, gain));
        }
        for (link, gain) in scratch.links.iter().filter(|&(_, gain)| gain > 0.0) {
            self.by_link[link].iter().for_each(|&route| scratch.routes.add(route, gain));
        }
        let mut load = 0.0;
        for (route, gain) in scratch.routes.iter() {
            let (psi, slope) = self.mix.knees[route as usize].psi(gain);
            load += self.mix.shares[route as usize] * psi;
            scratch.slopes[route as usize] = self.mix.shares[route as usize] * slope;
        }
        load
    }

    /// Bounds the load in a region. It may stop at any limit below `enough`.
    pub fn bound(&self, region: Region, inherited: f64, enough: f64, scratch: &mut Scratch) -> Bounded {
        let (sensor, (centre, radius)) = (&self.optics.sensor, region.centre_and_radius());
        let range = sensor.range_m();
        let nearest_m = |segment: &Segment| segment.nearest(centre).distance(centre) - radius;
        let too_many = if radius > 0.7 * sensor.reach_m() { 48 } else { usize::MAX };
        let mut near: Vec<Segment> = Vec::new();
        self.in_the_open.as_ref().unwrap_or(&self.instance.exposure).visit_segments(
            around(centre, range + radius),
            |segment| {
                if segment.level == region.level && nearest_m(segment) < range && self.is_used(segment) {
                    // The intruder can pause at the tail, so the bound need look no further.
                    near.push(if segment.is_pause() { Segment { length: 0.0, ..*segment } } else { *segment });
                }
                near.len() < too_many
            },
        );
        let mut bounded = Bounded { region, limit: inherited, sample: 0.0, work: 8 + near.len() as u64 / 4 };
        if near.len() == too_many {
            return bounded;
        }
        // All that is in view from some position of the region, with a heading within `spread_rad` of its middle one.
        let field = |apex: Point, spread_rad: f64| {
            FieldOfView::new(apex, region.heading_rad, self.optics.half_rad() + spread_rad)
        };
        let swept = |spread_rad: f64| field(centre, spread_rad).map(|field| field.swept(&region.corners()));
        if self.optics.is_camera() {
            near = in_view(&near, swept(region.spread_rad));
        }
        bounded.work += cut_off_hidden(&self.instance.exposure, range, region, &mut near);
        let pass = near.len() as u64;

        // From anywhere in the region, a segment gives no more than one of its length that is centred on the robot
        // and passes it as closely as this one can.
        let centred = |segment: &Segment| {
            if segment.is_pause() {
                return sensor.rate_hz_at(nearest_m(segment).max(0.0)) * segment.pause_s;
            }
            sensor.line_integral(nearest_m(segment).max(0.0), -segment.length / 2.0, segment.length / 2.0)
                * segment.seconds_per_m
        };
        let widened = |by: f64| sensor.with_range(range + by);
        let from_centre = |segment: &Segment| match *sensor {
            Sensor::Disk { .. } => segment.gain(&widened(radius), centre),
            Sensor::Exponential { decay_m, .. } if radius < 5.0 * decay_m => {
                segment.gain(&widened(radius), centre) * (radius / decay_m).exp()
            }
            _ if radius == 0.0 => segment.gain(sensor, centre),
            _ => f64::INFINITY,
        };
        let sigma = if let Sensor::Gaussian { sigma_m, .. } = *sensor { sigma_m } else { 0.0 };
        let small = 0.0 < radius && radius < 0.8 * sigma;
        if !small || near.len() < 4 {
            let load = self.load(&near, |index| centred(&near[index]).min(from_centre(&near[index])), scratch);
            (bounded.limit, bounded.work) = (bounded.limit.min(load), bounded.work + pass);
        }
        if small && bounded.limit > enough {
            // A Gaussian is a convex function of the robot's position, times a factor between 1/κ and 1 in the
            // region. With each ψ replaced by a tangent the load is convex too, and so highest at a corner.
            let (kappa, wide) = ((0.5 * (radius / sigma).powi(2)).exp(), widened(2.0 * radius));
            let at_corner = |corner: Point| near.iter().map(|segment| kappa * segment.gain(&wide, corner)).collect();
            let gains: Vec<Vec<f64>> = region.corners().into_iter().map(at_corner).collect();
            let mean: Vec<f64> = (0..near.len())
                .map(|index| gains.iter().map(|gain| gain[index]).sum::<f64>() / gains.len() as f64)
                .collect();
            let load = self.load(&near, |index| mean[index], scratch);
            let slope = |segment: &Segment| {
                let routes = self.instance.graph.links_on(segment.edge).iter().flat_map(|&link| &self.by_link[link]);
                routes.map(|&route| scratch.slopes[route as usize]).sum()
            };
            let slopes: Vec<f64> = near.iter().map(slope).collect();
            let rise = peak(
                gains.iter().map(|gain| (0..near.len()).map(|index| slopes[index] * (gain[index] - mean[index])).sum()),
            );
            (bounded.limit, bounded.work) = (bounded.limit.min(load + rise), bounded.work + pass * gains.len() as u64);
        }
        if bounded.limit > enough && radius < 0.3 * sensor.reach_m() {
            let (allowed, middle) = (&self.instance.allowed, region.post_at(centre, self.kind));
            let mut turning = 0.0;
            if self.optics.is_camera() {
                let load = |near: &[Segment], scratch: &mut Scratch| {
                    self.load(near, |it| near[it].gain(sensor, centre), scratch)
                };
                let ahead = in_view(&near, swept(0.0));
                turning = load(&near, scratch) - load(&ahead, scratch);
                (near, bounded.work) = (ahead, bounded.work + 2 * pass);
            }
            let sample = match (region.shape, &allowed.placement) {
                (Shape::Box(..), Placement::Cells(cells)) if cells.contains(centre) => Some(middle),
                (Shape::Box(..), _) => allowed.nearest(middle, radius),
                (Shape::Stretch(..), _) => Some(middle),
            };
            if let Some(post @ Post { at, .. }) = sample.filter(|post| allowed.is_free(post.at)) {
                if self.optics.is_camera() {
                    near = in_view(&near, field(at, 0.0));
                }
                bounded.work += cut_off_hidden(&self.instance.exposure, range, Region::of_post(post), &mut near);
                bounded.sample = self.load(&near, |index| near[index].gain(sensor, at), scratch);
                bounded.work += pass;
            }
            bounded.region.turns_next = self.optics.is_camera()
                && region.spread_rad > LEAST_SPREAD_RAD
                && turning >= TURNING_SHARE * (bounded.limit - bounded.sample);
        }
        bounded
    }

    /// Regions that hold every allowed position with any load.
    pub fn first_regions(&self) -> Vec<Region> {
        let Instance { allowed, exposure, .. } = self.instance;
        if matches!(allowed.placement, Placement::Posts(_)) {
            return allowed.listed().map(Region::of_post).collect();
        }
        let levels: BTreeSet<i32> = exposure.segments.iter().filter(|it| self.is_used(it)).map(|it| it.level).collect();
        let whole = |level: i32| {
            let (low, high) = self.instance.surroundings(|segment| segment.level == level && self.is_used(segment))?;
            allowed.may_allow_some(level, low, high).then_some(Region::new(level, Shape::Box(low, high)))
        };
        levels.into_iter().filter_map(whole).collect()
    }
}
