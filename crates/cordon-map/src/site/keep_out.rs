//! Keep-out masks that may not do what was meant.

use crate::geometry::Bounds;
use crate::map::{Map, Occupancy, OccupancyGrid};
use crate::network::RoadIndex;

/// `keeps_to_roads` says whether robots stand nowhere but on the roads of a road map.
pub(super) fn doubts(mask: &OccupancyGrid, map: &Map, keeps_to_roads: bool) -> Vec<String> {
    let mut doubts = mask.file_warnings.clone();
    if mask.is_rotated() {
        doubts.push(format!(
            "the mask is rotated by {:.3} rad. Cordon applies that, but Nav2 ignores it and keeps robots out of other \
             places; rotate the image and set the origin's yaw to 0",
            mask.frame().yaw_rad
        ));
    }
    if !closes_something(mask, map, keeps_to_roads) {
        let cause = if mask.data().iter().any(|&value| Occupancy::from(value) == Occupancy::Occupied) {
            let Bounds { min, max } = mask.bounds();
            format!(
                "it spans ({:.1}, {:.1}) to ({:.1}, {:.1}), so check its `origin` and `resolution`",
                min.x, min.y, max.x, max.y
            )
        } else {
            "only occupied cells are closed, and it has none, so draw the zones in black and check `negate`".into()
        };
        doubts.push(format!("the mask closes no place where robots could stand; {cause}"));
    }
    doubts.into_iter().map(|doubt| format!("keep_out: {doubt}")).collect()
}

fn closes_something(mask: &OccupancyGrid, map: &Map, keeps_to_roads: bool) -> bool {
    let (closed, cell_m) = (mask.occupied(), mask.frame().resolution_m);
    match map {
        Map::Grid(grid) => {
            let free = grid.free();
            free.members().any(|cell| closed.contains(free.centre(cell)))
        }
        Map::Roads(roads) => {
            let Bounds { min, max } = map.bounds().grown(cell_m);
            let index = keeps_to_roads.then(|| RoadIndex::new(roads.network(), |_| true));
            closed.members().map(|cell| closed.centre(cell)).any(|at| {
                let is_on_road =
                    |index: &RoadIndex| index.feet(at).next().is_some_and(|it| it.point.distance(at) <= cell_m);
                (min.x..=max.x).contains(&at.x)
                    && (min.y..=max.y).contains(&at.y)
                    && index.as_ref().is_none_or(is_on_road)
            })
        }
    }
}
