"""Algebraic and transcendental entries."""

import random
from fractions import Fraction as F

import mpmath
import pytest
import sympy as sp

import exactbfly as xb
from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import to_sympy
from exactbfly.numbers.parser import parse

ATOMS = [
    "sqrt(2)",
    "sqrt(3)",
    "sqrt(1+sqrt(2))",
    "2**(1/3)",
    "cos(pi/7)",
    "tan(pi/5)",
    "sin(pi/12)",
    "CRootOf(x**3-x-1,0)",
]


def checked(result):
    verification = xb.verify(xb.certificate(result))
    assert verification.verdict == "proved", verification.reason
    return result


def test_known_algebraic_cases():
    assert xb.factor([["sqrt(2)", 2], [1, "sqrt(2)"]]).rank == 1
    assert xb.factor([["sqrt(3+2*sqrt(2))", 0], [0, "1+sqrt(2)"]]).ties == (2, 1)
    result = checked(xb.certify(angles="pi/4,pi/8"))
    assert (result.verdict, result.to_json()["growth"]) == ("proved", "8 - 4*sqrt(2)")
    assert xb.certify([["sqrt(2)-2", "1/2"]]).verdict == "proved"


def test_known_transcendental_case():
    result, half, third = checked(xb.certify(angles="1/2,1/3")), sp.S(1) / 2, sp.S(1) / 3
    assert result.verdict == "proved" and abs((result.growth - (sp.sec(half) * sp.sec(third)) ** 2).evalf(60)) < 1e-50
    assert xb.factor(angles="1/2,1/3").ties == (4, 1, 2, 1)


@pytest.mark.parametrize("extra", [[], ["pi", "tan(1)", "cos(1)", "exp(1/2)", "log(3)"]])
def test_signs_agree_with_mpmath_on_nearly_equal_numbers(extra):
    rng = random.Random(len(extra))
    for _ in range(25):
        a, b = rng.sample(ATOMS, 1) + rng.sample(extra or ATOMS, 1)
        text = f"({rng.randint(1, 9)}*{a} - {b}/{rng.randint(2, 9)})*({b} + 7)/({a} + 9)"
        value = sp.S(text).evalf(300)
        near = sp.Rational(str(value.evalf(rng.choice([5, 30, 90]))))
        result = checked(xb.certify([[text, near]]))
        if abs(value - near) > 1e-250:
            assert (result.verdict == "proved") == bool(abs(value) > abs(near))
        assert abs(sp.S(xb.factor([[text]]).to_json()["pivots"][0]).evalf(100) - value) < 1e-80


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("sqrt(5+2*sqrt(6))", "sqrt(2)+sqrt(3)"),
        ("4*cos(pi/5)", "1+sqrt(5)"),
        ("cos(pi/7)-cos(2*pi/7)+cos(3*pi/7)", "1/2"),
        ("(2**(1/3)-1)**(1/3)", "(1/9)**(1/3)-(2/9)**(1/3)+(4/9)**(1/3)"),
        ("CRootOf(x**4-10*x**2+1,3)", "sqrt(2)+sqrt(3)"),
        ("cot(pi/8)", "1+sqrt(2)"),
        ("sin(1)**2+cos(1)**2", "1"),
        ("tan(1+pi)", "-tan(-1)"),
        ("sin(pi/2-1)", "cos(1)"),
        ("sqrt(pi)**2*sqrt(2)", "pi*sqrt(8)/2"),
    ],
)
def test_hidden_ties_are_found(left, right):
    assert xb.factor([[left, right]]).ties == (2,)
    assert checked(xb.certify([[left, right]])).verdict == "proved"
    assert checked(xb.certify([[left, f"({right})*(1+1e-60)"]])).verdict == "refuted"


def test_sympy_algebraic_numbers():
    x = sp.Symbol("x")
    assert xb.factor(
        [[sp.GoldenRatio, sp.CRootOf(x**2 - x - 1, 1), sp.AlgebraicNumber(sp.sqrt(5) / 2 + sp.S.Half)]]
    ).ties == (3,)


