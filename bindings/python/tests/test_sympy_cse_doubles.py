"""What `eqsat.sympy.cse` gives, run in doubles through `lambdify`."""

import math
import random

import pytest
import sympy
from sympy import Max, Mul, Ne, Piecewise, exp, lambdify, log, sin, sqrt

from eqsat.sympy import cse

a, b, t, x, y = sympy.symbols("a b t x y")


def operations(result):
    return sympy.count_ops([value for _, value in result[0]] + result[1])


def assert_same(inputs, points, **keywords):
    """With the `math` module, which raises an error where NumPy would give NaN or infinity."""
    result = cse(inputs, **keywords)
    for point in points:
        want = lambdify(list(point), inputs, "math")(*point.values())
        got = lambdify(list(point), inputs, "math", cse=lambda _: result)(*point.values())
        for value, wanted in zip(got, want, strict=True):
            # A `Piecewise` gives None where none of its conditions holds.
            assert value == wanted or math.isclose(value, wanted, rel_tol=1e-12), (result, point)
    return result


def test_outputs_under_one_condition_share_their_work():
    volume = a * y - b * x
    energy = t * log(volume) ** 2 + sqrt(volume) * (a**2 + b**2 + x**2 + y**2)
    inputs = [Piecewise((energy.diff(name), volume > 0), (0, True)) for name in (a, b, x, y)]
    points = [{a: side, b: 1.0, x: 1.0, y: 1.0, t: 0.7} for side in (-3.0, 1.0, 2.5)]
    assert operations(assert_same(inputs, points)) < operations(sympy.cse(inputs))


#: It leaves so much to gain that guards never make the result longer than SymPy's.
CUBE = sympy.expand((a + b + 1) ** 4)


@pytest.mark.parametrize(
    "inputs",
    [
        [Piecewise((log(x) * a + sin(log(x)), x > 0), (0, True))],
        [Piecewise((0, x <= 0), (sqrt(log(x)) + sin(sqrt(log(x))), log(x) > 0), (log(x), True))],
        [Piecewise((a / y + sin(a / y), Ne(y, 0) & (x > 0)), (1, True))],
        [Piecewise((log(x), x > 0), (0, True)), Piecewise((a * log(x), x > 1), (b, True))],
        [Piecewise((log(x * y), (x > 0) & (y > 0)), (sin(log(x * y)), (x < 0) & (y < 0)), (0, True))],
        [Piecewise((3 * a * log(x) + 3 * log(x) + 3 * y, x > 0), (0, True))],
        [Piecewise((log(x) + sin(log(x)), x > 0))],
    ],
)
def test_what_only_a_branch_needs_is_computed_only_there(inputs):
    values = (-2.0, 0.0, 0.5, 3.0)
    assert_same([*inputs, CUBE], [{a: 0.3, b: 0.4, x: p, y: q} for p in values for q in values])


def test_a_guard_uses_no_ignored_symbol():
    inputs = [Piecewise((log(x) + sin(log(x)), (x > 0) & (y > 0)), (0, True)), CUBE]
    assignments, _ = assert_same(inputs, [{a: 1.0, b: 1.0, x: -1.0, y: 1.0}], ignore=[y])
    assert not any(value.has(y) for _, value in assignments)


@pytest.mark.parametrize(
    "inputs",
    [
        [Piecewise((1 / (1 + exp(-x)), x > 0), (exp(x) / (1 + exp(x)), True))],
        [Piecewise((x, x > 20), (log(1 + exp(x)) * exp(x), True))],
        [exp(x - Max(x, y)) / (exp(x - Max(x, y)) + exp(y - Max(x, y)))],
        [Max(x, y) + log(exp(x - Max(x, y)) + exp(y - Max(x, y)))],
    ],
)
def test_what_keeps_an_exponential_small_stays(inputs):
    assert_same(inputs, [{x: p, y: q} for p in (-800.0, 0.5, 800.0) for q in (-801.0, 799.0)])


def test_what_decays_is_not_computed_from_what_grows():
    inputs = [exp(-x) / (1 + exp(-x)), 1 / (1 + exp(-2 * x)), CUBE]
    result = assert_same(inputs, [{x: 800.0, a: 1.0, b: 1.0}])
    assert operations(result) < operations(sympy.cse(inputs))


@pytest.mark.parametrize("origin", [1.7e9, 1_700_000_000, b])
@pytest.mark.parametrize("ignore", [(), (t,)])
def test_a_shift_is_subtracted_first(origin, ignore):
    elapsed = t - origin
    point = {t: 1.7e9 + 10.1, b: 1.7e9, a: 0.3, x: 0.7, y: 1e-3}
    assert_same([a * elapsed + a * y], [point], ignore=ignore)
    assert_same([x * elapsed + (3 - x) * elapsed], [point], ignore=ignore)
    polynomial = cse(elapsed**2 + 3 * elapsed + 1, ignore=ignore)
    assert lambdify([t, b], 0, "math", cse=lambda _: polynomial)(1.7e9 + 10, 1.7e9) == [131]


def test_an_unevaluated_shift_stays():
    assert_same([Mul(3, t - 1.7e9, evaluate=False) + 1], [{t: 1.7e9 + 10.1}])
    assert_same([exp(x - 800.0, evaluate=False)], [{x: 801.0}])


def test_a_power_of_a_quotient_is_not_taken_apart():
    ratio = sympy.Pow(x / y, 40, evaluate=False)
    assert_same([ratio + sin(x / y)], [{x: 2e10, y: 1e10}])


def test_random_branches_keep_their_values_with_no_more_operations():
    draw, compared = random.Random(3), 0
    for _ in range(25):
        parts = [a, x, y]
        for _ in range(6):
            p, q = draw.sample(parts, 2)
            test = draw.choice([x, y]) > draw.choice([0, a])
            guarded = Piecewise((p * log(x) + q / x, x > 0), (q, True))
            parts.append(draw.choice([p + q, p * q, sin(p), Piecewise((p, test), (q, True)), guarded]))
        inputs = parts[-3:]
        ours, theirs = cse(inputs), sympy.cse(inputs)
        assert operations(ours) <= operations(theirs)
        run_ours, run_theirs = (lambdify([a, x, y], 0, "math", cse=lambda _, r=r: r) for r in (ours, theirs))
        for _ in range(6):
            point = [draw.uniform(-2, 2) for _ in range(3)]
            try:
                want = run_theirs(*point)
            except ValueError:
                continue
            compared += all(map(math.isfinite, want))
            assert run_ours(*point) == pytest.approx(want, rel=1e-9, abs=1e-9), (inputs, point)
    assert compared > 75
