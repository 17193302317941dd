use std::collections::{BTreeMap, HashSet};

use super::barriers::Parted;
use super::exits::{Exit, Exits, head_of};
use super::late::{LateZone, Stopwatch};
use super::portion::{corners_of, duration_s, portion};
use crate::collections::Table;
use crate::graph::{ShortestPaths, Side, network_hops, step_of};
use crate::model::{Edge, Footing, Game, Network, Point, Result, Route, Stake};

/// A game's network with its pauses and exits, on which a route gains only what counts in time.
pub(crate) struct TimedNetwork {
    /// The game on that network. It has no stakes.
    pub game: Game,
    parted: Parted,
    /// For each of its edges but those of exits, the index among the parted ones.
    kept: Vec<usize>,
    zones: Vec<LateZone>,
    exits: BTreeMap<usize, Exit>,
    greatest_value: f64,
}

impl TimedNetwork {
    /// `None` if the game has no stakes. `reach_m` is the scale of its sensors.
    pub fn new(game: &Game, reach_m: f64) -> Result<Option<Self>> {
        if !game.has_stakes() {
            return Ok(None);
        }
        let (parted, greatest_value) = (Parted::new(game)?, game.greatest_value());
        let network = &parted.network;
        let (quick, slow): (Vec<Stake>, Vec<Stake>) = (game.all_stakes().into_iter())
            .filter(|stake| stake.value > 0.0)
            .map(|stake| Stake { nodes: parted.on_all_sides(&stake.nodes), ..stake })
            .partition(|stake| stake.delay_s < game.response_time_s);
        let mut by_value: BTreeMap<u64, Vec<(usize, f64)>> = BTreeMap::new();
        for Stake { nodes, value, delay_s, .. } in &quick {
            by_value.entry(value.to_bits()).or_default().extend(nodes.iter().map(|&node| (node, *delay_s)));
        }
        let mut stopwatch = Stopwatch::new(game, network);
        let zones: Vec<LateZone> =
            by_value.iter().map(|(&value, goals)| stopwatch.late_zone(f64::from_bits(value), goals)).collect();

        // Whoever is too late for a goal of the greatest value has nothing better to do than to go there.
        let is_won = |node: usize| zones.last().is_some_and(|zone| zone.value == greatest_value && zone.is_late(node));
        let is_open = |&edge: &usize| !is_won(network.edges()[edge].from) && !is_won(network.edges()[edge].to);
        let kept: Vec<usize> = (0..network.edges().len()).filter(is_open).collect();
        let mut exits = Exits::new(game, network, kept.iter().map(|&edge| network.edges()[edge].clone()).collect());
        let (starts, errs_early) = (parted.on_all_sides(&game.starts), stopwatch.errs_early());
        for (index, zone) in zones.iter().enumerate() {
            for &start in starts.iter().filter(|&&start| zone.is_late(start)) {
                exits.enter((index, zone), start, None, errs_early);
            }
            for (arc, share) in stopwatch.entries(zone).filter(|&(arc, _)| !is_won(head_of(network, arc ^ 1))) {
                exits.enter((index, zone), head_of(network, arc ^ 1), Some((arc, share)), errs_early);
            }
        }
        let mut goals = add_work(game, &parted, &slow, reach_m, &mut exits);

        let Exits { nodes, edges, exits, .. } = exits;
        goals.extend(exits.keys());
        let (network, barriers, stakes) = (Network::new(nodes, edges)?.into(), Vec::new(), Vec::new());
        let game =
            Game { network, starts, goals, response_time_s: 0.0, barriers, stakes, routes: None, ..game.clone() };
        Ok(Some(Self { game, parted, kept, zones, exits, greatest_value }))
    }

    fn exit_of(&self, route: &Route) -> Option<&Exit> {
        self.exits.get(&self.game.network.route_end(route)?)
    }

    /// The value of the goal that a route leads to.
    pub fn value_of(&self, route: &Route) -> f64 {
        self.exit_of(route).map_or(self.greatest_value, |exit| exit.value)
    }

    /// The points of a route, all the way to its goal.
    pub fn points(&self, route: &Route) -> Vec<Point> {
        let (network, parted) = (&self.game.network, &self.parted.network);
        let mut points = match self.exit_of(route).and_then(|exit| Some((exit, &self.zones[exit.zone?]))) {
            None => network.route_points(route),
            Some((&Exit { tail, edges, along, .. }, zone)) => {
                let before = Route { start: route.start, steps: route.steps[..route.steps.len() - edges].to_vec() };
                let (onward, _) = zone.way_on(along.map_or(tail, |arc| head_of(parted, arc)));
                let after = Route { start: tail, steps: along.into_iter().chain(onward).map(step_of).collect() };
                [network.route_points(&before), parted.route_points(&after)].concat()
            }
        };
        points.dedup();
        points
    }

    /// The edge of the game that one of these is a piece of. Pauses and exits have none.
    pub fn origin(&self, edge: usize) -> Option<usize> {
        self.parted.origins[*self.kept.get(edge)?]
    }

