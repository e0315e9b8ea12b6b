"""`eqsat.sympy.cse` beside `sympy.cse`."""

import random
from functools import partial

import numpy
import pytest
import sympy
from sympy import Abs, I, Matrix, Piecewise, Rational, cos, exp, log, sin, sqrt, tan
from sympy.codegen.ast import AddAugmentedAssignment, Assignment, CodeBlock, For
from sympy.physics.quantum import Commutator, Operator
from sympy.simplify.cse_main import cse_release_variables

import eqsat
from eqsat.sympy import cse

a, b, t, x, y, x0 = sympy.symbols("a b t x y x0")
f = sympy.Function("f")
SHARED = a * (x + y) + sin(x + y)


def inlined(result):
    assignments, reduced = result
    for name, value in reversed(assignments):
        reduced = [item.xreplace({name: value}) for item in reduced]
    return reduced


def operations(result):
    return sympy.count_ops([value for _, value in result[0]] + result[1])


def assert_same_at_complex_points(inputs):
    outputs, draw = inlined(cse(inputs)), random.Random(1)
    for _ in range(3):
        point = {
            name: sympy.sympify(complex(draw.uniform(-4, 4), draw.uniform(-4, 4))) for name in (a, b, x, y)
        }
        for given, got in zip(inputs, outputs, strict=True):
            want = complex(given.xreplace(point))
            assert complex(got.xreplace(point)) == pytest.approx(want, rel=1e-7, abs=1e-7), (given, got)


def test_it_leaves_fewer_operations():
    rotation = [Matrix([[cos(angle), -sin(angle)], [sin(angle), cos(angle)]]) for angle in (a, b)]
    inputs = [*(rotation[0] * rotation[1]), sympy.expand((x + 2 * y + 1) ** 4)]
    assert operations(cse(inputs)) < 0.7 * operations(sympy.cse(inputs))
    assert_same_at_complex_points(inputs)


@pytest.mark.parametrize(
    "inputs",
    [
        [sqrt(x**2), log(exp(x)), Abs(x) ** 2 - x**2, sqrt(x) * sqrt(y) - sqrt(x * y)],
        [log(x) + log(y) - log(x * y), (x**3) ** Rational(1, 3), sqrt(exp(x)) * exp(-x / 2)],
        [
            x ** Rational(5, 2) + x ** Rational(-3, 2) + x ** Rational(2, 3),
            exp(x) ** y - exp(x * y),
            x**y * x,
        ],
        [sympy.conjugate(x) * x + I * x + I * y, sympy.re(x * y), sympy.asin(sin(x))],
        [0.1 * x + 0.1 * y - 2.5 * a * x, x**2.0 + sympy.pi * x + sympy.pi * y, 2**x * 2**y],
        [(exp(x) - exp(-x)) / (exp(x) + exp(-x)), exp(x) - 1, sin(x) / cos(x), (x**2 - 1) / (x - 1)],
    ],
)
def test_no_complex_value_changes(inputs):
    assert_same_at_complex_points(inputs)


def test_random_expressions_keep_their_complex_values():
    draw = random.Random(2)
    unary = [sin, cos, sqrt, log, Abs, lambda z: exp(sin(z) / 40), lambda z: 1 / z, lambda z: z**2]
    for _ in range(12):
        parts = [a, x, y]
        for _ in range(7):
            p, q = draw.sample(parts, 2)
            parts.append(draw.choice([p + q, p - 2 * q, p * q / 4, draw.choice(unary)(p / 4)]))
        assert_same_at_complex_points(parts[-3:])


