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

/// With more atoms than this in its argument, a call is cheaper than their product.
const MAX_ATOMS: usize = 12;
/// Beyond this multiple of an atom, a call is cheaper than the power.
const MAX_MULTIPLE: i64 = 16;
/// The exponential of a number of this magnitude is a normal double.
const MAX_EXPONENT: f64 = 700.0;

/// Atoms in order, each with its coefficient. The atom of the constant term is the number 1.
type Linear = Vec<(Edge, Rational)>;

/// By node, the family of each call and its argument.
type Calls = BTreeMap<usize, (Family, Linear)>;

/// For each atom, the coefficient with which the one call for it is made. `None` where that could not be computed.
type Units = FxHashMap<(Family, Edge), Option<Rational>>;

/// A term of an argument, as `count * (unit * atom)`.
struct Multiple {
    atom: Edge,
    unit: Rational,
    count: i64,
}

/// Functions that can all be computed from the same calls: `sin` and `cos`, or `exp`.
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
    let units = units(&calls);
    let mut splits = FxHashMap::default();
    for group in groups(&calls) {
        let members: Vec<_> =
            group.iter().filter_map(|&node| Some((node, multiples(&calls[&node], &units)?))).collect();
        let (family, _) = calls[&group[0]];
        if pays_to_split(context, &dag, family, &members) {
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
                let scaled = |Multiple { atom, unit, count }: &Multiple| {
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

/// An atom's unit is the greatest number of which all of its coefficients are whole multiples.
fn units(calls: &Calls) -> Units {
    let mut units = Units::default();
    let mut growing = FxHashSet::default();
    for (family, linear) in calls.values() {
        for (atom, coefficient) in linear {
            let unit = units.entry((*family, *atom)).or_insert(Some(coefficient.abs()));
            *unit = unit.as_ref().and_then(|unit| rational_gcd(unit, coefficient));
            if coefficient.is_positive() {
                growing.insert((*family, *atom));
            }
        }
    }
    // If all exponents decay with an atom, so does the one that they are computed from.
    for (key @ (family, _), unit) in &mut units {
        if *family == Family::Exponential && !growing.contains(key) {
            *unit = unit.take().map(|unit| -&unit);
        }
    }
    units
}

/// The argument of a call in its atoms' units. `None` if a multiple is too high.
fn multiples((family, linear): &(Family, Linear), units: &Units) -> Option<Vec<Multiple>> {
    let multiple = |(atom, coefficient): &(Edge, Rational)| {
        let unit = units[&(*family, *atom)].clone()?;
        let count = coefficient.checked_div(&unit)?.to_i64().filter(|count| count.abs() <= MAX_MULTIPLE)?;
        Some(Multiple { atom: *atom, unit, count })
    };
    linear.iter().map(multiple).collect()
}

/// Whether calls for the atoms of a group are cheaper than its `members`: the nodes of its calls, with their arguments.
fn pays_to_split(
    context: &Context<'_>,
    dag: &Dag,
    family: Family,
    members: &[(usize, Vec<Multiple>)],
) -> bool {
    let mut atoms: Vec<Edge> = members.iter().flat_map(|(_, terms)| terms).map(|term| term.atom).collect();
    atoms.sort_unstable();
    atoms.dedup();
    let before: f64 = members.iter().map(|&(node, _)| context.prices.of(dag, node)).sum();
    let after = |function| atoms.len() as f64 * context.prices.call(function);
    let pays = match family {
        // For angles a tie is worth a try, since products of rotations often cancel.
        Family::Circular => after(Sin) + after(Cos) <= before,
        Family::Exponential => after(Exp) < before,
    };
    let is_already_split = |(node, terms): &(usize, Vec<Multiple>)| {
        matches!(terms[..], [Multiple { count: 1, .. }])
            && matches!(dag.op(*node).operator(), Some(Sin | Cos | Exp))
    };
    pays && !members.iter().all(is_already_split)
}

/// Leaves no call whose parts could overflow where the call does not, as `exp(a)` can in `exp(a - b)` and `exp(x)` in
/// `tanh(x)`. Parts that are known to be bounded cannot, and neither can a power of one exponential. So the whole
/// argument of any other `exp` becomes one atom.
fn avoid_growth(context: &Context<'_>, dag: &Dag, calls: &mut Calls) {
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
fn read_arguments(source: &Dag) -> (Dag, Calls) {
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
            .filter_map(|edge| negated_if(forms.get(&edge.node())?, edge.is_negated()))
            .collect();
        let image = new.push(op, arguments);
        // Adding the node may have folded the call away, or moved a sign out of its argument.
        if let (Some(family), [linear]) = (op.operator().and_then(family), &operands[..])
            && new.op(image.node()) == op
            && let Some(linear) = negated_if(linear, new.arguments(image.node()) != arguments)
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

/// The linear form of one term.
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

/// `None` as for [`scaled`].
fn negated_if(linear: &Linear, negated: bool) -> Option<Linear> {
    scaled(linear, &Rational::from(if negated { -1 } else { 1 }))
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
fn groups(calls: &Calls) -> Vec<Vec<usize>> {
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
        if !group.is_empty() {
            groups.push(group);
        }
    }
    groups
}

/// A function of a sum, from calls on its terms alone. Each term is an angle or an exponent, and its multiple.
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
