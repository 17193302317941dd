//! A first scenario for a map: guard its middle against intruders from farther out.

use cordon_core::{Placement, Point};
use cordon_map::{Datum, FeatureKind, Map, Middle, Remedy};

use crate::results::spacing::spaced;
use crate::terminal::wording::rounded;

/// Starts lie beyond this share of the way from the goal to the far end of the map.
const START_SHARE: f64 = 0.7;
/// On a city's map they stay this near, so that the first plan is quick and of some use.
const FARTHEST_START_M: f64 = 500.0;
/// Open ground takes far more robots to ring, and far longer to plan on.
const FARTHEST_START_OVER_LAND_M: f64 = 200.0;
const GOAL_SHARE: f64 = 0.2;
/// A road map that reaches farther than this from its middle gets a sensor for outdoors.
const OUTDOORS_M: f64 = 100.0;
const ROBOTS: usize = 3;
/// Two default robots do not touch, even if each is off its post by the tolerance.
const SEPARATION_M: f64 = 1.0;

/// The places of a first scenario.
pub struct Starter<'a> {
    centre: Point,
    /// How far the part of the map that holds the centre reaches from it.
    reach_m: f64,
    is_grid: bool,
    /// Whether the map says what stands on the land between its roads.
    has_land: bool,
    has_roads: bool,
    datum: Option<Datum>,
    remedies: &'a [Remedy],
    defenders: usize,
}

impl<'a> Starter<'a> {
    /// There is none for a floor plan with no free space.
    pub fn new(map: &Map, remedies: &'a [Remedy]) -> Option<Self> {
        let Middle { centre, reach_m, .. } = map.middle()?;
        let roads = if let Map::Roads(roads) = map { Some(roads) } else { None };
        let has_roads = roads.is_some_and(|roads| !roads.network().edges().is_empty());
        let has_land =
            roads.is_some_and(|it| !has_roads || it.has(FeatureKind::Building) || it.has(FeatureKind::Ground));
        let defenders = ROBOTS.min(1 + (reach_m / SEPARATION_M / 2.0) as usize);
        Some(Self {
            centre,
            reach_m,
            is_grid: roads.is_none(),
            has_land,
            has_roads,
            datum: map.datum(),
            remedies,
            defenders,
        })
    }

    /// Takes robots out of the team if a floor has no room for all to stand well apart.
    pub fn fit_team(&mut self, placement: &Placement) {
        let Placement::Cells(cells) = placement else { return };
        let (frame, cells) = (cells.frame(), cells.cells());
        let allowed = (0..cells.len()).filter(|&cell| cells[cell]);
        let posts = allowed.map(|cell| frame.centre(cell % frame.width, cell / frame.width));
        self.defenders = spaced(posts, 1.5 * SEPARATION_M).take(self.defenders).count().max(1);
    }

    /// The scenario, for a map at `map_path`, which is already quoted for YAML.
    pub fn text(&self, map_path: &str) -> String {
        let centre = match self.datum.map(|datum| datum.to_lat_lon(self.centre)) {
            Some(place) => format!("lat: {}, lon: {}", rounded(place.lat, 7), rounded(place.lon, 7)),
            None => format!("x: {}, y: {}", rounded(self.centre.x, 2), rounded(self.centre.y, 2)),
        };
        let farthest_m = if self.has_land { FARTHEST_START_OVER_LAND_M } else { FARTHEST_START_M };
        let beyond_m = two_digits((START_SHARE * self.reach_m).min(farthest_m));
        let radius_m = two_digits(GOAL_SHARE * beyond_m);
        let (sensor, speed_mps) = if self.reach_m > OUTDOORS_M && !self.is_grid {
            ("rate_hz: 0.3, sigma_m: 12, range_m: 36", "5.0")
        } else {
            ("rate_hz: 0.5, sigma_m: 1.5, range_m: 4.5", "1.0")
        };
        let off_road_mps = if self.has_roads && self.reach_m > OUTDOORS_M { "2.0" } else { speed_mps };
        let off_road =
            format!("off_road_speed_mps: {off_road_mps}  # it crosses all land but buildings and water this fast");
        let (roads, grid) = (self.section("roads", &ROAD_OPTIONS), self.section("grid", &[]));
        let defenders = self.defenders;
        let options = match (self.is_grid, self.has_land) {
            (true, _) => format!("{GRID_OPTIONS}{grid}"),
            (false, true) => format!("  {off_road}\n{ON_LAND}{roads}{OUTDOOR_OPTIONS}"),
            (false, false) => format!("  # {off_road}\n{ON_ROADS}{roads}"),
        };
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
defenders: {defenders}
separation_m: {SEPARATION_M:?}  # the least distance between two of them

# Detections per second by distance. The guarantee is only as true as these figures.
# The models are disk, gaussian (with sigma_m) and exponential (with decay_m).
# For a camera add fov_deg. Robots of several kinds go under `team`, and cameras on the site under `fixed_sensors`.
sensor: {{model: gaussian, {sensor}}}

# With `response_time_s`, only detections that leave the guards that long count. Goals take a `value` and a
# `delay_s` for the work there, and doors and fences go under `barriers`.

# The guarantee holds wherever within this distance of its post each robot stands.
# Give Nav2's xy_goal_tolerance, plus the error of the robots' localisation.
tolerance: {{position_m: 0.25}}

intruder:
  speed_mps: {speed_mps}  # the fastest that you plan for
{options}
"
        )
    }

    /// A section with the map's remedies, and as comments the `options` that are not among those.
    fn section(&self, name: &str, options: &[&str]) -> String {
        let remedies: Vec<_> = self.remedies.iter().filter(|remedy| remedy.section == name).collect();
        let options = options.iter().filter(|option| !remedies.iter().any(|remedy| option.starts_with(remedy.key)));
        let (head, indent) = if remedies.is_empty() { ("# ", "#   ") } else { ("\n", "  # ") };
        let set = remedies.iter().map(|it| format!("\n  {}: {}  # {}", it.key, it.value, it.effect));
        let lines: String = set.chain(options.map(|option| format!("\n{indent}{option}"))).collect();
        if lines.is_empty() { lines } else { format!("\n{head}{name}:{lines}") }
    }
}

const GRID_OPTIONS: &str = "  # radius_m: 0.15  # half the narrowest gap that it passes
  # crosses_unknown: true  # it may cross all cells that were never mapped

# Robots stand on free cells, unless you list the allowed posts.
# placement: [{x: 0, y: 0}, {x: 5, y: 0}]
# robot_radius_m: 0.25  # the clearance that a post needs
# keep_out: mask.yaml  # cells that are closed to robots";

const ON_ROADS: &str = "
# Robots stand on the roads, squares and marked ground, unless you allow `anywhere` or list the posts.
# placement: anywhere";

const ON_LAND: &str = "
# Robots stand on any land but buildings and water. If yours cannot drive there, give `roads`, or list the posts.
placement: anywhere";

const ROAD_OPTIONS: [&str; 2] =
    ["snap_m: 0.5  # join lines that nearly meet", "obey_one_way: true  # one-way roads bind the intruder"];

const OUTDOOR_OPTIONS: &str = "
# outdoors:
#   fences_stop: true  # nobody gets over a fence, a wall or a hedge
#   robot_levels: [0]  # robots keep out of tunnels and off bridges";

/// Rounds down to two significant digits.
fn two_digits(value: f64) -> f64 {
    let unit = 10f64.powf(value.log10().floor() - 1.0);
    rounded((value / unit + 1e-9).floor() * unit, 6)
}
