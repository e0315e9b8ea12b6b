"""What can be computed apart from an integral, a matrix expression, a statement or another such object."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import sympy
from sympy.codegen.ast import AssignmentBase, AugmentedAssignment, CodeBlock, For, Token, Variable
from sympy.matrices.expressions.matexpr import MatrixElement

from .._terms import every_node, is_scalar, may_bind

#: Their arguments are names, shapes, indices or a form to keep.
_WHOLE = (sympy.MatrixSymbol, MatrixElement, sympy.Order, sympy.RootOf, sympy.UnevaluatedExpr)


class CapturedError(Exception):
    """A new part has a symbol that would be bound where the part goes."""


def bound_symbols(node: Any) -> set[Any]:
    """The symbols that a node binds, or differentiates or integrates by."""
    if not node.args or node.is_Atom or isinstance(node, _WHOLE) or not may_bind(node):
        return set()
    variables = [*getattr(node, "variables", ()), *getattr(node, "bound_symbols", ())]
    return _free_symbols(variables) | (_free_symbols(node.args) - _free_symbols([node]))


def _free_symbols(nodes: Iterable[Any]) -> set[Any]:
    return {symbol for node in nodes if isinstance(node, sympy.Basic) for symbol in node.free_symbols}


def is_value(node: Any) -> bool:
    """Whether a symbol can stand for it."""
    is_explicit = isinstance(node, sympy.MatrixBase | sympy.NDimArray)
    is_special = isinstance(node, sympy.Lambda | sympy.Order | sympy.AccumBounds | sympy.RootOf)
    return isinstance(node, sympy.Expr) and not is_explicit and not is_special


def is_operator(node: Any) -> bool:
    """Whether it is no matrix, and yet does not commute."""
    return node.is_commutative is False and not node.is_Matrix


class Frame:
    """An object as its largest parts that have a value of their own, and what stands around them."""

    def __init__(self, node: Any, *, opens_branches: bool = False) -> None:
        self._node = node
        #: Whether a part may come from a `Piecewise` whose conditions have a bound variable.
        self._opens_branches = opens_branches
        self._bound: set[Any] = set()
        self._parts: list[Any] = []
        #: A part is its position, a node without one is `(node,)`, and any other is `[func, *arguments]`.
        self._outline = self._open(node, set())

    @property
    def parts(self) -> tuple[Any, ...]:
        return tuple(self._parts)

    def _open(self, node: Any, bound: set[Any]) -> Any:
        is_statement = isinstance(node, Token) and not isinstance(node, sympy.MatrixExpr)
        is_guard = isinstance(node, sympy.Piecewise) and not self._opens_branches
        if not node.args or node.is_Atom or isinstance(node, _WHOLE) or is_statement or is_guard:
            return (node,)
        inner = bound | bound_symbols(node)
        self._bound |= inner
        count = len(self._parts)
        outline = [node.func]
        for argument in node.args:
            # The values that a `Subs` puts in are outside its scope.
            is_outside = isinstance(node, sympy.Subs) and argument is node.args[-1]
            outline.append(self._place(node, argument, bound if is_outside else inner))
        return outline if len(self._parts) > count else (node,)

    def _place(self, parent: Any, node: Any, bound: set[Any]) -> Any:
        if not isinstance(node, sympy.Basic) or node.is_Atom or node.is_symbol:
            return (node,)
        is_target = isinstance(parent, AssignmentBase) and node is parent.lhs
        # Only a product has a scalar operand. In another matrix expression a scalar is a size or an index.
        is_size = parent.is_Matrix and not parent.is_MatMul and not isinstance(parent, sympy.MatrixBase)
        if is_target or (is_size and (is_scalar(node) or isinstance(node, sympy.Tuple))):
            return (node,)
        if not is_value(node) or (bound and not bound.isdisjoint(node.free_symbols)):
            return self._open(node, bound)
        self._parts.append(node)
        return len(self._parts) - 1

    def fill(self, *parts: Any) -> Any:
        """The object with these in place of its parts."""
        if parts == self.parts:
            return self._node
        for old, new in zip(self._parts, parts, strict=True):
            if self._bound and (new.free_symbols - old.free_symbols) & self._bound:
                raise CapturedError

        def build(outline: Any) -> Any:
            if isinstance(outline, list):
                return outline[0](*map(build, outline[1:]))
            return parts[outline] if isinstance(outline, int) else outline[0]

        return build(self._outline)


class Writes:
    """The variables that statements assign, taken in their order."""

    def __init__(self, items: Iterable[Any]) -> None:
        #: Those read after they are assigned, so what uses them cannot precede the statements.
        self.late: set[Any] = set()
        #: Those read with more than one value, so that equal expressions in them may differ.
        self.changing: set[Any] = set()
        read: set[Any] = set()
        written: set[Any] = set()
        overwritten: set[Any] = set()
        for statement in _statements(items):
            if isinstance(statement, Token):
                # A loop or a scope can run its assignments any number of times.
                targets = {_variable(node.args[0]) for node in every_node(statement) if _assigns(node)}
                self.late |= targets
                self.changing |= targets
                continue
            uses = (statement if isinstance(statement, AugmentedAssignment) else statement.rhs).free_symbols
            self.late |= uses & written
            self.changing |= uses & overwritten
            read |= uses
            written.add(target := _variable(statement.lhs))
            if target in read:
                overwritten.add(target)


def _statements(items: Iterable[Any]) -> Iterator[Any]:
    for item in items:
        if isinstance(item, CodeBlock | sympy.Tuple):
            yield from _statements(item.args)
        elif isinstance(item, AssignmentBase | Token):
            yield item


def _assigns(node: Any) -> bool:
    return isinstance(node, AssignmentBase | For | Variable)


def _variable(target: Any) -> Any:
    """The symbol whose value, or an element of whose value, an assignment changes."""
    if isinstance(target, sympy.Indexed):
        return target.base.label
    return target.parent if isinstance(target, MatrixElement) else target
