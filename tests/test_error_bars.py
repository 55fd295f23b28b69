"""Matrices with error bars, against naive elimination in Fractions at corners and at random points of the box."""

import copy
import itertools
import random
from collections import Counter
from fractions import Fraction

import oracle
import pytest
import weighted_oracle

import exactbfly as xb

RULES = ("none", "partial", "rook", "complete", "threshold:1/2")
ORDER_4 = [[10, 3, -2, 4], [2, -8, 1, 3], [-3, 2, 7, 1], [1, 4, -2, 3]]
ORDER_5 = [[20, 3, -2, 4, 1], [2, -16, 1, 3, -2], [-3, 2, 12, 1, 2], [1, 4, -2, 9, 1], [2, -1, 3, 1, 4]]
NAMES = "abcdfghjkm"  # with ten symbols, a proof by intervals is not followed by one by polynomials


def value(text, point):
    """Python evaluates the formula, in Fractions."""
    tokens = ("".join(run) for _, run in itertools.groupby(text, key=str.isalnum))
    return eval("".join(f"F({x})" if x.isdigit() else x for x in tokens), {"F": Fraction}, dict(point))


def at(entries, point):
    return [[value(text, point) for text in row] for row in entries]


def threshold_of(rule):
    return Fraction(rule.partition(":")[2] or 1)


def is_searched(rule, k, i, j):
    return {"none": False, "complete": True, "rook": k in (i, j)}.get(rule, j == k)


def growth_if_pivoted(A, rule):
    """None if it is not pivoted. A zero pivot is valid only in a zero block."""
    peaks = []
    for k in range(min(len(A), len(A[0]))):
        sizes = {(i, j): abs(A[i][j]) for i, j in oracle.block(A, k)}
        if not any(sizes.values()):
            break
        rivals = [size for (i, j), size in sizes.items() if is_searched(rule, k, i, j)]
        if not sizes[k, k] or sizes[k, k] < threshold_of(rule) * max(rivals, default=0):
            return None
        peaks.append(max(sizes.values()))
        A = oracle.step(A, k, k, k)
    return max(peaks) / peaks[0] if peaks else Fraction(1)


def growth_of_a_run(A, rule):
    if rule.startswith("threshold"):
        return weighted_oracle.eliminate(A, threshold_of(rule))[3]
    return oracle.eliminate(A, rule)["growth"]


def conditions(box, relation="<="):
    return [f"{low} {relation} {name} {relation} {high}" for name, (low, high) in box.items()]


def points(rng, box, count, is_open=False):
    """Corners and inner points, in turn."""
    ends = (Fraction(1, 10**9), 1 - Fraction(1, 10**9)) if is_open else (0, 1)
    for k in range(count):
        shares = (Fraction(rng.randint(1, 63), 64) if k % 2 else rng.choice(ends) for _ in box)
        yield {name: low + share * (high - low) for (name, (low, high)), share in zip(box.items(), shares)}


def with_own_bars(A, radius):
    entries = [[f"{x} + e{i}{j}" for j, x in enumerate(row)] for i, row in enumerate(A)]
    return entries, {f"e{i}{j}": (-radius, radius) for i, j in oracle.block(A, 0)}


def checked(entries, rule, box, is_open=False):
    """The result of certify, once the oracle and the checker have agreed with it."""
    with xb.limits(subdivisions=60):
        result = xb.certify(entries, rule, where=", ".join(conditions(box, "<" if is_open else "<=")))
    if result.verdict == "undecided":
        return result
    assert xb.verify(xb.certificate(result)).verdict == "proved"
    if result.verdict == "refuted":
        w = result.witness
        for name, (low, high) in box.items():
            assert low < w.point[name] < high if is_open else low <= w.point[name] <= high
        A = at(entries, w.point)
        assert growth_if_pivoted(A, rule) is None
        for k in range(w.step):
            A = oracle.step(A, k, k, k)
        assert (w.entry, w.pivot) == (A[w.row][w.col], A[w.step][w.step])
        assert abs(w.entry) * threshold_of(rule) > abs(w.pivot)
        assert not w.pivot or is_searched(rule, w.step, w.row, w.col)
        return result
    low, high = result.growth_between
    assert result.growth == (1 if high == 1 else None)
    for point in points(random.Random(0), box, 8, is_open):
        A = at(entries, point)
        growth = growth_if_pivoted(A, rule)
        assert growth is not None and low <= growth <= high
        assert growth == growth_of_a_run(A, rule)
    return result


def random_problem(rng, rule):
    """Pivoted at zero. Its entries share 17 symbols, which is too many for a second try by polynomials."""
    m, n = rng.choice([(2, 2), (3, 3), (3, 3), (2, 4), (4, 2), (3, 4), (4, 3), (1, 4), (4, 1)])
    while True:
        A = [[Fraction(rng.randint(-899, 899), 100) + 6 * (i == j < 2) for j in range(n)] for i in range(m)]
        if A[0][0] and growth_if_pivoted(A, rule):
            break
    names = [f"e{k}" for k in range(17)]
    shapes = ("{0}", "{0} - {1}", "2*{0} + {1}*{2}", "{0}**2 - {1}", "({0} - {1})**3 + {2}", "{0}*(1 + {1})/3")
    entries = [[f"{x} + {rng.choice(shapes).format(*rng.sample(names, 3))}" for x in row] for row in A]
    return entries, {name: (-Fraction(rng.randint(0, 2)), Fraction(rng.randint(1, 2))) for name in names}


