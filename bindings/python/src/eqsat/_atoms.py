"""Operators and leaves: numbers, names, symbols and the ids of classes."""

from __future__ import annotations

import math
import numbers
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

from . import _abi
from ._calls import c_text, integer, wrong_type
from ._errors import InvalidArgumentError, LimitError, ParseError

Number = int | Fraction
#: A number, a `Symbol`, or as a plain `str` the name of a known operator or constant.
Op = int | Fraction | str

#: In a pattern, the word that repeats the argument before it.
DOTS = "..."

# Past the engine's own limit. It only spares writing out a number that would be refused, in quadratic time.
_MAX_BITS = 1 << 17

_WORD = re.compile(r'(?![|"])[^\s()\[\];\x00-\x1f\x7f-\x9f\ufeff\u200b]+')


class Symbol(str):
    """A variable or an uninterpreted function, whatever its text. It equals the plain `str`.

    >>> to_text(("f", "1", Symbol("1"), Symbol("a b")))
    '(f 1 |1| |a b|)'
    """

    __slots__ = ()

    def __repr__(self) -> str:
        text = super().__repr__()
        return text if self.isidentifier() else f"Symbol({text})"


class Id(int):
    """Names a class of one graph and of its copies. In an expression it stands for that class, not a number.

    >>> egraph = EGraph()
    >>> x = egraph.add("x")
    >>> egraph.extract(egraph.add(("f", x, 0)))
    '(f x 0)'
    """

    __slots__ = ()

    def __repr__(self) -> str:
        return f"Id({int(self)})"

    __str__ = int.__repr__


def c_id(value: object) -> int:
    number = integer(value, "a class id")
    if not 0 <= number < _abi.NO_ID:
        raise InvalidArgumentError(f"{number} is not the id of a class")
    return number


def c_ids(values: Iterable[int] | int) -> list[int]:
    return [c_id(value) for value in values] if isinstance(values, Iterable) else [c_id(values)]


def is_word(text: str) -> bool:
    return _WORD.fullmatch(text) is not None


def is_variable(op: Op) -> bool:
    return type(op) is str and op.startswith("?")


def as_op(value: object) -> Op:
    """Checks a leaf or operator, and makes its type exactly one of int, Fraction, str, Symbol and Id."""
    if type(value) is int or type(value) is Symbol or type(value) is Id:
        return value
    if isinstance(value, str):
        if isinstance(value, Symbol):
            return Symbol(value)
        if not is_word(value):
            raise ParseError(
                f"{value[:60]!r} is not one word; use parse() for an expression, or Symbol() for such a name"
            )
        return str.__str__(value)
    return _as_number(value)


def _as_number(value: object) -> Number:
    if isinstance(value, bool):
        raise TypeError(
            f'{value} is not an expression; write "{str(value).upper()}" for the truth value, '
            f"{int(value)} for the number, and a.eq(b) or a.ne(b) for a condition"
        )
    if isinstance(value, numbers.Rational):
        fraction = Fraction(int(value.numerator), int(value.denominator))
    elif isinstance(value, float | Decimal):
        # A float means the digits that it prints, as 0.1 does in text.
        decimal = Decimal(float.__repr__(value)) if isinstance(value, float) else value
        if not decimal.is_finite():
            raise InvalidArgumentError(f'{value} is not a rational; the constants are "INFINITY" and "NAN"')
        if abs(decimal.adjusted()) * math.log2(10) > _MAX_BITS:
            raise LimitError(f"the exponent of {decimal:.3e} is too large")
        fraction = Fraction(decimal)
    else:
        raise wrong_type("an expression", "a str, a tuple, an Expr or a number", value)
    return fraction.numerator if fraction.denominator == 1 else fraction


def number_text(number: Number) -> str:
    bits = max(number.numerator.bit_length(), number.denominator.bit_length())
    if bits > _MAX_BITS:
        raise LimitError(f"a number of {bits} bits is too large")
    # Decimal has no cap on digits, which `str` and `int` have below the engine's.
    numerator = str(Decimal(number.numerator))
    return numerator if number.denominator == 1 else f"{numerator}/{Decimal(number.denominator)}"


def read_number(text: str) -> Number:
    numerator, _, denominator = text.partition("/")
    whole = int(Decimal(numerator))
    return Fraction(whole, int(Decimal(denominator))) if denominator else whole


def c_op(op: Op) -> tuple[int, bytes]:
    """The kind and text of a result of `as_op`."""
    if isinstance(op, Id):
        raise TypeError(f"{op!r} names a class, so it can only be an argument in what is added to its graph")
    if not isinstance(op, str):
        return _abi.OP_NUMBER, number_text(op).encode()
    if is_variable(op):
        raise ParseError(f"{op} is a pattern variable that nothing binds; for such a name use Symbol()")
    return (_abi.OP_SYMBOL if isinstance(op, Symbol) else _abi.OP_AUTO), c_text(op, "a name")


def read_op(kind: int, text: bytes) -> Op:
    if kind == _abi.OP_NUMBER:
        return read_number(text.decode())
    return Symbol(text.decode()) if kind == _abi.OP_SYMBOL else text.decode()
