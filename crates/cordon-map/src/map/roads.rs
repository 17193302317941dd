use std::sync::Arc;

use cordon_core::Network;

use super::feature::{Feature, FeatureKind};
use super::names::Names;
use super::source::{Format, Source};
use crate::error::{Error, Result, each};
use crate::geometry::{Bounds, Datum};
use crate::limits;

/// A road network with the names of its nodes, and the features round it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct RoadMap {
    network: Arc<Network>,
    names: Arc<Vec<String>>,
    features: Arc<Vec<Feature>>,
    datum: Option<Datum>,
    pub(crate) source: Source,
}

impl RoadMap {
    /// Checks that there is an edge, and one name for each node. A name may be empty; the others must differ.
    pub fn new(network: Network, names: Vec<String>, datum: Option<Datum>) -> Result<Self> {
        Self::with_features(network, names, Vec::new(), datum)
    }

    /// [`new`](Self::new), with features. A map that has any needs no edge.
    pub fn with_features(
        network: Network,
        names: Vec<String>,
        features: Vec<Feature>,
        datum: Option<Datum>,
    ) -> Result<Self> {
        if names.len() != network.nodes().len() {
            let problem = format!("has {} names for {} nodes; give one each", names.len(), network.nodes().len());
            return Err(Error::at("nodes", problem));
        }
        Names::new(&names)?;
        Self::with_distinct_names(network, names, features, datum, Source::new(Format::Network))
    }

    pub(crate) fn with_distinct_names(
        network: Network,
        names: Vec<String>,
        features: Vec<Feature>,
        datum: Option<Datum>,
        source: Source,
    ) -> Result<Self> {
        if network.edges().is_empty() && features.is_empty() {
            return Err(Error::at("edges", "is empty; give at least one road"));
        }
        limits::check(network.nodes().len().max(network.edges().len()), limits::NODES, "nodes or edges")?;
        limits::check(features.iter().map(|it| it.points().count()).sum(), limits::NODES, "corners of features")?;
        let mut levels =
            network.edges().iter().map(|edge| edge.level).chain(features.iter().map(|feature| feature.level));
        levels.try_for_each(limits::check_level)?;
        each("features", &features, Feature::validate)?;
        Ok(Self { network: network.into(), names: names.into(), features: features.into(), datum, source })
    }

    /// The nodes and edges.
    pub fn network(&self) -> &Arc<Network> {
        &self.network
    }

    /// The name of each node; empty where it has none.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The buildings, squares, water and so on.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// Whether it has a feature of this kind.
    pub fn has(&self, kind: FeatureKind) -> bool {
        self.features.iter().any(|feature| feature.kind == kind)
    }

    /// Where the map lies on Earth, if it says.
    pub fn datum(&self) -> Option<Datum> {
        self.datum
    }

    pub(crate) fn bounds(&self) -> Bounds {
        let corners = self.network.edges().iter().flat_map(|edge| &edge.via);
        Bounds::of(
            self.network.nodes().iter().chain(corners).copied().chain(self.features.iter().flat_map(Feature::points)),
        )
    }
}

impl PartialEq for RoadMap {
    fn eq(&self, other: &Self) -> bool {
        (&self.network, &self.names, &self.features, self.datum)
            == (&other.network, &other.names, &other.features, other.datum)
    }
}
