//! Who may use a road, which way and how fast.

use std::collections::BTreeSet;

use super::line::{Direction, Line, Tags};
use super::marks::Tier;
use super::options::{OutdoorKeys, ReadOptions, RoadKeys};
use crate::error::{Error, Result, quoted, suggestion};

/// Roads that do not exist yet, or any more.
const UNBUILT: [&str; 2] = ["proposed", "razed"];
/// Roads that can be walked, but are not in service.
const UNFINISHED: [&str; 2] = ["construction", "abandoned"];
/// Other spellings of those, which stay in use for the intruder.
const DOUBTFUL: [&str; 5] = ["planned", "disused", "demolished", "dismantled", "removed"];
/// In `robot_classes`, every class that is in service.
const ALL: &str = "all";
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
    pub tier: Tier,
    /// Whether it adds to the map's length.
    pub is_counted: bool,
}

impl Traffic {
    pub fn reversed(self) -> Self {
        Self { forward: self.backward, backward: self.forward, ..self }
    }
}

pub(super) struct TrafficRules<'a> {
    keys: &'a RoadKeys,
    outdoors: &'a OutdoorKeys,
    speeds_mps: &'a [(String, f64)],
    default_speed_mps: f64,
    /// The highest speed limit of a road in use, if limits count.
    top_limit_mps: Option<f64>,
}

/// Whether a name in a scenario covers a class. A class covers its slip roads.
fn covers(name: &str, class: &str) -> bool {
    name.eq_ignore_ascii_case(class) || class.strip_suffix("_link").is_some_and(|main| name.eq_ignore_ascii_case(main))
}

fn is_in_service(class: &str) -> bool {
    !UNBUILT.iter().chain(&UNFINISHED).chain(&DOUBTFUL).any(|&other| other == class)
}

fn suits_robots(class: &str) -> bool {
    is_in_service(class) && class != "steps"
}

impl<'a> TrafficRules<'a> {
    /// Checks the scenario's class names, since a misspelt one would drop roads.
    pub fn new(options: &'a ReadOptions, lines: &[Line], warnings: &mut Vec<String>) -> Result<Self> {
        let keys = &options.roads;
        let speeds_mps = keys.speeds_mps.as_ref().map_or(&[][..], |speeds| &speeds.0);
        let present: BTreeSet<&str> = lines.iter().flat_map(|line| &line.tags.classes).map(String::as_str).collect();
        let known = || present.iter().copied().chain(COMMON.split(' ')).chain(UNBUILT).chain(UNFINISHED);
        let named = (keys.classes.iter().flatten().map(|name| ("roads.classes", name)))
            .chain(keys.exclude_classes.iter().map(|name| ("roads.exclude_classes", name)))
            .chain(
                keys.robot_classes
                    .iter()
                    .flatten()
                    .filter(|name| !covers(name, ALL))
                    .map(|name| ("roads.robot_classes", name)),
            )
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
        let default_speed_mps = options.intruder_speed_mps.unwrap_or(0.0);
        let mut rules = Self { keys, outdoors: &options.outdoors, speeds_mps, default_speed_mps, top_limit_mps: None };
        if keys.use_maxspeed {
            warnings.extend(rules.find_top_limit(lines));
        }
        Ok(rules)
    }

    /// Gives a warning if some roads have no limit to go by.
    fn find_top_limit(&mut self, lines: &[Line]) -> Option<String> {
        let used: Vec<&Tags> =
            lines.iter().map(|line| &line.tags).filter(|tags| self.traffic(tags).is_some()).collect();
        self.top_limit_mps = used.iter().filter_map(|tags| tags.maxspeed_mps).reduce(f64::max);
        let Some(top_mps) = self.top_limit_mps else {
            return Some("roads.use_maxspeed: has no effect, because no road has a usable speed limit".into());
        };
        let unlimited = used.iter().filter(|tags| self.is_unlimited(tags)).count();
        (unlimited > 0).then(|| {
            format!(
                "roads.use_maxspeed: {unlimited} roads have no usable speed limit, and are taken at {:.1} m/s, so that \
                 none is slower than a road with one; give them a `maxspeed` in figures, or their classes a speed in \
                 `roads.speeds_mps`",
                top_mps.max(self.default_speed_mps)
            )
        })
    }

