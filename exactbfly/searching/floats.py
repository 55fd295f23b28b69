"""Pivoting in doubles, on a stack of matrices at once. It guides the search, and proves nothing."""

from typing import NamedTuple

import numpy as np

from exactbfly.deadlines import look
from exactbfly.pivot_rules import PivotRule

_TIED = 1 - 1e-11  # a magnitude is taken to tie with the largest if it is this share of it
_NOISE = 1e-13  # of the matrix's largest entry. Below that, an entry is taken for zero


class Runs(NamedTuple):
    """For each matrix of the stack, the growth and the order of the rows and of the columns."""

    growth: np.ndarray
    rows: np.ndarray
    cols: np.ndarray


def eliminate(stack: np.ndarray, rule: PivotRule, rng: np.random.Generator | None = None, unswapped: int = 0) -> Runs:
    """Ties are broken at random with ``rng``, and else in column-major order. The first steps may be ``unswapped``."""
    count, m, n = stack.shape
    each = np.arange(count)
    rows, cols = np.tile(np.arange(m), (count, 1)), np.tile(np.arange(n), (count, 1))
    norms = np.abs(stack).max(axis=(1, 2))
    S = stack / np.where(norms > 0, norms, 1)[:, None, None]
    growth = np.zeros(count)
    for k in range(min(m, n)):
        look()
        sizes = np.abs(S)
        peaks = sizes.max(axis=(1, 2))
        growth = np.maximum(growth, peaks)
        if k >= unswapped:
            i, j = _first(sizes, rule) if rng is None else _any_valid(sizes, peaks, rule, rng)
            S[each, 0], S[each, i] = S[each, i], S[each, 0]
            S[each, :, 0], S[each, :, j] = S[each, :, j], S[each, :, 0]
            rows[each, k], rows[each, k + i] = rows[each, k + i], rows[each, k]
            cols[each, k], cols[each, k + j] = cols[each, k + j], cols[each, k]
        pivots = S[:, :1, :1]
        multipliers = S[:, 1:, :1] / np.where(np.abs(pivots) > _NOISE, pivots, np.inf)
        S = S[:, 1:, 1:] - multipliers * S[:, :1, 1:]
    return Runs(growth, rows, cols)


def _first_largest(lines: np.ndarray) -> np.ndarray:
    return (lines >= _TIED * lines.max(axis=1, keepdims=True)).argmax(axis=1)


def _first(sizes: np.ndarray, rule: PivotRule) -> tuple[np.ndarray, np.ndarray]:
    each = np.arange(len(sizes))
    j = _first_largest(sizes.max(axis=1)) if rule.searches_block else np.zeros_like(each)
    i = _first_largest(sizes[each, :, j])
    while rule.is_a_rook:  # each move is to a larger entry, so this ends
        moves = sizes[each, i, j] < _TIED * sizes[each, i].max(axis=1)
        if not moves.any():
            break
        j = np.where(moves, sizes[each, i].argmax(axis=1), j)
        i = np.where(sizes[each, i, j] < _TIED * sizes[each, :, j].max(axis=1), sizes[each, :, j].argmax(axis=1), i)
    return i, j


def _any_valid(
    sizes: np.ndarray, peaks: np.ndarray, rule: PivotRule, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    if rule.searches_block:
        rivals = peaks[:, None, None]
    elif rule.searches_row:
        rivals = np.maximum(sizes.max(axis=1, keepdims=True), sizes.max(axis=2, keepdims=True))
        rivals = np.maximum(rivals, np.minimum(peaks, _NOISE)[:, None, None])  # a zero line holds no pivot
    else:
        sizes = sizes[:, :, :1]
        rivals = sizes.max(axis=1, keepdims=True)
    valid = np.flatnonzero(sizes >= _TIED * rivals)
    matrix_size = sizes[0].size
    ends = np.searchsorted(valid, matrix_size * np.arange(len(sizes) + 1))  # of each matrix's share of them
    return np.divmod(valid[rng.integers(ends[:-1], ends[1:])] % matrix_size, sizes.shape[2])
