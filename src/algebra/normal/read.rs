//! The value of one node, from those of its children.

use super::numbers::half;
use super::product::Product;
use super::ring::{GeneratorKind, Ring};
use super::signs::has_sign;
use crate::algebra::laws::Laws;
use crate::numbers::Operator::{self, *};
use crate::numbers::{Range, Rational};

/// Arguments that take longer to multiply out are compared as they were written.
const STEPS_FOR_ARGUMENTS: usize = 2_000;

/// The identities that reading an operator takes, beyond those of a field.
pub(super) fn laws_of(operator: Operator, arguments: &[&Product]) -> Option<Laws> {
    Some(match operator {
        Pow if arguments[1].as_number().is_some_and(Rational::is_integer) => return None,
        Pow if arguments[1].as_number().is_some() => Laws::Radical,
        Sqrt | Cbrt | Hypot | Sqrt2 | SqrtHalf | Fabs | Fmin | Fmax | Copysign => Laws::Radical,
        Pow | E | Exp | Exp2 | Expm1 | Log | Log2 | Log10 | Log1p | Ln2 | Ln10 => Laws::Exponential,
        Sinh | Cosh | Tanh | Asinh | Acosh | Atanh => Laws::Hyperbolic,
        Sin | Cos | Tan | HalfPi | QuarterPi => Laws::Circular,
        Tgamma => Laws::Gamma,
        // The operations of a field, and the functions that are read as unknown ones.
        _ => return None,
    })
}

impl Ring<'_> {
    /// The value of a node that has one everywhere. `is_related` says whether an angle may cancel with another.
    pub(super) fn apply(
        &mut self,
        operator: Operator,
        arguments: &[&Product],
        node: usize,
        is_related: bool,
    ) -> Option<Product> {
        let number = Product::number;
        match (operator, arguments) {
            (Neg, [a]) => Some(a.negated()),
            (Add, [a, b]) => self.add(a, b),
            (Sub, [a, b]) => self.subtract(a, b),
            (Mul, [a, b]) => self.multiply(a, b),
            (Div, [a, b]) => self.divide(a, b),
            (Fma, [a, b, c]) => self.multiply(a, b).and_then(|product| self.add(&product, c)),
            (Pow, [a, b]) => {
                b.as_number().and_then(|b| self.rational_power(a, b)).or_else(|| self.real_power(a, b))
            }
            (Sqrt, [a]) => self.rational_power(a, &half()),
            (Sqrt2, []) => self.rational_power(&number(2), &half()),
            (SqrtHalf, []) => self.rational_power(&number(2), &-&half()),
            (Cbrt, [a]) => self.cube_root(a),
            (Hypot, [a, b]) => {
                self.add(&a.pow(2)?, &b.pow(2)?).and_then(|sum| self.rational_power(&sum, &half()))
            }
            (Fabs, [a]) => self.absolute_value(a),
            (Copysign, [a, b]) => {
                let range = self.range_of(b);
                if !has_sign(range) || !range.is_nonzero() {
                    return None;
                }
                Some(self.absolute_value(a)?.negated_if(range.is_nonpositive()))
            }
            (Fmin | Fmax, &[a, b]) => {
                let difference = self.subtract(a, b)?;
                let range = self.range_of(&difference);
                if !has_sign(range) {
                    return None;
                }
                Some(if range.is_nonnegative() == (operator == Fmax) { a } else { b }.clone())
            }
            (E, []) => self.exponential(&number(1)),
            (Exp, [a]) => self.exponential(a),
            (Exp2, [a]) => self.real_power(&number(2), a),
            (Expm1, [a]) => self.exponential(a).and_then(|power| self.subtract(&power, &number(1))),
            (Sinh | Cosh | Tanh, [a]) => self.hyperbolic(operator, a),
            // With a variable, the logarithm would be a long way to write the function in every proposal.
            (Asinh | Acosh | Atanh, [a])
                if self.allowed.contains(Laws::Exponential) && self.is_algebraic_number(a) =>
            {
                let (base, amount) = self.as_logarithm(operator, a)?;
                self.logarithm(&base)?.scaled(&amount)
            }
            (Log, [a]) => self.logarithm(a),
            (Log1p, [a]) => self.add(a, &number(1)).and_then(|sum| self.logarithm(&sum)),
            (Ln2 | Ln10, []) => self.logarithm(&number(if operator == Ln2 { 2 } else { 10 })),
            (Log2 | Log10, [a]) => {
                let base = number(if operator == Log2 { 2 } else { 10 });
                let (above, below) = (self.logarithm(a)?, self.logarithm(&base)?);
                self.divide(&above, &below)
            }
            (Pi, []) => self.pi(),
            (HalfPi | QuarterPi, []) => {
                self.pi()?.scaled(&Rational::new(1, if operator == HalfPi { 2 } else { 4 })?)
            }
            (Sin, [a]) => Some(self.rotation(a, is_related)?.sine),
            (Cos, [a]) => Some(self.rotation(a, is_related)?.cosine),
            (Tan, [a]) => self.rotation(a, is_related).and_then(|both| self.divide(&both.sine, &both.cosine)),
            (Tgamma, [a]) => self.gamma(a, node),
            // The caller treats any other operator as an unknown function.
            _ => None,
        }
    }

    /// Whether a value has no generators but roots of numbers.
    fn is_algebraic_number(&self, value: &Product) -> bool {
        let mut variables =
            value.factors.iter().flat_map(|&(factor, _)| self.factors[factor].polynomial.variables());
        variables.all(|variable| {
            matches!(&self.generator(variable).kind, GeneratorKind::Root { radicand, .. } if radicand.as_number().is_some())
        })
    }

    fn absolute_value(&mut self, value: &Product) -> Option<Product> {
        let value = self.factored(value.clone())?;
        self.power_of_magnitude(&value, &Rational::ONE)
    }

    /// A power with any exponent is an exponential if its base is positive.
    fn real_power(&mut self, base: &Product, exponent: &Product) -> Option<Product> {
        if !self.range_of(base).is_within(Range::POSITIVE) {
            return None;
        }
        let logarithm = self.logarithm(base)?;
        let exponent = self.multiply(exponent, &logarithm)?;
        self.exponential(&exponent)
    }

    /// A generator for a node that the ring cannot look into. Equal arguments give the same one.
    pub(super) fn opaque(
        &mut self,
        node: usize,
        arguments: Option<&[&Product]>,
        range: Range,
    ) -> Option<Product> {
        let (op, budget) = (self.pool.op(node).clone(), self.budget);
        let kind = match (op.as_operator(), arguments) {
            (Some(inverse @ (Asin | Acos | Atan | Atan2 | Asinh | Acosh | Atanh)), Some(arguments)) => {
                GeneratorKind::Inverse(inverse, arguments.iter().copied().cloned().collect())
            }
            // A variable, or an unknown function.
            _ => GeneratorKind::Opaque,
        };
        let expand = |arguments: &[&Product]| {
            let fractions = arguments.iter().map(|argument| self.expand_fraction(argument));
            Some(budget.portion(STEPS_FOR_ARGUMENTS, || fractions.collect::<Option<Vec<_>>>())?.concat())
        };
        match arguments.and_then(expand) {
            Some(key) => self.atom((op, key), |_| Some((kind, node, range))),
            None => self.add_generator(kind, node, range).map(|variable| self.power_of(variable, 1)),
        }
    }
}
