//! The rewrite rules.

mod graph;
mod identities;
mod inverse;
mod regroup;
mod reroll;
mod solvers;

use eqsat::{Id, Match, Result, Rewrite, RuleSet};

use crate::analysis::{CadAnalysis, Graph};
use crate::language::Cad;

type Rule = Rewrite<Cad, CadAnalysis>;

/// The rules that give each solid its other forms.
pub fn identities() -> Result<RuleSet<Cad, CadAnalysis>> {
    RuleSet::new([identities::neutral()?, identities::moves()?].concat())
}

/// The rules that find loops.
pub fn structure() -> Result<RuleSet<Cad, CadAnalysis>> {
    let groups =
        [identities::neutral(), reroll::rules(), solvers::rules(), inverse::rules(), regroup::rules()];
    RuleSet::new(groups.into_iter().collect::<Result<Vec<_>>>()?.concat())
}

/// A dynamic rule that runs once for each matched class and value of the variables in `key`. That is coarser
/// than [`Rewrite::once`], which would run it anew for each order in which a union's operands are listed.
fn once(
    name: &'static str,
    left: &str,
    key: &'static [&'static str],
    apply: impl Fn(&mut Graph, &Match<'_>) -> Result<Option<Id>> + Send + Sync + 'static,
) -> Result<Rule> {
    Rewrite::dynamic(name, left, move |egraph: &mut Graph, found| {
        let classes = key.iter().map(|variable| found.get(variable)).chain([Ok(found.class())]);
        let is_new = egraph.analysis.applied.insert((name, classes.collect::<Result<_>>()?));
        if is_new { apply(egraph, found) } else { Ok(None) }
    })
}

/// A rule that runs once for each known list, and says which other lists it equals.
fn on_lists(name: &'static str, equals: fn(&mut Graph, &[Id]) -> Result<Vec<Id>>) -> Result<Rule> {
    let rule = once(name, "?list", &[], move |egraph, found| {
        let lists = equals(egraph, &graph::items(egraph, found.class()))?;
        graph::merge(egraph, &lists)
    });
    Ok(rule?
        .when(|egraph, found| Ok(egraph.data(found.class()).items().is_some_and(|items| items.len() > 1))))
}
