"""Complex floats: pairs of real floats of any system, with each real operation rounded and none fused.

NumPy's own complex product may fuse operations, as the processor allows. These give the same result on every machine.
"""

from operator import attrgetter

import numpy as np

from exactbfly.numbers import expression as ex
from exactbfly.numbers.complex import Complex
from exactbfly.numbers.convert import to_expr
from exactbfly.numbers.floats import Floats


class ComplexFloats:
    """Its arrays are NumPy's complex ones, or else hold a ``Complex`` in each place."""

    def __init__(self, floats: Floats) -> None:
        self.real = floats

    def joined(self, real: np.ndarray, imaginary: np.ndarray) -> np.ndarray:
        if self.real.dtype is object:
            return np.frompyfunc(Complex, 2, 1)(real, imaginary)
        values = real.astype(np.result_type(self.real.dtype, np.complex64))
        values.imag = imaginary
        return values

    def parts(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if self.real.dtype is object:
            return np.frompyfunc(attrgetter("real", "imag"), 1, 2)(values)
        return values.real, values.imag

    def working(self, values: np.ndarray) -> np.ndarray:
        """Floats of this system that were handed out, real or complex, in the type in which the work is done."""
        if self.real.dtype is object:
            real, imaginary = np.frompyfunc(lambda z: ex.parts(to_expr(z)), 1, 2)(values)
        else:
            real, imaginary = values.real, values.imag
        return self.joined(self.real.working(real), self.real.working(imaginary))

    def moduli(self, values: np.ndarray) -> np.ndarray:
        return self.real.hypot(*self.parts(values))

    def abs1(self, values: np.ndarray) -> np.ndarray:
        return self.real.plus(*map(np.abs, self.parts(values)))

    def minus(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        (a, b), (c, d) = self.parts(x), self.parts(y)
        return self.joined(self.real.minus(a, c), self.real.minus(b, d))

    def times(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        (a, b), (c, d), fl = self.parts(x), self.parts(y), self.real
        return self.joined(fl.minus(fl.times(a, c), fl.times(b, d)), fl.plus(fl.times(a, d), fl.times(b, c)))

    def over(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """By Smith's method, which squares nothing, and so seldom overflows. ``y`` holds one number."""
        (a, b), (c, d), fl = self.parts(x), self.parts(y), self.real
        if abs(c.item()) < abs(d.item()):  # multiply both by -i, so that the real part is the larger
            a, b, c, d = b, -a, d, -c
        ratio = fl.over(d, c)
        divisor = fl.plus(c, fl.times(d, ratio))
        real, imaginary = fl.plus(a, fl.times(b, ratio)), fl.minus(b, fl.times(a, ratio))
        return self.joined(fl.over(real, divisor), fl.over(imaginary, divisor))


def are_complex(values: np.ndarray) -> bool:
    """Of floats, as they are worked with or handed out."""
    if values.dtype != object:
        return values.dtype.kind == "c"
    return any(isinstance(x, Complex) or hasattr(x, "_mpc_") or hasattr(x, "as_real_imag") for x in values.flat)
