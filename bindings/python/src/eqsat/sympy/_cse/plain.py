"""SymPy's own `cse`, kept from the steps by which it changes a value. Its result is the one to beat."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from typing import Any

import sympy

from .._grouping import grows, is_large_shift
from .._terms import every_node
from .assignments import Reduced
from .parts import Frame, bound_symbols, is_operator


def plain_cse(
    items: Sequence[Any], nodes: Sequence[Any], ignored: Set[Any], order: str, names: Iterator[Any]
) -> Reduced:
    """SymPy's result for items whose subexpressions are `nodes`.

    It would take a bound variable out of its sum or derivative, so it sees each of those as an unknown
    function of the parts that are free of it.
    """
    fills: dict[Any, Frame] = {}
    masks: dict[Any, Any] = {}
    for node in (node for node in nodes if isinstance(node, sympy.Expr) and bound_symbols(node)):
        frame = Frame(node, opens_branches=True)
        mask = sympy.Function(f"_frame{len(fills)}", commutative=node.is_commutative is not False)
        fills[mask] = frame
        # The free symbols are there for `ignore` to find.
        masks[node] = mask(sympy.Tuple(*node.free_symbols), *(part.xreplace(masks) for part in frame.parts))

    def unmasked(value: Any) -> Any:
        return value.replace(
            lambda call: call.func in fills, lambda call: fills[call.func].fill(*call.args[1:])
        )

    masked = [item.xreplace(masks) for item in items] if masks else items
    assignments, values = sympy.cse(masked, names, order=order, ignore=ignored)
    if any(is_operator(value) and name.is_commutative for name, value in assignments):
        raise ValueError("SymPy gave a commuting name to what does not commute")
    if not masks:
        return assignments, values
    return [(name, unmasked(value)) for name, value in assignments], list(map(unmasked, values))


def holds_shift(node: Any) -> bool:
    """Whether the node is unevaluated, and SymPy, which evaluates it, would take a shifted value apart."""
    shifts = [
        argument for argument in node.args if isinstance(argument, sympy.Expr) and is_large_shift(argument)
    ]
    if not shifts or not (node.is_Add or node.is_Mul or grows(node)):
        return False
    return not set(shifts) <= set(every_node(node.func(*node.args)))
