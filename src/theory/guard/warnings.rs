//! Parts of a guard that keep it from passing.

use eqsat_engine::term::{PatternOp, excerpt};
use eqsat_engine::{EGraph, Pattern, Rewrite, Symbol};

use super::RangeTest;
use crate::numbers::Operator;
use crate::theory::{ContainsMath, Math, MathAnalysis};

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

/// The reasons, each once, why a guard of `rule` may never pass. `test` is the guard, compiled.
pub(super) fn for_guard<A: ContainsMath>(
    guard: &Pattern<Math>,
    test: &RangeTest,
    rule: &Rewrite<Math, A>,
) -> Vec<String> {
    let left_patterns = rule.left_patterns().iter().map(|(_, pattern)| pattern);
    let matched: Vec<_> = left_patterns.chain(rule.equalities().iter().flatten()).collect();
    let mut warnings = Vec::new();
    test.for_each_valued_node(&mut |op, arity| {
        if let Some(warning) = in_operand(op, arity, rule.variables(), &matched)
            && !warnings.contains(&warning)
        {
            warnings.push(warning);
        }
    });
    let has_only_numbers = guard.term().nodes().all(|(op, children)| match op {
        PatternOp::Op(op) => op.is_constant() || !children.is_empty(),
        PatternOp::Variable(_) => false,
    });
    if has_only_numbers && warnings.is_empty() && !test.holds(&EGraph::<Math, MathAnalysis>::default(), &[]) {
        warnings.push("the guard has only numbers, and they do not make it pass".into());
    }
    warnings
}

/// Why nothing will be known of an operand with this node in it, if that is so. `matched` are the patterns whose
/// terms are in the graph whenever the guard is asked.
fn in_operand(op: &Math, arity: usize, variables: &[Symbol], matched: &[&Pattern<Math>]) -> Option<String> {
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
    let advice = if let Some(known) = Operator::from_name(&name) {
        format!("; `{known}` takes {}", known.arity())
    } else if let Some((_, known)) = OTHER_NAMES.iter().find(|(names, _)| names.contains(&&*name)) {
        format!("; write `{known}`")
    } else {
        String::new()
    };
    let arguments = if arity == 1 { "argument" } else { "arguments" };
    Some(format!(
        "guards cannot compute `{name}` of {arity} {arguments}, and know of it only what the graph has for that very term{advice}"
    ))
}
