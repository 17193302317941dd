use pathfinding::kuhn_munkres::kuhn_munkres_min;
use pathfinding::matrix::Matrix;

/// Longer drives, and impossible ones, count as this many millimetres.
const LONGEST_MM: i64 = 100_000_000_000;
/// More than the drives of the largest team together, yet a thousand of these do not overflow.
const FORBIDDEN_MM: i64 = 10_000 * LONGEST_MM;

/// Gives each of `count` robots one of `count` posts, so that the longest drive is as short as it can be, and among
/// such assignments the sum of the drives. `distance_m(robot, post)` may be infinite. Returns each robot's post.
///
/// ```
/// // The least sum would leave robot 1 where it is, and send robot 0 on a drive of 9 m.
/// let distances_m = [[5.0, 9.0], [0.0, 5.0]];
/// assert_eq!(cordon_fleet::assign(2, |robot, post| distances_m[robot][post]), [0, 1]);
/// ```
pub fn assign(count: usize, distance_m: impl Fn(usize, usize) -> f64) -> Vec<usize> {
    if count == 0 {
        return Vec::new();
    }
    let drives_mm = Matrix::from_fn(count, count, |(robot, post)| {
        (distance_m(robot, post) * 1e3).min(LONGEST_MM as f64).max(0.0).round() as i64
    });
    let mut limits: Vec<i64> = drives_mm.values().copied().collect();
    limits.sort_unstable();
    limits.dedup();
    let best_with =
        |cost: &dyn Fn(i64) -> i64| kuhn_munkres_min(&Matrix::from_fn(count, count, |at| cost(drives_mm[at])));
    let too_low = |&limit: &i64| best_with(&|drive| i64::from(drive > limit)).0 > 0;
    let longest = limits[limits.partition_point(too_low)];
    best_with(&|drive| if drive > longest { FORBIDDEN_MM } else { drive }).1
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// The least (longest drive, sum of drives) over all assignments.
    fn brute_force(distances: &[Vec<f64>], free: &[usize], so_far: (f64, f64)) -> (f64, f64) {
        let Some((row, rest)) = distances.split_first() else { return so_far };
        let options = free.iter().map(|&post| {
            let others: Vec<usize> = free.iter().copied().filter(|&other| other != post).collect();
            brute_force(rest, &others, (so_far.0.max(row[post]), so_far.1 + row[post]))
        });
        options.min_by(|a, b| a.partial_cmp(b).unwrap()).unwrap()
    }

    #[test]
    fn assignments_match_brute_force() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        for case in 0..600 {
            let count = 1 + case % 6;
            let mut drive = || if rng.random_bool(0.1) { f64::INFINITY } else { f64::from(rng.random_range(0..12)) };
            let distances: Vec<Vec<f64>> = (0..count).map(|_| (0..count).map(|_| drive()).collect()).collect();
            let posts = assign(count, |robot, post| distances[robot][post]);
            let drives = posts.iter().zip(&distances).map(|(&post, row)| row[post]);
            let found = (drives.clone().fold(0.0, f64::max), drives.sum());
            let all: Vec<usize> = (0..count).collect();
            assert!(all.iter().all(|post| posts.contains(post)), "{posts:?}");
            assert_eq!(found, brute_force(&distances, &all, (0.0, 0.0)), "{distances:?}");
        }
    }

    #[test]
    fn a_distance_that_is_no_number_counts_as_impossible() {
        assert_eq!(assign(2, |robot, post| if robot == post { f64::NAN } else { 1e6 }), [1, 0]);
    }
}
