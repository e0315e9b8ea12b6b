//! Instantiates a right side for a whole batch of matches, and merges it with each matched class.
//!
//! Classes are merged only after a whole wave is built. While it is being built the graph only gains rows, so
//! looking nodes up ahead of time, on other threads, cannot change the outcome.

use std::ops::Range;

use super::batch::slot;
use super::probe::{MISSING, NodeColumns, Task};
use super::query::Query;
use super::rhs::{CompiledRhs, Operand, RhsNode};
use super::{Batch, ProbeBuffers};
use crate::egraph::log::{Edge, Log, NO_ROW, Reason};
use crate::egraph::{Id, NodeId, OpId, Store};

/// A compiled right side, bound to one graph.
///
/// After the columns of its match, a batch has one for the class of each node of the right side and, with proofs
/// on, one for each node's row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instantiator<'a> {
    pub compiled: &'a CompiledRhs,
    pub query: &'a Query,
    /// The graph's id for each operator of the rule set.
    pub ops: &'a [OpId],
    /// The rule's number in the graph's log, if proofs are on.
    pub logged_as: Option<u32>,
}

impl Instantiator<'_> {
    /// The most nodes that one match can add.
    pub fn node_count(&self) -> usize {
        self.compiled.nodes.len()
    }

    /// The columns that a batch needs.
    pub fn columns(&self) -> usize {
        self.class_column(0) + self.node_count() * (1 + usize::from(self.logged_as.is_some()))
    }

    #[inline]
    fn class_column(&self, node: usize) -> usize {
        self.query.columns(self.logged_as.is_some()) + node
    }

    #[inline]
    fn row_column(&self, node: usize) -> usize {
        self.class_column(self.node_count() + node)
    }

    #[inline]
    fn result_column(&self) -> usize {
        self.compiled.result.column(self.class_column(0))
    }

    /// For each match, the matched class and the class of the right side.
    #[inline]
    fn sides<'b>(&self, batch: &'b Batch) -> impl Iterator<Item = (&'b u32, &'b u32)> + use<'b> {
        batch.column(0).iter().zip(batch.column(self.result_column()))
    }

    /// Makes the ids of the matches canonical.
    pub fn canonicalize(&self, store: &Store, batch: &mut Batch) {
        if !store.has_no_merges_this_epoch() {
            for column in self.compiled.used_variables.iter().map(|variable| 1 + variable).chain([0]) {
                store.roots().find_all(batch.column_mut(column));
            }
        }
    }

    /// Fills in those nodes of some matches that the graph has, and marks the others as missing. It adds nothing.
    pub fn look_up(
        &self,
        store: &Store,
        batch: &mut Batch,
        matches: Range<usize>,
        buffers: &mut ProbeBuffers,
    ) {
        for node in (0..self.node_count()).filter(|_| !matches.is_empty()) {
            self.node_columns(node, batch).run(Task::LookUp(store), matches.clone(), buffers);
        }
    }

    /// Adds the nodes of some matches, for which the store must have room; with `only_missing`, those that a
    /// [look-up](Self::look_up) left. The top node goes straight into the matched class. Returns the number of top
    /// nodes that were new.
    pub fn insert(
        &self,
        store: &mut Store,
        batch: &mut Batch,
        matches: Range<usize>,
        only_missing: bool,
        buffers: &mut ProbeBuffers,
    ) -> usize {
        let mut added = std::mem::take(&mut buffers.added);
        for node in 0..self.node_count() {
            added.clear();
            let task = Task::Insert {
                store,
                is_top: node + 1 == self.node_count(),
                only_missing,
                added: &mut added,
            };
            self.node_columns(node, batch).run(task, matches.clone(), buffers);
        }
        if let Some(log) = store.log.as_mut().filter(|_| !added.is_empty()) {
            self.log_matches(log, batch, &added);
        }
        let count = added.len();
        added.clear();
        buffers.added = added;
        count
    }

    #[inline]
    fn node_columns<'t>(&'t self, node: usize, batch: &'t mut Batch) -> NodeColumns<'t> {
        let RhsNode { op, children } = &self.compiled.nodes[node];
        let (inputs, mut later) = batch.split_at(self.class_column(node));
        let classes = later.next().unwrap_or_default();
        let rows = self.logged_as.and_then(|_| later.nth(self.node_count() - 1));
        NodeColumns {
            op: self.ops[*op],
            children,
            first_node_column: self.class_column(0),
            inputs,
            classes,
            rows,
        }
    }

    /// Drops the matches whose right side is in the matched class already.
    pub fn drop_no_ops(&self, batch: &mut Batch, buffers: &mut ProbeBuffers) {
        let apart = self.apart(batch, buffers);
        batch.keep(apart);
    }

    /// Lists the matches whose two sides have different ids.
    fn apart<'b>(&self, batch: &Batch, buffers: &'b mut ProbeBuffers) -> &'b mut [u32] {
        let (picked, mut count) = (buffers.picked(), 0);
        for (index, (matched, built)) in self.sides(batch).enumerate() {
            picked[slot(count)] = index as u32;
            count += usize::from(matched != built);
        }
        &mut picked[..count]
    }

    /// Whether some match still lacks a node.
    pub fn has_missing(&self, batch: &Batch) -> bool {
        self.sides(batch).any(|(_, &built)| built == MISSING)
    }

    /// Merges each right side that is complete with its matched class. Returns the number that were apart.
    pub fn merge(&self, store: &mut Store, batch: &Batch, buffers: &mut ProbeBuffers) -> usize {
        let (apart, mut applied) = (self.apart(batch, buffers), 0);
        let (matched, built) = (batch.column(0), batch.column(self.result_column()));
        for next in 0..apart.len() {
            let index = apart[next] as usize;
            if built[index] != MISSING && store.union(Id(matched[index]), Id(built[index])) {
                apart[applied] = index as u32;
                applied += 1;
            }
        }
        if let Some(log) = store.log.as_mut().filter(|_| applied > 0) {
            self.log_matches(log, batch, &apart[..applied]);
        }
        applied
    }

    /// Records that some matches of a batch equal their right sides.
    fn log_matches(&self, log: &mut Log, batch: &Batch, matches: &[u32]) {
        let (query, rule) = (self.query, self.logged_as.unwrap_or_default());
        let built_columns = self.row_column(0)..self.row_column(self.node_count());
        let (first, width) = (log.premises.len(), query.node_count + built_columns.len());
        log.premises.resize(first + width * matches.len(), NO_ROW);
        for (offset, column) in (query.columns(false)..query.columns(true)).chain(built_columns).enumerate() {
            let (rows, premises) = (batch.column(column), log.premises[first..].chunks_exact_mut(width));
            premises
                .zip(matches)
                .for_each(|(premises, &index)| premises[offset] = NodeId(rows[index as usize]));
        }
        let matched_rows = query.root_node.map(|node| Side::Row(batch.column(query.columns(false) + node)));
        let left = matched_rows.unwrap_or(Side::Class(batch.column(0)));
        let right = match self.compiled.result {
            Operand::Variable(variable) => Side::Class(batch.column(1 + variable)),
            Operand::Node(node) => Side::Row(batch.column(self.row_column(node))),
        };
        let first_rows = &log.first_rows[..];
        log.edges.extend(matches.iter().enumerate().map(|(earlier, &index)| {
            let row = |side| match side {
                Side::Row(rows) => NodeId(rows[index as usize]),
                Side::Class(classes) => first_rows[classes[index as usize] as usize],
            };
            Edge {
                left: row(left),
                right: row(right),
                reason: Reason::Rule(rule),
                premises_end: first + (earlier + 1) * width,
            }
        }));
    }
}

/// What one side of a rule stood for, in each match of a batch.
#[derive(Clone, Copy, Debug)]
enum Side<'a> {
    /// The row of its top node.
    Row(&'a [u32]),
    /// The class of a bare variable.
    Class(&'a [u32]),
}
