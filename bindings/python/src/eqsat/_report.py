"""What a run did."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

from . import _abi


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


class _Details(Protocol):
    """The parts that take longer to read than a small run, and so wait until they are wanted."""

    def history(self) -> list[Iteration]: ...
    def rules(self) -> list[RuleReport]: ...
    def skipped_phases(self) -> list[str]: ...
    def text(self) -> str: ...


@dataclass(eq=False, repr=False)
class Report:
    """What a run did, and why it stopped. It prints as a table.

    >>> egraph = EGraph()
    >>> root = egraph.add("(+ a b)")
    >>> report = egraph.run("commute: (+ ?a ?b) => (+ ?b ?a)")
    >>> report.stop_reason, report.nodes, report.rules[0].applications
    ('saturated', 4, 1)
    """

    #: "saturated", "iter-limit", "node-limit", "time-limit", "memory-limit", "goal", "hook", ...
    stop_reason: str
    _description: str
    iterations: int
    nodes: int
    classes: int
    seconds: float
    _details: _Details

    @cached_property
    def history(self) -> list[Iteration]:
        """Each iteration."""
        return self._details.history()

    @cached_property
    def rules(self) -> list[RuleReport]:
        """Each rule, in the order in which they are applied."""
        return self._details.rules()

    @cached_property
    def skipped_phases(self) -> list[str]:
        """The names of the phases that had not begun when the run stopped."""
        return self._details.skipped_phases()

    @cached_property
    def _text(self) -> str:
        return self._details.text()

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
            "skipped_phases": self.skipped_phases,
            "_text": self._text,
            "_details": None,
        }

    def __setstate__(self, state: dict[str, object]) -> None:
        # The pickles of version 0.1.0 know of no phases.
        vars(self).update({"skipped_phases": [], **state})
