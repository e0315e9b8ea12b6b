//! Compiled expressions, and their evaluation.
//!
//! `None` stands for no value throughout. Numbers and truths have evaluators of their own, so that arithmetic
//! and tests build no [`Value`] on the way.

use std::borrow::Cow;
use std::cell::Cell;

use eqsat_engine::Symbol;

use super::bits::Width;
use super::classes::Classes;
use super::lists::{ListExpr, Spread};
use super::primitives::{Binary, Combination, Comparison, Unary};
use super::small::{Arithmetic, Order, Small};
use crate::numbers::{Operator, Rational};
use crate::theory::guard::RangeTest;
use crate::theory::{Math, Theory, Value};

/// An expression whose types have been checked. Its variables are positions among the [`Classes`].
pub(super) enum Expr {
    Literal(Value),
    /// The constant of a variable's class.
    Constant(usize),
    /// The constant of a variable's class, or else its symbol.
    Leaf(usize),
    Fact {
        fact: usize,
        variable: usize,
    },
    /// The value of an earlier `where` clause.
    Computed(usize),
    If(Box<[Expr; 3]>),
    /// The branch that an `if` lacks.
    NoValue,

    Unary(Unary, Box<Expr>),
    /// The function folded from the left, over the first operand and the rest.
    Binary(Binary, Box<Expr>, Box<[Expr]>),
    /// A [`Binary`](Self::Binary) of two operands, which is first tried on machine integers.
    Arithmetic(Arithmetic, Binary, Box<[Expr; 2]>),
    /// An operator of the reals, which has a value only where that is rational.
    Real(Operator, Box<[Expr]>),
    Size(Box<Expr>),

    Not(Box<Expr>),
    /// False if some test is false, even where another has no value.
    And(Box<[Expr]>),
    /// True if some test is true, even where another has no value.
    Or(Box<[Expr]>),
    /// Whether the comparison holds between each two neighbours, among the first operand and the rest.
    Compare(Comparison, Box<Expr>, Box<[Expr]>),
    /// A [`Compare`](Self::Compare) of two operands, which is first tried on machine integers.
    Order(Order, Box<[Expr; 2]>),
    Property(fn(&Rational) -> bool, Box<Expr>),
    Equal(Box<[Expr]>),
    Distinct(Box<[Expr]>),
    Member(Box<[Expr; 2]>),
    Subset(Box<[Expr; 2]>),
    HasValue(Box<Expr>),
    IsNumber(Box<Expr>),
    IsDefined(usize),
    IsSymbol(usize),
    /// Whether a variable's class has this leaf. A symbol is compared by its text, and a constant by its value.
    IsLeaf {
        variable: usize,
        leaf: Math,
        text: Symbol,
    },
    /// Whether two variables stand for one class.
    AreSame(usize, usize),
    /// Whether no two of these variables stand for one class, or have one constant.
    DistinctClasses(Box<[usize]>),
    /// Has the value `truth` if ranges prove the test, and otherwise none.
    Proved {
        test: Box<RangeTest>,
        truth: bool,
    },

    Set(Box<[Expr]>),
    Combine(Combination, Box<Expr>, Box<[Expr]>),
    /// A name that is not in the set.
    Fresh(Box<Expr>),

    List(Box<ListExpr>),
    Length(Box<Expr>),
    /// The member of a list at a position, from 0.
    Nth(Box<[Expr; 2]>),
    /// The set of the members of a list, or a set itself.
    AsSet(Box<Expr>),
    Spread(Box<Spread>),
}

/// All that an expression can read.
pub(super) struct Scope<'a, C: ?Sized> {
    pub theory: &'a Theory,
    pub classes: &'a C,
    /// The values of the `where` clauses so far.
    pub computed: &'a [Value],
    /// Set once some set or list has had no value for being too large.
    pub has_overflowed: Cell<bool>,
    /// The members of runs and lists that have been gone through.
    pub steps: Cell<usize>,
}

