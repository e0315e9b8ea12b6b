"""Terms as rows, children first, which cross to the library with their sharing and without recursion."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from ctypes import POINTER, c_char_p, c_size_t, c_uint32
from functools import lru_cache
from itertools import accumulate, chain
from typing import Literal

from . import _abi
from ._atoms import DOTS, Id, Op, Symbol, c_op, is_variable, is_word, number_text, read_op
from ._calls import c_texts, c_uint32s, call, choose, make, read_text
from ._errors import LimitError, ParseError

#: An operator and its children: earlier rows in a term, and classes in a graph.
Row = tuple[Op, tuple[int, ...]]

Syntax = Literal["sexp", "shared", "infix"]
_SYNTAXES = {"sexp": _abi.SYNTAX_SEXP, "shared": _abi.SYNTAX_SHARED, "infix": _abi.SYNTAX_INFIX}

# Far past the engine's limit on patterns. It stops a shared one from being written out as a huge tree.
_MAX_PATTERN_CHARACTERS = 1 << 24


def c_syntax(syntax: Syntax) -> int:
    return choose(_SYNTAXES, syntax, "syntax")


def write_terms(rows: Sequence[Row], roots: Sequence[int]) -> _abi.Terms:
    # The type is part of the key, since Symbol("PI") equals "PI".
    numbers: dict[tuple[type, Op], int] = {}
    operators = c_uint32s(numbers.setdefault((type(op), op), len(numbers)) for op, _ in rows)
    distinct = [c_op(op) for _, op in numbers]
    return make(
        _abi.Terms,
        _abi.terms_from_arrays,
        len(distinct),
        c_uint32s(kind for kind, _ in distinct),
        c_texts(text for _, text in distinct),
        len(rows),
        operators,
        c_uint32s(accumulate((len(children) for _, children in rows), initial=0)),
        c_uint32s(chain.from_iterable(children for _, children in rows)),
        len(roots),
        c_uint32s(roots),
    )


def parse_terms(texts: Iterable[bytes], syntax: Syntax) -> _abi.Terms:
    array = c_texts(texts)
    return make(_abi.Terms, _abi.terms_parse, array, len(array), c_syntax(syntax))


def print_term(terms: _abi.Terms, index: int, syntax: Syntax) -> str:
    return read_text(make(_abi.Buffer, _abi.terms_text, terms, index, c_syntax(syntax)))


def read_rows(
    arrays: _abi.Function, handle: _abi.Handle, last_length: int | None = None
) -> tuple[list[Row], list[int]]:
    """Copies a handle's flat arrays. The last has `last_length` items, or else one for each row."""
    operator_count, row_count, texts = c_size_t(), c_size_t(), POINTER(c_char_p)()
    kinds, operators, starts, children, last = (POINTER(c_uint32)() for _ in range(5))
    call(arrays, handle, operator_count, kinds, texts, row_count, operators, starts, children, last)
    ops = list(map(read_op, kinds[: operator_count.value], texts[: operator_count.value]))
    bounds = starts[: row_count.value + 1]
    edges = tuple(children[: bounds[-1]])
    rows = [
        (ops[op], edges[bounds[row] : bounds[row + 1]]) for row, op in enumerate(operators[: row_count.value])
    ]
    return rows, last[: len(rows) if last_length is None else last_length]


def read_terms(terms: _abi.Terms) -> tuple[list[Row], list[int]]:
    """The rows, and each item's root, which is `NO_ID` for an error."""
    return read_rows(_abi.terms_arrays, terms, make(c_size_t, _abi.terms_count, terms).value)


@lru_cache(maxsize=1024)
def read_word(word: str, arity: int) -> Op:
    """What the engine takes a word for, with that many children."""
    if is_variable(word):
        return word
    rows, [root] = read_terms(write_terms([(0, ()), (word, (0,) * arity)], [1]))
    return rows[root][0]


def _spell(op: Op, arity: int) -> str:
    if isinstance(op, Id):
        return f"?#{op}"
    if not isinstance(op, str):
        return number_text(op)
    if op in ("let", "let*") or (isinstance(op, Symbol) and not _reads_as_symbol(op, arity)):
        return "|" + op.replace("\\", "\\\\").replace("|", "\\|") + "|"
    return op


def _reads_as_symbol(text: str, arity: int) -> bool:
    try:
        return text != DOTS and is_word(text) and isinstance(read_word(str(text), arity), Symbol)
    except (ParseError, LimitError):
        return False


def print_pattern(rows: Sequence[Row]) -> str:
    """The text of the last row. The library prints only terms, which have no variables."""
    texts: list[str] = []
    characters = 0
    for op, children in rows:
        parts = [_spell(op, len(children)), *(texts[child] for child in children)]
        characters += sum(map(len, parts))
        if characters > _MAX_PATTERN_CHARACTERS:
            raise LimitError("the pattern is too large to write out")
        texts.append(f"({' '.join(parts)})" if children else parts[0])
    return texts[-1]
