//! Times a cold solve, a second one on the unchanged map, and one with a robot fewer, as the planner makes them.
//!
//! usage: warm-start SCENARIO      prints one JSON line

use std::error::Error;
use std::time::Instant;

use cordon_core::Solver;
use cordon_map::{Overrides, Scenario};
use serde_json::{Value, json};

fn main() -> Result<(), Box<dyn Error>> {
    let scenario = Scenario::load(std::env::args().nth(1).ok_or("usage: warm-start SCENARIO")?)?;
    let map = scenario.load_map()?.ok_or("the scenario has no map")?;
    let game = scenario.site(&map, &Overrides::default())?.game;
    let timed = |solver: &mut Solver, began: Instant| -> cordon_core::Result<Value> {
        let plan = solver.solve(&scenario.options(), &())?;
        Ok(json!({"seconds": began.elapsed().as_secs_f64(), "guarantee": plan.guarantee}))
    };

    let began = Instant::now();
    let mut solver = Solver::new(game.clone())?;
    let cold = timed(&mut solver, began)?;
    let unchanged = timed(&mut solver, Instant::now())?;
    let began = Instant::now();
    solver.set_defenders(game.defenders - 1)?;
    let fewer = timed(&mut solver, began)?;
    let fewer_cold = timed(&mut Solver::new(solver.game().clone())?, Instant::now())?;
    println!("{}", json!({"cold": cold, "unchanged": unchanged, "fewer": fewer, "fewer_cold": fewer_cold}));
    Ok(())
}
