"""Formal arithmetic: quotients of polynomials in the atoms, the symbols and α.

An *atom* is a variable that stands for one real number, or one function of the symbols: a square root, or a
transcendental such as π or exp(1). Arithmetic uses no relation between the variables. So each identity that it
finds stays true when the variables take their values, provided that no denominator becomes zero.

None does, because of one rule that every caller keeps: *divide only by what has been shown to be nonzero*, at
all the points of which one speaks. A new denominator then divides a product of polynomials that are nonzero there.
"""

import operator
from collections.abc import Callable, Hashable
from typing import NamedTuple, Protocol, TypeAlias

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly
from flint import fmpq_mpoly as Poly

from ..basics import Budget, OutOfReach, need
from .algebraic import Algebraic, Exact, NumberField


class Quotient:
    """``num/den`` in lowest terms, and not a rational constant. Its value may still be zero, as that of z² - 2 is.

    Equal quotients are one object, and each operation on them is done once: structured matrices repeat them often.
    """

    __slots__ = ("den", "num", "results", "ring", "size")

    def __init__(self, ring: "Ring", num: Poly, den: Poly) -> None:
        self.ring, self.num, self.den = ring, num, den
        self.results: dict[Hashable, Number] = {}
        self.size: arb | None = None  # a ball around the magnitude, once it has been computed

    def _apply(self, operation: Callable[["Ring", "Number", "Number"], "Number"], other: "Number") -> "Number":
        if type(other) not in (Quotient, fmpq, Algebraic, int):  # an Enclosed or a Complex does the arithmetic itself
            return NotImplemented
        key = (operation, other if type(other) is Quotient else identity(other))
        result = self.results.get(key)
        if result is None:
            result = self.results[key] = operation(self.ring, self, other)
        return result

    def __add__(self, other: "Number") -> "Number":
        return self._apply(Ring.add, other)

    def __sub__(self, other: "Number") -> "Number":
        return self._apply(Ring.subtract, other)

    def __mul__(self, other: "Number") -> "Number":
        return self._apply(Ring.multiply, other)

    def __truediv__(self, other: "Number") -> "Number":
        return self._apply(Ring.divide, other)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Number":
        return self * fmpq(-1)

    def __rsub__(self, other: "Number") -> "Number":
        return -self + other

    def __rtruediv__(self, other: "Number") -> "Number":
        return self.ring.divide(other, self)


class Compound(Hashable, Protocol):
    """An ``Algebraic`` or a ``Quotient``; an ``Enclosed``; or a ``Complex``. Its value may be rational."""

    size: arb | None  # a ball around the magnitude, once it has been computed

    def __add__(self, other: "Number", /) -> "Number": ...
    def __sub__(self, other: "Number", /) -> "Number": ...
    def __mul__(self, other: "Number", /) -> "Number": ...
    def __truediv__(self, other: "Number", /) -> "Number": ...
    def __radd__(self, other: "Number", /) -> "Number": ...
    def __rsub__(self, other: "Number", /) -> "Number": ...
    def __rmul__(self, other: "Number", /) -> "Number": ...
    def __rtruediv__(self, other: "Number", /) -> "Number": ...
    def __neg__(self) -> "Number": ...


# Any two numbers of one proof combine under + - * /. ``not x`` is true only of the rational 0, and only skips work.
Number: TypeAlias = fmpq | Compound


def identity(x: Number) -> Hashable:
    """A key for a dictionary. Numbers with equal keys are equal."""
    if isinstance(x, Algebraic):
        return " ".join(map(str, x.poly.coeffs()))
    return str(x) if isinstance(x, fmpq) else x


def coefficients(p: Poly, variable: Poly) -> list[Poly]:
    """Of p as a polynomial in one variable, constant first."""
    result = []
    while p:
        p, remainder = divmod(p, variable)
        result.append(remainder)
    return result


def constant_value(p: Poly) -> fmpq:
    """Of a polynomial with no variable."""
    return p.leading_coefficient() if p else fmpq(0)


class Tangent(NamedTuple):
    """What is known of an atom that is the tangent of a constant angle. ``turn`` is q if that is qπ."""

    angle: Poly
    cosine_sign: int
    turn: fmpq | None


