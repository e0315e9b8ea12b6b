"""The engine's functions and constants, for building expressions. `Expr(name, ...)` builds any other.

>>> from eqsat.math import cos, sin
>>> x = symbol("x")
>>> simplify(sin(x) ** 2 + cos(x) ** 2)
1
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from ._expr import Expr, Operand


def _unary(name: str) -> Callable[[Operand], Expr]:
    return partial(Expr, name)


def _binary(name: str) -> Callable[[Operand, Operand], Expr]:
    return partial(Expr, name)


def _ternary(name: str) -> Callable[[Operand, Operand, Operand], Expr]:
    return partial(Expr, name)


PI, E, TRUE, FALSE = map(Expr, ["PI", "E", "TRUE", "FALSE"])

sqrt, cbrt, fabs = map(_unary, ["sqrt", "cbrt", "fabs"])
exp, exp2, expm1 = map(_unary, ["exp", "exp2", "expm1"])
log, log2, log10, log1p = map(_unary, ["log", "log2", "log10", "log1p"])
sin, cos, tan = map(_unary, ["sin", "cos", "tan"])
asin, acos, atan = map(_unary, ["asin", "acos", "atan"])
sinh, cosh, tanh = map(_unary, ["sinh", "cosh", "tanh"])
asinh, acosh, atanh = map(_unary, ["asinh", "acosh", "atanh"])
erf, erfc, tgamma, lgamma = map(_unary, ["erf", "erfc", "tgamma", "lgamma"])
floor, ceil, trunc = map(_unary, ["floor", "ceil", "trunc"])
hypot, atan2, copysign = map(_binary, ["hypot", "atan2", "copysign"])
fmin, fmax, fdim, fmod, remainder = map(_binary, ["fmin", "fmax", "fdim", "fmod", "remainder"])
fma, if_ = map(_ternary, ["fma", "if"])
