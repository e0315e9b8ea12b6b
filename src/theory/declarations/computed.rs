//! The `where` clauses of a rule: their values for a match, and for a step of a proof.

use std::borrow::Cow;
use std::sync::Arc;

use eqsat_engine::dialect::{Piece, Replay, Values, Variables, Where};
use eqsat_engine::{EGraph, Match, Result};

use super::classes::{Classes, InGraph};
use super::compile::{Compiler, Reads};
use super::expression::{Expr, Scope};
use super::frame::Frame;
use super::lists::Element;
use super::types::Type;
use crate::theory::{ContainsMath, Math, Theory, Value};

/// The `where` clauses of one rule, compiled.
pub(super) struct WhereClauses {
    pub theory: Arc<Theory>,
    pub variables: Variables,
    pub expressions: Vec<Expr>,
    pub reads: Reads,
}

impl Compiler<'_> {
    /// Compiles `where` clauses, and binds the variable of each for the later ones and the guard.
    pub(super) fn computed_values(&mut self, clauses: &[Where<'_>]) -> Result<Vec<Expr>> {
        let mut expressions = Vec::new();
        for Where { variable, is_run, value, .. } in clauses {
            let syntax = self.read_clause(value)?;
            // The filter that picks a run's members tests them as a guard would.
            let outer = std::mem::replace(&mut self.is_guard, *is_run);
            let (expression, kind) =
                if *is_run { self.collection(&syntax)? } else { self.typed(&syntax, Type::LEAF)? };
            self.is_guard = outer;
            self.computed.push((variable.clone(), kind));
            expressions.push(expression);
        }
        Ok(expressions)
    }
}

/// The values of the clauses in one frame.
pub(super) struct InFrame {
    /// By clause. A run has an empty list here, and its members in the frame.
    pub values: Vec<Value>,
    pieces: Vec<Vec<Option<Piece<Math>>>>,
}

impl WhereClauses {
    /// Pushes the value of each clause for a match, and says whether all have one.
    pub fn compute<A: ContainsMath>(
        &self,
        egraph: &EGraph<Math, A>,
        found: &Match<'_>,
        values: &mut Values<Math>,
    ) -> bool {
        if self.variables.are_plain() {
            let leaves = self.theory.leaves(&self.expressions, &InGraph { egraph, ids: found.values() });
            return leaves
                .map(|leaves| leaves.into_iter().for_each(|leaf| values.push([Piece::Op(leaf)])))
                .is_some();
        }
        let computed = Frame::with_match(egraph, found, &self.variables, |frame| self.evaluate(frame));
        computed
            .map(|computed| {
                computed.pieces.into_iter().for_each(|run| values.push(run.into_iter().flatten()))
            })
            .is_some()
    }

    /// Evaluates the clauses of a rule that has runs or operator variables, and binds the runs that they compute.
    pub fn evaluate(&self, frame: &mut Frame<'_>) -> Option<InFrame> {
        let (theory, mut computed) = (&self.theory, InFrame { values: Vec::new(), pieces: Vec::new() });
        for (slot, expression) in (self.variables.matched_count()..).zip(&self.expressions) {
            let scope = Scope { computed: &computed.values, ..theory.scope(frame) };
            if !self.variables.role(slot).is_run() {
                let value = theory.admitted(scope.value(expression)?.into_owned())?;
                computed.pieces.push(vec![Some(Piece::Op(theory.leaf(&value)?))]);
                computed.values.push(value);
                continue;
            }
            let (mut items, mut pieces) = (Vec::new(), Vec::new());
            for element in scope.elements(expression)? {
                let (item, piece) = match element {
                    Element::Class(variable) => {
                        // An operator's name has a leaf and no class. A term of a proof may have neither.
                        let leaf = || theory.leaf(&Value::of_leaf(&*frame.leaf(variable)?)).map(Piece::Op);
                        (frame.item_of(variable), frame.class(variable).map(Piece::Class).or_else(leaf))
                    }
                    Element::Value(value) => {
                        let leaf = theory.leaf(&value)?;
                        (
                            frame.add(Cow::Owned(theory.make(&leaf, 0, &[][..], true)), None),
                            Some(Piece::Op(leaf)),
                        )
                    }
                };
                items.push(item);
                pieces.push(piece);
            }
            frame.bind_run(slot, items);
            computed.pieces.push(pieces);
            computed.values.push(Value::List([].into()));
        }
        Some(computed)
    }

    /// Evaluates the clauses for a step of a proof, given for each variable of the left side those of its terms that
    /// are leaves.
    pub fn replay(&self, leaves: &[Vec<Option<&Math>>]) -> Replay<Math> {
        if self.reads.classes {
            return Replay::CannotTell;
        }
        let (mut frame, mut has_all_constants) = (Frame::default(), true);
        frame.clear_slots(self.variables.names().len());
        for (slot, leaves) in leaves.iter().enumerate() {
            let facts = self.theory.facts_of_leaves(leaves);
            has_all_constants &=
                !self.reads.constants.contains(&slot) || facts.iter().all(|facts| facts.constant().is_some());
            let items: Vec<usize> =
                facts.into_iter().map(|facts| frame.add(Cow::Owned(facts), None)).collect();
            if self.variables.role(slot).is_run() {
                frame.bind_run(slot, items)
            } else {
                frame.bind(slot, items[0])
            }
        }
        let leaf = |piece| if let Some(Piece::Op(leaf)) = piece { Some(leaf) } else { None };
        match self.evaluate(&mut frame) {
            Some(InFrame { pieces, .. }) => {
                let runs = pieces.into_iter().map(|run| run.into_iter().map(leaf).collect::<Option<_>>());
                runs.collect::<Option<_>>().map_or(Replay::CannotTell, Replay::Gives)
            }
            None if has_all_constants => Replay::NoValue,
            None => Replay::CannotTell,
        }
    }
}

impl Theory {
    /// A later clause sees the number that the term gets.
    #[inline]
    fn admitted(&self, value: Value) -> Option<Value> {
        match value {
            Value::Number(number) => self.numbers.admit(&number).map(Value::Number),
            value => Some(value),
        }
    }

    /// The value of each `where` clause of a rule with plain variables, if all have one.
    #[inline]
    pub(super) fn compute<C: Classes + ?Sized>(
        &self,
        expressions: &[Expr],
        classes: &C,
    ) -> Option<Vec<Value>> {
        let mut computed = Vec::new();
        for expression in expressions {
            let value = Scope { computed: &computed, ..self.scope(classes) }.value(expression)?.into_owned();
            computed.push(self.admitted(value)?);
        }
        Some(computed)
    }

    /// The leaf for each of them.
    #[inline]
    pub(super) fn leaves<C: Classes + ?Sized>(&self, expressions: &[Expr], classes: &C) -> Option<Vec<Math>> {
        if let [only] = expressions {
            return Some(vec![self.leaf(&*self.scope(classes).value(only)?)?]);
        }
        self.compute(expressions, classes)?.iter().map(|value| self.leaf(value)).collect()
    }
}
