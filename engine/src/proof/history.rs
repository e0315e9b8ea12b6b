//! Which rows were equal at each point of a graph's log.

use crate::egraph::log::Log;
use crate::memory::filled;
use crate::{NodeId, Result};

/// A union-find over rows in which each link has the number of the edge that made it. Paths are never shortened, so it
/// can be read as it was at any time. The smaller set is linked to the larger, which keeps them short anyway.
#[derive(Debug, Default)]
pub(super) struct History {
    links: Vec<Option<Link>>,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    parent: NodeId,
    edge: u32,
}

impl History {
    pub fn new(log: &Log, row_count: usize) -> Result<Self> {
        let (mut history, mut sizes) = (Self { links: filled(None, row_count)? }, filled(1_u32, row_count)?);
        for (number, edge) in log.edges.iter().enumerate() {
            let mut roots = [edge.left, edge.right].map(|row| history.root_before(row, number));
            roots.sort_by_key(|root| sizes[root.index()]);
            let [smaller, larger] = roots;
            sizes[larger.index()] += sizes[smaller.index()];
            history.links[smaller.index()] = Some(Link { parent: larger, edge: number as u32 });
        }
        Ok(history)
    }

    /// The same row for all that the edges before this one made equal.
    pub fn root_before(&self, mut row: NodeId, edge: usize) -> NodeId {
        while let Some(link) = self.links[row.index()].filter(|link| (link.edge as usize) < edge) {
            row = link.parent;
        }
        row
    }
}
