//! Builds a right side for a whole batch of matches.
//!
//! Classes are merged only after a batch is built. While it is being built the graph only gains rows, so
//! looking nodes up ahead of time, on other threads, cannot change the outcome.

use std::ops::Range;

use super::Batch;
use super::query::{Query, position_of};
use crate::egraph::log::{Log, Reason};
use crate::egraph::{Id, Key, NodeId, OpId, Operators, Store};
use crate::term::PatternOp;
use crate::{Language, Pattern, Result, Symbol};

/// In a node's column: the graph is not known to have this node.
const MISSING: u32 = u32::MAX;

/// Where a value of a right side comes from.
#[derive(Clone, Copy, Debug)]
enum Operand {
    Variable(usize),
    Node(usize),
}

#[derive(Debug)]
struct RecipeNode {
    /// An index into the rule set's table of operators.
    op: usize,
    children: Vec<Operand>,
}

/// A compiled right side: its distinct operator nodes, children first.
#[derive(Debug)]
pub(crate) struct Recipe {
    nodes: Vec<RecipeNode>,
    result: Operand,
    used_variables: Vec<usize>,
    /// The children of the nodes that have more than two.
    pub wide_children: usize,
}

impl Recipe {
    pub(super) fn new<L: Language>(
        pattern: &Pattern<L>,
        variables: &[Symbol],
        operators: &mut Operators<L>,
    ) -> Result<Self> {
        let mut nodes = Vec::new();
        let result = pattern.term().try_fold(|op, children: &[Operand]| -> Result<Operand> {
            Ok(match op {
                PatternOp::Variable(name) => Operand::Variable(position_of(variables, name)),
                PatternOp::Op(op) => {
                    let op = operators.intern(op, children.len())?.index();
                    nodes.push(RecipeNode { op, children: children.to_vec() });
                    Operand::Node(nodes.len() - 1)
                }
            })
        })?;
        let used_variables = pattern.variables().map(|name| position_of(variables, name)).collect();
        let wide_children = nodes.iter().map(|node| node.children.len()).filter(|&arity| arity > 2).sum();
        Ok(Self { nodes, result, used_variables, wide_children })
    }

    /// The most nodes that one match can add.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }
}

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

/// The matches of a batch that still lack some node, with the hash of that node.
struct Probes {
    rows: [u16; Batch::ROWS],
    hashes: [u64; Batch::ROWS],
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
        match operand {
            Operand::Variable(variable) => 1 + variable,
            Operand::Node(node) => self.class_column(node),
        }
    }

    /// Makes the ids of fresh matches canonical, and marks all their nodes as missing.
    pub fn begin(&self, store: &Store, batch: &mut Batch) {
        if !store.is_as_frozen() {
            for column in self.recipe.used_variables.iter().map(|variable| 1 + variable).chain([0]) {
                batch.column_mut(column).iter_mut().for_each(|id| *id = store.find(Id(*id)).0);
            }
        }
        (0..self.recipe.nodes.len()).for_each(|node| batch.column_mut(self.class_column(node)).fill(MISSING));
    }

    /// Fills in the missing nodes of some matches that the graph has.
    pub fn look_up(&self, store: &Store, batch: &mut Batch, matches: Range<usize>) {
        let mut store = store;
        for node in 0..self.recipe.nodes.len() {
            self.resolve(&mut store, batch, matches.clone(), node, |_, _, _, _, _| {});
        }
    }

    /// Adds the missing nodes of some matches, for which the store must have room. The top node goes straight
    /// into the matched class. Returns the number of matches that gained theirs.
    pub fn insert(&self, store: &mut Store, batch: &mut Batch, matches: Range<usize>) -> usize {
        let (mut store, mut applied) = (store, 0);
        for node in 0..self.recipe.nodes.len() {
            let is_top = node + 1 == self.recipe.nodes.len();
            self.resolve(&mut store, batch, matches.clone(), node, |store, batch, index, key, vacancy| {
                let (row, class) = store.add_row(vacancy, key, is_top.then(|| Id(batch.get(0, index))));
                self.record(batch, index, node, row, class);
                applied += usize::from(is_top);
                if is_top && let Some(log) = &mut store.log {
                    self.log_match(log, batch, index);
                }
            });
        }
        applied
    }

    /// Probes for one node of the recipe in each match that lacks it but has its children.
    #[inline(always)]
    fn resolve<S: std::ops::Deref<Target = Store>>(
        &self,
        store: &mut S,
        batch: &mut Batch,
        matches: Range<usize>,
        node: usize,
        mut on_absent: impl FnMut(&mut S, &mut Batch, usize, Key<'_>, crate::egraph::Vacancy),
    ) {
        let RecipeNode { op, children } = &self.recipe.nodes[node];
        let (op, own) = (self.ops[*op], self.class_column(node));
        let mut probe = |store: &mut S, batch: &mut Batch, index: usize, hash: u64, key: Key<'_>| match store
            .find_row(hash, key)
        {
            Ok(row) => self.record(batch, index, node, row, store.class_of(row)),
            Err(vacancy) => on_absent(store, batch, index, key, vacancy),
        };
        if op.is_wide() {
            let mut ids = Vec::with_capacity(children.len());
            for index in matches {
                ids.clear();
                ids.extend(children.iter().map(|&child| Id(batch.get(self.column(child), index))));
                if batch.get(own, index) == MISSING && !ids.contains(&Id(MISSING)) {
                    let key = Key::Wide(op, &ids);
                    probe(store, batch, index, key.hash(), key);
                }
            }
            return;
        }
        // A slot with no child reads the matched class and masks it to the padding.
        let [(first, first_mask), (second, second_mask)] =
            [0, 1].map(|slot| children.get(slot).map_or((0, 0), |&child| (self.column(child), u32::MAX)));
        let slots = |batch: &Batch, index: usize| {
            [Id(batch.get(first, index) & first_mask), Id(batch.get(second, index) & second_mask)]
        };
        let mut probes = Probes { rows: [0; Batch::ROWS], hashes: [0; Batch::ROWS] };
        let mut count = 0;
        for index in matches {
            let slots = slots(batch, index);
            let hash = Key::Narrow(op, slots).hash();
            store.prefetch(hash);
            (probes.rows[count], probes.hashes[count]) = (index as u16, hash);
            count += usize::from((batch.get(own, index) == MISSING) & !slots.contains(&Id(MISSING)));
        }
        for (&index, &hash) in probes.rows[..count].iter().zip(&probes.hashes) {
            let key = Key::Narrow(op, slots(batch, index.into()));
            probe(store, batch, index.into(), hash, key);
        }
    }

    #[inline(always)]
    fn record(&self, batch: &mut Batch, index: usize, node: usize, row: NodeId, class: Id) {
        batch.set(self.class_column(node), index, class.0);
        if self.logged_as.is_some() {
            batch.set(self.row_column(node), index, row.0);
        }
    }

    /// Drops the matches whose right side is in the matched class already.
    pub fn drop_settled(&self, batch: &mut Batch, unsettled: &mut Vec<u32>) {
        let pairs = batch.column(0).iter().zip(batch.column(self.column(self.recipe.result)));
        unsettled.clear();
        unsettled.extend(
            (0..).zip(pairs).filter(|(_, (matched, built))| matched != built).map(|(index, _)| index),
        );
        batch.keep(unsettled);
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
    #[inline]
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
        log.link(left, right, Reason::Rule(rule), (0..self.node_count).map(row).chain(built_rows));
    }
}
