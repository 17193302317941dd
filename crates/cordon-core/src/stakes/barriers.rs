//! Parts a network at its barriers, so that each crossing is an edge of its own.
//!
//! Every point at which an edge meets a barrier becomes a node. The barriers that leave such a node divide its
//! surroundings into *sectors*, each of which gets a copy of it, and neighbouring copies are joined by a pause. So a
//! route that only touches a barrier, runs along it or passes its tip is not held up.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Line};

use crate::collections::Table;
use crate::geometry::{meeting, span};
use crate::model::{Barrier, Edge, Footing, Game, Network, Point, Result, Toll};

/// A point this near a barrier is on it.
const TOUCH_M: f64 = 1e-5;

/// A network that is parted at the barriers. The game's nodes keep their indices.
pub(super) struct Parted {
    pub network: Network,
    /// The game's edge that each edge is a piece of. A pause has none.
    pub origins: Vec<Option<usize>>,
    /// The further copies of each node that lies on a barrier.
    copies: BTreeMap<usize, Vec<usize>>,
}

/// The straight pieces of all barriers that take any time.
struct Pieces<'a>(RTree<GeomWithData<Line<[f64; 2]>, &'a Barrier>>);

/// A barrier, as it leaves a node.
struct Ray<'a> {
    direction: Point,
    barrier: &'a Barrier,
    delay_s: f64,
}

/// A node on a barrier: its rays anticlockwise, and its copy in the sector to the left of each.
struct Fan<'a> {
    rays: Vec<Ray<'a>>,
    copies: Vec<usize>,
}

fn angle(direction: Point) -> f64 {
    direction.y.atan2(direction.x)
}

fn touches(point: Point, [a, b]: [Point; 2]) -> bool {
    point.nearest_on_segment(a, b).distance(point) <= TOUCH_M
}

impl<'a> Pieces<'a> {
    fn new(barriers: &'a [Barrier]) -> Self {
        let pieces = barriers.iter().filter(|barrier| barrier.delay_s > 0.0).flat_map(|barrier| {
            let sides = barrier.line.windows(2).filter(|pair| pair[0] != pair[1]);
            sides.map(move |pair| GeomWithData::new(Line::new(pair[0].into(), pair[1].into()), barrier))
        });
        Self(RTree::bulk_load(pieces.collect()))
    }

    fn near(&self, a: Point, b: Point) -> impl Iterator<Item = ([Point; 2], &'a Barrier)> {
        let (area, touch) = (span(a, b), Point::new(TOUCH_M, TOUCH_M));
        let area = span(Point::from(area.lower()) - touch, Point::from(area.upper()) + touch);
        self.0.locate_in_envelope_intersecting(area).map(|it| ([it.geom().from.into(), it.geom().to.into()], it.data))
    }

    /// The points between the ends of a segment at which it meets a barrier of its level, in order.
    fn contacts(&self, ends @ [a, b]: [Point; 2], level: i32) -> Vec<Point> {
        let mut contacts = Vec::new();
        for (piece, _) in self.near(a, b).filter(|(_, barrier)| barrier.level == level) {
            let corners = piece.into_iter().filter(|&corner| touches(corner, ends));
            let before = contacts.len();
            contacts.extend(corners.map(|corner| corner.nearest_on_segment(a, b)));
            if contacts.len() == before && !touches(a, piece) && !touches(b, piece) {
                contacts.extend(meeting(ends, piece).map(|(part, _)| a + (b - a) * part));
            }
        }
        contacts.retain(|at| at.distance(a).min(at.distance(b)) > TOUCH_M);
        contacts.sort_by(|first, second| a.distance(*first).total_cmp(&a.distance(*second)));
        contacts.dedup_by(|later, kept| later.distance(*kept) <= TOUCH_M);
        contacts
    }

