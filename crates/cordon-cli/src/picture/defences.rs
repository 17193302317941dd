//! What the site has of its own: fixed sensors, barriers, the goals' worth, and where a detection comes too late.

use cordon_core::{Barrier, Network, Point, Stake, polyline_length_m};
use cordon_map::Bounds;
use maud::{Markup, html};

use super::captions::Caption;
use super::symbols::{self, Legend};
use super::view::Viewport;
use crate::results::headings::direction;
use crate::results::scene::{Scene, fixed_name};
use crate::terminal::equipment::sensor;
use crate::terminal::wording::{abridged, angle, one_line, short};

/// The most letters of a goal's name that stand on the map.
const LONGEST_NAME: usize = 24;

/// What lies under the posts' footprints.
pub fn shading(scene: &Scene, view: &Viewport) -> Markup {
    let late = &scene.late;
    html! {
        @if !late.is_empty() {
            g #late {
                @if !late.areas.is_empty() {
                    (symbols::late_area("hatching", &view.path(late.areas.iter().flatten().cloned())))
                }
                @if !late.roads.is_empty() { (symbols::late_road(&view.path(late.roads.iter().cloned()))) }
            }
        }
        @if !scene.fixed.is_empty() {
            g #fixed-footprints {
                @for fixed in &scene.fixed { (symbols::fixed_footprint(&view.path([fixed.footprint.clone()]))) }
            }
        }
    }
}

/// What lies over the routes.
pub fn marks(scene: &Scene, view: &Viewport) -> Markup {
    html! {
        @if !scene.game.barriers.is_empty() {
            g #barriers {
                @for barrier in &scene.game.barriers {
                    g.barrier {
                        title { "Barrier: " (short(barrier.delay_s)) " s to cross" }
                        (symbols::barrier(&view.path([barrier.line.clone()])))
                    }
                }
            }
        }
        @if !scene.fixed.is_empty() {
            g #fixed-sensors {
                @for (index, fixed) in scene.fixed.iter().enumerate() {
                    g.fixed-sensor transform=(view.translation(fixed.sensor.at)) {
                        title {
                            (fixed_name(index)) ": " (sensor(fixed.sensor.sensor, fixed.sensor.fov_deg))
                            @if let Some(heading_deg) = fixed.heading_deg { ", heading " (angle(heading_deg)) }
                        }
                        g.mark { (symbols::fixed_sensor(fixed.heading_deg)) }
                    }
                }
            }
        }
    }
}

/// The words for the goals, the barriers and the fixed sensors, the most important first.
pub fn captions(scene: &Scene) -> Vec<Caption> {
    let goal = |stake: &Stake| {
        let value = scene.game.has_unequal_goals().then(|| format!("worth {}", short(stake.value)));
        let work = (stake.delay_s > 0.0).then(|| format!("{} s of work", short(stake.delay_s)));
        let facts = value.into_iter().chain(work).reduce(|value, work| format!("{value}, {work}"))?;
        let text = format!("{}: {facts}", abridged(&one_line(&stake.name), LONGEST_NAME));
        Some(Caption { at: middle_of_goal(&scene.game.network, stake)?, text, is_beside: false })
    };
    let barrier = |barrier: &Barrier| {
        let (at, along) = middle_of_line(&barrier.line)?;
        Some(Caption { at, text: format!("{} s", short(barrier.delay_s)), is_beside: along.y.abs() > along.x.abs() })
    };
    let fixed = scene.fixed.iter().enumerate().map(|(index, fixed)| Caption {
        at: fixed.sensor.at,
        text: fixed_name(index),
        is_beside: fixed.heading_deg.is_some_and(|heading_deg| direction(heading_deg).y < -0.7),
    });
    let barriers = scene.game.barriers.iter().filter_map(barrier);
    scene.stakes().iter().filter_map(goal).chain(barriers).chain(fixed).collect()
}

pub fn legend(scene: &Scene) -> Legend {
    let mut entries = Legend::new();
    if !scene.fixed.is_empty() {
        let has_camera = scene.fixed.iter().any(|fixed| fixed.heading_deg.is_some());
        entries.push((
            symbols::in_legend(&symbols::fixed_sensor(has_camera.then_some(0.0)), has_camera),
            "Fixed sensor".into(),
        ));
        entries
            .push((symbols::fixed_footprint(symbols::outline_sample(has_camera)), "What a fixed sensor sees".into()));
    }
    if !scene.game.barriers.is_empty() {
        entries.push((symbols::barrier("M-10 0h20"), "Barrier, with its delay".into()));
    }
    if !scene.late.is_empty() {
        let on_roads = scene.late.areas.is_empty();
        let symbol =
            if on_roads { symbols::late_road("M-10 0h20") } else { symbols::late_area("sample", "M-10 -7h20v14h-20Z") };
        let label = if scene.game.stakes.len() > 1 { "Seen too late for some goal" } else { "Seen too late" };
        entries.push((symbol, label.into()));
    }
    entries
}

/// The point of a goal that is nearest to its middle, which in a ring or an L is not in it.
fn middle_of_goal(network: &Network, stake: &Stake) -> Option<Point> {
    let nodes = stake.nodes.iter().map(|&node| network.nodes()[node]);
    let middle = Bounds::of(nodes.clone()).centre();
    let roads = stake.edges.iter().flat_map(|&edge| network.segments(&network.edges()[edge]));
    let points = nodes.chain(roads.map(|(from, to)| middle.nearest_on_segment(from, to)));
    points.min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))
}

/// The point halfway along a line, and the line's direction there.
fn middle_of_line(line: &[Point]) -> Option<(Point, Point)> {
    let mut left_m = polyline_length_m(line) / 2.0;
    line.windows(2).find_map(|side| {
        let (along, length_m) = (side[1] - side[0], side[0].distance(side[1]));
        left_m -= length_m;
        (left_m < 0.0).then(|| (side[1] + along * (left_m / length_m), along))
    })
}
