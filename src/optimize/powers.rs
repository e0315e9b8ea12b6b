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

/// `u^(2/3)` and `u^(-5/3)` become whole powers of `u^(1/3)`; `u^n` and `u^(n-2)` become multiples of the latter. Each
/// new call has a value wherever the old ones all have, and is zero only where none of them divides by it.
pub(super) fn relate_powers(context: &Context<'_>, dag: Dag) -> Dag {
    // The powers by base and by the part of the exponent that is not constant, each with the part that is.
    let mut families: BTreeMap<[Edge; 2], Vec<(usize, Rational)>> = BTreeMap::new();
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
        let mut constants = members.iter().map(|member| &member.1);
        let first = members[0].1.abs();
        let call = if variable == Edge::ZERO {
            constants.try_fold(first, |a, b| rational_gcd(&a, b))
        } else {
            constants.min().cloned()
        };
        let plan = |(node, own): &(usize, Rational)| {
            let constant = call.clone()?;
            let whole =
                |number: Option<Rational>| number?.to_i64().filter(|whole| whole.abs() <= MAX_MULTIPLE);
            let (multiple, extra) = match variable {
                Edge::ZERO => (whole(own.checked_div(&constant))?, 0),
                _ => (1, whole(own.checked_sub(&constant))?),
            };
            Some((*node, Plan { variable, constant, multiple, extra }))
        };
        plans.extend(members.iter().map(plan).collect::<Option<Vec<_>>>().into_iter().flatten());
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

/// An exponent as the sum of a node, which may be zero, and a number.
fn split_exponent(dag: &Dag, exponent: Edge) -> (Edge, Rational) {
    let terms = match (dag.op(exponent.node()).operator(), dag.arguments(exponent.node())) {
        (Some(Add), &[a, b]) => [a, b].map(|term| term.negated_if(exponent.is_negated())),
        _ => [Edge::ZERO, exponent],
    };
    let split = |[variable, constant]: [Edge; 2]| Some((variable, dag.as_number(constant)?));
    split(terms).or_else(|| split([terms[1], terms[0]])).unwrap_or((exponent, Rational::ZERO))
}
