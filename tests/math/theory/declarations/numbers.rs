//! Terms are read in their theory's numbers, by every path.

use eqsat::extract::FlatGraph;
use eqsat::math::{Numbers, Options, RuleGroups, Rules, Simplifier, Width, infix};
use eqsat::{Analysis, Rewrite, Term};

use super::{Graph, assert_smallest, graph, rules, run, smallest};

const NIBBLES: &str = "numbers bits 4  fold (+ ?a ?b) = (bvadd ?a ?b)  ones: (and ?a -1) => ?a";

#[test]
fn only_declared_operators_fold() {
    let text = "numbers integer  fold (/ ?a ?b) = (quot ?a ?b)  fold (- ?a) = (- ?a)  fold WIDTH = 8";
    let cases =
        [("(/ -7 2)", "-3"), ("(/ 7 0)", "(/ 7 0)"), ("(+ 1 2)", "(+ 1 2)"), ("(- (/ WIDTH 2))", "-4")];
    assert_smallest(text, &cases);
    assert_smallest(
        NIBBLES,
        &[("(+ 15 1)", "0"), ("(+ 0b11 0x1c)", "15"), ("(and x 0xF)", "x"), ("(f -2 18)", "(f 14 2)")],
    );
}

#[test]
fn truths_are_constants_only_where_a_fold_gives_one() {
    assert_smallest(
        "numbers integer  no: false => 0  same: (< ?a ?a) => false  f: (f 0) => y",
        &[("(f (< x x))", "y")],
    );
    assert_smallest(
        "numbers integer  fold (< ?a ?b) = (< ?a ?b)  fold (! ?a) = (not ?a)",
        &[("(! (< 1 2))", "false")],
    );
    assert_smallest(
        "numbers none  fold yes = true  fold no = false  fold (~ ?a) = (not ?a)",
        &[("(~ yes)", "no")],
    );
}

#[test]
fn under_none_every_atom_is_a_symbol() {
    let text = "numbers none  same: (eq ?a ?a) => yes  one: 1 => 2  leaf: (atom ?a) => yes if (symbol ?a)";
    let unchanged = ["(eq 2 2.0)", "(eq (- x) (neg x))", "(3 1/0 2x 0xff)", "(atom (f x))"];
    assert_smallest(text, &unchanged.map(|input| (input, input)));
    assert_smallest(text, &[("(eq 2 |2|)", "yes"), ("(eq 1 2)", "yes"), ("(atom 2.0)", "yes")]);
    assert!(graph(&rules(text)).analysis.is_inert());

    let mut egraph = graph(&rules("numbers none  fact s by union  fact s (f ?a ?b) = (set ?a ?b)"));
    let root = egraph.add_expr("(f 2 2.0)").unwrap();
    assert_eq!(egraph.fact("s", root).unwrap().unwrap().to_string(), "(set |2| |2.0|)");
}

#[test]
fn infix_is_read_in_the_domain() {
    let bytes = Numbers::Bits(Width::new(8).unwrap());
    for (numbers, text, prefix, printed) in [
        (Numbers::Integer, "min(7/2, abs(-3))", "(min (/ 7 2) (abs -3))", "min(7/2, abs(-3))"),
        (bytes, "0xff + -1", "(+ 255 255)", "255 + 255"),
        (Numbers::None, "2 == 2.0", "(== 2 2.0)", "2 == 2.0"),
    ] {
        let term = infix::parse_in(text, numbers).unwrap();
        assert_eq!((term.to_string(), infix::to_text(&term).unwrap()), (prefix.into(), printed.into()));
        assert_eq!(term, numbers.parse(prefix).unwrap());
    }
    assert_eq!(infix::parse_in("x + 1.5", Numbers::Integer).unwrap_err().position().unwrap().column, 5);
}

