//! A scenario on a map.

mod area;
mod floor;
mod locator;
mod pitch;
mod posts;
mod roads;
mod routes;
mod split;

use std::sync::Arc;

use cordon_core::{Game, Mask, Network, Point};

pub(crate) use self::area::{coord, point};

use self::locator::{Located, Locator};
use crate::error::{each, not_negative};
use crate::graph::Graph;
use crate::scenario::{Keys, Place};
use crate::{Datum, DriveMap, Error, Map, OccupancyGrid, Result, Scenario};

/// What the planner node knows better than the scenario does.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overrides {
    /// The number of robots.
    pub defenders: Option<usize>,
    /// The least distance between two robots. The larger of this and the scenario's holds.
    pub separation_m: Option<f64>,
    /// A keep-out mask, which binds beside the scenario's.
    pub keep_out: Option<OccupancyGrid>,
    /// Where the robots are. Posts then lie in the part of the map that holds most of them.
    pub robot_positions: Vec<Point>,
}

/// A game that is ready to solve, and what is needed to show it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Site {
    /// The game. On roads, its network has the map's nodes under the same indices, and more where places cut edges.
    pub game: Game,
    /// The map that it was made from.
    pub map: Map,
    /// Where the `map` frame lies on Earth, if that is known.
    pub datum: Option<Datum>,
    /// The credit that must be shown with the map's data.
    pub attribution: Option<String>,
    /// What looked doubtful in the map or the scenario.
    pub warnings: Vec<String>,
    /// The indices of the [`Overrides::robot_positions`] from which the posts cannot be reached.
    pub stranded: Vec<usize>,
    /// The spacing of the intruder's lattice, on a grid.
    pub lattice_pitch_m: Option<f64>,
    robot_radius_m: f64,
}

/// The scenario's starts, goals and routes, each as a list of places.
struct Groups<T> {
    starts: Vec<T>,
    goals: Vec<T>,
    routes: Vec<Vec<T>>,
}

impl<T> Groups<T> {
    fn convert<U>(&self, mut convert: impl FnMut(&T) -> Result<U>) -> Result<Groups<U>> {
        Ok(Groups {
            starts: each("starts", &self.starts, &mut convert)?,
            goals: each("goals", &self.goals, &mut convert)?,
            routes: each("routes", &self.routes, |route| each("", route, &mut convert))?,
        })
    }

    fn all(&self) -> impl Iterator<Item = &T> {
        self.starts.iter().chain(&self.goals).chain(self.routes.iter().flatten())
    }
}

/// The intruder's network, with the nodes of every place.
struct Layout {
    network: Arc<Network>,
    nodes: Groups<Vec<usize>>,
    /// Nodes from this index on lie inside the map's edges.
    map_nodes: usize,
    lattice_pitch_m: Option<f64>,
}

/// What the steps of making a site share.
struct Context<'a> {
    scenario: &'a Scenario,
    keys: &'a Keys,
    locator: Locator<'a>,
    robots: &'a [Point],
    keep_out: Vec<Arc<Mask>>,
    warnings: Vec<String>,
    stranded: Vec<usize>,
}

impl Site {
    /// The robots' view of the site, which respects its keep-out masks. With `placement: anywhere` on a road map,
    /// robots drive in straight lines.
    pub fn drive_map(&self) -> Result<DriveMap> {
        match (&self.map, &self.game.placement) {
            (Map::Roads(_), cordon_core::Placement::Anywhere) => Ok(DriveMap::open_ground()),
            (map, _) => DriveMap::with_keep_out(map, self.robot_radius_m, &self.game.keep_out),
        }
    }

    pub(crate) fn new(scenario: &Scenario, map: &Map, overrides: &Overrides) -> Result<Self> {
        let keys = &*scenario.keys;
        let defenders = overrides.defenders.or(scenario.defenders());
        let defenders = defenders.ok_or_else(|| Error::at("defenders", "is missing; give the number of robots"))?;
        let datum = map.datum().or(scenario.datum);
        let masks = scenario.keep_out.iter().chain(&overrides.keep_out);
        let mut context = Context {
            scenario,
            keys,
            locator: Locator::new(map, datum, scenario.sensor().range_m()),
            robots: &overrides.robot_positions,
            keep_out: masks.map(OccupancyGrid::forbidden).collect::<Result<_>>()?,
            warnings: map.warnings().to_vec(),
            stranded: Vec::new(),
        };
        context.note_unused_keys(map);

        let places = context.locate()?;
        let (layout, placement, walls) = match map {
            Map::Roads(roads) => {
                let mut layout = roads::layout(&mut context, roads, &places)?;
                let placement = posts::on_roads(&mut context, &mut layout.network)?;
                (layout, placement, None)
            }
            Map::Grid(grid) => {
                let walls = grid.raster(|cell| cell != crate::Occupancy::Free).into_mask()?;
                (floor::layout(&mut context, grid, &places)?, posts::on_grid(&mut context, grid)?, Some(walls))
            }
        };
        let (starts, goals) = context.join_ends(&layout)?;
        let mut game =
            Game::new(layout.network.clone(), starts, goals, defenders, scenario.sensor(), keys.intruder.speed_mps);
        game.placement = placement;
        game.walls = walls;
        game.keep_out = context.keep_out.clone();
        game.separation_m =
            not_negative("separation_m", overrides.separation_m.unwrap_or(0.0))?.max(scenario.separation_m());
        game.routes = keys.routes.is_some().then(|| routes::follow(&layout, &game)).transpose()?;
        let formation = |posts: &Vec<Place>| each("", posts, |post| context.locator.post(post));
        game.formations = keys.formations.as_ref().map(|listed| each("formations", listed, formation)).transpose()?;
        game.validate()?;
        Ok(Self {
            game,
            map: map.clone(),
            datum,
            attribution: map.attribution().map(str::to_owned),
            warnings: context.warnings,
            stranded: context.stranded,
            lattice_pitch_m: layout.lattice_pitch_m,
            robot_radius_m: scenario.robot_radius_m(),
        })
    }
}

