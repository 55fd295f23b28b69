"""Rounded elimination, the comparison with exact pivots, and audits."""

import math
import random
from fractions import Fraction as F

import flint
import ml_dtypes
import mpmath
import numpy as np
import oracle
import pytest
import scipy.linalg

import exactbfly as xb
from exactbfly.elimination.engine import by_rule, eliminate
from exactbfly.elimination.rules import Rule
from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.floats import Floats


@pytest.mark.parametrize("bits", [24, 53])
@pytest.mark.parametrize("pivot", oracle.PIVOTS)
@pytest.mark.parametrize("tol", [0, "1000*eps"])
def test_native_floats_mpmath_and_the_plain_engine_agree_bit_for_bit(bits, pivot, tol):
    for seed, ties in enumerate(oracle.TIES):
        A = xb.butterfly(random=4, seed=seed, family=("simple", "diagonal")[seed % 2])
        native, soft = (
            xb.factor_float(A, pivot, ties, precision=bits, tol=tol, arithmetic=a) for a in ("native", "mpmath")
        )
        assert native.U.dtype == (np.float32 if bits == 24 else np.float64) and native.tied == soft.tied
        assert (soft.L.astype(float) == native.L).all() and (soft.U.astype(float) == native.U).all()
        floats = Floats(bits, tol, native=False)
        steps = list(eliminate(A.rounded(floats), floats, by_rule(floats, Rule(pivot, ties))))
        assert [(s.choice.tied, float(s.pivot)) for s in steps] == list(zip(native.tied, native.pivots))


def test_rounding_is_correct():
    rng = random.Random(0)
    values = [
        F(rng.getrandbits(70) - 2**69, rng.getrandbits(60) + 1) * F(2) ** rng.choice([0, -1060, -1090, 900])
        for _ in range(500)
    ]
    values += [1 + F(k, 2**53) for k in range(8)] + [F(k, 2**1075) for k in range(6)]
    assert xb.matrix([values]).to_numpy()[0].tolist() == [float(x) for x in values]
    assert xb.matrix([[1 + F(1, 2**24) + F(1, 2**80)]]).to_numpy(np.float32)[0, 0] > 1  # no double rounding
    assert xb.matrix([[f"sqrt({k})" for k in (2, 3, 5, 6)]]).to_numpy()[0].tolist() == [
        math.sqrt(k) for k in (2, 3, 5, 6)
    ]
    with mpmath.workprec(300):
        cosine = mpmath.cos(1)
    assert xb.butterfly(angles="1").to_mpmath(300)[0, 0] == cosine
    with pytest.raises(xb.InputError, match="overflows"):
        xb.matrix([["1e400"]]).to_numpy()


def test_precision_is_restored():
    before = flint.ctx.prec, mpmath.mp.prec
    xb.compare(angles="1,pi/8", precision=200)
    xb.factor_float([[3, 1], [1, 2]], arithmetic="balls", precision=300)
    assert (flint.ctx.prec, mpmath.mp.prec) == before


def test_balls_enclose_the_exact_factors_and_never_prove_a_tie():
    rows = [[x / 7 for x in row] for row in oracle.random_matrix(random.Random(2), 7, 6, range(-999, 999))]
    exact, balls = xb.factor(rows), xb.factor_float(rows, arithmetic="balls")
    assert balls.swaps == exact.swaps
    for name in "LU":
        assert all(
            b.overlaps(x) for b, x in zip(getattr(balls, name).ravel(), getattr(exact, name).to_arb(500).entries())
        )
    with pytest.raises(xb.Undecided):
        xb.factor_float(tan="3/4,5/12", arithmetic="balls")


def test_known_comparison():
    result = xb.compare(tan="3/4,5/12,7/24")
    assert (result.first_divergence, result.cause, result.gap, result.input_rounding) == (4, "tie", 0, False)
    for tolerance in ({"tol": F(1000, 2**52)}, {"tol": "1000*eps"}, {"rtol": 1e-13}):
        assert xb.compare(tan="3/4,5/12,7/24", **tolerance).first_divergence is None


