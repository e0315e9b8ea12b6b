//! Errors in the input, and OpenSCAD.

use super::one_line;
use crate::openscad;
use crate::reader::{MAX_DEPTH, read};
use crate::unroll::unroll;

#[test]
fn bad_input_says_where_and_why() {
    let too_deep = format!("{}Cube{}", "(Hull ".repeat(MAX_DEPTH + 1), ")".repeat(MAX_DEPTH + 1));
    let cases = [
        ("", "1:1: expected a solid, but the text ends"),
        ("(Union Cube\n (Trans 1 2 3 Cube)", "1:1: this bracket is never closed"),
        (")", "1:1: this bracket closes nothing"),
        ("(Union Cube]", "1:12: this bracket has another shape than it closes"),
        ("Cube Cube", "1:6: expected one solid, but more text follows it"),
        ("(1 2 3)", "1:1: a model must be a solid"),
        ("(Union Cube\n  (Mirror 1 0 0 Cube))", "2:4: `Mirror` is no operator, finite number or loop index"),
        ("(Trans 1 nan 0 Cube)", "1:10: `nan` is no operator, finite number or loop index"),
        ("(Trans 1 1e999 0 Cube)", "1:10: `1e999` is no operator, finite number or loop index"),
        ("(Trans 1 2 Cube)", "1:1: `Translate` takes a vector or three numbers, and then a solid"),
        ("(Scale (1 2) Cube)", "1:8: `Vector` takes three numbers"),
        ("(Scale (Float) 1 1 Cube)", "1:8: `Float` takes one number"),
        ("(Union)", "1:1: `Union` takes one solid or more"),
        ("(Cube 3)", "1:1: `Cube` takes no arguments or brackets"),
        ("(Union Cube \"Sphere\")", "1:13: a model has no quoted text"),
        ("(Fold Diff (List Cube))", "1:1: `Fold` takes `Union` or `Inter`, and then a list of solids"),
        ("(Fold Union (Repeat 0 Cube))", "1:13: a count must be a whole number from 1 up"),
        ("(Fold Union (Tabulate (i 2.5) Cube))", "1:23: a count must be a whole number from 1 up"),
        (
            "(Union (Fold Union (Tabulate (i 2) Cube)) (Trans i 0 0 Cube))",
            "1:50: `i` is no operator, finite number or loop index",
        ),
        (&too_deep, "1:1: this nests more than 400 levels deep"),
        (
            "(Fold Union (Map2 Scale (List (1 1 1)) (Repeat 2 Cube)))",
            "`Map2 Scale` has lists of 1 and 2 items",
        ),
        ("(Trans (/ 1 0) 0 0 Cube)", "a coordinate with `/` at its top comes to inf"),
        ("(Fold Union (Repeat 1e300 Cube))", "the model unrolls to more than 1000000 parts"),
        ("(Fold Union (Tabulate (i 1e9) (j 1e9) Cube))", "the model unrolls to more than 1000000 parts"),
    ];
    for (text, message) in cases {
        assert_eq!(read(text).and_then(|program| unroll(&program)).unwrap_err().to_string(), message);
    }
}

#[test]
fn writes_openscad() {
    let cases = [
        (
            "(Diff Cube (Fold Union (Tabulate (i 5) (j 2) (Translate ((- 1 (+ i j)) (* 2 (cos (+ 9 i))) 0) Hexagon))))",
            "difference() { cube(1); for (i = [0 : 4], j = [0 : 1]) \
             translate([1 - (i + j), 2 * cos(9 + i), 0]) cylinder(r = 1, h = 1, $fn = 6); }",
        ),
        (
            "(Fold Inter (Map2 Scale (Concat (List (List (1 2 3)) (Tabulate (i 2) (i 1 1)))) (Repeat 3 Sphere)))",
            "intersection_for (n = [0 : 2]) scale(concat([[1, 2, 3]], [for (i = [0 : 1]) [i, 1, 1]])[n]) sphere(r = 1);",
        ),
        (
            "(Fold Union (Concat (List (List Cube Sphere) (Tabulate (i 2) (j 3) (Rotate (i j 0) Cube)))))",
            "for (n = [0 : 7]) if (n < 2) let (n = n - 0) if (n == 0) cube(1); else sphere(r = 1); \
             else let (n = n - 2) let (i = floor(n / 3) % 2, j = floor(n / 1) % 3) rotate([i, j, 0]) cube(1);",
        ),
    ];
    for (program, code) in cases {
        assert_eq!(one_line(&openscad::write(&read(program).unwrap()).unwrap()), format!("$fn = 48; {code}"));
    }
}
