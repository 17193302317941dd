//! Who may use a road, which way and how fast.

use std::collections::BTreeSet;

use super::line::{Direction, Line, Tags};
use super::options::{ReadOptions, RoadKeys};
use crate::error::{Error, Result, quoted, suggestion};

/// Roads that do not exist yet, or any more.
const UNBUILT: [&str; 4] = ["proposed", "construction", "abandoned", "razed"];
/// Classes that a scenario may name although its map has none of them.
const COMMON: &str = "motorway motorway_link trunk trunk_link primary primary_link secondary secondary_link tertiary \
    tertiary_link unclassified residential living_street service pedestrian track bus_guideway busway escape raceway \
    road footway bridleway steps corridor path via_ferrata cycleway platform elevator";

/// What the scenario makes of a line's tags.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Traffic {
    pub forward: bool,
    pub backward: bool,
    pub speed_mps: Option<f64>,
    pub drivable: bool,
}

impl Traffic {
    pub fn reversed(self) -> Self {
        Self { forward: self.backward, backward: self.forward, ..self }
    }
}

pub(super) struct TrafficRules<'a> {
    keys: &'a RoadKeys,
    speeds_mps: &'a [(String, f64)],
    default_speed_mps: f64,
}

/// Whether a name in a scenario covers a class. A class covers its slip roads.
fn covers(name: &str, class: &str) -> bool {
    name.eq_ignore_ascii_case(class) || class.strip_suffix("_link").is_some_and(|main| name.eq_ignore_ascii_case(main))
}

impl<'a> TrafficRules<'a> {
    /// Checks the scenario's class names, since a misspelt one would drop roads.
    pub fn new(options: &'a ReadOptions, lines: &[Line], warnings: &mut Vec<String>) -> Result<Self> {
        let keys = &options.roads;
        let speeds_mps = keys.speeds_mps.as_ref().map_or(&[][..], |speeds| &speeds.0);
        let present: BTreeSet<&str> = lines.iter().flat_map(|line| &line.tags.classes).map(String::as_str).collect();
        let known = || present.iter().copied().chain(COMMON.split(' ')).chain(UNBUILT);
        let named = (keys.classes.iter().flatten().map(|name| ("roads.classes", name)))
            .chain(keys.exclude_classes.iter().map(|name| ("roads.exclude_classes", name)))
            .chain(keys.robot_classes.iter().flatten().map(|name| ("roads.robot_classes", name)))
            .chain(speeds_mps.iter().map(|(name, _)| ("roads.speeds_mps", name)));
        for (key, name) in named {
            if present.is_empty() {
                return Err(Error::at(key, "the map's roads have no `highway` classes; remove this key"));
            }
            if !known().any(|class| covers(name, class)) {
                let mend = suggestion(name, known()).unwrap_or_else(|| "give a value of the `highway` tag".into());
                return Err(Error::at(key, format!("the map has no class {}; {mend}", quoted(name))));
            }
        }
        let unclassed = lines.iter().filter(|line| line.tags.classes.is_empty()).count();
        if keys.classes.is_some() && unclassed > 0 {
            warnings.push(format!("roads.classes: left out {unclassed} lines that have no `highway` class"));
        }
        if keys.use_maxspeed && lines.iter().all(|line| line.tags.maxspeed_mps.is_none()) {
            warnings.push("roads.use_maxspeed: has no effect, because no road has a speed limit".into());
        }
        Ok(Self { keys, speeds_mps, default_speed_mps: options.intruder_speed_mps.unwrap_or(0.0) })
    }

    /// `None` if the line is not in use. Where a line has several classes, the intruder gets the best of them,
    /// and robots the worst.
    pub fn traffic(&self, tags: &Tags) -> Option<Traffic> {
        let listed = |names: &[String], class: &str| names.iter().any(|name| covers(name, class));
        let is_used = |class: &String| {
            let is_chosen =
                self.keys.classes.as_ref().map_or(!UNBUILT.contains(&class.as_str()), |names| listed(names, class));
            is_chosen && !listed(&self.keys.exclude_classes, class)
        };
        if !(tags.classes.iter().any(is_used) || (tags.classes.is_empty() && self.keys.classes.is_none())) {
            return None;
        }
        let speed_of = |class: &String| {
            let exact = self.speeds_mps.iter().find(|(name, _)| name.eq_ignore_ascii_case(class));
            exact.or_else(|| self.speeds_mps.iter().find(|(name, _)| covers(name, class))).map(|&(_, speed)| speed)
        };
        let by_class = tags.classes.iter().map(speed_of).reduce(|a, b| self.faster(a, b)).flatten();
        let direction = if self.keys.obey_one_way == Some(true) { tags.direction } else { Direction::Both };
        let all_listed =
            |names: &Vec<String>| !tags.classes.is_empty() && tags.classes.iter().all(|class| listed(names, class));
        Some(Traffic {
            forward: direction != Direction::Backward,
            backward: direction != Direction::Forward,
            speed_mps: tags.maxspeed_mps.filter(|_| self.keys.use_maxspeed).or(by_class),
            drivable: self.keys.robot_classes.as_ref().is_none_or(all_listed),
        })
    }

    /// A stretch that is drawn twice allows all that either drawing does.
    pub fn merge(&self, a: Traffic, b: Traffic) -> Traffic {
        Traffic {
            forward: a.forward || b.forward,
            backward: a.backward || b.backward,
            speed_mps: self.faster(a.speed_mps, b.speed_mps),
            drivable: a.drivable || b.drivable,
        }
    }

    fn faster(&self, a: Option<f64>, b: Option<f64>) -> Option<f64> {
        if a.unwrap_or(self.default_speed_mps) >= b.unwrap_or(self.default_speed_mps) { a } else { b }
    }
}
