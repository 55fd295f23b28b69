"""What elimination asks of numbers and of their fields; and the rationals.

Pivoting compares magnitudes, and never asks which of two numbers is the greater. So ``Field`` and ``ExactField`` know
magnitudes alone, and only ``OrderedField`` knows signs. The magnitude of a complex number is its modulus.
"""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from flint import acb, arb, fmpq

from exactbfly.deadlines import look
from exactbfly.numbers.expression import ONE, ZERO, Expr


class Element(Protocol):
    """A number of some field. It combines with others of that field, and whatever else is known of it, the field knows.

    ``bool(x)`` is False only for a zero. A zero may still be True, so that serves only to skip work.
    """

    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __truediv__(self, other: Self, /) -> Self: ...
    def __neg__(self) -> Self: ...


E = TypeVar("E", bound=Element)  # the elements of one field


class Field(Protocol[E]):
    """All that the plain engine asks of a number system, exact or rounded."""

    zero: E
    one: E
    symbolic: bool

    def largest(self, values: Sequence[E]) -> list[int]:
        """The rising indices of the values of greatest magnitude; none if all are zero."""

    def peaks(self, values: Sequence[E]) -> list[E]:
        """Values among which the greatest magnitude is found: one, unless there are symbols."""

    def abs1(self, x: E) -> E:
        """A real number of magnitude |Re x| + |Im x|. If x is real, it is x itself."""


class ExactField(Generic[E]):
    """A field in which magnitudes are compared exactly. Any method may raise Undecided; none may guess."""

    zero: E
    one: E
    symbolic = False

    @property
    def real(self) -> "OrderedField[Any]":
        """The field of its real numbers, in which every comparison is made in the end."""
        raise NotImplementedError

    def size(self, x: E) -> Any:
        """An element of ``real`` whose magnitude rises with that of x, and which is zero just where x is."""
        raise NotImplementedError

    def real_part(self, x: E) -> Any:
        """An element of ``real``."""
        raise NotImplementedError

    def conjugate(self, x: E) -> E:
        raise NotImplementedError

    def abs1(self, x: E) -> E:
        raise NotImplementedError

    def compare(self, x: E, y: E) -> int:
        """The sign of |x| - |y|."""
        raise NotImplementedError

    def equals_zero(self, x: E) -> bool:
        raise NotImplementedError

    def key(self, x: E) -> Hashable:
        """Equal keys imply equal values."""
        raise NotImplementedError

    def ball(self, x: E) -> arb | acb:
        """An enclosure at the working precision."""
        raise NotImplementedError

    def rational(self, q: fmpq) -> E:
        raise NotImplementedError

    def expression(self, x: E) -> Expr:
        raise NotImplementedError

    def magnitude_expression(self, x: E) -> Expr:
        raise NotImplementedError

    def excess(self, x: E, y: E) -> Expr:
        """A formula for |x| - |y|."""
        raise NotImplementedError

    def largest(self, values: Sequence[E]) -> list[int]:
        best, tied = self.zero, []
        for index, x in enumerate(values):
            if not x:
                continue
            look()
            order = self.compare(x, best)
            if order > 0:
                best, tied = x, [index]
            elif order == 0 and tied:  # with nothing tied yet, best is zero, and so is x
                tied.append(index)
        return tied

    def peaks(self, values: Sequence[E]) -> list[E]:
        return [values[k] for k in self.largest(values)[:1]]

    def dominates(self, x: E, y: E) -> bool:
        """Whether |x| >= |y| is proved."""
        return self.compare(x, y) >= 0


class OrderedField(ExactField[E]):
    """A field of real numbers, or of real functions on a region. All else follows from ``sign``."""

    def sign(self, x: E) -> int:
        raise NotImplementedError

    def compare(self, x: E, y: E) -> int:
        """The sign of |x| - |y| is that of x² - y² = (x - y)(x + y)."""
        return self.sign(x - y) * self.sign(x + y)

    def equals_zero(self, x: E) -> bool:
        return self.sign(x) == 0

    def magnitude(self, x: E) -> E:
        return -x if self.sign(x) < 0 else x

    def magnitude_expression(self, x: E) -> Expr:
        return self.expression(self.magnitude(x))

    def excess(self, x: E, y: E) -> Expr:
        return self.expression(self.magnitude(x) - self.magnitude(y))

    def reduced(self, x: E) -> E:
        """The same number, in its shortest spelling."""
        return x

    @property
    def real(self) -> Self:
        return self

    def size(self, x: E) -> E:
        return x

    real_part = conjugate = abs1 = size  # a real number serves as each of these


def rational_in(one: E, q: Fraction) -> E:
    """A positive rational, in the field of ``one``, by doubling and adding."""

    def whole(n: int) -> E:
        total = one
        for digit in f"{n:b}"[1:]:
            total = total + total + one if digit == "1" else total + total
        return total

    return whole(q.numerator) / whole(q.denominator)


class Rationals(OrderedField[fmpq]):
    zero, one = ZERO, ONE
    _only: ClassVar["Rationals | None"] = None

    def __new__(cls) -> "Rationals":
        """There is one, in a pickle too, since code asks whether a field is QQ."""
        if Rationals._only is None:
            Rationals._only = super().__new__(cls)
        return Rationals._only

    def sign(self, x: fmpq) -> int:
        if x > 0:
            return 1
        if x < 0:
            return -1
        return 0

    def key(self, x: fmpq) -> Hashable:
        return str(x)  # hashing an fmpq is slower

    def ball(self, x: fmpq) -> arb:
        return arb(x)

    def rational(self, q: fmpq) -> fmpq:
        return q

    def expression(self, x: fmpq) -> Expr:
        return x

    def largest(self, values: Sequence[fmpq]) -> list[int]:
        sizes = list(map(abs, values))
        best = max(sizes, default=ZERO)
        return [k for k, size in enumerate(sizes) if size == best] if best else []


QQ = Rationals()
