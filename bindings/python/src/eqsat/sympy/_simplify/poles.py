"""Where SymPy's expressions are infinite, which the engine knows only for real values."""

from __future__ import annotations

from collections.abc import Iterable, Set
from typing import Any

import sympy

Nodes = Iterable[tuple[Any, tuple[Any, ...]]]

#: The functions that are quotients, each with its divisor.
_DIVISORS = {
    sympy.tan: sympy.cos,
    sympy.sec: sympy.cos,
    sympy.cot: sympy.sin,
    sympy.csc: sympy.sin,
    sympy.tanh: sympy.cosh,
    sympy.sech: sympy.cosh,
    sympy.coth: sympy.sinh,
    sympy.csch: sympy.sinh,
}
_NEVER_ZERO = (sympy.exp, sympy.gamma)
#: Operations with no finite value where they use an infinite argument.
_KEEP_INFINITY = (
    sympy.Add,
    sympy.Mul,
    sympy.Abs,
    sympy.log,
    sympy.sin,
    sympy.cos,
    sympy.tan,
    sympy.Piecewise,
)
#: Functions with a jump, a corner, or an end to their real domain.
_NOT_SMOOTH = (
    sympy.Abs,
    sympy.sign,
    sympy.floor,
    sympy.ceiling,
    sympy.Min,
    sympy.Max,
    sympy.atan2,
    sympy.asin,
    sympy.acos,
    sympy.acosh,
    sympy.Rel,
)
#: Divisors are compared as polynomials in exponentials, which is slow beyond these.
_MAX_OPERATIONS = 30
_MAX_DEGREE = 12


def _is_smooth(node: Any) -> bool:
    if node.is_Pow:
        return bool(node.exp.is_Integer or node.base.is_positive)
    return not isinstance(node, _NOT_SMOOTH)


def may_be_at_pole(node: Any) -> bool:
    if node.is_Pow:
        return node.base.is_zero is not False and not node.exp.is_nonnegative
    # SymPy's own `is_finite` holds for the logarithm of any finite number.
    if isinstance(node, sympy.log | sympy.gamma):
        return not node.args[0].is_positive
    if isinstance(node, sympy.tanh | sympy.sech):
        return not node.args[0].is_extended_real
    return node.func in _DIVISORS or isinstance(node, sympy.atanh)


def is_smooth(nodes: Nodes) -> bool:
    """Whether none of `bottom_up`'s nodes has a jump or a corner, so that a value past a pole is a limit."""
    return all(_is_smooth(node) for node, _ in nodes)


def finite_past_poles(nodes: Nodes) -> dict[Any, set[Any]]:
    """Those of `bottom_up`'s nodes that can be finite where a part is not, each with the poles under it.

    SymPy gives `1/(1 + 1/n)` the value 0 at 0, while the engine concludes that `n` is not 0, and uses that
    anywhere in the expression.
    """
    found: dict[Any, set[Any]] = {}
    poles: dict[Any, set[Any]] = {}
    for node, parts in nodes:
        poles[node] = set().union(*(poles[part] for part in parts))
        keeps_infinity = isinstance(node, _KEEP_INFINITY) or (
            node.is_Pow and node.exp.is_positive and not poles.get(node.exp)
        )
        if poles[node] and not keeps_infinity:
            found[node] = set(poles[node])
        if parts and may_be_at_pole(node):
            poles[node].add(node)
    return found


def divisors(nodes: Nodes) -> set[Any]:
    """The factors at whose zeros some node is infinite. Gamma's poles are real, so the engine minds those."""
    found = set()
    for node, _ in nodes:
        if node.func in _DIVISORS:
            found.add(_DIVISORS[node.func](*node.args))
        elif node.is_Pow and node.exp.is_negative:
            found.add(node.base)
    return found


def adds_pole(before: Set[Any], after: Set[Any], variables: Set[Any]) -> bool:
    """Whether a divisor `after` may be zero at complex values of the variables where none `before` is.

    The engine may divide by `cosh(z)` as it likes, since that has no real zero.
    """
    new = [
        divisor
        for divisor in after - before
        if divisor.has(*variables) and not isinstance(divisor, _NEVER_ZERO)
    ]
    old = [divisor for divisor in before if divisor.has(*variables)]
    return not all(_divides(divisor, old, variables) for divisor in new)


def _divides(divisor: Any, factors: list[Any], variables: Set[Any]) -> bool:
    """Whether it is seen to have no zero but those of the factors."""
    names = {variable: sympy.Dummy() for variable in variables}
    divisor, *factors = (part.xreplace(names) for part in [divisor, *factors])
    # A quotient of polynomials is made smaller only by cancelling, which adds no divisor.
    if all(part.is_rational_function(*names.values()) for part in [divisor, *factors]):
        return True
    if not _is_small(divisor):
        return False
    rest = _numerator(divisor)
    try:
        for factor in filter(_is_small, factors):
            rest = sympy.denom(sympy.cancel(_numerator(factor) ** 2 / rest))
    except sympy.PolynomialError:
        return False
    bases = (part.base if part.is_Pow and part.exp.is_Integer else part for part in sympy.Mul.make_args(rest))
    return all(isinstance(base, sympy.exp) or not base.has(*names.values()) for base in bases)


def _is_small(part: Any) -> bool:
    inner = [argument for call in part.atoms(sympy.Function) for argument in call.args]
    inner += [power.exp for power in part.atoms(sympy.Pow)]
    numbers = [
        sympy.Rational(number) for argument in inner for number in argument.atoms(sympy.Rational, sympy.Float)
    ]
    is_low = all(max(abs(number.p), number.q) <= _MAX_DEGREE for number in numbers)
    return is_low and sympy.count_ops(part) <= _MAX_OPERATIONS


def _numerator(part: Any) -> Any:
    return sympy.numer(sympy.together(part.rewrite(sympy.exp).expand()))
