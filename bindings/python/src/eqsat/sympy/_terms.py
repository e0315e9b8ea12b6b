"""Translates SymPy's expressions, which are complex, into the engine's, which are real."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import reduce
from typing import Any

import sympy

from .._atoms import Symbol
from .._expr import Expr, Term, flatten, symbol
from ._simplify.numbers import exact_value

#: Each function's name in the engine, and for which real arguments it is real wherever it is finite.
FUNCTIONS: dict[Any, tuple[str, Callable[..., object]]] = {
    **{
        getattr(sympy, name): (name, lambda _: True)
        for name in [
            "exp",
            "sin",
            "cos",
            "tan",
            "atan",
            "sinh",
            "cosh",
            "tanh",
            "asinh",
            "erf",
            "erfc",
            "floor",
        ]
    },
    sympy.Abs: ("fabs", lambda _: True),
    sympy.sign: ("signum", lambda _: True),
    sympy.ceiling: ("ceil", lambda _: True),
    sympy.gamma: ("tgamma", lambda _: True),
    sympy.atan2: ("atan2", lambda *_: True),
    sympy.Min: ("fmin", lambda *_: True),
    sympy.Max: ("fmax", lambda *_: True),
    sympy.log: ("log", lambda x: x.is_extended_nonnegative),
    sympy.asin: ("asin", lambda x: sympy.asin(x).is_real),
    sympy.acos: ("acos", lambda x: sympy.acos(x).is_real),
    sympy.atanh: ("atanh", lambda x: sympy.atanh(x).is_real),
    sympy.acosh: ("acosh", lambda x: (x - 1).is_extended_nonnegative),
}
#: The operators with neither a branch cut nor a jump in the complex plane, whose identities hold there too.
MEROMORPHIC = {
    *("+", "-", "*", "/", "neg", "fma", "exp", "exp2", "expm1"),
    *("sin", "cos", "tan", "sinh", "cosh", "tanh", "erf", "erfc", "tgamma"),
}
#: The functions that are quotients of others, where None is 1.
_QUOTIENTS = {
    sympy.sec: (None, "cos"),
    sympy.csc: (None, "sin"),
    sympy.cot: ("cos", "sin"),
    sympy.sech: (None, "cosh"),
    sympy.csch: (None, "sinh"),
    sympy.coth: ("cosh", "sinh"),
}
CONDITIONS = {
    sympy.Lt: "<",
    sympy.Le: "<=",
    sympy.Gt: ">",
    sympy.Ge: ">=",
    sympy.Eq: "==",
    sympy.Ne: "!=",
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
}
_CONSTANTS = {sympy.pi: "PI", sympy.E: "E", sympy.true: "TRUE", sympy.false: "FALSE"}
_SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}


def plain_parts(node: Any) -> tuple[Any, ...]:
    """The arguments that are plain values or conditions. An integral's, say, may have bound variables."""
    if isinstance(node, sympy.Piecewise):
        is_plain = all(is_scalar(value) for value, _ in node.args)
        return branches(node) if is_plain else ()
    if isinstance(node, sympy.And | sympy.Or | sympy.Not):
        return node.args if all(part.func in CONDITIONS for part in node.args) else ()
    is_function = (node.is_Function or node.func in FUNCTIONS) and not may_bind(node)
    is_plain = node.is_Add or node.is_Mul or node.is_Pow or node.is_Relational or is_function
    return node.args if is_plain and all(map(is_scalar, node.args)) else ()


def branches(node: Any) -> tuple[Any, ...]:
    """The values and conditions of a `Piecewise`, in turn."""
    return tuple(part for pair in node.args for part in pair)


def may_bind(node: Any) -> bool:
    """Whether its free symbols may be other than those of its arguments."""
    owner = next(cls for cls in type(node).__mro__ if "free_symbols" in vars(cls))
    return owner is not sympy.Basic or hasattr(node, "bound_symbols")


def piecewise(condition: Any, then: Any, otherwise: Any | None, *, evaluate: bool = True) -> Any:
    """SymPy's form of an `if`. It has no last branch where `otherwise` is None."""
    if isinstance(otherwise, sympy.Piecewise):
        rest = otherwise.args
    else:
        rest = () if otherwise is None else ((otherwise, True),)
    return sympy.Piecewise((then, condition), *rest, evaluate=evaluate)


def with_parts(node: Any, parts: tuple[Any, ...]) -> Any:
    """The node with these in place of the parts that `bottom_up` gave."""
    if isinstance(node, sympy.Piecewise):
        return sympy.Piecewise(*zip(parts[::2], parts[1::2], strict=True))
    return node.func(*parts)


def is_scalar(node: Any) -> bool:
    """Whether it is a finite number, for all that SymPy knows."""
    return (
        isinstance(node, sympy.Expr)
        and bool(node.is_commutative)
        and not (node.is_Atom and (node is sympy.nan or node.is_infinite))
        and not isinstance(node, sympy.Order | sympy.AccumBounds)
    )


