//! Where a grid's floor ends in unknown cells, and which of those places the unknown may join.

use std::collections::{BTreeMap, VecDeque};

use cordon_core::Point;
use rustc_hash::FxHashSet;

use crate::geometry::{Area, Raster};
use crate::map::{OccupancyGrid, Space};

const NONE: u32 = u32::MAX;
/// Two places are joined by the floor if a walk between them keeps this near, beyond the intruder's width.
const DETOUR_M: f64 = 1.0;

/// The ways that the intruder would have besides the lattice, if unknown cells were open.
#[derive(Clone, Debug, Default)]
pub(super) struct Frontier {
    /// How many connected parts the space beyond the floor has.
    pub regions: usize,
    /// The regions that hold a part of a start.
    pub starts: Vec<usize>,
    pub doors: Vec<Door>,
}

/// A step between a node of the lattice and a region.
#[derive(Clone, Copy, Debug)]
pub(super) struct Door {
    pub node: usize,
    pub region: usize,
    /// Where the floor ends.
    pub at: Point,
}

/// The nearest node of each cell that is on the lattice's floor or just beside it, and the floor's nearest cell.
struct Owners {
    node: Vec<u32>,
    foothold: Vec<u32>,
}

impl Frontier {
    pub fn new(grid: &OccupancyGrid, radius_m: f64, nodes: &[Point], start_areas: &[Area]) -> Self {
        if !grid.spaces().contains(&Space::Unknown) {
            return Self::default();
        }
        let floor = grid.raster(Space::is_floor);
        let walkable = floor.passable(radius_m, true);
        let mut beyond = grid.raster(|space| space != Space::Wall).passable(radius_m, false);
        let owners = Owners::new(&walkable, &floor, &beyond, radius_m, nodes);
        let squeezes = owners.squeezes(&walkable, radius_m);
        beyond.cells.iter_mut().zip(&owners.node).for_each(|(is_beyond, &node)| *is_beyond &= node == NONE);

        let (region_of, regions) = regions(&beyond);
        let mut doors = BTreeMap::new();
        let mut is_start = vec![false; regions];
        for cell in beyond.members() {
            let (region, at) = (region_of[cell] as usize, beyond.centre(cell));
            is_start[region] = is_start[region] || start_areas.iter().any(|area| area.contains(at));
            beyond.beside(cell, |next| {
                if owners.node[next] != NONE {
                    let node = owners.node[next] as usize;
                    doors.entry((region, node)).or_insert(Door { node, region, at });
                }
            });
        }
        let mut doors: Vec<Door> = doors.into_values().collect();
        for (region, (nodes, at)) in (regions..).zip(&squeezes) {
            doors.extend(nodes.map(|node| Door { node: node as usize, region, at: *at }));
        }
        let starts = (0..regions).filter(|&region| is_start[region]).collect();
        Self { regions: regions + squeezes.len(), starts, doors }
    }
}

/// The connected part that each cell is in, and how many there are. All that reach the grid's edge are the first,
/// since nobody knows what lies outside.
fn regions(beyond: &Raster) -> (Vec<u32>, usize) {
    let (mut region_of, mut count) = (vec![NONE; beyond.cells.len()], 1);
    let on_border = beyond.members().filter(|&cell| beyond.is_on_border(cell));
    for seed in on_border.chain(beyond.members()) {
        if region_of[seed] != NONE {
            continue;
        }
        let region = if beyond.is_on_border(seed) { 0 } else { count };
        count = count.max(region + 1);
        region_of[seed] = region;
        let mut stack = vec![seed];
        while let Some(cell) = stack.pop() {
            beyond.beside(cell, |next| {
                if beyond.cells[next] && region_of[next] == NONE {
                    region_of[next] = region;
                    stack.push(next);
                }
            });
        }
    }
    (region_of, count as usize)
}

impl Owners {
    /// The intruder's body keeps it off a strip of floor along the unknown. It would be seen there, so that strip
    /// goes with the floor.
    fn new(walkable: &Raster, floor: &Raster, if_open: &Raster, radius_m: f64, nodes: &[Point]) -> Self {
        let (mut node, mut foothold) = (vec![NONE; floor.cells.len()], vec![NONE; floor.cells.len()]);
        let mut queue = VecDeque::new();
        for (&at, index) in nodes.iter().zip(0..) {
            if let Some(cell) = walkable.cell_at(at).filter(|&cell| walkable.cells[cell] && node[cell] == NONE) {
                (node[cell], foothold[cell]) = (index, cell as u32);
                queue.push_back(cell);
            }
        }
        let mut strip = VecDeque::new();
        while let Some(cell) = queue.pop_front() {
            let mut is_rim = false;
            walkable.beside(cell, |next| {
                is_rim |= !walkable.cells[next];
                if walkable.cells[next] && node[next] == NONE {
                    (node[next], foothold[next]) = (node[cell], next as u32);
                    queue.push_back(next);
                }
            });
            strip.extend(is_rim.then_some(cell));
        }
        let width_m = 2.0 * (radius_m + floor.frame.resolution_m);
        while let Some(cell) = strip.pop_front() {
            floor.beside(cell, |next| {
                let is_near = || floor.centre(next).distance(floor.centre(foothold[cell] as usize)) <= width_m;
                if node[next] == NONE && floor.cells[next] && if_open.cells[next] && is_near() {
                    (node[next], foothold[next]) = (node[cell], foothold[cell]);
                    strip.push_back(next);
                }
            });
        }
        Self { node, foothold }
    }

    /// The pairs of nodes between which lies a gap that only unknown cells make too narrow, and where that is.
    fn squeezes(&self, walkable: &Raster, radius_m: f64) -> BTreeMap<[u32; 2], Point> {
        let (mut squeezes, mut tried) = (BTreeMap::new(), FxHashSet::default());
        for cell in (0..self.node.len()).filter(|&cell| self.node[cell] != NONE && !walkable.cells[cell]) {
            walkable.beside(cell, |next| {
                let nodes = [self.node[cell].min(self.node[next]), self.node[cell].max(self.node[next])];
                if nodes[1] == NONE || nodes[0] == nodes[1] || squeezes.contains_key(&nodes) {
                    return;
                }
                let (from, to, at) =
                    (self.foothold[cell] as usize, self.foothold[next] as usize, walkable.centre(cell));
                if !tried.insert([from.min(to), from.max(to)]) {
                    return;
                }
                let may_enter = |cell: usize| {
                    walkable.cells[cell] && walkable.centre(cell).distance(at) <= DETOUR_M + 2.0 * radius_m
                };
                if !walkable.is_straight(from, to) && walkable.walk(from, may_enter, |cell| cell == to).is_none() {
                    squeezes.insert(nodes, at);
                }
            });
        }
        squeezes
    }
}
