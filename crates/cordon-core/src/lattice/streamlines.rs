//! The lines along which a liquid would flow over a floor from the starts to the goals. They fill open space evenly,
//! as no set of shortest ways does.

use rayon::prelude::*;

use super::floor::IndexedFloor;
use crate::collections::{Weighted, sum_pairs};
use crate::model::{Monitor, Point, area_of};

/// About how many nodes the flow is worked out on, and the most cells of the box round them.
const NODES: f64 = 16_000.0;
const MOST_CELLS: f64 = 2e6;
/// The conjugate gradients end at this share of the first residual, or after so many steps.
const PRECISION: f64 = 1e-4;
const MOST_STEPS: usize = 1200;
/// The way to each of a node's neighbours, anticlockwise.
const STEPS: [Point; 4] = [Point::new(1.0, 0.0), Point::new(0.0, 1.0), Point::new(-1.0, 0.0), Point::new(0.0, -1.0)];

/// Walkable points in rows and columns, each in the middle of a square.
struct Mesh {
    spacing: f64,
    at: Vec<Point>,
    /// A node is its own neighbour where the way is not clear.
    neighbours: Vec<[u32; 4]>,
    /// 1 in a start, and 0 in a goal.
    fixed: Vec<Option<f64>>,
}

impl Mesh {
    fn new(floor: &IndexedFloor) -> Self {
        let (outline, bounds) = (&floor.outline, floor.outline.bounds());
        let (low, size) = (Point::from(bounds.lower()), Point::from(bounds.upper()) - bounds.lower().into());
        let spacing = (area_of(&outline.rings) / NODES).max(size.x * size.y / MOST_CELLS).sqrt();
        let spacing = spacing.max(size.x.max(size.y) / NODES);
        // The squares fit the box, so that the flow in a plain hall reaches both its walls.
        let [columns, rows] = [size.x, size.y].map(|length| (length / spacing).round().max(1.0) as usize);
        let low = low + (size - Point::new((columns - 1) as f64, (rows - 1) as f64) * spacing) * 0.5;
        let (mut at, mut cells, mut node_in) = (Vec::new(), Vec::new(), vec![None; (columns + 2) * (rows + 2)]);
        for row in 0..rows {
            let crossings = outline.row(low.y + row as f64 * spacing);
            for column in 0..columns {
                let point = low + Point::new(column as f64, row as f64) * spacing;
                if crossings.partition_point(|&x| x < point.x) % 2 == 1 {
                    cells.push((row + 1) * (columns + 2) + column + 1);
                    node_in[cells[at.len()]] = Some(at.len());
                    at.push(point);
                }
            }
        }
        let around = |(node, &cell): (usize, &usize)| {
            let is_clear = |&other: &usize| outline.is_clear(at[node.min(other)], at[node.max(other)]);
            [cell + 1, cell + columns + 2, cell - 1, cell - columns - 2]
                .map(|cell| node_in[cell].filter(is_clear).unwrap_or(node) as u32)
        };
        let neighbours = cells.par_iter().enumerate().map(around).collect();
        let potential = |&at: &Point| {
            [(0, 1.0), (1, 0.0)].into_iter().find(|&(end, _)| floor.is_in_end(end, at)).map(|(_, potential)| potential)
        };
        Self { spacing, neighbours, fixed: at.par_iter().map(potential).collect(), at }
    }

    fn outflows(&self, potential: &[f64], node: usize) -> [f64; 4] {
        self.neighbours[node].map(|other| potential[node] - potential[other as usize])
    }

    /// The potential with which as much flows out of each free node as into it, by conjugate gradients.
    fn potential(&self, monitor: &dyn Monitor) -> Vec<f64> {
        let free: Vec<usize> = (0..self.at.len()).filter(|&node| self.fixed[node].is_none()).collect();
        let mut potential: Vec<f64> = self.fixed.iter().map(|fixed| fixed.unwrap_or(0.5)).collect();
        let surplus = |potential: &[f64], node: usize| self.outflows(potential, node).iter().sum::<f64>();
        let dot = |a: &[f64], b: &[f64]| sum_pairs(a, b, |a, b| a * b);
        let (mut residual, mut change) = (vec![0.0; self.at.len()], vec![0.0; self.at.len()]);
        free.iter().for_each(|&node| residual[node] = -surplus(&potential, node));
        let (mut direction, mut square) = (residual.clone(), dot(&residual, &residual));
        let enough = square * PRECISION * PRECISION;
        for step in 0..MOST_STEPS {
            if square <= enough || step % 64 == 0 && monitor.stopped() {
                break;
            }
            free.iter().for_each(|&node| change[node] = surplus(&direction, node));
            let length = square / dot(&direction, &change);
            potential.iter_mut().zip(&direction).for_each(|(potential, direction)| *potential += length * direction);
            residual.iter_mut().zip(&change).for_each(|(residual, change)| *residual -= length * change);
            let before = std::mem::replace(&mut square, dot(&residual, &residual));
            direction.iter_mut().zip(&residual).for_each(|(it, residual)| *it = residual + square / before * *it);
        }
        potential
    }

