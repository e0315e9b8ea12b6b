"""Conditions, computed right sides, analyses, costs and hooks, and what happens when they fail."""

import gc
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import lambda_calculus
import pytest
from support import SUM_RULES, long_sum, output_of

import eqsat
from eqsat import Analysis, EGraph, Rule, Rules


class Size(Analysis[int]):
    """The size of the smallest term. It tells `observe` of each callback."""

    def __init__(self, observe=lambda role: None):
        self.observe = observe

    def make(self, egraph, node, child_data):
        self.observe("make")
        return 1 + sum(child_data)

    def join(self, current, other):
        self.observe("join")
        return min(current, other)

    def modify(self, egraph, id, data):
        self.observe("modify")


@pytest.mark.parametrize("title", lambda_calculus.EXAMPLES)
def test_the_lambda_evaluator(title):
    assert lambda_calculus.reduces_to(*lambda_calculus.EXAMPLES[title])


def test_the_lambda_evaluator_captures_no_variable():
    term = "(app (lam x (lam y (var x))) (var y))"
    assert not lambda_calculus.reduces_to(term, "(lam ?v (var ?v))")
    assert lambda_calculus.reduces_to(term, "(lam ?v (var y))")
    assert not lambda_calculus.reduces_to("(if (= (var a) (var b)) 1 2)", "2")


def test_a_condition_sees_what_passes_the_guard():
    seen = []

    def is_even(egraph, match):
        seen.append(egraph.constant(match["?n"]))
        return seen[-1] % 2 == 0

    egraph = EGraph()
    roots = egraph.add_all([("f", number) for number in (-2, 1, 2)])
    egraph.run(Rule("even", "(f ?n)", "yes", guard="(> ?n 0)", condition=is_even))
    assert list(map(egraph.extract, roots)) == ["(f -2)", "(f 1)", "yes"]
    assert set(seen) == {1, 2}


@pytest.mark.parametrize(
    ("right", "result"),
    [
        (lambda egraph, match: None, "(f (g a))"),
        (lambda egraph, match: 0, "0"),
        (lambda egraph, match: match["?x"], "a"),
        (lambda egraph, match: "(h ?x)", "(h a)"),
        (lambda egraph, match: ("h", match["?x"]), "(h a)"),
        (lambda egraph, match: -eqsat.Expr("?x"), "(neg a)"),
        (lambda egraph, match: egraph.add_node("h", [match["?x"]]), "(h a)"),
    ],
)
def test_what_a_right_side_may_return(right, result):
    egraph = EGraph()
    root = egraph.add("(f (g a))")
    egraph.run(Rule("computed", "(f (g ?x))", right))
    assert egraph.extract(root) == result


def test_a_cost_function_can_read_the_analysis():
    egraph = EGraph(analysis=Size())
    root = egraph.add("(f (g (g a)))")
    egraph.union(root, egraph.add("(h a a a a a)"))
    assert egraph.data(root) == 4
    [best] = egraph.extract_terms([root], lambda egraph, node, costs: egraph.data(node.id) + sum(costs))
    assert (str(best), best.cost) == ("(h a a a a a)", 9)
    with pytest.raises(TypeError, match="must be a number, not NoneType"):
        egraph.extract(root, lambda *_: None)


def test_a_hook_sees_each_iteration_and_can_stop():
    egraph, seen = EGraph(), []
    egraph.add(long_sum(8))

    def hook(graph, iterations):
        seen.append((graph is egraph, iterations, graph.node_count))
        return iterations == 3

    report = egraph.run(SUM_RULES, hook=hook)
    assert report.stop_reason == "hook"
    assert seen == [(True, index + 1, step.nodes) for index, step in enumerate(report.history)]


@pytest.mark.parametrize(
    "kind", [ZeroDivisionError, KeyboardInterrupt, SystemExit, StopIteration, eqsat.BusyError]
)
@pytest.mark.parametrize(
    "failing", ["make", "join", "modify", "condition", "right", "hook", "cost", "progress"]
)
def test_an_exception_reaches_the_caller_as_itself(failing, kind):
    exception, is_armed = kind(), False

    def observe(role):
        if is_armed and role == failing:
            raise exception

    def right(egraph, match):
        observe("right")
        return "(k ?x)"

    egraph = EGraph(analysis=Size(observe))
    root = egraph.add("(f (g (g a)))")
    rule = Rule("shrink", "(g (g ?x))", right, condition=lambda *_: observe("condition") is None)

    def work():
        egraph.run(rule, hook=lambda *_: observe("hook"))
        eqsat.simplify(["(+ a 0)"], progress=lambda _: observe("progress"))
        return egraph.extract(root, lambda egraph, node, costs: observe("cost") or 1 + sum(costs))

    is_armed = True
    with pytest.raises(kind) as caught:
        work()
    assert caught.value is exception
    is_armed = False
    assert (work(), egraph.data(root)) == ("(f (k a))", 3)


def test_a_failed_analysis_stops_the_run_even_if_a_callback_hides_it():
    def observe(role):
        if is_armed:
            raise ZeroDivisionError

    def right(egraph, match):
        with pytest.raises(ZeroDivisionError):
            egraph.add("new")

    is_armed = False
    egraph = EGraph(analysis=Size(observe))
    egraph.data(egraph.add("a"))
    is_armed = True
    with pytest.raises(ZeroDivisionError):
        egraph.run(Rule("r", "a", right))


