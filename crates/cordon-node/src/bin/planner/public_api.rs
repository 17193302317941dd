//! Names all that is public in the library, so that the tests stop compiling when a name goes or a signature changes.
//! It is here because this binary sees the library from outside, and one of its own would link ROS once more.
#![expect(clippy::type_complexity, reason = "signatures are spelt out")]

use std::ops::RangeInclusive;
use std::process::ExitCode;
use std::time::Duration;

use cordon_core::Point;
use cordon_map::{OccupancyGrid, RoadMap};
use cordon_node::{Error, Log, ParameterServer, Parameters, Result, Ros, convert};
use futures::stream::Empty;
use r2r::cordon_msgs::msg as cordon;
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg as nav;
use r2r::std_msgs::msg::Header;
use r2r::{Node, ParameterValue as Value, QosProfile};

/// Each function, with its signature.
macro_rules! functions {
    ($($function:expr => $signature:ty;)*) => { $(const _: $signature = $function;)* };
}

type Checked<T> = std::result::Result<T, String>;

functions! {
    |name| cordon_node::run(name, async |_: &mut Ros| Ok(())) => fn(&str) -> ExitCode;
    cordon_node::latched => fn() -> QosProfile;
    cordon_node::ready => fn(&mut Empty<u8>) -> Option<u8>;
    cordon_node::texts => fn(&Value) -> Checked<Vec<String>>;
    cordon_node::namespaces => fn(&Value) -> Checked<Vec<String>>;

    Error::BadInput => fn(String) -> Error;
    Error::Ros => fn(r2r::Error) -> Error;
    Error::Io => fn(std::io::Error) -> Error;

    Log::info => fn(&Log, String);
    Log::warn => fn(&Log, String);
    Log::error => fn(&Log, String);

    |ros| (ros.node, ros.log) => fn(Ros) -> (Node, Log);
    |ros| Box::new(ros.spin()) => fn(&mut Ros) -> Box<dyn Future<Output = ()> + '_>;
    Ros::is_interrupted => fn(&Ros) -> bool;
    Ros::now => fn(&Ros) -> Duration;
    Ros::header => fn(&Ros, &str) -> Header;
    Ros::full_name => fn(&Ros, &str) -> String;

    Parameters::of => fn(&Ros) -> Parameters;
    Parameters::use_sim_time => fn(&Parameters) -> bool;
    Parameters::is_given => fn(&Parameters, &str) -> bool;
    Parameters::refuse => fn(&mut Parameters, &str, String);
    Parameters::number => fn(&mut Parameters, &str, f64, RangeInclusive<f64>, &str) -> f64;
    Parameters::integer => fn(&mut Parameters, &str, i64, RangeInclusive<i64>, &str) -> i64;
    Parameters::flag => fn(&mut Parameters, &str, bool, &str) -> bool;
    Parameters::text => fn(&mut Parameters, &str, &str, &str) -> String;
    Parameters::numbers => fn(&mut Parameters, &str, &str) -> Vec<f64>;
    Parameters::texts => fn(&mut Parameters, &str, &str) -> Vec<String>;
    Parameters::namespaces => fn(&mut Parameters, &str, &str) -> Vec<String>;
    Parameters::namespaces_or => fn(&mut Parameters, &str, Vec<String>, &str) -> Vec<String>;
    Parameters::finish => fn(Parameters, &mut Ros) -> Result<ParameterServer>;

    ParameterServer::allow_changes => fn(&ParameterServer, &str, fn(&Value) -> Checked<Value>);
    ParameterServer::take_change => fn(&ParameterServer, &str) -> Option<Value>;

    convert::point_from => fn(&geometry::Point) -> Point;
    convert::yaw_from => fn(&geometry::Quaternion) -> f64;
    convert::point_message => fn(Point) -> geometry::Point;
    convert::point_messages => fn(&[Point]) -> Vec<geometry::Point>;
    convert::pose_message => fn(Point, f64) -> geometry::Pose;
    convert::text_message => fn(String) -> String;
    convert::grid_from => fn(nav::OccupancyGrid) -> cordon_map::Result<OccupancyGrid>;
    convert::grid_message => fn(&OccupancyGrid, Header) -> nav::OccupancyGrid;
    convert::road_map_from => fn(cordon::RoadMap) -> cordon_map::Result<RoadMap>;
    convert::road_map_message => fn(&RoadMap, Header) -> cordon::RoadMap;
}
