"""What a run did."""

from __future__ import annotations

from ctypes import c_char_p, c_double, c_size_t, c_uint32
from functools import cached_property
from typing import Any, NamedTuple

from . import _abi
from ._calls import call, make, read_text


class Iteration(NamedTuple):
    """One iteration: the graph's size at its end, its matches, and those that changed the graph."""

    nodes: int
    classes: int
    matches: int
    applications: int
    search_seconds: float
    apply_seconds: float
    rebuild_seconds: float


class RuleReport(NamedTuple):
    """One rule over a whole run."""

    name: str
    matches: int
    applications: int
    bans: int
    seconds: float


def stop_reason_name(reason: int) -> str:
    return str(_abi.stop_reason_name(reason).decode())


class Report:
    """What a run did, and why it stopped. It prints as a table.

    >>> egraph = EGraph()
    >>> root = egraph.add("(+ a b)")
    >>> report = egraph.run("commute: (+ ?a ?b) => (+ ?b ?a)")
    >>> report.stop_reason, report.nodes, report.rules[0].applications
    ('saturated', 4, 1)
    """

    def __init__(self, handle: _abi.Report) -> None:
        reason, description, seconds = c_uint32(), c_char_p(), c_double()
        iterations, rules, nodes, classes = (c_size_t() for _ in range(4))
        call(_abi.report_stop, handle, reason, description)
        call(_abi.report_totals, handle, iterations, rules, nodes, classes, seconds)
        self._handle, self._rule_count = handle, rules.value
        self._description = (description.value or b"").decode()
        #: "saturated", "iter-limit", "node-limit", "time-limit", "memory-limit", "goal", "hook", ...
        self.stop_reason: str = stop_reason_name(reason.value)
        self.iterations: int = iterations.value
        self.nodes: int = nodes.value
        self.classes: int = classes.value
        self.seconds: float = seconds.value

    # Reading the details takes longer than a small run, so it waits until they are wanted.
    @cached_property
    def history(self) -> list[Iteration]:
        """Each iteration."""
        outputs: list[Any] = [*(c_size_t() for _ in range(4)), *(c_double() for _ in range(3))]
        history = []
        for index in range(self.iterations):
            call(_abi.report_iteration, self._handle, index, *outputs)
            history.append(Iteration(*(output.value for output in outputs)))
        return history

    @cached_property
    def rules(self) -> list[RuleReport]:
        """Each rule, in the order in which they are applied."""
        name: Any = c_char_p()
        outputs: list[Any] = [c_size_t(), c_size_t(), c_size_t(), c_double()]
        rules = []
        for index in range(self._rule_count):
            call(_abi.report_rule, self._handle, index, 0, self.iterations, name, *outputs)
            rules.append(RuleReport(name.value.decode(), *(output.value for output in outputs)))
        return rules

    @cached_property
    def _text(self) -> str:
        return read_text(make(_abi.Buffer, _abi.report_text, self._handle))

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        size = f"{self.iterations} iterations, {self.nodes} nodes, {self.classes} classes"
        return f"<Report: {self._description}, {size}>"

    def __getstate__(self) -> dict[str, object]:
        return {
            **vars(self),
            "history": self.history,
            "rules": self.rules,
            "_text": self._text,
            "_handle": None,
        }
