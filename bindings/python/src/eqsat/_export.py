"""The part of an e-graph that saves, loads and draws it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from ctypes import POINTER, c_size_t, c_uint32, cast
from typing import NamedTuple

from . import _abi
from ._atoms import Id
from ._calls import c_size, c_text, read_text
from ._cost import CostLike, FileCost, c_cost
from ._errors import FileError
from ._extraction import Extraction, c_roots

_MAX_DRAWN_NODES = 150


class Loaded(NamedTuple):
    """The classes of a file's roots, and its node costs to extract with."""

    roots: list[Id]
    cost: FileCost


class Export(Extraction):
    def to_json(self, roots: Iterable[int] | int = (), cost: CostLike | None = None) -> str:
        """The whole graph as egraph-serialize JSON."""
        return read_text(self._costed(_abi.Buffer, _abi.egraph_to_json, c_roots(roots), cost))

    def save(
        self, path: str | os.PathLike[str], roots: Iterable[int] | int = (), cost: CostLike | None = None
    ) -> None:
        """Writes `to_json` to a file, which is replaced whole or not at all."""
        name = c_text(os.fspath(path), "a path")
        self._call(_abi.egraph_save, *c_roots(roots), c_cost(cost), name, calls_back=True)

    def add_json(self, json: str) -> Loaded:
        """Adds the nodes and equalities of egraph-serialize JSON."""
        return self._read(_abi.egraph_add_json, c_text(json, "JSON"))

    def load(self, path: str | os.PathLike[str]) -> Loaded:
        """As `add_json`, from a file."""
        return self._read(_abi.egraph_load, c_text(os.fspath(path), "a path"))

    def _read(self, function: _abi.Function, source: bytes) -> Loaded:
        roots, count = _abi.Buffer(), c_size_t()
        cost = self._make(_abi.Cost, function, source, roots, count)
        # Casting the buffer itself would tie it into a cycle.
        ids = cast(roots.value or 0, POINTER(c_uint32))[: count.value]
        return Loaded(list(map(Id, ids)), FileCost(cost))

    def to_dot(
        self, roots: Iterable[int] | int = (), cost: CostLike | None = None, max_nodes: int = _MAX_DRAWN_NODES
    ) -> str:
        """The graph for Graphviz, with the cheapest terms of `roots` marked. A `max_nodes` of 0 draws all."""
        limit = c_size(max_nodes, "max_nodes")
        return read_text(self._costed(_abi.Buffer, _abi.egraph_to_dot, c_roots(roots), cost, (limit,)))

    def to_svg(
        self, roots: Iterable[int] | int = (), cost: CostLike | None = None, max_nodes: int = _MAX_DRAWN_NODES
    ) -> str:
        """What Graphviz draws for `to_dot`. It needs the `dot` program."""
        # Imported late, since few programs draw and all would wait for it.
        import shutil
        import subprocess

        if (program := shutil.which("dot")) is None:
            raise FileError("drawing needs Graphviz, but `dot` is not on the PATH")
        source = self.to_dot(roots, cost, max_nodes)
        drawn = subprocess.run(
            [program, "-Tsvg"], input=source, capture_output=True, encoding="utf-8", check=False
        )
        if drawn.returncode:
            raise FileError(f"{program} failed: {drawn.stderr.strip()}")
        return drawn.stdout

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> dict[str, str]:
        """A notebook shows the picture, or without Graphviz a table of the classes."""
        try:
            return {"image/svg+xml": self.to_svg()}
        except FileError as error:
            return {"text/html": self._table(str(error))}

    def _table(self, reason: str) -> str:
        import html

        nodes = self.nodes()
        members: dict[Id | None, list[str]] = {}
        for node in nodes[:_MAX_DRAWN_NODES]:
            text = " ".join([str(node.op), *(f"#{child}" for child in node.children)])
            members.setdefault(node.id, []).append(html.escape(f"({text})" if node.children else text))
        rows = "".join(f"<tr><th>#{id}</th><td>{', '.join(texts)}</td></tr>" for id, texts in members.items())
        caption = f"{min(len(nodes), _MAX_DRAWN_NODES)} of {len(nodes)} nodes; {html.escape(reason)}"
        return f"<table><caption>{caption}</caption>{rows}</table>"
