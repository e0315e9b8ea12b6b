//! Finds sines and cosines of sums that the program has multiplied out, and calls the function where that is cheaper.

use super::context::Context;
use super::dag::{Dag, Edge};
use super::fingerprint::{ByValue, Fingerprint, Fingerprinter};
use crate::numbers::Operator::{Cos, Sin};

/// The most angles of the program's own calls, from which sums are formed.
const MAX_ANGLES: usize = 32;
/// The most sums that are tried. Each takes a pass over the program.
const MAX_TRIALS: usize = 24;
/// The nodes that all those passes may visit. In a program too long for them, a few finds would save nothing worth it.
const MAX_WORK: usize = 300_000;

/// An angle, with what is known of its cosine and sine.
#[derive(Clone)]
struct Angle {
    /// The nodes that add up to the angle.
    terms: Vec<Edge>,
    value: Fingerprint,
    /// The cosine and the sine.
    point: [Fingerprint; 2],
    /// The nodes that compute the cosine and the sine without calling either.
    found: [Option<Edge>; 2],
}

/// The program with calls in place of the addition formulas for which they are cheaper.
pub(super) fn contract_angles(context: &Context<'_>, dag: &Dag) -> Option<Dag> {
    let finds = find_angles(context, dag);
    let cost_with = |chosen: &[&Angle]| context.cost(&contract(dag, chosen));
    // A chain of rotations pays link by link, and a fan of them only all at once.
    let (mut chosen, mut best) = (Vec::new(), context.cost(dag));
    for angle in finds.iter().take_while(|_| !context.is_stopped()) {
        chosen.push(angle);
        let cost = cost_with(&chosen);
        if cost < best {
            best = cost;
        } else {
            chosen.pop();
        }
    }
    let all: Vec<&Angle> = finds.iter().collect();
    if all.len() > chosen.len() + 1 && cost_with(&all) < best {
        chosen = all;
    }
    (!chosen.is_empty()).then(|| contract(dag, &chosen))
}

/// The sums and differences of angles whose sine or cosine some node has as its value.
fn find_angles(context: &Context<'_>, dag: &Dag) -> Vec<Angle> {
    let (fingerprinter, uses) = (&context.fingerprinter, dag.uses());
    let mut angles: Vec<Angle> = Vec::new();
    let calls =
        dag.nodes().filter(|&(node, op, _)| uses[node] > 0 && matches!(op.operator(), Some(Sin | Cos)));
    let mut arguments: Vec<Edge> = calls.map(|(.., arguments)| arguments[0]).collect();
    if arguments.is_empty() {
        return angles;
    }
    let (values, mut nodes) = (fingerprinter.values(dag), ByValue::new(*fingerprinter));
    for (node, ..) in dag.nodes().filter(|&(node, _, arguments)| uses[node] > 0 && arguments.len() == 2) {
        nodes.get_or_insert(values[node], Edge::to(node));
    }
    arguments.sort_unstable();
    arguments.dedup();
    for &argument in arguments.iter().take(MAX_ANGLES) {
        let value = fingerprinter.of_edge(argument, &values);
        angles.push(Angle {
            terms: vec![argument],
            value,
            point: fingerprinter.cosine_and_sine(value),
            found: [None; 2],
        });
    }
    // Breadth first: each angle, old or new, plus and minus each one that the program calls a function of.
    let (called, mut next) = (angles.len(), 0);
    while next < angles.len() {
        for (other, negated) in (0..called.min(next + 1)).flat_map(|other| [(other, false), (other, true)]) {
            let (a, b) = (&angles[next], &angles[other]);
            let second = [b.point[0], fingerprinter.negated_if(b.point[1], negated)];
            let point = point_of_sum(fingerprinter, a.point, second);
            let value = fingerprinter.add(a.value, fingerprinter.negated_if(b.value, negated));
            let is_new =
                |known: &Angle| fingerprinter.magnitude(known.value).0 != fingerprinter.magnitude(value).0;
            let found = point.map(|value| nodes.get(value));
            if found != [None; 2]
                && angles.len() < called + MAX_TRIALS.min(MAX_WORK / dag.len())
                && angles.iter().all(is_new)
            {
                let terms = a.terms.iter().copied().chain([b.terms[0].negated_if(negated)]).collect();
                angles.push(Angle { terms, value, point, found });
            }
        }
        next += 1;
    }
    angles.split_off(called)
}

/// The cosine and the sine of the sum of two angles, given by theirs.
fn point_of_sum(
    fingerprinter: &Fingerprinter,
    [cos_a, sin_a]: [Fingerprint; 2],
    [cos_b, sin_b]: [Fingerprint; 2],
) -> [Fingerprint; 2] {
    let mul = |x, y| fingerprinter.mul(x, y);
    let cosine = fingerprinter.add(mul(cos_a, cos_b), fingerprinter.negated_if(mul(sin_a, sin_b), true));
    let sine = fingerprinter.add(mul(sin_a, cos_b), mul(cos_a, sin_b));
    [cosine, sine]
}

/// The program with a call in place of each node that was found for one of these angles.
fn contract(dag: &Dag, angles: &[&Angle]) -> Dag {
    let mut calls = vec![None; dag.len()];
    for angle in angles {
        for (function, found) in [Cos, Sin].into_iter().zip(angle.found) {
            // The terms of the angle must be there before the node that it replaces.
            if let Some(edge) = found.filter(|edge| angle.terms.iter().all(|term| term.node() < edge.node()))
            {
                calls[edge.node()] = Some((function, &angle.terms, edge.is_negated()));
            }
        }
    }
    let mut images = vec![Edge::ZERO; dag.len()];
    dag.map(|new, node, arguments| {
        images[node] = match calls[node] {
            Some((function, terms, negated)) => {
                let sum = terms.iter().fold(Edge::ZERO, |sum, term| new.add(sum, term.image(&images)));
                new.apply(function, &[sum]).negated_if(negated)
            }
            None => new.push(dag.op(node), arguments),
        };
        images[node]
    })
}
