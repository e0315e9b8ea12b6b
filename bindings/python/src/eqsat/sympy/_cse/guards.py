"""The conditions under which each row of a program is needed.

An assignment is always computed. So one that can raise an error, and that only some branches need, has to
repeat their conditions.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..._flat import Row
from .program import meaning

#: The rows of the conditions that lead to a branch, in the order they are tested, and the outcome of each.
Path = tuple[tuple[int, bool], ...]

ALWAYS: frozenset[Path] = frozenset([()])
#: A step that no condition describes, such as the one to an operand of `And`, whose order SymPy chooses.
_UNKNOWN = (-1, True)
#: Bounds the work on nested branches, whose paths multiply. With more, a row's conditions count as unknown.
_MAX_PATHS = 16

_LOGIC = {"and", "or", "not", "condition"}
CONDITION_OPS = {*_LOGIC, "<", "<=", ">", ">=", "==", "!="}
#: These raise no error in Python for any finite doubles. A power does, where it overflows.
_NEVER_RAISING = {
    *CONDITION_OPS,
    *("+", "-", "*", "neg", "fma", "if", "fabs", "signum", "fmin", "fmax"),
    *("sin", "cos", "tan", "tanh", "atan", "atan2", "asinh", "erf", "erfc"),
}


def may_raise(rows: Sequence[Row], row: int) -> bool:
    """Whether a row's own operation can fail on finite arguments."""
    op, children = rows[row]
    if op == "/":
        return isinstance(rows[children[1]][0], str)
    return bool(children) and meaning(str(op)) not in _NEVER_RAISING


def paths_to(rows: Sequence[Row], roots: Sequence[int]) -> list[frozenset[Path]]:
    """For each row, paths one of which is taken exactly when the row is needed."""
    arriving: list[set[Path]] = [set() for _ in rows]
    for root in roots:
        arriving[root].add(())
    paths = [ALWAYS] * len(rows)
    for row in reversed(range(len(rows))):
        op, children = rows[row]
        paths[row] = _fewest(arriving[row])
        for position, child in enumerate(children):
            step: Path = ()
            if op == "if" and position > 0:
                step = ((children[0], position == 1),)
            elif meaning(str(op)) in _LOGIC and len(children) > 1:
                step = (_UNKNOWN,)
            arriving[child].update(path + step for path in paths[row])
    return paths


def _fewest(paths: set[Path]) -> frozenset[Path]:
    """Joins the two outcomes of one test, and drops a path that continues another."""
    if () in paths:
        return ALWAYS
    pending = list(paths)
    while pending:
        if path := pending.pop():
            start, (condition, outcome) = path[:-1], path[-1]
            if (*start, (condition, not outcome)) in paths and start not in paths:
                paths.add(start)
                pending.append(start)
    kept: list[Path] = []
    for path in sorted(paths, key=len):
        if not any(path[: len(shorter)] == shorter for shorter in kept):
            kept.append(path)
        if len(kept) > _MAX_PATHS:
            return frozenset([(_UNKNOWN,)])
    return frozenset(kept)


def conditions_in(paths: frozenset[Path]) -> set[int] | None:
    """The rows that the paths test, or None if a step is unknown."""
    steps = {step for path in paths for step in path}
    return None if _UNKNOWN in steps else {condition for condition, _ in steps}
