"""Expressions as objects with Python's operators, and the walk that flattens them and nested tuples."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Number
from typing import Any, TypeAlias

from ._atoms import DOTS, Id, Op, Symbol, as_op, is_variable
from ._errors import LimitError, ParseError
from ._flat import Row, print_pattern, print_term, read_word, write_terms

#: What comes back as objects: a lone number is not wrapped.
Term: TypeAlias = "Expr | int | Fraction"
#: What comes back as nested tuples.
Nested: TypeAlias = "tuple[Nested, ...] | str | int | Fraction"
Operand: TypeAlias = "Expr | int | Fraction | float | Decimal"
#: Whatever is accepted as an expression.
ExprLike: TypeAlias = "Operand | str | tuple[ExprLike, ...]"

_CONDITIONS = frozenset(["<", "<=", ">", ">=", "==", "!=", "and", "or", "not", "TRUE", "FALSE"])
# `repr` is called unasked, by debuggers and notebooks, so it must be quick for a huge tree with few nodes.
_MAX_REPR_TREE_SIZE = 10_000


def _binary(op: str, *, is_reflected: bool = False) -> Callable[[Expr, Operand], Expr]:
    def apply(self: Expr, other: Operand) -> Any:
        if not isinstance(other, Expr | Number):
            return NotImplemented
        return Expr(op, other, self) if is_reflected else Expr(op, self, other)

    return apply


class Expr:
    """An immutable expression: an operator over arguments, each an `Expr`, an `int` or a `Fraction`.

    `==` compares structure. `<` and the like, `eq` and `ne` make conditions, which `&`, `|` and `~` combine.

    >>> x, y = symbols("x y")
    >>> term = Expr("sin", x) ** 2 - y / 3
    >>> print(term)
    (- (pow (sin x) 2) (/ y 3))
    >>> term.op, term.args[1].args
    ('-', (parse('y'), 3))
    """

    __slots__ = ("_args", "_hash", "_op")
    _op: str
    _args: tuple[Term, ...]
    _hash: int

    def __new__(cls, op: str, *args: Operand | str) -> Expr:
        """Applies an operator. Alone it is a constant, a symbol or, as "?x", a pattern variable."""
        name = _resolve(op, len(args))
        if not isinstance(name, str):
            raise TypeError(f"the operator must be a name, not {op!r}; a number needs no Expr around it")
        terms: list[Term] = []
        for arg in args:
            terms.append(arg if isinstance(arg, Expr) else _read_argument(arg, terms))
        return _node(name, tuple(terms))

    @property
    def op(self) -> str:
        """The name of a known operator or constant, or else a `Symbol`."""
        return self._op

    @property
    def args(self) -> tuple[Term, ...]:
        """The arguments."""
        return self._args

    __add__, __radd__ = _binary("+"), _binary("+", is_reflected=True)
    __sub__, __rsub__ = _binary("-"), _binary("-", is_reflected=True)
    __mul__, __rmul__ = _binary("*"), _binary("*", is_reflected=True)
    __truediv__, __rtruediv__ = _binary("/"), _binary("/", is_reflected=True)
    __pow__, __rpow__ = _binary("pow"), _binary("pow", is_reflected=True)
    __lt__, __le__, __gt__, __ge__ = _binary("<"), _binary("<="), _binary(">"), _binary(">=")
    __and__, __or__ = _binary("and"), _binary("or")

    def __neg__(self) -> Expr:
        return Expr("neg", self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return Expr("fabs", self)

    def __invert__(self) -> Expr:
        return Expr("not", self)

    def eq(self, other: Operand) -> Expr:
        """The condition that both have one value."""
        return Expr("==", self, other)

    def ne(self, other: Operand) -> Expr:
        """The condition that their values differ."""
        return Expr("!=", self, other)

    def __bool__(self) -> bool:
        # Otherwise `0 < x < 1` would silently mean `x < 1`.
        if self._op in _CONDITIONS:
            raise TypeError("a condition has no truth value in Python; combine them as in (0 < x) & (x < 1)")
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Expr):
            return NotImplemented
        return self is other or (self._hash == other._hash and len(set(flatten([self, other])[1])) == 1)

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[object, ...]:
        return _from_rows, (flatten([self])[0],)

    def __str__(self) -> str:
        return _display(flatten([self])[0], may_be_long=True)

    def __repr__(self) -> str:
        return f"parse({_display(flatten([self])[0], may_be_long=False)!r})"


def _resolve(value: object, arity: int) -> Op:
    op = as_op(value)
    return read_word(op, arity) if type(op) is str else op


def _read_argument(value: object, earlier: Sequence[Term]) -> Term:
    # Dots can repeat only a pattern. They then stay a plain `str`, as a variable does.
    if type(value) is str and value == DOTS and any(is_variable(op) for op, _ in flatten(earlier[-1:])[0]):
        return _leaf(DOTS)
    return _leaf(_resolve(value, 0))


def _node(op: str, args: tuple[Term, ...]) -> Expr:
    node = object.__new__(Expr)
    node._op, node._args, node._hash = op, args, hash((op, args))
    return node


def _leaf(op: Op) -> Term:
    return _node(op, ()) if isinstance(op, str) else op


def build_terms(rows: Iterable[Row]) -> list[Term]:
    """The object for each row."""
    terms: list[Term] = []
    for op, children in rows:
        terms.append(_node(op, tuple([terms[child] for child in children])) if isinstance(op, str) else op)
    return terms


def _from_rows(rows: Iterable[Row]) -> Term:
    return build_terms(rows)[-1]


def _display(rows: Sequence[Row], *, may_be_long: bool) -> str:
    if any(isinstance(op, Id) or is_variable(op) for op, _ in rows):
        return print_pattern(rows)
    terms = write_terms(rows, [len(rows) - 1])
    sizes: list[int] = []
    for _, children in rows:
        sizes.append(min(1 + sum(sizes[child] for child in children), _MAX_REPR_TREE_SIZE))
    try:
        return print_term(terms, 0, "sexp" if may_be_long or sizes[-1] < _MAX_REPR_TREE_SIZE else "shared")
    except LimitError:
        return print_term(terms, 0, "shared")


def _take_apart(value: object) -> tuple[Op, Sequence[object]]:
    if isinstance(value, Expr):
        return value._op, value._args
    if not isinstance(value, tuple):
        return as_op(value), ()
    if not value or not isinstance(value[0], str):
        found = f"one that starts with {type(value[0]).__name__}" if value else "()"
        raise ParseError(f'a tuple starts with the name of its operator, as in ("+", "x", 1); found {found}')
    return as_op(value[0]), value[1:]


def take_guard_apart(value: object) -> tuple[Op, Sequence[object]]:
    """In a term `(set)` is the leaf `set`, but in a guard it is the empty set, and so keeps its brackets."""
    op, args = _take_apart(value)
    is_empty_collection = isinstance(value, tuple) and not args and op in ("set", "list")
    return f"({op})" if is_empty_collection else op, args


def flatten(
    expressions: Iterable[object], take_apart: Callable[[object], tuple[Op, Sequence[object]]] = _take_apart
) -> tuple[list[Row], list[int]]:
    """Each distinct subterm of tuples, objects and words as a row, and the row of each expression."""
    roots = list(expressions)
    numbers: dict[tuple[type, Op, tuple[int, ...]], int] = {}
    # By identity, since hashing a tuple recurses and visits shared parts again. `roots` keeps them all alive.
    visited: dict[int, int] = {}
    pending = roots[::-1]
    while pending:
        value = pending[-1]
        if id(value) not in visited:
            op, args = take_apart(value)
            if unvisited := [arg for arg in args if id(arg) not in visited]:
                pending.extend(reversed(unvisited))
                continue
            key = (type(op), op, tuple([visited[id(arg)] for arg in args]))
            visited[id(value)] = numbers.setdefault(key, len(numbers))
        pending.pop()
    return [(op, children) for _, op, children in numbers], [visited[id(root)] for root in roots]


def symbol(name: str) -> Expr:
    """The variable with any name, even "1" or "PI"."""
    return Expr(Symbol(name))


def symbols(names: str) -> tuple[Expr, ...]:
    """A variable for each of the names between spaces or commas."""
    return tuple(map(symbol, names.replace(",", " ").split()))


def variables(names: str) -> tuple[Expr, ...]:
    """A pattern variable for each of the names between spaces or commas.

    >>> a, b = variables("a b")
    >>> print(a * (b + 1))
    (* ?a (+ ?b 1))
    """
    return tuple(Expr(f"?{name.removeprefix('?')}") for name in names.replace(",", " ").split())
