"""A large run that reads no facts leaves them for later."""

import copy

import pytest
from support import SUM_RULES, long_sum

from eqsat import EGraph, Rule, UnsoundError

LARGE = {"scheduler": "simple", "node_limit": 0}
# These count up to the last iterations of the sum, by which the graph is large.
STEPS = "".join(f" step-{n}: (at{n} ?x) => (at{n + 1} ?x)" for n in range(6))


def after_large_run(last_step, **keywords):
    egraph = EGraph(fold=False)
    _, root, above = egraph.add_all([long_sum(10), "(at0 y)", "(+ 1 (at0 y))"])
    report = egraph.run(SUM_RULES + STEPS + f" last: (at6 ?x) => {last_step}", **LARGE, **keywords)
    assert report.history[5].nodes > 20_000
    return egraph, root, above


@pytest.mark.parametrize(
    "use",
    [
        lambda egraph: egraph,
        copy.copy,
        lambda egraph: egraph.run(SUM_RULES, **LARGE) and egraph,
        lambda egraph: egraph.union(egraph.add("(f y)"), egraph.add("z")) and egraph,
    ],
)
def test_facts_are_there_when_asked_for(use):
    egraph = use(after_large_run("(fabs (sin ?x))")[0])
    assert egraph.range(egraph.add("(+ 1 (at0 y))")) == (1, 2, True, True)
    assert egraph.range(egraph.add("(neg (at6 y))"))[:2] == (-1, 0)


def test_every_class_has_the_facts_that_it_would_have_had():
    # A hook may read facts, so a run with one keeps them.
    graphs = [after_large_run("(fabs (sin ?x))", **hook)[0] for hook in ({}, {"hook": lambda *_: False})]
    deferred, kept = ([(id, egraph.range(id)) for id in egraph.classes()] for egraph in graphs)
    assert deferred == kept


def test_guards_costs_and_assumptions_see_them():
    egraph, root, _ = after_large_run("(fabs (sin ?x))")
    guarded, costed, assuming = (copy.copy(egraph) for _ in range(3))
    guarded.run(Rule("positive", "(at3 ?x)", "yes", guard="(>= (at3 ?x) 0)"))
    assert guarded.extract(root) == "yes"

    highs = set()
    costed.extract(root, cost=lambda graph, node, _: highs.add(graph.range(root).high) or 1)
    assert highs == {1}

    assuming.assume("(> (at6 y) 1/2)")
    assert assuming.range(root)[:2] == (0.5, 1)


def test_a_merge_of_two_constants_still_stops_the_run():
    with pytest.raises(UnsoundError, match="1 and 2"):
        after_large_run("1 other: (at6 ?x) => 2")


def test_so_does_one_that_makes_the_graph_small():
    egraph = EGraph(fold=False)
    egraph.add_all([f"(f x{n})" for n in range(9000)])
    with pytest.raises(UnsoundError, match="1 and 2"):
        egraph.run("grow: (f ?x) => (g ?x)  drop: (g ?x) => ?x  one: (g ?x) => 1  two: (g ?x) => 2", **LARGE)
