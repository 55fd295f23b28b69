"""Pasted literals against the real languages: a literal is read with its language's value, or it is refused.

EXACTBFLY_LITERALS sets the number of literals in each language, and EXACTBFLY_SEED gives other ones.
A fifth as many again are complex.
"""

import cmath
import os
import shutil
from fractions import Fraction
from typing import NamedTuple

import pytest
import sympy
from languages import LANGUAGES
from languages.generator import Literal

import exactbfly as xb

COUNT = int(os.environ.get("EXACTBFLY_LITERALS", "300"))
SEED = os.environ.get("EXACTBFLY_SEED", "0")
TOLERANCE = 1e-12
TRICKY_FLOOR = 1 / 3
LISTED = 40


class Reading(NamedTuple):
    literal: Literal
    theirs: list
    ours: list | Exception


def read(text, **options):
    try:
        return xb.matrix(text, **options).tolist()
    except Exception as error:
        return error


def same_entry(theirs, ours):
    if isinstance(theirs, Fraction):
        return theirs == ours if isinstance(ours, Fraction) else bool(ours.equals(sympy.Rational(theirs)))
    try:
        return cmath.isfinite(theirs) and cmath.isclose(theirs, complex(ours), rel_tol=TOLERANCE)
    except OverflowError:
        return False


def same(theirs, ours):
    return [len(row) for row in theirs] == [len(row) for row in ours] and all(
        same_entry(x, y) for their_row, our_row in zip(theirs, ours) for x, y in zip(their_row, our_row)
    )


def refused(reading):
    return isinstance(reading.ours, xb.InputError)


def right(reading):
    return not isinstance(reading.ours, Exception) and same(reading.theirs, reading.ours)


def wrong(readings):
    return [reading for reading in readings if not refused(reading) and not right(reading)]


def shown(rows):
    if not isinstance(rows, list):
        return repr(rows)
    return "; ".join(" ".join(str(x.real if isinstance(x, complex) and not x.imag else x) for x in row) for row in rows)


def fail_if_any(readings, fault):
    if readings:
        shortest = sorted(readings, key=lambda reading: len(reading.literal.text))[:LISTED]
        lines = [f"{x.literal.text!r}\n    theirs {shown(x.theirs)}\n    ours   {shown(x.ours)}" for x in shortest]
        pytest.fail("\n".join([f"{len(readings)} {fault}, with seed {SEED}; shortest first:", *lines]), pytrace=False)


def available(name):
    language = LANGUAGES[name]
    if language.program and not shutil.which(language.program):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{language.program} is not installed")
    return language


