use std::collections::HashSet;
use std::sync::Arc;

use super::error::Result;
use super::floor::Floor;
use super::mask::Mask;
use super::network::{Edge, Network, Route};
use super::point::Point;
use super::polygon::Polygon;
use super::sensor::Sensor;
use super::stakes::{Barrier, Stake};
use super::team::{ALL_ROUND_DEG, FixedSensor, Kind, apportion};

/// The largest team that a game may have.
pub const MAX_DEFENDERS: usize = 1000;
/// The most formations that are made from listed ones for a smaller team.
const MAX_SUBSETS: usize = 2000;

/// Where robots may stand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Placement {
    /// Any point of the street's level outside the walls: the paper's setting.
    Anywhere,
    /// Any point of a drivable edge, or of the [drivable areas](Game::drivable_areas).
    Roads,
    /// These points only, each on the level that [`Solver::level_at`](crate::Solver::level_at) gives.
    Posts(Vec<Point>),
    /// Any point in a cell of the mask. The search keeps to their centres.
    Cells(Arc<Mask>),
}

/// The game between robots and intruder, in metres and seconds. Cloning is cheap.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Game {
    /// Where the intruder moves.
    pub network: Arc<Network>,
    /// The nodes at which it may enter.
    pub starts: Vec<usize>,
    /// The nodes that it tries to reach.
    pub goals: Vec<usize>,
    /// The number of robots.
    pub defenders: usize,
    /// The sensor that every robot carries, unless there is a `team`.
    pub sensor: Sensor,
    /// The intruder's speed on edges that have none of their own.
    pub intruder_speed_mps: f64,
    /// Where robots may stand.
    pub placement: Placement,
    /// Cells that block sight on the street's level.
    pub walls: Option<Arc<Mask>>,
    /// Masks in whose cells no robot may stand, whatever the placement. They do not bind the intruder.
    pub keep_out: Vec<Arc<Mask>>,
    /// The least distance between two robots of a formation.
    pub separation_m: f64,
    /// The paper's U_A: if given, the plan is made against these routes only.
    pub routes: Option<Vec<Route>>,
    /// The paper's U_D: if given, the plan mixes these formations only.
    pub formations: Option<Vec<Vec<Point>>>,
    /// The open spaces whose lattices the network holds, at most one to a level, and all with the same rows and columns.
    /// The guarantee holds for every walk there.
    pub floors: Vec<Arc<Floor>>,
    /// The guarantee holds wherever within this distance of its post each robot stands.
    pub position_tolerance_m: f64,
    /// Polygons that block sight on their level. They may overlap, and they do not bind the intruder.
    pub obstacles: Arc<Vec<Polygon>>,
    /// Where robots may stand under [`Placement::Roads`], besides the drivable edges.
    pub drivable_areas: Arc<Vec<Polygon>>,
    /// How wide `sensor` sees. Below 360, a post has a heading too.
    pub fov_deg: f64,
    /// The guarantee holds whichever way within this angle of its heading each robot faces.
    pub heading_tolerance_deg: f64,
    /// Kinds of robot, in place of `sensor` and `fov_deg`. Their counts add up to `defenders`.
    pub team: Vec<Kind>,
    /// The sensors that are part of every formation.
    pub fixed_sensors: Vec<FixedSensor>,
    /// A detection counts only if the intruder then needs this long or more, by its quickest way, to finish at its goal.
    pub response_time_s: f64,
    /// What the intruder needs time to cross.
    pub barriers: Vec<Barrier>,
    /// The `goals`, divided by their worth and their work. If this is empty, all are worth the same and take no time.
    pub stakes: Vec<Stake>,
}

impl Game {
    /// A game with robots on the roads, no walls and no separation.
    pub fn new(
        network: impl Into<Arc<Network>>,
        starts: Vec<usize>,
        goals: Vec<usize>,
        defenders: usize,
        sensor: Sensor,
        intruder_speed_mps: f64,
    ) -> Self {
        Self {
            network: network.into(),
            starts,
            goals,
            defenders,
            sensor,
            intruder_speed_mps,
            placement: Placement::Roads,
            walls: None,
            keep_out: Vec::new(),
            separation_m: 0.0,
            routes: None,
            formations: None,
            floors: Vec::new(),
            position_tolerance_m: 0.0,
            obstacles: Arc::default(),
            drivable_areas: Arc::default(),
            fov_deg: ALL_ROUND_DEG,
            heading_tolerance_deg: 0.0,
            team: Vec::new(),
            fixed_sensors: Vec::new(),
            response_time_s: 0.0,
            barriers: Vec::new(),
            stakes: Vec::new(),
        }
    }

