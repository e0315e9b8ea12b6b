//! What a graph remembers so that it can explain an equality later.
//!
//! This is a proof forest. Each row stands for one term: its operator over the terms of the first rows of its
//! original children. The edges form a forest over the rows, with one tree for each class. An edge only relies on
//! equalities that older edges give, so explanations never go in a circle.

use std::collections::TryReserveError;
use std::sync::Arc;

use super::row::Row;
use super::{Id, Instance, NodeId};
use crate::memory::{Growth, reserve, reuse};
use crate::{Pattern, Symbol};

/// What a rule says, without its conditions or its code.
#[derive(Clone, Debug)]
pub(crate) struct Equation<L> {
    pub name: Symbol,
    /// The patterns to match, each with the variable that names its class. The first is the one rewritten.
    pub left: Vec<(Option<Symbol>, Pattern<L>)>,
    /// `None` for a dynamic rule, and for one that has only actions.
    pub right: Option<Pattern<L>>,
}

/// Why two rows are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// They have one operator and equal children.
    Congruence,
    /// The analysis folded the left row to the right one, a leaf. There is a premise for each child: the
    /// leaf that it was known to equal, or [`NO_ROW`].
    Fold,
    /// The caller said so, under the label with this number.
    Assertion(u32),
    /// By the equation with this number. The premises are the rows that the operator nodes of its patterns
    /// stood for: the left ones and then the right one, each in the order of its nodes. A side that is a
    /// bare variable is the first row of the variable's class.
    Rule(u32),
    /// By the entry of [`Log::recorded`] with this number.
    Recorded(u32),
}

/// A step whose two sides are written out, since premises alone would not tell their shape.
#[derive(Clone, Debug)]
pub(crate) struct Recorded {
    /// The number of the rule's equation, or `None` for the laws of a variadic operator.
    pub rule: Option<u32>,
    pub instance: Instance,
}

/// The premises reserved for each edge: associativity has two operator nodes on each side.
const USUAL_PREMISES: usize = 4;

/// A premise that is absent.
pub(crate) const NO_ROW: NodeId = NodeId(u32::MAX);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub left: NodeId,
    pub right: NodeId,
    pub reason: Reason,
    /// Where this edge's premises end in [`Log::premises`]; they start where the previous edge's end.
    pub premises_end: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Log {
    /// Each row that was about to be repaired or dropped, as it was then. Rows keep their numbers while there
    /// is a log.
    pub overwritten: Vec<(NodeId, Row)>,
    /// The children of wide rows, as they were added.
    pub wide: Vec<Id>,
    /// For each id, the row whose addition made it.
    pub first_rows: Vec<NodeId>,
    /// Oldest first.
    pub edges: Vec<Edge>,
    pub premises: Vec<NodeId>,
    pub recorded: Vec<Recorded>,
    recorded_bytes: usize,
    /// The row that the latest `add` made or found, which is the term that a dynamic rule means by its result.
    pub last_added: Option<NodeId>,
}

impl Log {
    /// Makes room for `rows` new rows, each with an edge.
    pub fn reserve(
        &mut self,
        rows: usize,
        wide_children: usize,
        growth: Growth,
    ) -> Result<(), TryReserveError> {
        growth.reserve(&mut self.wide, wide_children)?;
        growth.reserve(&mut self.first_rows, rows + 1)?;
        growth.reserve(&mut self.edges, rows)?;
        growth.reserve(&mut self.premises, USUAL_PREMISES * rows)
    }

    pub fn reuse_memory(&mut self, spare: Self) {
        reuse(&mut self.overwritten, spare.overwritten);
        reuse(&mut self.wide, spare.wide);
        reuse(&mut self.first_rows, spare.first_rows);
        reuse(&mut self.edges, spare.edges);
        reuse(&mut self.premises, spare.premises);
    }

