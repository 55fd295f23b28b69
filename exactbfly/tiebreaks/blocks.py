"""The Schur complement of one state of the search."""

import math
from dataclasses import dataclass

import numpy as np
from flint import fmpq

from exactbfly.elimination.kernels.sparse import clear_denominators
from exactbfly.elimination.rules import Position
from exactbfly.matrices.arrays import objects
from exactbfly.matrices.matrix import Matrix
from exactbfly.numbers.fields import QQ, Element, ExactField
from exactbfly.symbolic.field import RegionField

Found = tuple[list[Position], Element, list[Element]]  # the candidates, one of their values, and the peaks

_MACHINE_BOUND = 1 << 31  # with entries below this, |a*p - l*u| < 2^62 + 2^62, so a step cannot overflow int64
_LONGEST_CLEARED = 300  # bits; longer entries or common denominators stay fractions, which affects only the speed


def _without(values: np.ndarray, i: int, j: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    rows = np.concatenate([values[:i], values[i + 1 :]])
    return np.concatenate([rows[:, :j], rows[:, j + 1 :]], axis=1), rows[:, j], np.delete(values[i], j)


@dataclass(frozen=True, slots=True)
class FieldBlock:
    field: ExactField
    values: np.ndarray

    def _largest(self, values: list[Element]) -> list[int]:
        if isinstance(self.field, RegionField):
            return self.field.largest(values, strict=True)
        return self.field.largest(values)

    def candidates(self, complete: bool) -> Found:
        flat = self.values.ravel().tolist()
        if complete:
            tied = [divmod(k, self.values.shape[1]) for k in self._largest(flat)]
        else:
            tied = []
            for j, column in enumerate(self.values.T.tolist()):  # a zero column is passed over
                tied = [(i, j) for i in self._largest(column)]
                if tied:
                    break
        if not tied:
            return [], None, []
        pivot = self.values[tied[0]]
        if complete:
            return tied, pivot, [pivot]
        if self.field.symbolic:
            return tied, pivot, [x for x in dict.fromkeys(flat) if x]
        return tied, pivot, self.field.peaks(flat)

    def after(self, i: int, j: int) -> "FieldBlock":
        rest, column, row = _without(self.values, i, j)
        rows, cols = (np.flatnonzero([bool(x) for x in line]) for line in (column, row))
        l = objects([x / self.values[i, j] for x in column[rows]])
        rest[np.ix_(rows, cols)] -= np.multiply.outer(l, row[cols])
        return FieldBlock(self.field, rest)


@dataclass(frozen=True, slots=True)
class IntegerBlock:
    """``scale * values``, with machine integers whenever the next step cannot overflow them."""

    scale: fmpq
    values: np.ndarray

    def candidates(self, complete: bool) -> Found:
        sizes = np.abs(self.values)
        peak = int(sizes.max(initial=0))
        if not peak:
            return [], None, []
        if complete:
            first, searched = 0, sizes
        else:
            first = int(np.argmax((sizes != 0).any(axis=0)))  # the first column that is not zero
            searched = sizes[:, first : first + 1]
        top = int(searched.max())
        rows, cols = np.nonzero(searched == top)
        return list(zip(rows.tolist(), (cols + first).tolist())), self.scale * top, [self.scale * peak]

    def after(self, i: int, j: int) -> "IntegerBlock":
        rest, column, row = _without(self.values, i, j)
        pivot = int(self.values[i, j])
        return _reduced(self.scale / pivot, rest * pivot - column[:, None] * row)


def _reduced(scale: fmpq, values: np.ndarray) -> IntegerBlock:
    flat = values.ravel().tolist()
    common = math.gcd(*flat) or 1
    small = max(map(abs, flat), default=0) // common < _MACHINE_BOUND
    return IntegerBlock(scale * common, (values // common).astype(np.int64 if small else object))


def first_block(matrix: Matrix) -> FieldBlock | IntegerBlock:
    cleared = clear_denominators(matrix.entries, _LONGEST_CLEARED) if matrix.field is QQ else None
    if cleared is None:
        return FieldBlock(matrix.field, matrix.entries)
    return _reduced(fmpq(1, cleared[1]), cleared[0])
