"""The simplifier."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from ctypes import c_double, c_size_t, c_uint32
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, overload

from . import _abi
from ._callbacks import callback
from ._calls import c_text, call, make, read_lines, read_text, wrong_type
from ._errors import Error
from ._expr import Expr, ExprLike, Nested, Operand, Term, build_terms
from ._flat import Row, Syntax, c_syntax, print_term, read_terms
from ._forms import as_list, as_text, build_tuples, check_item, is_text, write
from ._interrupt import Interrupt, call_interruptibly
from ._options import (
    FPCoreKeywords,
    Options,
    SimplifyEachKeywords,
    SimplifyKeywords,
    c_options,
    in_syntax,
    merge,
)
from ._proof import Proof
from ._report import stop_reason_name
from ._rules import RulesLike, as_rules, c_rules

if TYPE_CHECKING:
    from typing_extensions import Unpack

    class _Keywords(SimplifyKeywords, total=False):
        syntax: Syntax
        progress: Progress | None
        interrupt: Interrupt | None

    class _EachKeywords(_Keywords, total=False):
        proofs: bool


Form = TypeVar("Form")

#: Takes the number of finished expressions, or of bytes for FPCore. A true result interrupts the others.
Progress: TypeAlias = Callable[[int], object]


@dataclass(frozen=True)
class Simplified(Generic[Form]):
    """A result in the form of its input, and what it took."""

    expr: Form
    #: Its cost as a tree: by default what the rules' `cost` lines give, or else its number of nodes.
    cost: float
    #: Why its last run stopped.
    stop_reason: str
    iterations: int
    #: The size of its largest graph.
    nodes: int
    #: Advice on the input, such as the engine's name for `abs`.
    note: str | None = None
    #: The rewrites that lead to it from the input, with `proofs=True`.
    proof: Proof | None = field(default=None, compare=False)


@dataclass(frozen=True)
class SimplifiedFPCore:
    """An FPCore text, in which a core that is unsupported or fails is as it was."""

    text: str
    #: Where and why cores were left as they were.
    notes: list[str]
    failures: int


@callback(_abi.progress_fn)
def _progress(_: None, progress: Progress, finished: int, stop: Any) -> None:
    stop[0] = bool(progress(finished))


def set_progress(settings: _abi.Options, progress: Progress | None) -> None:
    if progress is not None:
        if not callable(progress):
            raise wrong_type("progress", "a function", progress)
        call(_abi.options_set_progress, settings, _progress, progress, _abi.destroy_fn())


class _Results:
    """Reads each result in the form that its input had."""

    def __init__(self, syntax: Syntax) -> None:
        self.terms = _abi.Terms()
        self._syntax = syntax

    @cached_property
    def _flat(self) -> tuple[list[Row], list[int]]:
        return read_terms(self.terms)

    @cached_property
    def _objects(self) -> list[Term]:
        return build_terms(self._flat[0])

    @cached_property
    def _tuples(self) -> list[Nested]:
        return build_tuples(self._flat[0])

    def expression(self, index: int, like: object) -> Term | Nested:
        if is_text(like):
            return print_term(self.terms, index, self._syntax)
        check_item(self.terms, index)
        return (self._objects if isinstance(like, Expr) else self._tuples)[self._flat[1][index]]

    def details(self, index: int, like: object, has_proofs: bool) -> Simplified[Any]:
        reason, iterations, nodes = c_uint32(), c_size_t(), c_size_t()
        call(_abi.terms_outcome, self.terms, index, reason, iterations, nodes)
        cost = make(c_double, _abi.terms_cost, self.terms, index).value
        outcome = stop_reason_name(reason.value), iterations.value, nodes.value
        note = read_text(make(_abi.Buffer, _abi.terms_note, self.terms, index)) or None
        proof = Proof(make(_abi.Proof, _abi.terms_proof, self.terms, index)) if has_proofs else None
        return Simplified(self.expression(index, like), cost, *outcome, note, proof)


def _write_each(expressions: Sequence[ExprLike], syntax: Syntax) -> tuple[_abi.Terms, dict[int, Error]]:
    """The library's list of those that can be put into one, and the errors of the others by their index."""
    try:
        return write(expressions, syntax), {}
    except (Error, TypeError):
        pass
    texts, errors = [], {}
    for index, expression in enumerate(expressions):
        try:
            text = as_text(expression, syntax)
            c_text(text, "an expression")
            texts.append(text)
        except Error as error:
            errors[index] = error.with_traceback(None)
        except TypeError as error:
            raise TypeError(f"item {index}: {error}") from None
    return write(texts), errors


def _for_each_item(count: int, read: Callable[[int], Form]) -> list[Form]:
    items: list[Form] = []
    try:
        for index in range(count):
            items.append(read(index))
    except Error as error:
        error._prefix(f"item {len(items)}: ")
        raise
    return items


def _simplify(
    function: _abi.Function,
    inputs: tuple[object, ...],
    rules: RulesLike | None,
    options: Options | None,
    keywords: Mapping[str, Any],
    *outputs: object,
    accepted: Collection[str] = SimplifyKeywords.__annotations__,
) -> None:
    """Calls a function that takes its inputs, rules, options and outputs."""
    rest = dict(keywords)
    syntax, progress = rest.pop("syntax", "sexp"), rest.pop("progress", None)
    interrupt = rest.pop("interrupt", None)
    settings = c_options(options, in_syntax(rest, syntax), accepted)
    set_progress(settings, progress)
    call_interruptibly(None, settings, interrupt, function, *inputs, c_rules(rules), settings, *outputs)


