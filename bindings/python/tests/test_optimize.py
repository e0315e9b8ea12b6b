"""The optimizer, and the code that it writes, which is compiled and run here."""

import ctypes
import ctypes.util
import itertools
import math
import pickle
import subprocess
import warnings

import numpy
import pytest

import eqsat

LIBM = ctypes.CDLL(ctypes.util.find_library("m"))
VALUES = [0.0, -0.0, 0.5, -0.5, 0.49999999999999994, 1.0, 1.5, 2.5, -2.5, 3.0, -7.25, 1e-310, 1e300]
UNARY = """sqrt cbrt exp exp2 expm1 log log2 log10 log1p sin cos tan asin acos atan sinh cosh tanh
    asinh acosh atanh floor ceil trunc round nearbyint fabs"""
BINARY = "pow hypot atan2 fmod remainder fmin fmax fdim copysign"


def in_c(folder, inputs, **keywords):
    """The compiled function, as one from a point to a list of outputs."""
    (folder / "code.c").write_text(eqsat.optimize(inputs, emit="c", **keywords).text)
    flags = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror", "-O1", "-shared", "-fPIC"]
    subprocess.run(["cc", *flags, "code.c", "-lm", "-o", "code.so"], cwd=folder, check=True)
    function = ctypes.CDLL(str(folder / "code.so")).evaluate

    def evaluate(*point):
        out = (ctypes.c_double * len(inputs))()
        function(*map(ctypes.c_double, point), out)
        return list(out)

    return evaluate


def in_numpy(_, inputs, **keywords):
    names = {}
    exec(eqsat.optimize(inputs, emit="python", **keywords).text.encode(), names)
    return names["evaluate"]


@pytest.fixture(params=[in_c, in_numpy])
def build(request, tmp_path):
    return lambda inputs, **keywords: request.param(tmp_path, inputs, **keywords)


def from_libm(name, *point):
    function = getattr(LIBM, name)
    function.restype = ctypes.c_double
    return function(*map(ctypes.c_double, point))


def test_results_share_their_parts():
    a, x, y = eqsat.symbols("a x y")
    result = eqsat.optimize([a * x + a * y, "(sin (+ y x))"])
    assert result.outputs[0].args[1] is result.outputs[1].args[0]
    assert (result.cost_before, result.cost, result.stop_reason) == (20, 18, "saturated")
    assert eqsat.optimize([]).outputs == []


def test_keep_accuracy_has_three_settings_which_a_pickle_keeps():
    pair = ["(tanh x)", "(/ 1 (pow (cosh x) 2))"]
    for setting, is_kept in [(None, True), (True, True), (False, False)]:
        options = pickle.loads(pickle.dumps(eqsat.Options(keep_accuracy=setting)))
        assert options.keep_accuracy is setting
        assert ("tanh" in eqsat.optimize(pair, options).text) == is_kept
    assert "tanh" in eqsat.optimize(pair).text


def test_options_are_read():
    assert eqsat.optimize(["sqrt(x^2)"], syntax="infix", assumptions="x > 0").text == "x"
    assert eqsat.optimize(["(+ (* a x) b)"], cost={"fma": 1}).text == "(fma a x b)"
    half_angle = ["(* 2 (pow (sin (/ x 2)) 2))"]
    assert "cos" in eqsat.optimize(half_angle).text
    assert "cos" not in eqsat.optimize(half_angle, eqsat.Options(keep_accuracy=True)).text
    assert eqsat.optimize(half_angle, progress=lambda _: True).stop_reason == "hook"
    code = eqsat.optimize(["(- x y)"], emit="c", function="f", arguments=[eqsat.symbol("y"), "x"])
    assert "void f(double y, double x, double *out)" in code.text


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"emit": "rust"}, eqsat.InvalidArgumentError, "c, python"),
        ({"emit": "python"}, eqsat.NotFoundError, "`erf`"),
        ({"function": "f"}, TypeError, "need emit"),
        ({"emit": "c", "arguments": "x"}, TypeError, "a list of names"),
        ({"emit": "c", "arguments": [1]}, TypeError, "argument must be a str"),
        ({"fold": False}, TypeError, "no option 'fold'"),
    ],
)
def test_mistakes(keywords, error, message):
    with pytest.raises(error, match=message):
        eqsat.optimize(["(erf x)"], **keywords)


