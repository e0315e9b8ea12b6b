//! Declared facts, against a naive fixed point.

use std::collections::{BTreeMap, BTreeSet};

use eqsat::math::{Math, Options, Value};
use eqsat::{Analysis, ErrorKind, Fault, Id, StopReason};
use fastrand::Rng;

use super::{Graph, assert_smallest, graph, rules, run, run_with};

/// One fact for each join. Each is monotone and bounded, so its least fixed point exists.
const THEORY: &str = "numbers none
    fact height by min
    fact height ?leaf = 0
    fact height (f ?a) = (+ (height ?a) 1)
    fact height (g ?a ?b) = (+ (max (height ?a) (height ?b)) 1)
    fact weight by max
    fact weight a = 1
    fact weight (f ?a) = (min (+ (weight ?a) 1) 9)
    fact weight (g ?a ?a) = 5
    fact tainted by or
    fact tainted ?leaf = (member ?leaf (set b))
    fact tainted (g ?a ?b) = (or (tainted ?a) (tainted ?b))
    fact needs-f by and
    fact needs-f ?leaf = false
    fact needs-f (f ?a) = true
    fact needs-f (g ?a ?b) = (if (= (needs-f ?a) (needs-f ?b)) (needs-f ?a) true)
    fact any by union
    fact any ?leaf = (set ?leaf)
    fact any (g ?a ?b) = (union (any ?a) (any ?b))
    fact all by intersection
    fact all ?leaf = (set ?leaf)
    fact all (f ?a) = (difference (all ?a) (set a))
    fact all (g ?a ?b) = (union (all ?a) (all ?b))";

#[derive(Clone, Default, PartialEq)]
struct Known {
    height: Option<i64>,
    weight: Option<i64>,
    tainted: Option<bool>,
    needs_f: Option<bool>,
    any: Option<BTreeSet<String>>,
    all: Option<BTreeSet<String>>,
}

fn both<T: Clone>(a: &Option<T>, b: &Option<T>, combine: impl Fn(T, T) -> T) -> Option<T> {
    Some(combine(a.clone()?, b.clone()?))
}

fn either<T: Clone>(a: &Option<T>, b: &Option<T>, combine: impl Fn(T, T) -> T) -> Option<T> {
    both(a, b, combine).or(a.clone()).or(b.clone())
}

impl Known {
    fn make(op: &str, children: &[&Self], are_same: bool) -> Self {
        match children {
            [] => Self {
                height: Some(0),
                weight: (op == "a").then_some(1),
                tainted: Some(op == "b"),
                needs_f: Some(false),
                any: Some([op.into()].into()),
                all: Some([op.into()].into()),
            },
            [a] => Self {
                height: a.height.map(|height| height + 1),
                weight: a.weight.map(|weight| 9.min(weight + 1)),
                needs_f: Some(true),
                all: a.all.clone().map(|all| all.into_iter().filter(|name| name != "a").collect()),
                ..Self::default()
            },
            [a, b, ..] => Self {
                height: both(&a.height, &b.height, |a, b| a.max(b) + 1),
                weight: are_same.then_some(5),
                tainted: [a.tainted, b.tainted]
                    .contains(&Some(true))
                    .then_some(true)
                    .or(a.tainted.and(b.tainted)),
                needs_f: both(&a.needs_f, &b.needs_f, |a, b| a | b),
                any: both(&a.any, &b.any, |a, b| &a | &b),
                all: both(&a.all, &b.all, |a, b| &a | &b),
            },
        }
    }

    fn join(&self, other: &Self) -> Self {
        Self {
            height: either(&self.height, &other.height, i64::min),
            weight: either(&self.weight, &other.weight, i64::max),
            tainted: either(&self.tainted, &other.tainted, |a, b| a | b),
            needs_f: either(&self.needs_f, &other.needs_f, |a, b| a & b),
            any: either(&self.any, &other.any, |a, b| &a | &b),
            all: either(&self.all, &other.all, |a, b| &a & &b),
        }
    }

    fn texts(&self) -> Vec<Option<String>> {
        let set = |set: &BTreeSet<String>| {
            format!("(set{})", set.iter().flat_map(|name| [" ", name]).collect::<String>())
        };
        let numbers = [self.height, self.weight].map(|number| number.map(|number| number.to_string()));
        let truths = [self.tainted, self.needs_f].map(|truth| truth.map(|truth| truth.to_string()));
        [numbers, truths, [&self.any, &self.all].map(|members| members.as_ref().map(set))].concat()
    }
}

