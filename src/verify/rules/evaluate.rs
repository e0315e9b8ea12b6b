//! The value of each term of a rule at one point, as far as it is certain.

use std::fmt;

use eqsat_engine::dialect::{Expansion, Piece};
use eqsat_engine::term::excerpt;
use eqsat_engine::{Id, Language, Laws};

use super::enclose;
use crate::numbers::{Operator, Range};
use crate::theory::{Math, Numbers, Theory};

/// A fold of longer numbers than this is slow, and is not tried.
const MAX_OPERAND_BITS: u64 = 1024;
/// A fold of integers up to this long cannot fail for the size of its result, so a failure means that there is no value.
const SMALL_OPERAND_BITS: u64 = 10;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    /// A number or a truth value, as its leaf.
    Exact(Math),
    /// A real number somewhere in a range.
    Within(Range),
    /// There is certainly none.
    Absent,
    Unknown,
}

impl Value {
    pub(super) fn exists(&self) -> bool {
        matches!(self, Self::Exact(_) | Self::Within(_))
    }

    fn leaf(&self) -> Option<&Math> {
        if let Self::Exact(leaf) = self { Some(leaf) } else { None }
    }

    fn range(&self) -> Option<Range> {
        match self {
            Self::Exact(leaf) => leaf.as_number().map(Range::around),
            Self::Within(range) => Some(*range),
            Self::Absent | Self::Unknown => None,
        }
    }

    /// Whether both exist and are certainly not the same.
    pub(super) fn differs_from(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Exact(a), Self::Exact(b)) => a != b,
            _ => self.range().zip(other.range()).is_some_and(|(a, b)| a.intersect(b).is_empty()),
        }
    }

    /// Whether both are exact and the same.
    pub(super) fn is_surely(&self, other: &Self) -> bool {
        self.leaf().is_some() && self == other
    }
}

/// What follows "the left side".
impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exact(leaf) => write!(f, "is {}", excerpt(&leaf.to_string())),
            Self::Within(range) => {
                let [low, high] =
                    [range.low(), range.high()].map(|bound| format!("{bound:.6e}").parse().unwrap_or(bound));
                if low == high {
                    write!(f, "is about {low:?}")
                } else {
                    write!(f, "is between {low:?} and {high:?}")
                }
            }
            Self::Absent => f.write_str("has no value"),
            Self::Unknown => f.write_str("is unknown"),
        }
    }
}

/// Whether the theory says anything of an operator's value.
pub(super) fn has_meaning(theory: &Theory, op: &Math, arity: usize) -> bool {
    // A pattern with a run does not tell how many children its node has. Two stand for any number.
    let as_binary = op.with_arity(2).filter(|_| theory.signature().laws(op).is_some());
    as_binary.is_some_and(|op| {
        theory.has_fold(&op, 2) || (theory.numbers() == Numbers::Real && op.as_operator().is_some())
    }) || theory.has_fold(op, arity)
        || (arity == 0 && theory.fold(op, &[]).is_some())
        || (theory.numbers() == Numbers::Real && (op.as_operator().is_some() || op.is_signum(arity)))
}

/// The value of the function that [`Math::is_signum`] defines.
fn signum(operand: &Value) -> Value {
    let sign = |sign: i64| Value::Exact(Math::Number(sign.into()));
    match (operand, operand.range()) {
        (Value::Absent, _) => Value::Absent,
        (Value::Exact(Math::Number(number)), _) if number.is_zero() => sign(0),
        (_, Some(range)) if range.low() > 0.0 => sign(1),
        (_, Some(range)) if range.high() < 0.0 => sign(-1),
        _ => Value::Unknown,
    }
}

