//! The flat form and the shared one.

use eqsat_engine::proof::Reason;

use crate::support::{prove, term};

#[test]
fn a_flat_step_says_where_it_applies() {
    let steps = prove("ab: a => b", "(f c (g a) a)", "(f c (g b) b)").flatten().unwrap();
    let places: Vec<_> = steps.iter().map(|step| (&step.position[..], step.term.clone())).collect();
    assert_eq!(places, [(&[1, 0][..], term("(f c (g b) a)")), (&[2][..], term("(f c (g b) b)"))]);
    assert!(steps.iter().all(|step| step.reason == Reason::Rule("ab".into()) && !step.backward));
}

#[test]
fn the_shared_form_proves_a_repeated_part_once() {
    let proof = prove("ab: a => b", "(f (g a) (g a))", "(f (g b) (g b))");
    let expected = "lemma 1: a\n  = b  by ab\nlemma 2: (g a)\n  = (g b)  by lemma 1\n\
                    (f (g a) (g a))\n= (f (g b) (g b))  by lemma 2, lemma 2";
    assert_eq!(proof.to_shared_text(), expected);
}

#[test]
fn the_shared_form_names_large_terms_apart_from_their_symbols() {
    let large = "(k t0 b c d e f g h i j l |m n|)";
    let proof = prove("fg: (f ?x) => (g ?x)", &format!("(f {large})"), &format!("(g {large})"));
    assert_eq!(proof.to_shared_text(), format!("let t1 = {large}\n(f t1)\n= (g t1)  by fg"));
}
