//! The unroller and the comparison, against answers worked out from their definitions.

use super::{flat, one_line};
use crate::compare::same_solid;
use crate::printer::print;

#[test]
fn unrolls_each_form_of_list() {
    let cases = [
        (
            "(Fold Union (Tabulate (i 2) (j 2) (Translate ((* 3 i) (- 1 j) (/ (cos (* 60 j)) 2)) Cube)))",
            "(Union (Translate (0 1 0.5) Cube) (Translate (0 0 0.25) Cube) \
             (Translate (3 1 0.5) Cube) (Translate (3 0 0.25) Cube))",
        ),
        (
            "(Fold Inter (Map2 Scale (Concat (List (List (1 2 3)) (Tabulate (i 2) (i 5 (sin 90))))) (Repeat 3 Unit)))",
            "(Inter (Scale (1 2 3) Cube) (Scale (0 5 1) Cube) (Scale (1 5 1) Cube))",
        ),
        (
            "(Fold Union (Tabulate (i 2) (Scale (i 1 1) (Fold Union (Tabulate (i 1) (Trans i 0 0 Cube))))))",
            "(Union (Scale (0 1 1) (Translate (0 0 0) Cube)) (Scale (1 1 1) (Translate (0 0 0) Cube)))",
        ),
        (
            "(Fold Union (Map2 Diff (List Cube Sphere) (Repeat 2 Hexagon)))",
            "(Union (Diff Cube Hexagon) (Diff Sphere Hexagon))",
        ),
        ("(Diff (Diff Cube Sphere) Hexagon Cylinder)", "(Diff Cube (Union Sphere Hexagon Cylinder))"),
    ];
    for (program, model) in cases {
        assert_eq!(one_line(&print(&flat(program))), model);
    }
}

fn are_same(a: &str, b: &str) -> bool {
    let verdict = same_solid(&flat(a), &flat(b), 0.01);
    assert_eq!(verdict, same_solid(&flat(b), &flat(a), 0.01), "{a} and {b}");
    verdict
}

#[test]
fn accepts_other_spellings_of_a_solid() {
    let pairs = [
        ("(Union Cube (Union Sphere Hexagon))", "(Union Hexagon Cube Sphere Cube)"),
        (
            "(Translate (1 0 0) (Union Cube Sphere))",
            "(Union (Translate (1 0 0) Sphere) (Translate (1.009 0 0) Cube))",
        ),
        ("(Rotate (0 0 90) (Translate (2 0 0) Cube))", "(Translate (0 2 0) (Rotate (0 0 90) Cube))"),
        ("(Rotate (0 90 0) (Translate (2 0 0) Cube))", "(Translate (0 0 -2) (Rotate (0 90 0) Cube))"),
        (
            "(Rotate (90 0 90) (Translate (0 2 0) Cube))",
            "(Translate (0 0 2) (Rotate (0 0 90) (Rotate (90 0 0) Cube)))",
        ),
        ("(Scale (2 3 4) (Translate (1 1 1) Cube))", "(Translate (2 3 4) (Scale (2 3 4) Cube))"),
        ("(Diff (Scale (1 1 1) (Diff Cube Sphere)) Hexagon)", "(Diff Cube (Union Hexagon Sphere))"),
    ];
    for (a, b) in pairs {
        assert!(are_same(a, b), "{a} is {b}");
    }
}

#[test]
fn rejects_other_solids() {
    let pairs = [
        ("Cube", "Sphere"),
        ("Cube", "(Translate (0 0.011 0) Cube)"),
        ("Cube", "(Scale (1 1 1.011) Cube)"),
        ("(Diff Cube Sphere)", "(Diff Sphere Cube)"),
        ("(Union Cube Sphere)", "(Inter Cube Sphere)"),
        ("(Union Cube Sphere)", "(Union Cube Sphere Hexagon)"),
        ("(Union Cube Cube Sphere)", "(Union Cube (Translate (5 0 0) Cube) Sphere)"),
        ("(Diff Cube (Diff Sphere Hexagon))", "(Diff (Diff Cube Sphere) Hexagon)"),
        ("(Translate (100 0 0) Cube)", "(Rotate (0 0 0.01) (Translate (100 0 0) Cube))"),
        ("(Rotate (90 0 90) Cube)", "(Rotate (90 0 0) (Rotate (0 0 90) Cube))"),
        ("(Scale (1e200 1 1) (Scale (1e200 1 1) Cube))", "Cube"),
    ];
    for (a, b) in pairs {
        assert!(!are_same(a, b), "{a} is not {b}");
    }
}
