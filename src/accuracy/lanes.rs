//! Runs a tape in doubles at several points at once, which takes a fraction of the time for each.

use super::tape::{Instruction, Tape};
use crate::numbers::Operator::*;

/// The points that are computed together.
pub(crate) const LANES: usize = 32;
pub(crate) type Lanes = [f64; LANES];

impl Tape {
    /// Leaves the value of each instruction in `values`, of which the first `known` are there already. `variable` gives
    /// that of each variable, and `adjust` may change each result before it is used, given the values before it.
    #[inline]
    pub(super) fn run_lanes<'a>(
        &self,
        values: &mut Vec<Lanes>,
        known: usize,
        variable: impl Fn(usize) -> Option<&'a Lanes>,
        mut adjust: impl FnMut(&Instruction, &[Lanes], &mut Lanes),
    ) {
        values.resize(self.instructions.len(), [0.0; LANES]);
        for (number, instruction) in self.instructions.iter().enumerate().skip(known) {
            let (earlier, rest) = values.split_at_mut(number);
            let result = &mut rest[0];
            match *instruction {
                Instruction::Variable(index) => *result = *variable(index).unwrap_or(&[f64::NAN; LANES]),
                Instruction::Number(_, value) => result.fill(value),
                Instruction::Apply(operator, ..) if operator.arity() == 0 => {
                    result.fill(operator.on_doubles([0.0; 3]));
                }
                Instruction::Apply(operator, [a, b, c], _) => {
                    let (a, b, c) = (&earlier[a], &earlier[b], &earlier[c]);
                    // With the operator outside the loop, the compiler makes vector instructions of these.
                    match operator {
                        Add => fill(result, |lane| a[lane] + b[lane]),
                        Sub => fill(result, |lane| a[lane] - b[lane]),
                        Mul => fill(result, |lane| a[lane] * b[lane]),
                        Div => fill(result, |lane| a[lane] / b[lane]),
                        Neg => fill(result, |lane| -a[lane]),
                        Pow if *b == [2.0; LANES] => fill(result, |lane| a[lane] * a[lane]),
                        _ => fill(result, |lane| operator.on_doubles([a[lane], b[lane], c[lane]])),
                    }
                }
            }
            adjust(instruction, earlier, result);
        }
    }
}

#[inline]
fn fill(result: &mut Lanes, value: impl Fn(usize) -> f64) {
    *result = std::array::from_fn(value);
}
