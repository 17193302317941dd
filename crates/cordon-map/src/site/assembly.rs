//! Puts a scenario's game together on a map.

use std::sync::{Arc, OnceLock};

use cordon_core::{Game, Kind, Mask, Placement, Point};

use super::fixtures::Fixtures;
use super::frontier::Frontier;
use super::locator::{Located, Locator};
use super::outdoors::{self, Outdoors};
use super::posts::Placer;
use super::roles::warn;
use super::{elbow_room, floor, keep_out, misplaced, routes, stakes};
use crate::drive::DriveMap;
use crate::error::{Error, Result, each};
use crate::geometry::{Area, Datum};
use crate::limits::NOT_NEGATIVE;
use crate::map::{Map, OccupancyGrid};
use crate::scenario::{Place, Scenario};

/// What the planner node knows better than the scenario does.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overrides {
    /// The number of robots. A mixed team keeps its proportions, as nearly as it can.
    pub defenders: Option<usize>,
    /// The least distance between two robots. The larger of this and the scenario's holds.
    pub separation_m: Option<f64>,
    /// How far from its post a robot may stand. The larger of this and the scenario's holds.
    pub position_tolerance_m: Option<f64>,
    /// A keep-out mask, which binds beside the scenario's.
    pub keep_out: Option<OccupancyGrid>,
    /// Where the robots are. Posts then lie in the part of the map that holds most of them.
    pub robot_positions: Vec<Point>,
    /// How much more than the robots' radius posts keep from the walls of a grid, where there is room for that.
    pub post_margin_m: f64,
    /// Discs, by centre and radius, that hold no post.
    pub no_posts: Vec<(Point, f64)>,
    /// Discs that hold no post and that, on a grid, no robot's centre can enter. They do not stop the intruder.
    pub obstacles: Vec<(Point, f64)>,
    /// How far from its heading a robot may face. The larger of this and the scenario's holds.
    pub heading_tolerance_deg: Option<f64>,
    /// The number of robots of each kind, in place of `defenders`. A scenario with no team has one kind.
    pub team_counts: Option<Vec<usize>>,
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
    /// The spacing of the intruder's lattice, if it has one.
    pub lattice_pitch_m: Option<f64>,
    pub(super) robot_radius_m: f64,
    closed_to_drives: Vec<Arc<Mask>>,
    outdoors: Option<Outdoors>,
    /// There is none on a road map, nor where the intruder crosses unknown cells.
    closed_unknown: Option<ClosedUnknown>,
}

/// What it takes to find the ways through a grid's unknown cells, should a plan be reviewed.
#[derive(Clone, Debug)]
struct ClosedUnknown {
    intruder_radius_m: f64,
    start_areas: Vec<Area>,
    frontier: OnceLock<Frontier>,
}

impl Scenario {
    /// The game on a map.
    pub fn site(&self, map: &Map, overrides: &Overrides) -> Result<Site> {
        Site::new(self, map, overrides).map_err(|error| self.in_own_file(error))
    }
}

impl Site {
    /// The robots' view of the site, which respects its keep-out masks. With `placement: anywhere` on a road map
    /// that has nothing in their way, robots drive in straight lines.
    pub fn drive_map(&self) -> Result<DriveMap> {
        match &self.outdoors {
            Some(outdoors) if outdoors.is_plane => Ok(DriveMap::open_ground()),
            Some(outdoors) => DriveMap::on_roads(&outdoors.roads, &outdoors.drivable_areas, self.robot_radius_m),
            None => DriveMap::with_keep_out(&self.map, self.robot_radius_m, &self.closed_to_drives),
        }
    }

    /// Whether the guarantee is only for routes on the roads and squares.
    pub fn is_held_to_roads(&self) -> bool {
        self.outdoors.as_ref().is_some_and(|outdoors| outdoors.is_held_to_roads)
    }

    /// Whether the guarantee counts on fences, walls and hedges to stop the intruder.
    pub fn fences_stop(&self) -> bool {
        self.outdoors.as_ref().is_some_and(|outdoors| outdoors.fences_stop)
    }