def _simplify_terms(
    terms: _abi.Terms, rules: RulesLike | None, options: Options | None, keywords: Mapping[str, Any]
) -> _Results:
    results = _Results(keywords.get("syntax", "sexp"))
    _simplify(_abi.simplify_terms, (terms,), rules, options, keywords, results.terms)
    return results


@overload
def simplify(
    expression: str,
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_Keywords],
) -> str: ...
@overload
def simplify(
    expression: Operand,
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_Keywords],
) -> Term: ...
@overload
def simplify(
    expression: tuple[ExprLike, ...],
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_Keywords],
) -> Nested: ...
@overload
def simplify(
    expression: list[str],
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_Keywords],
) -> list[str]: ...
@overload
def simplify(
    expression: list[Any],
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_Keywords],
) -> list[Any]: ...
def simplify(
    expression: ExprLike | list[Any],
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_Keywords],
) -> object:
    """The smallest equal expression that was found, in the form of the input. A list gives a list.

    With the built-in rules, the result has the input's value wherever that is real and the assumptions hold.
    The keywords are those of `Options`, `progress`, `interrupt`, and the `syntax` of the text in the call.
    Any item's error is raised; `simplify_each` returns them instead.

    >>> simplify("(/ (* x 2) 2)")
    'x'
    >>> simplify(["(+ 0.1 0.2)", ("+", 0.1, 0.2), symbol("y") * 1])
    ['3/10', Fraction(3, 10), parse('y')]
    >>> simplify("sqrt(x^2)", syntax="infix", assumptions=["x > 0"])
    'x'
    """
    syntax = keywords.get("syntax", "sexp")
    notation = c_syntax(syntax)
    if is_text(expression):
        result = _abi.Buffer()
        _simplify(
            _abi.simplify, (c_text(expression, "an expression"), notation), rules, options, keywords, result
        )
        return read_text(result)
    if not isinstance(expression, list):
        return _simplify_terms(write([expression]), rules, options, keywords).expression(0, expression)
    expressions = list(expression)
    (terms, errors), rules = _write_each(expressions, syntax), as_rules(rules)
    # Under a theory only the simplifier can tell which texts are bad.
    is_final = rules is None or not rules.theory

    def check(index: int) -> None:
        if index in errors:
            raise errors[index]
        if is_final:
            check_item(terms, index)

    # Bad text is refused before any work that the error would waste.
    _for_each_item(len(expressions), check)
    results = _simplify_terms(terms, rules, options, keywords)
    return _for_each_item(len(expressions), lambda index: results.expression(index, expressions[index]))


def simplify_each(
    expressions: Sequence[ExprLike],
    rules: RulesLike | None = None,
    options: Options | None = None,
    **keywords: Unpack[_EachKeywords],
) -> list[Simplified[Any] | Error]:
    """As `simplify` for a list, with details for each result, and an item's error in its place.

    >>> good, bad = simplify_each(["(* x 1)", "(* x"])
    >>> good.expr, good.cost, type(bad).__name__
    ('x', 1.0, 'ParseError')
    >>> simplify_each(["(/ x x)"], proofs=True)[0].proof.steps_needing_value()
    [0]
    """
    listed, syntax = as_list(expressions), keywords.get("syntax", "sexp")
    c_syntax(syntax)
    terms, errors = _write_each(listed, syntax)
    results, accepted = _Results(syntax), SimplifyEachKeywords.__annotations__
    _simplify(_abi.simplify_terms, (terms,), rules, options, keywords, results.terms, accepted=accepted)
    has_proofs = keywords.get("proofs", options is not None and options.proofs)
    outcomes: dict[int, Simplified[Any] | Error] = dict(errors)
    for item, index in enumerate(index for index in range(len(listed)) if index not in errors):
        try:
            outcomes[index] = results.details(item, listed[index], has_proofs)
        except Error as error:
            outcomes[index] = error.with_traceback(None)
    return [outcomes[index] for index in range(len(listed))]


def simplify_fpcore(
    text: str,
    rules: RulesLike | None = None,
    options: Options | None = None,
    *,
    progress: Progress | None = None,
    interrupt: Interrupt | None = None,
    **keywords: Unpack[FPCoreKeywords],
) -> SimplifiedFPCore:
    """Simplifies each core of an FPCore text under its `:pre`.

    >>> simplify_fpcore("(FPCore (x) :pre (> x 0) (fabs x))").text
    '(FPCore (x) :pre (> x 0) x)'
    """
    merged = merge(options, keywords, FPCoreKeywords.__annotations__)
    callbacks = {"progress": progress, "interrupt": interrupt}
    result, notes, failures = _abi.Buffer(), _abi.Buffer(), c_size_t()
    _simplify(
        _abi.simplify_fpcore, (c_text(text, "FPCore"),), rules, merged, callbacks, result, notes, failures
    )
    return SimplifiedFPCore(read_text(result), read_lines(notes), failures.value)
