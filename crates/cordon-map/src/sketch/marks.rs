//! What OpenStreetMap's tags say of a thing's level and kind. In doubt, it lets the intruder pass and blocks sight.

use crate::map::FeatureKind::{self, Building, Fence, Gate, Passage, Roof, Square, Wall, Water};

/// The keys that make a thing more than a road. A reader may pass over what has none of them, and no `highway`.
pub(crate) const KEYS: [&str; 17] = [
    "abandoned:highway",
    "aeroway",
    "amenity",
    "area:highway",
    "barrier",
    "building",
    "construction:highway",
    "cordon",
    "disused:highway",
    "indoor",
    "landuse",
    "man_made",
    "natural",
    "place",
    "public_transport",
    "railway",
    "waterway",
];

/// The keys of lines that are something else than a way over land.
pub(crate) const OTHER_LINES: [&str; 13] = [
    "admin_level",
    "aerialway",
    "barrier",
    "boundary",
    "building",
    "building:part",
    "landuse",
    "leisure",
    "man_made",
    "natural",
    "power",
    "railway",
    "waterway",
];

/// A level as a file states it. Ways that agree in it and are joined are in one space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Tier {
    pub level: i32,
    storey: i32,
    /// Below the street, but under the sky.
    pub is_cutting: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Marks {
    pub tier: Tier,
    /// What it is if it encloses an area.
    pub as_area: Vec<FeatureKind>,
    /// What its line is, or the outline of that area.
    pub as_line: Option<FeatureKind>,
    /// The road class that stands for a square with no `highway` tag.
    pub paved_like: Option<String>,
    /// Whether it is a road that encloses a square only if it is drawn as a polygon.
    pub may_be_loop: bool,
    /// Whether it is an area even if its line does not close, as when an extract has cut it.
    pub is_never_line: bool,
    pub is_closed_to_robots: bool,
    /// Whether it is plainly something else than a road, such as a canal or a power line.
    pub is_no_road: bool,
    /// Whether its file calls it a road in so many words.
    pub is_called_road: bool,
}

/// Tags, each as a list of values in lower case.
struct Lookup<F>(F);

impl<F: Fn(&str) -> Vec<String>> Lookup<F> {
    fn is(&self, key: &str, wanted: &[&str]) -> bool {
        self.0(key).iter().any(|value| wanted.contains(&value.as_str()))
    }

    /// Exports spell a missing tag in many ways.
    fn has(&self, key: &str) -> bool {
        self.0(key)
            .iter()
            .any(|value| !["no", "false", "f", "0", "0.0", "nan", "none", "null"].contains(&value.as_str()))
    }

    /// Of a list, the one farthest from 0, rounded away from it.
    fn number(&self, key: &str) -> i32 {
        let numbers =
            self.0(key).into_iter().filter_map(|value| value.trim_end_matches([' ', 'm']).parse::<f64>().ok());
        numbers.map(|it| (it.abs().ceil().min(99.0) * it.signum()) as i32).max_by_key(|it| it.abs()).unwrap_or(0)
    }

    fn tier(&self) -> Tier {
        let (layer, storey) = (self.number("layer"), self.number("level"));
        let is_inside = self.has("tunnel")
            || self.has("indoor")
            || self.is("highway", &["corridor"])
            || self.is("location", &["underground", "indoor"])
            || self.is("parking", &["underground"]);
        let is_raised = self.has("bridge") || self.is("parking", &["rooftop"]);
        let unstated = if is_inside { -1 } else { i32::from(is_raised) };
        let level = [layer, storey].into_iter().find(|&number| number != 0).unwrap_or(unstated);
        Tier { level, storey, is_cutting: level < 0 && !is_inside && storey == 0 }
    }

    fn paved_like(&self) -> Option<String> {
        let classes = [
            ("amenity", &["parking", "parking_space", "bicycle_parking", "bus_station", "fuel", "taxi"][..], "service"),
            ("aeroway", &["apron", "runway", "taxiway", "helipad"], "service"),
            ("amenity", &["marketplace"], "pedestrian"),
            ("place", &["square"], "pedestrian"),
            ("man_made", &["pier", "quay", "bridge"], "footway"),
            ("indoor", &["area", "corridor"], "corridor"),
            ("railway", &["platform"], "platform"),
            ("public_transport", &["platform"], "platform"),
        ];
        let like = classes.into_iter().find(|(key, values, _)| self.is(key, values)).map(|(.., class)| class.into());
        like.or_else(|| self.0("area:highway").into_iter().next())
    }