impl<'a, C: Classes + ?Sized> Scope<'a, C> {
    /// The value of any expression. Only the commonest forms are handled here, to keep this small enough to inline.
    #[inline]
    pub fn value(&self, expr: &'a Expr) -> Option<Cow<'a, Value>> {
        match *expr {
            Expr::Literal(ref value) => return Some(Cow::Borrowed(value)),
            Expr::Fact { fact, variable } => return self.classes.facts(variable).declared(fact),
            Expr::Computed(position) => return self.computed.get(position).map(Cow::Borrowed),
            Expr::Arithmetic(arithmetic, _, ref operands) => {
                match self.small_arithmetic(arithmetic, operands) {
                    Small::NONE => return None,
                    Small::OTHER => {}
                    Small(integer) => return Some(Cow::Owned(Value::Number(integer.into()))),
                }
            }
            _ => {}
        }
        self.general_value(expr)
    }

    #[inline(never)]
    fn general_value(&self, expr: &'a Expr) -> Option<Cow<'a, Value>> {
        Some(Cow::Owned(match expr {
            Expr::Constant(variable) => Value::of_leaf(self.classes.facts(*variable).constant()?),
            Expr::Leaf(variable) => Value::of_leaf(&*self.classes.leaf(*variable)?),
            Expr::If(parts) => return self.value(self.branch(parts)?),
            Expr::NoValue => return None,
            Expr::Unary(..) | Expr::Binary(..) | Expr::Arithmetic(..) | Expr::Real(..) | Expr::Size(_) => {
                Value::Number(self.number(expr)?)
            }
            Expr::Set(members) => match &members[..] {
                [only] => Value::Set(
                    [self.value(only).filter(|only| only.members().is_none())?.into_owned()].into(),
                ),
                _ => {
                    let values = members.iter().map(|member| Some(self.value(member)?.into_owned()));
                    self.set_of(values.collect::<Option<_>>()?)?
                }
            },
            Expr::Combine(combine, first, rest) => {
                let step = |set: Cow<'a, Value>, next| {
                    self.note_overflow(combine(&set, &*self.value(next)?)).map(Cow::Owned)
                };
                return rest.iter().try_fold(self.value(first)?, step);
            }
            Expr::Fresh(taken) => self.value(taken)?.fresh_name()?,
            Expr::List(_) | Expr::Length(_) | Expr::Nth(_) | Expr::AsSet(_) | Expr::Spread(_) => {
                self.list_value(expr)?
            }
            _ => Value::Truth(self.truth(expr)?),
        }))
    }

    /// Passes on the outcome of an operation that fails only for too many members.
    pub fn note_overflow<T>(&self, set: Option<T>) -> Option<T> {
        if set.is_none() {
            self.has_overflowed.set(true);
        }
        set
    }

    /// The set of some values, unless one is itself a set or a list.
    pub fn set_of(&self, members: Vec<Value>) -> Option<Value> {
        if members.iter().any(|member| member.members().is_some()) {
            None
        } else {
            self.note_overflow(Value::set(members))
        }
    }

    /// The branch of an `if` that its test chooses.
    pub fn branch(&self, [test, yes, no]: &'a [Expr; 3]) -> Option<&'a Expr> {
        Some(if self.truth(test)? { yes } else { no })
    }

    /// The value of an expression as a number, which is borrowed wherever it is stored already.
    #[inline(always)]
    fn operand(&self, expr: &'a Expr) -> Option<Cow<'a, Rational>> {
        match *expr {
            Expr::Literal(ref value) => value.as_number().map(Cow::Borrowed),
            Expr::Fact { fact, variable } => match self.classes.facts(variable).declared(fact)? {
                Cow::Borrowed(value) => value.as_number().map(Cow::Borrowed),
                Cow::Owned(value) => value.as_number().cloned().map(Cow::Owned),
            },
            Expr::Computed(position) => self.computed.get(position)?.as_number().map(Cow::Borrowed),
            Expr::Constant(variable) => self.classes.facts(variable).number().map(Cow::Borrowed),
            _ => self.number(expr).map(Cow::Owned),
        }
    }

    /// The value of an expression as far as machine integers tell. This gives up at an `if` without evaluating its
    /// test, so falling back to the general evaluator repeats little work.
    #[inline(always)]
    pub fn small(&self, expr: &'a Expr) -> Small {
        match *expr {
            Expr::Fact { fact, variable } => self.classes.facts(variable).declared_small(fact),
            Expr::Literal(ref value) => Small::of_value(value),
            Expr::Constant(variable) => Small::of_constant(self.classes.facts(variable)),
            Expr::Arithmetic(arithmetic, _, ref operands) => self.small_arithmetic(arithmetic, operands),
            _ => Small::OTHER,
        }
    }

    /// Both operands if they are machine integers, or else the mark of the first that is not.
    #[inline(always)]
    fn small_pair(&self, [a, b]: &'a [Expr; 2]) -> Result<(i64, i64), Small> {
        let integer = |small: Small| if small.is_integer() { Ok(small.0) } else { Err(small) };
        Ok((integer(self.small(a))?, integer(self.small(b))?))
    }

    fn small_arithmetic(&self, arithmetic: Arithmetic, operands: &'a [Expr; 2]) -> Small {
        self.small_pair(operands).map_or_else(|mark| mark, |(a, b)| arithmetic.apply(a, b))
    }

    fn width(&self) -> Width {
        self.theory.width
    }

    /// Computes the value of an expression as an exact number.
    fn number(&self, expr: &'a Expr) -> Option<Rational> {
        match expr {
            Expr::Unary(function, operand) => function(&*self.operand(operand)?, self.width()),
            Expr::Binary(function, first, rest) => {
                let (second, rest) = rest.split_first()?;
                let start = function(&*self.operand(first)?, &*self.operand(second)?, self.width())?;
                rest.iter()
                    .try_fold(start, |total, next| function(&total, &*self.operand(next)?, self.width()))
            }
            Expr::Arithmetic(arithmetic, function, operands) => {
                match self.small_arithmetic(*arithmetic, operands) {
                    Small::NONE => None,
                    Small::OTHER => {
                        function(&*self.operand(&operands[0])?, &*self.operand(&operands[1])?, self.width())
                    }
                    Small(integer) => Some(integer.into()),
                }
            }
            Expr::Real(operator, operands) => {
                let mut numbers = [const { Math::Number(Rational::ZERO) }; 3];
                for (number, operand) in numbers.iter_mut().zip(operands) {
                    *number = self.operand(operand)?.into_owned().into();
                }
                Math::from(*operator).evaluate(&numbers.each_ref()[..operands.len()])?.as_number().cloned()
            }
            Expr::Size(set) => Some((self.value(set)?.as_set()?.len() as i64).into()),
            Expr::If(parts) => self.operand(self.branch(parts)?).map(Cow::into_owned),
            _ => self.value(expr)?.as_number().cloned(),
        }
    }

    /// The value of an expression as a truth.
    #[inline]
    pub fn truth(&self, expr: &'a Expr) -> Option<bool> {
        if let Expr::Order(order, operands) = expr {
            match self.small_pair(operands) {
                Ok((a, b)) => return Some(order.holds(a.cmp(&b))),
                Err(Small::NONE) => return None,
                Err(_) => {}
            }
        }
        self.general_truth(expr)
    }

    #[inline(never)]
    fn general_truth(&self, expr: &'a Expr) -> Option<bool> {
        Some(match expr {
            Expr::Order(order, operands) => {
                order.holds(self.operand(&operands[0])?.cmp(&self.operand(&operands[1])?))
            }
            Expr::Not(test) => !self.truth(test)?,
            Expr::And(tests) | Expr::Or(tests) => {
                // One test with this value settles the whole.
                let decisive = matches!(expr, Expr::Or(_));
                let mut outcome = Some(!decisive);
                for test in tests {
                    match self.truth(test) {
                        Some(truth) if truth == decisive => return Some(truth),
                        Some(_) => {}
                        None => outcome = None,
                    }
                }
                outcome?
            }
            Expr::Compare(holds, first, rest) => {
                let (mut left, mut outcome) = (self.operand(first)?, true);
                for next in rest {
                    let right = self.operand(next)?;
                    outcome &= holds(&left, &right, self.width());
                    left = right;
                }
                outcome
            }
            Expr::Property(holds, operand) => holds(&*self.operand(operand)?),
            Expr::Equal(operands) => {
                let (first, rest) = operands.split_first()?;
                let first = self.value(first)?;
                rest.iter().try_fold(true, |outcome, next| Some(outcome & (self.value(next)? == first)))?
            }
            Expr::Distinct(operands) => {
                let mut values =
                    operands.iter().map(|operand| self.value(operand)).collect::<Option<Vec<_>>>()?;
                values.sort();
                values.windows(2).all(|pair| pair[0] != pair[1])
            }
            Expr::Member(parts) => self.value(&parts[1])?.contains(&*self.value(&parts[0])?)?,
            Expr::Subset(sets) => self.value(&sets[0])?.is_subset(&*self.value(&sets[1])?)?,
            Expr::HasValue(operand) => self.value(operand).is_some(),
            Expr::IsNumber(operand) => self.operand(operand).is_some(),
            Expr::IsDefined(variable) => self.classes.facts(*variable).is_defined(),
            Expr::IsSymbol(variable) => {
                matches!(self.classes.leaf(*variable).as_deref(), Some(Math::Symbol(_)))
            }
            Expr::IsLeaf { variable, leaf, text } => match &*self.classes.leaf(*variable)? {
                Math::Symbol(name) => name == text,
                constant => self.theory.leaf_of_constant(constant) == leaf,
            },
            Expr::AreSame(a, b) => self.classes.are_same(*a, *b),
            Expr::DistinctClasses(variables) => self.are_all_apart(variables),
            Expr::Proved { test, truth } if self.classes.proves(test) => *truth,
            Expr::Proved { .. } | Expr::NoValue => return None,
            Expr::If(parts) => self.truth(self.branch(parts)?)?,
            // Each form is named here or in `general_value`, so the two never pass one back and forth.
            Expr::Literal(_)
            | Expr::Constant(_)
            | Expr::Leaf(_)
            | Expr::Fact { .. }
            | Expr::Computed(_)
            | Expr::Nth(_)
            | Expr::Spread(_) => self.value(expr)?.as_truth()?,
            Expr::Unary(..) | Expr::Binary(..) | Expr::Arithmetic(..) | Expr::Real(..) | Expr::Size(_) => {
                return None;
            }
            Expr::Set(_)
            | Expr::Combine(..)
            | Expr::Fresh(_)
            | Expr::List(_)
            | Expr::Length(_)
            | Expr::AsSet(_) => return None,
        })
    }

    pub fn are_all_apart(&self, variables: &[usize]) -> bool {
        (1..variables.len()).all(|end| variables[..end].iter().all(|&a| self.are_apart(a, variables[end])))
    }

    /// Whether two variables stand for different classes. Two with one constant count as merged, since the next
    /// rebuild will merge them.
    fn are_apart(&self, a: usize, b: usize) -> bool {
        let constant = |variable| self.classes.facts(variable).constant();
        !self.classes.are_same(a, b) && (constant(a).is_none() || constant(a) != constant(b))
    }
}