    /// Whether the intruder may cross all of a grid's unknown cells, and not only the patches in the open.
    pub fn crosses_unknown(&self) -> bool {
        matches!(self.map, Map::Grid(_)) && self.closed_unknown.is_none()
    }

    pub(super) fn frontier(&self) -> Option<&Frontier> {
        let (Map::Grid(grid), Some(closed)) = (&self.map, &self.closed_unknown) else { return None };
        let nodes = self.game.network.nodes();
        Some(closed.frontier.get_or_init(|| Frontier::new(grid, closed.intruder_radius_m, nodes, &closed.start_areas)))
    }

    fn new(scenario: &Scenario, map: &Map, overrides: &Overrides) -> Result<Self> {
        let keys = &*scenario.keys;
        let counted = overrides.team_counts.iter().flatten().copied().reduce(usize::saturating_add);
        let defenders = counted.or(overrides.defenders).or(scenario.defenders());
        let defenders = defenders.ok_or_else(|| Error::at("defenders", "is missing; give the number of robots"))?;
        let datum = map.datum().or(scenario.datum);
        let masks = scenario.keep_out.iter().chain(&overrides.keep_out);
        let mut keep_out: Vec<_> = masks.clone().map(|mask| mask.occupied().into_mask()).collect::<Result<_>>()?;
        keep_out.extend(elbow_room::discs("obstacles", &overrides.obstacles)?);
        let mut warnings: Vec<String> = map.warnings().iter().cloned().chain(unused_keys(scenario, map)).collect();
        let idle = "sees all round, so `heading_deg` has no effect; a camera needs `fov_deg` in its `sensor`";
        let headings = keys.fixed_sensors().iter().map(|fixed| fixed.has_idle_heading().then(|| idle.into()));
        warn("fixed_sensors", headings, &mut warnings);

        let locator = Locator::new(map, datum, scenario.longest_range_m());
        let places = locator.locate_all(keys, &mut warnings)?;
        let fixtures = Fixtures::new(scenario, map, &locator)?;
        let mut placer =
            Placer { scenario, locator: &locator, robots: &overrides.robot_positions, warnings, stranded: Vec::new() };
        let formation = |posts: &Vec<Place>| each("", posts, |post| locator.post(post));
        let formations = keys.formations.as_ref().map(|listed| each("formations", listed, formation)).transpose()?;
        let mut areas = Arc::default();
        let (mut layout, placement, outdoors) = match map {
            Map::Roads(roads) => {
                let (mut layout, outdoors) =
                    outdoors::layout(scenario, roads, &places, &fixtures, &mut placer.warnings)?;
                areas = outdoors.drivable_areas.clone();
                let placement = placer.on_roads(&mut layout.network, &outdoors, &mut areas)?;
                let posts = if let Placement::Posts(posts) = &placement { &posts[..] } else { &[] };
                placer.check_listed(roads, posts.iter().chain(formations.iter().flatten().flatten()).copied());
                (layout, placement, Some(outdoors))
            }
            Map::Grid(grid) => {
                let layout = floor::layout(scenario, grid, &places, &fixtures, &mut placer.warnings)?;
                let margin_m = NOT_NEGATIVE.check("post_margin_m", overrides.post_margin_m)?;
                (layout, placer.on_grid(grid, &keep_out, margin_m)?, None)
            }
        };
        let Placer { mut warnings, stranded, .. } = placer;
        let stakes = stakes::settle(keys, &places.goals, &mut layout);
        layout.check_joined(keys, outdoors.is_none(), &mut warnings)?;
        if keys.lattice_pitch_m.is_some() && layout.floors.is_empty() {
            warnings.push("lattice_pitch_m: has no effect on a road map with no squares or open ground".into());
        }

        let keeps_to_roads = placement == Placement::Roads && areas.is_empty();
        warnings.extend(masks.flat_map(|mask| keep_out::doubts(mask, map, keeps_to_roads)));

        let (network, speed_mps) = (layout.network.clone(), keys.intruder.speed_mps);
        let mut game = Game::new(network, layout.starts(), layout.goals(), defenders, scenario.sensor(), speed_mps);
        equip(&mut game, scenario, overrides)?;
        (game.fixed_sensors, game.barriers) = (fixtures.sensors, fixtures.barriers);
        (game.stakes, game.response_time_s) = (stakes, keys.response_time_s());
        game.placement = placement;
        game.keep_out = [keep_out.clone(), elbow_room::discs("no_posts", &overrides.no_posts)?].concat();
        (game.floors, game.drivable_areas) = (layout.floors.clone(), areas);
        game.obstacles = outdoors.as_ref().map(|outdoors| outdoors.obstacles.clone()).unwrap_or_default();
        let tolerance_m = NOT_NEGATIVE.check("tolerance.position_m", overrides.position_tolerance_m.unwrap_or(0.0))?;
        game.position_tolerance_m = tolerance_m.max(scenario.position_tolerance_m());
        if let Map::Grid(grid) = map {
            game.walls = Some(grid.raster(|space| !space.is_floor()).into_mask()?);
        }
        let separation_m = NOT_NEGATIVE.check("separation_m", overrides.separation_m.unwrap_or(0.0))?;
        game.separation_m = separation_m.max(scenario.separation_m());
        game.routes = keys.routes.is_some().then(|| routes::follow(&layout, &game)).transpose()?;
        game.formations = formations;
        game.validate()?;
        misplaced::check(&game, &mut warnings);
        let area = |place: &Located| if let Located::Area { area, .. } = place { Some(area.clone()) } else { None };
        let closed_unknown = (outdoors.is_none() && !keys.intruder.crosses_unknown).then(|| ClosedUnknown {
            intruder_radius_m: scenario.intruder_radius_m(),
            start_areas: places.starts.iter().filter_map(area).collect(),
            frontier: OnceLock::new(),
        });
        Ok(Self {
            game,
            map: map.clone(),
            datum,
            attribution: map.attribution().map(str::to_owned),
            warnings,
            stranded,
            lattice_pitch_m: layout.floors.first().map(|floor| floor.pitch_m),
            robot_radius_m: scenario.robot_radius_m(),
            closed_to_drives: keep_out,
            outdoors,
            closed_unknown,
        })
    }
}

