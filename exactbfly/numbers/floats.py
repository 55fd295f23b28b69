"""Rounded number systems: binary floats of any precision, and Arb balls."""

import math
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from flint import acb, arb, fmpq

from exactbfly.errors import InputError, Undecided, one_of
from exactbfly.numbers import expression as ex
from exactbfly.numbers.binary import BINARY32, FORMATS, FORMATS_BY_BITS, nearest
from exactbfly.numbers.convert import to_expr, to_rational
from exactbfly.numbers.expression import Node
from exactbfly.runtime import check_limit

Float: TypeAlias = Any  # a float of NumPy's or of mpmath's, as the format says


def _format_named(name: str) -> str:
    """NumPy's float16 is binary16, and so on."""
    if name.startswith("decimal"):
        raise InputError("balls are binary, and take no decimal precision")
    return one_of("format of floats", re.sub("^float", "binary", name), tuple(FORMATS))


def bits_of(precision: int | str) -> int:
    if isinstance(precision, str):
        return FORMATS[_format_named(precision)].bits
    bits = int(precision) if isinstance(precision, np.integer) else precision
    check_precision(bits)
    return bits


def read_tolerance(value: object, eps: fmpq) -> fmpq:
    """A tolerance. In text, it may hold ``eps``, the machine epsilon: the spacing of the floats above 1."""
    result = ex.substitute(to_expr(value), {"eps": eps})
    if isinstance(result, Node) or result < 0:
        raise InputError(f"a tolerance is a rational that is not negative, such as 1000*eps; {value} is not")
    return result


def check_precision(bits: int) -> None:
    if not isinstance(bits, int) or bits < 2:
        raise InputError(f"a precision is a number of bits, 2 or more; {bits} is not")
    check_limit("precision", bits, f"a precision of {bits} bits")


class Floats:
    """Binary floats, rounded to nearest even: a format by its name, or a number of bits.

    53 and 24 bits are binary64 and binary32. Other numbers, and everything if ``native`` is off, are mpmath's floats,
    whose exponent is unbounded.

    The candidates for a pivot are the nonzero entries with ``|a| >= max - tol - rtol*max``, taken exactly.
    """

    def __init__(self, precision: int | str, tol: object = 0, rtol: object = 0, native: bool = True) -> None:
        self.bits = bits_of(precision)
        named = FORMATS[_format_named(precision)] if isinstance(precision, str) else FORMATS_BY_BITS.get(precision)
        self.format = named if native else None
        self.name = self.format.name if self.format else f"{self.bits}-bit mpmath"
        self.eps = fmpq(2) ** (1 - self.bits)
        self.tol, self.rtol = read_tolerance(tol, self.eps), read_tolerance(rtol, self.eps)
        self.is_emulated = self.format is not None and self.bits < BINARY32
        self.dtype: Any = object  # in which the work is done
        if self.format:
            self.dtype = np.float64 if self.is_emulated else self.format.dtype
        else:
            import mpmath

            self._context = mpmath.MPContext()  # its own precision: the global context is left alone
            self._context.prec = self.bits
        self.zero = self.round(ex.ZERO)

    def __str__(self) -> str:
        return self.name

    def narrow(self, values: np.ndarray) -> None:
        """Round, in place, the results of one operation. The 16-bit formats need this, as they work in doubles.

        Rounding twice gives the correctly rounded sum, product or quotient, because 53 >= 2·bits + 2 (Figueroa, 1995).
        """
        if self.format is None or not self.is_emulated:
            return
        last = np.maximum(np.frexp(values)[1] - self.bits, self.format.least)  # the exponent of the last bit kept
        rounded = np.ldexp(np.rint(np.ldexp(values, -last)), last)
        overflowed = np.where(np.isnan(rounded), rounded, np.copysign(np.inf, rounded))
        values[...] = np.where(np.abs(rounded) < 2.0**self.format.beyond, rounded, overflowed)

    def _narrowed(self, values: np.ndarray) -> np.ndarray:
        self.narrow(values)
        return values

    # One rounded operation on each entry of some arrays.

    def plus(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self._narrowed(x + y)

    def minus(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self._narrowed(x - y)

    def times(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self._narrowed(x * y)

    def over(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return self._narrowed(x / y)

    def hypot(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """√(x² + y²), as the C library or mpmath rounds it."""
        return self._narrowed(np.hypot(x, y) if self.format else np.frompyfunc(self._context.hypot, 2, 1)(x, y))

    def round(self, value: fmpq, upward: bool = False) -> Float:
        """The nearest float, or the least float that is not smaller."""
        mantissa, last = nearest(value, self.bits, self.format, upward)
        if not self.format:
            return self._context.mpf((mantissa, last))
        return self.dtype(math.ldexp(mantissa, last))

    def round_doubles(self, doubles: np.ndarray) -> np.ndarray | None:
        """All at once. None if NumPy has no such format, or if an entry overflows."""
        if self.format is None:
            return None
        with np.errstate(all="ignore"):
            rounded = doubles.astype(self.dtype)
            self.narrow(rounded)
        return rounded + self.zero if np.isfinite(rounded).all() else None

    def working(self, values: np.ndarray) -> np.ndarray:
        """Floats of this system that were handed out, in the type in which the work is done."""
        if self.dtype is not object:
            return values.astype(self.dtype)
        return np.frompyfunc(lambda x: self.round(to_rational(x)), 1, 1)(values)

    def spacing(self, x: fmpq) -> fmpq:
        """One *ulp*: the distance between the floats around a number that is not zero."""
        _, last = nearest(x, self.bits, None)
        return fmpq(2) ** (max(last, self.format.least) if self.format else last)

    def threshold(self, top: Float) -> Float:
        """The least magnitude of a candidate, when the greatest is ``top``."""
        if not (self.tol or self.rtol):
            return top
        return self.round(max(to_expr(top) * (1 - self.rtol) - self.tol, ex.ZERO), upward=True)

    def largest(self, values: Sequence[Float]) -> list[int]:
        least = self.threshold(max(map(abs, values)))
        return [k for k, x in enumerate(values) if x and abs(x) >= least]

    def peaks(self, values: Sequence[Float]) -> list[Float]:
        return [max(map(abs, values))]


class Balls:
    """Arb balls at the working precision. A choice that the balls do not force raises Undecided."""

    symbolic = False

    def __init__(self, precision: int | str, tol: object = 0, rtol: object = 0) -> None:
        bits = bits_of(precision)
        self.bits, self.zero, self.one = bits, arb(0), arb(1)
        self.tol, self.rtol = (read_tolerance(x, fmpq(2) ** (1 - bits)) for x in (tol, rtol))

    def __str__(self) -> str:
        return f"{self.bits}-bit balls"

    def abs1(self, x: arb | acb) -> arb:
        return abs(x.real) + abs(x.imag)

    def peaks(self, values: Sequence[arb]) -> list[arb]:
        top = self.zero
        for x in values:
            top = top.max(abs(x))
        return [top]

    def largest(self, values: Sequence[arb]) -> list[int]:
        least = self.peaks(values)[0] * (1 - self.rtol) - self.tol
        possible = [k for k, x in enumerate(values) if not (x.is_zero() or abs(x) < least)]
        for k in possible:
            # A lone survivor must be the maximum, so it is a candidate even if its ball overlaps the threshold.
            nonzero = abs(values[k]) > 0
            candidate = len(possible) == 1 or abs(values[k]) >= least
            if not (nonzero and candidate):
                raise Undecided(
                    f"{self} overlap each other or zero in a pivot search. Balls never prove a tie: "
                    "raise the precision, give a tolerance, or eliminate exactly"
                )
        return possible
