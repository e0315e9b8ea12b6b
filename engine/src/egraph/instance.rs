//! The two sides of one step of a proof, with the row that each of their nodes stood for.

use std::ops::Range;

use super::{NodeId, OpId};

/// One node of either side.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// An operator's own row, or a row of the class that a variable was bound to.
    pub row: NodeId,
    /// The operator, and where its children are. `None` for a variable. A variadic operator's row may have them in
    /// another order, and an idempotent one's with other repeats.
    operator: Option<(OpId, Range<usize>)>,
}

/// Two patterns over one set of variables.
#[derive(Clone, Debug, Default)]
pub(crate) struct Instance {
    /// Children come before their parents.
    pub parts: Vec<Part>,
    children: Vec<usize>,
    /// The top parts of the left and the right side.
    pub roots: [usize; 2],
    /// Whether the step holds only for the recorded terms, and not for whatever fits its variables.
    pub is_pinned: bool,
}

impl Instance {
    /// The operator of a part and its children, or `None` for a variable.
    pub fn operator(&self, part: usize) -> Option<(OpId, &[usize])> {
        self.parts[part].operator.clone().map(|(op, range)| (op, &self.children[range]))
    }

    /// Whether a side fits any term at all.
    pub fn is_bare(&self, side: usize) -> bool {
        !self.is_pinned && self.operator(self.roots[side]).is_none()
    }

    pub fn add_variable(&mut self, row: NodeId) -> usize {
        self.parts.push(Part { row, operator: None });
        self.parts.len() - 1
    }

    pub fn add_operator(&mut self, row: NodeId, op: OpId, children: &[usize]) -> usize {
        let start = self.children.len();
        self.children.extend(children);
        self.parts.push(Part { row, operator: Some((op, start..self.children.len())) });
        self.parts.len() - 1
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self.parts[..]) + size_of_val(&self.children[..])
    }
}
