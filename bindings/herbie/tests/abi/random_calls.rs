//! A sequence of calls, chosen by the bytes of an input. Handles are valid or NULL, and all else is arbitrary.
//! The fuzz target `herbie_abi` and the seeded test both call [`make_calls`].

use std::ptr::null_mut;

use arbitrary::Unstructured;
use egg_math::*;

use crate::handle::{Handle, c, take};

const OPERATORS: [&[&str]; 4] = [
    &["x", "y", "0", "1", "2", "-1", "1/2", "1/3", "-16", "4/2", "1/0", "0.5", "PI", "$var0"],
    &["f", "neg", "sqrt", "fabs", "round", "floor", "ceil", "log", "cbrt"],
    &["+", "*", "-", "/", "pow", "+.f64"],
    &["if", "+", "let", "Explanation"],
];
const SOUND_RULES: [[&str; 3]; 6] = [
    ["swap", "(+ ?a ?b)", "(+ ?b ?a)"],
    ["regroup", "(+ ?a (+ ?b ?c))", "(+ (+ ?a ?b) ?c)"],
    ["spread", "(* ?a (+ ?b ?c))", "(+ (* ?a ?b) (* ?a ?c))"],
    ["cancel", "(- ?a ?a)", "0"],
    ["pad", "?a", "(* ?a 1)"],
    ["square", "(* ?a ?a)", "(pow ?a 2)"],
];

/// Once the bytes run out, every choice is the first.
struct Choices<'a>(Unstructured<'a>);

impl Choices<'_> {
    fn below(&mut self, limit: u32) -> u32 {
        self.0.int_in_range(0..=limit - 1).unwrap()
    }

    fn once_in(&mut self, times: u32) -> bool {
        self.below(times) == times - 1
    }

    fn number(&mut self, usual: u32) -> u32 {
        if self.once_in(32) { u32::MAX - self.below(3) } else { self.below(usual) }
    }

    fn operator(&mut self, arity: usize) -> String {
        if self.once_in(64) {
            let length = (self.below(12) as usize).min(self.0.len());
            return String::from_utf8_lossy(self.0.bytes(length).unwrap()).replace('\0', "");
        }
        self.0.choose(OPERATORS[arity]).unwrap().to_string()
    }

    fn tree(&mut self, depth: u32, has_variables: bool) -> String {
        match if depth == 0 { 0 } else { *self.0.choose(&[0, 0, 0, 1, 1, 2, 2, 2, 2, 3]).unwrap() } {
            0 if has_variables && !self.once_in(4) => self.0.choose(&["?a", "?a", "?b"]).unwrap().to_string(),
            0 => self.operator(0),
            arity => {
                let children: Vec<String> = (0..arity).map(|_| self.tree(depth - 1, has_variables)).collect();
                format!("({} {})", self.operator(arity), children.join(" "))
            }
        }
    }

    fn rule(&mut self) -> [String; 3] {
        if self.once_in(3) {
            return [self.operator(1), self.tree(2, true), self.tree(2, true)];
        }
        self.0.choose(&SOUND_RULES).unwrap().map(str::to_owned)
    }
}

/// Returns how many proofs the calls gave.
pub fn make_calls(bytes: &[u8]) -> usize {
    let mut choices = Choices(Unstructured::new(bytes));
    let (mut graph, mut other, mut proofs) = (Handle::new(), Handle(null_mut()), 0);
    while !choices.0.is_empty() {
        let (id, index) = (choices.number(12), choices.number(4));
        let target = if choices.once_in(16) { &other } else { &graph };
        match choices.below(16) {
            0..=3 => _ = target.add_expr(&choices.tree(3, false)),
            4 => {
                let children: Vec<u32> = (0..choices.below(4)).map(|_| choices.number(12)).collect();
                target.add(&choices.operator(children.len()), &children);
            }
            5 => unsafe { egraph_add_root(target.0, id) },
            6 => {
                let copy = target.copy();
                other = if copy.0.is_null() { Handle::new() } else { std::mem::replace(&mut graph, copy) };
            }
            7 | 8 => run(target, &mut choices),
            9 => drop((target.cost(id, index), target.simplest(id, index))),
            10 => {
                drop(take(unsafe { egraph_get_variants(target.0, id, c(&choices.tree(1, false)).as_ptr()) }))
            }
            11 => drop((target.nodes(id), unsafe { egraph_enode_size(target.0, id, index) })),
            12 => read_all(&graph),
            13 => drop(target.proof(&choices.tree(2, false), &choices.tree(2, false))),
            _ => proofs += prove_simplest(&graph, &mut choices),
        }
    }
    // A panic inside the library is caught, and leaves a graph that refuses every call.
    for graph in [graph, other].iter().filter(|graph| !graph.0.is_null()) {
        assert_ne!(graph.add("fresh", &[]), u32::MAX);
    }
    proofs
}

fn run(graph: &Handle, choices: &mut Choices<'_>) {
    let rules: Vec<[String; 3]> = (0..choices.below(6)).map(|_| choices.rule()).collect();
    let rules: Vec<_> = rules.iter().map(|rule| rule.each_ref().map(String::as_str)).collect();
    let limits = (choices.below(6), choices.below(200));
    assert!(!graph.run_with(&rules, limits, choices.once_in(2)).is_empty());
    assert!(graph.stop_reason() <= 4);
    graph.times_applied("swap");
    unsafe { egraph_get_size(graph.0) };
}

/// Herbie relies on classes that ascend and have nodes, and on canonical children.
fn read_all(graph: &Handle) {
    let mut classes = vec![0; unsafe { egraph_size(graph.0) } as usize];
    unsafe { egraph_get_eclasses(graph.0, classes.as_mut_ptr()) };
    assert!(classes.is_sorted_by(|a, b| a < b));
    for &class in &classes {
        let nodes = graph.nodes(class);
        assert!(!nodes.is_empty() && graph.find(class) == class);
        assert!(nodes.iter().flat_map(|node| &node.1).all(|child| classes.binary_search(child).is_ok()));
    }
    assert!(graph.serialize().starts_with('('));
}

/// A root and its simplest form are equal, so there must be a proof.
fn prove_simplest(original: &Handle, choices: &mut Choices<'_>) -> usize {
    let (graph, term) = (original.copy(), choices.tree(3, false));
    let root = graph.add_expr(&term);
    run(&graph, choices);
    let Some(simplest) = graph.simplest(root, choices.number(4)) else { return 0 };
    assert!(graph.proof(&term, &simplest).is_some(), "no proof that {term} is {simplest}");
    1
}
