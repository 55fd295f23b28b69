"""Complex elimination against a naive one: at points, in cyclotomic fields, and on regions."""

import random
from fractions import Fraction as F

import complex_oracle as naive
import mpmath
import oracle
import pytest
import sympy as sp
from complex_oracle import MAGNITUDES, ONE, ZERO, Pair, adjoint, pair, times
from effort import counts
from symmetric_oracle import RULES as SYMMETRIC_RULES
from symmetric_oracle import Stuck

import exactbfly as xb

SEARCHING = ["partial", "rook", "complete", "scaled", F(1, 2), F(5, 7)]
RULES = ["none", *SEARCHING]
TINY = F(1, 10**30)
UNITS = [pair(1), pair(-1), pair(0, 1), pair(0, -1)]
FIVES = [pair(5), pair(3, 4), pair(4, -3), pair(0, 5), pair(-3, 4)]
POOLS = [
    [*UNITS, ZERO],
    [*UNITS, pair(1, 1), pair(1, -1), pair(2), ZERO, ZERO],
    [*FIVES, pair(7), pair(2, -3), pair(F(5, 2)), pair(F(3, 2), 2), ZERO, *UNITS[1:3]],
    [*FIVES, pair(3 + TINY, 4), pair(4, TINY - 3), pair(5 - TINY), pair(TINY, 5), pair(7 + TINY), ZERO],
    [ZERO] * 6 + FIVES[:3],
]
each_magnitude = pytest.mark.parametrize("magnitude", MAGNITUDES)


def named(rule, magnitude):
    pivot = {"pivot": "threshold", "threshold": rule} if isinstance(rule, F) else {"pivot": rule}
    return pivot | {"magnitude": magnitude}


def drawn(rng, m, n, pool):
    return [[rng.choice(pool) for _ in range(n)] for _ in range(m)]


def matrices(seed, count, most):
    """One in four is a product through a narrower matrix, and so is singular."""
    rng = random.Random(str(seed))
    for _ in range(count):
        m, n, pool = rng.randint(1, most), rng.randint(2, most), rng.choice(POOLS)
        inner = max(1, min(m, n) - 1)
        is_singular = rng.random() < 0.25
        yield (
            times(drawn(rng, m, inner, POOLS[0]), drawn(rng, inner, n, pool)) if is_singular else drawn(rng, m, n, pool)
        )


def texts(A):
    return [[str(x) for x in row] for row in A]


def read(x):
    return pair(*(F(part.p, part.q) for part in sp.S(x).as_real_imag()))


def pairs(matrix):
    return [[read(x) for x in row] for row in matrix.tolist()]


def squared(x):
    return None if x is None else read(sp.expand(sp.S(x) ** 2)).re


def is_certified(result):
    return xb.verify(xb.certificate(result)).verdict == "proved"


def path_of(run):
    return {key: getattr(run, key) for key in ("rows", "cols", "ties", "rank")}


def check_run(A, rule, magnitude, ties):
    expected = naive.eliminate(A, rule, magnitude, ties)
    if isinstance(expected, int):
        with pytest.raises(xb.Breakdown) as caught:
            xb.factor(texts(A), ties=ties, **named(rule, magnitude))
        assert caught.value.step == expected
        return None
    run = xb.factor(texts(A), ties=ties, **named(rule, magnitude))
    assert path_of(run) | {"pivots": [*map(read, run.pivots)], "growth": squared(run.growth)} == expected
    assert times(pairs(run.L), pairs(run.U)) == [[A[i][j] for j in run.cols] for i in run.rows]
    return run


def check_witness(witness, A, rule, magnitude):
    """It is at the first bad step, in a place that the rule searches, and beats the pivot there."""
    (k, S), i, j, size = naive.first_fault(A, rule, magnitude), witness.row, witness.col, MAGNITUDES[magnitude]
    assert witness.step == k and min(i, j) >= k and (read(witness.pivot), read(witness.entry)) == (S[k][k], S[i][j])
    assert not S[k][k] or rule == "complete" or (j == k and rule != "none") or (i == k and rule == "rook")
    pivot, entry = size(S[k][k]), size(S[i][j])
    if rule == "scaled" and pivot:
        pivot, entry = pivot / max(map(size, A[k])), entry / max(map(size, A[i]))
    assert entry * (rule**2 if isinstance(rule, F) else 1) > pivot


def check_verdict(A, rule, magnitude):
    result = xb.certify(texts(A), **named(rule, magnitude))
    if naive.first_fault(A, rule, magnitude):
        assert result.verdict == "refuted"
        check_witness(result.witness, A, rule, magnitude)
    else:
        assert (result.verdict, squared(result.growth)) == ("proved", naive.eliminate(A, rule, magnitude)["growth"])
    assert is_certified(result)


