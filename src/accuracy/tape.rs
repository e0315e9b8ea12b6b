//! A program as a list of operations, each with the format that it rounds to.

use std::borrow::Cow;

use eqsat_engine::{Atom, Language, Result, Symbol, Term};

use crate::numbers::Operator::{self, *};
use crate::numbers::{Format, Rational};
use crate::theory::Math;
use crate::theory::variadic::spell_out_except;

/// A variable that is shifted by a number of this magnitude or more is likely to be close to it.
pub(crate) const LARGE_NUMBER: f64 = 1000.0;

/// What a node computes in floating point. An unknown function `log@1` computes `log`, and a variable `0.5@1` is 0.5,
/// whatever follows the `@`. So a host can hide from the algebra what it does not hide from the measurements.
pub(crate) fn meaning(op: &Math, arity: usize) -> Cow<'_, Math> {
    let Math::Symbol(name) = op else { return Cow::Borrowed(op) };
    let hidden =
        name.as_str().split_once('@').and_then(|(name, _)| Math::parse(Atom::bare(name), arity).ok());
    let fits = |hidden: &Math| match hidden {
        Math::Operator(operator) => operator.arity() == arity,
        Math::Number(_) => arity == 0,
        Math::Symbol(_) => false,
    };
    hidden.filter(fits).map_or(Cow::Borrowed(op), Cow::Owned)
}

pub(super) enum Instruction {
    /// A number in [`Tape::variables`].
    Variable(usize),
    /// A number, and what it rounds to.
    Number(Rational, f64),
    /// Operands beyond the operator's arity are 0.
    Apply(Operator, [usize; 3], Format),
}

/// Instructions that each use only those before them.
#[derive(Default)]
pub(crate) struct Tape {
    pub(super) instructions: Vec<Instruction>,
    /// May list a name more than once.
    pub(super) variables: Vec<Symbol>,
    pub outputs: Vec<usize>,
}

impl Tape {
    /// Computes these nodes, children first, in doubles.
    pub fn of_nodes<'a>(nodes: impl Iterator<Item = (&'a Math, &'a [usize])>, outputs: &[usize]) -> Self {
        let (mut tape, mut images) = (Self::default(), Vec::new());
        for (op, children) in nodes {
            let operands: Vec<usize> = children.iter().map(|&child| images[child]).collect();
            images.push(tape.push(op, &operands, Format::DOUBLE));
        }
        tape.outputs = outputs.iter().map(|&output| images[output]).collect();
        tape
    }

    /// Computes a term in doubles, with long sums and products from left to right.
    pub fn of_term(term: &Term<Math>) -> Result<Self> {
        let spelled_out = spell_out_except(term, |_, _| false, false)?;
        let term = spelled_out.as_ref().unwrap_or(term);
        Ok(Self::of_nodes(term.nodes(), &[term.root()]))
    }

    /// Adds a node, and gives the number of its value.
    pub fn push(&mut self, op: &Math, operands: &[usize], format: Format) -> usize {
        let op = meaning(op, operands.len());
        let instruction = match &*op {
            Math::Number(number) => Instruction::Number(number.clone(), format.round(op.nearest_double())),
            Math::Operator(operator) => {
                let operands = [0, 1, 2].map(|position| operands.get(position).copied().unwrap_or(0));
                Instruction::Apply(*operator, operands, format)
            }
            Math::Symbol(name) if operands.is_empty() => {
                self.variables.push(name.clone());
                Instruction::Variable(self.variables.len() - 1)
            }
            Math::Symbol(name) => return self.push_unknown(name, operands, format),
        };
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// An unknown function counts as a weighted sum, which passes on the errors of its arguments. The weights depend
    /// on the name, so that two functions do not cancel.
    fn push_unknown(&mut self, name: &Symbol, operands: &[usize], format: Format) -> usize {
        /// The number of different weights, a prime. All lie between 1 and 2.
        const WEIGHTS: i64 = 1021;
        let mix = |hash: i64, byte: u8| (hash * 33 + i64::from(byte)) % WEIGHTS;
        let mut hash = name.as_str().bytes().fold(0, mix);
        let mut sum = self.push(&Rational::ZERO.into(), &[], format);
        for &operand in operands {
            hash = mix(hash, 1);
            let weight = Rational::new(1025 + hash, 1024).unwrap_or(Rational::ZERO);
            let weight = self.push(&weight.into(), &[], format);
            sum = self.push(&Fma.into(), &[weight, operand, sum], format);
        }
        sum
    }

    /// The operands of an instruction that stand in an exponent, so that a moderate value of one can overflow.
    pub(super) fn exponents<'a>(&self, instruction: &'a Instruction) -> &'a [usize] {
        match instruction {
            Instruction::Apply(
                Exp | Exp2 | Expm1 | Sinh | Cosh | Tanh | Erf | Erfc | Tgamma,
                operands,
                _,
            ) => &operands[..1],
            Instruction::Apply(Pow, operands, _)
                if !matches!(self.instructions[operands[1]], Instruction::Number(..)) =>
            {
                &operands[1..2]
            }
            _ => &[],
        }
    }

    pub(super) fn has_exponential(&self) -> bool {
        self.instructions.iter().any(|instruction| !self.exponents(instruction).is_empty())
    }

    /// The magnitudes of the numbers that are at least [`LARGE_NUMBER`], and yet have a double for each whole step.
    pub(super) fn large_numbers(&self) -> Vec<f64> {
        let numbers = self.instructions.iter().filter_map(|instruction| match instruction {
            Instruction::Number(_, value) => Some(value.abs()),
            _ => None,
        });
        numbers.filter(|number| (LARGE_NUMBER..1.0 / f64::EPSILON).contains(number)).collect()
    }

    /// The outputs in floating point, given a value for each of the variables.
    pub(super) fn run(&self, variable: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut values = vec![0.0; self.instructions.len()];
        for (number, instruction) in self.instructions.iter().enumerate() {
            values[number] = match *instruction {
                Instruction::Variable(index) => variable(index),
                Instruction::Number(_, value) => value,
                Instruction::Apply(If, [a, b, c], _) => If.on_doubles([values[a], values[b], values[c]]),
                Instruction::Apply(operator, [a, b, c], format) => {
                    format.round(operator.on_doubles([values[a], values[b], values[c]]))
                }
            };
        }
        self.outputs.iter().map(|&output| values[output]).collect()
    }
}
