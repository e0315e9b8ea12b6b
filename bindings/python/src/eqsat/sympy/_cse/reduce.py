"""Finds several ways to compute a list of SymPy's objects, and takes the one with the fewest operations."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import sympy
from sympy.simplify.cse_main import postprocess_for_cse, preprocess_for_cse

from ..._cost import Cost
from ..._expr import Expr, Term
from ..._interrupt import Interrupt
from ..._optimize import optimize
from ..._options import Options
from ..._simplify import Progress
from .._terms import CONDITIONS, arguments_of, every_node
from .assignments import OUT_OF_SYMBOLS, Reduced, is_readable, read
from .overflow import Overflows
from .parts import CapturedError, Writes
from .plain import holds_shift, plain_cse
from .plan import Plan
from .program import Program, meaning

#: Makes a result with the symbols that it is given.
Writer = Callable[[Iterator[Any]], Reduced]

#: SymPy's canonical order walks an expression as a tree, which takes seconds beyond this many nodes.
_MAX_ORDERED_TREE_SIZE = 20_000
#: In any order, SymPy's `cse` can take many minutes beyond this many.
_MAX_COMPARED_TREE_SIZE = 10_000_000
#: What can have no name is written at each use. A result that so outgrows its input is not worth reading.
_MAX_GROWTH = 4


class Settings(NamedTuple):
    options: Options
    assumptions: list[Any]
    keep_shapes: bool
    progress: Progress | None
    interrupt: Interrupt | None
    order: str
    ignored: frozenset[Any]
    #: The pairs of functions in `optimizations`.
    steps: list[Any]


class _Result(NamedTuple):
    writer: Writer
    #: With symbols of its own, so that only the best result uses up the caller's.
    reduced: Reduced


def reduce_items(items: Sequence[Any], symbols: Iterable[Any] | None, settings: Settings) -> Reduced:
    """The best result for which the symbols suffice."""
    search = _Search(items, settings)
    ranked = search.ranked()
    if symbols is None:
        return ranked[0].reduced
    free = search.unused(symbols)
    drawn: list[Any] = []
    for writer, (assignments, _) in ranked:
        drawn += itertools.islice(free, max(0, len(assignments) - len(drawn)))
        if len(drawn) >= len(assignments):
            return search.write(writer, itertools.chain(drawn, free))
    raise ValueError(OUT_OF_SYMBOLS)


class _Search:
    def __init__(self, items: Sequence[Any], settings: Settings) -> None:
        self._settings = settings
        self._items = [sympy.sympify(preprocess_for_cse(item, settings.steps), strict=True) for item in items]
        self._nodes = every_node(*self._items)
        self._taken = {
            node.name for node in self._nodes if isinstance(node, sympy.Symbol | sympy.MatrixSymbol)
        }
        self._tree_size = _tree_size(self._nodes)
        self._writes = Writes(self._items)
        self._is_careful = settings.options.keep_accuracy is not False
        self._overflows = Overflows(self._items if self._is_careful else [])

    def unused(self, symbols: Iterable[Any]) -> Iterator[Any]:
        return (name for name in symbols if name.name not in self._taken)

    def write(self, writer: Writer, names: Iterator[Any]) -> Reduced:
        assignments, values = writer(names)
        return (
            [(name, postprocess_for_cse(value, self._settings.steps)) for name, value in assignments],
            [postprocess_for_cse(value, self._settings.steps) for value in values],
        )

    def ranked(self) -> list[_Result]:
        """The optimizer's result, the input with its repeats shared, and SymPy's result, the best first."""
        program = Program(self._items)
        given = self._plan(program, program.outputs)
        found = self._optimized(program, given)
        if found and self._overflows.are_added(found[0].reduced):
            found = self._optimized(Program(self._items, keep_exponentials=True), given)
            found = [result for result in found if not self._overflows.are_added(result.reduced)]
        if self._tree_size > _MAX_COMPARED_TREE_SIZE:
            return found or [self._result(partial(read, given, self._nodes))]
        plain = self._plain()

        # Costs of the caller's own replace the count of operations.
        if found and self._settings.options.cost is not None:
            return found + plain
        if found and plain and _operations(found[0]) <= _operations(plain[0]):
            # Where nothing is found, SymPy's result has the same value and may be tidier.
            is_idle = found[0].reduced == ([], self._items) and not plain[0].reduced[0]
            return plain if is_idle else found + plain
        shared = self._result(partial(read, given, self._nodes))
        return sorted([*found, shared, *plain], key=_operations)

    def _result(self, writer: Writer) -> _Result:
        return _Result(writer, self.write(writer, self.unused(sympy.numbered_symbols())))

    def _plan(self, program: Program, outputs: Sequence[Term]) -> Plan:
        return Plan(program, program.terms(outputs), self._settings.ignored | self._writes.late)

    def _optimized(self, program: Program, given: Plan) -> list[_Result]:
        """The optimizer's result, unless SymPy cannot hold it."""
        plan = self._plan(program, _optimize(program, self._settings))
        if is_readable(plan) and plan.size <= _MAX_GROWTH * given.size:
            # A part that can have no name may be too deep for SymPy.
            with suppress(CapturedError, RecursionError):
                return [self._result(partial(read, plan, self._nodes))]
        return []

    def _plain(self) -> list[_Result]:
        """SymPy's result, unless it undoes a shift or a guard against overflow."""
        if self._is_careful and any(map(holds_shift, self._nodes)):
            return []
        order = self._settings.order if self._tree_size <= _MAX_ORDERED_TREE_SIZE else "none"
        ignored = self._settings.ignored | self._writes.changing
        try:
            result = self._result(partial(plain_cse, self._items, self._nodes, ignored, order))
        except Exception:
            # SymPy fails in many ways on inputs that are no trouble here, such as long sums of matrices.
            return []
        return [] if self._overflows.are_new(result.reduced) else [result]