#[test]
fn the_simplifier_reads_text_and_converts_terms() {
    let simplifier = Simplifier::with(rules(NIBBLES), Options::default());
    assert_eq!(simplifier.simplify("(+ 0xf 2)").unwrap().term.to_string(), "1");
    assert_eq!(
        simplifier.simplify(&"(f -1)".parse::<Term<_>>().unwrap()).unwrap().term.to_string(),
        "(f 15)"
    );
    assert!(simplifier.simplify(&"1/2".parse::<Term<_>>().unwrap()).is_err());
    assert_eq!(simplifier.prove("(and x (+ 7 0x8))", "x").unwrap().rewrite_count(), 2);
}

#[test]
fn a_saved_graph_keeps_spellings_and_subsumed_nodes() {
    let lower = rules("numbers none  square: (sq ?a) => (* ?a ?a) subsume");
    let mut egraph = graph(&lower);
    let root = egraph.add_expr("(list 2 (sq 2.0))").unwrap();
    run(&mut egraph, &lower);
    let json = FlatGraph::new(&egraph, &[root], |_| Ok(1.0)).unwrap().to_json().unwrap();

    let raise = rules("numbers none  back: (* ?a ?a) => (sq ?a)");
    let mut egraph = graph(&raise);
    let saved = FlatGraph::from_json_with(&json, |atom, arity| Numbers::None.read(atom, arity)).unwrap();
    let root = saved.add_to(&mut egraph).unwrap().roots()[0];
    run(&mut egraph, &raise);
    assert_eq!(smallest(&egraph, root), "(list 2 (* 2.0 2.0))");
}

#[test]
fn files_given_together_share_their_declarations() {
    let mut together: Rules = rules("wrap: (f 16) => y");
    together
        .add_text(NIBBLES)
        .unwrap()
        .add_text(NIBBLES)
        .unwrap()
        .add_rule("g", "(g 0xf)", "z", None)
        .unwrap();
    let simplifier = Simplifier::with(together.clone(), Options::default());
    assert_eq!(simplifier.simplify("(h (f 0) (g -1))").unwrap().term.to_string(), "(h y z)");

    let mut with_code = rules("");
    with_code.add_rewrite(Rewrite::new("own", "(f -1)", "y").unwrap());
    assert!(with_code.add_text(NIBBLES).unwrap_err().message().ends_with("add `numbers bits 4` before it"));
    let error = together.add_named_text("more.rules", "\nnumbers bits 8").unwrap_err();
    assert_eq!(
        error.to_string(),
        "more.rules:2:9: `numbers bits 8` disagrees with the earlier `numbers bits 4`"
    );
    assert_eq!(together.theory().to_string(), "numbers bits 4\nfold (+ ?a ?b) = (bvadd ?a ?b)\n");
    let error =
        Rules::<eqsat::math::MathAnalysis>::from(RuleGroups::default()).add_text(NIBBLES).unwrap_err();
    assert!(error.message().starts_with("the built-in rules are about real numbers"), "{error}");
}

#[test]
fn a_graph_adopts_a_theory_only_where_nothing_is_lost() {
    let integers = rules("numbers integer  fold (/ ?a ?b) = (div ?a ?b)");
    let mut egraph = Graph::default();
    let root = egraph.add_expr("(f (/ 7 2))").unwrap();
    let mut folded = egraph.clone();
    run(&mut egraph, &integers);
    assert_eq!(smallest(&egraph, root), "(f 3)");

    let extended = rules("numbers integer  fold (/ ?a ?b) = (div ?a ?b)  fold (f ?a) = (* ?a ?a)");
    run(&mut egraph, &extended);
    run(&mut egraph, &integers);
    assert_eq!(smallest(&egraph, root), "9");

    folded.rebuild().unwrap();
    let error = folded.adopt_theory(integers.theory()).unwrap_err();
    assert!(
        error.message().starts_with("this graph has `numbers real`, but the rules have `numbers integer`")
    );
    assert!(egraph.adopt_theory(rules("numbers integer  fold (/ ?a ?b) = (quot ?a ?b)").theory()).is_err());
}
