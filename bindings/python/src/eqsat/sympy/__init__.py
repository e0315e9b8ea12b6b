"""Simplifies SymPy expressions. Only this module needs SymPy."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

try:
    import sympy  # noqa: F401
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("eqsat.sympy needs SymPy: pip install sympy", name="sympy") from error

from .._interrupt import Interrupt
from .._options import Options, SimplifyKeywords, merge
from .._rules import RulesLike, as_rules
from .._simplify import Progress
from ._cse.interface import cse
from ._options import as_sympy, conditions, listed
from ._simplify.simplifier import Simplifier

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["cse", "simplify"]


def simplify(
    expression: Any,
    rules: RulesLike | None = None,
    options: Options | None = None,
    *,
    assume_real: bool = False,
    progress: Progress | None = None,
    interrupt: Interrupt | None = None,
    **keywords: Unpack[SimplifyKeywords],
) -> Any:
    """An expression with no more operations, and the same value wherever the input has a finite one.

    The signs that SymPy knows of its symbols are assumed. One that is not known to be real may be complex:
    it takes part in arithmetic, exponentials, and circular and hyperbolic functions, while a function of it
    with a branch cut or a jump is kept whole, with only its arguments simplified. So is a root or logarithm
    whose argument may be negative. Floats are computed with exactly, and come back as floats.

    With `assume_real`, such symbols and functions are taken for real unless SymPy knows otherwise. The result
    then has the input's value wherever each part of the input is real.

    Lists and matrices are simplified item by item. Relations and `Piecewise` are understood. The other
    keywords are those of `eqsat.simplify`, with SymPy's expressions as `assumptions` and `until`.

    >>> from eqsat.sympy import simplify
    >>> x, z = sympy.Symbol("x", real=True), sympy.Symbol("z")
    >>> simplify(sympy.sin(x) ** 2 + sympy.cos(x) ** 2), simplify((z + 1) ** 2 - z * (z + 2))
    (1, 1)
    >>> simplify(sympy.log(sympy.exp(z))), simplify(sympy.log(sympy.exp(z)), assume_real=True)
    (log(exp(z)), z)
    """
    assumptions = conditions(keywords.pop("assumptions", ()), options)
    goals = keywords.pop("until", None)
    simplifier = Simplifier(
        rules=as_rules(rules),
        options=merge(options, keywords, SimplifyKeywords.__annotations__),
        assume_real=assume_real,
        assumptions=assumptions,
        goals=[] if goals is None else [as_sympy(goal, "until") for goal in listed(goals)],
        progress=progress,
        interrupt=interrupt,
    )
    return simplifier.simplify(expression)
