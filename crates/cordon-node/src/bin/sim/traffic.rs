//! What a solid robot does about the others: it stops short of one, and then looks for a way round.

use std::sync::Arc;
use std::thread::JoinHandle;

use cordon_core::Point;
use cordon_map::Map;

use crate::chassis::Chassis;
use crate::detour::{self, contact_m};
use crate::terrain::Terrain;

/// How far before touching another a robot stops.
const GAP_M: f64 = 0.1;
/// Less room than this is rounding.
const LEAST_ROOM_M: f64 = 1e-6;
/// How long a robot waits for the other to move on, and how much longer if that one has the right of way.
const WAIT_S: f64 = 0.1;
const GIVE_WAY_S: f64 = 0.3;
/// The time between searches. A robot that has stood this long and found no way is held up.
const SEARCH_PERIOD_S: f64 = 1.0;

pub struct Traffic {
    /// The robot's place in the fleet. An earlier one has the right of way, or two would dodge to the same side.
    index: usize,
    halt: Option<Halt>,
    hold_up: Option<usize>,
}

/// One stop before another robot.
struct Halt {
    destination: Point,
    stood_s: f64,
    search_due_s: f64,
    search: Option<JoinHandle<Option<Vec<Point>>>>,
    found_no_way: bool,
    is_reported: bool,
}

impl Traffic {
    pub fn new(index: usize) -> Self {
        Self { index, halt: None, hold_up: None }
    }

    /// The robot that holds this one up, once for each stop.
    pub fn take_hold_up(&mut self) -> Option<usize> {
        self.hold_up.take()
    }

    /// Returns how far the chassis may drive among the robots at `fleet`. While that is 0, it may get another path.
    pub fn steer(&mut self, chassis: &mut Chassis, terrain: &Arc<Terrain>, fleet: &[Point], elapsed_s: f64) -> f64 {
        let (Some((room_m, other)), Some(destination)) = (self.room(chassis, terrain, fleet), chassis.destination())
        else {
            self.halt = None;
            return f64::INFINITY;
        };
        if room_m >= LEAST_ROOM_M {
            self.halt = None;
            return room_m;
        }
        self.halt.take_if(|halt| halt.destination != destination);
        let wait_s = if other < self.index { WAIT_S + GIVE_WAY_S } else { WAIT_S };
        let halt = self.halt.get_or_insert_with(|| Halt::new(destination, wait_s));
        halt.stood_s += elapsed_s;
        if let Some(search) = halt.search.take_if(|search| search.is_finished()) {
            let way = search.join().ok().flatten();
            halt.found_no_way = way.is_none();
            way.into_iter().for_each(|way| chassis.follow(way));
        } else if halt.search.is_none() && halt.stood_s >= halt.search_due_s {
            halt.search_due_s = halt.stood_s + SEARCH_PERIOD_S;
            let bodies: Vec<Point> = others(fleet, self.index).map(|(_, body)| body).collect();
            let (terrain, from) = (terrain.clone(), chassis.pose.position);
            // A search that fails has covered all the floor, which would hold up every other robot.
            halt.search =
                std::thread::Builder::new().spawn(move || detour::find(&terrain, &bodies, from, destination)).ok();
        }
        if halt.found_no_way && halt.stood_s >= SEARCH_PERIOD_S && !halt.is_reported {
            (halt.is_reported, self.hold_up) = (true, Some(other));
        }
        0.0
    }

    /// How much of the path is clear, and whose body ends that.
    fn room(&self, chassis: &Chassis, terrain: &Terrain, fleet: &[Point]) -> Option<(f64, usize)> {
        let Map::Grid(_) = terrain.map else { return None };
        let mut before_m = 0.0;
        chassis.legs().find_map(|(from, to)| {
            let contact = |(other, body)| Some((contact_m(from, to, body, 2.0 * terrain.robot_radius_m)?, other));
            let first = others(fleet, self.index).filter_map(contact).min_by(|a, b| a.0.total_cmp(&b.0));
            let room = first.map(|(along_m, other)| (before_m + along_m - GAP_M, other));
            before_m += from.distance(to);
            room
        })
    }
}