@each_magnitude
@pytest.mark.parametrize("rule", RULES, ids=str)
@counts(5, 100)
def test_runs_verdicts_and_certificates(rule, magnitude, count):
    for A in matrices((rule, magnitude), count, 4):
        runs = [check_run(A, rule, magnitude, ties) for ties in oracle.TIES]
        check_verdict(A, rule, magnitude)
        if run := runs[-1]:
            check_verdict([[A[i][j] for j in run.cols] for i in run.rows], rule, magnitude)


@each_magnitude
@counts(3, 42)
def test_large_matrices(magnitude, count):
    rng = random.Random(magnitude)
    for k in range(count):
        rule, pool = RULES[(k + 1 + 3 * (magnitude == "abs1")) % len(RULES)], POOLS[(0, 4, 1, 2, 3)[k % 5]]
        A = drawn(rng, rng.randint(12, 14), rng.randint(12, 14), pool)
        if k % 2:
            A[7] = [x * UNITS[2] for x in A[2]]
            A = [[ZERO, *row[1:]] for row in A]
        if run := check_run(A, rule, magnitude, rng.choice(oracle.TIES)):
            check_verdict([[A[i][j] for j in run.cols] for i in run.rows] if k % 3 else A, rule, magnitude)


def growth_range(runs):
    growths = [max(peaks) / peaks[0] for _, peaks in runs if peaks] or [None]
    return min(growths), max(growths)


@each_magnitude
@pytest.mark.parametrize("rule", SEARCHING, ids=str)
@counts(4, 80)
def test_every_valid_run(rule, magnitude, count):
    for A in matrices((rule, magnitude, "ties"), count, 3 if count < 10 else 4):
        runs, result = list(naive.all_runs(A, rule, magnitude)), xb.ties(texts(A), **named(rule, magnitude))
        patterns = {tuple(map(squared, pattern)) for pattern in result.patterns}
        assert (result.paths, patterns) == (len(runs), {pivots for pivots, _ in runs})
        assert (squared(result.growth_min), squared(result.growth_max)) == growth_range(runs)
        assert squared(xb.ties(texts(A), extremes=True, **named(rule, magnitude)).growth_max) == growth_range(runs)[1]
        assert is_certified(result)


@each_magnitude
@counts(12, 300)
def test_solves(magnitude, count):
    rng = random.Random(magnitude)
    for A in matrices(magnitude, count, 4):
        b = times(A, drawn(rng, len(A[0]), 1, FIVES)) if rng.random() < 0.6 else drawn(rng, len(A), 1, FIVES)
        rank, wider = (naive.eliminate(X, "complete")["rank"] for X in (A, [row + y for row, y in zip(A, b)]))
        result = xb.solve(texts(A), [str(y) for (y,) in b], **named(rng.choice(SEARCHING), magnitude))
        assert result.rank == rank and (result.x is not None) == (wider == rank == len(A[0]))
        assert ("infinitely many" in repr(result)) == (wider == rank < len(A[0]))
        assert result.x is None or times(A, [[read(x)] for x in result.x]) == b


# Hermitian matrices


def hermitian(rng, n):
    """Some have a low rank. 3.2 and 3.21 lie on either side of 5 alpha, and 4.48 and 4.49 of 7 alpha."""
    if rng.random() < 0.25:
        B = drawn(rng, n, max(1, n - 2), POOLS[1])
        signs = [rng.choice([ONE, ONE, pair(-1)]) for _ in B[0]]
        return times([[x * sign for x, sign in zip(row, signs)] for row in B], adjoint(B))
    X, diagonal = drawn(rng, n, n, rng.choice(POOLS)), [0, 0, 0, 1, -1, 5, -5, "3.2", "-3.21", "4.48", "4.49"]
    return [[*X[i][:i], pair(rng.choice(diagonal)), *adjoint(X)[i][i + 1 :]] for i in range(n)]


@each_magnitude
@pytest.mark.parametrize("rule", SYMMETRIC_RULES)
@counts(8, 200)
def test_hermitian_runs(rule, magnitude, count):
    rng = random.Random(rule + magnitude)
    for k in range(count):
        A = hermitian(rng, 12 if k % 50 == 49 else rng.randint(2, 5))
        try:
            expected = naive.ldl(A, rule, magnitude)
        except Stuck:
            with pytest.raises(xb.Breakdown):
                xb.ldl(texts(A), rule, magnitude=magnitude)
            continue
        run = xb.ldl(texts(A), rule, magnitude=magnitude)
        L, D = pairs(run.L), pairs(run.D)
        assert (run.rows, run.blocks, L, D, squared(run.growth)) == expected
        assert times(times(L, D), adjoint(L)) == [[A[i][j] for j in run.rows] for i in run.rows]
        assert tuple(run.inertia) == naive.inertia(A) and is_certified(run)
        assert run.is_semidefinite == (run.negative_vector is None) == (run.inertia.negative == 0)
        if not run.is_semidefinite:
            v = [[read(x)] for x in run.negative_vector]
            assert times(adjoint(v), times(A, v))[0][0].re < 0


