//! Whether a plan's formations say which kind each robot is, and which way each camera faces.

use cordon_core::Kind;

use crate::terminal::wording::one_line;

/// The key within a formation that does not fit the `team`, and the mend. A heading may be `null` where a robot sees
/// all round. Lists of the wrong length are left to [`validate_formations`](cordon_core::validate_formations).
pub fn misfit(robots: usize, kinds: &[String], headings_deg: &[Option<f64>], team: &[Kind]) -> Option<String> {
    let names = || team.iter().map(|kind| format!("`{}`", one_line(&kind.name))).collect::<Vec<_>>().join(", ");
    (0..robots).find_map(|robot| {
        let kind = match (team, kinds.get(robot)) {
            ([], _) => return None,
            ([only], name) if name.is_none() || only.name.is_empty() => only,
            (_, None) => return Some(format!("kinds: is missing; give one of {} for each position", names())),
            (_, Some(name)) => match team.iter().find(|kind| kind.name == *name) {
                Some(kind) => kind,
                None => {
                    let name = one_line(name);
                    return Some(format!("kinds[{robot}]: `{name}` is not in the team; give one of {}", names()));
                }
            },
        };
        let mend = "in degrees anticlockwise from the map's x axis";
        match headings_deg.get(robot).filter(|_| kind.is_camera()) {
            None if kind.is_camera() => Some(format!(
                "headings_deg: is missing, and a camera looks one way; give one for each position, {mend}"
            )),
            Some(None) => Some(format!("headings_deg[{robot}]: is null, but that robot has a camera; give it {mend}")),
            _ => None,
        }
    })
}
