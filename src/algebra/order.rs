//! One order for the terms of each sum, so that no result depends on the order in which they were written.
//!
//! Terms that may cancel one another are also grouped, since the algebra simplifies subterms and not subsets of a sum.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use eqsat_engine::Term;
use rustc_hash::FxBuildHasher;

use super::pool::Pool;
use crate::numbers::Operator::*;
use crate::theory::Math;

/// Flattening a shared sum copies its terms. This many copies for each node bound the work on a heavily shared term.
const VISITS_FOR_EACH_NODE: usize = 16;
/// A set of topics has this many bits for the variables, as many for their circular functions, and as many for their
/// exponentials and logarithms. The last of each stands for constants. Variables beyond these share bits.
const BAND: u32 = 21;

/// A part of a sum with more topics than this is not searched by itself.
const MAX_TOPICS_IN_A_GROUP: u32 = 4;

/// A node in the new term, with what decides its place in a sum.
#[derive(Clone, Copy, Default)]
struct Operand {
    node: usize,
    /// Terms with no topic in common cannot cancel.
    topics: u64,
    /// The rank of its earliest name. Terms that share it are neighbours, also where topics share bits.
    first_name: Option<usize>,
    /// The degree as a polynomial, roughly.
    degree: i64,
    /// Depends on the subterm alone, unlike the node's number.
    hash: u64,
    is_subtracted: bool,
}

fn is_sum(op: &Math) -> bool {
    matches!(op.as_operator(), Some(Add | Sub))
}

/// `term` with the terms of each sum in an order that depends only on what they are.
pub(super) fn with_sums_in_order(term: &Term<Math>) -> Option<Term<Math>> {
    let mut names: Vec<&str> = term.nodes().filter_map(|(op, _)| name_of(op)).collect();
    names.sort_unstable();
    let mut is_whole = vec![false; term.node_count()];
    is_whole[term.root()] = true;
    for (_, children) in term.nodes().filter(|(op, _)| !is_sum(op)) {
        children.iter().for_each(|&child| is_whole[child] = true);
    }
    let (mut pool, mut operands) = (Pool::default(), Vec::<Operand>::with_capacity(term.node_count()));
    let mut visits = VISITS_FOR_EACH_NODE * term.node_count();
    for (node, (op, children)) in term.nodes().enumerate() {
        let operand = match (is_sum(op), is_whole[node]) {
            (true, false) => Operand::default(),
            (true, true) => {
                let (mut waiting, mut terms) = (vec![(node, false)], Vec::new());
                while let Some((node, is_subtracted)) = waiting.pop() {
                    visits = visits.checked_sub(1)?;
                    match (term.op(node).as_operator(), term.children(node)) {
                        (Some(sum @ (Add | Sub)), &[a, b]) => {
                            waiting.extend([(a, is_subtracted), (b, is_subtracted != (sum == Sub))]);
                        }
                        (Some(Neg), &[a]) => waiting.push((a, !is_subtracted)),
                        _ => terms.push(Operand { is_subtracted, ..operands[node] }),
                    }
                }
                ordered_sum(&mut pool, terms)?
            }
            _ => {
                let rank = name_of(op).and_then(|name| names.binary_search(&name).ok());
                application(
                    &mut pool,
                    op,
                    &children.iter().map(|&child| operands[child]).collect::<Vec<_>>(),
                    rank,
                )?
            }
        };
        operands.push(operand);
    }
    Some(pool.term(operands.last()?.node))
}

fn name_of(op: &Math) -> Option<&str> {
    if let Math::Symbol(name) = op { Some(name.as_str()) } else { None }
}

/// The topics of a node whose children have the `inner` ones. `rank` numbers the operator, if it is a name.
fn topics(op: &Math, inner: u64, rank: Option<usize>) -> u64 {
    let in_band = |band: u32| {
        let variables = (inner | inner >> BAND | inner >> (2 * BAND)) & ((1 << BAND) - 1);
        (if variables == 0 { 1 << (BAND - 1) } else { variables }) << (band * BAND)
    };
    match op.as_operator() {
        Some(Sin | Cos | Tan) => in_band(1),
        Some(E | Exp | Expm1 | Sinh | Cosh | Tanh | Log | Log1p) => in_band(2),
        Some(_) if inner == 0 => in_band(0),
        _ => inner | rank.map_or(0, |rank| 1 << (rank % (BAND as usize - 1))),
    }
}

