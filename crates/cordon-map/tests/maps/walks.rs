//! Random halls with every feature, as a grid and as open ground, against the search for a free walk.
//!
//! For a longer run: `CORDON_WALKS=300 cargo test --test maps no_walk -- --nocapture`

use cordon_core::{Formation, Game, Point, Solver};
use cordon_map::Map;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::free_walk::Crossing;
use crate::site_plans::*;
use crate::support::*;

/// Keys for a hall of 8 m by 5 m, which is crossed from its first metre to its last.
fn random_keys(rng: &mut ChaCha8Rng) -> String {
    let mut between = |low: f64, high: f64| (rng.random_range(low..high) * 100.0).round() / 100.0;
    let camera =
        |model: &str, fov_deg: f64| format!("{{model: {model}, rate_hz: 0.12, range_m: 5, fov_deg: {fov_deg}}}");
    let fence =
        [[between(3.0, 6.8), -1.0], [between(3.0, 6.8), between(1.0, 3.0)], [between(3.0, 6.8), between(3.5, 7.0)]];
    let keys = [
        format!(
            "fixed_sensors: [{{at: [{}, 4.9], heading_deg: {}, sensor: {}}}]",
            between(3.0, 7.9),
            between(-140.0, -40.0),
            camera("disk", between(40.0, 200.0))
        ),
        format!("barriers: [{{line: {fence:?}, delay_s: {}}}]", between(0.5, 6.0)),
        format!("response_time_s: {}", between(0.5, 5.0)),
        format!("tolerance: {{position_m: {}, heading_deg: {}}}", between(0.0, 0.1), between(0.0, 10.0)),
    ];
    let keys: Vec<_> = keys.into_iter().filter(|_| between(0.0, 1.0) < 0.7).collect();
    format!(
        "starts: [{{polygon: {:?}}}]\ngoals: [{{polygon: {:?}, delay_s: {}}}]\nintruder: {{speed_mps: 1}}\nlattice_pitch_m: 0.4
team:\n- {{kind: camera, count: 1, sensor: {}}}
- {{kind: lidar, count: 1, sensor: {{model: exponential, rate_hz: 0.3, decay_m: 1.2, range_m: 4}}}}\n{}",
        ring([0.0, 0.0, 1.0, 5.0]),
        ring([7.0, 0.0, 8.0, 5.0]),
        between(-4.0, 8.0).max(0.0),
        camera("gaussian, sigma_m: 2", between(50.0, 300.0)),
        keys.join("\n"),
    )
}

fn random_formations(solver: &Solver, rng: &mut ChaCha8Rng) -> Vec<Formation> {
    let formation = |probability: f64| {
        let mut post = || Point::new(rng.random_range(2.0..7.5), rng.random_range(0.5..4.5));
        let mut formation =
            Formation::new(probability, [0; 2].map(|_| solver.nearest_allowed(post(), 3.0).unwrap()).into());
        formation.headings_deg = vec![rng.random_range(-180.0..180.0), 0.0];
        formation.kinds = vec!["camera".into(), "lidar".into()];
        formation
    };
    [0.2, 0.3, 0.5].map(formation).into()
}

/// Each robot as far off its post and its heading as the game lets it be.
fn strayed(game: &Game, mut formations: Vec<Formation>, rng: &mut ChaCha8Rng) -> Vec<Formation> {
    for formation in &mut formations {
        for (at, heading_deg) in formation.positions.iter_mut().zip(&mut formation.headings_deg) {
            *at = *at
                + Point::from(<[f64; 2]>::from(rng.random_range(0.0..6.3f64).sin_cos())) * game.position_tolerance_m;
            *heading_deg += game.heading_tolerance_deg * if rng.random() { 1.0 } else { -1.0 };
        }
    }
    formations
}

#[test]
fn no_walk_beats_a_guarantee_with_cameras_barriers_work_and_a_response_time() {
    let runs = std::env::var("CORDON_WALKS").map_or(10, |text| text.parse().unwrap());
    let (mut proven, mut found) = (0.0, 0.0);
    for seed in 0..runs {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let [x, y] = [15..55, 5..40].map(|cells| f64::from(rng.random_range(cells)) / 10.0);
        let pillar = [x, y, x + 0.4, y + 0.4];
        let grid =
            walled(8.0, 5.0, 0.1, |x, y| (pillar[0]..pillar[2]).contains(&x) && (pillar[1]..pillar[3]).contains(&y));
        let yard = [block("cordon=ground", [0.0, 0.0, 8.0, 5.0]), block("cordon=obstacle", pillar)];
        let (map, keys): (Map, _) =
            (if seed % 2 == 0 { grid.clone() } else { load(geojson(&yard)).unwrap() }, random_keys(&mut rng));
        let game = site_on(&map, &keys).unwrap().game;
        let mut solver = Solver::new(game.clone()).unwrap();
        let mut formations = random_formations(&solver, &mut rng);
        let mut evaluation = solver.evaluate(&formations, &Default::default(), &()).unwrap();
        if seed % 10 > 7 {
            let plan = solver.solve(&Default::default(), &()).unwrap();
            assert!(plan.upper_bound >= plan.guarantee.max(evaluation.guarantee), "hall {seed}: {plan:?}");
            (formations, evaluation.guarantee, evaluation.worst_route) =
                (plan.formations, plan.guarantee, plan.worst_route);
        }

        let (walls, formations) =
            (site_on(&grid, &keys).unwrap().game.walls.unwrap(), strayed(&game, formations, &mut rng));
        // Outdoors, the intruder is in a polygon as soon as it touches it.
        let ends = if seed % 2 == 0 { [1.0, 7.0] } else { [1.2, 6.8] };
        let crossing = Crossing { walls: &walls, radius_m: 0.15, ends, game: &game, formations: &formations };
        let free = crossing.least_detection(&evaluation.worst_route.points, &mut rng);
        println!("hall {seed}: {:.4} of {free:.4}", evaluation.guarantee);
        assert!(evaluation.guarantee <= free + 1e-4, "hall {seed}: {} over {free}\n{keys}", evaluation.guarantee);
        (proven, found) = (proven + evaluation.guarantee, found + free);
    }
    assert!(proven > 0.7 * found && found > 0.1 * runs as f64, "{proven} of {found}");
}