@pytest.mark.parametrize(
    "misuse",
    [
        lambda egraph: egraph.run(Rule("r", "a", "b", condition=lambda graph, _: graph.add("c"))),
        lambda egraph: egraph.run(Rule("r", "a", lambda graph, _: graph.run())),
        lambda egraph: egraph.run("r: a => b", hook=lambda graph, _: graph.run()),
        lambda egraph: egraph.extract(0, lambda graph, *_: graph.union(0, 0)),
    ],
)
def test_a_callback_that_misuses_its_graph(misuse):
    egraph = EGraph()
    root = egraph.add("a")
    with pytest.raises(eqsat.BusyError):
        misuse(egraph)
    assert egraph.extract(root) == "a"


@pytest.mark.parametrize("proofs", [False, True])
def test_a_callback_can_search_and_sees_the_merges_so_far(proofs):
    egraph, found = EGraph(proofs=proofs), []
    a, b, inner, *outer = egraph.add_all(["a", "b", "(g c)", "(f a)", "(f b)", "(wide d e b)"])

    def merge(graph, _):
        for pair in [(a, b), (a, inner), outer[:2]]:
            graph.union(*pair)

    def search(graph, *_):
        patterns = ["(f (g ?x))", "(wide d e (g ?x))", "(f ?x)"]
        found.append([[match.id for match in graph.search(pattern)] for pattern in patterns])
        return 0

    egraph.run([Rule("merge", "c", merge), Rule("look", "d", "e", condition=search)], iteration_limit=1)
    egraph.extract(a, search)
    assert found[0] == found[-1] == [[outer[0]], [outer[2]], [outer[0]]]


def test_a_callback_may_close_its_graph_or_use_another():
    egraph = EGraph(analysis=Size())
    root = egraph.add("(f (+ a 0))")
    egraph.run(Rule("r", "(f ?x)", lambda graph, match: eqsat.simplify(graph.extract(match["?x"]))))
    assert egraph.extract(root) == "a"
    assert egraph.run("r: a => (g b)", hook=lambda graph, _: graph.close()).stop_reason == "saturated"


def test_a_second_thread_is_refused():
    egraph = EGraph()
    egraph.add("a")
    with ThreadPoolExecutor(1) as pool, pytest.raises(eqsat.BusyError, match="another thread"):
        egraph.run("r: a => b", hook=lambda *_: pool.submit(egraph.add, "c").result())
    assert "c" not in egraph


def test_threads_share_rules_but_not_exceptions():
    together = threading.Barrier(4)

    def fail(egraph, match):
        together.wait(timeout=60)
        raise ValueError(egraph.constant(match["?n"]))

    def run(number):
        egraph = EGraph()
        egraph.add(("f", number))
        with pytest.raises(ValueError) as caught:
            egraph.run(rules)
        return caught.value.args[0]

    rules = Rules(Rule("fail", "(f ?n)", fail))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(4))) == [0, 1, 2, 3]


def test_near_the_recursion_limit_a_call_works_or_raises():
    def at_depth(depth):
        return at_depth(depth - 1) if depth else egraph.data(egraph.add("(f (g a))"))

    outcomes = set()
    for spare in range(120):
        egraph = EGraph(analysis=Size())
        try:
            outcomes.add(at_depth(sys.getrecursionlimit() - spare))
        except RecursionError:
            outcomes.add(RecursionError)
    assert outcomes == {3, RecursionError}


def test_values_live_as_long_as_a_graph_has_them():
    class Value:
        def __init__(self):
            alive.add(self)

    class Values(Analysis):
        def make(self, egraph, node, child_data):
            return Value()

        def join(self, current, other):
            return current

    alive = weakref.WeakSet()
    egraph = EGraph(analysis=Values())
    root = egraph.add("a")
    copy = egraph.copy()
    copy.add("b")
    assert egraph.data(root) is copy.data(root) and len(alive) == 2
    del copy
    assert len(alive) == 1
    # A cycle through the library's hands.
    egraph.data(root).egraph = egraph
    del egraph
    gc.collect()
    assert len(alive) == 0


def test_python_exits_quietly_with_graphs_alive():
    source = """
        import eqsat, sys
        class Keep(eqsat.Analysis):
            make = join = lambda self, *_: [self]
        sys.graph = cycle = eqsat.EGraph(analysis=Keep())
        cycle.itself = cycle
        print(cycle.add("(f a)"), cycle.run("r: b => c").stop_reason)
    """
    assert output_of(source) == "1 saturated\n"


def test_a_condition_judges_each_of_many_matches_by_its_own_bindings():
    egraph, seen = EGraph(), []
    roots = egraph.add_all([f"(f {n} x{n})" for n in range(200)])

    def is_multiple_of_three(graph, match):
        seen.append(match)
        return graph.constant(match["?n"]) % 3 == 0

    egraph.run(Rule("drop", "(f ?n ?x)", "?x", condition=is_multiple_of_three), iteration_limit=1)
    assert [match.id for match in seen] == roots
    assert all(type(match["?x"]) is eqsat.Id for match in seen)
    assert [egraph.extract(root) for root in roots] == [
        f"(f {n} x{n})" if n % 3 else f"x{n}" for n in range(200)
    ]


def test_no_condition_is_called_after_one_has_raised():
    egraph, seen = EGraph(), []
    egraph.add_all([f"(f x{n})" for n in range(100)])

    def fail_at_the_fifth(_, match):
        seen.append(match)
        return 1 / (5 - len(seen))

    with pytest.raises(ZeroDivisionError):
        egraph.run(Rule("drop", "(f ?x)", "?x", condition=fail_at_the_fifth))
    assert len(seen) == 5
