//! A first scenario for a map: guard its middle against intruders from farther out.

use cordon_core::{Network, Point};
use cordon_map::{Bounds, Datum, Map, Occupancy, OccupancyGrid};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::wording::rounded;

/// Starts lie beyond this share of the way from the goal to the far end of the map.
const START_SHARE: f64 = 0.7;
/// On a city's map they stay this near, so that the first plan is quick and of some use.
const FARTHEST_START_M: f64 = 500.0;
const GOAL_SHARE: f64 = 0.2;
/// A road map that reaches farther than this from its middle gets a sensor for outdoors.
const OUTDOORS_M: f64 = 100.0;

/// The places of a first scenario.
pub struct Starter {
    centre: Point,
    /// How far the part of the map that holds the centre reaches from it.
    reach_m: f64,
    is_grid: bool,
    datum: Option<Datum>,
}

impl Starter {
    /// There is none for a floor plan with no free space.
    pub fn new(map: &Map) -> Option<Self> {
        let (part, centres) = match map {
            Map::Roads(roads) => largest_road_part(roads.network()),
            Map::Grid(grid) => {
                let part = largest_free_part(grid);
                (part.clone(), part)
            }
        };
        let middle = Bounds::of(part.iter().copied()).centre();
        let centre = centres.into_iter().min_by(|a, b| a.distance(middle).total_cmp(&b.distance(middle)))?;
        let reach_m = part.iter().map(|point| point.distance(centre)).fold(0.0, f64::max);
        Some(Self { centre, reach_m, is_grid: matches!(map, Map::Grid(_)), datum: map.datum() })
    }

    /// The scenario, for a map at `map_path`, which is already quoted for YAML.
    pub fn text(&self, map_path: &str) -> String {
        let centre = match self.datum.map(|datum| datum.to_lat_lon(self.centre)) {
            Some(place) => format!("lat: {}, lon: {}", rounded(place.lat, 7), rounded(place.lon, 7)),
            None => format!("x: {}, y: {}", rounded(self.centre.x, 2), rounded(self.centre.y, 2)),
        };
        let beyond_m = two_digits((START_SHARE * self.reach_m).min(FARTHEST_START_M));
        let radius_m = two_digits(GOAL_SHARE * beyond_m);
        let (sensor, speed_mps) = if self.reach_m > OUTDOORS_M && !self.is_grid {
            ("rate_hz: 0.3, sigma_m: 12, range_m: 36", "5.0")
        } else {
            ("rate_hz: 0.5, sigma_m: 1.5, range_m: 4.5", "1.0")
        };
        let options = if self.is_grid { GRID_OPTIONS } else { ROAD_OPTIONS };
        format!(
            "\
# A Cordon scenario. It solves as it stands, but its places and figures are guesses: put in your own.

# The map, relative to this file.
map: {map_path}

# What the intruder tries to reach, and where it may enter. A place is a node's name, a point, a point with
# radius_m (everything within) or beyond_m (everything farther away), or {{polygon: [[x, y], ...]}}.
# `cordon inspect MAP --report map.html` gives the coordinates under a click.
goals:
  - {{{centre}, radius_m: {radius_m}}}
starts:
  - {{{centre}, beyond_m: {beyond_m}}}

# The number of robots. `cordon sweep` shows what more or fewer would give.
defenders: 3

# Detections per second by distance. The guarantee is only as true as these figures.
# The models are disk, gaussian (with sigma_m) and exponential (with decay_m).
sensor: {{model: gaussian, {sensor}}}

intruder:
  speed_mps: {speed_mps}  # the fastest that you plan for
{options}
# separation_m: 1.0  # the least distance between two robots
"
        )
    }
}

const GRID_OPTIONS: &str = "  # radius_m: 0.15  # half the narrowest gap that it passes
  # crosses_unknown: true  # it may cross cells that were never mapped

# Robots stand on free cells, unless you list the allowed posts.
# placement: [{x: 0, y: 0}, {x: 5, y: 0}]
# robot_radius_m: 0.25  # the clearance that a post needs
# keep_out: mask.yaml  # cells that are closed to robots";

