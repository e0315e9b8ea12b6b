//! Reading and writing s-expressions.

use eqsat_engine::{EGraph, Pattern, Symbol, Term, TermBuilder, define_language};
use proptest::prelude::*;

use crate::support::{ground_text, seeded};

define_language! {
    enum Toy { Add = "+" / 2, Nil = "nil", Number(i64), Name(Symbol) }
}

fn parse(text: &str) -> Term<Symbol> {
    text.parse().unwrap()
}

#[test]
fn bad_text_is_an_error_with_line_and_column() {
    for (text, start) in [
        ("(f a))", "1:6: this bracket closes nothing"),
        ("(f a) b", "1:7: expected one expression"),
        ("\r\n\r (f a", "3:2: this bracket is never closed"),
        ("()", "1:1: a list needs an operator"),
        ("((f) a)", "1:2: a list must start with a name"),
        (" ; nothing", "1:11: expected an expression"),
        ("(λ a]", "1:5: this bracket has another shape"),
        ("(f |a)", "1:4: this `|` is never closed"),
        ("(f \"a\")", "1:4: a string is not a term"),
        ("(f ?x)", "1:4: `?x` is a pattern variable"),
        ("(f a\0)", "1:5: unexpected control character U+0000"),
        ("(let ((a 1 2)) a)", "1:7: a `let` and each binding need one expression"),
        ("(let ((a 1) b) a)", "1:13: expected a binding"),
    ] {
        let error = Term::<Symbol>::parse(text).unwrap_err().to_string();
        assert!(error.starts_with(start), "{text}: {error}");
    }
}

#[test]
fn a_typed_language_refuses_what_it_lacks() {
    assert_eq!(
        Term::<Toy>::parse("(+ 1 2 3)").unwrap_err().to_string(),
        "1:2: the language has no `+` with 3 children"
    );
    assert_eq!(
        EGraph::<Toy>::default().add(&Toy::Add, &[]).unwrap_err().message(),
        "`+` cannot have 0 children"
    );
    assert_eq!(Term::<Toy>::parse("(+ nil |nil|)").unwrap().node_count(), 3);
}

#[test]
fn let_binds_in_parallel_and_let_star_in_sequence() {
    assert_eq!(parse("(let ([a (f b)] [b (g a)]) (h a b))"), parse("(h (f b) (g a))"));
    assert_eq!(parse("(h (let* ((a (f a)) (a (g a))) a) a)"), parse("(h (g (f a)) a)"));
    assert_eq!(parse("(let x (f y) x)").node_count(), 4);
    assert_eq!(parse("(h (f t0) (f t0))").to_shared_text(), "(let ((t1 (f t0))) (h t1 t1))");
}

#[test]
fn a_pattern_tells_variables_from_symbols() {
    let pattern = Pattern::<Symbol>::parse("(f ?x |?x| ?x)").unwrap();
    assert_eq!((pattern.variables().count(), pattern.to_string().as_str()), (1, "(f ?x |?x| ?x)"));
}

fn assert_name_survives(name: &str) {
    let mut builder = TermBuilder::new();
    let leaf = builder.push(Toy::Name(name.into()), &[]).unwrap();
    let root = builder.push(Toy::Add, &[leaf, leaf]).unwrap();
    let term = builder.build(root);
    assert_eq!(term.to_string().parse(), Ok(term.clone()), "{term}");
    assert_eq!(term.to_string().lines().count(), 1);
}

#[test]
fn awkward_names_parse_back_as_themselves() {
    ["a b", "a)", "?x", "1", "λ", "\"", "'", "|", "a|b", "\\", "", ";", "nil", "a\nb", "\0"]
        .into_iter()
        .for_each(assert_name_survives);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn any_name_parses_back_as_itself(name in "(?s).{0,6}|[|\\\\\"nr0 ]{0,6}") {
        assert_name_survives(&name);
    }

    #[test]
    fn both_printed_forms_parse_back(text in ground_text()) {
        let term = parse(&text);
        prop_assert_eq!(term.to_string(), text);
        prop_assert_eq!(parse(&term.to_shared_text()), term);
    }
}