    /// The barriers that leave a point and are `wanted`. Those that lie on each other take their times in a row.
    fn rays(&self, at: Point, wanted: impl Fn(&Barrier) -> bool) -> Vec<Ray<'a>> {
        let mut rays: Vec<Ray> = Vec::new();
        for (piece @ [a, b], barrier) in self.near(at, at).filter(|&(piece, it)| touches(at, piece) && wanted(it)) {
            let directions = piece.into_iter().zip([(a - b).unit(), (b - a).unit()]);
            for (_, direction) in directions.filter(|(end, _)| end.distance(at) > 2.0 * TOUCH_M) {
                match rays.iter_mut().find(|ray| ray.direction.distance(direction) < 1e-9) {
                    // A line that doubles back on itself is still one barrier.
                    Some(ray) if std::ptr::eq(ray.barrier, barrier) => {}
                    Some(ray) => ray.delay_s += barrier.delay_s,
                    None => rays.push(Ray { direction, barrier, delay_s: barrier.delay_s }),
                }
            }
        }
        rays.sort_by(|a, b| angle(a.direction).total_cmp(&angle(b.direction)));
        rays
    }
}

impl Fan<'_> {
    /// The copies to the left and to the right of an edge that leaves by this `offset`. They differ if it runs along a
    /// barrier.
    fn sides(&self, offset: Point) -> [usize; 2] {
        let count = self.rays.len();
        let is_along =
            |ray: &Ray| ray.direction.cross(offset).abs() <= 2.0 * TOUCH_M && ray.direction.dot(offset) > 0.0;
        if let Some(ray) = self.rays.iter().position(is_along) {
            return [self.copies[ray], self.copies[(ray + count - 1) % count]];
        }
        let turn = |ray: &usize| (angle(offset) - angle(self.rays[*ray].direction)).rem_euclid(TAU);
        [self.copies[(0..count).min_by(|a, b| turn(a).total_cmp(&turn(b))).unwrap_or(0)]; 2]
    }
}

impl Parted {
    pub fn new(game: &Game) -> Result<Self> {
        let pieces = Pieces::new(&game.barriers);
        let mut nodes = game.network.nodes().to_vec();
        let cut = cut_at_contacts(&game.network, &pieces, &mut nodes);
        let fans = fans(&pieces, &cut, &mut nodes);

        let (mut edges, mut origins) = (Vec::with_capacity(cut.len()), Vec::with_capacity(cut.len()));
        let mut is_on_floor = vec![false; nodes.len()];
        for (edge, origin) in cut {
            [edge.from, edge.to].into_iter().for_each(|end| is_on_floor[end] |= edge.footing == Footing::Lattice);
            if fans.contains_key(&edge.from) || fans.contains_key(&edge.to) {
                edges.extend(ends_by_side(&edge, &nodes, &fans).into_iter().map(|[from, to]| Edge {
                    from,
                    to,
                    ..edge.clone()
                }));
            } else {
                edges.push(edge);
            }
            origins.resize(edges.len(), Some(origin));
        }
        for (&node, Fan { rays, copies }) in &fans {
            let footing = if is_on_floor[node] { Footing::Lattice } else { Footing::Road };
            let is_one_line = rays.len() == 2 && rays[0].delay_s == rays[1].delay_s;
            for (index, ray) in rays.iter().enumerate().skip(usize::from(is_one_line)) {
                let pause = Edge::new(copies[index], copies[(index + rays.len() - 1) % rays.len()]);
                let toll = Some(Toll { pause_s: ray.delay_s, ..Toll::NONE }.into());
                edges.push(Edge { toll, footing, level: ray.barrier.level, drivable: false, ..pause });
            }
        }
        origins.resize(edges.len(), None);
        let copies = fans.into_iter().map(|(node, fan)| (node, fan.copies[1..].to_vec())).collect();
        Ok(Self { network: Network::new(nodes, edges)?, origins, copies })
    }

