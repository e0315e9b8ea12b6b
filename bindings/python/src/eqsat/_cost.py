"""What extraction minimises."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, TypeAlias

from . import _abi
from ._atoms import Id, Op, as_op, c_op
from ._callbacks import CallbackGraph, callback
from ._calls import c_real, c_text, call, choose, make, wrong_type
from ._nodes import Node, read_node

CostFunction: TypeAlias = "Callable[[CallbackGraph, Node, Sequence[float]], float]"
#: A `Cost`, or only its kind, weights or function, or the costs of a file.
CostLike: TypeAlias = "Cost | Literal['size', 'depth'] | Mapping[Any, float] | CostFunction | FileCost"

_KINDS = {"size": _abi.COST_SIZE, "depth": _abi.COST_DEPTH}


@dataclass(frozen=True)
class Cost:
    """A node costs its weight plus all its children ("size") or its dearest child ("depth").

    A `function` takes the graph, a `Node` and its children's costs, and gives the cost instead. Infinity
    forbids a node, and a cheaper child must never make its parent dearer. In `simplify` and in a run's
    `restart`, the function gets None for the graph, and nodes that name no classes.

    >>> egraph = EGraph()
    >>> root = egraph.add("(* x 2)")
    >>> egraph.union(root, egraph.add("(+ x x)"))
    True
    >>> egraph.extract(root, Cost({"+": 5})), egraph.extract(root, Cost(forbid=["*"]))
    ('(* x 2)', '(+ x x)')
    """

    weights: Mapping[Any, float] = field(default_factory=dict, hash=False)
    _: KW_ONLY
    #: The weight of the operators and leaves that `weights` does not name.
    default: float = 1
    forbid: Collection[Op] = field(default=(), hash=False)
    kind: Literal["size", "depth"] = "size"
    function: CostFunction | None = None


class FileCost:
    """The node costs of a file, for the graph that it was loaded into."""

    def __init__(self, handle: _abi.Cost) -> None:
        self._handle = handle


@callback(_abi.cost_fn)
def _cost(
    egraph: CallbackGraph,
    function: CostFunction,
    handle: int | None,
    id: int,
    kind: int,
    op: bytes,
    children: Any,
    costs: Any,
    arity: int,
    cost: Any,
) -> None:
    node = read_node(kind, op, children, arity, None if id == _abi.NO_ID else Id(id))
    cost[0] = c_real(
        function(egraph if handle else None, node, costs[:arity]), "the result of a cost function"
    )


def _as_cost(cost: Any) -> Cost:
    if isinstance(cost, Cost):
        return cost
    if isinstance(cost, str):
        return Cost(kind=cost)  # type: ignore[arg-type]
    if isinstance(cost, Mapping):
        return Cost(cost)
    if callable(cost):
        return Cost(function=cost)
    raise wrong_type("cost", 'a Cost, "size", "depth", a mapping or a function', cost)


def c_cost(given: CostLike | None) -> _abi.Cost | None:
    if given is None:
        return None
    if isinstance(given, FileCost):
        return given._handle
    cost = _as_cost(given)
    handle = make(_abi.Cost, _abi.cost_new, choose(_KINDS, cost.kind, "a cost's kind"))
    call(_abi.cost_set_weight, handle, None, c_real(cost.default, "a weight"))
    forbidden = [cost.forbid] if isinstance(cost.forbid, str) else cost.forbid
    for op, weight in [*cost.weights.items(), *((op, math.inf) for op in forbidden)]:
        text = c_text(op, "an operator") if isinstance(op, str) else c_op(as_op(op))[1]
        call(_abi.cost_set_weight, handle, text, c_real(weight, "a weight"))
    if cost.function is not None:
        handle.keeps = cost.function
        call(_abi.cost_set_function, handle, _cost, cost.function, _abi.destroy_fn())
    return handle
