"""From a matrix of formulas to elements of the field in which it is quickest to eliminate.

Every choice here gives the same matrix, so these thresholds affect the speed and never a result.
"""

from contextlib import suppress
from typing import NamedTuple

import numpy as np
from flint import ctx, fmpq

from exactbfly.matrices.arrays import distinct, map_distinct, objects
from exactbfly.numbers import adjoin, separation
from exactbfly.numbers import expression as ex
from exactbfly.numbers.algebraic import NumberField
from exactbfly.numbers.deferred import DeferredField
from exactbfly.numbers.expression import Expr
from exactbfly.numbers.fields import QQ, ExactField
from exactbfly.runtime import current_limits, limits
from exactbfly.symbolic.realise import realise
from exactbfly.symbolic.region import Region

_MANY_ROOTS = 4  # distinct square roots, from which on it pays to see whether they only scale lines
_LARGE_ORDER, _SMALL_DEGREE = 12, 11  # from that order on, balls beat a number field of more than that degree
_LOOSE_DEGREE = 4096  # beyond this bound on the degree, separation is costly, and the true field may be far smaller


class Scales(NamedTuple):
    """Positive rationals, such that entry (i, j) is √rows[i] · √cols[j] times a number of a smaller field."""

    rows: list[fmpq]
    cols: list[fmpq]


class Realisation(NamedTuple):
    field: ExactField
    entries: np.ndarray
    scale: Expr = ex.ONE
    scales: Scales | None = None


def _kernel(q: fmpq) -> fmpq:
    """A short whole number with the square root of q, up to a rational factor."""
    root = ex.power(q, ex.HALF)
    return next((node.args[0] for node in ex.walk(root)), ex.ONE)


def _line_scales(squares: np.ndarray, present: np.ndarray) -> Scales:
    """Scales that take the root out of each entry on a spanning forest of the rows and columns."""
    m, n = squares.shape
    rows: list[fmpq | None] = [None] * m
    cols: list[fmpq | None] = [None] * n
    for start in range(m):
        waiting = [start] if rows[start] is None else []
        rows[start] = rows[start] or ex.ONE
        while waiting:
            i = waiting.pop()
            for j in (j for j in np.flatnonzero(present[i]).tolist() if cols[j] is None):
                cols[j] = _kernel(squares[i, j] / rows[i])
                for other in (other for other in np.flatnonzero(present[:, j]).tolist() if rows[other] is None):
                    rows[other] = _kernel(squares[other, j] / cols[j])
                    waiting.append(other)
    return Scales([r or ex.ONE for r in rows], [c or ex.ONE for c in cols])


def _without_scales(exprs: np.ndarray) -> tuple[Scales, np.ndarray] | None:
    """A = D R E for positive diagonal D and E, if R then has far fewer square roots.

    Its Schur complements are D R' E.
    """
    split = {id(x): ex.root_and_rest(x) for x in distinct(exprs)}
    before = {str(_kernel(square)) for square, _ in split.values()}
    if len(before) < _MANY_ROOTS:
        return None
    squares = map_distinct(lambda x: split[id(x)][0], exprs)
    scales = _line_scales(squares, map_distinct(bool, exprs).astype(bool))
    R = np.empty(exprs.shape, dtype=object)
    for (i, j), x in np.ndenumerate(exprs):
        square, rest = split[id(x)]
        R[i, j] = ex.mul(ex.power(square / (scales.rows[i] * scales.cols[j]), ex.HALF), rest) if x else x
    after = {str(_kernel(ex.root_and_rest(x)[0])) for x in R.ravel()}
    return (scales, R) if 2 * len(after) <= len(before) else None


def _in_a_field(exprs: np.ndarray, region: Region | None = None, may_keep_formal: bool = False) -> Realisation:
    field, elements = realise(exprs.ravel().tolist(), region, may_keep_formal)
    entries = objects(elements).reshape(exprs.shape)
    if isinstance(field, NumberField) and field.degree == 1:
        return Realisation(QQ, map_distinct(lambda x: x.poly[0], entries))
    return Realisation(field, entries)


