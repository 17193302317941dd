//! Barriers and fixed sensors that may not do what was meant.

use std::collections::{BTreeMap, BTreeSet};

use cordon_core::{Barrier, FixedSensor, Floor, Game, Patch, Point};

use super::barrier_lines::{BarrierLines, pieces_of};
use super::roles::warn;
use crate::geometry::{Bounds, Figure, FigureIndex, SAME_M, meeting_points};

/// A gap at a barrier's end that is narrower than this is taken for a slip of the pen.
const SLIP_M: f64 = 0.5;

pub(super) fn check(game: &Game, warnings: &mut Vec<String>) {
    if !game.barriers.is_empty() {
        let crossings = Crossings::new(game);
        let levels = crossings.road_levels();
        let doubts = game.barriers.iter().enumerate().map(|(index, it)| crossings.doubt(index, it, &levels[index]));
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
    let near = game.obstacles.iter().zip(boxes).filter(|(it, own)| it.level == level && own.distance_m(at) == 0.0);
    let mut near = near.map(|(obstacle, _)| obstacle).peekable();
    // Off the street, one obstacle goes round all that a level has.
    let is_walled_in = (level != 0 && near.peek().is_none())
        || game.walls.as_ref().is_some_and(|walls| walls.contains(at))
        || near.any(|obstacle| FigureIndex::new(&Figure::of_rings(&obstacle.rings)).contains(at));
    is_walled_in.then(|| {
        format!(
            "is in a wall, a building or unmapped space at ({:.2}, {:.2}), so it sees nothing; move it to just in \
             front of what it hangs on",
            at.x, at.y
        )
    })
}

/// A game's barriers, and the floor of each level.
struct Crossings<'a> {
    game: &'a Game,
    lines: BarrierLines,
    floors: BTreeMap<i32, FloorIndex>,
}

struct FloorIndex {
    open: FigureIndex,
    /// The starts and the goals, each with that word.
    places: [(&'static str, FigureIndex); 2],
}

impl FloorIndex {
    fn new(floor: &Floor) -> Self {
        let index = |patches: &[Patch]| {
            FigureIndex::new(&Figure::union_of(patches.iter().map(|rings| Figure::of_rings(rings)).collect::<Vec<_>>()))
        };
        let places = [("start", index(&floor.starts)), ("goal", index(&floor.goals))];
        Self { open: FigureIndex::new(&Figure::of_rings(&floor.outline)), places }
    }

    /// Whether most of a piece lies just inside the border of a start or a goal, and which.
    fn place_along(&self, [a, b]: [Point; 2]) -> Option<&'static str> {
        let aside = Point::new(a.y - b.y, b.x - a.x) * (SLIP_M / a.distance(b));
        let is_on_rim = |place: &FigureIndex, at: Point| {
            self.open.contains(at)
                && place.distance_m(at) <= SAME_M
                && place.crossings(at - aside, at + aside).count() > 0
        };
        let lines =
            |place| [0.25, 0.5, 0.75].iter().filter(|&&share| is_on_rim(place, a + (b - a) * share)).count() > 1;
        self.places.iter().find(|(_, place)| lines(place)).map(|(role, _)| *role)
    }
}

impl<'a> Crossings<'a> {
    fn new(game: &'a Game) -> Self {
        let floors = game.floors.iter().map(|it| (it.level, FloorIndex::new(it)));
        Self { game, lines: BarrierLines::new(&game.barriers), floors: floors.collect() }
    }

    /// For each barrier, the levels of the roads that it meets on the map.
    fn road_levels(&self) -> Vec<BTreeSet<i32>> {
        let (network, mut levels) = (&self.game.network, vec![BTreeSet::new(); self.game.barriers.len()]);
        for edge in network.edges().iter().filter(|edge| !edge.is_lattice()) {
            for barrier in network.segments(edge).flat_map(|(a, b)| self.lines.met_by([a, b])) {
                levels[barrier].insert(edge.level);
            }
        }
        levels
    }

    fn doubt(&self, index: usize, barrier: &Barrier, road_levels: &BTreeSet<i32>) -> Option<String> {
        let (line, floor) = (&barrier.line, self.floors.get(&barrier.level));
        let is_on = |it: &FigureIndex| pieces_of(line).any(|[a, b]| it.contains(a) || it.crossings(a, b).count() > 0);
        let Some(floor) = floor.filter(|floor| is_on(&floor.open)) else {
            let mend = road_levels.first().map_or("check its corners and its `level`".into(), |level| {
                format!("to bar the way above or below it, give `level: {level}`")
            });
            let problem = format!("crosses no way of the intruder's, so it delays nobody; {mend}");
            return (!road_levels.contains(&barrier.level)).then_some(problem);
        };
        if let Some(role) = pieces_of(line).find_map(|piece| floor.place_along(piece)) {
            return Some(format!(
                "runs along the border of a {role}, which so lies on both sides of it and needs no crossing; leave \
                 {SLIP_M} m between them"
            ));
        }
        let (first, last) = (pieces_of(line).next()?, pieces_of(line).next_back()?);
        let (end, gap_m) = [[first[1], first[0]], last]
            .into_iter()
            .find_map(|piece| Some((piece[1], self.gap_m(index, &floor.open, piece)?)))?;
        Some(format!(
            "ends at ({:.2}, {:.2}), {gap_m:.2} m short of closing the way, so the intruder slips round it; draw it on \
             into the wall or the next barrier",
            end.x, end.y
        ))
    }

    /// How much longer a barrier's last piece would have to be to shut the floor, if that is only a little.
    fn gap_m(&self, index: usize, floor: &FigureIndex, [before, end]: [Point; 2]) -> Option<f64> {
        let (level, ahead) = (self.game.barriers[index].level, end + (end - before) * (SLIP_M / before.distance(end)));
        let is_other = |&(barrier, piece): &(usize, [Point; 2])| {
            let is_itself = barrier == index && [[before, end], [end, before]].contains(&piece);
            self.game.barriers[barrier].level == level && !is_itself
        };
        let others: Vec<_> = self.lines.near([end, ahead]).filter(is_other).collect();
        let is_joined = others.iter().any(|&(_, [a, b])| end.nearest_on_segment(a, b).distance(end) <= SAME_M);
        let stops = others.iter().flat_map(|&(_, piece)| meeting_points([end, ahead], piece));
        let gap_m = stops.chain(floor.crossings(end, ahead)).map(|stop| stop.distance(end)).reduce(f64::min)?;
        (floor.contains(end) && !is_joined && gap_m > SAME_M).then_some(gap_m)
    }
}
