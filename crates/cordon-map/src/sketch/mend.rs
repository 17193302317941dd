//! Joins lines that meet on paper but share no vertex, or warns about them.

use cordon_core::Point;

use super::drawing::{Drawing, Junction, Segment};
use super::flaws::{self, Gap, Intersection};
use super::traffic::Traffic;
use crate::error::{Error, Result};
use crate::geometry::{Datum, FigureIndex, SAME_M};
use crate::map::Source;
use crate::remedy::Remedy;

/// An end this near to another line gets a warning.
const NEAR_M: f64 = 2.0;

pub(super) fn join_crossings(drawing: &mut Drawing) -> Result<()> {
    let too_dense = || Error::at("roads.join_crossings", "too many lines lie on top of each other; remove the copies");
    let mut junctions = Vec::new();
    for Intersection { segments, position } in flaws::crossings(drawing).ok_or_else(too_dense)? {
        let vertex = drawing.vertex_on(&segments, position);
        junctions.extend(segments.map(|segment| Junction { segment, vertex }));
    }
    drawing.join(junctions);
    Ok(())
}

/// Bridges each gap with a short two-way road, so that no line moves.
pub(super) fn snap(drawing: &mut Drawing, snap_m: f64) -> Result<()> {
    let too_dense = || Error::at("roads.snap_m", "takes in too many lines; give a smaller distance");
    let mut junctions = Vec::new();
    for Gap { end, segment, foot, width_m, drivable } in flaws::gaps(drawing, snap_m).ok_or_else(too_dense)? {
        let vertex = if width_m <= SAME_M { end } else { drawing.vertex_on(&[segment], foot) };
        let traffic = Traffic { forward: true, backward: true, drivable, ..drawing.segments[segment].traffic };
        drawing.segments.push(Segment { from: end, to: vertex, line: usize::MAX, traffic });
        junctions.push(Junction { segment, vertex });
    }
    drawing.join(junctions);
    Ok(())
}

/// Warns about places where a route may have been lost. None is on the `squares`, which join all that they hold.
pub(super) fn note_doubts(drawing: &Drawing, squares: &FigureIndex, datum: Option<Datum>, source: &mut Source) {
    let show = |position: Point| match datum.map(|datum| datum.to_lat_lon(position)) {
        Some(at) => format!("lat {:.6}, lon {:.6}", at.lat, at.lon),
        None => format!("({:.2}, {:.2})", position.x, position.y),
    };
    let flaws = flaws::gaps(drawing, NEAR_M).and_then(|gaps| Some((gaps, flaws::unjoined_crossings(drawing, NEAR_M)?)));
    let Some((mut gaps, mut crossings)) = flaws else {
        return source.warnings.push("the lines are too dense to check for ends that nearly meet".into());
    };
    gaps.retain(|gap| !(squares.contains(drawing.vertices[gap.end]) && squares.contains(gap.foot)));
    let is_bridged =
        |[a, b]: [usize; 2]| drawing.segments[a].traffic.tier.level != drawing.segments[b].traffic.tier.level;
    crossings.retain(|crossing| !squares.contains(crossing.position) && !is_bridged(crossing.segments));
    gaps.sort_by(|a, b| a.end.cmp(&b.end).then(a.width_m.total_cmp(&b.width_m)));
    gaps.dedup_by_key(|gap| gap.end);
    gaps.sort_by(|a, b| a.width_m.total_cmp(&b.width_m));
    source.remedies.extend(crossings.first().map(|_| Remedy::join_crossings()));
    if let Some(widest) = gaps.last() {
        let snap = Remedy::snap(widest.width_m + 0.015);
        let examples =
            gaps.iter().take(3).map(|gap| format!("{:.2} m at {}", gap.width_m, show(drawing.vertices[gap.end])));
        source.warnings.push(format!(
            "{} line ends nearly meet another line but are not joined to it, and each gap may be a lost route ({}); \
             `roads: {{snap_m: {}}}` joins them all",
            gaps.len(),
            examples.collect::<Vec<_>>().join("; "),
            snap.value,
        ));
        source.remedies.push(snap);
    }
    if let Some(&Intersection { position, .. }) = crossings.first() {
        source.warnings.push(format!(
            "lines cross without a shared vertex in {} places, the first at {}; unless they are bridges or \
             tunnels, join them with `roads: {{join_crossings: true}}`",
            crossings.len(),
            show(position)
        ));
    }
}
