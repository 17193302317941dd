//! Barriers and fixed sensors that may not do what was meant.

use std::collections::{BTreeMap, BTreeSet};

use cordon_core::{Barrier, FixedSensor, Game, Point};
use rstar::primitives::{GeomWithData, Line};
use rstar::{AABB, RTree};

use super::roles::warn;
use crate::geometry::{Bounds, Figure, FigureIndex, SAME_M, meeting_points};

/// A gap at a barrier's end that is narrower than this is taken for a slip of the pen.
const SLIP_M: f64 = 0.5;

pub(super) fn check(game: &Game, warnings: &mut Vec<String>) {
    if !game.barriers.is_empty() {
        let lines = BarrierLines::new(game);
        let crossed = lines.crossed_by_roads();
        let doubts = game.barriers.iter().enumerate().map(|(index, it)| lines.doubt(index, it, crossed[index]));
        warn("barriers", doubts, warnings);
    }
    if !game.fixed_sensors.is_empty() {
        let levels: BTreeSet<i32> = game.network.edges().iter().map(|edge| edge.level).collect();
        let boxes: Vec<_> = game.obstacles.iter().map(|it| Bounds::of(it.rings.iter().flatten().copied())).collect();
        warn("fixed_sensors", game.fixed_sensors.iter().map(|it| blindness(game, &levels, &boxes, it)), warnings);
    }
}

/// `boxes` has one round each of the game's obstacles.
fn blindness(game: &Game, levels: &BTreeSet<i32>, boxes: &[Bounds], fixed: &FixedSensor) -> Option<String> {
    let &FixedSensor { at, level, .. } = fixed;
    if !levels.contains(&level) {
        return Some(format!("is on level {level}, where the intruder has no way, so it sees nothing; check `level`"));
    }
    let mut near = game.obstacles.iter().zip(boxes).filter(|(it, own)| it.level == level && own.distance_m(at) == 0.0);
    let is_walled_in = game.walls.as_ref().is_some_and(|walls| walls.contains(at))
        || near.any(|(obstacle, _)| FigureIndex::new(&Figure::of_rings(&obstacle.rings)).contains(at));
    is_walled_in.then(|| {
        format!(
            "is in a wall, a building or unmapped space at ({:.2}, {:.2}), so it sees nothing; move it to just in \
             front of what it hangs on",
            at.x, at.y
        )
    })
}

/// The straight pieces of a game's barriers, and the floor of each level.
struct BarrierLines<'a> {
    game: &'a Game,
    /// Each with the index of its barrier.
    pieces: RTree<GeomWithData<Line<[f64; 2]>, usize>>,
    floors: BTreeMap<i32, FigureIndex>,
}

fn pieces_of(line: &[Point]) -> impl DoubleEndedIterator<Item = [Point; 2]> {
    line.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[a, b]| a.distance(*b) > SAME_M)
}

impl<'a> BarrierLines<'a> {
    fn new(game: &'a Game) -> Self {
        let pieces = game.barriers.iter().enumerate().flat_map(|(index, barrier)| {
            pieces_of(&barrier.line).map(move |[a, b]| GeomWithData::new(Line::new(a.into(), b.into()), index))
        });
        let floors = game.floors.iter().map(|it| (it.level, FigureIndex::new(&Figure::of_rings(&it.outline))));
        Self { game, pieces: RTree::bulk_load(pieces.collect()), floors: floors.collect() }
    }

    /// The pieces on a level that may meet a segment, each with its barrier.
    fn near(&self, level: i32, segment: [Point; 2]) -> impl Iterator<Item = (usize, [Point; 2])> {
        let Bounds { min, max } = Bounds::of(segment).grown(SAME_M);
        let near = self.pieces.locate_in_envelope_intersecting(AABB::from_corners(min.into(), max.into()));
        near.filter(move |piece| self.game.barriers[piece.data].level == level)
            .map(|piece| (piece.data, [piece.geom().from.into(), piece.geom().to.into()]))
    }

    fn crossed_by_roads(&self) -> Vec<bool> {
        let (network, mut crossed) = (&self.game.network, vec![false; self.game.barriers.len()]);
        for edge in network.edges().iter().filter(|edge| !edge.is_lattice()) {
            for (a, b) in network.segments(edge) {
                for (barrier, piece) in self.near(edge.level, [a, b]) {
                    crossed[barrier] |= meeting_points([a, b], piece).next().is_some();
                }
            }
        }
        crossed
    }

    fn doubt(&self, index: usize, barrier: &Barrier, crosses_road: bool) -> Option<String> {
        let (line, floor) = (&barrier.line, self.floors.get(&barrier.level));
        let is_on = |it: &FigureIndex| pieces_of(line).any(|[a, b]| it.contains(a) || it.crossings(a, b).count() > 0);
        let Some(floor) = floor.filter(|floor| is_on(floor)) else {
            let problem = "crosses no way of the intruder's, so it delays nobody; check its corners and its `level`";
            return (!crosses_road).then(|| problem.into());
        };
        let (first, last) = (pieces_of(line).next()?, pieces_of(line).next_back()?);
        let (end, gap_m) = [[first[1], first[0]], last]
            .into_iter()
            .find_map(|piece| Some((piece[1], self.gap_m(index, floor, piece)?)))?;
        Some(format!(
            "ends at ({:.2}, {:.2}), {gap_m:.2} m short of closing the way, so the intruder slips round it; draw it on \
             into the wall or the next barrier",
            end.x, end.y
        ))
    }

    /// How much longer a barrier's last piece would have to be to shut the floor, if that is only a little.
    fn gap_m(&self, index: usize, floor: &FigureIndex, [before, end]: [Point; 2]) -> Option<f64> {
        let (level, ahead) = (self.game.barriers[index].level, end + (end - before) * (SLIP_M / before.distance(end)));
        let is_itself = |barrier, piece| barrier == index && [[before, end], [end, before]].contains(&piece);
        let others: Vec<_> = self.near(level, [end, ahead]).filter(|&(it, piece)| !is_itself(it, piece)).collect();
        let is_joined = others.iter().any(|&(_, [a, b])| end.nearest_on_segment(a, b).distance(end) <= SAME_M);
        let stops = others.iter().flat_map(|&(_, piece)| meeting_points([end, ahead], piece));
        let gap_m = stops.chain(floor.crossings(end, ahead)).map(|stop| stop.distance(end)).reduce(f64::min)?;
        (floor.contains(end) && !is_joined && gap_m > SAME_M).then_some(gap_m)
    }
}
