//! Posts that are nearer to each other than the tolerance.

use cordon_core::{Edge, Formation, Game, Network, Point, Sensor, Solver};
use cordon_fleet::merge_posts;

use crate::lanes::{self, CAMERA, DOME};
use crate::teams::{self, posting};

/// Formations on one road, by their probability and their posts' distances along it.
fn mix(formations: &[(f64, &[f64])]) -> Vec<Formation> {
    let posts = |along_m: &[f64]| along_m.iter().map(|&x| Point::new(x, 0.0)).collect();
    formations.iter().map(|&(probability, along_m)| Formation::new(probability, posts(along_m))).collect()
}

fn solver() -> Solver {
    let network = Network::new(vec![Point::new(0.0, 0.0), Point::new(20.0, 0.0)], vec![Edge::new(0, 1)]).unwrap();
    let mut game = Game::new(network, vec![0], vec![1], 2, Sensor::Disk { rate_hz: 1.0, range_m: 2.0 }, 1.0);
    game.separation_m = 1.0;
    Solver::new(game).unwrap()
}

fn merged(formations: &[(f64, &[f64])], last: &[Formation]) -> Option<Vec<Formation>> {
    merge_posts(&solver(), &lanes::plan_of(mix(formations)), last)
}

#[test]
fn the_more_used_post_stands_for_both_and_equal_formations_become_one() {
    let found = merged(&[(0.375, &[2.0, 9.0]), (0.375, &[5.0, 15.0]), (0.25, &[15.1, 5.06])], &[]);
    assert_eq!(found, Some(mix(&[(0.625, &[5.0, 15.0]), (0.375, &[2.0, 9.0])])));
    assert_eq!(merged(&[(0.5, &[5.0, 9.0]), (0.5, &[5.3, 9.0])], &[]), None);
}

#[test]
fn a_new_plan_keeps_the_last_one_s_posts_where_they_are_allowed() {
    let last = [Formation::new(1.0, vec![Point::new(5.06, 0.0), Point::new(9.0, 0.2)])];
    assert_eq!(merged(&[(1.0, &[5.0, 9.0])], &last), Some(mix(&[(1.0, &[5.06, 9.0])])));
}

#[test]
fn robots_are_not_brought_too_near_to_each_other() {
    assert_eq!(merged(&[(0.75, &[5.0, 9.0]), (0.25, &[4.8, 5.9])], &[]), None);
}

#[test]
fn posts_are_made_one_only_if_their_kinds_agree_and_their_headings_nearly_do() {
    let merged = |kind, heading_deg| {
        let first = vec![posting(CAMERA, Point::new(5.0, 0.0), 358.0)];
        let plan = teams::plan_of(vec![first.clone(), first, vec![posting(kind, Point::new(5.1, 0.0), heading_deg)]]);
        merge_posts(&solver(), &plan, &[]).map(|mix| (mix.len(), mix[0].headings_deg.clone(), mix[0].kinds.clone()))
    };
    assert_eq!(merged(CAMERA, 3.0), Some((1, vec![358.0], vec![CAMERA.to_owned()])));
    assert_eq!((merged(CAMERA, 10.0), merged(DOME, 0.0)), (None, None));
}
