//! Cordon's own network, inline in a scenario or in a file.

use std::collections::BTreeMap;

use cordon_core::{Edge, Network};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::error::{Error, Result, each};
use crate::geometry::{Datum, Fix, LatLon, Position};
use crate::limits::{self, POSITIVE};
use crate::map::{Format, Names, RoadMap, Source};
use crate::sketch::{ReadOptions, RoadKeys};
use crate::text::{Entries, Name, by_shape};

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "Network")]
pub(crate) struct NetworkKeys {
    /// The position of each node, by name.
    #[schemars(with = "BTreeMap<String, Position>")]
    nodes: Entries<Position>,
    /// The roads between nodes.
    edges: Vec<Road>,
    /// Where (0, 0) lies on Earth.
    origin: Option<LatLon>,
}

/// `[from, to]` for a straight two-way road, or keys.
#[derive(Debug, JsonSchema)]
#[schemars(untagged)]
enum Road {
    Pair(#[schemars(with = "[Name; 2]")] Vec<Name>),
    Keys(Box<EdgeKeys>),
}

by_shape!(Road, "[from, to], or keys such as {from: a, to: b}", list: Road::Pair, table: Road::Keys);

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct EdgeKeys {
    /// The first node.
    from: Name,
    /// The last node.
    to: Name,
    /// The corners between the two, in order.
    via: Option<Vec<Position>>,
    /// Whether the intruder passes only from `from` to `to`.
    one_way: Option<bool>,
    /// The intruder's speed here.
    #[schemars(range(min = 1e-12))]
    speed_mps: Option<f64>,
    /// Whether robots may drive and stand here. The default is true.
    drivable: Option<bool>,
    /// A robot sees only its own level. The default is 0, the street's. Give less for a tunnel, and more for a bridge.
    #[schemars(range(min = -99, max = 99))]
    level: Option<i8>,
}

impl NetworkKeys {
    pub fn road_map(self, options: &ReadOptions) -> Result<RoadMap> {
        limits::check(self.nodes.0.len().max(self.edges.len()), limits::NODES, "nodes or edges")?;
        let datum = self.datum(options)?;
        let point = |position: &Position| match (position.fix()?, datum) {
            (Fix::Metres(point), _) => Ok(point),
            (Fix::Degrees(position), Some(datum)) => datum.project(position),
            (Fix::Degrees(_), None) => {
                Err(Error::new("is in degrees among metres; give `origin: {lat: ..., lon: ...}`"))
            }
        };
        let (names, positions): (Vec<String>, Vec<Position>) = self.nodes.0.into_iter().unzip();
        let nodes = positions.iter().zip(&names).map(|(position, name)| {
            point(position).map_err(|error| error.under(format_args!("nodes.{}", name.escape_debug())))
        });
        let (nodes, index) = (nodes.collect::<Result<_>>()?, Names::new(&names)?);
        let node = |Name(name): &Name| index.find(name);
        let edges = each("edges", &self.edges, |road| match road {
            Road::Pair(ends) => match &ends[..] {
                [from, to] => Ok(Edge::new(node(from)?, node(to)?)),
                _ => Err(Error::new(format!("has {} names; give [from, to], with one edge for each pair", ends.len()))),
            },
            Road::Keys(keys) => {
                let mut edge = Edge::new(node(&keys.from)?, node(&keys.to)?);
                edge.via = each("via", keys.via.as_deref().unwrap_or_default(), point)?;
                edge.one_way = keys.one_way == Some(true) && options.roads.obey_one_way != Some(false);
                edge.speed_mps = keys.speed_mps.map(|speed| POSITIVE.check("speed_mps", speed)).transpose()?;
                edge.drivable = keys.drivable != Some(false);
                edge.level = keys.level.unwrap_or(0).into();
                Ok(edge)
            }
        })?;
        let mut source = Source::new(Format::Network);
        if (RoadKeys { obey_one_way: None, ..options.roads.clone() }) != RoadKeys::default() {
            source.warnings.push("roads: only `obey_one_way` has an effect on Cordon's own networks".into());
        }
        RoadMap::with_distinct_names(Network::new(nodes, edges)?, names, Vec::new(), datum, source)
    }

    fn datum(&self, options: &ReadOptions) -> Result<Option<Datum>> {
        if let Some(origin) = self.origin {
            return Datum::new(origin).map(Some);
        }
        let in_degrees = self.nodes.0.iter().map(|(_, position)| match position.fix() {
            Ok(Fix::Degrees(position)) => Some(position),
            _ => None,
        });
        match in_degrees.collect::<Option<Vec<_>>>() {
            Some(positions) if options.datum.is_none() => Datum::amid(positions.into_iter()).map(Some),
            _ => Ok(options.datum),
        }
    }
}
