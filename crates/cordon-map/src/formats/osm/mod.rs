//! OpenStreetMap in all its forms.

mod blocks;
mod extract;
mod history;
mod multipolygon;
mod pbf;
mod text;

pub(super) use self::extract::ATTRIBUTION;
pub(super) use self::pbf::{from_pbf, is_pbf};
pub(super) use self::text::{from_json, from_xml};
