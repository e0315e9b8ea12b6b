//! One order for the terms of each sum, so that no result depends on the order in which they were written.
//!
//! Terms that may cancel one another are also grouped, since the algebra simplifies subterms and not subsets of a sum.
//! They are recognized by their *topics*. A topic is a variable, the circular functions of a variable, or its
//! exponentials and logarithms. In `sin(x)^2 + x + cos(x)^2` the two squares share a topic, and become neighbours.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use eqsat_engine::Term;
use rustc_hash::FxBuildHasher;

use super::pool::Pool;
use crate::numbers::Operator::*;
use crate::theory::Math;

/// Flattening a shared sum copies its terms. This many copies for each node bound the work on a heavily shared term.
const VISITS_FOR_EACH_NODE: usize = 16;
/// A set of topics is a `u64` of three bands of this many bits. In each band, the last bit stands for constants and the
/// others for variables, which share bits if there are too many.
const BAND: u32 = 21;
/// The band for variables outside the functions of the other two bands.
const ALGEBRAIC_BAND: u32 = 0;
/// The band for variables inside a sine, cosine or tangent.
const CIRCULAR_BAND: u32 = 1;
/// The band for variables inside an exponential, a hyperbolic function or a logarithm.
const EXPONENTIAL_BAND: u32 = 2;

/// A part of a sum with more topics than this is not searched by itself.
const MAX_TOPICS_IN_A_GROUP: u32 = 4;

/// A node in the new term, with what decides its place in a sum.
#[derive(Clone, Copy, Default)]
struct RankedNode {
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
    // A sum is whole unless it is only ever an operand of larger sums.
    let mut is_whole = vec![false; term.node_count()];
    is_whole[term.root()] = true;
    for (_, children) in term.nodes().filter(|(op, _)| !is_sum(op)) {
        for &child in children {
            is_whole[child] = true;
        }
    }
    let (mut pool, mut operands) = (Pool::default(), Vec::<RankedNode>::with_capacity(term.node_count()));
    let mut visits_left = VISITS_FOR_EACH_NODE * term.node_count();
    for (node, (op, children)) in term.nodes().enumerate() {
        let operand = if !is_sum(op) {
            let rank = name_of(op).and_then(|name| names.binary_search(&name).ok());
            let children: Vec<RankedNode> = children.iter().map(|&child| operands[child]).collect();
            application(&mut pool, op, &children, rank)?
        } else if is_whole[node] {
            ordered_sum(&mut pool, terms_of_sum(term, node, &operands, &mut visits_left)?)?
        } else {
            // Never read: the sum around this one takes its terms directly.
            RankedNode::default()
        };
        operands.push(operand);
    }
    Some(pool.term(operands.last()?.node))
}

/// The terms of the sum at `root`, through nested sums, differences and negations. `operands` has an entry for each
/// earlier node. Gives `None` if the visits run out.
fn terms_of_sum(
    term: &Term<Math>,
    root: usize,
    operands: &[RankedNode],
    visits_left: &mut usize,
) -> Option<Vec<RankedNode>> {
    let (mut waiting, mut terms) = (vec![(root, false)], Vec::new());
    while let Some((node, is_subtracted)) = waiting.pop() {
        *visits_left = visits_left.checked_sub(1)?;
        match (term.op(node).as_operator(), term.children(node)) {
            (Some(Add), &[a, b]) => waiting.extend([(a, is_subtracted), (b, is_subtracted)]),
            (Some(Sub), &[a, b]) => waiting.extend([(a, is_subtracted), (b, !is_subtracted)]),
            (Some(Neg), &[a]) => waiting.push((a, !is_subtracted)),
            _ => terms.push(RankedNode { is_subtracted, ..operands[node] }),
        }
    }
    Some(terms)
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
        Some(Sin | Cos | Tan) => in_band(CIRCULAR_BAND),
        Some(E | Exp | Expm1 | Sinh | Cosh | Tanh | Log | Log1p) => in_band(EXPONENTIAL_BAND),
        Some(_) if inner == 0 => in_band(ALGEBRAIC_BAND),
        // Any other function, known or unknown, has the topics of its arguments. A name adds its own.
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
            for &child in children {
                is_partial[child] &= is_long(child);
            }
        }
    }
    is_partial
}

/// Adds `op` of `children` to the pool. `rank` is the operator's place among the sorted names, if it is a name.
fn application(
    pool: &mut Pool,
    op: &Math,
    children: &[RankedNode],
    rank: Option<usize>,
) -> Option<RankedNode> {
    let exponent = children.get(1).and_then(|exponent| pool.op(exponent.node).as_number()?.to_i64());
    let topics = topics(op, children.iter().fold(0, |topics, child| topics | child.topics), rank);
    let degree = match (op.as_operator(), children, exponent) {
        (Some(Neg | Div), [a, ..], _) => a.degree,
        (Some(Mul), [a, b], _) => a.degree.saturating_add(b.degree),
        (Some(Pow), [a, _], Some(exponent)) => a.degree.saturating_mul(exponent),
        _ if op.as_number().is_some() => 0,
        // A variable, or a function that counts as an unknown.
        _ => 1,
    };
    let hash = children
        .iter()
        .fold(FxBuildHasher.hash_one(op), |hash, child| FxBuildHasher.hash_one((hash, child.hash)));
    let node = pool.push(op.clone(), &children.iter().map(|child| child.node).collect::<Vec<_>>())?;
    let first_name = children.iter().filter_map(|child| child.first_name).chain(rank).min();
    Some(RankedNode { node, topics, first_name, degree, hash, is_subtracted: false })
}

/// Adds up the terms with the same topics, then the groups that shared topics link, and then those sums.
fn ordered_sum(pool: &mut Pool, mut terms: Vec<RankedNode>) -> Option<RankedNode> {
    // Disjoint sets of topics, so at most 64.
    let mut linked: Vec<u64> = Vec::new();
    for term in terms.iter().filter(|term| term.topics != 0) {
        let merged =
            linked.iter().filter(|&set| set & term.topics != 0).fold(term.topics, |all, set| all | set);
        linked.retain(|set| set & merged == 0);
        linked.push(merged);
    }
    // A group is numbered by its lowest topic. Numbers have no topic, and sort last.
    let group = |term: &RankedNode| {
        linked.iter().find(|&set| set & term.topics != 0).map_or(u64::BITS, |set| set.trailing_zeros())
    };
    terms.sort_by_cached_key(|term| {
        (group(term), term.first_name, term.topics, Reverse(term.degree), term.hash, term.is_subtracted)
    });
    let mut members: Vec<Vec<RankedNode>> =
        terms.chunk_by(|a, b| group(a) == group(b)).map(<[_]>::to_vec).collect();
    // Numbers come last. They join the first group in which they may complete a square or an identity.
    let may_complete = |group: &Vec<RankedNode>| {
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
fn add_up(pool: &mut Pool, terms: &[RankedNode]) -> Option<RankedNode> {
    let is_subtracted = terms.iter().all(|term| term.is_subtracted);
    let signed: Vec<_> = terms.iter().map(|term| (term.node, term.is_subtracted != is_subtracted)).collect();
    Some(RankedNode {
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
