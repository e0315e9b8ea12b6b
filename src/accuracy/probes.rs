//! The points at which the screen looks for ruin: ordinary ones, in which a few variables have extreme values.

use fastrand::Rng;

use super::centred::centred_variables;
use super::lanes::LANES;
use super::points::BoundTape;
use super::tape::{Instruction, Tape};
use crate::numbers::Operator::{Fmax, Fmin};

/// An ordinary value is at most this far from zero.
const ORDINARY: f64 = 2.0;
/// A large value is at most this far from zero, which is past the point at which an exponential overflows.
const LARGE: f64 = 1000.0;
/// The powers of 10 between which a tiny value lies.
const TINY_EXPONENTS: (f64, f64) = (-20.0, -2.0);
/// The powers of 10 between which variables lie that are close together far from zero, as times since an epoch are.
const FAR_EXPONENTS: (f64, f64) = (3.0, 10.0);
/// The powers of 10 between which a value, or its reciprocal, has a square that is out of range.
const HUGE_EXPONENTS: (f64, f64) = (160.0, 250.0);
/// The most variables of one point that are not ordinary, but for those of the kind `FarTogether`.
const MAX_EXTREME: usize = 4;

/// A kind of extreme value, with what goes wrong at it.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Exponentials overflow.
    Large,
    /// Those of a multiple of the variable do.
    Scaled,
    /// A term is absorbed by a sum, or a divisor nearly vanishes.
    Tiny,
    /// Poles and jumps lie here.
    Zero,
    /// Poles and jumps lie at small whole numbers too.
    Whole,
    /// A shift by a large number of the input cancels.
    NearNumber,
    /// A shift by another variable cancels.
    CloseTogether,
    /// So does a shift by a mean, and a square of a difference must not have been multiplied out.
    FarTogether,
    /// Squares overflow or underflow, unless the values are first divided by the largest.
    Huge,
    /// A difference of variables vanishes, or nearly so.
    Equal,
}

pub(super) struct Probes {
    variables: usize,
    /// The kinds that take turns, the more telling ones more than once.
    kinds: Vec<Kind>,
    /// The coordinates of the [`centred_variables`].
    centred: Vec<usize>,
    large_numbers: Vec<f64>,
    /// The magnitudes of the numbers inside the arguments of exponentials, and their reciprocals.
    scales: Vec<f64>,
    random: Rng,
    /// The points so far.
    count: usize,
}

impl Probes {
    pub fn new(BoundTape { tape: input, coordinates }: &BoundTape, variables: usize) -> Self {
        use Kind::*;
        let centred: Vec<usize> = centred_variables(input).map(|variable| coordinates[variable]).collect();
        let (large_numbers, scales) = (input.large_numbers(), scales(input));
        let mut kinds = vec![Large, Tiny, Zero, Large, Whole, Large, Tiny];
        if variables > 1 {
            kinds.extend([CloseTogether, Equal]);
        }
        if !large_numbers.is_empty() {
            kinds.push(NearNumber);
        }
        if !centred.is_empty() {
            kinds.push(FarTogether);
        }
        if !scales.is_empty() {
            kinds.push(Scaled);
        }
        // Without such a guard, most programs overflow at these in one form and not in another.
        if compares_variables(input) {
            kinds.push(Huge);
        }
        Self { variables, kinds, centred, large_numbers, scales, random: Rng::with_seed(0), count: 0 }
    }

