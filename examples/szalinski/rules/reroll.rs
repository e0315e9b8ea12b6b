//! Loop rerolling: a union becomes a `Fold` over a list, the list comes apart into one list for each argument
//! of its items, and once those have closed forms, they join up into one loop.

use std::cmp::Reverse;
use std::collections::HashMap;

use eqsat::{Id, NodeId, Result, Rewrite};

use super::graph::{add_combined, add_fold, add_repeat, add_vector, items, kind, oldest, operator};
use super::{Rule, on_lists, once};
use crate::analysis::Graph;
use crate::language::{Cad, TRANSFORMS};

/// `OP` stands for each operator that `Map2` takes.
const HOISTING: &str = "
    OP-of-repeats: (Map2 OP (Repeat ?count ?a) (Repeat ?count ?b)) => (Repeat ?count (OP ?a ?b))
    OP-of-tables: (Map2 OP (Tabulate ?loops ?a) (Tabulate ?loops ?b)) => (Tabulate ?loops (OP ?a ?b))
    OP-of-table-and-repeat: (Map2 OP (Tabulate ?loops ?a) (Repeat ?count ?b)) => (Tabulate ?loops (OP ?a ?b))
    OP-of-repeat-and-table: (Map2 OP (Repeat ?count ?a) (Tabulate ?loops ?b)) => (Tabulate ?loops (OP ?a ?b))";

const BOOLEANS: [Cad; 3] = [Cad::Union, Cad::Inter, Cad::Diff];

pub fn rules() -> Result<Vec<Rule>> {
    let mut rules = vec![fold()?, repeat()?, factor()?];
    rules.extend([
        on_lists("unzip-transforms", unzip_transforms)?,
        on_lists("unzip-booleans", unzip_booleans)?,
    ]);
    for op in TRANSFORMS.iter().chain(&BOOLEANS) {
        rules.extend(Rule::parse_unguarded(&HOISTING.replace("OP", &op.to_string()))?);
    }
    Ok(rules)
}

/// `(Union a b ...)` is `(Fold Union (List a b ...))`.
fn fold() -> Result<Rule> {
    Rewrite::dynamic("fold", "?solid", |egraph: &mut Graph, found| {
        let class = found.class();
        let Some(node) = oldest(egraph, class, Cad::is_commutative) else { return Ok(None) };
        let is_folded = oldest(egraph, class, |op| *op == Cad::Fold).is_some();
        if is_folded || node.children.is_empty() || !egraph.data(class).is_closed {
            return Ok(None);
        }
        let (op, operands) = (node.op.clone(), node.children.to_vec());
        add_fold(egraph, &op, &operands).map(Some)
    })
}

/// `(List a a ...)` is `(Repeat n a)`. Items may merge at any time, so this looks again in each iteration.
fn repeat() -> Result<Rule> {
    Rewrite::dynamic("repeat", "?list", |egraph: &mut Graph, found| {
        match egraph.data(found.class()).items() {
            Some(items @ &[first, _, ..])
                if egraph.data(first).items().is_none()
                    && items.iter().all(|&item| egraph.are_equal(item, first)) =>
            {
                add_repeat(egraph, items.len(), first).map(Some)
            }
            _ => Ok(None),
        }
    })
}

/// A transform that all the operands share moves outside.
fn factor() -> Result<Rule> {
    let left = "(Fold ?combine (Map2 ?op (Repeat ?count ?vector) ?solids))";
    once("factor", left, &["?op", "?vector"], |egraph, found| {
        let (op, solids) = (operator(egraph, found.get("?op")?)?, items(egraph, found.get("?solids")?));
        if !op.is_transform() || solids.is_empty() {
            return Ok(None);
        }
        let combined = add_combined(egraph, &operator(egraph, found.get("?combine")?)?, &solids)?;
        egraph.add(&op, &[found.get("?vector")?, combined]).map(Some)
    })
}

