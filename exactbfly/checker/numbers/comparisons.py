"""Signs of numbers, and comparisons of their magnitudes: at one point, or at every point of a region.

Each test answers True only when it has a proof. False means "not shown", so no caller may rely on a False.

What is shown of a quotient holds at each point where it has a value, that is, where all that was divided by is nonzero.
"""

from collections.abc import Iterable
from typing import Any

from flint import arb, ctx, fmpq
from flint import fmpq_mpoly as Poly

from ..basics import OutOfReach, some
from .addition import vanishes_by_addition
from .balls import FIRST_PRECISION, separate_from_zero, strict_sign
from .kept import vanishes_by_separation
from .quotients import Number, Quotient, Ring, coefficients, identity
from .signs import NEGATIVE, POSITIVE, ZERO, Signs, mixed, plus, times

Rows = list[list[Number]]


def constant_signs(ring: Ring, p: Poly) -> Signs:
    """The sign of a polynomial in the transcendentals and α.

    In α alone, it is an element of the number field. Otherwise the addition formulas or a separation bound make it
    zero, or a ball must exclude zero.
    """
    if not ring.holds_more_than_alpha(p):
        return Signs({ring.field.sign(ring.in_field(p))})
    with ctx.workprec(FIRST_PRECISION):
        may_be_zero = strict_sign(ring.enclose(p)) is None
    if may_be_zero and (vanishes_by_addition(ring, p) or vanishes_by_separation(ring, p)):
        return ZERO
    return Signs({separate_from_zero(lambda: ring.enclose(p), ring.budget)})


def rational_signs(x: fmpq) -> Signs:
    if x > 0:
        return POSITIVE
    return NEGATIVE if x < 0 else ZERO


