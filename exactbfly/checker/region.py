"""Signs of polynomials on a region: its cells, and Bernstein coefficients in one variable at a time."""

import math
from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from flint import fmpq_mpoly as Poly

from .basics import ANY, POSITIVE, ZERO, Signs, times

Constraint = tuple[Poly, bool]  # a linear form that is > 0 if the flag is set, and otherwise >= 0


class Level(NamedTuple):
    """Variable ``v`` is start + width·u, for u from 0 to 1 if bounded and otherwise to infinity."""

    v: int
    start: Poly
    width: Poly
    bounded: bool
    closed_start: bool
    closed_end: bool


def coefficients(p: Poly, x: Poly) -> list[Poly]:
    result = []
    while p:
        p, remainder = divmod(p, x)
        result.append(remainder)
    return result


def cells(constraints: list[Constraint], order: list[int], gens: tuple[Poly, ...]) -> Iterator[tuple[Level, ...]]:
    """Cells that cover the solutions. Each choice of the tightest lower and upper bound is one case."""
    if any(f.is_constant() and (f.leading_coefficient() < 0 if f else strict) for f, strict in constraints):
        return
    if not order:
        yield ()
        return
    v, x = order[0], gens[order[0]]
    groups: list[dict[str, Constraint]] = [{}, {}, {}]  # lower bounds, upper bounds, the rest
    for f, strict in sorted(constraints, key=lambda c: not c[1]):
        slope = f.derivative(v)
        bound = x - f / slope if slope else f
        groups[int(slope.leading_coefficient() < 0) if slope else 2].setdefault(str(bound), (bound, strict))
    lower, upper, rest = ([*group.values()] for group in groups)
    if not lower and not upper:
        for half in (x, -x):
            yield from cells([*rest, (half, False)], order, gens)
        return
    for i, j in product(range(len(lower) or 1), range(len(upper) or 1)):
        case = [(lower[i][0] - b, k < i) for k, (b, _) in enumerate(lower) if k != i]
        case += [(b - upper[j][0], k < j) for k, (b, _) in enumerate(upper) if k != j]
        if lower and upper:
            case.append((upper[j][0] - lower[i][0], lower[i][1] or upper[j][1]))
            start, end = (lower[i], upper[j]) if upper[j][0] else (upper[j], lower[i])
            level = Level(v, start[0], end[0] - start[0], True, not start[1], not end[1])
        else:
            start = lower[i] if lower else upper[j]
            level = Level(v, start[0], x**0 if lower else -(x**0), False, not start[1], False)
        yield from ((level, *cell) for cell in cells(rest + case, order[1:], gens))


class Cell:
    def __init__(self, levels: tuple[Level, ...], gens: tuple[Poly, ...], constant: Callable[[Poly], Signs]) -> None:
        self.levels, self.gens, self.constant = levels, gens, constant
        self.known: dict[str, Signs] = {}
        self.unsigned = list(range(len(gens)))  # the variables that may be negative
        self.zeros: dict[int, int] = {}  # and those that may vanish
        own = {level.v: self.signs(gens[level.v]) for level in levels}
        self.unsigned = [v for v in self.unsigned if -1 in own.get(v, ANY)]
        self.zeros = {v: 0 for v in own if 0 in own[v]}

    def signs(self, p: Poly) -> Signs:
        if not p:
            return ZERO
        lead = p.leading_coefficient()
        text = str(p := p / lead)
        result = self.known.get(text) or self.known.setdefault(text, self.monic(p, text))
        return result if lead > 0 else Signs([-s for s in result])

    def monic(self, p: Poly, text: str) -> Signs:
        degrees = p.degrees()
        if "-" not in text and not any(degrees[v] for v in self.unsigned) and p.subs(self.zeros):
            return POSITIVE  # no term is negative, and one is positive
        level = next((level for level in self.levels if degrees[level.v]), None)
        if level is None:
            return self.constant(p)
        if len(p) == 1 and p.total_degree() > 1:
            parts = [Signs(s ** int(d) for s in self.signs(x)) for x, d in zip(self.gens, degrees) if d]
            return Signs(map(math.prod, product(*parts)))
        if len(p) > 1 and not (monomial := p.term_content()).is_one():
            return times(self.signs(monomial), self.signs(p / monomial))
        c = coefficients(p, self.gens[level.v])
        for i in range(len(c) - 1 if level.start else 0):  # move the origin to the start
            for k in range(len(c) - 2, i - 1, -1):
                c[k] += level.start * c[k + 1]
        stride = math.gcd(*(k for k in range(len(c)) if c[k]))  # u^stride has the range of u
        c = [c[k] * level.width**k if k else c[k] for k in range(0, len(c), stride)]
        for i in range(len(c) - 1 if level.bounded else 0):  # to the basis u^k (1 - u)^(d - k)
            for k in range(1, len(c) - i):
                c[k] += c[k - 1]
        each = [self.signs(b) for b in c]
        seen = ZERO.union(*each)
        ends = each[:1] * level.closed_start + each[-1:] * level.closed_end
        strict = seen != ANY and all(0 not in s for s in ends) and any(0 not in s for s in each)
        return seen - ZERO if strict else seen

    def bisected(self, p: Poly, cuts: dict[str, int], path: str = "") -> Signs:
        """Use the cuts that the proof lists: at each path, the variable whose interval is halved."""
        rough = self.signs(p)
        if path not in cuts or len(rough) == 1:
            return rough
        (k,) = (k for k, level in enumerate(self.levels) if level.v == cuts[path])
        level, total = self.levels[k], Signs()
        near, far = (level.width / 2,) * 2 if level.bounded else (level.width, 2 * level.width)
        halves = (
            level._replace(width=near, bounded=True, closed_end=True),
            level._replace(start=level.start + near, width=far, closed_start=True),
        )
        for side, half in zip("01", halves):
            part = Cell((*self.levels[:k], half, *self.levels[k + 1 :]), self.gens, self.constant)
            total |= part.bisected(p, cuts, path + side)
        return rough & total


class Region:
    """Pieces that cover the region, each a cell after some variables change sign, and the proof's hints."""

    def __init__(self) -> None:
        self.pieces: list[tuple[list[Poly] | None, Cell]] = []
        self.factors: dict[str, list[tuple[Poly, int]]] = {}
        self.cuts: dict[str, dict[str, int]] = {}

    def add_factors(self, factors: list[tuple[Poly, int]]) -> None:
        """The factors are monic. Their product is computed here, so a factorisation cannot be wrong."""
        self.factors[str(math.prod(f**e for f, e in factors))] = factors

    def signs(self, factors: list[Poly]) -> Signs:
        total = Signs()
        for mirror, cell in self.pieces:
            result = POSITIVE
            for p in factors:
                result = times(result, self.hinted(p.compose(*mirror) if mirror else p, cell))
            total |= result
        return total

    def hinted(self, p: Poly, cell: Cell) -> Signs:
        rough = cell.signs(p)
        if len(rough) == 1 or not (self.factors or self.cuts):
            return rough
        lead = p.leading_coefficient()
        result = Signs({1 if lead > 0 else -1})
        for f, e in self.factors.get(str(p / lead), [(p / lead, 1)]):
            result = times(result, Signs(s**e for s in cell.bisected(f, self.cuts.get(str(f), {}))))
        return rough & result