    /// The next point. Each variable in turn meets each kind of value. A kind lasts for [`LANES`] points, so that one at
    /// which programs often differ slows down few blocks.
    pub fn next(&mut self) -> Vec<f64> {
        // Many a function has a value only where its variables are positive.
        let is_positive = self.random.u8(..4) == 0;
        let signed = |value: f64| if is_positive { value.abs() } else { value };
        let mut point: Vec<f64> = (0..self.variables).map(|_| signed(self.up_to(ORDINARY))).collect();
        // After the kinds comes one run of ordinary points.
        let (run, cycle) = (self.count / LANES, self.kinds.len() + 1);
        // How many points of this kind came before, which picks the first variable that gets an extreme value.
        let turn = run / cycle * LANES + self.count % LANES;
        self.count += 1;
        let Some(&kind) = self.kinds.get(run % cycle).filter(|_| self.variables > 0) else { return point };

        let count = match kind {
            Kind::Tiny => 1,
            Kind::Equal => 2,
            Kind::CloseTogether | Kind::Huge => MAX_EXTREME,
            _ if self.random.bool() => 1,
            _ => self.random.usize(2..=MAX_EXTREME),
        };
        let mut chosen = vec![turn % self.variables];
        while chosen.len() < count.min(self.variables) {
            let other = self.random.usize(..self.variables);
            if !chosen.contains(&other) {
                chosen.push(other);
            }
        }
        if kind == Kind::FarTogether {
            chosen.clone_from(&self.centred);
        }
        let centre = self.up_to(1.0);
        for variable in chosen {
            point[variable] = signed(self.value(kind, centre));
        }
        point
    }

    /// `centre` is between -1 and 1, and the same for all variables of the point.
    fn value(&mut self, kind: Kind, centre: f64) -> f64 {
        match kind {
            Kind::Large => self.up_to(LARGE),
            Kind::Scaled => self.up_to(LARGE) * self.scales[self.random.usize(..self.scales.len())],
            Kind::Tiny => self.tiny(),
            Kind::Zero => 0.0,
            Kind::Whole => self.up_to(ORDINARY + 0.5).round(),
            Kind::NearNumber => {
                let number = self.large_numbers[self.random.usize(..self.large_numbers.len())];
                number.copysign(centre + 0.5) + self.up_to(ORDINARY)
            }
            Kind::CloseTogether => LARGE * centre + self.up_to(ORDINARY),
            Kind::FarTogether => power_of_ten(FAR_EXPONENTS, centre.abs()) + self.up_to(ORDINARY),
            Kind::Huge if centre < 0.0 => self.up_to(ORDINARY) / power_of_ten(HUGE_EXPONENTS, -centre),
            Kind::Huge => self.up_to(ORDINARY) * power_of_ten(HUGE_EXPONENTS, centre),
            Kind::Equal => ORDINARY * centre + self.tiny(),
        }
    }

    /// A random number of either sign, and at most this magnitude.
    fn up_to(&mut self, magnitude: f64) -> f64 {
        magnitude * (2.0 * self.random.f64() - 1.0)
    }

    fn tiny(&mut self) -> f64 {
        self.up_to(1.0) * power_of_ten(TINY_EXPONENTS, self.random.f64())
    }
}

/// `share` is between 0 for the lowest exponent and 1 for the highest.
fn power_of_ten((lowest, highest): (f64, f64), share: f64) -> f64 {
    libm::exp10(lowest + (highest - lowest) * share)
}

/// Whether a program compares two values that are not numbers, or takes the larger, as one does to scale by it.
fn compares_variables(tape: &Tape) -> bool {
    let is_number = |operand: usize| matches!(tape.instructions[operand], Instruction::Number(..));
    tape.instructions.iter().any(|instruction| match *instruction {
        Instruction::Apply(operator, [a, b, _], _) => {
            (operator.is_comparison() || matches!(operator, Fmax | Fmin)) && !is_number(a) && !is_number(b)
        }
        _ => false,
    })
}

/// The magnitudes of the numbers inside the arguments of exponentials, each with its reciprocal.
fn scales(tape: &Tape) -> Vec<f64> {
    let (mut is_in_exponent, mut scales) = (vec![false; tape.instructions.len()], Vec::new());
    for (number, instruction) in tape.instructions.iter().enumerate().rev() {
        let inner = match instruction {
            Instruction::Number(_, value) if is_in_exponent[number] && value.is_normal() => {
                scales.extend([value.abs(), value.abs().recip()]);
                &[]
            }
            Instruction::Apply(operator, operands, _) if is_in_exponent[number] => {
                &operands[..operator.arity()]
            }
            _ => tape.exponents(instruction),
        };
        inner.iter().for_each(|&operand| is_in_exponent[operand] = true);
    }
    scales
}
