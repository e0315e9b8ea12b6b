//! Each mistake is reported at the part of the text that has it.

use eqsat_engine::ErrorKind;

use crate::theory::{Rules, Theory};

const PRELUDE: &str = "numbers integer\nfact low by max\nfact free by union\n";

/// Checks that a line after the [`PRELUDE`] is refused with this message, at the place where `^` stands in it.
#[track_caller]
fn assert_refused(marked_line: &str, message: &str) {
    let column = 1 + marked_line.find('^').unwrap();
    let text = format!("{PRELUDE}{}", marked_line.replace('^', ""));
    let error = text.parse::<Rules>().unwrap_err().to_string();
    assert!(error.starts_with(&format!("4:{column}: ")) && error.ends_with(message), "{error}");
}

#[test]
fn a_value_of_the_wrong_type_is_pointed_at() {
    assert_refused("fold (f ?a) = (+ ?a ^true)", "`true` is a truth value, but a number is needed here");
    assert_refused(
        "fold (f ?a) = (if ^(low ?a) 1 2)",
        "`(low ?a)` is a number, but a truth value is needed here",
    );
    assert_refused("fold (f ?a) = ^(free ?a)", "`(free ?a)` is a set, but a constant is needed here");
    assert_refused("fold (f ?a) = (= (low ?a) ^(set))", "`(set)` is a set, but a number is needed here");
    assert_refused(
        "fact free (f ?a) = (union (free ?a) ^?a)",
        "`?a` is a constant, but a set or a list is needed here",
    );
    assert_refused(
        "fact low (f ?a) = (if true 1 ^false)",
        "`false` is a truth value, but a number is needed here",
    );
}

#[test]
fn the_clauses_of_a_rule_are_checked_too() {
    assert_refused(
        "r: (f ?a) => ?a if ^(+ ?a 1)",
        "`(+ ?a 1)` is a number, but a truth value is needed here",
    );
    assert_refused(
        "r: (f ?a) => ?b where ?b = ^(free ?a)",
        "is a set, but a constant or a symbol is needed here",
    );
}

#[test]
fn a_wrong_name_or_count_is_pointed_at() {
    assert_refused("fold (f ?a) = (+ 1 ^?b)", "the left side does not bind ?b");
    assert_refused("fold (f ?a) = (+ 1 ^(mod ?a))", "`mod` takes 2 arguments, not 1");
    assert_refused("fold (f ?a) = ^(min ?a)", "`min` takes 2 or more arguments, not 1");
    assert_refused("fold (f ?a) = (low ^3)", "`low` needs a variable of the left side, not `3`");
    assert_refused("fold (f ?a) = (* ?a ^1/2)", "`1/2` is not an integer, as `numbers integer` requires");
    assert_refused("fold (f ?a) = ^(bvadd ?a 1)", "; it needs `numbers bits N`");
}

#[test]
fn depth_is_limited() {
    let nested = |depth| format!("fold (f ?a) = {}?a{}", "(neg ".repeat(depth), ")".repeat(depth));
    assert!(Theory::parse(&nested(63)).is_ok());
    assert_eq!(Theory::parse(&nested(64)).unwrap_err().kind(), ErrorKind::Limit);
}
