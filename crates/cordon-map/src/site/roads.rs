//! Starts, goals and routes on a road network.

use std::cell::LazyCell;
use std::ops::Range;
use std::sync::Arc;

use cordon_core::{Network, Point};

use super::layout::Layout;
use super::locator::Located;
use super::roles::ByRole;
use crate::error::Result;
use crate::geometry::{Area, SAME_M};
use crate::network::{Foot, RoadIndex, Split, split};
use crate::scenario::Scenario;

/// A point is taken to lie on all that is within this distance of the nearest road or floor.
pub(super) const AS_NEAR_M: f64 = 0.5;

/// `off_road_m` tells how far a point is from the nearest floor. A place that holds no road gets no nodes.
pub(super) fn layout(
    scenario: &Scenario,
    whole: &Arc<Network>,
    places: &ByRole<Located>,
    off_road_m: impl Fn(Point) -> f64,
    warnings: &mut Vec<String>,
) -> Result<Layout> {
    let index = LazyCell::new(|| RoadIndex::new(whole, |_| true));
    let mut feet = Vec::new();
    let mut feet_of_place: Vec<Range<usize>> = Vec::new();
    let far_m = scenario.kinds().iter().map(|kind| kind.sensor.reach_m()).fold(f64::INFINITY, f64::min);
    let remarks = places.convert(|located| {
        let (first, mut remark) = (feet.len(), None);
        match located {
            Located::Node(_) => {}
            Located::Area { area, .. } => feet.extend(boundary_feet(whole, area)),
            Located::Point(position) => {
                // Every edge through the nearest point counts, such as both of two one-way edges on one line.
                let mut near = index.feet(*position).peekable();
                let to_floor = off_road_m(*position);
                if let Some(&Foot { point, .. }) =
                    near.peek().filter(|it| it.point.distance(*position) <= to_floor + AS_NEAR_M)
                {
                    let distance = point.distance(*position);
                    let as_near = near.take_while(|foot| foot.point.distance(*position) <= distance + SAME_M);
                    feet.extend(as_near.filter(|foot| foot.point.distance(point) <= SAME_M));
                    remark = (distance > far_m)
                        .then(|| format!("is {distance:.1} m from the nearest road, and was moved there"));
                } else if to_floor > far_m {
                    remark = Some(format!("is {to_floor:.1} m from where the intruder can be, and was moved there"));
                }
            }
        }
        feet_of_place.push(first..feet.len());
        Ok(remark)
    })?;
    remarks.warn(warnings, Option::clone);

    let Split { network, node_of_foot } = split(whole, &feet)?;
    let mut feet_of_place = feet_of_place.into_iter();
    let nodes = places.convert(|located| {
        let mut nodes = node_of_foot[feet_of_place.next().unwrap_or_default()].to_vec();
        match located {
            Located::Node(node) => nodes.push(*node),
            Located::Point(_) => {}
            Located::Area { area, .. } => {
                nodes.extend((0..network.nodes().len()).filter(|&node| area.contains(network.nodes()[node])))
            }
        }
        Ok(nodes)
    })?;
    Ok(Layout { network, nodes, map_nodes: whole.nodes().len(), floors: Vec::new() })
}

/// Every point at which a road meets an area's boundary.
fn boundary_feet(network: &Network, area: &Area) -> Vec<Foot> {
    let mut feet = Vec::new();
    for (edge, road) in network.edges().iter().enumerate() {
        let mut before_m = 0.0;
        for (a, b) in network.segments(road) {
            let length = a.distance(b);
            let foot = |along: f64| Foot { edge, along_m: before_m + along, point: a + (b - a) * (along / length) };
            feet.extend(area.crossings(a, b).into_iter().map(foot));
            before_m += length;
        }
    }
    feet
}
