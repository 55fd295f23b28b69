"""A patch of a region: one cell of its linear conditions, narrowed by the conditions that are not linear."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from flint import fmpq_mpoly

from exactbfly.numbers.formal import ANY, NEGATIVE, NONZERO, POSITIVE, FormalField, Signs, times
from exactbfly.symbolic.bernstein import CellSigns
from exactbfly.symbolic.cells import Cell, Constraint, cells


class Fact(NamedTuple):
    """The polynomial, which holds no square root, keeps to these signs."""

    polynomial: fmpq_mpoly
    signs: Signs


def monic(p: fmpq_mpoly) -> fmpq_mpoly:
    return p / p.leading_coefficient()


def leading_sign(p: fmpq_mpoly) -> Signs:
    return POSITIVE if p.leading_coefficient() > 0 else NEGATIVE


def raised(signs: Signs, exponent: int) -> Signs:
    return Signs(s ** int(exponent) for s in signs)


def is_linear(p: fmpq_mpoly, symbols: Sequence[int]) -> bool:
    return all(p.derivative(k).is_constant() for k in symbols)


@dataclass(frozen=True)
class Case:
    """One choice of signs under the absolute values, after the variables in ``flipped`` change sign.

    Mirror images then have the same cells, and share their proofs.
    """

    flipped: tuple[int, ...]
    linear: list[Fact]
    others: list[Fact]

    @classmethod
    def of(cls, facts: list[Fact], flipped: tuple[int, ...], symbols: Sequence[int]) -> "Case":
        case = cls(flipped, [], [])
        for p, signs in facts:
            if signs == ANY:
                continue
            bounds_a_cell = is_linear(p, symbols) and signs != NONZERO
            (case.linear if bounds_a_cell else case.others).append(Fact(case.mirror(p), signs))
        return case

    def mirror(self, p: fmpq_mpoly) -> fmpq_mpoly:
        if not self.flipped:
            return p
        return p.compose(*(-x if k in self.flipped else x for k, x in enumerate(p.context().gens())))

    def constraints(self) -> list[Constraint]:
        result = []
        for p, signs in self.linear:
            if 1 not in signs:
                result.append((-p, 0 not in signs))
            if -1 not in signs:
                result.append((p, 0 not in signs))
        return result


class Patch:
    """Every set of signs here holds all those that the polynomial takes on the patch."""

    def __init__(self, case: Case, cell: Cell, on: Callable[[Cell], CellSigns]) -> None:
        self.case, self.cell, self.others, self._on = case, cell, case.others, on
        self.root = on(cell)
        self._known: dict[str, Signs] = {}
        self._highest = 0  # the degree of any known polynomial, which only saves looking
        self._rough: dict[str, Signs] = {}
        self._excluded: dict[str, bool] = {}
        self.is_empty = self.excludes(cell)
        for fact in case.linear + case.others:
            self.learn(*fact)

    def learn(self, p: fmpq_mpoly, signs: Signs) -> None:
        if p:
            key = str(monic(p))
            self._known[key] = self._known.get(key, ANY) & times(leading_sign(p), signs)
            self._highest = max(self._highest, p.total_degree())
            self._rough.clear()
            self.is_empty = self.is_empty or not self._known[key]

    def excludes(self, part: Cell) -> bool:
        """Whether some condition fails on the whole of a part of the cell."""
        if not self.others:
            return False
        key = str(part)
        if key not in self._excluded:
            self._excluded[key] = any(not self._on(part).signs(p) & signs for p, signs in self.others)
        return self._excluded[key]

    def includes(self, part: Cell) -> bool:
        return all(self._on(part).signs(p) <= signs for p, signs in self.others)

    def direct(self, p: fmpq_mpoly) -> Signs:
        """From the cell alone, and from what is known of this very polynomial."""
        signs = self.root.signs(p)
        if len(signs) == 1 or p.total_degree() > self._highest:
            return signs
        return signs & times(leading_sign(p), self._known.get(str(monic(p)), ANY))

    def signs(self, p: fmpq_mpoly) -> Signs:
        """With no search. A condition that is not linear bears on p through p's factors."""
        direct = self.direct(p)
        if len(direct) == 1 or not self.others:
            return direct
        key = str(p)
        if key not in self._rough:
            result = leading_sign(p)
            for f, exponent in p.factor()[1]:
                result = times(result, raised(self.direct(monic(f)), exponent))
            self._rough[key] = direct & result
        return self._rough[key]


def patches(case: Case, order: list[int], numbers: FormalField, on: Callable[[Cell], CellSigns]) -> Iterator[Patch]:
    for cell in cells(case.constraints(), order, numbers.ring.gens, numbers.constant_signs):
        patch = Patch(case, cell, on)
        if not patch.is_empty:
            yield patch
