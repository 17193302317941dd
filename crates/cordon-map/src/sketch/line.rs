//! A line, and what its file says about it.

use super::marks::Marks;

pub(crate) struct Line {
    pub vertices: Vec<usize>,
    pub tags: Tags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Direction {
    #[default]
    Both,
    Forward,
    Backward,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Tags {
    /// A line that was joined from several ways may have several.
    pub classes: Vec<String>,
    pub direction: Direction,
    pub maxspeed_mps: Option<f64>,
    /// Whether it has a limit that gives no figure, such as `none`.
    pub has_vague_limit: bool,
    pub marks: Marks,
    /// Whether it runs round a square.
    pub is_outline: bool,
    /// Whether the file has it as something else than a road, so that it adds nothing to the map's length.
    pub is_implied: bool,
}

impl Tags {
    /// From OpenStreetMap's tags. Values may be lists, as `a;b` or as OSMnx's `['a', 'b']`.
    pub fn from_osm<S: AsRef<str>>(tag: impl Fn(&str) -> Option<S>) -> Self {
        let values = |key: &str| {
            // Each way is asked for dozens of keys, and has few of them.
            let Some(text) = tag(key).map(|text| text.as_ref().to_lowercase()) else { return Vec::new() };
            let is_list = text.starts_with('[');
            let parts = text.split(|letter| letter == ';' || (is_list && letter == ','));
            let parts = parts.map(|part| part.trim_matches(['[', ']', '\'', '"', ' ']));
            parts.filter(|part| !part.is_empty()).map(str::to_owned).collect::<Vec<_>>()
        };
        let mut classes = values("highway");
        let stages = [
            ("construction:highway", "construction"),
            ("abandoned:highway", "abandoned"),
            ("disused:highway", "abandoned"),
        ];
        let stage = stages.into_iter().take_while(|_| classes.is_empty()).find(|(key, _)| !values(key).is_empty());
        classes.extend(stage.map(|(_, class)| class.to_owned()));
        let is_one_way_anyway = || values("junction") == ["roundabout"] || classes == ["motorway"];
        let direction = match values("oneway").concat().as_str() {
            "yes" | "true" | "1" => Direction::Forward,
            "-1" | "reverse" => Direction::Backward,
            "" if is_one_way_anyway() => Direction::Forward,
            _ => Direction::Both,
        };
        let limits = ["maxspeed", "maxspeed:forward", "maxspeed:backward"].into_iter().flat_map(values);
        let limits: Vec<_> =
            limits.filter(|limit| !["nan", "null"].contains(&limit.as_str())).map(|limit| speed_mps(&limit)).collect();
        Self {
            classes,
            direction,
            maxspeed_mps: limits.iter().flatten().copied().reduce(f64::max),
            has_vague_limit: limits.contains(&None),
            marks: Marks::from_osm(values),
            is_outline: false,
            is_implied: stage.is_some(),
        }
    }

    /// Whether a closed line with these tags encloses an area.
    pub fn encloses_area(&self) -> bool {
        !self.marks.as_area.is_empty() && !self.marks.may_be_loop
    }

    /// A directed lane of a robot's graph.
    pub fn lane(speed_limit_mps: Option<f64>) -> Self {
        Self { direction: Direction::Forward, maxspeed_mps: speed_limit_mps.filter(is_speed), ..Self::default() }
    }
}

fn is_speed(speed: &f64) -> bool {
    (1e-3..1e4).contains(speed)
}

/// A limit such as `50` or `25 mph`. Words such as `none` or `de:urban` give no figure.
fn speed_mps(limit: &str) -> Option<f64> {
    let (figure, unit) = limit.split_at(limit.find(char::is_alphabetic).unwrap_or(limit.len()));
    let metres_an_hour = match unit {
        "" | "km/h" | "kmh" | "kph" => 1000.0,
        "mph" => 1609.344,
        "knots" => 1852.0,
        _ => return None,
    };
    Some(figure.trim().parse::<f64>().ok()? * metres_an_hour / 3600.0).filter(is_speed)
}
