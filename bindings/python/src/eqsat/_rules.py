"""Rules: as text, from files, built in, or with Python callbacks."""

from __future__ import annotations

import codecs
import os
import sys
import warnings
from collections.abc import Callable, Iterable
from ctypes import c_size_t
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from . import _abi
from ._callbacks import CallbackGraph, callback
from ._calls import c_text, call, make, read_lines, read_text, wrong_type
from ._errors import Error, FileError, ParseError, RuleWarning
from ._expr import ExprLike
from ._forms import c_guard, c_pattern
from ._interrupt import Interrupt, call_interruptibly
from ._nodes import Match, read_match, read_matches

Condition: TypeAlias = "Callable[[CallbackGraph, Match], object]"
Applier: TypeAlias = "Callable[[CallbackGraph, Match], ExprLike | None]"
#: A `str` is the text of a rule file.
RulesLike: TypeAlias = "Rules | Rule | str | Iterable[Rules | Rule | str]"


@dataclass(frozen=True)
class Rule:
    """Rewrites what matches `left`, where the pattern `guard` and then the function `condition` hold.

    `right` is a pattern, or a function that returns what to merge with the match: a pattern, an `Id`, an
    expression that holds some, or None to leave it alone. Both functions take the graph and a `Match`.

    >>> a, b = variables("a b")
    >>> simplify("(* (/ x 2) 2)", Rule("cancel", a / b * b, a, guard=b.ne(0)))
    'x'
    """

    name: str
    left: ExprLike
    right: ExprLike | Applier
    guard: ExprLike | None = None
    condition: Condition | None = None

    def _add_to(self, rules: _abi.Rules) -> None:
        if self.condition is not None and not callable(self.condition):
            raise wrong_type(f"the condition of rule `{self.name}`", "a function", self.condition)
        if callable(self.guard):
            raise TypeError(
                f"the guard of rule `{self.name}` must be a pattern; pass a function as `condition`"
            )
        name, left = c_text(self.name, "a rule's name"), c_pattern(self.left, "a pattern")
        right = None if callable(self.right) else c_pattern(self.right, "a pattern")
        guard = None if self.guard is None else c_guard(self.guard)
        if right is not None and self.condition is None:
            call(_abi.rules_add, rules, name, left, right, guard)
            return
        condition = _abi.batch_condition_fn() if self.condition is None else _condition
        applier = _applier if right is None else _abi.applier_fn()
        call(
            _abi.rules_add_batched,
            rules,
            name,
            left,
            right,
            guard,
            condition,
            applier,
            self,
            _abi.destroy_fn(),
        )


@callback(_abi.batch_condition_fn)
def _condition(
    egraph: CallbackGraph, rule: Any, _: int, names: Any, count: int, ids: Any, match_count: int, holds: Any
) -> None:
    condition = rule.condition
    for position, match in enumerate(read_matches(names, count, ids, match_count)):
        if condition(egraph, match):
            holds[position] = True


@callback(_abi.applier_fn)
def _applier(
    egraph: CallbackGraph, rule: Any, _: int, id: int, names: Any, ids: Any, count: int, result: Any
) -> None:
    match = read_match(id, names, ids, count)
    if (right := rule.right(egraph, match)) is not None:
        result[0] = egraph.add_pattern(right, match.bindings)


@dataclass(frozen=True)
class _Text:
    """A file is kept as its text, so that pickled rules work on a machine that lacks it."""

    text: str
    file: str | None = None

    def _add_to(self, rules: _abi.Rules) -> None:
        try:
            call(_abi.rules_add_text, rules, c_text(self.text, "a rule file"))
        except Error as error:
            if self.file is not None:
                error._prefix(f"{self.file}:" if error.position else f"{self.file}: ")
            raise


@dataclass(frozen=True)
class _Groups:
    names: str

    def _add_to(self, rules: _abi.Rules) -> None:
        call(_abi.rules_add_builtin, rules, c_text(self.names, "a group's name"))


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    return {0: "utf-16-be", 1: "utf-16-le"}.get(content.find(0, 0, 2), "utf-8-sig")


class RuleCheck(NamedTuple):
    """What came of evaluating one rule."""

    rule: str
    #: "wrong", "warning", "unchecked", or that it held at the values tried: "sampled" or "exhausted".
    finding: str
    detail: str