@pytest.mark.parametrize(
    "given",
    [
        SHARED,
        3,
        2.5,
        [],
        [SHARED, 1, x],
        (SHARED, x + y),
        {SHARED},
        {"key": SHARED},
        sympy.Tuple(SHARED, x),
        sympy.Eq(SHARED, x + y),
        Matrix([[SHARED, 0], [1, x + y]]),
        [sympy.ImmutableMatrix([SHARED]), sympy.SparseMatrix(2, 2, {(0, 1): x + y}), sympy.zeros(0, 2)],
        sympy.ImmutableSparseMatrix([[0, SHARED]]),
    ],
)
@pytest.mark.parametrize("as_list", [True, False])
def test_it_returns_what_sympy_does(given, as_list):
    assert repr(cse(given, list=as_list)) == repr(sympy.cse(given, list=as_list))
    assert type(cse(given, list=as_list)[1]) is type(sympy.cse(given, list=as_list)[1])
    assert list(map(type, cse(given)[1])) == list(map(type, sympy.cse(given)[1]))


def test_what_binds_or_does_not_commute_stays_whole():
    p, q = sympy.symbols("p q", commutative=False)
    square = sympy.MatrixSymbol("M", 2, 2)
    inputs = [
        f(t).diff(t, 2),
        sympy.Derivative(sin(x + y), x),
        sympy.Integral(sin(x + y), x),
        sympy.Sum((x + y) ** 2, (x, 1, 3)),
        sympy.Limit(sin(x + y), x, 0),
        sympy.Lambda(x, x + y),
        sympy.LaplaceTransform(f(x + y), x, t),
        p * q - q * p,
        square * square.T,
        square[0, 1],
        sympy.nan,
        (x > 0) & (y > 0),
    ]
    assignments, reduced = cse([*inputs, f(x + y), SHARED, f(t)])
    assert assignments == [(x0, x + y)]
    assert reduced == [*inputs, f(x0), a * x0 + sin(x0), f(t)]


def test_what_is_free_of_a_bound_variable_is_shared():
    inputs = [sympy.Sum(t * exp(x + y), (t, 1, 3)), sympy.Integral(t, (t, 0, exp(x + y)))]
    assert cse(inputs) == ([(x0, exp(x + y))], [sympy.Sum(t * x0, (t, 1, 3)), sympy.Integral(t, (t, 0, x0))])
    slope = f(x + y).diff(x)
    assignments, reduced = cse([slope, sympy.oo * (x + y)])
    assert assignments == [(x0, x + y)]
    assert inlined((assignments, reduced)) == [slope, sympy.oo * (x + y)]


def test_a_name_commutes_only_if_its_value_does():
    p, q = sympy.symbols("p q", commutative=False)
    inputs = [(p + q) * p, p * (p + q)]
    [(name, value)], reduced = cse(inputs)
    assert (value, reduced) == (p + q, [name * p, p * name])
    assert reduced[0] != reduced[1]
    first, second = Operator("F"), Operator("S")
    inputs = [Commutator(first, second) * first, second * first + second]
    assert cse(inputs) == ([], inputs)


A, B = sympy.MatrixSymbol("A", 2, 2), sympy.MatrixSymbol("B", 2, 2)


@pytest.mark.parametrize(
    "inputs",
    [
        [(A + B).I * A, (A + B).I * B],
        [sympy.Trace(A * B) * x, sympy.Determinant(A * B) + y],
        [sin(x) * A + B, sin(x) * y],
        [Assignment(a, sin(x + y) * t), Assignment(b, sin(x + y) + t)],
        [CodeBlock(Assignment(a, exp(x * y) + 1), AddAugmentedAssignment(b, exp(x * y)))],
        [CodeBlock(Assignment(x, 1), Assignment(a, sin(x) + 1), Assignment(b, sin(x) - 1))],
        [sympy.Dict({a: SHARED, b: exp(x + y)})],
        [sympy.hyper([x + y], [a], t), sin(x + y)],
        [sympy.UnevaluatedExpr(x + 1) * a, sympy.UnevaluatedExpr(x + 1) + b],
        [sympy.ImmutableDenseNDimArray([[SHARED, x + y]])],
        [(sin(x) > 0) & (y > 0), sin(x) < a],
        [x + y, x + y],
        [(x - a) * (y - a), x - a, y - a, exp(-a) + sin(exp(-a))],
        [Piecewise((x * y - a, x > 0), (-x * y - a, True))],
        [Piecewise((exp(x) + sin(exp(x)), x > 0), (0, True))],
    ],
)
def test_it_shares_whatever_sympy_does(inputs):
    result = cse(inputs)
    assert result[0]
    assert operations(result) <= operations(sympy.cse(inputs))
    assert inlined(result) == inputs


