//! E-class analyses.

use std::collections::BTreeSet;

use eqsat_engine::{
    Analysis, EGraph, Error, ErrorKind, Fault, Id, Limits, Result, RuleSet, Runner, StopReason, Symbol,
};
use eqsat_engine::{Term, define_language};
use proptest::prelude::*;

use crate::rebuilding::{Action, actions, assert_invariants};
use crate::support::{best, run, seeded};

/// The leaves under a class, and the depth of its shallowest term. A class over `a` also holds `(mark itself)`.
struct Shape;

impl Analysis<Symbol> for Shape {
    type Data = (BTreeSet<Symbol>, usize);

    fn make(egraph: &EGraph<Symbol, Self>, op: &Symbol, children: &[Id]) -> Self::Data {
        let below = children.iter().map(|&child| egraph.data(child));
        let leaves = below.clone().flat_map(|data| &data.0).chain(children.is_empty().then_some(op));
        (leaves.cloned().collect(), below.map(|data| data.1 + 1).max().unwrap_or(0))
    }

    fn join(&mut self, data: &mut Self::Data, other: &Self::Data) -> bool {
        let joined = (&data.0 | &other.0, data.1.min(other.1));
        std::mem::replace(data, joined) != *data
    }

    fn modify(egraph: &mut EGraph<Symbol, Self>, class: Id) -> Result<()> {
        if egraph.data(class).0.contains(&"a".into()) {
            let marked = egraph.add(&"mark".into(), &[class])?;
            egraph.union(class, marked)?;
        }
        Ok(())
    }
}

