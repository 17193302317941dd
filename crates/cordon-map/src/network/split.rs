//! Puts new nodes inside edges.

use std::sync::Arc;

use cordon_core::Network;

use super::index::{Foot, corners_between};
use crate::error::Result;
use crate::geometry::SAME_M;

/// A network with a node at each foot.
pub(crate) struct Split {
    pub network: Arc<Network>,
    pub node_of_foot: Vec<usize>,
}

/// Old nodes keep their indices, and so does the first piece of each edge.
pub(crate) fn split(network: &Arc<Network>, feet: &[Foot]) -> Result<Split> {
    if feet.is_empty() {
        return Ok(Split { network: network.clone(), node_of_foot: Vec::new() });
    }
    let mut order: Vec<usize> = (0..feet.len()).collect();
    order.sort_by(|&a, &b| feet[a].edge.cmp(&feet[b].edge).then(feet[a].along_m.total_cmp(&feet[b].along_m)));
    let (mut nodes, mut edges) = (network.nodes().to_vec(), network.edges().to_vec());
    let mut node_of_foot = vec![0; feet.len()];
    for on_edge in order.chunk_by(|&a, &b| feet[a].edge == feet[b].edge) {
        let index = feet[on_edge[0]].edge;
        let whole = &network.edges()[index];
        let length_m = network.edge_length_m(whole);
        let mut stops = vec![(whole.from, 0.0)];
        for &foot in on_edge {
            let (Foot { along_m, point, .. }, (last, last_m)) = (feet[foot], stops[stops.len() - 1]);
            node_of_foot[foot] = if along_m - last_m <= SAME_M {
                last
            } else if length_m - along_m <= SAME_M {
                whole.to
            } else {
                stops.push((nodes.len(), along_m));
                nodes.push(point);
                nodes.len() - 1
            };
        }
        stops.push((whole.to, length_m));
        edges[index].via = Vec::new();
        let bare = edges[index].clone();
        let mut pieces = stops.windows(2).map(|pair| {
            let mut piece = bare.clone();
            (piece.from, piece.to) = (pair[0].0, pair[1].0);
            piece.via = corners_between(network, whole, pair[0].1, pair[1].1);
            piece
        });
        edges.splice(index..=index, pieces.next());
        edges.extend(pieces);
    }
    Ok(Split { network: Network::new(nodes, edges)?.into(), node_of_foot })
}
