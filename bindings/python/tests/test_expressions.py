"""The three forms of an expression, and what is refused as one."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import pytest

import eqsat
import eqsat.math
from eqsat import EGraph, Expr, Symbol, parse, simplify, symbol, symbols, to_text, to_tuple

x, y = symbols("x y")


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (1 + x - y, "(- (+ 1 x) y)"),
        (2 / x * Fraction(1, 3), "(* (/ 2 x) 1/3)"),
        (Fraction(1, 2) - 2**x, "(- 1/2 (pow 2 x))"),
        (-abs(+x), "(neg (fabs x))"),
        (~((x < 1) & (y >= 2) | x.eq(y)), "(not (or (and (< x 1) (>= y 2)) (== x y)))"),
        (x * 0.1 + Decimal("2.50"), "(+ (* x 1/10) 5/2)"),
        (Expr("-", Expr("f", "x", "3", "PI")), "(neg (f x 3 PI))"),
    ],
)
def test_the_forms_agree(built, text):
    assert str(built) == to_text(to_tuple(text)) == text
    assert built == parse(text) == parse(to_tuple(built))
    assert hash(built) == hash(parse(text))


def test_each_math_function_is_known_to_the_engine():
    functions = [
        value for name, value in vars(eqsat.math).items() if hasattr(value, "keywords") and name != "partial"
    ]
    assert len(functions) > 30
    for function in functions:
        assert any(type(function(*[x] * count).op) is str for count in (1, 2, 3)), function


def test_numbers_come_back_exact():
    results = simplify([("+", 2**63 - 1, 1), ("/", 4, 2), ("pow", Fraction(-2, 3), -3), 0.5])
    assert results == [2**63, 2, Fraction(-27, 8), Fraction(1, 2)]
    assert [type(result) for result in results] == [int, int, Fraction, Fraction]


def test_numbers_past_the_digit_limit_of_python():
    assert to_tuple(Fraction(10**5000, 3)) == Fraction(10**5000, 3)
    for huge in (1 << 40_000, 1 << 10**8, Decimal("1e999999999")):
        with pytest.raises(eqsat.Error):
            to_tuple(huge)


@pytest.mark.parametrize(
    "use",
    [
        lambda: simplify(True),
        lambda: simplify([1, True]),
        lambda: simplify(("+", 1, True)),
        lambda: x + False,
        lambda: Expr("f", True),
        lambda: EGraph().add(("f", 1, True)),
        lambda: EGraph().add_node(True),
        lambda: simplify("x", assumptions=[x != 0]),
        lambda: eqsat.Rules(eqsat.Rule("r", "a", True)),
    ],
)
def test_a_bool_is_not_a_number(use):
    with pytest.raises(TypeError, match="is not an expression"):
        use()


def test_a_chained_comparison_is_refused():
    with pytest.raises(TypeError, match="no truth value"):
        simplify("x", assumptions=[0 < x < 1])


@pytest.mark.parametrize("name", ["a b", "a)", "?x", "1", "λ", 'a"b', "a|b\\", "PI", "", "let", "-"])
def test_any_name_comes_back_as_itself(name):
    term = (Symbol(name), Symbol(name), 1)
    assert to_tuple(to_text(term)) == term
    assert to_text(to_tuple(to_text(term))) == to_text(term)
    assert simplify(symbol(name) + 0) == symbol(name)
    egraph = EGraph()
    root = egraph.add(term)
    assert [match.id for match in egraph.search((Symbol(name), Symbol(name), "?n"))] == [root]


def test_a_symbol_is_not_the_constant_of_its_name():
    assert symbol("PI") != eqsat.math.PI
    assert to_text(("f", "PI", Symbol("PI"))) == "(f PI |PI|)"


@pytest.mark.parametrize(
    ("bad", "kind", "words"),
    [
        ((), eqsat.ParseError, "starts with the name"),
        ((("f",), "a"), eqsat.ParseError, "starts with the name"),
        (("*", "(+ x 1)", 2), eqsat.ParseError, "not one word"),
        (("f", "?x"), eqsat.ParseError, "pattern variable"),
        (("f", "1/0"), eqsat.ParseError, "1/0"),
        (("f", ["g"]), TypeError, "not list"),
        (None, TypeError, "not NoneType"),
        (b"x", TypeError, "not bytes"),
        (1j, TypeError, "not complex"),
        (float("nan"), eqsat.InvalidArgumentError, "not a rational"),
        (("f", eqsat.Id(0)), TypeError, "names a class"),
        ("(f\n a\0 b)", eqsat.ParseError, "2:3: .*U\\+0000"),
        ("a\udcff", eqsat.ParseError, "1:2: .*U\\+DCFF"),
        (Symbol("a\0b"), eqsat.ParseError, "U\\+0000"),
    ],
)
def test_what_is_no_expression(bad, kind, words):
    with pytest.raises(kind, match=words):
        simplify(bad)


@pytest.mark.parametrize("text", ["(f a))", "(f a) b", "(f a", "()", "((f) a)", "", "1/0", "1e999999999"])
def test_bad_text_has_a_position(text):
    with pytest.raises(eqsat.Error) as caught:
        parse(text)
    line, column, _ = caught.value.position
    assert str(caught.value).startswith(f"{line}:{column}: ")


def test_deep_terms_need_no_recursion():
    depth, nested = 50_000, "z"
    for _ in range(depth):
        nested = ("s", nested)
    term = parse(nested)
    assert pickle.loads(pickle.dumps(term)) == copy.deepcopy(term) == term
    egraph = EGraph()
    root = egraph.add(term)
    egraph.run("step: z => w")
    assert to_text(egraph.extract(root, {"z": 2}, form=tuple)) == "(s " * depth + "w" + ")" * depth


def test_shared_terms_stay_shared():
    term, nested = x, "x"
    for _ in range(200):
        term, nested = Expr("f", term, term), ("f", nested, nested)
    assert parse(nested) == term == parse(str(term))
    assert len(repr(term)) < 20_000
    assert len(pickle.dumps(term)) < 20_000
    egraph = EGraph()
    assert egraph.add(term) == egraph.add(nested)
    assert egraph.node_count == 201
    _, left, right = to_tuple(term)
    assert left is right
    with pytest.raises(eqsat.LimitError):
        to_text(term)
    with pytest.raises(eqsat.LimitError):
        egraph.search(term)