/// For each node up to `root`, whether it is a sum that only ever gets more terms on its own topics added to it.
pub(super) fn partial_sums(pool: &Pool, root: usize) -> Vec<bool> {
    let (mut all_topics, mut is_partial) = (Vec::<u64>::new(), Vec::new());
    let mut names = 0..;
    for node in 0..=root {
        let (op, children) = (pool.op(node), pool.children(node));
        let inner = children.iter().fold(0, |topics, &child| topics | all_topics[child]);
        all_topics.push(topics(op, inner, name_of(op).and_then(|_| names.next())));
        is_partial.push(is_sum(op) && node != root);
        let is_linked = |a: u64, b: u64| a & b != 0 || a == 0 || b == 0;
        if !(is_sum(op) && is_linked(all_topics[children[0]], all_topics[children[1]])) {
            // A long sum of unrelated terms stays partial, or each of its beginnings would be searched.
            let is_long = |child: usize| is_sum(op) && all_topics[child].count_ones() > MAX_TOPICS_IN_A_GROUP;
            children.iter().for_each(|&child| is_partial[child] &= is_long(child));
        }
    }
    is_partial
}

fn application(pool: &mut Pool, op: &Math, children: &[Operand], rank: Option<usize>) -> Option<Operand> {
    let exponent = children.get(1).and_then(|exponent| pool.op(exponent.node).as_number()?.to_i64());
    let topics = topics(op, children.iter().fold(0, |topics, child| topics | child.topics), rank);
    let degree = match (op.as_operator(), children, exponent) {
        (Some(Neg | Div), [a, ..], _) => a.degree,
        (Some(Mul), [a, b], _) => a.degree.saturating_add(b.degree),
        (Some(Pow), [a, _], Some(exponent)) => a.degree.saturating_mul(exponent),
        _ => op.as_number().is_none().into(),
    };
    let hash = children
        .iter()
        .fold(FxBuildHasher.hash_one(op), |hash, child| FxBuildHasher.hash_one((hash, child.hash)));
    let node = pool.push(op.clone(), &children.iter().map(|child| child.node).collect::<Vec<_>>())?;
    let first_name = children.iter().filter_map(|child| child.first_name).chain(rank).min();
    Some(Operand { node, topics, first_name, degree, hash, is_subtracted: false })
}

/// Adds up the terms with the same topics, then the groups that shared topics link, and then those sums.
fn ordered_sum(pool: &mut Pool, mut terms: Vec<Operand>) -> Option<Operand> {
    // Disjoint sets of topics, so at most 64.
    let mut linked: Vec<u64> = Vec::new();
    for term in terms.iter().filter(|term| term.topics != 0) {
        let merged =
            linked.iter().filter(|&set| set & term.topics != 0).fold(term.topics, |all, set| all | set);
        linked.retain(|set| set & merged == 0);
        linked.push(merged);
    }
    let group = |term: &Operand| {
        linked.iter().find(|&set| set & term.topics != 0).map_or(u64::BITS, |set| set.trailing_zeros())
    };
    terms.sort_by_cached_key(|term| {
        (group(term), term.first_name, term.topics, Reverse(term.degree), term.hash, term.is_subtracted)
    });
    let mut members: Vec<Vec<Operand>> =
        terms.chunk_by(|a, b| group(a) == group(b)).map(<[_]>::to_vec).collect();
    // Numbers come last. They join the first group in which they may complete a square or an identity.
    let may_complete = |group: &Vec<Operand>| {
        group.len() > 1 && group[0].topics != 0 && group.iter().any(|term| term.degree > 1)
    };
    if let Some(first) = members.iter().position(may_complete)
        && let Some(numbers) = members.pop_if(|last| last[0].topics == 0)
    {
        members[first].extend(numbers);
    }
    let mut groups = Vec::new();
    for group in members {
        let sums = group.chunk_by(|a, b| a.topics == b.topics).map(|alike| add_up(pool, alike));
        let sums = sums.collect::<Option<Vec<_>>>()?;
        groups.push(add_up(pool, &sums)?);
    }
    let sum = add_up(pool, &groups)?;
    if sum.is_subtracted { application(pool, &Neg.into(), &[sum], None) } else { Some(sum) }
}

/// The sum, which is itself subtracted if all its terms are.
fn add_up(pool: &mut Pool, terms: &[Operand]) -> Option<Operand> {
    let is_subtracted = terms.iter().all(|term| term.is_subtracted);
    let signed: Vec<_> = terms.iter().map(|term| (term.node, term.is_subtracted != is_subtracted)).collect();
    Some(Operand {
        node: pool.sum(&signed)?,
        topics: terms.iter().fold(0, |topics, term| topics | term.topics),
        first_name: terms.iter().filter_map(|term| term.first_name).min(),
        degree: terms.iter().map(|term| term.degree).max()?,
        hash: terms
            .iter()
            .fold(0, |hash, term| FxBuildHasher.hash_one((hash, term.hash, term.is_subtracted))),
        is_subtracted,
    })
}
