"""The solutions of linear constraints, cut into cells in which each symbol lies between two bounds in later ones.

The slopes are rational. The constant terms may be any numbers.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product

from flint import fmpq_mpoly

from exactbfly.numbers.formal import Signs
from exactbfly.runtime import check_limit

Constraint = tuple[fmpq_mpoly, bool]  # form > 0 if the flag is set, and otherwise form >= 0


@dataclass(frozen=True)
class Level:
    """Variable number ``index`` is ``start + width*u``, with u from 0 to 1, or to infinity if unbounded."""

    index: int
    start: fmpq_mpoly
    width: fmpq_mpoly
    bounded: bool
    closed_start: bool
    closed_end: bool

    def halves(self) -> tuple["Level", "Level"]:
        near = self.width / 2 if self.bounded else self.width
        far = near if self.bounded else 2 * self.width
        return (
            Level(self.index, self.start, near, True, self.closed_start, True),
            Level(self.index, self.start + near, far, self.bounded, True, self.closed_end),
        )


Cell = tuple[Level, ...]  # a level's bounds use only the variables of later levels


def _bounds(
    constraints: list[Constraint], index: int, variable: fmpq_mpoly
) -> tuple[list[Constraint], list[Constraint], list[Constraint]]:
    """Lower bounds, upper bounds and the other constraints, each once, strict ones first."""
    lower: dict[str, Constraint] = {}
    upper: dict[str, Constraint] = {}
    rest: dict[str, Constraint] = {}
    for form, strict in sorted(constraints, key=lambda c: not c[1]):
        slope = form.derivative(index)
        if not slope:
            rest.setdefault(str(form), (form, strict))
            continue
        bound = variable - form / slope  # the value of the variable at which the form vanishes
        side = lower if slope.leading_coefficient() > 0 else upper
        side.setdefault(str(bound), (bound, strict))
    return list(lower.values()), list(upper.values()), list(rest.values())


def best_order(constraints: list[Constraint], indices: list[int], gens: Sequence[fmpq_mpoly]) -> list[int]:
    """Prefer few cases, then a bound of zero: a chain 0 < t3 < t2 < t1 is then taken from its small end."""
    if not indices:
        return []

    def cost(index: int) -> tuple[int, bool, int]:
        lower, upper, _ = _bounds(constraints, index, gens[index])
        cases = max(1, len(lower)) * max(1, len(upper))
        no_bound_is_zero = all(bound for bound, _ in lower + upper)
        return cases, no_bound_is_zero, -index

    best = min(indices, key=cost)
    lower, upper, rest = _bounds(constraints, best, gens[best])
    rest += [(high - low, s or t) for low, s in lower for high, t in upper]
    check_limit("cells", len(rest), "the number of bounds of the region")
    return [best, *best_order(rest, [k for k in indices if k != best], gens)]


def _is_false(constraint: Constraint, symbols: list[int], constant_signs: Callable[[fmpq_mpoly], Signs]) -> bool:
    """Whether a constraint is a false statement about a constant, such as 0 > 0 or -1 >= 0."""
    form, strict = constraint
    degrees = form.degrees()
    if any(degrees[k] > 0 for k in symbols):
        return False
    (sign,) = constant_signs(form)
    return sign < 0 or (strict and sign == 0)


def cells(
    constraints: list[Constraint],
    order: list[int],
    gens: Sequence[fmpq_mpoly],
    constant_signs: Callable[[fmpq_mpoly], Signs],
) -> Iterator[Cell]:
    """Fourier-Motzkin elimination, with one case for each choice of the tightest lower and upper bound."""
    if any(_is_false(constraint, order, constant_signs) for constraint in constraints):
        return
    if not order:
        yield ()
        return
    index, one = order[0], gens[0] ** 0
    lower, upper, rest = _bounds(constraints, index, gens[index])
    if not lower and not upper:
        for side in (one, -one):
            yield from cells([*rest, (side * gens[index], False)], order, gens, constant_signs)
        return
    for (low, above), (high, below) in product(_tightest(lower, 1), _tightest(upper, -1)):
        extra = above + below
        if low and high:
            extra.append((high[0] - low[0], low[1] or high[1]))  # the interval is not empty
            start, end = (low, high) if high[0] else (high, low)  # an upper bound of zero is the simpler start
            level = Level(index, start[0], end[0] - start[0], True, not start[1], not end[1])
        elif low:  # a ray upwards
            level = Level(index, low[0], one, False, not low[1], False)
        else:  # a ray downwards
            assert high is not None
            level = Level(index, high[0], -one, False, not high[1], False)
        yield from ((level, *cell) for cell in cells(rest + extra, order[1:], gens, constant_signs))


def _tightest(bounds: list[Constraint], sign: int) -> list[tuple[Constraint | None, list[Constraint]]]:
    """Each bound, with the conditions under which it is the first of the tightest."""
    if not bounds:
        return [(None, [])]
    # It must beat the earlier bounds strictly and the later ones weakly, so that the cases do not overlap.
    return [
        (bound, [(sign * (bound[0] - other[0]), j < i) for j, other in enumerate(bounds) if j != i])
        for i, bound in enumerate(bounds)
    ]


def halves(cell: Cell, index: int) -> list[Cell]:
    k = next(k for k, level in enumerate(cell) if level.index == index)
    return [(*cell[:k], half, *cell[k + 1 :]) for half in cell[k].halves()]


def relevant(polynomials: list[fmpq_mpoly], cell: Cell) -> list[int]:
    """The variables of the polynomials, and those that their bounds use."""
    used, result = list(polynomials), []
    for level in cell:
        if any(q.degrees()[level.index] > 0 for q in used):
            used += [level.start, level.width]
            result.append(level.index)
    return result
