//! What printing a function takes in any target: its steps, its names, and the text of each value.

use eqsat_engine::Result;
use rustc_hash::FxHashMap;

use super::lower::Lowered;
use super::names::{Names, quoted};
use super::schedule::{Step, Value, schedule};
use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// A longer expression gets a name. That also keeps its nesting far below what compilers accept.
const MAX_INLINE_LENGTH: usize = 56;

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    /// `a ? b : c`.
    Choice,
    Comparison,
    Sum,
    Product,
    /// `-a` and `!a`.
    Prefix,
    #[default]
    Atom,
}

/// An expression in the target's language.
#[derive(Clone, Default)]
pub(super) struct Code {
    pub text: String,
    /// That of its outermost operation.
    precedence: Precedence,
}

impl Code {
    pub fn new(text: String, precedence: Precedence) -> Self {
        Self { text, precedence }
    }

    /// Text that never needs brackets, such as a name.
    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(text.into(), Precedence::Atom)
    }

    /// A double, which has a point or an exponent. `infinity` and `nan` are the target's names for those.
    pub fn number(value: f64, [infinity, nan]: [&str; 2]) -> Self {
        let magnitude = if value.is_finite() {
            Self::atom(format!("{:?}", value.abs()))
        } else {
            Self::atom(if value.is_nan() { nan } else { infinity })
        };
        if value < 0.0 { Self::new(format!("-{}", magnitude.text), Precedence::Prefix) } else { magnitude }
    }

    /// The text, in brackets unless it binds more tightly than `outer`.
    pub fn inside(&self, outer: Precedence) -> String {
        if self.precedence > outer { self.text.clone() } else { format!("({})", self.text) }
    }

    /// Arithmetic or a comparison, which both targets write alike; `None` for any other operator.
    pub fn infix(operator: Operator, operands: &[&Self]) -> Option<Self> {
        let precedence = match operator {
            Neg => {
                return Some(Self::new(
                    format!("-{}", operands[0].inside(Precedence::Prefix)),
                    Precedence::Prefix,
                ));
            }
            Add | Sub => Precedence::Sum,
            Mul | Div => Precedence::Product,
            _ if operator.is_comparison() => Precedence::Comparison,
            _ => return None,
        };
        // Operations of one precedence group from the left, so only the right operand needs brackets to keep the order.
        let left = if operands[0].precedence == precedence {
            operands[0].text.clone()
        } else {
            operands[0].inside(precedence)
        };
        Some(Self::new(format!("{left} {operator} {}", operands[1].inside(precedence)), precedence))
    }

    pub fn call(function: &str, operands: &[&Self]) -> Self {
        let operands: Vec<&str> = operands.iter().map(|operand| operand.text.as_str()).collect();
        Self::atom(format!("{function}({})", operands.join(", ")))
    }
}

pub(super) struct Argument {
    pub identifier: String,
    /// Whether the program reads it.
    pub is_read: bool,
}

/// A function that is being printed.
pub(super) struct Function<'a> {
    pub name: &'a str,
    pub program: &'a Lowered,
    pub arguments: Vec<Argument>,
    /// Lines for a comment, which state the arguments.
    pub description: Vec<String>,
    pub steps: Vec<Step>,
    pub outputs: Vec<Value>,
    /// The text of each value so far. Those of the variables are there from the start.
    pub values: Vec<Code>,
    pub names: Names,
    /// For each value, whether it has just one use, and no branch starts or ends between it and that use.
    is_local: Vec<bool>,
}

impl<'a> Function<'a> {
    pub fn new(program: &'a Lowered, name: &'a str, variables: &[&str]) -> Result<Self> {
        let (steps, outputs) = schedule(&program.term)?;
        let (names, identifiers) = Names::new(variables);
        let mut description = vec![match identifiers.is_empty() {
            true => "No arguments.".into(),
            false => format!("Arguments, in order: {}.", identifiers.join(", ")),
        }];
        let renamed = identifiers.iter().zip(variables).filter(|(identifier, name)| identifier != *name);
        description.extend(renamed.map(|(identifier, name)| format!("{identifier} is {}.", quoted(name))));

        let positions: FxHashMap<&str, usize> = variables.iter().copied().zip(0..).collect();
        let mut arguments: Vec<_> =
            identifiers.into_iter().map(|identifier| Argument { identifier, is_read: false }).collect();
        let mut values = vec![Code::default(); steps.len()];
        for (value, step) in values.iter_mut().zip(&steps) {
            if let Step::Apply { node, .. } = step
                && let Math::Symbol(variable) = program.term.op(*node)
                && let Some(&position) = positions.get(variable.as_str())
            {
                arguments[position].is_read = true;
                *value = Code::atom(&arguments[position].identifier);
            }
        }
        let is_local = local_values(&steps, &outputs);
        Ok(Self { name, program, arguments, description, steps, outputs, values, names, is_local })
    }

    pub fn texts(&self, values: &[Value]) -> Vec<&Code> {
        values.iter().map(|&value| &self.values[value]).collect()
    }

    /// Gives a value its text, which is `code` if that can stand where the value is used. Otherwise the text is a new
    /// name, and the result is the code that the caller must assign to that name.
    pub fn define(&mut self, value: Value, code: Code) -> Option<String> {
        if self.is_local[value] && code.text.len() <= MAX_INLINE_LENGTH {
            self.values[value] = code;
            return None;
        }
        self.values[value] = Code::atom(self.names.temporary());
        Some(code.text)
    }
}

/// Computes [`Function::is_local`]. A block is a run of steps in which no branch starts or ends.
fn local_values(steps: &[Step], outputs: &[Value]) -> Vec<bool> {
    let (mut uses, mut is_in_same_block) = (vec![0_usize; steps.len()], vec![false; steps.len()]);
    let mut block_start = 0;
    let mut note_uses = |operands: &[Value], block_start| {
        for &operand in operands {
            uses[operand] += 1;
            is_in_same_block[operand] = operand >= block_start;
        }
    };
    for (number, step) in steps.iter().enumerate() {
        note_uses(step.operands(), block_start);
        if !matches!(step, Step::Apply { .. }) {
            block_start = number + 1;
        }
    }
    note_uses(outputs, block_start);
    uses.into_iter()
        .zip(is_in_same_block)
        .map(|(uses, is_in_same_block)| uses == 1 && is_in_same_block)
        .collect()
}
