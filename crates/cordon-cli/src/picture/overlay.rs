//! The plan on top of the map: starts, goals, routes and posts.

use std::collections::{BTreeMap, HashMap};

use cordon_core::{Edge, MixedRoute, Network, Point};
use cordon_map::Bounds;
use maud::{Markup, html};

use super::map_layer::{MapLayer, tiles};
use super::symbols::{self, End, Legend};
use super::view::Viewport;
use super::{captions, defences, posts};
use crate::results::scene::Scene;
use crate::results::spacing::spaced;
use crate::terminal::equipment::longest_range_m;

/// The least distance between two marks of a start or goal area, in pixels. A floor plan also shades the area.
const MARK_SPACING_ON_ROADS: f64 = 13.0;
const MARK_SPACING_ON_FLOORS: f64 = 32.0;
const FLOW_WIDTHS: f64 = 12.0;
/// Posts that span less than this share of the game are too crowded to tell apart when all of it is shown.
const CROWDED: f64 = 0.25;

/// All the posts and fixed sensors, with what they see.
pub fn post_bounds(scene: &Scene) -> Bounds {
    Bounds::of(post_outlines(scene))
}

fn post_outlines<'a>(scene: &'a Scene) -> impl Iterator<Item = Point> + 'a {
    let fixed = scene.fixed.iter().flat_map(|fixed| fixed.footprint.iter().chain([&fixed.sensor.at]));
    scene.posts.iter().flat_map(|post| post.footprint.iter().chain([&post.position])).chain(fixed).copied()
}

/// Where the game is played: on a city's map that may be a few streets. The intruder's mix is left out if it comes
/// from so far that the posts would be crowded.
pub fn bounds(scene: &Scene) -> Bounds {
    let goals = scene.game.goals.iter().map(|&goal| scene.game.network.nodes()[goal]);
    let openings = scene.openings.iter().map(|opening| opening.position);
    let routes = [scene.worst_route].into_iter().chain(scene.route_past_fixed).flat_map(|route| &route.points);
    let lines = routes.chain(scene.game.barriers.iter().flat_map(|barrier| &barrier.line)).copied();
    let core = Bounds::of(post_outlines(scene).chain(goals).chain(openings).chain(lines));
    let mix = scene.intruder_mix.iter().flat_map(|route| &route.points).copied();
    let all = Bounds::of(mix.chain([core.min, core.max]));
    if post_bounds(scene).diagonal_m() < CROWDED * all.diagonal_m() { core } else { all }
}

/// The posts with some room round them, and the goals unless they are far away or all round.
pub fn cordon_bounds(scene: &Scene) -> Bounds {
    let (posts, room) = (post_bounds(scene), Point::new(1.0, 1.0) * longest_range_m(scene.game));
    let cordon = Bounds { min: posts.min - room, max: posts.max + room };
    let goals = scene.game.goals.iter().map(|&goal| scene.game.network.nodes()[goal]);
    let with_goals = Bounds::of(goals.chain([cordon.min, cordon.max]));
    if cordon.diagonal_m() < CROWDED * with_goals.diagonal_m() { cordon } else { with_goals }
}

/// Shades the starts or the goals on squares and open ground.
pub fn patches(scene: &Scene, end: End, view: &Viewport) -> Markup {
    let street = scene.game.floors.iter().filter(|floor| floor.level == 0);
    let patches = street.flat_map(|floor| if matches!(end, End::Start) { &floor.starts } else { &floor.goals });
    html! { @for patch in patches { (end.patch(&view.path(patch.iter().cloned()))) } }
}

pub fn draw(scene: &Scene, layer: &MapLayer, view: &Viewport) -> Markup {
    let network = &scene.game.network;
    let ends = [(End::Start, "starts", &scene.game.starts), (End::Goal, "goals", &scene.game.goals)]
        .map(|(end, id, nodes)| (end, id, EndNodes::new(network, nodes)));
    let is_on_roads = matches!(layer, MapLayer::Roads(..));
    let street = scene.game.floors.iter().find(|floor| floor.level == 0 && is_on_roads);
    let spacing_m =
        if scene.game.floors.is_empty() { MARK_SPACING_ON_ROADS } else { MARK_SPACING_ON_FLOORS } / view.pixels_per_m;
    // The nodes that lead out of an area lie in a band, of which one row is enough.
    let spacing_m = spacing_m.max(street.map_or(0.0, |floor| 3.0 * floor.pitch_m));
    html! {
        // A floor plan shows these areas in the colour of its cells.
        @if is_on_roads { @for (end, _, area) in &ends { (area.draw(*end, layer, view)) } }
        @if is_on_roads { (patches(scene, End::Goal, view)) }
        (defences::shading(scene, view))
        (posts::footprints(scene, view))
        g #intruder-mix opacity="0.55" {
            @for (share, lines) in flows(scene.intruder_mix) { (symbols::flow(&view.path(lines), share)) }
        }
        g #worst-route { (symbols::worst_route(&view.path([scene.worst_route.points.clone()]))) }
        @if let Some(route) = scene.route_past_fixed {
            g #route-past-fixed { (symbols::route_past_fixed(&view.path([route.points.clone()]))) }
        }
        (defences::marks(scene, view))
        @for (end, id, area) in &ends {
            g id=(id) {
                @for point in area.marks(scene, spacing_m) {
                    g transform=(view.translation(point)) { g.mark { (end.mark()) } }
                }
            }
        }
        (posts::marks(scene, view))
        (captions::draw(&defences::captions(scene), view))
        @if !scene.openings.is_empty() { (openings(scene, view)) }
    }
}

