"""Each name of each release exists, and takes the calls that it took."""

import inspect
import json
from inspect import Parameter
from pkgutil import resolve_name

import pytest
import sympy
from support import RECORDS

import eqsat
import eqsat.math
import eqsat.sympy

# A name has an entry from each release that changed it.
RELEASED = [
    json.loads(line)
    for record in RECORDS
    for line in (record / "python.jsonl").read_text(encoding="utf-8").splitlines()
]

# The parameters whose default may become None, which leaves the choice to the library.
MAY_BECOME_AUTOMATIC = {"keep_accuracy"}

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


def run(**keywords):
    egraph = eqsat.EGraph()
    goals = [egraph.add("a")] if "until" in keywords else []
    return egraph.run("r: a => b", goals=goals, **keywords)


# A signature does not show what `**keywords` accepts, so these calls are made.
CALLS = {
    "EGraph": lambda **keywords: "x" in eqsat.EGraph(**keywords),
    "EGraph.run": lambda **keywords: run(**keywords).stop_reason == "saturated",
    "optimize": lambda **keywords: eqsat.optimize(["(+ x 0)"], **keywords).cost == 0,
    "prove": lambda **keywords: eqsat.prove("a", "b", "r: a => b", **keywords).length == 1,
    "simplify": lambda **keywords: eqsat.simplify("(+ x 0)", **keywords) == "x",
    "simplify_each": lambda **keywords: eqsat.simplify_each(["(+ x 0)"], **keywords)[0].expr == "x",
    "simplify_fpcore": lambda **keywords: eqsat.simplify_fpcore("(FPCore (x) x)", **keywords).failures == 0,
    "sympy.simplify": lambda **keywords: eqsat.sympy.simplify(sympy.Integer(2), **keywords) == 2,
}
KEYWORD_VALUES = {
    "algebra": False,
    "analysis": True,
    "assumptions": ["(> x 0)"],
    "backoff": eqsat.Backoff(100, 2),
    "cost": {"*": 2},
    "decimals": True,
    "digits": 0,
    "fold": True,
    "interrupt": eqsat.Interrupt(),
    "iteration_limit": 10,
    "keep_accuracy": False,
    "memory_limit": 1 << 32,
    "node_limit": 1000,
    "progress": lambda finished: False,
    "proofs": True,
    "prune": True,
    "rounds": 1,
    "rule_backoff": {},
    "scheduler": "backoff",
    "shared_graph": True,
    "syntax": "sexp",
    "theory": "fold (twice ?a) = (* 2 ?a)",
    "threads": 2,
    "time_limit": 600,
    "until": ["y"],
}


def having(key):
    return [(entry["name"], entry) for entry in RELEASED if key in entry]


def find(name):
    return resolve_name(f"eqsat:{name}")


def signature_breaks(released, function):
    """Why a call that fitted the released parameters, each [name, kind, default?], may not fit any more."""
    current = inspect.signature(function).parameters
    kinds = {parameter.kind.name for parameter in current.values()}
    for position, (name, kind, *default) in enumerate(released):
        now = current.get(name)
        if kind in VARIADIC:
            if kind not in kinds:
                yield f"*{name} is gone"
        elif now is None:
            yield f"{name} is gone"
        elif now.kind.name not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} is {now.kind.description}"
        elif kind in POSITIONAL and list(current).index(name) != position:
            yield f"{name} has moved"
        elif now.default is None and name in MAY_BECOME_AUTOMATIC:
            continue
        elif default and [repr(now.default)] != default:
            yield f"{name} no longer defaults to {default[0]}"
    known = {name for name, *_ in released}
    for name, now in current.items():
        if name not in known and now.default is Parameter.empty and now.kind.name not in VARIADIC:
            yield f"{name} is new and required"


def exists(name):
    owner, _, member = name.rpartition(".")
    if not owner:
        return name in eqsat.__all__ and hasattr(eqsat, name)
    # Any object has an `__eq__`, and a class has no attribute for a field without a default.
    inherited = getattr(object, member, Parameter.empty)
    fields = getattr(find(owner), "__dataclass_fields__", ())
    return member in fields or getattr(find(owner), member, inherited) is not inherited


def test_no_name_is_gone():
    assert [entry["name"] for entry in RELEASED if not exists(entry["name"])] == []


def test_signatures_take_the_released_calls():
    breaks = [
        f"{name}: {reason}"
        for name, entry in having("parameters")
        for reason in signature_breaks(entry["parameters"], find(name))
    ]
    assert breaks == []


@pytest.mark.parametrize(("name", "entry"), having("keywords"))
def test_option_keywords_are_accepted(name, entry):
    assert CALLS[name](**{keyword: KEYWORD_VALUES[keyword] for keyword in entry["keywords"]})


def test_classes_keep_their_bases_and_fields():
    for name, entry in having("bases"):
        now = find(name)
        assert [base for base in entry["bases"] if not issubclass(now, resolve_name(base))] == [], name
        assert set(getattr(now, "__abstractmethods__", ())) <= set(entry.get("abstract", ())), name
    # Unpacking a tuple depends on its length, so it cannot gain a field either.
    for name, entry in having("fields"):
        assert list(find(name)._fields) == entry["fields"], name


def test_new_results_have_the_attributes_that_no_class_shows():
    report = eqsat.EGraph().run("r: a => b")
    assert (report.stop_reason, report.nodes, report.classes) == ("saturated", 0, 0)
    assert (type(report.iterations), type(report.seconds)) == (int, float)


@pytest.mark.parametrize(
    ("settings", "function", "parameters"),
    [
        ({}, "evaluate", ["a", "b", "q2", "q10"]),
        ({"function": "model", "arguments": ["q10", "b", "a", "q2"]}, "model", ["q10", "b", "a", "q2"]),
    ],
)
def test_emitted_python_keeps_its_signature_and_the_shape_of_its_result(settings, function, parameters):
    inputs, defined = (RECORDS[1] / "emitted.txt").read_text(encoding="utf-8").splitlines(), {}
    exec(eqsat.optimize(inputs, emit="python", **settings).text, defined)
    values = {"a": [3, 4], "b": 5, "q2": 2, "q10": 8}
    by_position, by_name = defined[function](*map(values.get, parameters)), defined[function](**values)
    assert by_position.tolist() == by_name.tolist() == [[6, 6], [1.5, 2], [0, 0]]


@pytest.mark.parametrize(
    ("function", "breaks"),
    [
        (lambda a, b=1, new=0, *, c=2, newer=0: None, []),
        (lambda a, b=1: None, ["c is gone"]),
        (lambda a, new=0, b=1, *, c=2: None, ["b has moved"]),
        (lambda a, *, b=1, c=2: None, ["b is keyword-only"]),
        (lambda a, b, *, c=2: None, ["b no longer defaults to 1"]),
        (lambda a, b=1, *, c=2, new: None, ["new is new and required"]),
    ],
)
def test_additions_pass_and_changes_do_not(function, breaks):
    released = [["a", POSITIONAL[1]], ["b", POSITIONAL[1], "1"], ["c", "KEYWORD_ONLY", "2"]]
    assert list(signature_breaks(released, function)) == breaks