def _scaled(scales: Scales, R: np.ndarray) -> Realisation:
    """The roots are formal variables, which only multiply entries; so they stay out of the number field."""
    rows, cols = ([ex.surd(q) for q in line] for line in scales)
    exprs = np.empty(R.shape, dtype=object)
    for (i, j), x in np.ndenumerate(R):
        exprs[i, j] = ex.mul(rows[i], x, cols[j]) if x else x
    return _in_a_field(exprs)._replace(scales=scales)


def _deferred(exprs: np.ndarray) -> Realisation:
    """A factor that all entries share is set aside as the scale."""
    split = {id(x): ex.root_and_rest(x) for x in distinct(exprs) if x}
    square, scale, scales = next(iter(split.values()))[0], ex.ONE, None
    if square != 1 and all(other == square for other, _ in split.values()):
        exprs = map_distinct(lambda x: split[id(x)][1] if x else x, exprs)
        scale, scales = ex.power(square, ex.HALF), Scales([square] * exprs.shape[0], [ex.ONE] * exprs.shape[1])
    exprs = map_distinct(_checked, exprs)
    field = DeferredField(distinct(exprs))
    return Realisation(field, map_distinct(field.values.__getitem__, exprs), scale, scales)


def _checked(x: Expr) -> Expr:
    """The formula, or one of the same value, every part of which is shown to be defined and real.

    Arb gives a finite ball only then. Where it gives none, exact arithmetic on this one entry finds the cause.
    """
    with ctx.workprec(128):
        if all(ex.ball(node).is_finite() for node in ex.walk(x)):
            return x
    field, (value,) = realise([x], may_keep_formal=False)
    return field.expression(value)


def _looks_like_a_kronecker_product(exprs: np.ndarray) -> bool:
    """In floats. The kernel for such a matrix needs exact arithmetic, and is then far quicker than balls."""
    if exprs.shape[0] != exprs.shape[1] or len(exprs).bit_count() != 1:
        return False
    with ctx.workprec(64):
        A, half = map_distinct(lambda x: float(ex.ball(x)), exprs).astype(float), len(exprs) // 2
    quarters = A.reshape(2, half, 2, half).swapaxes(1, 2).reshape(4, -1)
    return bool(np.isfinite(A).all() and np.linalg.matrix_rank(quarters) == 1)


def _affordable_degree(exprs: np.ndarray, formulas: list[Expr]) -> int:
    """The greatest degree of a number field that is worth building."""
    most = current_limits().field_degree
    if min(exprs.shape) < _LARGE_ORDER or not all(map(adjoin.is_algebraic, formulas)):
        return most
    sizes = [size for x in formulas if (size := separation.of_formula(x))]
    if separation.degree_bound(frozenset().union(*(size.generators for size in sizes))) > _LOOSE_DEGREE:
        return most
    return most if _looks_like_a_kronecker_product(exprs) else min(most, _SMALL_DEGREE)


def realise_matrix(exprs: np.ndarray, region: Region | None) -> Realisation:
    formulas = distinct(exprs)
    if region is not None or ex.symbols_of(formulas):
        return _in_a_field(exprs, region)
    if any(map(ex.is_complex, formulas)):  # scales and deferred numbers are real
        return _in_a_field(exprs, may_keep_formal=min(exprs.shape) < _LARGE_ORDER)
    with suppress(adjoin.FieldTooLarge), limits(field_degree=_affordable_degree(exprs, formulas)):
        if scaled := _without_scales(exprs):
            return _scaled(*scaled)
        return _in_a_field(exprs)
    return _deferred(exprs)


def in_exact_arithmetic(exprs: np.ndarray) -> Realisation:
    """For work that needs to recognise equal values, whatever it costs."""
    return _in_a_field(exprs)