def test_each_function_means_what_it_does_in_c(build):
    calls = [(name, "x") for name in UNARY.split()] + [(name, "x", "y") for name in BINARY.split()]
    # Variables of its own for each, so that one's domain says nothing about another's.
    inputs = [(name, *(f"{variable}{n}" for variable in rest)) for n, (name, *rest) in enumerate(calls)]
    evaluate = build(inputs, arguments=[f"{variable}{n}" for n in range(len(calls)) for variable in "xy"])
    for x, y in itertools.product(VALUES, repeat=2):
        with numpy.errstate(all="ignore"):
            got = evaluate(*[x, y] * len(calls))
        for (name, *rest), value in zip(calls, got, strict=True):
            want = from_libm(name, *[x, y][: len(rest)])
            assert value == pytest.approx(want, rel=1e-14, abs=0, nan_ok=True), (name, x, y)


def test_numbers_powers_and_truth_values(build):
    cases = {
        "(/ 1 3)": 1 / 3,
        "(* 1/2 x)": -1.5,
        "(pow x -3)": -1 / 27,
        "(- (neg x) (neg -2))": 1,
        "(/ x (/ y x))": 4.5,
        "(fma x y PI)": math.pi - 6,
        "(+ y 1e-400)": 2,
        "123456789012345678901234567890": 123456789012345678901234567890.0,
        "(< x y)": 1,
        "(+ (> x y) (not (signbit y)))": 1,
        "(if x y 5)": 2,
        "(== (isnormal x) (isfinite y))": 1,
    }
    assert list(build(list(cases))(-3, 2)) == pytest.approx(list(cases.values()), rel=1e-15)
    for target in ("c", "python"):
        assert "pow" not in eqsat.optimize(["(pow x 4)", "(pow y -1)"], emit=target).text


def test_any_name_stays_a_name(build):
    names = [
        *["int", "lambda", "None", "numpy", "out", "shape", "sin", "PI", "t0", "t1", "v_int", "v", "NAN"],
        *["M_PI", "linux", "errno", "y0", "evaluate", "double_t", "θ", "λ", "ﬁ", "fi", "x" * 300],
        *["a b", "a_b", "a-b", "v_a_b", "v[0]", "v[1]", "1", "", "_", "__LINE__"],
        *["*/ error /*", "\nraise SystemExit", "a\rb", "??/", "\\", '"""', "coding: nonsense", "\u202e"],
    ]
    x = eqsat.symbol("x")
    inputs = [eqsat.Expr("sin", eqsat.symbol(name) * eqsat.Expr("exp", x)) for name in names]
    point = [n / 64 for n in range(len(names))]
    got = build(inputs, arguments=["x", *names])(0.0, *point)
    assert list(got) == pytest.approx([math.sin(value) for value in point])


BRANCHES = [
    "(if (> x 0) (log x) (if (< x -1) (/ 1 (sqrt (- -1 x))) (if (== x 9) (/ 1 0) 7)))",
    "(if (and (!= y 0) (> (/ x y) 1)) (acosh (/ x y)) (if (or (<= x 0) (< (log x) 0)) 1 2))",
]


def branches(x, y):
    return [
        math.log(x) if x > 0 else 1 / math.sqrt(-1 - x) if x < -1 else 7,
        math.acosh(x / y) if y != 0 and x / y > 1 else 1 if x <= 0 or math.log(x) < 0 else 2,
    ]


def test_a_branch_that_is_not_taken_is_not_computed(build):
    evaluate = build(BRANCHES)
    with warnings.catch_warnings(), numpy.errstate(all="raise"):
        warnings.simplefilter("error")
        for point in itertools.product([-5, -1, 0, 0.5, 4], [-2, 0, 1]):
            assert list(evaluate(*point)) == pytest.approx(branches(*point))


def test_numpy_takes_arrays_whose_elements_branch_apart():
    xs, ys = [-5, -1, 0, 3, 4], [-2, 0, 1]
    with numpy.errstate(all="raise"):
        got = in_numpy(None, [*BRANCHES, "1/2"])(numpy.array(xs)[:, None], ys)
    want = [[[*branches(x, y), 0.5] for y in ys] for x in xs]
    numpy.testing.assert_allclose(got, numpy.moveaxis(want, 2, 0))
