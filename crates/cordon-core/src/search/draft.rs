use super::evaluation::Evaluator;
use super::prepared::PreparedGame;
use super::refine::Proven;
use crate::collections::Weighted;
use crate::exposure::{Credit, Mix};
use crate::model::{Evaluation, Formation, Method, MixedRoute, Options, PLAN_FORMAT, Plan, Route, Stop};
use crate::oracle::{FINAL_PROOF, PostSolver, Solution};

/// What a method found and what is proven of it, on the way to a plan.
pub(crate) struct Draft {
    pub formations: Vec<Formation>,
    pub intruder_mix: Vec<Weighted<Route>>,
    pub evaluation: Evaluation,
    /// Why it ended, unless the monitor stopped it.
    pub stop: Stop,
}

impl Draft {
    /// A solution that was made against listed routes, or for planned gains, is proven here against all, with safe ones.
    pub fn of_solution(prepared: &PreparedGame, solver: PostSolver, solution: &Solution) -> Self {
        let formations = solution.mix.to_formations(solver.instance);
        let evaluator = Evaluator::new(prepared, solver.options, solver.monitor).with_work(FINAL_PROOF);
        let on_listed = prepared.listed_routes.is_some().then_some(&solution.certificate);
        let holds_for_all = on_listed.is_none() && solver.instance.credit == Credit::Safe;
        let on_all = if holds_for_all {
            Proven {
                instance: solver.instance.clone(),
                mix: solution.mix.clone(),
                certificate: solution.certificate.clone(),
            }
        } else {
            evaluator.prove(&formations)
        };
        let evaluation = evaluator.finish(on_all, on_listed);
        let routes = solution.intruder_mix.iter().map(|path| path.with(solver.instance.graph.route(&path.item)));
        Self { formations, intruder_mix: routes.collect(), evaluation, stop: Stop::Converged }
    }

    /// Notes whether it is within the wanted gap of a bound.
    pub fn beside(self, upper_bound: f64, options: &Options) -> Self {
        let reached = self.evaluation.these_routes_only.map_or(self.evaluation.guarantee, |listed| listed.value);
        let within_gap = options.gap.is_some_and(|gap| reached >= (1.0 - gap) * upper_bound);
        Self { stop: if within_gap { Stop::Gap } else { self.stop }, ..self }
    }

    pub fn into_plan(self, prepared: &PreparedGame, method: Method, upper_bound: f64) -> Plan {
        let Self { mut formations, mut intruder_mix, evaluation, stop } = self;
        let (game, instance) = (&prepared.game, &prepared.all_routes);
        for formation in &mut formations {
            *formation = instance.in_full(formation);
        }
        formations.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        intruder_mix.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        let routes: Vec<Route> = intruder_mix.iter().map(|route| route.item.clone()).collect();
        let on_routes = prepared.all_routes.on_routes(&routes).with_credit(Credit::Nominal);
        let mix = Mix::of_formations(&on_routes, &formations);
        let rate = |(route, link): (&Weighted<Route>, u32)| MixedRoute {
            probability: route.weight,
            detection: mix.detection_on(&[2 * link]),
            goal_value: instance.goal_value(game, &route.item),
            points: instance.points(&route.item),
        };
        let Evaluation { guarantee, expected_loss, goals, proof, these_routes_only, worst_route } = evaluation;
        Plan {
            format: PLAN_FORMAT,
            method,
            stop,
            guarantee,
            upper_bound,
            expected_loss,
            goals,
            response_time_s: game.response_time_s,
            team: if game.has_cameras() { game.kinds() } else { game.team.clone() },
            position_tolerance_m: game.position_tolerance_m,
            heading_tolerance_deg: if game.has_cameras() { game.heading_tolerance_deg } else { 0.0 },
            proof,
            these_routes_only,
            worst_route,
            formations,
            intruder_mix: intruder_mix.iter().zip(0..).map(rate).collect(),
        }
    }
}
