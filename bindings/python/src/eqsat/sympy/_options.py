"""The options that mean something else, or are written in another way, for SymPy's expressions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy

from .._calls import wrong_type
from .._errors import InvalidArgumentError
from .._options import Options
from ._terms import CONDITIONS


def as_sympy(given: Any, name: str) -> Any:
    # SymPy would evaluate a string as Python code.
    if isinstance(given, bool | str):
        raise wrong_type(name, "a SymPy expression or a number", given)
    return sympy.sympify(given, strict=True)


def listed(given: Any) -> list[Any]:
    """An option that is one expression or several, as a list."""
    is_one = isinstance(given, sympy.Basic | str) or not isinstance(given, Iterable)
    return [given] if is_one else list(given)


def conditions(assumptions: Any, options: Options | None) -> list[Any]:
    """The relations in an `assumptions` keyword. An `Options` holds text, which has no SymPy symbols."""
    if isinstance(options, Options) and options.assumptions:
        raise InvalidArgumentError(
            "give assumptions to the symbols instead, as in Symbol('x', positive=True), "
            "or as a keyword, as in assumptions=[x > 0]"
        )
    # SymPy has already decided a relation that follows from its symbols' own assumptions.
    found = [condition for condition in listed(assumptions) if condition is not sympy.true]
    for condition in found:
        if not _is_condition(condition):
            raise wrong_type("each of assumptions", "a SymPy relation such as x > 0", condition)
    return found


def _is_condition(node: Any) -> bool:
    return type(node) in CONDITIONS and (node.is_Relational or all(map(_is_condition, node.args)))
