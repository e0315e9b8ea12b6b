//! A mistake in a theory gets its line, column and cause.

use eqsat::math::{MathAnalysis, Rules, parse_rules};
use eqsat::{RuleSet, Symbol};

#[test]
fn each_mistake_is_placed_and_explained() {
    let deep = format!("fold (f ?a) = {}?a{}", "(abs ".repeat(100_000), ")".repeat(100_000));
    let cases = [
        ("numbers natural", "1:9: `natural` is no number domain"),
        ("numbers bits 129", "1:14: expected a number of bits from 1 to 128"),
        ("numbers", "1:8: expected real, integer, bits N or none"),
        ("numbers integer\nnumbers none", "2:9: `numbers none` disagrees with the earlier `numbers integer`"),
        ("prune leaves", "1:7: expected `constants` after `prune`"),
        (
            "numbers integer\nfold (/ ?a ?b) = (/ ?a ?b)",
            "2:18: fold: `/` is neither a fact nor a primitive of `numbers integer`; div",
        ),
        (
            "numbers integer\nfold (f ?a) = (bvnot ?a)",
            "2:15: fold: `bvnot` is neither a fact nor a primitive of `numbers integer`; it needs",
        ),
        ("fold (f ?a) = (+ ?a ?b)", "1:21: fold: the left side does not bind ?b"),
        ("fold (f ?a) = (+ ?a x)", "1:21: fold: `x` has no value"),
        ("fold (f ?a) (+ ?a 1)", "1:13: fold: expected `=`"),
        ("fold (f ?a) = (+ ?a", "1:15: fold: this bracket is never closed"),
        ("fold (f (g ?a)) = 1", "1:9: fold: an operand here is a variable or a leaf"),
        ("fold ?a = 1", "1:6: fold: expected an operator"),
        ("fold (f ?a) = (abs ?a 1)", "1:15: fold: `abs` takes 1 argument, not 2"),
        (
            "fold (f ?a) = (+ (< ?a 1) 1)",
            "1:18: fold: `(< ?a 1)` is a truth value, but a number is needed here",
        ),
        ("numbers none  fold (f ?a) = 1", "1:29: fold: `numbers none` has no numbers to fold to"),
        ("numbers integer  fold (f ?a) = 0.5", "1:32: fold: `0.5` is not an integer"),
        ("fact low by least", "1:13: fact `low`: expected a join"),
        ("fact low by max\nfact low by min", "2:6: fact `low` was declared `by max` earlier"),
        ("fact low (f ?a) = 0", "1:6: fact `low` has no join"),
        (
            "fact s by union  fact s (f ?a) = 0",
            "1:34: fact `s`: `0` is a number, but a set or a list is needed",
        ),
        (
            "fact low by max  r: (f ?a) => ?a if (> (lwo ?a) 0)",
            "1:40: rule `r`: `lwo` is neither a fact nor a primitive",
        ),
        (
            "fact low by max  r: (f ?a) => ?a if (> (low (g ?a)) 0)",
            "1:45: rule `r`: `low` needs a variable of the left side",
        ),
        (
            "numbers integer  r: (f ?a) => ?a if (+ ?a 1)",
            "1:37: rule `r`: `(+ ?a 1)` is a number, but a truth value is needed",
        ),
        ("numbers integer  r: (f 1/2) => 0", "1:24: rule `r`: `1/2` is not an integer"),
        ("numbers bits 8  r: (f 0xg) => 0", "1:23: rule `r`: `0xg` is not a number"),
        ("r: (f ?a) => ?c where ?c (+ ?a 1)", "1:23: rule `r`: expected a variable and `=`"),
        ("r: (f ?a) => ?a where ?a = 1", "1:23: rule `r`: ?a is bound already"),
        (
            "r: (f ?a) => ?c where ?c = (+ ?d 1) where ?d = 1",
            "1:31: rule `r`: the left side does not bind ?d",
        ),
        (
            "r: (f ?a) => ?c where ?c = (set 1)",
            "1:28: rule `r`: `(set 1)` is a set, but a constant or a symbol is needed",
        ),
        (
            "r: (f ?a) => ?c where ?c = 1 if ?a = ?c",
            "1:38: rule `r` computes ?c, so `if A = B` cannot use it",
        ),
        ("r: (f ?a) <=> (g ?a) subsume", "1:22: rule `r`: `where` and `subsume` need a direction"),
        ("r: ?a => (f ?a) subsume", "1:17: rule `r` has no node to subsume"),
        ("phase\nr: a => b", "2:1: expected a name after `phase`"),
        ("phase grow -1", "1:12: expected a whole number of iterations"),
        (&deep, "1:335: fold: an expression may nest 64 deep"),
    ];
    let message =
        |text: &str| text.parse::<Rules>().map_or_else(|error| error.to_string(), |_| "no error".into());
    let wrong: Vec<_> = cases
        .iter()
        .map(|(text, start)| (start, message(text)))
        .filter(|(start, found)| !found.starts_with(*start))
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn a_reader_that_keeps_no_theory_refuses_one() {
    let error = parse_rules::<MathAnalysis>("r: a => b\nnumbers integer").unwrap_err();
    assert!(error.to_string().starts_with("2:1: a declaration needs `math::Rules`"), "{error}");
    let error = RuleSet::<Symbol>::parse("r: (f ?a) => ?c where ?c = 1").unwrap_err();
    assert!(error.to_string().starts_with("1:28: rule `r`: this language has no expressions"), "{error}");
}

#[test]
fn damaged_theories_are_errors_and_not_panics() {
    let whole = include_str!("../../../../examples/theories/lambda.rules");
    let words: Vec<&str> =
        whole.lines().filter(|line| !line.starts_with(';')).flat_map(str::split_whitespace).collect();
    let (mut rng, mut refused) = (fastrand::Rng::with_seed(4), 0);
    for _ in 0..60 {
        let mut damaged = words.clone();
        damaged[rng.usize(..words.len())] = words[rng.usize(..words.len())];
        if let Err(error) = damaged.join(" ").parse::<Rules>() {
            assert!(error.position().is_some(), "{error}");
            refused += 1;
        }
    }
    assert!(refused > 30);
}
