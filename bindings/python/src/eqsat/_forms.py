"""Conversions between the three forms of an expression: text, nested tuples and objects."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeGuard

from . import _abi
from ._atoms import Symbol, is_word
from ._calls import c_text, call, wrong_type
from ._expr import ExprLike, Nested, Term, build_terms, flatten, take_guard_apart
from ._flat import Row, Syntax, parse_terms, print_pattern, print_term, read_terms, write_terms


def is_text(expression: object) -> TypeGuard[str]:
    return isinstance(expression, str) and not isinstance(expression, Symbol)


def is_one(value: object) -> bool:
    """Tells one expression from a collection: ("<", "x", 1) is one, while ("(< x 1)", "(< y 1)") is two."""
    if isinstance(value, tuple):
        return bool(value) and isinstance(value[0], str) and is_word(value[0])
    return not isinstance(value, Iterable) or isinstance(value, str)


def as_list(expressions: Iterable[ExprLike]) -> list[ExprLike]:
    if is_one(expressions):
        raise wrong_type("expressions", "a list", expressions)
    return list(expressions)


def write(expressions: Sequence[ExprLike], syntax: Syntax = "sexp") -> _abi.Terms:
    """The library's list of some expressions, in any forms. Bad text may become an item's error."""
    if not any(map(is_text, expressions)):
        return write_terms(*flatten(expressions))
    if all(map(is_text, expressions)):
        return parse_terms([c_text(text, "an expression") for text in expressions], syntax)
    return write([as_text(expression, syntax) for expression in expressions])


def as_text(expression: ExprLike, syntax: Syntax = "sexp") -> str:
    """An s-expression whose length is in step with the expression's distinct subterms."""
    if is_text(expression) and syntax != "infix":
        return expression
    return print_term(write([expression], syntax), 0, "shared")


def c_pattern(pattern: ExprLike, role: str) -> bytes:
    return c_text(pattern if is_text(pattern) else print_pattern(flatten([pattern])[0]), role)


def c_guard(guard: ExprLike) -> bytes:
    text = guard if is_text(guard) else print_pattern(flatten([guard], take_guard_apart)[0])
    return c_text(text, "a guard")


def check_item(terms: _abi.Terms, index: int) -> None:
    call(_abi.terms_cost, terms, index, None)


def build_tuples(rows: Iterable[Row]) -> list[Nested]:
    """The nested tuple for each row."""
    values: list[Nested] = []
    for op, children in rows:
        values.append((op, *[values[child] for child in children]) if children else op)
    return values


def read_objects(terms: _abi.Terms) -> list[Term]:
    """The items of a list that has no errors."""
    rows, roots = read_terms(terms)
    values = build_terms(rows)
    return [values[root] for root in roots]


def read_tuples(terms: _abi.Terms) -> list[Nested]:
    """As `read_objects`, as nested tuples."""
    rows, roots = read_terms(terms)
    values = build_tuples(rows)
    return [values[root] for root in roots]


def parse(expression: ExprLike, syntax: Syntax = "sexp") -> Term:
    """An expression as objects. Text is read in `syntax`, and a lone number comes back as itself.

    >>> parse("2*x + 0.5", "infix")
    parse('(+ (* 2 x) 1/2)')
    >>> parse("0.5")
    Fraction(1, 2)
    """
    terms = write([expression], syntax)
    check_item(terms, 0)
    return read_objects(terms)[0]


def to_tuple(expression: ExprLike) -> Nested:
    """An expression as nested tuples, in which a repeated subterm is one object.

    >>> to_tuple("(+ x 1/2)")
    ('+', 'x', Fraction(1, 2))
    """
    terms = write([expression])
    check_item(terms, 0)
    return read_tuples(terms)[0]


def to_text(expression: ExprLike, syntax: Syntax = "sexp") -> str:
    """An expression printed as a tree ("sexp"), with `let` for repeated parts ("shared"), or as "infix".

    >>> to_text(("pow", ("+", "a", "b"), 2), "infix")
    '(a + b)^2'
    """
    return print_term(write([expression]), 0, syntax)