def test_algebraic_elimination_agrees_with_sympy():
    rng = random.Random(3)
    A = sp.Matrix(4, 4, lambda i, j: rng.randint(-3, 3) + rng.randint(-2, 2) * sp.sqrt(rng.choice([2, 3])))
    r = xb.factor(A)
    assert (r.P.to_sympy() * A * r.Q.to_sympy() - r.L.to_sympy() * r.U.to_sympy()).expand().is_zero_matrix
    checked(xb.certify(A))


def test_equal_and_opposite_angles():
    assert xb.factor(angles="1/2,-1/2,1/2").ties == xb.factor(tan="1/2,-1/2,1/2").ties


def test_a_hidden_relation_is_undecided():
    tie = [["log(4)", "2*log(2)"]]
    result = xb.certify(tie)
    assert result.verdict == "undecided" and "precision" in result.reason
    with pytest.raises(xb.Undecided):
        xb.factor(tie)
    with pytest.raises(xb.InputError):
        xb.certificate(result)
    assert xb.ties(tie).verdict == "undecided"
    assert checked(xb.certify([[1, *tie[0]]])).verdict == "refuted"
    assert xb.certify([[9, *tie[0]]]).verdict == "proved"


@pytest.mark.parametrize(
    "entry", ["cos(pi/1009)", "cos(pi/10**30)", "2**(1/1000)", "+".join(f"sqrt({p})" for p in (2, 3, 5, 7, 11, 13, 17))]
)
def test_the_degree_limit_binds_only_where_a_field_is_needed(entry):
    assert xb.certify([[100, entry]]).verdict == "proved"
    with pytest.raises(xb.InputError, match="field_degree"):
        xb.ties([[100, entry]])


def test_the_degree_limit_can_be_raised():
    with xb.limits(field_degree=80):
        assert xb.ties([[1, "cos(pi/139)"]]).verdict == "proved"


@pytest.mark.parametrize(
    ("text", "value"),
    [("-2^2", -4), ("2^-1", F(1, 2)), ("2**3**2", 512), ("1//3", F(1, 3)),
     ("1.5D-1", F(3, 20)), ("−.5", F(-1, 2)),
     ("0x1.8p-1", F(3, 4)), ("1.5*^2", 150), ("Sqrt[9/4]", F(3, 2)), ("007", 7), ("1-2-3", -4), ("8/4/2", 1),
     ("|-3|", 3)],
)  # fmt: skip
def test_the_grammar(text, value):
    assert xb.matrix([[text]])[0, 0] == value


@pytest.mark.parametrize(
    "text",
    [
        "1 2",
        "1e",
        "1e+",
        "1..2",
        "1/2i",
        "1/2i",
        "1_0",
        "٣",
        "__import__('os')",
        "open(1)",
        "(1",
        "2^pi",
        "tan(pi/2)",
        "log(0)",
    ],
)
def test_the_grammar_refuses(text):
    with pytest.raises(xb.InputError):
        xb.matrix([[text]])


def test_fuzzed_text_is_refused_or_printed_faithfully():
    rng, parsed = random.Random(0), 0
    pieces = [*"1237+-*/^()()|.,e x", "pi", "sqrt(", "tan(", "**", "1e9", "0x", "√", "CRootOf(", "0"]
    for _ in range(20000):
        try:
            x = parse("".join(rng.choices(pieces, k=rng.randint(1, 9))))
        except xb.InputError:
            continue
        if len(text := ex.text(x)) < 60 and isinstance(x, ex.Node) and "e" not in text:
            parsed += 1
            values = [v.subs("x", 0.7).evalf() for v in (to_sympy(x), to_sympy(parse(text)), sp.S(text))]
            if all(v.is_number and v.is_finite for v in values):
                assert mpmath.almosteq(complex(values[0]), complex(values[1]), 1e-9)
                assert mpmath.almosteq(complex(values[0]), complex(values[2]), 1e-9)
    assert parsed > 200
