//! The public corpus: total size, and no value changed.

use eqsat::math::Simplifier;

use crate::common::shared;
use crate::random::Random;
use crate::reference::find_change;
use crate::term;

/// Simplifies the corpus, checks every result, and returns their total size.
fn checked_total_size(simplifier: &Simplifier) -> Option<u64> {
    let text = std::fs::read_to_string(shared("corpus/expressions.txt")?).unwrap();
    let inputs: Vec<_> = text.lines().map(term).collect();
    let points = Random::new(1).points(&["x", "y", "z", "t", "a", "b"], 40);
    let results = simplifier.simplify_all(&inputs).into_iter().map(|result| result.unwrap().term);
    let sizes = inputs.iter().zip(results).map(|(input, result)| {
        assert_eq!(find_change(input, &result, &points), None);
        assert!(result.tree_size() <= input.tree_size());
        result.tree_size()
    });
    Some(sizes.sum())
}

#[test]
fn the_corpus_gets_small_and_keeps_its_values() {
    let Some(size) = checked_total_size(&Simplifier::new()) else { return };
    assert!(size <= 4750, "{size}");
}

#[test]
fn the_corpus_keeps_its_values_in_a_shared_graph() {
    let Some(size) = checked_total_size(&Simplifier::new().with_shared_graph(true)) else { return };
    assert!(size <= 5600, "{size}");
}
