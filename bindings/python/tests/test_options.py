"""What the table of cases cannot say of options, costs, warnings and `prove`."""

import gc
import pickle
import warnings
from fractions import Fraction

import pytest

import eqsat
from eqsat import EGraph, Options, Rule, Rules

ODD = "odd: (f _) => z"
WIDE = "wide: (f (g ?a)) => (h ?a ?a ?a)"


@pytest.mark.parametrize(
    "call",
    [
        lambda: EGraph(rounds=2),
        lambda: EGraph().run(analysis=False),
        lambda: EGraph().run(digits=3),
        lambda: eqsat.prove("a", "a", until="a"),
        lambda: eqsat.simplify("a", theory="numbers none"),
        lambda: eqsat.simplify("a", proofs=True),
        lambda: eqsat.simplify_fpcore("(FPCore (x) x)", until="x"),
    ],
)
def test_a_keyword_that_would_be_ignored_is_refused(call):
    with pytest.raises(TypeError, match="this call has no option"):
        call()


def test_values_have_their_types_checked():
    for keywords in [{"prune": "on"}, {"algebra": 0}, {"rounds": True}, {"rounds": 1.5}, {"cost": 3}]:
        with pytest.raises(TypeError, match=next(iter(keywords))):
            eqsat.simplify("x", **keywords)


def test_until_needs_a_class_to_reach_it():
    egraph = EGraph()
    root = egraph.add("a")
    with pytest.raises(eqsat.InvalidArgumentError, match=r"goals=\[root\]"):
        egraph.run("r: a => b", until="b")
    with pytest.raises(eqsat.InvalidArgumentError, match="until"):
        egraph.run("r: a => b", goals=[root])
    assert egraph.run("r: a => b", Options(until=["1", "b"]), goals=[root]).stop_reason == "goal"


def test_a_graph_can_have_no_analysis_or_only_its_owners():
    class Arity(eqsat.Analysis):
        def make(self, egraph, node, child_data):
            return len(child_data)

        def join(self, current, other):
            return min(current, other)

    plain, hosted = EGraph(analysis=False), EGraph(Options(analysis=False), analysis=Arity())
    for egraph in plain, hosted:
        assert egraph.extract(egraph.add("(+ 1 2)")) == "(+ 1 2)"
    assert hosted.data(hosted.add("(+ 1 2)")) == 2
    overridden = EGraph(Options(analysis=False), analysis=True)
    assert overridden.constant(overridden.add("(+ 1 2)")) == 3


def test_simplify_takes_each_form_of_cost():
    seen = set()

    def fewest_operators(egraph, node, child_costs):
        gc.collect(0)
        seen.add((egraph, node.id, len(node.children) == len(child_costs)))
        return bool(child_costs) + sum(child_costs)

    for cost in ["depth", {"f": 9}, eqsat.Cost(forbid=["g"]), fewest_operators]:
        assert eqsat.simplify("(f (g x))", WIDE, cost=cost, threads=2) == "(h x x x)"
    assert seen == {(None, None, True)}
    assert eqsat.simplify_each(["(f (g x))"], WIDE, Options(cost={"f": 9, "h": 0.5}))[0].cost == 3.5
    assert eqsat.simplify_fpcore("(FPCore (x) (pow x 2))", cost={"pow": 9}).text == "(FPCore (x) (* x x))"
    with pytest.raises(ZeroDivisionError):
        eqsat.simplify("(f x)", cost=lambda *_: 1 / 0)


def test_prove_runs_callbacks_and_keeps_the_report_of_an_unsound_run():
    def halve(egraph, match):
        return egraph.constant(match["?n"]) / 2

    rule = Rule("halve", "(half ?n)", halve, condition=lambda egraph, match: egraph.constant(match["?n"]))
    assert [step.name for step in eqsat.prove("(f (half 6))", ("f", 3), rule).steps()] == ["halve"]
    with pytest.raises(ZeroDivisionError):
        eqsat.prove("(half 6)", "3", Rule("fail", "(half ?n)", lambda *_: 1 / 0))
    with pytest.raises(eqsat.UnsoundError, match="by wrong") as caught:
        eqsat.prove("(f 0)", "y", "wrong: 0 => 1")
    assert caught.value.report.stop_reason == "unsound"


def test_a_rule_warns_once_and_at_its_caller(tmp_path):
    (tmp_path / "odd.rules").write_text("\n" + ODD.replace("odd", "other"))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        rules = Rules(ODD) + Rules.from_file(tmp_path / "odd.rules") + Rules.builtin()
        eqsat.simplify("x", pickle.loads(pickle.dumps(rules)))
        eqsat.prove("x", "x", ODD)
    assert [(warning.category, warning.filename) for warning in caught] == [(eqsat.RuleWarning, __file__)] * 3
    assert str(caught[1].message).startswith(f"{tmp_path / 'odd.rules'}:2:11: rule `other`")


def test_results_have_notes_and_proofs_that_pickle():
    noted, proved = eqsat.simplify_each(["(abs x)", ("/", "x", "x")], options=Options(proofs=True))
    assert (noted.proof.length, proved.note, proved.proof.check()) == (0, None, [])
    assert eqsat.simplify_each(["x"])[0].proof is None
    copy = pickle.loads(pickle.dumps(proved))
    assert (copy, copy.proof.steps()) == (proved, proved.proof.steps())
    assert copy.proof.steps_needing_value() == proved.proof.steps_needing_value() != []
    assert {step.kind for step in eqsat.prove("(- (+ x y) x)", "y", "", algebra=True).steps()} == {"algebra"}


def test_only_text_has_decimals():
    results = eqsat.simplify(["(* 2 0.123)", ("*", 2, 0.123)], decimals=True, digits=2)
    assert results == ["0.25", Fraction(1, 4)]


def test_a_check_passes_over_callbacks_and_can_be_interrupted():
    rules, stop = Rules(Rule("own", "(+ ?a 1)", lambda *_: None)), eqsat.Interrupt()
    assert [(check.rule, check.finding) for check in rules.check()] == [("own", "unchecked")]
    stop.set()
    with pytest.raises(eqsat.InterruptError):
        Rules.builtin().check(interrupt=stop)
