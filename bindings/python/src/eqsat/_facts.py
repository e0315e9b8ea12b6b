"""The values of declared facts, which the library gives as text."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import Any, TypeAlias

from ._atoms import Symbol, read_number
from ._forms import to_tuple

#: A number, a truth value, a name, a set, or as a tuple a list of any of these.
Fact: TypeAlias = "int | Fraction | bool | Symbol | frozenset[Any] | tuple[Fact, ...]"

_NUMBER = re.compile(r"-?[0-9]+(?:/[0-9]+)?")
_ATOM = r"(?:\|(?:[^|\\]|\\.)*\||[^ ()|][^ ()]*)"
# As a term, `(list)` would be the name `list`, and the name `|true|` would look like a truth value. So lists
# are taken apart here. A set holds only atoms, and is one token.
_TOKEN = re.compile(rf"\(set(?: {_ATOM})*\)|\(list|\)|{_ATOM}")


def read_fact(text: str) -> Fact:
    open_lists: list[list[Fact]] = [[]]
    for token in _TOKEN.findall(text):
        if token == "(list":
            open_lists.append([])
        else:
            value = tuple(open_lists.pop()) if token == ")" else _read_token(token)
            open_lists[-1].append(value)
    return open_lists[0][0]


def _read_token(token: str) -> Fact:
    if _NUMBER.fullmatch(token):
        return read_number(token)
    if token in ("true", "false"):
        return token == "true"
    if token.startswith("("):
        # A truth value among the members stays a name, since a frozenset would take True for 1.
        call = to_tuple(token)
        return frozenset(call[1:] if isinstance(call, tuple) else ())
    return Symbol(to_tuple(token) if token.startswith("|") else token)
