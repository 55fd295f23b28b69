"""Elimination in floats, vectorised: ``l = a/p``, then ``a - l*u``, each operation rounded, none fused."""

from collections.abc import Callable

import numpy as np
from flint import fmpq

from exactbfly.elimination.rules import Choice, Rule
from exactbfly.elimination.weights import Weights
from exactbfly.errors import InputError
from exactbfly.numbers.complex_floats import ComplexFloats, are_complex
from exactbfly.numbers.convert import to_rational
from exactbfly.numbers.fields import QQ
from exactbfly.numbers.floats import Float, Floats
from exactbfly.pivot_rules import Position

_CHUNK = 1 << 15  # entries updated at a time, so that the three passes over them stay in cache


class FloatRun:
    """``A`` is overwritten by L below its diagonal and U on and above it.

    The run ends with the step that overflows, and ``overflow`` is then its number.
    """

    def __init__(self, A: np.ndarray, floats: Floats, rule: Rule) -> None:
        self.A, self.floats, self.rule = A, floats, rule
        self.rows, self.cols = np.arange(A.shape[0]), np.arange(A.shape[1])
        self.row_max = self.sizes(A).max(axis=1)
        self.choices: list[Choice] = []
        self.peaks: list[Float] = []
        self.overflow: int | None = None
        self.weights = Weights(QQ, rule.pivoting, ([to_rational(top)] for top in self.row_max))
        self._scratch = np.empty(max(_CHUNK, A.shape[1]), dtype=A.dtype)

    def sizes(self, values: np.ndarray) -> np.ndarray:
        """The magnitudes that the rule compares."""
        return np.abs(values)

    def size(self, i: int, j: int) -> Float:
        return self.sizes(self.A[i, j : j + 1])[0]

    def peak(self) -> Float:
        """The greatest modulus in the trailing block."""
        return self.top(None, None)

    def top(self, row: int | None, col: int | None) -> Float:
        """The greatest magnitude in the trailing block, or in one row or column of it."""
        k = len(self.choices)
        if col is None:
            return self.row_max[k:].max() if row is None else self.row_max[row]
        return self.sizes(self.A[k:, col]).max() if row is None else self.size(row, col)

    def at_least(self, row: int | None, col: int | None, least: Float) -> tuple[np.ndarray, np.ndarray]:
        """The positions there of the nonzero entries with magnitude ``least`` or more."""
        k = len(self.choices)
        rows = k + np.flatnonzero(self.row_max[k:] >= least) if row is None else np.array([row])
        first, last = (k, None) if col is None else (col, col + 1)
        sizes = self.sizes(self.A[rows, first:last])
        i, j = np.nonzero(sizes >= least if least else sizes > least)
        return rows[i], j + first

    def weighed(self, col: int) -> dict[Position, fmpq]:
        """The magnitudes in a column, as a weighted rule sees them. The weighing is exact, as every comparison is."""
        k = len(self.choices)
        sizes = enumerate(self.sizes(self.A[k:, col]), k)
        return {(i, col): self.weights.weighed(to_rational(size), i, k) for i, size in sizes}

    def search(self, row: int | None, col: int | None, incumbent: Position | None) -> list[Position]:
        if self.rule.pivoting.is_weighted:
            assert col is not None
            sizes = self.weighed(col)
            least = max(sizes.values()) * (1 - self.floats.rtol) - self.floats.tol
            return self.rule.preferred([at for at, size in sizes.items() if size and size >= least], incumbent)
        rows, cols = self.at_least(row, col, self.floats.threshold(self.top(row, col)))
        return self.rule.preferred(list(zip(rows.tolist(), cols.tolist())), incumbent)

    def step(self, search: Callable[..., list[Position]] | None = None) -> bool:
        """Take one step, or return False if none is left."""
        A, k = self.A, len(self.choices)
        if k == min(A.shape) or self.overflow is not None:
            return False
        choice = self.rule.choose(k, A.shape[1], search or self.search)
        if choice is None:
            return False
        self.take(choice)
        return True

    def swap(self, p: int, q: int) -> None:
        """Bring the next pivot to the diagonal."""
        A, k = self.A, len(self.choices)
        if p != k:
            self.weights.swap(k, p)
            A[[k, p]], self.rows[[k, p]] = A[[p, k]], self.rows[[p, k]]
        if q != k:
            A[:, [k, q]], self.cols[[k, q]] = A[:, [q, k]], self.cols[[q, k]]

    def take(self, choice: Choice) -> None:
        A, k = self.A, len(self.choices)
        self.peaks.append(self.peak())
        self.swap(*choice.tied[0])
        self.choices.append(choice)
        with np.errstate(all="ignore"):
            self._update(k)
        results = [self.sizes(A[k + 1 :, k]), self.row_max[k + 1 :]]
        if not all((sizes < np.inf).all() for sizes in results):  # a NaN fails this too
            self.overflow = k

    def _update(self, k: int) -> None:
        A, narrow = self.A, self.floats.narrow
        A[k + 1 :, k] /= A[k : k + 1, k]
        narrow(A[k + 1 :, k])
        u = A[k, k + 1 :]
        if len(u) == 0:  # the last column: nothing is left to update
            return
        height = max(1, _CHUNK // len(u))
        for start in range(k + 1, len(A), height):
            block = A[start : start + height, k + 1 :]
            work = self._scratch[: block.size].reshape(block.shape)
            narrow(np.multiply(A[start : start + height, k : k + 1], u, out=work))
            narrow(np.subtract(block, work, out=work))
            block[...] = work
            self.row_max[start : start + height] = np.abs(work, out=work).max(axis=1)


class ComplexRun(FloatRun):
    """The magnitudes that it compares are rounded too, as a library's are."""

    def __init__(self, A: np.ndarray, floats: Floats, rule: Rule) -> None:
        self.pairs = ComplexFloats(floats)
        with np.errstate(all="ignore"):
            if not (self.pairs.abs1(A) < np.inf).all():
                raise InputError(f"|Re z| + |Im z| overflows {floats} for an entry z, and a quotient by it might too")
        super().__init__(A, floats, rule)

    def sizes(self, values: np.ndarray) -> np.ndarray:
        with np.errstate(all="ignore"):
            return self.pairs.abs1(values) if self.rule.pivoting.by_abs1 else self.pairs.moduli(values)

    def peak(self) -> Float:
        k = len(self.choices)
        return self.pairs.moduli(self.A[k:, k:]).max()

    def _update(self, k: int) -> None:
        A, pairs, rest = self.A, self.pairs, slice(k + 1, None)
        A[rest, k] = pairs.over(A[rest, k], A[k : k + 1, k])
        if A[rest, rest].size:
            A[rest, rest] = pairs.minus(A[rest, rest], pairs.times(A[rest, k : k + 1], A[k, rest]))
            self.row_max[rest] = self.sizes(A[rest, rest]).max(axis=1)


def start_run(A: np.ndarray, floats: Floats, rule: Rule) -> FloatRun:
    """On a copy of the rounded matrix."""
    return (ComplexRun if are_complex(A) else FloatRun)(A.copy(), floats, rule)