def shrunk(box, radius):
    return {name: (low * radius, high * radius) for name, (low, high) in box.items()}


@pytest.mark.parametrize("rule", RULES)
def test_radii_that_close_in_on_the_critical_one(rule):
    rng, seen = random.Random(rule), Counter()
    for k in range(3):
        (entries, box), low, high = random_problem(rng, rule), Fraction(0), Fraction(1)
        for _ in range(6):
            radius = (low + high) / 2
            verdict = checked(entries, rule, shrunk(box, radius), is_open=k == 1).verdict
            low, high = (radius, high) if verdict == "proved" else (low, radius)
            seen[verdict] += 1
    assert seen["proved"] and (seen["refuted"] or rule == "none")


@pytest.mark.parametrize("A", [ORDER_4, ORDER_5], ids=["order 4", "order 5"])
def test_a_bar_on_every_entry(A):
    entries, box = with_own_bars(A, Fraction(1, 100))
    result = xb.certify(entries, where=", ".join(f"|{name}|<=1/100" for name in box))
    certificate = xb.certificate(result)
    assert (result.verdict, result.growth, certificate["version"]) == ("proved", 1, 5)
    assert xb.verify(certificate).verdict == "proved"
    assert checked(entries, "complete", box).verdict == "proved"
    assert checked(entries, "complete", shrunk(box, 200)).verdict == "refuted"


def subdivided():
    box = dict.fromkeys(NAMES, (Fraction(0), Fraction(1)))
    entries = [["1", "1/2"], ["7*a*(1 - a)**2*9/10 + (b + c + d + f + g + h + j + k + m)/1000", "-1"]]
    return entries, box, checked(entries, "partial", box)


def test_a_box_that_must_be_cut():
    *_, result = subdivided()
    certificate = xb.certificate(result)
    cuts = certificate["proof"]["boxes"]
    assert result.verdict == "proved" and "a" in cuts and result.growth_between[1] > 1
    for k in range(len(cuts)):  # neither is a tree
        for wrong in (cuts[:k] + cuts[k + 1 :], [*cuts[:k], "a", *cuts[k:]], [*cuts[:k], None, *cuts[k:]]):
            assert xb.verify(certificate | {"proof": {"boxes": wrong}}).verdict == "rejected"
    assert xb.verify(certificate | {"proof": {"boxes": [None]}}).verdict == "rejected"


def test_a_failure_inside_the_box_is_found():
    """The matrix is pivoted at the centre and at every corner."""
    entries = [["1", "1/2"], ["7*a*(1 - a)**2 + (b + c + d + f + g + h + j + k + m)/1000", "-1"]]
    assert checked(entries, "partial", dict.fromkeys(NAMES, (Fraction(0), Fraction(1)))).verdict == "refuted"


def random_cuts(rng, names, depth):
    if depth == 0 or rng.random() < 0.3:
        return [None]
    return [rng.choice(names), *random_cuts(rng, names, depth - 1), *random_cuts(rng, names, depth - 1)]


@pytest.mark.parametrize("rule", RULES)
def test_a_mutated_certificate_is_rejected_if_it_is_false(rule):
    rng, false = random.Random(f"mutants of {rule}"), Counter()
    for _ in range(3):
        entries, box = random_problem(rng, rule)
        while (result := checked(entries, rule, box := shrunk(box, Fraction(1, 4)))).verdict != "proved":
            assert box["e0"][1] > Fraction(1, 10**4), "the problem has a tie"
        original = xb.certificate(result)
        for change in ("wider", "entry", "growth") * 3:
            certificate, region = copy.deepcopy(original), box
            claim, (low, high) = certificate["claim"], result.growth_between
            if change == "wider":
                region = shrunk(box, rng.choice([2, 4, 16]))
                claim["where"] = conditions(region)
            elif change == "entry":
                row = rng.choice(claim["matrix"]["entries"])
                row[rng.randrange(len(row))] += rng.choice([" + 2", " - 7", " + 40*e0", " + 99*e1**2"])
            else:
                middle = (low + high) / 2
                low, high = rng.choice([(low, middle), (middle, high), (middle + Fraction(1, 10**9), high + 1)])
                claim.pop("growth", None)
                claim["growth_between"] = [str(low), str(high)]
            certificate["proof"]["boxes"] = random_cuts(rng, list(box), 2)
            growths = (growth_if_pivoted(at(claim["matrix"]["entries"], x), rule) for x in points(rng, region, 8))
            if any(growth is None or not low <= growth <= high for growth in growths):
                false[change] += 1
                assert xb.verify(certificate).verdict == "rejected"
    assert len(false) == 3


