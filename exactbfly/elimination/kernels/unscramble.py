"""Guessing an order of the rows and columns in which a matrix is a Kronecker product of 2 x 2 factors.

Divided by the entry where they cross, any row and any column of such a product list the products of all subsets of
n numbers. Those numbers are read off in floats, smallest first. The Kronecker kernel then checks the guess exactly.
"""

import numpy as np
from flint import ctx

from exactbfly.elimination.kernels.schur import Declined
from exactbfly.numbers.fields import Element, ExactField

_CLOSE = 1e-9  # logarithms that differ by less are taken to be equal. A wrong guess costs time and nothing else


def _logarithms(field: ExactField, line: list[Element]) -> np.ndarray:
    with ctx.workprec(128):
        logs = np.array([float(abs(field.ball(x)).log()) for x in line])
    if not np.isfinite(logs).all():
        raise Declined
    return logs


def _by_subsets(logs: np.ndarray) -> np.ndarray:
    """The index of the entry for each subset, as a bit mask. The largest entry is that of the empty set."""
    rising = np.argsort(-logs, kind="stable")
    drops = logs[rising[0]] - logs[rising]
    if (np.diff(drops) < _CLOSE).any():  # equal factors: the subsets cannot be told apart
        raise Declined
    places, taken = np.array([0]), np.arange(len(logs)) == 0
    while not taken.all():
        sums = drops[places] + drops[np.argmin(taken)]  # the least that is left is a factor by itself
        found = np.minimum(np.searchsorted(drops, sums - _CLOSE / 2), len(drops) - 1)
        if (np.abs(drops[found] - sums) > _CLOSE).any() or taken[found].any():
            raise Declined
        places, taken[found] = np.concatenate([places, found]), True
    return rising[places]


def kronecker_order(field: ExactField, A: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rows and columns such that ``A[rows][:, cols]`` may be a Kronecker product."""
    if A.shape[0] != A.shape[1] or len(A).bit_count() != 1:
        raise Declined
    cols = _by_subsets(_logarithms(field, A[0].tolist()))
    rows = _by_subsets(_logarithms(field, A[:, cols[0]].tolist()))
    bits = [1 << k for k in range(len(A).bit_length() - 1)]
    i, j, matched = rows[0], cols[0], np.array([0])
    for row_bit in bits:  # a row bit and a column bit of different factors span a block of rank 1
        r = rows[row_bit]
        partners = [b for b in bits if field.key(A[r, cols[b]] * A[i, j]) != field.key(A[r, j] * A[i, cols[b]])]
        if len(partners) != 1 or partners[0] in matched:
            raise Declined
        matched = np.concatenate([matched, matched + partners[0]])
    return rows, cols[matched]
