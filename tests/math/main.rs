//! Tests of the mathematics, in a folder for each of its layers.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod algebra;
mod codegen;
mod layers;
mod numbers;
mod optimize;
mod simplify;
mod support;
mod theory;
mod verify;

use eqsat::Term;
use eqsat::math::{Math, Simplifier};

fn term(text: &str) -> Term<Math> {
    text.parse().unwrap()
}

/// Checks that each input simplifies to exactly its partner.
#[track_caller]
fn assert_results(simplifier: &Simplifier, cases: &[(&str, &str)]) {
    let results =
        cases.iter().map(|&(input, wanted)| (input, wanted, simplifier.simplify(input).unwrap().term));
    let misses: Vec<String> = results
        .filter(|(_, wanted, got)| got.to_string() != *wanted)
        .map(|(input, wanted, got)| format!("{input} gave {got}, not {wanted}"))
        .collect();
    assert!(misses.is_empty(), "\n{}", misses.join("\n"));
}

/// Checks that each input comes back as it is.
#[track_caller]
fn assert_unchanged(simplifier: &Simplifier, inputs: &[&str]) {
    assert_results(simplifier, &inputs.iter().map(|&input| (input, input)).collect::<Vec<_>>());
}
