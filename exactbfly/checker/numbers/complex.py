"""Complex numbers, as pairs of real ones. Their moduli are compared by their squares, which are real."""

from collections.abc import Iterable
from typing import Any

from flint import arb, fmpq

from ..basics import Rejected, need
from .comparisons import Comparisons
from .quotients import Number, Quotient, identity
from .signs import Signs
from .syntax import Formula

_I, _ONE = Formula("name", text="I"), Formula("integer", text="1")


class Complex:
    """real + i·imaginary. It combines with real numbers too."""

    size: arb | None = None

    def __init__(self, real: Number, imaginary: Number) -> None:
        self.real, self.imaginary = real, imaginary

    def __neg__(self) -> Number:
        return Complex(-self.real, -self.imaginary)

    def __add__(self, other: Number) -> Number:
        c, d = parts(other)
        return from_parts(self.real + c, self.imaginary + d)

    def __mul__(self, other: Number) -> Number:
        (a, b), (c, d) = parts(self), parts(other)
        return from_parts(a * c - b * d, a * d + b * c)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Number) -> Number:
        return self + -other

    def __rsub__(self, other: Number) -> Number:
        return -self + other

    def __truediv__(self, other: Number) -> Number:
        return self * (fmpq(1) / other)

    def __rtruediv__(self, other: Number) -> Number:
        """The caller has shown that this number is not zero. Then a² + b² is not zero either, for a and b are real."""
        a, b = parts(self)
        return conjugate(self) * (fmpq(1) / (a * a + b * b)) * other


def parts(x: Number) -> tuple[Number, Number]:
    return (x.real, x.imaginary) if isinstance(x, Complex) else (x, fmpq(0))


def from_parts(real: Number, imaginary: Number) -> Number:
    return Complex(real, imaginary) if imaginary else real


def conjugate(x: Number) -> Number:
    return Complex(x.real, -x.imaginary) if isinstance(x, Complex) else x


def abs1(compare: Comparisons, x: Number) -> Number:
    """A real number of magnitude |Re x| + |Im x|. If x is real, it is x itself."""
    if not isinstance(x, Complex):
        return x
    total: Number = fmpq(0)
    for part in parts(x):
        signs = compare.signs(part)
        need(not {-1, 1} <= signs, "a part of an entry is not shown to keep its sign")
        total = total + part if 1 in signs else total - part
    return total


class Modulus:
    """Any number whose squared modulus is the magnitude of ``square``. It can be multiplied and compared, no more."""

    def __init__(self, square: Number) -> None:
        self.square = square

    def __mul__(self, other: Number) -> "Modulus":
        return Modulus(self.square * _square_of_the_modulus(other))

    __rmul__ = __mul__


def _square_of_the_modulus(x: Number | Modulus) -> Number:
    if isinstance(x, Modulus):
        return x.square
    a, b = parts(x)
    return a * a + b * b


class ComplexComparisons(Comparisons):
    """Each question about moduli is the same question about their squares, and goes to the real comparisons."""

    def __init__(self, real: Comparisons) -> None:
        super().__init__(real.ring)
        self._real = real
        self._squares: dict[object, Number] = {}

    @property
    def real(self) -> Comparisons:
        return self._real

    def _square(self, x: Number) -> Number:
        """A real number of magnitude |x|², with the square of each root replaced by its radicand."""
        key = identity(x)
        if key not in self._squares:
            square = _square_of_the_modulus(x)
            if isinstance(square, Quotient):
                square = self.ring.simplified(self.ring.quotient(*map(self.ring.reduce, (square.num, square.den))))
            self._squares[key] = square
        return self._squares[key]

    def signs(self, x: Number) -> Signs:
        real, imaginary = parts(x)
        need(self.real.vanishes(imaginary), "a number that must have a sign is not shown to be real")
        return self.real.signs(real)

    def nonzero(self, x: Number) -> bool:
        is_plainly_real = not isinstance(x, Complex | Modulus)
        return (is_plainly_real and self.real.nonzero(x)) or self.real.nonzero(self._square(x))

    def vanishes(self, x: Number) -> bool:
        if not isinstance(x, Modulus) and all(map(self.real.vanishes, parts(x))):
            return True
        return self.real.vanishes(self._square(x))

    def gap(self, x: Number, y: Number) -> Signs:
        return self.real.gap(self._square(x), self._square(y))

    def peaks(self, values: Iterable[Number]) -> list[Any]:
        return [Modulus(square) for square in self.real.peaks(map(self._square, values))]


def split(formula: Formula) -> tuple[Formula | None, Formula | None]:
    """Formulas for the real and the imaginary part, with None for zero. The formula is linear in I, or is exp(I·θ)."""
    if _I not in formula.walk():
        return formula, None
    if formula == _I:
        return None, _ONE
    if formula.kind in ("sum", "negative"):
        real, imaginary = ([x for x in side if x is not None] for side in zip(*map(split, formula.parts)))
        return _joined(formula.kind, real), _joined(formula.kind, imaginary)
    holders = [k for k, part in enumerate(formula.parts) if _I in part.walk()]
    inner_real, inner_imaginary = split(formula.parts[holders[0]])
    if inner_real is None and inner_imaginary is not None and len(holders) == 1:
        if formula.kind == "product":
            factors = [inner_imaginary if k in holders else part for k, part in enumerate(formula.parts)]
            return None, Formula("product", tuple(factors))
        if formula.calls("exp"):
            return Formula("call", (inner_imaginary,), "cos"), Formula("call", (inner_imaginary,), "sin")
    raise Rejected("a complex formula is outside the grammar")


def _joined(kind: str, terms: list[Formula]) -> Formula | None:
    return Formula(kind, tuple(terms)) if terms else None
