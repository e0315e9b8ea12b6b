"""SymPy's floats as the engine's exact numbers, and back."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy

#: The most bits of the engine's numerators and denominators.
_MAX_BITS = 1 << 15
#: A new fraction with no decimal, such as 10/3, stays exact if its denominator is below this.
_SHORT_DENOMINATOR = 1000
_DOUBLE_DIGITS = 15


def exact_value(node: Any) -> Fraction | None:
    """The value of a number that the engine can hold. A float is its decimal, if that reads back as it."""
    if node.is_Float:
        _, _, exponent, bits = node._mpf_
        if abs(exponent) + bits > _MAX_BITS // 8:
            return None
        is_decimal = sympy.Float(str(node), precision=node._prec) == node
        node = sympy.Rational(str(node) if is_decimal else node)
    if node.is_Rational and max(node.p.bit_length(), node.q.bit_length()) <= _MAX_BITS:
        return Fraction(node.p, node.q)
    return None


class Numbers:
    """Gives the numbers of a result the kind, exact or float, that they have in its input."""

    def __init__(self, nodes: Iterable[Any], digits: int | None = None) -> None:
        self._digits = digits
        self._nodes = set(nodes)
        self._floats = {
            abs(sympy.Rational(value)): abs(node)
            for node in self._nodes
            if node.is_Float and (value := exact_value(node)) is not None
        }

    def is_written(self, value: Any) -> bool:
        """Whether the input has this very expression."""
        return value in self._nodes

    def restore(self, value: Any) -> Any:
        """A float for a number that was one, or that is new and no integer, where the input has floats."""
        if self._digits and value.is_Rational and not value.is_Integer:
            # The engine has rounded it to a decimal, unless it is an exponent such as 1/3.
            is_decimal = 10 ** value.q.bit_length() % value.q == 0
            return sympy.Float(value, max(self._digits, _DOUBLE_DIGITS)) if is_decimal else value
        if not self._floats or not value.is_Rational:
            return value
        if abs(value) in self._floats:
            return sympy.sign(value) * self._floats[abs(value)]
        if self.is_written(value) or self.is_written(-value):
            return value
        if value.is_Integer or (value.q < _SHORT_DENOMINATOR and _SHORT_DENOMINATOR**4 % value.q):
            return value
        return sympy.Float(value, precision=max(number._prec for number in self._floats.values()))
