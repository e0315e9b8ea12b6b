//! Computes the powers of one base from a single call of `pow`, where their exponents allow it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::context::Context;
use super::dag::{Dag, Edge};
use super::ranges::ranges;
use crate::algebra::polynomial::rational_gcd;
use crate::numbers::Operator::{Add, Pow};
use crate::numbers::Rational;

/// Beyond this whole exponent the multiplications cost about as much as a call, and lose more accuracy.
const MAX_MULTIPLE: i64 = 64;

/// A power as `pow(base, variable + constant)^multiple * base^extra`, where the call is that of its whole family.
struct Plan {
    variable: Edge,
    constant: Rational,
    multiple: i64,
    extra: i64,
}

/// One power of a family: its node, and the constant part of its exponent.
type Member = (usize, Rational);

/// `u^(2/3)` and `u^(-5/3)` become whole powers of `u^(1/3)`; `u^n` and `u^(n-2)` become multiples of the latter. Each
/// new call has a value wherever the old ones all have, and is zero only where none of them divides by it.
pub(super) fn relate_powers(context: &Context<'_>, dag: Dag) -> Dag {
    // A family is the powers that have the same base, and the same variable part of the exponent.
    let mut families: BTreeMap<[Edge; 2], Vec<Member>> = BTreeMap::new();
    let uses = dag.uses();
    for (node, _, arguments) in
        dag.nodes().filter(|&(node, op, _)| uses[node] > 0 && op.operator() == Some(Pow))
    {
        let (variable, constant) = split_exponent(&dag, arguments[1]);
        families.entry([arguments[0], variable]).or_default().push((node, constant));
    }
    families.retain(|_, members| members.len() > 1);
    if context.is_for_doubles
        && dag.roots.len() > 1
        && families.keys().any(|&[_, variable]| variable != Edge::ZERO)
    {
        // At `u = 0` and `n = 1`, `u^n` has a value and `u^(n-2)` has none, and they may belong to different outputs.
        let ranges = ranges(context, &dag);
        families.retain(|&[base, variable], _| variable == Edge::ZERO || !ranges[base.node()].contains(0.0));
    }
    let mut plans = FxHashMap::default();
    for (&[_, variable], members) in &families {
        plans.extend(plan_family(variable, members).unwrap_or_default());
    }
    if plans.is_empty() {
        return dag;
    }
    let mut images = vec![Edge::ZERO; dag.len()];
    dag.map(|new, node, arguments| {
        images[node] = match plans.get(&node) {
            Some(plan) => {
                let constant = new.number(&plan.constant);
                let exponent = new.add(plan.variable.image(&images), constant);
                let call = new.apply(Pow, &[arguments[0], exponent]);
                let (a, b) = (new.power(call, plan.multiple), new.power(arguments[0], plan.extra));
                new.mul(a, b)
            }
            None => new.push(dag.op(node), arguments),
        };
        images[node]
    })
}

/// The plan for each node of a family whose exponents have this `variable` part, which may be zero. `None` unless all
/// of them can be computed from one call.
fn plan_family(variable: Edge, members: &[Member]) -> Option<Vec<(usize, Plan)>> {
    let mut constants = members.iter().map(|(_, constant)| constant);
    let shared = if variable == Edge::ZERO {
        constants.try_fold(members[0].1.abs(), |a, b| rational_gcd(&a, b))?
    } else {
        constants.min()?.clone()
    };
    let small_whole = |number: Rational| number.to_i64().filter(|whole| whole.abs() <= MAX_MULTIPLE);
    let plan = |(node, own): &Member| {
        let (multiple, extra) = match variable {
            Edge::ZERO => (small_whole(own.checked_div(&shared)?)?, 0),
            _ => (1, small_whole(own.checked_sub(&shared)?)?),
        };
        Some((*node, Plan { variable, constant: shared.clone(), multiple, extra }))
    };
    members.iter().map(plan).collect()
}

/// An exponent as the sum of a node, which may be zero, and a number.
fn split_exponent(dag: &Dag, exponent: Edge) -> (Edge, Rational) {
    let terms = match (dag.op(exponent.node()).operator(), dag.arguments(exponent.node())) {
        (Some(Add), &[a, b]) => [a, b].map(|term| term.negated_if(exponent.is_negated())),
        _ => [Edge::ZERO, exponent],
    };
    let split = |[variable, constant]: [Edge; 2]| Some((variable, dag.as_number(constant)?));
    split(terms).or_else(|| split([terms[1], terms[0]])).unwrap_or((exponent, Rational::ZERO))
}
