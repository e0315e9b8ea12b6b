"""Translates SymPy's objects into a program for the optimizer.

SymPy's symbols are complex, and the optimizer reasons about reals. So it is shown only arithmetic and
functions that are meromorphic, for an identity between those holds at complex values if it does at real ones.
Any other function or condition is an unknown one to it, and what has no parts is a variable.

The optimizer's checks in doubles evaluate an unknown `log@0` as `log`, and a variable `2.5@0` as 2.5. So
floats and familiar functions get such names, which hide them from algebra but show their magnitudes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy
from sympy.codegen import cfunctions
from sympy.core.function import AppliedUndef

from ..._atoms import Symbol
from ..._expr import Expr, Term, flatten, symbol
from ..._flat import Row
from .._terms import (
    CONDITIONS,
    FUNCTIONS,
    bottom_up,
    branches,
    chain,
    is_scalar,
    plain_parts,
    power_of,
    product_of,
    sum_of,
)
from .parts import Frame

MEROMORPHIC = {getattr(sympy, name): name for name in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
#: The engine's names for functions, by the number of their arguments.
_NAMES = {
    **{(function, 1): name for function, (name, _) in FUNCTIONS.items()},
    **{(function, 2): name for function, name in CONDITIONS.items()},
    **{(getattr(cfunctions, name), 1): name for name in ("expm1", "log1p", "exp2", "log2", "log10")},
    (sympy.Not, 1): "not",
    (sympy.loggamma, 1): "lgamma",
    (cfunctions.Sqrt, 1): "sqrt",
    (cfunctions.Cbrt, 1): "cbrt",
    (sympy.Pow, 2): "pow",
    (sympy.atan2, 2): "atan2",
    (sympy.Min, 2): "fmin",
    (sympy.Max, 2): "fmax",
    (cfunctions.hypot, 2): "hypot",
    (cfunctions.fma, 3): "fma",
}
_EXPONENTIAL = (sympy.exp, sympy.sinh, sympy.cosh, sympy.tanh)
_ASSOCIATIVE = (sympy.Min, sympy.Max, sympy.And, sympy.Or)

#: Well within the size of the engine's numbers. A longer one is a variable.
_MAX_BITS = 1 << 12

#: The value of a `Piecewise` where none of its conditions holds.
NO_BRANCH = Symbol("no-branch")
#: A variable that is assigned 0, which SymPy therefore cannot drop from a product.
ZERO = Symbol("zero")


def meaning(op: str) -> str:
    """The operator that an unknown function is evaluated as, or else the name as it is."""
    return op.partition("@")[0]


def _is_small(number: Any) -> bool:
    return bool(number.is_Rational) and max(number.p.bit_length(), number.q.bit_length()) <= _MAX_BITS


class Program:
    """The terms for some objects, and what their variables and unknown functions stand for."""

    def __init__(self, items: Sequence[Any], *, keep_exponentials: bool = False) -> None:
        self._items = items
        self._unknown = _EXPONENTIAL if keep_exponentials else ()
        self._terms: dict[Any, Term] = {}
        self._names: dict[object, Symbol] = {}
        self._frames: dict[Any, Frame] = {}
        self.functions: dict[str, Callable[..., Any]] = {}
        #: What each variable stands for.
        self.leaves: dict[str, Any] = {}
        self.add(*items)
        #: The statements, relations and matrix expressions that stand above all scalars, with their parts.
        self._holders = list(bottom_up(*items, parts_of=self._held_parts))
        self._scalars = [node for node, parts in self._holders if not parts]
        #: What the optimizer is given. It checks the accuracy of each of these by itself.
        self.outputs = [self._terms[node] for node in self._scalars]

    def add(self, *roots: Any) -> list[Term]:
        for node, parts in bottom_up(*roots, parts_of=self._parts):
            if node not in self._terms:
                self._terms[node] = self._translate(node, [self._terms[part] for part in parts])
        return [self._terms[root] for root in roots]

    def _parts(self, node: Any) -> tuple[Any, ...]:
        # `lambdify` takes `q(t)` as an argument, in which case `t` has no value.
        if not node.args or (isinstance(node, AppliedUndef) and all(part.is_Atom for part in node.args)):
            return ()
        if isinstance(node, sympy.Piecewise):
            return branches(node)
        if isinstance(node, sympy.logic.boolalg.BooleanFunction):
            return tuple(node.args)
        if parts := plain_parts(node):
            return parts
        if node not in self._frames:
            self._frames[node] = Frame(node)
        return self._frames[node].parts

    def _held_parts(self, node: Any) -> tuple[Any, ...]:
        is_holder = node.is_Relational or (node in self._frames and not is_scalar(node))
        return self._parts(node) if is_holder else ()

    def _translate(self, node: Any, arguments: list[Term]) -> Term:
        if _is_small(node):
            return Fraction(node.p, node.q)
        if node.is_Float and node < 0:
            return Expr("neg", self._variable(-node))
        if not arguments:
            return self._variable(node)
        if node in self._frames:
            return self._call(node, "frame", self._frames[node].fill, *arguments)
        if isinstance(node, sympy.Piecewise):
            term: Term = symbol(NO_BRANCH)
            for position in reversed(range(0, len(arguments), 2)):
                value, condition = arguments[position : position + 2]
                is_default = node.args[position // 2].cond is sympy.true
                term = value if is_default else Expr("if", condition, value, term)
            return term
        if node.is_Add:
            return sum_of(arguments)
        if node.is_Mul:
            return product_of(arguments)
        if node.is_Pow and _is_small(node.exp):
            return self._power(arguments[0], Fraction(node.exp.p, node.exp.q))
        if node.func in MEROMORPHIC and node.func not in self._unknown:
            return Expr(MEROMORPHIC[node.func], *arguments)
        if isinstance(node, _ASSOCIATIVE):
            return reduce(partial(self._function, node.func), arguments)
        return self._function(node.func, *arguments)

    def _power(self, base: Term, exponent: Fraction) -> Term:
        """On the principal branch, `z**(p/q)` is the `p`th power of `z**(1/q)`, whose `q`th power is `z`."""
        whole, rest = divmod(abs(exponent.numerator), exponent.denominator)
        factors = [power_of(base, whole)] if whole else []
        if exponent.denominator == 2:
            factors.append(self._call(sympy.sqrt, "sqrt", sympy.sqrt, base))
        elif rest:
            factors.append(power_of(self._function(sympy.Pow, base, Fraction(1, exponent.denominator)), rest))
        power = product_of(factors or [1])
        return Expr("/", 1, power) if exponent < 0 else power

    def _variable(self, node: Any) -> Term:
        is_constant = (node.is_Float or node.is_NumberSymbol) and math.isfinite(float(node))
        name = f"{float(node)!r}@{len(self._names)}" if is_constant else f"v{len(self._names)}"
        variable = self._names.setdefault(node, Symbol(name))
        self.leaves[variable] = node
        return symbol(variable)

    def _function(self, function: Any, *arguments: Term) -> Term:
        key = (function, len(arguments))
        is_relation = issubclass(function, sympy.Rel)
        name = _NAMES.get(key, "condition" if issubclass(function, sympy.logic.boolalg.Boolean) else "f")
        return self._call(
            key, name, partial(function, evaluate=False) if is_relation else function, *arguments
        )

    def _call(self, key: object, name: str, function: Callable[..., Any], *arguments: Term) -> Term:
        op = self._names.setdefault(("call", key), Symbol(f"{name}@{len(self._names)}"))
        self.functions[op] = function
        return Expr(op, *arguments)

    def terms(self, outputs: Sequence[Term]) -> list[Term]:
        """The terms for the items, given forms of `outputs`."""
        terms = dict(zip(self._scalars, outputs, strict=True))
        for node, parts in self._holders:
            if parts:
                holder = self._terms[node]
                assert isinstance(holder, Expr)
                terms[node] = Expr(holder.op, *(terms[part] for part in parts))
        return [terms[item] for item in self._items]

    def variables(self) -> list[str]:
        """The names of the leaves that can be given arrays of numbers."""
        return [name for name, leaf in self.leaves.items() if is_scalar(leaf) and leaf.free_symbols]

    def with_same_variables(self, outputs: Sequence[Term]) -> list[Term]:
        """Forms of `outputs` that each use the variables of their input, and so broadcast to its shape."""
        names = self.variables()
        rows, roots = flatten([*self.outputs, *outputs])
        variables = variables_in(rows, names)
        results = []
        for index, (node, given, found) in enumerate(zip(self._scalars, self.outputs, outputs, strict=True)):
            had, has = variables[roots[index]], variables[roots[len(outputs) + index]]
            if has == had:
                results.append(found)
            elif has & ~had or not is_scalar(node):
                results.append(given)
            else:
                lost = [symbol(name) for bit, name in enumerate(names) if (had & ~has) >> bit & 1]
                results.append(Expr("+", found, Expr("*", symbol(ZERO), chain("+", lost))))
        return results


def variables_in(rows: Sequence[Row], names: Iterable[str]) -> list[int]:
    """For each row, a bit for each of the names that it depends on."""
    bits: dict[object, int] = {name: 1 << bit for bit, name in enumerate(names)}
    found: list[int] = []
    for op, children in rows:
        found.append(reduce(int.__or__, (found[child] for child in children), bits.get(op, 0)))
    return found
