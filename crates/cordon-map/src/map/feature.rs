//! What an outdoor map has besides its roads.

use std::fmt;
use std::str::FromStr;

use cordon_core::{Patch, Point};

use crate::error::{Error, Result, quoted, suggestion};
use crate::geometry::Bounds;
use crate::limits::POSITIVE;

/// What a feature is. It is shown and read as its name in lower case.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FeatureKind {
    /// The land of a site plan. A map that has any has no other.
    Ground,
    /// A surface that is crossed as quickly as a road, such as a pedestrian area or a car park.
    Square,
    /// Stops the intruder and blocks sight.
    Building,
    /// Stops the intruder, but not sight.
    Water,
    /// Blocks sight but not the intruder, such as a building that may be open at the sides.
    Roof,
    /// A wall or a hedge. It blocks sight, and stops the intruder only if the scenario says so.
    Wall,
    /// Likewise, but it lets sight pass.
    Fence,
    /// An opening in a wall or a fence.
    Gate,
    /// A way on foot under a building or over water, such as an arcade or a weir.
    Passage,
    /// Marks a stretch of road below the street's level as open to the ground beside it.
    Cutting,
    /// Where no robot stands or drives off the roads, such as steps on a square.
    Closed,
}

const NAMES: [(FeatureKind, &str); 11] = [
    (FeatureKind::Ground, "ground"),
    (FeatureKind::Square, "square"),
    (FeatureKind::Building, "building"),
    (FeatureKind::Water, "water"),
    (FeatureKind::Roof, "roof"),
    (FeatureKind::Wall, "wall"),
    (FeatureKind::Fence, "fence"),
    (FeatureKind::Gate, "gate"),
    (FeatureKind::Passage, "passage"),
    (FeatureKind::Cutting, "cutting"),
    (FeatureKind::Closed, "closed"),
];

impl FeatureKind {
    /// Whether it means anything as a line.
    pub(crate) fn may_be_line(self) -> bool {
        matches!(self, Self::Wall | Self::Fence | Self::Gate | Self::Passage | Self::Cutting | Self::Closed)
    }
}

impl fmt::Display for FeatureKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(NAMES.iter().find(|(kind, _)| kind == self).map_or("", |(_, name)| name))
    }
}

impl FromStr for FeatureKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let synonyms = [(Self::Building, "obstacle"), (Self::Wall, "hedge")];
        let known = || NAMES.into_iter().chain(synonyms);
        known().find(|(_, name)| name.eq_ignore_ascii_case(text)).map(|(kind, _)| kind).ok_or_else(|| {
            let all = || {
                "give ground, square, building, obstacle, water, roof, wall, hedge, fence, gate, passage or closed"
                    .into()
            };
            let mend = suggestion(text, known().map(|(_, name)| name)).unwrap_or_else(all);
            Error::new(format!("is {}; {mend}", quoted(text)))
        })
    }
}

/// An area or a line of an outdoor map, in metres.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Feature {
    /// What it is.
    pub kind: FeatureKind,
    /// An area is what lies inside an odd number of these. A line has none.
    pub rings: Patch,
    /// The corners of a line, which for a gate may be one. An area has none.
    pub line: Vec<Point>,
    /// The level of a square. All else is on the street's.
    pub level: i32,
    /// The intruder's speed on a square, where it differs from the scenario's.
    pub speed_mps: Option<f64>,
    /// Whether robots may drive and stand on a square or on ground.
    pub drivable: bool,
}

impl Feature {
    /// An area on the street's level.
    pub fn area(kind: FeatureKind, rings: Patch) -> Self {
        Self { kind, rings, line: Vec::new(), level: 0, speed_mps: None, drivable: true }
    }

    /// A line on the street's level.
    pub fn line(kind: FeatureKind, line: Vec<Point>) -> Self {
        Self { line, ..Self::area(kind, Vec::new()) }
    }

    /// Every corner.
    pub fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.rings.iter().flatten().chain(&self.line).copied()
    }

    pub(crate) fn bounds(&self) -> Bounds {
        Bounds::of(self.points())
    }

    pub(super) fn validate(&self) -> Result<()> {
        self.speed_mps.map(|speed| POSITIVE.check("speed_mps", speed)).transpose()?;
        let problem = if !self.points().all(Point::is_sane) {
            "has a coordinate that is not a finite number of metres".into()
        } else if self.rings.is_empty() == self.line.is_empty() || self.rings.iter().any(|ring| ring.len() < 3) {
            "needs either rings of three corners or more, or a line".into()
        } else if self.rings.is_empty() && !self.kind.may_be_line() {
            format!("is a line, but a {} is an area; give its rings", self.kind)
        } else {
            return Ok(());
        };
        Err(Error::new(problem))
    }
}
