//! Replaces many calls by few, with the addition formulas of the circular functions and of the exponential.
//!
//! Arguments are read as sums of multiples of *atoms*. Where a group of calls has fewer atoms than it has calls to
//! pay for, each atom gets one rotation or one exponential, and every call of the group is a product of those.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::dag::{Dag, Edge};
use super::ranges::ranges;
use crate::algebra::polynomial::rational_gcd;
use crate::numbers::Operator::{self, *};
use crate::numbers::Rational;

/// The most atoms in one argument, and the highest multiple of one, beyond which a call is cheaper.
const MAX_ATOMS: usize = 12;
const MAX_MULTIPLE: i64 = 16;
/// The exponential of a number of this magnitude is a normal double.
const MAX_EXPONENT: f64 = 700.0;

/// Atoms in order, each with its coefficient. The atom of the constant term is the number 1.
type Linear = Vec<(Edge, Rational)>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Family {
    Circular,
    Exponential,
}

fn family(operator: Operator) -> Option<Family> {
    match operator {
        Sin | Cos | Tan => Some(Family::Circular),
        Exp | Sinh | Cosh | Tanh => Some(Family::Exponential),
        _ => None,
    }
}

/// The program with those groups of calls split that it pays to split; `None` if there is none.
pub(super) fn split_calls(context: &Context<'_>, source: &Dag) -> Option<Dag> {
    let (dag, mut calls) = read_arguments(source);
    if context.is_for_doubles {
        avoid_growth(context, &dag, &mut calls);
    }
    // The greatest number of which all of an atom's coefficients are whole multiples.
    let mut units: FxHashMap<(Family, Edge), Option<Rational>> = FxHashMap::default();
    for (family, linear) in calls.values() {
        for (atom, coefficient) in linear {
            let unit = units.entry((*family, *atom)).or_insert(Some(coefficient.abs()));
            *unit = unit.as_ref().and_then(|unit| rational_gcd(unit, coefficient));
        }
    }
    // If all exponents decay with an atom, so does the one that they are computed from.
    let grows: FxHashSet<(Family, Edge)> = (calls.values())
        .flat_map(|(family, linear)| {
            linear.iter().filter(|term| term.1.is_positive()).map(|term| (*family, term.0))
        })
        .collect();
    for (key, unit) in units.iter_mut().filter(|(key, _)| key.0 == Family::Exponential) {
        *unit = unit.take().map(|unit| if grows.contains(key) { unit } else { -&unit });
    }
    let multiples = |(family, linear): &(Family, Linear)| -> Option<Vec<(Edge, Rational, i64)>> {
        let multiple = |(atom, coefficient): &(Edge, Rational)| {
            let unit = units[&(*family, *atom)].clone()?;
            let count =
                coefficient.checked_div(&unit)?.to_i64().filter(|count| count.abs() <= MAX_MULTIPLE)?;
            Some((*atom, unit, count))
        };
        linear.iter().map(multiple).collect()
    };
    let mut splits = FxHashMap::default();
    for group in groups(&calls) {
        let members: Vec<_> =
            group.iter().filter_map(|&node| Some((node, multiples(&calls[&node])?))).collect();
        let mut atoms: Vec<Edge> = members.iter().flat_map(|(_, terms)| terms).map(|term| term.0).collect();
        atoms.sort_unstable();
        atoms.dedup();
        let is_circular = calls[&group[0]].0 == Family::Circular;
        let before: f64 = members.iter().map(|&(node, _)| context.prices.of(&dag, node)).sum();
        let after = |function| atoms.len() as f64 * context.prices.call(function);
        // For angles a tie is worth a try, since products of rotations often cancel.
        let pays = if is_circular { after(Sin) + after(Cos) <= before } else { after(Exp) < before };
        let is_plain = |(node, terms): &(usize, Vec<(Edge, Rational, i64)>)| {
            matches!(terms[..], [(_, _, 1)]) && matches!(dag.op(*node).operator(), Some(Sin | Cos | Exp))
        };
        if pays && !members.iter().all(is_plain) {
            splits.extend(members);
        }
    }
    if splits.is_empty() {
        return None;
    }
    let mut images = vec![Edge::ZERO; dag.len()];
    let mut split = dag.map(|new, node, arguments| {
        images[node] = match (splits.get(&node), dag.op(node).operator()) {
            (Some(terms), Some(function)) => {
                let scaled = |(atom, unit, count): &(Edge, Rational, i64)| {
                    let unit = new.number(unit);
                    (new.mul(unit, if *atom == Edge::ONE { *atom } else { atom.image(&images) }), *count)
                };
                let terms: Vec<(Edge, i64)> = terms.iter().map(scaled).collect();
                rebuild_call(new, function, &terms)
            }
            _ => new.push(dag.op(node), arguments),
        };
        images[node]
    });
    split.roots.truncate(source.roots.len());
    Some(split)
}

