//! The cost that picks the form that a person would write: a small one, with short and plain numbers.

use eqsat_engine::extract::Cost;
use eqsat_engine::{CostFunction, EGraph, ENode, Result, Term};
use rustc_hash::FxHashSet;

use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::{Math, MathAnalysis};

/// A number counts as one node for each this many digits. A product of two numbers then counts for less than they
/// and their operator did.
const DIGITS_PER_NODE: u64 = 6;
/// What a number beyond the range of a double counts for: more than any form without one.
const OUT_OF_RANGE: u64 = 1 << 24;
/// Factors are sought by trial division, so a larger radicand is taken to have a square among them.
const MAX_PLAIN_RADICAND: i64 = 1 << 30;

/// The highest root that has a usual form with its perfect powers taken out.
const MAX_ROOT_DEGREE: i64 = 8;

/// The oddness of what is only a little unusual: a power, a quotient, a negation, or a number on the unusual side.
const SLIGHTLY_ODD: u64 = 1;
/// The oddness of an absolute value, of `x + x`, and of a number for each of being negative and not being plain.
const ODD: u64 = 2;
/// The oddness of a root of a number that is not in its usual form.
const VERY_ODD: u64 = 6;

/// The cost of a term. Size decides; oddness only breaks ties.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Style {
    /// The number of nodes, in which a long number or an odd root counts for several.
    pub(crate) size: u64,
    /// How unusual the term looks, summed over its nodes.
    oddness: u64,
}

impl Style {
    /// What is added for a node that loses its value to an overflow.
    pub(crate) const OVERFLOW: Self = Self { size: OUT_OF_RANGE, oddness: 0 };

    pub(crate) fn plus(self, other: Self) -> Self {
        Self {
            size: self.size.saturating_add(other.size),
            oddness: self.oddness.saturating_add(other.oddness),
        }
    }
}

impl Cost for Style {}

/// How a result's numbers will be written, which decides their length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Numerals {
    /// Every number is one node, since under the caller's rules alone it may be the very answer.
    Uncounted,
    /// Integers, and fractions of them.
    #[default]
    Fractions,
    /// Exact decimals, and quotients of integers where there are none.
    Decimals,
    /// FPCore's: fractions or decimals, whichever are shorter. Their range is left to the core's precision.
    Shortest,
    /// Decimals of one length.
    Rounded,
}

/// A root of a number, or a power of one whose exponent is a fraction.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Radical {
    /// `Sqrt`, `Cbrt` or `Pow`.
    operator: Operator,
    base: Rational,
    exponent: Rational,
}

/// The cost function that ranks by [`Style`]. It makes allowance for what the inputs already have.
#[derive(Clone, Debug, Default)]
pub(crate) struct Readable {
    numerals: Numerals,
    /// The absolute values of the inputs' numbers.
    numbers: FxHashSet<Rational>,
    /// The inputs' radicals. They are not charged for the nodes that their usual forms would add, since a result may
    /// not have more nodes than its input.
    radicals: FxHashSet<Radical>,
    /// Whether an input has a number beyond the range of a double, so that a result may have one too.
    may_leave_range: bool,
}

impl Readable {
    pub(crate) fn new(inputs: &[&Term<Math>], numerals: Numerals) -> Self {
        let mut readable = Self { numerals, ..Self::default() };
        for input in inputs {
            for (op, children) in input.nodes() {
                let number = |position| children.get(position).and_then(|&child| input.op(child).as_number());
                readable.radicals.extend(radical(op, [number(0), number(1)]));
                readable.numbers.extend(op.as_number().map(Rational::abs));
            }
        }
        readable.may_leave_range = !readable.numbers.iter().all(Rational::is_in_double_range);
        readable
    }

    /// The cost of one node alone. `numbers` are the values of its first two children where they are numbers, and
    /// `twins` says that those children are the same.
    pub(crate) fn of_node(&self, op: &Math, numbers: [Option<&Rational>; 2], twins: bool) -> Style {
        if let Some(radical) = radical(op, numbers).filter(|_| self.numerals != Numerals::Uncounted)
            && let extra @ 1.. = nodes_saved_by(&radical)
        {
            // Beside decimals, `sqrt(19.62)` is plainer than `0.3*sqrt(218)`.
            let is_decimal =
                matches!(self.numerals, Numerals::Decimals | Numerals::Rounded) && !radical.base.is_integer();
            let size = if self.radicals.contains(&radical) { 1 } else { 1 + extra };
            return Style { size, oddness: if is_decimal { SLIGHTLY_ODD } else { VERY_ODD } };
        }
        let oddness = match (op, numbers) {
            (Math::Number(number), _) => {
                let is_plain = match self.numerals {
                    Numerals::Uncounted | Numerals::Fractions | Numerals::Shortest => number.is_integer(),
                    Numerals::Decimals | Numerals::Rounded => self.is_written(number),
                };
                let oddness = ODD * u64::from(number.is_negative()) + ODD * u64::from(!is_plain);
                return Style { size: self.size_of_number(number), oddness };
            }
            (Math::Operator(Add), _) if twins => ODD,
            // People write `x + 2` and `2*x`.
            (Math::Operator(Add), [Some(_), None]) | (Math::Operator(Mul), [None, Some(_)]) => SLIGHTLY_ODD,
            (Math::Operator(Div), [Some(dividend), _]) if dividend.is_one() => 0,
            (Math::Operator(Pow | Neg | Div), _) => SLIGHTLY_ODD,
            (Math::Operator(Fabs), _) => ODD,
            // Nothing else is odd, and neither is an unknown function.
            _ => 0,
        };
        Style { size: 1, oddness }
    }