    /// Takes note of the rows from `first` on, which are new and have not been repaired yet.
    pub fn register_rows(&mut self, first: usize, rows: &[Row], wide: &[Id], id_count: usize) {
        let mut next_id = self.first_rows.len();
        self.wide.extend_from_slice(&wide[self.wide.len()..]);
        // Each row is written as the first of the next id, which moves on only if that was right. So the loop has
        // no branch, but needs a spare entry at the end.
        self.first_rows.resize(id_count + 1, NO_ROW);
        for (node, row) in (first as u32..).map(NodeId).zip(&rows[first..]) {
            self.first_rows[next_id] = node;
            next_id += usize::from(row.class.index() == next_id);
        }
        self.first_rows.pop();
    }

    /// Each of the store's `rows` with the operator and children that it was added with.
    pub fn origins(&self, rows: &[Row]) -> Result<Vec<Row>, TryReserveError> {
        let mut origins = Vec::new();
        reserve(&mut origins, rows.len())?;
        origins.extend_from_slice(rows);
        self.overwritten.iter().rev().for_each(|&(node, row)| origins[node.index()] = row);
        Ok(origins)
    }

    #[inline(always)]
    pub fn link(
        &mut self,
        left: NodeId,
        right: NodeId,
        reason: Reason,
        premises: impl IntoIterator<Item = NodeId>,
    ) {
        self.premises.extend(premises);
        self.edges.push(Edge { left, right, reason, premises_end: self.premises.len() });
    }

    /// Links the rows of the two sides of a step.
    pub fn record(&mut self, rule: Option<u32>, instance: Instance) {
        let [left, right] = instance.roots.map(|root| instance.parts[root].row);
        self.link(left, right, Reason::Recorded(self.recorded.len() as u32), []);
        self.recorded_bytes += size_of::<Recorded>() + instance.heap_bytes();
        self.recorded.push(Recorded { rule, instance });
    }

    /// Whether an edge holds by the laws of a variadic operator.
    pub fn is_by_laws(&self, edge: usize) -> bool {
        matches!(self.edges[edge].reason, Reason::Recorded(step) if self.recorded[step as usize].rule.is_none())
    }

    pub fn premises_of(&self, edge: usize) -> &[NodeId] {
        let start = edge.checked_sub(1).map_or(0, |previous| self.edges[previous].premises_end);
        &self.premises[start..self.edges[edge].premises_end]
    }

    pub fn memory_bytes(&self) -> usize {
        size_of_val(&self.overwritten[..])
            + size_of_val(&self.wide[..])
            + size_of_val(&self.first_rows[..])
            + size_of_val(&self.edges[..])
            + size_of_val(&self.premises[..])
            + self.recorded_bytes
    }
}

/// The rules and labels that the [`Reason`]s of a log refer to by number.
#[derive(Clone, Debug)]
pub(crate) struct ReasonTable<L> {
    /// Each rule set that has run, with the number of its first rule.
    pub rule_sets: Vec<(u32, Arc<[Equation<L>]>)>,
    pub labels: Vec<Symbol>,
}

impl<L> ReasonTable<L> {
    pub fn new() -> Self {
        Self { rule_sets: Vec::new(), labels: Vec::new() }
    }

    /// The number of the first of `equations`, which are entered if they are new.
    pub fn enter_rules(&mut self, equations: &Arc<[Equation<L>]>) -> u32 {
        if let Some((first, _)) = self.rule_sets.iter().find(|(_, known)| Arc::ptr_eq(known, equations)) {
            return *first;
        }
        let first = self.rule_sets.last().map_or(0, |(first, known)| first + known.len() as u32);
        self.rule_sets.push((first, Arc::clone(equations)));
        first
    }

    /// The rule with a number that [`enter_rules`](Self::enter_rules) gave out.
    pub fn equation(&self, rule: u32) -> &Equation<L> {
        let (first, equations) =
            &self.rule_sets[self.rule_sets.partition_point(|(first, _)| *first <= rule) - 1];
        &equations[(rule - first) as usize]
    }

    pub fn enter_label(&mut self, label: &str) -> u32 {
        if self.labels.last().is_none_or(|last| last.as_str() != label) {
            self.labels.push(Symbol::new(label));
        }
        self.labels.len() as u32 - 1
    }
}
