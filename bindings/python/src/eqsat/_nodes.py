"""What queries and callbacks see of a graph."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._atoms import Id, Op, read_op


@dataclass(frozen=True, slots=True)
class Node:
    """An operator over classes. `op` is a number, a `Symbol`, or the name of a known operator or constant."""

    op: Op
    children: tuple[Id, ...]
    #: Its class, which an analysis's `make` is not told.
    id: Id | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Match:
    """The class in which a pattern matched. `match["?x"]` is the class that a variable stands for."""

    id: Id
    bindings: dict[str, Id]

    def __getitem__(self, variable: str) -> Id:
        if variable not in self.bindings:
            raise KeyError(f"the pattern binds {', '.join(self.bindings) or 'nothing'}, not {variable}")
        return self.bindings[variable]


class Range(NamedTuple):
    """What is known of a class's value. `low` is above `high` if it never has one."""

    low: float
    high: float
    nonzero: bool
    #: Whether it has a value wherever the assumptions hold.
    defined: bool


def read_node(kind: int, op: bytes, children: Any, arity: int, id: Id | None = None) -> Node:
    return Node(read_op(kind, op), tuple(map(Id, children[:arity])), id)


def read_match(matched: int, variables: Any, values: Any, count: int) -> Match:
    return Match(Id(matched), {variables[index].decode(): Id(values[index]) for index in range(count)})


# A frozen dataclass takes longer to make than most conditions take to run, so its slots are filled directly.
_set_id, _set_bindings = (vars(Match)[name].__set__ for name in ("id", "bindings"))


def read_matches(variables: Any, count: int, ids: Any, match_count: int) -> list[Match]:
    """`ids` has each match's class, and then the class of each variable."""
    names = [name.decode() for name in variables[:count]]
    classes = map(Id, ids[: (1 + count) * match_count])
    matches = []
    for matched in classes:
        match, bindings = object.__new__(Match), {}
        for name in names:
            bindings[name] = next(classes)
        _set_id(match, matched)
        _set_bindings(match, bindings)
        matches.append(match)
    return matches
