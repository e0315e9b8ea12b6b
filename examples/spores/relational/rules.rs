//! The rule files, and the rules that rename an index.

use eqsat::{Id, Match, Pattern, Result, Rewrite, RuleSet};
use rustc_hash::FxHashMap;

use super::analysis::{Facts, Graph, depends_on, index_of};
use super::language::{Index, Relational};
use crate::guards::{Predicate, parse_rules};

const PREDICATES: &[Predicate<Relational, Facts>] = &[
    ("depends", 2, |egraph, ids| depends_on(egraph, ids[0], ids[1])),
    ("matrix", 1, |egraph, ids| egraph.data(ids[0]).schema.len() <= 2),
    ("spans", 3, |egraph, ids| {
        let mut indices: Vec<Index> = ids[1..].iter().filter_map(|&index| index_of(egraph, index)).collect();
        indices.sort_unstable();
        indices.dedup();
        egraph.data(ids[0]).schema == indices
    }),
];

/// The seven identities of relational algebra.
pub fn identities() -> Result<RuleSet<Relational, Facts>> {
    let mut rules = parse_rules(include_str!("identities.rules"), PREDICATES)?;
    rules.extend([pass_factor_renamed()?, merge_sums_renamed()?]);
    RuleSet::new(rules)
}

/// The rules that find matrix products and fused operators.
pub fn kernels() -> Result<RuleSet<Relational, Facts>> {
    RuleSet::new(parse_rules(include_str!("kernels.rules"), PREDICATES)?)
}

/// Moves a factor into a sum over an index that the factor has too.
fn pass_factor_renamed() -> Result<Rewrite<Relational, Facts>> {
    let right = Pattern::parse("(agg ?new (join ?a ?renamed))")?;
    let rule = Rewrite::dynamic("pass-factor-renamed", "(join ?a (agg ?i ?b))", move |egraph, found| {
        let (a, b) = (found.get("?a")?, found.get("?b")?);
        let Some(old) = index_of(egraph, found.get("?i")?) else { return Ok(None) };
        let mut new = old;
        while [a, b].iter().any(|&class| egraph.data(class).schema.contains(&new)) {
            new.primes += 1;
        }
        let renamed = exchange(egraph, b, [old, new])?;
        let new = egraph.add(&Relational::Index(new), &[])?;
        found.with("?new", new).with("?renamed", renamed).instantiate(egraph, &right).map(Some)
    })?;
    Ok(rule.when(|egraph, found| Ok(depends_on(egraph, found.get("?a")?, found.get("?i")?))))
}

/// Makes one sum of two whose indices have the same length.
fn merge_sums_renamed() -> Result<Rewrite<Relational, Facts>> {
    fn indices(egraph: &Graph, found: &Match<'_>) -> Result<Option<[Index; 2]>> {
        let both = index_of(egraph, found.get("?i")?).zip(index_of(egraph, found.get("?j")?));
        let schema = &egraph.data(found.get("?b")?).schema;
        Ok(both.filter(|(i, j)| i < j && i.length == j.length && !schema.contains(i)).map(<[Index; 2]>::from))
    }
    let right = Pattern::parse("(agg ?i (union ?a ?renamed))")?;
    let rule =
        Rewrite::dynamic("merge-sums-renamed", "(union (agg ?i ?a) (agg ?j ?b))", move |egraph, found| {
            let Some(pair) = indices(egraph, found)? else { return Ok(None) };
            let renamed = exchange(egraph, found.get("?b")?, pair)?;
            found.with("?renamed", renamed).instantiate(egraph, &right).map(Some)
        })?;
    Ok(rule.when(|egraph, found| Ok(indices(egraph, found)?.is_some())))
}

/// Adds a form of `root` in which two indices trade places. Since they do so in its sums too, none is captured.
fn exchange(egraph: &mut Graph, root: Id, [a, b]: [Index; 2]) -> Result<Id> {
    let mut copies: FxHashMap<Id, Id> = FxHashMap::default();
    let mut waiting = vec![root];
    while let Some(&class) = waiting.last() {
        let witness = &egraph.data(class).witness;
        if let Some(&child) = witness.children.iter().find(|child| !copies.contains_key(child)) {
            waiting.push(child);
            continue;
        }
        let op = match witness.op {
            Relational::Index(index) if index == a => Relational::Index(b),
            Relational::Index(index) if index == b => Relational::Index(a),
            ref op => op.clone(),
        };
        let children: Vec<Id> = witness.children.iter().map(|child| copies[child]).collect();
        copies.insert(class, egraph.add(&op, &children)?);
        waiting.pop();
    }
    Ok(copies[&root])
}
