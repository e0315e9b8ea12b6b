"""Checks a result at the points where its input is finite although a part of it is not.

SymPy gives `1/gamma(r)` the value 0 at 0. The engine gives it none, so its result may be 0/0 there.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import sympy
from sympy.core.assumptions import check_assumptions
from sympy.core.function import AppliedUndef
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from .._terms import bottom_up, plain_parts, with_parts
from .numbers import exact_value
from .poles import Nodes, finite_past_poles, may_be_at_pole

Point = dict[Any, Any]

_ANGLES = [sympy.pi * sympy.Rational(quarter, 4) for quarter in (0, 2, 4, -2, 1, -1)]
#: A variable that no pole fixes gets the first of these that its assumptions allow, times a prime.
_ORDINARY = [sympy.Rational(3, 31), sympy.Rational(-3, 31), 1, 2, -1, -2, sympy.I]
#: Bounds the work on one result, in nodes evaluated. Past it, the result counts as unchecked.
_MAX_EVALUATIONS = 20_000
#: SymPy computes `gamma(n)` and `2**n` exactly, which takes too long for a larger `n`.
_MAX_EXACT_ARGUMENT = 200
#: The roots of such a polynomial are found quickly, and in a form that SymPy can compute with.
_MAX_DEGREE = 2
_MAX_POLYNOMIAL_NODES = 30


class _TooLargeError(Exception):
    pass


def keeps_limits(original: Any, result: Any) -> bool:
    """Whether the result is finite wherever the original is at a pole of a part. In doubt, False.

    Where both are finite they agree, as the engine's result is right at all points nearby.
    """
    before, after = (list(bottom_up(root, parts_of=_parts)) for root in (original, result))
    unseen = set().union(*finite_past_poles(before).values())
    if not unseen or result == original:
        return True
    variables = list(dict.fromkeys(node for node, parts in before + after if not parts and node.free_symbols))
    points = list(_special_points([node for node, _ in before + after], variables))
    if len(points) * (len(before) + len(after)) > _MAX_EVALUATIONS:
        return False
    for point, is_allowed in points:
        try:
            values = _values(before, point)
            unseen = {pole for pole in unseen if _is_finite(values[pole])}
            if is_allowed and _is_finite(values[original]) and not _is_finite(_values(after, point)[result]):
                return False
        except _TooLargeError:
            return False
    # A result with no pole of its own needs no point to show that it is finite.
    return not unseen or not any(may_be_at_pole(node) for node, _ in after)


def _parts(node: Any) -> tuple[Any, ...]:
    return () if isinstance(node, AppliedUndef) else plain_parts(node)


def _special_values(node: Any) -> list[Any]:
    """The values of a node's first argument at which it may be zero or infinite, or a sum with it may be."""
    if isinstance(node, TrigonometricFunction):
        return _ANGLES
    if isinstance(node, HyperbolicFunction | sympy.exp):
        return [sympy.I * angle for angle in _ANGLES]
    if isinstance(node, sympy.gamma):
        return [0, -1, -2]
    if isinstance(node, sympy.log | sympy.atanh):
        return [0, 1, -1]
    return [0] if node.is_Pow and not node.exp.is_nonnegative else []


def _special_points(nodes: Sequence[Any], variables: Sequence[Any]) -> Iterator[tuple[Point, bool]]:
    """Points where some argument has a special value, and whether the variables' assumptions allow each."""
    ordinary = {variable: _ordinary_value(variable, index) for index, variable in enumerate(variables)}
    # Two poles can meet, most often where the variables are 0.
    at_origin = {
        variable: sympy.S.Zero if _allows(variable, 0) else value for variable, value in ordinary.items()
    }
    equations = dict.fromkeys((node.args[0], value) for node in nodes for value in _special_values(node))
    seen = set()
    for argument, value in equations:
        for others in (ordinary, at_origin):
            for variable, root in _roots(argument - value, others):
                point = others | {variable: root}
                if (key := tuple(point.values())) not in seen:
                    seen.add(key)
                    yield point, _allows(variable, root)


def _allows(variable: Any, value: Any) -> bool:
    return not variable.is_Symbol or check_assumptions(value, variable) is not False


def _ordinary_value(variable: Any, index: int) -> Any:
    values = [sympy.sympify(value) * sympy.prime(index + 1) for value in _ORDINARY]
    return next((value for value in values if _allows(variable, value)), values[0])


def _roots(expression: Any, others: Point) -> Iterator[tuple[Any, Any]]:
    """Each variable in which the expression is a small polynomial, with its roots at the others' values."""
    nodes = [node for node, _ in bottom_up(expression, parts_of=_parts)]
    powers = [node.exp for node in nodes if node.is_Pow]
    is_low = all(power.is_Rational and abs(power) <= _MAX_DEGREE for power in powers)
    if len(nodes) > _MAX_POLYNOMIAL_NODES or not is_low:
        return
    unknown = sympy.Dummy()
    for variable in (node for node in nodes if node in others):
        with suppress(_TooLargeError, sympy.PolynomialError):
            value = _values(bottom_up(expression, parts_of=_parts), others | {variable: unknown})[expression]
            if not _is_finite(value):
                continue
            polynomial = sympy.Poly(sympy.numer(sympy.together(value)), unknown)
            if polynomial.degree() <= _MAX_DEGREE:
                yield from ((variable, root) for root in sympy.roots(polynomial))


def _values(nodes: Nodes, point: Point) -> dict[Any, Any]:
    """The exact value of each of `bottom_up`'s nodes."""
    values: dict[Any, Any] = {}
    for node, parts in nodes:
        arguments = tuple(values[part] for part in parts)
        if not parts:
            exact = exact_value(node)
            values[node] = point.get(node, node) if exact is None else sympy.Rational(exact)
            continue
        is_cheap = node.is_Add or node.is_Mul or node.is_Relational or isinstance(node, sympy.Piecewise)
        sizes = () if is_cheap else arguments[-1:]
        if any(size.is_Rational and abs(size) > _MAX_EXACT_ARGUMENT for size in sizes):
            raise _TooLargeError
        try:
            value = with_parts(node, arguments)
        except (TypeError, ValueError):
            # It compares what is not real.
            value = sympy.nan
        # Multiplied out, a polynomial at its root is seen to be 0.
        values[node] = sympy.expand(value) if node.is_Add and value.is_algebraic else value
    return values


def _is_finite(value: Any) -> bool:
    return not value.has(sympy.nan, sympy.zoo, sympy.oo, -sympy.oo, sympy.AccumBounds)
