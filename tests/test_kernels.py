"""Each tuned kernel gives exactly the steps of the plain engine."""

import random
from fractions import Fraction as F

import numpy as np
import oracle
import pytest

import exactbfly as xb
from exactbfly.elimination import kernels
from exactbfly.elimination.engine import by_rule, eliminate
from exactbfly.elimination.kernels.dense import Dense
from exactbfly.elimination.kernels.kronecker import Kronecker
from exactbfly.elimination.kernels.schur import Declined, run
from exactbfly.elimination.kernels.short import short_integers, short_steps
from exactbfly.elimination.kernels.sparse import Fractions, Integers, clear_denominators
from exactbfly.elimination.kernels.unscramble import kronecker_order
from exactbfly.elimination.rules import Rule

TINY = F(1, 10**40)
KERNELS = {
    "fractions": lambda A, rule: Fractions(A.entries),
    "integers": lambda A, rule: Integers(*clear_denominators(A.entries)),
    "dense": lambda A, rule: Dense(*clear_denominators(A.entries), rule),
    "dense without a guess": lambda A, rule: Dense(*clear_denominators(A.entries)),
    "dense with a wrong guess": lambda A, rule: Dense(*clear_denominators(A.entries), Rule("rook", "last-row-major")),
}


def trace(A, steps):
    result, value = [], A.field.expression
    try:
        for s in steps:
            lines = [
                {int(k): value(x) for k, x in zip(line.indices, line.entries()) if x} for line in (s.lower, s.upper)
            ]
            result.append(
                (
                    tuple(s.choice.tied),
                    s.choice.winners,
                    value(s.pivot),
                    lines,
                    A.field.magnitude_expression(s.peaks[0]),
                )
            )
    except xb.Breakdown as error:
        result.append(error.step)
    return result


def plain(A, rule):
    return trace(A, eliminate(A.entries, A.field, by_rule(A.field, rule)))


def hard_matrices(rng):
    m, n = rng.randint(3, 9), rng.randint(3, 9)
    signs = oracle.random_matrix(rng, m, n, (-1, 1))
    dense = oracle.random_matrix(rng, m, n, range(-99, 100))
    left, right = oracle.random_matrix(rng, m, 3, range(-5, 6)), oracle.random_matrix(rng, 3, n, range(-5, 6))
    low = [[sum(a * b for a, b in zip(row, col)) for col in zip(*right)] for row in left]
    yield from (signs, dense, low, oracle.random_matrix(rng, m, n))
    for A in (signs, low):
        yield [[x + TINY * rng.randint(-2, 2) for x in row] for row in A]
    for scale in (F(10) ** 400, F(10) ** -400):
        yield [[x * scale for x in row] for row in dense]
    yield [[x * F(10) ** rng.choice([-400, -310, -20, 0, 310]) for x in row] for row in dense]
    yield [[F(1, i + j + 1) for j in range(n + 6)] for i in range(m + 6)]


@pytest.mark.parametrize("kernel", KERNELS)
@pytest.mark.parametrize("pivot", oracle.PIVOTS)
def test_rational_kernels(kernel, pivot):
    rng = random.Random(kernel + pivot)
    for ties in oracle.TIES:
        for rows in hard_matrices(rng):
            A, rule = xb.matrix(rows), Rule(pivot, ties)
            assert trace(A, run(KERNELS[kernel](A, rule), rule)) == plain(A, rule)


@pytest.mark.parametrize("pivot", oracle.PIVOTS)
def test_kronecker_kernel(pivot):
    rng, finished = random.Random(pivot), 0
    pool = [F(1, 2), F(1, 2) + TINY, F(-2, 3), F(3, 2), 1 - TINY, 1, 0, F(1, 7), F(10) ** -400, F(10) ** 400, F(2, 7)]
    for trial in range(120):
        if trial % 3:
            A = xb.matrix(oracle.butterfly(rng.choices(pool, k=rng.randint(1, 4))))
        else:
            A = xb.matrix(oracle.kronecker([oracle.random_matrix(rng, 2, 2, range(-6, 7)) for _ in range(3)]))
        rule = Rule(pivot, rng.choice(oracle.TIES))
        try:
            found = trace(A, run(Kronecker(A.field, A.entries), rule))
        except Declined:
            continue
        assert found == plain(A, rule)
        finished += 1
    assert finished > 40


