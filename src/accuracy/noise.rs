//! Tells whether rounding harms a program at a point, by running it with far larger random errors: Monte Carlo
//! arithmetic.

use fastrand::Rng;

use super::lanes::{LANES, Lanes};
use super::points::BoundTape;
use super::screen::is_far;
use super::tape::Instruction;
use crate::numbers::Operator::{self, *};

/// The relative error that each rounded result gets, at most: that of 12 bits fewer than a double has.
const NOISE: f64 = 4096.0 * f64::EPSILON;
/// One run may miss a cancellation by chance.
const RUNS: usize = 2;

/// What noise does to an operation that gives 0 without it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Zeros {
    Disturbed,
    /// Terms that cancel to the last bit leave no error behind, however large they are. So a program may be right
    /// there by luck.
    Kept,
}

/// For each output, the points at which it is finite and noise does not move it [far](is_far).
pub(super) fn where_stable(program: &BoundTape, points: &[Lanes], zeros: Zeros) -> Vec<[bool; LANES]> {
    let (mut plain, mut noisy, mut random) = (Vec::new(), Vec::new(), Rng::with_seed(0));
    program.run_lanes(points, &mut plain);
    let outputs = &program.tape.outputs;
    let mut stable: Vec<_> = outputs.iter().map(|&output| plain[output].map(f64::is_finite)).collect();
    for _ in 0..RUNS {
        let variable = |variable: usize| points.get(program.coordinates[variable]);
        program.tape.run_lanes(&mut noisy, 0, variable, |instruction, earlier, results| {
            let &Instruction::Apply(operator, [a, b, _], _) = instruction else { return };
            for (lane, (result, &plain)) in results.iter_mut().zip(&plain[earlier.len()]).enumerate() {
                if zeros == Zeros::Kept && plain == 0.0 {
                    *result = plain;
                } else if operator.arity() > 0
                    && !is_exact(operator, earlier[a][lane], earlier[b][lane], *result)
                {
                    *result = disturbed(*result, &mut random);
                }
            }
        });
        for (stable, &output) in stable.iter_mut().zip(outputs) {
            (0..LANES).for_each(|lane| stable[lane] &= !is_far(noisy[output][lane], plain[output][lane]));
        }
    }
    stable
}

/// The result with a random error. An overflow becomes the largest double, and an underflow a little more than it was.
/// An output that depends on how far either went then moves too.
fn disturbed(result: f64, random: &mut Rng) -> f64 {
    let error = NOISE * random.f64();
    let size = result.abs() * (1.0 + 2.0 * error - NOISE) + error * f64::MIN_POSITIVE;
    if size == f64::INFINITY { f64::MAX } else { size }.copysign(result)
}

/// Whether `result` is known to be the real value of the operation, whose first two operands are `a` and `b`.
fn is_exact(operator: Operator, a: f64, b: f64, result: f64) -> bool {
    match operator {
        Add => result - a == b && result - b == a,
        Sub => a - result == b && result + b == a,
        Mul | Div | Pow if a == 0.0 || b == 0.0 => true,
        Mul => result.is_normal() && libm::fma(a, b, -result) == 0.0,
        Div => result.is_normal() && libm::fma(result, b, -a) == 0.0,
        Pow if b == 2.0 => result.is_normal() && libm::fma(a, a, -result) == 0.0,
        Neg | If | Fabs | Fmin | Fmax | Copysign => true,
        Fmod | Remainder => true,
        _ if operator.is_rounding() || operator.is_condition() => true,
        // Any other function is treated as unknown, and taken to round everywhere but at 0.
        _ => operator.arity() == 1 && a == 0.0,
    }
}
