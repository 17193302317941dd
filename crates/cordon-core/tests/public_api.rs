//! Every public name, with its type. Users' code is written against these, so this stops compiling when one goes.
//! Add new names; change and remove none.
#![allow(clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;
use std::sync::Arc;

use cordon_core::nalgebra::{DMatrix, DVector};
use cordon_core::paper::{self, PaperSettings, Refinement, RouteSet, SampleOver, SamplingDensity, Strategy, Survivors};
use cordon_core::*;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Each item has its type.
macro_rules! items {
    ($($item:expr => $type:ty;)*) => { $(const _: $type = $item;)* };
}

/// Each struct has its fields.
macro_rules! fields {
    ($($name:ty { $($field:ident: $type:ty),* })*) => { $($(const _: fn(&$name) -> &$type = |it| &it.$field;)*)* };
}

/// Each enum has its variants.
macro_rules! variants {
    ($($name:ty: $pattern:pat,)*) => { $(const _: fn($name) -> bool = |it| matches!(it, $pattern);)* };
}

/// Each list of types has its traits.
macro_rules! traits {
    ($($($type:ty),* => [$($bounds:tt)*])*) => {
        $(const _: () = { const fn holds<T: $($bounds)*>() {} $(holds::<$type>();)* };)*
    };
}

