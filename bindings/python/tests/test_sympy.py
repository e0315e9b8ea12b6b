"""SymPy's expressions keep their values, which may be complex."""

import os
import random

import pytest
import sympy
from sympy import (
    Abs,
    Eq,
    Float,
    I,
    Piecewise,
    Rational,
    Symbol,
    cos,
    cosh,
    exp,
    log,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
)

import eqsat
from eqsat.sympy import simplify

x, y = sympy.symbols("x y", real=True)
p, q = sympy.symbols("p q", positive=True)
n = Symbol("n", negative=True)
z, w = sympy.symbols("z w")
f = sympy.Function("f")


def one(t):
    """1, in a form that SymPy does not reduce by itself."""
    return (t + 1) ** 2 - t * (t + 2)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (sin(x) ** 2 + cos(x) ** 2, 1),
        ((x**2 - 1) / (x - 1), x + 1),
        (log(exp(x) * p) - log(p), x),
        (Abs(p * one(x)), p),
        (sympy.Max(n, p * one(x)), p),
        (one(z) * w, w),
        (one(sin(z)) + one(I) + one(f(z)), 3),
        (f(one(z), sqrt(z * one(w))), f(1, sqrt(z))),
        (0.1 * one(x), sympy.Float(0.1)),
        (sympy.pi * one(x) / 3, sympy.pi / 3),
        (one(x) * Symbol("x") - x, Symbol("x") - x),
        (sympy.Eq(one(x) * y, 2), sympy.Eq(y, 2)),
        (sympy.Matrix([one(x), y]), sympy.Matrix([1, y])),
        ([one(x), 2, Rational(1, 3)], [1, 2, Rational(1, 3)]),
        # Identities that hold in the whole complex plane.
        (sin(z) ** 2 + cos(z) ** 2, 1),
        (cosh(z * w) ** 2 - sinh(z * w) ** 2, 1),
        (sin(sqrt(z)) / cos(sqrt(z)), tan(sqrt(z))),
        (2 * tan(z) / (1 - tan(z) ** 2), tan(2 * z)),
        (cos(z + w) + cos(z - w), 2 * cos(w) * cos(z)),
        ((exp(2 * z) - 1) / (exp(z) + 1), exp(z) - 1),
        (exp(z / 2) * one(z), exp(z / 2)),
        (4**z - 2 ** (2 * z), 0),
        (sympy.gamma(z + 1) / sympy.gamma(z), z),
        # Signs.
        (x - Abs(x) * sign(x), 0),
        (z - Abs(z) * sign(z), 0),
        (x * sign(x), Abs(x)),
        (sign(x * one(y)), sign(x)),
        # Floats.
        ((2.0 * x**2 + 4.0 * x) / (x + 2), 2.0 * x),
        ((0.1 * z**3 + 0.3 * z**2) / (z + 3), 0.1 * z**2),
        (0.5 * (x + 0.5) * (x - 0.5) - 0.5 * x**2, Float(-0.125)),
        (Float("0.1", 40) * x * one(x), Float("0.1", 40) * x),
        (0.25 * x * one(x) + y / 3, 0.25 * x + y / 3),
        (2.0 * x * one(x) + sqrt(2) * sin(2 * y), 2.0 * x + sqrt(2) * sin(2 * y)),
        (Float("1e100000") * one(x), Float("1e100000")),
        # Relations.
        (x + y >= x - y, y >= 0),
        (x**2 + one(x) > 0, sympy.true),
        (Eq(z + w * one(z), z), Eq(w, 0)),
        ((x * one(y) > 0) & (y + x < x), (x > 0) & (y < 0)),
        # Piecewise.
        (Piecewise((sin(z) ** 2 + cos(z) ** 2, x > 0), (w, True)), Piecewise((1, x > 0), (w, True))),
        (Piecewise(((x**2 - 1) / (x - 1), one(x) * z > 0)), Piecewise((x + 1, z > 0))),
        (Piecewise(((x**2 - 1) / (x - 1), y > 0), (y, True)), Piecewise((x + 1, y > 0), (y, True))),
        (Piecewise((Abs(x), x > 0), (-x, True)), Abs(x)),
    ],
)
def test_results(expression, expected):
    assert simplify(expression) == expected


