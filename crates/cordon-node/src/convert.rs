//! Between Cordon's types and ROS messages.

use cordon_core::{Edge, GridFrame, Network, Point};
use cordon_map::{Datum, Error, Feature, LatLon, OccupancyGrid, RoadMap};
use r2r::cordon_msgs::msg as cordon;
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg as nav;
use r2r::std_msgs::msg::Header;

/// A message's position in the plane.
pub fn point_from(message: &geometry::Point) -> Point {
    Point::new(message.x, message.y)
}

/// A position as a message.
pub fn point_message(point: Point) -> geometry::Point {
    geometry::Point { x: point.x, y: point.y, z: 0.0 }
}

/// Positions as messages.
pub fn point_messages(points: &[Point]) -> Vec<geometry::Point> {
    points.iter().copied().map(point_message).collect()
}

/// The turn about the vertical, in radians from the x axis.
pub fn yaw_from(&geometry::Quaternion { x, y, z, w }: &geometry::Quaternion) -> f64 {
    (2.0 * (w * z + x * y)).atan2(w * w + x * x - y * y - z * z)
}

/// A pose in the plane, turned by `yaw_rad` from the x axis.
pub fn pose_message(position: Point, yaw_rad: f64) -> geometry::Pose {
    let (z, w) = (yaw_rad / 2.0).sin_cos();
    geometry::Pose { position: point_message(position), orientation: geometry::Quaternion { x: 0.0, y: 0.0, z, w } }
}

/// Text that is safe in a message's string.
pub fn text_message(text: impl std::fmt::Display) -> String {
    crate::ros::without_nul(text)
}

/// Checks a grid from a topic.
pub fn grid_from(message: nav::OccupancyGrid) -> cordon_map::Result<OccupancyGrid> {
    let nav::MapMetaData { resolution, width, height, origin, .. } = message.info;
    let frame = GridFrame {
        origin: point_from(&origin.position),
        yaw_rad: yaw_from(&origin.orientation),
        // By way of its shortest decimal, 0.05 stays 0.05, and the grid equals the one read from its file.
        resolution_m: resolution.to_string().parse().unwrap_or(f64::NAN),
        width: width as usize,
        height: height as usize,
    };
    OccupancyGrid::new(frame, message.data)
}

/// A grid as map_server publishes it.
pub fn grid_message(grid: &OccupancyGrid, header: Header) -> nav::OccupancyGrid {
    let frame = grid.frame();
    let info = nav::MapMetaData {
        map_load_time: header.stamp.clone(),
        resolution: frame.resolution_m as f32,
        width: frame.width as u32,
        height: frame.height as u32,
        origin: pose_message(frame.origin, frame.yaw_rad),
    };
    nav::OccupancyGrid { header, info, data: grid.data().to_vec() }
}

/// Checks a road map from a topic.
pub fn road_map_from(message: cordon::RoadMap) -> cordon_map::Result<RoadMap> {
    let edges = message.edges.iter().map(|road| {
        let mut edge = Edge::new(road.from_node as usize, road.to_node as usize);
        edge.via = road.via.iter().map(point_from).collect();
        edge.one_way = road.one_way;
        edge.speed_mps = Some(road.speed_mps).filter(|&speed| speed != 0.0);
        (edge.drivable, edge.level) = (road.drivable, road.level);
        edge
    });
    let (nodes, names) = message.nodes.into_iter().map(|node| (point_from(&node.position), node.name)).unzip();
    let origin = LatLon { lat: message.datum_lat_deg, lon: message.datum_lon_deg };
    let datum = message.has_datum.then(|| Datum::new(origin)).transpose()?;
    let features = message.features.iter().enumerate().map(feature_from).collect::<cordon_map::Result<_>>()?;
    RoadMap::with_features(Network::new(nodes, edges.collect())?, names, features, datum)
}

