//! What the site has of its own: fixed sensors, barriers, the goals' worth, and where a detection comes too late.

use cordon_core::{Barrier, Game, Point, Stake, polyline_length_m};
use cordon_map::Bounds;
use maud::{Markup, html};

use super::symbols::{self, Legend};
use super::view::Viewport;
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

/// The words of [`marks`] and of the goals, each with its place, the most important first.
pub fn captions(scene: &Scene) -> Vec<(Point, String)> {
    let goal = |stake: &Stake| {
        let value = scene.game.has_unequal_goals().then(|| format!("worth {}", short(stake.value)));
        let work = (stake.delay_s > 0.0).then(|| format!("{} s of work", short(stake.delay_s)));
        let facts = value.into_iter().chain(work).reduce(|value, work| format!("{value}, {work}"))?;
        Some((
            middle_of_goal(scene.game, stake)?,
            format!("{}: {facts}", abridged(&one_line(&stake.name), LONGEST_NAME)),
        ))
    };
    let barriers = scene.game.barriers.iter().map(|it| (middle_of_barrier(it), format!("{} s", short(it.delay_s))));
    let fixed = scene.fixed.iter().enumerate().map(|(index, fixed)| (fixed.sensor.at, fixed_name(index)));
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

/// The goal's node that is nearest to its middle, which in a ring or an L is not in it.
fn middle_of_goal(game: &Game, stake: &Stake) -> Option<Point> {
    let points = stake.nodes.iter().map(|&node| game.network.nodes()[node]);
    let middle = Bounds::of(points.clone()).centre();
    points.min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))
}

fn middle_of_barrier(barrier: &Barrier) -> Point {
    let mut left_m = polyline_length_m(&barrier.line) / 2.0;
    for side in barrier.line.windows(2) {
        let length_m = side[0].distance(side[1]);
        if left_m < length_m {
            return side[0] + (side[1] - side[0]) * (left_m / length_m);
        }
        left_m -= length_m;
    }
    barrier.line.first().copied().unwrap_or_default()
}