/// Leaves no call whose parts could overflow where the call does not, as `exp(a)` can in `exp(a - b)` and `exp(x)` in
/// `tanh(x)`. Parts that are known to be bounded cannot, and neither can a power of one exponential. So the whole
/// argument of any other `exp` becomes one atom.
fn avoid_growth(context: &Context<'_>, dag: &Dag, calls: &mut BTreeMap<usize, (Family, Linear)>) {
    let known = OnceCell::new();
    let bound = |(atom, coefficient): &(Edge, Rational)| {
        let range = known.get_or_init(|| ranges(context, dag))[atom.node()];
        range.low().abs().max(range.high().abs()) * coefficient.to_f64().abs()
    };
    calls.retain(|&node, (family, linear)| {
        let is_exp = dag.op(node).operator() == Some(Exp);
        let is_safe = *family == Family::Circular
            || (is_exp && linear.len() == 1)
            || linear.iter().map(bound).sum::<f64>() <= MAX_EXPONENT;
        if is_exp && !is_safe {
            *linear = atom(dag.arguments(node)[0], Rational::ONE);
        }
        is_exp || is_safe
    });
}

/// A copy of the program that has the atoms too, as further roots, and the argument of each call in it.
fn read_arguments(source: &Dag) -> (Dag, BTreeMap<usize, (Family, Linear)>) {
    let mut is_in_argument = vec![false; source.len()];
    for (node, op, arguments) in source.nodes().rev() {
        let is_arithmetic = matches!(op.operator(), Some(Add | Mul | Div));
        if op.operator().and_then(family).is_some() || (is_arithmetic && is_in_argument[node]) {
            arguments.iter().for_each(|argument| is_in_argument[argument.node()] = true);
        }
    }
    let (mut forms, mut calls) = (FxHashMap::<usize, Linear>::default(), BTreeMap::new());
    let mut dag = source.map(|new, node, arguments| {
        let op = source.op(node);
        let operands: Vec<Linear> = (source.arguments(node).iter())
            .filter_map(|edge| {
                scaled(forms.get(&edge.node())?, &Rational::from(1 - 2 * i64::from(edge.is_negated())))
            })
            .collect();
        let image = new.push(op, arguments);
        if let (Some(family), [linear]) = (op.operator().and_then(family), &operands[..])
            && new.op(image.node()) == op
            && let Some(linear) =
                scaled(linear, &Rational::from(if new.arguments(image.node()) == arguments { 1 } else { -1 }))
        {
            calls.insert(image.node(), (family, linear));
        }
        if is_in_argument[node] {
            let form = match op.math.as_number() {
                Some(number) => Some(vec![(Edge::ONE, number.clone())]),
                None => combine(new, op.operator(), arguments, &operands),
            };
            let form = form
                .filter(|form| (1..=MAX_ATOMS).contains(&form.len()) && form.iter().all(|t| !t.1.is_zero()));
            forms.insert(node, form.unwrap_or_else(|| atom(image, Rational::ONE)));
        }
        image
    });
    dag.roots.extend(calls.values().flat_map(|(_, linear)| linear).map(|term| term.0));
    (dag, calls)
}

fn atom(edge: Edge, coefficient: Rational) -> Linear {
    vec![(edge.unsigned(), if edge.is_negated() { -&coefficient } else { coefficient })]
}

/// `None` where a coefficient outgrows a machine word.
fn scaled(linear: &Linear, factor: &Rational) -> Option<Linear> {
    let scale = |(atom, coefficient): &(Edge, Rational)| {
        Some((*atom, coefficient.checked_mul(factor).filter(|product| product.to_small().is_some())?))
    };
    linear.iter().map(scale).collect()
}

