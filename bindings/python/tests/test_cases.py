"""The table of cases that every front end answers alike."""

import warnings

import pytest
from support import CHECKOUT

import eqsat
from eqsat import Cost, EGraph, Rules

LINES = (CHECKOUT / "tests" / "cases.txt").read_text(encoding="utf-8").splitlines()
CASES = {f"line-{number}": line for number, line in enumerate(LINES, 1) if line and line[0] != "#"}

ERRORS = {
    "syntax": eqsat.ParseError,
    "rule": eqsat.RuleError,
    "invalid-argument": eqsat.InvalidArgumentError,
    "limit": eqsat.LimitError,
    "not-found": eqsat.NotFoundError,
    "unsound": eqsat.UnsoundError,
}
SOURCES = {"rules": Rules, "groups": Rules.builtin, "file": lambda path: Rules.from_file(CHECKOUT / path)}
FLAGS = {"infix": {"syntax": "infix"}, "no-fold": {"fold": False}, "explain": {"proofs": True}, "note": {}}
LISTS = {"assume": "assumptions", "until": "until"}
READ_ELSEWHERE = {"is", "has", "fails", "warns", "to", "cost", "weight", "forbid", *SOURCES}


def keywords_of(fields):
    keywords = {}
    for name, value in fields:
        if name in FLAGS:
            keywords |= FLAGS[name]
        elif name in LISTS:
            keywords.setdefault(LISTS[name], []).append(value)
        elif name not in READ_ELSEWHERE:
            keyword = name.replace("iter-", "iteration-").replace("-", "_")
            keywords[keyword] = (
                int(value) if value.isdigit() else {"on": True, "off": False}.get(value, value)
            )
    weights = [value.split("=") for name, value in fields if name == "weight"]
    forbid, kind = [value for name, value in fields if name == "forbid"], dict(fields).get("cost")
    if weights or forbid or kind:
        keywords["cost"] = Cost({op: float(cost) for op, cost in weights}, forbid=forbid, kind=kind or "size")
    return keywords


def run(text, rules, keywords):
    of_graph = {name: keywords.pop(name) for name in ("fold", "assumptions", "analysis") if name in keywords}
    egraph, cost = EGraph(theory=rules, **of_graph), keywords.get("cost")
    root = egraph.add(text)
    report = egraph.run(rules, goals=[root] if "until" in keywords else [], **keywords)
    return f"{report.stop_reason}: {egraph.extract(root, cost)}"


def checked(proof, rules):
    proof.check(rules)
    return str(proof)


def answer_of(command, text, fields):
    if command == "check":
        return "".join(f"{rule} {finding}: {detail}; " for rule, finding, detail in Rules(text).check())
    parts = [SOURCES[name](value) for name, value in fields if name in SOURCES]
    rules, keywords = Rules(parts) if parts else None, keywords_of(fields)
    if command == "prove":
        return checked(eqsat.prove(text, dict(fields)["to"], rules, **keywords), rules)
    if command == "run":
        return run(text, rules, keywords)
    assert command == "simplify"
    [details] = eqsat.simplify_each([text], rules, **keywords)
    if isinstance(details, eqsat.Error):
        raise details
    if keywords.pop("proofs", False):
        return checked(details.proof, rules)
    assert eqsat.simplify(text, rules, **keywords) == details.expr
    return details.note if "note" in dict(fields) else details.expr


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_case(case):
    (command, text), *fields = (field.partition(" ")[::2] for field in case.split(" | "))
    expected, error = dict(fields), None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", eqsat.RuleWarning)
        try:
            answer = answer_of(command, text, fields).replace("\n", " ")
        except eqsat.Error as failure:
            answer, error = str(failure), type(failure)
    assert error is (ERRORS[expected["fails"]] if "fails" in expected else None), answer
    assert answer == expected.get("is", answer)
    assert expected.get("has", "") in answer
    fitting = [expected.get("warns", "") in str(warning.message) for warning in caught]
    assert fitting == ([True] if "warns" in expected else [])


def test_the_table_is_read():
    assert len(CASES) >= 40