def bottom_up(
    *roots: Any, parts_of: Callable[[Any], tuple[Any, ...]] = plain_parts
) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Each distinct subexpression with its parts, after them."""

    def paired(node: Any) -> tuple[Any, tuple[Any, ...]]:
        return node, parts_of(node)

    pending, seen = list(map(paired, reversed(roots))), set()
    while pending:
        node, parts = pending[-1]
        if node not in seen and (unseen := [paired(part) for part in parts if part not in seen]):
            pending.extend(unseen)
            continue
        pending.pop()
        if node not in seen:
            seen.add(node)
            yield node, parts


def every_node(*roots: Any) -> list[Any]:
    """Each distinct SymPy object in the roots, after its arguments. A shared one is visited once."""
    return [node for node, _ in bottom_up(*roots, parts_of=arguments_of)]


def arguments_of(node: Any) -> tuple[Any, ...]:
    return tuple(argument for argument in node.args if isinstance(argument, sympy.Basic))


class Translation:
    """Terms for the subexpressions of one expression. What the engine cannot be given becomes a variable."""

    def __init__(self, *, assume_real: bool) -> None:
        self._assume_real = assume_real
        self.terms: dict[Any, Term] = {}
        #: The subexpressions that may not be real.
        self._complex: set[Any] = set()
        #: What each variable stands for.
        self.values: dict[str, Any] = {}
        self.complex_variables: set[str] = set()
        self._conditions: dict[str, Expr] = {}
        self._names: dict[Any, str] = {}

    def add(self, node: Any, parts: tuple[Any, ...]) -> bool:
        """Translates a node whose parts are done, unless the engine has no operator that means the same."""
        arguments = [self.terms[part] for part in parts]
        is_real = self._complex.isdisjoint(parts)
        term: Term
        if (number := exact_value(node)) is not None:
            term = number
        elif node in _CONSTANTS:
            term = Expr(_CONSTANTS[node])
        elif not parts:
            return False
        elif node.is_Add:
            term = sum_of(arguments)
        elif node.is_Mul:
            term = product_of(arguments)
        elif node.is_Pow and node.exp.is_Integer:
            term = power_of(*arguments)
        elif (function := self._function(node, arguments, is_real)) is not None:
            term = function
        else:
            return False
        self.terms[node] = term
        if not is_real:
            self._complex.add(node)
        return True

    def _function(self, node: Any, arguments: list[Term], is_real: bool) -> Term | None:
        may_assume = is_real and self._assume_real and is_scalar(node) and node.is_extended_real is not False
        if node.is_Pow:
            is_exponential = node.base not in self._complex and node.base.is_positive
            is_known = may_assume or is_exponential or (is_real and node.base.is_extended_nonnegative)
            return power_of(*arguments) if is_known else None
        if node.func in _QUOTIENTS:
            above, below = _QUOTIENTS[node.func]
            return Expr("/", Expr(above, *arguments) if above else 1, Expr(below, *arguments))
        if node.func in FUNCTIONS and (len(arguments) == 1 or node.func is not sympy.log):
            name, has_real_value = FUNCTIONS[node.func]
            if name in MEROMORPHIC or may_assume or (is_real and has_real_value(*node.args)):
                return Expr(name, *arguments)
        if is_real and node.func in CONDITIONS:
            return Expr(CONDITIONS[node.func], *arguments)
        if is_real and isinstance(node, sympy.Piecewise) and node.args[-1].cond is sympy.true:
            term = arguments[-2]
            for position in reversed(range(0, len(arguments) - 2, 2)):
                term = Expr("if", arguments[position + 1], arguments[position], term)
            return term
        return None

    def add_variable(self, node: Any, value: Any) -> None:
        """Lets a variable stand for `node`, and be read back as the equal `value`."""
        name = self._names.setdefault(node, f"v{len(self._names)}")
        variable = self.terms[node] = symbol(name)
        self.values[variable.op] = value
        if is_scalar(node) and (node.is_real or (self._assume_real and node.is_extended_real is not False)):
            if sign := next((op for fact, op in _SIGNS.items() if getattr(node, f"is_{fact}")), None):
                self._conditions[variable.op] = Expr(sign, variable, 0)
        else:
            self._complex.add(node)
            self.complex_variables.add(variable.op)

    def add_all(self, root: Any) -> Term:
        """The term for an expression as it is written."""
        for node, parts in bottom_up(root):
            if node not in self.terms and not self.add(node, parts):
                self.add_variable(node, node)
        return self.terms[root]

    def assumptions(self, term: Term) -> list[Expr]:
        names = [op for op, _ in flatten([term])[0] if isinstance(op, Symbol)]
        return [self._conditions[name] for name in names if name in self._conditions]


def chain(op: str, terms: Iterable[Term]) -> Term:
    return reduce(lambda left, right: Expr(op, left, right), terms)


def _split(terms: list[Term], inverse: Callable[[Expr], Term | None]) -> tuple[list[Term], list[Term]]:
    """The terms that are no inverse of anything, and what the others are inverses of."""
    found = [inverse(term) if isinstance(term, Expr) else None for term in terms]
    plain = [term for term, inverted in zip(terms, found, strict=True) if inverted is None]
    return plain, [inverted for inverted in found if inverted is not None]


# SymPy has no difference or quotient, so these bring them back, as the engine's rules expect.
def sum_of(terms: list[Term]) -> Term:
    added, subtracted = _split(terms, lambda term: term.args[0] if term.op == "neg" else None)
    return chain("-", [chain("+", added), *subtracted]) if added else Expr("neg", chain("+", subtracted))


def product_of(terms: list[Term]) -> Term:
    if terms[0] == -1 and len(terms) > 1:
        return Expr("neg", product_of(terms[1:]))
    above, below = _split(terms, lambda term: term.args[1] if term.op == "/" and term.args[0] == 1 else None)
    return chain("/", [chain("*", above or [1]), *([chain("*", below)] if below else [])])


def power_of(base: Term, exponent: Term) -> Term:
    if not isinstance(exponent, Expr) and exponent < 0:
        return Expr("/", 1, power_of(base, -exponent))
    if exponent == 1:
        return base
    return Expr("sqrt", base) if exponent == Fraction(1, 2) else Expr("pow", base, exponent)