pub fn legend(scene: &Scene) -> Legend {
    let ends = [(End::Start, "Start: a way in"), (End::Goal, "Goal: what is guarded")];
    let mut entries: Legend = ends.map(|(end, label)| (end.mark(), label.into())).into();
    entries.extend(posts::legend(scene));
    entries.extend(defences::legend(scene));
    let others = [
        (true, symbols::worst_route("M-10 0h20"), "Worst route"),
        (scene.route_past_fixed.is_some(), symbols::route_past_fixed("M-7 0h15"), "Worst route with no robots"),
        (!scene.intruder_mix.is_empty(), symbols::flow("M-8 0h16", 0.1), "Intruder's mix of routes"),
        (!scene.openings.is_empty(), symbols::opening(), "No wall, yet taken as closed"),
    ];
    entries.extend(others.into_iter().filter(|&(is_there, ..)| is_there).map(|(_, mark, label)| (mark, label.into())));
    entries
}

/// Every opening is traced, and as many are marked as there is room for, the worst first.
fn openings(scene: &Scene, view: &Viewport) -> Markup {
    let dots = scene.openings.iter().flat_map(|opening| &opening.points).map(|&point| [point]);
    let positions = scene.openings.iter().map(|opening| opening.position);
    html! {
        g #openings {
            (symbols::opening_trace(&view.path(dots)))
            @for point in spaced(positions, MARK_SPACING_ON_FLOORS / view.pixels_per_m) {
                g transform=(view.translation(point)) { g.mark { (symbols::opening()) } }
            }
        }
    }
}

/// The starts or the goals. They may be a few nodes or most of a city.
struct EndNodes<'a> {
    network: &'a Network,
    nodes: &'a [usize],
    holds: Vec<bool>,
}

impl<'a> EndNodes<'a> {
    fn new(network: &'a Network, nodes: &'a [usize]) -> Self {
        let mut holds = vec![false; network.nodes().len()];
        nodes.iter().for_each(|&node| holds[node] = true);
        Self { network, nodes, holds }
    }

    /// Colours the edges within the area, and dots its rim, so that no way in is hidden for lack of a mark.
    fn draw(&self, end: End, layer: &MapLayer, view: &Viewport) -> Markup {
        let within = self
            .network
            .edges()
            .iter()
            .filter(|edge| !edge.is_lattice() && self.holds[edge.from] && self.holds[edge.to]);
        html! {
            g stroke-opacity="0.6" {
                @for tile in tiles(self.network, within, view) { (end.area(&tile, layer.line_width())) }
            }
            (end.area(&view.path(self.rim(|edge| !edge.is_lattice()).map(|point| [point])), 3.5))
        }
    }

    /// The nodes that have an edge leading out of the area.
    fn rim(&self, counts: fn(&Edge) -> bool) -> impl Iterator<Item = Point> {
        let leading_out =
            self.network.edges().iter().filter(|edge| counts(edge) && self.holds[edge.from] != self.holds[edge.to]);
        let mut rim: Vec<usize> =
            leading_out.map(|edge| if self.holds[edge.from] { edge.from } else { edge.to }).collect();
        if rim.is_empty() {
            rim.extend(self.nodes.first());
        }
        rim.sort_unstable();
        rim.dedup();
        rim.into_iter().map(|node| self.network.nodes()[node])
    }

    /// As many points of the rim as can be marked without overlap, beginning with the worst route's end.
    fn marks(&self, scene: &Scene, spacing_m: f64) -> Vec<Point> {
        let ends = [scene.worst_route.points.first(), scene.worst_route.points.last()];
        let mut rim: Vec<Point> = self.rim(|_| true).collect();
        rim.sort_by_key(|point| !ends.contains(&Some(point)));
        spaced(rim, spacing_m).collect()
    }
}

/// The stretches that the mix passes, each once, in groups of about the same probability.
fn flows(mix: &[MixedRoute]) -> Vec<(f64, Vec<Vec<Point>>)> {
    let stretch = |pair: &[Point]| (pair[0].key().min(pair[1].key()), pair[0].key().max(pair[1].key()));
    let mut shares: HashMap<_, f64> = HashMap::new();
    for route in mix {
        route.points.windows(2).for_each(|pair| *shares.entry(stretch(pair)).or_default() += route.probability);
    }
    let mut groups: BTreeMap<u32, Vec<Vec<Point>>> = BTreeMap::new();
    for pair in mix.iter().flat_map(|route| route.points.windows(2)) {
        let Some(share) = shares.remove(&stretch(pair)) else { continue };
        let lines = groups.entry((share.min(1.0).sqrt() * FLOW_WIDTHS).round() as u32).or_default();
        match lines.last_mut() {
            Some(line) if line.last() == Some(&pair[0]) => line.push(pair[1]),
            _ => lines.push(pair.to_vec()),
        }
    }
    groups.into_iter().map(|(width, lines)| ((f64::from(width) / FLOW_WIDTHS).powi(2), lines)).collect()
}
