"""What a rule sees of a block: exact answers to its searches and tests, at a point or everywhere on a region.

α = (1 + √17)/8 is the positive root of 4r² - r - 1. So |x| ≥ α|y| just if 4|x|² - |y|² ≥ |xy|, and no root is needed.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any, NamedTuple

from exactbfly.numbers.complex import Complex
from exactbfly.numbers.fields import rational_in
from exactbfly.numbers.formal import AT_LEAST, AT_MOST, NEGATIVE, NONZERO, POSITIVE
from exactbfly.pivot_rules import Position
from exactbfly.symbolic.field import reals_on_the_region
from exactbfly.symmetric.blocks import Block

_BELOW_ALPHA, _ABOVE_ALPHA = Fraction(16, 25), Fraction(641, 1000)


class Test(NamedTuple):
    """Whether the product of the entries ``above`` was at least α times that of those ``below``."""

    above: tuple[Position, ...]
    below: tuple[Position, ...]
    passed: bool


class AtAPoint:
    """``tests`` records those made. Search number k takes tie number ``script[k]``, and records how many it had."""

    def __init__(self, block: Block, script: Sequence[int] = ()) -> None:
        self.block, self.order, self.script = block, block.order, script
        self.field = block.field
        self.tests: list[Test] = []
        self.tie_counts: list[int] = []

    def _one_of(self, tied: Sequence[Position]) -> Position | None:
        if not tied:
            return None
        k = len(self.tie_counts)
        self.tie_counts.append(len(tied))
        return tied[self.script[k] if k < len(self.script) else 0]

    def _product(self, places: Sequence[Position]) -> Any:
        return reduce(mul, (self.block.compared(*place) for place in places))

    def _margins(self, above: Sequence[Position], below: Sequence[Position]) -> tuple[Any, Any]:
        """Two real numbers. The test passes just if neither is negative."""
        x, y = self._product(above), self._product(below)
        if isinstance(x, Complex) and (x.imag or y.imag):
            X, Y = x.norm(), y.norm()
            common = X + X + X + X - Y
            return common, common * common - X * Y
        x, y = self.field.real_part(x), self.field.real_part(y)
        common = (x + x) * (x + x) - y * y
        return common - x * y, common + x * y

    def _on_the_diagonal(self, place: Position) -> Any:
        """Such an entry is real."""
        return self.field.real_part(self.block.compared(*place))

    def largest(self, places: Sequence[Position]) -> Position | None:
        return self._one_of([places[k] for k in self.block.tied(places)])

    def greatest_positive(self, places: Sequence[Position]) -> Position | None:
        return self.largest([place for place in places if self.field.real.sign(self._on_the_diagonal(place)) > 0])

    def _passes(self, above: Sequence[Position], below: Sequence[Position]) -> bool:
        return all(self.field.real.sign(margin) >= 0 for margin in self._margins(above, below))

    def passes(self, above: Sequence[Position], below: Sequence[Position]) -> bool:
        self.tests.append(Test(tuple(above), tuple(below), self._passes(above, below)))
        return self.tests[-1].passed

    def is_no_larger(self, first: Position, second: Position) -> bool:
        return self.block.tied([second, first])[0] == 0

    def plainly_passes(self, place: Position, others: Sequence[Position]) -> bool:
        return False


class OnARegion(AtAPoint):
    """Each answer holds at every point. Where none is shown to, Undecided is raised."""

    def __init__(self, block: Block) -> None:
        super().__init__(block)
        self.real = reals_on_the_region(block.field)

    def _is_shown_to_pass(self, above: Sequence[Position], below: Sequence[Position]) -> bool:
        """A rational just above α gives an inequality of lower degree, which is tried first."""
        x, y = self._product(above), self._product(below)
        if self.field.dominates(x, rational_in(self.field.one, _ABOVE_ALPHA) * y):
            return True
        return all(self.real.holds(margin, AT_LEAST) for margin in self._margins(above, below))

    def _passes(self, above: Sequence[Position], below: Sequence[Position]) -> bool:
        """The entries ``below`` are nowhere zero."""
        if self.field.dominates(rational_in(self.field.one, _BELOW_ALPHA) * self._product(below), self._product(above)):
            return False
        if self._is_shown_to_pass(above, below):
            return True
        if any(self.real.holds(margin, NEGATIVE) for margin in self._margins(above, below)):
            return False
        for margin in self._margins(above, below):
            self.real.prove_sign(margin, AT_LEAST)  # it raises, with the wall that matters
        return True

    def plainly_passes(self, place: Position, others: Sequence[Position]) -> bool:
        is_nonzero = self.real.holds(self.field.size(self.block.compared(*place)), NONZERO)
        return is_nonzero and all(self._is_shown_to_pass([place], [other]) for other in others)

    def greatest_positive(self, places: Sequence[Position]) -> Position | None:
        values = [*map(self._on_the_diagonal, places)]
        if all(self.real.holds(x, AT_MOST) for x in values):
            return None
        best = 0
        for k, x in enumerate(values):
            if not self.real.holds(x - values[best], AT_MOST):
                self.real.prove_sign(x - values[best], POSITIVE)
                best = k
        self.real.prove_sign(values[best], POSITIVE)
        for k, x in enumerate(values):  # the checker compares the winner with each
            self.real.prove_sign(values[best] - x, POSITIVE if k < best else AT_LEAST)
        return places[best]


def view_of(block: Block) -> AtAPoint:
    return OnARegion(block) if block.field.symbolic else AtAPoint(block)