# Cyclotomic fields


def is_near(x, *parts):
    with mpmath.workdps(60):
        found = (mpmath.mpf(part) for part in sp.N(x, 60, chop=1e-55).as_real_imag())
        return all(abs(a - b.value()) < 1e-45 for a, b in zip(found, parts))


@pytest.mark.parametrize("order", [3, 5, 8, 12])
@counts(2, 48)
def test_roots_of_unity(order, count):
    rng = random.Random(order)
    for k in range(count):
        rule, magnitude = rng.choice(SEARCHING), list(MAGNITUDES)[k % 2]
        n, factors = rng.randint(2, 3), [1, 1, 1, 1, 1, 1, 0, 2, 1 + TINY * (k % 3 == 2)]
        terms = [[(rng.choice(factors), rng.randrange(order)) for _ in range(n)] for _ in range(3)]
        terms[0][0] = (1, 1)
        given = [[f"({c})*exp(2*pi*I*{power}/{order})" for c, power in row] for row in terms]
        A = [[Pair(z.re * c, z.im * c) for c, p in row for z in [naive.root_of_unity(p, order)]] for row in terms]
        options, ties = named(rule, magnitude), rng.choice(oracle.TIES)
        run, expected = xb.factor(given, ties=ties, **options), naive.eliminate(A, rule, magnitude, ties)
        assert path_of(run).items() <= expected.items() and is_near(run.growth**2, expected["growth"])
        assert all(is_near(x, z.re, z.im) for x, z in zip(run.pivots, expected["pivots"]))
        verdict, fault = xb.certify(given, **options), naive.first_fault(A, rule, magnitude)
        assert (
            (verdict.verdict == "refuted" and verdict.witness.step == fault[0])
            if fault
            else verdict.verdict == "proved"
        )
        result, runs = xb.ties(given, **options), list(naive.all_runs(A, rule, magnitude))
        assert (result.paths, len(result.patterns)) == (len(runs), len({pivots for pivots, _ in runs}))
        assert all(is_near(x**2, y) for x, y in zip((result.growth_min, result.growth_max), growth_range(runs)))
        assert is_certified(verdict) and is_certified(result)


# Regions

ENTRIES = ["t", "t*I", "1 + t*I", "t + I", "(1 - t)*I", "t - t*I", "1", "I", "1 + I", "2", "0"]


def holds(relation, t):
    sides = relation.split("==")
    return bool((sp.Eq(*map(sp.S, sides)) if len(sides) == 2 else sp.S(relation)).subs("t", t))


def at(family, t):
    return [[read(sp.S(x).subs("t", t)) for x in row] for row in family]


@each_magnitude
@pytest.mark.parametrize("rule", SEARCHING[:5], ids=str)
@counts(1, 20)
def test_families_agree_with_their_points(rule, magnitude, count):
    rng, options = random.Random(f"{rule} {magnitude}"), named(rule, magnitude)
    for _ in range(count):
        family, low = drawn(rng, *rng.choice([(2, 2), (3, 2), (2, 3)]), ENTRIES), rng.choice([-1, 0])
        family[0][0], where = rng.choice(["1 + t*I", "t + 2*I", "3 + t*I"]), f"{low} <= t <= {low + 2}"
        cases, verdict = xb.cases(family, where=where, **options), xb.certify(family, where=where, **options)
        assert cases.verdict == "proved"
        for t in (low + F(k, 4) for k in range(9)):
            A = at(family, t)
            run = naive.eliminate(A, rule, magnitude)
            (case,) = (case for case in cases.cases if all(holds(relation, t) for relation in case.where))
            assert (case.rows, case.cols, case.rank) == (run["rows"], run["cols"], run["rank"])
            assert squared(sp.S(case.growth).subs("t", t)) == run["growth"]
            if verdict.verdict == "proved":
                assert not naive.first_fault(A, rule, magnitude)
                assert verdict.growth is None or squared(sp.S(verdict.growth).subs("t", t)) == run["growth"]
        if verdict.verdict == "refuted" and isinstance(t := verdict.witness.point["t"], F):
            assert low <= t <= low + 2
            check_witness(verdict.witness, at(family, t), rule, magnitude)
        assert is_certified(verdict) and is_certified(cases)
