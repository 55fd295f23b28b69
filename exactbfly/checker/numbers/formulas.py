"""The value of a formula. Every part of it is checked to be defined and real everywhere."""

import math
from collections.abc import Iterable, Mapping

from flint import fmpq, fmpz

from ..basics import Rejected, need
from .balls import real_roots
from .comparisons import Comparisons
from .complex import ComplexComparisons, from_parts, split
from .functions import Functions
from .polynomials import polynomial_in_x
from .quotients import Number
from .syntax import NAME, Formula, fraction, parse

PI = Formula("name", text="pi")


def atoms_needed(formulas: Iterable[Formula]) -> int:
    """How many atoms the formulas may need. Running short of them puts a check out of reach, and is not unsound."""
    count = 0
    for part in {part for formula in formulas for part in formula.walk()}:
        if part == PI or (part.kind == "call" and part.text in ("tan", "exp", "log")):
            count += 1
        elif part.kind == "call" and part.text in ("sin", "cos", "atan", "sqrt", "Abs"):
            count += 2  # a tangent or an arc, and a secant; or the roots of a numerator and a denominator
        elif part.kind == "power" and part.parts[1].kind != "integer":
            count += 4  # a root of order up to 16, as square roots within each other
    return count


class Formulas:
    """``symbols`` gives each symbol's value: a variable on a region, and a number at a point."""

    def __init__(
        self,
        compare: Comparisons,
        symbols: Mapping[str, Number],
        functions: Functions,
        multiples: Mapping[str, fmpq] | None = None,
    ) -> None:
        self.compare, self.ring, self.symbols, self.functions = compare, compare.ring, dict(symbols), functions
        self._values: dict[Formula, Number] = {}
        self._multiples = dict(multiples or {})  # of π, in each symbol or named constant that has one

    def define(self, name: str, text: str) -> None:
        """A ``let``. It is evaluated at once, so it can use only the symbols and the constants before it."""
        need(NAME.fullmatch(name) and name != "pi" and name not in self.symbols, "a constant's name is bad, or taken")
        self.symbols[name] = self.read(text)
        self._multiples[name] = self._multiple_of_pi(parse(text))

    def root_and_rest(self, formula: Formula) -> tuple[fmpq, Number]:
        """(q, x) such that the formula is √q·x. q > 0 gathers its factors that are numerals or their square roots."""
        if formula.kind == "negative":
            q, x = self.root_and_rest(formula.parts[0])
            return q, -x
        if formula.is_numeral() and (value := self._numeral(formula)):
            return value * value, value / abs(value)
        if formula.calls("sqrt") and formula.parts[0].is_numeral() and self._numeral(formula.parts[0]) > 0:
            return self._numeral(formula.parts[0]), fmpq(1)
        if formula.kind == "reciprocal":
            q, x = self.root_and_rest(formula.parts[0])
            need(self.compare.real.nonzero(x), "a divisor is not shown to be nonzero")
            return 1 / q, fmpq(1) / x
        if formula.kind == "product":
            parts = [self.root_and_rest(factor) for factor in formula.parts]
            return math.prod(q for q, _ in parts), math.prod(x for _, x in parts)
        return fmpq(1), self.value(formula)

    def read(self, text: str) -> Number:
        plain = fraction(text)
        return self.value(parse(text)) if plain is None else plain

    def admit_complex_numbers(self) -> None:
        need("I" not in self.symbols, "I names something other than the imaginary unit")
        self.compare = ComplexComparisons(self.compare)

    @property
    def is_complex(self) -> bool:
        return isinstance(self.compare, ComplexComparisons)

    def entry(self, text: str) -> Number:
        """An entry of a matrix, which alone may be complex."""
        if not self.is_complex:
            return self.read(text)
        real, imaginary = (fmpq(0) if part is None else self.value(part) for part in split(parse(text)))
        return from_parts(real, imaginary)

    def value(self, formula: Formula) -> Number:
        """A value that holds no variable but α is returned as an element of Q(α)."""
        if formula not in self._values:
            self._values[formula] = self.ring.simplified(self._compute(formula))
        return self._values[formula]

    def _compute(self, formula: Formula) -> Number:
        match formula.kind, formula.parts:
            case "integer", ():
                return fmpq(fmpz(formula.text))
            case "name", ():
                return self.functions.pi() if formula == PI else self.symbols[formula.text]
            case "negative", (x,):
                return -self.value(x)
            case "reciprocal", (x,):
                if not self._is_nonzero(x):
                    self.functions.check_divisor(self.value(x), "a divisor is not shown to be nonzero")
                return fmpq(1) / self.value(x)
            case "sum", terms:
                total = fmpq(0)
                for term in terms:
                    total = self.ring.simplified(total + self.value(term))
                return total
            case "product", factors:
                total = fmpq(1)
                for factor in factors:
                    total = self.ring.simplified(total * self.value(factor))
                return total
            case "power", (base, exponent):
                return self.functions.power(self.value(base), self._numeral(exponent))
        return self._call(formula.text, formula.parts)

    def _call(self, function: str, arguments: tuple[Formula, ...]) -> Number:
        match function, arguments:
            case "Abs", (x,):
                return self.functions.magnitude(self.value(x))
            case "sqrt", (x,):
                return self.functions.root(self.value(x), 2)
            case "exp" | "log" | "atan", (x,):
                return getattr(self.functions, function)(self.value(x))
            case "sin" | "cos" | "tan", (x,):
                return getattr(self.functions, function)(*self.angle(x))
            case "CRootOf", (polynomial, number):
                f, k = polynomial_in_x(polynomial, self.ring.budget), self._numeral(number)
                need(k.q == 1 and 0 <= k < len(real_roots(f)), "a CRootOf names no real root")
                return self.functions.zero_of(f, int(k.p))
        raise Rejected("a formula is outside the grammar")

    def _numeral(self, formula: Formula) -> fmpq:
        need(formula.is_numeral(), "an exponent or an index is not written as a rational")
        return self.value(formula)

    def _is_nonzero(self, formula: Formula) -> bool:
        """The proof's hints may be for the factors. A product or a power of what is nowhere zero is nowhere zero."""
        if self.compare.real.nonzero(self.value(formula)):
            return True
        if formula.kind == "product":
            return all(map(self._is_nonzero, formula.parts))
        if formula.kind in ("power", "reciprocal", "negative"):
            return self._is_nonzero(formula.parts[0])
        return False

    def angle(self, formula: Formula) -> tuple[fmpq, Number]:
        """(q, r) such that the formula is qπ + r. Any rational q would be right, since r is computed from it."""
        q, x = self._multiple_of_pi(formula), self.value(formula)
        if q == 0:
            return q, x
        return q, self.ring.simplified(x - q * self.functions.pi())

    def _multiple_of_pi(self, formula: Formula) -> fmpq:
        """The sum of the terms that are written as a numeral times ``pi``, over π."""
        if formula == PI:
            return fmpq(1)
        if formula.kind == "name":
            return self._multiples.get(formula.text, fmpq(0))
        if formula.kind == "negative":
            return -self._multiple_of_pi(formula.parts[0])
        if formula.kind == "sum":
            return sum(map(self._multiple_of_pi, formula.parts), fmpq(0))
        if formula.kind == "product":
            coefficient, others = fmpq(1), []
            for factor in formula.parts:
                if factor.is_numeral():
                    coefficient *= self.value(factor)
                else:
                    others.append(factor)
            if len(others) == 1:
                return coefficient * self._multiple_of_pi(others[0])
        return fmpq(0)
