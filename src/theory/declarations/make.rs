//! What a theory's lines say about one node: the `make` of its analysis.

use std::borrow::Cow;

use eqsat_engine::Symbol;

use super::classes::Classes;
use super::declared::Join;
use super::expression::Scope;
use super::frame::Frame;
use super::line::{FactLine, Line};
use super::{Fact, FewDeclared, Small};
use crate::numbers::Operator;
use crate::theory::{Facts, Math, Numbers, Theory, Value};

impl Line {
    #[inline]
    fn value<'a, C: Classes + ?Sized>(&'a self, scope: &Scope<'a, C>) -> Option<Cow<'a, Value>> {
        if self.applies(scope) { scope.value(&self.value) } else { None }
    }

    /// Whether the node fits the line's pattern.
    #[inline]
    fn applies<'a, C: Classes + ?Sized>(&'a self, scope: &Scope<'a, C>) -> bool {
        self.pattern.conditions.iter().all(|(_, condition)| scope.truth(condition) == Some(true))
    }
}

impl Theory {
    pub(super) fn scope<'a, C: ?Sized>(&'a self, classes: &'a C) -> Scope<'a, C> {
        Scope { theory: self, classes, computed: &[], has_overflowed: false.into(), steps: 0.into() }
    }

    /// The facts of a node. Declared folds apply only if `fold`, but to a leaf always.
    #[inline]
    pub(crate) fn make<C: Classes + ?Sized>(
        &self,
        op: &Math,
        arity: usize,
        children: &C,
        fold: bool,
    ) -> Facts {
        if self.of_variadic.is_empty() && self.defaults.is_none() {
            return self.make_by_fixed_lines(op, arity, children, fold, None);
        }
        self.make_with_open_lines(op, arity, children, fold)
    }

    /// The facts of a node by the lines about its own operator and arity, where `folded` is its constant by another line.
    pub(super) fn make_by_fixed_lines<C: Classes + ?Sized>(
        &self,
        op: &Math,
        arity: usize,
        children: &C,
        fold: bool,
        folded: Option<Math>,
    ) -> Facts {
        let (meaning, scope) = (self.fixed_meaning(op, arity), self.scope(children));
        let folds = meaning.filter(|_| fold || arity == 0).map_or(&[][..], |meaning| &meaning.folds);
        let constant = folds.iter().find_map(|line| self.constant(&*line.value(&scope)?)).or(folded);
        let lines = meaning.map_or(&[][..], |meaning| &meaning.facts);
        let mut facts = match (constant, self.numbers) {
            (Some(constant), Numbers::Real) => Facts::of_constant(constant),
            (None, Numbers::Real) if self.redefines(op) => {
                // Lines about some operands only, such as (/ ?a 0), leave the others to the built-in fold.
                let folds_as_usual = fold && !folds.iter().any(|line| line.applies(&scope));
                Facts::of_node(op, (0..arity).map(|child| children.facts(child)), false, folds_as_usual)
                    .only_constant()
            }
            (None, Numbers::Real) => {
                let twins = arity == 2 && children.are_same(0, 1);
                Facts::of_node(op, (0..arity).map(|child| children.facts(child)), twins, fold)
            }
            (Some(constant), _) => Facts::of_leaf(constant),
            (None, _) if arity == 0 => Facts::of_leaf(self.classify(op)),
            (None, _) => match self.derive_small(lines, &scope) {
                Some(facts) => return facts,
                None => Facts::NONE,
            },
        };
        // The lines about every leaf see it without the facts that any line gives it.
        let leaf =
            (!self.of_every_leaf.facts.is_empty() && self.is_plain_leaf(op, arity)).then(|| facts.clone());
        self.derive(lines, &scope, &mut facts);
        if let Some(leaf) = &leaf {
            self.derive(
                &self.of_every_leaf.facts,
                &self.scope(&Frame::of_leaf(leaf, children.patience())),
                &mut facts,
            );
        }
        facts
    }

    /// Whether the lines about every leaf apply to a node. An empty list goes by the lines about lists.
    #[inline]
    pub(super) fn is_plain_leaf(&self, op: &Math, arity: usize) -> bool {
        arity == 0 && self.signature().position(op).is_none()
    }

