"""The optimizer."""

from __future__ import annotations

from collections.abc import Iterable
from ctypes import c_double, c_uint32
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypedDict

from . import _abi
from ._calls import c_text, call, read_text, wrong_type
from ._cost import CostLike
from ._expr import Expr, ExprLike, Term
from ._flat import Syntax
from ._forms import as_list, read_objects, write
from ._interrupt import Interrupt, call_interruptibly
from ._options import Expressions, Options, c_options, in_syntax
from ._report import stop_reason_name
from ._simplify import Progress, set_progress

if TYPE_CHECKING:
    from typing_extensions import Unpack


class OptimizeKeywords(TypedDict, total=False):
    iteration_limit: int | None
    node_limit: int | None
    time_limit: float | None
    memory_limit: int | None
    threads: int
    assumptions: Expressions
    rounds: int | None
    cost: CostLike | None
    keep_accuracy: bool | None


@dataclass(frozen=True)
class Optimized:
    """An optimized program. It prints as its text."""

    #: The program as `(let* (...) (roots A B ...))` or, with `emit`, as the source of a function.
    text: str
    #: One for each input, as objects that share their common parts.
    outputs: list[Term]
    cost_before: float
    cost: float
    #: "saturated", unless a limit or an interrupt left the best program so far.
    stop_reason: str

    def __str__(self) -> str:
        return self.text


def optimize(
    expressions: Iterable[ExprLike],
    options: Options | None = None,
    *,
    emit: Literal["c", "python"] | None = None,
    function: str | None = None,
    arguments: Iterable[str | Expr] = (),
    syntax: Syntax = "sexp",
    progress: Progress | None = None,
    interrupt: Interrupt | None = None,
    **keywords: Unpack[OptimizeKeywords],
) -> Optimized:
    """Makes expressions cheap to compute together, with each shared part paid for once.

    The result brings in no overflow, NaN or gross cancellation in doubles, as far as samples show.
    `keep_accuracy=False` lifts that, and `keep_accuracy=True` asks for much more.

    With `emit`, the text defines a function, by default `evaluate`. It takes `arguments`, or else the
    variables sorted by name. `progress` gets the share of the work that is done, in percent.

    >>> result = optimize(["(+ (* a x) (* a y))", "(/ (+ y x) b)"])
    >>> print(result, result.cost_before, result.cost)
    (let ((t0 (+ x y))) (roots (* a t0) (/ t0 b))) 8.0 6.0
    """
    if isinstance(arguments, str):
        raise wrong_type("arguments", "a list of names", arguments)
    named = [("argument", _name_of(argument)) for argument in arguments]
    named += [] if function is None else [("function", function)]
    if named and emit is None:
        raise TypeError("function and arguments describe code, so they need emit")
    settings = c_options(options, in_syntax(keywords, syntax), OptimizeKeywords.__annotations__)
    for name, value in [] if emit is None else [("emit", emit), *named]:
        call(_abi.options_set, settings, name.encode(), c_text(value, name))
    set_progress(settings, progress)

    terms, results, text = write(as_list(expressions), syntax), _abi.Terms(), _abi.Buffer()
    before, after, reason = c_double(), c_double(), c_uint32()
    outputs = (results, text, before, after, reason)
    call_interruptibly(None, settings, interrupt, _abi.optimize, terms, settings, *outputs)
    stop_reason = stop_reason_name(reason.value)
    return Optimized(read_text(text), read_objects(results), before.value, after.value, stop_reason)


def _name_of(argument: str | Expr) -> object:
    return argument.op if isinstance(argument, Expr) and not argument.args else argument