items! {
    MAX_DEFENDERS => usize;
    PLAN_FORMAT => u32;
    MAX_KINDS => usize;
    ALL_ROUND_DEG => f64;
    posting_shares => fn(&[Formation], &[Kind]) -> Vec<(Posting, f64)>;
    post_shares => fn(&[Formation]) -> Vec<(Point, f64)>;
    post_shares_by_level => fn(&[Formation]) -> Vec<(Point, i32, f64)>;
    validate_formations => fn(&[Formation]) -> Result<()>;
    polyline_length_m => fn(&[Point]) -> f64;
    simulate => fn(&Solver, &[Formation], &[(f64, Vec<Point>)], &SimulationSettings, &dyn Monitor)
        -> Result<Simulation>;
    SimulationSettings::MAX_EPISODES => usize;
    SimulationSettings::MAX_INTRUDERS => usize;
    Error::is_bad_input => fn(&Error) -> bool;
    Formation::new => fn(f64, Vec<Point>) -> Formation;
    Game::new => fn(Network, Vec<usize>, Vec<usize>, usize, Sensor, f64) -> Game;
    Game::new => fn(Arc<Network>, Vec<usize>, Vec<usize>, usize, Sensor, f64) -> Game;
    Formation::level => fn(&Formation, usize) -> i32;
    Formation::of_postings => fn(f64, Vec<Posting>) -> Formation;
    |formation, team| formation.postings(team).next() => fn(&Formation, &[Kind]) -> Option<Posting>;
    Posting::new => fn(Point) -> Posting;
    Kind::new => fn(String, usize, Sensor) -> Kind;
    Kind::is_camera => fn(&Kind) -> bool;
    FixedSensor::new => fn(Point, Sensor) -> FixedSensor;
    Barrier::new => fn(Vec<Point>, f64) -> Barrier;
    Stake::new => fn(String, Vec<usize>) -> Stake;
    Game::kinds => fn(&Game) -> Vec<Kind>;
    Game::has_cameras => fn(&Game) -> bool;
    Game::has_unequal_goals => fn(&Game) -> bool;
    Game::greatest_value => fn(&Game) -> f64;
    Polygon::new => fn(i32, Patch) -> Polygon;
    Pavement::new => fn(Patch, f64) -> Pavement;
    Track::new => fn(Vec<Point>, i32, f64) -> Track;
    Game::with_speed_factor => fn(&Game, f64) -> Result<Game>;
    Floor::new => fn(Vec<Vec<Point>>, Vec<Patch>, Vec<Patch>, f64) -> Floor;
    Floor::lattice => fn(&Floor) -> Result<Lattice>;
    Game::for_team => fn(&Game, usize) -> Game;
    Game::validate => fn(&Game) -> Result<()>;
    Lottery::new => fn(Option<u64>) -> Result<Lottery>;
    Lottery::draw => fn(&mut Lottery, &[Formation]) -> Result<usize>;
    GridFrame::to_cells => fn(&GridFrame, Point) -> Point;
    GridFrame::to_map => fn(&GridFrame, Point) -> Point;
    GridFrame::centre => fn(&GridFrame, usize, usize) -> Point;
    GridFrame::cell_at => fn(&GridFrame, Point) -> Option<(usize, usize)>;
    Mask::new => fn(GridFrame, Vec<bool>) -> Result<Mask>;
    Mask::frame => fn(&Mask) -> &GridFrame;
    Mask::cells => fn(&Mask) -> &[bool];
    Mask::get => fn(&Mask, usize, usize) -> bool;
    Mask::contains => fn(&Mask, Point) -> bool;
    MatrixGame::new => fn(DMatrix<f64>) -> Result<MatrixGame>;
    MatrixGame::from_rows => fn(&[Vec<f64>]) -> Result<MatrixGame>;
    MatrixGame::payoffs => fn(&MatrixGame) -> &DMatrix<f64>;
    MatrixGame::solve => fn(&MatrixGame) -> Result<Equilibrium>;
    MatrixGame::payoff => fn(&MatrixGame, &DVector<f64>, &DVector<f64>) -> Result<f64>;
    MatrixGame::exploitability => fn(&MatrixGame, &DVector<f64>, &DVector<f64>) -> Result<f64>;
    <()>::should_stop => fn(&()) -> Option<Stop>;
    <()>::progress => fn(&(), Progress);
    Edge::new => fn(usize, usize) -> Edge;
    Edge::OUT_OF_SIGHT => i32;
    Edge::is_lattice => fn(&Edge) -> bool;
    Network::new => fn(Vec<Point>, Vec<Edge>) -> Result<Network>;
    Network::nodes => fn(&Network) -> &[Point];
    Network::edges => fn(&Network) -> &[Edge];
    |network, edge| network.polyline(edge).clone().next_back() => fn(&Network, &Edge) -> Option<Point>;
    |network, edge| network.segments(edge).next() => fn(&Network, &Edge) -> Option<(Point, Point)>;
    Network::edge_length_m => fn(&Network, &Edge) -> f64;
    Network::length_m => fn(&Network) -> f64;
    Network::route_points => fn(&Network, &Route) -> Vec<Point>;
    Network::route_end => fn(&Network, &Route) -> Option<usize>;
    Point::new(0.0, 0.0) => Point;
    Point::distance => fn(Point, Point) -> f64;
    Point::nearest_on_segment => fn(Point, Point, Point) -> Point;
    Point::key => fn(Point) -> [u64; 2];
    Point::is_sane => fn(Point) -> bool;
    Point::dot => fn(Point, Point) -> f64;
    Point::cross => fn(Point, Point) -> f64;
    Sensor::range_m => fn(&Sensor) -> f64;
    Sensor::rate_hz_at => fn(&Sensor, f64) -> f64;
    Sensor::scaled => fn(Sensor, f64, f64) -> Sensor;
    Sensor::validate => fn(&Sensor) -> Result<()>;
    Sensor::reach_m => fn(&Sensor) -> f64;
    Solver::new => fn(Game) -> Result<Solver>;
    Solver::game => fn(&Solver) -> &Game;
    Solver::set_defenders => fn(&mut Solver, usize) -> Result<()>;
    Solver::solve => fn(&mut Solver, &Options, &dyn Monitor) -> Result<Plan>;
    Solver::evaluate => fn(&Solver, &[Formation], &Options, &dyn Monitor) -> Result<Evaluation>;
    Solver::evaluate_within => fn(&Solver, &[Formation], f64, &Options, &dyn Monitor) -> Result<Evaluation>;
    <() as Monitor>::time_used => fn(&()) -> f64;
    Solver::best_fixed_formation => fn(&Solver, &Plan, &Options, &dyn Monitor) -> Result<(Vec<Point>, f64)>;
    Solver::best_single_formation => fn(&Solver, &Plan, &Options, &dyn Monitor) -> Result<(Formation, f64)>;
    Solver::evaluate_off_by => fn(&Solver, &[Formation], f64, f64, &Options, &dyn Monitor) -> Result<Evaluation>;
    Solver::set_counts => fn(&mut Solver, &[usize]) -> Result<()>;
    Solver::edge_gains_of => fn(&Solver, &Posting) -> Vec<(usize, f64)>;
    Solver::fixed_edge_gains => fn(&Solver, usize) -> Vec<(usize, f64)>;
    Solver::footprint_of => fn(&Solver, &Posting) -> Vec<Point>;
    Solver::fixed_footprint => fn(&Solver, usize) -> Vec<Point>;
    Solver::late_stretches => fn(&Solver) -> Vec<([Point; 2], f64)>;
    Solver::allows => fn(&Solver, Point) -> bool;
    Solver::nearest_allowed => fn(&Solver, Point, f64) -> Option<Point>;
    Solver::edge_gains => fn(&Solver, Point) -> Vec<(usize, f64)>;
    Solver::footprint => fn(&Solver, Point) -> Vec<Point>;
    Solver::level_at => fn(&Solver, Point) -> i32;
    Solver::allows_on => fn(&Solver, i32, Point) -> bool;
    Solver::footprint_on => fn(&Solver, i32, Point) -> Vec<Point>;
    Solver::minimum_node_cut => fn(&Solver) -> Vec<usize>;

    paper::are_similar => fn(&MatrixGame, usize, usize, f64) -> Result<bool>;
    paper::elim_dominated => fn(&MatrixGame) -> Result<Vec<usize>>;
    paper::elim_similar => fn(&MatrixGame, usize) -> Result<Vec<usize>>;
    paper::iedsms => fn(&MatrixGame) -> Result<Survivors>;
    paper::intruder_routes => fn(&Solver, usize, u64, &dyn Monitor) -> Result<RouteSet>;
    paper::is_dominated => fn(&MatrixGame, usize) -> Result<bool>;
    paper::payoff_matrix => fn(&Solver, &[Vec<Point>], &[Route]) -> Result<DMatrix<f64>>;
    paper::route_weights => fn(&MatrixGame) -> Vec<f64>;
    paper::strategic_distance => fn(&MatrixGame, usize, usize) -> Result<f64>;
    PaperSettings::validate => fn(&PaperSettings) -> Result<()>;
    Refinement::new => fn(&'static Solver, &Options, &dyn Monitor) -> Result<Refinement<'static>>;
    Refinement::step => fn(&mut Refinement<'static>, &dyn Monitor) -> Result<bool>;
    Refinement::routes => for<'a> fn(&'a Refinement<'static>) -> &'a RouteSet;
    Refinement::formations => for<'a> fn(&'a Refinement<'static>) -> &'a [Vec<Point>];
    Refinement::game => for<'a> fn(&'a Refinement<'static>) -> &'a MatrixGame;
    Refinement::value => fn(&Refinement<'static>) -> f64;
    Refinement::start => for<'a> fn(&'a Refinement<'static>) -> &'a Strategy;
    Refinement::best => for<'a> fn(&'a Refinement<'static>) -> &'a Strategy;
    SamplingDensity::new => fn(&'static Solver, &'static [Route], &[f64], &PaperSettings)
        -> Result<SamplingDensity<'static>>;
    SamplingDensity::at => fn(&SamplingDensity<'static>, Point) -> f64;
    SamplingDensity::sample_formation => fn(&SamplingDensity<'static>, u64, &dyn Monitor) -> Option<Vec<Point>>;

    // Users write these out in full, so they may not gain a field either.
    |x, y| Point { x, y } => fn(f64, f64) -> Point;
    |edge, forward| Step { edge, forward } => fn(usize, bool) -> Step;
    |start, steps| Route { start, steps } => fn(usize, Vec<Step>) -> Route;
    |origin, yaw_rad, resolution_m, width, height| GridFrame { origin, yaw_rad, resolution_m, width, height }
        => fn(Point, f64, f64, usize, usize) -> GridFrame;
    |rate_hz, range_m| Sensor::Disk { rate_hz, range_m } => fn(f64, f64) -> Sensor;
    |rate_hz, sigma_m, range_m| Sensor::Gaussian { rate_hz, sigma_m, range_m } => fn(f64, f64, f64) -> Sensor;
    |rate_hz, decay_m, range_m| Sensor::Exponential { rate_hz, decay_m, range_m } => fn(f64, f64, f64) -> Sensor;
    |key, problem| Error::Invalid { key, problem } => fn(String, String) -> Error;
    |defenders, separation_m| Error::NoRoom { defenders, separation_m } => fn(usize, f64) -> Error;
    Error::LinearProgram => fn(String) -> Error;
    Error::Entropy => fn(String) -> Error;
    Placement::Posts => fn(Vec<Point>) -> Placement;
    Placement::Cells => fn(Arc<Mask>) -> Placement;
}

fields! {
    Edge { from: usize, to: usize, via: Vec<Point>, one_way: bool, speed_mps: Option<f64>, drivable: bool, level: i32 }
    Equilibrium { value: f64, defender: DVector<f64>, intruder: DVector<f64>, exploitability: f64 }
    Evaluation {
        guarantee: f64, proof: Proof, these_routes_only: Option<RouteSetValue>, worst_route: RatedRoute,
        expected_loss: Option<f64>, goals: Vec<GoalGuarantee>
    }
    GoalGuarantee { name: String, value: f64, guarantee: f64, proof: Proof }
    Posting { at: Point, level: i32, heading_deg: Option<f64>, kind: Option<String> }
    Kind { name: String, count: usize, sensor: Sensor, fov_deg: f64 }
    FixedSensor { at: Point, level: i32, heading_deg: f64, sensor: Sensor, fov_deg: f64 }
    Barrier { line: Vec<Point>, delay_s: f64, level: i32 }
    Stake { name: String, nodes: Vec<usize>, edges: Vec<usize>, value: f64, delay_s: f64 }
    Formation { probability: f64, positions: Vec<Point>, levels: Vec<i32>, headings_deg: Vec<f64>, kinds: Vec<String> }
    Polygon { level: i32, rings: Patch }
    Pavement { rings: Patch, speed_mps: f64 }
    Track { points: Vec<Point>, level: i32, speed_mps: f64, one_way: bool }
    Floor {
        level: i32, speed_mps: Option<f64>, pavements: Vec<Pavement>, tracks: Vec<Track>,
        outline: Vec<Vec<Point>>, clearance_m: f64, starts: Vec<Patch>, goals: Vec<Patch>, waypoints: Vec<Point>,
        pitch_m: f64, origin: Point, yaw_rad: f64, barriers: Vec<Vec<Point>>, stake_of_goal: Vec<usize>
    }
    Lattice { network: Network, places: Vec<Vec<usize>> }
    Game {
        fov_deg: f64, heading_tolerance_deg: f64, team: Vec<Kind>, fixed_sensors: Vec<FixedSensor>,
        response_time_s: f64, barriers: Vec<Barrier>, stakes: Vec<Stake>,
        floors: Vec<Arc<Floor>>, position_tolerance_m: f64,
        obstacles: Arc<Vec<Polygon>>, drivable_areas: Arc<Vec<Polygon>>,
        network: Arc<Network>, starts: Vec<usize>, goals: Vec<usize>, defenders: usize, sensor: Sensor,
        intruder_speed_mps: f64, placement: Placement, walls: Option<Arc<Mask>>, keep_out: Vec<Arc<Mask>>,
        separation_m: f64, routes: Option<Vec<Route>>, formations: Option<Vec<Vec<Point>>>
    }
    MixedRoute { probability: f64, detection: f64, points: Vec<Point>, goal_value: Option<f64> }
    Options { method: Method, seed: u64, gap: Option<f64>, proof_memory_bytes: usize, paper: PaperSettings }
    PaperSettings {
        iterations: usize, target: Option<f64>, unchanged_iterations: Option<usize>, max_formations: usize,
        samples_per_iteration: usize, sample_over: SampleOver, spread_m: Option<f64>, max_routes: usize
    }
    Plan {
        expected_loss: Option<f64>, goals: Vec<GoalGuarantee>, response_time_s: f64, team: Vec<Kind>,
        position_tolerance_m: f64, heading_tolerance_deg: f64,
        format: u32, method: Method, stop: Stop, guarantee: f64, upper_bound: f64, proof: Proof,
        these_routes_only: Option<RouteSetValue>, worst_route: RatedRoute, formations: Vec<Formation>,
        intruder_mix: Vec<MixedRoute>
    }
    Progress { stage: &'static str, guarantee: f64, upper_bound: f64 }
    RatedRoute { detection: f64, nominal_detection: Option<f64>, points: Vec<Point>, goal_value: Option<f64> }
    RouteSet { source: RouteSource, routes: Vec<Route> }
    RouteSetValue { source: RouteSource, count: usize, value: f64 }
    Simulation {
        episodes: usize, intruders: usize, detected: u64, share_detected: f64, confidence_interval: [f64; 2],
        predicted: f64, stop: Option<Stop>, mean_loss: Option<f64>, predicted_loss: Option<f64>
    }
    SimulationSettings { episodes: usize, intruders: usize, time_step_s: Option<f64>, seed: Option<u64> }
    Strategy { value: f64, formations: Vec<Formation>, intruder: Vec<f64> }
    Survivors { rows: Vec<usize>, columns: Vec<usize> }
}

variants! {
    Error: Error::NoRoute,
    Method: Method::Auto | Method::Paper | Method::MinCut,
    Placement: Placement::Anywhere | Placement::Roads,
    Proof: Proof::Complete | Proof::Capped | Proof::Stopped,
    RouteSource: RouteSource::Listed | RouteSource::Enumerated | RouteSource::Sampled,
    SampleOver: SampleOver::Junctions | SampleOver::Routes,
    Stop: Stop::Converged | Stop::Gap | Stop::TimeLimit | Stop::Interrupted,
    Stop: Stop::Target | Stop::Iterations | Stop::Unchanged,
}

traits! {
    Edge, Equilibrium, Error, Evaluation, Formation, Game, Mask, MatrixGame, MixedRoute, Network, Options,
    PaperSettings, Placement, Plan, RatedRoute, Route, RouteSet, Simulation, SimulationSettings, Strategy, Survivors
        => [Clone + Debug + PartialEq + Send + Sync]
    GridFrame, Point, Progress, RouteSetValue, Sensor => [Copy + Debug + PartialEq + Send + Sync]
    Method, Proof, RouteSource, SampleOver, Step, Stop => [Copy + Debug + Eq + Send + Sync]
    Floor, Pavement, Polygon, Track => [Clone + Debug + PartialEq + Send + Sync]
    Barrier, FixedSensor, GoalGuarantee, Kind, Posting, Stake => [Clone + Debug + PartialEq + Send + Sync]
    GoalGuarantee, Kind => [Serialize + DeserializeOwned]
    Lattice => [Clone + Debug + Send + Sync]
    Lottery, Solver => [Send + Sync]
    Method, Options, PaperSettings, Point, RatedRoute, SampleOver, SimulationSettings, Strategy => [Default]
    Evaluation, Simulation => [Serialize]
    Formation, MixedRoute, Plan, Point, Proof, RatedRoute, RouteSetValue, RouteSource, Stop
        => [Serialize + DeserializeOwned]
    Method, PaperSettings, SampleOver, Sensor => [Serialize + DeserializeOwned + JsonSchema]
    Route, Step => [Hash + Ord]
    Error => [std::error::Error]
    Method => [Display + FromStr<Err = Error>]
    Point => [Add<Output = Point> + Sub<Output = Point> + Mul<f64, Output = Point> + From<[f64; 2]> + Into<[f64; 2]>]
    (), fn() -> Option<Stop> => [Monitor]
}
