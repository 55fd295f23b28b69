"""Decimal floats, as in textbooks: so many significant digits, rounded to nearest even, with any exponent."""

import decimal
import math
from fractions import Fraction

import numpy as np
from flint import fmpq

from exactbfly.errors import InputError
from exactbfly.numbers.floats import Floats, check_precision, read_tolerance

_PREFIX = "decimal:"
_EXPONENTS = decimal.MIN_EMIN, decimal.MAX_EMAX


class Decimals(Floats):
    """The floats are held as Fractions. Each operation is exact, and ``narrow`` then rounds its result."""

    def __init__(self, digits: int, tol: object = 0, rtol: object = 0) -> None:
        self.digits, self.bits = digits, math.ceil(digits * math.log2(10))
        check_precision(self.bits)
        self.name, self.eps = f"{_PREFIX}{digits}", fmpq(10) ** (1 - digits)
        self.tol, self.rtol = read_tolerance(tol, self.eps), read_tolerance(rtol, self.eps)
        self.format, self.dtype, self.zero = None, object, Fraction(0)

    def _rounded(self, x: Fraction, rounding: str = decimal.ROUND_HALF_EVEN) -> Fraction:
        context = decimal.Context(self.digits, rounding, *_EXPONENTS)
        return Fraction(context.divide(x.numerator, x.denominator))

    def round(self, value: fmpq, upward: bool = False) -> Fraction:
        x = Fraction(int(value.p), int(value.q))
        return self._rounded(x, decimal.ROUND_CEILING) if upward else self._rounded(x)

    def narrow(self, values: np.ndarray) -> None:
        values[...] = np.frompyfunc(self._rounded, 1, 1)(values)

    def hypot(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return np.frompyfunc(self._root, 1, 1)(x * x + y * y)

    def _root(self, x: Fraction) -> Fraction:
        """Correctly rounded. x is a finite decimal, with fewer digits than its two parts have bits."""
        exact = decimal.Context(x.numerator.bit_length() + x.denominator.bit_length(), None, *_EXPONENTS)
        context = decimal.Context(self.digits, decimal.ROUND_HALF_EVEN, *_EXPONENTS)
        return Fraction(context.sqrt(exact.divide(x.numerator, x.denominator)))

    def spacing(self, x: fmpq) -> fmpq:
        leading = decimal.Context(1, decimal.ROUND_DOWN, *_EXPONENTS).divide(int(x.p), int(x.q))
        return self.eps * fmpq(10) ** leading.adjusted()


def floats_of(precision: int | str, tol: object = 0, rtol: object = 0, native: bool = True) -> Floats:
    """From a number of bits, the name of a binary format, or ``decimal:D``."""
    if not (isinstance(precision, str) and precision.startswith("decimal")):
        return Floats(precision, tol, rtol, native)
    digits = precision.removeprefix(_PREFIX)
    if not (digits.isascii() and digits.isdigit() and len(digits) < 10 and int(digits) > 0):
        raise InputError(f"decimal floats are written as decimal:D, with 1 digit or more; {precision} is not")
    if not native:
        raise InputError("mpmath's floats are binary: leave out --arithmetic for decimal ones")
    return Decimals(int(digits), tol, rtol)
