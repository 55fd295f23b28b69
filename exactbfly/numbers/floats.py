"""Rounded number systems: binary floats of any precision, and Arb balls."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq

from exactbfly.errors import InputError, Undecided
from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import to_expr
from exactbfly.numbers.expression import Node
from exactbfly.numbers.fields import Element
from exactbfly.runtime import check_limit

BINARY64, BINARY32 = 53, 24  # the bits of IEEE 754's significands
# The NumPy type, the exponent of the least subnormal number, and the exponent of the power of 2 that overflows.
_NATIVE = {BINARY64: (np.float64, -1074, 1024), BINARY32: (np.float32, -149, 128)}


def read_tolerance(value: Any, bits: int) -> fmpq:
    """A tolerance. In text, ``eps`` is the machine epsilon 2^(1 - bits)."""
    result = ex.substitute(to_expr(value), {"eps": fmpq(2) ** (1 - bits)})
    if isinstance(result, Node) or result < 0:
        raise InputError(f"a tolerance is a rational that is not negative, such as 1000*eps; {value} is not")
    return result


def check_precision(bits: int) -> None:
    if not isinstance(bits, int) or bits < 2:
        raise InputError(f"a precision is a number of bits, 2 or more; {bits} is not")
    check_limit("precision", bits, f"a precision of {bits} bits")


class Floats:
    """Binary floats, rounded to nearest even. 53 and 24 bits are native unless ``native`` is off.

    The candidates for a pivot are the nonzero entries with ``|a| >= max - tol - rtol*max``, taken exactly.
    """

    def __init__(self, bits: int, tol: Any = 0, rtol: Any = 0, native: bool = True) -> None:
        check_precision(bits)
        self.bits, self.native = bits, native and bits in _NATIVE
        self.tol, self.rtol = read_tolerance(tol, bits), read_tolerance(rtol, bits)
        self.dtype: Any = _NATIVE[bits][0] if self.native else object
        if not self.native:
            import mpmath

            self._context = mpmath.MPContext()  # its own precision: the global context is left alone
            self._context.prec = bits
        self.zero = self.round(ex.ZERO)

    def __str__(self) -> str:
        if not self.native:
            return f"{self.bits}-bit mpmath"
        return "binary64" if self.bits == BINARY64 else "binary32"

    def round(self, value: fmpq, upward: bool = False) -> Element:
        """The nearest float, or the least float that is not smaller."""
        p, q = int(value.p), int(value.q)
        # The lengths give 2^(size - 1) < |p/q| < 2^(size + 1). One comparison with 2^size narrows that to
        # 2^(size - 1) <= |p/q| < 2^size. A zero has mantissa 0 whatever its size.
        size = abs(p).bit_length() - q.bit_length()
        if (abs(p) << max(-size, 0)) >= (q << max(size, 0)):
            size += 1
        last = size - self.bits  # the exponent of the last bit that is kept
        if self.native:
            last = max(last, _NATIVE[self.bits][1])  # a subnormal number keeps fewer bits
        scaled = Fraction(p << max(-last, 0), q << max(last, 0))  # the value over 2^last
        mantissa = math.ceil(scaled) if upward else round(scaled)
        if not self.native:
            return self._context.mpf((mantissa, last))
        if abs(mantissa).bit_length() + last > _NATIVE[self.bits][2]:
            raise InputError(f"an entry overflows {self}: use mpmath floats, whose exponent is unbounded")
        return self.dtype(math.ldexp(mantissa, last))

    def threshold(self, top: Element) -> Element:
        """The least magnitude of a candidate, when the greatest is ``top``."""
        if not (self.tol or self.rtol):
            return top
        return self.round(max(to_expr(top) * (1 - self.rtol) - self.tol, ex.ZERO), upward=True)

    def largest(self, values: Sequence[Element]) -> list[int]:
        least = self.threshold(max(map(abs, values)))
        return [k for k, x in enumerate(values) if x and abs(x) >= least]

    def peaks(self, values: Sequence[Element]) -> list[Element]:
        return [max(map(abs, values))]


class Balls:
    """Arb balls at the working precision. A choice that the balls do not force raises Undecided."""

    def __init__(self, bits: int, tol: Any = 0, rtol: Any = 0) -> None:
        check_precision(bits)
        self.bits, self.zero = bits, arb(0)
        self.tol, self.rtol = read_tolerance(tol, bits), read_tolerance(rtol, bits)

    def __str__(self) -> str:
        return f"{self.bits}-bit balls"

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
