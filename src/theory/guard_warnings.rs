//! Parts of a guard that keep it from passing.

use eqsat_engine::term::{PatternOp, excerpt};
use eqsat_engine::{Pattern, Symbol};

use super::Math;
use crate::numbers::Operator;

/// What other languages call the functions that guards compute.
const OTHER_NAMES: [(&[&str], &str); 7] = [
    (&["%", "mod", "modulo", "rem"], "fmod"),
    (&["abs"], "fabs"),
    (&["min"], "fmin"),
    (&["max"], "fmax"),
    (&["^", "**", "expt"], "pow"),
    (&["ln"], "log"),
    (&["ceiling"], "ceil"),
];

/// Why nothing will be known of an operand with this node in it, if that is so. `matched` are the patterns whose
/// terms are in the graph whenever the guard is asked.
pub(crate) fn in_operand(
    op: &Math,
    arity: usize,
    variables: &[Symbol],
    matched: &[&Pattern<Math>],
) -> Option<String> {
    let name = match op {
        Math::Symbol(name) => excerpt(name.as_str()),
        Math::Operator(Operator::Infinity | Operator::Nan) => {
            return Some(format!(
                "`{op}` is not a real number, so this never passes; (defined A) asks for a real value"
            ));
        }
        _ => return None,
    };
    let is_this = |(other, children): (&PatternOp<Math>, &[usize])| {
        matches!(other, PatternOp::Op(other) if other == op) && children.len() == arity
    };
    if matched.iter().any(|pattern| pattern.term().nodes().any(is_this)) {
        return None;
    }
    if arity == 0 {
        let variable =
            variables.iter().map(Symbol::as_str).find(|variable| variable.strip_prefix('?') == Some(&name));
        let constant =
            Operator::from_name(&name.to_uppercase()).filter(|_| name.len() > 1).map(Operator::name);
        return variable
            .or(constant)
            .map(|meant| format!("`{name}` in the guard is a plain symbol; write {meant}"));
    }
    let advice =
        match (Operator::from_name(&name), OTHER_NAMES.iter().find(|(names, _)| names.contains(&&*name))) {
            (Some(known), _) => format!("; `{known}` takes {}", known.arity()),
            (_, Some((_, known))) => format!("; write `{known}`"),
            _ => String::new(),
        };
    let arguments = if arity == 1 { "argument" } else { "arguments" };
    Some(format!(
        "guards cannot compute `{name}` of {arity} {arguments}, and know of it only what the graph has for that very term{advice}"
    ))
}
