//! Rewrites a program with the operations that a target has.
//!
//! Afterwards there is no whole power, `and` or `or`, and no unknown function. Each operand is a truth value or a
//! number, as its operator needs.

use eqsat_engine::term::excerpt;
use eqsat_engine::{Error, ErrorKind, Result, Term, TermBuilder};

use crate::numbers::Operator::{self, *};
use crate::numbers::{PowerStep, Rational, power_steps};
use crate::theory::{Math, Target};

/// A program, whose outputs are the children of the root.
pub(super) struct Lowered {
    pub term: Term<Math>,
    /// For each node, whether it is a truth value.
    pub is_truth: Vec<bool>,
}

pub(super) fn lower(program: &Term<Math>, target: Target) -> Result<Lowered> {
    let mut builder = Builder { nodes: TermBuilder::new(), is_truth: Vec::new(), target };
    // For each node of the program, the node that it has become.
    let mut images = Vec::new();
    for (op, children) in program.nodes().take(program.root()) {
        let operands: Vec<usize> = children.iter().map(|&child| images[child]).collect();
        images.push(match op {
            _ if operands.is_empty() => builder.push(op.clone(), &[])?,
            &Math::Operator(operator) => builder.operation(operator, operands)?,
            _ if op.is_signum(operands.len()) => builder.signum(operands[0])?,
            _ => return Err(lacks(target, op)),
        });
    }
    let outputs = program.children(program.root()).iter().map(|&output| builder.as_number(images[output]));
    let outputs = outputs.collect::<Result<Vec<_>>>()?;
    let root = builder.nodes.push(program.op(program.root()).clone(), &outputs)?;
    let term = builder.nodes.try_build(root)?;
    // Building drops unused nodes and numbers the others anew.
    let mut truths = Vec::with_capacity(term.node_count());
    for (op, children) in term.nodes() {
        truths.push(is_truth(op, children, &truths));
    }
    Ok(Lowered { term, is_truth: truths })
}

fn lacks(target: Target, function: &Math) -> Error {
    let library = match target {
        Target::C => "C99",
        Target::Python => "NumPy",
    };
    let message = format!(
        "{library} has no function `{}`; put a variable in its place, and pass the value as an argument",
        excerpt(&function.to_string())
    );
    Error::new(ErrorKind::NotFound, message)
}

/// Whether a node is a truth value, given `truths` for the nodes before it.
fn is_truth(op: &Math, children: &[usize], truths: &[bool]) -> bool {
    op.as_operator()
        .is_some_and(|operator| operator.is_condition() || (operator == If && truths[children[1]]))
}

/// The lowered program so far. Its methods take and give the numbers of its nodes.
struct Builder {
    nodes: TermBuilder<Math>,
    /// For each node, whether it is a truth value.
    is_truth: Vec<bool>,
    target: Target,
}

impl Builder {
    /// Adds a node as it is. The target must have its operator, and the operands must be of the types that it takes.
    fn push(&mut self, op: impl Into<Math>, operands: &[usize]) -> Result<usize> {
        let node = self.nodes.push(op.into(), operands)?;
        let is_new = node == self.is_truth.len();
        if is_new {
            self.is_truth.push(is_truth(self.nodes.op(node), operands, &self.is_truth));
        }
        Ok(node)
    }

    fn whole(&mut self, number: i64) -> Result<usize> {
        self.push(Rational::from(number), &[])
    }

    /// A truth value becomes 1 or 0.
    fn as_number(&mut self, node: usize) -> Result<usize> {
        if !self.is_truth[node] {
            return Ok(node);
        }
        let (one, zero) = (self.whole(1)?, self.whole(0)?);
        self.push(If, &[node, one, zero])
    }

    /// A number is true unless it is 0.
    fn as_truth(&mut self, node: usize) -> Result<usize> {
        if self.is_truth[node] {
            return Ok(node);
        }
        let zero = self.whole(0)?;
        self.push(NotEqual, &[node, zero])
    }

    /// Makes each operand a truth value or a number, whichever the operator takes there.
    fn convert_operands(&mut self, operator: Operator, operands: &mut [usize]) -> Result<()> {
        let takes_only_truths = operator.is_connective()
            || (operator == If && operands[1..].iter().all(|&branch| self.is_truth[branch]));
        for (position, operand) in operands.iter_mut().enumerate() {
            let takes_truth = takes_only_truths || (operator == If && position == 0);
            *operand = if takes_truth { self.as_truth(*operand)? } else { self.as_number(*operand)? };
        }
        Ok(())
    }

