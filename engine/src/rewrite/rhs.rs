//! A right side as a list of nodes to build.

use smallvec::SmallVec;

use super::query::position_of;
use crate::egraph::Operators;
use crate::term::PatternOp;
use crate::{Language, Pattern, Result, Symbol};

/// Where a value of a right side comes from.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Variable(usize),
    Node(usize),
}

impl Operand {
    /// The column of a batch that holds this value, given that of the first node.
    #[inline]
    pub fn column(self, first_node_column: usize) -> usize {
        match self {
            Self::Variable(variable) => 1 + variable,
            Self::Node(node) => first_node_column + node,
        }
    }
}

#[derive(Debug)]
pub(super) struct RhsNode {
    /// An index into the rule set's table of operators.
    pub op: usize,
    pub children: SmallVec<[Operand; 2]>,
}

/// A compiled right side: its distinct operator nodes, children first.
#[derive(Debug)]
pub(crate) struct CompiledRhs {
    pub(super) nodes: Vec<RhsNode>,
    pub(super) result: Operand,
    pub(super) used_variables: SmallVec<[usize; 4]>,
    /// The number of children, summed over the nodes that have more than two.
    pub wide_children: usize,
}

impl CompiledRhs {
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
                    nodes.push(RhsNode { op, children: children.into() });
                    Operand::Node(nodes.len() - 1)
                }
            })
        })?;
        let used_variables = pattern.variables().map(|name| position_of(variables, name)).collect();
        let wide_children = nodes.iter().map(|node| node.children.len()).filter(|&arity| arity > 2).sum();
        Ok(Self { nodes, result, used_variables, wide_children })
    }
}
