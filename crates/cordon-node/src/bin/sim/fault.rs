//! What can go wrong with a robot, and the `faults` parameter that switches it on.

/// One way in which real Nav2 robots fail. A robot may have several at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SimFault {
    /// The whole stack is gone from the network, and has forgotten its goals when it returns.
    Absent,
    /// The server can be discovered, but rejects every goal.
    Inactive,
    /// The stack can be discovered, but does nothing. It serves the waiting requests when it thaws.
    Frozen,
    /// Requests are carried out, but their replies are lost.
    LostReplies,
    /// Every goal is accepted and then aborted.
    Abort,
    /// The wheels do not turn.
    Stuck,
    /// Every goal succeeds at once, wherever the robot is.
    FalseSuccess,
    /// The robot drives on after its goal was cancelled or aborted.
    Runaway,
    /// Results have the status UNKNOWN.
    UnknownResult,
    /// Nothing new comes on `amcl_pose`.
    NoAmcl,
    /// The robot stops as soon as it is within Nav2's goal tolerances, and AMCL does not report the last bit.
    Imprecise,
    /// The robot does not set off for a goal close beside it, unless that faces the way of travel.
    NoSidestep,
    /// The robot does not set off for a goal that lies behind it.
    NoUTurn,
    /// A robot that stands close to a wall sets off only for a goal that leads away from it.
    Wedging,
    /// Every goal is aborted after a few seconds of good driving.
    Hiccups,
    /// At the end of its path the robot turns on the spot, and the goal never ends.
    EndlessTurn,
    /// A goal succeeds at the end of its path, whichever way the robot faces.
    NoTurn,
    /// The robot cannot pass through the others. It counts on a grid only.
    Solid,
    /// At the moment that this is switched on, the navigator forgets its goals without leaving the network.
    Respawn,
}

const NAMES: [(&str, SimFault); 19] = [
    ("absent", SimFault::Absent),
    ("inactive", SimFault::Inactive),
    ("frozen", SimFault::Frozen),
    ("lost_replies", SimFault::LostReplies),
    ("abort", SimFault::Abort),
    ("stuck", SimFault::Stuck),
    ("false_success", SimFault::FalseSuccess),
    ("runaway", SimFault::Runaway),
    ("unknown_result", SimFault::UnknownResult),
    ("no_amcl", SimFault::NoAmcl),
    ("imprecise", SimFault::Imprecise),
    ("no_sidestep", SimFault::NoSidestep),
    ("no_u_turn", SimFault::NoUTurn),
    ("wedging", SimFault::Wedging),
    ("hiccups", SimFault::Hiccups),
    ("endless_turn", SimFault::EndlessTurn),
    ("no_turn", SimFault::NoTurn),
    ("solid", SimFault::Solid),
    ("respawn", SimFault::Respawn),
];

/// The faults of each of `robots`, from entries such as `robot2/stuck`. A bare fault is every robot's.
/// An error continues the sentence "parameter faults ...".
pub fn parse(entries: &[String], robots: &[String]) -> Result<Vec<Vec<SimFault>>, String> {
    let mut faults = vec![Vec::new(); robots.len()];
    for entry in entries.iter().filter(|entry| *entry != "none") {
        let (robot, name) = entry.rsplit_once('/').map_or((None, entry.as_str()), |(robot, name)| (Some(robot), name));
        let Some(&(_, fault)) = NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)) else {
            let known = NAMES.map(|(known, _)| known).join(", ");
            return Err(format!("has {entry:?}; give none, FAULT or ROBOT/FAULT, where FAULT is one of {known}"));
        };
        match robot {
            None => faults.iter_mut().for_each(|faults| faults.push(fault)),
            Some(robot) => {
                let index = robots.iter().position(|known| known.trim_matches('/') == robot.trim_matches('/'));
                let unknown = || format!("has {entry:?}, but the robots are [{}]", robots.join(", "));
                faults[index.ok_or_else(unknown)?].push(fault);
            }
        }
    }
    Ok(faults)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(entries: &[&str]) -> Result<Vec<Vec<SimFault>>, String> {
        let entries: Vec<String> = entries.iter().map(|&entry| entry.into()).collect();
        parse(&entries, &["a".into(), "/site/b".into()])
    }

    #[test]
    fn a_fault_is_one_robots_or_everybodys() {
        let expected = vec![vec![SimFault::NoAmcl], vec![SimFault::Stuck, SimFault::NoAmcl]];
        assert_eq!(parsed(&["site/b/Stuck", "no_amcl", "none"]), Ok(expected));
    }

    #[test]
    fn an_unknown_fault_or_robot_is_named_beside_the_known_ones() {
        assert!(parsed(&["a/stuk"]).is_err_and(|problem| problem.contains("a/stuk") && problem.contains("stuck")));
        assert!(parsed(&["c/stuck"]).is_err_and(|problem| problem.contains("c/stuck") && problem.contains("/site/b")));
    }
}
