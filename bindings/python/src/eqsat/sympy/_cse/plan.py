"""Decides which parts of a program can be assigned to symbols, and counts their uses."""

from __future__ import annotations

from collections.abc import Sequence, Set
from functools import reduce
from typing import Any

from ..._expr import Term, build_terms, flatten
from .guards import ALWAYS, CONDITION_OPS, conditions_in, may_raise, paths_to
from .program import Program, meaning, variables_in


class Plan:
    """Which rows of some terms can have a name, and how often each is used."""

    def __init__(self, program: Program, terms: Sequence[Term], ignored: Set[Any]) -> None:
        self.program = program
        # A guard can test only the rows before its own, so the conditions come first.
        rows, roots = flatten([*_conditions_of(terms), *terms])
        self.rows, self.roots = rows, roots[len(roots) - len(terms) :]
        self.paths = paths_to(rows, self.roots)
        names = [name for name, leaf in program.leaves.items() if ignored and leaf.free_symbols & ignored]
        self._ignored = variables_in(rows, names)
        self._variables = variables_in(rows, program.variables())

        #: Whether computing the row where no branch needs it could raise an error, by its own operation.
        self.is_risky = [
            paths != ALWAYS and (may_raise(rows, row) or self._is_compound_leaf(row))
            for row, paths in enumerate(self.paths)
        ]
        needs_guard: list[bool] = []
        self.can_name: list[bool] = []
        for row, (op, children) in enumerate(rows):
            has_risk = self.is_risky[row] or any(needs_guard[child] for child in children)
            needs_guard.append(has_risk and self.paths[row] != ALWAYS)
            # Without a name a condition keeps its type, and `ccode` and the like need not declare one.
            is_barred = self._ignored[row] or meaning(str(op)) in CONDITION_OPS
            self.can_name.append(not is_barred and (not needs_guard[row] or self._can_guard(row)))

        #: How often each row is written, if it gets no name.
        self.uses = [0] * len(rows)
        for root in self.roots:
            self.uses[root] += 1
        #: The number of operations and leaves that are written.
        self.size = 0
        for row in reversed(range(len(rows))):
            is_named = self.can_name[row] and self.uses[row] > 1
            times = 1 if is_named else self.uses[row]
            self.size += times
            tested = conditions_in(self.paths[row]) if is_named and needs_guard[row] else None
            for child in [*rows[row][1], *(tested or ())]:
                self.uses[child] += times

    def _is_compound_leaf(self, row: int) -> bool:
        op = self.rows[row][0]
        return isinstance(op, str) and op in self.program.leaves and not self.program.leaves[op].is_Atom

    def _can_guard(self, row: int) -> bool:
        conditions = conditions_in(self.paths[row])
        if conditions is None or any(other >= row or self._ignored[other] for other in conditions):
            return False
        # On arrays, a guard must not give a value the shape of a variable that some user of it lacks.
        variables = {
            reduce(int.__or__, (self._variables[condition] for condition, _ in path), self._variables[row])
            for path in self.paths[row]
        }
        return len(variables) == 1


def _conditions_of(terms: Sequence[Term]) -> list[Term]:
    rows = flatten(terms)[0]
    conditions = [children[0] for op, children in rows if op == "if"]
    built = build_terms(rows) if conditions else []
    return [built[row] for row in sorted(set(conditions))]
