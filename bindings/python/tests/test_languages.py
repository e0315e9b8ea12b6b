"""Variadic operators, lists and names, declared costs and schedules, where the table of cases cannot tell."""

import copy
import json
import pickle
from fractions import Fraction

import pytest

import eqsat
from eqsat import Analysis, Cost, EGraph, Expr, Options, Rule, Rules, Symbol

SUMS = "variadic + associative commutative"
ITEMS = """
    numbers none  variadic items
    fact value by equal
    fact value (name ?a) = (nth (list ?a) 0)
    fact value (items ?xs...) = (list (value ?xs)...)
    fact value (bag ?a ?b) = (set ?a ?b)
    fact value nothing = (set)
    fact value third = -1/3
    fact value yes = true
    fact value truths = (set true 1)
"""
SORTS = "fact sort by equal  fact sort (float ?a) = 'f32  fact sort (int ?a) = 'i32"
SLOW = "cost (slow ?a) = (+ 2.5 (cost ?a))  cost (g ?a) = (+ 1/4 (cost ?a))  split: (slow ?a) => (f (g ?a))"
STEPS = "phase a  wide: (f ?a) => (g ?a ?a)  phase b  end: (g ?a ?a) => z  schedule a restart b"
ODD_NAMES = [
    "f32",
    "true",
    "false",
    "list",
    "set",
    "a b",
    "(list",
    ")",
    "|",
    "\\",
    "a|b",
    "a\nb",
    "",
    "2",
    "PI",
]


def value_of(expression):
    egraph = EGraph(theory=ITEMS)
    return egraph.fact(egraph.add(expression), "value")


@pytest.mark.parametrize("text", [*ODD_NAMES, "?x", "é", "1/2", "-", "'a", "a\u00a0b"])
def test_a_name_comes_back_as_a_symbol(text):
    name = Symbol(text)
    alone, [listed, members] = (
        value_of(("name", name)),
        value_of(("items", ("name", name), ("bag", name, name))),
    )
    assert [(type(found), found) for found in (alone, listed, *members)] == [(Symbol, text)] * 3


def test_lists_come_back_as_tuples():
    found = value_of("(items third (items (items) yes (name list)) nothing (bag a b))")
    assert found == (Fraction(-1, 3), ((), True, "list"), frozenset(), {"a", "b"})
    assert found[1][1] is True
    assert value_of("(items)") == ()
    assert value_of("(items unknown)") is None


def test_a_truth_value_in_a_set_is_a_name():
    assert value_of("truths") == {"true", 1}


def test_extraction_follows_cost_lines_unless_it_is_given_a_cost():
    egraph = EGraph(theory=SLOW)
    root = egraph.add("(slow x)")
    egraph.run(SLOW)
    assert (egraph.extract(root), egraph.extract(root, form=tuple)) == ("(f (g x))", ("f", ("g", "x")))
    assert [(str(found), found.cost) for found in egraph.extract_terms([root])] == [("(f (g x))", 2.25)]
    assert [found.cost for found in egraph.extract_cheapest(root, 2)] == [2.25, 3.5]
    assert [found.cost for found in egraph.extract_variants(root)] == [2.25, 3.5]
    assert (egraph.extract_dag(root).cost, egraph.extract_ilp(root).cost) == (2.25, 2.25)
    costs = {node["op"]: node["cost"] for node in json.loads(egraph.to_json(root))["nodes"].values()}
    assert costs == {"x": 1, "slow": 2.5, "f": 1, "g": 0.25}
    for size in ("size", Cost(), {}):
        assert [(str(found), found.cost) for found in egraph.extract_terms([root], size)] == [("(slow x)", 2)]


def test_the_simplifier_reports_the_cost_that_it_minimized():
    [declared], [size] = (eqsat.simplify_each(["(slow x)"], SLOW, cost=cost) for cost in (None, "size"))
    assert [(found.expr, found.cost) for found in (declared, size)] == [("(f (g x))", 2.25), ("(slow x)", 2)]