def _optimize(program: Program, settings: Settings) -> list[Term]:
    assumptions = [_assumption(program, condition) for condition in settings.assumptions]
    options = replace(settings.options, assumptions=assumptions, cost=_cost(settings.options.cost, program))
    result = optimize(program.outputs, options, progress=settings.progress, interrupt=settings.interrupt)
    return program.with_same_variables(result.outputs) if settings.keep_shapes else result.outputs


def _assumption(program: Program, condition: Any) -> Term:
    if condition.is_Relational:
        return Expr(CONDITIONS[condition.func], *program.add(*condition.args))
    return Expr(CONDITIONS[condition.func], *(_assumption(program, part) for part in condition.args))


def _cost(cost: Any, program: Program) -> Any:
    """The cost, with the weight of `log` given to the unknown function that stands for `log`, and so on."""
    cost = Cost(cost) if isinstance(cost, Mapping) else cost
    if not isinstance(cost, Cost):
        return cost
    weights = {op: cost.weights[meaning(op)] for op in program.functions if meaning(op) in cost.weights}
    forbidden = [cost.forbid] if isinstance(cost.forbid, str) else [*cost.forbid]
    forbidden += [op for op in program.functions if meaning(op) in forbidden]
    return replace(cost, weights={**cost.weights, **weights}, forbid=forbidden)


def _operations(result: _Result) -> int:
    assignments, values = result.reduced
    return sum(sympy.count_ops(value) for value in [*(value for _, value in assignments), *values])


def _tree_size(nodes: Sequence[Any]) -> int:
    """The sum of the sizes of the nodes that are part of no other."""
    sizes: dict[Any, int] = {}
    for node in nodes:
        sizes[node] = 1 + sum(sizes[argument] for argument in arguments_of(node))
    inner = {argument for node in nodes for argument in arguments_of(node)}
    return sum(size for node, size in sizes.items() if node not in inner)
