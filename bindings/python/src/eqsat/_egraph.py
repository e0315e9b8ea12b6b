"""E-graphs: making one, running rules on it, and explaining the result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from . import _abi
from ._analysis import Analysis, Values
from ._atoms import c_id
from ._callbacks import call_with_callbacks, callback
from ._calls import c_text, c_uint32s, call, wrong_type
from ._cost import FileCost
from ._errors import InvalidArgumentError, UnsoundError
from ._export import Export
from ._expr import ExprLike
from ._flat import Syntax
from ._forms import is_text, write
from ._interrupt import Interrupt, call_interruptibly
from ._options import GraphKeywords, GraphRunKeywords, Options, ProveKeywords, c_options, in_syntax, merge
from ._proof import Proof
from ._read_report import read_report
from ._report import Report
from ._rules import RulesLike, as_rules, c_rules

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

#: Takes the graph and the number of finished iterations. A true result stops the run.
Hook: TypeAlias = "Callable[[EGraph, int], object]"


@callback(_abi.hook_fn)
def _hook(egraph: EGraph, hook: Hook, _: int, iterations: int, stop: Any) -> None:
    stop[0] = bool(hook(egraph, iterations))


class EGraph(Export):
    """A set of terms, divided into classes of equal ones. It serves one thread at a time.

    >>> egraph = EGraph()
    >>> root = egraph.add("(/ (* a 2) 2)")
    >>> report = egraph.run(iteration_limit=5)
    >>> egraph.extract(root)
    'a'
    """

    def __init__(
        self,
        options: Options | None = None,
        *,
        analysis: Analysis[Any] | bool | None = None,
        **keywords: Unpack[GraphKeywords],
    ) -> None:
        """Makes an empty graph. Of the options it reads `fold`, `proofs`, `theory` and `assumptions`.

        `analysis` is one of your own to run beside the built-in one, or False for a graph with neither.
        """
        options = merge(options, keywords, GraphKeywords.__annotations__)
        switch = {"analysis": analysis} if isinstance(analysis, bool) else {}
        settings = c_options(options, switch, [*GraphKeywords.__annotations__, "analysis"])
        handle = _abi.EGraph()
        if analysis is None or isinstance(analysis, bool):
            call(_abi.egraph_new, settings, handle)
        else:
            handle.keeps = self._values = Values(analysis)
            self._values.attach(settings)
            call_with_callbacks(self, _abi.egraph_new, settings, handle)
        self._open_handle = handle

    def run(
        self,
        rules: RulesLike | None = None,
        options: Options | None = None,
        *,
        goals: Iterable[tuple[int, int] | int] = (),
        hook: Hook | None = None,
        interrupt: Interrupt | None = None,
        resume: bool = False,
        **keywords: Unpack[GraphRunKeywords],
    ) -> Report:
        """Applies rules, by default the built-in ones, until the graph is saturated or something stops it.

        It stops once all `goals` are met: each a pair of classes to become equal, or with `until` one class.
        It calls `hook` after each iteration. With `resume`, the bans of the last run, which had the same
        rules, still hold. A run that merges two constants raises `UnsoundError`. However it ends, the graph
        can be extracted from and run further. `cost` is what a schedule's `restart` minimizes.
        """
        if isinstance(options, Options) and isinstance(options.cost, FileCost):
            # A restart leaves a file's nodes behind, so their costs do not concern a run.
            keywords.setdefault("cost", None)
        settings, handle = c_options(options, keywords, GraphRunKeywords.__annotations__), _abi.Report()
        pairs = [id for goal in goals for id in _c_goal(goal)]
        if keywords.get("until") is not None and _abi.NO_ID not in pairs:
            raise InvalidArgumentError("`until` needs the classes that are to reach it, as in goals=[root]")
        if pairs:
            call(_abi.options_set_goals, settings, c_uint32s(pairs), len(pairs) // 2)
        if hook is not None:
            if not callable(hook):
                raise wrong_type("hook", "a function", hook)
            call(_abi.options_set_hook, settings, _hook, hook, _abi.destroy_fn())
        function = _abi.egraph_resume if resume else _abi.egraph_run
        call_interruptibly(
            self, settings, interrupt, function, self._handle, c_rules(rules), settings, handle
        )
        report = read_report(handle)
        if report.stop_reason == "unsound":
            error = UnsoundError(report._description)
            error.report = report
            raise error
        return report

    def explain(self, start: ExprLike, end: ExprLike) -> Proof:
        """Proves two expressions equal, in a graph with `proofs=True` that has them in one class."""
        if is_text(start) and is_text(end):
            texts = c_text(start, "an expression"), c_text(end, "an expression")
            return Proof(self._make(_abi.Proof, _abi.egraph_explain, *texts))
        return Proof(self._make(_abi.Proof, _abi.egraph_explain_terms, write([start, end]), 0, 1))

    def explain_conflict(self) -> Proof:
        """After an unsound run with `proofs=True`: the rewrites that joined two constants."""
        return Proof(self._make(_abi.Proof, _abi.egraph_explain_conflict))

    def copy(self) -> Self:
        """An independent graph, in which all ids mean the same. It shares the analysis."""
        handle = _abi.EGraph()
        handle.keeps = self._values
        self._call(_abi.egraph_copy, handle)
        copy = object.__new__(type(self))
        vars(copy).update(vars(self), _open_handle=handle)
        return copy

    __copy__ = copy

    def __deepcopy__(self, memo: Mapping[int, object]) -> Self:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a graph does not pickle, since its ids would change; use to_json and add_json")

    def close(self) -> None:
        """Frees the graph now, rather than when nothing refers to it any more."""
        self._open_handle = self._values = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        if self._open_handle is None:
            return "<EGraph: closed>"
        return f"<EGraph: {self.node_count} nodes, {self.class_count} classes>"


def _c_goal(goal: tuple[int, int] | int) -> tuple[int, int]:
    if not isinstance(goal, Iterable):
        return c_id(goal), _abi.NO_ID
    a, b = goal
    return c_id(a), c_id(b)


def prove(
    start: ExprLike,
    end: ExprLike,
    rules: RulesLike | None = None,
    options: Options | None = None,
    *,
    syntax: Syntax = "sexp",
    interrupt: Interrupt | None = None,
    **keywords: Unpack[ProveKeywords],
) -> Proof:
    """Runs rules until two expressions are equal, and gives the proof, or raises `NotFoundError`.

    >>> prove("(+ a b)", "(+ b a)").length
    1
    """
    options = merge(options, in_syntax(keywords, syntax), ProveKeywords.__annotations__)
    rules = as_rules(rules)
    settings, terms = c_options(options, {}, ProveKeywords.__annotations__), write([start, end], syntax)
    proof, report = _abi.Proof(), _abi.Report()
    # The graph is made here, since a rule's callbacks are given it.
    with EGraph(options, proofs=True, theory=None if rules is None else rules.theory) as egraph:
        arguments = egraph._handle, terms, c_rules(rules), settings, proof, report
        try:
            call_interruptibly(egraph, settings, interrupt, _abi.prove, *arguments)
        except UnsoundError as error:
            if report:
                error.report = read_report(report)
            raise
    return Proof(proof)
