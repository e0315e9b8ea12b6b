//! Rewrites a program with the operations that a target has.
//!
//! Afterwards there is no whole power, `and` or `or`, and no unknown function. Each operand is a truth value or a
//! number, as its operator needs.

use eqsat_engine::term::excerpt;
use eqsat_engine::{Error, ErrorKind, Result, Term, TermBuilder};

use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;
use crate::theory::Math;
use crate::theory::Target;

/// A program, whose outputs are the children of the root.
pub(super) struct Lowered {
    pub term: Term<Math>,
    /// For each node, whether it is a truth value.
    pub is_truth: Vec<bool>,
}

pub(super) fn lower(program: &Term<Math>, target: Target) -> Result<Lowered> {
    let (mut builder, mut images) = (Builder { nodes: TermBuilder::new(), is_truth: Vec::new() }, Vec::new());
    for (op, children) in program.nodes().take(program.root()) {
        let operands: Vec<usize> = children.iter().map(|&child| images[child]).collect();
        images.push(match (op, target) {
            _ if operands.is_empty() => builder.push(op.clone(), &[])?,
            (Math::Operator(Erf | Erfc | Tgamma | Lgamma), Target::Python) => return Err(lacks(target, op)),
            (&Math::Operator(operator), _) => builder.operation(operator, operands, target)?,
            (Math::Symbol(name), _) if name.as_str() == "signum" && operands.len() == 1 => {
                let zero = builder.push(Rational::ZERO, &[])?;
                let above = builder.operation(Greater, vec![operands[0], zero], target)?;
                let below = builder.operation(Less, vec![operands[0], zero], target)?;
                builder.operation(Sub, vec![above, below], target)?
            }
            _ => return Err(lacks(target, op)),
        });
    }
    let outputs = program.children(program.root()).iter().map(|&output| builder.as_number(images[output]));
    let outputs = outputs.collect::<Result<Vec<_>>>()?;
    let root = builder.nodes.push(program.op(program.root()).clone(), &outputs)?;
    let term = builder.nodes.try_build(root)?;
    let mut truths = Vec::with_capacity(term.node_count());
    term.nodes().for_each(|(op, children)| truths.push(is_truth(op, children, &truths)));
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

fn is_truth(op: &Math, children: &[usize], truths: &[bool]) -> bool {
    op.as_operator()
        .is_some_and(|operator| operator.is_condition() || (operator == If && truths[children[1]]))
}

struct Builder {
    nodes: TermBuilder<Math>,
    is_truth: Vec<bool>,
}

impl Builder {
    fn push(&mut self, op: impl Into<Math>, operands: &[usize]) -> Result<usize> {
        let node = self.nodes.push(op.into(), operands)?;
        if node == self.is_truth.len() {
            self.is_truth.push(is_truth(self.nodes.op(node), operands, &self.is_truth));
        }
        Ok(node)
    }

    fn whole(&mut self, number: i64) -> Result<usize> {
        self.push(Rational::from(number), &[])
    }

    fn as_number(&mut self, node: usize) -> Result<usize> {
        if !self.is_truth[node] {
            return Ok(node);
        }
        let (one, zero) = (self.whole(1)?, self.whole(0)?);
        self.push(If, &[node, one, zero])
    }

    fn as_truth(&mut self, node: usize) -> Result<usize> {
        if self.is_truth[node] {
            return Ok(node);
        }
        let zero = self.whole(0)?;
        self.push(NotEqual, &[node, zero])
    }

    fn operation(&mut self, operator: Operator, mut operands: Vec<usize>, target: Target) -> Result<usize> {
        let is_logical = matches!(operator, And | Or | Not)
            || (operator == If && operands[1..].iter().all(|&branch| self.is_truth[branch]));
        for (position, operand) in operands.iter_mut().enumerate() {
            let is_condition = is_logical || (operator, position) == (If, 0);
            *operand = if is_condition { self.as_truth(*operand)? } else { self.as_number(*operand)? };
        }
        let exponent = operands.get(1).and_then(|&second| self.nodes.op(second).as_number()?.to_i64());
        match (operator, &operands[..], exponent, target) {
            (Pow, &[base, _], Some(exponent), _) => self.power(base, exponent),
            (And, &[a, b], ..) => self.both(a, b),
            (Or, &[a, b], ..) => {
                let truth = self.push(True, &[])?;
                self.push(If, &[a, truth, b])
            }
            (.., Target::Python) => self.in_numpy(operator, &operands),
            _ => self.push(operator, &operands),
        }
    }

    fn both(&mut self, a: usize, b: usize) -> Result<usize> {
        let falsehood = self.push(False, &[])?;
        self.push(If, &[a, b, falsehood])
    }

    /// Square-and-multiply.
    fn power(&mut self, base: usize, exponent: i64) -> Result<usize> {
        let (one, magnitude) = (self.whole(1)?, exponent.unsigned_abs());
        let Some(highest_bit) = magnitude.checked_ilog2() else { return Ok(one) };
        let mut power = base;
        for bit in (0..highest_bit).rev() {
            power = self.push(Mul, &[power, power])?;
            if magnitude >> bit & 1 == 1 {
                power = self.push(Mul, &[power, base])?;
            }
        }
        if exponent < 0 { self.push(Div, &[one, power]) } else { Ok(power) }
    }

    /// Spells out what NumPy lacks, or has under the same name with another meaning.
    fn in_numpy(&mut self, operator: Operator, operands: &[usize]) -> Result<usize> {
        match (operator, operands) {
            (Fma, &[a, b, c]) => {
                let product = self.push(Mul, &[a, b])?;
                self.push(Add, &[product, c])
            }
            (Fdim, &[a, b]) => {
                let choice = [self.push(LessEqual, &[a, b])?, self.whole(0)?, self.push(Sub, &[a, b])?];
                self.push(If, &choice)
            }
            (IsNormal, &[a]) => {
                let least =
                    Rational::from(2).checked_powi((f64::MIN_EXP - 1).into()).unwrap_or(Rational::ZERO);
                let compared = [self.push(Fabs, &[a])?, self.push(least, &[])?];
                let (is_large, is_finite) = (self.push(GreaterEqual, &compared)?, self.push(IsFinite, &[a])?);
                self.both(is_finite, is_large)
            }
            (Round, &[a]) => self.round_half_away(a),
            (Remainder, &[a, b]) => self.remainder(a, b),
            _ => self.push(operator, operands),
        }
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
