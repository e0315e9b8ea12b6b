"""The lists, matrices and other collections that `cse` takes apart and puts together again."""

from __future__ import annotations

import ast
from collections.abc import Callable
from typing import Any

import sympy

from ..._errors import ParseError

_FORMULA_NODES = (
    *(ast.Expression, ast.Name, ast.Load, ast.Constant, ast.Call, ast.Tuple, ast.List),
    *(ast.BinOp, ast.UnaryOp, ast.Compare, ast.operator, ast.unaryop, ast.cmpop),
)


def map_items(item: Any, change: Callable[[Any], Any]) -> Any:
    """A collection of the same kind and shape, with each SymPy object in it changed."""
    if isinstance(item, sympy.MatrixBase | sympy.NDimArray):
        return item.applyfunc(change) if _has_entries(item) else item
    if isinstance(item, dict):
        return {key: map_items(value, change) for key, value in item.items()}
    if isinstance(item, list | tuple | set):
        return of_same_type(item, [map_items(part, change) for part in item])
    return change(item) if isinstance(item, sympy.Basic) else item


def items_of(item: Any) -> list[Any]:
    """The SymPy objects that `map_items` changes, with their repeats. A matrix's zeros are left out."""
    if isinstance(item, sympy.MatrixBase):
        return [entry for _, entry in sorted(item.todok().items(), key=lambda pair: pair[0])]
    if isinstance(item, sympy.NDimArray):
        return items_of(item.tolist()) if _has_entries(item) else []
    if isinstance(item, dict):
        return items_of(list(item.values()))
    if isinstance(item, list | tuple | set):
        return [found for part in item for found in items_of(part)]
    return [item] if isinstance(item, sympy.Basic) else []


def _has_entries(array: Any) -> bool:
    """SymPy's `applyfunc` fails on an array with no entries or no dimensions."""
    return bool(array.shape) and 0 not in array.shape


def of_same_type(model: Any, items: Any) -> Any:
    """A list, set, tuple or named tuple like the model."""
    return getattr(type(model), "_make", type(model))(items)


def parse_formula(text: str) -> Any:
    """The expression in a text. SymPy runs it as Python, so it may hold only formulas and reach only math."""
    try:
        tree = ast.parse(text.strip(), mode="eval")
    except SyntaxError as error:
        raise ParseError(f"column {error.offset} of {text!r}: {error.msg}") from None
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str | bytes)
        is_private = isinstance(node, ast.Name) and node.id.startswith("__")
        if is_text or is_private or not isinstance(node, _FORMULA_NODES):
            raise ParseError(f"{ast.unparse(node)!r} in {text!r} is no formula; pass a SymPy expression")
    names = {
        name: value
        for name, value in vars(sympy).items()
        if isinstance(value, sympy.Atom)
        or (isinstance(value, type) and issubclass(value, sympy.Basic | sympy.MatrixBase))
        or name in sympy.functions.__all__
    }
    names |= {"__builtins__": {}, "abs": sympy.Abs, "max": sympy.Max, "min": sympy.Min}
    return sympy.parse_expr(text.strip().replace("^", "**"), global_dict=names)