def test_misordered_by_input_rounding():
    result = xb.compare([[1, 0], [0, "1+1e-30"]])
    assert (result.cause, result.gap, result.input_rounding, result.tolerances) == (
        "misordered",
        F(1, 10**30),
        True,
        None,
    )
    assert [c.cause for c in xb.compare([[1, 0], [0, "1+1e-30"]], precision=[53, 200])] == ["misordered", None]


def test_a_wrong_rank_is_a_divergence():
    assert xb.compare([["0.1", "0.2", "0.3"], ["0.4", "0.5", "0.6"], ["0.7", "0.8", "0.9"]]).first_divergence == 2
    lost = xb.compare([[1, 1], [1, "1-1e-30"]], "none")
    assert (lost.first_divergence, lost.cause) == (1, "misordered") and "lost" in lost.explanation


@pytest.mark.parametrize("pivot", ["partial", "rook", "complete"])
@pytest.mark.parametrize("ties", oracle.TIES)
def test_the_range_of_tolerances_is_sharp(pivot, ties):
    rng, bounded = random.Random(pivot + ties), 0
    for _ in range(12):
        A = xb.matrix([[x / 3 for x in row] for row in oracle.random_matrix(rng, 6, 6, (-3, -1, 1, 2, 3))])

        def keeps(tol, A=A):
            return xb.factor_float(A, pivot, ties, tol=tol).swaps == xb.factor(A, pivot, ties).swaps

        result = xb.compare(A, pivot, ties)
        if result.tolerances is None:
            assert pivot == "rook" or not any(keeps(F(10) ** -k) for k in range(20))
            continue
        low, high = result.tolerances
        assert keeps(low) and keeps(10 if high is None else high - F(1, 10**40))
        if pivot != "rook":
            assert (low == 0 or not keeps(low - F(1, 10**40))) and (high is None or not keeps(high))
        bounded += high is not None
    assert bounded


def test_input_rounding_agrees_with_naive_elimination():
    for seed in range(10):
        result = xb.compare(random=3, seed=seed, family="scalar")
        naive = xb.factor(xb.butterfly(random=3, seed=seed, family="scalar").to_numpy()).swaps
        first = next((k for k in range(8) if naive[k] != result.exact.swaps[k]), None)
        assert result.first_divergence is None or result.input_divergence == first


def test_audits():
    A = np.random.default_rng(1).standard_normal((9, 9))
    for solver in (scipy.linalg.lu_factor(A), scipy.linalg.lapack.dgetc2(A), "lu_factor", "dgetc2"):
        assert xb.audit(A, solver=solver).verdict == "proved"
    assert xb.audit(A, "complete", solver="lu_factor").verdict == "refuted"
    assert xb.audit(tan="3/4,5/12,7/24", solver="dgetc2").verdict == "proved"  # another tie-break is still valid
    assert xb.audit([["1+1e-30", 0], [0, 1]], solver="dgetc2").step == 0
    with pytest.raises(xb.InputError, match="permutation"):
        xb.audit(A, rows=[0] * 9)


def test_the_record_matrix_of_order_13(shared):
    result = xb.compare(shared / "data/growth/n13_13p7697_B.txt")
    assert result.cause == "misordered" and 0 < result.gap < 1e-15 and result.float_growth < 13 < result.growth
    assert "misordered" in result.explanation and "rounded matrix" in result.explanation


def in_that_type(A, dtype, pivot):
    """Each operation is the library's own, on scalars. Returns L + U, the swaps, and the step that overflows."""
    A, swaps, n = A.astype(dtype), [], len(A)
    for k in range(n):
        places = [(i, j) for j in range(k, n if pivot == "complete" else k + 1) for i in range(k, n)]
        p, q = max(places, key=lambda place: abs(float(A[place]))) if pivot != "none" else (k, k)
        if A[p, q] == 0:
            return None
        swaps.append((p, q))
        A[[k, p]] = A[[p, k]]
        A[:, [k, q]] = A[:, [q, k]]
        for i in range(k + 1, n):
            A[i, k] = A[i, k] / A[k, k]
            for j in range(k + 1, n):
                A[i, j] = A[i, j] - A[i, k] * A[k, j]
        if not np.isfinite(A.astype(float)).all():
            return A, swaps, k
    return A, swaps, None


