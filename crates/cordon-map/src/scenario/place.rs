//! Places as a scenario writes them.

use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Error, Result, each};
use crate::geometry::{Coordinates, Fix, Position};
use crate::limits::{NOT_NEGATIVE, POSITIVE, check_name};
use crate::text::{Name, Numbers, by_shape};

/// One place, or a list of them.
#[derive(Debug, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Places {
    List(Vec<Place>),
    One(#[schemars(with = "Single")] Place),
}

#[derive(JsonSchema)]
#[schemars(untagged, inline)]
#[expect(dead_code, reason = "describes the schema only")]
enum Single {
    Node(Name),
    Keys(PlaceKeys),
}

by_shape!(
    Places,
    "a list of places, such as [gate, {x: 0, y: 0, radius_m: 5}]",
    word: |name| Places::One(Place::Node(name)),
    list: Places::List,
    table: |keys| Places::One(Place::Keys(keys)),
);

impl Places {
    pub fn as_slice(&self) -> &[Place] {
        match self {
            Self::List(places) => places,
            Self::One(place) => std::slice::from_ref(place),
        }
    }
}

/// A node's name, a point, or an area.
#[derive(Debug, JsonSchema)]
#[schemars(untagged)]
pub(crate) enum Place {
    Node(Name),
    Pair(#[schemars(with = "[f64; 2]")] Numbers<2>),
    Keys(Box<PlaceKeys>),
}

by_shape!(Place, "a node's name, [x, y], or keys such as {x: 0, y: 0}", word: Place::Node, list: Place::Pair, table: Place::Keys);

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct PlaceKeys {
    /// Metres east in the map frame.
    x: Option<f64>,
    /// Metres north in the map frame.
    y: Option<f64>,
    /// Degrees north.
    lat: Option<f64>,
    /// Degrees east.
    lon: Option<f64>,
    /// A node, in place of coordinates.
    node: Option<Name>,
    /// All of the map within this distance of the point.
    #[schemars(range(min = 1e-12))]
    radius_m: Option<f64>,
    /// All of the map farther than this from the point.
    #[schemars(range(min = 1e-12))]
    beyond_m: Option<f64>,
    /// All of the map inside these corners.
    #[schemars(length(min = 3))]
    polygon: Option<Vec<Position>>,
    /// Of a goal: what is lost if an intruder finishes there, in any unit. The default is 1.
    #[schemars(range(min = 1e-12))]
    value: Option<f64>,
    /// Of a goal: how long the work there takes. The default is 0.
    #[schemars(range(min = 0))]
    delay_s: Option<f64>,
    /// Of a goal: what plans call it. The default is its node's name.
    name: Option<Name>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor<'a> {
    Node(&'a str),
    At(Fix),
}

/// What a place means, before it meets a map.
#[derive(Debug)]
pub(crate) enum Shape<'a> {
    Spot(Anchor<'a>),
    Within(Anchor<'a>, f64),
    Beyond(Anchor<'a>, f64),
    Polygon(Vec<Fix>),
}

impl Place {
    pub fn shape(&self) -> Result<Shape<'_>> {
        match self {
            Self::Node(Name(name)) => Ok(Shape::Spot(Anchor::Node(name))),
            Self::Pair(pair) => Ok(Shape::Spot(Anchor::At(Position::Pair(*pair).fix()?))),
            Self::Keys(keys) => keys.shape(),
        }
    }

    /// The shape of a place that is not a goal.
    pub fn plain_shape(&self) -> Result<Shape<'_>> {
        let given = |keys: &PlaceKeys| {
            [("value", keys.value.is_some()), ("delay_s", keys.delay_s.is_some()), ("name", keys.name.is_some())]
        };
        match self.keys().into_iter().flat_map(given).find(|(_, is_given)| *is_given) {
            Some((key, _)) => Err(Error::at(key, "belongs to a goal; remove it here")),
            None => self.shape(),
        }
    }

    /// The shape of a goal, whose own keys are checked too.
    pub fn goal_shape(&self) -> Result<Shape<'_>> {
        POSITIVE.check("value", self.value())?;
        NOT_NEGATIVE.check("delay_s", self.delay_s())?;
        self.name().map_or(Ok(()), |name| check_name("name", name))?;
        self.shape()
    }

    pub fn has_stake(&self) -> bool {
        self.keys().is_some_and(|keys| keys.value.or(keys.delay_s).is_some())
    }

    pub fn value(&self) -> f64 {
        self.keys().and_then(|keys| keys.value).unwrap_or(1.0)
    }

    pub fn delay_s(&self) -> f64 {
        self.keys().and_then(|keys| keys.delay_s).unwrap_or(0.0)
    }

    pub fn name(&self) -> Option<&str> {
        self.keys()?.name.as_ref().map(|Name(name)| name.as_str())
    }

    fn keys(&self) -> Option<&PlaceKeys> {
        if let Self::Keys(keys) = self { Some(keys) } else { None }
    }

    /// The place, where an area makes no sense.
    pub fn anchor(&self) -> Result<Anchor<'_>> {
        match self.plain_shape()? {
            Shape::Spot(anchor) => Ok(anchor),
            _ => Err(Error::new("is an area; give a node's name or a point here")),
        }
    }

    pub fn node_name(&self) -> Option<&str> {
        match self {
            Self::Node(Name(name)) => Some(name),
            Self::Pair(_) => None,
            Self::Keys(keys) => keys.node.as_ref().map(|Name(name)| name.as_str()),
        }
    }
}

impl PlaceKeys {
    fn shape(&self) -> Result<Shape<'_>> {
        let Self { x, y, lat, lon, radius_m, beyond_m, .. } = *self;
        let has_coordinates = x.or(y).or(lat).or(lon).is_some();
        if let Some(corners) = &self.polygon {
            if has_coordinates || self.node.is_some() || radius_m.or(beyond_m).is_some() {
                return Err(Error::new("has `polygon` and other keys; make them two places"));
            }
            if corners.len() < 3 {
                return Err(Error::at("polygon", format!("has {} corners; give at least 3", corners.len())));
            }
            return each("polygon", corners, |corner| corner.fix()).map(Shape::Polygon);
        }
        let anchor = match &self.node {
            Some(_) if has_coordinates => return Err(Error::new("has both `node` and coordinates; keep one")),
            Some(Name(name)) => Anchor::Node(name),
            None => Anchor::At(Position::Keys(Coordinates { x, y, lat, lon }).fix()?),
        };
        match (radius_m, beyond_m) {
            (None, None) => Ok(Shape::Spot(anchor)),
            (Some(radius), None) => Ok(Shape::Within(anchor, POSITIVE.check("radius_m", radius)?)),
            (None, Some(radius)) => Ok(Shape::Beyond(anchor, POSITIVE.check("beyond_m", radius)?)),
            (Some(_), Some(_)) => Err(Error::new("has both `radius_m` and `beyond_m`; keep one")),
        }
    }
}
