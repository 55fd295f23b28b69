"""The block that is left of a symmetric matrix, in three kinds of arithmetic. Only its lower triangle is computed."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq, fmpz

from exactbfly.deadlines import look
from exactbfly.elimination.kernels.sparse import clear_denominators
from exactbfly.matrices.arrays import map_distinct
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.fields import QQ, Element, ExactField
from exactbfly.numbers.floats import Floats

_LONGEST_CLEARED = 3000  # bits of a common denominator, beyond which fractions are quicker


class Pivot(NamedTuple):
    """A block of D, and the columns of L below it. ``columns[c]`` is to be multiplied by ``factor``."""

    D: list[list[Element]]
    columns: list[list[Any]]
    factor: Element


class Block:
    """Over any exact field. ``values`` is symmetric, or Hermitian if it is complex."""

    def __init__(self, field: ExactField, values: np.ndarray, by_abs1: bool = False) -> None:
        self.field, self.values, self.order, self.by_abs1 = field, values, len(values), by_abs1

    def compared(self, i: int, j: int) -> Any:
        """The entry as the rule measures it, up to a positive factor that all the block shares."""
        return self.field.abs1(self.values[i, j]) if self.by_abs1 else self.values[i, j]

    def value(self, i: int, j: int) -> Element:
        return self.values[i, j]

    def measured(self, i: int, j: int) -> Element:
        """The entry as the rule measures it."""
        return self.field.abs1(self.value(i, j)) if self.by_abs1 else self.value(i, j)

    def tied(self, places: Sequence[tuple[int, int]]) -> list[int]:
        """The indices of the places of greatest magnitude. There are none if all the entries are zero."""
        if self.by_abs1:
            return self.field.largest([self.compared(*place) for place in places])
        return self.field.largest([self.values[place] for place in places]) if places else []

    def peaks(self) -> list[Element]:
        """Entries among which the greatest magnitude is found: on a region, all of them."""
        lower = [x for x in self.values[np.tril_indices(self.order)].tolist() if x]
        return list(dict.fromkeys(lower)) if self.field.symbolic else self.field.peaks(lower)

    def is_finite(self) -> bool:
        return True

    def after(self, arrangement: list[int], size: int) -> tuple[Pivot, "Block"]:
        """Rearrange the lines, and eliminate the first ``size``. A zero pivot stands over a zero column."""
        field, A = self.field, self.values[np.ix_(arrangement, arrangement)]
        below = [A[size:, c].tolist() for c in range(size)]
        if size == 1:
            is_zero = not field.largest([A[0, 0]])
            columns = [[field.zero if is_zero else x / A[0, 0] for x in below[0]]]
            if is_zero:
                return Pivot([[field.zero]], columns, field.one), Block(field, A[1:, 1:], self.by_abs1)
        else:
            (a, above), (b, c) = A[:2, :2]
            determinant, pairs = a * c - b * above, list(zip(*below))
            columns = [[(c * x - b * y) / determinant for x, y in pairs]]
            columns.append([(a * y - above * x) / determinant for x, y in pairs])
        rest = A[size:, size:].copy()
        for multipliers, row in zip(columns, A[:size, size:]):
            for i, l in enumerate(multipliers):
                look()
                for j in range(i + 1) if l else ():
                    rest[i, j] = rest[i, j] - l * row[j]
        for j, i in combinations(range(len(rest)), 2):
            rest[j, i] = field.conjugate(rest[i, j])
        return Pivot(A[:size, :size].tolist(), columns, field.one), Block(field, rest, self.by_abs1)


def _mirrored(lower: np.ndarray, order: int) -> np.ndarray:
    """From the entries of a lower triangle, row by row."""
    values, (i, j) = np.empty((order, order), dtype=lower.dtype), np.tril_indices(order)
    values[i, j] = values[j, i] = lower
    return values


class IntegerBlock(Block):
    """Bareiss's recurrence. The block is ``values`` over ``minor`` times ``denominator``, and each value is a minor."""

    def __init__(self, values: np.ndarray, denominator: int, minor: fmpz) -> None:
        super().__init__(QQ, values)
        self.denominator, self.minor = denominator, minor

    def compared(self, i: int, j: int) -> fmpq:
        """With its true sign."""
        return fmpq(self.values[i, j] if self.minor > 0 else -self.values[i, j])

    def value(self, i: int, j: int) -> fmpq:
        return fmpq(self.values[i, j], self.minor * self.denominator)

    def peaks(self) -> list[Element]:
        lower = self.values[np.tril_indices(self.order)].tolist()
        top = max(max(lower), -min(lower))
        return [fmpq(top, self.minor * self.denominator)] if top else []

    def after(self, arrangement: list[int], size: int) -> tuple[Pivot, Block]:
        """By Sylvester's identity, each division is exact."""
        look()
        A, (i, j) = self.values[np.ix_(arrangement, arrangement)], np.tril_indices(self.order - size)
        D = [[self.value(r, c) for c in arrangement[:size]] for r in arrangement[:size]]
        x, rest, minor = A[size:, 0], A[size:, size:][i, j], _boxed(self.minor)
        if size == 1 and A[0, 0] == 0:
            return Pivot(D, [x.tolist()], QQ.one), IntegerBlock(A[1:, 1:], self.denominator, self.minor)
        if size == 1:
            columns, divisor, following = [x], A[0, 0], A[0, 0]
            lower = (rest * A[0, :1] - x[i] * x[j]) // minor
        else:
            a, b, c, y = A[0, :1], A[1, :1], A[1, 1:2], A[2:, 1]
            # Divided by the minor, these are minors too: the pivot's determinant, and its adjugate times each row.
            determinant, u, v = ((p * q - r * s) // minor for p, q, r, s in ((a, c, b, b), (c, x, b, y), (a, y, b, x)))
            columns, divisor, following = [u, v], determinant[0], determinant[0]
            lower = (rest * determinant - u[i] * x[j] - v[i] * y[j]) // minor
        pivot = Pivot(D, [column.tolist() for column in columns], fmpq(1, divisor))
        return pivot, IntegerBlock(_mirrored(lower, self.order - size), self.denominator, following)


def _boxed(x: fmpz) -> np.ndarray:
    return np.array([x], dtype=object)


class FloatBlock(Block):
    """Each operation is rounded, and each comparison of the results is exact.

    A 2 x 2 pivot is inverted as in ``dsytf2``: after division by its entry off the diagonal.
    """

    def __init__(self, floats: Floats, values: np.ndarray) -> None:
        super().__init__(QQ, values)
        self.floats = floats

    def compared(self, i: int, j: int) -> fmpq:
        return to_rational(self.values[i, j])

    def value(self, i: int, j: int) -> fmpq:
        return self.compared(i, j)

    def tied(self, places: Sequence[tuple[int, int]]) -> list[int]:
        return self.floats.largest([self.values[place] for place in places]) if places else []

    def peaks(self) -> list[Element]:
        top = to_rational(np.abs(self.values).max())
        return [top] if top else []

    def is_finite(self) -> bool:
        return bool((np.abs(self.values) < np.inf).all())

    def _multipliers(self, A: np.ndarray, size: int) -> list[np.ndarray]:
        times, over, minus, x = self.floats.times, self.floats.over, self.floats.minus, A[size:, 0]
        if size == 1:
            return [over(x, A[0, :1]) if A[0, 0] else x]
        b, y = A[1, :1], A[2:, 1]
        a, c, one = over(A[0, :1], b), over(A[1, 1:2], b), over(b, b)
        factor = over(over(one, minus(times(a, c), one)), b)
        return [times(factor, minus(times(c, x), y)), times(factor, minus(times(a, y), x))]

    def after(self, arrangement: list[int], size: int) -> tuple[Pivot, Block]:
        look()
        A, (i, j) = self.values[np.ix_(arrangement, arrangement)], np.tril_indices(self.order - size)
        lower = A[size:, size:][i, j]
        with np.errstate(all="ignore"):
            columns = self._multipliers(A, size)
            for c, multipliers in enumerate(columns):
                lower = self.floats.minus(lower, self.floats.times(A[size:, c][i], multipliers[j]))
        D = [[self.value(r, c) for c in arrangement[:size]] for r in arrangement[:size]]
        return Pivot(D, [], QQ.one), FloatBlock(self.floats, _mirrored(lower, self.order - size))


def first_block(matrix: Matrix, by_abs1: bool = False) -> Block:
    cleared = clear_denominators(matrix.entries, _LONGEST_CLEARED) if matrix.field is QQ else None
    if cleared is None:
        return Block(matrix.field, matrix.entries, by_abs1 and matrix.is_complex)
    return IntegerBlock(map_distinct(fmpz, cleared[0]), cleared[1], fmpz(1))