@pytest.mark.parametrize("pivot", ["none", "partial", "complete"])
@pytest.mark.parametrize(
    ("name", "dtype", "exponents"),
    [("binary16", np.float16, (-19, 0, 14)), ("bfloat16", ml_dtypes.bfloat16, (-128, 0, 126))],
)
def test_sixteen_bit_formats_agree_bit_for_bit(name, dtype, exponents, pivot):
    draw, overflows, subnormals = np.random.default_rng(16), 0, 0
    for exponent in exponents * 15:
        A = (draw.uniform(-3.9, 3.9, (6, 6)) * 2.0**exponent).astype(dtype).astype(float) + 0.0  # no -0
        with np.errstate(all="ignore"):
            expected = in_that_type(A, dtype, pivot)
        if expected is None:
            continue
        LU, swaps, overflow = expected
        result = xb.factor_float(A, pivot, precision=name)
        assert (result.arithmetic, list(result.swaps), result.overflow) == (name, swaps, overflow)
        assert np.triu(LU)[: len(swaps)].tobytes() == result.U.astype(dtype)[: len(swaps)].tobytes()
        assert np.array_equal(np.tril(LU, -1)[:, : len(swaps)].astype(float), np.tril(result.L, -1)[:, : len(swaps)])
        overflows += 0 if overflow is None else 1
        subnormals += np.count_nonzero((result.U != 0) & (np.abs(result.U) < float(ml_dtypes.finfo(dtype).tiny)))
    assert overflows > 0 and subnormals > 0


@pytest.mark.parametrize(("name", "dtype"), [("binary16", np.float16), ("bfloat16", ml_dtypes.bfloat16)])
def test_every_midpoint_of_a_sixteen_bit_format_is_rounded_to_even(name, dtype):
    with np.errstate(invalid="ignore"):
        values = np.arange(1 << 15, dtype=np.uint16).view(dtype).astype(float)
    values = values[np.isfinite(values)]
    midpoints = np.append((values[:-1] + values[1:]) / 2, 1.5 * values[-1] - values[-2] / 2)
    with np.errstate(over="ignore"):
        expected = midpoints.astype(np.float32).astype(dtype).astype(float)
    floats = Floats(name)
    assert [floats.round(to_rational(x)) for x in midpoints[:-1:37]] == expected[:-1:37].tolist()
    with np.errstate(all="ignore"):
        floats.narrow(midpoints)
    assert np.array_equal(midpoints, expected) and expected[-1] == np.inf


def test_the_step_that_overflows_is_named(cli):
    source = ["--gallery", "wilkinson:20", "--pivot", "partial", "--precision"]
    for command in ("factor", "compare"):
        assert cli(command, *source, "binary16", "--json").json["overflow"] == 15
        assert "overflow in step 16" in cli(command, *source, "binary16").out
        assert cli(command, *source, "bfloat16", "--json").json["overflow"] is None
    result = cli("factor", "--gallery", "wilkinson:130", "--pivot", "partial", "--precision", 24, "--json")
    assert (result.code, result.json["overflow"]) == (3, 127)
    assert xb.factor_float([["1e-4", 0], [100, 1]], "none", precision="binary16").overflow == 0
    assert xb.factor_float(gallery="wilkinson:20", pivot="partial", precision=11).growth == 2**19


@pytest.mark.parametrize("precision", [8, "bfloat16", "binary16"])
def test_the_threshold_for_nonzeros_keeps_true_entries_at_low_precision(precision):
    result = xb.compare(tan="3/4,5/12", precision=precision, tol="4*eps").to_json()
    assert result["float_nonzeros_above_threshold"] == result["nonzeros"]