fn naive_facts(egraph: &Graph) -> BTreeMap<Id, Known> {
    let mut facts: BTreeMap<Id, Known> = egraph.classes().map(|class| (class, Known::default())).collect();
    loop {
        let before = facts.clone();
        for node in egraph.all_nodes() {
            let children: Vec<&Known> = node.children.iter().map(|child| &before[child]).collect();
            let made =
                Known::make(&node.op.to_string(), &children, node.children.first() == node.children.last());
            facts.insert(node.class, facts[&node.class].join(&made));
        }
        if facts == before {
            return facts;
        }
    }
}

#[test]
fn facts_are_the_least_fixed_point() {
    let rules = rules(THEORY);
    for seed in 0..150 {
        let (mut rng, mut egraph) = (Rng::with_seed(seed), graph(&rules));
        let mut ids: Vec<Id> = ["a", "b", "c", "d"].map(|leaf| egraph.add_expr(leaf).unwrap()).into();
        for step in 1..=60 {
            let [a, b] = [(); 2].map(|()| ids[rng.usize(..ids.len())]);
            match rng.u8(..8) {
                0 => drop(egraph.union(a, b).unwrap()),
                1..4 => ids.push(egraph.add(&Math::Symbol("f".into()), &[a]).unwrap()),
                _ => ids.push(egraph.add(&Math::Symbol("g".into()), &[a, b]).unwrap()),
            }
            if step % 12 == 0 {
                egraph.rebuild().unwrap();
                for (class, known) in naive_facts(&egraph) {
                    let text = |name| egraph.fact(name, class).unwrap().map(|value| value.to_string());
                    let texts: Vec<_> = rules.theory().fact_names().map(text).collect();
                    assert_eq!(texts, known.texts(), "seed {seed}, step {step}, class {class}");
                }
            }
        }
    }
}

/// Small values have a shorter form in a class, and a faster way through a guard.
#[test]
fn facts_and_guards_are_exact_on_both_sides_of_a_machine_word() {
    let rules = rules(
        "numbers integer
         fact top by max   fact top (leaf ?n) = ?n   fact top (both ?a ?b) = (+ (top ?a) (top ?b))
         fact least by min   fact least (leaf ?n) = ?n
         ordered: (both ?a ?b) => (ordered ?a ?b) if (< (top ?a) (* 2 (top ?b)))",
    );
    let edges = [0, 1 << 30, 1 << 31, 1 << 62, 1_i128 << 63];
    let values: Vec<i128> =
        edges.iter().flat_map(|&edge| (-3..=1).flat_map(move |by| [edge + by, -edge - by])).collect();
    let mut egraph = graph(&rules);
    let fact = |egraph: &Graph, name, class| egraph.fact(name, class).unwrap().unwrap().to_string();
    let pairs = || values.iter().flat_map(|a| values.iter().map(move |b| (a, b)));
    for (a, b) in pairs() {
        let both = egraph.add_expr(&format!("(both (leaf {a}) (leaf {b}))")).unwrap();
        assert_eq!(fact(&egraph, "top", both), (a + b).to_string());
    }
    run(&mut egraph, &rules);
    for (a, b) in pairs() {
        let ordered = egraph.parse_term(&format!("(ordered (leaf {a}) (leaf {b}))")).unwrap();
        assert_eq!(egraph.lookup_term(&ordered).is_some(), *a < 2 * b, "{a} {b}");

        let mut merged = graph(&rules);
        let [first, second] = [a, b].map(|n| merged.add_expr(&format!("(leaf {n})")).unwrap());
        merged.union(first, second).unwrap();
        assert_eq!(
            ["least", "top"].map(|name| fact(&merged, name, first)),
            [a.min(b), a.max(b)].map(i128::to_string)
        );
    }
}

#[test]
fn a_constant_that_is_a_truth_reaches_facts_and_where_clauses() {
    let rules = rules(
        "numbers integer   fold (less ?a ?b) = (< ?a ?b)
         fact holds by or   fact holds (test ?p) = ?p
         copy: (test ?p) => (copy ?q) where ?q = ?p",
    );
    let mut egraph = graph(&rules);
    let root = egraph.add_expr("(test (less 1 2))").unwrap();
    run(&mut egraph, &rules);
    assert_eq!(egraph.fact("holds", root).unwrap(), Some(Value::Truth(true)));
    assert!(egraph.nodes(root).any(|node| node.op.to_string() == "copy"));
}

