//! Splices the nested uses of associative operators in a term.
//!
//! A graph could do that node by node, but each inner sum of `(+ (+ (+ a b) c) d)` would then be built too, in time
//! and space that grow with the square of the length. Here only the outermost is.

use rustc_hash::FxHashSet;

use super::signature::{MAX_SPLICED, too_many_children, too_much_spliced};
use super::{Language, Laws, MAX_CHILDREN, Signature, Term, TermBuilder, check_arity};
use crate::Result;
use crate::memory::{check_room, filled};

/// An upper estimate for a node: its entries in the tables here, and its place in the lists of operands.
const BYTES_TO_FLATTEN_A_NODE: usize = 96;

/// What the first pass finds out about a node.
#[derive(Clone, Copy)]
struct Summary {
    /// The position of its operator in the signature, if that is variadic.
    family: Option<usize>,
    /// The node that it stands for: its only operand if it is associative and has just one, and otherwise itself.
    meant: usize,
    /// For an associative node, the number of its operands once the nested ones are spliced in.
    operand_count: usize,
}

struct Flattener<'a, L> {
    signature: &'a Signature<L>,
    term: &'a Term<L>,
    summaries: Vec<Summary>,
}

impl<L: Language> Signature<L> {
    /// A term with no associative operator directly under itself or over a single child, and with no idempotent one over
    /// a repeated child. Children stay in their order.
    pub fn flatten(&self, term: &Term<L>) -> Result<Term<L>> {
        check_room(term.node_count(), BYTES_TO_FLATTEN_A_NODE)?;
        let mut flattener = Flattener { signature: self, term, summaries: Vec::new() };
        (0..term.node_count()).for_each(|node| flattener.summarize(node));
        flattener.build()
    }
}

impl<L: Language> Flattener<'_, L> {
    fn laws(&self, family: Option<usize>) -> Laws {
        family.map_or(Laws::LIST, |family| self.signature.operators()[family].1)
    }

    /// Whether a child, as it is [meant](Summary::meant), is spliced into a node of this family.
    fn is_spliced(&self, child: usize, family: Option<usize>) -> bool {
        self.laws(family).is_associative() && self.summaries[child].family == family
    }

    fn children(&self, node: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.term.children(node).iter().map(|&child| self.summaries[child].meant)
    }

    fn summarize(&mut self, node: usize) {
        let family = self.signature.position(self.term.op(node));
        let mut summary = Summary { family, meant: node, operand_count: 0 };
        if self.laws(family).is_associative() {
            for child in self.children(node) {
                if self.is_spliced(child, family) {
                    let spliced = self.summaries[child].operand_count;
                    summary.operand_count = summary.operand_count.saturating_add(spliced);
                } else {
                    summary.operand_count = summary.operand_count.saturating_add(1);
                    summary.meant = child;
                }
            }
            if summary.operand_count != 1 {
                summary.meant = node;
            }
        }
        self.summaries.push(summary);
    }

    /// The children that a node has in the result.
    fn operands(&self, node: usize) -> Result<Vec<usize>> {
        let Summary { family, operand_count, .. } = self.summaries[node];
        let is_idempotent = self.laws(family).is_idempotent();
        if operand_count > MAX_CHILDREN && !is_idempotent {
            return Err(too_many_children());
        }
        let (mut operands, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<usize> = self.children(node).rev().collect();
        while let Some(child) = waiting.pop() {
            if is_idempotent && !seen.insert(child) {
                continue;
            }
            if !self.is_spliced(child, family) {
                operands.try_reserve(1)?;
                operands.push(child);
            } else if self.summaries[child].operand_count > 0 {
                waiting.extend(self.children(child).rev());
            }
        }
        Ok(operands)
    }

    fn build(&self) -> Result<Term<L>> {
        // From the root down, find the nodes that stay, and their operands.
        let root = self.summaries[self.term.root()].meant;
        let mut stays = filled(false, root + 1)?;
        stays[root] = true;
        let (mut staying, mut spliced) = (Vec::new(), 0);
        for node in (0..=root).rev() {
            if stays[node] {
                let operands = self.operands(node)?;
                spliced += operands.len().saturating_sub(self.term.children(node).len());
                if spliced > MAX_SPLICED {
                    return Err(too_much_spliced());
                }
                operands.iter().for_each(|&operand| stays[operand] = true);
                staying.push((node, operands));
            }
        }

        let (mut builder, mut built) = (TermBuilder::new(), filled(0, root + 1)?);
        for (node, mut operands) in staying.into_iter().rev() {
            operands.iter_mut().for_each(|operand| *operand = built[*operand]);
            let (mut op, family) = (self.term.op(node).clone(), self.summaries[node].family);
            if family.is_some() {
                op = op.with_arity(operands.len()).unwrap_or(op);
                check_arity(&op, operands.len())?;
            }
            built[node] = builder.push(op, &operands)?;
        }
        builder.try_build(built[root])
    }
}
