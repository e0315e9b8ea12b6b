//! Builds a right side for a whole batch of matches.
//!
//! Classes are merged only after a batch is built. While it is being built the graph only gains rows, so
//! looking nodes up ahead of time, on other threads, cannot change the outcome.

use std::ops::Range;

use super::probe::{MISSING, Target};
use super::query::Query;
use super::recipe::{Operand, RecipeNode};
use super::{Batch, Recipe, Scratch};
use crate::egraph::log::{Edge, Log, NO_ROW, Reason};
use crate::egraph::{Id, NodeId, OpId, Store};

/// A recipe bound to one graph.
///
/// After the columns of its match, a batch has one for the class of each node of the recipe and, with proofs
/// on, one for each node's row.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Builder<'a> {
    pub recipe: &'a Recipe,
    pub query: &'a Query,
    /// The graph's id for each operator of the rule set.
    pub ops: &'a [OpId],
    /// The rule's number in the graph's log, if proofs are on.
    pub logged_as: Option<u32>,
}

impl Builder<'_> {
    /// The columns that a batch needs.
    pub fn columns(&self) -> usize {
        self.class_column(0) + self.recipe.nodes.len() * (1 + usize::from(self.logged_as.is_some()))
    }

    #[inline]
    fn class_column(&self, node: usize) -> usize {
        self.query.columns(self.logged_as.is_some()) + node
    }

    #[inline]
    fn row_column(&self, node: usize) -> usize {
        self.class_column(self.recipe.nodes.len() + node)
    }

    #[inline]
    fn column(&self, operand: Operand) -> usize {
        operand.column(self.class_column(0))
    }

    /// Makes the ids of fresh matches canonical, and marks all their nodes as missing.
    pub fn begin(&self, store: &Store, batch: &mut Batch) {
        if !store.is_as_frozen() {
            let roots = store.classes.roots();
            for column in self.recipe.used_variables.iter().map(|variable| 1 + variable).chain([0]) {
                batch.column_mut(column).iter_mut().for_each(|id| *id = roots.find(Id(*id)).0);
            }
        }
        (0..self.recipe.nodes.len()).for_each(|node| batch.column_mut(self.class_column(node)).fill(MISSING));
    }

    /// Fills in the missing nodes of some matches that the graph has.
    pub fn look_up(&self, store: &Store, batch: &mut Batch, matches: Range<usize>, scratch: &mut Scratch) {
        for node in 0..self.recipe.nodes.len() {
            self.target(node, batch).look_up(store, matches.clone(), scratch);
        }
    }

    /// Adds the missing nodes of some matches, for which the store must have room. The top node goes straight
    /// into the matched class. Returns the number of matches that gained theirs.
    pub fn insert(
        &self,
        store: &mut Store,
        batch: &mut Batch,
        matches: Range<usize>,
        scratch: &mut Scratch,
    ) -> usize {
        let Some(top) = self.recipe.nodes.len().checked_sub(1) else { return 0 };
        for node in 0..top {
            self.target(node, batch).insert(store, matches.clone(), false, scratch);
        }
        let applied = self.target(top, batch).insert(store, matches, true, scratch);
        if let Some(log) = &mut store.log {
            self.log_matches(log, batch, applied);
        }
        applied.len()
    }

    fn target<'t>(&'t self, node: usize, batch: &'t mut Batch) -> Target<'t> {
        let RecipeNode { op, children } = &self.recipe.nodes[node];
        let (inputs, mut later) = batch.split_at(self.class_column(node));
        let classes = later.next().unwrap_or_default();
        let rows = self.logged_as.and_then(|_| later.nth(self.recipe.nodes.len() - 1));
        Target { op: self.ops[*op], children, first_node_column: self.class_column(0), inputs, classes, rows }
    }

    /// Drops the matches whose right side is in the matched class already.
    pub fn drop_settled(&self, batch: &mut Batch, scratch: &mut Scratch) {
        let pairs = batch.column(0).iter().zip(batch.column(self.column(self.recipe.result)));
        let mut count = 0;
        for (index, (matched, built)) in (0..).zip(pairs) {
            scratch.picked[count] = index;
            count += usize::from(matched != built);
        }
        batch.keep(&scratch.picked[..count]);
    }

    /// Whether some match still lacks a node.
    pub fn has_missing(&self, batch: &Batch) -> bool {
        batch.column(self.column(self.recipe.result)).contains(&MISSING)
    }

    /// Merges each right side that is complete with its matched class. Returns the number that were apart.
    pub fn merge(&self, store: &mut Store, batch: &Batch, scratch: &mut Scratch) -> usize {
        let pairs = batch.column(0).iter().zip(batch.column(self.column(self.recipe.result)));
        let mut applied = 0;
        for (index, (&matched, &built)) in (0..).zip(pairs) {
            if matched != built && built != MISSING && store.union(Id(matched), Id(built)) {
                scratch.picked[applied] = index;
                applied += 1;
            }
        }
        if let Some(log) = &mut store.log {
            self.log_matches(log, batch, &scratch.picked[..applied]);
        }
        applied
    }

    fn log_matches(&self, log: &mut Log, batch: &Batch, matches: &[u32]) {
        let right = match self.recipe.result {
            Operand::Variable(variable) => Side::Class(batch.column(1 + variable)),
            Operand::Node(node) => Side::Row(batch.column(self.row_column(node))),
        };
        let built_columns = self.row_column(0)..self.row_column(self.recipe.nodes.len());
        self.query.log_matches(log, batch, matches, self.logged_as.unwrap_or_default(), right, built_columns);
    }
}

/// What one side of a rule stood for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Side<'a> {
    /// The row of its top node, for each match of a batch.
    Row(&'a [u32]),
    /// The class of a bare variable, for each match of a batch.
    Class(&'a [u32]),
    /// The row that a dynamic rule built.
    Built(NodeId),
}

impl Query {
    /// Records that some matches of a batch equal their right sides by the rule numbered `rule`.
    /// `built_columns` have the rows of the right side's nodes.
    pub fn log_matches(
        &self,
        log: &mut Log,
        batch: &Batch,
        matches: &[u32],
        rule: u32,
        right: Side<'_>,
        built_columns: Range<usize>,
    ) {
        if matches.is_empty() {
            return;
        }
        let (first, width) = (log.premises.len(), self.node_count + built_columns.len());
        log.premises.resize(first + width * matches.len(), NO_ROW);
        for (offset, column) in (self.columns(false)..self.columns(true)).chain(built_columns).enumerate() {
            let (rows, premises) = (batch.column(column), log.premises[first..].chunks_exact_mut(width));
            premises
                .zip(matches)
                .for_each(|(premises, &index)| premises[offset] = NodeId(rows[index as usize]));
        }
        let matched_rows = self.root_node.map(|node| Side::Row(batch.column(self.columns(false) + node)));
        let left = matched_rows.unwrap_or(Side::Class(batch.column(0)));
        let founders = &log.founders[..];
        log.edges.extend(matches.iter().enumerate().map(|(earlier, &index)| {
            let row = |side| match side {
                Side::Row(rows) => NodeId(rows[index as usize]),
                Side::Class(classes) => founders[classes[index as usize] as usize],
                Side::Built(row) => row,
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
