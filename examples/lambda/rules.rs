//! The rules of `lambda.rules`, and those that avoid capture.

use eqsat::{Id, Pattern, Result, Rewrite, Symbol};

use super::analysis::{Facts, Graph, is_free};
use super::language::{Lambda, Name};
use crate::guards::parse_rules;

/// Every rule of the evaluator.
pub fn rules() -> Result<Vec<Rewrite<Lambda, Facts>>> {
    let mut rules = parse_rules(
        include_str!("lambda.rules"),
        &[
            ("free", 2, |egraph, ids| is_free(egraph, ids[0], ids[1])),
            ("closed", 1, |egraph, ids| egraph.data(ids[0]).free.is_empty()),
            ("recurs", 1, |egraph, ids| egraph.data(ids[0]).needs_fix),
            ("recurs-blindly", 2, |egraph, ids| {
                let function = egraph.data(ids[0]);
                function.calls_fix && function.needs_fix && !egraph.data(ids[1]).free.is_empty()
            }),
            ("decides", 3, |egraph, ids| {
                let [value, test] = [ids[1], ids[2]].map(|class| &egraph.data(class).free[..]);
                test.is_empty() || (test == [ids[0]] && value.is_empty())
            }),
        ],
    )?;
    rules.extend([rename_binder("lam")?, rename_binder("fix")?]);
    Ok(rules)
}

/// Moves a substitution under a binder whose name is free in the substituted value.
fn rename_binder(binder: &str) -> Result<Rewrite<Lambda, Facts>> {
    let left = format!("(let ?x ?e ?body) and ?body = ({binder} ?y ?inner)");
    let right = Pattern::parse(&format!("({binder} ?new (let ?x ?e (let ?y (var ?new) ?inner)))"))?;
    let rule = Rewrite::dynamic(&format!("let-{binder}-renamed"), &left, move |egraph, found| {
        let new = unused_name(egraph, found.get("?x")?, [found.get("?e")?, found.get("?inner")?])?;
        found.with("?new", new).instantiate(egraph, &right).map(Some)
    })?;
    Ok(rule.when(|egraph, found| {
        Ok(is_free(egraph, found.get("?x")?, found.get("?body")?)
            && is_free(egraph, found.get("?y")?, found.get("?e")?))
    }))
}

/// The first of `_1`, `_2`, ... that is not `taken` and is free in none of `scopes`. Taking the first makes a
/// rule that is applied twice give the same term twice.
fn unused_name(egraph: &mut Graph, taken: Id, scopes: [Id; 2]) -> Result<Id> {
    let mut number = 1;
    loop {
        let name = egraph.add(&Lambda::Name(Name(Symbol::new(&format!("_{number}")))), &[])?;
        if name != taken && !scopes.iter().any(|&scope| is_free(egraph, name, scope)) {
            return Ok(name);
        }
        number += 1;
    }
}
