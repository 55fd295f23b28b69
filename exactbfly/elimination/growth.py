"""Norms, and the ratios of norms that are called growth."""

from collections import Counter
from collections.abc import Hashable, Sequence
from contextlib import suppress

import numpy as np
from flint import arb, ctx

from exactbfly.errors import Undecided
from exactbfly.matrices.arrays import distinct, map_distinct
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr
from exactbfly.numbers.fields import Element, ExactField

# A norm is the greatest magnitude among some elements (one, unless there are symbols), or else a formula.
Norm = list[Element] | Expr

_SHORTLIST_BITS = 128  # a row is dropped only if its ball is certainly smaller, so any precision is sound


def growth_ratio(field: ExactField, peaks: Sequence[Element], tops: Sequence[Element], unit: Element) -> Expr:
    """max|peaks| / max|tops|, with each term written as a multiple of the nonzero ``unit``."""

    above, below = ([field.magnitude_expression(x / unit) for x in values] for values in (peaks, tops))
    if len(tops) == 1 and tops[0] is unit:
        return ex.maximum(above)
    return ex.div(ex.Node("Max", tuple(above)), ex.Node("Max", tuple(below)))  # the shape that certificates use


def growth_unit(tops: Sequence[Element], first_pivot: Element) -> Element:
    return tops[0] if len(tops) == 1 else first_pivot


def max_norm(field: ExactField, entries: np.ndarray) -> Norm:
    return field.peaks([x for x in distinct(entries) if x])


def infinity_norm(field: ExactField, entries: np.ndarray) -> Norm:
    """The greatest row sum of magnitudes. Rows are merged if they hold the same values, and shortlisted."""
    known: dict[Hashable, int] = {}
    values: list[Element] = []

    def number(x: Element) -> int:
        key = min(field.key(x), field.key(-x), key=str)
        if key not in known:
            known[key] = len(values)
            values.append(x)
        return known[key]

    numbers = np.sort(map_distinct(number, entries).astype(np.int32), axis=1)
    rows = [Counter(row.tolist()) for row in {row.tobytes(): row for row in numbers}.values()]
    if not field.symbolic:
        with ctx.workprec(_SHORTLIST_BITS):
            sizes = [abs(field.ball(x)) for x in values]
            sums = [sum((sizes[k] * count for k, count in row.items()), arb(0)) for row in rows]
            floor = max((total.lower() for total in sums if total.is_finite()), default=0)
        rows = [row for row, total in zip(rows, sums) if not total < floor]
    try:
        return field.peaks([_sum(field, [field.magnitude(values[k]) for k in row.elements()]) for row in rows])
    except Undecided:  # a sign or an order is not the same everywhere, so the formula keeps Abs and Max
        terms = [[ex.call("Abs", field.expression(values[k])) for k in row.elements()] for row in rows]
        return ex.maximum([ex.add(*row) for row in terms])


def _sum(field: ExactField, values: list[Element]) -> Element:
    """By halves, which keeps the denominators of the partial sums short."""
    if len(values) < 2:
        return values[0] if values else field.zero
    return _sum(field, values[: len(values) // 2]) + _sum(field, values[len(values) // 2 :])


def norm_ratio(field: ExactField, lower: Norm, upper: Norm, whole: Norm) -> Expr:
    """‖L‖ ‖U‖ / ‖A‖."""
    norms = (lower, upper, whole)
    if all(isinstance(norm, list) and len(norm) == 1 for norm in norms):
        l, u, a = (norm[0] for norm in norms if isinstance(norm, list))
        with suppress(Undecided):  # the product may be too large to multiply out
            return field.magnitude_expression(l / a * u)
    l, u, a = (ex.maximum([*map(field.magnitude_expression, n)]) if isinstance(n, list) else n for n in norms)
    return ex.div(ex.mul(l, u), a)
