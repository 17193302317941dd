use std::collections::HashMap;
use std::sync::Arc;

use super::arena::Arena;
use super::beam::{Beam, Caution};
use super::proof::{Allowance, prove};
use crate::field::{Field, Graph, Path, Post, detection, link_of};
use crate::table::Table;
use crate::{Formation, Point, Proof};

/// A formation, as indices into a list of posts.
pub(crate) type Team = Vec<u32>;

/// For each post, the teams of a mix that man it, once for each robot.
pub(super) fn teams_on_posts(mix: &[(f64, Team)], posts: usize) -> Table<u32> {
    Table::grouped(
        posts,
        mix.iter().zip(0..).flat_map(|((_, team), index)| team.iter().map(move |&post| (post, index))),
    )
}

/// Each post's gain on a simple path.
pub(crate) fn gains_on(posts: &[Arc<Post>], path: &[u32]) -> Vec<f64> {
    let mut links: Vec<u32> = path.iter().map(|&arc| link_of(arc)).collect();
    links.sort_unstable();
    let on_path = |post: &Arc<Post>| {
        post.gains.iter().filter(|(link, _)| links.binary_search(link).is_ok()).map(|(_, gain)| gain).sum()
    };
    posts.iter().map(on_path).collect()
}

/// A team's gain, given each post's.
pub(crate) fn team_gain(gains: &[f64], team: &[u32]) -> f64 {
    team.iter().map(|&post| gains[post as usize]).sum()
}

/// A mixed strategy, with only the posts that it uses.
#[derive(Clone)]
pub(crate) struct Mix {
    pub posts: Vec<Arc<Post>>,
    /// The probabilities add up to 1.
    pub teams: Vec<(f64, Team)>,
}

/// What is proven about a mix.
#[derive(Clone)]
pub(crate) struct Certificate {
    pub floor: f64,
    pub proof: Proof,
    pub worst_path: Path,
    pub worst_detection: f64,
    /// The multiplications that the proof was allowed.
    pub work: u64,
}

impl Certificate {
    /// All that is known before a proof: the best route found.
    pub fn unproven(worst_path: Path, worst_detection: f64) -> Self {
        Self { floor: 0.0, proof: Proof::Capped, worst_path, worst_detection, work: 0 }
    }
}

impl Mix {
    pub fn new(posts: &[Arc<Post>], mut teams: Vec<(f64, Team)>) -> Self {
        let (mut renumbered, mut used) = (vec![None; posts.len()], Vec::new());
        teams.retain(|(probability, _)| *probability > 0.0);
        teams.sort_by(|a, b| b.0.total_cmp(&a.0));
        let total: f64 = teams.iter().map(|(probability, _)| probability).sum();
        for (probability, team) in &mut teams {
            *probability /= total;
            for post in team {
                *post = *renumbered[*post as usize].get_or_insert_with(|| {
                    used.push(posts[*post as usize].clone());
                    used.len() as u32 - 1
                });
            }
        }
        Self { posts: used, teams }
    }

    /// The distinct positions of some formations as posts, and each formation as a team on them.
    pub fn posts_and_teams<'a>(
        field: &Field,
        formations: impl Iterator<Item = &'a Vec<Point>>,
    ) -> (Vec<Arc<Post>>, Vec<Team>) {
        let (mut known, mut positions) = (HashMap::new(), Vec::new());
        let mut index = |&at: &Point| {
            *known.entry(at.key()).or_insert_with(|| {
                positions.push(at);
                positions.len() as u32 - 1
            })
        };
        let teams = formations.map(|formation| formation.iter().map(&mut index).collect()).collect();
        (field.posts(positions), teams)
    }

    pub fn of_formations(field: &Field, formations: &[Formation]) -> Self {
        let (posts, teams) = Self::posts_and_teams(field, formations.iter().map(|formation| &formation.positions));
        Self::new(&posts, formations.iter().map(|formation| formation.probability).zip(teams).collect())
    }

    pub fn formations(&self) -> Vec<Formation> {
        let positions = |team: &Team| team.iter().map(|&post| self.posts[post as usize].at).collect();
        self.teams.iter().map(|(probability, team)| Formation::new(*probability, positions(team))).collect()
    }

    /// The mean number of robots on each post.
    pub fn usage(&self) -> Vec<f64> {
        let mut usage = vec![0.0; self.posts.len()];
        for (probability, team) in &self.teams {
            team.iter().for_each(|&post| usage[post as usize] += probability);
        }
        usage
    }

    /// The detection probability on a simple path.
    pub fn detection_on(&self, path: &[u32]) -> f64 {
        let gains = gains_on(&self.posts, path);
        let chances = self.teams.iter().map(|(probability, team)| probability * detection(team_gain(&gains, team)));
        chances.fold(0.0, |sum, chance| sum + chance).min(1.0)
    }

    /// Proves a floor over all of the graph's routes. `suspect` is the best route known against the mix.
    pub fn certify(&self, graph: &Graph, suspect: Option<&Path>, allowance: Allowance) -> Certificate {
        let arena = Arena::new(graph, self.posts.iter().map(|post| &**post), &graph.lengths_m);
        if let Some(hole) = &arena.hole {
            return Certificate {
                floor: 0.0,
                proof: Proof::Complete,
                worst_path: hole.clone(),
                worst_detection: 0.0,
                work: allowance.work,
            };
        }
        let mut scratch = arena.scratch();
        let mut worst_path = suspect.cloned().unwrap_or_else(|| {
            // The quick search gives the proof a route to beat. It sees only as many teams as fit the memory.
            let fitting = allowance.memory_bytes / (32 * (arena.watchers.len() + arena.zone_count()));
            let teams = &self.teams[..fitting.clamp(1, self.teams.len())];
            let finds = Beam::new(&arena, self.posts.len()).search(&arena, teams, Caution::default(), 1, 2.0);
            finds.safest(&arena).map_or_else(Vec::new, |(_, arcs)| arena.complete(&arcs, &mut scratch))
        });
        let verdict = prove(&arena, self.posts.len(), &self.teams, self.detection_on(&worst_path), allowance);
        if let Some(arcs) = &verdict.better_route {
            worst_path = arena.complete(arcs, &mut scratch);
        }
        let worst_detection = self.detection_on(&worst_path);
        // The margin covers the rounding of sums and the quadrature of the exponential sensor.
        let floor = (verdict.floor.min(worst_detection) * (1.0 - 2e-10) - 1e-12).max(0.0);
        Certificate { floor, proof: verdict.proof, worst_path, worst_detection, work: allowance.work }
    }
}