/// One way to see a solid as a transform of another.
#[derive(Clone, Copy)]
struct Split {
    node: NodeId,
    vector: Id,
    inside: Id,
}

fn splits(egraph: &Graph, solid: Id, op: &Cad) -> Vec<Split> {
    let transforms = egraph.data(solid).transforms;
    let nodes = egraph.nodes(solid).filter(|node| node.op == op);
    nodes
        .map(|node| Split { node: node.id, vector: node.children[0], inside: egraph.find(node.children[1]) })
        .filter(|split| split.inside != solid && egraph.data(split.inside).transforms <= transforms)
        .collect()
}

/// `(List (Scale u a) (Scale v b) ...)` is `(Map2 Scale (List u v ...) (List a b ...))`, where an item that lacks
/// the transform has the neutral vector.
///
/// An item may split in several ways, and trying every combination is out of reach. Each takes the inside that
/// most items can share; among equals, one list takes the barest inside and another the one that was written.
fn unzip_transforms(egraph: &mut Graph, solids: &[Id]) -> Result<Vec<Id>> {
    let mut lists = Vec::new();
    for op in &TRANSFORMS {
        let options: Vec<Vec<Split>> = solids.iter().map(|&solid| splits(egraph, solid, op)).collect();
        if 2 * options.iter().filter(|splits| !splits.is_empty()).count() < solids.len() {
            continue;
        }
        let mut votes: HashMap<Id, usize> = HashMap::new();
        for inside in options.iter().flatten().map(|split| split.inside).chain(solids.iter().copied()) {
            *votes.entry(inside).or_default() += 1;
        }
        let Some(neutral) = add_vector(egraph, [op.neutral().unwrap_or_default(); 3])? else { continue };
        for prefers_bare in [true, false] {
            let rank = |split: &&Split| {
                let transforms = if prefers_bare { egraph.data(split.inside).transforms } else { 0 };
                (Reverse(votes[&split.inside]), transforms, split.node)
            };
            let choose = |(&solid, splits): (&Id, &Vec<Split>)| match splits.iter().min_by_key(rank) {
                Some(split) if votes[&split.inside] >= votes[&solid] => (split.vector, split.inside),
                _ => (neutral, solid),
            };
            let (vectors, insides): (Vec<Id>, Vec<Id>) = solids.iter().zip(&options).map(choose).unzip();
            lists.push(add_map2(egraph, op, &vectors, &insides)?);
        }
    }
    Ok(lists)
}

/// `(List (Diff a b) (Diff c d) ...)` is `(Map2 Diff (List a c ...) (List b d ...))`. Unions and intersections
/// with equally many operands come apart in halves, once operands of one kind are lined up.
fn unzip_booleans(egraph: &mut Graph, solids: &[Id]) -> Result<Vec<Id>> {
    let mut lists = Vec::new();
    for op in &BOOLEANS {
        let operands = |&solid: &Id| Some(oldest(egraph, solid, |other| other == op)?.children.to_vec());
        let Some(rows) = solids.iter().map(operands).collect::<Option<Vec<_>>>() else { continue };
        if rows.iter().any(|row| row.len() != rows[0].len()) || rows.iter().all(|row| *row == rows[0]) {
            continue;
        }
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for mut row in rows {
            if op.is_commutative() {
                row.sort_by_cached_key(|&solid| kind(egraph, solid).map(Cad::to_string));
            }
            let (first, second) = row.split_at(row.len() / 2);
            left.push(add_combined(egraph, op, first)?);
            right.push(add_combined(egraph, op, second)?);
        }
        lists.push(add_map2(egraph, op, &left, &right)?);
    }
    Ok(lists)
}

fn add_map2(egraph: &mut Graph, op: &Cad, left: &[Id], right: &[Id]) -> Result<Id> {
    let children = [egraph.add(op, &[])?, egraph.add(&Cad::List, left)?, egraph.add(&Cad::List, right)?];
    egraph.add(&Cad::Map2, &children)
}