def test_runs_and_operator_variables_in_every_form():
    a, xs, run = eqsat.variables("a xs xs...")
    rules = [
        Rule("spread", "(* ?a (+ ?xs...))", "(+ (* ?a ?xs)...)"),
        Rule("spread", ("*", "?a", ("+", "?xs...")), ("+", ("*", "?a", "?xs"), "...")),
        Rule("spread", a * Expr("+", run), Expr("+", a * xs, "...")),
        Rule("spread", Expr("?op", a, Expr("+", xs, "...")), Expr("+", Expr("?op", a, xs), "...")),
    ]
    for rule in rules:
        for copied in (Rules(SUMS, rule), pickle.loads(pickle.dumps(Rules(SUMS, rule)))):
            proof = eqsat.prove("(* k (+ a b c))", "(+ (* k a) (* k b) (* k c))", copied)
            assert proof.check(copied) == []
            assert [step.name for step in proof.steps()] == ["spread"]
    assert str(rules[-1].right) == "(+ (?op ?a ?xs) ...)"


def test_dots_can_be_a_symbol():
    egraph = EGraph(theory="variadic list")
    dotted, _ = egraph.add_all([("list", "a", "..."), ("list", "a", "b")])
    for pattern in (("list", "?x", Symbol("...")), Expr("list", "?x", eqsat.symbol("..."))):
        assert [match.id for match in egraph.search(pattern)] == [dotted]
    assert len(egraph.search(("list", "?x", "..."))) == 2
    assert Expr("list", "a", "...") == eqsat.parse("(list a ...)")


def test_guards_have_names_and_empty_collections():
    [a] = eqsat.variables("a")
    for guard in (("=", ("sort", "?a"), "'f32"), Expr("sort", a).eq("'f32")):
        rules = Rules(SORTS, Rule("same", ("cast", "?a"), "?a", guard))
        assert eqsat.simplify(["(cast (float x))", "(cast (int x))"], rules) == [
            "(float x)",
            "(cast (int x))",
        ]
    for empty, term in (("list", "items"), ("set", "nothing")):
        rules = Rules(ITEMS, Rule("empty", "(f ?a)", "none", ("=", ("value", "?a"), (empty,))))
        assert eqsat.simplify([f"(f {term})", "(f yes)"], rules) == ["none", "(f yes)"]


def test_callbacks_see_the_variables_that_stand_for_one_class():
    seen = []

    def is_zero(egraph, match):
        seen.append((*match.bindings, egraph.extract(match["?a"])))
        return egraph.constant(match["?a"]) == 0

    def absorb(egraph, match):
        return "?a" if egraph.constant(match["?a"]) == 0 else None

    rules = Rules(
        f"{SUMS}  variadic * associative commutative",
        Rule("unit", "(+ ?a ?xs...)", "(+ ?xs...)", condition=is_zero),
        Rule("absorb", "(* ?a ?xs...)", absorb),
    )
    egraph = EGraph(theory=rules)
    total, product = egraph.add_all(["(+ x 0 y)", "(* x 0 y)"])
    assert [list(match.bindings) for match in egraph.search("(?op 0 ?a ?xs...)")] == [["?a"]] * 4
    egraph.run(rules)
    assert (egraph.extract(total), egraph.extract(product)) == ("(+ x y)", "0")
    assert {("?a", "x"), ("?a", "0"), ("?a", "y")} <= set(seen)


def test_a_condition_guards_actions():
    def is_a(egraph, match):
        return egraph.extract(match["?x"]) == "a"

    egraph = EGraph()
    egraph.add_all(["(f a)", "(f b)"])
    egraph.run(Rule("note", "(f ?x)", "add (seen ?x)", condition=is_a))
    assert ("(seen a)" in egraph, "(seen b)" in egraph) == (True, False)


