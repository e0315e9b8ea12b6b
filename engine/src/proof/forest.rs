//! Paths between rows, along the edges of a graph's log.

use super::history::History;
use crate::egraph::log::Log;
use crate::egraph::{OpId, Row, Store};
use crate::memory::filled;
use crate::{Laws, NodeId, Result};

/// One edge of a path.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hop {
    pub edge: usize,
    /// Whether the path goes from the edge's right row to its left one.
    pub backward: bool,
    pub to: NodeId,
}

#[derive(Clone, Copy, Debug, Default)]
struct Vertex {
    /// The edge to the parent, and the parent.
    edge: u32,
    parent: u32,
    /// When the row was removed as a leaf: less than the parent's, and [`ROOT`] at a root.
    rank: u32,
    /// The edges that it has left, while leaves are being removed.
    degree: u32,
}

impl Vertex {
    /// Adds an edge to a neighbour, or with a `change` of -1 removes it.
    fn toggle(&mut self, edge: u32, neighbour: u32, change: i32) {
        (self.edge, self.parent) = (self.edge ^ edge, self.parent ^ neighbour);
        self.degree = self.degree.wrapping_add_signed(change);
    }
}

const ROOT: u32 = u32::MAX;

/// The log's edges, with a root chosen for each tree.
#[derive(Debug)]
pub(super) struct Forest<'a> {
    pub log: &'a Log,
    store: &'a Store,
    /// Empty unless the graph has variadic operators.
    pub history: History,
    /// Each row as it was added.
    pub origins: Vec<Row>,
    vertices: Vec<Vertex>,
}

impl<'a> Forest<'a> {
    /// Roots each tree by removing leaves until one row is left. In place of an adjacency list, a row keeps the XOR
    /// of its remaining edges and the XOR of its neighbours: once it is a leaf, those are its one edge and its parent.
    pub fn new(log: &'a Log, store: &'a Store) -> Result<Self> {
        let rows = store.rows();
        let mut vertices = filled(Vertex { rank: ROOT, ..Vertex::default() }, rows.len())?;
        for (number, edge) in (0..).zip(&log.edges) {
            for (row, other) in [(edge.left, edge.right), (edge.right, edge.left)] {
                vertices[row.index()].toggle(number, other.0, 1);
            }
        }
        // Newest first, which tends to leave a class's oldest row as its root and its paths short.
        let mut removed = 0;
        for start in (0..vertices.len()).rev() {
            let mut row = start;
            while row >= start && vertices[row].degree == 1 {
                let Vertex { edge, parent, .. } = vertices[row];
                (vertices[row].degree, vertices[row].rank) = (0, removed);
                removed += 1;
                vertices[parent as usize].toggle(edge, row as u32, -1);
                row = parent as usize;
            }
        }
        let history =
            if store.variadics.is_empty() { History::default() } else { History::new(log, rows.len())? };
        Ok(Self { log, store, history, origins: log.origins(rows)?, vertices })
    }

    /// The only path between two rows, or `None` if they are in different classes.
    pub fn path(&self, mut from: NodeId, mut to: NodeId) -> Option<Vec<Hop>> {
        let hop = |edge: u32, to: NodeId| Hop {
            edge: edge as usize,
            backward: self.log.edges[edge as usize].left == to,
            to,
        };
        let (mut ascent, mut descent) = (Vec::new(), Vec::new());
        while from != to {
            let (lower, upper) = (self.vertices[from.index()], self.vertices[to.index()]);
            if lower.rank < upper.rank {
                from = NodeId(lower.parent);
                ascent.push(hop(lower.edge, from));
            } else if upper.rank < lower.rank {
                descent.push(hop(upper.edge, to));
                to = NodeId(upper.parent);
            } else {
                return None;
            }
        }
        ascent.extend(descent.into_iter().rev());
        Some(ascent)
    }

    /// Whether two rows were equal before `edge` was recorded.
    pub fn were_equal_before(&self, a: NodeId, b: NodeId, edge: usize) -> bool {
        self.path(a, b).is_some_and(|path| path.iter().all(|hop| hop.edge < edge))
    }

    /// The operator that a row was added with.
    pub fn op(&self, row: NodeId) -> OpId {
        self.origins[row.index()].op
    }

    /// The laws of a row's operator, if that is variadic.
    pub fn laws(&self, row: NodeId) -> Option<Laws> {
        self.store.variadics.laws(self.op(row))
    }

    /// The rows whose terms are the children of a row's term.
    pub fn original_children(&self, row: NodeId) -> impl ExactSizeIterator<Item = NodeId> {
        let log = self.log;
        self.origins[row.index()].children(&log.wide).iter().map(|child| log.first_rows[child.index()])
    }
}
