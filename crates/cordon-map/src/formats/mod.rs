//! Map files, with one reader to a format.

mod content;
mod foreign;
mod geojson;
mod graphml;
mod map_server;
mod native;
mod nav2_route;
mod osm;
mod picture;
mod remedies;
mod rmf;

pub(crate) use self::content::read_map;
pub(crate) use self::native::NetworkKeys;