/// The linear form of a sum, product or quotient, from those of its operands.
fn combine(
    dag: &mut Dag,
    operator: Option<Operator>,
    arguments: &[Edge],
    operands: &[Linear],
) -> Option<Linear> {
    let [a, b] = operands else { return None };
    match (operator?, &a[..], &b[..]) {
        (Add, ..) => {
            let mut sum: BTreeMap<Edge, Rational> = a.iter().cloned().collect();
            for (atom, coefficient) in b {
                let total = sum.entry(*atom).or_insert(Rational::ZERO);
                *total = total.checked_add(coefficient)?;
            }
            Some(sum.into_iter().filter(|term| !term.1.is_zero()).collect())
        }
        (Mul, [(Edge::ONE, factor)], _) => scaled(b, factor),
        (Mul, _, [(Edge::ONE, factor)]) => scaled(a, factor),
        (operator @ (Mul | Div), ..) => {
            // A sum stays whole inside a product.
            let [(x, c), (y, d)] =
                [(a, arguments[0]), (b, arguments[1])].map(|(linear, whole)| match &linear[..] {
                    [only] => only.clone(),
                    _ => (whole, Rational::ONE),
                });
            let coefficient = if operator == Mul { c.checked_mul(&d)? } else { c.checked_div(&d)? };
            Some(atom(dag.apply(operator, &[x, y]), coefficient))
        }
        _ => None,
    }
}

/// The calls, in groups that are connected by the atoms that they share.
fn groups(calls: &BTreeMap<usize, (Family, Linear)>) -> Vec<Vec<usize>> {
    let mut users: FxHashMap<(Family, Edge), Vec<usize>> = FxHashMap::default();
    for (&node, (family, linear)) in calls {
        linear.iter().for_each(|term| users.entry((*family, term.0)).or_default().push(node));
    }
    let mut groups = Vec::new();
    for &first in calls.keys() {
        let (mut group, mut waiting) = (Vec::new(), vec![first]);
        while let Some((family, linear)) = waiting.pop().map(|node| &calls[&node]) {
            for sharing in linear.iter().filter_map(|term| users.remove(&(*family, term.0))) {
                group.extend(&sharing);
                waiting.extend(sharing);
            }
        }
        group.sort_unstable();
        group.dedup();
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

/// A function of a sum of multiples of angles, from functions of the angles alone.
fn rebuild_call(dag: &mut Dag, function: Operator, terms: &[(Edge, i64)]) -> Edge {
    if family(function) == Some(Family::Circular) {
        let mut point = [Edge::ONE, Edge::ZERO];
        for &(angle, count) in terms {
            let step = [Cos, Sin].map(|function| dag.apply(function, &[angle.negated_if(count < 0)]));
            let multiple =
                (0..count.abs()).fold([Edge::ONE, Edge::ZERO], |point, _| rotate(dag, point, step));
            point = rotate(dag, point, multiple);
        }
        return match function {
            Cos => point[0],
            Sin => point[1],
            _ => dag.div(point[1], point[0]),
        };
    }
    let growth = terms.iter().fold(Edge::ONE, |product, &(exponent, count)| {
        let step = dag.apply(Exp, &[exponent]);
        let power = dag.power(step, count);
        dag.mul(product, power)
    });
    if function == Exp {
        return growth;
    }
    let (decay, two) = (dag.div(Edge::ONE, growth), dag.number(&Rational::from(2)));
    let (odd, even, half) = (dag.add(growth, -decay), dag.add(growth, decay), dag.div(Edge::ONE, two));
    match function {
        Sinh => dag.mul(half, odd),
        Cosh => dag.mul(half, even),
        _ => dag.div(odd, even),
    }
}

/// The cosine and sine of the sum of two angles, given by theirs.
fn rotate(dag: &mut Dag, [c, s]: [Edge; 2], [d, t]: [Edge; 2]) -> [Edge; 2] {
    let [cd, st, sd, ct] = [(c, d), (s, t), (s, d), (c, t)].map(|(a, b)| dag.mul(a, b));
    [dag.add(cd, -st), dag.add(sd, ct)]
}
