//! What is valid in its number domain but cannot be what was meant gets a warning, and nothing else does.

use super::{assert_smallest, rules};

fn warnings(text: &str) -> Vec<String> {
    rules(text).warnings().iter().map(ToString::to_string).collect()
}

#[track_caller]
fn assert_warnings(declarations: &str, cases: &[(&str, &str, &str)]) {
    for (line, start, advice) in cases {
        let found = warnings(&format!("{declarations}\n{line}"));
        assert!(
            matches!(&found[..], [only] if only.starts_with(start) && only.contains(advice)),
            "{line}: {found:?}"
        );
    }
}

#[test]
fn without_numbers_what_needs_one_gets_a_warning() {
    let always = [
        (
            "r: (f ?a ?b) => ?c where ?c = (+ ?a ?b)",
            "2:31: rule `r`: ?a never has a value",
            "`numbers integer`",
        ),
        (
            "r: (f ?a) => ?c where ?c = (neg ?a) if (< ?c 0)",
            "2:28: rule `r`: ?a never",
            "a numeral is a symbol",
        ),
        ("r: (f ?a) <=> (g ?a) if (not (even ?a))", "2:25: rule `r`: ?a never", "a numeral is a symbol"),
        ("r: (f ?a) => ?a if (number ?a)", "2:20: rule `r`: ?a never", "a numeral is a symbol"),
        ("r: (f ?a) => ?a if (!= ?a 0)", "2:20: rule `r`: `(!= ?a 0)` compares constants", "distinct"),
        (
            "r: (f ?a) => ?a if (distinct 0 ?a)",
            "2:20: rule `r`: `(distinct 0 ?a)` compares",
            "(distinct ?a ?b)",
        ),
        ("r: (f ?a) => ?a if (member ?a (set x 1))", "2:20: rule `r`: under", "write |1|"),
        ("fact low by max  fact low ?n = ?n", "2:32: fact `low`: ?n never", "a numeral is a symbol"),
        (
            "fact n by max  r: (f ?a) => ?a if (< (n ?a) ?a)",
            "2:35: rule `r`: ?a never",
            "a numeral is a symbol",
        ),
        ("fold (less ?a ?b) = (< ?a ?b)", "2:21: fold: ?a never", "a numeral is a symbol"),
    ];
    assert_warnings("numbers none", &always);
    assert_warnings("numbers none  fold yes = true", &always);
    assert_warnings(
        "numbers none",
        &[
            ("r: (f ?a ?b) => ?a if (!= ?a ?b)", "2:23: rule `r`: `(!= ?a ?b)` compares", "(distinct ?a ?b)"),
            ("r: (f ?a ?b) => ?a if (= ?a ?b)", "2:23: rule `r`: `(= ?a ?b)` compares", "`if ?a = ?b`"),
            ("r: (f ?a) => ?a if (not ?a)", "2:20: rule `r`: ?a never", "no fold gives a truth value"),
            ("r: (f ?a) => ?a if (defined ?a)", "2:20: rule `r`: ?a never", "a numeral is a symbol"),
        ],
    );
    let mut one = rules("numbers none");
    one.add_rule("r", "(f ?a ?b)", "?a", Some("(!= ?a ?b)")).unwrap();
    assert!(one.warnings()[0].message().contains("(distinct ?a ?b)"));
}

#[test]
fn without_numbers_what_can_work_gets_none() {
    for text in [
        "r: (f ?a ?b) => ?a if (and (distinct ?a ?b) (symbol ?a) (member ?b (set x |1|)))",
        "fact n by max  fact n ?a = 1  r: (f ?a) => ?c where ?c = (+ (n ?a) 1) if (!= (n ?a) 0)",
        "fact s by union  fact s ?a = (set ?a)  r: (f ?a) => ?c where ?c = (fresh (s ?a))",
        "fold (pick ?c ?a ?b) = (if ?c ?a ?b)  fold yes = true  r: (f ?a ?b) => ?a if (!= ?a ?b)",
    ] {
        assert_eq!(warnings(&format!("numbers none  {text}")), [""; 0]);
    }
}

#[test]
fn a_negative_numeral_keeps_its_sign_beside_a_signed_integer() {
    let facts = "fact low by max  fact low x = -1  fact low (id ?a) = (signed ?a)
        fact signed by max  fact signed ?n = (sbv_to_int ?n)";
    for (guard, passing, failing) in [
        ("(= (sbv_to_int ?a) -1)", "255", "1"),
        ("(< -0x3 (sbv_to_int ?a) 0)", "254", "253"),
        ("(= (* -2 (sbv_to_int ?a)) 6)", "253", "3"),
        ("(= (sbv_to_int ?a) (if (= ?a -1) -1 (+ -2 -2)))", "255", "254"),
        ("(member (sbv_to_int ?a) (set -128 127))", "128", "129"),
        ("(and (= ?a -1) (< (sbv_to_int ?a) 0))", "255", "254"),
        ("(= (sbv_to_int (bvadd ?a (div -2 2))) -128)", "1", "129"),
        ("(<= -1 (low ?a) 0)", "x", "(id 254)"),
    ] {
        let text = format!("numbers bits 8  {facts}  r: (f ?a) => yes if {guard}");
        let [passing, failing] = [passing, failing].map(|operand| format!("(f {operand})"));
        assert_smallest(&text, &[(&passing, "yes"), (&failing, &failing)]);
        assert_eq!(warnings(&text), [""; 0]);
    }
}

#[test]
fn numerals_that_are_no_bit_vectors_get_a_warning() {
    assert_warnings(
        "numbers bits 8",
        &[
            ("r: (and ?a #xff) => ?a", "2:12: `#xff` is a symbol", "write 0xff"),
            ("fold (f #b01) = 1", "2:9: `#b01` is a symbol", "write 0b01"),
            ("r: (f ?a ?b) => ?a if (= (- ?a ?b) -1)", "2:23: rule `r`: -1 wraps", "write (neg 1)"),
            ("r: (f ?a) => ?a if (< -2 (ubv_to_int ?a))", "2:20: rule `r`: -2 wraps", "write (neg 2)"),
        ],
    );
    assert_eq!(warnings("numbers bits 8  r: (f |#xff| #xyz #b) => #b2 ; #xff"), [""; 0]);
    let error = "numbers bits 8  fold (f ?a) = (bvand ?a #x0f)".parse::<eqsat::math::Rules>().unwrap_err();
    assert!(error.message().ends_with("write 0x0f"));
}