    /// Whether neither the map nor the scenario says how fast a road is, or the map says so in words.
    fn is_unlimited(&self, tags: &Tags) -> bool {
        let has_class_speed =
            !tags.classes.is_empty() && tags.classes.iter().all(|it| self.class_speed_mps(it).is_some());
        tags.has_vague_limit || tags.maxspeed_mps.is_none() && !has_class_speed
    }

    fn class_speed_mps(&self, class: &str) -> Option<f64> {
        let exact = self.speeds_mps.iter().find(|(name, _)| name.eq_ignore_ascii_case(class));
        exact.or_else(|| self.speeds_mps.iter().find(|(name, _)| covers(name, class))).map(|&(_, speed)| speed)
    }

    fn speed_mps(&self, tags: &Tags) -> Option<f64> {
        let by_class =
            tags.classes.iter().map(|it| self.class_speed_mps(it)).reduce(|a, b| self.faster(a, b)).flatten();
        match self.top_limit_mps {
            Some(top_mps) if self.is_unlimited(tags) => self.faster(self.faster(None, by_class), Some(top_mps)),
            Some(_) => tags.maxspeed_mps.or(by_class),
            None => by_class,
        }
    }

    pub fn crosses_squares(&self) -> bool {
        self.outdoors.squares
    }

    /// Whether a line on the street's level is steps or road works that robots must keep off, even on a square.
    pub fn closes(&self, tags: &Tags) -> bool {
        let is_unsuited = !tags.is_outline && !tags.classes.iter().all(|class| suits_robots(class));
        is_unsuited && self.traffic(tags).is_some_and(|traffic| !traffic.drivable && traffic.tier.level == 0)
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
        let direction = if self.keys.obey_one_way == Some(true) { tags.direction } else { Direction::Both };
        let takes_robots = |class: &String| {
            let is_named = |names: &Vec<String>| listed(names, class) || is_in_service(class) && listed(names, ALL);
            self.keys.robot_classes.as_ref().map_or(suits_robots(class), is_named)
        };
        let is_drivable = match &self.keys.robot_classes {
            Some(names) if tags.classes.is_empty() => listed(names, ALL),
            _ => tags.classes.iter().all(takes_robots),
        };
        let is_unfinished = |class: &String| UNFINISHED.contains(&class.as_str()) || !is_used(class);
        let is_extra =
            self.keys.classes.is_none() && !tags.classes.is_empty() && tags.classes.iter().all(is_unfinished);
        Some(Traffic {
            forward: direction != Direction::Backward,
            backward: direction != Direction::Forward,
            speed_mps: self.speed_mps(tags),
            // A square's outline may be the very wall of a house. Robots use the square itself.
            drivable: is_drivable && !tags.marks.is_closed_to_robots && !(tags.is_outline && self.outdoors.squares),
            tier: if self.outdoors.levels { tags.marks.tier } else { Tier::default() },
            is_counted: !is_extra && !tags.is_implied,
        })
    }

    /// A stretch that is drawn twice allows all that either drawing does.
    pub fn merge(&self, a: Traffic, b: Traffic) -> Traffic {
        Traffic {
            forward: a.forward || b.forward,
            backward: a.backward || b.backward,
            speed_mps: self.faster(a.speed_mps, b.speed_mps),
            drivable: a.drivable || b.drivable,
            tier: a.tier,
            is_counted: a.is_counted || b.is_counted,
        }
    }

    fn faster(&self, a: Option<f64>, b: Option<f64>) -> Option<f64> {
        if a.unwrap_or(self.default_speed_mps) >= b.unwrap_or(self.default_speed_mps) { a } else { b }
    }
}
