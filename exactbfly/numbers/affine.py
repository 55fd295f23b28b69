"""Interval arithmetic that remembers its symbols (affine arithmetic), in exact rationals.

On a box, write each symbol as its midpoint plus its radius times some ε in [-1, 1]. A *form* says that a quantity is
centre + Σ slope·ε, to within a remainder, at every point of the box. In plain intervals x - x is not zero. Here only
the remainder is lost in that way, and it is of second order in the radii.
"""

from functools import cached_property

from flint import fmpq, fmpq_mat

_BITS = 64  # of a remainder. A longer one is rounded up


def _rounded_up(x: fmpq) -> fmpq:
    if x.height_bits() <= _BITS:
        return x
    unit = fmpq(2) ** (x.p.bit_length() - x.q.bit_length() - _BITS)
    return (x / unit).ceil() * unit


class Form:
    def __init__(self, centre: fmpq, slopes: fmpq_mat, remainder: fmpq) -> None:
        self.centre, self.slopes, self.remainder = centre, slopes, _rounded_up(remainder)

    @cached_property
    def radius(self) -> fmpq:
        """The quantity is within this of the centre."""
        return sum(map(abs, self.slopes.entries()), self.remainder)

    @property
    def low(self) -> fmpq:
        return self.centre - self.radius

    @property
    def least_size(self) -> fmpq:
        return max(abs(self.centre) - self.radius, fmpq(0))

    @property
    def greatest_size(self) -> fmpq:
        return abs(self.centre) + self.radius

    def times(self, factor: fmpq) -> "Form":
        return Form(self.centre * factor, self.slopes * factor, self.remainder * abs(factor))

    def __add__(self, other: "Form") -> "Form":
        return Form(self.centre + other.centre, self.slopes + other.slopes, self.remainder + other.remainder)

    def __sub__(self, other: "Form") -> "Form":
        return Form(self.centre - other.centre, self.slopes - other.slopes, self.remainder + other.remainder)

    def __mul__(self, other: "Form") -> "Form":
        """(a + d)(b + e) = ab + ae + bd + de, and |de| is at most the product of the radii."""
        a, b = self.centre, other.centre
        remainder = abs(a) * other.remainder + abs(b) * self.remainder + self.radius * other.radius
        return Form(a * b, other.slopes * a + self.slopes * b, remainder)

    def reciprocal(self) -> "Form":
        """1/(a + d) = 1/a - d/a² + d²/(a²(a + d)). The form must keep away from zero."""
        a, square = self.centre, self.centre**2
        remainder = (self.remainder + self.radius**2 / self.least_size) / square
        return Form(1 / a, self.slopes * (-1 / square), remainder)