class Ring:
    """The variables are numbered: first the atoms, *the latest first*; then the symbols; and last α.

    A radicand is computed before its root is made, so it holds only variables with larger numbers. Monomials are
    ordered lexicographically, which makes z² the leading term of z² - radicand. Division by that polynomial
    therefore replaces z², and brings in no root that was made later than z.
    """

    def __init__(self, field: NumberField, atom_count: int, symbol_names: list[str], budget: Budget) -> None:
        self.field, self.budget = field, budget
        self.context = fmpq_mpoly_ctx.get(("x", atom_count + len(symbol_names) + 1), "lex")
        self.variables: tuple[Poly, ...] = self.context.gens()
        self.one: Poly = self.context.constant(1)
        self.symbols = {name: atom_count + k for k, name in enumerate(symbol_names)}
        self.radicands: dict[int, Poly] = {}  # by the number of the root's variable
        self.may_vanish: set[int] = set()  # the roots that are not shown to be positive
        self.tangents: dict[int, Tangent] = {}
        self.arcs: dict[int, Number] = {}  # for an atom atan(x), that x
        self.angles: set[int] = set()  # the arcs that depend on the symbols
        self._unused = list(range(atom_count))
        self._enclosures: dict[int, Callable[[], arb]] = {len(self.variables) - 1: field.alpha}
        self._balls: dict[tuple[int, int], arb] = {}
        self._quotients: dict[str, Quotient] = {}
        self.minimal = self._in_variables(field.minimal)

    def _in_variables(self, f: fmpq_poly) -> Poly:
        alpha = self.variables[-1]
        return sum((c * alpha**k for k, c in enumerate(f.coeffs())), 0 * self.one)

    def parts(self, x: Number) -> tuple[Poly, Poly]:
        """A numerator and a denominator."""
        if isinstance(x, Quotient):
            return x.num, x.den
        if isinstance(x, Algebraic):
            return self._in_variables(x.poly), self.one
        return x * self.one, self.one

    def quotient(self, num: Poly, den: Poly) -> Number:
        """The caller has shown that the value of ``den`` is not zero. Only the zero polynomial is caught here."""
        need(den, "division by zero")
        if not den.is_one():
            common = num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
        if den.is_one() and num.is_constant():
            return constant_value(num)
        self.budget.allow("terms", len(num) + len(den), "a rational function")
        key = f"{num}|{den}"
        if key not in self._quotients:
            self._quotients[key] = Quotient(self, num, den)
        return self._quotients[key]

    def _combine(self, x: Number, sign: Callable[[Poly, Poly], Poly], y: Number) -> Number:
        (a, b), (c, d) = self.parts(x), self.parts(y)
        if b == d:
            return self.quotient(sign(a, c), b)
        return self.quotient(sign(a * d, c * b), b * d)

    def add(self, x: Number, y: Number) -> Number:
        return self._combine(x, operator.add, y)

    def subtract(self, x: Number, y: Number) -> Number:
        return self._combine(x, operator.sub, y)

    def multiply(self, x: Number, y: Number) -> Number:
        (a, b), (c, d) = self.parts(x), self.parts(y)
        return self.quotient(a * c, b * d)

    def divide(self, x: Number, y: Number) -> Number:
        (a, b), (c, d) = self.parts(x), self.parts(y)
        return self.quotient(a * d, b * c)

    def variable(self, number: int) -> Number:
        return self.quotient(self.variables[number], self.one)

    def formal(self, x: Number) -> Number:
        """The same value, with α as one more variable."""
        return self.quotient(*self.parts(x)) if isinstance(x, Algebraic) else x

    def simplified(self, x: Number) -> Number:
        """The same value, as an element of Q(α) if α is its only variable."""
        if not isinstance(x, Quotient) or self.holds_more_than_alpha(x.num) or self.holds_more_than_alpha(x.den):
            return x
        return self.in_field(x.num) / self.in_field(x.den)

    def holds_more_than_alpha(self, p: Poly) -> bool:
        return any(degree > 0 for degree in p.degrees()[:-1])

    def in_field(self, p: Poly) -> Exact:
        """For a polynomial in α alone."""
        return self.field.element(fmpq_poly([constant_value(c) for c in coefficients(p, self.variables[-1])]))

    def new_atom(self, enclosure: Callable[[], arb]) -> int:
        """The number of a new variable, of which only an enclosure at the working precision is known."""
        if not self._unused:
            raise OutOfReach("the formulas hold more square roots than the checker has made room for")
        number = self._unused.pop()  # the largest, so that later atoms have smaller numbers
        self._enclosures[number] = enclosure
        return number

    def new_root(self, radicand: Poly, is_positive: bool) -> int:
        """The number of a new variable z ≥ 0 with z² = radicand. The radicand must be nowhere negative."""
        number = self.new_atom(lambda: self.enclose(radicand).sqrt())
        self.radicands[number] = radicand
        if not is_positive:
            self.may_vanish.add(number)
        return number

    def holds_an_angle(self, p: Poly) -> bool:
        return any(p.degrees()[number] > 0 for number in self.angles)

    def is_constant(self, x: Number) -> bool:
        """Whether it holds no symbol, also under its roots."""
        for p in self.parts(x):
            if self.holds_an_angle(p) or any(p.degrees()[number] > 0 for number in self.symbols.values()):
                return False
            inner = [self.quotient(y, self.one) for number, y in self.radicands.items() if p.degrees()[number] > 0]
            if not all(map(self.is_constant, inner)):
                return False
        return True

    def slope(self, x: Number, number: int) -> fmpq:
        """The c for which x is c times that variable, plus terms without it. It is 0 if there is no such rational."""
        num, den = self.parts(x)
        derivative = num.derivative(number)
        return constant_value(derivative) if den.is_one() and derivative.is_constant() else fmpq(0)

    def latest_root(self, p: Poly) -> int | None:
        """The number of the latest square root in p, if it has one."""
        return min((number for number in self.radicands if p.degrees()[number] > 0), default=None)

    def reduce(self, p: Poly) -> Poly:
        """A polynomial with the same value, of degree at most 1 in each root, and below α's degree in α."""
        p = self.without_squares(p)
        return p % self.minimal if self.field.minimal.degree() > 1 else p

    def without_squares(self, p: Poly) -> Poly:
        """The latest root goes first, because its radicand may hold earlier ones."""
        for number in sorted(self.radicands):
            p %= self.variables[number] ** 2 - self.radicands[number]
        return p

    def _variable_ball(self, number: int) -> arb:
        need(number in self._enclosures, "a symbol stands where a constant must")
        if (number, ctx.prec) not in self._balls:
            self._balls[number, ctx.prec] = self._enclosures[number]()
        return self._balls[number, ctx.prec]

    def enclose(self, p: Poly) -> arb:
        """A ball around a polynomial with no symbol, at the working precision."""
        total = arb(0)
        for exponents, coefficient in p.terms():
            term = arb(coefficient)
            for number, exponent in enumerate(exponents):
                if exponent > 0:
                    term *= self._variable_ball(number) ** int(exponent)
            total += term
        return total

    def ball(self, x: Number) -> arb:
        if isinstance(x, Quotient):
            return self.enclose(x.num) / self.enclose(x.den)
        return self.field.ball(x)