fn feature_from((index, message): (usize, &cordon::RoadFeature)) -> cordon_map::Result<Feature> {
    let fault = |key: &str, problem: &str| {
        Error::from(cordon_core::Error::Invalid { key: format!("features[{index}].{key}"), problem: problem.into() })
    };
    let kind = message.kind.parse().map_err(|error: Error| fault("kind", error.problem()))?;
    let (mut points, sizes) =
        (message.points.iter().map(point_from), message.ring_sizes.iter().map(|&size| size as usize));
    let mut feature = match sizes.clone().reduce(usize::saturating_add) {
        None => Feature::line(kind, points.collect()),
        Some(all) if all == points.len() => {
            Feature::area(kind, sizes.map(|size| points.by_ref().take(size).collect()).collect())
        }
        Some(_) => return Err(fault("ring_sizes", "must add up to the number of points, or be empty for a line")),
    };
    (feature.level, feature.drivable) = (message.level, message.drivable);
    feature.speed_mps = Some(message.speed_mps).filter(|&speed| speed != 0.0);
    Ok(feature)
}

fn feature_message(feature: &Feature) -> cordon::RoadFeature {
    cordon::RoadFeature {
        kind: feature.kind.to_string(),
        points: feature.points().map(point_message).collect(),
        ring_sizes: feature.rings.iter().map(|ring| ring.len() as u32).collect(),
        level: feature.level,
        speed_mps: feature.speed_mps.unwrap_or(0.0),
        drivable: feature.drivable,
    }
}

/// A road map as a message.
pub fn road_map_message(roads: &RoadMap, header: Header) -> cordon::RoadMap {
    let nodes = roads.network().nodes().iter().zip(roads.names());
    let nodes = nodes.map(|(&at, name)| cordon::RoadNode { name: text_message(name), position: point_message(at) });
    let edges = roads.network().edges().iter().map(|edge| cordon::RoadEdge {
        from_node: edge.from as u32,
        to_node: edge.to as u32,
        via: point_messages(&edge.via),
        one_way: edge.one_way,
        speed_mps: edge.speed_mps.unwrap_or(0.0),
        drivable: edge.drivable,
        level: edge.level,
    });
    let origin = roads.datum().map(|datum| datum.origin());
    cordon::RoadMap {
        header,
        nodes: nodes.collect(),
        edges: edges.collect(),
        has_datum: origin.is_some(),
        datum_lat_deg: origin.map_or(0.0, |origin| origin.lat),
        datum_lon_deg: origin.map_or(0.0, |origin| origin.lon),
        features: roads.features().iter().map(feature_message).collect(),
    }
}

#[cfg(test)]
mod tests {
    use cordon_map::FeatureKind;

    use super::*;

    #[test]
    fn a_grid_survives_the_topic() {
        for yaw_rad in [0.0, 0.5, -3.0] {
            let frame = GridFrame { origin: Point::new(-1.5, 2.0), yaw_rad, resolution_m: 0.05, width: 3, height: 1 };
            let grid = OccupancyGrid::new(frame, vec![0, 100, -1]).unwrap();
            let back = grid_from(grid_message(&grid, Header::default())).unwrap();
            assert!((back.frame().yaw_rad - yaw_rad).abs() < 1e-12);
            assert_eq!((GridFrame { yaw_rad, ..*back.frame() }, back.data()), (frame, grid.data()));
        }
    }

    #[test]
    fn a_road_map_survives_the_topic() {
        let mut path = Edge::new(1, 0);
        (path.via, path.one_way, path.speed_mps, path.drivable) = (vec![Point::new(3.0, 4.0)], true, Some(2.5), false);
        path.level = -2;
        let network = Network::new(vec![Point::new(0.0, 0.0), Point::new(9.0, 0.0)], vec![Edge::new(0, 1), path]);
        let datum = Datum::new(LatLon { lat: 60.0, lon: 25.0 }).ok();
        let ring = |side: f64| vec![Point::new(-side, -side), Point::new(side, -side), Point::new(0.0, side)];
        let mut square = Feature::area(FeatureKind::Square, vec![ring(9.0), ring(1.0)]);
        (square.level, square.speed_mps, square.drivable) = (1, Some(3.0), false);
        let features = vec![square, Feature::line(FeatureKind::Wall, ring(20.0))];
        let roads =
            RoadMap::with_features(network.unwrap(), vec!["gate".into(), String::new()], features, datum).unwrap();
        let mut message = road_map_message(&roads, Header::default());
        assert_eq!(road_map_from(message.clone()).unwrap(), roads);

        message.features[0].ring_sizes[1] = u32::MAX;
        assert_eq!(road_map_from(message.clone()).unwrap_err().place(), Some("features[0].ring_sizes"));
        message.features[0].kind = "sqare".into();
        assert!(road_map_from(message).unwrap_err().to_string().contains("did you mean `square`"));
    }
}