/// The value of each node of an expansion, where each of `classes` stands for its leaf in `point`.
pub(super) fn evaluate(
    theory: &Theory,
    expansion: &Expansion<Math>,
    classes: &[Id],
    point: &[Math],
) -> Vec<Value> {
    let mut values: Vec<Value> = Vec::with_capacity(expansion.node_count());
    for node in 0..expansion.node_count() {
        values.push(match expansion.node(node) {
            (Piece::Class(class), _) => {
                let position = classes.iter().position(|known| known == class);
                position.map_or(Value::Unknown, |position| apply(theory, &point[position], &[]))
            }
            (Piece::Op(op), children) => apply_variadic(
                theory,
                op,
                &Vec::from_iter(children.iter().map(|&child| values[child].clone())),
            ),
        });
    }
    values
}

/// As [`apply`]. An associative operator with no fold for so many operands takes them two at a time.
fn apply_variadic(theory: &Theory, op: &Math, operands: &[Value]) -> Value {
    let is_associative = theory.signature().laws(op).is_some_and(Laws::is_associative);
    match (operands, op.with_arity(2)) {
        ([only], _) if is_associative => only.clone(),
        ([first, rest @ ..], Some(binary)) if is_associative && !theory.has_fold(op, operands.len()) => {
            rest.iter().fold(first.clone(), |total, next| apply(theory, &binary, &[total, next.clone()]))
        }
        _ => apply(theory, op, operands),
    }
}

fn apply(theory: &Theory, op: &Math, operands: &[Value]) -> Value {
    let leaves: Vec<Option<&Math>> = operands.iter().map(Value::leaf).collect();
    let bits = leaves.iter().flatten().filter_map(|leaf| leaf.as_number()).map(|number| number.bits()).max();
    if bits > Some(MAX_OPERAND_BITS) {
        return Value::Unknown;
    }
    if let Some(leaf) = theory.fold(op, &leaves) {
        return Value::Exact(leaf);
    }
    let is_declared = theory.has_fold(op, operands.len());
    let is_certain = is_declared && !operands.contains(&Value::Unknown);
    match (theory.numbers(), op.as_operator()) {
        (Numbers::Real, Some(operator)) if !is_declared => apply_real(operator, operands),
        (Numbers::Real, None) if !is_declared && op.is_signum(operands.len()) => signum(&operands[0]),
        (Numbers::Integer, _) if is_certain && bits <= Some(SMALL_OPERAND_BITS) => Value::Absent,
        (Numbers::Bits(_), _) if is_certain => Value::Absent,
        // A declared fold over the reals also fails where its value is irrational.
        _ => Value::Unknown,
    }
}

/// An operator of the reals, where it does not fold.
fn apply_real(operator: Operator, operands: &[Value]) -> Value {
    let lacks_operand = operands.contains(&Value::Absent);
    match (operator, operands) {
        (Operator::If, [condition, then, otherwise]) => {
            return match condition.leaf().and_then(Math::as_operator) {
                Some(Operator::True) => then.clone(),
                Some(Operator::False) => otherwise.clone(),
                _ => Value::Unknown,
            };
        }
        (_, [a, b]) if operator.is_comparison() => return compare(operator, a, b).unwrap_or(Value::Unknown),
        // In floating point a condition has a value even where its operands have none.
        _ if operator.is_condition() => return Value::Unknown,
        _ if lacks_operand => return Value::Absent,
        _ => {}
    }
    let mut ranges = [Range::ALL; 3];
    for (range, operand) in ranges.iter_mut().zip(operands) {
        let Some(known) = operand.range() else { return Value::Unknown };
        *range = known;
    }
    match (enclose::has_value(operator, ranges), enclose::image(operator, ranges)) {
        (Some(true), range) if !range.is_empty() => Value::Within(range),
        (Some(false), _) => Value::Absent,
        _ => Value::Unknown,
    }
}

/// The truth of a comparison, if the ranges of its operands decide it.
fn compare(comparison: Operator, a: &Value, b: &Value) -> Option<Value> {
    let difference = a.range()?.sub(b.range()?);
    let holds = |comparison| difference.is_within(Range::of_difference(comparison));
    let is_true = holds(comparison);
    (is_true || holds(comparison.negated_comparison()?)).then(|| Value::Exact(is_true.into()))
}
