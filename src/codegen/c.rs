//! Prints a function in C99, whose `<math.h>` has FPCore's operators under the same names.

use super::function::{Code, Function, Precedence};
use super::schedule::Step;
use crate::numbers::Operator::{self, *};
use crate::theory::Math;

/// Deeper branches are not indented further, so that the text stays linear in the program.
const MAX_INDENT: usize = 12;

pub(super) fn write(mut function: Function<'_>) -> String {
    let parameters: String = function.arguments.iter().map(|(name, _)| format!("double {name}, ")).collect();
    let mut lines = vec!["#include <math.h>".into(), String::new()];
    lines.extend(function.description.iter().map(|line| format!("/* {line} */")));
    lines
        .push(format!("/* Stores the outputs in `out`, which needs room for {}. */", function.outputs.len()));
    lines.push(format!("void {}({parameters}double *out) {{", function.name));
    let mut line = |depth: usize, text: String| lines.push("    ".repeat(depth.min(MAX_INDENT)) + &text);
    let unused = function.arguments.iter().filter(|(_, is_read)| !is_read).map(|(name, _)| name.as_str());
    unused
        .chain(function.outputs.is_empty().then_some("out"))
        .for_each(|name| line(1, format!("(void){name};")));

    let (program, mut depth) = (function.program, 1);
    let type_of = |node: usize| if program.is_truth[node] { "int" } else { "double" };
    for (number, step) in std::mem::take(&mut function.steps).into_iter().enumerate() {
        match step {
            Step::Apply { node, operands } => match program.term.op(node) {
                Math::Symbol(_) => {}
                &Math::Operator(operator) if !operands.is_empty() => {
                    let code = operation(operator, &function.texts(&operands));
                    if let Some(code) = function.define(number, code) {
                        line(
                            depth,
                            format!("const {} {} = {code};", type_of(node), function.values[number].0),
                        );
                    }
                }
                Math::Operator(True) => function.values[number] = Code::atom("1"),
                Math::Operator(False) => function.values[number] = Code::atom("0"),
                constant => {
                    function.values[number] = Code::number(constant.nearest_double(), ["INFINITY", "NAN"])
                }
            },
            Step::Then { node, condition } => {
                function.values[number] = Code::atom(function.names.temporary());
                line(depth, format!("{} {};", type_of(node), function.values[number].0));
                line(depth, format!("if ({}) {{", function.values[condition].0));
                depth += 1;
            }
            Step::Else { start, value } | Step::End { start, value } => {
                line(depth, format!("{} = {};", function.values[start].0, function.values[value].0));
                let is_end = matches!(step, Step::End { .. });
                line(depth - 1, if is_end { "}" } else { "} else {" }.into());
                depth -= usize::from(is_end);
            }
        }
    }
    for (position, &output) in function.outputs.iter().enumerate() {
        line(1, format!("out[{position}] = {};", function.values[output].0));
    }
    lines.join("\n") + "\n}\n"
}

fn operation(operator: Operator, operands: &[&Code]) -> Code {
    let tight = |position: usize| operands[position].inside(Precedence::Choice);
    match operator {
        If => Code(format!("{} ? {} : {}", tight(0), tight(1), tight(2)), Precedence::Choice),
        Not => Code(format!("!{}", operands[0].inside(Precedence::Sign)), Precedence::Sign),
        _ => Code::with_sign(operator, operands).unwrap_or_else(|| Code::call(operator.name(), operands)),
    }
}
