//! Decides whether two terms are the same under the laws of the variadic operators.
//!
//! Terms are numbered from the leaves up, so that equal numbers mean the same *shape*: the same operator over the same
//! operands, once nested ones are spliced in and they are sorted.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::MAX_CHILDREN;
use crate::{Language, Laws, Signature, TermBuilder};

#[derive(Clone, PartialEq, Eq, Hash)]
enum Head<'a, L> {
    Fixed(&'a L),
    /// By its position in the signature.
    Variadic(usize),
}

type Shape<'a, L> = (Head<'a, L>, Vec<usize>);

/// The shapes of the terms of one proof, worked out as they are needed.
pub(in crate::proof) struct Shapes<'a, L> {
    terms: &'a TermBuilder<L>,
    signature: &'a Signature<L>,
    of_term: FxHashMap<usize, usize>,
    numbers: FxHashMap<Shape<'a, L>, usize>,
    /// By number.
    shapes: Vec<Shape<'a, L>>,
}

impl<'a, L: Language> Shapes<'a, L> {
    pub fn new(terms: &'a TermBuilder<L>, signature: &'a Signature<L>) -> Self {
        let (of_term, numbers, shapes) = Default::default();
        Self { terms, signature, of_term, numbers, shapes }
    }

    /// Terms that have too many operands to list count as different.
    pub fn are_same(&mut self, a: usize, b: usize) -> bool {
        !self.signature.is_empty() && self.shape(a).is_some_and(|shape| self.shape(b) == Some(shape))
    }

    fn head(&self, term: usize) -> (Head<'a, L>, Laws) {
        let op = self.terms.op(term);
        match self.signature.position(op) {
            Some(family) => (Head::Variadic(family), self.signature.operators()[family].1),
            None => (Head::Fixed(op), Laws::LIST),
        }
    }

    fn shape(&mut self, root: usize) -> Option<usize> {
        let mut waiting = vec![root];
        while let Some(&term) = waiting.last() {
            if !self.of_term.contains_key(&term) {
                let (operands, depth) = (self.operands(term)?, waiting.len());
                waiting.extend(operands.iter().filter(|operand| !self.of_term.contains_key(operand)));
                if waiting.len() > depth {
                    continue;
                }
                let number = self.number(term, &operands)?;
                self.of_term.insert(term, number);
            }
            waiting.pop();
        }
        Some(self.of_term[&root])
    }

    /// The terms under a nest of one associative operator, or else the children. The inner nodes of a nest get no
    /// shapes, which would take time that grows with the square of its length.
    fn operands(&self, term: usize) -> Option<Vec<usize>> {
        let (head, laws) = self.head(term);
        let (mut operands, mut seen) = (Vec::new(), FxHashSet::default());
        let mut waiting: Vec<usize> = self.terms.children(term).iter().rev().copied().collect();
        for _ in 0..2 * MAX_CHILDREN {
            match waiting.pop() {
                None => return Some(operands),
                Some(child) if laws.is_idempotent() && !seen.insert(child) => {}
                Some(child) if laws.is_associative() && self.head(child).0 == head => {
                    waiting.extend(self.terms.children(child).iter().rev());
                }
                Some(child) => operands.push(child),
            }
        }
        None
    }

    fn number(&mut self, term: usize, operands: &[usize]) -> Option<usize> {
        let ((head, laws), mut numbers) = (self.head(term), Vec::new());
        for operand in operands {
            let number = self.of_term[operand];
            // An operand with another operator may still come to this one, as `(* (+ a b))` does.
            match &self.shapes[number] {
                (inner, spliced) if laws.is_associative() && *inner == head => numbers.extend(spliced),
                _ => numbers.push(number),
            }
            if numbers.len() > MAX_CHILDREN {
                return None;
            }
        }
        if laws.is_commutative() {
            numbers.sort_unstable();
        }
        if laws.is_idempotent() {
            numbers.dedup();
        }
        if let (true, &[only]) = (laws.is_associative(), &numbers[..]) {
            return Some(only);
        }
        Some(*self.numbers.entry((head, numbers)).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            self.shapes.len() - 1
        }))
    }
}
