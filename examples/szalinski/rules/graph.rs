//! Reading and adding the terms that dynamic rules deal in.

use eqsat::{ENode, Error, ErrorKind, Id, Result};

use crate::analysis::Graph;
use crate::language::{Cad, Permutation, Point, TRANSFORMS};

/// The canonical items of a list, or none if they are not known.
pub fn items(egraph: &Graph, list: Id) -> Vec<Id> {
    egraph.data(list).items().unwrap_or_default().iter().map(|&item| egraph.find(item)).collect()
}

/// The values of items, if there are any and all are constant vectors.
pub fn points(egraph: &Graph, items: &[Id]) -> Option<Vec<Point>> {
    items.first()?;
    items.iter().map(|&item| egraph.data(item).vector()).collect()
}

/// The first node of a class whose operator `is_wanted`. In a class from the model, that is the one written.
pub fn oldest(egraph: &Graph, class: Id, is_wanted: impl Fn(&Cad) -> bool) -> Option<ENode<'_, Cad>> {
    egraph.nodes(class).filter(|node| is_wanted(node.op)).min_by_key(|node| node.id)
}

/// What is left of a solid without the transforms of these kinds that it starts with.
pub fn peel(egraph: &Graph, mut solid: Id, kinds: &[Cad]) -> Id {
    let transforms = |class: Id| egraph.data(class).transforms;
    loop {
        let insides = egraph.nodes(solid).filter(|node| kinds.contains(node.op)).map(|node| node.children[1]);
        match insides.map(|inside| (transforms(inside), egraph.find(inside))).min() {
            Some((fewer, inside)) if fewer < transforms(solid) => solid = inside,
            _ => return solid,
        }
    }
}

/// The primitive or boolean operator that a solid has under its transforms.
pub fn kind(egraph: &Graph, solid: Id) -> Option<&Cad> {
    oldest(egraph, peel(egraph, solid, &TRANSFORMS), |op| !op.is_transform()).map(|node| node.op)
}

/// The operator that an argument of `Fold` or `Map2` names.
pub fn operator(egraph: &Graph, name: Id) -> Result<Cad> {
    let node =
        egraph.nodes(name).next().ok_or_else(|| Error::new(ErrorKind::NotFound, "a class is empty"))?;
    Ok(node.op.clone())
}

/// Adds a vector, unless a coordinate has overflowed.
pub fn add_vector(egraph: &mut Graph, point: Point) -> Result<Option<Id>> {
    let [Some(x), Some(y), Some(z)] = point.map(Cad::number) else { return Ok(None) };
    let coordinates = [egraph.add(&x, &[])?, egraph.add(&y, &[])?, egraph.add(&z, &[])?];
    egraph.add(&Cad::Vector, &coordinates).map(Some)
}

pub fn add_transform(egraph: &mut Graph, op: &Cad, point: Point, solid: Id) -> Result<Option<Id>> {
    add_vector(egraph, point)?.map(|vector| egraph.add(op, &[vector, solid])).transpose()
}

/// Adds the union or intersection of one solid or more.
pub fn add_combined(egraph: &mut Graph, op: &Cad, solids: &[Id]) -> Result<Id> {
    if let &[only] = solids { Ok(only) } else { egraph.add(op, solids) }
}

pub fn add_fold(egraph: &mut Graph, op: &Cad, solids: &[Id]) -> Result<Id> {
    let children = [egraph.add(op, &[])?, egraph.add(&Cad::List, solids)?];
    egraph.add(&Cad::Fold, &children)
}

pub fn add_repeat(egraph: &mut Graph, count: usize, item: Id) -> Result<Id> {
    let count = egraph.add_expr(&count.to_string())?;
    egraph.add(&Cad::Repeat, &[count, item])
}

pub fn pick(items: &[Id], places: &[usize]) -> Vec<Id> {
    places.iter().map(|&place| items[place]).collect()
}

/// Adds a list that equals `items`, but is written as these parts of it, which hold each place once. The
/// `Unsort` around them is what makes it equal.
pub fn add_rearranged(egraph: &mut Graph, items: &[Id], parts: &[Vec<usize>]) -> Result<Id> {
    let lists = parts.iter().map(|part| egraph.add(&Cad::List, &pick(items, part)));
    let lists = lists.collect::<Result<Vec<_>>>()?;
    let sorted = if let [only] = lists[..] { only } else { add_concat(egraph, &lists)? };
    let order = parts.concat();
    if order.is_sorted() {
        return Ok(sorted);
    }
    let order = egraph.add(&Cad::Permutation(Permutation(order.into())), &[])?;
    egraph.add(&Cad::Unsort, &[order, sorted])
}

pub fn add_concat(egraph: &mut Graph, lists: &[Id]) -> Result<Id> {
    let lists = egraph.add(&Cad::List, lists)?;
    egraph.add(&Cad::Concat, &[lists])
}

/// Makes one class of a rule's several results.
pub fn merge(egraph: &mut Graph, results: &[Id]) -> Result<Option<Id>> {
    results.windows(2).try_for_each(|pair| egraph.union(pair[0], pair[1]).map(drop))?;
    Ok(results.first().copied())
}
