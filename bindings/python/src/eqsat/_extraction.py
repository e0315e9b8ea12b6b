"""The part of an e-graph that chooses terms."""

from __future__ import annotations

from collections.abc import Iterable
from ctypes import c_double, c_uint32
from dataclasses import dataclass
from typing import Any, TypeVar, overload

from . import _abi
from ._atoms import c_id, c_ids
from ._calls import c_size, c_uint32s, make, read_text
from ._cost import CostLike, c_cost
from ._expr import Expr, Nested, Term
from ._forms import read_objects, read_tuples, to_text
from ._graph import Graph
from ._interrupt import Interrupt, call_interruptibly
from ._options import c_options

T = TypeVar("T")

_OPTIMALITIES = {
    _abi.OPTIMALITY_PROVED: "proved",
    _abi.OPTIMALITY_HEURISTIC: "heuristic",
    _abi.OPTIMALITY_TOO_LARGE: "too-large",
    _abi.OPTIMALITY_SOLVER_FAILED: "solver-failed",
    _abi.OPTIMALITY_TIME_LIMIT: "time-limit",
    _abi.OPTIMALITY_INTERRUPTED: "interrupted",
}


@dataclass(frozen=True)
class Extracted:
    """A term and its cost as a tree. It prints as the term."""

    expr: Term
    cost: float

    def __str__(self) -> str:
        return str(self.expr) if isinstance(self.expr, Expr) else to_text(self.expr)


@dataclass(frozen=True)
class SharedTerms:
    """A term for each root, with a cost that pays once for each node, however often it occurs."""

    terms: list[Term]
    cost: float
    #: "proved" if nothing is cheaper, or else why that is not known: "heuristic", "time-limit", ...
    optimality: str


def _read_extracted(terms: _abi.Terms) -> list[Extracted]:
    return [
        Extracted(term, make(c_double, _abi.terms_cost, terms, index).value)
        for index, term in enumerate(read_objects(terms))
    ]


def c_roots(roots: Iterable[int] | int) -> tuple[object, int]:
    ids = c_uint32s(c_ids(roots))
    return ids, len(ids)


class Extraction(Graph):
    def _costed(
        self,
        kind: type[T],
        function: _abi.Function,
        before: tuple[object, ...],
        cost: CostLike | None,
        after: tuple[object, ...] = (),
    ) -> T:
        """As `_make`, for a function that takes a cost between other arguments."""
        output = kind()
        self._call(function, *before, c_cost(cost), *after, output, calls_back=cost is not None)
        return output

    @overload
    def extract(self, id: int, cost: CostLike | None = None, *, form: type[str] = str) -> str: ...
    @overload
    def extract(self, id: int, cost: CostLike | None = None, *, form: type[Expr]) -> Term: ...
    @overload
    def extract(self, id: int, cost: CostLike | None = None, *, form: type[tuple[Any, ...]]) -> Nested: ...
    def extract(self, id: int, cost: CostLike | None = None, *, form: type = str) -> Term | Nested:
        """The cheapest term of a class, as a `str`, `tuple` or `Expr`.

        The default cost is that of the theory's `cost` lines, or else size. Each call costs the whole graph,
        so for many classes use `extract_terms`.
        """
        if form is str:
            text = _abi.Buffer()
            self._costed(c_double, _abi.egraph_extract, (c_id(id),), cost, (text,))
            return read_text(text)
        if form is not tuple and form is not Expr:
            raise TypeError(f"form must be str, tuple or Expr, not {form!r}")
        terms = self._costed(_abi.Terms, _abi.egraph_extract_terms, c_roots([id]), cost)
        return read_tuples(terms)[0] if form is tuple else read_objects(terms)[0]

    def extract_terms(self, roots: Iterable[int], cost: CostLike | None = None) -> list[Extracted]:
        """The cheapest term of each class."""
        return _read_extracted(self._costed(_abi.Terms, _abi.egraph_extract_terms, c_roots(roots), cost))

    def extract_cheapest(self, id: int, k: int, cost: CostLike | None = None) -> list[Extracted]:
        """The `k` cheapest distinct terms of a class, or all if it has fewer."""
        arguments = c_id(id), c_size(k, "k")
        return _read_extracted(self._costed(_abi.Terms, _abi.egraph_extract_cheapest, arguments, cost))

    def extract_variants(self, id: int, cost: CostLike | None = None) -> list[Extracted]:
        """For each node of a class, the cheapest term with that node on top; cheapest first."""
        return _read_extracted(self._costed(_abi.Terms, _abi.egraph_extract_variants, (c_id(id),), cost))

    def extract_dag(self, roots: Iterable[int] | int, cost: CostLike | None = None) -> SharedTerms:
        """Terms that are cheap together, by a fast heuristic. A cost function is given 0 for each child."""
        terms = _abi.Terms()
        total = self._costed(c_double, _abi.egraph_extract_dag, c_roots(roots), cost, (terms,))
        return SharedTerms(read_objects(terms), total.value, "heuristic")

    def extract_ilp(
        self,
        roots: Iterable[int] | int,
        cost: CostLike | None = None,
        *,
        time_limit: float | None = None,
        interrupt: Interrupt | None = None,
    ) -> SharedTerms:
        """Improves on `extract_dag` until it is proved cheapest, by default for up to 10 seconds."""
        options = c_options(None, {"time_limit": time_limit}, ["time_limit"])
        terms, total, optimality = _abi.Terms(), c_double(), c_uint32()
        arguments = self._handle, *c_roots(roots), c_cost(cost), options, terms, total, optimality
        call_interruptibly(self, options, interrupt, _abi.egraph_extract_ilp, *arguments)
        return SharedTerms(read_objects(terms), total.value, _OPTIMALITIES.get(optimality.value, "unknown"))
