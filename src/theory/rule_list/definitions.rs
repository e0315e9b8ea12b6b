//! What the caller's rules mean for the built-in ones beside them.

use eqsat_engine::term::PatternOp;
use eqsat_engine::{Analysis, Pattern, Rewrite, Term};

use crate::numbers::Range;
use crate::theory::{Facts, Math, Theory, variadic};

/// The uninterpreted functions that some rule equates with a term that may lack a value, as `(root ?a) => (sqrt ?a)`
/// does. Taking such a function to have a value everywhere would put the other side's domain on the whole graph.
/// The operators that the theory redefines are among them.
pub(super) fn partial_functions<'a, A: Analysis<Math> + 'a>(
    theory: &Theory,
    rules: impl Iterator<Item = &'a Rewrite<Math, A>>,
) -> Vec<Math> {
    let equations: Vec<_> = rules.filter_map(|rule| Some([rule.left(), rule.right()?])).collect();
    let mut partial: Vec<Math> = theory.redefined().iter().map(|&operator| operator.into()).collect();
    // A function that is found to be partial may make others so, through the rules that use it.
    loop {
        let known = partial.len();
        for &[left, right] in &equations {
            let seemingly_total = match [left, right].map(|side| is_total(side, &partial)) {
                [true, false] => left,
                [false, true] => right,
                _ => continue,
            };
            for op in seemingly_total.operators().filter(|op| matches!(op, Math::Symbol(_))) {
                if !partial.contains(op) {
                    partial.push(op.clone());
                }
            }
        }
        if partial.len() == known {
            return partial;
        }
    }
}

/// Whether a pattern has a value wherever its variables have one.
fn is_total(pattern: &Pattern<Math>, partial: &[Math]) -> bool {
    let facts = pattern.term().fold(|op, children: &[Facts]| match op {
        // One with children is a run, or some operator over them.
        PatternOp::Variable(_) if children.iter().all(Facts::is_defined) => Facts::defined_within(Range::ALL),
        PatternOp::Variable(_) => Facts::NONE,
        PatternOp::Op(op) if partial.contains(op) => Facts::NONE,
        PatternOp::Op(op) => Facts::of_node(op, children.iter(), false, true),
    });
    facts.is_defined()
}

/// For each form such as `(+ a b c)` that the rules mention, and which inputs therefore keep, a rule that spells it out.
pub(super) fn variadic_rules<'a, A: Analysis<Math> + 'a>(
    theory: &Theory,
    rules: impl Iterator<Item = &'a Rewrite<Math, A>>,
) -> Vec<Rewrite<Math, A>> {
    let mut added: Vec<Rewrite<Math, A>> = Vec::new();
    for (op, children) in rules
        .flat_map(|rule| rule.right().into_iter().chain([rule.left()]))
        .flat_map(|side| side.term().nodes())
    {
        let PatternOp::Op(op) = op else { continue };
        if variadic::misfit(op, children.len()).is_none() || theory.signature().laws(op).is_some() {
            continue;
        }
        let name = format!("{op}-of-{}", children.len());
        if added.iter().all(|rule| rule.name() != name) {
            added.extend(spelling_rule(&name, op, children.len()));
        }
    }
    added
}

/// The rule `(+ ?0 ?1 ?2) => (+ (+ ?0 ?1) ?2)`, or its like for another operator and arity, if that form has a meaning.
fn spelling_rule<A: Analysis<Math>>(name: &str, op: &Math, arity: usize) -> Option<Rewrite<Math, A>> {
    // Only terms can be spelled out, so the symbols `_0`, `_1`, ... stand in for the variables. No operator's name
    // starts with `_`, so the texts can then be made patterns by replacing that.
    let arguments: String = (0..arity).map(|child| format!(" _{child}")).collect();
    let left = format!("({op}{arguments})");
    let Ok(Some(right)) = Term::parse(&left).and_then(|term| variadic::spell_out(&term)) else {
        return None;
    };
    let as_pattern = |text: &str| text.replace(" _", " ?");
    // The space lets a right side that is a bare symbol be replaced too.
    Rewrite::new(name, &as_pattern(&left), &as_pattern(&format!(" {right}"))).ok()
}