#[test]
fn a_guard_sees_what_a_merge_teaches() {
    let text = "numbers integer
        fact low by max
        fact low ?n = ?n
        fact low (sq ?a) = 0
        fact low (+ ?a ?b) = (+ (low ?a) (low ?b))
        positive: (abs ?a) => ?a if (>= (low ?a) 0)
        negative: (sign ?a) => -1 if (not (>= (low ?a) 0))
        reveal: z => (sq w)";
    let cases = [
        ("(abs (+ (sq x) 1))", "(+ (sq x) 1)"),
        ("(abs (+ z 1))", "(+ z 1)"),
        ("(abs (+ z -1))", "(abs (+ z -1))"),
    ];
    assert_smallest(text, &cases);
    assert_smallest(text, &[("(abs x)", "(abs x)"), ("(sign x)", "(sign x)")]);
}

#[test]
fn facts_and_ranges_work_together_over_the_reals() {
    let text = "fact size by min
        fact size ?leaf = 1
        fact size (exp ?a) = (+ 1 (size ?a))
        fold (twice ?a) = (* 2 (sqrt ?a))
        small: (/ ?a ?a) => 1 if (and (> ?a 0) (<= (size ?a) 2))";
    let large = "(/ (exp (exp x)) (exp (exp x)))";
    assert_smallest(text, &[("(/ (exp x) (exp x))", "1"), ("(/ x x)", "(/ x x)"), (large, large)]);
    assert_smallest(text, &[("(+ 1 (twice 1/4))", "2"), ("(twice 2)", "(twice 2)")]);
}

#[test]
fn a_fact_that_never_settles_stops_the_run() {
    let rules = rules("fact n by max  fact n x = 0  fact n (f ?a) = (+ (n ?a) 1)  loop: (f ?a) => ?a");
    let mut egraph = graph(&rules);
    egraph.add_expr("(f x)").unwrap();
    let report = run(&mut egraph, &rules);
    assert_eq!(report.stop_reason, StopReason::IterationLimit);
    assert!(report.to_string().ends_with("because fact `n` does not settle"));
    assert_eq!(egraph.analysis.fault(), Some(Fault::Unsettled("fact `n` does not settle".into())));
    assert!(egraph.is_rebuilt());
}

#[test]
fn a_set_cannot_grow_without_limit() {
    let rules =
        rules("fact s by union  fact s x = (set)  fact s (f ?a) = (set (size (s ?a)))  loop: (f ?a) => ?a");
    let mut egraph = graph(&rules);
    let root = egraph.add_expr("(f x)").unwrap();
    assert_eq!(run(&mut egraph, &rules).stop_reason, StopReason::IterationLimit);
    assert_eq!(egraph.fact("s", root).unwrap().unwrap().as_set().unwrap().len(), Value::MAX_MEMBERS);
    assert_eq!(egraph.fact("t", root).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_union_that_loses_members_stops_the_run_before_a_guard_misses_them() {
    let one_line = "fact s (p ?a ?b) = (union (s ?a) (s ?b))";
    for lines in [one_line, "fact s (p ?a ?b) = (s ?a)  fact s (p ?a ?b) = (s ?b)"] {
        let rules = rules(&format!(
            "numbers integer  fact s by union  fact s ?a = (set ?a)  fact s (later ?a) = (set)  {lines}
             phase first  reveal: (later ?a) => ?a
             phase last  clean: (ok ?a) => yes if (not (member bad (s ?a)))"
        ));
        for (count, stop) in [(1023, StopReason::Saturated), (1024, StopReason::IterationLimit)] {
            let sum = (1..count).fold("0".to_owned(), |rest, number| format!("(p {number} {rest})"));
            let mut egraph = graph(&rules);
            let root = egraph.add_expr(&format!("(ok (p (later bad) {sum}))")).unwrap();
            assert_eq!(run(&mut egraph, &rules).stop_reason, stop);
            assert_eq!(egraph.nodes(root).count(), 1);
        }
    }
}

#[test]
fn a_class_is_no_larger_for_having_room_for_a_theory() {
    assert!(size_of::<eqsat::math::Facts>() <= 24);
}

#[test]
fn facts_count_against_the_limit_on_memory() {
    let grow = "grow: (f ?a) => (g (f (l ?a)) (f (r ?a)))";
    let nodes = ["", "fact n by min  fact n (l ?a) = 0"].map(|facts| {
        let (rules, mut options) = (rules(&format!("{facts} {grow}")), Options::default());
        options.set("memory-limit", "2").unwrap().set("scheduler", "simple").unwrap();
        let mut egraph = options.new_graph().unwrap();
        egraph.add_expr("(f x)").unwrap();
        let report = run_with(&mut egraph, &rules, &options);
        assert_eq!(report.stop_reason, StopReason::MemoryLimit);
        report.nodes
    });
    assert!(nodes[1] < nodes[0], "{nodes:?}");
}
