//! The shortcuts that make scanned maps quick, each against the plain way.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::floor::{hall, rectangle};
use super::floor_bound::{SENSORS, ragged, within};
use super::sight::in_sight;
use crate::exposure::{Credit, Instance, Segment};
use crate::lattice::IndexedFloor;
use crate::model::Post;
use crate::*;

const MIDDLE: Point = Point::new(3.0, 3.0);

#[test]
fn a_view_past_bridged_notches_holds_just_what_every_position_within_the_tolerance_sees() {
    let (mut rng, mut claimed, mut really) = (ChaCha8Rng::seed_from_u64(1), 0, 0);
    for case in 0..120 {
        let game = ragged(&mut rng);
        let (instance, mask) = (Instance::new(&game).unwrap(), game.walls.as_ref().unwrap());
        let walls = &instance.exposure.walls[&0];
        let room_m = |at: Point| {
            let distances = walls.faces_near(at, 1.0).map(|(a, b)| at.nearest_on_segment(a, b).distance(at));
            if mask.contains(at) { 0.0 } else { distances.fold(1.0, f64::min) }
        };
        // Every other post is so near a wall that the robot could stand in a notch.
        let posts = std::iter::repeat_with(|| MIDDLE + within(&mut rng, MIDDLE));
        let post = posts.into_iter().find(|&at| room_m(at) > 0.02 && (case % 2 == 0 || room_m(at) < 0.25)).unwrap();
        let tolerance_m = if case % 3 == 0 { 0.0 } else { 0.99 * room_m(post).min(0.3) };
        let view = walls.view(post, 9.0, tolerance_m).unwrap();
        let points: Vec<Point> = (0..60).map(|_| MIDDLE + within(&mut rng, MIDDLE)).collect();
        for point in points.into_iter().filter(|&point| room_m(point) > 0.15) {
            let (spot, mut hidden) = (Segment::between(point, point + Point::new(1e-6, 0.0)), Vec::new());
            view.find_hidden(&spot, spot.whole(), &mut hidden);
            let aside = (point - post).unit().left() * tolerance_m;
            let is_seen = (-4..=4).all(|step| in_sight(mask, post + aside * (f64::from(step) / 4.0), point));
            assert!(is_seen || !hidden.is_empty(), "case {case}: {point:?} from {post:?} ± {tolerance_m}");
            assert!(tolerance_m > 0.0 || is_seen == hidden.is_empty(), "case {case}: {point:?} from {post:?}");
            assert!(!hidden.is_empty() || view.may_see([point, point + Point::new(0.3, 0.2)]));
            (claimed, really) = (claimed + u32::from(hidden.is_empty()), really + u32::from(is_seen));
        }
    }
    assert!(really > 1500 && claimed > really * 97 / 100, "{claimed} of {really}");
}

#[test]
fn rating_a_post_with_its_losses_gives_the_gains_of_two_plain_ratings() {
    let (mut rng, mut lost) = (ChaCha8Rng::seed_from_u64(2), 0);
    for case in 0..30 {
        let game = Game { sensor: SENSORS[case % 3], position_tolerance_m: [0.0, 0.1][case % 2], ..ragged(&mut rng) };
        let (instance, post) = (Instance::new(&game).unwrap(), Post::from(MIDDLE + within(&mut rng, MIDDLE)));
        let (both, losing) = instance.rate_with_losses(post);
        for (joint, credit) in both.iter().zip([Credit::Safe, Credit::WithoutMargins]) {
            let plain = instance.with_credit(credit).rate(post);
            assert_eq!(joint.gains.len(), plain.gains.len(), "case {case}");
            for (joint, plain) in joint.gains.iter().zip(&plain.gains) {
                assert!(
                    joint.link == plain.link && (joint.gain - plain.gain).abs() <= 1e-12 * plain.gain,
                    "case {case}"
                );
            }
        }
        lost += losing.len();
    }
    assert!(lost > 1000, "{lost}");
}

#[test]
fn a_doorway_is_found_between_two_walls_and_none_beside_a_speck() {
    let (mut floor, mut rng) = (hall(6.0, 0.3, 0.0), ChaCha8Rng::seed_from_u64(3));
    let door: f64 = rng.random_range(2.0..4.0);
    let hole = |low: [f64; 2], high: [f64; 2]| {
        let ([left, bottom], [right, top]) = (low, high);
        let rounded = [[left, bottom + 0.1], [left, top - 0.1], [(left + right) / 2.0, top], [right, top - 0.1]];
        rounded.into_iter().chain([[right, bottom + 0.1], [(left + right) / 2.0, bottom]]).map(Point::from).collect()
    };
    floor.outline.extend([hole([2.8, 0.01], [3.2, door - 0.3]), hole([2.8, door + 0.3], [3.2, 5.99])]);
    floor.outline.push(rectangle([0.9, 0.4], [1.0, 0.5]).remove(0).into_iter().rev().collect());
    let doorways = IndexedFloor::new(&floor).doorways(0.9);
    assert!(doorways.iter().any(|at| at.distance(Point::new(3.0, door)) < 0.05), "{doorways:?}");
    assert!(doorways.iter().all(|at| (at.x - 3.0).abs() < 0.25), "{doorways:?}");
}
