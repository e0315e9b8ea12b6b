"""Reads the engine's results back as SymPy's expressions."""

from __future__ import annotations

import operator
from collections.abc import Callable, Set
from typing import Any

import sympy

from ..._expr import Term, flatten
from .._grouping import unevaluated
from .._terms import CONDITIONS, FUNCTIONS, MEROMORPHIC, Translation, bottom_up, piecewise
from .numbers import Numbers
from .poles import adds_pole, divisors

_MEANINGS: dict[str, Callable[..., Any]] = {
    **{name: function for function, (name, _) in FUNCTIONS.items()},
    **{name: function for function, name in CONDITIONS.items()},
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "pow": operator.pow,
    "sqrt": sympy.sqrt,
    "cbrt": lambda x: sympy.real_root(x, 3),
    "exp2": lambda x: 2**x,
    "expm1": lambda x: sympy.exp(x) - 1,
    "log1p": lambda x: sympy.log(1 + x),
    "log2": lambda x: sympy.log(x, 2),
    "log10": lambda x: sympy.log(x, 10),
    "hypot": lambda x, y: sympy.sqrt(x**2 + y**2),
    "fma": lambda x, y, z: x * y + z,
    "if": piecewise,
    "PI": lambda: sympy.pi,
    "E": lambda: sympy.E,
    "TRUE": lambda: sympy.true,
    "FALSE": lambda: sympy.false,
}


def read_back(
    translation: Translation, term: Term, original: Any, held: Set[Any], digits: int | None = None
) -> Any | None:
    """SymPy's form of a term for `original`, or None if that might differ from it at complex values.

    Two meromorphic functions that agree on the reals agree wherever both are finite, and only those are given
    complex variables. A result must be one too, and have no pole of its own.

    The sums in `held` are neither multiplied out nor merged into other sums.
    """
    nodes = list(bottom_up(original))
    numbers = Numbers((node for node, _ in nodes), digits)
    values: list[Any] = []
    is_complex: list[bool] = []
    for op, children in flatten([term])[0]:
        has_complex = [is_complex[child] for child in children]
        is_complex.append(op in translation.complex_variables or any(has_complex))
        if not isinstance(op, str):
            values.append(sympy.Rational(op.numerator, op.denominator))
        elif op in translation.values:
            values.append(translation.values[op])
        elif (
            value := _apply_with_floats(op, [values[child] for child in children], has_complex, numbers)
        ) is not None:
            values.append(_holding(op, [numbers.restore(values[child]) for child in children], value, held))
        else:
            return None
    result = numbers.restore(values[-1])
    variables = {translation.values[name] for name in translation.complex_variables}
    if is_complex[-1] and adds_pole(divisors(nodes), divisors(bottom_up(result)), variables):
        return None
    return result


def _holding(op: str, arguments: list[Any], value: Any, held: Set[Any]) -> Any:
    """SymPy's value of an operation, or the operation unevaluated if that value has a held sum in pieces."""
    sums = {argument for argument in arguments if argument.is_Add and (argument in held or -argument in held)}
    if op not in ("+", "-", "*", "/") or not sums or sums <= {node for node, _ in bottom_up(value)}:
        return value
    return unevaluated(op, arguments)


def _apply_with_floats(op: str, exact: list[Any], has_complex: list[bool], numbers: Numbers) -> Any | None:
    # SymPy keeps a number that divides as its reciprocal.
    if op == "/" and exact[1].is_Rational and exact[1] != 0:
        op, exact = "*", [exact[0], 1 / exact[1]]
    arguments = [numbers.restore(argument) for argument in exact]
    if op == "pow" and exact[1].is_Integer:
        arguments[1] = exact[1]
    value = _apply(op, exact, has_complex)
    # A 2.0 elsewhere must not get into `sqrt(2)`.
    return (
        value
        if all(map(operator.is_, arguments, exact)) or numbers.is_written(value)
        else _apply(op, arguments, has_complex)
    )


def _apply(op: str, arguments: list[Any], has_complex: list[bool]) -> Any | None:
    if op not in _MEANINGS or (op == "if" and not isinstance(arguments[1], sympy.Expr)):
        return None
    if not any(has_complex) or op in MEROMORPHIC:
        return _MEANINGS[op](*arguments)
    if op == "pow" and (arguments[1].is_Integer or (not has_complex[0] and arguments[0].is_positive)):
        return arguments[0] ** arguments[1]
    # These have branches off the real line, but on it they equal an exponential, which has none.
    if op in ("pow", "sqrt") and isinstance(arguments[0], sympy.exp):
        return sympy.exp(arguments[0].exp * (arguments[1] if op == "pow" else sympy.S.Half))
    return None
