//! The bounding step: a limit on the load, Σ σ ψ(g), of one robot anywhere in a region.

use std::collections::BTreeSet;
use std::f64::consts::PI;

use super::all_round::{AllRound, Sums};
use super::fringe::{Edges, Fringe};
use super::occlusion::{cut_off_hidden, in_view};
use super::region::{Bounded, Region, Shape};
use super::route_mix::RouteMix;
use crate::collections::{Table, Tally, peak};
use crate::exposure::{Exposure, FieldOfView, Instance, Optics, Segment, around};
use crate::model::{Placement, Point, Post, Sensor};

pub(super) struct Relaxation<'a> {
    instance: &'a Instance,
    mix: &'a RouteMix,
    kind: u32,
    optics: Optics,
    by_link: Table<u32>,
    /// With only the segments of the routes, less what is under a roof. Routes crowd there, and a robot would seem to see
    /// them all if it were not blind.
    exposure: Exposure,
}

pub(super) struct Scratch {
    links: Tally,
    routes: Tally,
    slopes: Vec<f64>,
    sums: Sums,
    /// The last positions bounded, and the segments in their range, which serve again for other headings.
    in_range: (Option<(i32, Shape)>, Vec<Segment>),
}

impl<'a> Relaxation<'a> {
    pub fn new(instance: &'a Instance, mix: &'a RouteMix, kind: u32) -> Self {
        let (optics, by_link) = (*instance.exposure.optics(kind), mix.by_link(instance.graph.links.len()));
        let whole = Self { instance, mix, kind, optics, by_link, exposure: (*instance.exposure).clone() };
        Self { exposure: instance.exposure.outside_polygons(|segment| whole.is_used(segment)), ..whole }
    }

    pub fn scratch(&self) -> Scratch {
        let routes = self.mix.paths.len();
        Scratch {
            links: Tally::new(self.by_link.len()),
            routes: Tally::new(routes),
            slopes: vec![0.0; routes],
            sums: Sums::default(),
            in_range: Default::default(),
        }
    }

