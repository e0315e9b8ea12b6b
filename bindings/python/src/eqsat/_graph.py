"""The part of an e-graph that holds, adds and finds terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from ctypes import POINTER, c_bool, c_char_p, c_double, c_size_t, c_uint32, c_uint64
from typing import Any, TypeVar

from . import _abi
from ._analysis import Values
from ._atoms import Id, Number, Op, as_op, c_id, c_ids, c_op, is_variable, read_number
from ._callbacks import call_with_callbacks
from ._calls import c_size, c_text, c_texts, c_uint32s, call, read_text, wrong_type
from ._errors import InvalidArgumentError
from ._expr import ExprLike, flatten
from ._facts import Fact, read_fact
from ._flat import Row, Syntax, read_rows, write_terms
from ._forms import as_list, as_text, c_pattern, is_text, write
from ._nodes import Match, Node, Range

T = TypeVar("T")


class Graph:
    # Closing only drops this reference, so a call under way on another thread keeps the graph until it ends.
    _open_handle: _abi.EGraph | None = None
    _values: Values | None = None

    @property
    def _handle(self) -> _abi.EGraph:
        if (handle := self._open_handle) is None:
            raise InvalidArgumentError("the graph is closed")
        return handle

    def _call(self, function: _abi.Function, *arguments: object, calls_back: bool = False) -> None:
        if calls_back or self._values is not None:
            call_with_callbacks(self, function, self._handle, *arguments)
        else:
            call(function, self._handle, *arguments)

    def _make(self, kind: type[T], function: _abi.Function, *arguments: object) -> T:
        output = kind()
        self._call(function, *arguments, output)
        return output

    def _id(self, function: _abi.Function, *arguments: object) -> Id:
        return Id(self._make(c_uint32, function, *arguments).value)

    def add(self, expression: ExprLike, syntax: Syntax = "sexp") -> Id:
        """Adds an expression in any form, and gives its class. An `Id` in it stands for that class."""
        if is_text(expression) and syntax != "infix":
            return self._id(_abi.egraph_add_expr, c_text(expression, "an expression"))
        return self.add_all([expression], syntax)[0]

    def add_all(self, expressions: Iterable[ExprLike], syntax: Syntax = "sexp") -> list[Id]:
        """Adds many expressions at once. Bad text among them adds nothing."""
        listed = as_list(expressions)
        if any(map(is_text, listed)):
            terms = write(listed, syntax)
        else:
            rows, roots = flatten(listed)
            if any(isinstance(op, Id) for op, _ in rows):
                classes = self._add_rows(rows, {})
                return [classes[root] for root in roots]
            terms = write_terms(rows, roots)
        ids = (c_uint32 * len(listed))()
        self._call(_abi.egraph_add_terms, terms, ids)
        return list(map(Id, ids))

    def _add_rows(self, rows: Iterable[Row], bindings: Mapping[str, int]) -> list[Id]:
        classes: list[Id] = []
        for op, children in rows:
            if isinstance(op, Id):
                classes.append(self.find(op))
            elif isinstance(op, str) and is_variable(op) and op in bindings and not children:
                classes.append(self.find(bindings[op]))
            else:
                classes.append(self.add_node(op, [classes[child] for child in children]))
        return classes

    def add_node(self, op: Op, children: Iterable[int] = ()) -> Id:
        """Adds one node over classes."""
        ids = c_uint32s(c_ids(children))
        return self._id(_abi.egraph_add_node, *c_op(as_op(op)), ids, len(ids))

    def add_pattern(self, pattern: ExprLike, bindings: Mapping[str, int]) -> Id:
        """Adds a pattern with a class in place of each variable, such as "?x"."""
        if not is_text(pattern):
            return self._add_rows(flatten([pattern])[0], bindings)[-1]
        names = c_texts(c_text(name, "a variable") for name in bindings)
        ids = c_uint32s(c_ids(bindings.values()))
        return self._id(_abi.egraph_add_pattern, c_text(pattern, "a pattern"), names, ids, len(ids))

    def union(self, a: int, b: int, reason: str | None = None) -> bool:
        """Asserts that two classes are equal, and says if they were apart. Proofs call this `reason`."""
        name = None if reason is None else c_text(reason, "a reason")
        return self._make(c_bool, _abi.egraph_union, c_id(a), c_id(b), name).value

    def assume(self, condition: ExprLike) -> None:
        """Assumes a condition such as "(> x 0)" for good."""
        self._call(_abi.egraph_assume, c_text(as_text(condition), "a condition"))

    def subsume(self, node: Node) -> bool:
        """Keeps a node from being listed, matched or extracted for good, and says if the graph has it."""
        if not isinstance(node, Node):
            raise wrong_type("node", "a Node", node)
        ids = c_uint32s(c_ids(node.children))
        return self._make(c_bool, _abi.egraph_subsume, *c_op(as_op(node.op)), ids, len(ids)).value

    def prune(self, id: int | None = None) -> None:
        """Leaves a class with only its leaves, if it has any; by default, each class that has a constant."""
        self._call(_abi.egraph_prune, _abi.NO_ID if id is None else c_id(id))

    @property
    def theory(self) -> str:
        """The declarations that the graph was made with, or has adopted from its rules."""
        return read_text(self._make(_abi.Buffer, _abi.egraph_theory))

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        count = c_size_t()
        self._call(_abi.egraph_size, count, None, None)
        return count.value

    @property
    def class_count(self) -> int:
        """The number of classes."""
        count = c_size_t()
        self._call(_abi.egraph_size, None, count, None)
        return count.value

    @property
    def memory_bytes(self) -> int:
        """The size of the graph's arrays."""
        return self._make(c_size_t, _abi.egraph_size, None, None).value

    def find(self, id: int) -> Id:
        """The canonical id of a class, which is its oldest."""
        return self._id(_abi.egraph_find, c_id(id))

    def equal(self, a: int, b: int) -> bool:
        """Whether two ids name one class."""
        return self._make(c_bool, _abi.egraph_equal, c_id(a), c_id(b)).value

    def lookup(self, expression: ExprLike) -> Id | None:
        """The class of an expression, or None if the graph does not represent it. Nothing is added."""
        if is_text(expression):
            id = self._id(_abi.egraph_lookup_expr, c_text(expression, "an expression"))
        else:
            id = self._id(_abi.egraph_lookup_terms, write([expression]))
        return None if id == _abi.NO_ID else id

    def __contains__(self, expression: ExprLike) -> bool:
        return self.lookup(expression) is not None

    def constant(self, id: int) -> Number | str | None:
        """The number that a class equals, or "TRUE" or "FALSE", or None if none is known."""
        buffer = self._make(_abi.Buffer, _abi.egraph_constant, c_id(id))
        if not buffer:
            return None
        text = read_text(buffer)
        return text if text.isalpha() else read_number(text)

    def range(self, id: int) -> Range:
        """What is known of a class's value."""
        low, high, nonzero, defined = c_double(), c_double(), c_bool(), c_bool()
        self._call(_abi.egraph_range, c_id(id), low, high, nonzero, defined)
        return Range(low.value, high.value, nonzero.value, defined.value)

    def fact(self, id: int, name: str) -> Fact | None:
        """The value of a declared fact for a class, or None if none is known.

        It is a number, a `bool`, a name as a `Symbol`, a set as a `frozenset`, or a list as a `tuple`.

        >>> egraph = EGraph(theory="fact low by max  fact low (sq ?a) = 0")
        >>> egraph.fact(egraph.add("(sq x)"), "low"), egraph.fact(egraph.add("x"), "low")
        (0, None)
        """
        buffer = self._make(_abi.Buffer, _abi.egraph_fact, c_id(id), c_text(name, "a fact's name"))
        return read_fact(read_text(buffer)) if buffer else None

    def data(self, id: int) -> Any:
        """The value that the graph's `Analysis` has for a class."""
        if (values := self._values) is None:
            raise InvalidArgumentError("this graph has no analysis; make it with EGraph(analysis=...)")
        return values[self._make(c_uint64, _abi.egraph_data, c_id(id)).value]

    def nodes(self, id: int | None = None) -> list[Node]:
        """The nodes of one class, or of the whole graph."""
        copy = self._make(_abi.Nodes, _abi.egraph_nodes, _abi.NO_ID if id is None else c_id(id))
        rows, classes = read_rows(_abi.nodes_arrays, copy)
        return [Node(op, tuple(map(Id, ids)), Id(id)) for (op, ids), id in zip(rows, classes, strict=True)]

    def classes(self) -> dict[Id, list[Node]]:
        """The nodes of each canonical id."""
        members: dict[Any, list[Node]] = {}
        for node in self.nodes():
            members.setdefault(node.id, []).append(node)
        return members

    def search(self, pattern: ExprLike, limit: int = 0) -> list[Match]:
        """The matches of a pattern, up to `limit` unless that is 0. Runs and operators are not reported."""
        found = self._make(
            _abi.Matches, _abi.egraph_search, c_pattern(pattern, "a pattern"), c_size(limit, "limit")
        )
        width, count, texts = c_size_t(), c_size_t(), POINTER(c_char_p)()
        classes, values = POINTER(c_uint32)(), POINTER(c_uint32)()
        call(_abi.matches_arrays, found, width, texts, count, classes, values)
        names = [text.decode() for text in texts[: width.value]]
        ids = map(Id, values[: width.value * count.value])
        return [Match(Id(id), {name: next(ids) for name in names}) for id in classes[: count.value]]
