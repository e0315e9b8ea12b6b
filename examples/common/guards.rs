//! Rule files whose guards are named predicates over classes.

use eqsat::term::PatternOp;
use eqsat::{Analysis, EGraph, Error, ErrorKind, Id, Language, Pattern, Result, Rewrite, Symbol};

/// A predicate's name, its number of arguments, and its test.
pub type Predicate<L, A> = (&'static str, usize, fn(&EGraph<L, A>, &[Id]) -> bool);

/// Reads rules whose guards are `(NAME ?variable...)` or `(not GUARD)`.
pub fn parse_rules<L: Language, A: Analysis<L> + 'static>(
    text: &str,
    predicates: &[Predicate<L, A>],
) -> Result<Vec<Rewrite<L, A>>> {
    Rewrite::parse_all(text, |rule, guard: &Pattern<Symbol>| {
        let unknown = || Error::new(ErrorKind::Rule, format!("there is no guard `{guard}`"));
        let term = guard.term();
        let (mut call, mut wanted) = (term.root(), true);
        while let (PatternOp::Op(name), &[inner]) = (term.op(call), term.children(call))
            && name.as_str() == "not"
        {
            (call, wanted) = (inner, !wanted);
        }
        let position = |&argument: &usize| match term.op(argument) {
            PatternOp::Variable(name) => rule.variables().iter().position(|bound| bound == name),
            PatternOp::Op(_) => None,
        };
        let positions: Vec<usize> =
            term.children(call).iter().map(position).collect::<Option<_>>().ok_or_else(unknown)?;
        let name = term.op(call).to_string();
        let predicate = predicates.iter().find(|known| (known.0, known.1) == (&name, positions.len()));
        let test = predicate.ok_or_else(unknown)?.2;
        Ok(rule.when(move |egraph, found| {
            let arguments: Vec<Id> = positions.iter().map(|&position| found.values()[position]).collect();
            Ok(test(egraph, &arguments) == wanted)
        }))
    })
}
