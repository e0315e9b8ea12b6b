//! Prints a function in C99, whose `<math.h>` has FPCore's operators under the same names.

use super::function::{Code, Function, Precedence};
use super::schedule::{Step, Value};
use crate::numbers::Operator::{self, *};
use crate::theory::Math;

const INDENT: &str = "    ";
/// Deeper branches are not indented further, so that the text stays linear in the program.
const MAX_INDENT: usize = 12;

struct Writer<'a> {
    function: Function<'a>,
    lines: Vec<String>,
    /// How many blocks are open, counting the body of the function.
    depth: usize,
}

pub(super) fn write(mut function: Function<'_>) -> String {
    let steps = std::mem::take(&mut function.steps);
    let mut writer = Writer { lines: head(&function), function, depth: 1 };
    for (number, step) in steps.into_iter().enumerate() {
        writer.step(number, step);
    }
    let Writer { function, mut lines, .. } = writer;
    for (position, code) in function.texts(&function.outputs).into_iter().enumerate() {
        lines.push(format!("{INDENT}out[{position}] = {};", code.text));
    }
    lines.join("\n") + "\n}\n"
}

/// The lines before the first step.
fn head(function: &Function<'_>) -> Vec<String> {
    let mut lines = vec!["#include <math.h>".into(), String::new()];
    lines.extend(function.description.iter().map(|line| format!("/* {line} */")));
    let count = function.outputs.len();
    lines.push(format!("/* Stores the outputs in `out`, which needs room for {count}. */"));
    let parameters: String =
        function.arguments.iter().map(|argument| format!("double {}, ", argument.identifier)).collect();
    lines.push(format!("void {}({parameters}double *out) {{", function.name));
    // A cast to `void` keeps compilers from warning of a parameter that is not used.
    for argument in function.arguments.iter().filter(|argument| !argument.is_read) {
        lines.push(format!("{INDENT}(void){};", argument.identifier));
    }
    if count == 0 {
        lines.push(format!("{INDENT}(void)out;"));
    }
    lines
}

impl Writer<'_> {
    fn line(&mut self, text: &str) {
        self.lines.push(INDENT.repeat(self.depth.min(MAX_INDENT)) + text);
    }

    fn text(&self, value: Value) -> &str {
        &self.function.values[value].text
    }

    fn type_of(&self, node: usize) -> &'static str {
        if self.function.program.is_truth[node] { "int" } else { "double" }
    }

    fn step(&mut self, number: Value, step: Step) {
        match step {
            Step::Apply { node, operands } => self.apply(number, node, &operands),
            Step::Then { node, condition } => {
                self.function.values[number] = Code::atom(self.function.names.temporary());
                self.line(&format!("{} {};", self.type_of(node), self.text(number)));
                self.line(&format!("if ({}) {{", self.text(condition)));
                self.depth += 1;
            }
            Step::Else { start, value } => {
                self.end_branch(start, value);
                self.line("} else {");
                self.depth += 1;
            }
            Step::End { start, value } => {
                self.end_branch(start, value);
                self.line("}");
            }
        }
    }

    /// Assigns the value of a branch to the variable of its `if`.
    fn end_branch(&mut self, start: Value, value: Value) {
        self.line(&format!("{} = {};", self.text(start), self.text(value)));
        self.depth -= 1;
    }

    fn apply(&mut self, number: Value, node: usize, operands: &[Value]) {
        match self.function.program.term.op(node) {
            // A variable has its text already.
            Math::Symbol(_) => {}
            &Math::Operator(operator) if !operands.is_empty() => {
                let code = operation(operator, &self.function.texts(operands));
                if let Some(code) = self.function.define(number, code) {
                    self.line(&format!("const {} {} = {code};", self.type_of(node), self.text(number)));
                }
            }
            constant => {
                self.function.values[number] = match constant {
                    Math::Operator(True) => Code::atom("1"),
                    Math::Operator(False) => Code::atom("0"),
                    _ => Code::number(constant.nearest_double(), ["INFINITY", "NAN"]),
                };
            }
        }
    }
}

/// `lower` leaves only operators that C has.
fn operation(operator: Operator, operands: &[&Code]) -> Code {
    let bracketed = |position: usize| operands[position].inside(Precedence::Choice);
    match operator {
        If => {
            Code::new(format!("{} ? {} : {}", bracketed(0), bracketed(1), bracketed(2)), Precedence::Choice)
        }
        Not => Code::new(format!("!{}", operands[0].inside(Precedence::Prefix)), Precedence::Prefix),
        _ => Code::infix(operator, operands).unwrap_or_else(|| Code::call(operator.name(), operands)),
    }
}
