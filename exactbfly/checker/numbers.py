"""Exact arithmetic and signs.

A number is an fmpq, or a quotient of polynomials in: atoms (square roots and transcendentals, latest first),
the symbols, and an algebraic number alpha. Arithmetic is formal. A sign uses z² = radicand and the
polynomial of alpha, and then Arb. Balls are used only to show that something is not zero.
"""

import operator
from collections.abc import Callable
from typing import Any

from flint import arb, ctx, fmpq, fmpq_mpoly_ctx, fmpq_poly
from flint import fmpq_mpoly as Poly

from .basics import ANY, ZERO, Rejected, Signs, index, listed, need, rational, times
from .region import Region, coefficients

Number = Any  # fmpq or Quotient


def ball_sign(enclosure: Callable[[], arb]) -> int:
    for bits in (128, 512, 2048, 8192, 32768, 131072):
        with ctx.workprec(bits):
            value = enclosure()
            if value > 0 or value < 0:
                return 1 if value > 0 else -1
    raise Rejected("balls do not separate a number from zero")


def real_roots(f: fmpq_poly) -> list[arb]:
    """In rising order, repeated by multiplicity. FLINT gives real roots an imaginary part of exactly zero."""
    roots = sorted(((z.real, n) for z, n in f.complex_roots() if z.imag.is_zero()), key=lambda r: r[0].mid())
    apart = all(a[0] < b[0] for a, b in zip(roots, roots[1:]))
    return [root if apart else arb.nan() for root, n in roots for _ in range(n)]


def _operation(op: Callable[[Any, Any], Any], swap: bool = False) -> Callable[["Quotient", Number], Number]:
    def apply(x: "Quotient", y: Number) -> Number:
        key = (op, swap, y if type(y) is Quotient else str(y))
        if key not in x.results:
            (a, b), (c, d) = map(x.field.parts, (y, x) if swap else (x, y))
            if op in (operator.add, operator.sub):
                num, den = (op(a, c), b) if b == d else (op(a * d, c * b), b * d)
            else:
                num, den = (a * c, b * d) if op is operator.mul else (a * d, b * c)
            x.results[key] = x.field.number(num, den)
        return x.results[key]

    return apply


class Quotient:
    """In lowest terms, never rational, and the only object with this value as a formal function."""

    def __init__(self, field: "Field", num: Poly, den: Poly) -> None:
        self.field, self.num, self.den = field, num, den
        self.results: dict[Any, Number] = {}

    __add__ = __radd__ = _operation(operator.add)
    __mul__ = __rmul__ = _operation(operator.mul)
    __sub__, __rsub__ = _operation(operator.sub), _operation(operator.sub, True)
    __truediv__, __rtruediv__ = _operation(operator.truediv), _operation(operator.truediv, True)


