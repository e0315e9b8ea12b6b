//! Prints a function in Python, on NumPy's arrays.
//!
//! Elements may take different branches, so a branch is a mask. Each operation in it is a ufunc with `where=`, which
//! neither computes nor warns of the other elements.

use super::function::{Code, Function, Precedence};
use super::schedule::{Step, Value};
use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// An `if` that is being written.
struct Branch {
    condition: Code,
    /// The name of the elements that take the current branch, once an operation has needed it.
    mask: Option<String>,
    /// The value of the first branch, once the second has begun.
    first_value: Option<Value>,
}

struct Writer<'a> {
    function: Function<'a>,
    body: Vec<String>,
    /// The `if`s that are open, outermost first.
    branches: Vec<Branch>,
    /// For each value, whether it is one of Python's own numbers, whose arithmetic raises exceptions where NumPy's
    /// does not.
    is_literal: Vec<bool>,
}

pub(super) fn write(mut function: Function<'_>) -> String {
    let names: Vec<String> = function.arguments.iter().map(|argument| argument.identifier.clone()).collect();
    let mut body: Vec<String> = function.description.iter().map(|line| format!("# {line}")).collect();
    body.push("# Returns an array of the outputs, each in the shape that the arguments broadcast to.".into());
    body.extend(names.iter().map(|name| format!("{name} = numpy.asarray({name}, numpy.float64)")));
    let shapes: Vec<String> = names.iter().map(|name| format!("{name}.shape")).collect();
    body.push(format!("shape = numpy.broadcast_shapes({})", shapes.join(", ")));

    let steps = std::mem::take(&mut function.steps);
    let mut writer = Writer { function, body, branches: Vec::new(), is_literal: vec![false; steps.len()] };
    for (number, step) in steps.into_iter().enumerate() {
        writer.step(number, step);
    }
    let Writer { function, mut body, .. } = writer;
    body.push(format!("out = numpy.empty(({}, *shape))", function.outputs.len()));
    let outputs = function.texts(&function.outputs).into_iter().enumerate();
    body.extend(outputs.map(|(position, code)| format!("out[{position}] = {}", code.text)));
    let (name, names, body) = (function.name, names.join(", "), body.join("\n    "));
    format!("import numpy\n\n\ndef {name}({names}):\n    {body}\n    return out\n")
}

impl Writer<'_> {
    fn step(&mut self, number: Value, step: Step) {
        match step {
            Step::Apply { node, operands } => self.apply(number, node, &operands),
            Step::Then { condition, .. } => {
                // The mask of the enclosing branch must exist, since the masks of this `if` are made from it.
                self.mask();
                // The condition is used more than once, so it gets a name unless it is one.
                let condition = match self.function.values[condition].clone() {
                    name if name.text.bytes().all(|byte| byte.is_ascii_alphanumeric()) => name,
                    code => Code::atom(self.assign(&code.text)),
                };
                self.branches.push(Branch { condition, mask: None, first_value: None });
            }
            Step::Else { value, .. } => {
                if let Some(branch) = self.branches.last_mut() {
                    branch.mask = None;
                    branch.first_value = Some(value);
                }
            }
            Step::End { start, value } => {
                if let Some(Branch { condition, first_value: Some(first), .. }) = self.branches.pop() {
                    let values = &self.function.values;
                    let choice = Code::call("numpy.where", &[&condition, &values[first], &values[value]]);
                    self.function.values[start] = Code::atom(self.assign(&choice.text));
                }
            }
        }
    }

    /// Adds a line that assigns `code` to a new name, and gives that name.
    fn assign(&mut self, code: &str) -> String {
        let name = self.function.names.temporary();
        self.body.push(format!("{name} = {code}"));
        name
    }

    /// The name of the mask of the elements that take the current branch, if there is a branch. The first call in a
    /// branch adds the line that computes it.
    fn mask(&mut self) -> Option<String> {
        let (branch, outer) = self.branches.split_last()?;
        if branch.mask.is_some() {
            return branch.mask.clone();
        }
        let own = match branch.first_value {
            None => branch.condition.text.clone(),
            Some(_) => format!("numpy.logical_not({})", branch.condition.text),
        };
        let mask = match outer.last().and_then(|outer| outer.mask.as_ref()) {
            Some(outer) => self.assign(&format!("{outer} & {own}")),
            None if branch.first_value.is_some() => self.assign(&own),
            None => own,
        };
        Some(self.branches.last_mut()?.mask.insert(mask).clone())
    }

    fn apply(&mut self, number: Value, node: usize, operands: &[Value]) {
        let operator = match self.function.program.term.op(node) {
            Math::Symbol(_) => return,
            &Math::Operator(operator) if !operands.is_empty() => operator,
            constant => {
                self.is_literal[number] = true;
                self.function.values[number] = match constant {
                    Math::Operator(True) => Code::atom("True"),
                    Math::Operator(False) => Code::atom("False"),
                    _ => Code::number(constant.nearest_double(), ["numpy.inf", "numpy.nan"]),
                };
                return;
            }
        };
        let (mask, ufunc) = (self.mask(), format!("numpy.{}", name_in_numpy(operator)));
        let texts = self.function.texts(operands);
        let code = match mask {
            Some(mask) if operator != If => {
                let kind = if operator.is_condition() { ", numpy.bool_" } else { "" };
                let masking =
                    Code::new(format!("out=numpy.zeros(shape{kind}), where={mask}"), Precedence::Choice);
                Code::call(&ufunc, &[&texts[..], &[&masking]].concat())
            }
            _ if operands.iter().all(|&operand| self.is_literal[operand]) => Code::call(&ufunc, &texts),
            _ => Code::infix(operator, &texts).unwrap_or_else(|| Code::call(&ufunc, &texts)),
        };
        if let Some(code) = self.function.define(number, code) {
            self.body.push(format!("{} = {code}", self.function.values[number].text));
        }
    }
}

/// The ufunc for an operator. `lower` leaves only operators that NumPy has, most of them under FPCore's name.
fn name_in_numpy(operator: Operator) -> &'static str {
    match operator {
        Add => "add",
        Sub => "subtract",
        Mul => "multiply",
        Div => "divide",
        Neg => "negative",
        Pow => "power",
        Asin => "arcsin",
        Acos => "arccos",
        Atan => "arctan",
        Atan2 => "arctan2",
        Asinh => "arcsinh",
        Acosh => "arccosh",
        Atanh => "arctanh",
        Nearbyint => "rint",
        Less => "less",
        Greater => "greater",
        LessEqual => "less_equal",
        GreaterEqual => "greater_equal",
        Equal => "equal",
        NotEqual => "not_equal",
        Not => "logical_not",
        If => "where",
        _ => operator.name(),
    }
}
