//! Generated models: shuffled, noisy, nested and irregular.

use super::generate::{Disguise, Generator};
use super::{atoms, decompiled, flat};
use crate::compare::same_solid;
use crate::decompile::{DEFAULT_TOLERANCE, saturate};
use crate::printer::print;

const SHUFFLED: Disguise = Disguise { shuffles: true, dissolves: false, noise: 0.0 };
const NOISY: Disguise = Disguise { noise: 0.0005, ..SHUFFLED };

/// Under each disguise, the design's model must get a program at most `allowance` atoms longer than the design.
fn recovers_within(design: &str, allowance: usize, disguises: &[Disguise]) {
    for (seed, &disguise) in (0..3).flat_map(|seed| disguises.iter().map(move |disguise| (seed, disguise))) {
        let program = decompiled(&Generator::new(seed).disguised(design, disguise), DEFAULT_TOLERANCE);
        let (found, allowed) = (atoms(&program), atoms(design) + allowance);
        assert!(
            found <= allowed,
            "{found} > {allowed} atoms, seed {seed}, {disguise:?}\n{design}\n{program}"
        );
    }
}

fn recovers(design: &str) {
    recovers_within(design, 0, &[Disguise::default(), SHUFFLED, NOISY]);
}

fn each(loops: &str, solid: &str) -> String {
    format!("(Fold Union (Tabulate {loops} {solid}))")
}

fn placed(loops: &str, vector: &str) -> String {
    each(loops, &format!("(Translate ({vector}) (Scale (0.5 0.5 2) Cylinder))"))
}

#[test]
fn lines_and_parabolas() {
    recovers(&placed("(i 9)", "(+ 1.5 (* 2.54 i)) (- 7 i) 3"));
    recovers(&placed("(i 7)", "(* -3 i) 0 0"));
    recovers(&placed("(i 8)", "(* 2 i) (* 0.25 (* i i)) 0"));
    recovers(&placed("(i 11)", "(+ 5 (- (* i i) (* 10 i))) i 0"));
}

#[test]
fn grids() {
    recovers(&placed("(i 7) (j 4)", "(* 3 i) (+ 1 (* 4.5 j)) 0"));
    recovers(&placed("(i 3) (j 4) (k 5)", "(* 3 i) (* 4 j) (* 5 k)"));
    recovers(&placed("(i 5) (j 6)", "(+ (* 4 i) (* 2 j)) (- (* 3.5 j) i) 0"));
    recovers(&placed("(i 5) (j 3)", "(* 2 (* i i)) (* 3 j) 0"));
}

#[test]
fn rings_arcs_and_helices() {
    recovers(&placed("(i 12)", "(* 20 (cos (* 30 i))) (* 20 (sin (* 30 i))) 0"));
    recovers(&placed("(i 9)", "4 (+ 5 (* 12 (cos (+ 10 (* 40 i))))) (+ -3 (* 12 (sin (+ 10 (* 40 i)))))"));
    recovers(&placed("(i 13)", "(* 30 (cos (+ 130 (* 12.5 i)))) (* 18 (sin (+ 130 (* 12.5 i)))) 1"));
    recovers(&placed("(i 25)", "(* 8 (cos (* 35 i))) (* 8 (sin (* 35 i))) (* 1.5 i)"));
    recovers(&each("(i 10)", "(Rotate (0 0 (* 36 i)) (Translate (15 0 0) (Scale (3 1 1) Cube)))"));
}

#[test]
fn a_zigzag_has_round_numbers() {
    let design = placed("(i 9)", "(* 2 i) (- 0.75 (* 0.75 (cos (* 180 i)))) 0");
    assert_eq!(decompiled(&Generator::new(0).disguised(&design, Disguise::default()), 0.0), design);
}

#[test]
fn several_numbers_that_vary_together() {
    recovers(&each("(i 8)", "(Translate ((* 3 i) 0 0) (Scale (3 10 (+ 2 (* 2 i))) Cube))"));
    recovers(&each("(i 4) (j 5)", "(Translate ((* 9 i) (* 9 j) 0) (Scale (1 1 (+ 1 j)) Cylinder))"));
    recovers(&each("(i 12)", "(Translate (0 0 (* 2 i)) (Rotate (0 0 (* 25 i)) (Scale (9 2 1) Cube)))"));
    let socket = "(Diff (Scale (5 5 (+ 3 i)) Cube) (Scale ((+ 1 (* 0.2 i)) 1 20) Hexagon))";
    recovers(&each("(i 6)", &format!("(Translate ((* 6 i) 0 0) {socket})")));
    let post = "(Union (Scale (1 1 (+ 3 i)) Cylinder) (Translate (0 0 (+ 3 i)) Sphere))";
    let posts = each("(i 7)", &format!("(Translate ((+ 2 (* 4 i)) 0 0) {post})"));
    recovers(&posts);
}

