"""Runs a program at large arguments as `lambdify` would with the `math` module, to see where it overflows.

The optimizer's own checks accept an infinity that drops out, as in `1/(1 + exp(x))`. Python raises an error.
"""

from __future__ import annotations

import math
import operator
import random
from collections.abc import Callable, Sequence
from typing import Any

import sympy

from .._grouping import grows
from .._terms import FUNCTIONS, arguments_of, bottom_up, branches, plain_parts
from .assignments import Reduced

#: A double, or None where computing it raises an error.
Value = float | None
Point = dict[Any, float]

_OPERATIONS: dict[Any, Callable[..., float]] = {
    **{function: getattr(math, name) for function, (name, _) in FUNCTIONS.items() if hasattr(math, name)},
    sympy.Add: lambda *terms: sum(terms),
    sympy.Mul: lambda *factors: math.prod(factors),
    sympy.Pow: lambda base, exponent: math.pow(base, exponent) if base else base**exponent,
    sympy.Min: min,
    sympy.Max: max,
    sympy.Lt: operator.lt,
    sympy.Le: operator.le,
    sympy.Gt: operator.gt,
    sympy.Ge: operator.ge,
    sympy.Eq: operator.eq,
    sympy.Ne: operator.ne,
    sympy.And: lambda *conditions: all(conditions),
    sympy.Or: lambda *conditions: any(conditions),
    sympy.Not: operator.not_,
}
#: The size of the large variables, and the signs that the others can have. At 400 only a square of `exp`
#: overflows, at 800 `exp` does, and a million outweighs a small rate.
_PROBES = [(400, [1]), (800, [1]), (800, [-1]), (800, [1, -1]), (1e6, [1]), (1e6, [1, -1])]
#: Bounds the work. With more variables than this, several are large at once.
_MAX_GROUPS = 6


class Overflows:
    """Compares results with an input at points where a variable under an exponential is large."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._input = _Run(([], list(items)))
        variables = [node for node, parts in self._input.nodes if not parts and node.free_symbols]
        growing = [node for node, _ in self._input.nodes if grows(node)]
        under = {node for node, _ in bottom_up(*growing, parts_of=_parts)}
        large = [variable for variable in variables if variable in under]
        draw = random.Random(0)
        #: For each group of variables, the points at which those are large.
        self._points = [
            [
                {variable: draw.choice(signs) * draw.uniform(0.5, 1.5) for variable in variables}
                | dict.fromkeys(large[group::_MAX_GROUPS], direction * size)
                for size, signs in _PROBES
                for direction in (1.0, -1.0)
            ]
            for group in range(min(len(large), _MAX_GROUPS))
        ]

    def are_added(self, result: Reduced) -> bool:
        """Whether the result overflows at a point where the input does not."""
        if not self._points:
            return False
        run = _Run(result)
        return any(
            run.fails(point) and not self._input.fails(point) for group in self._points for point in group
        )

    def are_new(self, result: Reduced) -> bool:
        """Whether the result overflows in a variable in which the input never does."""
        if not self._points:
            return False
        run = _Run(result)
        return any(
            any(map(run.fails, group)) and not any(map(self._input.fails, group)) for group in self._points
        )


def _parts(node: Any) -> tuple[Any, ...]:
    if isinstance(node, sympy.Piecewise):
        return branches(node)
    is_known = node.func in _OPERATIONS or not isinstance(node, sympy.Expr)
    return arguments_of(node) if is_known else plain_parts(node)


class _Run:
    def __init__(self, program: Reduced) -> None:
        definitions = dict(program[0])
        self._roots = [*definitions, *program[1]]

        def parts_of(node: Any) -> tuple[Any, ...]:
            return (definitions[node],) if node in definitions else _parts(node)

        self.nodes = list(bottom_up(*self._roots, parts_of=parts_of))
        self._constants = {node: _constant(node) for node, parts in self.nodes if not parts}

    def fails(self, point: Point) -> bool:
        values: dict[Any, Value] = {}
        for node, parts in self.nodes:
            if parts:
                values[node] = _apply(node, [values[part] for part in parts])
            else:
                values[node] = point.get(node, self._constants[node])
        return any(values[root] is None for root in self._roots)


def _constant(node: Any) -> float:
    if node in (sympy.true, sympy.false):
        return float(bool(node))
    return float(node) if node.is_Number or node.is_NumberSymbol else math.nan


def _apply(node: Any, arguments: list[Value]) -> Value:
    if isinstance(node, sympy.Piecewise):
        for value, condition in zip(arguments[::2], arguments[1::2], strict=True):
            if condition is None:
                return None
            if condition:
                return value
        return math.nan
    if None in arguments:
        return None
    try:
        # A name has the value of its one part. Any other unknown operation stands in as a sum too.
        return _OPERATIONS.get(node.func, _OPERATIONS[sympy.Add])(*arguments)
    except (OverflowError, ZeroDivisionError):
        return None
    except ValueError:
        return math.nan
