//! The value of one operator over the values of its arguments.

use super::atom_table::{AtomTable, Kind, Value};
use super::polynomial::Product;
use super::require;
use super::signs::image;
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};
use crate::theory::Math;

/// The most factors by which two gamma functions are related.
const MAX_GAMMA_STEPS: i64 = 256;

impl AtomTable<'_> {
    /// The value of an operator where it has one, if some law gives that. `is_total` says that this is everywhere.
    pub(super) fn by_law(
        &mut self,
        operator: Operator,
        arguments: &[Product],
        is_total: bool,
    ) -> Option<Product> {
        let numbers: Option<Vec<Math>> =
            arguments.iter().map(|it| Some(it.as_number()?.clone().into())).collect();
        if let Some(Math::Number(exact)) =
            numbers.and_then(|all| Math::from(operator).evaluate(&Vec::from_iter(&all)))
        {
            return Some(Product::number(exact));
        }
        let number = |number: i64| Product::number(number);
        let (half, two) = (Rational::HALF, Rational::from(2));
        let halved = |whole: Product| whole.times(&Product::number(Rational::HALF));
        match (operator, arguments) {
            (Fma, [a, b, c]) => self.add(&a.times(b)?, c),
            (Fabs, [a]) => self.root(a, &Rational::ONE),
            (Sqrt, [a]) => self.root(a, &half),
            (Cbrt, [a]) => self.cube_root(a),
            (Sqrt2, []) => self.root(&number(2), &half),
            (SqrtHalf, []) => self.root(&number(2), &-&half),
            (Hypot, [a, b]) => self.add(&a.pow(&two)?, &b.pow(&two)?).and_then(|sum| self.root(&sum, &half)),
            (Pow, [a, b]) => match b.as_number() {
                Some(exponent) if !exponent.is_integer() => self.root(a, exponent),
                _ if self.range_of(a).is_within(Range::POSITIVE) => {
                    let exponent = self.logarithm(a)?.times(b).and_then(|exponent| self.tidy(exponent))?;
                    self.exponential(&exponent, is_total)
                }
                _ => None,
            },
            (Fmax | Fmin | Fdim, [a, b]) => {
                // The excess of `a` over `b`, or 0 if there is none, is `(gap + |gap|) / 2`.
                let gap = self.add(a, &b.negated())?;
                let excess =
                    self.root(&gap, &Rational::ONE).and_then(|size| halved(self.add(&gap, &size)?))?;
                match operator {
                    Fmax => self.add(b, &excess),
                    Fmin => self.add(a, &excess.negated()),
                    _ => Some(excess),
                }
            }
            (Copysign, [a, b]) => match self.range_of(b) {
                range if range.is_nonnegative() => self.root(a, &Rational::ONE),
                range if range.is_nonzero() => {
                    self.root(a, &Rational::ONE)?.times(&self.root(b, &Rational::ONE)?)?.over(b)
                }
                _ => None,
            },
            (E, []) => self.exponential(&number(1), true),
            (Exp, [a]) => self.exponential(a, is_total),
            (Exp2, [a]) => self.by_law(Pow, &[number(2), a.clone()], is_total),
            (Expm1, [a]) => self.exponential(a, is_total).and_then(|power| self.add(&power, &number(-1))),
            (Sinh | Cosh | Tanh, [a]) => {
                let rising = self.exponential(a, is_total)?;
                let falling = number(1).over(&rising)?;
                let (sum, difference) =
                    (self.add(&rising, &falling)?, self.add(&rising, &falling.negated())?);
                if operator == Tanh {
                    difference.over(&sum)
                } else {
                    halved(if operator == Cosh { sum } else { difference })
                }
            }
            (Log, [a]) => self.logarithm_of_positive(a, is_total),
            (Log1p, [a]) => {
                self.add(a, &number(1)).and_then(|sum| self.logarithm_of_positive(&sum, is_total))
            }
            (Ln2 | Ln10, []) => self.logarithm(&number(if operator == Ln2 { 2 } else { 10 })),
            (Log2 | Log10, [a]) => {
                self.logarithm(a)?.over(&self.logarithm(&number(if operator == Log2 { 2 } else { 10 }))?)
            }
            (Log2E | Log10E, []) => {
                number(1).over(&self.logarithm(&number(if operator == Log2E { 2 } else { 10 }))?)
            }
            (Asinh | Acosh, [a]) => {
                let square = self.add(&a.pow(&two)?, &number(if operator == Asinh { 1 } else { -1 }))?;
                if is_total {
                    self.learn(&square, Range::NONNEGATIVE)?;
                }
                let sum = self.root(&square, &half).and_then(|root| self.add(a, &root))?;
                self.logarithm_of_positive(&sum, is_total)
            }
            (Atanh, [a]) => {
                let (above, below) = (self.add(&number(1), a)?, self.add(&number(1), &a.negated())?);
                let above = self.logarithm_of_positive(&above, is_total)?;
                let below = self.logarithm_of_positive(&below, is_total)?;
                halved(self.add(&above, &below.negated())?)
            }
            (Sin | Cos, [a]) => self.circular(operator, a, is_total),
            (HalfPi, []) => halved(self.constant(Pi)),
            (QuarterPi, []) => halved(halved(self.constant(Pi))?),
            (OneOverPi, []) => number(1).over(&self.constant(Pi)),
            (TwoOverPi, []) => number(2).over(&self.constant(Pi)),
            (TwoOverSqrtPi, []) => number(2).over(&self.root_of_pi()?),
            // No law: an unknown function.
            _ => None,
        }
    }

    fn root_of_pi(&mut self) -> Option<Product> {
        let pi = self.constant(Pi);
        self.root(&pi, &Rational::HALF)
    }

    /// The logarithm. If it has a value at every point, this also records that its argument is positive.
    fn logarithm_of_positive(&mut self, argument: &Product, is_total: bool) -> Option<Product> {
        if is_total {
            self.learn(argument, Range::POSITIVE)?;
        }
        self.logarithm(argument)
    }

    /// The atom for `PI`, `TRUE` or `FALSE`.
    pub(super) fn constant(&mut self, operator: Operator) -> Product {
        let number = self.application(&operator.into(), &[]);
        let atom = self.atom(Kind::Opaque(number), image(operator, Range::ALL));
        self.mark_total([atom]);
        Product::power(atom, 1)
    }

    /// The gamma function in terms of the highest one whose argument differs by an integer, by `Γ(x + 1) = x Γ(x)`.
    /// A higher one has a value wherever a lower one has. `own` is the number of this application.
    pub(super) fn gamma(&mut self, own: usize, argument: &Value) -> Option<Product> {
        let start = &argument.product;
        // `base` is `Γ(start + steps)`. For an integer or half an integer, it is `Γ(1)` or `Γ(1/2)`.
        let mut base = None;
        let mut steps = 0;
        let mut others = Vec::new();
        if let Some(number) =
            start.as_number().filter(|it| it.to_small().is_some_and(|(_, below)| below <= 2))
        {
            let (value, at) = match number.is_integer() {
                true => (Product::number(1), Rational::ONE),
                false => (self.root_of_pi()?, Rational::HALF),
            };
            base = Some(value);
            steps = at.checked_sub(number)?.to_i64()?;
        } else if let Some(applications) = self.applications_of.get(&Tgamma.into()) {
            others.clone_from(applications);
        }
        for other in others {
            let Value { product, conditions } = self.applications[other].arguments[0].clone();
            let offset = self.add(&product, &start.negated()).and_then(|offset| offset.as_number()?.to_i64());
            let Some(offset) = offset.filter(|_| conditions == argument.conditions) else { continue };
            if (steps + 1..=MAX_GAMMA_STEPS).contains(&offset) {
                base = Some(Product::power(self.atom(Kind::Opaque(other), Range::NONZERO), 1));
                steps = offset;
            }
            if offset < 0 && self.find(&Kind::Domain(other)).is_some_and(|atom| self[atom].range.is_nonzero())
            {
                self.atom(Kind::Domain(own), Range::NONZERO);
            }
        }
        require(steps.unsigned_abs() <= MAX_GAMMA_STEPS as u64)?;
        (steps.min(0)..steps.max(0)).try_fold(base?, |value, step| {
            let factor = self.add(start, &Product::number(step))?;
            if steps > 0 { value.over(&factor) } else { value.times(&factor) }
        })
    }
}