def test_a_sum_of_matrices_is_named_by_a_matrix():
    [(name, value)], reduced = cse([(A + B).I * A, (A + B).I * B])
    assert (name, value, reduced) == (sympy.MatrixSymbol("x0", 2, 2), (A + B).I, [name * A, name * B])


def test_statements_are_optimized():
    assert cse([Assignment(b, a * x + a * y), Assignment(t, sin(x + y))]) == (
        [(x0, x + y)],
        [Assignment(b, a * x0), Assignment(t, sin(x0))],
    )


def test_nothing_is_shared_across_a_change_of_its_variable():
    block = CodeBlock(Assignment(a, sin(x) + exp(y)), Assignment(x, 2), Assignment(b, sin(x) * exp(y)))
    assert cse(block)[0] == [(x0, exp(y))]
    loop = For(t, sympy.Range(3), [AddAugmentedAssignment(a, sin(t) + exp(sin(t)))])
    assert cse(loop) == ([], [loop])


def test_the_parts_of_what_is_ignored_are_shared():
    inputs = [a * (y + exp(x)), b * (y + exp(x))]
    assert cse(inputs, ignore=[y]) == ([(x0, exp(x))], [a * (x0 + y), b * (x0 + y)])
    assert cse(inputs, ignore=iter([y]))[0] == [(x0, exp(x))]


def test_a_long_polynomial_in_an_ignored_symbol():
    polynomial = sympy.Add(*((n + 1) * x**n for n in range(250)))
    assignments, [reduced] = cse(polynomial, ignore=[x])
    assert assignments == []
    assert sympy.lambdify(x, reduced)(0.5) == pytest.approx(4)


@pytest.mark.parametrize(
    "given", [Matrix([[SHARED, x + y]]), SHARED, {"p": SHARED, "q": x + y}, (SHARED, x + y)]
)
def test_a_postprocessor_sees_a_list(given):
    keywords = {"list": False, "postprocess": cse_release_variables}
    assert cse(given, **keywords) == sympy.cse(given, **keywords)


@pytest.mark.parametrize("array", [sympy.Array([]), sympy.Array(x), sympy.MutableDenseNDimArray([], (0, 2))])
def test_arrays_with_nothing_to_share(array):
    assert cse(array, list=False) == ([], array)
    assert cse([array]) == ([], [array])


def test_text_is_read_but_not_run():
    assert cse("sin(x + y)*(x + y)^2", list=False) == ([(x0, x + y)], "x0**2*sin(x0)")
    assert cse("print(x)", list=False) == ([], "print(x)")
    for text in ["x.name", "f('x')", "[x for x in y]", "x +"]:
        with pytest.raises(eqsat.ParseError, match="x"):
            cse(text, list=False)


@pytest.mark.parametrize(
    "entry",
    [sin(x) ** 2 + cos(x) ** 2, y + (x + 1) ** 2 - x * (x + 2), (x * y + x) / x, x * (y + 1) - x * y - x],
)
def test_a_result_has_the_shape_of_its_input(entry):
    point = numpy.array([1.0, 2.0, 3.0]), 0.5
    for given in [Matrix([entry, x]), [entry, x], entry]:
        want = sympy.lambdify([x, y], given, cse=sympy.cse)(*point)
        for dummify in (False, True):
            got = sympy.lambdify([x, y], given, cse=cse, dummify=dummify)(*point)
            numpy.testing.assert_allclose(got, want, atol=1e-14, strict=True)


def test_a_variable_that_cancels_can_be_dropped():
    one = sympy.expand((sin(x) ** 2 + cos(x) ** 2) ** 3)
    assert cse(one) == ([(x0, 0)], [x * x0 + 1])
    assert cse(one, keep_shapes=False) == ([], [1])


