//! The part of `make` that the *open* lines give: those about a variadic operator, and the defaults. Their variables are
//! not simply the children, so they are evaluated in a [frame](super::frame).

use std::ops::ControlFlow;

use super::classes::Classes;
use super::line::{FactLine, Line, Meaning, Node};
use crate::numbers::{Operator, Rational};
use crate::theory::{Facts, Math, Numbers, Theory};

impl Theory {
    /// [`make`](Self::make), for a theory that has variadic operators or defaults.
    #[inline(never)]
    pub(super) fn make_with_open_lines<C: Classes + ?Sized>(
        &self,
        op: &Math,
        arity: usize,
        children: &C,
        fold: bool,
    ) -> Facts {
        let family = self.signature().position(op);
        let own = family.map(|family| &self.of_variadic[family]).or_else(|| self.fixed_meaning(op, arity));
        let (of_family, defaults) = (own.filter(|_| family.is_some()), self.defaults.as_ref());
        let folds = match (of_family, defaults) {
            _ if !fold && arity > 0 => &[][..],
            (_, Some(defaults)) if self.takes_default_fold(op, arity, own) => &defaults.folds,
            (of_family, _) => of_family.map_or(&[][..], |meaning| &meaning.folds),
        };
        let takes_default = |FactLine { fact, .. }: &&FactLine| {
            let is_own = |other: &FactLine| other.fact == *fact && other.line.pattern.allows(arity);
            let is_of_leaves = self.is_plain_leaf(op, arity)
                && self.of_every_leaf.facts.iter().any(|other| other.fact == *fact);
            !is_of_leaves && own.is_none_or(|own| !own.facts.iter().any(is_own))
        };
        let default_lines = defaults.iter().flat_map(|meaning| &meaning.facts).filter(takes_default);
        let mut lines = of_family.iter().flat_map(|meaning| &meaning.facts).chain(default_lines).peekable();
        if family.is_none() && folds.is_empty() && lines.peek().is_none() {
            return self.make_by_fixed_lines(op, arity, children, fold, None);
        }

        let (mut node, mut constant) = (Node::new(self, op, arity, children), None);
        for Line { pattern, value, .. } in folds {
            if constant.is_none() {
                node.for_each_fit(self, pattern, &mut |frame| {
                    constant = self.scope(frame).value(value).and_then(|value| self.constant(&value));
                    if constant.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                });
            }
        }
        let built_in = family
            .filter(|_| constant.is_none())
            .and_then(|_| self.facts_over_reals(op, arity, children, fold));
        let mut facts =
            built_in.unwrap_or_else(|| self.make_by_fixed_lines(op, arity, children, fold, constant));
        for FactLine { fact, line } in lines {
            node.for_each_fit(self, &line.pattern, &mut |frame| {
                let scope = self.scope(frame);
                self.join_line(*fact, scope.value(&line.value), &scope, &mut facts);
                ControlFlow::Continue(())
            });
        }
        facts
    }

    /// A leaf is no operator to fold, and those of the reals have folds of their own.
    fn takes_default_fold(&self, op: &Math, arity: usize, own: Option<&Meaning>) -> bool {
        let is_built_in = self.numbers == Numbers::Real
            && (op.as_operator().is_some() || variadic_over_reals(op).is_some());
        arity > 0
            && !is_built_in
            && own.is_none_or(|own| own.folds.iter().all(|line| !line.pattern.allows(arity)))
    }

    /// The `fold` lines that may apply to a node.
    pub(super) fn folds_of(&self, op: &Math, arity: usize) -> impl Iterator<Item = &Line> {
        let own = self.meaning(op, arity);
        let meaning = self.defaults.as_ref().filter(|_| self.takes_default_fold(op, arity, own)).or(own);
        meaning.into_iter().flat_map(|meaning| &meaning.folds).filter(move |line| line.pattern.allows(arity))
    }

    /// The facts of a variadic sum, product or the like over the reals, unless it has the two children that are built in.
    fn facts_over_reals<C: Classes + ?Sized>(
        &self,
        op: &Math,
        arity: usize,
        children: &C,
        fold: bool,
    ) -> Option<Facts> {
        let (operator, unit) = variadic_over_reals(op).filter(|_| self.numbers == Numbers::Real)?;
        if self.redefined.contains(&operator) {
            return Some(Facts::NONE);
        }
        if arity == 0 {
            return unit.map(Facts::of_constant);
        }
        let (op, first) = (Math::from(operator), children.facts(0));
        // With itself or the unit, a lone child gives its own value, and none of its declared facts.
        let start = Facts::of_node(
            &op,
            [first, &unit.map_or_else(|| first.clone(), Facts::of_constant)].into_iter(),
            false,
            fold,
        );
        Some((1..arity).fold(start, |total, child| {
            Facts::of_node(&op, [&total, children.facts(child)].into_iter(), false, fold)
        }))
    }
}

/// The associative operator of the reals that a symbol names, with its unit if it has one.
fn variadic_over_reals(op: &Math) -> Option<(Operator, Option<Math>)> {
    let Math::Symbol(name) = op else { return None };
    let operator = Operator::from_name(name.as_str())?;
    let unit = match operator {
        Operator::Add => Some(Rational::ZERO.into()),
        Operator::Mul => Some(Rational::ONE.into()),
        Operator::And | Operator::Or => Some((operator == Operator::And).into()),
        Operator::Fmin | Operator::Fmax => None,
        _ => return None,
    };
    Some((operator, unit))
}
