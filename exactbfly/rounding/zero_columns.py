"""An audit of partial pivoting that meets a zero column.

The order is judged by LAPACK's conventions. They differ from ours in one case: partial pivoting that meets a zero
column. ``factor`` then swaps a later column in. ``dgetrf`` leaves the columns alone, takes 0 for the pivot, eliminates
nothing, and goes on at the next place of the diagonal. Every row ties for that pivot, so any of them is valid.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from exactbfly.elimination.bounded.result import BoundedFactorization
from exactbfly.elimination.factorization import Factorization
from exactbfly.matrices.arrays import objects
from exactbfly.matrices.matrix import Matrix, from_doubles
from exactbfly.numbers.lazy import greatest_magnitude
from exactbfly.proving.certification import Certification, by_plain_elimination, with_its_run
from exactbfly.symbolic.region import point_text


def patched(A: Matrix, zero_columns: Sequence[int], pivot: Any) -> Matrix:
    """A matrix with the same blocks as are left when those steps are passed over, but with a pivot for each of them.

    Such a step takes nothing from the others, so its row and its column may as well be zero.
    """
    if not zero_columns:
        return A
    lines = list(zero_columns)
    values = (A.entries if A.doubles is None else A.doubles).copy()
    values[lines] = values[:, lines] = objects([A.field.zero]) if A.doubles is None else 0
    values[lines, lines] = objects([pivot]) if A.doubles is None else float(pivot)
    return Matrix(A.field, values, A.scale) if A.doubles is None else from_doubles(values)


def past_zero_columns(result: Certification, run: Factorization | None) -> Certification:
    """The verdict on an order for partial pivoting, given that of ``certify`` and its run."""
    if not _is_at_a_zero_column(result):
        return result
    return _run_by_run(result, run) if isinstance(run, BoundedFactorization) else _step_by_step(result)


def _is_at_a_zero_column(result: Certification) -> bool:
    """Whether the only fault of an order for partial pivoting is, so far, a zero pivot above a zero column."""
    return result.witness is not None and result.witness.col != result.witness.step


def _step_by_step(refuted: Certification) -> Certification:
    matrix, witness = refuted.matrix, refuted.witness
    assert witness is not None
    if witness.point is None:
        return by_plain_elimination(matrix, refuted.pivot, passes_zero_columns=True)
    there = by_plain_elimination(matrix.at(**witness.point), refuted.pivot, passes_zero_columns=True)
    if there.witness:
        return replace(there, matrix=matrix, witness=replace(there.witness, point=witness.point))
    reason = f"a column is zero at {point_text(witness.point)}, and only a matrix without symbols may pass over one"
    return Certification(matrix, refuted.pivot, "undecided", reason=reason)


def _run_by_run(result: Certification, run: Factorization) -> Certification:
    """The same, for a matrix that is too large for plain elimination: each zero column is patched in its turn.

    The patch is the matrix's greatest magnitude, so the growths of all the runs have one denominator.
    """
    matrix, top, zero_columns, growths = result.matrix, run.unit, [], []
    while result.witness and _is_at_a_zero_column(result):
        zero_columns.append(result.witness.step)
        growths.append(run.growth_of_the_first(result.witness.step + 1))
        result, again = with_its_run(patched(matrix, zero_columns, top), "partial")
        assert again is not None  # rationals are never undecided, and partial pivoting never breaks down
        run = again
    if not result.witness:  # the block that is left is zero
        zero_columns += range(run.rank, min(matrix.shape))
    growth = None if result.witness else greatest_magnitude([*growths, run.growth_of_the_first(run.rank)])
    return Certification(matrix, "partial", result.verdict, growth, result.witness, zero_columns=tuple(zero_columns))