@pytest.fixture(scope="module", params=LANGUAGES)
def sample(request, tmp_path_factory):
    """A language, and its literals, each with the matrix that the language makes of it or None."""
    language = available(request.param)
    literals = language.grammar.literals(COUNT, f"{request.param} {SEED}")
    if language.complex_grammar:
        literals += language.complex_grammar.literals(COUNT // 5, f"complex {request.param} {SEED}")
    return language, list(zip(literals, language.run(literals, tmp_path_factory.mktemp(request.param))))


def readings_of(pairs, **options):
    return [Reading(literal, theirs, read(literal.text, **options)) for literal, theirs in pairs if theirs]


@pytest.fixture(scope="module")
def guessed(sample):
    return readings_of(sample[1])


@pytest.fixture(scope="module")
def told(sample):
    language, pairs = sample
    return readings_of(pairs, format=language.format)


def test_the_language_takes_every_ordinary_literal_and_most_tricky_ones(sample):
    _, pairs = sample
    fail_if_any([Reading(x, None, None) for x, theirs in pairs if x.ordinary and not theirs], "not valid")
    tricky = [theirs for literal, theirs in pairs if not literal.ordinary]
    assert sum(theirs is not None for theirs in tricky) >= 0.75 * len(tricky)


def test_nothing_is_misread(guessed):
    fail_if_any(wrong(guessed), "misread")


def test_nothing_is_misread_with_format(told):
    fail_if_any(wrong(told), "misread")


def test_ordinary_literals_are_read(guessed):
    fail_if_any([reading for reading in guessed if reading.literal.ordinary and refused(reading)], "refused")


def test_ordinary_literals_are_read_with_format(told):
    fail_if_any([reading for reading in told if reading.literal.ordinary and refused(reading)], "refused")


def test_enough_tricky_literals_are_read_with_format(told):
    tricky = [reading for reading in told if not reading.literal.ordinary]
    unread = [reading for reading in tricky if not right(reading)]
    if len(tricky) - len(unread) < TRICKY_FLOOR * len(tricky):
        fail_if_any(unread, f"of {len(tricky)} tricky literals not read")


def test_octave_reads_the_complex_matrices_that_we_write(tmp_path):
    sources = [
        "[[1 + 2*I, -I, 3], [I, -1/3 - 2*I/7, 0]]",
        "[[I/2, 1/2 - I/3], [0.1 + 1e-20*I, -2.5e30*I]]",
        "[[sqrt(2) - sqrt(3)*I/2, (1 + I)/(2 - pi*I)], [(1 - sqrt(5))*I, -(pi + I)^2]]",
        "[[exp(2*pi*I/5), exp(-I)], [conj(exp(pi*I/7)), abs(1 + 2*I)]]",
        "[[10^30 + I/3^40, (sqrt(10^20 + 1) - 10^10)*I], [1, 1 + CRootOf(x^3 - 3*x + 1, 1)*I]]",
        "[[1 + I], [-I]]",
    ]
    matrices = [xb.matrix(source) for source in sources]
    literals = [Literal(xb.write(A, format="matlab"), True, "A") for A in matrices]
    octave = available("octave").run(literals, tmp_path)
    readings = [Reading(x, theirs or [], A.tolist()) for x, theirs, A in zip(literals, octave, matrices)]
    fail_if_any(wrong(readings), "read otherwise by Octave")


@pytest.mark.parametrize(
    ("name", "broken", "text", "value", "misreading"),
    [
        ("octave", "A = [1 +* 2]", "A = [2^3^2 1/3; 1 2];", "64 1/3; 1 2", "512 1/3; 1 2"),
        ("pari", "A = [1 +* 2]", "A = Mat([1, 2 -1; 3, 4 -1]);", "1 1; 3 3", "1 2 -1; 3 4 -1"),
        ("maxima", "A: [1 +* 2];", "A: adjoint(matrix([1,2],[3,4]));", "4 -2; -3 1", "1 3; 2 4"),
        ("r", "A <- c(1 +* 2)", "A <- matrix(c(1, 2, 3, 0.1), 2)", "1 3; 2 1/10", "1 2; 3 1/10"),
        ("c", "int A[1][1] = {{1 +/ 2}};", "float A[1][2] = {{0.1, 1/2}};", "13421773/134217728 0", "1/10 0"),
        ("numpy", "A = [1 +* 2]", "A = 2*np.array([[100, 1]], dtype=np.int8)", "-56 2", "200 2"),
        ("sympy", "A = [1 +* 2]", "A = Matrix([[Rational(0.1)]])", f"{Fraction(0.1)}", "1/10"),
    ],
    ids=LANGUAGES,
)
def test_a_known_misreading_is_caught_after_a_parse_error(name, broken, text, value, misreading, tmp_path):
    literals = [Literal(broken, False, "A"), Literal(text, False, "A")]
    nothing, theirs = available(name).run(literals, tmp_path)
    good, bad = (
        Reading(literals[1], theirs, [[Fraction(x) for x in row.split()] for row in ours.split(";")])
        for ours in (value, misreading)
    )
    assert nothing is None
    assert wrong([good, bad]) == [bad]


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ([[0.1 + 0j]], [[Fraction(13421773, 134217728)]]),
        ([[1e-20 + 0j]], [[Fraction(0)]]),
        ([[Fraction(2**60 + 1)]], [[Fraction(2**60)]]),
        ([[Fraction(2**0.5)]], [[sympy.sqrt(2)]]),
        ([[1 + 3**0.5 * 1j]], [[Fraction(1)]]),
        ([[1 + 2j]], [[1 - 2 * sympy.I]]),
        ([[Fraction(1)]], [[1 + sympy.I]]),
        ([[complex("inf")]], [[Fraction(10**400)]]),
        ([[complex("nan")]], [[Fraction(0)]]),
        ([[Fraction(1), Fraction(1)]], [[Fraction(1)], [Fraction(1)]]),
        ([[Fraction(1)]], ValueError("a crash is not a refusal")),
    ],
)
def test_the_comparison_catches(theirs, ours):
    with pytest.raises(pytest.fail.Exception, match="1 misread"):
        fail_if_any(wrong([Reading(Literal("text", False, None), theirs, ours)]), "misread")
