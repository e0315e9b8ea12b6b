"""Reads a program's terms back as SymPy's assignments and reduced expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import sympy
from sympy.matrices.expressions.matexpr import MatrixElement

from .._grouping import Grouping, unevaluated, unsigned
from .._terms import piecewise
from .guards import ALWAYS, CONDITION_OPS, Path
from .parts import is_operator, is_value
from .plan import Plan
from .program import MEROMORPHIC, NO_BRANCH, ZERO, meaning

#: The assignments, and an expression for each item.
Reduced = tuple[list[tuple[Any, Any]], list[Any]]

_if = partial(piecewise, evaluate=False)

_MEANINGS: dict[str, Callable[..., Any]] = {
    **{name: function for function, name in MEROMORPHIC.items()},
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "pow": operator.pow,
    "fma": lambda x, y, z: x * y + z,
    "expm1": lambda x: sympy.exp(x) - 1,
    "E": lambda: sympy.E,
    "if": _if,
    NO_BRANCH: lambda: None,
    ZERO: lambda: sympy.S.Zero,
}

#: SymPy recurses over an expression, so one that is deeper than this gets a name.
_MAX_DEPTH = 24

OUT_OF_SYMBOLS = "`symbols` ran out; give more of them, or an endless iterator"


def is_readable(plan: Plan) -> bool:
    """Whether it has only the operations that the program had, or other meromorphic ones."""
    tables = (_MEANINGS, plan.program.leaves, plan.program.functions)

    def is_known(op: object, children: tuple[int, ...]) -> bool:
        if op == "pow":
            exponent = plan.rows[children[1]][0]
            return not isinstance(exponent, str) and exponent.denominator == 1
        if any(plan.rows[child][0] == NO_BRANCH for child in children[: 2 if op == "if" else None]):
            return False
        return not isinstance(op, str) or any(op in table for table in tables)

    return all(is_known(*row) for row in plan.rows)


def read(plan: Plan, nodes: Sequence[Any], names: Iterator[Any]) -> Reduced:
    """The assignments and values of a plan. `nodes` are all the subexpressions of the input."""
    return _Reader(plan, Grouping(nodes), names).read()


class _Reader:
    def __init__(self, plan: Plan, grouping: Grouping, names: Iterator[Any]) -> None:
        self._plan = plan
        self._grouping = grouping
        self._names = names
        self._assignments: list[tuple[Any, Any]] = []
        self._values: list[Any] = []
        self._depths: list[int] = []
        #: Whether a row's value, as it is written so far, needs a guard to be assigned.
        self._is_exposed: list[bool] = []
        self._flags: dict[frozenset[Path], Any] = {}

    def read(self) -> Reduced:
        plan = self._plan
        for row, (op, children) in enumerate(plan.rows):
            self._values.append(self._value(row))
            self._depths.append(1 + max((self._depths[child] for child in children), default=0))
            has_risk = plan.is_risky[row] or any(self._is_exposed[child] for child in children)
            self._is_exposed.append(has_risk and plan.paths[row] != ALWAYS)
            if op == ZERO:
                self._values[row] = self._assign(self._values[row])
            elif op != NO_BRANCH and (plan.uses[row] > 1 or self._depths[row] > _MAX_DEPTH):
                self._give_name(row)
        return self._assignments, [self._values[root] for root in plan.roots]

    def _value(self, row: int) -> Any:
        program, (op, children) = self._plan.program, self._plan.rows[row]
        if not isinstance(op, str):
            return sympy.Rational(op.numerator, op.denominator)
        if op in program.leaves:
            return program.leaves[op]
        function = program.functions.get(op) or _MEANINGS[op]
        if meaning(op) in CONDITION_OPS:
            # SymPy would spread the comparison over the branches.
            for child in children:
                if self._values[child].has(sympy.Piecewise):
                    self._give_name(child)
        arguments = [self._values[child] for child in children]
        value = function(*arguments)
        if meaning(op) in (*CONDITION_OPS, "if", "neg", "frame") or not children:
            return value
        disturbed = [
            children[position]
            for position in self._grouping.disturbed(op, arguments, value)
            if not _is_trivial(arguments[position])
        ]
        if not disturbed:
            return value
        for child in disturbed:
            self._give_name(child)
        arguments = [self._values[child] for child in children]
        is_named = all(_is_trivial(self._values[child]) for child in disturbed)
        return function(*arguments) if is_named else _unevaluated(op, function, arguments)

    def _give_name(self, row: int) -> None:
        value = self._values[row]
        if not self._plan.can_name[row] or _is_trivial(value) or not is_value(value):
            return
        name = self._assign(self._guarded(value, self._plan.paths[row]) if self._is_exposed[row] else value)
        self._grouping.define(name, value)
        self._values[row], self._depths[row], self._is_exposed[row] = name, 0, False

    def _assign(self, value: Any) -> Any:
        name = next(self._names, None)
        if name is None:
            raise ValueError(OUT_OF_SYMBOLS)
        if isinstance(value, sympy.MatrixExpr):
            name = sympy.MatrixSymbol(name.name, *value.shape)
        elif is_operator(value) and name.is_commutative:
            name = type(name)(name.name, commutative=False)
        self._assignments.append((name, value))
        return name

    def _guarded(self, value: Any, paths: frozenset[Path]) -> Any:
        """The value where one of the paths is taken, and 0 elsewhere."""
        zero = sympy.ZeroMatrix(*value.shape) if isinstance(value, sympy.MatrixExpr) else sympy.S.Zero
        if len(paths) > 1:
            # `Or` would lose the order of the tests, and NumPy's printer cannot broadcast it.
            if paths not in self._flags:
                taken = [self._guarded(sympy.S.One, frozenset([path])) for path in sorted(paths)]
                self._flags[paths] = self._assign(sympy.Add(*taken))
            return _if(sympy.Gt(self._flags[paths], 0, evaluate=False), value, zero)
        [path] = paths
        for condition, outcome in reversed(path):
            test = self._values[condition]
            value = _if(test, value, zero) if outcome else _if(test, zero, value)
        return value


def _is_trivial(value: Any) -> bool:
    bare = unsigned(value)
    if is_operator(bare):
        return bool(sympy.count_ops(bare) == 0)
    return bool(bare.is_Atom or bare.is_symbol) or isinstance(bare, MatrixElement)


def _unevaluated(op: str, function: Callable[..., Any], arguments: list[Any]) -> Any:
    """The operation as it stands, for arguments that can have no name."""
    if op in ("+", "-", "*", "/", "pow"):
        return unevaluated(op, arguments)
    # A function of the caller's may take no `evaluate`.
    is_sympys = str(getattr(function, "__module__", "")).startswith("sympy.")
    return function(*arguments, evaluate=False) if is_sympys else function(*arguments)
