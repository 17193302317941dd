//! Turns what a method found into a plan.

use super::{Draft, Solver};
use crate::contest::{Contest, FINAL_PROOF, Solution};
use crate::duel::{Certificate, Mix};
use crate::field::{Field, Graph, detection};
use crate::table::Tally;
use crate::{
    Evaluation, Formation, Method, MixedRoute, PLAN_FORMAT, Plan, RatedRoute, Route, RouteSetValue, RouteSource, Stop,
};

impl Solver {
    pub(super) fn plan_of_solution(&self, contest: &Contest, solution: &Solution, upper_bound: f64) -> Plan {
        let within_gap = contest.options.gap.is_some_and(|gap| solution.floor() >= (1.0 - gap) * upper_bound);
        let formations = solution.mix.formations();
        let evaluation = match &self.listed_routes {
            None => self.evaluation(&solution.certificate),
            Some(field) => {
                let everywhere = Contest::new(&self.all_routes, contest.squad, contest.options, contest.monitor);
                let certificate =
                    everywhere.certify(&Mix::of_formations(&self.all_routes, &formations), None, FINAL_PROOF);
                Evaluation {
                    these_routes_only: Some(listed_value(field, &solution.certificate)),
                    ..self.evaluation(&certificate)
                }
            }
        };
        let stop = contest.monitor.should_stop().unwrap_or(if within_gap { Stop::Gap } else { Stop::Converged });
        let intruder_mix =
            solution.attack.iter().map(|(share, path)| (*share, contest.field.graph.route(path))).collect();
        let draft = Draft { formations, intruder_mix, stop, these_routes_only: None };
        self.plan(contest.options.method, draft, evaluation, upper_bound)
    }

    pub(super) fn evaluation(&self, certificate: &Certificate) -> Evaluation {
        let points = self.game.network.route_points(&self.all_routes.graph.route(&certificate.worst_path));
        let worst_route = RatedRoute { detection: certificate.worst_detection, points };
        Evaluation { guarantee: certificate.floor, proof: certificate.proof, these_routes_only: None, worst_route }
    }

    pub(super) fn plan(&self, method: Method, draft: Draft, evaluation: Evaluation, upper_bound: f64) -> Plan {
        let Draft { mut formations, intruder_mix, stop, .. } = draft;
        let Evaluation { guarantee, proof, these_routes_only, worst_route } = evaluation;
        formations.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        let detections = self.detections(&formations, intruder_mix.iter().map(|(_, route)| route));
        let mut intruder_mix: Vec<MixedRoute> = (intruder_mix.iter().zip(detections))
            .map(|((probability, route), detection)| MixedRoute {
                probability: *probability,
                detection,
                points: self.game.network.route_points(route),
            })
            .collect();
        intruder_mix.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        Plan {
            format: PLAN_FORMAT,
            method,
            stop,
            guarantee,
            upper_bound,
            proof,
            these_routes_only,
            worst_route,
            formations,
            intruder_mix,
        }
    }

    /// The chance that the formations detect an intruder on each route.
    fn detections<'a>(&self, formations: &[Formation], routes: impl Iterator<Item = &'a Route>) -> Vec<f64> {
        let routes: Vec<Route> = routes.cloned().collect();
        let field = self.all_routes.with_graph(Graph::of_routes(&self.game.network, &routes));
        let mix = Mix::of_formations(&field, formations);
        let (mut detections, mut gains) = (vec![0.0; routes.len()], Tally::new(routes.len()));
        for (probability, team) in &mix.teams {
            gains.clear();
            team.iter()
                .flat_map(|&post| &mix.posts[post as usize].gains)
                .for_each(|&(route, gain)| gains.add(route, gain));
            gains.iter().for_each(|(route, gain)| detections[route as usize] += probability * detection(gain));
        }
        detections
    }
}

pub(super) fn listed_value(field: &Field, certificate: &Certificate) -> RouteSetValue {
    RouteSetValue { source: RouteSource::Listed, count: field.graph.links.len(), value: certificate.floor }
}