    /// Where a line leaves a node's square that came in by a `side`, the share `part` of the way along it
    /// anticlockwise. Lines keep their order, so none crosses another.
    fn exit(&self, potential: &[f64], node: usize, side: usize, part: f64) -> Option<(usize, f64)> {
        let flows = self.outflows(potential, node);
        let [inflow, outflow] = [-1.0, 1.0].map(|sign| flows.iter().map(|flow| (sign * flow).max(0.0)).sum::<f64>());
        let mut between = -flows[side] * (1.0 - part);
        (1..4).map(|turn| (side + turn) % 4).find_map(|other| {
            let flow = if flows[other] > 0.0 { flows[other] * inflow / outflow } else { flows[other] };
            between -= flow;
            (flow > 0.0 && between <= 0.0).then(|| (other, 1.0 + between / flow))
        })
    }

    /// The line that leaves a start's node by a `side`, unless it peters out.
    fn follow(&self, floor: &IndexedFloor, potential: &[f64], start: usize, exit: (usize, f64)) -> Option<Vec<Point>> {
        let (mut node, (mut side, mut part), mut points) = (start, exit, vec![self.at[start]]);
        // The way from the last point to the node is always clear.
        loop {
            let next = self.neighbours[node][side] as usize;
            let on_side = self.at[node] + (STEPS[side] * 0.5 + STEPS[side].left() * (part - 0.5)) * self.spacing;
            let is_clear = |point: Point| floor.outline.is_clear(point, on_side);
            if is_clear(points[points.len() - 1]) && is_clear(self.at[next]) {
                points.push(on_side);
            } else {
                points.push(self.at[node]);
            }
            node = next;
            if let Some(potential) = self.fixed[node] {
                points.push(self.at[node]);
                return (potential == 0.0).then_some(points);
            }
            (side, part) = self.exit(potential, node, (side + 2) % 4, 1.0 - part)?;
        }
    }
}

impl IndexedFloor {
    /// About `count` walks from a start to a goal, each with the flow that it stands for. Ways that are narrower than
    /// the mesh have none.
    pub fn streamlines(&self, count: usize, monitor: &dyn Monitor) -> Vec<Weighted<Vec<Point>>> {
        let mesh = Mesh::new(self);
        let potential = mesh.potential(monitor);
        let starts = (0..mesh.at.len()).filter(|&node| mesh.fixed[node] == Some(1.0));
        let sides = starts.flat_map(|node| mesh.outflows(&potential, node).into_iter().enumerate().zip([node; 4]));
        let sources: Vec<((usize, f64), usize)> = sides.filter(|((_, flow), _)| *flow > 0.0).collect();
        let share = sources.iter().map(|((_, flow), _)| flow).sum::<f64>() / count as f64;
        // Each side has lines of its own, which keeps them even. Those with too slight a flow take turns.
        let (mut exits, mut slight) = (Vec::new(), share / 2.0);
        for ((side, flow), node) in sources {
            let lines = (flow / share + 0.7).floor();
            exits.extend(
                (0..lines as u32)
                    .map(|line| Weighted::new(flow / lines, (node, side, (f64::from(line) + 0.5) / lines))),
            );
            slight += if lines == 0.0 { flow } else { 0.0 };
            if slight >= share {
                exits.push(Weighted::new(share, (node, side, 0.5)));
                slight -= share;
            }
        }
        let line = |exit: &Weighted<(usize, usize, f64)>| {
            let (node, side, part) = exit.item;
            let points = mesh.follow(self, &potential, node, (side, part))?;
            Some(exit.with(points.into_iter().map(|at| self.frame.to_map(at)).collect()))
        };
        exits.par_iter().filter(|_| !monitor.stopped()).filter_map(line).collect()
    }
}
