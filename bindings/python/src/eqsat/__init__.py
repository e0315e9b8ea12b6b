"""Equality saturation with exact-rational math.

>>> import eqsat
>>> eqsat.simplify("(- (+ x 1) x)")
'1'
>>> x, y = eqsat.symbols("x y")
>>> print(eqsat.simplify(x * y / x))
y
"""

from ._analysis import Analysis
from ._atoms import Id, Symbol
from ._cost import Cost, CostLike, FileCost
from ._egraph import EGraph, prove
from ._errors import (
    BusyError,
    CallbackError,
    Error,
    FileError,
    InternalError,
    InterruptError,
    InvalidArgumentError,
    LimitError,
    NotFoundError,
    OutOfMemoryError,
    ParseError,
    Position,
    RuleError,
    RuleWarning,
    UnsoundError,
)
from ._export import Loaded
from ._expr import Expr, ExprLike, Nested, Term, symbol, symbols, variables
from ._extraction import Extracted, SharedTerms
from ._facts import Fact
from ._forms import parse, to_text, to_tuple
from ._interrupt import Interrupt
from ._library import __version__
from ._nodes import Match, Node, Range
from ._optimize import Optimized, optimize
from ._options import Backoff, Options
from ._proof import Proof, Step
from ._report import Iteration, Report, RuleReport
from ._rules import Rule, RuleCheck, Rules, RulesLike
from ._simplify import Simplified, SimplifiedFPCore, simplify, simplify_each, simplify_fpcore

__all__ = [
    "Analysis",
    "Backoff",
    "BusyError",
    "CallbackError",
    "Cost",
    "CostLike",
    "EGraph",
    "Error",
    "Expr",
    "ExprLike",
    "Extracted",
    "Fact",
    "FileCost",
    "FileError",
    "Id",
    "InternalError",
    "Interrupt",
    "InterruptError",
    "InvalidArgumentError",
    "Iteration",
    "LimitError",
    "Loaded",
    "Match",
    "Nested",
    "Node",
    "NotFoundError",
    "Optimized",
    "Options",
    "OutOfMemoryError",
    "ParseError",
    "Position",
    "Proof",
    "Range",
    "Report",
    "Rule",
    "RuleCheck",
    "RuleError",
    "RuleReport",
    "RuleWarning",
    "Rules",
    "RulesLike",
    "SharedTerms",
    "Simplified",
    "SimplifiedFPCore",
    "Step",
    "Symbol",
    "Term",
    "UnsoundError",
    "__version__",
    "optimize",
    "parse",
    "prove",
    "simplify",
    "simplify_each",
    "simplify_fpcore",
    "symbol",
    "symbols",
    "to_text",
    "to_tuple",
    "variables",
]