    /// The kinds of robot: the `team`, or else one with no name.
    pub fn kinds(&self) -> Vec<Kind> {
        let only = || Kind { fov_deg: self.fov_deg, ..Kind::new("", self.defenders, self.sensor) };
        if self.team.is_empty() { vec![only()] } else { self.team.clone() }
    }

    /// Whether the posts of some kind have headings.
    pub fn has_cameras(&self) -> bool {
        self.kinds().iter().any(Kind::is_camera)
    }

    /// The value of the goal that is worth most.
    pub fn greatest_value(&self) -> f64 {
        self.stakes.iter().map(|stake| stake.value).reduce(f64::max).unwrap_or(1.0)
    }

    /// Whether the goals differ in value. A guarantee is then 1 − the expected loss / the greatest value.
    pub fn has_unequal_goals(&self) -> bool {
        self.stakes.iter().any(|stake| stake.value != self.stakes[0].value)
    }

    /// Whether time or worth has any part in it.
    pub(crate) fn has_stakes(&self) -> bool {
        self.response_time_s > 0.0
            || self.barriers.iter().any(|barrier| barrier.delay_s > 0.0)
            || self.stakes.iter().any(|stake| stake.delay_s > 0.0)
            || self.has_unequal_goals()
    }

    /// The same game for an intruder to whom only one of the stakes is worth anything. It is not valid as an input.
    pub(crate) fn for_goal(&self, index: usize) -> Self {
        let mut game = self.clone();
        game.stakes.iter_mut().enumerate().filter(|&(other, _)| other != index).for_each(|(_, it)| it.value = 0.0);
        game
    }

    /// The `stakes`, or else one for all the goals.
    pub(crate) fn all_stakes(&self) -> Vec<Stake> {
        if self.stakes.is_empty() { vec![Stake::new("", self.goals.clone())] } else { self.stakes.clone() }
    }

    /// The same game for another number of robots. For a smaller team, listed formations lose posts in every
    /// possible way, up to 2,000 formations in all. A mixed team keeps its proportions, as nearly as it can.
    pub fn for_team(&self, defenders: usize) -> Self {
        let mut formations = self.formations.clone();
        for size in (defenders..self.defenders).rev() {
            formations = formations.map(|larger| subsets(&larger, size));
        }
        let mut team = self.team.clone();
        let counts = apportion(&Vec::from_iter(team.iter().map(|kind| kind.count)), defenders.min(MAX_DEFENDERS));
        team.iter_mut().zip(counts).for_each(|(kind, count)| kind.count = count);
        Self { defenders, formations, team, ..self.clone() }
    }

    /// The same game with every speed of the intruder multiplied by `factor`.
    pub fn with_speed_factor(&self, factor: f64) -> Result<Self> {
        let (mut game, mut edges) = (self.clone(), self.network.edges().to_vec());
        let on_floors = game.floors.iter_mut().flat_map(|floor| Arc::make_mut(floor).speeds_mut());
        let on_edges = edges.iter_mut().filter_map(|edge| edge.speed_mps.as_mut());
        on_edges.chain(on_floors).chain([&mut game.intruder_speed_mps]).for_each(|speed| *speed *= factor);
        Ok(Self { network: Network::new(self.network.nodes().to_vec(), edges)?.into(), ..game })
    }

    /// How fast the intruder passes an edge.
    pub(crate) fn speed_mps_on(&self, edge: &Edge) -> f64 {
        edge.speed_mps.unwrap_or(self.intruder_speed_mps)
    }
}

/// The distinct ways to leave one post out of formations that have `size` + 1.
fn subsets(formations: &[Vec<Point>], size: usize) -> Vec<Vec<Point>> {
    let mut seen = HashSet::new();
    (0..=size)
        .flat_map(|slot| formations.iter().filter(move |posts| slot < posts.len()).map(move |posts| (slot, posts)))
        .map(|(left_out, posts)| [&posts[..left_out], &posts[left_out + 1..]].concat())
        .filter(|subset| seen.insert(subset.iter().map(|post| post.key()).collect::<Vec<_>>()))
        .take(MAX_SUBSETS)
        .collect()
}
