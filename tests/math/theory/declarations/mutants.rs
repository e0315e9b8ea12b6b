//! `check_rules` on altered copies of the integer and bit-vector rules, against an evaluator of their own.

use std::collections::BTreeMap;

use eqsat::math::{Finding, Options, Rules, check_rules};
use eqsat::{Symbol, Term};
use fastrand::Rng;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::check::{BITS, INTEGER};
use super::primitives::{bit_vector_reference, integer_reference};
use crate::theory::rules::mutants;

const WIDTH: u32 = 4;
const POINTS: usize = 4000;

type Point = BTreeMap<String, BigInt>;

/// The value of a side, or with `is_clause` of a guard or a `where` expression. A variable stands for a number, whose
/// bounds and divisor are itself. Whether it is known to be a number says nothing of its value, so such tests pass.
fn value(term: &Term<Symbol>, point: &Point, is_bits: bool, is_clause: bool) -> Option<BigInt> {
    let truth = |value: &BigInt| !value.is_zero();
    let wrap = |value: BigInt| if is_bits { value.mod_floor(&(BigInt::one() << WIDTH)) } else { value };
    let outcome = term.fold(|op, children: &[Option<BigInt>]| {
        let (name, children) = (op.as_str(), children.iter().cloned().collect::<Option<Vec<_>>>()?);
        let (Some(a), Some(b)) = (children.first(), children.last()) else {
            return Some(point.get(name).cloned().unwrap_or_else(|| wrap(name.parse().unwrap())));
        };
        Some(match name {
            "low" | "high" => a.clone(),
            "divisor" => integer_reference("abs", a, b)?,
            "gcd" => a.gcd(b),
            "number" | "not" => BigInt::one(),
            "boolean" => (a.is_zero() || a.is_one()).into(),
            "and" | "&&" => children.iter().all(truth).into(),
            "or" | "||" => children.iter().any(truth).into(),
            "!" => a.is_zero().into(),
            "select" | "ite" => children[if truth(a) { 1 } else { 2 }].clone(),
            "/" | "%" if !is_clause => {
                integer_reference(if name == "/" { "div" } else { "mod" }, a, b).unwrap_or_default()
            }
            _ if name.starts_with("bv") => {
                bit_vector_reference(name, &wrap(a.clone()), &wrap(b.clone()), WIDTH)
            }
            _ => integer_reference(name, a, b)?,
        })
    });
    outcome.map(wrap)
}

/// Whether the sides of a rule differ at some point that its clauses allow.
fn is_false(rule: &str, is_bits: bool) -> bool {
    let term = |text: &str| text.replace('?', "_").parse::<Term<Symbol>>().unwrap();
    let (left, rest) = rule.split_once(": ").unwrap().1.split_once(" => ").unwrap();
    let (rest, guard) = rest.split_once(" if ").unwrap_or((rest, "1"));
    let mut parts = rest.split(" where ");
    let (left, right, guard) = (term(left), term(parts.next().unwrap()), term(guard));
    let clauses: Vec<_> =
        parts.map(|part| part.split_once(" = ").unwrap()).map(|(name, text)| (name, term(text))).collect();
    let mut rng = Rng::with_seed(3);
    let mut differs = || {
        let reach = rng.i64(1..16);
        let variables = left.nodes().map(|(op, _)| op.to_string()).filter(|name| name.starts_with('_'));
        let mut point: Point = variables
            .map(|name| {
                (
                    name,
                    if is_bits { rng.i64(..).rem_euclid(1 << WIDTH) } else { rng.i64(-reach..=reach) }.into(),
                )
            })
            .collect();
        for (name, clause) in &clauses {
            let computed = value(clause, &point, is_bits, true)?;
            point.insert(name.replace('?', "_"), computed);
        }
        value(&guard, &point, is_bits, true).filter(|holds| !holds.is_zero())?;
        Some(value(&left, &point, is_bits, false) != value(&right, &point, is_bits, false))
    };
    (0..POINTS).any(|_| differs() == Some(true))
}

fn assert_refutes_false_mutants(theory: &str, is_bits: bool, swaps: &str) {
    let text = theory.replace("\n    ", " ").replace("<=>", "=>").replace(" subsume\n", "\n");
    let is_skipped = |line: &str| [";", "phase", "schedule"].iter().any(|start| line.starts_with(start));
    let lines = text.lines().filter(|line| !is_skipped(line));
    let (rules, declarations): (Vec<_>, Vec<_>) = lines.partition(|line| line.contains(" => "));
    assert!(rules.iter().all(|rule| !is_false(rule, is_bits)));
    let mutants: Vec<String> = rules.iter().flat_map(|rule| mutants(rule, swaps)).collect();
    let compiled: Rules = [declarations.join("\n"), mutants.join("\n")].join("\n").parse().unwrap();
    let checks = check_rules(&compiled, &Options::default()).unwrap();
    assert_eq!(checks.len(), mutants.len());

    let (mut false_count, mut missed, mut alarms) = (0, Vec::new(), Vec::new());
    for (mutant, check) in mutants.iter().zip(checks) {
        let is_false = is_false(mutant, is_bits);
        false_count += usize::from(is_false);
        match (is_false, check.finding == Finding::Wrong) {
            (true, false) => missed.push(format!("{mutant}: {check}")),
            (false, true) => alarms.push(format!("{mutant}: {check}")),
            _ => {}
        }
    }
    println!("{false_count} false mutants, of which {} were missed:\n{}", missed.len(), missed.join("\n"));
    assert!(alarms.is_empty(), "\n{}", alarms.join("\n"));
    assert!(false_count >= 100 && missed.len() * 50 <= false_count);
}

#[test]
fn check_refutes_false_integer_mutants_and_no_true_ones() {
    assert_refutes_false_mutants(
        INTEGER,
        false,
        "+ -,* +,/ %,div mod,min max,< <=,> >=,== !=,0 1,?a ?b,?j ?k",
    );
}

#[test]
fn check_refutes_false_bit_vector_mutants_and_no_true_ones() {
    let swaps = "bvadd bvsub,bvmul bvadd,bvand bvor,bvxor bvor,bvshl bvlshr,bvneg bvnot,bvudiv bvurem,0 1,-1 1,?a ?b,?j ?k";
    assert_refutes_false_mutants(&BITS.replace("bits 32", &format!("bits {WIDTH}")), true, swaps);
}
