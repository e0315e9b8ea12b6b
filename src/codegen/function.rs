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
    Choice,
    Comparison,
    Sum,
    Product,
    Sign,
    #[default]
    Atom,
}

/// An expression in the target's language.
#[derive(Clone, Default)]
pub(super) struct Code(pub String, pub Precedence);

impl Code {
    pub fn atom(text: impl Into<String>) -> Self {
        Self(text.into(), Precedence::Atom)
    }

    /// A double, which has a point or an exponent. `names` are the target's for infinity and NaN.
    pub fn number(value: f64, names: [&str; 2]) -> Self {
        let magnitude = Self::atom(match value.is_finite() {
            true => format!("{:?}", value.abs()),
            false => names[usize::from(value.is_nan())].into(),
        });
        if value < 0.0 { Self(format!("-{}", magnitude.0), Precedence::Sign) } else { magnitude }
    }

    /// The text, in brackets unless it binds more tightly than `outer`.
    pub fn inside(&self, outer: Precedence) -> String {
        if self.1 > outer { self.0.clone() } else { format!("({})", self.0) }
    }

    /// Arithmetic or a comparison, which both targets write alike. The brackets keep the order of the operations.
    pub fn with_sign(operator: Operator, operands: &[&Self]) -> Option<Self> {
        let precedence = match operator {
            Neg => return Some(Self(format!("-{}", operands[0].inside(Precedence::Sign)), Precedence::Sign)),
            Add | Sub => Precedence::Sum,
            Mul | Div => Precedence::Product,
            _ if operator.is_comparison() => Precedence::Comparison,
            _ => return None,
        };
        let left =
            if operands[0].1 == precedence { operands[0].0.clone() } else { operands[0].inside(precedence) };
        Some(Self(format!("{left} {operator} {}", operands[1].inside(precedence)), precedence))
    }

    pub fn call(function: &str, operands: &[&Self]) -> Self {
        let operands: Vec<&str> = operands.iter().map(|operand| operand.0.as_str()).collect();
        Self::atom(format!("{function}({})", operands.join(", ")))
    }
}

pub(super) struct Function<'a> {
    pub name: &'a str,
    pub program: &'a Lowered,
    /// The identifier of each argument, in order, and whether the program reads it.
    pub arguments: Vec<(String, bool)>,
    /// Lines for a comment, which state the arguments.
    pub description: Vec<String>,
    pub steps: Vec<Step>,
    pub outputs: Vec<Value>,
    /// The text of each value so far. Those of the variables are there from the start.
    pub values: Vec<Code>,
    pub names: Names,
    /// For each value, whether it has one use, with no start or end of a branch before that.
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
        let mut arguments: Vec<_> = identifiers.into_iter().map(|identifier| (identifier, false)).collect();
        let mut values = vec![Code::default(); steps.len()];
        for (value, step) in values.iter_mut().zip(&steps) {
            if let Step::Apply { node, .. } = step
                && let Math::Symbol(variable) = program.term.op(*node)
                && let Some(&position) = positions.get(variable.as_str())
            {
                arguments[position].1 = true;
                *value = Code::atom(&arguments[position].0);
            }
        }
        let is_local = local_values(&steps, &outputs);
        Ok(Self { name, program, arguments, description, steps, outputs, values, names, is_local })
    }

    pub fn texts(&self, values: &[Value]) -> Vec<&Code> {
        values.iter().map(|&value| &self.values[value]).collect()
    }

    /// Gives a value its text. If that has to be a new name, returns the code to assign to it.
    pub fn define(&mut self, value: Value, code: Code) -> Option<String> {
        if self.is_local[value] && code.0.len() <= MAX_INLINE_LENGTH {
            self.values[value] = code;
            return None;
        }
        self.values[value] = Code::atom(self.names.temporary());
        Some(code.0)
    }
}

fn local_values(steps: &[Step], outputs: &[Value]) -> Vec<bool> {
    let (mut uses, mut is_near) = (vec![0_usize; steps.len()], vec![false; steps.len()]);
    let mut block_start = 0;
    let mut note_uses = |operands: &[Value], block_start| {
        for &operand in operands {
            uses[operand] += 1;
            is_near[operand] = operand >= block_start;
        }
    };
    for (number, step) in steps.iter().enumerate() {
        note_uses(step.operands(), block_start);
        if !matches!(step, Step::Apply { .. }) {
            block_start = number + 1;
        }
    }
    note_uses(outputs, block_start);
    uses.into_iter().zip(is_near).map(|(uses, is_near)| uses == 1 && is_near).collect()
}
