//! Makes flat models, and hides their structure as a mesh decompiler might.

use eqsat::Term;
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::flat;
use crate::language::Cad;

pub struct Generator(TestRng);

/// What to do to a model besides unrolling it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Disguise {
    pub shuffles: bool,
    /// Whether a translation of a union moves into its operands, which erases the group.
    pub dissolves: bool,
    /// The most that is added to or taken from each number.
    pub noise: f64,
}

impl Generator {
    pub fn new(seed: u8) -> Self {
        Self(TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.below(choices.len())]
    }

    /// A number with one decimal place, at least 0.5 and less than `bound` from zero.
    fn length(&mut self, bound: usize) -> f64 {
        (5 + self.below(10 * bound - 5)) as f64 / [10.0, 10.0, -10.0][self.below(3)]
    }

    pub fn vector(&mut self, bound: usize) -> String {
        format!("({} {} {})", self.length(bound), self.length(bound), self.length(bound))
    }

    /// A vector for a transform within the loops `i` and `j`.
    fn formula(&mut self, op: &str) -> String {
        let coordinates = [(); 3].map(|()| {
            let (a, b) = (self.length(4), self.length(4));
            match self.below(9) {
                0 => format!("(+ {a} (* {b} i))"),
                1 => format!("(* {a} (+ j 1))"),
                2 => format!("(+ {a} (* i i))"),
                3 if op == "Translate" => format!("(* {a} (cos (* 40 i)))"),
                4 => a.to_string(),
                _ => usize::from(op == "Scale").to_string(),
            }
        });
        format!("({})", coordinates.join(" "))
    }

    /// Any program, with no promise that a shorter one can be found.
    pub fn program(&mut self, depth: usize) -> String {
        if depth == 0 {
            return self.pick(&["Cube", "Cube", "Sphere", "Cylinder"]).into();
        }
        let (inside, op) =
            (self.program(depth - 1), self.pick(&["Translate", "Translate", "Rotate", "Scale"]));
        match self.below(7) {
            0 | 1 => format!("({op} {} {inside})", self.vector(9)),
            2 => format!("({op} {} {inside})", self.pick(&["(1 1 1)", "(0 0 90)", "(0 0 -90)", "(30 0 0)"])),
            3 | 4 => {
                let (boolean, other) = (self.pick(&["Union", "Union", "Diff", "Inter"]), self.below(depth));
                format!("({boolean} {inside} {})", self.program(other))
            }
            _ => {
                let (fold, rows, columns) =
                    (self.pick(&["Union", "Union", "Inter"]), 2 + self.below(4), 1 + self.below(2));
                let (outer, second) = (self.formula(op), self.pick(&["Translate", "Rotate", "Scale"]));
                let body = format!("({op} {outer} ({second} {} {inside}))", self.formula(second));
                format!("(Fold {fold} (Tabulate (i {rows}) (j {columns}) {body}))")
            }
        }
    }

    /// The text of the flat model of a program, in the spelling of the public models.
    pub fn disguised(&mut self, program: &str, disguise: Disguise) -> String {
        let model = flat(program);
        self.solid(&model, model.root(), disguise)
    }

    fn solid(&mut self, model: &Term<Cad>, node: usize, disguise: Disguise) -> String {
        let op = if model.op(node).is_commutative() { model.op(node) } else { &Cad::Union };
        let mut operands = self.operands(model, node, op, disguise);
        for last in (1..operands.len()).rev().filter(|_| disguise.shuffles) {
            operands.swap(last, self.below(last + 1));
        }
        let last = operands.pop().unwrap();
        let chain: String = operands.iter().map(|operand| format!("({op} {operand} ")).collect();
        chain + &last + &")".repeat(operands.len())
    }

    fn operands(&mut self, model: &Term<Cad>, node: usize, within: &Cad, disguise: Disguise) -> Vec<String> {
        match (model.op(node), model.children(node)) {
            (op, []) => vec![op.to_string()],
            (op, solids) if op == within => {
                solids.iter().flat_map(|&solid| self.operands(model, solid, within, disguise)).collect()
            }
            (op, _) if op.is_commutative() => vec![self.solid(model, node, disguise)],
            (op, &[vector, solid]) if op.is_transform() => {
                let insides = match disguise.dissolves && *op == Cad::Translate {
                    true => self.operands(model, solid, within, disguise),
                    false => vec![self.solid(model, solid, disguise)],
                };
                let wrap = |inside| format!("({op} {}{inside})", self.noisy(model, vector, disguise.noise));
                insides.into_iter().map(wrap).collect()
            }
            (op, solids) => {
                let solids: Vec<String> =
                    solids.iter().map(|&solid| self.solid(model, solid, disguise)).collect();
                vec![format!("({op} {})", solids.join(" "))]
            }
        }
    }

    fn noisy(&mut self, model: &Term<Cad>, vector: usize, noise: f64) -> String {
        let values =
            model.children(vector).iter().map(|&number| model.op(number).to_string().parse::<f64>().unwrap());
        values.map(|value| format!("(Float {}) ", value + noise * self.0.random_range(-1.0..1.0))).collect()
    }
}
