//! Evaluates lists, and calls whose operands are repeated for the members of runs.

use std::borrow::Cow;
use std::cell::Cell;

use smallvec::SmallVec;

use super::classes::Classes;
use super::expression::{Expr, Scope};
use super::primitives::{Binary, Combination, Comparison};
use crate::numbers::Rational;
use crate::theory::Value;

/// The most members of runs and lists that one expression goes through. Nested repeats multiply.
const MAX_STEPS: usize = 1 << 24;

/// An operand, which is repeated for each member of its runs if it has any.
pub(super) struct Operand<E = Expr> {
    pub expr: E,
    pub runs: Box<[usize]>,
}

/// An expression that gives a list.
pub(super) enum ListExpr {
    /// The members of a run.
    Run(usize),
    Of(Box<[Operand]>),
    Append(Box<[Operand]>),
    /// The members of a run for which a test is true, with the run's variable standing for each.
    FilterRun(usize, Expr),
    /// The members of a list for which a test is true, with each as the value of one more computed variable.
    Filter(Expr, Expr),
}

/// A member of a list that is being evaluated. A class becomes its leaf only when the list becomes a [`Value`], so a
/// `where` clause can pick classes that have none.
pub(super) enum Element {
    /// By its [pinned](Classes::pinned) variable.
    Class(usize),
    Value(Value),
}

/// A call with a repeated operand.
pub(super) struct Spread {
    pub function: Function,
    pub operands: Box<[Operand]>,
}

/// A function of any number of operands.
pub(super) enum Function {
    /// Folded from the left. With no operands its value is the given one, if any.
    Numbers(Binary, Option<Rational>),
    /// The same for sets.
    Sets(Combination, Option<Value>),
    Compare(Comparison),
    /// `or` if this is true, and otherwise `and`: one operand with this value settles it.
    Connective(bool),
    Equal,
    Distinct,
    /// Whether variables stand for different classes.
    Apart,
    Set,
}

