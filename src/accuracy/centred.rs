//! Finds the variables that a program shifts by one another, as a variance does by their mean.

use super::tape::{Instruction, Tape};
use crate::numbers::Operator::{Add, Div, Fma, Mul, Neg, Pow, Sub};

/// A linear function of the variables, by its value where all of them are 0, and its rise where all of them grow by 1.
#[derive(Clone, Copy)]
struct Linear {
    constant: f64,
    slope: f64,
    has_variables: bool,
}

impl Linear {
    /// Slopes cancel if less than this is left, which allows for the rounding of thirds and the like.
    const FLAT: f64 = 1e-9;

    /// The form of an instruction, given those of the `earlier` ones. `None` if it is not linear.
    fn of(instruction: &Instruction, earlier: &[Option<Self>]) -> Option<Self> {
        let scaled =
            |form: Self, by: f64| Self { constant: form.constant * by, slope: form.slope * by, ..form };
        let (operator, [a, b]) = match *instruction {
            Instruction::Variable(_) => return Some(Self { constant: 0.0, slope: 1.0, has_variables: true }),
            Instruction::Number(_, constant) => {
                return Some(Self { constant, slope: 0.0, has_variables: false });
            }
            Instruction::Apply(Neg, [a, ..], _) => return Some(scaled(earlier[a]?, -1.0)),
            Instruction::Apply(operator @ (Add | Sub | Mul | Div), [a, b, _], _) => {
                (operator, [earlier[a]?, earlier[b]?])
            }
            Instruction::Apply(..) => return None,
        };
        match operator {
            Add | Sub => {
                let b = scaled(b, if operator == Add { 1.0 } else { -1.0 });
                Some(Self {
                    constant: a.constant + b.constant,
                    slope: a.slope + b.slope,
                    has_variables: a.has_variables || b.has_variables,
                })
            }
            Mul if !a.has_variables => Some(scaled(b, a.constant)),
            Mul if !b.has_variables => Some(scaled(a, b.constant)),
            Div if !b.has_variables => Some(scaled(a, b.constant.recip())),
            _ => None,
        }
    }
}

/// The variables of each factor such as `a - b` or `a - (a + b + c)/3`, which stays small however large they all are.
pub(super) fn centred_variables(tape: &Tape) -> impl Iterator<Item = usize> {
    let mut forms = Vec::with_capacity(tape.instructions.len());
    for instruction in &tape.instructions {
        forms.push(Linear::of(instruction, &forms));
    }
    let is_flat = |form: Linear| form.has_variables && form.slope.abs() < Linear::FLAT;
    let mut is_centred = vec![false; forms.len()];
    for (number, instruction) in tape.instructions.iter().enumerate().rev() {
        let &Instruction::Apply(operator, operands, _) = instruction else { continue };
        let is_product = forms[number].is_none() && matches!(operator, Mul | Div | Pow | Fma);
        for &operand in &operands[..operator.arity()] {
            is_centred[operand] |= is_centred[number] || (is_product && forms[operand].is_some_and(is_flat));
        }
    }
    tape.instructions.iter().zip(is_centred).filter_map(|(instruction, is_centred)| match instruction {
        Instruction::Variable(variable) if is_centred => Some(*variable),
        _ => None,
    })
}
