import itertools
import math
import random
from fractions import Fraction as F

import numpy as np
import oracle
import pytest
import scipy.stats
import sympy as sp

import exactbfly as xb
from exactbfly.butterflies.operations import specify
from exactbfly.butterflies.orderings import Reorderings
from proofs_checks.common import FAMILIES, angle_count, defined

TO_ANGLE = {"tan": sp.atan, "half_tan": lambda h: 2 * sp.atan(h), "angles": lambda a: a}


def numeric(M):
    return np.array(sp.Matrix(M).evalf(30), dtype=float)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    ("kind", "pool"),
    [
        ("tan", "1/2 -1/3 2 3/4 0 1"),
        ("tan", "sqrt(2)-1 1/2 -sqrt(3)"),
        ("half_tan", "1/2 -1/3 2 1 sqrt(2)"),
        ("angles", "pi/4 3*pi/8 -pi/6 pi/2 pi 5*pi/3"),
        ("angles", "1 -1 4 1+pi/4 pi/3"),
    ],
)
def test_families_match_their_definition_and_factor(family, kind, pool):
    rng = random.Random(family + pool)
    n = 2 if family == "diagonal" or "1+pi" in pool else 3
    values = rng.choices(pool.split(), k=angle_count(family, n))
    expected = numeric(defined(family, n, [TO_ANGLE[kind](sp.S(v)).evalf(30) for v in values]))
    source = {kind: values, "family": family}
    B = xb.butterfly(**source)
    assert np.allclose(B.to_numpy(), expected) and np.allclose(numeric(B.to_sympy()), expected)
    assert np.allclose(numeric(xb.butterfly_apply(range(2**n), **source)).ravel(), expected @ np.arange(2**n))
    result = xb.factor(B)
    L, U = (numeric(sp.S(result.to_json(True)[name])) for name in "LU")
    assert np.allclose(L @ U, expected[np.ix_(result.rows, result.cols)])
    rounded = xb.factor_float(B, precision=200, tol="1e-50")
    assert (rounded.rows, rounded.cols, rounded.ties) == (result.rows, result.cols, result.ties)
    assert math.isclose(result.growth_inf, rounded.growth_inf)
    verification = xb.verify(xb.certificate(xb.certify(B)))
    assert verification.verdict == "proved", verification.reason


def test_known_butterflies():
    assert (xb.certify(tan="1/2,1/3").verdict, xb.certify(tan="1/2,1/3").growth) == ("proved", F(25, 18))
    result = xb.certify(tan="1/3,1/2")
    assert (result.witness.step, result.witness.row, result.witness.col, result.growth) == (1, 2, 2, F(25, 18))
    result = xb.factor(tan="3/4,5/12")
    assert (result.pivots, result.ties) == ((F(48, 65), F(15, 13), F(13, 15), F(65, 48)), (4, 1, 2, 1))


def test_shuffles_reorder_factors_of_any_size():
    factors = [np.arange(k * k).reshape(k, k) + 1 for k in (2, 3, 4)]
    K = np.kron(factors[2], np.kron(factors[1], factors[0]))
    assert xb.kron(*factors[::-1]).tolist() == K.tolist()
    for order in itertools.permutations(range(3)):
        p = xb.perfect_shuffle(order, (2, 3, 4))
        assert (K[np.ix_(p, p)] == np.kron(factors[order[2]], np.kron(factors[order[1]], factors[order[0]]))).all()


def test_random_angles_are_seeded_and_uniform():
    assert xb.butterfly(random=2, seed=5).tolist() == xb.butterfly(random=2, seed=5).tolist()
    angles = [math.atan2(*xb.butterfly(random=1, seed=seed).tolist()[0][::-1]) for seed in range(1500)]
    assert scipy.stats.kstest(angles, scipy.stats.uniform(-math.pi, 2 * math.pi).cdf).pvalue > 0.01


@pytest.mark.parametrize("typed", ["π/4, 3pi/8", "Pi/4 ,3*Pi/2^3", "[pi/4; 3 π / 8]", "-7pi/4,3*pi/8", "pi/4,0.375pi"])
def test_typed_angles(typed):
    assert (xb.butterfly(angles=typed).to_numpy() == xb.butterfly(angles="pi/4,3*pi/8").to_numpy()).all()


@pytest.mark.parametrize(
    "source",
    [
        {"tan": "1/2,1/3", "family": "scalar"},
        {"tan": "1/2,,1/3"},
        {"tan": "1/2 -1/3"},
        {"tan": ""},
        {"tan": "1", "angles": "1"},
        {"tan": "1", "seed": 1},
        {"angles": "1/2pi"},
        {"angles": "t", "where": "0<t"},
        {"random": 40},
        {"random": 0},
        {"tan": [1] * 40},
    ],
)
def test_bad_butterflies(source):
    with pytest.raises(xb.InputError):
        xb.butterfly(**source)


def test_orderings_agree_with_naive_elimination():
    tangents = [F(4, 5), F(-5, 3), F(2, 5), F(5)]
    sizes = [min(abs(t), 1 / abs(t)) for t in tangents]
    expected = {}
    for order in itertools.permutations(range(4)):
        cols = oracle.eliminate(oracle.butterfly([tangents[k] for k in order]))["cols"]
        shuffle = xb.perfect_shuffle(sorted(range(4), key=lambda place: -sizes[order[place]]))
        if cols != shuffle:
            expected[order] = next(k for k in range(16) if cols[k] != shuffle[k])
    assert len(expected) == 2
    assert xb.orderings(tan=tangents).departures == expected
    assert xb.orderings(tan="t1,-1/t2,t3,1/t4", where="0<t4<t3<t2<t1<1").departures == expected


def test_table_1_on_the_region_is_the_table_at_a_point():
    region = xb.orderings(tan="t1,t2,t3,t4,t5", where="0<t5<t4<t3<t2<t1<1")
    assert region.departures == xb.orderings(tan="5/6,4/6,3/6,2/6,1/6").departures and len(region.departures) == 36
    with pytest.raises(xb.InputError, match="one value"):
        xb.orderings(tan="1/2,2")
    with pytest.raises(xb.Undecided):
        xb.orderings(tan="t1,t2", where="0<t1<1,0<t2<1")


def test_orderings_of_eight_angles_agree_with_elimination():
    tangents = [f"{k}/9" for k in range(8, 0, -1)]
    angles = Reorderings(specify(tan=tangents), None)
    for ordering in ((1, 0, 2, 3, 4, 5, 7, 6), (5, 2, 7, 0, 3, 6, 1, 4)):
        run = xb.factor(tan=[tangents[k] for k in ordering])
        shuffle = xb.perfect_shuffle(sorted(range(8), key=ordering.__getitem__))
        departures = [k for k, j in enumerate(shuffle) if (run.rows[k], run.cols[k]) != (j, j)]
        assert angles.departure(ordering) == min(departures, default=None)