impl<'a> Context<'a> {
    fn locate(&mut self) -> Result<Groups<(&'a Place, Located)>> {
        let list = |places: &'a [Place]| places.iter().collect::<Vec<_>>();
        let routes = self.keys.routes.iter().flatten().map(|route| list(route)).collect();
        let places =
            Groups { starts: list(self.keys.starts.as_slice()), goals: list(self.keys.goals.as_slice()), routes };
        let doubts = places.convert(|place| Ok(self.locator.doubt(place)))?;
        self.warn_about(doubts);
        places.convert(|&place| Ok((place, self.locator.locate(place)?)))
    }

    /// Warns about the first few starts and goals that have a remark.
    fn warn_about(&mut self, remarks: Groups<Option<String>>) {
        const SHOWN: usize = 5;
        for (key, remarks) in [("starts", remarks.starts), ("goals", remarks.goals)] {
            let mut remarks = remarks.into_iter().enumerate().filter_map(|(index, remark)| Some((index, remark?)));
            self.warnings
                .extend(remarks.by_ref().take(SHOWN).map(|(index, remark)| format!("{key}[{index}]: {remark}")));
            let more = remarks.count();
            self.warnings.extend((more > 0).then(|| format!("{key}: the same goes for {more} more")));
        }
    }

    /// All start nodes and all goal nodes, once it is known that a route joins them.
    fn join_ends(&mut self, layout: &Layout) -> Result<(Vec<usize>, Vec<usize>)> {
        let distinct = |places: &[Vec<usize>]| {
            let mut seen = vec![false; layout.network.nodes().len()];
            let nodes = places.iter().flatten().copied().filter(|&node| !std::mem::replace(&mut seen[node], true));
            (nodes.collect::<Vec<_>>(), seen)
        };
        let ((starts, is_start), (goals, _)) = (distinct(&layout.nodes.starts), distinct(&layout.nodes.goals));
        let from_starts = Graph::new(&layout.network, |edge, forward| forward || !edge.one_way).reachable(&starts);
        let to_goals = Graph::new(&layout.network, |edge, forward| !forward || !edge.one_way).reachable(&goals);
        let causes = match layout.lattice_pitch_m {
            Some(_) => "check the places, `intruder.radius_m` and `intruder.crosses_unknown`",
            None => "check the places, one-way edges and gaps in the map (`roads.snap_m` closes small ones)",
        };
        if !goals.iter().any(|&goal| from_starts[goal]) {
            return Err(Error::at("starts, goals", format!("no route leads from any start to any goal; {causes}")));
        }
        let cut_off = |places: &[Vec<usize>], joined: &[bool], other: &str| {
            let remark = |nodes: &Vec<usize>| {
                (!nodes.iter().any(|&node| joined[node])).then(|| format!("is cut off from every {other}; {causes}"))
            };
            places.iter().map(remark).collect()
        };
        self.warn_about(Groups {
            starts: cut_off(&layout.nodes.starts, &to_goals, "goal"),
            goals: cut_off(&layout.nodes.goals, &from_starts, "start"),
            routes: Vec::new(),
        });
        if goals.iter().any(|&goal| is_start[goal]) {
            self.warnings.push("a start is also a goal, so no plan can guarantee anything; move them apart".into());
        }
        Ok((starts, goals))
    }

    fn note_unused_keys(&mut self, map: &Map) {
        let (keys, scenario) = (self.keys, self.scenario);
        let differ = |a: Option<Datum>, b| a.zip(b).is_some_and(|(a, b)| a != b);
        let notes = [
            (differ(map.datum(), scenario.datum), "origin: has no effect, because the map's frame has its own"),
            (
                keys.roads.is_some() && (matches!(map, Map::Grid(_)) || !scenario.has_map()),
                "roads: has no effect on a grid, or on a map from a topic",
            ),
            (
                keys.lattice_pitch_m.is_some() && matches!(map, Map::Roads(_)),
                "lattice_pitch_m: has no effect on a road map",
            ),
        ];
        self.warnings.extend(notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned()));
    }
}