@pytest.mark.parametrize("right", ["(f ?xs...)", ("f", "?xs..."), "(?op ?a)", ("?op", "?a")])
def test_a_function_cannot_return_a_run_or_an_operator_variable(right):
    egraph = EGraph()
    egraph.add("(g x y)")
    with pytest.raises(eqsat.Error, match=r"\?xs|\?op"):
        egraph.run(Rule("any", "(?op ?a ?xs...)", lambda egraph, match: right))


def test_each_way_in_and_out_has_flat_nodes():
    egraph = EGraph(theory=SUMS)
    a, b, c = eqsat.symbols("a b c")
    root = egraph.add("(+ a b c)")
    leaves = egraph.add_all([c, b, a])
    ids = [egraph.add(c + b + a), egraph.add("b + a + c", "infix"), egraph.add_node("+", leaves)]
    ids += [egraph.add(("+", leaves[0], ("+", "a", "b"))), egraph.lookup(("+", "b", ("+", "c", "a")))]
    assert list(map(egraph.find, ids)) == [root] * 5
    assert egraph.extract(root, form=tuple) == ("+", "a", "b", "c")
    assert egraph.add(egraph.extract(root, form=Expr)) == root


def test_a_graph_with_variadic_nodes_travels_with_its_theory():
    rules = Rules(SUMS, SORTS, SLOW, "require sort  fact tags by union  fact tags (tag ?a) = (set 'hot)")
    egraph = EGraph(theory=rules)
    root = egraph.add("(+ a (slow b) (float c) (tag d))")
    options, saved = pickle.loads(pickle.dumps((Options(theory=egraph.theory), egraph.to_json(root))))
    loaded = EGraph(options)
    [same] = loaded.add_json(saved).roots
    for graph, id in ((loaded, same), (copy.deepcopy(egraph), root)):
        assert graph.theory == rules.theory
        assert graph.lookup("(+ (tag d) (float c) (+ (slow b) a))") == id
        assert graph.fact(graph.lookup("(float c)"), "sort") == "f32"
        assert graph.fact(graph.lookup("(tag d)"), "tags") == {"hot"}
        assert graph.extract_terms([id])[0].cost == 9.5
        assert graph.run(pickle.loads(pickle.dumps(rules))).stop_reason == "saturated"


class Leaves(Analysis[frozenset]):
    def make(self, egraph, node, child_data):
        return frozenset().union(*child_data) if node.children else frozenset([node.op])

    def join(self, current, other):
        return current & other


@pytest.mark.parametrize("analysis", [None, Leaves()])
def test_ids_stay_good_across_a_restart(analysis):
    rules = Rules(
        "phase grow 1  up: (n ?a) => (n (s ?a)) subsume  phase finish  end: (n ?a) => (done ?a) subsume",
        "schedule (repeat 2 grow restart) finish",
    )
    egraph = EGraph(theory=rules, analysis=analysis)
    first, second, leaf = egraph.add_all(["(n y)", "(box (n z))", "z"])
    egraph.run(pickle.loads(pickle.dumps(rules)))
    terms = [str(found) for found in egraph.extract_terms([first, second, leaf])]
    assert terms == ["(done (s (s y)))", "(box (done (s (s z))))", "z"]
    if analysis is not None:
        assert [egraph.data(id) for id in (first, second)] == [{"y"}, {"z"}]


def test_a_restart_minimizes_the_cost_of_the_run():
    def result(*options, **keywords):
        egraph = EGraph()
        root = egraph.add("(f x)")
        egraph.run(STEPS, *options, **keywords)
        return egraph.extract(root)

    def dear_f(egraph, node, child_costs):
        assert egraph is None
        return (5 if node.op == "f" else 1) + sum(child_costs)

    assert [result(), result(cost={"f": 5}), result(Options(cost=dear_f))] == ["(f x)", "z", "z"]
    assert result(Options(cost=EGraph().add_json(EGraph().to_json()).cost)) == "(f x)"
