"""A region cut into cells, in each of which every symbol lies between two linear bounds in earlier ones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product

from flint import fmpq, fmpq_mpoly

from exactbfly.errors import InputError
from exactbfly.numbers import expression as ex
from exactbfly.numbers.expression import Expr, Node
from exactbfly.runtime import check_limit
from exactbfly.symbolic.region import Region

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


@dataclass(frozen=True)
class Piece:
    """A cell, after the variables in ``flipped`` change sign. Mirror images share one cell and its proofs."""

    flipped: tuple[int, ...]
    cell: Cell


def decompose(region: Region, symbols: Mapping[str, int], gens: Sequence[fmpq_mpoly]) -> tuple[list[str], list[Piece]]:
    """The order in which symbols are bounded, and pieces whose union is the region."""
    sides = [side for left, _, right in region.conditions for side in (left, right)]
    bars = list(dict.fromkeys(n for side in sides for n in ex.walk(side) if n.op == "Abs"))
    check_limit("cells", 2 ** len(bars), "the number of cases of the absolute values")
    order: list[int] = []
    pieces: list[Piece] = []
    for signs in product((1, -1), repeat=len(bars)):
        case = dict(zip(bars, signs))
        flipped = tuple(symbols[n.args[0].args[0]] for n in bars if n.args[0].op == "name" and case[n] < 0)
        values = {name: -gens[k] if k in flipped else gens[k] for name, k in symbols.items()}
        zero = gens[0] * 0
        constraints = [(zero + _form(bar, values, case), False) for bar in bars]
        for left, relation, right in region.conditions:
            gap = zero + _form(right, values, case) - _form(left, values, case)
            directions = {"<": [gap], ">": [-gap], "=": [gap, -gap]}[relation[0]]
            constraints += [(form, "=" not in relation) for form in directions]
        order = order or _order(constraints, list(symbols.values()), gens)
        for cell in _cells(constraints, order, gens):
            pieces.append(Piece(flipped, cell))
            check_limit("cells", len(pieces), "the number of cells of the region")
    if not pieces:
        raise InputError(f"the region is empty: nothing satisfies {region}")
    names = {index: name for name, index in symbols.items()}
    return [names[index] for index in order], pieces


def _form(x: Expr, values: Mapping[str, fmpq_mpoly], case: Mapping[Node, int]) -> fmpq_mpoly | fmpq:
    if not isinstance(x, Node):
        return x
    if x.op == "name":
        return values[x.args[0]]
    args = [_form(arg, values, case) for arg in x.args]
    if x.op == "Abs":
        return case[x] * args[0]
    if x.op == "add":
        return sum(args)
    return args[0] * args[1]  # a region is linear, so a product is a rational times one other factor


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


def _order(constraints: list[Constraint], indices: list[int], gens: Sequence[fmpq_mpoly]) -> list[int]:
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
    return [best, *_order(rest, [k for k in indices if k != best], gens)]


def _is_false(form: fmpq_mpoly, strict: bool) -> bool:
    """Whether a constraint is a false statement about a constant, such as 0 > 0 or -1 >= 0."""
    if not form:
        return strict
    return form.is_constant() and form.leading_coefficient() < 0


def _cells(constraints: list[Constraint], order: list[int], gens: Sequence[fmpq_mpoly]) -> Iterator[Cell]:
    """Fourier-Motzkin elimination, with one case for each choice of the tightest lower and upper bound."""
    if any(_is_false(form, strict) for form, strict in constraints):
        return
    if not order:
        yield ()
        return
    index, one = order[0], gens[0] ** 0
    lower, upper, rest = _bounds(constraints, index, gens[index])
    if not lower and not upper:
        for side in (one, -one):
            yield from _cells([*rest, (side * gens[index], False)], order, gens)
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
        yield from ((level, *cell) for cell in _cells(rest + extra, order[1:], gens))


def _tightest(bounds: list[Constraint], sign: int) -> list[tuple[Constraint | None, list[Constraint]]]:
    """Each bound, with the conditions under which it is the first of the tightest."""
    if not bounds:
        return [(None, [])]
    # It must beat the earlier bounds strictly and the later ones weakly, so that the cases do not overlap.
    return [
        (bound, [(sign * (bound[0] - other[0]), j < i) for j, other in enumerate(bounds) if j != i])
        for i, bound in enumerate(bounds)
    ]


def locate(cell: Cell, positions: Sequence[fmpq]) -> dict[int, fmpq]:
    """The point of a cell whose coordinate u at each level is given."""
    point: dict[int, fmpq] = {}
    for level, u in zip(reversed(cell), reversed(positions)):
        value = (level.start + level.width * u).subs(point)
        point[level.index] = value.leading_coefficient() if value else ex.ZERO
    return point