    /// The facts of a node that does not fold, if they are all small numbers and no line has a condition.
    #[inline(always)]
    fn derive_small<'a, C: Classes + ?Sized>(
        &self,
        lines: &'a [FactLine],
        scope: &Scope<'a, C>,
    ) -> Option<Facts> {
        let mut few = FewDeclared::NONE;
        for FactLine { fact, line } in lines {
            if !line.pattern.conditions.is_empty() {
                return None;
            }
            match scope.small(&line.value) {
                Small::NONE => {}
                value => {
                    if !few.try_join(*fact, self.facts[*fact].join, value) {
                        return None;
                    }
                }
            }
        }
        Some(Facts::of_declared(few))
    }

    /// Joins the value of each line that has one into `facts`.
    fn derive<'a, C: Classes + ?Sized>(
        &self,
        lines: &'a [FactLine],
        scope: &Scope<'a, C>,
        facts: &mut Facts,
    ) {
        for FactLine { fact, line } in lines {
            self.join_line(*fact, line.value(scope), scope, facts);
        }
    }

    /// Joins the value that a line had in `scope` into `facts`.
    #[inline]
    pub(super) fn join_line<C: Classes + ?Sized>(
        &self,
        fact: usize,
        value: Option<Cow<'_, Value>>,
        scope: &Scope<'_, C>,
        facts: &mut Facts,
    ) {
        let (Fact { name, join, .. }, has_overflowed) = (&self.facts[fact], scope.has_overflowed.take());
        let report_overflow =
            || scope.classes.patience().into_iter().for_each(|patience| patience.report_overflow(name));
        let Some(value) = value.filter(|value| join.accepts(value)) else {
            // Without this line a union would lack members, and a guard would take that for their absence.
            if has_overflowed && *join == Join::Union {
                report_overflow();
            }
            return;
        };
        let joined = match facts.declared(fact) {
            None => Some(value.into_owned()),
            Some(known) if !join.learns(&known, &value) => return,
            Some(known) if *join == Join::Equal => {
                return scope
                    .classes
                    .patience()
                    .into_iter()
                    .for_each(|patience| patience.report_mismatch(name, [&known, &value]));
            }
            Some(known) => join.apply(&known, &value),
        };
        match joined {
            Some(joined) => facts.declare(fact, joined),
            None => report_overflow(),
        }
    }

    /// Outside the reals, a leaf as [`Facts`] keep it: a number, `TRUE`, `FALSE`, or else a symbol.
    fn classify(&self, leaf: &Math) -> Math {
        if self.has_truths
            && let Some(position) = self.truths.iter().position(|truth| truth == leaf)
        {
            return Math::from(position == usize::from(true));
        }
        let constant = match leaf {
            Math::Symbol(_) => return leaf.clone(),
            Math::Number(number) => self.constant(&Value::Number(number.clone())),
            Math::Operator(_) => None,
        };
        constant.unwrap_or_else(|| Math::Symbol(Symbol::new(&leaf.to_string())))
    }

    /// The constant for a value, as [`Facts`] keep it.
    #[inline]
    pub(super) fn constant(&self, value: &Value) -> Option<Math> {
        match value {
            Value::Number(number) if self.numbers != Numbers::None => {
                self.numbers.admit(number).map(Math::Number)
            }
            Value::Truth(truth) if self.has_truths => Some((*truth).into()),
            _ => None,
        }
    }

    /// The leaf that stands in terms for a [constant](Facts::constant).
    #[inline]
    pub(crate) fn leaf_of_constant<'a>(&'a self, constant: &'a Math) -> &'a Math {
        match constant {
            Math::Operator(operator) => &self.truths[usize::from(*operator == Operator::True)],
            _ => constant,
        }
    }

    /// The leaf for a value that is no set or list.
    pub(super) fn leaf(&self, value: &Value) -> Option<Math> {
        match value {
            Value::Number(number) => self.numbers.admit(number).map(Math::Number),
            Value::Truth(truth) => Some(self.truths[usize::from(*truth)].clone()),
            Value::Symbol(name) => Some(self.numbers.symbol(name.as_str())),
            Value::Set(_) | Value::List(_) => None,
        }
    }

    /// The facts of the children of a term's node, given those of them that are leaves.
    pub(super) fn facts_of_leaves(&self, leaves: &[Option<&Math>]) -> Vec<Facts> {
        let facts = |leaf: &Option<&Math>| leaf.map_or(Facts::NONE, |leaf| self.make(leaf, 0, &[][..], true));
        leaves.iter().map(facts).collect()
    }

    /// The leaf that an operator folds to, given those of its children that are leaves. This is what
    /// [`Proof::check`](eqsat_engine::Proof::check) asks for.
    pub fn fold(&self, op: &Math, children: &[Option<&Math>]) -> Option<Math> {
        let facts = self.make(op, children.len(), &self.facts_of_leaves(children)[..], true);
        facts.constant().map(|constant| self.leaf_of_constant(constant).clone())
    }

    /// Whether some `fold` line is about this operator.
    pub(crate) fn has_fold(&self, op: &Math, arity: usize) -> bool {
        self.folds_of(op, arity).next().is_some()
    }

    /// The leaves for false and true.
    pub(crate) fn truths(&self) -> &[Math; 2] {
        &self.truths
    }

    /// Whether a fold of this operator may rest on what only a graph knows, such as a fact.
    pub(crate) fn fold_reads_classes(&self, op: &Math, arity: usize) -> bool {
        self.folds_of(op, arity).any(|line| line.reads_classes)
    }
}
