"""Enclosures of a function on a box, by its linear part and a remainder. All the arithmetic is in rationals.

A point of the box is its midpoint plus its radii times some ε, each in [-1, 1]. An enclosure (c, s, r) of f says that
|f - c - s·ε| ≤ r at every point. Then |f - c| ≤ r + Σ|s|, which is its ``spread``.
"""

from functools import cached_property

from flint import fmpq, fmpq_mat

_KEPT_BITS = 64


class Enclosure:
    def __init__(self, c: fmpq, s: fmpq_mat, r: fmpq) -> None:
        if r.height_bits() > _KEPT_BITS:  # a greater r is still true, and this one is short
            unit = fmpq(2) ** (r.p.bit_length() - r.q.bit_length() - _KEPT_BITS)
            r = (r / unit).ceil() * unit
        self.c, self.s, self.r = c, s, r

    @cached_property
    def spread(self) -> fmpq:
        return self.r + sum(abs(slope) for slope in self.s.entries())

    def lower(self) -> fmpq:
        return self.c - self.spread

    def sizes(self) -> tuple[fmpq, fmpq]:
        """Bounds on |f|."""
        return max(abs(self.c) - self.spread, fmpq(0)), abs(self.c) + self.spread

    def scaled(self, q: fmpq) -> "Enclosure":
        return Enclosure(q * self.c, self.s * q, abs(q) * self.r)

    def __add__(self, g: "Enclosure") -> "Enclosure":
        return Enclosure(self.c + g.c, self.s + g.s, self.r + g.r)

    def __sub__(self, g: "Enclosure") -> "Enclosure":
        return Enclosure(self.c - g.c, self.s - g.s, self.r + g.r)

    def __mul__(self, g: "Enclosure") -> "Enclosure":
        """With f = c + d and g = c' + d', fg - cc' is cd' + c'd + dd'. And |dd'| is at most the spreads' product."""
        r = abs(self.c) * g.r + abs(g.c) * self.r + self.spread * g.spread
        return Enclosure(self.c * g.c, g.s * self.c + self.s * g.c, r)

    def inverse(self) -> "Enclosure":
        """With f = c + d, 1/f - 1/c is -d/c² + d²/(c²f). It divides by zero unless f is shown to be nonzero."""
        square, least = self.c * self.c, self.sizes()[0]
        return Enclosure(1 / self.c, self.s * (-1 / square), (self.r + self.spread**2 / least) / square)