#[test]
fn nested_loops() {
    let row = placed("(i 5)", "(+ 1 (* 2 i)) 1 0");
    recovers(&each("(i 4)", &format!("(Translate (0 (* 9 i) 0) (Diff (Scale (12 4 1) Cube) {row}))")));
    recovers(&each("(i 6)", &format!("(Rotate (0 0 (* 60 i)) {row})")));
    let ring = placed("(i 8)", "(* 5 (cos (* 45 i))) (* 5 (sin (* 45 i))) 0");
    let rings = each("(i 4)", &format!("(Translate ((* 17 i) 0 0) {ring})"));
    recovers_within(&rings, 4, &[SHUFFLED, Disguise { dissolves: true, ..NOISY }]);
}

#[test]
fn copies_of_an_irregular_cluster() {
    let cluster = "(Union (Translate (1 2.5 0) Cube) (Translate (3.7 1 1) Sphere) (Translate (2 6 0.3) Cube) \
                   (Translate (5 4.1 2) (Scale (1 1 4) Cylinder)))";
    let design = each("(i 6)", &format!("(Translate ((* 11 i) 0 0) {cluster})"));
    recovers(&design);
    recovers_within(
        &design,
        0,
        &[Disguise { dissolves: true, ..SHUFFLED }, Disguise { dissolves: true, ..NOISY }],
    );
}

#[test]
fn patterns_mixed_with_each_other_and_with_strays() {
    let grid = placed("(i 5) (j 4)", "(* 3 i) (* 4 j) 0");
    let ring = placed("(i 14)", "(+ 40 (* 9 (cos (* 25 i)))) (* 9 (sin (* 25 i))) 0");
    let strays = "(Fold Union (Map2 Translate (List (7.7 -5 1) (-3.1 9.4 0) (21 2.2 6)) \
                  (Repeat 3 (Scale (0.5 0.5 2) Cylinder))))";
    let spheres = each("(i 6)", "(Translate (0 (* 3 i) 9) Sphere)");
    recovers(&format!("(Union {grid} {strays})"));
    recovers(&format!("(Union {ring} {strays})"));
    recovers(&format!("(Diff (Scale (60 30 2) Cube) (Union {grid} {ring} {spheres} {strays}))"));
}

#[test]
fn scattered_copies_share_their_solid() {
    let mut generator = Generator::new(0);
    let places: Vec<String> = (0..40).map(|_| generator.vector(50)).collect();
    let list = places.join(" ");
    recovers(&format!("(Fold Union (Map2 Translate (List {list}) (Repeat 40 (Scale (2 3 4) Hexagon))))"));
}

#[test]
fn a_large_shuffled_grid() {
    let design = placed("(i 40) (j 25)", "(* 2.54 i) (* 2.54 j) 0");
    assert_eq!(
        atoms(&decompiled(&Generator::new(0).disguised(&design, NOISY), DEFAULT_TOLERANCE)),
        atoms(&design)
    );
}

/// `decompile` would hide a wrong rule, as it drops what fails the check.
#[test]
fn the_rules_are_sound_without_the_final_check() {
    let mut shortened = 0;
    for seed in 0..150 {
        let mut generator = Generator::new(seed);
        let design = generator.program(2 + usize::from(seed % 3));
        let model = flat(&generator.disguised(&design, Disguise { dissolves: seed % 2 == 0, ..SHUFFLED }));
        let program = print(&saturate(&model, 0.0).unwrap().program);
        assert!(same_solid(&model, &flat(&program), 0.0), "{design}\nis not\n{program}");
        assert!(atoms(&program) <= atoms(&print(&model)), "{design}\ngrew to\n{program}");
        shortened += usize::from(program.contains("Fold"));
    }
    assert!(shortened >= 50, "only {shortened} models have a loop");
}

#[test]
fn noise_beyond_the_tolerance_stays() {
    let design = placed("(i 10)", "(* 3 i) 0 0");
    let model = Generator::new(0).disguised(&design, Disguise { noise: 0.02, ..SHUFFLED });
    assert!(atoms(&decompiled(&model, 0.001)) > 3 * atoms(&design));
    assert_eq!(decompiled(&model, 0.3), design);
}

#[test]
fn a_scale_that_magnifies_noise_keeps_it() {
    let row = Generator::new(0).disguised(&each("(i 10)", "(Translate ((* 3 i) 0 0) Cube)"), NOISY);
    assert!(decompiled(&row, DEFAULT_TOLERANCE).contains("(Tabulate (i 10)"));
    assert!(!decompiled(&format!("(Scale (5000 5000 5000) {row})"), DEFAULT_TOLERANCE).contains("(i 10)"));
}
