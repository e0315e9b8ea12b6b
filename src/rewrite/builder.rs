//! Builds a right side for a whole batch of matches.
//!
//! Classes are merged only after a batch is built. While it is being built the graph only gains rows, so
//! looking nodes up ahead of time, on other threads, cannot change the outcome.

use std::ops::Range;

use super::probe::{MISSING, Target};
use super::query::Query;
use super::recipe::{Operand, RecipeNode};
use super::{Batch, Recipe, Scratch};
use crate::egraph::log::{Log, Reason};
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
            applied.iter().for_each(|&index| self.log_match(log, batch, index as usize));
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
    pub fn merge(&self, store: &mut Store, batch: &Batch) -> usize {
        let pairs = batch.column(0).iter().zip(batch.column(self.column(self.recipe.result)));
        let mut applied = 0;
        for (index, (&matched, &built)) in pairs.enumerate() {
            if matched != built && built != MISSING && store.union(Id(matched), Id(built)) {
                applied += 1;
                if let Some(log) = &mut store.log {
                    self.log_match(log, batch, index);
                }
            }
        }
        applied
    }

    #[inline]
    fn log_match(&self, log: &mut Log, batch: &Batch, index: usize) {
        let row = |node: usize| NodeId(batch.get(self.row_column(node), index));
        let right = match self.recipe.result {
            Operand::Variable(variable) => log.founders[batch.get(1 + variable, index) as usize],
            Operand::Node(node) => row(node),
        };
        let built_rows = (0..self.recipe.nodes.len()).map(row);
        self.query.log_match(log, batch, index, self.logged_as.unwrap_or_default(), right, built_rows);
    }
}

impl Query {
    /// Records that a match equals the row `right` by the rule numbered `rule`.
    #[inline(always)]
    pub fn log_match(
        &self,
        log: &mut Log,
        batch: &Batch,
        index: usize,
        rule: u32,
        right: NodeId,
        built_rows: impl Iterator<Item = NodeId>,
    ) {
        let row = |node: usize| NodeId(batch.get(self.columns(false) + node, index));
        let left = self.root_node.map_or_else(|| log.founders[batch.get(0, index) as usize], row);
        (0..self.node_count).for_each(|node| log.premises.push(row(node)));
        log.link(left, right, Reason::Rule(rule), built_rows);
    }
}