const ROAD_OPTIONS: &str = "
# Robots stand on the roads, unless you allow `anywhere` or list the posts.
# placement: anywhere
# roads:
#   snap_m: 0.5  # join lines that nearly meet
#   obey_one_way: true  # one-way roads bind the intruder";

/// Rounds down to two significant digits.
fn two_digits(value: f64) -> f64 {
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    rounded((value / unit + 1e-9).floor() * unit, 6)
}

/// The points of the widest part of a network from which the intruder can reach one same place, and the candidates
/// for that place.
fn largest_road_part(network: &Network) -> (Vec<Point>, Vec<Point>) {
    // Arcs point against the direction of travel, so that a search finds where the intruder can come from.
    let arcs = network.edges().iter().flat_map(|edge| {
        let (from, to) = (edge.from as u32, edge.to as u32);
        [Some((to, from)), (!edge.one_way).then_some((from, to))].into_iter().flatten()
    });
    let graph = DiGraph::<(), ()>::from_edges(arcs);
    let points = |nodes: &[NodeIndex]| nodes.iter().map(|node| network.nodes()[node.index()]).collect::<Vec<_>>();
    let span = |nodes: &[NodeIndex]| Bounds::of(points(nodes)).diagonal_m();
    // Where all roads are one-way each part is one node, and the last is one at which roads end.
    let parts = kosaraju_scc(&graph).into_iter().filter(|part| graph.neighbors(part[0]).next().is_some());
    let widest = parts.max_by(|a, b| span(a).total_cmp(&span(b))).unwrap_or_default();
    let mut holds = vec![false; network.nodes().len()];
    if let Some(&node) = widest.first() {
        let mut search = petgraph::visit::Bfs::new(&graph, node);
        while let Some(node) = search.next(&graph) {
            holds[node.index()] = true;
        }
    }
    let roads = network.edges().iter().filter(|edge| holds[edge.from] && holds[edge.to]);
    (roads.flat_map(|edge| network.polyline(edge)).collect(), points(&widest))
}

/// The centres of the blocks of free cells that make up the largest joined stretch of floor.
fn largest_free_part(grid: &OccupancyGrid) -> Vec<Point> {
    /// The default robot and the default intruder both fit into a free block of this side.
    const BLOCK_M: f64 = 0.55;
    const ENOUGH_BLOCKS: usize = 200_000;
    let frame = grid.frame();
    let side = (BLOCK_M / frame.resolution_m).ceil().max(1.0) as usize;
    // Blocks overlap, so that a corridor is found wherever it lies.
    let stride = (grid.data().len() / ENOUGH_BLOCKS).isqrt().clamp(1, side.div_ceil(2));
    let fitting = |cells: usize| cells.checked_sub(side).map_or(0, |room| room / stride + 1);
    let (columns, rows) = (fitting(frame.width), fitting(frame.height));
    let corner = |block: usize| (block % columns * stride, block / columns * stride);
    let is_free = |block: usize| {
        let (column, row) = corner(block);
        let cells = |row: usize| &grid.data()[row * frame.width + column..][..side];
        (row..row + side).flat_map(cells).all(|&value| Occupancy::from(value) == Occupancy::Free)
    };
    let mut unvisited: Vec<bool> = (0..columns * rows).map(is_free).collect();
    let mut largest = Vec::new();
    for seed in 0..unvisited.len() {
        let mut part = Vec::new();
        let mut waiting = vec![seed];
        while let Some(block) = waiting.pop() {
            if unvisited.get_mut(block).is_some_and(std::mem::take) {
                part.push(block);
                waiting.extend([block + columns, block.wrapping_sub(columns)]);
                waiting.extend((block % columns > 0).then(|| block - 1));
                waiting.extend((block % columns + 1 < columns).then_some(block + 1));
            }
        }
        if part.len() > largest.len() {
            largest = part;
        }
    }
    let centre = |(column, row): (usize, usize)| frame.centre(column + side / 2, row + side / 2);
    largest.into_iter().map(corner).map(centre).collect()
}