    /// The quickest way along the edges of a route of the `game`, to its goal or to one that is worth no less.
    pub fn follow(&self, game: &Game, route: &Route) -> Option<Route> {
        let (network, end) = (&self.game.network, game.network.route_end(route)?);
        let stakes = game.all_stakes();
        let value = stakes.iter().filter(|it| it.nodes.contains(&end)).map(|it| it.value).reduce(f64::max)?;
        let (own, ends): (HashSet<usize>, _) =
            (route.steps.iter().map(|step| step.edge).collect(), self.parted.on_all_sides(&[end]));
        let is_own = |parted: usize| self.parted.origins[parted].is_none_or(|edge| own.contains(&edge));
        let goals: HashSet<usize> = self.game.goals.iter().copied().collect();
        let is_end = |node: usize| match self.exits.get(&node) {
            Some(exit @ Exit { zone: Some(_), .. }) => {
                exit.value >= value && exit.along.is_none_or(|arc| is_own(step_of(arc).edge))
            }
            Some(exit) => exit.value >= value && exit.along.is_none() && ends.contains(&exit.tail),
            None => goals.contains(&node) && ends.contains(&node),
        };
        let hops = network_hops(network, Side::Start, |_, _| true);
        let mut search = ShortestPaths::new(network.nodes().len());
        search.start(self.parted.on_all_sides(&[route.start]).into_iter().map(|node| node as u32));
        while let Some(node) = search.next_node() {
            if is_end(node as usize) {
                let steps = search.arcs_to(node).into_iter().map(step_of).collect();
                return Some(Route { start: search.root_of(node) as usize, steps });
            }
            for &hop in hops[node].iter().filter(|hop| self.kept.get(hop.arc as usize / 2).is_none_or(|&it| is_own(it)))
            {
                search.relax(node, hop, duration_s(game, network, &network.edges()[hop.arc as usize / 2]));
            }
        }
        None
    }

    /// The straight stretches that are too late for some goal, each with the width of the floor that it stands for.
    pub fn late_stretches(&self) -> Vec<([Point; 2], f64)> {
        let (network, pitch_m) = (&self.parted.network, self.game.floors.first().map_or(0.0, |floor| floor.pitch_m));
        let late_by_s = |node: usize| self.zones.iter().map(|zone| zone.late_by_s(node)).fold(0.0, f64::max);
        // The rows and columns of a lattice cover its floor.
        let is_shown = |edge: &Edge| {
            let length_m = network.edge_length_m(edge);
            length_m > 0.0
                && edge.level != Edge::OUT_OF_SIGHT
                && (edge.footing != Footing::Lattice || length_m < 1.01 * pitch_m)
        };
        let mut stretches = Vec::new();
        for (edge, index) in network.edges().iter().zip(0..).filter(|(edge, _)| is_shown(edge)) {
            let share = |node: usize| (late_by_s(node) / duration_s(&self.game, network, edge)).min(1.0);
            let (first, last) = (if edge.one_way { 0.0 } else { share(edge.from) }, share(edge.to));
            let parts = if first + last >= 1.0 { [[0.0, 1.0], [1.0; 2]] } else { [[0.0, first], [1.0 - last, 1.0]] };
            let width_m = if edge.footing == Footing::Lattice { pitch_m } else { 0.0 };
            for [from, to] in parts.into_iter().filter(|[from, to]| from < to) {
                let corners = portion(&corners_of(network, 2 * index), from, to);
                stretches.extend(corners.windows(2).map(|pair| ([pair[0], pair[1]], width_m)));
            }
        }
        stretches
    }
}

/// Adds the exits of the goals whose work takes as long as the guards or longer. Gives the nodes that need none, since
/// nothing is left to count there.
fn add_work(game: &Game, parted: &Parted, stakes: &[Stake], reach_m: f64, exits: &mut Exits) -> Vec<usize> {
    let (edges, greatest_value) = (parted.network.edges().iter().zip(0u32..), game.greatest_value());
    let ends = edges.clone().flat_map(|(edge, index)| [(edge.from as u32, index), (edge.to as u32, index)]);
    let (touching, mut goals) = (Table::grouped(parted.network.nodes().len(), ends), Vec::new());
    let pieces = parted.origins.iter().zip(0u32..).filter_map(|(origin, piece)| Some(((*origin)? as u32, piece)));
    let pieces = Table::grouped(game.network.edges().len(), pieces);
    for stake in stakes {
        let pause_s = stake.delay_s - game.response_time_s;
        if pause_s == 0.0 && stake.value == greatest_value {
            goals.extend(&stake.nodes);
            continue;
        }
        stake.nodes.iter().for_each(|&node| exits.work_at(node, &touching, stake.value, pause_s));
        let roads = stake.edges.iter().flat_map(|&edge| &pieces[edge as u32]).filter(|_| pause_s > 0.0);
        let arcs = roads
            .flat_map(|&edge| (2 * edge..).take(if parted.network.edges()[edge as usize].one_way { 1 } else { 2 }));
        exits.work_along(&arcs.collect::<Vec<_>>(), reach_m, stake.value, pause_s);
    }
    goals
}
