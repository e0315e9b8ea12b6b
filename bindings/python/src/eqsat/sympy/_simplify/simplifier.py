"""The simplifier, applied to each part of a SymPy expression that it can be given."""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Any

import sympy

from ... import _simplify
from ..._errors import InvalidArgumentError
from ..._expr import Expr, Term
from ..._interrupt import Interrupt
from ..._options import Options
from ..._rules import RulesLike
from .._grouping import is_large_shift
from .._options import as_sympy
from .._terms import CONDITIONS, Translation, bottom_up, is_scalar, with_parts
from .limits import keeps_limits
from .poles import finite_past_poles, is_smooth
from .results import read_back


@dataclass(frozen=True, kw_only=True)
class Simplifier:
    """The arguments of one call of `eqsat.sympy.simplify`."""

    rules: RulesLike | None
    options: Options
    assume_real: bool
    assumptions: list[Any]
    goals: list[Any]
    progress: _simplify.Progress | None
    interrupt: Interrupt | None

    def simplify(self, item: Any) -> Any:
        if isinstance(item, list):
            return list(map(self.simplify, item))
        if isinstance(item, sympy.MatrixBase):
            return item.applyfunc(self.simplify)
        item = as_sympy(item, "expression")
        if isinstance(item, sympy.Tuple) or item.func in CONDITIONS:
            item = item.func(*map(self.simplify, item.args))
        if isinstance(item, sympy.Rel) and all(map(is_scalar, item.args)):
            # What cancels between complex sides shows in their difference. Only a real one has a sign.
            difference = self.simplify(item.lhs - item.rhs)
            if isinstance(item, sympy.Eq | sympy.Ne) or difference.is_extended_real is not False:
                item = _smallest([item, item.func(difference, 0)])
        if isinstance(item, sympy.Expr):
            item = _smallest([item, _with_polar_forms_joined(item)])
        elif item.func not in CONDITIONS:
            return item

        nodes = list(bottom_up(item))
        past_poles = finite_past_poles(nodes)
        if past_poles and is_smooth(nodes):
            result = self._simplify_around(item, kept=())
            if keeps_limits(item, result):
                return result
        return self._simplify_around(item, kept=past_poles)

    def _simplify_around(self, root: Any, kept: Container[Any]) -> Any:
        """The root simplified, with the `kept` nodes left as they are."""
        translation = Translation(assume_real=self.assume_real)
        nodes = list(bottom_up(root))
        held = {node for node, _ in nodes if self._is_held(node)}
        best: dict[Any, Any] = {}
        assumed = [_assumption(translation, condition) for condition in self.assumptions]

        def simplified(node: Any) -> Any:
            if node not in best:
                term = translation.terms[node]
                best[node] = node
                if isinstance(term, Expr):
                    goals = list(map(translation.add_all, self.goals)) if node is root else []
                    result = self._run(term, [*translation.assumptions(term), *assumed], goals)
                    found = read_back(translation, result, node, held, self.options.digits)
                    if found is not None and (self.options.cost is not None or self.options.digits):
                        best[node] = found
                    else:
                        # SymPy rearranges what it is given, which can undo a gain.
                        best[node] = _smallest([node, read_back(translation, term, node, held), found])
                    if best[node] is found:
                        translation.terms[node] = result
            return best[node]

        for node, parts in nodes:
            if node in kept:
                best[node] = node
                translation.add_variable(node, node)
                continue
            if isinstance(node, sympy.Piecewise):
                # Alone, a branch may be taken to have a value, as it may not inside an `if`.
                for part in parts:
                    simplified(part)
            if not translation.add(node, parts):
                arguments = tuple(map(simplified, parts))
                best[node] = node if arguments == parts else with_parts(node, arguments)
                translation.add_variable(node, best[node])
        return simplified(root)

    def _is_held(self, node: Any) -> bool:
        """Whether it is a sum that must not come apart as SymPy builds the result."""
        if self.options.keep_accuracy is None:
            return is_large_shift(node)
        return self.options.keep_accuracy and bool(node.is_Add)

    def _run(self, term: Expr, assumptions: list[Term], goals: list[Term]) -> Term:
        options = replace(self.options, assumptions=assumptions, until=goals or self.options.until)
        return _simplify.simplify(term, self.rules, options, progress=self.progress, interrupt=self.interrupt)


def _assumption(translation: Translation, condition: Any) -> Term:
    term = translation.add_all(condition)
    if not isinstance(term, Expr) or not term.args:
        raise InvalidArgumentError(
            f"the assumption {condition} is not known to be about real values; "
            "make its symbols real, as in Symbol('x', real=True), or pass assume_real=True"
        )
    return term


def _smallest(forms: list[Any]) -> Any:
    """The first of those with the fewest operations."""
    distinct = list(dict.fromkeys(form for form in forms if form is not None))
    return distinct[0] if len(distinct) == 1 else min(distinct, key=sympy.count_ops)


def _with_polar_forms_joined(value: Any) -> Any:
    """With `z` for `Abs(z)*sign(z)`, which the engine knows only of a real `z`."""
    for node, parts in list(bottom_up(value)):
        if isinstance(node, sympy.sign) and parts and not parts[0].is_extended_real:
            value = value.subs(sympy.Abs(parts[0]) * node, parts[0])
    return value