@pytest.mark.parametrize("angles", ["pi/5,pi/3,pi/12,pi/10", "1/3,1,-1/2,pi/8"])
def test_kronecker_kernel_over_other_fields(angles):
    A = xb.butterfly(angles=angles)
    assert trace(A, run(Kronecker(A.field, A.entries), Rule())) == plain(A, Rule())


def test_one_changed_entry_is_not_taken_for_a_kronecker_product():
    rows = oracle.butterfly(["1/2", "1/3", "1/4", "1/5"])
    for i in range(16):
        for j in range(16):
            changed = [list(row) for row in rows]
            changed[i][j] += TINY
            A = xb.matrix(changed)
            with pytest.raises(Declined):
                Kronecker(A.field, A.entries)


def test_automatic_choice(monkeypatch):
    used, rng = [], random.Random(0)
    monkeypatch.setattr(kernels, "run", lambda schur, *rest: used.append(type(schur)) or run(schur, *rest))
    butterfly = oracle.butterfly(["101/307", "409/503", "211/431", "223/701", "509/811"])
    cases = [
        (Kronecker, butterfly),
        (Kronecker, rng.sample(butterfly, 32)),
        (Integers, butterfly[:31]),
        (Dense, oracle.random_matrix(rng, 45, 45, range(-1000, 1001))),
        (Fractions, [[F(rng.randint(-99, 99), rng.randint(1, 10**6)) for _ in range(13)] for _ in range(13)]),
    ]
    for kernel, rows in cases:
        result, expected = xb.factor(rows), oracle.eliminate(rows)
        assert used[-1] is kernel
        assert (result.rows, result.cols, result.pivots) == (expected["rows"], expected["cols"], expected["pivots"])


def test_order_1024_is_certified_by_the_tuned_path(monkeypatch):
    monkeypatch.setattr(kernels, "eliminate", None)
    tangents = [F(9001 - 797 * k, 10007) for k in range(10)]
    growth = 1
    for t in tangents:
        growth *= 1 + t * t
    for order, verdict in ((tangents, "proved"), (random.Random(0).sample(tangents, 10), "refuted")):
        result = xb.certify(xb.butterfly(tan=order).entries)
        assert (result.verdict, result.growth) == (verdict, growth)


@pytest.mark.parametrize("ties", oracle.TIES)
@pytest.mark.parametrize("pivot", oracle.PIVOTS)
def test_short_integers_take_the_plain_steps(pivot, ties):
    rng, rule = random.Random(pivot + ties), Rule(pivot, ties)
    hadamard = xb.hadamard_build(12).tolist()
    matrices = [rng.sample(hadamard, 12), hadamard[:9], [row[:9] for row in hadamard], [hadamard[0]] * 12]
    for values in ((-1, 1), (0, 0, 0, 1, -1, F(1, 2)), (2**15 - 1, -(2**15), 181), (2**29, -(2**29) + 1, 3)):
        matrices += [oracle.random_matrix(rng, rng.randint(1, 13), rng.randint(1, 13), values) for _ in range(4)]
    for A in map(xb.matrix, matrices):
        assert trace(A, short_steps(*short_integers(A.entries), rule)) == plain(A, rule)


def test_short_integers_give_way_before_they_overflow():
    A = xb.matrix(oracle.random_matrix(random.Random(0), 41, 41, range(-999, 1000)))
    with pytest.raises(Declined):
        list(short_steps(*short_integers(A.entries), Rule()))
    assert xb.factor(A).pivots == oracle.eliminate(A.tolist())["pivots"]


@pytest.mark.parametrize("ties", oracle.TIES)
def test_a_scrambled_kronecker_product_is_recognised(ties):
    rng, rule = random.Random(ties), Rule("complete", ties)
    B = oracle.butterfly([F(9001, 10007), F(-3, 10009), F(20011, 7), F(5003, 10037)])
    rows, cols = rng.sample(range(16), 16), rng.sample(range(16), 16)
    A = xb.matrix([[B[i][j] for j in cols] for i in rows])
    given = kronecker_order(A.field, A.entries)
    assert trace(A, run(Kronecker(A.field, A.entries[np.ix_(*given)]), rule, given)) == plain(A, rule)
    B[5][9] += TINY
    assert xb.factor(B[::-1], ties=ties).pivots == oracle.eliminate(B[::-1], ties=ties)["pivots"]
