"""Sums and products of exact matrices, whatever their number fields. ``Matrix`` has the operators."""

from collections.abc import Callable

import numpy as np
from flint import fmpq_mat

from exactbfly.errors import InputError
from exactbfly.matrices.arrays import map_distinct, objects
from exactbfly.matrices.matrix import Matrix, from_exprs
from exactbfly.numbers import expression as ex
from exactbfly.numbers.convert import from_sympy, to_sympy
from exactbfly.numbers.fields import QQ
from exactbfly.symbolic.realise import realise
from exactbfly.symbolic.region import NeedsWall, Region


def common_region(*matrices: Matrix) -> Region | None:
    regions = list(dict.fromkeys(X.region for X in matrices if X.region))
    if len(regions) > 1:
        raise InputError(f"the matrices must share one region, and they are on {regions[0]} and on {regions[1]}")
    return regions[0] if regions else None


def computed(operation: Callable[..., np.ndarray], *operands: Matrix) -> Matrix:
    """``operation`` is given the operands' entries as arrays over one field, and uses + - * / alone."""
    region, formulas = common_region(*operands), [X.exprs() for X in operands]
    try:
        field, elements = realise([x for array in formulas for x in array.ravel().tolist()], region)
    except NeedsWall:  # no one field serves the whole region, so the formulas themselves are combined
        return from_exprs(map_distinct(from_sympy, operation(*(map_distinct(to_sympy, x) for x in formulas))), region)
    parts = np.split(objects(elements), np.cumsum([array.size for array in formulas[:-1]], dtype=int))
    result = operation(*(part.reshape(array.shape) for part, array in zip(parts, formulas)))
    return from_exprs(map_distinct(field.expression, result), region)


def entrywise(operation: Callable[..., np.ndarray], A: Matrix, B: Matrix) -> Matrix:
    if A.shape != B.shape:
        raise InputError(f"{A!r} and {B!r} differ in shape")
    if A.field is B.field is QQ and A.scale == B.scale:
        return Matrix(QQ, operation(A.entries, B.entries), A.scale)
    return computed(operation, A, B)


def product(A: Matrix, B: Matrix) -> Matrix:
    if A.shape[1] != B.shape[0]:
        raise InputError(f"{A!r} cannot multiply {B!r}: the inner sizes differ")
    if A.field is not QQ or B.field is not QQ:
        return computed(_sparse_product, A, B)
    entries = objects((fmpq_mat(A.entries.tolist()) * fmpq_mat(B.entries.tolist())).entries())
    entries, scale = entries.reshape(A.shape[0], B.shape[1]), ex.with_merged_roots(ex.mul(A.scale, B.scale))
    return Matrix(QQ, entries, scale) if isinstance(scale, ex.Node) else Matrix(QQ, entries * objects([scale]))


def _sparse_product(left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """Zeros are skipped, since permutations and triangles are mostly zero."""
    zero = left[0, 0] - left[0, 0]
    result = np.full((len(left), right.shape[1]), objects([zero]), dtype=object)
    for column, row in zip(left.T, right):
        rows, cols = (np.flatnonzero([bool(x) for x in line]) for line in (column, row))
        result[np.ix_(rows, cols)] += np.multiply.outer(column[rows], row[cols])
    return result