impl<'a, C: Classes + ?Sized> Scope<'a, C> {
    /// Counts some steps, and gives `None` once they are too many.
    fn spend(&self, steps: usize) -> Option<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        self.note_overflow((self.steps.get() <= MAX_STEPS).then_some(()))
    }

    /// Shows each operand to `visit`, as often as it is repeated. Runs that are repeated together must be of one length.
    pub fn for_each_operand<E>(
        &self,
        operands: &'a [Operand<E>],
        mut visit: impl FnMut(&'a E) -> Option<()>,
    ) -> Option<()> {
        for Operand { expr, runs } in operands {
            match runs.first() {
                None => visit(expr)?,
                Some(_) => self.for_each_member(runs, |_| visit(expr))?,
            }
        }
        Some(())
    }

    /// Has the variables of some runs stand for each of their members in turn. `visit` gets that of the first.
    fn for_each_member(&self, runs: &[usize], mut visit: impl FnMut(usize) -> Option<()>) -> Option<()> {
        let (classes, first) = (self.classes, self.classes.members(runs[0]));
        if runs.iter().any(|&run| classes.members(run).len() != first.len()) {
            return None;
        }
        self.spend(first.len())?;
        // An outer repeat may be at some member of the same run.
        let outer: SmallVec<[usize; 2]> = runs.iter().map(|&run| classes.pinned(run)).collect();
        let outcome = first.iter().enumerate().try_for_each(|(position, &member)| {
            runs.iter().for_each(|&run| classes.select(run, classes.members(run)[position]));
            visit(member)
        });
        runs.iter().zip(outer).for_each(|(&run, member)| classes.select(run, member));
        outcome
    }

    /// The members of a list, or those of a set in ascending order.
    pub fn elements(&self, expr: &'a Expr) -> Option<Vec<Element>> {
        let list = match expr {
            Expr::List(list) => list,
            Expr::If(parts) => return self.elements(self.branch(parts)?),
            _ => return Some(self.value(expr)?.members()?.iter().cloned().map(Element::Value).collect()),
        };
        let mut elements = Vec::new();
        match &**list {
            ListExpr::Run(run) => {
                elements.extend(self.classes.members(*run).iter().copied().map(Element::Class))
            }
            ListExpr::Of(operands) => self.for_each_operand(operands, |operand| {
                elements.push(match *operand {
                    Expr::Leaf(variable) => Element::Class(self.classes.pinned(variable)),
                    _ => Element::Value(self.value(operand)?.into_owned()),
                });
                Some(())
            })?,
            ListExpr::Append(operands) => {
                self.for_each_operand(operands, |operand| {
                    self.elements(operand).map(|more| elements.extend(more))
                })?;
            }
            ListExpr::FilterRun(run, test) => self.for_each_member(&[*run], |member| {
                elements.extend(self.truth(test)?.then_some(Element::Class(member)));
                Some(())
            })?,
            ListExpr::Filter(list, test) => {
                let mut computed = self.computed.to_vec();
                for element in self.elements(list)? {
                    computed.truncate(self.computed.len());
                    computed.push(self.value_of(&element)?);
                    let inner = Scope {
                        computed: &computed,
                        steps: self.steps.clone(),
                        has_overflowed: Cell::new(false),
                        ..*self
                    };
                    let passes = inner.truth(test);
                    self.steps.set(inner.steps.get());
                    self.has_overflowed.set(self.has_overflowed.get() || inner.has_overflowed.get());
                    self.spend(1)?;
                    elements.extend(passes?.then_some(element));
                }
            }
        }
        self.spend(elements.len())?;
        Some(elements)
    }

    fn value_of(&self, element: &Element) -> Option<Value> {
        match element {
            Element::Class(variable) => Some(Value::of_leaf(&*self.classes.leaf(*variable)?)),
            Element::Value(value) => Some(value.clone()),
        }
    }

    /// The value of an expression about lists, or of a call with a repeated operand.
    #[inline(never)]
    pub fn list_value(&self, expr: &'a Expr) -> Option<Value> {
        let values = |list| {
            self.elements(list)?.iter().map(|element| self.value_of(element)).collect::<Option<Vec<_>>>()
        };
        match expr {
            Expr::Length(list) => {
                let length = match **list {
                    Expr::Fact { .. } | Expr::Computed(_) => self.value(list)?.members()?.len(),
                    _ => self.elements(list)?.len(),
                };
                Some(Value::Number((length as i64).into()))
            }
            Expr::Nth(parts) => {
                let position = usize::try_from(self.value(&parts[1])?.as_number()?.to_i64()?).ok()?;
                match parts[0] {
                    Expr::Fact { .. } | Expr::Computed(_) => {
                        self.value(&parts[0])?.members()?.get(position).cloned()
                    }
                    _ => self.value_of(self.elements(&parts[0])?.get(position)?),
                }
            }
            Expr::AsSet(collection) => match self.value(collection)?.into_owned() {
                set @ Value::Set(_) => Some(set),
                list => self.set_of(list.members()?.to_vec()),
            },
            Expr::Spread(spread) => self.spread_value(spread),
            _ => self.note_overflow(Value::list(values(expr)?)),
        }
    }

    fn spread_value(&self, Spread { function, operands }: &'a Spread) -> Option<Value> {
        if let Function::Connective(decisive) = *function {
            let (mut is_settled, mut is_known) = (false, true);
            let whole = self.for_each_operand(operands, |test| {
                let truth = self.truth(test);
                (is_settled, is_known) = (truth == Some(decisive), is_known && truth.is_some());
                (!is_settled).then_some(())
            });
            return (is_settled || (is_known && whole.is_some()))
                .then_some(Value::Truth(is_settled == decisive));
        }
        if let Function::Apart = function {
            let mut variables = Vec::new();
            self.for_each_operand(operands, |operand| {
                let &Expr::Leaf(variable) = operand else { return None };
                variables.push(self.classes.pinned(variable));
                Some(())
            })?;
            self.spend(variables.len().saturating_mul(variables.len()) / 2)?;
            return Some(Value::Truth(self.are_all_apart(&variables)));
        }

        let mut values = SmallVec::<[Cow<'a, Value>; 4]>::new();
        self.for_each_operand(operands, |operand| self.value(operand).map(|value| values.push(value)))?;
        let (width, mut numbers) = (self.theory.width, values.iter().map(|value| value.as_number()));
        Some(match function {
            Function::Numbers(function, unit) => Value::Number(match numbers.next() {
                None => unit.clone()?,
                Some(first) => {
                    // Starting from the unit gives one operand what the function does to it, as `gcd` takes its sign.
                    let first =
                        unit.as_ref().map_or_else(|| first.cloned(), |unit| function(unit, first?, width))?;
                    numbers.try_fold(first, |total, next| function(&total, next?, width))?
                }
            }),
            Function::Sets(combine, unit) => match values.split_first() {
                None => unit.clone()?,
                Some((first, rest)) => rest.iter().try_fold(first.clone().into_owned(), |set, next| {
                    self.note_overflow(combine(&set, next))
                })?,
            },
            Function::Compare(holds) => {
                let numbers: Vec<&Rational> = numbers.collect::<Option<_>>()?;
                Value::Truth(numbers.windows(2).all(|pair| holds(pair[0], pair[1], width)))
            }
            Function::Equal => Value::Truth(values.windows(2).all(|pair| pair[0] == pair[1])),
            Function::Distinct => {
                values.sort();
                Value::Truth(values.windows(2).all(|pair| pair[0] != pair[1]))
            }
            Function::Set => self.set_of(values.into_iter().map(Cow::into_owned).collect())?,
            Function::Connective(_) | Function::Apart => return None,
        })
    }
}