def _warn(message: str) -> None:
    """Warns in the name of the first caller outside this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RuleWarning, stacklevel=level)


class Rules:
    """An immutable list of rules, compiled once. It belongs to no graph, and pickles if its callbacks do.

    Each rule that can never work as it was likely meant gives a `RuleWarning`, when it is first compiled.

    >>> rules = Rules("swap: (pair ?a ?b) <=> (riap ?b ?a)", Rule("first", "(first (pair ?a ?b))", "?a"))
    >>> len(rules)
    3
    >>> simplify("(first (riap y (+ x 0)))", rules + Rules.builtin("arithmetic"))
    'x'
    """

    def __init__(self, *rules: RulesLike) -> None:
        sources: list[Rule | _Text | _Groups] = []
        warned: set[str] = set()
        for part in rules:
            for item in part if isinstance(part, Iterable) and not isinstance(part, str | bytes) else [part]:
                if isinstance(item, Rules):
                    sources.extend(item._sources)
                    warned.update(item._warnings)
                elif isinstance(item, Rule | str):
                    sources.append(_Text(item) if isinstance(item, str) else item)
                else:
                    raise wrong_type("a rule", "text, a Rule or Rules, such as Rules.from_file(path)", item)
        self._compile(sources)
        for warning in self._warnings:
            if warning not in warned:
                _warn(warning)

    def _compile(self, sources: Iterable[Rule | _Text | _Groups]) -> None:
        self._sources = tuple(sources)
        self._handle = make(_abi.Rules, _abi.rules_new)
        self._handle.keeps = self._sources
        for source in self._sources:
            source._add_to(self._handle)
        self._warnings = read_lines(make(_abi.Buffer, _abi.rules_warnings, self._handle))

    @staticmethod
    def builtin(*groups: str) -> Rules:
        """Groups of built-in rules, such as "arithmetic", "fused" or "all". With none, the default ones."""
        return _from_sources(_Groups(",".join(groups or ["default"])))

    @staticmethod
    def from_file(path: str | os.PathLike[str]) -> Rules:
        """The rules of a file in UTF-8 or UTF-16."""
        try:
            with open(os.fspath(path), "rb") as file:
                content = file.read()
            text = content.decode(_encoding(content))
        except OSError as error:
            raise FileError(f"{path}: {error.strerror}") from error
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise ParseError(f"{path}:{line}: this is not UTF-8 or UTF-16; save the file as one") from None
        rules = _from_sources(_Text(text, os.fspath(path)))
        for warning in rules._warnings:
            _warn(f"{os.fspath(path)}:{warning}")
        return rules

    @property
    def theory(self) -> str:
        """The declarations among these rules, apart from a schedule."""
        return read_text(make(_abi.Buffer, _abi.rules_theory, self._handle))

    def check(self, *, interrupt: Interrupt | None = None) -> list[RuleCheck]:
        """Looks for wrong rules, by evaluating both sides of each where its guard holds.

        >>> [(rule, finding) for rule, finding, _ in Rules("root: (sqrt (* ?a ?a)) => ?a").check()]
        [('root', 'wrong')]
        """
        options, lines = make(_abi.Options, _abi.options_new), _abi.Buffer()
        call_interruptibly(None, options, interrupt, _abi.rules_check, self._handle, options, lines, None)
        fields = (line.split("\t") for line in read_lines(lines))
        return [RuleCheck(rule, finding, detail) for finding, rule, detail in fields]

    def __len__(self) -> int:
        return make(c_size_t, _abi.rules_count, self._handle).value

    def __add__(self, other: RulesLike) -> Rules:
        return Rules(self, other)

    def __eq__(self, other: object) -> bool:
        return self._sources == other._sources if isinstance(other, Rules) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._sources)

    def __reduce__(self) -> tuple[object, ...]:
        return _from_sources, self._sources

    def __repr__(self) -> str:
        return f"<Rules: {len(self)}>"


def _from_sources(*sources: Rule | _Text | _Groups) -> Rules:
    rules = Rules.__new__(Rules)
    rules._compile(sources)
    return rules


def as_rules(rules: RulesLike | None) -> Rules | None:
    return rules if rules is None or isinstance(rules, Rules) else Rules(rules)


def c_rules(rules: RulesLike | None) -> _abi.Rules | None:
    compiled = as_rules(rules)
    return None if compiled is None else compiled._handle
