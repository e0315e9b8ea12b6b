"""What each release pickled loads whole, and works."""

import base64
import json
import math
import operator
import pickle
from fractions import Fraction
from functools import partial

import pytest
from support import RECORDS

import eqsat
from eqsat import Backoff, Cost, EGraph, Expr, Id, Options, Rule, Rules, Symbol, parse

# A later release recorded a value again only if its pickle had changed.
PICKLES = {
    record.name: json.loads((record / "pickles.json").read_text(encoding="utf-8")) for record in RECORDS
}
FIRST, SECOND = PICKLES

x, y, a = Expr("x"), Expr("y"), Expr("?a")
STEP = eqsat.Step("rule", "unwrap", False, (0,), parse("(f (box a))"), parse("(f a)"))
VALUES = {
    "Symbol": Symbol("1"),
    "Id": Id(7),
    "Position": eqsat.Position(1, 2, 3),
    "Backoff": Backoff(1, 2),
    "Expr": Expr("f", x * y + Fraction(1, 3), Symbol("a b"), Expr("PI"), a, 10**30),
    "Rule": Rule("cancel", a / a, 1, guard=a.ne(0), condition=operator.is_not),
    "Options": Options(
        iteration_limit=9,
        node_limit=900,
        time_limit=600.0,
        memory_limit=1 << 30,
        threads=2,
        scheduler="simple",
        backoff=Backoff(3, 4),
        rule_backoff={"double": Backoff(1, 2)},
        fold=False,
        proofs=True,
        shared_graph=True,
        assumptions=[x > 0],
    ),
    "default Options": Options(),
    "Cost": Cost({"*": 5}, default=2, forbid=["pow"], kind="depth"),
    "Cost with a function": Cost(function=max),
    "Node": eqsat.Node("+", (Id(2), Id(3)), Id(4)),
    "Match": eqsat.Match(Id(4), {"?a": Id(2), "?b": Id(3)}),
    "Range": eqsat.Range(0.0, math.inf, False, True),
    "Extracted": eqsat.Extracted(x * y + 1, 5.0),
    "SharedTerms": eqsat.SharedTerms([x * y + 1], 5.0, "heuristic"),
    "Simplified": eqsat.Simplified(x, 1.0, "saturated", 2, 4),
    "SimplifiedFPCore": eqsat.SimplifiedFPCore("(FPCore (x) x)", [], 0),
    "Iteration": eqsat.Iteration(4, 3, 2, 1, 0.5, 0.25, 0.125),
    "RuleReport": eqsat.RuleReport("r", 3, 2, 1, 0.5),
    "Step": STEP,
    "Options with the later fields": Options(
        analysis=True,
        prune=False,
        theory=Rules("numbers integer\nfold (twice ?a) = (* 2 ?a)"),
        until=[x, "(f y)"],
        rounds=3,
        algebra=False,
        keep_accuracy=True,
        cost=Cost({"*": 5}),
        decimals=True,
        digits=4,
    ),
    "RuleCheck": eqsat.RuleCheck("root", "wrong", "why"),
    "Optimized": eqsat.Optimized("(roots x (* x y))", [x, x * y], 2.0, 1.0, "saturated"),
    "Simplified with a note": eqsat.Simplified(x, 1.0, "saturated", 2, 4, "advice"),
}


def load_from(release, name):
    """What a release pickled, after a second trip, so that it is also seen to pickle again."""
    pickled = PICKLES[release].get(name) or PICKLES[FIRST][name]
    return pickle.loads(pickle.dumps(pickle.loads(base64.b64decode(pickled))))


@pytest.fixture(params=PICKLES)
def load(request):
    return partial(load_from, request.param)


@pytest.mark.parametrize(
    ("release", "name"),
    [(release, name) for name in VALUES for release in PICKLES if name in PICKLES[release]],
)
def test_values(release, name):
    value, expected = load_from(release, name), VALUES[name]
    # The text also shows the types of the parts, and the fields that `==` ignores.
    assert (type(value), value, repr(value)) == (type(expected), expected, repr(expected))


@pytest.mark.parametrize("name", [name for name in PICKLES[FIRST] if name.endswith("Error")])
def test_errors(name):
    error = load_from(FIRST, name)
    assert (type(error), str(error), error.position) == (getattr(eqsat, name), "why", None)


def test_errors_with_details(load):
    error = load("ParseError with a position")
    assert (str(error), error.position) == ("1:6: this bracket closes nothing", (1, 6, 5))
    assert load("UnsoundError with a report").report.stop_reason == "unsound"


def test_rules_options_and_costs_work_together(load):
    rules, options = load("Rules"), load("Options")
    egraph = EGraph(options)
    roots = egraph.add_all(["(text a)", "(object b)", "(* c 2)", "(fabs x)"])
    egraph.run(rules + load("Rule"), options)
    assert [egraph.extract(root, load("Cost")) for root in roots] == ["a", "b", "(+ c c)", "x"]
    assert eqsat.simplify("(+ 1 2)", options=load("default Options")) == "3"


def test_a_report(load):
    report = load("Report")
    assert (report.stop_reason, report.iterations, report.nodes, report.classes) == ("saturated", 2, 4, 3)
    assert [iteration[:4] for iteration in report.history] == [(4, 3, 1, 1), (4, 3, 2, 0)]
    assert [rule[:4] for rule in report.rules] == [("commute", 3, 1, 0)]
    assert report.seconds >= report.rules[0].seconds > 0
    assert "commute" in str(report) and "saturated" in repr(report)


def test_proofs(load):
    proof = load("Proof")
    assert isinstance(proof, eqsat.Proof)
    assert (proof.length, proof.steps(), str(proof)) == (1, [STEP], "(f (box a))\n= (f a)  by unwrap")
    assert proof.text(shared=True) == "lemma 1: (box a)\n  = a  by unwrap\n(f (box a))\n= (f a)  by lemma 1"

    proof = load("long Proof")
    assert proof.length == 2**40 and "by unwrap" in str(proof)
    with pytest.raises(eqsat.LimitError):
        proof.steps()


def test_functions(load):
    assert load("math function")(x) == parse("(sin x)")
    assert load("partial call")("(f (box x))") == "(f x)"


def test_rules_and_options_keep_their_theories():
    rules = load_from(SECOND, "Rules with theories")
    egraph = EGraph(load_from(SECOND, "Options with a theory"))
    assert egraph.fact(egraph.add("(+ x 1)"), "low") == 4
    roots = egraph.add_all(["(low-of (twice 3))", "(box b)", "(object x)", "(object y)"])
    egraph.run(rules)
    assert [egraph.extract(root) for root in roots] == ["6", "b", "x", "(object y)"]


def test_checks_and_warnings():
    checks, warning = load_from(SECOND, "checks"), load_from(SECOND, "RuleWarning")
    assert [check.finding for check in checks] == ["wrong", "warning", "unchecked", "sampled"]
    assert (type(warning), str(warning)) == (eqsat.RuleWarning, "why")


def test_optimized_code():
    optimized, defined = load_from(SECOND, "optimized code"), {}
    exec(optimized.text, defined)
    assert defined["f"](2, 5).tolist() == [3, 10]
    assert (optimized.outputs, optimized.cost) == ([x - y, x * y], 2)


def test_a_result_with_its_proof():
    result = load_from(SECOND, "Simplified with a proof")
    assert (result.expr, result.proof.steps_needing_value()) == ("1", [0])
    assert result.proof.steps() == [eqsat.Step("algebra", "algebra", False, (), x / x, 1)]