class Comparisons:
    """What a point and a region have in common. "Everywhere" means at the point, or on the whole region."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self._gaps: dict[tuple[Any, Any], Signs] = {}

    @property
    def real(self) -> "Comparisons":
        """Those of real numbers, to which comparisons of complex ones come down."""
        return self

    def product_signs(self, factors: list[Poly]) -> Signs:
        """A bound for the signs of a product of polynomials."""
        raise NotImplementedError

    def _rootless_signs(self, p: Poly) -> Signs:
        """A bound for the signs of a reduced polynomial with no square root."""
        raise NotImplementedError

    def _gap(self, x: Number, y: Number) -> Signs:
        """A bound for the sign of |x| - |y|, which holds at each point where x and y are not both zero."""
        raise NotImplementedError

    def _irrational_peaks(self, values: list[Number]) -> list[Number]:
        """Some of the values, such that each of the others is everywhere no larger than one of them."""
        raise NotImplementedError

    def _signs_with_roots(self, p: Poly) -> Signs:
        """Write p as a + bz, for its latest root z. Then a, b and z² hold neither z nor any later root."""
        p = self.ring.reduce(p)
        root = self.ring.latest_root(p)
        if root is None:
            return self._rootless_signs(p)
        a, b = coefficients(p, self.ring.variables[root])
        return self._signs_of_sum_with_root(a, b, root)

    def _signs_of_sum_with_root(self, a: Poly, b: Poly, root: int) -> Signs:
        """The sign of a + bz, for z = √radicand, follows from those of a, bz and a² - b²z²."""
        radicand = self.ring.radicands[root]
        first, second = self.product_signs([a]), self.product_signs([b])
        if root in self.ring.may_vanish:
            second = times(second, self.product_signs([radicand]) - NEGATIVE)
        direct = plus(first, second)
        if not mixed(direct) or ZERO in (first, second) or (mixed(first) and mixed(second)):
            return direct
        # The sum has the sign of the term that is larger in magnitude.
        excess = self.product_signs([a * a - b * b * radicand])
        result = Signs()
        if 1 in excess:
            result |= first - ZERO
        if -1 in excess:
            result |= second - ZERO
        if 0 in excess:  # the terms cancel, or else they are equal
            result |= ZERO | (first & second)
        return result

    def signs(self, x: Number) -> Signs:
        """A bound for the signs of x. A quotient has the sign of its numerator times its denominator."""
        if isinstance(x, Quotient):
            return self.product_signs([x.num, x.den])
        if isinstance(x, fmpq):
            return rational_signs(x)
        return Signs({self.ring.field.sign(x)})

    def _numerator_signs(self, x: Number) -> Signs:
        return self.product_signs([x.num]) if isinstance(x, Quotient) else self.signs(x)

    def nonzero(self, x: Number) -> bool:
        """x is nowhere zero."""
        return 0 not in self._numerator_signs(x)

    def vanishes(self, x: Number) -> bool:
        """x is zero everywhere."""
        return self._numerator_signs(x) == ZERO

    def gap(self, x: Number, y: Number) -> Signs:
        """A bound for the sign of |x| - |y|, *except at points where x and y are both zero*.

        There the true sign is 0, and the bound may leave it out: see ``OnRegion._gap``. The next three tests are
        the only ones that read a gap, and each allows for such points.
        """
        if isinstance(x, fmpq) and isinstance(y, fmpq):
            return rational_signs(abs(x) - abs(y))
        key = (identity(x), identity(y))
        if key not in self._gaps:
            self._gaps[key] = ZERO if key[0] == key[1] else self._gap(x, y)
        return self._gaps[key]

    def at_least(self, x: Number, y: Number) -> bool:
        """|x| ≥ |y| everywhere. That is also true where both are zero."""
        return -1 not in self.gap(x, y)

    def same_size(self, x: Number, y: Number) -> bool:
        """|x| = |y| everywhere. That is also true where both are zero."""
        return self.gap(x, y) == ZERO

    def larger_where_nonzero(self, x: Number, y: Number) -> bool:
        """|x| > |y| wherever x is not zero."""
        return self.gap(x, y) == POSITIVE

    def peaks(self, values: Iterable[Number]) -> list[Number]:
        """Numbers with the magnitudes of some of the values, which include the greatest magnitude at each point.

        Zeros are left out, so the list is empty if all the values are the rational 0.
        """
        distinct = {id(x): x for x in values if x}.values()
        rationals = [abs(x) for x in distinct if isinstance(x, fmpq)]
        if len(rationals) == len(distinct):
            result = []
        else:
            result = self._irrational_peaks([x for x in distinct if not isinstance(x, fmpq)])
        if rationals:
            result.append(max(rationals))
        return result

    def covers(self, big: list[Number], small: list[Number]) -> bool:
        """max|big| ≥ max|small| everywhere, because each of ``small`` is dominated by one of ``big``, or is zero."""

        def is_dominated(y: Number) -> bool:
            return any(x is y for x in big) or some(big, lambda x: self.at_least(x, y)) or self.vanishes(y)

        return all(map(is_dominated, small))


class AtPoint(Comparisons):
    """With no symbol, every bound is one exact sign."""

    def product_signs(self, factors: list[Poly]) -> Signs:
        p = product_of(factors)
        with ctx.workprec(FIRST_PRECISION):
            sign = strict_sign(self.ring.enclose(p))
        if sign is not None:
            return Signs({sign})
        if vanishes_by_addition(self.ring, p):  # before the roots are squared away, which is costly
            return ZERO
        try:
            return self._signs_with_roots(p)
        except OutOfReach:  # in a + bz, a may be a hidden zero although the sum is not zero
            return Signs({separate_from_zero(lambda: self.ring.enclose(p), self.ring.budget)})

    def _rootless_signs(self, p: Poly) -> Signs:
        return constant_signs(self.ring, p)

    def _size(self, x: Number) -> arb:
        """A ball around |x|."""
        with ctx.workprec(FIRST_PRECISION):
            if isinstance(x, fmpq):
                return abs(arb(x))
            if x.size is None:
                x.size = abs(+self._ball(x))  # the + rounds it outwards to this precision
        return x.size

    def _ball(self, x: Number) -> arb:
        return self.ring.ball(x)

    def _gap(self, x: Number, y: Number) -> Signs:
        """Disjoint balls settle it. Otherwise, |x| - |y| has the sign of (x - y)(x + y)."""
        if self._size(x) > self._size(y):
            return POSITIVE
        if self._size(x) < self._size(y):
            return NEGATIVE
        if isinstance(x, Quotient) or isinstance(y, Quotient):
            a, b = cross_multiplied(self.ring, x, y)
            return self.product_signs([a - b, a + b])
        return times(self.signs(x - y), self.signs(x + y))

    def _irrational_peaks(self, values: list[Number]) -> list[Number]:
        """Drop each value whose ball lies wholly below that of one leader, which itself stays.

        Any choice of leader is sound. Small values are thus never compared with each other, so a hidden relation
        between two of them does no harm.
        """
        sizes = [self._size(x) for x in values]
        leader = max((size for size in sizes if size.is_finite()), key=arb.lower, default=arb(0))
        return [x for x, size in zip(values, sizes) if not size < leader]


def cross_multiplied(ring: Ring, x: Number, y: Number) -> tuple[Poly, Poly]:
    """Polynomials that are x and y times one factor, which is nonzero wherever x and y are defined."""
    (a, b), (c, d) = ring.parts(x), ring.parts(y)
    return (a, c) if b == d else (a * d, c * b)


def product_of(factors: list[Poly]) -> Poly:
    result, *others = factors
    for factor in others:
        result = result * factor
    return result