    fn building(&self, is_paved: bool) -> Option<FeatureKind> {
        let is_solid = self.has("building") || self.is("man_made", &["storage_tank", "silo", "gasometer", "chimney"]);
        let may_be_open = is_paved
            || self.is("building", &["roof", "carport", "bridge", "parking", "construction", "ruins"])
            || self.is("amenity", &["shelter"])
            || self.is("wall", &["no"])
            || ["layer", "building:min_level", "min_height"].iter().any(|key| self.number(key) != 0);
        let stands = (is_solid || self.is("parking", &["multi-storey"])) && !self.is("location", &["underground"]);
        stands.then_some(if may_be_open { Roof } else { Building })
    }

    fn is_water(&self) -> bool {
        let is_wet = self.is("natural", &["water"])
            || self.is("waterway", &["riverbank", "dock"])
            || self.is("landuse", &["reservoir"]);
        is_wet
            && !["intermittent", "seasonal", "covered", "tunnel"].iter().any(|key| self.has(key))
            && self.number("layer") >= 0
    }

    /// For what is neither a road nor paved.
    fn is_other_line(&self) -> bool {
        let can_be_walked = self.is("man_made", &["breakwater"]) || self.is("leisure", &["track", "slipway"]);
        !can_be_walked && (OTHER_LINES.iter().any(|key| self.has(key)) || self.is("route", &["ferry"]))
    }

    fn line(&self) -> Option<FeatureKind> {
        let is_way = self.has("highway") || self.has("railway");
        let spans_water =
            self.is("waterway", &["dam", "weir", "lock_gate"]) || self.is("man_made", &["pier", "breakwater"]);
        if self.is("barrier", &["wall", "hedge", "city_wall", "retaining_wall"]) {
            Some(Wall)
        } else if self.is("barrier", &["fence"]) {
            Some(Fence)
        } else {
            let is_rail_bridge = self.has("railway") && self.has("bridge");
            (spans_water || is_rail_bridge || is_way && self.has("covered") && !self.has("tunnel")).then_some(Passage)
        }
    }
}

impl Marks {
    pub fn from_osm(values: impl Fn(&str) -> Vec<String>) -> Self {
        let tags = Lookup(values);
        let mut marks = Self {
            tier: tags.tier(),
            is_closed_to_robots: tags.is("drivable", &["no", "false", "0"]),
            ..Self::default()
        };
        let is_filled = tags.has("area");
        if let Some(kind) = tags.0("cordon").first().and_then(|name| name.parse::<FeatureKind>().ok()) {
            let is_outline = matches!(kind, Wall | Fence) && !is_filled;
            marks.as_area.extend((!is_outline).then_some(kind));
            marks.as_line = kind.may_be_line().then_some(kind);
            return marks;
        }
        let is_road = tags.has("highway");
        marks.is_called_road = is_road || tags.is("cordon", &["road"]);
        marks.paved_like = tags.paved_like().filter(|_| !is_road);
        marks.is_no_road = !marks.is_called_road && marks.paved_like.is_none() && tags.is_other_line();
        marks.may_be_loop = is_road && !is_filled && !tags.is("highway", &["platform", "rest_area", "services"]);
        let is_paved = (is_road || marks.paved_like.is_some()) && !tags.is("area", &["no"]);
        let building = tags.building(is_paved);
        if building.is_some() && !tags.is("parking", &["underground"]) {
            marks.tier = Tier::default();
        }
        marks.is_never_line = is_filled || building.is_some() || tags.is("amenity", &["parking"]);
        marks.is_closed_to_robots |= !is_road && (tags.is("man_made", &["bridge"]) || tags.has("aeroway"));
        marks.as_line = tags.line();
        let filled =
            marks.as_line.filter(|&kind| kind == Wall && is_filled && !is_paved || kind == Passage && is_paved);
        let kinds = [is_paved.then_some(Square), building, tags.is_water().then_some(Water), filled];
        marks.as_area.extend(kinds.into_iter().flatten());
        marks
    }

    /// Whether the tags of a point make it a gate, should it lie on a wall or a fence.
    pub fn is_gate<'a>(mut tags: impl Iterator<Item = (&'a str, &'a str)>) -> bool {
        tags.any(|(key, value)| {
            ["barrier", "entrance"].contains(&key) || key == "cordon" && value.parse().ok() == Some(Gate)
        })
    }

    pub fn is_feature(&self) -> bool {
        !self.as_area.is_empty() || self.as_line.is_some()
    }
}
