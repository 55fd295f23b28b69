"""Naive elimination on pairs of real numbers: Fractions, or those of a cyclotomic field. It shares nothing with the
package. Every magnitude and every growth here is given by its square, so that no root is taken.

A rule is "none", "partial", "rook", "complete", "scaled", or else its threshold.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache, total_ordering
from itertools import product

import mpmath
import sympy as sp
from oracle import block, step
from symmetric_oracle import Stuck, sign_changes

DIGITS = 120


@dataclass(frozen=True)
class Pair:
    re: object
    im: object

    def __bool__(self):
        return bool(self.re or self.im)

    def __add__(self, other):
        return Pair(self.re + other.re, self.im + other.im)

    def __sub__(self, other):
        return Pair(self.re - other.re, self.im - other.im)

    def __mul__(self, other):
        return Pair(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)

    def __truediv__(self, other):
        above, below = self * other.conjugate(), modulus(other)
        return Pair(above.re / below, above.im / below)

    def conjugate(self):
        return Pair(self.re, -self.im)

    def __str__(self):
        return f"({self.re}) + ({self.im})*I"


def pair(re, im=0):
    return Pair(Fraction(re), Fraction(im))


ZERO, ONE = pair(0), pair(1)


def modulus(z):
    return z.re * z.re + z.im * z.im


def abs1(z):
    total = abs(z.re) + abs(z.im)
    return total * total


MAGNITUDES = {"modulus": modulus, "abs1": abs1}


def times(A, B):
    return [[sum((x * y for x, y in zip(row, column)), ZERO) for column in zip(*B)] for row in A]


def adjoint(A):
    return [[x.conjugate() for x in column] for column in zip(*A)]


# Cyclotomic fields


@cache
def _minimal(turn):
    x = sp.Symbol("x")
    return sp.ring([x], sp.QQ)[0](sp.minimal_polynomial(sp.cos(2 * sp.pi / turn), x))


@total_ordering
class Real:
    """A polynomial in cos(2 pi/turn). Equality is exact, and a sign is read from many digits."""

    def __init__(self, polynomial, turn):
        self.polynomial, self.turn = polynomial % _minimal(turn), turn

    def __bool__(self):
        return bool(self.polynomial)

    def __eq__(self, other):
        return self.polynomial == other.polynomial

    def __hash__(self):
        return hash(self.polynomial)

    def __add__(self, other):
        return Real(self.polynomial + other.polynomial, self.turn)

    def __neg__(self):
        return Real(-self.polynomial, self.turn)

    def __sub__(self, other):
        return self + -other

    def __mul__(self, other):
        factor = other.polynomial if isinstance(other, Real) else sp.QQ(other.numerator, other.denominator)
        return Real(self.polynomial * factor, self.turn)

    def __truediv__(self, other):
        return self * Real(other.polynomial.half_gcdex(_minimal(self.turn))[0], self.turn)

    def value(self):
        with mpmath.workdps(DIGITS):
            c = mpmath.cospi(mpmath.mpf(2) / self.turn)
            return mpmath.fsum(c**k * int(q.numerator) / int(q.denominator) for (k,), q in self.polynomial.terms())

    def __lt__(self, other):
        gap = (self - other).value()
        assert self == other or abs(gap) > 1e-90
        return gap < 0

    def __abs__(self):
        return max(self, -self)


@cache
def root_of_unity(power, order):
    turn = int(sp.ilcm(4, order))
    ring = _minimal(turn).ring

    def cosine(k):
        return Real(ring(sp.chebyshevt(k % turn, *ring.symbols)), turn)

    return Pair(cosine(power * turn // order), cosine(power * turn // order - turn // 4))


# P A Q = L U


def _peak(A, k):
    return max(modulus(A[i][j]) for i, j in block(A, k))


def _swapped(items, k, i):
    items = list(items)
    items[k], items[i] = items[i], items[k]
    return items


def _scales(A, size):
    return [max(map(size, row)) for row in A]


def _maxima(sizes):
    top = max(sizes.values())
    return [place for place in sizes if sizes[place] == top]


def _column(A, k, rule, size, scales):
    """The sizes of the nonzero entries in the first column that has any."""
    j = min(j for i, j in block(A, k) if A[i][j])
    sizes = {(i, j): size(A[i][j]) for i in range(k, len(A)) if A[i][j]}
    return {(i, j): x / scales[i] if rule == "scaled" else x for (i, j), x in sizes.items()}


def valid_pivots(A, k, rule, size, scales):
    """Of a block that is not zero."""
    if rule == "none":
        return [(k, k)] if A[k][k] else []
    if rule in ("complete", "rook"):
        sizes = {(i, j): size(A[i][j]) for i, j in block(A, k) if A[i][j]}
        if rule == "complete":
            return _maxima(sizes)
        return [(i, j) for i, j in sizes if all(sizes[i, j] >= x for (p, q), x in sizes.items() if p == i or q == j)]
    sizes = _column(A, k, rule, size, scales)
    if rule in ("partial", "scaled"):
        return _maxima(sizes)
    return [place for place, x in sizes.items() if x >= max(sizes.values()) * rule**2]


def _choice(A, k, rule, size, scales, ties):
    """The pivot that a run takes, and the candidates that it ties with."""

    def pick(tied):
        return (max if "last" in ties else min)(tied, key=lambda p: p[::-1] if "column" in ties else p)

    if isinstance(rule, Fraction):
        sizes = _column(A, k, rule, size, scales)
        tied = _maxima({(i, j): x * rule**-2 if i == k else x for (i, j), x in sizes.items()})
        return (tied[0] if tied[0][0] == k else pick(tied)), tied
    tied = valid_pivots(A, k, "partial" if rule == "rook" else rule, size, scales)
    place, axis = pick(tied) if tied else None, 0
    while rule == "rook":
        line = _maxima({(i, j): size(A[i][j]) for i, j in block(A, k) if (i, j)[axis] == place[axis]})
        if place in line:
            break
        place, tied, axis = pick(line), line, 1 - axis
    return place, tied


def _has_ended(A, k):
    return not any(A[i][j] for i, j in block(A, k))


def eliminate(A, rule, magnitude="modulus", ties="column-major"):
    """rows, cols, ties, rank, pivots and growth; or the step at which no pivoting breaks down."""
    size, rows, cols = MAGNITUDES[magnitude], range(len(A)), range(len(A[0]))
    scales, pivots, counts, peaks = _scales(A, size), [], [], []
    while not _has_ended(A, k := len(pivots)):
        place, tied = _choice(A, k, rule, size, scales, ties)
        if place is None:
            return k
        i, j = place
        pivots.append(A[i][j])
        counts.append(len(tied))
        peaks.append(_peak(A, k))
        A, scales, rows, cols = step(A, k, i, j), _swapped(scales, k, i), _swapped(rows, k, i), _swapped(cols, k, j)
    path = {"rows": tuple(rows), "cols": tuple(cols), "ties": tuple(counts), "rank": len(pivots)}
    return path | {"pivots": pivots, "growth": max(peaks) / peaks[0] if peaks else None}


def first_fault(A, rule, magnitude="modulus"):
    """The first step at which the diagonal entry is no valid pivot, and the matrix then. None if A is pivoted."""
    size, k = MAGNITUDES[magnitude], 0
    scales = _scales(A, size)
    while not _has_ended(A, k):
        if (k, k) not in valid_pivots(A, k, rule, size, scales):
            return k, A
        A, k = step(A, k, k, k), k + 1
    return None


def all_runs(A, rule, magnitude="modulus", k=0, scales=None):
    """The moduli of the pivots and the block maxima of every run."""
    scales = scales or _scales(A, MAGNITUDES[magnitude])
    if _has_ended(A, k):
        yield (), ()
        return
    peak = _peak(A, k)
    for i, j in valid_pivots(A, k, rule, MAGNITUDES[magnitude], scales):
        for pivots, peaks in all_runs(step(A, k, i, j), rule, magnitude, k + 1, _swapped(scales, k, i)):
            yield (modulus(A[i][j]), *pivots), (peak, *peaks)


# P A P^T = L D L^H


def _reaches(x, y):
    """Is x >= alpha^2 y, for alpha^2 = (9 + sqrt(17))/32?"""
    left = 32 * x - 9 * y
    return left >= 0 and left * left >= 17 * y * y


def _lines(S, k, rule, size):
    """The lines that the rule brings to the front."""
    M, rest = [[size(x) for x in row] for row in S], range(k, len(S))

    def off_diagonal(j):
        i = max((i for i in rest if i != j), key=lambda i: M[i][j], default=None)
        return i, 0 if i is None else M[i][j]

    d = max(rest, key=lambda i: M[i][i])
    if rule == "diagonal":
        if not S[d][d] and not _has_ended(S, k):
            raise Stuck(k)
        greatest = max(rest, key=lambda i: S[i][i].re)
        return [greatest if S[greatest][greatest].re > 0 else d]
    if rule == "bunch-parlett":
        j, i = max(((j, i) for j in rest for i in range(j, len(S))), key=lambda p: M[p[1]][p[0]])
        return [d] if _reaches(M[d][d], M[i][j]) else [j, i]
    previous, (r, below) = k, off_diagonal(k)
    if _reaches(M[k][k], below):
        return [k]
    while True:
        following, beside = off_diagonal(r)
        if rule == "bunch-kaufman" and _reaches(M[k][k] * beside, below * below):
            return [k]
        if _reaches(M[r][r], beside):
            return [r]
        if rule == "bunch-kaufman" or beside == below:
            return [previous, r]
        previous, r, below = r, following, beside


def _inverse(E):
    if len(E) == 1:
        return [[ONE / E[0][0] if E[0][0] else ZERO]]
    (a, b), (c, d) = E
    det = a * d - b * c
    return [[d / det, (ZERO - b) / det], [(ZERO - c) / det, a / det]]


def ldl(A, rule, magnitude="modulus"):
    """rows, the sizes of the blocks, L, D and the growth, for a Hermitian matrix of pairs of Fractions."""
    n, S = len(A), [list(row) for row in A]
    L, D = ([[ZERO] * n for _ in A] for _ in "LD")
    rows, blocks, peaks = list(range(n)), [], []
    while (k := sum(blocks)) < n:
        peaks.append(_peak(S, k))
        lines = [rows[i] for i in _lines(S, k, rule, MAGNITUDES[magnitude])]
        for place, line in enumerate(lines, k):
            now = rows.index(line)
            for items in (rows, L, S, *S):
                items[place], items[now] = items[now], items[place]
        end = k + len(lines)
        undo = _inverse([row[k:end] for row in S[k:end]])
        for i in range(k, end):
            L[i][i], D[i][k:end] = ONE, S[i][k:end]
        for i in range(end, n):
            (L[i][k:end],) = times([S[i][k:end]], undo)
        for i, j, p in product(range(end, n), range(end, n), range(k, end)):
            S[i][j] -= L[i][p] * S[p][j]
        blocks.append(len(lines))
    return tuple(rows), tuple(blocks), L, D, max(peaks) / peaks[0] if peaks[0] else None


def inertia(A):
    """By Descartes' rule on the characteristic polynomial, which comes from the traces of the powers of A."""
    coefficients, traces, power = [Fraction(1)], [], A
    for m in range(1, len(A) + 1):
        traces.append(sum(row[i].re for i, row in enumerate(power)))
        coefficients.append(-sum(c * t for c, t in zip(coefficients, reversed(traces))) / m)
        power = times(power, A)
    positive, negative = sign_changes(coefficients), sign_changes([c * (-1) ** m for m, c in enumerate(coefficients)])
    return positive, negative, len(A) - positive - negative
