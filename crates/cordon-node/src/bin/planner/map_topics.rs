//! The topics that bring maps and the keep-out mask.

use std::time::{Duration, Instant};

use cordon_node::convert::{grid_from, road_map_from};
use cordon_node::{Result, Ros, latched, ready};
use futures::StreamExt;
use futures::stream::LocalBoxStream;
use r2r::WrappedTypesupport;
use r2r::qos::{DurabilityPolicy, ReliabilityPolicy};

use crate::inputs::Change;
use crate::link::prefix;

const FIRST_REMINDER: Duration = Duration::from_secs(5);
const REMINDER_PERIOD: Duration = Duration::from_secs(30);

struct Topic {
    /// The full name, after remapping.
    name: String,
    /// Each message's frame and content.
    messages: LocalBoxStream<'static, (String, cordon_map::Result<Change>)>,
    heard: bool,
}

impl Topic {
    fn new<M: WrappedTypesupport + 'static>(
        ros: &mut Ros,
        name: &str,
        read: fn(M) -> (String, cordon_map::Result<Change>),
    ) -> Result<Self> {
        let messages = ros.node.subscribe::<M>(name, latched())?.map(read).boxed_local();
        Ok(Self { name: remapped(ros, name), messages, heard: false })
    }
}

pub struct MapTopics {
    grid: Topic,
    roads: Topic,
    keep_out: Topic,
    frame_id: String,
    next_reminder: Instant,
}

impl MapTopics {
    pub fn new(ros: &mut Ros, frame_id: &str) -> Result<Self> {
        type Grid = r2r::nav_msgs::msg::OccupancyGrid;
        Ok(Self {
            grid: Topic::new(ros, "map", |grid: Grid| {
                (grid.header.frame_id.clone(), grid_from(grid).map(Change::Grid))
            })?,
            roads: Topic::new(ros, "road_map", |roads: r2r::cordon_msgs::msg::RoadMap| {
                (roads.header.frame_id.clone(), road_map_from(roads).map(Change::Roads))
            })?,
            keep_out: Topic::new(ros, "keepout_filter_mask", |mask: Grid| {
                (mask.header.frame_id.clone(), grid_from(mask).map(Change::KeepOut))
            })?,
            frame_id: frame_id.to_owned(),
            next_reminder: Instant::now() + FIRST_REMINDER,
        })
    }

    /// A topic's name and its next message, if one is waiting.
    pub fn poll(&mut self) -> Option<(String, std::result::Result<Change, String>)> {
        [&mut self.keep_out, &mut self.roads, &mut self.grid].into_iter().find_map(|topic| {
            let (frame, change) = ready(&mut topic.messages)?;
            topic.heard = true;
            let change = if ["", self.frame_id.as_str()].contains(&frame.trim_start_matches('/')) {
                change.map_err(|error| error.to_string())
            } else {
                Err(format!("its frame is {frame:?}, but the parameter frame_id is {:?}", self.frame_id))
            };
            Some((topic.name.clone(), change))
        })
    }

    /// Whether a publisher has been discovered whose first message is still on its way.
    pub fn is_expecting(&self, ros: &Ros) -> bool {
        let topics = [&self.grid, &self.roads, &self.keep_out];
        topics.iter().any(|topic| !topic.heard && latching(ros, &topic.name) == Some(true))
    }

    /// Says now and then why there may be no map.
    pub fn remind(&mut self, ros: &Ros, robots: &[String]) {
        if self.grid.heard || self.roads.heard || Instant::now() < self.next_reminder {
            return;
        }
        self.next_reminder = Instant::now() + REMINDER_PERIOD;
        let own_maps: Vec<String> =
            robots.iter().map(|robot| ros.full_name(&format!("{}map", prefix(robot)))).collect();
        let published =
            [&self.grid, &self.roads].into_iter().find_map(|topic| Some((topic, latching(ros, &topic.name)?)));
        let cause = match (published, own_maps.iter().find(|map| latching(ros, map).is_some())) {
            (Some((Topic { name, .. }, false)), _) => {
                format!("{name} is not latched; publish it reliable and transient local")
            }
            (Some((Topic { name, .. }, true)), _) => {
                format!("the publisher of {name} has sent nothing; is map_server active (autostart:=true)?")
            }
            (None, found) => format!(
                "nobody publishes either. Nav2's multi-robot bringup has no global /map, so remap to a robot's own: \
                 -r map:={}{}",
                found.or(own_maps.first()).map_or("/robot1/map", String::as_str),
                if found.is_some() { ", which is being published" } else { "" }
            ),
        };
        ros.log.warn(format!("no map has come on {} or {}: {cause}", self.grid.name, self.roads.name));
    }
}

/// Whether a topic has a publisher that suits a latched subscription; `None` if it has none at all.
fn latching(ros: &Ros, topic: &str) -> Option<bool> {
    let publishers = ros.node.get_publishers_info_by_topic(topic, false).ok()?;
    let is_latched = |qos: r2r::QosProfile| {
        qos.durability == DurabilityPolicy::TransientLocal && qos.reliability == ReliabilityPolicy::Reliable
    };
    publishers.into_iter().map(|publisher| is_latched(publisher.qos_profile)).max()
}

/// r2r does not tell a subscription's final name, so this reads the rules from the command line.
fn remapped(ros: &Ros, topic: &str) -> String {
    let (name, arguments): (_, Vec<String>) = (ros.full_name(topic), std::env::args().collect());
    let mut rules = arguments.windows(2).filter(|pair| pair[0] == "-r" || pair[0] == "--remap");
    let target = rules.find_map(|pair| {
        let (from, to) = pair[1].split_once(":=")?;
        let from = from.replace("rostopic://", "");
        (ros.full_name(from.rsplit(':').next()?) == name).then(|| ros.full_name(to))
    });
    target.unwrap_or(name)
}
