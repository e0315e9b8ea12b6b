//! Our own expressions and the public corpus: total size, and no value changed.

use eqsat::math::{Math, Simplifier};

use crate::common::shared;
use crate::support::random::Random;
use crate::support::reference::Tally;
use crate::term;

/// Checks the total size of the results against `own_most`, and for the public corpus against `public_most`.
fn assert_total_sizes(simplifier: &Simplifier, own_most: u64, public_most: u64) {
    let size = checked_total_size(simplifier, include_str!("../../inputs/expressions.txt"));
    assert!(size <= own_most, "{size}");
    let Some(path) = shared("corpus/expressions.txt") else { return };
    let size = checked_total_size(simplifier, &std::fs::read_to_string(path).unwrap());
    assert!(size <= public_most, "{size}");
}

/// Simplifies each line, checks every result, and returns their total size.
fn checked_total_size(simplifier: &Simplifier, text: &str) -> u64 {
    let inputs: Vec<_> = text.lines().map(term).collect();
    let mut tally = Tally::default();
    let results = simplifier.simplify_all(&inputs).into_iter().map(|result| result.unwrap().term);
    let sizes = inputs.iter().zip(results).map(|(input, result)| {
        let names = input
            .nodes()
            .filter_map(|(op, _)| if let Math::Symbol(name) = op { Some(name.as_str()) } else { None });
        let points = Random::new(1).points(&names.collect::<Vec<_>>(), 40);
        assert_eq!(tally.find_change(input, &result, &points), None);
        assert!(result.tree_size() <= input.tree_size());
        result.tree_size()
    });
    let size = sizes.sum();
    tally.assert_mostly_decided();
    size
}

#[test]
fn the_corpus_gets_small_and_keeps_its_values() {
    assert_total_sizes(&Simplifier::new(), 125, 4668);
}

#[test]
fn identities_and_fractions_get_small_and_keep_their_values() {
    for (name, most) in [("corpus/identities.txt", 1060), ("corpus/fractions.txt", 1650)] {
        let Some(path) = shared(name) else { return };
        let size = checked_total_size(&Simplifier::new(), &std::fs::read_to_string(path).unwrap());
        assert!(size <= most, "{name}: {size}");
    }
}

#[test]
fn the_corpus_keeps_its_values_in_a_shared_graph() {
    assert_total_sizes(&Simplifier::new().with_shared_graph(true), 160, 5600);
}
