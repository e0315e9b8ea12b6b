"""Where SymPy's automatic rearranging would undo the grouping that the optimizer chose and checked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Any

import sympy
from sympy.codegen import cfunctions

#: Functions that overflow at arguments of ordinary size.
_GROWING = (
    sympy.exp,
    sympy.sinh,
    sympy.cosh,
    sympy.gamma,
    sympy.factorial,
    cfunctions.expm1,
    cfunctions.exp2,
)
#: A constant of this size in a sum is taken for an origin, such as an epoch, that the rest may nearly cancel.
_LARGE_SHIFT = 500
#: A longer sum is no difference of nearby values, and looking at it again for each new term would be slow.
_MAX_SHIFT_TERMS = 32


def grows(node: Any) -> bool:
    """Whether the node's own operation can overflow at arguments of ordinary size."""
    return isinstance(node, _GROWING) or bool(node.is_Pow and not node.exp.is_Number)


def is_large_shift(node: Any) -> bool:
    """Whether it is a sum like `t - 1.7e9`, which loses digits if it is multiplied out or regrouped."""
    return bool(node.is_Add) and any(
        term.is_Number and term.is_finite and abs(term) >= _LARGE_SHIFT for term in node.args
    )


def unsigned(value: Any) -> Any:
    """`x` for `-x`, and anything else as it is."""
    is_negated = value.is_Mul and len(value.args) == 2 and value.args[0] is sympy.S.NegativeOne
    return value.args[1] if is_negated else value


def unevaluated(op: str, arguments: Sequence[Any]) -> Any:
    """One of the engine's arithmetic operations, with its two arguments left as they are."""
    left, right = arguments
    if op == "pow":
        return sympy.Pow(left, right, evaluate=False)
    if op == "-":
        right = sympy.Mul(-1, right, evaluate=False) if right.is_Add else -right
    if op == "/":
        right = sympy.Pow(right, -1, evaluate=bool(right.is_Atom))
    # SymPy expects a number to come first.
    operands = (right, left) if right.is_Number else (left, right)
    return (sympy.Add if op in ("+", "-") else sympy.Mul)(*operands, evaluate=False)


class Grouping:
    """Finds the operands that must have a name before SymPy puts them into an operation.

    SymPy merges nested sums, and nested products, and prints their operands in an order of its own. That is
    harmless for operands that met in one sum or product of the input, as they had no order there either.
    """

    def __init__(self, nodes: Iterable[Any]) -> None:
        self._named: dict[Any, object] = {}
        #: Whether a value, or what a name stands for, has a part that `grows` under arithmetic alone.
        self._steep: dict[Any, bool] = {}
        self._can_overflow = False
        #: For `Add` or `Mul` and a kind of operand, a bit for each such node of the input that has one.
        self._hosts: dict[tuple[Any, object], int] = defaultdict(int)
        for bit, node in enumerate(nodes):
            self._can_overflow |= grows(node)
            if node.is_Add or node.is_Mul:
                for operand in node.args:
                    self._hosts[node.func, self._kind(operand)] |= 1 << bit

    def define(self, name: Any, value: Any) -> None:
        self._named[name] = self._kind(value)
        self._steep[name] = self._is_steep(value)

    def _kind(self, operand: Any) -> object:
        """What an operand is known by, before and after its parts are optimized."""
        operand = unsigned(operand)
        if operand.is_Number:
            return "number"
        if operand.is_Add or operand.is_Mul or operand.is_Pow:
            return "rounded"
        return operand.func if operand.is_Function else self._named.get(operand, operand)

    def _is_steep(self, value: Any) -> bool:
        if not self._can_overflow:
            return False
        if value not in self._steep:
            is_arithmetic = value.is_Add or value.is_Mul or (value.is_Pow and value.exp.is_Number)
            self._steep[value] = any(map(self._is_steep, value.args)) if is_arithmetic else grows(value)
        return self._steep[value]

    def _have_met(self, operation: Any, operands: Iterable[Any]) -> bool:
        return bool(reduce(int.__and__, (self._hosts[operation, self._kind(part)] for part in operands), -1))

    def disturbed(self, op: str, arguments: Sequence[Any], value: Any) -> list[int]:
        """The positions of the arguments that `value`, SymPy's result of the operation, does not keep."""
        if op in ("+", "-"):
            return self._disturbed_terms(arguments)
        if op in ("*", "/"):
            return self._disturbed_factors(op, arguments)

        def is_disturbed(argument: Any) -> bool:
            # A power of a power has the same error and range as the one power that SymPy makes of it.
            is_plain_power = op == "pow" and argument.is_Pow and not grows(argument)
            can_come_apart = argument.is_Add or argument.is_Mul or argument.is_Pow or grows(argument)
            return bool(can_come_apart) and not is_plain_power and argument not in value.args

        return [position for position, argument in enumerate(arguments) if is_disturbed(argument)]

    def _disturbed_terms(self, arguments: Sequence[Any]) -> list[int]:
        """Two exact terms can cancel with no error, but not once a third is added to either.

        A rounded term already has an error as large as any order of the additions brings in.
        """
        terms = [sympy.Add.make_args(argument) for argument in arguments]
        if max(map(len, terms)) > _MAX_SHIFT_TERMS:
            return []
        kinds = [[self._kind(term) for term in part] for part in terms]
        delicate = [position for position, part in enumerate(kinds) if len(part) - part.count("rounded") > 1]
        folds_numbers = all("number" in part for part in kinds)
        if not delicate or (not folds_numbers and self._have_met(sympy.Add, [*terms[0], *terms[1]])):
            return []
        return delicate

    def _disturbed_factors(self, op: str, arguments: Sequence[Any]) -> list[int]:
        """SymPy multiplies out a number times a sum, and what it merges may overflow sooner."""
        if any(argument.is_Number for argument in arguments):
            multiplied = arguments if op == "*" else arguments[:1]
            return [position for position, argument in enumerate(multiplied) if argument.is_Add]
        factors = [factor for argument in arguments for factor in sympy.Mul.make_args(argument)]
        steep = [factor for factor in factors if self._is_steep(factor)]
        if len(steep) > 1 and not self._have_met(sympy.Mul, factors):
            bases = {factor.as_base_exp()[0] for factor in steep}
            if len(factors) > 2 or len(bases) == 1:
                return [0, 1]
        # SymPy would divide by `exp(x)` as it multiplies by `exp(-x)`, which overflows at the other end.
        return [1] if op == "/" and any(map(grows, sympy.Mul.make_args(arguments[1]))) else []