impl Halt {
    fn new(destination: Point, search_due_s: f64) -> Self {
        Self { destination, stood_s: 0.0, search_due_s, search: None, found_no_way: false, is_reported: false }
    }
}

fn others(fleet: &[Point], own: usize) -> impl Iterator<Item = (usize, Point)> {
    fleet.iter().copied().enumerate().filter(move |&(index, _)| index != own)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TICK_S: f64 = 0.05;
    /// A wall from x = 3 to 5, with a corridor 1 m wide along y = 2.
    const CORRIDOR: [[f64; 4]; 2] = [[3.0, 0.0, 5.0, 1.5], [3.0, 2.5, 5.0, 4.0]];

    /// Drives each robot from one x to another along y = 2, for 30 s, and checks that none overlaps another.
    /// Returns which of them arrived, and who was held up by whom.
    fn play(walls: &[[f64; 4]], speed_mps: f64, drives: &[(f64, f64)]) -> (Vec<bool>, Vec<(usize, usize)>) {
        let (terrain, at) = (Arc::new(Terrain::with_walls(walls)), |x| Point::new(x, 2.0));
        let mut fleet: Vec<Point> = drives.iter().map(|drive| at(drive.0)).collect();
        let mut robots = Vec::new();
        for (index, &(from, to)) in drives.iter().enumerate() {
            let mut chassis = Chassis::new(at(from), speed_mps, None);
            chassis.follow(vec![at(to)]);
            robots.push((chassis, Traffic::new(index)));
        }
        let mut hold_ups = Vec::new();
        for _ in 0..600 {
            for (index, (chassis, traffic)) in robots.iter_mut().enumerate() {
                let room_m = traffic.steer(chassis, &terrain, &fleet, TICK_S);
                chassis.drive(TICK_S, room_m, 0.0);
                fleet[index] = chassis.pose.position;
                assert!(others(&fleet, index).all(|(_, body)| body.distance(fleet[index]) > 0.499), "{fleet:?}");
                hold_ups.extend(traffic.take_hold_up().map(|other| (index, other)));
                while traffic.halt.iter().flat_map(|halt| &halt.search).any(|search| !search.is_finished()) {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
            }
        }
        hold_ups.sort_unstable();
        (fleet.iter().zip(drives).map(|(&end, drive)| end == at(drive.1)).collect(), hold_ups)
    }

    #[test]
    fn in_the_open_robots_get_round_each_other_at_any_speed() {
        for speed_mps in [0.3, 2.0, 1000.0] {
            assert_eq!(play(&[], speed_mps, &[(1.0, 7.0), (4.0, 4.0)]), (vec![true; 2], vec![]));
            assert_eq!(play(&[], speed_mps, &[(1.0, 7.0), (7.0, 1.0)]), (vec![true; 2], vec![]));
        }
    }

    #[test]
    fn one_follows_another_through_a_corridor() {
        assert_eq!(play(&CORRIDOR, 1.0, &[(1.0, 6.0), (1.55, 7.0)]), (vec![true; 2], vec![]));
    }

    #[test]
    fn a_robot_in_a_corridor_or_on_the_goal_holds_another_up() {
        assert_eq!(play(&CORRIDOR, 1000.0, &[(1.0, 7.0), (4.0, 4.0)]), (vec![false, true], vec![(0, 1)]));
        assert_eq!(play(&[], 1.0, &[(1.0, 4.2), (4.0, 4.0)]), (vec![false, true], vec![(0, 1)]));
    }

    #[test]
    fn two_that_meet_in_a_corridor_hold_each_other_up() {
        assert_eq!(play(&CORRIDOR, 1.0, &[(1.0, 7.0), (7.0, 1.0)]), (vec![false; 2], vec![(0, 1), (1, 0)]));
    }
}