fn assert_fixed_point(egraph: &EGraph<Symbol, Shape>) {
    for class in egraph.classes() {
        let made = egraph.nodes(class).map(|node| Shape::make(egraph, node.op, node.children));
        let joined = made.reduce(|a, b| (&a.0 | &b.0, a.1.min(b.1))).unwrap();
        assert_eq!(egraph.data(class), &joined);
        let is_marked = egraph.lookup(&"mark".into(), &[class]) == Some(class);
        assert_eq!(is_marked, joined.0.contains(&"a".into()));
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn each_class_has_the_join_of_its_nodes(actions in actions()) {
        let mut egraph = EGraph::new(Shape);
        egraph.add_expr("a").unwrap();
        for action in &actions {
            let id = |number: usize| egraph.id((number % egraph.id_limit()) as u32).unwrap();
            match *action {
                Action::Add(ref text) => drop(egraph.add_expr(text).unwrap()),
                Action::Union(a, b) => drop(egraph.union(id(a), id(b)).unwrap()),
                Action::Rebuild => {
                    egraph.rebuild().unwrap();
                    assert_fixed_point(&egraph);
                }
            }
        }
        run(&mut egraph, "swap: (f ?x ?y) => (f ?y ?x)  drop: (g ?x) => ?x  split: (m ?x ?y ?z) => (h ?x (h ?y ?z))");
        assert_fixed_point(&egraph);
        assert_invariants(&egraph);
    }
}

define_language! {
    enum Arith { Add = "+" / 2, Multiply = "*" / 2, Number(i64), Call(Symbol) / _ }
}

#[derive(Default)]
struct Fold {
    clash: Option<(i64, i64)>,
}

impl Analysis<Arith> for Fold {
    type Data = Option<i64>;

    fn make(egraph: &EGraph<Arith, Self>, op: &Arith, children: &[Id]) -> Option<i64> {
        let value = |child: usize| *egraph.data(children[child]);
        match op {
            Arith::Number(number) => Some(*number),
            Arith::Add => value(0)?.checked_add(value(1)?),
            Arith::Multiply => value(0)?.checked_mul(value(1)?),
            Arith::Call(_) => None,
        }
    }

    fn join(&mut self, data: &mut Option<i64>, other: &Option<i64>) -> bool {
        self.clash = self.clash.or(data.zip(*other).filter(|(a, b)| a != b));
        std::mem::replace(data, data.or(*other)) != *data
    }

    fn constant(&self, data: &Option<i64>) -> Option<Arith> {
        data.map(Arith::Number)
    }

    fn fault(&self) -> Option<Fault> {
        self.clash.map(|(a, b)| Fault::Unsound(format!("{a} = {b}")))
    }
}

#[test]
fn a_constant_found_by_congruence_folds_upward() {
    let mut egraph = EGraph::new(Fold::default());
    let root = egraph.add_expr("(* (+ (f a) 1) 2)").unwrap();
    egraph.add_expr("(f b)").unwrap();
    run(&mut egraph, "ab: a => b  two: (f b) => 2");
    assert_eq!(best(&egraph, root), "6");
}

#[test]
fn a_constant_climbs_a_long_chain() {
    let mut egraph = EGraph::new(Fold::default());
    let term: Term<Arith> = format!("{}x{}", "(+ 1 ".repeat(20_000), ")".repeat(20_000)).parse().unwrap();
    let root = egraph.add_term(&term).unwrap();
    run(&mut egraph, "r: x => 5");
    assert_eq!(best(&egraph, root), "20005");
}

#[test]
fn a_fault_stops_the_run_as_unsound() {
    let mut egraph = EGraph::new(Fold::default());
    egraph.add_expr("(+ 1 2)").unwrap();
    assert_eq!(run(&mut egraph, "wrong: (+ ?a ?b) => ?a").stop_reason, StopReason::Unsound("1 = 3".into()));
}

#[test]
fn a_refined_fact_reaches_the_parents() {
    let mut egraph = EGraph::new(Fold::default());
    let [x, root] = ["x", "(* x x)"].map(|text| egraph.add_expr(text).unwrap());
    assert!(egraph.refine(x, &Some(4)).unwrap());
    egraph.rebuild().unwrap();
    assert_eq!(best(&egraph, root), "16");
}

/// Adds a new class for each class, or fails to.
struct Restless {
    fails: bool,
}

impl Analysis<Symbol> for Restless {
    type Data = ();

    fn make(_: &EGraph<Symbol, Self>, _: &Symbol, _: &[Id]) {}

    fn join(&mut self, (): &mut (), (): &()) -> bool {
        false
    }

    fn modify(egraph: &mut EGraph<Symbol, Self>, class: Id) -> Result<()> {
        if egraph.analysis.fails {
            return Err(Error::new(ErrorKind::Callback, "no"));
        }
        egraph.add(&"next".into(), &[class])?;
        egraph.rebuild()
    }
}

#[test]
fn an_analysis_that_fails_or_never_settles_does_not_hang_a_run() {
    let mut egraph = EGraph::new(Restless { fails: true });
    let root = egraph.add_expr("a").unwrap();
    let (mut runner, rules) =
        (Runner::new().with_limits(Limits::NONE.with_nodes(1000)), RuleSet::new([]).unwrap());
    assert_eq!(runner.run(&mut egraph, &rules).unwrap_err().kind(), ErrorKind::Callback);
    egraph.analysis.fails = false;
    assert_eq!(runner.run(&mut egraph, &rules).unwrap().stop_reason, StopReason::NodeLimit);
    assert_eq!(best(&egraph, root), "a");
}

/// Counts the calls of `make`, and has been switched off.
struct SwitchedOff(std::cell::Cell<usize>);

impl Analysis<Symbol> for SwitchedOff {
    type Data = u64;

    fn is_inert(&self) -> bool {
        true
    }

    fn make(egraph: &EGraph<Symbol, Self>, _: &Symbol, _: &[Id]) -> u64 {
        egraph.analysis.0.set(egraph.analysis.0.get() + 1);
        7
    }

    fn join(&mut self, _: &mut u64, _: &u64) -> bool {
        panic!("an inert analysis was joined")
    }

    fn modify(_: &mut EGraph<Symbol, Self>, _: Id) -> Result<()> {
        panic!("an inert analysis was asked to modify")
    }
}

#[test]
fn an_analysis_that_says_it_is_inert_costs_nothing() {
    let (term, rules) = ("(+ a (+ b (+ c d)))", "r: (+ ?a (+ ?b ?c)) => (+ ?b (+ ?c ?a))");
    let (mut inert, mut plain) = (EGraph::new(SwitchedOff(0.into())), EGraph::<Symbol>::default());
    let root = inert.add_expr(term).unwrap();
    plain.add_expr(term).unwrap();
    run(&mut inert, rules);
    run(&mut plain, rules);
    assert!(!inert.refine(root, &9).unwrap());
    assert!(inert.classes().all(|class| *inert.data(class) == 7));
    assert_eq!(inert.analysis.0.get(), 1);
    assert_eq!((inert.node_count(), inert.memory_bytes()), (plain.node_count(), plain.memory_bytes()));
}

#[test]
fn modify_is_called_only_if_the_analysis_has_it() {
    struct Marker(bool);
    impl Analysis<Symbol> for Marker {
        type Data = u8;
        fn make(_: &EGraph<Symbol, Self>, _: &Symbol, _: &[Id]) -> u8 {
            0
        }
        fn join(&mut self, _: &mut u8, _: &u8) -> bool {
            false
        }
        fn modify(egraph: &mut EGraph<Symbol, Self>, _: Id) -> Result<()> {
            egraph.add_expr("mark").map(drop)
        }
        fn has_modify(&self) -> bool {
            self.0
        }
    }
    for has_modify in [false, true] {
        let mut egraph = EGraph::new(Marker(has_modify));
        egraph.add_expr("a").unwrap();
        egraph.rebuild().unwrap();
        assert_eq!(egraph.lookup(&"mark".into(), &[]).is_some(), has_modify);
    }
}