def forged(entries, where=("-1 <= a <= 1",), cuts=(None,), **keys):
    claim = {"kind": "pivoted", "matrix": {"entries": entries}, "symbols": ["a"], "where": list(where)}
    claim |= {"pivot": "complete"} | keys
    return {"format": "exactbfly-certificate", "version": 5, "claim": claim, "proof": {"boxes": list(cuts)}}


SOUND = [["4", "a"], ["a", "2"]]
FALSE_CLAIMS = {
    "no upper end": forged(SOUND, ["-1 <= a"]),
    "an end that moves": forged(SOUND, ["-1 <= a <= a + 1"]),
    "an end that is the symbol": forged(SOUND, ["-1 <= a <= a"]),
    "a multiple of the symbol": forged(SOUND, ["-1 <= a/9 <= 1"]),
    "a falling chain": forged(SOUND, ["9 >= a >= -1"]),
    "two lower ends": forged(SOUND, ["-1 <= a", "a >= 1"]),
    "an equation": forged(SOUND, ["-1 <= a", "9 == a"]),
    "an empty region": forged(SOUND, ["1 < a < 1"]),
    "an end with a power": forged(SOUND, ["-3**2 <= a <= 1"]),
    "a zero pivot": forged([["a", "1"], ["1", "1"]], ["0 <= a <= 1"], pivot="none"),
    "a zero pivot in the last row": forged([["a", "1"]], pivot="partial"),
    "a zero pivot in the last column": forged([["a"], ["1"]], pivot="none"),
    "the last row": forged([["9", "0", "0"], ["0", "1", "2*a"]], pivot="rook"),
    "the last column": forged([["9", "0"], ["0", "1"], ["0", "2*a"]], pivot="partial"),
    "the last pivot": forged([["1", "0"], ["0", "2*a"]]),
    "growth in the last pivot": forged([["1", "1"], ["a", "1"]], pivot="partial", growth="1"),
    "growth too great": forged(SOUND, growth="2"),
    "one growth of two": forged(SOUND, growth="2", growth_between=["1", "2"]),
    "growth as a formula": forged(SOUND, growth="1 + a"),
    "the growth of zero": forged([["a"]], growth="1"),
    "a threshold": forged([["1", "0"], ["2 + a/99", "1"]], pivot="threshold", threshold="1/2"),
    "a negative threshold": forged([["1", "0"], ["2", "a"]], pivot="threshold", threshold="-1"),
    "a stray threshold": forged([["1", "0"], ["2", "a"]], pivot="partial", threshold="1/2"),
    "scaled pivoting": forged([["2", "99"], ["1", "a"]], pivot="scaled"),
    "an even power": forged([["1", "2*a**2"]]),
    "a zeroth power": forged([["1", "2*(a/9)**0"]]),
    "a negative power": forged([["1", "(a/9)**-1"]]),
    "a root": forged([["1", "2*((a + 1)/4)**(1/2)"]]),
    "a pole": forged([["99", "1/(a + 1/2)"]]),
    "a quotient": forged([["3", "1/(a + 5/4)"]]),
    "a function": forged([["1", "exp(a)"]]),
    "pi": forged([["3", "pi"]]),
    "a constant for the symbol": forged(SOUND, let=[["a", "9"]]),
    "an unknown key": forged(SOUND, growth_max="0"),
    "ragged rows": forged([["4", "a"], ["a", "2", "9"]]),
    "no box": forged([["1", "2"]], cuts=[]),
    "only the lower half": forged([["1", "1 + a"]], cuts=["a", None]),
    "both halves": forged([["1", "1 + a"]], cuts=["a", None, None]),
}


def test_the_forger_can_write_a_true_claim():
    assert xb.verify(forged(SOUND, growth="1")).verdict == "proved"
    assert xb.verify(forged([["1", "0"], ["2*a", "1"]], pivot="threshold", threshold="1/2")).verdict == "proved"


@pytest.mark.parametrize("name", FALSE_CLAIMS)
def test_a_forged_certificate_is_rejected(name):
    assert xb.verify(FALSE_CLAIMS[name]).verdict == "rejected"


def test_what_intervals_cannot_settle_goes_to_polynomials():
    where = ", ".join(f"|e{k}| <= 1/100" for k in range(17))
    total = "+".join(f"e{k}" for k in range(1, 17))
    assert xb.certify([["2+e0^2", "2+e0^2"], [1, f"1+{total}"]], where=where).verdict == "proved"
    vanishing = xb.certify([[total]], where=where)
    assert vanishing.verdict == "proved" and vanishing.growth is None


def test_a_transpose_and_an_order_keep_the_error_bars():
    places = [(i, j) for i in range(5) for j in range(5)]
    where = ", ".join(f"|e{i}{j}| <= 1/100" for i, j in places)
    A = xb.matrix([[f"{10 * (i + 1) if i == j else 1} + e{i}{j}" for j in range(5)] for i in range(5)], where=where)
    assert xb.certify(A).verdict == "refuted"
    assert xb.certify(A.T[::-1, ::-1]).growth_between == (1, 1)
