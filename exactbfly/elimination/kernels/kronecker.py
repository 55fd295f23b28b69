"""The kernel for a matrix that turns out to be a Kronecker product of 2 x 2 factors, over any exact field.

The structure is found from the entries and checked at every one of them. Count rows and columns by XOR from
the first pivot, and let each factor be [[1, 0], [c, 1]]·[[1, b], [0, s]]. Then L and U are Kronecker
products too. While each pivot is a diagonal entry (m, m) whose subsets, as sets of bits, are all gone
already, the Schur complement is the sum of L[:, m] U[m, :] over the m that remain. Any other pivot makes
the kernel decline.
"""

import math
from collections.abc import Sequence
from functools import reduce

import numpy as np
from flint import ctx

from exactbfly.elimination.kernels.schur import Declined, Schur, Updated
from exactbfly.elimination.matrix import objects
from exactbfly.elimination.products import Factor, partial_products
from exactbfly.elimination.rules import Line
from exactbfly.numbers.fields import Element, ExactField
from exactbfly.numbers.roots import precisions


def _factors(A: np.ndarray, i: int, j: int) -> list[Factor]:
    bits = [1 << k for k in range(len(A).bit_length() - 1)]
    return [[[A[i ^ x, j ^ y] / A[i, j] for y in (0, bit)] for x in (0, bit)] for bit in bits]


class Kronecker(Updated):
    def __init__(self, field: ExactField, A: np.ndarray) -> None:
        N = len(A)
        if A.shape != (N, N) or N & (N - 1) or not 1 < N <= 1 << 14:
            raise Declined
        self.field, self.A, self.indices = field, A, np.arange(N)
        self.anchor = next(((0, j) for j in range(N) if A[0, j]), (0, 0))
        if not self._floats([A[self.anchor]], bounded=False)[0]:
            raise Declined
        factors = _factors(A, *self.anchor)
        aligned = A[:, self.indices ^ self.anchor[1]] if self.anchor[1] else A
        for table, index in partial_products(field, A[self.anchor], factors):
            block = aligned[: len(index), : len(index)]
            found = np.empty(len(table), dtype=object)
            found[index] = block  # the matrix's own objects: lists compare identical ones at no cost
            if found.tolist() != table.tolist() or found[index].tolist() != block.tolist():
                raise Declined
        numbers = self._floats([x for factor in factors for row in factor for x in row])
        shadow = reduce(np.kron, numbers.reshape(-1, 2, 2)[::-1])
        super().__init__(np.ascontiguousarray(shadow[:, self.indices ^ self.anchor[1]]))
        self.gone = np.zeros(N, dtype=bool)

    def _floats(self, values: Sequence[Element], bounded: bool = True) -> np.ndarray:
        """Doubles with a relative error below 2^-52, whose products stay far from overflow."""
        result = []
        for x in values:
            for bits in precisions(4096):
                with ctx.workprec(bits):
                    ball = self.field.ball(x)
                if ball.is_zero() or ball.rel_accuracy_bits() > 64:
                    break
            else:
                raise Declined
            result.append(float(ball if bounded else ball.sgn()))
        if not sum(math.log2(max(abs(x), 1)) for x in result) < 100:
            raise Declined
        return np.array(result)

    def _start(self, i: int, j: int) -> None:
        self.first = (i, j)
        factors = _factors(self.A, i, j)
        b, c = [f[0][1] for f in factors], [f[1][0] for f in factors]
        s = [f[1][1] - f[1][0] * f[0][1] for f in factors]
        numbers = self._floats([self.A[i, j] / self.A[self.anchor], *b, *c, *s])
        floats = numbers[1:].reshape(3, -1)
        if not floats[2].all():
            raise Declined
        one = self.field.one
        self.b, self.c, self.s = (objects(_subset_products(u, xs)) for u, xs in ((one, b), (one, c), (self.A[i, j], s)))
        self.bc = self.b * self.c
        self.float_b, self.float_c, self.float_s = (
            np.array(_subset_products(u, xs)) for u, xs in zip((1.0, 1.0, numbers[0]), floats.tolist())
        )

    def exact(self, rows: np.ndarray, cols: np.ndarray) -> tuple[Sequence[Element], Element]:
        if not self.gone[0]:
            return self.A[rows, cols].tolist(), None
        values = []
        for x, y in zip((rows ^ self.first[0]).tolist(), (cols ^ self.first[1]).tolist()):
            shared = x & y
            m = np.flatnonzero(((self.indices & shared) == self.indices) & ~self.gone)
            total = sum(self.s[m] * self.bc[m ^ shared], self.field.zero)
            values.append(total if x == y else total * self.c[x ^ shared] * self.b[y ^ shared])
        return values, None

    def eliminate(self, i: int, j: int) -> tuple[Element, Line, Line]:
        if not self.gone[0]:
            self._start(i, j)
        m = i ^ self.first[0]
        if m != j ^ self.first[1] or not all(self.gone[m ^ (1 << k)] for k in range(m.bit_length()) if m >> k & 1):
            raise Declined
        self.gone[m] = True
        extra = np.flatnonzero((self.indices & m) == 0)[1:]
        rows, cols = i ^ extra, j ^ extra
        self.update(i, j, rows, cols, self.float_c[extra], self.float_s[m] * self.float_b[extra])
        return self.s[m], Line(rows, self.c[extra]), Line(cols, self.b[extra], self.s[m])

    def successor(self) -> Schur:
        if self.blurred():
            raise Declined
        return self


def _subset_products(unit: Element, factors: Sequence[Element]) -> list[Element]:
    """``unit`` times the factors at the set bits of each index."""
    products = [unit]
    for factor in factors:
        products += [x * factor for x in products]
    return products
