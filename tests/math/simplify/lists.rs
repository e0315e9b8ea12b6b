//! One call for a list: errors, threads, limits, interrupts and very large terms.

use std::ops::ControlFlow;
use std::time::Duration;

use eqsat::math::{Math, Operator, Schedule, Simplifier, parse_rules};
use eqsat::{ErrorKind, Interrupt, RuleSet, StopReason, Term, TermBuilder};

use crate::support::random::Random;
use crate::term;

fn expressions(count: usize) -> Vec<Term<Math>> {
    let mut random = Random::new(7);
    (0..count).map(|_| random.expression()).collect()
}

/// A simplifier whose rule adds nodes for ever.
fn endless() -> Simplifier {
    Simplifier::new().with_rules(RuleSet::new(parse_rules("grow: (f ?a) => (f (g ?a))").unwrap()).unwrap())
}

#[test]
fn a_bad_item_loses_no_other_result() {
    for shared in [false, true] {
        let results = Simplifier::new()
            .with_shared_graph(shared)
            .simplify_all(&["(+ x 0)", "(+ x", "(sin)  y", "(* y 1)"]);
        let texts: Vec<_> =
            results.into_iter().map(|result| result.map(|result| result.term.to_string()).ok()).collect();
        assert_eq!(texts, [Some("x".into()), None, None, Some("y".into())]);
        assert!(Simplifier::new().with_shared_graph(shared).simplify_all(&[""; 0]).is_empty());
    }
}

#[test]
fn a_result_depends_on_neither_neighbours_nor_threads() {
    let inputs = expressions(40);
    let alone: Vec<_> = inputs.iter().map(|input| Simplifier::new().simplify(input)).collect();
    for threads in [1, 3, 0] {
        assert_eq!(Simplifier::new().with_threads(threads).simplify_all(&inputs), alone);
    }
    let shared = Simplifier::new().with_shared_graph(true);
    assert_eq!(shared.clone().with_threads(3).simplify_all(&inputs), shared.simplify_all(&inputs));
}

#[test]
fn progress_is_reported_on_the_callers_thread_up_to_the_total() {
    for simplifier in [Simplifier::new().with_threads(2), Simplifier::new().with_shared_graph(true)] {
        let (caller, mut counts) = (std::thread::current().id(), Vec::new());
        simplifier.simplify_all_with_progress(&expressions(10), |finished| {
            assert_eq!(std::thread::current().id(), caller);
            counts.push(finished);
            ControlFlow::Continue(())
        });
        assert!(counts.is_sorted() && counts.last() == Some(&10), "{counts:?}");
    }
}

#[test]
fn cancelling_keeps_the_finished_results() {
    let inputs = expressions(6);
    let interrupt = Interrupt::new();
    let by_break = Simplifier::new().simplify_all_with_progress(&inputs, |finished| {
        if finished < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    let by_flag =
        Simplifier::new().with_interrupt(interrupt.clone()).simplify_all_with_progress(&inputs, |finished| {
            if finished == 2 {
                interrupt.raise();
            }
            ControlFlow::Continue(())
        });
    for results in [by_break, by_flag] {
        assert_eq!(results[..2], Simplifier::new().simplify_all(&inputs[..2]));
        assert!(
            results[2..].iter().all(|result| result.as_ref().unwrap_err().kind() == ErrorKind::Interrupted)
        );
    }
}

#[test]
fn each_limit_ends_a_run_with_a_result() {
    let unlimited =
        || endless().with_iteration_limit(None).with_node_limit(None).with_schedule(Schedule::Simple);
    for (simplifier, reason) in [
        (endless(), StopReason::IterationLimit),
        (unlimited().with_iteration_limit(3), StopReason::IterationLimit),
        (unlimited().with_node_limit(20), StopReason::NodeLimit),
        (unlimited().with_time_limit(Duration::from_millis(5)), StopReason::TimeLimit),
        (unlimited().with_memory_limit(50_000), StopReason::MemoryLimit),
    ] {
        let result = simplifier.simplify("(f (+ 1 2))").unwrap();
        assert_eq!((result.term, result.stop_reason), (term("(f 3)"), reason));
    }
}

/// Applies `step` to `x` many times, and simplifies the result on a small stack.
fn simplify_nested(depth: usize, step: &'static str) -> Term<Math> {
    let work = move || {
        let (mut builder, step) = (TermBuilder::new(), term(step));
        let mut node = builder.push(Math::Symbol("x".into()), &[]).unwrap();
        for _ in 0..depth {
            let is_hole = |op: &Math| *op == Math::Symbol("_".into());
            node = step.fold(
                |op, children| if is_hole(op) { node } else { builder.push(op.clone(), children).unwrap() },
            );
        }
        Simplifier::new().simplify(&builder.build(node)).unwrap().term
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap()
}

#[test]
fn deep_terms_need_no_deep_stack() {
    assert_eq!(simplify_nested(20_000, "(+ _ 1)"), term("(+ x 20000)"));
    assert_eq!(simplify_nested(10_000, "(s (* _ 1))").tree_size(), 10_001);
    assert!(simplify_nested(1000, "(/ 1 (+ 1 _))").tree_size() < 4001);
    assert!(simplify_nested(300, "(/ y (+ z _))").tree_size() <= 1201);
    assert!(simplify_nested(300, "(sqrt (* y (+ 1 _)))").tree_size() <= 1501);
}

#[test]
fn shared_terms_are_never_unfolded() {
    assert_eq!(simplify_nested(70, "(+ _ _)"), term("(* 1180591620717411303424 x)"));
    assert_eq!(simplify_nested(70, "(f _ (+ _ 0))").node_count(), 71);
    let power = simplify_nested(70, "(* _ _)");
    assert_eq!(power.op(power.root()), &Operator::Pow.into());
}

#[test]
fn long_sums_and_products_cancel() {
    for (operator, inverse, result, count) in [("+", "-", "0", 200), ("*", "/", "1", 50)] {
        let names: Vec<String> = (0..count).map(|index| format!("x{index}")).collect();
        let reversed: Vec<&str> = names.iter().rev().map(String::as_str).collect();
        let input =
            format!("({inverse} ({operator} {}) ({operator} {}))", names.join(" "), reversed.join(" "));
        assert_eq!(Simplifier::new().simplify(&input).unwrap().term, term(result));
    }
}

#[test]
fn an_fpcore_is_not_taken_for_an_expression() {
    let error = Simplifier::new().simplify("(FPCore (x) (+ x 0))").unwrap_err();
    assert!(error.message().contains("this is an FPCore"), "{error}");
}