@pytest.mark.parametrize(
    "expression",
    [
        sqrt(z**2),
        log(exp(z)),
        Abs(z) ** 2 - z**2,
        sqrt(x) * sqrt(y) - sqrt(x * y),
        sqrt(x) + Abs(x) - x,
        log(x) + log(y) - log(x * y),
        (x**3) ** Rational(1, 3),
        sympy.oo * x - sympy.oo * y,
        sympy.Integral(f(x), x),
        sympy.Piecewise((x, x > 0), (y, True)),
        sympy.prod(sympy.symbols("a b", commutative=False))
        - sympy.prod(sympy.symbols("b a", commutative=False)),
        sympy.MatrixSymbol("A", 2, 2) * sympy.MatrixSymbol("B", 2, 2),
        sin(x).series(x, 0, 4),
        sympy.nan,
        sympy.Ne(z**2 + 1, 0),
        Eq(cos(z), 2),
        z * sign(z) - Abs(z),
        sympy.atan(tan(z)),
        sympy.asinh(sinh(z)),
        exp(z) ** w - exp(z * w),
        Piecewise((x, x > 0)),
        Piecewise((x / Abs(x), sympy.Ne(x, 0)), (2, True)),
    ],
)
def test_what_would_change_its_value_stays(expression):
    assert simplify(expression) == expression


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x - (-1)", "x + 1"),
        ("-(-(-1))*x", "-x"),
        ("x*(-1)*(-1)", "x"),
        ("x/(-1) - (-x)/1", "0"),
        ("x**1*x**0", "x"),
    ],
)
def test_unevaluated_input(text, expected):
    assert simplify(sympy.parse_expr(text, evaluate=False)) == sympy.parse_expr(expected)


def test_numbers_past_the_engines_limit_are_kept_whole():
    for large in [sympy.factorial(4000), 1 / sympy.factorial(4000), 2**32768 - 1, 2**32768, -(2**200000)]:
        assert simplify(large * one(x) * y) - large * y == 0
    assert simplify(sympy.factorial(4000) * x + x) - (sympy.factorial(4000) + 1) * x == 0


k = Symbol("k", nonnegative=True)


@pytest.mark.parametrize(
    ("expression", "point"),
    [
        (0**k + 1 / (1 + 1 / k), {k: 0}),
        (0**k + 1 / log(k), {k: 0}),
        (0**k + exp(-Abs(1 + 1 / k)), {k: 0}),
        (sympy.acot(0**k / k), {k: 0}),
        (Abs(x) - x + 1 / (1 + 1 / sympy.Max(x, 0)), {x: -1}),
        (0**k * one(k), {k: 0}),
    ],
)
def test_a_finite_value_past_a_pole_is_kept(expression, point):
    assert expression.subs(point).is_finite
    assert simplify(expression).subs(point) == expression.subs(point)


def test_a_result_with_a_pole_of_its_own_is_refused():
    rules = eqsat.Rules("made-up: (sin (sin (sin (sin ?a)))) => (/ 1 (cosh ?a))")
    assert simplify(sin(sin(sin(sin(x)))), rules) == 1 / cosh(x)
    assert simplify(sin(sin(sin(sin(z)))), rules) == sin(sin(sin(sin(z))))


def test_smooth_expressions_are_simplified_past_their_poles():
    assert simplify(1 / (1 + 1 / k)) == k / (k + 1)
    assert simplify(sin(x) / sympy.tan(x)) == cos(x)


@pytest.mark.parametrize(
    ("expression", "values"),
    [
        (1 / sympy.gamma(x) + 1 / sympy.gamma(x + 1), [0, -1, -5]),
        (y / sympy.gamma(x - 7) + y / sympy.gamma(x - 6), [7, 6]),
        ((1 / tan(z) + 1 / (tan(z) + 1)) / (sympy.cot(z) + 1), [sympy.pi / 2]),
        (
            (1 / tan(2 * x + 1) + 1 / (tan(2 * x + 1) + 1)) / (sympy.cot(2 * x + 1) + 1),
            [sympy.pi / 4 - Rational(1, 2)],
        ),
        ((1 / tanh(z) + 1 / (tanh(z) + 2)) / (sympy.coth(z) + 2), [I * sympy.pi / 2]),
        (1 / (1 + 1 / (z**2 - 1)), [1, -1]),
    ],
)
def test_a_smooth_expression_keeps_its_value_at_the_pole_of_a_part(expression, values):
    result = simplify(expression)
    for value in values:
        point = {x: value, z: value}
        assert expression.subs(point).is_finite
        assert result.subs(point) == expression.subs(point)


def test_what_stands_around_such_a_part_is_simplified():
    part = 1 / sympy.gamma(x) + 1 / sympy.gamma(x + 1)
    assert simplify(part + one(y)) == part + 1


