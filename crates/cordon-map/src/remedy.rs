//! Scenario settings that mend what a map's reader warns about.

/// One key of a scenario, with the value that a map calls for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// The section that the key stands in, such as `roads`.
    pub section: &'static str,
    /// The key, such as `snap_m`.
    pub key: &'static str,
    /// Its value, as YAML.
    pub value: String,
    /// What it does for this map, in a few words.
    pub effect: &'static str,
}

impl Remedy {
    pub(crate) fn local_metres() -> Self {
        Self { section: "roads", key: "crs", value: "local".into(), effect: "the coordinates are metres, not degrees" }
    }

    pub(crate) fn join_crossings() -> Self {
        Self { section: "roads", key: "join_crossings", value: "true".into(), effect: "lines that cross are joined" }
    }

    pub(crate) fn snap(snap_m: f64) -> Self {
        let value = format!("{snap_m:.2}");
        Self { section: "roads", key: "snap_m", value, effect: "lines that nearly meet are joined" }
    }

    pub(crate) fn level(name: &str) -> Self {
        let value = serde_json::Value::from(name).to_string();
        Self { section: "roads", key: "level", value, effect: "only the level with the most lanes is guarded" }
    }

    pub(crate) fn free_thresh(share: f64) -> Self {
        let effect = "space that was never mapped is unknown, not floor";
        Self { section: "grid", key: "free_thresh", value: share.to_string(), effect }
    }
}