def test_the_optimizers_options():
    half = 2 * a * sin(x / 2) ** 2 + b * cos(x)
    keywords = {"rounds": 1, "threads": 2, "node_limit": 100_000, "assumptions": [x > 0, (a > 1) & (a < 2)]}
    result = cse(half, keep_accuracy=True, **keywords)
    assert sympy.lambdify([a, b, x], inlined(result))(1, 0, 1e-9) == [pytest.approx(5e-19, abs=0)]

    quotients = [x / (a + 1), y / (a + 1)]
    assert cse(quotients, cost={"/": 1})[0] == [(x0, a + 1)]
    assert cse(quotients, options=eqsat.Options(cost={"/": 10}))[0] == [(x0, 1 / (a + 1))]
    assert not cse(tan(x), cost=eqsat.Cost(forbid=["tan"]))[1][0].has(tan)
    with pytest.raises(eqsat.Error, match="log"):
        cse(log(x), cost=eqsat.Cost(forbid=["log"]))

    shares = []
    cse(half, progress=shares.append)
    assert shares
    with pytest.raises(TypeError, match="no option 'digits'"):
        cse(half, digits=3)
    with pytest.raises(TypeError, match="SymPy relation"):
        cse(half, assumptions="(> x 0)")


def test_only_the_symbols_in_the_result_are_used_up():
    names = sympy.numbered_symbols("s")
    assert len(cse([SHARED, exp(a * b) + a * b], names)[0]) == 2
    assert next(names).name == "s2"
    # SymPy needs no name here, while the cheaper form needs one.
    inputs = [a * x + a * y, b * x + b * y]
    assert cse(inputs, symbols=[]) == ([], inputs)


def test_symbols_ignore_and_the_other_keywords():
    assert cse([SHARED, x0])[0] == [(sympy.Symbol("x1"), x + y)]
    assert cse(SHARED, symbols=[a, t])[0] == [(t, x + y)]
    with pytest.raises(ValueError, match="ran out"):
        cse(SHARED, symbols=[a])
    assert cse([SHARED, exp(a + b) * (a + b)], ignore=[y])[0] == [(x0, a + b)]
    assert cse(SHARED, postprocess=lambda *parts: parts[::-1]) == cse(SHARED, order="none")[::-1]
    assert inlined(cse([(x - y) * (a - b), y - x], optimizations="basic"))[1] == y - x
    assert cse([f(x)], optimizations=[(lambda e: e.subs(f, sin), lambda e: e.subs(sin, cos))])[1] == [cos(x)]
    with pytest.raises(TypeError, match="not str"):
        cse("x + y")


def test_a_long_horner_scheme_is_cut_into_assignments():
    assignments, [reduced] = cse(sympy.Add(*((n + 1) * x**n for n in range(120))))
    assert len(assignments) > 3
    assert sympy.lambdify(x, reduced, cse=lambda e: (assignments, e))(0.5) == pytest.approx(4)


@pytest.mark.parametrize(("beside", "ignore"), [(t, []), (t, [t]), (sympy.Sum(t, (t, 0, 3)), [])])
def test_an_input_is_never_walked_as_a_tree(beside, ignore):
    position, speed = x, y
    for _ in range(40):
        position, speed = position * speed + a * position + 1, speed * a - position * y
    assignments, _ = cse([position, speed, beside], ignore=ignore)
    assert 40 < len(assignments) < 200


def test_lambdify():
    q = f(t)
    model = Matrix([SHARED * q.diff(t), Piecewise((x * q, x > 1), (y, True)), 0.5 * x + 0.5 * y])
    arguments, point = [a, x, y, q, q.diff(t)], [0.5, 1.5, 2.0, 3.0, 4.0]
    want = sympy.lambdify(arguments, model)(*point)
    numpy.testing.assert_allclose(sympy.lambdify(arguments, list(model), cse=cse)(*point), want.ravel())
    numpy.testing.assert_allclose(
        sympy.lambdify(arguments, model, cse=partial(cse, list=False))(*point), want
    )