    /// The bounding step for this kind, if it sees all round and is on a floor.
    pub fn all_round(&self) -> Option<AllRound<'_>> {
        let suits = self.instance.is_kind_all_round_on_floor(self.kind);
        suits.then(|| AllRound { optics: self.optics, ..self.exactly_all_round() })
    }

    /// That step on any map, for a robot that sees all round and is exactly on its post.
    pub fn exactly_all_round(&self) -> AllRound<'_> {
        let Self { instance, mix, optics, ref by_link, ref exposure, .. } = *self;
        AllRound { instance, exposure, optics: optics.exact(), mix, by_link }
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

    /// How fast the last [`load`](Self::load) rises with the gain on one of its segments.
    fn slope_on(&self, segment: &Segment, scratch: &Scratch) -> f64 {
        let routes = self.instance.graph.links_on(segment.edge).iter().flat_map(|&link| &self.by_link[link]);
        routes.map(|&route| scratch.slopes[route as usize]).sum()
    }

    /// Bounds the load in a region. It may stop at any limit below `enough`.
    pub fn bound(&self, region: Region, inherited: f64, enough: f64, scratch: &mut Scratch) -> Bounded {
        if let Some(all_round) = self.all_round() {
            return all_round.bound(region, inherited, enough, self.kind, &mut scratch.sums);
        } else if self.instance.is_vast() && !self.optics.is_camera() && self.exposure.walls.is_empty() {
            return self.exactly_all_round().bound(region, inherited, enough, self.kind, &mut scratch.sums);
        }
        let (sensor, (centre, radius)) = (&self.optics.sensor, region.centre_and_radius());
        let (range, half_rad) = (sensor.range_m(), self.optics.half_rad());
        let too_many = if radius > 0.7 * sensor.reach_m() { 48 } else { usize::MAX };
        if scratch.in_range.0 != Some((region.level, region.shape)) {
            scratch.in_range = (Some((region.level, region.shape)), self.in_range(region, too_many));
        }
        let in_range = &scratch.in_range.1;
        let mut bounded = Bounded { region, limit: inherited, sample: 0.0, work: 8 + in_range.len() as u64 / 4 };
        if in_range.len() == too_many {
            return bounded;
        }
        let mut near = match FieldOfView::new(centre, region.heading_rad, half_rad + region.spread_rad) {
            Some(field) => in_view(in_range, field.swept(&region.corners())),
            None => in_range.clone(),
        };
        bounded.work += cut_off_hidden(&self.instance.exposure, range, region, &mut near);
        let (pass, edges) = (near.len() as u64, Edges::new(region, half_rad));

        let is_small = matches!(*sensor, Sensor::Gaussian { sigma_m, .. } if 0.0 < radius && radius < 0.8 * sigma_m);
        if !is_small || near.len() < 4 {
            let load = self.load(&near, |index| self.most_gain(&near[index], centre, radius), scratch);
            (bounded.limit, bounded.work) = (bounded.limit.min(load), bounded.work + pass);
        }
        if (is_small || edges.is_some()) && bounded.limit > enough {
            // With each ψ replaced by a tangent, the load is as convex as the gains, and so highest at a corner.
            let gains = self.convex_gains(region, &near, is_small, edges.as_ref());
            let mean: Vec<f64> = (0..near.len())
                .map(|index| gains.iter().map(|gain| gain[index]).sum::<f64>() / gains.len() as f64)
                .collect();
            let load = self.load(&near, |index| mean[index], scratch);
            let slopes: Vec<f64> = near.iter().map(|segment| self.slope_on(segment, scratch)).collect();
            let rise = peak(
                gains.iter().map(|gain| (0..near.len()).map(|index| slopes[index] * (gain[index] - mean[index])).sum()),
            );
            (bounded.limit, bounded.work) = (bounded.limit.min(load + rise), bounded.work + pass * gains.len() as u64);
        }
        // The load at one of very many headings says little.
        if bounded.limit > enough
            && radius < 0.3 * sensor.reach_m()
            && region.spread_rad < 0.15
            && let Some(post @ Post { at, .. }) = region.sample(self.instance, self.kind)
        {
            if let Some(field) = FieldOfView::new(at, region.heading_rad, half_rad) {
                near = in_view(&near, field);
            }
            bounded.work += cut_off_hidden(&self.instance.exposure, range, Region::of_post(post, 0.0), &mut near);
            bounded.sample = self.load(&near, |index| near[index].gain(sensor, at), scratch);
            bounded.work += pass;
        }
        bounded
    }

    /// The segments of routes that are in range of a region, up to `too_many`.
    fn in_range(&self, region: Region, too_many: usize) -> Vec<Segment> {
        let (range, (centre, radius), mut near) =
            (self.optics.sensor.range_m(), region.centre_and_radius(), Vec::new());
        self.exposure.segments.visit(around(centre, range + radius), |segment| {
            if segment.level == region.level && nearest_m(segment, centre, radius) < range {
                // The intruder can pause at the tail, so the bound need look no further.
                near.push(if segment.is_pause() { Segment { length: 0.0, ..*segment } } else { *segment });
            }
            near.len() < too_many
        });
        near
    }

    /// No less than a segment gives from anywhere within `radius` of a centre.
    fn most_gain(&self, segment: &Segment, centre: Point, radius: f64) -> f64 {
        let (sensor, nearest_m) = (&self.optics.sensor, nearest_m(segment, centre, radius).max(0.0));
        if segment.is_pause() {
            return sensor.rate_hz_at(nearest_m) * segment.pause_s;
        }
        // That of one of its length which is centred on the robot, and passes it as closely as this one can.
        let centred =
            sensor.line_integral(nearest_m, -segment.length / 2.0, segment.length / 2.0) * segment.seconds_per_m;
        let widened = sensor.with_range(sensor.range_m() + radius);
        centred.min(match *sensor {
            Sensor::Disk { .. } => segment.gain(&widened, centre),
            Sensor::Exponential { decay_m, .. } if radius < 5.0 * decay_m => {
                segment.gain(&widened, centre) * (radius / decay_m).exp()
            }
            _ if radius == 0.0 => segment.gain(sensor, centre),
            _ => f64::INFINITY,
        })
    }

    /// For each corner of a region, the value there of a convex function that is no less than each segment's gain. With
    /// `edges`, each corner of its positions is two: with the first heading, and with the last.
    fn convex_gains(&self, region: Region, near: &[Segment], is_small: bool, edges: Option<&Edges>) -> Vec<Vec<f64>> {
        let (sensor, corners, (centre, radius)) = (&self.optics.sensor, region.corners(), region.centre_and_radius());
        // A Gaussian is a convex function of the robot's position, times a factor between 1/κ and 1 in the region.
        let sigma_m = if let Sensor::Gaussian { sigma_m, .. } = *sensor { sigma_m } else { f64::INFINITY };
        let (kappa, wide) =
            ((0.5 * (radius / sigma_m).powi(2)).exp(), sensor.with_range(sensor.range_m() + 2.0 * radius));
        let Some(edges) = edges else {
            return corners
                .iter()
                .map(|&corner| near.iter().map(|it| kappa * it.gain(&wide, corner)).collect())
                .collect();
        };
        let mut gains = vec![Vec::with_capacity(near.len()); 2 * corners.len()];
        for segment in near {
            let (middle, fringes) = edges.divide(segment);
            let middle = segment.part(middle);
            let most = if is_small { 0.0 } else { self.most_gain(&middle, centre, radius) };
            let per_m = |fringe: &Fringe| {
                sensor.rate_hz_at(nearest_m(&segment.part(fringe.stretch), centre, radius).max(0.0))
                    * segment.seconds_per_m
            };
            let fringes = fringes.map(|fringe| fringe.map(|fringe| (per_m(&fringe), fringe.lengths)));
            for (index, &corner) in corners.iter().enumerate() {
                let whole = if is_small { kappa * quick_gain(&middle, &wide, sigma_m, corner) } else { most };
                for heading in 0..2 {
                    let ends = fringes.iter().flatten().map(|(per_m, lengths)| per_m * lengths[index][heading]);
                    gains[2 * index + heading].push(whole + ends.sum::<f64>());
                }
            }
        }
        gains
    }

    /// Regions that hold every allowed position with any load.
    pub fn first_regions(&self) -> Vec<Region> {
        let Instance { allowed, exposure, .. } = self.instance;
        let spread_rad = if self.optics.is_camera() { PI } else { 0.0 };
        if matches!(allowed.placement, Placement::Posts(_)) {
            return allowed.listed().map(|post| Region::of_post(post, spread_rad)).collect();
        }
        let levels: BTreeSet<i32> = exposure.segments.all().filter(|it| self.is_used(it)).map(|it| it.level).collect();
        let whole = |level: i32| {
            let (low, high) = self.instance.surroundings(|segment| segment.level == level && self.is_used(segment))?;
            allowed.may_allow_some(level, low, high).then_some(Region::new(level, Shape::Box(low, high), spread_rad))
        };
        levels.into_iter().filter_map(whole).collect()
    }
}

/// No less than a Gaussian's gain on a segment. On a short one it is within 1% of that, and needs no error function.
fn quick_gain(segment: &Segment, sensor: &Sensor, sigma_m: f64, robot: Point) -> f64 {
    if segment.is_pause() || segment.length > 0.4 * sigma_m {
        return segment.gain(sensor, robot);
    }
    // The rate's logarithm lies below its tangent at the middle, and sinh(x) / x below e^(x² / 6).
    let offset = (segment.at(segment.length / 2.0) - robot) * (1.0 / sigma_m);
    let tilt = offset.dot(segment.unit) * segment.length / (2.0 * sigma_m);
    sensor.rate_hz_at(0.0)
        * (tilt * tilt / 6.0 - offset.dot(offset) / 2.0).exp()
        * segment.length
        * segment.seconds_per_m
}

/// How near a segment comes to a disc, which is negative if it enters it.
fn nearest_m(segment: &Segment, centre: Point, radius: f64) -> f64 {
    segment.nearest(centre).distance(centre) - radius
}
