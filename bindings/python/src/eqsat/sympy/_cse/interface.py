"""The optimizer behind the interface of `sympy.cse`."""

from __future__ import annotations

import builtins
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import sympy
from sympy.simplify.cse_main import basic_optimizations

from ..._calls import wrong_type
from ..._interrupt import Interrupt
from ..._optimize import OptimizeKeywords
from ..._options import Options, merge
from ..._simplify import Progress
from .._options import conditions
from .collections import items_of, map_items, of_same_type, parse_formula
from .reduce import Settings, reduce_items

if TYPE_CHECKING:
    from typing_extensions import Unpack


def cse(
    exprs: Any,
    symbols: Iterable[Any] | None = None,
    optimizations: Any = None,
    postprocess: Callable[[Any, Any], Any] | None = None,
    order: str = "canonical",
    ignore: Iterable[Any] = (),
    list: bool = True,
    *,
    options: Options | None = None,
    keep_shapes: bool = True,
    progress: Progress | None = None,
    interrupt: Interrupt | None = None,
    **keywords: Unpack[OptimizeKeywords],
) -> Any:
    """As `sympy.cse`, but it also regroups, factors and cancels, so that fewer operations are left.

    Returns the assignments `[(x0, expression), ...]` and the reduced expressions. These have the values of
    `exprs`, for complex symbols too, wherever every part of `exprs` is finite. They may round differently.

    With `keep_shapes`, a result still uses each variable that cancels, so on arrays it has its input's shape.
    The other keywords are those of `eqsat.optimize`, with SymPy's relations as `assumptions`.

    >>> from eqsat.sympy import cse
    >>> a, x, y = sympy.symbols("a x y")
    >>> cse([a * x + a * y, sympy.sin(x + y)])
    ([(x0, x + y)], [a*x0, sin(x0)])
    """
    assumed = conditions(keywords.pop("assumptions", ()), options)
    settings = Settings(
        options=merge(options, keywords, OptimizeKeywords.__annotations__),
        assumptions=assumed,
        keep_shapes=keep_shapes,
        progress=progress,
        interrupt=interrupt,
        order=order,
        ignored=frozenset(ignore),
        steps=basic_optimizations if optimizations == "basic" else builtins.list(optimizations or ()),
    )

    def reduce_all(given: Iterable[Any]) -> Any:
        listed = builtins.list(given)
        items = items_of(listed)
        assignments, values = reduce_items(items, symbols, settings)
        images = dict(zip(items, values, strict=True))
        reduced = map_items(listed, lambda item: images.get(item, item))
        return (assignments, reduced) if postprocess is None else postprocess(assignments, reduced)

    if isinstance(exprs, int | float):
        exprs = sympy.sympify(exprs)
    if not list:
        return _in_same_form(exprs, reduce_all)
    if isinstance(exprs, str) or not isinstance(exprs, sympy.Basic | sympy.MatrixBase | Iterable):
        raise wrong_type("exprs", "a SymPy expression or a collection of them", exprs)
    return reduce_all([exprs] if isinstance(exprs, sympy.Basic | sympy.MatrixBase) else exprs)


def _in_same_form(exprs: Any, reduce_all: Callable[[Iterable[Any]], Any]) -> tuple[Any, Any]:
    """What `list=False` returns. A post-processor sees a list here too."""
    if isinstance(exprs, str):
        assignments, reduced = _in_same_form(parse_formula(exprs), reduce_all)
        return assignments, repr(reduced)
    if isinstance(exprs, list | tuple | set):
        assignments, reduced = reduce_all(exprs)
        return assignments, of_same_type(exprs, reduced)
    if isinstance(exprs, dict):
        assignments, reduced = reduce_all(exprs.values())
        return assignments, dict(zip(exprs, reduced, strict=False))
    assignments, [reduced] = reduce_all([exprs])
    return assignments, reduced
