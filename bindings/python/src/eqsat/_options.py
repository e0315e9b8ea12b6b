"""Limits and other settings."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, TypeAlias, TypedDict

from . import _abi
from ._calls import c_flag, c_real, c_size, c_text, c_texts, call, choose, make, wrong_type
from ._cost import CostLike, c_cost
from ._expr import ExprLike
from ._flat import Syntax
from ._forms import as_text, is_one
from ._rules import RulesLike, as_rules

Scheduler = Literal["backoff", "simple"]
_SCHEDULERS = {"backoff": _abi.SCHEDULER_BACKOFF, "simple": _abi.SCHEDULER_SIMPLE}

#: One expression, or a list of them.
Expressions: TypeAlias = "ExprLike | Sequence[ExprLike]"


class Backoff(NamedTuple):
    """Bans a rule for `ban_length` iterations when it has more than `match_limit` matches; 0 never bans."""

    match_limit: int = 1000
    ban_length: int = 5


@dataclass(frozen=True, kw_only=True)
class Options:
    """Settings to keep or pickle. Each call reads those that concern it, and takes them as keywords too.

    None leaves the choice to the call, and 0 lifts a limit.

    >>> options = Options(assumptions=["(> x 0)"], node_limit=1000)
    >>> simplify("(fabs x)", options=options), simplify("(fabs x)", options=options, assumptions=[])
    ('x', '(fabs x)')
    """

    iteration_limit: int | None = None
    node_limit: int | None = None
    #: In seconds.
    time_limit: float | None = None
    #: In bytes.
    memory_limit: int | None = None
    #: 0 is one for each core. Results do not depend on it.
    threads: int = 1
    scheduler: Scheduler = "backoff"
    #: For each rule that `rule_backoff` does not name.
    backoff: Backoff | None = None
    rule_backoff: Mapping[str, Backoff] = field(default_factory=dict, hash=False)
    #: Whether to do arithmetic on constants.
    fold: bool = True
    #: Whether a new graph records what `explain` needs, and `simplify_each` proves its results.
    proofs: bool = False
    #: Whether `simplify` puts a list into one graph, where no expression is assumed to have a value.
    shared_graph: bool = False
    assumptions: Expressions = field(default=(), hash=False)
    #: Whether to keep constants and ranges. Without them a run is faster and smaller.
    analysis: bool | None = None
    #: Whether a class that has a constant keeps only its leaves.
    prune: bool | None = None
    #: The rules whose declarations a new graph gets.
    theory: RulesLike | None = field(default=None, hash=False)
    #: Ends the work on an expression once it equals one of these.
    until: Expressions | None = field(default=None, hash=False)
    #: The most times that `simplify` starts a new graph from its last result.
    rounds: int | None = None
    #: Whether to do algebra directly, as well as by rules.
    algebra: bool | None = None
    #: Whether to refuse a form that samples show to be less accurate in floating point. With None,
    #: `optimize` still refuses one that they show to be ruined there.
    keep_accuracy: bool | None = None
    #: What `simplify` and a schedule's `restart` minimize, in place of the rules' `cost` lines or size.
    cost: CostLike | None = field(default=None, hash=False)
    #: Whether results that are text have exact decimals in place of fractions.
    decimals: bool | None = None
    #: Works out constant terms, and rounds each number of a result to this many significant digits.
    digits: int | None = None

    def __post_init__(self) -> None:
        # A copy, so that an iterator is not used up and a later change to a list is not seen.
        object.__setattr__(self, "assumptions", as_texts(self.assumptions))
        object.__setattr__(self, "rule_backoff", dict(self.rule_backoff))
        if self.until is not None:
            object.__setattr__(self, "until", as_texts(self.until))
        if not isinstance(self.theory, str) and (rules := as_rules(self.theory)) is not None:
            object.__setattr__(self, "theory", rules.theory)

    # In a pickle of format 1 or 2, False for `keep_accuracy` is the default, so False is stored as "off".
    def __getstate__(self) -> dict[str, object]:
        return {**vars(self), "keep_accuracy": "off" if self.keep_accuracy is False else self.keep_accuracy}

    def __setstate__(self, state: Mapping[str, object]) -> None:
        stored = state.get("keep_accuracy")
        vars(self).update(state, keep_accuracy=False if stored == "off" else stored or None)


# These say which options each call reads, to type checkers and to `merge` alike.
class RunKeywords(TypedDict, total=False):
    iteration_limit: int | None
    node_limit: int | None
    time_limit: float | None
    memory_limit: int | None
    threads: int
    scheduler: Scheduler
    backoff: Backoff | None
    rule_backoff: Mapping[str, Backoff]
    prune: bool | None


class _MathKeywords(TypedDict, total=False):
    fold: bool
    assumptions: Expressions


class GraphKeywords(_MathKeywords, total=False):
    proofs: bool
    theory: RulesLike | None


class GraphRunKeywords(RunKeywords, total=False):
    cost: CostLike | None
    until: Expressions | None


class ProveKeywords(RunKeywords, _MathKeywords, total=False):
    analysis: bool | None
    algebra: bool | None


class FPCoreKeywords(ProveKeywords, total=False):
    rounds: int | None
    keep_accuracy: bool | None
    cost: CostLike | None


class SimplifyKeywords(FPCoreKeywords, total=False):
    shared_graph: bool
    until: Expressions | None
    decimals: bool | None
    digits: int | None


class SimplifyEachKeywords(SimplifyKeywords, total=False):
    proofs: bool


def as_texts(expressions: Any, syntax: Syntax = "sexp") -> list[str]:
    listed = [expressions] if is_one(expressions) else expressions
    return [as_text(expression, syntax) for expression in listed]


def in_syntax(keywords: Mapping[str, Any], syntax: Syntax) -> dict[str, Any]:
    """Keywords whose text is in `syntax`, as an `Options` takes them."""
    names = [name for name in ("assumptions", "until") if keywords.get(name) is not None]
    return {**keywords, **{name: as_texts(keywords[name], syntax) for name in names}}


_DEFAULTS = Options()


def merge(options: Options | None, keywords: Mapping[str, Any], accepted: Collection[str]) -> Options:
    """Overrides options with keywords, of which one that the call would not read is a mistake."""
    if not isinstance(options, Options | None):
        raise wrong_type("options", "an Options", options)
    for name in keywords:
        if name not in accepted:
            raise TypeError(f"this call has no option {name!r}; it has {', '.join(sorted(accepted))}")
    return replace(options or _DEFAULTS, **keywords) if keywords else options or _DEFAULTS


def c_options(
    options: Options | None, keywords: Mapping[str, Any], accepted: Collection[str]
) -> _abi.Options:
    """A new handle with the settings that a call reads."""
    merged, handle = merge(options, keywords, accepted), make(_abi.Options, _abi.options_new)
    for name in () if merged is _DEFAULTS else accepted:
        value, default = getattr(merged, name), getattr(_DEFAULTS, name)
        if type(value) is not type(default) or value != default:
            _set(handle, name, value)
    return handle


def _switch(value: object, name: str) -> str:
    return "on" if c_flag(value, name) else "off"


def _count(value: object, name: str) -> str:
    return str(c_size(value, name))


#: The options that the library reads by name, and how each is written for it.
_NAMED: dict[str, Callable[[Any, str], object]] = {
    "analysis": _switch,
    "prune": _switch,
    "algebra": _switch,
    "decimals": _switch,
    "keep_accuracy": _switch,
    "rounds": _count,
    "digits": _count,
    "theory": lambda text, _: text,
}


def _set(handle: _abi.Options, name: str, value: Any) -> None:
    if name in _NAMED:
        call(
            _abi.options_set, handle, name.replace("_", "-").encode(), c_text(_NAMED[name](value, name), name)
        )
    elif name == "until":
        for term in value:
            call(_abi.options_set, handle, name.encode(), c_text(term, name))
    elif name == "cost":
        handle.keeps = cost = c_cost(value)
        call(_abi.options_set_cost, handle, cost)
    elif name == "backoff":
        _set_backoff(handle, None, value)
    elif name == "rule_backoff":
        for rule, backoff in value.items():
            _set_backoff(handle, c_text(rule, "a rule's name"), backoff)
    elif name == "assumptions":
        conditions = c_texts(c_text(condition, "an assumption") for condition in value)
        call(_abi.options_set_assumptions, handle, conditions, len(conditions))
    elif name == "scheduler":
        call(_abi.options_set_scheduler, handle, choose(_SCHEDULERS, value, name))
    else:
        is_flag = isinstance(getattr(_DEFAULTS, name), bool)
        convert = c_flag if is_flag else c_real if name == "time_limit" else c_size
        call(getattr(_abi, f"options_set_{name}"), handle, convert(value, name))


def _set_backoff(handle: _abi.Options, rule: bytes | None, backoff: object) -> None:
    if not isinstance(backoff, Backoff):
        raise wrong_type("backoff settings", "a Backoff", backoff)
    limit, length = c_size(backoff.match_limit, "match_limit"), c_size(backoff.ban_length, "ban_length")
    call(_abi.options_set_backoff, handle, rule, limit, length)
