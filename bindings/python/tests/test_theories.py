"""Graphs and rules with declarations."""

import pickle
from fractions import Fraction

import pytest

import eqsat
from eqsat import EGraph, Node, Options, Rule, Rules

NIBBLES = "numbers bits 4  fold (+ ?a ?b) = (bvadd ?a ?b)  swap: (+ ?a ?b) => (+ ?b ?a)"


def test_facts_come_back_as_python_values():
    egraph = EGraph(
        theory="""
        fact half by max  fact half ?n = (/ ?n 2)
        fact small by and  fact small ?n = (< ?n 2)
        fact names by union  fact names (pair ?a ?b) = (set ?a ?b)  fact names (unit ?a) = (set)
        """
    )
    one, three, pair, unit = egraph.add_all(["1", "3", "(pair |a b| 2)", "(unit x)"])
    assert [egraph.fact(id, "half") for id in (three, pair)] == [Fraction(3, 2), None]
    assert (egraph.fact(one, "small"), egraph.fact(three, "small")) == (True, False)
    assert (egraph.fact(pair, "names"), egraph.fact(unit, "names")) == ({"a b", 2}, frozenset())
    with pytest.raises(eqsat.NotFoundError, match="absent"):
        egraph.fact(one, "absent")


def test_members_of_sets_keep_their_spelling():
    egraph = EGraph(theory="numbers none  fact names by union  fact names (pair ?a ?b) = (set ?a ?b)")
    assert egraph.fact(egraph.add("(pair 2 2.0)"), "names") == {"2", "2.0"}


def test_callbacks_read_facts_and_subsume():
    rows = "numbers none  fact rows by min  fact rows big = 1000  fact rows small = 10"

    def swap(egraph, match):
        egraph.subsume(Node("join", (match["?a"], match["?b"])))
        return "(join ?b ?a)"

    def is_larger(egraph, match):
        return egraph.fact(match["?a"], "rows") > egraph.fact(match["?b"], "rows")

    rules = Rules(rows, Rule("swap", "(join ?a ?b)", swap, condition=is_larger))
    egraph = EGraph(theory=rules)
    root = egraph.add("(join big small)")
    egraph.run(rules)
    assert [found.expr for found in egraph.extract_variants(root)] == [eqsat.parse("(join small big)")]
    assert eqsat.prove("(join big small)", "(join small big)", rules).length == 1
    assert not egraph.subsume(Node("absent", (root,)))


def test_pruning_one_class_or_all_constants():
    egraph = EGraph()
    three, five, named = egraph.add_all(["(+ 1 2)", "(+ 1 4)", "(f x)"])
    egraph.union(named, egraph.add("y"))
    egraph.prune(three)
    assert [len(egraph.nodes(id)) for id in (three, five, named)] == [1, 2, 2]
    egraph.prune()
    assert [len(egraph.nodes(id)) for id in (three, five, named)] == [1, 1, 2]


def test_each_way_in_reads_text_in_the_domain():
    rules = Rules(NIBBLES)
    egraph = EGraph(theory=rules)
    ids = [egraph.add("0xf"), egraph.add("0xe + 1", "infix"), egraph.add(("+", 14, 1)), egraph.add(-1)]
    ids += [*egraph.add_all(["0b1111", 31]), egraph.lookup("0xf")]
    assert list(map(egraph.constant, ids)) == [15] * 7
    assert eqsat.simplify(["(+ 0xf 2)", ("+", 15, 3)], rules) == ["1", 2]
    good, bad = eqsat.simplify_each(["0xf", "0.5"], rules)
    assert (good.expr, type(bad)) == ("15", eqsat.ParseError)
    with pytest.raises(eqsat.ParseError, match=r"^item 1: "):
        eqsat.simplify(["0xf", "0.5"], rules)
    assert eqsat.prove("(+ 0xf x)", ("+", "x", -1), rules).check(rules) == []


def test_a_theory_travels_with_rules_options_and_proofs():
    rules = Rules(NIBBLES)
    values = (
        rules,
        Options(theory=rules, until=["0x1", "2"], cost={"+": 2}),
        eqsat.prove("(+ 9 9)", "2", rules),
    )
    copied_rules, options, proof = pickle.loads(pickle.dumps(values))
    assert (copied_rules, options, proof.steps()) == (*values[:2], values[2].steps())
    egraph = EGraph(options)
    root = egraph.add("(+ 0xf 2)")
    assert egraph.run(copied_rules, options, goals=[root]).stop_reason == "goal"

    loaded = EGraph(theory=egraph.theory)
    [same] = loaded.add_json(egraph.to_json(root)).roots
    assert (loaded.theory, loaded.constant(same)) == (rules.theory, 1)
    with pytest.raises(eqsat.InvalidArgumentError, match="numbers"):
        loaded.run("numbers integer")


def test_a_report_names_the_phases_that_did_not_run():
    late = "phase a 50  up: (n ?a) => (n (s ?a))  phase b  end: (n ?a) => done"
    egraph = EGraph()
    egraph.add("(n z)")
    report = egraph.run(late)
    assert pickle.loads(pickle.dumps(report)).skipped_phases == report.skipped_phases == ["b"]
    assert "phases that did not run: b" in str(report)
    assert egraph.run(late, iteration_limit=60).skipped_phases == []


def test_a_numeral_that_is_read_as_a_symbol_gets_a_note():
    odd, plain = eqsat.simplify_each(["(+ #xf 1)", "(+ 0xf 1)"], NIBBLES)
    assert (odd.note, plain.note) == ("`#xf` is a symbol, not a numeral; write 0xf", None)