    /// Some of the game's nodes, on every side of any barrier that they lie on.
    pub fn on_all_sides(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().flat_map(|node| self.copies.get(node).into_iter().flatten().chain([node])).copied().collect()
    }
}

/// The edges in pieces that meet barriers only at their ends or run along one, each with the index of its whole.
fn cut_at_contacts(network: &Network, pieces: &Pieces, nodes: &mut Vec<Point>) -> Vec<(Edge, usize)> {
    let mut cut = Vec::with_capacity(network.edges().len());
    for (index, edge) in network.edges().iter().enumerate() {
        let mut piece = Edge { via: Vec::new(), ..edge.clone() };
        let mut end_at = |piece: &mut Edge, at: Point| {
            nodes.push(at);
            cut.push((Edge { to: nodes.len() - 1, via: std::mem::take(&mut piece.via), ..piece.clone() }, index));
            piece.from = nodes.len() - 1;
        };
        for (corner, (a, b)) in network.segments(edge).enumerate() {
            pieces.contacts([a, b], edge.level).into_iter().for_each(|at| end_at(&mut piece, at));
            if corner == edge.via.len() {
                break;
            } else if pieces.near(b, b).any(|(side, barrier)| barrier.level == edge.level && touches(b, side)) {
                end_at(&mut piece, b);
            } else {
                piece.via.push(b);
            }
        }
        cut.push((piece, index));
    }
    cut
}

/// The fan of each node that barriers divide. Its new copies are added to the `nodes`.
fn fans<'a>(pieces: &Pieces<'a>, edges: &[(Edge, usize)], nodes: &mut Vec<Point>) -> BTreeMap<usize, Fan<'a>> {
    let ends = edges.iter().flat_map(|(edge, _)| [edge.from, edge.to].map(|end| (end as u32, edge.level)));
    let (levels, mut fans) = (Table::grouped(nodes.len(), ends), BTreeMap::new());
    for (node, levels) in levels.rows().enumerate() {
        // One edge on another level is a ramp that ends here. Two pass over or under.
        let bars = |barrier: &Barrier| {
            levels.contains(&barrier.level) && levels.iter().filter(|&&level| level != barrier.level).count() < 2
        };
        let rays = pieces.rays(nodes[node], bars);
        if rays.len() > 1 {
            let copies = [node].into_iter().chain(nodes.len()..).take(rays.len()).collect();
            nodes.extend(vec![nodes[node]; rays.len() - 1]);
            fans.insert(node, Fan { rays, copies });
        }
    }
    fans
}

/// The ends of an edge in each sector that it lies in.
fn ends_by_side(edge: &Edge, nodes: &[Point], fans: &BTreeMap<usize, Fan>) -> Vec<[usize; 2]> {
    let corners = || [nodes[edge.from]].into_iter().chain(edge.via.iter().copied()).chain([nodes[edge.to]]);
    let is_off = |offset: &Point| offset.dot(*offset).sqrt() > 2.0 * TOUCH_M;
    let leaving = corners().map(|corner| corner - nodes[edge.from]).find(is_off);
    let arriving = corners().rev().map(|corner| corner - nodes[edge.to]).find(is_off);
    let mut ends: Vec<[usize; 2]> = if let Some((leaving, arriving)) = leaving.zip(arriving) {
        let sides = |node: usize, offset| fans.get(&node).map_or([node; 2], |fan| fan.sides(offset));
        let ([from_left, from_right], [to_right, to_left]) = (sides(edge.from, leaving), sides(edge.to, arriving));
        vec![[from_left, to_left], [from_right, to_right]]
    } else {
        // An edge of no length lies in every sector.
        let [from, to] = [edge.from, edge.to].map(|node| fans.get(&node).map_or(vec![node], |fan| fan.copies.clone()));
        (0..from.len().max(to.len())).map(|sector| [from[sector % from.len()], to[sector % to.len()]]).collect()
    };
    ends.dedup();
    ends
}
