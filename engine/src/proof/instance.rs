//! The two sides of a recorded rewrite, with the row that each of their nodes stood for.

use std::ops::Range;

use super::forest::Forest;
use crate::egraph::log::{NO_ROW, Reason, ReasonTable};
use crate::term::PatternOp;
use crate::{Language, NodeId, Pattern, Symbol};

/// One node of either pattern.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// An operator's own row, or a row of the class that a variable was bound to.
    pub row: NodeId,
    /// `None` for a variable.
    children: Option<Range<usize>>,
}

/// An edge of the log that is not a congruence, as two patterns over one set of variables.
#[derive(Debug, Default)]
pub(super) struct Instance {
    /// Children come before their parents.
    pub parts: Vec<Part>,
    children: Vec<usize>,
    /// The top parts of the left and the right side.
    pub roots: [usize; 2],
    /// Whether the step holds only for the recorded terms, and not for whatever fits its variables.
    pub is_pinned: bool,
}

/// What an [`Instance`] needs of a rule, whatever its language.
pub(super) trait Rules {
    /// The instance of a rule, given the edge's two rows and its premises.
    fn describe(&self, rule: u32, forest: &Forest<'_>, ends: [NodeId; 2], premises: &[NodeId]) -> Instance;
}

impl Instance {
    /// `None` for a congruence.
    pub fn of_edge(forest: &Forest<'_>, rules: &dyn Rules, number: usize) -> Option<Self> {
        let (edge, premises) = (forest.log.edges[number], forest.log.premises_of(number));
        let mut instance = Self::default();
        match edge.reason {
            Reason::Congruence => return None,
            Reason::Rule(rule) => {
                return Some(rules.describe(rule, forest, [edge.left, edge.right], premises));
            }
            Reason::Assertion(_) => {
                instance.roots = [edge.left, edge.right].map(|row| instance.add_variable(row));
                instance.is_pinned = true;
            }
            Reason::Fold => {
                // A constant that came from outside the graph has no leaf in its class to rewrite to.
                let arguments = forest.original_children(edge.left).zip(premises).map(|(child, &leaf)| {
                    if leaf != NO_ROW && forest.were_equal_before(child, leaf, number) {
                        instance.add_operator(leaf, &[])
                    } else {
                        instance.add_variable(child)
                    }
                });
                let arguments: Vec<usize> = arguments.collect();
                instance.roots =
                    [instance.add_operator(edge.left, &arguments), instance.add_operator(edge.right, &[])];
            }
        }
        Some(instance)
    }

    /// The children of an operator, or `None` for a variable.
    pub fn children(&self, part: usize) -> Option<&[usize]> {
        self.parts[part].children.clone().map(|range| &self.children[range])
    }

    /// Whether a side fits any term at all.
    pub fn is_bare(&self, side: usize) -> bool {
        !self.is_pinned && self.children(self.roots[side]).is_none()
    }

    fn add_variable(&mut self, row: NodeId) -> usize {
        self.parts.push(Part { row, children: None });
        self.parts.len() - 1
    }

    fn add_operator(&mut self, row: NodeId, children: &[usize]) -> usize {
        let start = self.children.len();
        self.children.extend(children);
        self.parts.push(Part { row, children: Some(start..self.children.len()) });
        self.parts.len() - 1
    }

    /// Adds one side, whose operators stood for `rows`, and returns its top part.
    fn add_side<'p, L: Language>(
        &mut self,
        forest: &Forest<'_>,
        pattern: &'p Pattern<L>,
        rows: &[NodeId],
        variables: &mut Vec<(&'p Symbol, usize)>,
        computed: &[Symbol],
    ) -> usize {
        let (mut parts, mut rows, mut children) = (Vec::new(), rows.iter().copied(), Vec::new());
        for (op, nodes) in pattern.term().nodes() {
            parts.push(match op {
                PatternOp::Variable(name) if !computed.contains(name) => {
                    match variables.iter().find(|(known, _)| *known == name) {
                        Some(&(_, part)) => part,
                        None => {
                            variables.push((name, self.parts.len()));
                            self.add_variable(NO_ROW)
                        }
                    }
                }
                _ => {
                    let row = rows.next().expect("the log has a premise for each operator of a rule");
                    children.clear();
                    children.extend(nodes.iter().map(|&node| parts[node]));
                    for (&child, original) in children.iter().zip(forest.original_children(row)) {
                        let part: &mut Part = &mut self.parts[child];
                        part.row = if part.row == NO_ROW { original } else { part.row };
                    }
                    self.add_operator(row, &children)
                }
            });
        }
        parts[pattern.term().root()]
    }
}

impl<L: Language> Rules for ReasonTable<L> {
    fn describe(&self, rule: u32, forest: &Forest<'_>, ends: [NodeId; 2], premises: &[NodeId]) -> Instance {
        let equation = self.equation(rule);
        let (mut instance, mut variables) = (Instance::default(), Vec::new());
        let is_matched = |name: &&Symbol| !equation.computed.contains(name);
        let built =
            |right: &Pattern<L>| right.term().node_count() - right.variables().filter(is_matched).count();
        let (earlier, right_rows) =
            premises.split_at(premises.len() - equation.right.as_ref().map_or(0, built));
        // A proof rewrites these variables to their constants first, so that the computed leaves can be checked.
        for (name, &leaf) in
            equation.constants.iter().zip(&earlier[earlier.len() - equation.constants.len()..])
        {
            variables.extend((leaf != NO_ROW).then(|| (name, instance.add_operator(leaf, &[]))));
        }
        let left = instance.add_side(forest, &equation.left[0].1, premises, &mut variables, &[]);
        let right = match &equation.right {
            Some(right) => instance.add_side(forest, right, right_rows, &mut variables, &equation.computed),
            None => instance.add_variable(ends[1]),
        };
        (instance.roots, instance.is_pinned) = ([left, right], equation.right.is_none());
        // A variable that is a whole side must stand for the row that the edge ends at.
        (instance.parts[left].row, instance.parts[right].row) = (ends[0], ends[1]);
        instance
    }
}