class Field:
    def __init__(self, atoms: int, symbols: int, hint: dict[str, Any]) -> None:
        self.context = fmpq_mpoly_ctx.get(("x", atoms + symbols + 1), "lex")
        self.gens, self.one, self.free = self.context.gens(), self.context.constant(1), list(range(atoms))
        self.values: dict[str, Quotient] = {}
        self.gaps: dict[tuple[Any, Any], Signs] = {}
        self.radicands: dict[int, Poly] = {}
        self.region: Region | None = None
        self.reducing = True  # whether a function of alpha alone is reduced at once
        self.minimal = f = self.univariate(hint.get("polynomial", ["0", "1"]))
        need(0 < f.degree() <= 4096 and [n for _, n in f.factor()[1]] == [1], "the field's polynomial is reducible")
        root = index(hint.get("root", 0), len(real_roots(f)))
        self.modulus = self.lift(f)
        self.enclosures: dict[int, Callable[[], arb]] = {len(self.gens) - 1: lambda: real_roots(f)[root]}
        self.balls: dict[tuple[int, int], arb] = {}

    def univariate(self, texts: Any) -> fmpq_poly:
        return fmpq_poly([rational(text) for text in listed(texts)])

    def lift(self, f: fmpq_poly) -> Poly:
        return sum((c * self.gens[-1] ** k for k, c in enumerate(f.coeffs())), 0 * self.one)

    def parts(self, x: Number) -> tuple[Poly, Poly]:
        return (x.num, x.den) if type(x) is Quotient else (x * self.one, self.one)

    def number(self, num: Poly, den: Poly | None = None) -> Number:
        den = self.one if den is None else den
        need(den, "division by zero")
        if self.reducing and not any(d > 0 for d in (*num.degrees()[:-1], *den.degrees()[:-1])):
            terms = [c.leading_coefficient() if c else 0 for c in coefficients(den, self.gens[-1])]
            gcd, inverse, _ = fmpq_poly(terms).xgcd(self.minimal)
            need(gcd == 1, "division by zero")
            num, den = num * self.lift(inverse) % self.modulus, self.one
        elif not den.is_one():
            common = num.gcd(den) * den.leading_coefficient()
            num, den = num / common, den / common
        if den.is_one() and num.is_constant():
            return num.leading_coefficient() if num else fmpq(0)
        need(len(num) + len(den) <= 10**6, "a polynomial is too large")
        return self.values.setdefault(f"{num}|{den}", Quotient(self, num, den))

    def atom(self, enclosure: Callable[[], arb], radicand: Poly | None = None) -> Number:
        """A new variable. With a radicand, which must be positive, it is the positive square root."""
        v = self.free.pop()
        self.enclosures[v] = enclosure
        self.radicands |= {} if radicand is None else {v: radicand}
        return self.number(self.gens[v])

    def enclose(self, p: Poly) -> arb:
        total = arb(0)
        for exponents, c in p.terms():
            term = arb(c)
            for v, e in enumerate(exponents):
                if e and (v, ctx.prec) not in self.balls:
                    self.balls[v, ctx.prec] = self.enclosures[v]()
                term = term * self.balls[v, ctx.prec] ** int(e) if e else term
            total += term
        return total

    def ball(self, x: Number) -> arb:
        num, den = self.parts(x)
        return self.enclose(num) / self.enclose(den)

    def constant(self, p: Poly) -> Signs:
        return Signs({ball_sign(lambda: self.enclose(p))}) if p else ZERO

    def reduce(self, p: Poly) -> Poly:
        for v in sorted(self.radicands):
            p %= self.gens[v] ** 2 - self.radicands[v]
        return p % self.modulus if self.minimal.degree() > 1 else p

    def product_signs(self, *factors: Poly) -> Signs:
        if self.region and not any(p.degrees()[v] > 0 for p in factors for v in self.radicands):
            return self.region.signs([self.reduce(p) for p in factors])
        p = factors[0] * factors[1] if factors[1:] else factors[0]
        if not self.region and abs(value := self.enclose(p)) > 0:
            return Signs({1 if value > 0 else -1})
        p = self.reduce(p)
        v = next((v for v in sorted(self.radicands) if p.degrees()[v] > 0), None)
        if v is None:
            return self.region.signs([p]) if self.region else self.constant(p)
        a, b = coefficients(p, self.gens[v])  # p = a + bz, with z positive
        first, second = self.product_signs(a), self.product_signs(b)
        if not {-1, 1} <= first | second:
            return Signs(x or y for x in first for y in second)
        if len(first) > 1 or len(second) > 1:
            return ANY
        return times(first, self.product_signs(a * a - b * b * self.radicands[v]))

    def signs(self, x: Number) -> Signs:
        return self.product_signs(x.num, x.den) if type(x) is Quotient else Signs({(x > 0) - (x < 0)})

    def nonzero(self, x: Number) -> bool:
        return 0 not in (self.product_signs(x.num) if type(x) is Quotient else self.signs(x))

    def vanishes(self, x: Number) -> bool:
        return (self.product_signs(x.num) if type(x) is Quotient else self.signs(x)) == ZERO

    def gap(self, x: Number, y: Number) -> Signs:
        """The signs of |x| - |y|. Where a common factor that is cancelled here vanishes, x and y both do."""
        if type(x) is not Quotient and type(y) is not Quotient:
            return self.signs(abs(x) - abs(y))
        key = (x if type(x) is Quotient else str(x), y if type(y) is Quotient else str(y))
        if key not in self.gaps:
            (a, b), (c, d) = self.parts(x), self.parts(y)
            a, c = (a, c) if b == d else (a * d, c * b)
            common = a.gcd(c) if self.region else self.one
            a, c = a / common, c / common
            self.gaps[key] = self.product_signs(a - c, a + c)
        return self.gaps[key]