def test_the_simplifiers_options():
    small = 2 * sin(x / 2) ** 2
    assert simplify(small * one(y), keep_accuracy=True, rounds=3).subs(y, 0) == small
    assert simplify(tan(x), cost=eqsat.Cost(forbid=["tan"])) == sin(x) / cos(x)
    assert simplify(Abs(x - 1), assumptions=[x > 2]) == x - 1
    assert simplify(sympy.pi * x, digits=3) == 3.14 * x
    assert simplify((x + 1) ** 2 - x**2 - 1, until=2 * x) == 2 * x
    with pytest.raises(eqsat.InvalidArgumentError, match="z > 0 is not known to be about real"):
        simplify(Abs(z), assumptions=z > 0)
    with pytest.raises(TypeError, match="no option 'proofs'"):
        simplify(x, proofs=True)


def test_a_large_shift_is_not_multiplied_out():
    result = simplify(y * (x - 1.7e9) + (3 - y) * (x - 1.7e9))
    assert not result.has(y)
    assert sympy.lambdify(x, result)(1.7e9 + 0.1) == 3 * (1.7e9 + 0.1 - 1.7e9)


def test_assume_real():
    assert simplify(sqrt(z**2), assume_real=True) == Abs(z)
    assert simplify(sin(z) ** 2 + cos(z) ** 2, assume_real=True) == 1
    imaginary = Symbol("i", imaginary=True)
    assert simplify(log(exp(imaginary)), assume_real=True) == log(exp(imaginary))


def test_text_is_not_evaluated():
    with pytest.raises(TypeError, match="SymPy expression"):
        simplify("x + 1")


FUNCTIONS = [
    sqrt,
    log,
    exp,
    Abs,
    sign,
    sin,
    cos,
    tan,
    sinh,
    cosh,
    tanh,
    sympy.cbrt,
    sympy.asin,
    sympy.atan,
    sympy.acosh,
]
#: Both sides of each branch cut and the cut itself, zeros of `cosh`, and poles.
COMPLEX_VALUES = [
    *(-2, -2 + I / 1000, -2 - I / 1000, 3, Rational(1, 2), 2 * I, -2 * I, I, 0),
    *(I * sympy.pi / 2, Rational(3, 10) + 4 * I, -5 - Rational(7, 10) * I),
]


def random_expression(generator, depth):
    if depth == 0:
        return generator.choice([x, y, p, n, z, z, w, sympy.Integer(2), Rational(-1, 2), Float(0.25)])
    a, b = random_expression(generator, depth - 1), random_expression(generator, generator.randrange(depth))
    unary = generator.choice(FUNCTIONS)
    # Each is smaller, or constant, for real values.
    shapes = [
        lambda: a + b,
        lambda: a * b - a,
        lambda: (a * b + b) / b,
        lambda: unary(a**2),
        lambda: unary(a) * b,
        lambda: unary(exp(a)) / unary(exp(b)),
        lambda: unary(a * b) - unary(a) * unary(b),
        lambda: (b - sin(a) ** 2) - cos(a) ** 2,
        lambda: sinh(a) / (cosh(a) + b * sinh(a)),
        lambda: a * sign(a) + Abs(b) * sign(b),
        lambda: Piecewise((a, x > generator.choice([0, y])), (b * one(a), True)),
    ]
    return generator.choice(shapes)()


class Direction(sympy.Function):
    """`sign`, but not with SymPy's belief that its square is 1 at complex numbers too."""

    @classmethod
    def eval(cls, value):
        if value.is_number:
            return value if value == 0 else value / Abs(value)
        return None


def value_at(expression, point):
    """The value, or None if it is not finite."""
    # Rounding could move a point off a branch cut.
    exact = expression.xreplace({number: Rational(number) for number in expression.atoms(Float)})
    value = exact.replace(sign, Direction).xreplace(point).evalf(30, chop=1e-25)
    return (
        complex(value) if value.is_finite and value.is_number and not value.has(sympy.AccumBounds) else None
    )


def test_random_expressions_keep_their_values():
    generator, changed, compared = random.Random(1), 0, 0
    count = 80 * int(os.environ.get("EQSAT_TEST_SCALE", "1"))
    for _ in range(count):
        expression = random_expression(generator, 2)
        result = simplify(expression)
        if result == expression:
            continue
        changed += 1
        for value in generator.sample(COMPLEX_VALUES, 6):
            reals = {real: Rational(generator.choice([-13, 0, 7]), 10) for real in (x, y)}
            others = {p: Rational(2, 5), n: Rational(-9, 10), z: value, w: generator.choice(COMPLEX_VALUES)}
            point = {symbol: sympy.sympify(number) for symbol, number in (reals | others).items()}
            if (before := value_at(expression, point)) is not None:
                compared += 1
                assert value_at(result, point) == pytest.approx(before, rel=1e-8, abs=1e-8), (
                    expression,
                    result,
                    point,
                )
    assert changed >= count / 4
    assert compared >= changed * 4