    /// Adds an operation, or others that compute it if the target lacks it.
    fn operation(&mut self, operator: Operator, mut operands: Vec<usize>) -> Result<usize> {
        self.convert_operands(operator, &mut operands)?;
        // Those beyond the arity are not read.
        let [a, b, c] = [0, 1, 2].map(|position| operands.get(position).copied().unwrap_or_default());
        let is_numpy = matches!(self.target, Target::Python);
        match operator {
            Pow => match self.nodes.op(b).as_number().and_then(Rational::to_i64) {
                Some(exponent) => self.power(a, exponent),
                None => self.push(Pow, &[a, b]),
            },
            And => self.both(a, b),
            Or => self.either(a, b),

            // NumPy lacks these, or has them under the same name with another meaning.
            Fma if is_numpy => self.multiply_and_add(a, b, c),
            Fdim if is_numpy => self.positive_difference(a, b),
            IsNormal if is_numpy => self.is_normal(a),
            Round if is_numpy => self.round_half_away(a),
            Remainder if is_numpy => self.remainder(a, b),
            Erf | Erfc | Tgamma | Lgamma if is_numpy => Err(lacks(self.target, &operator.into())),
            Fma | Fdim | IsNormal | Round | Remainder | Erf | Erfc | Tgamma | Lgamma => {
                self.push(operator, &operands)
            }

            // Both targets have these.
            Add | Sub | Mul | Div | Neg | Sqrt | Cbrt | Hypot | Exp | Exp2 | Expm1 | Log | Log2 | Log10
            | Log1p | Sin | Cos | Tan | Asin | Acos | Atan | Atan2 | Sinh | Cosh | Tanh | Asinh | Acosh
            | Atanh | Floor | Ceil | Trunc | Nearbyint | Fmod | Fabs | Fmin | Fmax | Copysign | Less
            | Greater | LessEqual | GreaterEqual | Equal | NotEqual | Not | If | IsFinite | IsInf | IsNan
            | Signbit => self.push(operator, &operands),

            // A named constant is printed as its value.
            True | False | Infinity | Nan | Pi | E | HalfPi | QuarterPi | OneOverPi | TwoOverPi
            | TwoOverSqrtPi | Ln2 | Ln10 | Log2E | Log10E | Sqrt2 | SqrtHalf => self.push(operator, &[]),
        }
    }

    /// `(a > 0) - (a < 0)`, which is the function that [`Math::is_signum`] defines.
    fn signum(&mut self, a: usize) -> Result<usize> {
        let zero = self.whole(0)?;
        let is_positive = self.operation(Greater, vec![a, zero])?;
        let is_negative = self.operation(Less, vec![a, zero])?;
        self.operation(Sub, vec![is_positive, is_negative])
    }

    /// `a and b` as an `if`, so that `b` is computed only where it is needed.
    fn both(&mut self, a: usize, b: usize) -> Result<usize> {
        let falsehood = self.push(False, &[])?;
        self.push(If, &[a, b, falsehood])
    }

    /// `a or b` as an `if`, for the same reason.
    fn either(&mut self, a: usize, b: usize) -> Result<usize> {
        let truth = self.push(True, &[])?;
        self.push(If, &[a, truth, b])
    }

    /// A whole power as multiplications, and a division if the exponent is negative.
    fn power(&mut self, base: usize, exponent: i64) -> Result<usize> {
        let one = self.whole(1)?;
        if exponent == 0 {
            return Ok(one);
        }
        // The first two steps only lead from 1 to the base.
        let mut power = base;
        for step in power_steps(exponent.unsigned_abs()).skip(2) {
            power = match step {
                PowerStep::Square => self.push(Mul, &[power, power])?,
                PowerStep::Multiply => self.push(Mul, &[power, base])?,
            };
        }
        if exponent < 0 { self.push(Div, &[one, power]) } else { Ok(power) }
    }

    /// `a * b + c`, with two roundings.
    fn multiply_and_add(&mut self, a: usize, b: usize, c: usize) -> Result<usize> {
        let product = self.push(Mul, &[a, b])?;
        self.push(Add, &[product, c])
    }

    /// 0 if `a <= b`, and otherwise `a - b`.
    fn positive_difference(&mut self, a: usize, b: usize) -> Result<usize> {
        let is_at_most = self.push(LessEqual, &[a, b])?;
        let zero = self.whole(0)?;
        let difference = self.push(Sub, &[a, b])?;
        self.push(If, &[is_at_most, zero, difference])
    }

    /// Whether `a` is finite, and at least as far from zero as the least normal double.
    fn is_normal(&mut self, a: usize) -> Result<usize> {
        let least = Rational::from(2).checked_powi((f64::MIN_EXP - 1).into()).unwrap_or(Rational::ZERO);
        let size = self.push(Fabs, &[a])?;
        let least = self.push(least, &[])?;
        let is_large_enough = self.push(GreaterEqual, &[size, least])?;
        let is_finite = self.push(IsFinite, &[a])?;
        self.both(is_finite, is_large_enough)
    }

    /// `trunc(a) + trunc(2 (a - trunc(a)))`, in which no step rounds.
    fn round_half_away(&mut self, a: usize) -> Result<usize> {
        let whole = self.push(Trunc, &[a])?;
        let fraction = self.push(Sub, &[a, whole])?;
        let doubled = self.push(Add, &[fraction, fraction])?;
        let step = self.push(Trunc, &[doubled])?;
        let rounded = self.push(Add, &[whole, step])?;
        let (signed, is_finite) = (self.push(Copysign, &[rounded, a])?, self.push(IsFinite, &[a])?);
        self.push(If, &[is_finite, signed, a])
    }

    /// Takes away an even multiple of `b`, and then the nearest one, which is at most twice `b`. No step rounds.
    fn remainder(&mut self, a: usize, b: usize) -> Result<usize> {
        let period = self.push(Add, &[b, b])?;
        let rest = self.push(Fmod, &[a, period])?;
        let step = self.push(Copysign, &[b, rest])?;
        let less_one = self.push(Sub, &[rest, step])?;
        let less_two = self.push(Sub, &[less_one, step])?;
        let sizes = [self.push(Fabs, &[rest])?, self.push(Fabs, &[less_one])?, self.push(Fabs, &[less_two])?];
        // A tie goes to the even multiple.
        let is_none_nearest = self.push(LessEqual, &[sizes[0], sizes[1]])?;
        let is_one_nearer = self.push(Less, &[sizes[1], sizes[2]])?;
        let otherwise = self.push(If, &[is_one_nearer, less_one, less_two])?;
        self.push(If, &[is_none_nearest, rest, otherwise])
    }
}
