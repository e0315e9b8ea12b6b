//! Every result is judged as a user gets it: printed, read back, unrolled and compared with the input.

mod checker;
mod generate;
mod generated;
mod models;
mod text;

use eqsat::Term;

use crate::compare::same_solid;
use crate::decompile::decompile;
use crate::language::Cad;
use crate::printer::print;
use crate::reader::read;
use crate::unroll::unroll;

fn flat(text: &str) -> Term<Cad> {
    unroll(&read(text).unwrap_or_else(|error| panic!("{error} in {text}"))).unwrap()
}

/// The checked program for a model, on one line.
fn decompiled(model: &str, tolerance: f64) -> String {
    let result = decompile(&flat(model), tolerance).unwrap();
    let program = print(&result.program);
    assert!(same_solid(&flat(model), &flat(&program), tolerance), "{model}\nis not\n{program}");
    assert_eq!(result.shortfall, None, "{model}");
    crate::openscad::write(&result.program).unwrap();
    one_line(&program)
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Counts words and numbers without help from the code under test.
fn atoms(text: &str) -> usize {
    text.split(|c: char| c.is_whitespace() || "()".contains(c)).filter(|word| !word.is_empty()).count()
}