/// Gives the game's robots their kinds and their optics.
fn equip(game: &mut Game, scenario: &Scenario, overrides: &Overrides) -> Result<()> {
    let tolerance_deg = NOT_NEGATIVE.check("tolerance.heading_deg", overrides.heading_tolerance_deg.unwrap_or(0.0))?;
    game.heading_tolerance_deg = tolerance_deg.max(scenario.heading_tolerance_deg());
    (game.fov_deg, game.team) = (scenario.fov_deg(), scenario.team().to_vec());
    match &overrides.team_counts {
        Some(counts) if counts.len() != scenario.kinds().len() => {
            let problem = format!("has {} counts; give one for each of {} kinds", counts.len(), scenario.kinds().len());
            return Err(Error::at("team_counts", problem));
        }
        Some(counts) => game.team.iter_mut().zip(counts).for_each(|(kind, &count)| kind.count = count),
        None => game.team = game.for_team(game.defenders).team,
    }
    Ok(())
}

fn unused_keys(scenario: &Scenario, map: &Map) -> impl Iterator<Item = String> {
    let (keys, is_grid) = (&scenario.keys, matches!(map, Map::Grid(_)));
    let has_two_origins = map.datum().zip(scenario.datum).is_some_and(|(a, b)| a != b);
    let reads_no_roads = is_grid || !scenario.has_map();
    let notes = [
        (has_two_origins, "origin: has no effect, because the map's frame has its own"),
        (keys.roads.is_some() && reads_no_roads, "roads: has no effect on a grid, or on a map from a topic"),
        (
            keys.grid.is_some() && !(is_grid && scenario.has_map()),
            "grid: has no effect on roads, or on a map from a topic",
        ),
        (keys.outdoors.is_some() && is_grid, "outdoors: has no effect on a grid"),
        (keys.intruder.off_road_speed_mps.is_some() && is_grid, "intruder.off_road_speed_mps: has no effect on a grid"),
        (
            scenario.heading_tolerance_deg() > 0.0 && !scenario.kinds().iter().any(Kind::is_camera),
            "tolerance.heading_deg: has no effect, because no robot's sensor has a `fov_deg` below 360",
        ),
    ];
    notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_owned())
}