    /// Whether an input has this number, or its negation.
    pub(crate) fn is_written(&self, number: &Rational) -> bool {
        self.numbers.contains(&number.abs())
    }

    /// How many nodes a number counts for.
    pub(crate) fn size_of_number(&self, number: &Rational) -> u64 {
        let nodes = |digits: u64| digits.div_ceil(DIGITS_PER_NODE).max(1);
        match self.numerals {
            _ if self.is_out_of_range(number) => OUT_OF_RANGE,
            Numerals::Uncounted | Numerals::Rounded => 1,
            Numerals::Fractions => nodes(number.fraction_digits()),
            Numerals::Shortest => {
                nodes(number.fraction_digits().min(number.decimal_digits().unwrap_or(u64::MAX)))
            }
            // With no exact decimal it is a quotient, which adds an operator and a second number.
            Numerals::Decimals => number.decimal_digits().map_or(2 + nodes(number.fraction_digits()), nodes),
        }
    }

    /// Whether a number is beyond the range of a double, though none of the inputs' is.
    pub(crate) fn is_out_of_range(&self, number: &Rational) -> bool {
        !matches!(self.numerals, Numerals::Uncounted | Numerals::Shortest)
            && !self.may_leave_range
            && !number.is_in_double_range()
    }

    /// The number of nodes in a term's tree, in which a long number counts for several.
    pub(crate) fn size_of_term(&self, term: &Term<Math>) -> u64 {
        term.fold(|op, children: &[u64]| {
            let own = op.as_number().map_or(1, |number| self.size_of_number(number));
            children.iter().copied().fold(own, u64::saturating_add)
        })
    }
}

/// A node as a radical, if it is one, given those of its first two children that are numbers.
fn radical(op: &Math, [base, exponent]: [Option<&Rational>; 2]) -> Option<Radical> {
    let (operator, base) = (op.as_operator()?, base?);
    let exponent = match operator {
        Sqrt => Rational::new(1, 2)?,
        Cbrt => Rational::new(1, 3)?,
        Pow => exponent.filter(|exponent| !exponent.is_integer())?.clone(),
        _ => return None,
    };
    Some(Radical { operator, base: base.clone(), exponent })
}

/// How many nodes a radical has fewer than its usual form: two for `sqrt(200)`, which is `10*sqrt(2)`, and one for
/// `5^(-1/2)`, which is `1/sqrt(5)`.
fn nodes_saved_by(Radical { operator, base, exponent }: &Radical) -> u64 {
    let Some((_, degree @ 2..=MAX_ROOT_DEGREE)) = exponent.to_small() else { return 0 };
    let has_nothing_to_take_out = matches!(split_radicand(base, degree as u32), Some((1, _)));
    if !has_nothing_to_take_out {
        2
    } else if degree == 2 && *operator == Pow {
        1
    } else {
        0
    }
}

/// Gives `(outside, inside)` such that `number` is `outside^degree * inside`, with the greatest `outside`. Gives `None`
/// for a fraction, or an integer that is too large.
pub(crate) fn split_radicand(number: &Rational, degree: u32) -> Option<(i64, i64)> {
    let whole = number.to_i64().filter(|whole| whole.abs() <= MAX_PLAIN_RADICAND)?;
    let (mut outside, mut rest, mut factor) = (1, whole.abs(), 2_i64);
    // What is left after this has at most `degree` prime factors, so it is either a perfect power or free of them.
    while factor.pow(degree + 1) <= rest {
        let mut count = 0;
        while rest % factor == 0 {
            rest /= factor;
            count += 1;
        }
        outside *= factor.pow(count / degree);
        factor += 1;
    }
    outside *= Rational::from(rest).root(degree).and_then(|root| root.to_i64()).unwrap_or(1).max(1);
    Some((outside, whole / outside.pow(degree)))
}

impl CostFunction<Math, MathAnalysis> for &Readable {
    type Cost = Style;

    fn cost(
        &mut self,
        egraph: &EGraph<Math, MathAnalysis>,
        node: ENode<'_, Math>,
        children: &[Style],
    ) -> Result<Option<Style>> {
        let number = |position| node.children.get(position).and_then(|&child| egraph.data(child).number());
        let own =
            self.of_node(node.op, [number(0), number(1)], node.children.first() == node.children.get(1));
        Ok(Some(children.iter().copied().fold(own, Style::plus)))
    }
}
